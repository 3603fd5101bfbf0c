//! What the parser makes of a statement.

use crate::algebra::SignSet;
use crate::frontend::span::Span;
use crate::solver::Direction;
use crate::term::{Function, Quantifier, Sort};

pub enum Statement {
    /// A term or a formula by itself.
    Show(NodeId),
    Assume(NodeId),
    Declare(Sort, Vec<Span>),
    Eliminate(NodeId),
    Find(Option<NodeId>),
    Let(Span, NodeId),
    Optimize(Direction, NodeId, Option<NodeId>),
    Prove(NodeId),
    Solve(NodeId, Option<Vec<Span>>),
    Plain(Command),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    Push,
    Pop,
    Reset,
    Help,
    Exit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NodeId(pub usize);

#[derive(Debug, PartialEq, Eq)]
pub enum Kind {
    Name,
    Number,
    Apply(Function),
    /// Of the function whose name is at its place.
    Call,
    /// The signs that each operand minus the next may have.
    Chain(Vec<SignSet>),
    /// These names are bound until the `Quantify` that has this node and the body for its operands.
    Bind(Quantifier, Vec<Span>),
    Quantify,
    /// A later node has taken its operands.
    Spent,
}

pub struct Node {
    pub kind: Kind,
    /// The place of its name or sign.
    pub span: Span,
    pub operands: Vec<NodeId>,
}

/// Operands come before their parent, so nothing recurses over a term.
#[derive(Default)]
pub struct Arena(pub Vec<Node>);

impl Arena {
    pub fn span(&self, node: NodeId) -> Span {
        self.0[node.0].span
    }

    pub fn add(&mut self, kind: Kind, span: Span, operands: Vec<NodeId>) -> NodeId {
        self.0.push(Node { kind, span, operands });
        NodeId(self.0.len() - 1)
    }

    pub fn apply(&mut self, function: Function, span: Span, operands: Vec<NodeId>) -> NodeId {
        self.add(Kind::Apply(function), span, operands)
    }

    /// Applies an associative function, and keeps a chain of it flat.
    pub fn extend(
        &mut self,
        function: Function,
        span: Span,
        first: NodeId,
        next: NodeId,
    ) -> NodeId {
        let mut operands = match &mut self.0[first.0] {
            Node { kind, operands, .. } if *kind == Kind::Apply(function) => {
                *kind = Kind::Spent;
                std::mem::take(operands)
            }
            _ => vec![first],
        };
        operands.push(next);
        self.apply(function, span, operands)
    }
}
