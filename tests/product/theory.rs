//! The theory solver, and the loop of the example over it.

#[path = "../../examples/own_loop.rs"]
mod own_loop;

use fastrand::Rng;
use itertools::Itertools;
use nucad::{Answer, BoolTerm, RealTerm, Solver, Theory, Verdict};

use crate::points::{Point, at, conjunction, constants, constraint, point, variants};

fn is_satisfiable(formulas: &[BoolTerm]) -> bool {
    let answer = Solver::new().check_assuming(formulas).unwrap();
    assert!(!matches!(answer, Answer::Unknown(_)));
    answer == Answer::Sat
}

fn as_point(model: own_loop::Model) -> Point {
    model.into_iter().map(|(name, value)| (RealTerm::constant(&name), value)).collect()
}

#[test]
fn the_loop_of_the_example_agrees_with_the_solver() {
    own_loop::main().unwrap();
    let mut satisfiable = 0;
    for seed in 0..100 {
        let (mut rng, all) = (Rng::with_seed(seed), constants(2));
        let atoms = [(); 6].map(|()| constraint(&mut rng, &all));
        let mut literal = || rng.isize(1..=6) * [-1, 1][rng.usize(..2)];
        let clauses = (0..8).map(|_| vec![literal(), literal()]).collect_vec();
        let meaning = |number: isize| {
            let atom = atoms[number.unsigned_abs() - 1].clone();
            if number > 0 { atom } else { !atom }
        };
        let formula =
            conjunction(clauses.iter().map(|clause| meaning(clause[0]) | meaning(clause[1])));
        let model = own_loop::solve(&atoms, &clauses).unwrap();
        satisfiable += usize::from(model.is_some());
        match model {
            Some(model) => assert_eq!(at(&as_point(model)).holds(&formula), Ok(true), "{seed}"),
            None => assert!(!is_satisfiable(&[formula]), "{seed}"),
        }
    }
    assert!((15..85).contains(&satisfiable), "{satisfiable}");
}

#[test]
fn each_verdict_in_a_dialogue_is_right_and_the_cells_of_a_conflict_cover_the_space() {
    let [mut models, mut covers, mut partial] = [0; 3];
    for (seed, options) in itertools::iproduct!(0..12, variants().collect_vec()) {
        let (mut rng, all) = (Rng::with_seed(seed), constants(2 + seed as usize % 2));
        let (mut theory, mut stack) = (Theory::new(options), Vec::<BoolTerm>::new());
        for _ in 0..16 {
            theory.push();
            stack.push(constraint(&mut rng, &all));
            theory.assert(stack.len() - 1, &stack[stack.len() - 1]).unwrap();
            let is_conflict = |tags: &[usize]| {
                !is_satisfiable(&tags.iter().map(|&at| stack[at].clone()).collect_vec())
            };
            if let Some(tags) = theory.check_partial().unwrap() {
                assert!(is_conflict(&tags), "{seed}");
                partial += 1;
            }
            match theory.check().unwrap() {
                Verdict::Feasible(model) => {
                    assert_eq!(at(&as_point(model)).holds(&conjunction(stack.clone())), Ok(true));
                    models += 1;
                }
                Verdict::Infeasible(conflict) => {
                    assert!(is_conflict(&conflict.tags), "{seed}");
                    for _ in 0..8 {
                        let mut point = at(&point(&mut rng, &all));
                        assert!(
                            conflict.cells.iter().any(|cell| point.holds(cell).unwrap()),
                            "{seed}"
                        );
                    }
                    covers += usize::from(conflict.cells.len() > 1);
                    for _ in 0..rng.usize(1..=stack.len()) {
                        theory.pop().unwrap();
                        stack.pop();
                    }
                }
            }
        }
    }
    assert!(models > 300 && covers > 50 && partial > 10, "{models} {covers} {partial}");
}

#[test]
fn no_point_of_an_explanation_extends_to_a_solution() {
    let [mut explained, mut extended] = [0; 2];
    for (seed, options) in itertools::iproduct!(0..40, variants().collect_vec()) {
        let (mut rng, all) = (Rng::with_seed(seed), constants(3));
        let (constraints, mut theory) =
            ([(); 3].map(|()| constraint(&mut rng, &all)), Theory::new(options));
        constraints.iter().for_each(|own| theory.assert(own.clone(), own).unwrap());
        let given = &all[1 + seed as usize % 2..];
        let extends = |point: &Point, constraints: &[BoolTerm]| {
            at(point).check_assuming(constraints) == Ok(Answer::Sat)
        };
        let sample = point(&mut rng, given);
        let Some(conflict) = theory.explain(&sample).unwrap() else {
            assert!(extends(&sample, &constraints), "{seed}");
            extended += 1;
            continue;
        };
        assert_eq!(at(&sample).holds(&conflict.cells[0]), Ok(true), "{seed}");
        for point in [sample].into_iter().chain((0..8).map(|_| point(&mut rng, given))) {
            if at(&point).holds(&conflict.cells[0]).unwrap() {
                assert!(!extends(&point, &conflict.tags), "{seed}");
                explained += 1;
            }
        }
    }
    assert!(explained > 300 && extended > 20, "{explained} {extended}");
}

#[test]
fn what_is_no_constraint_is_refused_and_changes_nothing() {
    let (x, mut theory) = (RealTerm::constant("x"), Theory::default());
    for formula in [x.gt(0) & x.lt(0), x.sqrt().gt(1), BoolTerm::constant("p")] {
        assert!(matches!(theory.assert((), &formula), Err(nucad::Error::Term(_))));
    }
    assert_eq!(theory.pop(), Err(nucad::Error::EmptyStack));
    assert!(matches!(theory.check(), Ok(Verdict::Feasible(model)) if model.is_empty()));
}
