//! Intervals with open or closed rational ends, for deducing signs.
//!
//! Rewriting drops an atom whose bound is met exactly, as by `1/3`. A `FloatInterval`
//! rounds such an end away, and in return is fast enough to be split millions of times.

use std::ops::{Add, Mul};

use crate::algebra::{Rat, Sign, SignSet};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct End {
    value: Rat,
    is_open: bool,
}

/// The numbers `x` with `x ≥ lower` and `-x ≥ negated_upper`, so that both ends work alike.
#[derive(Clone, Debug, Default)]
pub struct ExactInterval {
    lower: Option<End>,
    negated_upper: Option<End>,
}

impl ExactInterval {
    /// The smallest range with the numbers whose difference from `origin` has one of `signs`.
    pub fn of_signs(signs: SignSet, origin: &Rat) -> ExactInterval {
        let is_open = !signs.contains(Sign::Zero);
        ExactInterval {
            lower: (!signs.contains(Sign::Negative))
                .then(|| End { value: origin.clone(), is_open }),
            negated_upper: (!signs.contains(Sign::Positive))
                .then(|| End { value: -origin, is_open }),
        }
    }

    pub fn point(value: &Rat) -> ExactInterval {
        ExactInterval::of_signs(SignSet::ZERO, value)
    }

    pub fn as_point(&self) -> Option<&Rat> {
        let (lower, upper) = (self.lower.as_ref()?, self.negated_upper.as_ref()?);
        (lower.value == -&upper.value).then_some(&lower.value)
    }

    pub fn is_everything(&self) -> bool {
        self.lower.is_none() && self.negated_upper.is_none()
    }

    /// The signs of `x - origin`.
    pub fn signs(&self, origin: &Rat) -> SignSet {
        let allowed = |end: &Option<End>, origin: &Rat| match end {
            Some(end) if end.value == *origin && !end.is_open => SignSet::NONNEGATIVE,
            Some(end) if end.value >= *origin => SignSet::POSITIVE,
            _ => SignSet::ANY,
        };
        allowed(&self.lower, origin) & -allowed(&self.negated_upper, &-origin)
    }

    pub fn intersect(self, other: ExactInterval) -> ExactInterval {
        ExactInterval {
            lower: self.lower.max(other.lower),
            negated_upper: self.negated_upper.max(other.negated_upper),
        }
    }

    fn negated(self) -> ExactInterval {
        ExactInterval { lower: self.negated_upper, negated_upper: self.lower }
    }

    /// The range of `|x|`.
    pub fn magnitude(&self) -> ExactInterval {
        let zero = Some(End { value: Rat::ZERO, is_open: false });
        let (lower, upper) = (self.lower.clone(), self.negated_upper.clone());
        ExactInterval {
            lower: zero.max(lower.clone()).max(upper.clone()),
            negated_upper: lower.min(upper),
        }
    }

    /// The numbers that have one of `signs`, and their magnitude in this range.
    pub fn with_signs(self, signs: SignSet) -> ExactInterval {
        match (signs.contains(Sign::Negative), signs.contains(Sign::Positive)) {
            (false, _) => self,
            (true, false) => self.negated(),
            (true, true) => ExactInterval { lower: self.negated_upper.clone(), ..self },
        }
    }
}

impl Add for ExactInterval {
    type Output = ExactInterval;
    fn add(self, other: ExactInterval) -> ExactInterval {
        let add =
            |(a, b): (End, End)| End { value: a.value + b.value, is_open: a.is_open || b.is_open };
        ExactInterval {
            lower: self.lower.zip(other.lower).map(add),
            negated_upper: self.negated_upper.zip(other.negated_upper).map(add),
        }
    }
}

/// The product of two ranges of magnitudes.
impl Mul<&ExactInterval> for ExactInterval {
    type Output = ExactInterval;
    fn mul(self, other: &ExactInterval) -> ExactInterval {
        let multiply = |(a, b): (End, &End)| {
            let reaches_zero = [&a, b].iter().any(|end| end.value.is_zero() && !end.is_open);
            End { is_open: (a.is_open || b.is_open) && !reaches_zero, value: a.value * &b.value }
        };
        let upper = self.negated_upper.zip(other.negated_upper.as_ref()).map(multiply);
        ExactInterval {
            lower: self.lower.zip(other.lower.as_ref()).map(multiply),
            negated_upper: upper.map(|end| End { value: -end.value, ..end }),
        }
    }
}
