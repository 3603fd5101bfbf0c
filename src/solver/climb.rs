//! An optimum from model to model, by checks that ask for a better one. That works in any theory, and gives the exact
//! end that branch and bound cannot give with integers.

use itertools::Itertools;

use super::objective::Gain;
use super::optimum::Progress;
use super::tuning::{FIRST_APPROACH_WORK, MOST_APPROACHES, MOST_CLIMBS, MOST_STEP_BITS, WINDOWS};
use super::{Context, Optimum};
use crate::algebra::{Int, Rat, Real, SignSet};
use crate::budget::spend;
use crate::extensions::{functional_consistency, side_conditions};
use crate::schedule::Verdict;
use crate::term::{Attempt, Op, Reason, Sort, TermId, Traits, Valuation, within_work};

impl Context {
    /// Asks for ever larger steps while they are to be had, and in the end for any gain at all.
    pub(super) fn climb(
        &mut self,
        roots: &[TermId],
        gain: &Gain,
        progress: &mut Progress,
    ) -> Attempt<()> {
        let (mut next, mut step) = (progress.model.clone(), Int::ZERO);
        let (mut best, mut lower, mut upper) = (Optimum::Undefined, None, None::<Real>);
        let mut obstacle = Reason::NoOptimum;
        for _ in 0..MOST_CLIMBS {
            if let Some(mut model) = next.take() {
                lower = Some(self.value_in(gain.term, &mut model)?);
                let optimum = Optimum::Enclosed { lower: lower.clone(), upper: upper.clone() };
                *progress = Progress { optimum, model: Some(model.clone()), is_at_model: true };
                best = match self.local_optimum(roots, gain, &mut model) {
                    // Which model the climb starts from must not matter. This one has values outside the domain.
                    Err(reason) if reason.is_undefined() => {
                        obstacle = reason;
                        let mut fixed = |term| model.tabulate_completions(&mut self.terms, term);
                        let roots: Vec<TermId> =
                            roots.iter().map(|&root| fixed(root)).try_collect()?;
                        let gain = Gain { term: fixed(gain.term)?, ..gain.clone() };
                        self.local_optimum(&roots, &gain, &mut model)?
                    }
                    local => local?,
                };
            }
            progress.optimum = Optimum::Enclosed { lower: lower.clone(), upper: upper.clone() };
            let low = lower.as_ref().map_or(Ok(f64::NEG_INFINITY), Real::to_f64)?;
            let high = upper.as_ref().map_or(Ok(f64::INFINITY), Real::to_f64)?;
            if gain.report(low, high) {
                return Ok(());
            }
            let (value, signs) = match &best {
                Optimum::Attained(value) if step.is_zero() => (value, SignSet::POSITIVE),
                Optimum::Attained(value) | Optimum::Approached(value) => {
                    (value, SignSet::NONNEGATIVE)
                }
                _ => {
                    progress.optimum = best;
                    return Ok(());
                }
            };
            let level = value.add(&Rat::from(step.clone()).into())?;
            let better = self.comparison(gain, &level, signs);
            next = self.decide(&[roots, &[better]].concat())?;
            match next {
                None if step.is_zero() => {
                    (progress.optimum, progress.is_at_model) = (best, gain.is_discrete);
                    return Ok(());
                }
                None => (upper, step) = (Some(level), step >> 1),
                Some(_) if step > Int::ONE << MOST_STEP_BITS => break,
                Some(_) => step = 2 * step + 1,
            }
        }
        Err(obstacle)
    }

    /// Climbs where values are only enclosed. The step doubles until one fails, and from there it is half of what is left.
    pub(super) fn approach(
        &mut self,
        roots: &[TermId],
        gain: &Gain,
        progress: &mut Progress,
    ) -> Attempt<()> {
        let (mut upper, mut step, mut failures) = (None::<Rat>, Rat::ONE, 0);
        let mut lower;
        (lower, progress.is_at_model) =
            self.least_gain(gain, progress.model.as_mut().ok_or(Reason::InvalidModel)?)?;
        for _ in 0..MOST_APPROACHES {
            let (from, top) = (lower.bounds(64)?.1, upper.clone().map(Real::from));
            progress.optimum = Optimum::Enclosed { lower: Some(lower.clone()), upper: top };
            if self.is_settled(roots, gain, progress)? {
                return Ok(());
            }
            step = upper.as_ref().map_or(Rat::from(2) * step, |upper| upper - &from);
            let [start, end] = WINDOWS[failures % WINDOWS.len()]
                .map(|at| &from + &step * Rat::from(at) / Rat::from(16));
            let level = Rat::simplest_in(start, end);
            let better = self.comparison(gain, &level.clone().into(), SignSet::POSITIVE);
            let work = FIRST_APPROACH_WORK << (failures / 2).min(30);
            match within_work(work, || self.decide(&[roots, &[better]].concat()).map(Verdict::of)) {
                Ok(Some(Verdict::Unsat)) => upper = Some(level),
                Ok(Some(Verdict::Sat(mut model))) => {
                    let (own, is_exact) = self.least_gain(gain, &mut model)?;
                    lower = if own.compare(&level.clone().into())?.is_lt() {
                        level.into()
                    } else {
                        own
                    };
                    (progress.model, progress.is_at_model) = (Some(model), is_exact);
                }
                Err(reason) if reason.is_limit() => return Err(reason),
                Ok(None) | Err(_) => failures += 1,
            }
        }
        Err(Reason::NoOptimum)
    }

    /// The optimum among the models that agree with `model` on all integers.
    fn local_optimum(
        &mut self,
        roots: &[TermId],
        gain: &Gain,
        model: &mut Valuation,
    ) -> Attempt<Optimum<Real>> {
        if gain.is_discrete {
            return self.value_in(gain.term, model).map(Optimum::Attained);
        }
        let all = [roots, &[gain.term]].concat();
        if self.terms.any_has(&all, Traits::DEFINED | Traits::FOREIGN | Traits::AXIOM)
            || !self.terms.only_reads_arrays(&all)
        {
            return Err(Reason::NotReal);
        }
        let mut constraints = [roots, &side_conditions(&mut self.terms, &all)?].concat();
        let unknowns = self.terms.descendants(&all, |term| self.terms.has(term, Traits::MIXED));
        let applications = unknowns
            .iter()
            .copied()
            .filter(|&term| self.terms.function(term).is_some())
            .collect_vec();
        for pair @ [a, b] in applications.into_iter().array_combinations() {
            spend(5)?;
            if self.terms.op(a) == self.terms.op(b) {
                constraints.push(functional_consistency(&mut self.terms, pair));
            }
        }
        for term in unknowns {
            let is_unknown = matches!(self.terms.op(term), Op::Variable(_) | Op::IntegerQuotient)
                || self.terms.function(term).is_some();
            if is_unknown && self.terms.sort(term) == Sort::Int {
                let value = self.value_in(term, model)?;
                constraints.push(self.terms.has_value(term, &value));
            }
        }
        let mut progress = Progress::from(None);
        self.at_once(&constraints, &Gain { gap: 0.0, ..gain.clone() }, false, &mut progress)?;
        Ok(progress.optimum)
    }
}
