//! Polynomials for tests: written out, or generated to strain the projection rules.

use fastrand::Rng;

use crate::algebra::{Int, Monomial, Poly, Power, SignSet, Term, Var};
use crate::formula::{Constraint, Formula, Formulas};

/// Reads a sum such as `2 a a - b + 1`, in which `a` is the first variable.
pub fn poly(text: &str) -> Poly {
    let term = |text: &str| {
        let (mut coefficient, mut powers) = (Int::ONE, Vec::new());
        for word in text.split_whitespace() {
            match (word, word.parse::<i64>()) {
                ("-", _) => coefficient = -coefficient,
                (_, Ok(number)) => coefficient *= number,
                _ => powers.push(Power {
                    var: Var::new(usize::from(word.as_bytes()[0] - b'a')),
                    exponent: 1,
                }),
            }
        }
        Term { monomial: Monomial::from_powers(powers), coefficient }
    };
    Poly::from_terms(
        text.replace('-', "+ - ").split('+').filter(|text| !text.trim().is_empty()).map(term),
    )
}

/// A store with this many real variables.
pub fn store(var_count: usize) -> Formulas {
    let mut formulas = Formulas::default();
    (0..var_count).for_each(|_| _ = formulas.fresh_real());
    formulas
}

/// Favours equations, shared roots, vanishing leading coefficients and nullification.
pub struct Generator {
    pub random: Rng,
    var_count: usize,
    /// Small polynomials from which all others are built, so that they share roots.
    parts: Vec<Poly>,
}

impl Generator {
    pub fn new(seed: u64, var_count: usize) -> Generator {
        let mut generator =
            Generator { random: Rng::with_seed(seed), var_count, parts: Vec::new() };
        generator.parts = (0..3).map(|_| generator.small()).collect();
        generator
    }

    fn var(&mut self) -> Poly {
        Poly::var(Var::new(self.random.usize(..self.var_count)))
    }

    fn small(&mut self) -> Poly {
        let (x, y) = (self.var(), self.var());
        let constant = Poly::constant(self.random.i32(-2..=2));
        match self.random.u8(..5) {
            0 | 1 => &x + &constant,
            2 => &(&x - &y) + &constant,
            3 => &x.mul(&x).unwrap() - &Poly::constant(2),
            _ => &x.mul(&y).unwrap() + &constant,
        }
    }

    fn part(&mut self) -> Poly {
        self.parts[self.random.usize(..self.parts.len())].clone()
    }

    pub fn constraint(&mut self) -> Constraint {
        let (a, b, x, other) = (self.part(), self.part(), self.var(), self.small());
        let times = |a: &Poly, b: &Poly| a.mul(b).unwrap();
        let poly = match self.random.u8(..7) {
            0 => a,
            1 => other,
            2 => times(&a, &other),
            3 => &times(&a, &x) + &b,
            4 => &times(&a, &x) - &other,
            5 => &times(&x, &x) - &a,
            _ => &times(&(&times(&a, &x) + &b), &x) + &self.part(),
        };
        let relations = [
            SignSet::ZERO,
            SignSet::ZERO,
            SignSet::NONZERO,
            SignSet::POSITIVE,
            SignSet::NONPOSITIVE,
        ];
        let signs = relations[self.random.usize(..relations.len())];
        Constraint { poly, signs: if self.random.bool() { signs } else { -signs } }
    }

    pub fn formula(&mut self, formulas: &mut Formulas, atoms: usize) -> Formula {
        if atoms == 1 {
            let constraint = self.constraint();
            return formulas.constraint(&constraint.poly, constraint.signs);
        }
        let split = self.random.usize(1..atoms);
        let parts = [self.formula(formulas, split), self.formula(formulas, atoms - split)];
        match self.random.u8(..8) {
            0..4 => formulas.and(parts),
            4..7 => formulas.or(parts),
            _ => formulas.xor(parts[0], parts[1]),
        }
    }
}

/// The seeds of a property test: `count` of them, or as many as `NUCAD_SEEDS` asks for.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    0..std::env::var("NUCAD_SEEDS").ok().and_then(|count| count.parse().ok()).unwrap_or(count)
}
