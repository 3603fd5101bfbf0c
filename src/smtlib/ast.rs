//! The syntax of one command. Terms lie in an arena in postfix order, so that no pass recurses.

use std::fmt::Display;
use std::ops::Range;

use super::vocabulary::PlainCommand;
use crate::formula::term::Quantifier;
use crate::solver::Direction;

/// A range of bytes in the text of a command.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn of(self, text: &str) -> &str {
        &text[self.start as usize..self.end as usize]
    }

    /// The symbol at this place, without its bars.
    pub fn symbol(self, text: &str) -> &str {
        let written = self.of(text);
        written.strip_prefix('|').and_then(|rest| rest.strip_suffix('|')).unwrap_or(written)
    }

    /// The text at this place in quotes, cut short to suit a message.
    pub fn excerpt(self, text: &str) -> String {
        const LONGEST: usize = 60;
        let written = self.of(text);
        match written.char_indices().nth(LONGEST) {
            Some((end, _)) => format!("'{}...'", &written[..end]),
            None => format!("'{written}'"),
        }
    }

    pub fn error(self, message: impl Display) -> Error {
        Error { span: self, message: message.to_string() }
    }
}

/// What is wrong with a command, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub span: Span,
    pub message: String,
}

/// A step of a machine with one stack each for terms, sorts and names. Numbers count operands.
#[derive(Debug)]
pub enum Node {
    Number(Span),
    Symbol(Span),
    Apply(Span, u32),
    Sort(Span, u32),
    /// Takes a sort, which the top term must have.
    Ascribe(Span),
    /// Pushes the name that a `let` gives to the top term.
    Name(Span),
    /// Takes names and terms, and opens their scope.
    Bind(u32),
    Unbind(u32),
    /// Takes a sort, pushes a new variable, and opens its scope.
    Variable(Span),
    /// Takes the variables, and the body at this place.
    Quantify(Quantifier, u32, Span),
    Annotate(Box<Attribute>),
    /// Pushes the `x` of a `root-obj`, and opens its scope.
    RootVariable,
    /// Takes that variable, the polynomial at this place, and a position.
    RootObject(Span),
    /// Takes coefficients and two bounds.
    RootInInterval(Span, u32),
    /// Something of another theory.
    Foreign(Span),
}

/// A term or a sort.
#[derive(Clone, Debug)]
pub struct Expression {
    pub nodes: Range<u32>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub struct Attribute {
    pub keyword: Span,
    pub value: Option<Span>,
}

#[derive(Debug)]
pub enum Command {
    Apply(Span),
    Assert(Expression),
    /// With its assumptions.
    CheckSat(Vec<Expression>),
    Declare {
        name: Span,
        sort: Expression,
    },
    DeclareFunction(Span),
    /// The expression leaves the parameters and the body.
    Define {
        name: Span,
        body: Expression,
    },
    DefineSort {
        name: Span,
        parameters: Vec<Span>,
        sort: Expression,
    },
    Echo(Span),
    GetInfo(Span),
    GetOption(Span),
    GetQe(Expression),
    GetQeDisjunct(Expression),
    GetValue(Vec<Expression>),
    Optimize(Direction, Expression),
    Plain(PlainCommand),
    Pop(Option<Span>),
    Push(Option<Span>),
    SetInfo(Attribute),
    SetLogic,
    SetOption(Attribute),
    Simplify(Expression),
    Unknown(Span),
}

/// The text of a command, and the arena of its expressions.
#[derive(Debug)]
pub struct Source<'a> {
    pub text: &'a str,
    pub arena: Vec<Node>,
}

impl Source<'_> {
    pub fn nodes(&self, expression: &Expression) -> &[Node] {
        &self.arena[expression.nodes.start as usize..expression.nodes.end as usize]
    }
}
