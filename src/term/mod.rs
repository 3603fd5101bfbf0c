//! Terms as the user wrote them, and their translation to and from polynomial constraints.

mod approximate;
mod arithmetic;
mod build;
mod cardinality;
mod dependence;
mod elementary;
mod evaluate;
mod fraction;
mod limits;
mod linear;
mod lower;
mod partial;
mod piecewise;
mod raise;
mod roots;
mod signature;
mod sorts;
mod store;
mod substitute;
mod summands;
mod valuation;
mod value;

pub use build::{Built, Function, TermError};
pub use dependence::Dependence;
pub use elementary::Transcendental;
pub use evaluate::{Evaluator, enclose};
pub use limits::{Attempt, MAX_EXPANSION, MAX_NUMBER_BITS, Reason, checked_number, within_work};
pub use linear::LinearForm;
pub use lower::{Lowering, Quotients};
pub use signature::{Definition, FunctionId, FunctionSymbol, Signature, Sort, SortName};
pub use store::{Op, Quantifier, TermId, TermMark, Terms, Traits};
pub use valuation::{Entry, Macros, Valuation};
pub use value::Known;

pub use crate::numeric::Primitive;
