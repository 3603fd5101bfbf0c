//! Exact values, in the number types that Rust programs know.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::ToPrimitive;

use crate::algebra::{Int, MinimalRoot, Poly, Rat, Real, Var};
use crate::budget::{self, Budget, Interruptible};
use crate::term::Reason;

/// A real algebraic number. It is displayed as in an SMT-LIB model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Number {
    /// A rational number.
    Rational(BigRational),
    /// An irrational number.
    Irrational(Algebraic),
}

/// An irrational number, as a root of its minimal polynomial.
#[derive(Clone, Debug)]
pub struct Algebraic {
    value: Real,
    root: MinimalRoot,
}

impl Number {
    /// The distinct real root at `index`, from 0, of the polynomial with these coefficients, the constant first.
    pub fn root(coefficients: &[BigInt], index: usize) -> Option<Number> {
        let coefficients: Vec<Poly> =
            coefficients.iter().map(|number| Poly::constant(import_integer(number))).collect();
        let (var, nowhere): (_, &[Real]) = (Var::new(0), &[]);
        let root = || {
            Poly::from_coefficients(var, &coefficients)
                .roots_at(var, nowhere)?
                .into_iter()
                .flatten()
                .nth(index)
                .map(Number::from_real)
                .transpose()
        };
        budget::current().enter(root).ok()?
    }

    pub(super) fn from_real(value: Real) -> Interruptible<Number> {
        Ok(match value.minimal_root()? {
            Some(root) => Number::Irrational(Algebraic { value, root }),
            None => Number::Rational(export_rational(
                value.as_rational().expect("it is not irrational"),
            )),
        })
    }

    pub(crate) fn to_real(&self) -> Real {
        match self {
            Number::Rational(number) => Rat::from_parts_signed(
                import_integer(number.numer()),
                import_integer(number.denom()),
            )
            .into(),
            Number::Irrational(number) => number.value.clone(),
        }
    }

    /// An approximation.
    pub fn to_f64(&self) -> f64 {
        match self {
            Number::Rational(number) => number.to_f64().unwrap_or(f64::NAN),
            Number::Irrational(number) => without_limits(|| number.value.to_f64()),
        }
    }
}

impl Algebraic {
    /// The coefficients of the minimal polynomial: coprime, the constant first, the last one positive.
    pub fn coefficients(&self) -> Vec<BigInt> {
        self.root.coefficients.iter().map(export_integer).collect()
    }

    /// The position among the real roots of that polynomial, from 0 for the least.
    pub fn index(&self) -> usize {
        self.root.index
    }

    /// Bounds, at most `2^-bits` apart, between which this is the only root of that polynomial.
    pub fn enclosure(&self, bits: usize) -> (BigRational, BigRational) {
        let (lower, upper) = without_limits(|| self.value.enclosure(bits));
        (export_rational(&lower), export_rational(&upper))
    }

    /// The same, but [`InterruptHandle::limit`](crate::InterruptHandle::limit) can stop it.
    pub fn try_enclosure(&self, bits: usize) -> Result<(BigRational, BigRational), Reason> {
        let (lower, upper) = budget::current().enter(|| self.value.enclosure(bits))?;
        Ok((export_rational(&lower), export_rational(&upper)))
    }
}

impl PartialEq for Algebraic {
    fn eq(&self, other: &Algebraic) -> bool {
        self.root == other.root
    }
}

impl Eq for Algebraic {}

pub(super) fn without_limits<T>(task: impl FnOnce() -> Interruptible<T>) -> T {
    Budget::default().enter(task).expect("no limit was set")
}

fn import_integer(number: &BigInt) -> Int {
    Int::from_le_bytes(&number.to_signed_bytes_le())
}

pub(super) fn export_integer(number: &Int) -> BigInt {
    BigInt::from_signed_bytes_le(&number.to_le_bytes())
}

pub fn export_rational(number: &Rat) -> BigRational {
    let denominator = Int::from(number.denominator().clone());
    BigRational::new_raw(export_integer(number.numerator()), export_integer(&denominator))
}
