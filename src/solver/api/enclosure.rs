//! Transcendental functions, and the values that are known only by bounds.

use num_rational::BigRational;

use super::RealTerm;
use super::expression::apply;
use super::number::export_rational;
use crate::algebra::Rat;
use crate::term::{Function, Transcendental};

/// Rational bounds that are proved to hold a value.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Enclosure {
    /// The value is at least this.
    pub lower: BigRational,
    /// The value is at most this.
    pub upper: BigRational,
}

impl Enclosure {
    pub(super) fn new(low: &Rat, high: &Rat) -> Enclosure {
        Enclosure { lower: export_rational(low), upper: export_rational(high) }
    }
}

/// A result of [`Solver::roots`](crate::Solver::roots).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Root {
    /// A term without constants, such as `log(2)`, if one was found.
    pub closed_form: Option<RealTerm>,
    /// Narrow bounds on it.
    pub enclosure: Enclosure,
}

/// A result of [`Solver::closed_optimum`](crate::Solver::closed_optimum).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ClosedOptimum {
    /// The infimum or supremum, as a term without constants.
    pub value: RealTerm,
    /// Whether some model has it.
    pub is_attained: bool,
    /// The value of the objective's constant in such a model, if that has a closed form too.
    pub point: Option<RealTerm>,
}

macro_rules! functions {
    ($($name:ident $Function:ident $about:literal),*) => {
        $(#[doc = $about]
        pub fn $name(&self) -> RealTerm {
            RealTerm(apply(Function::Transcendental(Transcendental::$Function), [self.0.clone()]))
        })*
    };
}

/// Outside its domain, each of these is some function of its argument.
///
/// ```
/// use nucad::{Answer, RealTerm, Solver};
///
/// let x = RealTerm::constant("x");
/// let mut solver = Solver::new();
/// solver.assert(&x.cos().equals(&x))?;
/// assert_eq!(solver.check(), Answer::Sat);
/// let bounds = solver.enclosure(&x)?;
/// assert!(bounds.lower < bounds.upper && solver.value(&x).is_err());
/// assert_eq!(solver.check_assuming(&[x.sin().ge(&x)])?, Answer::Unsat);
/// # Ok::<(), nucad::Error>(())
/// ```
impl RealTerm {
    /// The number π.
    pub fn pi() -> RealTerm {
        RealTerm(apply(Function::Transcendental(Transcendental::Pi), []))
    }

    functions!(
        exp Exp "The exponential function.",
        ln Log "The natural logarithm.",
        sin Sin "The sine.",
        cos Cos "The cosine.",
        tan Tan "The tangent.",
        asin Arcsin "The arcsine.",
        acos Arccos "The arccosine.",
        atan Arctan "The arctangent.",
        sinh Sinh "The hyperbolic sine.",
        cosh Cosh "The hyperbolic cosine.",
        tanh Tanh "The hyperbolic tangent."
    );
}
