//! Terms of any sort, and calls of uninterpreted functions.

use super::expression::{Expression, Head, apply};
use super::{BoolTerm, Function, RealTerm, Sort};
use crate::term::Function as Builtin;

/// A term of any sort. A solver checks the sorts when it is given the term.
#[derive(Clone)]
pub struct Term(pub(crate) Expression);

impl Function {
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

    /// The array of this `sort` that has `element` at every index.
    pub fn constant_array(sort: &Sort, element: impl Into<Term>) -> Term {
        Term(Expression::new(Head::ConstantArray(sort.clone()), [element.into().0]))
    }

    /// The element of this array at `index`.
    ///
    /// ```
    /// use nucad::{Answer, RealTerm, Solver, Sort, Term};
    ///
    /// let (prices, day) = (Term::constant("prices", &Sort::array(Sort::Int, Sort::Real)), Term::constant("day", &Sort::Int));
    /// let mut solver = Solver::new();
    /// solver.assert(&prices.store(RealTerm::from(1), RealTerm::from(0)).select(&day).real().pow(3).equals(8))?;
    /// assert_eq!(solver.check_assuming(&[day.real().equals(1)])?, Answer::Unsat);
    /// assert_eq!(solver.check_assuming(&[day.real().equals(3)])?, Answer::Sat);
    /// let found = solver.array(&prices)?;
    /// assert_eq!(found.to_string(), "(store ((as const (Array Int Real)) 0.0) 3 2.0)");
    /// # Ok::<(), nucad::Error>(())
    /// ```
    pub fn select(&self, index: impl Into<Term>) -> Term {
        Term(apply(Builtin::Select, [self.0.clone(), index.into().0]))
    }

    /// The array that has `element` at `index`, and is like this one elsewhere.
    pub fn store(&self, index: impl Into<Term>, element: impl Into<Term>) -> Term {
        Term(apply(Builtin::Store, [self.0.clone(), index.into().0, element.into().0]))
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
