//! Checks each rewrite by exact evaluation at points.

use std::collections::BTreeSet;
use std::ops::Bound::{Excluded, Unbounded};

use itertools::Itertools;

use super::*;
use crate::algebra::{Poly, Real, SignSet, Var, simplest_between};
use crate::formula::Model;
use crate::testing::formulas::Generator;

/// Whether some value of `var` satisfies `formula` at `point`: tries the roots and a number in each gap.
fn has_solution(generator: &Generator, formula: Formula, var: Var, point: &Model) -> bool {
    let polys = generator.formulas.atom_polys(&[formula]);
    let roots = polys
        .iter()
        .filter(|poly| poly.contains(var))
        .flat_map(|poly| poly.roots_at(var, point).unwrap());
    let mut roots = roots.flatten().sorted_by(|a, b| a.compare(b).unwrap()).collect_vec();
    roots.dedup_by(|a, b| a.compare(b).unwrap().is_eq());
    let ends = [Unbounded].into_iter().chain(roots.iter().map(Excluded)).chain([Unbounded]);
    let gaps = ends
        .tuple_windows()
        .map(|(lower, upper)| Real::from(simplest_between(lower, upper).unwrap()));
    gaps.chain(roots.iter().cloned()).any(|value| {
        let mut point = point.clone();
        point.set_real(var, value);
        generator.holds(formula, &point)
    })
}

/// Requires the cases that `rewrite` gives for one variable to be equivalent to the body under its quantifier.
fn check_cases(rewrite: impl Fn(&mut Rewriter, Var, Formula) -> Option<Vec<Formula>>) {
    let mut rewritten = 0;
    for seed in 0..400 {
        let mut generator = Generator::new(seed, 2 + seed as usize % 2);
        let (body, var) = (generator.system(2), generator.vars[seed as usize / 2 % 2]);
        let Some(cases) = rewrite(&mut Rewriter::new(&mut generator.formulas), var, body) else {
            continue;
        };
        let cases = generator.formulas.or(cases);
        rewritten += usize::from(cases != body);
        for _ in 0..10 {
            let point = generator.point();
            let [before, after] = [body, cases].map(|of| has_solution(&generator, of, var, &point));
            assert_eq!(before, after, "seed {seed} at {point:?}");
        }
    }
    assert!(rewritten >= 10, "only {rewritten} formulas were rewritten");
}

#[test]
fn simplification_keeps_the_truth_wherever_the_context_holds() {
    let mut relevant = 0;
    for seed in 0..1500 {
        let mut generator = Generator::new(seed, 1 + seed as usize % 3);
        let (formula, context) = (generator.formula(3), generator.formula(seed as usize % 2));
        let simplified = Rewriter::new(&mut generator.formulas).simplify(formula, context).unwrap();
        for _ in 0..15 {
            let point = generator.point();
            let [before, after] = [formula, simplified].map(|of| generator.holds(of, &point));
            if generator.holds(context, &point) {
                assert_eq!(before, after, "seed {seed} at {point:?}");
                relevant += 1;
            }
        }
    }
    assert!(relevant > 5_000, "{relevant}");
}

#[test]
fn known_signs_remove_factors_and_atoms() {
    let mut formulas = Formulas::default();
    let [x, y] = [(); 2].map(|()| Poly::var(formulas.fresh_real()));
    let context = formulas.constraint(&(&x - &Poly::one()), SignSet::POSITIVE);
    let square = (&x - &y).pow(2).unwrap();
    let parts = [x.mul(&y).unwrap(), &square + &Poly::one(), &x + &y];
    let parts = parts.map(|poly| formulas.constraint(&poly, SignSet::POSITIVE));
    let formula = formulas.and(parts);
    assert_eq!(
        simplify(&mut formulas, formula, context),
        Ok(formulas.constraint(&y, SignSet::POSITIVE))
    );
}

#[test]
fn test_points_are_equivalent_to_the_quantifier() {
    check_cases(|rewriter, var, body| {
        let is_quadratic =
            rewriter.formulas.atom_polys(&[body]).iter().all(|poly| poly.degree(var) <= 2);
        is_quadratic.then(|| rewriter.by_test_points(var, body).unwrap())
    });
}

#[test]
fn solving_an_equation_by_cases_keeps_the_solutions() {
    check_cases(|rewriter, var, body| {
        let mut conjuncts = rewriter.formulas.conjuncts(&[body]);
        let at = conjuncts.iter().position(|&at| rewriter.formulas.as_equation(at).is_some())?;
        let equation = rewriter.formulas.as_equation(conjuncts.remove(at))?;
        let rest = rewriter.formulas.and(conjuncts);
        Some(rewriter.by_equation(var, &equation, rest).unwrap())
    });
}

