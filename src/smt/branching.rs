//! The final check for integers: atoms that cut off a candidate in which an integer has a fractional value.

use itertools::Itertools;

use super::arithmetic::Arithmetic;
use super::driver::{Candidate, Driver, FinalCheck, Judgement};
use super::tuning::{CUT_PERIOD, SPLITS_PER_ROUND};
use crate::algebra::{Poly, Rat, SignSet, Term};
use crate::budget::{Interruptible, spend};
use crate::formula::Constraint;
use crate::theory::linear::{Fraction, fractional_form};

/// It passes a candidate in which every monomial of integers has an integer value.
#[derive(Debug, Default)]
pub struct IntegerSplits {
    rounds: usize,
}

impl FinalCheck for IntegerSplits {
    fn check(
        &mut self,
        Driver { abstraction, .. }: &mut Driver,
        candidate: &Candidate,
    ) -> Interruptible<Judgement> {
        if abstraction.theory.columns.integers.is_empty() {
            return Ok(Judgement::Passed);
        }
        let splits = splits(&abstraction.theory, &candidate.solution, self.rounds)?;
        if splits.is_empty() {
            return Ok(Judgement::Passed);
        }
        self.rounds += 1;
        for split in splits {
            let literal = abstraction.theory.literal(&split);
            abstraction.require(&[literal, !literal]);
        }
        Ok(Judgement::Refined)
    }
}

/// Constraints that the solution satisfies neither way, once they are rounded; none if it is integral.
/// The negation of each is the side towards zero, which a core tries first.
fn splits(
    theory: &Arithmetic,
    solution: &[Fraction],
    round: usize,
) -> Interruptible<Vec<Constraint>> {
    let columns = &theory.columns;
    spend(solution.len())?;
    let fractional =
        columns.integer_monomials().filter(|(_, column)| !solution[column.index()].is_integer());
    let fractional = fractional.min_set_by_key(|(monomial, _)| monomial.total_degree());
    let Some(&(_, start)) = fractional.get(round % fractional.len().max(1)) else {
        return Ok(Vec::new());
    };
    if round % CUT_PERIOD == CUT_PERIOD - 1
        && let Some(form) = fractional_form(&theory.simplex, columns, solution, start)?
    {
        let terms = columns.integer_monomials().filter_map(|(monomial, column)| {
            Some(Term { monomial: monomial.clone(), coefficient: form.get(&column)?.clone() })
        });
        let parts = form.iter().map(|(column, factor)| solution[column.index()].to_rat() * factor);
        return Ok(vec![split(
            Poly::from_terms(terms),
            parts.fold(Rat::ZERO, |sum, part| sum + part),
        )]);
    }
    let chosen = fractional
        .iter()
        .cycle()
        .skip(round % fractional.len())
        .take(SPLITS_PER_ROUND.min(fractional.len()));
    let single = chosen.map(|&(monomial, column)| {
        split(Poly::term(1.into(), monomial.clone()), solution[column.index()].to_rat())
    });
    Ok(single.collect())
}

fn split(sum: Poly, value: Rat) -> Constraint {
    let signs = if value > Rat::ZERO { SignSet::POSITIVE } else { SignSet::NONPOSITIVE };
    Constraint { poly: &sum - &Poly::constant(value.floor()), signs }
}
