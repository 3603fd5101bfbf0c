//! The reasons for which a term cannot be built.

use super::limits::{MAX_DEGREE, MAX_EXPANSION, MAX_NUMBER_BITS, MAX_SORT_SIZE, bits};
use super::{Reason, TermId};
use crate::algebra::Rat;
use crate::budget::Stop;

/// Why a function cannot be applied.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum TermError {
    #[error("expects {}{least} argument{}, not {found}", if *.exact { "" } else { "at least " }, if *.least == 1 { "" } else { "s" })]
    Arity { least: usize, exact: bool, found: usize },
    #[error("argument {position} is {found}, but must be {expected}")]
    Sort { position: usize, expected: String, found: String },
    #[error(
        "the exponent must be a rational constant, unless the base is a positive one; or write it with exp"
    )]
    Exponent,
    #[error("the exponent or degree exceeds the limit of {MAX_DEGREE}")]
    Degree,
    #[error("a number exceeds the limit of {MAX_NUMBER_BITS} bits")]
    Number,
    #[error("the expansion exceeds the limit of {MAX_EXPANSION} terms")]
    Expansion,
    #[error("a sort exceeds the limit of {MAX_SORT_SIZE} names")]
    SortSize,
    #[error("an enumeration has no constructor '{0}'")]
    Constructor(String),
    #[error("expects a polynomial, a position from 1, and a variable")]
    RootOperands,
    #[error("an indexed root can only be compared with its own variable")]
    RootComparison,
    #[error("the term could not be built: {}", Reason::from(*.0))]
    Stopped(Stop),
}

impl From<Stop> for TermError {
    fn from(stop: Stop) -> TermError {
        TermError::Stopped(stop)
    }
}

impl From<TermError> for Reason {
    fn from(fault: TermError) -> Reason {
        if let TermError::Stopped(stop) = fault { stop.into() } else { Reason::TooLarge }
    }
}

pub type Built = Result<TermId, TermError>;

pub fn checked_number(number: Rat) -> Result<Rat, TermError> {
    if bits(&number) > MAX_NUMBER_BITS { Err(TermError::Number) } else { Ok(number) }
}
