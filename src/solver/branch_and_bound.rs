//! Optima by branch and bound over the terms as written. It takes turns with the exact methods, which can also
//! show that an optimum is unbounded, or depends on a value outside a domain.

use super::objective::Gain;
use super::optimum::Progress;
use super::tuning::{
    ATTAINMENT_WORK, DEFAULT_GAP, EXACT_GAP, FAIR_PROGRESS, FIRST_RIVAL_WORK, FIRST_TREE_WORK,
    TREE_GROWTH,
};
use super::{Context, Optimum};
use crate::algebra::{Real, SignSet};
use crate::budget::{attribute, note_decision, unmetered, with_bounds_mapped, work_done};
use crate::extensions::prepare;
use crate::optimise::{
    BranchAndBound, SPATIAL, Tolerance, Translation, allows_spatial, is_factorable, translate,
};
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
            || !allows_spatial(strategy)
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

    /// A model to start from. Where that may be an enclosure, the tree helps a check that is slow.
    pub(super) fn first_model(
        &mut self,
        roots: &[TermId],
        gains: &[Gain],
    ) -> Attempt<Option<Valuation>> {
        let gain = match gains {
            [gain] if gain.gap > 0.0 => gain.clone(),
            [gain] if self.terms.any_has(roots, Traits::TRANSCENDENTAL) => {
                Gain { gap: DEFAULT_GAP, ..gain.clone() }
            }
            _ => return self.decide(roots),
        };
        if !self.terms.any_has(roots, Traits::NONLINEAR | Traits::TRANSCENDENTAL)
            || !is_factorable(&self.terms, &[roots, &[gain.term]].concat())
        {
            return self.decide(roots);
        }
        let (mut tree, mut turn) = (None::<Tree>, 1u64);
        loop {
            let work = FIRST_RIVAL_WORK.saturating_mul(turn);
            match within_work(work, || self.decide(roots)) {
                Ok(Some(model)) => return Ok(model),
                Err(reason) if reason.is_limit() => return Err(reason),
                Ok(None) | Err(_) => {}
            }
            if tree.is_none() {
                let conjuncts = prepare(&mut self.terms, roots, gain.term)?.assertions;
                tree = self.global_tree(&conjuncts, &gain)?;
            }
            let Some(tree) = tree.as_ref().filter(|tree| tree.search.is_growing()) else {
                return self.decide(roots);
            };
            let (work, threads) =
                (FIRST_TREE_WORK.saturating_mul(turn), self.options.strategy().threads);
            let grown = attribute(SPATIAL, || tree.search.grow(work, threads, true));
            if let Some(Progress { model, .. }) = tree.best(&self.terms) {
                return Ok(model);
            }
            grown?;
            if tree.search.is_refuted() {
                return Ok(None);
            }
            turn = turn.saturating_mul(TREE_GROWTH);
        }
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
        let (search, start) = (&tree.search, work_done());
        let (mut turn, mut failure) = (1u64, None);
        // The exact methods go first, since they may well close a small polynomial problem exactly.
        let is_algebraic =
            !self.terms.any_has(&[roots, &[gain.term]].concat(), Traits::TRANSCENDENTAL);
        let mut rival_work = is_algebraic.then_some(FIRST_RIVAL_WORK);
        loop {
            if let Some(work) = rival_work.filter(|_| failure.is_none()) {
                match self.rival_turn(roots, gain, work, progress) {
                    Ok(Some(())) => return Ok(()),
                    Err(reason) if reason.is_limit() => return Err(reason),
                    outcome => failure = outcome.err(),
                }
            }
            if !search.is_growing() {
                return Err(failure.unwrap_or(Reason::NoOptimum));
            }
            let distance = search.distance();
            self.tree_turn(tree, roots, gain, FIRST_TREE_WORK.saturating_mul(turn), progress)?;
            if self.is_settled(roots, gain, progress)? {
                note_decision(SPATIAL, work_done() - start);
                return Ok(());
            }
            turn = turn.saturating_mul(TREE_GROWTH);
            rival_work = Some(match search.distance() < FAIR_PROGRESS * distance {
                _ if !search.is_growing() => u64::MAX,
                true => FIRST_RIVAL_WORK.saturating_mul(turn),
                false => (FIRST_TREE_WORK / 2).saturating_mul(turn),
            });
        }
    }

    /// Runs the exact methods anew from the best model. `None` if the `work` is not enough for them.
    fn rival_turn(
        &mut self,
        roots: &[TermId],
        gain: &Gain,
        work: u64,
        progress: &mut Progress,
    ) -> Attempt<Option<()>> {
        let [lower, upper] = progress.bounds().map(|end| end.map(Real::to_f64).transpose());
        let known = [lower?.unwrap_or(f64::NEG_INFINITY), upper?.unwrap_or(f64::INFINITY)];
        let (sign, [best, bound]) = (gain.sign, known.map(|end| end + gain.sign * gain.offset));
        // Whoever watches keeps seeing the better bounds.
        let shown = move |[a, b]: [f64; 2]| [sign * best.max(sign * a), sign * bound.min(sign * b)];
        let mut own = Progress::from(progress.model.clone());
        let outcome = with_bounds_mapped(shown, || {
            within_work(work, || self.by_formulas(roots, gain, &mut own))
        });
        match outcome {
            Ok(Some(())) => *progress = own,
            _ => progress.absorb(&own),
        }
        outcome
    }

    /// Grows the tree, and takes its bound and its best model, also after a stop.
    fn tree_turn(
        &mut self,
        tree: &Tree,
        roots: &[TermId],
        gain: &Gain,
        work: u64,
        progress: &mut Progress,
    ) -> Attempt<()> {
        let (search, threads) = (&tree.search, self.options.strategy().threads);
        if let [Some(lower), _] = progress.bounds() {
            search.reach(&lower.bounds(64)?.0);
        }
        let grown = attribute(SPATIAL, || search.grow(work, threads, false));
        let optimum = Optimum::Enclosed { lower: None, upper: search.ceiling().map(Real::from) };
        progress.absorb(&Progress { optimum, ..Progress::from(None) });
        match tree.best(&self.terms) {
            Some(Progress { model: Some(model), .. })
                if gain.gap == 0.0 && !model.enclosures.is_empty() =>
            {
                grown?;
                let work = if search.is_growing() { work / 8 } else { u64::MAX };
                if let Some(exact) =
                    within_work(work, || self.exact_within(tree, roots, gain, &model))?
                {
                    progress.absorb(&exact);
                }
            }
            best => best.iter().for_each(|best| progress.absorb(best)),
        }
        Ok(grown?)
    }

    /// Without a gap, a model must be exact. This one agrees with one that has enclosures on its other values.
    fn exact_within(
        &mut self,
        tree: &Tree,
        roots: &[TermId],
        gain: &Gain,
        enclosed: &Valuation,
    ) -> Attempt<Progress> {
        let mut pinned = roots.to_vec();
        for &(constant, _) in &tree.constants {
            match enclosed.enclosures.get(&constant).cloned() {
                Some((low, high)) => pinned.push(self.terms.is_between(constant, low, high)),
                None => pinned.extend(enclosed.pins(&mut self.terms, constant, &[])?),
            }
        }
        let mut model = self.decide(&pinned)?.ok_or(Reason::InvalidModel)?;
        let (lower, is_at_model) = self.least_gain(gain, &mut model)?;
        let optimum = Optimum::Enclosed { lower: Some(lower), upper: None };
        Ok(Progress { optimum, model: Some(model), is_at_model })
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
