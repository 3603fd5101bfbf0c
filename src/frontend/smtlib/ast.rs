//! The syntax of one command. Terms lie in an arena in postfix order, so that no pass recurses.

use std::ops::Range;

use super::token::PlainCommand;
use crate::frontend::sought::Sought;
use crate::frontend::span::Span;
use crate::solver::Direction;
use crate::term::Quantifier;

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
    /// With the names and the values of the point.
    GetCell(Expression, Vec<(Expression, Expression)>),
    GetDecomposition(Expression, Vec<Attribute>),
    GetInfo(Span),
    GetInterpolant(Expression, Expression),
    GetInterpolants(Vec<Expression>),
    GetOption(Span),
    GetQe(Expression),
    GetQeDisjunct(Expression),
    GetQeGeneric(Expression),
    GetSimplified(Expression),
    GetSolutions(Vec<Expression>),
    /// With the unknowns, and then an objective or none, and a formula.
    Seek(Sought, Vec<Expression>, Vec<Expression>),
    SolveFor(Expression, Expression),
    GetValue(Vec<Expression>),
    Ignored,
    Optimize(Direction, Expression),
    Plain(PlainCommand),
    Pop(Option<Span>),
    Push(Option<Span>),
    SetInfo(Attribute),
    SetLogic(Span),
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
