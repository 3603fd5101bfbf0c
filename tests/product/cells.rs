//! The trees and single cells of the library, against evaluation at points.

use fastrand::Rng;
use itertools::Itertools;
use nucad::{BoolTerm, Decomposition, Engine, Node, Order, RealTerm, Solver, Splitting};

use crate::points::{Point, at, conjunction, constants, constraint, point, variants};

fn formula(rng: &mut Rng, constants: &[RealTerm]) -> BoolTerm {
    let [a, b, c] = [(); 3].map(|()| constraint(rng, constants));
    if rng.bool() { a & (b | c) } else { a | (b & c) }
}

/// Each leaf, with the bounds on the way to it.
fn leaves(tree: &Decomposition) -> Vec<(&Node, BoolTerm)> {
    let (mut pending, mut found) = (vec![(0, Vec::new())], Vec::new());
    while let Some((position, mut path)) = pending.pop() {
        let node: &Node = &tree.nodes[position];
        assert_eq!(node.children.is_empty(), node.truth.is_some());
        path.push(node.bounds.clone());
        pending.extend(node.children.iter().map(|&child| (child, path.clone())));
        found.extend(node.truth.map(|_| (node, conjunction(path))));
    }
    found
}

#[test]
fn the_cells_of_a_tree_hold_their_samples_have_their_labels_and_cover_the_space() {
    let mut cell_count = 0;
    for (seed, options) in itertools::iproduct!(0..24, variants().collect_vec()) {
        let (mut rng, all) = (Rng::with_seed(seed), constants(2 + usize::from(seed % 4 == 0)));
        let (formula, mut solver, is_merged) =
            (formula(&mut rng, &all), Solver::new(), seed % 3 == 0);
        *solver.options_mut() = options.clone();
        let tree = match is_merged {
            true => solver.merged_decomposition(&formula).unwrap(),
            false => solver.decomposition(&formula).unwrap(),
        };
        let (cells, case) = (leaves(&tree), format!("{seed} {options:?} {formula}"));
        cell_count += cells.len();
        for (leaf, cell) in &cells {
            let mut sample = at(&tree.order.iter().cloned().zip_eq(leaf.sample.clone()).collect());
            assert_eq!(
                (sample.holds(cell), sample.holds(&formula).ok()),
                (Ok(true), leaf.truth),
                "{case}"
            );
        }
        for _ in 0..8 {
            let mut point = at(&point(&mut rng, &all));
            let truth = point.holds(&formula).ok();
            let holding = cells.iter().filter(|(_, cell)| point.holds(cell).unwrap()).collect_vec();
            assert!(
                !holding.is_empty() && holding.iter().all(|(leaf, _)| leaf.truth == truth),
                "{case}"
            );
            assert!(holding.len() == 1 || (tree.engine == Engine::Calc && !is_merged), "{case}");
            assert_eq!(
                tree.formula.as_ref().map(|encoded| point.holds(encoded).ok()),
                is_merged.then_some(truth)
            );
        }
        let is_half_closed =
            |node: &Node| ["<=", ">="].iter().any(|weak| node.bounds.to_string().contains(weak));
        assert!(
            options.splitting != Splitting::Plain
                || is_merged
                || !tree.nodes.iter().any(is_half_closed),
            "{case}"
        );
    }
    assert!(cell_count > 1000, "{cell_count}");
}

#[test]
fn the_intervals_of_a_covering_are_given_in_full() {
    let (x, mut solver) = (RealTerm::constant("x"), Solver::new());
    solver.options_mut().engine = Engine::Calc;
    let tree = solver.decomposition(&(x.lt(1) | x.gt(-1))).unwrap();
    let bounds = tree.nodes[1..].iter().map(|node| node.bounds.to_string()).collect_vec();
    assert_eq!(bounds, ["(< x 1.0)", "(> x (- 1.0))"]);
}

#[test]
fn a_single_cell_holds_its_point_and_its_implicant_and_has_one_truth_value() {
    let mut inside = 0;
    for (seed, mut options) in itertools::iproduct!(0..40, variants().collect_vec()) {
        let (mut rng, all) = (Rng::with_seed(seed), constants(2 + seed as usize % 2));
        let (mut formula, mut solver) = (formula(&mut rng, &all), Solver::new());
        let free = if seed % 5 == 0 { &all[1..] } else { &all[..] };
        if free.len() < all.len() {
            formula = BoolTerm::exists(&["x"], formula);
        }
        options.order = [Order::Auto, Order::Brown][seed as usize / 2 % 2].clone();
        *solver.options_mut() = options;
        let centre = point(&mut rng, free);
        let cell = solver.cell(&formula, &centre).unwrap();
        assert_eq!(at(&centre).holds(&cell.formula), Ok(true), "{seed}");
        for point in [centre].into_iter().chain((0..8).map(|_| point(&mut rng, free))) {
            let mut point = at(&point);
            let is_implied = point.holds(&cell.implicant).unwrap();
            assert!(!is_implied || point.holds(&formula) == Ok(cell.truth), "{seed} {formula}");
            if point.holds(&cell.formula).unwrap() {
                assert!(is_implied, "{seed} {formula}");
                inside += 1;
            }
        }
    }
    assert!(inside > 600, "{inside}");
}

#[test]
fn a_named_order_is_kept_whatever_was_declared_first() {
    let (all, mut solver) = (constants(3), Solver::new());
    let formula = (&all[0] * &all[1] + all[2].pow(3)).lt(1);
    for names in ["x", "y", "z"].map(String::from).into_iter().permutations(3) {
        solver.options_mut().order = Order::Names(names.clone());
        let order = solver.decomposition(&formula).unwrap().order;
        assert_eq!(order.iter().map(RealTerm::to_string).collect_vec(), names);
    }
}

#[test]
fn what_has_no_cells_is_refused() {
    let (x, mut solver) = (RealTerm::constant("x"), Solver::new());
    assert!(
        matches!(solver.cell(&x.gt(0), &Point::new()), Err(nucad::Error::Term(why)) if why.ends_with("for x"))
    );
    for formula in [x.sin().gt(0), x.gt(0) & BoolTerm::constant("p")] {
        assert!(matches!(solver.decomposition(&formula), Err(nucad::Error::Term(_))));
    }
}
