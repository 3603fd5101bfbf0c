//! The simplest rational in an interval.

use std::cmp::Ordering;
use std::ops::Bound;

use dashu_base::DivRem;

use super::bracket::Bracket;
use super::{Real, Value};
use crate::algebra::number::{bits, words};
use crate::algebra::{Int, Rat};
use crate::budget::{Interruptible, spend};

/// An end of an interval. The denominator is positive, or zero for infinity.
struct End {
    numerator: Int,
    denominator: Int,
    closed: bool,
}

impl End {
    fn open((numerator, denominator): (Int, Int)) -> End {
        End { numerator, denominator, closed: false }
    }

    /// A rational end at or beyond `bound`, which is the lower one for `side` 0.
    fn beyond(bound: Bound<&Real>, side: usize) -> End {
        let (Bound::Included(real) | Bound::Excluded(real)) = bound else {
            return End::open(([Int::NEG_ONE, Int::ONE][side].clone(), Int::ZERO));
        };
        match &real.0 {
            Value::Irrational(root) => End::open(root.bracket().fractions()[side].clone()),
            Value::Rational(value) => End {
                numerator: value.numerator().clone(),
                denominator: value.denominator().clone().into(),
                closed: matches!(bound, Bound::Included(_)),
            },
        }
    }

    fn negated(self) -> End {
        End { numerator: -self.numerator, ..self }
    }

    /// As a lower end, whether it admits zero.
    fn admits_zero(&self) -> bool {
        self.numerator < Int::ZERO || self.closed && self.numerator.is_zero()
    }
}

/// The simplest rational within bounds `lower < upper`: 0, then the integer nearest to it, then the smallest denominator.
pub fn simplest_between(lower: Bound<&Real>, upper: Bound<&Real>) -> Interruptible<Rat> {
    // What is simplest in a wider interval and lies in this one is simplest here.
    loop {
        let candidate = simplest(End::beyond(lower, 0), End::beyond(upper, 1), usize::MAX)?;
        let candidate = candidate.expect("the denominator has no limit");
        if admits(lower, &candidate, Ordering::Less)?
            && admits(upper, &candidate, Ordering::Greater)?
        {
            return Ok(candidate);
        }
    }
}

/// Comparing narrows the bracket of an irrational bound until it excludes `candidate`.
fn admits(bound: Bound<&Real>, candidate: &Rat, expected: Ordering) -> Interruptible<bool> {
    match bound {
        Bound::Included(Real(Value::Irrational(root)))
        | Bound::Excluded(Real(Value::Irrational(root))) => {
            Ok(root.compare_rational(candidate)? == expected)
        }
        _ => Ok(true),
    }
}

/// The simplest rational inside a bracket, if its denominator has at most `limit` bits.
pub fn simplest_in(bracket: &Bracket, limit: usize) -> Interruptible<Option<Rat>> {
    let [lower, upper] = bracket.fractions().map(End::open);
    simplest(lower, upper, limit)
}

fn simplest(lower: End, upper: End, limit: usize) -> Interruptible<Option<Rat>> {
    let mirrored = upper.negated();
    match (lower.admits_zero(), mirrored.admits_zero()) {
        (true, true) => Ok(Some(Rat::ZERO)),
        (false, _) => simplest_positive(lower, mirrored.negated(), limit),
        (true, false) => {
            Ok(simplest_positive(mirrored, lower.negated(), limit)?.map(|value| -value))
        }
    }
}

/// Follows the continued fractions of both ends until an integer lies between them.
fn simplest_positive(mut lower: End, mut upper: End, limit: usize) -> Interruptible<Option<Rat>> {
    // The value is `(p[0] · x + p[1]) / (q[0] · x + q[1])`, for an `x` between the present ends.
    let (mut p, mut q) = ([Int::ONE, Int::ZERO], [Int::ZERO, Int::ONE]);
    while bits(&q[0]) <= limit {
        spend(12 + words(&lower.denominator))?;
        let (floor, lower_rest) = lower.numerator.div_rem(&lower.denominator);
        let upper_rest = upper.numerator - &floor * &upper.denominator;
        let at_lower = lower.closed && lower_rest.is_zero();
        // An empty interval breaks the contract, and ends here too.
        let done = at_lower
            || upper_rest > upper.denominator
            || upper.closed && upper_rest == upper.denominator
            || upper_rest <= Int::ZERO;
        let digit = if done && !at_lower { floor + 1 } else { floor };
        for row in [&mut p, &mut q] {
            row[1] += &row[0] * &digit;
            row.swap(0, 1);
        }
        if done {
            let ([numerator, _], [denominator, _]) = (p, q);
            let simple = bits(&denominator) <= limit;
            return Ok(simple.then(|| Rat::from_parts_signed(numerator, denominator)));
        }
        (lower, upper) = (
            End { numerator: upper.denominator, denominator: upper_rest, closed: upper.closed },
            End { numerator: lower.denominator, denominator: lower_rest, closed: lower.closed },
        );
    }
    Ok(None)
}
