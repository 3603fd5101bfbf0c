//! Writes a certificate as a theorem of Coq about the script's own terms, with its proof.
//!
//! A clause is the statement that the negations of its literals imply `False`. Every name that is not of the script
//! has a prime, apart from those that `names` reserves.

mod bounds;
mod bridge;
mod cone;
mod names;
mod rules;
mod theorem;

use super::Refusal;
use super::logic::Logic;
use super::source::Source;
use super::steps::{StepId, Steps};
use super::tuning::MAX_COQ_BYTES;
use crate::budget::spend;
use crate::term::{FunctionSymbol, Op};
use names::Writer;

/// The first line of every file.
pub const HEADER: &str = "(* A certificate of nucad, for coqc. *)\n";

const PRELUDE: &str = include_str!("prelude.v");

/// Whether there is no root and no integer, not even one that was folded away.
pub fn covers(logic: &Logic, source: &Source) -> bool {
    logic.integers.is_empty()
        && source.parts.values().all(|part| match part.op {
            Op::Radical(_) | Op::IntegerQuotient => false,
            Op::Apply(symbol) => symbol == FunctionSymbol::QuotientByZero,
            _ => true,
        })
}

/// The file for the claim of `source`, whose premises the step `last` refutes.
pub fn write(
    logic: Logic,
    steps: &Steps,
    last: StepId,
    source: &Source,
) -> Result<String, Refusal> {
    let mut writer = Writer::new(logic, source);
    let theorem = writer.theorem(source)?;
    let (derivation, end) = writer.derivation(steps, last)?;
    let (statement, start) = (theorem.statement, theorem.start + &writer.definitions()?);
    let proof = format!("{start}{}{derivation}exact {end}.\n", theorem.premises);
    Ok(format!("{HEADER}{PRELUDE}\nTheorem answer :\n  {statement}.\nProof.\n{proof}Qed.\n"))
}

/// Pays for a text of this `length`.
fn afford(length: usize) -> Result<(), Refusal> {
    spend(length / 8)?;
    if length > MAX_COQ_BYTES { Err(Refusal::TooLarge("bytes")) } else { Ok(()) }
}
