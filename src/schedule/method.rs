//! What a method is, and what it has to work with.

use super::{Finish, Kind, Strategy};
use crate::budget::Interruptible;

/// What is asked about an input.
pub trait Query: Sync + Sized + 'static {
    /// Where the input lives. Each thread works on a copy, and that of the winner stays.
    type Store: Clone + Send + Sync;
    type Input: Clone + Sync;
    /// The classes of problems, which name the columns of the table.
    type Class: Copy + PartialEq + Sync;
    type Answer: Send;
    /// What the methods on one thread share. After a race on threads, its references into the store mean nothing.
    type Memory: Default + Send;

    const KIND: Kind;
    /// The methods, in the order of their turns.
    const METHODS: &[Method<Self>];
    /// The percentage by which turns grow.
    const GROWTH: u64 = 100;

    /// Whether an answer stands a check that is independent of the method. Debug builds assert it.
    fn confirms(&self, _: &Self::Store, _: &Self::Input, _: &Self::Answer) -> Interruptible<bool> {
        Ok(true)
    }
}

/// A row of the table of a query.
pub struct Method<Q: Query> {
    pub name: &'static str,
    pub about: &'static str,
    /// Its share of the work, for each class of problems on which it runs.
    shares: &'static [(Q::Class, u64)],
    pub start: Start<Q>,
    pub(super) is_paced: bool,
    pub(super) is_apart: bool,
    pub(super) first_round: usize,
}

impl<Q: Query> Method<Q> {
    pub const fn new(
        name: &'static str,
        start: Start<Q>,
        shares: &'static [(Q::Class, u64)],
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

    pub(super) fn share(&self, class: Q::Class) -> u64 {
        self.shares.iter().find(|&&(listed, _)| listed == class).map_or(0, |&(_, share)| share)
    }
}

pub struct Workspace<'a, Q: Query> {
    pub query: &'a Q,
    pub store: &'a mut Q::Store,
    pub memory: &'a mut Q::Memory,
    pub strategy: Strategy,
}

/// Sets a method up for an input.
pub type Start<Q> = fn(&mut Workspace<Q>, <Q as Query>::Input) -> Started<Q>;

pub type Started<Q> = Interruptible<Setup<Q>>;

pub enum Setup<Q: Query> {
    Ready(Step<Q>),
    Inapplicable,
}

/// A method at work. If it is stopped, it can be called again.
pub type Step<Q> = Box<dyn FnMut(&mut Workspace<Q>) -> Interruptible<Finish<<Q as Query>::Answer>>>;

/// The result of a [`Start`] that applies.
pub fn step<Q: Query>(
    run: impl FnMut(&mut Workspace<Q>) -> Interruptible<Finish<Q::Answer>> + 'static,
) -> Started<Q> {
    Ok(Setup::Ready(Box::new(run)))
}

/// A step that first sets its method up.
pub fn deferred<Q: Query>(start: Start<Q>, input: Q::Input) -> Step<Q> {
    let mut started: Option<Step<Q>> = None;
    Box::new(move |workspace| match &mut started {
        Some(step) => step(workspace),
        None => match start(workspace, input.clone())? {
            Setup::Ready(step) => started.insert(step)(workspace),
            Setup::Inapplicable => Ok(Finish::GaveUp),
        },
    })
}
