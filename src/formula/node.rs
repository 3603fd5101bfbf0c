//! The nodes of the formula DAG.

use std::ops::Not;

use crate::algebra::{Poly, Sign, SignSet, Var};

/// A node of a [`Formulas`](super::Formulas) store, or its negation.
///
/// Children are older than their parent, so they compare less.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Formula(u32);

impl Formula {
    pub const TRUE: Formula = Formula(0);
    pub const FALSE: Formula = Formula(1);

    pub(super) fn of_node(index: usize) -> Formula {
        Formula((index as u32) << 1)
    }

    /// The position of the node in its store; the same for a formula and its negation.
    pub fn node_index(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub fn constant(truth: bool) -> Formula {
        Formula::TRUE.negated_if(!truth)
    }

    pub fn as_constant(self) -> Option<bool> {
        (self.positive() == Formula::TRUE).then_some(self == Formula::TRUE)
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// The node itself, without a negation.
    pub fn positive(self) -> Formula {
        Formula(self.0 & !1)
    }

    pub fn negated_if(self, negate: bool) -> Formula {
        Formula(self.0 ^ u32::from(negate))
    }
}

impl Not for Formula {
    type Output = Formula;
    fn not(self) -> Formula {
        self.negated_if(true)
    }
}

/// A Boolean variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BoolVar(pub(super) u32);

/// An interned polynomial: not constant, with coprime coefficients and a positive leading one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PolyId(pub(super) u32);

/// States that a polynomial has one sign. Weak inequalities and `≠` are negated atoms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Atom {
    pub poly: PolyId,
    pub sign: Sign,
}

/// States that `var` minus a real root of `poly` in `var` has one sign. False where the root does not exist.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RootAtom {
    pub var: Var,
    pub poly: PolyId,
    /// The position of the root, from 0.
    pub index: usize,
    /// The allowed signs of the difference.
    pub signs: SignSet,
}

/// The variables of a quantifier. They are not free anywhere outside it, nor bound again inside it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Binder {
    pub reals: Vec<Var>,
    pub bools: Vec<BoolVar>,
}

/// `∨` and `∀` are negations of `And` and `Exists`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    True,
    Bool(BoolVar),
    Atom(Atom),
    Root(RootAtom),
    /// Two or more distinct operands, sorted.
    And(Box<[Formula]>),
    Xor([Formula; 2]),
    /// The condition, the `then` branch and the `else` branch.
    Ite([Formula; 3]),
    Exists(Box<Binder>, Formula),
}

impl Node {
    /// Whether it is a quantifier or an indexed root, which the quantifier-free search does not take.
    pub fn needs_cells(&self) -> bool {
        matches!(self, Node::Exists(..) | Node::Root(_))
    }

    pub fn children(&self) -> &[Formula] {
        match self {
            Node::True | Node::Bool(_) | Node::Atom(_) | Node::Root(_) => &[],
            Node::And(operands) => operands,
            Node::Xor(operands) => operands,
            Node::Ite(operands) => operands,
            Node::Exists(_, body) => std::slice::from_ref(body),
        }
    }
}

/// An atom or its negation, spelled out: the sign of `poly` is in `signs`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Constraint {
    pub poly: Poly,
    pub signs: SignSet,
}
