use fastrand::Rng;
use itertools::Itertools;

use super::bounds::{self, Graph};
use super::{Known, evaluate};
use crate::algebra::{Rat, SignSet};
use crate::numeric::{RationalInterval, power_of_two};
use crate::solver::Answer;
use crate::solver::api::{BoolTerm, RealTerm, Solver};
use crate::term::{Primitive, Sort, TermId, Terms, Valuation};

use Primitive::{Arctan, Cos, Exp, Sin};

#[test]
fn each_bound_holds_on_the_graph_and_fails_beside_it() {
    let (mut rng, mut terms, mut cuts) = (Rng::with_seed(3), Terms::default(), 0);
    let (t, error, pi) =
        (terms.constant("t", Sort::Real), terms.constant("error", Sort::Real), terms.pi());
    for primitive in [Exp, Sin, Cos, Arctan].into_iter().cycle().take(240) {
        let (x, order) = (
            Rat::from(rng.i32(-40..40) / rng.i32(1..12))
                / Rat::from(rng.choice([1, 3, 50]).unwrap()),
            rng.usize(1..7),
        );
        let value = terms.primitive(primitive, t).unwrap();
        let graph = Graph {
            t,
            y: bounds::combination(&mut terms, [(value, Rat::ONE), (error, Rat::ONE)]).unwrap(),
        };
        let (tolerance, turns) = (power_of_two(-rng.i64(1..40)), rng.i64(-3..4));
        let mut lemmas = match primitive {
            Exp => bounds::exp(&mut terms, graph, order).unwrap(),
            Arctan => Vec::from(
                [None, Some((Rat::ONE, pi)), Some((Rat::NEG_ONE, pi))]
                    .map(|side| bounds::arctan(&mut terms, graph, side, order).unwrap()),
            ),
            _ => {
                let t = bounds::combination(
                    &mut terms,
                    [(t, Rat::ONE), (pi, Rat::from(-turns) / Rat::from(2))],
                )
                .unwrap();
                let quarters = (turns + i64::from(primitive == Cos)).rem_euclid(4) as u8;
                vec![bounds::sine(&mut terms, Graph { t, ..graph }, quarters, order).unwrap()]
            }
        };
        let local = (primitive != Arctan)
            .then(|| bounds::local(&mut terms, primitive, graph, &x, &tolerance).unwrap().unwrap());
        lemmas.extend(local);
        let truth = |lemma: TermId, x: Rat, off: Rat| {
            let mut model = Valuation::default();
            [(t, x), (error, off)]
                .into_iter()
                .for_each(|(constant, value)| model.set(&terms, constant, value.into()));
            Known::as_truth(&evaluate(&terms, lemma, &mut model).unwrap())
        };
        for (&lemma, step) in lemmas.iter().cartesian_product([0, -7, 1, 8]) {
            assert_eq!(
                truth(lemma, &x + Rat::from(step) / Rat::from(16), Rat::ZERO),
                Some(true),
                "{primitive:?} {order} {x}"
            );
            cuts += usize::from(truth(lemma, x.clone(), Rat::from(step)) == Some(false));
        }
        assert!(
            local.is_none_or(|lemma| truth(lemma, x.clone(), tolerance) == Some(false)),
            "{primitive:?} {x}"
        );
    }
    assert!(cuts > 500, "{cuts}");
}

/// A term over `x` and `y`, and roughly its value at a point.
fn generated(rng: &mut Rng, depth: usize, point: [f64; 2]) -> (RealTerm, f64) {
    if depth == 0 {
        let (axis, number) = (rng.usize(..2), rng.i64(-3..4));
        return match rng.u8(..8) {
            0 => (number.into(), number as f64),
            1 => (RealTerm::pi(), std::f64::consts::PI),
            _ => (RealTerm::constant(["x", "y"][axis]), point[axis]),
        };
    }
    let shallower = rng.usize(..depth);
    let ((a, u), (b, v)) = (generated(rng, depth - 1, point), generated(rng, shallower, point));
    match rng.u8(..15) {
        0 | 1 => (a + b, u + v),
        2 => (a - b, u - v),
        3 => (a * b, u * v),
        4 if v.abs() > 0.1 => (a / b, u / v),
        5 | 6 => (a.sin(), u.sin()),
        7 if u < 5.0 => (a.exp(), u.exp()),
        8 if u > 0.1 => (a.ln(), u.ln()),
        9 => (a.atan(), u.atan()),
        10 if u.abs() < 0.9 => (a.acos(), u.acos()),
        11 if u.cos().abs() > 0.1 => (a.tan(), u.tan()),
        12 => (a.abs().sqrt() + b.tanh(), u.abs().sqrt() + v.tanh()),
        _ => (a.cos(), u.cos()),
    }
}

