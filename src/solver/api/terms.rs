//! Terms that belong to no solver, with Rust's operators.

use std::ops::{Add, BitAnd, BitOr, BitXor, Div, Mul, Neg, Not, Sub};

use num_rational::BigRational;

use super::expression::{Expression, Head, apply};
use super::{Number, Sort};
use crate::algebra::{Rat, SignSet};
use crate::term::{Function, Quantifier};

/// A term with a real value, which may be an integer by its sort. Clones share their parts.
///
/// `+`, `-`, `*` and `/` take terms, references to them, and numbers. As in SMT-LIB, a division by
/// zero yields some function of the dividend.
///
/// ```
/// use nucad::RealTerm;
///
/// let x = RealTerm::constant("x");
/// assert_eq!((2 * &x * &x + 1).to_string(), "(+ (* (* 2.0 x) x) 1.0)");
/// ```
#[derive(Clone)]
pub struct RealTerm(pub(crate) Expression);

/// A formula. Clones share their parts, and `!`, `&`, `|` and `^` are the connectives.
#[derive(Clone)]
pub struct BoolTerm(pub(crate) Expression);

impl RealTerm {
    /// The unknown of this name. Equal names mean the same unknown, in every solver.
    pub fn constant(name: &str) -> RealTerm {
        RealTerm(Expression::new(Head::Constant(name.into(), Sort::Real), []))
    }

    /// The unknown of this name that ranges over the integers. Sums and products of integers are integers.
    pub fn integer(name: &str) -> RealTerm {
        RealTerm(Expression::new(Head::Constant(name.into(), Sort::Int), []))
    }

    /// The sum of any number of terms.
    pub fn sum(terms: impl IntoIterator<Item = impl Into<RealTerm>>) -> RealTerm {
        let mut operands: Vec<Expression> = terms.into_iter().map(|term| term.into().0).collect();
        if operands.is_empty() {
            operands.push(RealTerm::from(0).0);
        }
        RealTerm(apply(Function::Add, operands))
    }

    /// A power. The exponent zero gives one, and a negative one divides.
    pub fn pow(&self, exponent: i32) -> RealTerm {
        RealTerm(self.join(Function::Power, i64::from(exponent)))
    }

    /// The absolute value.
    pub fn abs(&self) -> RealTerm {
        RealTerm(apply(Function::Abs, [self.0.clone()]))
    }

    /// The non-negative square root. Of a negative number it is some function of that number.
    pub fn sqrt(&self) -> RealTerm {
        self.pow_ratio(1, 2)
    }

    /// The power with the exponent `numerator / denominator`. Unless that is an integer, it is like
    /// [`sqrt`](Self::sqrt) for a negative base.
    pub fn pow_ratio(&self, numerator: i32, denominator: u32) -> RealTerm {
        RealTerm(self.join(
            Function::Power,
            match denominator {
                0 => RealTerm::from(i64::from(numerator)) / 0,
                _ => BigRational::new(numerator.into(), denominator.into()).into(),
            },
        ))
    }

    /// The lesser of two terms.
    pub fn min(&self, other: impl Into<RealTerm>) -> RealTerm {
        RealTerm(self.join(Function::Min, other))
    }

    /// The greater of two terms.
    pub fn max(&self, other: impl Into<RealTerm>) -> RealTerm {
        RealTerm(self.join(Function::Max, other))
    }

    /// The greatest integer that is not above this term.
    pub fn floor(&self) -> RealTerm {
        RealTerm(apply(Function::ToInt, [self.0.clone()]))
    }

    /// SMT-LIB's `div` of two integers, which leaves a remainder that is not negative.
    pub fn div_euclid(&self, divisor: impl Into<RealTerm>) -> RealTerm {
        RealTerm(self.join(Function::Div, divisor))
    }

    /// That remainder, SMT-LIB's `mod`.
    pub fn rem_euclid(&self, divisor: impl Into<RealTerm>) -> RealTerm {
        RealTerm(self.join(Function::Mod, divisor))
    }

    /// States that the value is an integer.
    pub fn is_integer(&self) -> BoolTerm {
        BoolTerm(apply(Function::IsInt, [self.0.clone()]))
    }

    /// The formula `self = other`.
    pub fn equals(&self, other: impl Into<RealTerm>) -> BoolTerm {
        BoolTerm(self.join(Function::Equal, other))
    }

    /// The formula `self < other`.
    pub fn lt(&self, other: impl Into<RealTerm>) -> BoolTerm {
        BoolTerm(self.join(Function::Compare(SignSet::NEGATIVE), other))
    }

    /// The formula `self ≤ other`.
    pub fn le(&self, other: impl Into<RealTerm>) -> BoolTerm {
        BoolTerm(self.join(Function::Compare(SignSet::NONPOSITIVE), other))
    }

    /// The formula `self > other`.
    pub fn gt(&self, other: impl Into<RealTerm>) -> BoolTerm {
        BoolTerm(self.join(Function::Compare(SignSet::POSITIVE), other))
    }

    /// The formula `self ≥ other`.
    pub fn ge(&self, other: impl Into<RealTerm>) -> BoolTerm {
        BoolTerm(self.join(Function::Compare(SignSet::NONNEGATIVE), other))
    }

    fn join(&self, function: Function, other: impl Into<RealTerm>) -> Expression {
        apply(function, [self.0.clone(), other.into().0])
    }
}

impl BoolTerm {
    /// The Boolean unknown of this name.
    pub fn constant(name: &str) -> BoolTerm {
        BoolTerm(Expression::new(Head::Constant(name.into(), Sort::Bool), []))
    }

