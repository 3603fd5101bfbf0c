//! Lists all values that some constants have in the models of the assertions.

use std::cmp::Ordering;

use itertools::Itertools;

use super::Context;
use super::elimination::Elimination;
use super::tuning::{
    CHECKED_BITS, CHECKING_SHARE, EQUATION_WORK, FIRST_LISTING_WORK, INFINITY_WORK,
};
use crate::algebra::{Real, SignSet, insert_distinct};
use crate::budget::{Interruptible, work_done};
use crate::cad::decompose::QeForm;
use crate::extensions::{Prepared, lower_all, prepare, side_conditions};
use crate::formula::Model;
use crate::smt::{IntegerPoints, Progress, Search};
use crate::term::{
    Attempt, Evaluator, Lowering, Op, Reason, Sort, TermId, Terms, Traits, Valuation, within_work,
};
use crate::theory::Nullstellensatz;

/// The solutions so far.
struct Listing<'a> {
    constants: &'a [TermId],
    /// The assertions, and what excludes the solutions that checks have found.
    roots: Vec<TermId>,
    /// The work before the listing began.
    start: u64,
    found: Vec<Valuation>,
}

impl Context {
    /// A model for each tuple of values of the `constants`, in ascending order, or `None` if a real one takes
    /// infinitely many values. If an integer does, only a limit ends the search.
    pub fn solutions(&mut self, constants: &[TermId]) -> Attempt<Option<Vec<Valuation>>> {
        let mut listing = Listing {
            constants,
            roots: self.asserted_terms(),
            start: work_done(),
            found: Vec::new(),
        };
        if let Some(models) =
            within_work(EQUATION_WORK, || self.solve_equations(constants))?.flatten()
        {
            models
                .into_iter()
                .try_for_each(|model| insert(&mut listing.found, model, &self.terms, constants))?;
            return Ok(Some(listing.found));
        }
        // Either way may be the one that ends: going through the integer points, or a check for each solution.
        let (mut points, mut work) = (self.integer_points(constants)?, FIRST_LISTING_WORK);
        while let Some(own) = &mut points {
            match within_work(work, || self.list_points(own, &mut listing)) {
                Ok(Some(true)) => return Ok(Some(listing.found)),
                Ok(None) => {}
                Err(reason) if reason.is_limit() => return Err(reason),
                _ => break,
            }
            match within_work(work / CHECKING_SHARE, || self.list_by_checks(&mut listing))? {
                Some(is_finite) => return Ok(is_finite.then_some(listing.found)),
                None => work = work.saturating_mul(2),
            }
        }
        Ok(self.list_by_checks(&mut listing)?.then_some(listing.found))
    }

    /// The search for the values of `constants` that polynomial assertions allow, if all of them are integers.
    fn integer_points(&mut self, constants: &[TermId]) -> Attempt<Option<IntegerPoints>> {
        if constants.is_empty() || constants.iter().any(|&own| self.terms.sort(own) != Sort::Int) {
            return Ok(None);
        }
        let (written, nothing) = (self.asserted_terms(), self.terms.truth(true));
        let mut roots = prepare(&mut self.terms, &written, nothing)?.assertions;
        let beyond =
            Traits::ANY_QUANTIFIER | Traits::ROOT | Traits::TRANSCENDENTAL | Traits::FOREIGN;
        roots.retain(|&root| !self.terms.has(root, beyond));
        roots.extend(side_conditions(&mut self.terms, &roots)?);
        let mut lowering = Lowering::default();
        lowering.add_slots(&self.terms);
        let exact = lower_all(&mut lowering, &self.terms, &roots)?;
        let possible = lowering.possibly(&exact)?;
        let wanted = constants.iter().flat_map(|&own| lowering.variables(&[own]).reals).collect();
        let (formula, strategy) = (lowering.formulas.and(possible), self.options.strategy());
        Ok(Some(IntegerPoints::new(
            lowering.formulas,
            formula,
            lowering.integers,
            wanted,
            strategy,
        )?))
    }

    /// Tells whether all solutions are found. After a stop it can go on.
    fn list_points(&mut self, points: &mut IntegerPoints, listing: &mut Listing) -> Attempt<bool> {
        let (written, constants) = (self.asserted_terms(), listing.constants);
        let all = self.terms.junction(Op::And, &written);
        let beyond = Traits::ANY_QUANTIFIER | Traits::FUNCTION | Traits::TRANSCENDENTAL;
        let is_closed = !self.terms.has(all, beyond)
            && self.terms.constants(all).iter().all(|own| constants.contains(own));
        loop {
            let values = match points.advance()? {
                Progress::Candidate(values) => values.into_iter().map(Real::from).collect_vec(),
                Progress::Finished => return Ok(true),
                Progress::GaveUp => return Ok(false),
            };
            let (mut model, pairs) = (Valuation::default(), constants.iter().copied().zip(values));
            pairs.clone().for_each(|(constant, value)| model.set(&self.terms, constant, value));
            model.is_settled = true;
            let truth = is_closed.then(|| Evaluator::new(&self.terms, &mut model).truth(all));
            let model = match truth.transpose()?.flatten() {
                Some(true) => {
                    Some(self.checker.confirm(&self.terms, &written, &mut model).map(|()| model)?)
                }
                // Another value for an operation outside its domain may make it true.
                Some(false) if !self.terms.has(all, Traits::PARTIAL) => None,
                _ => {
                    let pins =
                        pairs.map(|(constant, value)| self.terms.has_value(constant, &value));
                    let roots = written.iter().copied().chain(pins).collect_vec();
                    self.decide(&roots)?
                }
            };
            if let Some(model) = model {
                insert(&mut listing.found, model, &self.terms, constants)?;
            }
            points.dismiss();
        }
    }

    /// Excludes one solution after another, and tells whether they are finitely many. After a stop it can go on.
    fn list_by_checks(&mut self, listing: &mut Listing) -> Attempt<bool> {
        let &mut Listing { constants, ref mut roots, start, ref mut found } = listing;
        while let Some(model) = self.decide(roots)? {
            if constants.iter().any(|constant| model.enclosures.contains_key(constant)) {
                return Err(Reason::Inexact);
            }
            let work = INFINITY_WORK.max(work_done() - start);
            let is_due = found.len().is_power_of_two() && found.len() > 1;
            if is_due && within_work(work, || self.has_continuum(constants, &model))? == Some(true)
            {
                return Ok(false);
            }
            let same = self.pins(constants, &model);
            insert(found, model, &self.terms, constants)?;
            roots.push(self.terms.not(same));
        }
        Ok(true)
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
        let order = constants.iter().flat_map(|&own| lowering.variables(&[own]).reals);
        let models = Nullstellensatz::all_solutions(&constraints, &order.collect_vec())?;
        let mut confirmed = |model: &Model| {
            let mut valuation = lowering.valuation(model);
            (valuation.is_settled, valuation.macros) = (true, macros.clone());
            // The equations are proved for all solutions at once. Exact zero tests at each would take far longer.
            for (var, value) in model.reals().filter(|of| of.1.as_rational().is_none()) {
                let bounds = value.bounds(CHECKED_BITS)?;
                valuation.enclosures.extend(lowering.source(var).map(|term| (term, bounds)));
            }
            self.checker.confirm(&self.terms, &written, &mut valuation)?;
            valuation.enclosures.clear();
            Ok(valuation)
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
