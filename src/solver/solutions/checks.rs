//! Lists solutions by one check for each, which excludes those before it.

use itertools::Itertools;

use super::tuning::{CHECK_SHARES, FEW_REALS, INFINITY_WORK, SMALL_CHECK_SHARES};
use super::way::{End, List, Way};
use crate::algebra::SignSet;
use crate::budget::work_done;
use crate::cad::decompose::QeForm;
use crate::smt::Search;
use crate::solver::context::Context;
use crate::solver::elimination::Elimination;
use crate::term::{Attempt, Op, Reason, Sort, TermId, Terms, Valuation, within_work};

pub struct Checks {
    /// The assertions, and what excludes the solutions that checks have found.
    roots: Vec<TermId>,
    /// The work before the listing began.
    start: u64,
    shares: u64,
}

impl Checks {
    pub fn new(context: &Context, constants: &[TermId]) -> Checks {
        let is_small = constants.len() <= FEW_REALS && context.are_real(constants);
        let shares = if is_small { SMALL_CHECK_SHARES } else { CHECK_SHARES };
        Checks { roots: context.asserted_terms(), start: work_done(), shares }
    }
}

impl Way for Checks {
    fn shares(&self) -> u64 {
        self.shares
    }

    fn advance(&mut self, context: &mut Context, list: &mut List) -> Attempt<End> {
        let constants = list.constants;
        while let Some(model) = context.decide(&self.roots)? {
            if constants.iter().any(|constant| model.enclosures.contains_key(constant)) {
                return Err(Reason::Inexact);
            }
            let work = INFINITY_WORK.max(work_done() - self.start);
            let is_due = list.exact.len().is_power_of_two() && list.exact.len() > 1;
            if is_due
                && within_work(work, || context.has_continuum(constants, &model))? == Some(true)
            {
                return Ok(End::Infinite);
            }
            let same = context.pins(constants, &model);
            list.insert(&context.terms, model)?;
            self.roots.push(context.terms.not(same));
        }
        Ok(End::Complete)
    }
}

impl Context {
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
