//! The simplex against Fourier–Motzkin elimination.

use fastrand::Rng;
use itertools::Itertools;

use super::solve;
use crate::algebra::{Point, Poly, Rat, Sign, SignSet, Var};
use crate::formula::Constraint;
use crate::testing::planted::{holds, term};
use crate::theory::Feasibility;

const VARS: usize = 3;

fn random_constraint(rng: &mut Rng) -> Constraint {
    let mut terms =
        (0..rng.usize(1..=3)).map(|_| term(rng.i64(-2..=2), &[rng.usize(..VARS)])).collect_vec();
    terms.push(term(rng.i64(-1..=1), &[]));
    let signs = SignSet::from(Sign::ALL[rng.usize(..3)]);
    Constraint {
        poly: Poly::from_terms(terms),
        signs: if rng.u8(..3) == 0 { signs } else { !signs },
    }
}

/// Whether all polynomials can be positive, or zero where they are not marked as strict.
fn eliminate(mut rows: Vec<(Poly, bool)>) -> bool {
    for var in (0..VARS).map(Var::new) {
        let factor = |poly: &Poly| poly.coefficient(var, 1).constant_term();
        let with = |sign| rows.iter().filter(move |(poly, _)| Sign::of_int(&factor(poly)) == sign);
        let pairs = with(Sign::Positive).cartesian_product(with(Sign::Negative));
        let sums =
            pairs.map(|((p, s), (q, t))| (&q.scale(&factor(p)) - &p.scale(&factor(q)), s | t));
        rows = sums.chain(with(Sign::Zero).cloned()).unique().collect();
    }
    rows.iter()
        .all(|(poly, strict)| poly.leading_sign() == Sign::Positive || (poly.is_zero() && !strict))
}

fn is_feasible(constraints: &[Constraint]) -> bool {
    let convex_cases = constraints.iter().map(|Constraint { poly, signs }| match *signs {
        SignSet::NONZERO => vec![vec![(poly.clone(), true)], vec![(-poly, true)]],
        SignSet::ZERO => vec![vec![(poly.clone(), false), (-poly, false)]],
        _ if signs.contains(Sign::Positive) => {
            vec![vec![(poly.clone(), *signs == SignSet::POSITIVE)]]
        }
        _ => vec![vec![(-poly, *signs == SignSet::NEGATIVE)]],
    });
    convex_cases.multi_cartesian_product().any(|rows| eliminate(rows.concat()))
}

#[test]
fn models_hold_and_cores_are_infeasible() {
    let mut rng = Rng::with_seed(2);
    let mut answers = [0; 2];
    for _ in 0..3000 {
        let constraints = (0..rng.usize(2..9)).map(|_| random_constraint(&mut rng)).collect_vec();
        match solve(&constraints).unwrap() {
            Feasibility::Feasible(model) => {
                let value = |var| model.coordinate(Var::new(var)).as_rational().unwrap().clone();
                let point: Vec<Rat> = (0..VARS).map(value).collect();
                assert!(constraints.iter().all(|c| holds(c, &point)), "{constraints:?}");
                answers[0] += 1;
            }
            Feasibility::Infeasible(core) => {
                let core = core.iter().map(|&at| constraints[at].clone()).collect_vec();
                assert!(!is_feasible(&core), "{core:?}");
                answers[1] += 1;
            }
        }
    }
    assert!(answers.iter().all(|&count| count > 500), "{answers:?}");
}
