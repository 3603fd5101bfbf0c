//! The term order, on monomials that are packed so as to compare like it.
//!
//! Monomials compare by their degree in the unknowns, and then in the graded reverse lexicographic order
//! with the parameters as the least variables.

use std::array;
use std::cmp::Reverse;

use itertools::Itertools;

use crate::algebra::{Int, Monomial, Poly, Power, Term, Var};

#[derive(Clone)]
pub struct PackedTerm {
    pub monomial: Exponents,
    pub coefficient: Int,
}

/// Terms that are not zero, in descending order.
pub type PackedPoly = Vec<PackedTerm>;

// The slots of a monomial: two degrees, and then the negated exponents.
const DEGREE_IN_UNKNOWNS: usize = 0;
const TOTAL_DEGREE: usize = 1;
const FIRST_PARAMETER: usize = 2;
const FIRST_UNKNOWN: usize = 10;
const SLOTS: usize = 40;

/// Both ascend, so the first unknown is the least.
#[derive(Clone)]
pub struct Variables {
    pub parameters: Vec<Var>,
    pub unknowns: Vec<Var>,
}

impl Variables {
    /// Whether each has a slot.
    pub fn fit(&self) -> bool {
        FIRST_PARAMETER + self.parameters.len() <= FIRST_UNKNOWN
            && FIRST_UNKNOWN + self.unknowns.len() <= SLOTS
    }

    fn slots(&self) -> impl Iterator<Item = (Var, usize)> {
        let parameters = self.parameters.iter().copied().zip(FIRST_PARAMETER..);
        parameters.chain(self.unknowns.iter().copied().zip(FIRST_UNKNOWN..))
    }

    pub fn pack(&self, monomial: &Monomial) -> Exponents {
        let mut slots = [0; SLOTS];
        self.slots().for_each(|(var, at)| slots[at] = -(monomial.degree(var) as i8));
        Exponents::with_degrees(slots)
    }

    pub fn pack_poly(&self, poly: &Poly) -> PackedPoly {
        let pack = |Term { monomial, coefficient }: &Term| PackedTerm {
            monomial: self.pack(monomial),
            coefficient: coefficient.clone(),
        };
        poly.terms().iter().map(pack).sorted_by_key(|term| Reverse(term.monomial)).collect()
    }

    pub fn unpack_term(&self, PackedTerm { monomial, coefficient }: PackedTerm) -> Term {
        Term { monomial: self.unpack(monomial), coefficient }
    }

    /// Each unknown as a monomial.
    pub fn packed_unknowns(&self) -> Vec<Exponents> {
        self.unknowns.iter().map(|&var| self.pack(&var.into())).collect()
    }

    pub fn unpack(&self, Exponents(slots): Exponents) -> Monomial {
        let used = self.slots().filter(|&(_, at)| slots[at] != 0);
        Monomial::from_powers(
            used.map(|(var, at)| Power { var, exponent: slots[at].unsigned_abs().into() }),
        )
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Exponents([i8; SLOTS]);

impl Exponents {
    pub const ONE: Exponents = Exponents([0; SLOTS]);
    /// Two such degrees can be added.
    pub const HIGHEST_DEGREE: u32 = 63;

    fn with_degrees(mut slots: [i8; SLOTS]) -> Exponents {
        slots[DEGREE_IN_UNKNOWNS] = -slots[FIRST_UNKNOWN..].iter().sum::<i8>();
        slots[TOTAL_DEGREE] = -slots[FIRST_PARAMETER..].iter().sum::<i8>();
        Exponents(slots)
    }

    pub fn degree(self) -> u32 {
        self.0[TOTAL_DEGREE] as u32
    }

    pub fn has_parameter(self) -> bool {
        self.0[DEGREE_IN_UNKNOWNS] != self.0[TOTAL_DEGREE]
    }

    #[inline]
    pub fn times(self, other: Exponents) -> Exponents {
        Exponents(array::from_fn(|at| self.0[at] + other.0[at]))
    }

    /// `divisor` must divide it.
    pub fn over(self, divisor: Exponents) -> Exponents {
        Exponents(array::from_fn(|at| self.0[at] - divisor.0[at]))
    }

    #[inline]
    pub fn divides(self, other: Exponents) -> bool {
        // Blocks of sixteen slots, which overlap, are compared at once. A negative difference leaves its sign bit.
        let block = |start: usize| {
            (start..start + 16).fold(0, |signs, at| signs | (self.0[at] - other.0[at]))
        };
        block(FIRST_PARAMETER) | block(SLOTS - 32) | block(SLOTS - 16) >= 0
    }

    pub fn lcm(self, other: Exponents) -> Exponents {
        Exponents::with_degrees(array::from_fn(|at| self.0[at].min(other.0[at])))
    }
}
