//! The upper end of a set of numbers.

use std::cmp::Ordering;

use crate::algebra::{Poly, Rat, Real, Sign, SignSet, Var};
use crate::budget::Interruptible;
use crate::formula::{Formula, Formulas};

#[derive(Clone, Debug)]
pub enum Supremum {
    Empty,
    Approached(Real),
    Attained(Real),
    Infinite,
}

impl Supremum {
    pub fn new(value: Real, is_attained: bool) -> Supremum {
        if is_attained { Supremum::Attained(value) } else { Supremum::Approached(value) }
    }

    pub fn value(&self) -> Option<&Real> {
        match self {
            Supremum::Approached(value) | Supremum::Attained(value) => Some(value),
            Supremum::Empty | Supremum::Infinite => None,
        }
    }

    pub fn is_below(&self, other: &Supremum) -> Interruptible<bool> {
        let rank = |end: &Supremum| match end {
            Supremum::Empty => 0,
            Supremum::Approached(_) => 1,
            Supremum::Attained(_) => 2,
            Supremum::Infinite => 3,
        };
        let by_value = self.value().zip(other.value()).map(|(a, b)| a.compare(b)).transpose()?;
        Ok(by_value.unwrap_or(Ordering::Equal).then(rank(self).cmp(&rank(other))).is_lt())
    }

    pub fn to_f64(&self) -> Interruptible<f64> {
        let infinity = if let Supremum::Empty = self { f64::NEG_INFINITY } else { f64::INFINITY };
        self.value().map_or(Ok(infinity), Real::to_f64)
    }

    /// States, without indexed roots, that `var` lies above the set.
    pub fn exceeded_by(&self, var: Var, formulas: &mut Formulas) -> Interruptible<Formula> {
        let (value, signs) = match self {
            Supremum::Attained(value) => (value, SignSet::POSITIVE),
            Supremum::Approached(value) => (value, SignSet::NONNEGATIVE),
            Supremum::Infinite => return Ok(Formula::FALSE),
            Supremum::Empty => return Ok(Formula::TRUE),
        };
        let minus = |bound: &Rat| Poly::offset(var, bound);
        let (low, high) = value.enclosure(4)?;
        let Some(root) = value.minimal_root()? else {
            return Ok(formulas.constraint(&minus(value.as_rational().unwrap_or(&low)), signs));
        };
        // The minimal polynomial changes its sign once in the enclosure.
        let minimal = root.poly(var);
        let rises = minimal.specialize(|_| Some(&high))?.leading_sign() == Sign::Positive;
        let past_root = formulas.constraint(&minimal, if rises { signs } else { -signs });
        let [past_low, past_high] =
            [low, high].map(|end| formulas.constraint(&minus(&end), SignSet::POSITIVE));
        let inside = formulas.and([past_low, past_root]);
        Ok(formulas.or([inside, past_high]))
    }
}
