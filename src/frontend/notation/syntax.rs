//! What the parser makes of a statement.

use crate::algebra::SignSet;
use crate::frontend::sought::Sought;
use crate::frontend::span::Span;
use crate::term::{Function, Quantifier, Sort};

pub enum Statement {
    /// With its subject, and what follows `where`.
    Ask(Request, NodeId, Option<NodeId>),
    Assume(NodeId),
    Declare(Sort, Vec<Span>),
    /// With the node that binds its parameters, if it has any.
    Let(Span, Option<NodeId>, NodeId),
    Plain(Command),
}

#[derive(PartialEq)]
pub enum Request {
    /// A term or a formula by itself.
    Show,
    Eliminate,
    Expand,
    Explain,
    Factor,
    Plot,
    Prove,
    Simplify,
    /// For these names, or for all.
    Seek(Sought, Option<Vec<Span>>),
}

/// The numbers of a sort that have some signs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NumberSet {
    /// `None` leaves it to the name's declaration.
    pub sort: Option<Sort>,
    pub signs: SignSet,
}

impl NumberSet {
    pub const ANY: NumberSet = NumberSet { sort: None, signs: SignSet::ANY };

    pub fn and(self, other: NumberSet) -> NumberSet {
        let sort =
            if other.sort == Some(Sort::Int) { other.sort } else { self.sort.or(other.sort) };
        NumberSet { sort, signs: self.signs & other.signs }
    }
}

/// The signs that a member of an interval minus each end may have.
pub type Ends = [SignSet; 2];

/// What follows `in`.
pub enum Domain {
    Numbers(NumberSet),
    /// Each finite end, with the signs that a member minus it may have.
    Between(Vec<(SignSet, NodeId)>),
    Among(Vec<NodeId>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Combination {
    Union,
    Intersection,
    Difference,
}

/// Sets that are combined from left to right. The first one starts from the empty set.
pub type Domains = Vec<(Combination, Domain)>;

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
    /// The first operand divides the second.
    Divides,
    Inverse,
    Member(NumberSet),
    /// These names are bound until the `Quantify` that has this node for its first operand, or else for good.
    Bind(Vec<(Span, NumberSet)>),
    /// Its further operands are the conditions on the bound names, and then the body.
    Quantify(Quantifier),
    /// The same for `∃!`.
    ExistsOne,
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

    /// The power of `base` whose exponent is the number at `exponent`.
    pub fn raise(&mut self, base: NodeId, exponent: Span) -> NodeId {
        let number = self.add(Kind::Number, exponent, Vec::new());
        self.apply(Function::Power, exponent, vec![base, number])
    }

    pub fn chain(&mut self, first: NodeId, links: &[(Span, SignSet, NodeId)]) -> NodeId {
        let sides = std::iter::once(first).chain(links.iter().map(|link| link.2));
        self.add(
            Kind::Chain(links.iter().map(|link| link.1).collect()),
            links[0].0,
            sides.collect(),
        )
    }

    pub fn membership(&mut self, subject: NodeId, domains: &Domains, span: Span) -> NodeId {
        let mut whole = self.member_of(subject, &domains[0].1, span);
        for (combination, domain) in &domains[1..] {
            let mut part = self.member_of(subject, domain, span);
            if *combination == Combination::Difference {
                part = self.apply(Function::Not, span, vec![part]);
            }
            let junction =
                if *combination == Combination::Union { Function::Or } else { Function::And };
            whole = self.apply(junction, span, vec![whole, part]);
        }
        whole
    }

    fn member_of(&mut self, subject: NodeId, domain: &Domain, span: Span) -> NodeId {
        let mut compare = |(signs, other)| self.chain(subject, &[(span, signs, other)]);
        let (junction, parts) = match domain {
            Domain::Numbers(set) => return self.add(Kind::Member(*set), span, vec![subject]),
            Domain::Between(ends) => (Function::And, ends.iter().copied().map(compare).collect()),
            Domain::Among(members) => {
                (Function::Or, members.iter().map(|&it| compare((SignSet::ZERO, it))).collect())
            }
        };
        self.apply(junction, span, parts)
    }

    /// The conjunction of a `claim` about each of the names.
    pub fn each(
        &mut self,
        names: Vec<Span>,
        claim: impl Fn(&mut Arena, NodeId) -> NodeId,
    ) -> NodeId {
        let about = |&name: &Span| {
            let node = self.add(Kind::Name, name, Vec::new());
            claim(self, node)
        };
        let claims = names.iter().map(about).collect();
        self.apply(Function::And, names[0], claims)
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
