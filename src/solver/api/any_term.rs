//! Uninterpreted functions, and terms of any sort.

use std::sync::Arc;

use super::terms::{Expression, Head, apply};
use super::{BoolTerm, RealTerm};
use crate::term::Function as Builtin;

/// What an unknown ranges over. Equal values mean the same sort, in every solver.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sort {
    /// The truths.
    Bool,
    /// The real numbers.
    Real,
    /// The integers.
    Int,
    /// A set of which only the name is known, and that it is not empty.
    Uninterpreted(String),
    /// A set with a name, and the names of all its members.
    Enumeration(String, Vec<String>),
}

/// A term of any sort. A solver checks the sorts when it is given the term.
#[derive(Clone)]
pub struct Term(pub(crate) Expression);

/// A function of which nothing is known but what the assertions say. Equal names and sorts mean the
/// same function, in every solver.
///
/// ```
/// use nucad::{Answer, Function, RealTerm, Solver, Sort};
///
/// let gain = Function::new("gain", &[Sort::Real], Sort::Real);
/// let [s, t] = ["s", "t"].map(RealTerm::constant);
/// let mut solver = Solver::new();
/// solver.assert(&(gain.apply([&s]).real() * gain.apply([&t]).real()).lt(0))?;
/// assert_eq!(solver.check(), Answer::Sat);
/// solver.assert(&s.pow(3).equals(t.pow(3)))?;
/// assert_eq!(solver.check(), Answer::Unsat);
/// # Ok::<(), nucad::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Function(pub(super) Arc<(String, Vec<Sort>, Sort)>);

impl Function {
    /// The function of this name, from `parameters` to `result`.
    pub fn new(name: &str, parameters: &[Sort], result: Sort) -> Function {
        Function(Arc::new((name.into(), parameters.to_vec(), result)))
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.0.0
    }

    /// The sorts of its arguments, and that of its values.
    pub fn signature(&self) -> (&[Sort], &Sort) {
        (&self.0.1, &self.0.2)
    }

    /// Its value for these arguments.
    pub fn apply(&self, arguments: impl IntoIterator<Item = impl Into<Term>>) -> Term {
        Term(Expression::new(
            Head::Call(self.clone()),
            arguments.into_iter().map(|term| term.into().0),
        ))
    }
}

impl Term {
    /// The unknown of this name and sort.
    pub fn constant(name: &str, sort: &Sort) -> Term {
        Term(Expression::new(Head::Constant(name.into(), sort.clone()), []))
    }

    /// The member of an enumeration that has this name.
    pub fn member(name: &str, enumeration: &Sort) -> Term {
        Term(Expression::new(Head::Member(name.into(), enumeration.clone()), []))
    }

    /// The term that is `then` where `condition` holds, and `otherwise` elsewhere.
    pub fn ite(condition: &BoolTerm, then: impl Into<Term>, otherwise: impl Into<Term>) -> Term {
        Term(apply(Builtin::Ite, [condition.0.clone(), then.into().0, otherwise.into().0]))
    }

    /// The formula `self = other`.
    pub fn equals(&self, other: impl Into<Term>) -> BoolTerm {
        BoolTerm(apply(Builtin::Equal, [self.0.clone(), other.into().0]))
    }

    /// This term, which must be of sort `Real` or `Int`, as a number.
    pub fn real(&self) -> RealTerm {
        RealTerm(apply(Builtin::Add, [self.0.clone()]))
    }

    /// This term, which must be of sort `Bool`, as a formula.
    pub fn formula(&self) -> BoolTerm {
        BoolTerm(apply(Builtin::And, [self.0.clone()]))
    }
}

macro_rules! term_from {
    ($($Source:ty),*) => {
        $(impl From<$Source> for Term {
            fn from(term: $Source) -> Term {
                Term(term.0.clone())
            }
        })*
    };
}

term_from!(&Term, RealTerm, &RealTerm, BoolTerm, &BoolTerm);
