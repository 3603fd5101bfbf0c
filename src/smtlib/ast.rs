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

    /// Whether the S-expression at this place is a symbol.
    pub fn is_symbol(self, text: &str) -> bool {
        !self.of(text).starts_with(|first| matches!(first, '(' | '"' | '#' | ':' | '0'..='9'))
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
        Error { span: self, message: message.to_string(), is_unsupported: false }
    }

    /// An error for what is well-formed, but beyond the solver.
    pub fn unsupported(self, message: impl Display) -> Error {
        Error { is_unsupported: true, ..self.error(message) }
    }
}

/// What is wrong with a command, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub span: Span,
    pub message: String,
    pub is_unsupported: bool,
}

/// A step of a machine with one stack each for terms, sorts and names. Numbers count operands.
#[derive(Debug)]
pub enum Node {
    Number(Span),
    Symbol(Span),
    Apply(Span, u32),
    /// Applies an identifier such as `(_ at-most 2)`.
    Indexed(Span, u32),
    /// Takes a sort too, which the result must have.
    Qualified(Span, u32),
    Sort(Span, u32),
    IndexedSort(Span),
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
    /// Takes coefficients and a position.
    RootInOrder(Span, u32),
    /// A string or a bit-vector.
    Literal(Span),
    /// A `match` or a `lambda`, of which nothing more was read.
    ForeignBinder(Span),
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
    AssertSoft(Expression, Vec<Attribute>),
    BlockModel(Option<Span>),
    BlockValues(Vec<Expression>),
    /// With its assumptions.
    CheckSat(Vec<Expression>),
    CheckSatUsing(Span),
    /// The expression leaves the sorts of the parameters and of the result.
    Declare {
        name: Span,
        sorts: Expression,
    },
    DeclareDatatype(Span, Span),
    DeclareDatatypes(Span, Span),
    DeclareSort(Span, Option<Span>),
    DeclareSortParameter(Span),
    /// The expression leaves the parameters and the body.
    Define {
        name: Span,
        body: Expression,
    },
    /// Each name with an expression that leaves its parameters and its sort; then the bodies.
    DefineRecursive(Vec<(Span, Expression)>, Vec<Expression>),
    DefineSort {
        name: Span,
        parameters: Vec<Span>,
        sort: Expression,
    },
    Echo(Span),
    Eval(Expression),
    GetInfo(Span),
    GetInterpolant(Span, Expression),
    GetOption(Span),
    GetQe(Expression),
    GetQeDisjunct(Expression),
    GetValue(Vec<Expression>),
    Ignored,
    Optimize(Direction, Expression),
    Plain(PlainCommand),
    Pop(Option<Span>),
    Push(Option<Span>),
    SetInfo(Attribute),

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
