//! The size of a set of solutions.

use std::fmt;

/// How many solutions there are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Count {
    /// So many, which may be none.
    Finite(usize),
    /// They fill a curve at least.
    Infinite,
}

/// The number, or `oo`.
impl fmt::Display for Count {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Count::Finite(number) => number.fmt(out),
            Count::Infinite => out.write_str("oo"),
        }
    }
}

impl Count {
    pub(in crate::quantifiers) fn plus(self, other: Count) -> Count {
        match (self, other) {
            (Count::Finite(a), Count::Finite(b)) => Count::Finite(a + b),
            _ => Count::Infinite,
        }
    }
}