#[test]
fn degree_shifts_keep_the_solutions() {
    check_cases(|rewriter, var, body| {
        let polys = rewriter.formulas.atom_polys(&[body]);
        Some(vec![rewriter.shift_degree(var, &polys, body).unwrap()?])
    });
}

#[test]
fn reduction_by_equations_keeps_the_solutions() {
    check_cases(|rewriter, var, body| {
        Some(vec![rewriter.reduce_by_equations(&BTreeSet::from([var]), body).unwrap()])
    });
}

#[test]
fn the_chosen_cases_keep_the_solutions() {
    check_cases(|rewriter, var, body| {
        let body = rewriter.simplify(body, Formula::TRUE).unwrap();
        let cases = rewriter.cases(&BTreeSet::from([var]), body, Formula::TRUE, Effort::Everything);
        Some(cases.unwrap()?.formulas)
    });
}

#[test]
fn restored_models_satisfy_the_original() {
    let cheaply = |formulas: &mut _, formula| {
        reduce(formulas, formula, &Default::default(), &mut Factors::default())
    };
    let mut restored = 0;
    for (seed, reduce) in (0..400).cartesian_product([cheaply, reduce_by_cases]) {
        let mut generator = Generator::new(seed, 2 + seed as usize % 3);
        let formula = generator.system(2);
        let reduction = reduce(&mut generator.formulas, formula).unwrap();
        for _ in 0..4 {
            let point = generator.point();
            assert!(
                reduction.formula != Formula::FALSE || !generator.holds(formula, &point),
                "seed {seed}"
            );
            if generator.holds(reduction.formula, &point) {
                let model = reduction.restore(&generator.formulas, point).unwrap();
                assert!(generator.holds(formula, &model), "seed {seed}");
                restored += 1;
            }
        }
    }
    assert!(restored > 500, "{restored}");
}

#[test]
fn a_nonlinear_recurrence_is_not_multiplied_out() {
    let mut formulas = Formulas::default();
    let steps = (0..15).map(|_| Poly::var(formulas.fresh_real())).collect_vec();
    let mut parts = vec![formulas.constraint(&steps[14], SignSet::ZERO)];
    for (old, new) in steps.iter().tuple_windows() {
        let next = &(old + &Poly::one()) - &old.mul(old).unwrap();
        parts.push(formulas.constraint(&(new - &next), SignSet::ZERO));
    }
    let formula = formulas.and(parts);
    let reduced = reduce(&mut formulas, formula, &Default::default(), &mut Factors::default())
        .unwrap()
        .formula;
    assert_eq!(formulas.atom_polys(&[reduced]).iter().map(Poly::total_degree).max(), Some(2));
}

#[test]
fn a_deep_formula_with_sharing_takes_linear_work() {
    let mut formulas = Formulas::default();
    let [x, y] = [(); 2].map(|()| Poly::var(formulas.fresh_real()));
    let (levels, mut formula) = (20_000, formulas.constraint(&x, SignSet::ZERO));
    for level in 0..levels {
        let [a, b] = [&x, &y]
            .map(|var| formulas.constraint(&(var - &Poly::constant(level)), SignSet::POSITIVE));
        let ways = [formulas.and([formula, a]), formulas.and([!formula, b])];
        formula = formulas.or(ways);
    }
    let task = || {
        reduce(&mut formulas, formula, &Default::default(), &mut Factors::default())
            .and_then(|_| simplify(&mut formulas, formula, Formula::TRUE))
    };
    assert!(crate::budget::with_work_limit(20_000 * levels, task).unwrap().is_some());
}

#[test]
fn the_better_zero_of_a_quadratic_settles_one_inequality() {
    let mut truths = [0; 2];
    for seed in 0..300 {
        let mut generator = Generator::new(seed, 3);
        let (var, inequality) = (generator.vars.remove(0), generator.atom());
        let [quadratic, slope] = [3, 2].map(|terms| {
            Poly::from_coefficients(var, &(0..terms).map(|_| generator.poly()).collect_vec())
        });
        let Some(offset) = generator.formulas.as_constraint(inequality) else { continue };
        let inequality = generator.formulas.constraint(&(&slope + &offset.poly), offset.signs);
        let mut rewriter = Rewriter::new(&mut generator.formulas);
        let cases = rewriter.by_equation(var, &quadratic, inequality).unwrap();
        let equation = generator.formulas.constraint(&quadratic, SignSet::ZERO);
        let both = [generator.formulas.and([equation, inequality]), generator.formulas.or(cases)];
        for _ in 0..6 {
            let point = generator.point();
            let [before, after] = both.map(|of| has_solution(&generator, of, var, &point));
            assert_eq!(before, after, "seed {seed} at {point:?}");
            truths[usize::from(before)] += 1;
        }
    }
    assert!(truths.iter().all(|&count| count > 200), "{truths:?}");
}
