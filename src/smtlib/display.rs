//! Shows the library's terms and numbers as SMT-LIB.

use std::fmt::{self, Debug, Display, Formatter};

use super::algebraic::write_real;
use super::{Notation, print};
use crate::formula::term::Terms;
use crate::solver::api::{BoolTerm, Constants, Expression, Number, RealTerm, Term};

impl Display for Expression {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut terms = Terms::default();
        match Constants::default().import(&mut terms, self) {
            Ok(term) => f.pad(&print::term(&terms, term).map_err(|_| fmt::Error)?),
            Err(fault) => write!(f, "<{fault}>"),
        }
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
