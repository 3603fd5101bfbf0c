//! Random terms with cases and divisions mean to the solver what they mean in `num-rational`.

use fastrand::Rng;
use nucad::{Answer, BigRational, BoolTerm, Number, RealTerm, Solver};
use num_traits::{Signed, Zero};

/// Makes terms together with their values at one point.
struct Generator {
    random: Rng,
    /// Earlier terms, for later ones to share.
    pool: Vec<(RealTerm, BigRational)>,
    /// The point, and the values of the divisions by zero that were used.
    facts: Vec<BoolTerm>,
}

impl Generator {
    fn new(seed: u64) -> Generator {
        let mut generator =
            Generator { random: Rng::with_seed(seed), pool: Vec::new(), facts: Vec::new() };
        for name in ["x", "y", "z"] {
            let (constant, value) = (RealTerm::constant(name), generator.number());
            generator.facts.push(constant.equals(value.clone()));
            generator.pool.push((constant, value));
        }
        generator
    }

    fn number(&mut self) -> BigRational {
        BigRational::new(self.random.i32(-2..=2).into(), self.random.i32(1..=2).into())
    }

    fn real(&mut self, depth: u32) -> (RealTerm, BigRational) {
        if depth == 0 {
            let (number, position) = (self.number(), self.random.usize(..=self.pool.len()));
            return self.pool.get(position).cloned().unwrap_or((number.clone().into(), number));
        }
        let ((s, a), (t, b)) = (self.real(depth - 1), self.real(depth / 2));
        let made = match self.random.u8(..8) {
            0 => (s + t, a + b),
            1 => (s - t, a - b),
            2 => (s * t, a * b),
            3 => (s.abs() - t.pow(2), a.abs() - b.pow(2)),
            4 | 5 if b.is_zero() => {
                // Any function of the dividend will do.
                let quotient = &a + BigRational::from_integer(1.into());
                self.facts.push((RealTerm::from(a) / 0).equals(quotient.clone()));
                (s / t, quotient)
            }
            4 | 5 => (s / t, a / b),
            _ => {
                let (condition, holds) = self.formula(depth - 1);
                (condition.ite(s, t), if holds { a } else { b })
            }
        };
        self.pool.push(made.clone());
        made
    }

    fn formula(&mut self, depth: u32) -> (BoolTerm, bool) {
        let ((s, a), (t, b)) = (self.real(depth), self.real(0));
        match self.random.u8(..4) {
            0 => (s.lt(t), a < b),
            1 => (s.ge(t), a >= b),
            2 => (s.equals(t), a == b),
            _ => (s.gt(t) ^ s.le(0), (a > b) == a.is_positive()),
        }
    }

    /// The solver must find this value at the point, and no other.
    fn check(&self, term: &RealTerm, value: BigRational, seed: u64) {
        let mut solver = Solver::new();
        solver.assert(&BoolTerm::all(&self.facts)).unwrap();
        assert_eq!(
            solver.check_assuming(&[term.equals(value.clone())]),
            Ok(Answer::Sat),
            "{seed}: {term}"
        );
        assert_eq!(solver.value(term), Ok(Number::Rational(value.clone())), "{seed}: {term}");
        let differs = term.lt(value.clone()) | term.gt(value);
        assert_eq!(solver.check_assuming(&[differs]), Ok(Answer::Unsat), "{seed}: {term}");
    }
}

#[test]
fn the_solver_finds_the_value_of_a_term_at_a_point_and_no_other() {
    for seed in 0..300 {
        let mut generator = Generator::new(seed);
        let (term, value) = generator.real(3);
        generator.check(&term, value, seed);
    }
}

#[test]
fn a_long_chain_of_cases_has_the_value_of_the_first_that_holds() {
    for seed in 0..60 {
        let mut generator = Generator::new(seed);
        let (mut term, mut value) = generator.real(1);
        for _ in 0..30 {
            let ((condition, holds), (other, other_value)) =
                (generator.formula(0), generator.real(1));
            // Most links pass the value of the inner ones on.
            let passes = generator.random.u8(..12) > 0;
            term = if holds == passes {
                condition.ite(term, other)
            } else {
                condition.ite(other, term)
            };
            value = if passes { value } else { other_value };
        }
        generator.check(&term, value, seed);
    }
}