#[test]
fn a_planted_point_is_never_refuted_and_a_false_claim_at_it_never_proved() {
    let (mut found, mut refuted) = (0, 0);
    for seed in 0..200 {
        let mut rng = Rng::with_seed(seed);
        let point = [(); 2].map(|()| f64::from(rng.i32(-24..24)) / 8.0);
        let exact =
            |value: f64| RealTerm::from(num_rational::BigRational::from_float(value).unwrap());
        let [(a, u), (b, v)] = [(); 2].map(|()| generated(&mut rng, 3, point));
        let near = |term: &RealTerm, value: f64| {
            term.gt(exact(value - 1e-5 * (1.0 + value.abs())))
                & term.lt(exact(value + 1e-5 * (1.0 + value.abs())))
        };
        let distances = ["x", "y"]
            .into_iter()
            .zip(point)
            .map(|(name, value)| (RealTerm::constant(name) - exact(value)).abs())
            .collect_vec();
        let within = |radius: f64| {
            BoolTerm::all(distances.iter().map(|distance| distance.le(exact(radius))))
        };
        let mut solver = Solver::new();
        solver.options_mut().work_limit = Some(1_000_000);
        let claim = near(&a, u) & (near(&b, v) | b.lt(&b));
        let answer = solver
            .check_assuming(&[claim.clone(), within(if seed % 2 == 0 { 1e-3 } else { 50.0 })])
            .unwrap();
        assert_ne!(answer, Answer::Unsat, "{claim}");
        if answer == Answer::Sat {
            assert_ne!(solver.holds(&claim), Ok(false), "{claim}");
            found += 1;
        }
        let answer = solver.check_assuming(&[!claim.clone(), within(0.0)]).unwrap();
        assert_ne!(answer, Answer::Sat, "{claim}");
        refuted += usize::from(answer == Answer::Unsat);
    }
    assert!(found > 120 && refuted > 150, "{found} {refuted}");
}

#[test]
fn a_reduced_quantifier_gives_the_range_of_its_term() {
    let [t, level] = ["t", "level"].map(RealTerm::constant);
    for seed in 0..25 {
        let mut rng = Rng::with_seed(seed);
        let ([a, b, m, n], is_growth) =
            ([(); 4].map(|()| rng.choice([-2, -1, 1, 2]).unwrap()), seed % 3 == 0);
        let (first, second) = (m * &t, n * &t / 2 + RealTerm::pi() * i64::from(!is_growth) / 2);
        let term = if is_growth {
            a * first.exp() + b * second.exp()
        } else {
            a * first.sin() + b * second.cos()
        };
        let [a, b, m, n] = [a, b, m, n].map(|number| number as f64);
        let values = (-2000..2000).map(|at| f64::from(at) / 200.0).map(|t| match is_growth {
            true => a * (m * t).exp() + b * (n * t / 2.0).exp(),
            false => a * (m * t).sin() - b * (n * t / 2.0).sin(),
        });
        let (least, most) = values.minmax().into_option().unwrap();
        let mut solver = Solver::new();
        let range = solver.eliminate(&BoolTerm::exists(&["t"], term.equals(&level))).unwrap();
        for tenths in (-45..45).filter(|&tenths| {
            [least, most].iter().all(|end| (end - tenths as f64 / 10.0).abs() > 0.02)
        }) {
            let answer =
                solver.check_assuming(&[range.clone(), (10 * &level).equals(tenths)]).unwrap();
            assert_eq!(
                answer == Answer::Sat,
                (least..most).contains(&(tenths as f64 / 10.0)),
                "{term} at {tenths}"
            );
        }
    }
}

#[test]
fn krawczyks_test_needs_a_true_zero() {
    let [x, y] = ["x", "y"].map(RealTerm::constant);
    let mut solver = Solver::new();
    solver.options_mut().work_limit = Some(2_000_000);
    let system = [(x.sin() + &y * &y).equals(&x), (x.exp() * &y).equals(3 - y.cos())];
    assert_eq!(solver.check_assuming(&system), Ok(Answer::Sat));
    for residual in [x.sin() + &y * &y - &x, x.exp() * &y - 3 + y.cos()] {
        let bounds = solver.enclosure(&(residual * 1_000_000_000)).unwrap();
        assert_eq!(
            [bounds.lower, bounds.upper].map(|end| end.floor().to_integer()),
            [(-1).into(), 0.into()]
        );
    }
    // In floats this has a double zero.
    let almost = (x.cos() - &x).pow(2) + RealTerm::from(10).pow(-40) * (x.sin() + 2);
    assert_ne!(solver.check_assuming(&[almost.equals(0)]), Ok(Answer::Sat));
}

#[test]
fn signs_of_an_interval() {
    let signs = |low: i32, high: i32| RationalInterval::new((low.into(), high.into()), 8).signs();
    assert_eq!(
        [signs(0, 2), signs(-1, 1), signs(-3, -2)],
        [SignSet::NONNEGATIVE, SignSet::ANY, SignSet::NEGATIVE]
    );
}
