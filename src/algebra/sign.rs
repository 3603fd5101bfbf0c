//! Signs, and the sets of signs that relations such as `≤` allow.

use std::cmp::Ordering;
use std::ops::{BitAnd, BitOr, Mul, Neg, Not};

use super::{Int, Rat};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sign {
    Negative,
    Zero,
    Positive,
}

impl Sign {
    pub const ALL: [Sign; 3] = [Sign::Negative, Sign::Zero, Sign::Positive];

    pub fn of_int(value: &Int) -> Sign {
        match value.sign() {
            _ if value.is_zero() => Sign::Zero,
            dashu_base::Sign::Negative => Sign::Negative,
            dashu_base::Sign::Positive => Sign::Positive,
        }
    }

    pub fn of_rat(value: &Rat) -> Sign {
        Sign::of_int(value.numerator())
    }

    pub fn pow(self, exponent: u32) -> Sign {
        match exponent {
            0 => Sign::Positive,
            _ if exponent.is_multiple_of(2) => self * self,
            _ => self,
        }
    }
}

/// The sign of `a - b`, from the order of `a` and `b`.
impl From<Ordering> for Sign {
    fn from(order: Ordering) -> Sign {
        match order {
            Ordering::Less => Sign::Negative,
            Ordering::Equal => Sign::Zero,
            Ordering::Greater => Sign::Positive,
        }
    }
}

impl Neg for Sign {
    type Output = Sign;
    fn neg(self) -> Sign {
        Sign::ALL[2 - self as usize]
    }
}

impl Mul for Sign {
    type Output = Sign;
    fn mul(self, other: Sign) -> Sign {
        match self {
            Sign::Negative => -other,
            Sign::Zero => Sign::Zero,
            Sign::Positive => other,
        }
    }
}

/// A set of signs. `!` is its complement, and `-` mirrors it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SignSet(u8);

impl SignSet {
    pub const EMPTY: SignSet = SignSet(0b000);
    pub const NEGATIVE: SignSet = SignSet(0b001);
    pub const ZERO: SignSet = SignSet(0b010);
    pub const NONPOSITIVE: SignSet = SignSet(0b011);
    pub const POSITIVE: SignSet = SignSet(0b100);
    pub const NONZERO: SignSet = SignSet(0b101);
    pub const NONNEGATIVE: SignSet = SignSet(0b110);
    pub const ANY: SignSet = SignSet(0b111);

    pub fn contains(self, sign: Sign) -> bool {
        self & sign.into() != SignSet::EMPTY
    }

    pub fn is_subset(self, other: SignSet) -> bool {
        self & other == self
    }

    pub fn iter(self) -> impl Iterator<Item = Sign> {
        Sign::ALL.into_iter().filter(move |&sign| self.contains(sign))
    }

    /// The signs of a power of a number whose sign is in this set.
    pub fn pow(self, exponent: u32) -> SignSet {
        self.iter().map(|sign| sign.pow(exponent)).collect()
    }
}

impl From<Sign> for SignSet {
    fn from(sign: Sign) -> SignSet {
        SignSet(1 << sign as u8)
    }
}

impl FromIterator<Sign> for SignSet {
    fn from_iter<I: IntoIterator<Item = Sign>>(signs: I) -> SignSet {
        signs.into_iter().fold(SignSet::EMPTY, |set, sign| set | sign.into())
    }
}

impl BitAnd for SignSet {
    type Output = SignSet;
    fn bitand(self, other: SignSet) -> SignSet {
        SignSet(self.0 & other.0)
    }
}

impl BitOr for SignSet {
    type Output = SignSet;
    fn bitor(self, other: SignSet) -> SignSet {
        SignSet(self.0 | other.0)
    }
}

impl Not for SignSet {
    type Output = SignSet;
    fn not(self) -> SignSet {
        SignSet(self.0 ^ SignSet::ANY.0)
    }
}

impl Neg for SignSet {
    type Output = SignSet;
    fn neg(self) -> SignSet {
        self.iter().map(Neg::neg).collect()
    }
}

/// The signs of a product.
impl Mul for SignSet {
    type Output = SignSet;
    fn mul(self, other: SignSet) -> SignSet {
        self.iter().flat_map(|a| other.iter().map(move |b| a * b)).collect()
    }
}
