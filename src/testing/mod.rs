//! Seeded random problems and other support for the tests of several modules.

pub mod formulas;
pub mod planted;
pub mod reference;

use crate::budget::{Budget, Interruptible, Stop, with_work_limit};
use crate::schedule::{Engine, Query, Strategy};

/// Each method of a query, with the strategy under which it runs alone.
pub fn each_alone<Q: Query>() -> impl Iterator<Item = (&'static str, Strategy)> {
    Q::METHODS.iter().enumerate().map(|(row, method)| {
        let mut strategy = Strategy::from(Engine::Auto);
        strategy.methods.insert(Q::KIND, row);
        (method.name, strategy)
    })
}

/// The result of a task, unless its methods give up or it takes long.
pub fn limited<T>(task: impl FnOnce() -> Interruptible<T>) -> Option<T> {
    match with_work_limit(1_000_000, task) {
        Err(Stop::Exhausted) => None,
        other => other.unwrap(),
    }
}

/// The same, and whether the method with this name has the credit for it. Any has for "threads".
pub fn credited<T>(name: &str, task: impl FnOnce() -> Interruptible<T>) -> Option<(T, bool)> {
    let budget = Budget::default();
    let result = budget.enter(|| limited(task))?;
    let author = budget.statistics().methods.lock().decision.map(|(_, author)| author);
    Some((result, name == "threads" || author == Some(name)))
}
