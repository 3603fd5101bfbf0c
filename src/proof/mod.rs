//! Certificates: an answer is proved again, by the few methods whose steps a small checker can follow.
//!
//! `docs/proofs.md` specifies the format, and `checker/` reads it.

mod clauses;
mod conflict;
mod coq;
mod cover;
pub mod explain;
mod limits;
mod logic;
mod question;
mod recorder;
mod refusal;
mod replay;
mod source;
mod splits;
mod steps;
mod text;
mod translate;
mod tuning;

pub use limits::check_text;
pub use question::{Claim, Format, Question, check_terms};
pub use refusal::Refusal;
