//! Lists all values that some constants have in the models of the assertions.

use std::cmp::Ordering;

use itertools::Itertools;

use super::Context;
use super::elimination::Elimination;
use super::tuning::{EQUATION_WORK, INFINITY_WORK};
use crate::algebra::{SignSet, insert_distinct};
use crate::budget::{Interruptible, work_done};
use crate::cad::decompose::QeForm;
use crate::extensions::{Prepared, lower_all, prepare};
use crate::smt::Search;
use crate::term::{
    Attempt, Lowering, Op, Reason, Sort, TermId, Terms, Traits, Valuation, within_work,
};
use crate::theory::{Attempt as _, Nullstellensatz};

impl Context {
    /// A model for each tuple of values of the `constants`, in ascending order, or `None` if a real one takes
    /// infinitely many values. If an integer does, only a limit ends the search.
    pub fn solutions(&mut self, constants: &[TermId]) -> Attempt<Option<Vec<Valuation>>> {
        let (mut roots, start, mut found) = (self.asserted_terms(), work_done(), Vec::new());
        if let Some(models) =
            within_work(EQUATION_WORK, || self.solve_equations(constants))?.flatten()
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
                self.terms.has_value(constant, &model.get(&self.terms, constant))
            };
            let equations = constants.iter().map(equation).collect_vec();
            let same = self.terms.junction(Op::And, &equations);
            roots.push(self.terms.not(same));
            insert(&mut found, model, &self.terms, constants)?;
        }
        Ok(Some(found))
    }

    /// Another constant of `formula` than the `unknowns`, unless its truth is shown not to vary with the others
    /// where the assertions hold. Then a list of its solutions would hold only for some of their values.
    pub fn parameter_of(
        &mut self,
        formula: TermId,
        unknowns: &[TermId],
    ) -> Attempt<Option<TermId>> {
        let is_other = |constant: &TermId| !unknowns.contains(constant);
        let Some(parameter) = self.terms.constants(formula).into_iter().find(is_other) else {
            return Ok(None);
        };
        let (denial, holds) = (self.terms.not(formula), self.assertions_with(&[formula]));
        let (fails, others) = (
            self.assertions_with(&[denial]),
            self.terms.constants(holds).into_iter().filter(is_other).collect_vec(),
        );
        let twins =
            others.iter().map(|&other| self.terms.twin(other, Terms::constant)).collect_vec();
        let fails = self.terms.instantiate(&others, fails, &twins)?;
        let is_renamed =
            !self.terms.constants(fails).iter().any(|constant| others.contains(constant));
        Ok((!is_renamed || !self.refutes(&[holds, fails])?).then_some(parameter))
    }

    /// All models, if the assertions are polynomial constraints with finitely many complex solutions.
    fn solve_equations(&mut self, constants: &[TermId]) -> Attempt<Option<Vec<Valuation>>> {
        let (written, nothing, mut lowering) =
            (self.asserted_terms(), self.terms.truth(true), Lowering::default());
        let Prepared { assertions: roots, macros, .. } =
            prepare(&mut self.terms, &written, nothing)?;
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
        let models = system.solutions(usize::MAX)?;
        let mut confirmed = |model| {
            let mut valuation = lowering.valuation(model);
            (valuation.is_settled, valuation.macros) = (true, macros.clone());
            self.checker.confirm(&self.terms, &written, &mut valuation).map(|()| valuation)
        };
        models.as_ref().map(|models| models.iter().map(&mut confirmed).collect()).transpose()
    }

    /// Whether one of the `constants` can take a whole interval, while all but the reals stay as in `model`.
    fn has_continuum(&mut self, constants: &[TermId], model: &Valuation) -> Attempt<bool> {
        let all = self.assertions_with(&[]);
        let all = self.prepared_conjunction(all)?;
        let all = model.tabulate(&mut self.terms, all)?;
        let is_real = |terms: &Terms, constant| terms.sort(constant) == Sort::Real;
        let reals = self
            .terms
            .constants(all)
            .into_iter()
            .filter(|&at| is_real(&self.terms, at))
            .collect_vec();
        let parts = [model.pins(&mut self.terms, all, &reals)?, vec![all]].concat();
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
