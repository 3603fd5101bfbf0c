//! Lists all values that some constants have in the models of the assertions.

use std::cmp::Ordering;

use itertools::Itertools;

use super::Context;
use super::backend::lower_all;
use super::elimination::Elimination;
use super::values::pins;
use crate::algebra::{SignSet, insert_distinct};
use crate::budget::{Interruptible, work_done};
use crate::cad::decompose::QeForm;
use crate::smt::Search;
use crate::term::{
    Attempt, Lowering, Op, Reason, Sort, TermId, Terms, Traits, Valuation, within_work,
};
use crate::theory::{Attempt as _, Nullstellensatz};

/// The work for finding all solutions of equations at once.
const EQUATION_WORK: u64 = 300_000_000;
/// The least work for finding that the solutions are infinitely many.
const INFINITY_WORK: u64 = 10_000_000;

impl Context {
    /// A model for each tuple of values of the `constants`, in ascending order, or `None` if a real one takes
    /// infinitely many values. If an integer does, only a limit ends the search.
    pub fn solutions(&mut self, constants: &[TermId]) -> Attempt<Option<Vec<Valuation>>> {
        let (mut roots, start, mut found) = (self.asserted_terms(), work_done(), Vec::new());
        if let Some(Some(models)) = within_work(EQUATION_WORK, || self.solve_equations(constants))?
        {
            models
                .into_iter()
                .try_for_each(|model| insert(&mut found, model, &self.terms, constants))?;
            return Ok(Some(found));
        }
        while let Some(model) = self.decide(&roots)? {
            if constants.iter().any(|constant| model.enclosures.contains_key(constant)) {
                return Err(Reason::Inexact);
            }
            let work = INFINITY_WORK.max(work_done() - start);
            let is_due = found.len().is_power_of_two() && found.len() > 1;
            if is_due && within_work(work, || self.has_continuum(constants, &model))? == Some(true)
            {
                return Ok(None);
            }
            let equation = |&constant: &TermId| {
                let value =
                    self.terms.value(&model.get(&self.terms, constant), self.terms.sort(constant));
                self.terms.equal(constant, value)
            };
            let equations = constants.iter().map(equation).collect_vec();
            let same = self.terms.junction(Op::And, &equations);
            roots.push(self.terms.not(same));
            insert(&mut found, model, &self.terms, constants)?;
        }
        Ok(Some(found))
    }

    /// All models, if the assertions are polynomial constraints with finitely many complex solutions.
    fn solve_equations(&mut self, constants: &[TermId]) -> Attempt<Option<Vec<Valuation>>> {
        let (roots, mut lowering) = (self.asserted_terms(), Lowering::default());
        if self.terms.any_has(&roots, Traits::PIECEWISE | Traits::MIXED | Traits::ANY_QUANTIFIER) {
            return Ok(None);
        }
        let lowered = lower_all(&mut lowering, &self.terms, &roots)?;
        let (formulas, wanted) = (&lowering.formulas, lowering.variables(constants).reals);
        let constraints: Option<Vec<_>> =
            formulas.conjuncts(&lowered).into_iter().map(|at| formulas.as_constraint(at)).collect();
        let has_all = wanted.len() == constants.len()
            && wanted.is_subset(&formulas.free_variables(&lowered).reals);
        let Some(constraints) = constraints.filter(|_| has_all) else { return Ok(None) };
        let Some(mut system) = Nullstellensatz::new(&constraints, self.options.strategy())? else {
            return Ok(None);
        };
        let models = system.solutions(usize::MAX)?.map(Result::unwrap_or_default);
        Ok(models.map(|models| models.iter().map(|model| lowering.valuation(model)).collect()))
    }

    /// Whether one of the `constants` can take a whole interval, while all but the reals stay as in `model`.
    fn has_continuum(&mut self, constants: &[TermId], model: &Valuation) -> Attempt<bool> {
        let all = self.assertions_with(&[]);
        let all = model.tabulate(&mut self.terms, all)?;
        let is_real = |terms: &Terms, constant| terms.sort(constant) == Sort::Real;
        let reals = self
            .terms
            .constants(all)
            .into_iter()
            .filter(|&at| is_real(&self.terms, at))
            .collect_vec();
        let parts = [pins(&mut self.terms, all, &reals, model), vec![all]].concat();
        let slice = self.terms.junction(Op::And, &parts);
        let has_quotient = self
            .terms
            .descendants(&[slice], |_| true)
            .iter()
            .any(|&at| self.terms.op(at) == Op::IntegerQuotient);
        for &constant in constants.iter().filter(|&&at| is_real(&self.terms, at) && !has_quotient) {
            let Elimination { mut lowering, result, .. } =
                match self.eliminate_under(&[], slice, |_, free| free != constant, QeForm::Plain) {
                    Err(reason) if !reason.is_limit() => continue,
                    elimination => elimination?,
                };
            let formulas = &mut lowering.formulas;
            let strict = formulas
                .atom_polys(&[result])
                .iter()
                .map(|poly| formulas.constraint(poly, SignSet::NONZERO))
                .collect_vec();
            if Search::default()
                .check(formulas, &[strict, vec![result]].concat(), self.options.strategy())?
                .is_some()
            {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

fn insert(
    sorted: &mut Vec<Valuation>,
    model: Valuation,
    terms: &Terms,
    constants: &[TermId],
) -> Interruptible<()> {
    insert_distinct(sorted, model, |a, b| {
        let mut orders = constants
            .iter()
            .map(|&constant| a.get(terms, constant).compare(&b.get(terms, constant)));
        orders.find(|order| *order != Ok(Ordering::Equal)).unwrap_or(Ok(Ordering::Equal))
    })
}
