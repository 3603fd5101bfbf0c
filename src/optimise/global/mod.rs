//! Branch and bound over linear relaxations, for polynomials, integers and transcendental functions alike.
//!
//! Floats propose points, multipliers and splits. Each row, bound and solution is proved.

mod barrier;
mod branching;
mod builder;
mod case;
mod convexity;
mod derivatives;
mod descent;
mod envelopes;
mod exploration;
mod feasibility;
mod form;
mod frontier;
mod function;
mod growth;
mod heuristics;
mod identities;
mod interior;
mod linearisation;
mod local;
mod odd_cycles;
mod presolve;
mod program;
mod propagation;
mod relaxation;
mod row;
mod safe_bound;
mod search;
#[cfg(test)]
mod tests;
mod translation;
mod tree;
mod tuning;

pub(super) use self::exploration::{Guide, explore};
pub(super) use self::form::Form;
pub(super) use self::heuristics::random_point;
pub(super) use self::linearisation::Linearisation;
pub(super) use self::local::{LocalProblem, scale};
pub(super) use self::program::{Condition, Program};
pub use self::search::{BranchAndBound, Tolerance};
pub use self::translation::{Translation, is_factorable, translate};
pub(super) use self::tree::Tree;
