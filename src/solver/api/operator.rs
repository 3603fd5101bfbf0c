//! Terms as operators with operands, for programs that translate them.

use std::sync::Arc;

use super::expression::{Expression, Head};
use super::number::without_limits;
use super::{Function, Number, Sort, Term};
use crate::algebra::SignSet;
use crate::term::{Function as Builtin, Quantifier, Transcendental};

/// What a [`Term`] does with its operands. Unless stated, that is as in SMT-LIB.
///
/// ```
/// use nucad::{Operator, RealTerm, Term};
///
/// let square = Term::from(RealTerm::constant("x").pow(2));
/// assert_eq!(square.operator(), Operator::Power);
/// let sum = Term::new(Operator::Add, square.operands());
/// assert_eq!(sum.to_string(), "(+ x 2.0)");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the plain ones are those of SMT-LIB")]
pub enum Operator {
    Constant(String, Sort),
    /// A member of an enumeration.
    Member(String, Sort),
    Number(Number),
    Call(Function),
    /// Binds the constants with these names in its one operand.
    Exists(Vec<String>),
    Forall(Vec<String>),
    /// The weights of the operands, and a bound on the sum of those of the true ones.
    AtMost(Vec<i64>, i64),
    AtLeast(Vec<i64>, i64),
    Not,
    /// Without operands it is true.
    And,
    /// Without operands it is false.
    Or,
    Xor,
    Implies,
    Ite,
    Equal,
    Distinct,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Add,
    /// Of one operand it is the negation.
    Subtract,
    Multiply,
    Divide,
    Power,
    Abs,
    Min,
    Max,
    Div,
    Mod,
    Floor,
    ToReal,
    IsInteger,
    /// States that the value of its operand takes no division by zero, nor any other operation outside its domain.
    IsDefined,
    /// The operands are a polynomial, the position of a real root from 1, and the variable. It can only be
    /// compared with that variable.
    Root,
    Pi,
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Cot,
    Sec,
    Csc,
    Arcsin,
    Arccos,
    Arctan,
    Sinh,
    Cosh,
    Tanh,
    Select,
    Store,
    /// The array of this sort that has its operand at every index.
    ConstantArray(Sort),
}

const BUILTINS: &[(Operator, Builtin)] = &[
    (Operator::Not, Builtin::Not),
    (Operator::And, Builtin::And),
    (Operator::Or, Builtin::Or),
    (Operator::Xor, Builtin::Xor),
    (Operator::Implies, Builtin::Implies),
    (Operator::Ite, Builtin::Ite),
    (Operator::Equal, Builtin::Equal),
    (Operator::Distinct, Builtin::Distinct),
    (Operator::Less, Builtin::Compare(SignSet::NEGATIVE)),
    (Operator::LessOrEqual, Builtin::Compare(SignSet::NONPOSITIVE)),
    (Operator::Greater, Builtin::Compare(SignSet::POSITIVE)),
    (Operator::GreaterOrEqual, Builtin::Compare(SignSet::NONNEGATIVE)),
    (Operator::Add, Builtin::Add),
    (Operator::Subtract, Builtin::Subtract),
    (Operator::Multiply, Builtin::Multiply),
    (Operator::Divide, Builtin::Divide),
    (Operator::Power, Builtin::Power),
    (Operator::Abs, Builtin::Abs),
    (Operator::Min, Builtin::Min),
    (Operator::Max, Builtin::Max),
    (Operator::Div, Builtin::Div),
    (Operator::Mod, Builtin::Mod),
    (Operator::Floor, Builtin::ToInt),
    (Operator::ToReal, Builtin::ToReal),
    (Operator::IsInteger, Builtin::IsInt),
    (Operator::IsDefined, Builtin::IsDefined),
    (Operator::Root, Builtin::Root),
    (Operator::Select, Builtin::Select),
    (Operator::Store, Builtin::Store),
    (Operator::Pi, Builtin::Transcendental(Transcendental::Pi)),
    (Operator::Exp, Builtin::Transcendental(Transcendental::Exp)),
    (Operator::Log, Builtin::Transcendental(Transcendental::Log)),
    (Operator::Sin, Builtin::Transcendental(Transcendental::Sin)),
    (Operator::Cos, Builtin::Transcendental(Transcendental::Cos)),
    (Operator::Tan, Builtin::Transcendental(Transcendental::Tan)),
    (Operator::Cot, Builtin::Transcendental(Transcendental::Cot)),
    (Operator::Sec, Builtin::Transcendental(Transcendental::Sec)),
    (Operator::Csc, Builtin::Transcendental(Transcendental::Csc)),
    (Operator::Arcsin, Builtin::Transcendental(Transcendental::Arcsin)),
    (Operator::Arccos, Builtin::Transcendental(Transcendental::Arccos)),
    (Operator::Arctan, Builtin::Transcendental(Transcendental::Arctan)),
    (Operator::Sinh, Builtin::Transcendental(Transcendental::Sinh)),
    (Operator::Cosh, Builtin::Transcendental(Transcendental::Cosh)),
    (Operator::Tanh, Builtin::Transcendental(Transcendental::Tanh)),
];

