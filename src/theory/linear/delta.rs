//! Rationals with an infinitesimal part, which turn strict bounds into weak ones.

use std::ops::Sub;

use super::Fraction;

/// `real + infinitesimal · δ`, for every small enough positive δ.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Delta {
    pub real: Fraction,
    pub infinitesimal: Fraction,
}

impl Delta {
    pub fn new(real: Fraction, infinitesimal: i32) -> Delta {
        Delta { real, infinitesimal: Fraction::integer(infinitesimal) }
    }

    /// Adds `factor · other`.
    #[inline]
    pub fn add_product(&mut self, factor: &Fraction, other: &Delta) {
        self.real.add_product(factor, &other.real);
        self.infinitesimal.add_product(factor, &other.infinitesimal);
    }

    pub fn scale(&self, factor: &Fraction) -> Delta {
        Delta { real: &self.real * factor, infinitesimal: &self.infinitesimal * factor }
    }

    /// The value for one δ.
    pub fn at(&self, delta: &Fraction) -> Fraction {
        let mut value = self.real.clone();
        value.add_product(delta, &self.infinitesimal);
        value
    }
}

impl Sub for &Delta {
    type Output = Delta;
    fn sub(self, other: &Delta) -> Delta {
        Delta {
            real: &self.real - &other.real,
            infinitesimal: &self.infinitesimal - &other.infinitesimal,
        }
    }
}
