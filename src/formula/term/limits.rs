//! Limits on the size of terms, and the reasons for which there may be no answer.

use dashu_base::BitTest;

use crate::algebra::Rat;
use crate::budget::Stop;

/// The greatest exponent, and the greatest total degree of a term.
pub const MAX_DEGREE: u32 = 65_535;
/// The greatest length of a numerator or denominator.
pub const MAX_NUMBER_BITS: usize = 1 << 18;
/// The most terms that one `distinct`, or one call of a defined function, may stand for. All of those
/// in one command may together exceed it only by a multiple of the command's length.
pub const MAX_EXPANSION: usize = 2_000_000;
/// The most multiplications of machine words that one product of polynomials may take.
pub const MAX_PRODUCT: usize = 20_000_000;

/// The length of the numerator or denominator, whichever is longer.
pub fn bits(number: &Rat) -> usize {
    number.numerator().bit_len().max(number.denominator().bit_len())
}

/// Why a check or an elimination has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Reason {
    /// The time limit was reached.
    #[error("timeout")]
    Timeout,
    /// The memory limit was reached.
    #[error("memout")]
    Memory,
    /// Another thread, or Ctrl-C, asked for a stop.
    #[error("interrupted")]
    Interrupted,
    /// The limit on counted work was reached.
    #[error("resource limit reached")]
    WorkLimit,
    /// Multiplying out a term would exceed the limits on degree, numbers or size.
    #[error("a term is too large to multiply out")]
    TooLarge,
    /// The result may depend on the value of a division by zero that cannot be chosen freely.
    #[error("the result may depend on a division by zero")]
    DivisionByZero,
    /// The model that the search found does not satisfy the assertions. This is a bug.
    #[error("internal error: the model fails the assertions")]
    InvalidModel,
}

/// A result, or the reason why there is none.
pub type Attempt<T> = Result<T, Reason>;

impl From<Stop> for Reason {
    fn from(stop: Stop) -> Reason {
        match stop {
            Stop::Timeout => Reason::Timeout,
            Stop::Memory => Reason::Memory,
            Stop::Interrupted => Reason::Interrupted,
            Stop::Work => Reason::WorkLimit,
        }
    }
}
