//! Terms as the user wrote them, and their translation to and from polynomial constraints.

mod approximate;
mod arithmetic;
mod array_values;
mod arrays;
mod build;
mod cardinality;
mod circuit;
mod dependence;
mod derivative;
mod elementary;
mod error;
mod evaluate;
mod forms;
mod fraction;
mod images;
mod length;
mod limits;
mod linear;
mod lower;
mod normal_form;
mod partial;
mod piecewise;
mod raise;
mod reason;
mod roots;
mod shorten;
mod signature;
mod sorts;
mod store;
mod substitute;
mod summands;
mod symbols;
mod valuation;
mod value;

pub use array_values::Array;
pub use build::Function;
pub use circuit::compile;
pub use dependence::Dependence;
pub use error::{Built, TermError, checked_number};
pub use evaluate::{Evaluator, enclose};
pub use length::Lengths;
pub use limits::{MAX_EXPANSION, MAX_NUMBER_BITS};
pub use linear::LinearForm;
pub use lower::{Lowering, Quotients};
pub use normal_form::normal_forms;
pub use reason::{Attempt, Reason, within_work};
pub use store::{Definition, Op, Quantifier, TermId, TermMark, Terms, Traits};
pub use symbols::{
    ArrayOperation, FunctionId, FunctionSymbol, Signature, Sort, SortName, Transcendental,
};
pub use valuation::{Entry, Macros, Valuation};
pub use value::Known;

pub use crate::numeric::Primitive;
