//! The elementary functions at a point, by series with their remainders, in any interval arithmetic.
//! Nothing here trusts the platform's `libm`.

use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::budget::{Interruptible, spend};

/// A short, bounded interval.
pub trait Thin:
    Clone
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    /// An exact integer, at the precision of `self`.
    fn integer(&self, value: i64) -> Self;
    fn precision(&self) -> i64;
    /// Its members are less than `2^exponent` in size.
    fn exponent(&self) -> i64;
    /// The product with `2^exponent`.
    fn shifted(self, exponent: i64) -> Self;
    /// Holds all numbers that are no larger in size than some member.
    fn either_sign(self) -> Self;
    /// An integer near it, and the remainder of that by four.
    fn rounded(&self) -> (Self, u8);
    fn estimate(&self) -> f64;
    fn pi(&self) -> Interruptible<Self>;
    fn ln2(&self) -> Interruptible<Self>;
}

/// The sum of a series, given each term after the first. From the point where they are negligible, no
/// term may be less than the sum of all that follow it, in size.
fn sum<T: Thin>(first: T, mut next: impl FnMut(&T, i64) -> T) -> Interruptible<T> {
    let negligible = first.exponent() - first.precision() - 2;
    let mut terms = vec![first];
    while let Some(last) =
        terms.last().filter(|last| last.exponent() > negligible.max(i64::MIN / 4))
    {
        spend(20)?;
        if terms.len() as i64 > last.precision() {
            break;
        }
        terms.push(next(last, terms.len() as i64));
    }
    let rest = terms[terms.len() - 1].clone().either_sign();
    Ok(terms.into_iter().rev().fold(rest, Add::add))
}

pub fn exp<T: Thin>(x: T) -> Interruptible<T> {
    let (one, is_negative, halvings) =
        (x.integer(1), x.estimate() < 0.0, (x.exponent() + 2).max(0));
    let small = if is_negative { -x } else { x }.shifted(-halvings);
    let mut less_one =
        sum(small.clone(), |last, count| last.clone() * small.clone() / one.integer(count + 1))?;
    for _ in 0..halvings {
        spend(20)?;
        less_one = less_one.clone() * (less_one + one.integer(2));
    }
    Ok(if is_negative { one.clone() / (one + less_one) } else { one + less_one })
}

/// `arctan z` if `sign` is -1, and `artanh z` if it is 1, for `|z| ≤ 2/3`.
pub fn odd_series<T: Thin>(z: T, sign: i64) -> Interruptible<T> {
    let square = z.clone() * z.clone() * z.integer(sign);
    sum(z, |last, count| {
        last.clone() * square.clone() * square.integer(2 * count - 1)
            / square.integer(2 * count + 1)
    })
}

/// Of a positive number.
pub fn log<T: Thin>(x: T) -> Interruptible<T> {
    let (one, mut doublings) = (x.integer(1), x.exponent());
    while x.clone().shifted(-doublings).estimate() < 0.7 {
        doublings -= 1;
    }
    let near_one = x.shifted(-doublings);
    let rest =
        odd_series((near_one.clone() - one.clone()) / (near_one + one.clone()), 1)?.shifted(1);
    Ok(if doublings == 0 { rest } else { rest + one.ln2()? * one.integer(doublings) })
}

pub fn arctan<T: Thin>(x: T) -> Interruptible<T> {
    let one = x.integer(1);
    Ok(match x.estimate() {
        ..-0.5 => -arctan(-x)?,
        2.0.. => x.pi()?.shifted(-1) - odd_series(one / x, -1)?,
        0.5.. => x.pi()?.shifted(-2) + odd_series((x.clone() - one.clone()) / (x + one), -1)?,
        _ => odd_series(x, -1)?,
    })
}

/// `sin(x + quarters · π/2)`.
pub fn sine<T: Thin>(mut x: T, mut quarters: u8) -> Interruptible<T> {
    let one = x.integer(1);
    if x.exponent() > 0 {
        let quarter = x.pi()?.shifted(-1);
        let (turns, remainder) = (x.clone() / quarter.clone()).rounded();
        (x, quarters) = (x - turns * quarter, quarters + remainder);
    }
    if x.exponent() > 0 {
        return Ok(one.either_sign());
    }
    let (factor, odd) = (-(x.clone() * x.clone()), i64::from(quarters.is_multiple_of(2)));
    let next = |last: &T, count: i64| {
        last.clone() * factor.clone() / one.integer((2 * count + odd) * (2 * count + odd - 1))
    };
    let value = sum(if odd == 1 { x } else { one.clone() }, next)?;
    Ok(if quarters % 4 < 2 { value } else { -value })
}
