//! Reads the library's terms.

use super::elaborate::read_term;
use crate::frontend::span::Position;
use crate::solver::api::{Error, Term, export};
use crate::term::Terms;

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
        let mut terms = Terms::default();
        let root = read_term(text, &mut terms)
            .map_err(|error| Error::Term(error.placed(text, Position::START)))?;
        Ok(Term(export(&terms, root)))
    }
}
