//! What a method is, and what it has to work with.

use super::{Kind, Strategy};
use crate::budget::Interruptible;
use crate::formula::{Formula, Formulas};

/// What is asked about a formula.
pub trait Query: Sync + Sized + 'static {
    type Answer: Send;
    /// What the methods on one thread share. After a race on threads, the formulas in it mean nothing.
    type Memory: Default + Send;

    const KIND: Kind;
    /// The methods, in the order of their turns.
    const METHODS: &[Method<Self>];
    /// The percentage by which turns grow.
    const GROWTH: u64 = 100;
}

/// A row of the table of a query.
pub struct Method<Q: Query> {
    pub name: &'static str,
    pub about: &'static str,
    /// Its share of the work, for each class of problems.
    pub(super) shares: &'static [u64],
    pub start: Start<Q>,
    pub(super) is_paced: bool,
    pub(super) is_apart: bool,
    pub(super) first_round: usize,
}

impl<Q: Query> Method<Q> {
    pub const fn new(
        name: &'static str,
        shares: &'static [u64],
        start: Start<Q>,
        about: &'static str,
    ) -> Self {
        Method { name, about, shares, start, is_paced: false, is_apart: false, first_round: 0 }
    }

    /// Marks a method that plans each turn by its length, and by what earlier turns have found. Its
    /// turns end even when it is alone, and such methods stay together on one thread.
    pub const fn paced(self) -> Self {
        Method { is_paced: true, ..self }
    }

    /// A paced method that gets a thread of its own all the same.
    pub const fn apart(self) -> Self {
        Method { is_apart: true, ..self }
    }

    /// Marks a method whose answers are a last resort. While another is at work, it sits out the first rounds.
    pub const fn after_rounds(self, first_round: usize) -> Self {
        Method { first_round, ..self }
    }
}

pub struct Workspace<'a, Q: Query> {
    pub query: &'a Q,
    pub formulas: &'a mut Formulas,
    pub memory: &'a mut Q::Memory,
    pub strategy: Strategy,
}

/// Sets a method up for a formula, or returns `None` if it does not apply.
pub type Start<Q> = fn(&mut Workspace<Q>, Formula) -> Interruptible<Option<Step<Q>>>;

/// A method at work. It has the answer, gives up with `None`, or is stopped and can be called again.
pub type Step<Q> = Box<dyn FnMut(&mut Workspace<Q>) -> Interruptible<Option<<Q as Query>::Answer>>>;

/// The result of a [`Start`] that applies.
pub fn step<Q: Query>(
    run: impl FnMut(&mut Workspace<Q>) -> Interruptible<Option<Q::Answer>> + 'static,
) -> Interruptible<Option<Step<Q>>> {
    Ok(Some(Box::new(run)))
}

/// A step that first sets its method up.
pub fn deferred<Q: Query>(start: Start<Q>, formula: Formula) -> Step<Q> {
    let mut started: Option<Step<Q>> = None;
    Box::new(move |workspace| {
        if started.is_none() {
            started = start(workspace, formula)?;
        }
        started.as_mut().map_or(Ok(None), |step| step(workspace))
    })
}