impl Term {
    /// The term with these parts. A solver checks their number and their sorts when it is given the term.
    pub fn new(operator: Operator, operands: impl IntoIterator<Item = impl Into<Term>>) -> Term {
        let mut operands: Vec<Expression> =
            operands.into_iter().map(|operand| operand.into().0).collect();
        let mut bind = |quantifier, names: Vec<String>| {
            if operands.len() != 1 {
                operands = vec![Expression::new(Head::Function(Builtin::And), operands.drain(..))];
            }
            Head::Quantifier(quantifier, names.into_iter().map(Box::from).collect())
        };
        let head = match operator {
            Operator::Constant(name, sort) => Head::Constant(name.into(), sort),
            Operator::Member(name, sort) => Head::Member(name.into(), sort),
            Operator::Number(number) => Head::Number(number.to_real()),
            Operator::Call(function) => Head::Call(function),
            Operator::ConstantArray(sort) => Head::ConstantArray(sort),
            Operator::Exists(names) => bind(Quantifier::Exists, names),
            Operator::Forall(names) => bind(Quantifier::Forall, names),
            Operator::AtMost(weights, bound) => {
                Head::PseudoBoolean(weights, SignSet::NONPOSITIVE, bound)
            }
            Operator::AtLeast(weights, bound) => {
                Head::PseudoBoolean(weights, SignSet::NONNEGATIVE, bound)
            }
            plain => Head::Function(
                BUILTINS.iter().find(|row| row.0 == plain).expect("the table has the rest").1,
            ),
        };
        Term(Expression::new(head, operands))
    }

    /// The outermost operator.
    pub fn operator(&self) -> Operator {
        let strings = |names: &[Box<str>]| names.iter().map(|name| name.to_string()).collect();
        match self.0.head() {
            Head::Constant(name, sort) => Operator::Constant(name.to_string(), sort.clone()),
            Head::Member(name, sort) => Operator::Member(name.to_string(), sort.clone()),
            Head::Number(number) => {
                Operator::Number(without_limits(|| Number::from_real(number.clone())))
            }
            Head::Call(function) => Operator::Call(function.clone()),
            Head::ConstantArray(sort) => Operator::ConstantArray(sort.clone()),
            Head::Quantifier(Quantifier::Exists, names) => Operator::Exists(strings(names)),
            Head::Quantifier(Quantifier::Forall, names) => Operator::Forall(strings(names)),
            Head::PseudoBoolean(weights, SignSet::NONPOSITIVE, bound) => {
                Operator::AtMost(weights.clone(), *bound)
            }
            Head::PseudoBoolean(weights, _, bound) => Operator::AtLeast(weights.clone(), *bound),
            Head::Function(function) => BUILTINS
                .iter()
                .find(|row| row.1 == *function)
                .expect("no other is ever built")
                .0
                .clone(),
        }
    }

    /// Its operands.
    pub fn operands(&self) -> Vec<Term> {
        self.0.operands().iter().cloned().map(Term).collect()
    }

    /// A number that it shares only with its clones, as long as one lives. By it a traversal can visit shared parts once.
    pub fn identity(&self) -> usize {
        Arc::as_ptr(&self.0.0).addr()
    }
}
