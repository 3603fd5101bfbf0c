//! Lemmas are valid, and cut off the relaxation that they were made for.

use fastrand::Rng;
use itertools::Itertools;

use super::{Fixing, Kind, Lemma, Obstacle, Products, Relaxation, repair, square_lemma};
use crate::algebra::{Monomial, Point, Poly, Power, Sign, SignSet, Var};
use crate::formula::Constraint;
use crate::testing::planted::{holds, random_point, random_poly, term};
use crate::theory::linear::{Columns, Fraction, Simplex};

const VARS: usize = 3;

fn assert_valid(lemma: &Lemma, rng: &mut Rng) {
    for _ in 0..30 {
        let point = random_point(rng, VARS);
        assert!(lemma.iter().any(|part| holds(part, &point)), "{lemma:?} at {point:?}");
    }
}

/// Random values for the monomials of some polynomials, and constraints on them that these values solve.
struct Problem {
    products: Products,
    columns: Columns,
    solution: Vec<Fraction>,
    constraints: Vec<Constraint>,
}

impl Problem {
    fn new(polys: Vec<Poly>, rng: &mut Rng) -> Problem {
        let monomials = polys.iter().flat_map(Poly::terms).map(|term| term.monomial.clone());
        let mut products = Products::default();
        products.extend(monomials.clone()).unwrap();
        let (mut simplex, mut columns) = (Simplex::<()>::default(), Columns::default());
        for monomial in monomials.chain(products.monomials(0).cloned()) {
            columns.monomial(&mut simplex, &monomial);
        }
        let solution = random_point(rng, 40).into_iter().map(Fraction::from).collect_vec();
        let relaxation = Relaxation { columns: &columns, solution: &solution };
        let constrain = |poly: Poly| {
            let sign = SignSet::from(relaxation.linear_value(&poly).unwrap().sign());
            Constraint { poly, signs: if rng.bool() { sign } else { sign | Sign::Zero.into() } }
        };
        let constraints = polys.into_iter().map(constrain).collect();
        Problem { products, columns, solution, constraints }
    }

    fn relaxation(&self) -> Relaxation<'_> {
        Relaxation { columns: &self.columns, solution: &self.solution }
    }
}

fn check_lemmas(kind: Kind) {
    let mut rng = Rng::with_seed(3);
    let mut fruitful = 0;
    for _ in 0..200 {
        let problem = Problem::new((0..6).map(|_| random_poly(&mut rng, VARS)).collect(), &mut rng);
        let (Problem { products, constraints, .. }, relaxation) = (&problem, problem.relaxation());
        let sign = |poly: &Poly| relaxation.linear_value(poly).unwrap().sign();
        let failing =
            constraints.iter().filter(|c| !relaxation.satisfies(c)).cloned().collect_vec();

        let lemmas = products.lemmas(kind, constraints, &failing, relaxation).unwrap();
        lemmas.iter().for_each(|lemma| assert_valid(lemma, &mut rng));
        let cuts =
            lemmas.iter().any(|lemma| lemma.iter().all(|c| !c.signs.contains(sign(&c.poly))));
        assert_eq!(cuts, !lemmas.is_empty());
        assert!(cuts || failing.is_empty() || kind != Kind::Tangent);
        fruitful += usize::from(cuts);
    }
    assert!(fruitful > 40, "{fruitful}");
}

#[test]
fn sign_and_zero_lemmas_are_sound() {
    check_lemmas(Kind::Sign);
}

#[test]
fn factor_lemmas_are_sound() {
    check_lemmas(Kind::Factor);
}

#[test]
fn products_of_bounds_are_sound() {
    check_lemmas(Kind::Bounds);
}

#[test]
fn monotonicity_lemmas_are_sound() {
    check_lemmas(Kind::Monotonicity);
}

#[test]
fn tangent_planes_are_sound() {
    check_lemmas(Kind::Tangent);
}

#[test]
fn only_even_powers_count_as_squares() {
    let monomial = |exponents: [u32; 2]| {
        Monomial::from_powers([0, 1].map(|at| Power { var: Var::new(at), exponent: exponents[at] }))
    };
    assert_eq!(square_lemma(&monomial([2, 1])), None);
    let lemma = square_lemma(&monomial([2, 4])).unwrap();
    assert_eq!(lemma[0].signs, SignSet::NONNEGATIVE);
    assert_valid(&lemma, &mut Rng::with_seed(4));
}

/// Linear in the first two variables, with the third as a factor if it is `mixed`.
fn bilinear(rng: &mut Rng, mixed: bool) -> Poly {
    let monomials: [&[usize]; 6] = [&[], &[0], &[1], &[2], &[0, 2], &[1, 2]];
    let monomials = &monomials[..if mixed { 6 } else { 3 }];
    Poly::from_terms(monomials.iter().map(|vars| term(rng.i64(-1..=1), vars)))
}

#[test]
fn repairs_are_models_and_obstacles_are_sound() {
    let mut rng = Rng::with_seed(5);
    let (mut models, mut witnesses) = (0, 0);
    for fixing in [Fixing::Bounded, Fixing::Unbounded].repeat(1500) {
        let problem = Problem::new((0..5).map(|at| bilinear(&mut rng, at < 2)).collect(), &mut rng);
        let (constraints, relaxation) = (&problem.constraints, problem.relaxation());
        let obstacles = repair(constraints, relaxation, fixing).unwrap().map(|model| {
            let value = |var| model.coordinate(Var::new(var)).as_rational().unwrap().clone();
            let point = (0..VARS).map(value).collect_vec();
            assert!(constraints.iter().all(|c| holds(c, &point)), "{constraints:?}");
            models += 1;
        });
        for Obstacle { premises, conclusion } in obstacles.err().unwrap_or_default() {
            assert!(!conclusion.iter().any(|part| relaxation.satisfies(part)));
            let points = (0..100).map(|_| random_point(&mut rng, VARS));
            for point in points.filter(|p| premises.iter().all(|&at| holds(&constraints[at], p))) {
                assert!(
                    conclusion.iter().any(|part| holds(part, &point)),
                    "{constraints:?} at {point:?}"
                );
                witnesses += 1;
            }
        }
    }
    assert!(models > 500 && witnesses > 500, "{models} {witnesses}");
}
