//! The one scheduler: gives methods turns of counted work, or threads, and records who won.
//!
//! Each kind of [`Query`] lists its methods and their shares in a table.

mod lane;
mod method;
mod outcome;
mod plan;
mod rounds;
mod strategy;
#[cfg(test)]
mod tests;
mod tuning;

pub use lane::Lane;
pub use method::{Method, Query, Setup, Start, Started, Workspace, deferred, step};
pub use outcome::{Finish, SIMPLIFICATION, Verdict};
pub use plan::Plan;
pub use rounds::{Players, Rounds};
pub use strategy::{Choice, Engine, Kind, OrderRule, SatCore, Selection, Splitting, Strategy};

pub use crate::budget::{Entrant, race, share_out};
