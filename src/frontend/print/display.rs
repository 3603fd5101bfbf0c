//! The library's terms and numbers as text.

use std::fmt::{self, Debug, Display, Formatter};

use super::numbers::{AlgebraicForm, write_real};
use super::{infix, sexpr};
use crate::solver::api::{BoolTerm, Constants, Error, Expression, Number, RealTerm, Term};
use crate::term::Terms;

impl Display for Expression {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut terms = Terms::default();
        match Constants::default().import(&mut terms, self) {
            Ok(term) => {
                f.pad(&sexpr::term(&terms, term, sexpr::Style::default()).map_err(|_| fmt::Error)?)
            }
            Err(fault) => write!(f, "<{fault}>"),
        }
    }
}

impl Term {
    /// Writes it in ordinary notation. That fails if its shared parts, written out, take hundreds of megabytes.
    pub fn to_infix(&self) -> Result<String, Error> {
        infix::expression(&self.0, false).map_err(|stop| Error::Unknown(stop.into()))
    }
}

impl Display for Number {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.pad(&write_real(&self.to_real(), AlgebraicForm::Interval).map_err(|_| fmt::Error)?)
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
