//! The library's terms and numbers as text.

use std::fmt::{self, Debug, Display, Formatter};

use super::algebraic::write_real;
use super::{Notation, Position, infix, print};
use crate::solver::api::{BoolTerm, Constants, Error, Expression, Number, RealTerm, Term, export};
use crate::term::Terms;

impl Display for Expression {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut terms = Terms::default();
        match Constants::default().import(&mut terms, self) {
            Ok(term) => f.pad(&print::term(&terms, term).map_err(|_| fmt::Error)?),
            Err(fault) => write!(f, "<{fault}>"),
        }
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
        let mut terms = Terms::default();
        let root = infix::read_term(text, &mut terms).map_err(|error| {
            let Position { line, column } =
                Position::START.after(&text[..error.span.start as usize]);
            Error::Term(format!("line {line} column {column}: {}", error.message))
        })?;
        Ok(Term(export(&terms, root)))
    }

    /// Writes it in that notation. That fails if its shared parts, written out, take hundreds of megabytes.
    pub fn to_infix(&self) -> Result<String, Error> {
        infix::print::expression(&self.0, false).map_err(|stop| Error::Unknown(stop.into()))
    }
}

impl Display for Number {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.pad(&write_real(&self.to_real(), Notation::Interval).map_err(|_| fmt::Error)?)
    }
}

macro_rules! show_as_expression {
    ($($Trait:ident for $Term:ident),*) => {
        $(impl $Trait for $Term {
            fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
                Display::fmt(&self.0, f)
            }
        })*
    };
}

show_as_expression!(Display for RealTerm, Debug for RealTerm, Display for BoolTerm, Debug for BoolTerm, Display for Term, Debug for Term);
