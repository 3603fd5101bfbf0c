//! What an SMT-LIB script states.

use num_rational::BigRational;

use super::{BoolTerm, RealTerm};
use crate::solver::Context;
use crate::term::TermId;

/// A command that is in force at the end of a script; see [`Statement::read_script`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Statement {
    /// The text of a command that declares or defines a name.
    Declaration(String),
    /// An assertion, perhaps with a name.
    Assert(BoolTerm, Option<String>),
    /// A soft constraint, its weight and its group.
    AssertSoft(BoolTerm, BigRational, String),
    /// An objective.
    Minimize(RealTerm),
    /// An objective.
    Maximize(RealTerm),
}

impl Statement {
    /// The formula of the assertion at `position`.
    pub(crate) fn asserted(context: &Context, position: usize) -> TermId {
        context.roots[position]
    }
}
