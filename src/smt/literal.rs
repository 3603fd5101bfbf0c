//! The variables and literals of the SAT cores.

use std::ops::Not;

/// A propositional variable or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Literal(u32);

impl Literal {
    /// The first variable of every problem is true.
    pub const TRUE: Literal = Literal(0);

    pub fn positive(variable: usize) -> Literal {
        Literal((variable as u32) << 1)
    }

    pub fn variable(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// A position in a table with both literals of each variable.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn negated_if(self, negate: bool) -> Literal {
        Literal(self.0 ^ u32::from(negate))
    }
}

impl Not for Literal {
    type Output = Literal;
    fn not(self) -> Literal {
        self.negated_if(true)
    }
}

/// A truth value for each variable.
#[derive(Clone, Debug)]
pub struct Assignment(pub Vec<bool>);

impl Assignment {
    pub fn holds(&self, literal: Literal) -> bool {
        self.0[literal.variable()] != literal.is_negated()
    }

    /// The literals that hold.
    pub fn literals(&self) -> impl Iterator<Item = Literal> {
        self.0.iter().enumerate().map(|(at, &truth)| Literal::positive(at).negated_if(!truth))
    }
}
