//! Certificates, as Rust programs ask for them.

use super::{BoolTerm, Error, Solver};
use crate::proof::Refusal;
use crate::term::Traits;

impl Solver {
    /// A certificate of the answer of the last check, which is proved again for this, within the limits of the options.
    ///
    /// `nucad-check` takes it with a script that declares the same constants, and has the same assertions and check.
    ///
    /// ```
    /// use nucad::{Answer, RealTerm, Solver};
    ///
    /// let [x, y] = ["x", "y"].map(RealTerm::constant);
    /// let mut solver = Solver::new();
    /// solver.assert(&(x.pow(2) + y.pow(2)).lt(0))?;
    /// assert_eq!(solver.check(), Answer::Unsat);
    /// assert!(solver.proof()?.starts_with("(nucad-certificate 1)\n(claim unsat)"));
    /// # Ok::<(), nucad::Error>(())
    /// ```
    pub fn proof(&mut self) -> Result<String, Error> {
        let question = self.context.checked_claim()?;
        Ok(self.context.certify(&question)?)
    }

    /// As [`proof`](Self::proof), for the `result` that [`eliminate`](Self::eliminate) gave for `formula` under the
    /// present assertions. The script ends with `get-qe`.
    pub fn elimination_proof(
        &mut self,
        formula: &BoolTerm,
        result: &BoolTerm,
    ) -> Result<String, Error> {
        self.tidy();
        let (subject, term) = (self.import(&formula.0)?, self.import(&result.0)?);
        if self.context.terms.has(term, Traits::ANY_QUANTIFIER) {
            return Err(Refusal::unsupported("a result with a quantifier").into());
        }
        let question = self.context.eliminated_claim(subject, term, &result.to_string())?;
        Ok(self.context.certify(&question)?)
    }
}
