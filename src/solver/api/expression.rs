//! The shared tree behind the library's terms.

use std::sync::Arc;

use super::signature::{self, Sort};
use crate::algebra::{Real, SignSet};
use crate::term::{Function, Quantifier};

#[derive(Clone)]
pub struct Expression(pub Arc<Node>);

pub struct Node {
    pub head: Head,
    pub operands: Vec<Expression>,
}

pub enum Head {
    Constant(Box<str>, Sort),
    /// A member of an enumeration.
    Member(Box<str>, Sort),
    Number(Real),
    Function(Function),
    Call(signature::Function),
    /// The array of this sort that has the operand everywhere.
    ConstantArray(Sort),
    /// The weights of the operands, the signs that those of the true ones less the bound may have, and the bound.
    PseudoBoolean(Vec<i64>, SignSet, i64),
    /// Binds the constants with these names in the operand.
    Quantifier(Quantifier, Vec<Box<str>>),
}

/// Frees deep terms without recursion.
impl Drop for Node {
    fn drop(&mut self) {
        while let Some(operand) = self.operands.pop() {
            if let Some(mut node) = Arc::into_inner(operand.0) {
                self.operands.append(&mut node.operands);
            }
        }
    }
}

impl Expression {
    pub fn head(&self) -> &Head {
        &self.0.head
    }

    pub fn operands(&self) -> &[Expression] {
        &self.0.operands
    }

    pub(super) fn new(head: Head, operands: impl IntoIterator<Item = Expression>) -> Expression {
        Expression(Arc::new(Node { head, operands: operands.into_iter().collect() }))
    }
}

pub(super) fn apply(
    function: Function,
    operands: impl IntoIterator<Item = Expression>,
) -> Expression {
    Expression::new(Head::Function(function), operands)
}
