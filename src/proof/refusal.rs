//! The reasons for which there may be no certificate.

use crate::budget::Stop;
use crate::term::Reason;

/// Why an answer has no certificate.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Refusal {
    /// No check and no elimination has had a result, or the last one had none.
    #[error("there is no answer to certify")]
    NoAnswer,
    /// The problem has something for which the format has no rule.
    #[error("certificates do not cover {0}")]
    Unsupported(String),
    /// A limit of the options was reached.
    #[error("the search for a certificate was stopped: {0}")]
    Stopped(Reason),
    /// The certificate is past a limit of the checker or of the prover.
    #[error("the certificate would be past a limit on {0}")]
    TooLarge(&'static str),
    /// The format is Coq's, which has no rule for a decomposition.
    #[error(
        "no proof without a decomposition into cells was found, and a file for Coq can have none"
    )]
    NeedsCells,
    /// The search for a certificate has found that the answer is wrong. This is a bug.
    #[error(
        "internal error: THE ANSWER IS WRONG, or the prover is; please report this bug with the script"
    )]
    Contradicted,
}

impl Refusal {
    pub(crate) fn unsupported(what: impl Into<String>) -> Refusal {
        Refusal::Unsupported(what.into())
    }
}

impl From<Stop> for Refusal {
    fn from(stop: Stop) -> Refusal {
        Refusal::Stopped(stop.into())
    }
}
