//! Chooses where to split the integers. A split is a polynomial with integer values: at most 0, or at least 1.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::tuning::{CUT_PERIOD, MAX_SPLITS};
use crate::algebra::{Int, Point, Poly, Rat, Sign, SignSet, Term};
use crate::budget::{Interruptible, spend};
use crate::formula::{Constraint, Integers, Model};
use crate::theory::linear::{Columns, Comparison, Simplex, fractional_form};

#[derive(Default)]
pub struct Splits {
    made: FxHashSet<Poly>,
    /// How many were not just the rounding of a bound.
    branchings: usize,
}

impl Splits {
    pub fn note(&mut self, split: &Poly) {
        self.made.insert(split.clone());
    }

    pub fn are_too_many(&self) -> bool {
        self.branchings > MAX_SPLITS
    }

    /// New splits for `constraints` with this real solution. There is none just if its integers have integer values.
    pub fn against(
        &mut self,
        solution: &Model,
        constraints: &[Constraint],
        integers: &Integers,
    ) -> Interruptible<Vec<Poly>> {
        spend(50 * constraints.len())?;
        let vars = constraints.iter().flat_map(|of| of.poly.vars()).sorted().dedup();
        let mut fractional = Vec::new();
        for var in vars.filter(|&var| integers.contains(var)) {
            let (value, unknown) = (solution.coordinate(var), Poly::var(var));
            let split = &unknown - &Poly::constant(value.floor()?);
            // An integer need not be known as a rational.
            if split.sign_at(solution)? != Sign::Zero {
                fractional.push(split);
            }
        }
        if fractional.is_empty() {
            return Ok(Vec::new());
        }
        let integral = constraints.iter().filter(|of| integers.cover(&of.poly));
        let rounded = integral.flat_map(roundings).filter(|split| !self.made.contains(split));
        let rounded = rounded.unique().collect_vec();
        if !rounded.is_empty() {
            return Ok(rounded);
        }
        self.branchings += 1;
        let turn = self.branchings / CUT_PERIOD;
        if self.branchings % CUT_PERIOD == 1
            && let Some(split) = across_tight_constraints(constraints, integers, turn)?
            && !self.made.contains(&split)
        {
            return Ok(vec![split]);
        }
        Ok(vec![fractional.swap_remove(turn % fractional.len())])
    }
}

/// The splits that make the bound of a constraint over integers a weak one, by an integer.
fn roundings(Constraint { poly, signs }: &Constraint) -> Vec<Poly> {
    let variable_part = poly - &Poly::constant(poly.constant_term());
    let content = variable_part.content();
    let sum = variable_part.map_coefficients(|coefficient| coefficient / &content);
    let bound = Rat::from_parts_signed(-poly.constant_term(), content);
    let (floor, mut places) = (bound.floor(), Vec::new());
    if !bound.is_int() {
        places.push(floor);
    } else if !signs.contains(Sign::Zero) {
        places.extend(signs.contains(Sign::Negative).then(|| &floor - Int::ONE));
        places.extend(signs.contains(Sign::Positive).then_some(floor));
    }
    places.into_iter().map(|place| &sum - &Poly::constant(place)).collect()
}

/// A cut from proofs, as the solver finds them, with each monomial as a variable.
fn across_tight_constraints(
    constraints: &[Constraint],
    integers: &Integers,
    turn: usize,
) -> Interruptible<Option<Poly>> {
    let (mut simplex, mut columns) = (Simplex::default(), Columns::over(integers.clone()));
    simplex.push();
    for Constraint { poly, signs } in constraints.iter().filter(|of| of.signs != SignSet::NONZERO) {
        let Comparison { column, value, signs } = columns.compare(&mut simplex, poly, *signs);
        if simplex.restrict(column, &value, signs, ()).is_err() {
            return Ok(None);
        }
    }
    if simplex.check()?.is_err() {
        return Ok(None);
    }
    let solution = simplex.solution();
    let own = columns.integer_monomials().map(|(_, column)| column);
    let starts = own.filter(|column| !solution[column.index()].is_integer()).collect_vec();
    let Some(&start) = starts.get(turn % starts.len().max(1)) else { return Ok(None) };
    let Some(form) = fractional_form(&simplex, &columns, &solution, start)? else {
        return Ok(None);
    };
    let terms = columns.integer_monomials().filter_map(|(monomial, column)| {
        Some(Term { monomial: monomial.clone(), coefficient: form.get(&column)?.clone() })
    });
    let parts = form.iter().map(|(column, factor)| solution[column.index()].to_rat() * factor);
    let value = parts.fold(Rat::ZERO, |sum, part| sum + part);
    Ok(Some(&Poly::from_terms(terms) - &Poly::constant(value.floor())))
}
