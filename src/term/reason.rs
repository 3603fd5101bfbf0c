//! The reasons for which there may be no answer.

use super::{FunctionSymbol, Op, TermId, Terms, Traits};
use crate::budget::{self, Stop};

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
    /// The result may depend on the value of a root outside its domain, or of a division by zero.
    #[error("the result may depend on a root of a negative number")]
    NegativeRadicand,
    /// An atom of a theory such as bit-vectors was abstracted, and what remains is satisfiable.
    #[error("an atom of another theory was abstracted")]
    ForeignTheory,
    /// The instances of a quantifier that is not real arithmetic neither refute nor prove it.
    #[error("a quantifier over integers, sorts or functions was only instantiated")]
    Instantiation,
    /// The limit on the unfolding of recursive definitions was reached.
    #[error("a recursive function was not unfolded to its end")]
    Recursion,
    /// An elimination or an optimisation would have to take something else for a real, such as an integer in a product.
    #[error("only real variables can be eliminated exactly")]
    NotReal,
    /// Ever better models were found, but no best one and no proof that there is none.
    #[error("the objectives kept improving")]
    NoOptimum,
    /// Each of the methods that were chosen by name has given up.
    #[error("the chosen methods do not decide it")]
    MethodsExhausted,
    /// A transcendental function could be neither removed exactly nor bounded well enough.
    #[error("a transcendental function cannot be removed exactly, and its bounds do not settle it")]
    Transcendental,
    /// The result may depend on the value of a function such as `log` outside its domain.
    #[error("the result may depend on a function outside its domain")]
    OutsideDomain,
    /// The value is known only by an enclosure, and that is not enough.
    #[error("a value is known only by an enclosure")]
    Inexact,
    /// A sine or a cosine may give a function infinitely many roots, which have no period.
    #[error("there may be infinitely many roots; bound the range of the variable")]
    Oscillation,
}

impl Reason {
    /// Why a result over `roots` may depend on the value of an undefined operation.
    pub(crate) fn undefined(terms: &Terms, roots: &[TermId]) -> Reason {
        let is_outside =
            |&term: &TermId| matches!(terms.op(term), Op::Apply(FunctionSymbol::Outside(_)));
        if terms.descendants(roots, |term| terms.has(term, Traits::RADICAL)).iter().any(is_outside)
        {
            Reason::OutsideDomain
        } else if terms.any_has(roots, Traits::RADICAL) {
            Reason::NegativeRadicand
        } else {
            Reason::DivisionByZero
        }
    }

    /// Whether it is one that [`undefined`](Self::undefined) gives.
    pub(crate) fn is_undefined(self) -> bool {
        matches!(self, Reason::OutsideDomain | Reason::NegativeRadicand | Reason::DivisionByZero)
    }

    /// Whether it is a limit on the whole query, so that no other way is worth a try.
    pub(crate) fn is_limit(self) -> bool {
        self.as_limit().is_some()
    }

    pub(crate) fn as_limit(self) -> Option<Stop> {
        match self {
            Reason::Timeout => Some(Stop::Timeout),
            Reason::Memory => Some(Stop::Memory),
            Reason::Interrupted => Some(Stop::Interrupted),
            Reason::WorkLimit => Some(Stop::Work),
            _ => None,
        }
    }
}

/// A result, or the reason why there is none.
pub type Attempt<T> = Result<T, Reason>;

impl From<Stop> for Reason {
    fn from(stop: Stop) -> Reason {
        match stop {
            Stop::Timeout => Reason::Timeout,
            Stop::Memory => Reason::Memory,
            Stop::Interrupted => Reason::Interrupted,
            Stop::Size => Reason::TooLarge,
            Stop::Exhausted => Reason::MethodsExhausted,
            Stop::Work => Reason::WorkLimit,
        }
    }
}

/// Runs `task` for at most `work` units, and returns `None` if that was not enough.
pub fn within_work<T>(work: u64, task: impl FnOnce() -> Attempt<T>) -> Attempt<Option<T>> {
    let limited = budget::with_work_limit(work, || match task() {
        Err(Reason::WorkLimit) => Err(Stop::Work),
        result => Ok(result),
    });
    limited?.transpose()
}
