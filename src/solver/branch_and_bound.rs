//! Optima by branch and bound over the terms as written. It takes turns with the exact methods, which can also
//! show that an optimum is unbounded, or depends on a value outside a domain.

use super::objective::Gain;
use super::optimum::Progress;
use super::tuning::{ATTAINMENT_WORK, EXACT_GAP, FIRST_RIVAL_WORK, FIRST_TREE_WORK, TREE_GROWTH};
use super::{Context, Optimum};
use crate::algebra::{Real, SignSet};
use crate::budget::unmetered;
use crate::extensions::prepare;
use crate::optimise::{BranchAndBound, Tolerance, Translation, is_factorable, translate};
use crate::term::{Attempt, Reason, TermId, Terms, Traits, Valuation, within_work};

/// A search, and the column of each constant in it.
pub(super) struct Tree {
    search: BranchAndBound,
    constants: Vec<(TermId, usize)>,
}

impl Tree {
    /// The best model, and what it has for the gain: its value, or a lower bound on that.
    fn best(&self, terms: &Terms) -> Option<Progress> {
        let (solution, mut model) = (self.search.best()?, Valuation::default());
        model.is_settled = true;
        for &(constant, column) in &self.constants {
            match solution.values[&column].clone() {
                (low, high) if low == high => model.set(terms, constant, low.into()),
                ends => _ = model.enclosures.insert(constant, ends),
            }
        }
        let (low, high) = &solution.gain;
        let optimum = Optimum::Enclosed { lower: Some(low.clone().into()), upper: None };
        Some(Progress { optimum, model: Some(model), is_at_model: low == high })
    }
}

impl Progress {
    fn bounds(&self) -> [Option<&Real>; 2] {
        match &self.optimum {
            Optimum::Enclosed { lower, upper } => [lower.as_ref(), upper.as_ref()],
            _ => [None, None],
        }
    }

    /// Takes the bounds that are better, and the model with the lower one. This must also work after a stop.
    fn absorb(&mut self, other: &Progress) {
        let is_below =
            |a: &Real, b: &Real| unmetered(|| a.compare(b)).is_ok_and(|order| order.is_lt());
        let ([mut lower, mut upper], [low, high]) =
            (self.bounds().map(|end| end.cloned()), other.bounds());
        if other.model.is_some()
            && low.is_some_and(|low| lower.as_ref().is_none_or(|own| is_below(own, low)))
        {
            (lower, self.model, self.is_at_model) =
                (low.cloned(), other.model.clone(), other.is_at_model);
        }
        if high.is_some_and(|high| upper.as_ref().is_none_or(|own| is_below(high, own))) {
            upper = high.cloned();
        }
        self.optimum = Optimum::Enclosed { lower, upper };
    }
}

impl Context {
    /// `None` unless the problem is nonlinear and factorable. Over the reals and with no gap, the exact methods have the tree among them.
    pub(super) fn global_tree(&mut self, roots: &[TermId], gain: &Gain) -> Attempt<Option<Tree>> {
        let (all, strategy) = ([roots, &[gain.term]].concat(), self.options.strategy());
        let has = |traits| self.terms.any_has(&all, traits);
        if !has(Traits::NONLINEAR | Traits::TRANSCENDENTAL)
            || !(has(Traits::TRANSCENDENTAL)
                || strategy.has_other_methods() && (gain.gap > 0.0 || has(Traits::INTEGER)))
            || !is_factorable(&self.terms, &all)
        {
            return Ok(None);
        }
        let Some(Translation { program, constants }) = translate(&self.terms, roots, gain.term)?
        else {
            return Ok(None);
        };
        let gap = if gain.gap > 0.0 { gain.gap } else { EXACT_GAP };
        let tolerance = Tolerance { gap, sign: gain.sign, offset: gain.offset };
        Ok(BranchAndBound::new(program, tolerance, strategy.seed)?
            .map(|search| Tree { search, constants }))
    }

