//! Seeded linear programs, whose results are checked by duality.

use std::sync::Arc;

use fastrand::Rng;
use itertools::Itertools;

use super::{DualSimplex, Outcome, Row, Status};

fn random_row(rng: &mut Rng, units: &[f64]) -> Row {
    let size = 10f64.powi(rng.i32(-4..=4));
    let columns =
        (0..rng.usize(1..=4)).map(|_| rng.usize(..units.len())).sorted().dedup().collect_vec();
    let coefficient = |rng: &mut Rng| f64::from(rng.choice([-3, -2, -1, 1, 2, 3]).unwrap());
    let terms = columns.into_iter().map(|at| (at, size * coefficient(rng) / units[at])).collect();
    let high = size * f64::from(rng.i32(-1..6));
    let low = rng.choice([high, high - 4.0 * size, f64::NEG_INFINITY, f64::NEG_INFINITY]).unwrap();
    Row { terms, low, high }
}

/// The least cost that multipliers prove.
fn dual_bound(costs: &[(usize, f64)], rows: &[Arc<Row>], duals: &[f64], ends: &[[f64; 2]]) -> f64 {
    let (mut rests, mut bound) = (vec![0.0; ends.len()], 0.0);
    costs.iter().for_each(|&(at, cost)| rests[at] = cost);
    for (row, &dual) in rows.iter().zip(duals) {
        let end = if dual > 0.0 { row.low } else { row.high };
        if end.is_finite() {
            bound += dual * end;
            row.terms.iter().for_each(|&(at, own)| rests[at] -= dual * own);
        }
    }
    bound
        + rests
            .iter()
            .zip(ends)
            .map(|(rest, [low, high])| (rest * low).min(rest * high))
            .sum::<f64>()
}

/// Small integers make the programs degenerate, and the units make them badly scaled.
#[test]
fn each_outcome_has_its_certificate_as_rows_costs_and_bounds_change() {
    let (mut optimal, mut infeasible) = (0, 0);
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let units = (0..rng.usize(2..25)).map(|_| 10f64.powi(rng.i32(-3..=3))).collect_vec();
        let mut ends = units.iter().map(|unit| [-2.0 * unit, 3.0 * unit]).collect_vec();
        let mut simplex = DualSimplex::default();
        simplex.reset(&vec![Status::AtLow; units.len()]);
        for _ in 0..8 {
            let is_kept = |&status: &Status| status != Status::Basic || rng.u8(..4) > 0;
            simplex.retain_rows(&simplex.statuses().1.iter().map(is_kept).collect_vec());
            for _ in 0..rng.usize(..4) {
                simplex.add_row(Arc::new(random_row(rng, &units)), Status::Basic);
            }
            let narrowed = rng.usize(..units.len());
            ends[narrowed][rng.usize(..2)] = 0.0;
            let cost = |(at, unit)| (at, f64::from(rng.i32(-2..=2)) / unit);
            let costs = units.iter().enumerate().map(cost).collect_vec();
            match simplex.solve(&costs, &ends, f64::INFINITY, 1_000).unwrap() {
                Outcome::Optimal => {
                    let point = simplex.point();
                    assert!(simplex.rows().iter().all(|row| simplex.violation(row, &point) < 1e-8));
                    for (at, [low, high]) in ends.iter().enumerate() {
                        assert!((low - point[at]).max(point[at] - high) < 1e-8 * units[at]);
                    }
                    let cost: f64 = costs.iter().map(|&(at, own)| own * point[at]).sum();
                    let bound = dual_bound(&costs, simplex.rows(), &simplex.duals(), &ends);
                    assert!((cost - bound).abs() < 1e-6, "seed {seed}: {cost} and {bound}");
                    optimal += 1;
                }
                Outcome::Infeasible(ray) => {
                    assert!(dual_bound(&[], simplex.rows(), &ray, &ends) > 0.0, "seed {seed}");
                    infeasible += 1;
                }
                other => panic!("seed {seed}: {other:?}"),
            }
        }
    }
    assert!(optimal > 500 && infeasible > 200, "{optimal} and {infeasible}");
}

#[test]
fn it_ends_early_at_a_limit_on_the_cost_or_the_pivots() {
    let ends = [[0.0, f64::INFINITY]; 6];
    let costs = (0..6).map(|at| (at, 1.0)).collect_vec();
    let solve = |limit: f64, pivots: usize| {
        let mut simplex = DualSimplex::default();
        simplex.reset(&[Status::AtLow; 6]);
        for at in 0..6 {
            let row = Row { terms: vec![(at, 1.0)], low: 1.0, high: f64::INFINITY };
            simplex.add_row(Arc::new(row), Status::Basic);
        }
        simplex.solve(&costs, &ends, limit, pivots).unwrap()
    };
    assert_eq!(solve(6.5, 100), Outcome::Optimal);
    assert_eq!(solve(2.5, 100), Outcome::Exceeded);
    assert_eq!(solve(6.5, 3), Outcome::Unfinished);
}
