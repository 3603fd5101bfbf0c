//! What an SMT-LIB script states.

use num_rational::BigRational;

use super::{BoolTerm, RealTerm};

/// A command that is in force at the end of a script; see [`Statement::read_script`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Statement {
    /// The text of a command that declares or defines a name.
    Declaration(String),
    /// An assertion.
    #[non_exhaustive]
    Assert {
        /// What must hold.
        formula: BoolTerm,
        /// What `:named` has given it.
        name: Option<String>,
    },
    /// A soft constraint.
    #[non_exhaustive]
    AssertSoft {
        /// What should hold.
        formula: BoolTerm,
        /// The cost of its failure.
        weight: BigRational,
        /// Its `:id`, which may be empty.
        group: String,
    },
    /// An objective.
    Minimize(RealTerm),
    /// An objective.
    Maximize(RealTerm),
}
