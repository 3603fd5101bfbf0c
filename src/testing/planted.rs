//! Seeded random constraints for the tests of the incomplete methods.

use fastrand::Rng;

use crate::algebra::{Int, Monomial, Poly, Power, Rat, Sign, SignSet, Term, Var};
use crate::formula::Constraint;

/// A sum of terms, each a coefficient and the indices of its variables, with repeats for powers.
pub fn poly(terms: &[(i64, &[usize])]) -> Poly {
    Poly::from_terms(terms.iter().map(|&(coefficient, vars)| term(coefficient, vars)))
}

pub fn term(coefficient: i64, vars: &[usize]) -> Term {
    let powers = vars.iter().map(|&var| Power { var: Var::new(var), exponent: 1 });
    Term { monomial: Monomial::from_powers(powers), coefficient: Int::from(coefficient) }
}

pub fn constraint(terms: &[(i64, &[usize])], signs: SignSet) -> Constraint {
    Constraint { poly: poly(terms), signs }
}

/// Up to four terms of degree up to three.
pub fn random_poly(rng: &mut Rng, vars: usize) -> Poly {
    Poly::from_terms((0..rng.usize(1..=4)).map(|_| {
        let factors: Vec<usize> = (0..rng.usize(..=3)).map(|_| rng.usize(..vars)).collect();
        term(rng.i64(-3..=3), &factors)
    }))
}

/// Small integers, halves and thirds.
pub fn random_point(rng: &mut Rng, vars: usize) -> Vec<Rat> {
    (0..vars).map(|_| Rat::from(rng.i32(-3..=3)) / Rat::from(rng.i32(1..=3))).collect()
}

fn value(poly: &Poly, point: &[Rat]) -> Rat {
    poly.terms().iter().fold(Rat::ZERO, |sum, term| {
        let powers = term.monomial.powers().iter();
        let factors = powers.flat_map(|p| (0..p.exponent).map(|_| &point[p.var.index()]));
        sum + factors.fold(Rat::from(term.coefficient.clone()), |product, x| product * x)
    })
}

pub fn holds(constraint: &Constraint, point: &[Rat]) -> bool {
    constraint.signs.contains(Sign::of_rat(&value(&constraint.poly, point)))
}

/// A constraint that holds at `point`, and half of the time has it on its boundary.
pub fn satisfied_by(rng: &mut Rng, point: &[Rat]) -> Constraint {
    let mut poly = random_poly(rng, point.len());
    if rng.bool() {
        let value = value(&poly, point);
        poly = &poly.scale(&value.denominator().clone().into())
            - &Poly::constant(value.numerator().clone());
    }
    let signs = SignSet::from(Sign::of_rat(&value(&poly, point)));
    Constraint { poly, signs: signs | Sign::ALL[rng.usize(..3)].into() }
}

/// Constraints that hold at one point, and a few that hold at another. Calls `method`, and requires
/// each core to exclude both points. Returns the number of cores.
pub fn count_sound_cores(
    rounds: usize,
    method: impl Fn(&[Constraint]) -> Option<Vec<usize>>,
) -> usize {
    let mut rng = Rng::with_seed(2);
    let has_core = |_: &usize| {
        let vars = rng.usize(1..=3);
        let points = [random_point(&mut rng, vars), random_point(&mut rng, vars)];
        let draw = |_| {
            let point = &points[usize::from(rng.u8(..6) == 0)];
            satisfied_by(&mut rng, point)
        };
        let constraints: Vec<Constraint> = (0..6).map(draw).collect();
        let Some(core) = method(&constraints) else { return false };
        for point in &points {
            assert!(!core.iter().all(|&at| holds(&constraints[at], point)), "{constraints:?}");
        }
        true
    };
    (0..rounds).filter(has_core).count()
}
