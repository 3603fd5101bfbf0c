//! The answers of a solver, as claims that can be certified.

use super::{Context, Outcome};
use crate::proof::{Claim, Question, Refusal, check_terms};
use crate::term::TermId;

impl Context {
    /// The answer of the last check.
    pub fn checked_claim(&mut self) -> Result<Question, Refusal> {
        self.within_limits(|context| {
            let claim = match &context.outcome {
                Some(Outcome::Sat(model)) => Claim::Sat(model),
                Some(Outcome::Unsat { .. }) => Claim::Unsat,
                Some(Outcome::Exhausted) => return Err(Refusal::unsupported("Pareto fronts")),
                Some(Outcome::Unknown(_)) | None => return Err(Refusal::NoAnswer),
            };
            Question::new(&context.terms, &[&context.roots[..], &context.assumed].concat(), claim)
        })
    }

    /// That `result`, which is printed as `text`, is equivalent to `subject` under the assertions.
    pub fn eliminated_claim(
        &mut self,
        subject: TermId,
        result: TermId,
        text: &str,
    ) -> Result<Question, Refusal> {
        let claim = Claim::Equivalent { subject, result, text };
        self.within_limits(|context| Question::new(&context.terms, &context.roots, claim))
    }

    /// Refuses `definitions` that the checker would not read, and assertions too unless a claim has them anyway.
    pub fn check_terms(&mut self, definitions: &[TermId], is_claimed: bool) -> Result<(), Refusal> {
        self.within_limits(|context| {
            let assertions = if is_claimed { &[] } else { &context.roots[..] };
            check_terms(&context.terms, &[definitions, assertions].concat())
        })
    }

    pub fn certify(&mut self, question: &Question) -> Result<String, Refusal> {
        self.within_limits(|_| question.certify())
    }

    pub fn within_limits<T>(
        &mut self,
        task: impl FnOnce(&Context) -> Result<T, Refusal>,
    ) -> Result<T, Refusal> {
        let result = self.run(|context| match task(context) {
            Err(Refusal::Stopped(reason)) => Err(reason),
            other => Ok(other),
        });
        result.map_err(Refusal::Stopped)?
    }
}
