//! The optimum of a problem with transcendental functions: exact if they can be removed, and otherwise enclosed by checks.

use std::ops::Bound::Excluded;

use dashu_base::Abs;

use super::objective::Gain;
use super::optimum::Progress;
use super::tuning::{DEFAULT_GAP, FIRST_BISECTION_WORK, MOST_BISECTIONS, WINDOWS};
use super::values::enclosed_value;
use super::{Context, Optimum, Value};
use crate::algebra::{Rat, Real, SignSet, simplest_between};
use crate::schedule::Verdict;
use crate::term::{Attempt, Op, Reason, Sort, TermId, Valuation, within_work};

impl Context {
    pub(super) fn transcendental_optimum(
        &mut self,
        roots: &[TermId],
        gain: &Gain,
        progress: &mut Progress,
    ) -> Attempt<()> {
        let name =
            self.terms.constant("gain", if gain.is_integer { Sort::Int } else { Sort::Real });
        let definition = self.terms.equal(name, gain.term);
        let whole = self.terms.junction(Op::And, &[roots, &[definition]].concat());
        let Some(reduced) = self.without_functions(whole, &[name])? else {
            return self.bisect(roots, gain, progress);
        };
        let mut own = Progress::from(self.decide(&[reduced])?);
        let outcome = self.optimum(&[reduced], &Gain { term: name, ..gain.clone() }, &mut own);
        progress.optimum = own.optimum;
        outcome?;
        if let Optimum::Enclosed { lower: Some(lower), .. } = &progress.optimum {
            let as_good = self.comparison(gain, lower, SignSet::NONNEGATIVE);
            progress.model =
                Some(self.decide(&[roots, &[as_good]].concat())?.ok_or(Reason::InvalidModel)?);
        }
        Ok(())
    }

    /// A lower bound on the gain of a model, and whether it is the gain itself.
    fn least_gain(&mut self, gain: &Gain, model: &mut Valuation) -> Attempt<(Real, bool)> {
        match enclosed_value(&self.terms, gain.term, model)? {
            Value::Real(value) => Ok((value, true)),
            Value::Between(low, _) => Ok((low.into(), false)),
            Value::Bool(_) => unreachable!("an objective is a number"),
        }
    }

    fn bisect(&mut self, roots: &[TermId], gain: &Gain, progress: &mut Progress) -> Attempt<()> {
        let gain =
            &Gain { gap: if gain.gap > 0.0 { gain.gap } else { DEFAULT_GAP }, ..gain.clone() };
        let (mut lower, mut is_exact) =
            self.least_gain(gain, progress.model.as_mut().ok_or(Reason::InvalidModel)?)?;
        let (mut upper, mut failures, mut may_be_best) = (None::<Rat>, 0, true);
        for _ in 0..MOST_BISECTIONS {
            progress.optimum = Optimum::Enclosed {
                lower: Some(lower.clone()),
                upper: upper.clone().map(Real::from),
            };
            let (low, high) = (
                lower.to_f64()?,
                upper.as_ref().map_or(f64::INFINITY, |upper| upper.to_f64().value()),
            );
            let from = lower.bounds(64)?.1;
            // An exact value is worth one check, which may show it to be the optimum.
            let level = match &upper {
                _ if std::mem::take(&mut may_be_best) && is_exact => lower.clone(),
                _ if gain.report(low, high) => return Ok(()),
                None => Rat::from((&from + from.clone().abs()).floor() + 1 + failures).into(),
                Some(upper) => {
                    let [start, end] = WINDOWS[failures % WINDOWS.len()].map(|at| {
                        Real::from(&from + (upper - &from) * Rat::from(at) / Rat::from(16))
                    });
                    if !start.compare(&end)?.is_lt() {
                        return Ok(());
                    }
                    simplest_between(Excluded(&start), Excluded(&end))?.into()
                }
            };
            let better = self.comparison(gain, &level, SignSet::POSITIVE);
            match within_work(FIRST_BISECTION_WORK << (failures / 2).min(30), || {
                self.decide(&[roots, &[better]].concat()).map(Verdict::of)
            }) {
                Ok(Some(Verdict::Unsat)) if level.compare(&lower)?.is_eq() => {
                    (progress.optimum, progress.is_at_model) = (Optimum::Attained(lower), true);
                    return Ok(());
                }
                Ok(Some(Verdict::Unsat)) => upper = level.as_rational().cloned(),
                Ok(Some(Verdict::Sat(mut model))) => {
                    (lower, is_exact) = self.least_gain(gain, &mut model)?;
                    lower = if lower.compare(&level)?.is_lt() { level } else { lower };
                    (progress.model, may_be_best) = (Some(model), true);
                }
                Err(reason) if reason.is_limit() => return Err(reason),
                Ok(None) | Err(_) => failures += 1,
            }
        }
        Err(Reason::NoOptimum)
    }
}