    /// The conjunction of any number of formulas.
    pub fn all(terms: impl IntoIterator<Item = impl Into<BoolTerm>>) -> BoolTerm {
        BoolTerm(apply(Function::And, terms.into_iter().map(|term| term.into().0)))
    }

    /// The disjunction of any number of formulas.
    pub fn any(terms: impl IntoIterator<Item = impl Into<BoolTerm>>) -> BoolTerm {
        BoolTerm(apply(Function::Or, terms.into_iter().map(|term| term.into().0)))
    }

    /// States that the weights of the true formulas add up to at most `bound`.
    pub fn at_most(
        weighted: impl IntoIterator<Item = (i64, impl Into<BoolTerm>)>,
        bound: i64,
    ) -> BoolTerm {
        BoolTerm::pseudo_boolean(weighted, SignSet::NONPOSITIVE, bound)
    }

    /// States that the weights of the true formulas add up to at least `bound`.
    pub fn at_least(
        weighted: impl IntoIterator<Item = (i64, impl Into<BoolTerm>)>,
        bound: i64,
    ) -> BoolTerm {
        BoolTerm::pseudo_boolean(weighted, SignSet::NONNEGATIVE, bound)
    }

    fn pseudo_boolean(
        weighted: impl IntoIterator<Item = (i64, impl Into<BoolTerm>)>,
        signs: SignSet,
        bound: i64,
    ) -> BoolTerm {
        let (weights, operands): (_, Vec<_>) =
            weighted.into_iter().map(|(weight, term)| (weight, term.into().0)).unzip();
        BoolTerm(Expression::new(Head::PseudoBoolean(weights, signs, bound), operands))
    }

    /// States that some values for the unknowns with these `names`, of any sort, make `body` true.
    pub fn exists(names: &[&str], body: impl Into<BoolTerm>) -> BoolTerm {
        body.into().quantify(Quantifier::Exists, names)
    }

    /// States that all values for the unknowns with these `names`, of any sort, make `body` true.
    pub fn forall(names: &[&str], body: impl Into<BoolTerm>) -> BoolTerm {
        body.into().quantify(Quantifier::Forall, names)
    }

    /// The formula `self → conclusion`.
    pub fn implies(&self, conclusion: impl Into<BoolTerm>) -> BoolTerm {
        BoolTerm(self.join(Function::Implies, conclusion))
    }

    /// The term that is `then` where this formula holds, and `otherwise` elsewhere.
    pub fn ite(&self, then: impl Into<RealTerm>, otherwise: impl Into<RealTerm>) -> RealTerm {
        RealTerm(apply(Function::Ite, [self.0.clone(), then.into().0, otherwise.into().0]))
    }

    fn quantify(self, quantifier: Quantifier, names: &[&str]) -> BoolTerm {
        let names = names.iter().map(|&name| name.into()).collect();
        BoolTerm(Expression::new(Head::Quantifier(quantifier, names), [self.0]))
    }

    fn join(&self, function: Function, other: impl Into<BoolTerm>) -> Expression {
        apply(function, [self.0.clone(), other.into().0])
    }
}

impl From<bool> for BoolTerm {
    fn from(truth: bool) -> BoolTerm {
        BoolTerm(apply(if truth { Function::And } else { Function::Or }, []))
    }
}

impl From<i64> for RealTerm {
    fn from(number: i64) -> RealTerm {
        RealTerm(Expression::new(Head::Number(Rat::from(number).into()), []))
    }
}

impl From<BigRational> for RealTerm {
    fn from(number: BigRational) -> RealTerm {
        Number::Rational(number).into()
    }
}

impl From<Number> for RealTerm {
    fn from(number: Number) -> RealTerm {
        RealTerm(Expression::new(Head::Number(number.to_real()), []))
    }
}

/// Implements operators for a type of term and for references to it.
macro_rules! operators {
    ($Term:ident, $Unary:ident $unary:ident $negation:ident, $($Binary:ident $binary:ident $function:ident),*) => {
        impl From<&$Term> for $Term {
            fn from(term: &$Term) -> $Term {
                term.clone()
            }
        }

        operators!(@for $Term, $Term, $Unary $unary $negation, $($Binary $binary $function),*);
        operators!(@for &$Term, $Term, $Unary $unary $negation, $($Binary $binary $function),*);
    };
    (@for $Left:ty, $Term:ident, $Unary:ident $unary:ident $negation:ident, $($Binary:ident $binary:ident $function:ident),*) => {
        impl $Unary for $Left {
            type Output = $Term;
            fn $unary(self) -> $Term {
                $Term(apply(Function::$negation, [self.0.clone()]))
            }
        }

        $(impl<T: Into<$Term>> $Binary<T> for $Left {
            type Output = $Term;
            fn $binary(self, other: T) -> $Term {
                $Term(self.join(Function::$function, other))
            }
        })*
    };
}

operators!(RealTerm, Neg neg Subtract, Add add Add, Sub sub Subtract, Mul mul Multiply, Div div Divide);
operators!(BoolTerm, Not not Not, BitAnd bitand And, BitOr bitor Or, BitXor bitxor Xor);

/// Implements operators with an integer on the left.
macro_rules! integer_operators {
    ($Right:ty, $($Binary:ident $binary:ident),*) => {
        $(impl $Binary<$Right> for i64 {
            type Output = RealTerm;
            fn $binary(self, other: $Right) -> RealTerm {
                RealTerm::from(self).$binary(other)
            }
        })*
    };
}

integer_operators!(RealTerm, Add add, Sub sub, Mul mul, Div div);
integer_operators!(&RealTerm, Add add, Sub sub, Mul mul, Div div);
