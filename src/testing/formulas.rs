//! Seeded formulas for tests, biased toward equations, products, squares and shared polynomials.

use itertools::Itertools;

use crate::algebra::{Int, Poly, Rat, SignSet, Var};
use crate::formula::{BoolVar, Formula, Formulas, Model};

pub struct Generator {
    pub formulas: Formulas,
    pub vars: Vec<Var>,
    pub rng: fastrand::Rng,
    /// Whether it makes only linear polynomials.
    pub is_linear: bool,
    flag: BoolVar,
    polys: Vec<Poly>,
}

impl Generator {
    pub fn new(seed: u64, vars: usize) -> Generator {
        let mut formulas = Formulas::default();
        let vars = (0..vars).map(|_| formulas.fresh_real()).collect();
        let flag = formulas.fresh_bool();
        Generator {
            formulas,
            vars,
            rng: fastrand::Rng::with_seed(seed),
            is_linear: false,
            flag,
            polys: Vec::new(),
        }
    }

    fn sparse(&mut self, degree: u32) -> Poly {
        let mut sum = Poly::zero();
        for _ in 0..self.rng.usize(1..=3) {
            let mut term = Poly::constant([1, 1, -1, -1, 2, -2, 3][self.rng.usize(..7)]);
            for _ in 0..self.rng.u32(0..=degree + 1).min(degree) {
                term = term.mul(&Poly::var(self.vars[self.rng.usize(..self.vars.len())])).unwrap();
            }
            sum = &sum + &term;
        }
        sum
    }

    pub fn poly(&mut self) -> Poly {
        let (a, b) = (self.sparse(1), self.sparse(1));
        let old = self.rng.choice(&self.polys).unwrap_or(&a).clone();
        let poly = match self.rng.u8(..10) {
            0..4 if self.is_linear => &a + &b,
            6.. if self.is_linear => &(&a + &b) + &self.sparse(1),
            0 | 1 => a,
            2 => a.mul(&b).unwrap(),
            3 => &a.mul(&a).unwrap() + &b.mul(&b).unwrap(),
            4 => &old + &Poly::constant(self.rng.i32(-1..=1)),
            5 => &old - &a,
            6 => self.sparse(3),
            _ => self.sparse(2),
        };
        self.polys.push(poly.clone());
        poly
    }

    /// Keeps later atoms from reusing earlier polynomials, and with them their variables.
    pub fn forget_polys(&mut self) {
        self.polys.clear();
    }

    pub fn atom(&mut self) -> Formula {
        let poly = self.poly();
        let signs = [SignSet::NEGATIVE, SignSet::ZERO, SignSet::POSITIVE][self.rng.usize(..3)];
        let negate = self.rng.u8(..5) < 2;
        self.formulas.constraint(&poly, signs).negated_if(negate)
    }

    pub fn equation(&mut self) -> Formula {
        let poly = self.poly();
        self.formulas.constraint(&poly, SignSet::ZERO)
    }

    pub fn formula(&mut self, depth: usize) -> Formula {
        if depth == 0 {
            return if self.rng.u8(..20) == 0 {
                self.formulas.bool(self.flag)
            } else {
                self.atom()
            };
        }
        let [a, b, c] = [depth - 1, depth - 1, 0].map(|depth| self.formula(depth));
        match self.rng.u8(..12) {
            0 => self.formulas.xor(a, b),
            1 => self.formulas.ite(c, a, b),
            2..=4 => self.formulas.or([a, b]),
            5 | 6 => self.formulas.and([a, b, c]),
            7 | 8 => self.formulas.and([a, b]),
            _ => a,
        }
    }

    /// A formula together with up to two equations.
    pub fn system(&mut self, depth: usize) -> Formula {
        let mut parts = (0..self.rng.usize(..3)).map(|_| self.equation()).collect_vec();
        parts.push(self.formula(depth));
        self.formulas.and(parts)
    }

    /// A point with small coordinates, which often lies on a boundary.
    pub fn point(&mut self) -> Model {
        let mut model = Model::default();
        for &var in &self.vars {
            let halves = [0, 0, 2, 2, -2, -2, 4, -4, 1, -1, 6, -3][self.rng.usize(..12)];
            model.set_real(var, Rat::from_parts_signed(Int::from(halves), Int::from(2)).into());
        }
        model.set_bool(self.flag, self.rng.bool());
        model
    }

    pub fn holds(&self, formula: Formula, model: &Model) -> bool {
        model.satisfies(&self.formulas, &[formula]).unwrap()
    }
}
