//! Variables and their power products.

use std::cmp::Ordering;
use std::fmt;
use std::ops::Mul;

use itertools::{EitherOrBoth, Itertools};
use smallvec::SmallVec;

/// A real variable. The greatest one in a polynomial is its main variable.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(u32);

impl Var {
    pub fn new(index: usize) -> Var {
        Var(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl fmt::Debug for Var {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "x{}", self.0)
    }
}

/// A variable with a positive exponent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Power {
    pub var: Var,
    pub exponent: u32,
}

/// A product of powers, greatest variable first. The derived order is the lexicographic term order.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Monomial(SmallVec<[Power; 4]>);

impl From<Var> for Monomial {
    fn from(var: Var) -> Monomial {
        Monomial::power(var, 1)
    }
}

impl Monomial {
    pub fn one() -> Monomial {
        Monomial::default()
    }

    pub fn power(var: Var, exponent: u32) -> Monomial {
        Monomial::from_descending((exponent > 0).then_some(Power { var, exponent }))
    }

    /// The product of powers whose variables descend strictly.
    pub(super) fn from_descending(powers: impl IntoIterator<Item = Power>) -> Monomial {
        Monomial(powers.into_iter().collect())
    }

    /// The product of powers in any order.
    pub fn from_powers(powers: impl IntoIterator<Item = Power>) -> Monomial {
        let mut powers: SmallVec<[Power; 4]> =
            powers.into_iter().filter(|power| power.exponent > 0).collect();
        powers.sort_unstable_by(|a, b| b.cmp(a));
        powers.dedup_by(|next, kept| {
            let same = next.var == kept.var;
            if same {
                kept.exponent += next.exponent;
            }
            same
        });
        Monomial(powers)
    }

    pub fn powers(&self) -> &[Power] {
        &self.0
    }

    pub fn is_one(&self) -> bool {
        self.0.is_empty()
    }

    pub fn degree(&self, var: Var) -> u32 {
        self.0.iter().find(|power| power.var == var).map_or(0, |power| power.exponent)
    }

    pub fn total_degree(&self) -> u32 {
        self.0.iter().map(|power| power.exponent).sum()
    }

    /// This monomial with `var` set to one.
    pub fn without(&self, var: Var) -> Monomial {
        Monomial(self.0.iter().copied().filter(|power| power.var != var).collect())
    }

    /// The quotient, if `divisor` divides this monomial.
    pub fn divide(&self, divisor: &Monomial) -> Option<Monomial> {
        let mut quotient = SmallVec::new();
        for pair in self.align(divisor) {
            match pair {
                EitherOrBoth::Left(power) => quotient.push(power),
                EitherOrBoth::Right(_) => return None,
                EitherOrBoth::Both(a, b) => match a.exponent.cmp(&b.exponent) {
                    Ordering::Less => return None,
                    Ordering::Equal => {}
                    Ordering::Greater => {
                        quotient.push(Power { exponent: a.exponent - b.exponent, ..a })
                    }
                },
            }
        }
        Some(Monomial(quotient))
    }

    pub(super) fn gcd(&self, other: &Monomial) -> Monomial {
        Monomial(self.align(other).filter_map(EitherOrBoth::both).map(|(a, b)| a.min(b)).collect())
    }

    pub(super) fn lcm(&self, other: &Monomial) -> Monomial {
        Monomial(self.align(other).map(|pair| pair.reduce(Power::max)).collect())
    }

    pub(super) fn lcm_of_all<'a>(monomials: impl Iterator<Item = &'a Monomial>) -> Monomial {
        // The first variables are counted in place, and only the others are sorted.
        let mut low = [0; 32];
        let mut used = 0;
        let mut powers: SmallVec<[Power; 4]> = SmallVec::new();
        for &power in monomials.flat_map(Monomial::powers) {
            match low.get_mut(power.var.index()) {
                Some(exponent) => {
                    *exponent = power.exponent.max(*exponent);
                    used = used.max(power.var.index() + 1);
                }
                None => powers.push(power),
            }
        }
        powers.sort_unstable_by(|a, b| b.cmp(a));
        powers.dedup_by_key(|power| power.var);
        for index in (0..used).rev().filter(|&index| low[index] > 0) {
            powers.push(Power { var: Var::new(index), exponent: low[index] });
        }
        Monomial(powers)
    }

    fn align<'a>(&'a self, other: &'a Monomial) -> impl Iterator<Item = EitherOrBoth<Power>> + 'a {
        let (left, right) = (self.0.iter().copied(), other.0.iter().copied());
        left.merge_join_by(right, |a, b| b.var.cmp(&a.var))
    }
}

impl Mul for &Monomial {
    type Output = Monomial;
    fn mul(self, other: &Monomial) -> Monomial {
        let add = |a: Power, b: Power| Power { exponent: a.exponent + b.exponent, ..a };
        Monomial(self.align(other).map(|pair| pair.reduce(add)).collect())
    }
}
