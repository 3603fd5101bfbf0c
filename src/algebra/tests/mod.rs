//! Seeded identities that tie the parts of the kernel to each other.

mod numbers;
mod polynomials;
mod reals;
mod systems;

use fastrand::Rng;

use super::{Int, Monomial, Poly, Power, Rat, Term, Var};

fn x(index: usize) -> Var {
    Var::new(index)
}

/// Reads a sum of terms such as `3*x^2*y - z + 1`, over `x < y < z < w`.
pub(super) fn poly(text: &str) -> Poly {
    let text = text.replace(' ', "").replace('-', "+-1*");
    let factor = |text: &str| {
        let (base, exponent) = text.split_once('^').unwrap_or((text, "1"));
        let base = match "xyzw".find(base) {
            Some(index) => Poly::var(x(index)),
            None => Poly::constant(base.parse::<Int>().unwrap()),
        };
        base.pow(exponent.parse().unwrap()).unwrap()
    };
    let terms = text.split('+').filter(|term| !term.is_empty());
    terms.fold(Poly::zero(), |sum, term| &sum + &product(term.split('*').map(factor)))
}

fn product(factors: impl IntoIterator<Item = Poly>) -> Poly {
    factors.into_iter().fold(Poly::one(), |product, factor| product.mul(&factor).unwrap())
}

/// An integer of up to `bits` bits, often with long runs of equal ones.
fn random_int(rng: &mut Rng, bits: usize) -> Int {
    let length = rng.usize(1..=bits);
    let word = |_| [0, u64::MAX, rng.u64(..), rng.u64(..)][rng.usize(..4)];
    let words: Vec<u64> = (0..length.div_ceil(64)).map(word).collect();
    let magnitude = Int::from(dashu_int::UBig::from_words(&words)) >> (words.len() * 64 - length);
    if rng.bool() { -magnitude } else { magnitude }
}

fn random_rat(rng: &mut Rng, bits: usize) -> Rat {
    Rat::from_parts_signed(random_int(rng, bits), random_int(rng, bits) * 2 + 1)
}

/// A polynomial that is not constant.
pub(super) fn random_poly(rng: &mut Rng, vars: usize, degree: usize, bits: usize) -> Poly {
    loop {
        let poly = Poly::from_terms((0..rng.usize(2..8)).map(|_| {
            let powers =
                (0..rng.usize(..=degree)).map(|_| Power { var: x(rng.usize(..vars)), exponent: 1 });
            Term { monomial: Monomial::from_powers(powers), coefficient: random_int(rng, bits) }
        }));
        if !poly.is_constant() {
            return poly;
        }
    }
}

/// The value at a rational point, by the definition.
fn evaluate(poly: &Poly, point: &[Rat]) -> Rat {
    poly.terms().iter().fold(Rat::ZERO, |sum, term| {
        let powers = term.monomial.powers().iter();
        let factors =
            powers.flat_map(|p| std::iter::repeat_n(&point[p.var.index()], p.exponent as usize));
        sum + factors.fold(Rat::from(term.coefficient.clone()), |value, factor| value * factor)
    })
}
