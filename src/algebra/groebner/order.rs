//! The graded reverse lexicographic order, on monomials that are packed so as to compare like it.

use std::array;

use crate::algebra::{Monomial, Power, Var};

const SLOTS: usize = 32;

/// The total degree, and then the negated exponents from the least variable on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Exponents([i8; SLOTS]);

impl Exponents {
    pub const ONE: Exponents = Exponents([0; SLOTS]);
    /// Two such degrees can be added.
    pub const HIGHEST_DEGREE: u32 = 63;
    pub const MOST_VARIABLES: usize = SLOTS - 1;

    /// `vars` are ascending, and hold those of `monomial`.
    pub fn of(monomial: &Monomial, vars: &[Var]) -> Exponents {
        let mut slots = [0; SLOTS];
        slots[0] = monomial.total_degree() as i8;
        vars.iter()
            .zip(&mut slots[1..])
            .for_each(|(&var, slot)| *slot = -(monomial.degree(var) as i8));
        Exponents(slots)
    }

    pub fn monomial(self, vars: &[Var]) -> Monomial {
        let powers = vars.iter().zip(&self.0[1..]).filter(|(_, slot)| **slot != 0);
        Monomial::from_powers(
            powers.map(|(&var, slot)| Power { var, exponent: slot.unsigned_abs().into() }),
        )
    }

    pub fn degree(self) -> u32 {
        self.0[0] as u32
    }

    pub fn times(self, other: Exponents) -> Exponents {
        Exponents(array::from_fn(|at| self.0[at] + other.0[at]))
    }

    /// `divisor` must divide it.
    pub fn over(self, divisor: Exponents) -> Exponents {
        Exponents(array::from_fn(|at| self.0[at] - divisor.0[at]))
    }

    pub fn divides(self, other: Exponents) -> bool {
        (1..SLOTS).fold(true, |all, at| all & (self.0[at] >= other.0[at]))
    }

    pub fn lcm(self, other: Exponents) -> Exponents {
        let mut slots: [i8; SLOTS] = array::from_fn(|at| self.0[at].min(other.0[at]));
        slots[0] = -slots[1..].iter().sum::<i8>();
        Exponents(slots)
    }
}
