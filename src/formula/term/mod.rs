//! Terms as the user wrote them, and their translation to and from polynomial constraints.

mod approximate;
mod build;
mod evaluate;
mod fraction;
mod limits;
mod lower;
mod piecewise;
mod raise;
mod store;
mod summands;

pub use build::{Function, TermError};
pub use evaluate::{Evaluator, Valuation};
pub use limits::{Attempt, MAX_EXPANSION, MAX_NUMBER_BITS, Reason};
pub use lower::{Lowering, Quotients};
pub use store::{Op, Quantifier, Sort, TermId, TermMark, Terms, Traits};