    /// A model to start from. Under a gap, the tree helps a check that is slow.
    pub(super) fn first_model(
        &mut self,
        roots: &[TermId],
        gains: &[Gain],
    ) -> Attempt<Option<Valuation>> {
        let gain = match gains {
            [gain] if gain.gap > 0.0 && is_factorable(&self.terms, roots) => gain,
            _ => return self.decide(roots),
        };
        if let Some(model) = within_work(FIRST_RIVAL_WORK, || self.decide(roots))? {
            return Ok(model);
        }
        let conjuncts = prepare(&mut self.terms, roots, gain.term)?.assertions;
        let (tree, mut work) = (self.global_tree(&conjuncts, gain)?, FIRST_TREE_WORK);
        while let Some(tree) = tree.as_ref().filter(|tree| tree.search.is_growing()) {
            tree.search.grow(work, 1, true)?;
            if let Some(Progress { model, .. }) = tree.best(&self.terms) {
                return Ok(model);
            }
            if let Some(model) = within_work(work / 2, || self.decide(roots))
                .or_else(|reason| if reason.is_limit() { Err(reason) } else { Ok(None) })?
            {
                return Ok(model);
            }
            work = work.saturating_mul(TREE_GROWTH);
        }
        self.decide(roots)
    }

    /// Improves `progress` until it is exact or within the gap.
    pub(super) fn branch_and_bound(
        &mut self,
        tree: &Tree,
        roots: &[TermId],
        gain: &Gain,
        progress: &mut Progress,
    ) -> Attempt<()> {
        if let Some(mut model) = progress.model.clone()
            && let Ok((lower, is_at_model)) = self.least_gain(gain, &mut model)
        {
            let optimum = Optimum::Enclosed { lower: Some(lower), upper: None };
            *progress = Progress { optimum, model: Some(model), is_at_model };
        }
        let is_algebraic =
            !self.terms.any_has(&[roots, &[gain.term]].concat(), Traits::TRANSCENDENTAL);
        let (search, threads) = (&tree.search, self.options.strategy().threads);
        let (mut turn, mut failure) = (1u64, None);
        loop {
            // The exact methods go first, since they may well close a small problem exactly.
            if failure.is_none() && (is_algebraic || turn > 1 || !search.is_growing()) {
                let work = if search.is_growing() {
                    FIRST_RIVAL_WORK.saturating_mul(turn)
                } else {
                    u64::MAX
                };
                let mut own = Progress::from(progress.model.clone());
                match within_work(work, || self.by_formulas(roots, gain, &mut own)) {
                    Ok(Some(())) => {
                        *progress = own;
                        return Ok(());
                    }
                    outcome => failure = outcome.err(),
                }
                progress.absorb(&own);
            }
            if let Some(reason) = failure.filter(|reason| reason.is_limit()) {
                return Err(reason);
            }
            if !search.is_growing() {
                return Err(failure.unwrap_or(Reason::WorkLimit));
            }
            if let [Some(lower), _] = progress.bounds() {
                search.reach(&lower.bounds(64)?.0);
            }
            let grown = search.grow(FIRST_TREE_WORK.saturating_mul(turn), threads, false);
            let optimum =
                Optimum::Enclosed { lower: None, upper: search.ceiling().map(Real::from) };
            progress.absorb(&Progress { optimum, ..Progress::from(None) });
            tree.best(&self.terms).inspect(|best| progress.absorb(best));
            grown?;
            if self.is_settled(roots, gain, progress)? {
                return Ok(());
            }
            turn = turn.saturating_mul(TREE_GROWTH);
        }
    }

    /// Whether the bounds are within the gap. If they meet, or a short check shows that they could, the optimum is attained.
    pub(super) fn is_settled(
        &mut self,
        roots: &[TermId],
        gain: &Gain,
        progress: &mut Progress,
    ) -> Attempt<bool> {
        let [Some(lower), Some(upper)] = progress.bounds().map(|end| end.cloned()) else {
            return Ok(false);
        };
        let mut is_attained = lower.compare(&upper)?.is_eq();
        if !is_attained && !gain.report(lower.to_f64()?, upper.to_f64()?) {
            return Ok(false);
        }
        if !is_attained && progress.is_at_model && self.options.gap() == 0.0 {
            let better = self.comparison(gain, &lower, SignSet::POSITIVE);
            is_attained =
                within_work(ATTAINMENT_WORK, || self.refutes(&[roots, &[better]].concat()))?
                    == Some(true);
        }
        if is_attained {
            (progress.optimum, progress.is_at_model) = (Optimum::Attained(lower), true);
        }
        Ok(true)
    }
}
