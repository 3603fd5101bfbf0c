//! Reads the library's terms, and explains its claims.

use super::elaborate::read_term;
use super::questions::Question;
use crate::frontend::span::{self, Position};
use crate::frontend::tuning::MOST_NOTES;
use crate::solver::api::{BoolTerm, Error, Solver, Term, export};
use crate::term::Terms;

impl Solver {
    /// The reply of `explain` in ordinary notation, under the assertions: `true` and a proof for people, or `false` and
    /// a counterexample. Its wording may change. The result of the last check is lost.
    ///
    /// ```
    /// let claim = nucad::Term::from_infix("x^2 + 1 >= 2 x")?.formula();
    /// assert!(nucad::Solver::new().explain(&claim)?.ends_with("= (x - 1)^2"));
    /// # Ok::<(), nucad::Error>(())
    /// ```
    pub fn explain(&mut self, claim: &BoolTerm) -> Result<String, Error> {
        self.tidy();
        let claim = self.import(&claim.0)?;
        let reply = self.context.aside(|context| Question::Explain.answer(context, claim));
        self.tidy();
        Ok(reply?)
    }
}

impl Term {
    /// Reads a term or a formula in ordinary notation. Its names are reals, unless they stand for formulas.
    /// A comparison is false where one of its sides is undefined.
    ///
    /// ```
    /// let term = nucad::Term::from_infix("0 < x y <= 2")?;
    /// assert_eq!(term.to_string(), "(and (< 0.0 (* x y)) (<= (* x y) 2.0))");
    /// assert_eq!(term.to_infix()?, "0 < x y and x y ≤ 2");
    /// # Ok::<(), nucad::Error>(())
    /// ```
    pub fn from_infix(text: &str) -> Result<Term, Error> {
        Term::from_infix_with_notes(text).map(|read| read.0)
    }

    /// The same, with a line for each doubt whether the text was read as it was meant.
    ///
    /// ```
    /// let (_, notes) = nucad::Term::from_infix_with_notes("x^2 + y^2 >= 2xy")?;
    /// assert!(notes[0].contains("'xy' is read as one variable"));
    /// # Ok::<(), nucad::Error>(())
    /// ```
    pub fn from_infix_with_notes(text: &str) -> Result<(Term, Vec<String>), Error> {
        let (mut terms, placed) =
            (Terms::default(), |error: span::Error| error.placed(text, Position::START));
        let (root, notes) =
            read_term(text, &mut terms).map_err(|error| Error::Term(placed(error)))?;
        Ok((
            Term(export(&terms, root)),
            notes.into_iter().take(MOST_NOTES).map(|note| placed(note.0)).collect(),
        ))
    }
}
