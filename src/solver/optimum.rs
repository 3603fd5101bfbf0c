//! The greatest value of one gain: over the reals at once, and over integers from model to model.

use itertools::Itertools;

use super::elimination::Bounds;
use super::objective::Gain;
use super::tuning::{
    FIRST_APPROACH_WORK, MOST_APPROACHES, MOST_CLIMBS, MOST_STEP_BITS, TOTALITY_WORK, WINDOWS,
};
use super::values::enclosed_value;
use super::{Context, Optimum, Value};
use crate::algebra::{Int, Rat, Real, SignSet, Var};
use crate::budget::spend;
use crate::extensions::{Prepared, functional_consistency, prepare, side_conditions};
use crate::optimise::{self, Maximum, Supremum};
use crate::quantifiers::sentence;
use crate::schedule::Verdict;
use crate::smt::Search;
use crate::term::{
    Attempt, Lowering, Op, Reason, Sort, TermId, Traits, Valuation, enclose, within_work,
};

/// What is known of the greatest gain. It stays true when the search is stopped.
pub(super) struct Progress {
    pub optimum: Optimum<Real>,
    /// The best model so far, and whether it is known to have the lower bound or the optimum.
    pub model: Option<Valuation>,
    pub is_at_model: bool,
}

impl Progress {
    pub fn from(model: Option<Valuation>) -> Progress {
        Progress {
            optimum: Optimum::Enclosed { lower: None, upper: None },
            model,
            is_at_model: false,
        }
    }
}

impl Context {
    /// Improves `progress`, which has a model of `roots`, until it is exact or within the gap.
    pub(super) fn optimum(
        &mut self,
        roots: &[TermId],
        gain: &Gain,
        progress: &mut Progress,
    ) -> Attempt<()> {
        let Prepared { assertions, subject, macros } = prepare(&mut self.terms, roots, gain.term)?;
        let outcome =
            self.prepared_optimum(&assertions, &Gain { term: subject, ..gain.clone() }, progress);
        if let Some(model) = &mut progress.model {
            model.macros.0.extend(macros.0);
        }
        outcome
    }

    fn prepared_optimum(
        &mut self,
        roots: &[TermId],
        gain: &Gain,
        progress: &mut Progress,
    ) -> Attempt<()> {
        if self.optimum_on_line(roots, gain, progress)? {
            return Ok(());
        }
        let all = [roots, &[gain.term]].concat();
        if self.terms.dependence().has(&all, Traits::TRANSCENDENTAL) {
            return self.transcendental_optimum(roots, gain, progress);
        }
        self.search_optimum(roots, gain, progress)
    }

    pub(super) fn search_optimum(
        &mut self,
        roots: &[TermId],
        gain: &Gain,
        progress: &mut Progress,
    ) -> Attempt<()> {
        match self.global_tree(roots, gain)? {
            Some(tree) => self.branch_and_bound(&tree, roots, gain, progress),
            None => self.by_formulas(roots, gain, progress),
        }
    }

    /// By the methods for an optimum of polynomials, or else by checks.
    pub(super) fn by_formulas(
        &mut self,
        roots: &[TermId],
        gain: &Gain,
        progress: &mut Progress,
    ) -> Attempt<()> {
        let all = [roots, &[gain.term]].concat();
        if self.terms.dependence().has(&all, Traits::TRANSCENDENTAL) {
            return self.approach(roots, gain, progress);
        }
        if progress.model.as_ref().is_some_and(|model| !model.enclosures.is_empty()) {
            progress.model = self.decide(roots)?;
        }
        let is_real = !gain.is_discrete && !self.terms.any_has(&all, Traits::MIXED);
        if (is_real || self.is_plain(&all)) && self.at_once(roots, gain, !is_real, progress)? {
            return Ok(());
        }
        self.climb(roots, gain, progress)
    }

    /// Whether formulas can state these terms with no lemma.
    pub(super) fn is_plain(&self, terms: &[TermId]) -> bool {
        let beyond = Traits::ELEMENT
            | Traits::FUNCTION
            | Traits::ANY_QUANTIFIER
            | Traits::PARTIAL
            | Traits::TRANSCENDENTAL;
        let integral = self.terms.descendants(terms, |term| self.terms.has(term, Traits::INTEGER));
        !self.terms.any_has(terms, beyond)
            && integral.iter().all(|&term| self.terms.op(term) != Op::IntegerQuotient)
    }

    /// Asks for ever larger steps while they are to be had, and in the end for any gain at all.
    fn climb(&mut self, roots: &[TermId], gain: &Gain, progress: &mut Progress) -> Attempt<()> {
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
    fn approach(&mut self, roots: &[TermId], gain: &Gain, progress: &mut Progress) -> Attempt<()> {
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

    /// A lower bound on the gain of a model, and whether it is the gain itself.
    pub(super) fn least_gain(
        &mut self,
        gain: &Gain,
        model: &mut Valuation,
    ) -> Attempt<(Real, bool)> {
        match enclosed_value(&self.terms, gain.term, model)? {
            Value::Real(value) => Ok((value, true)),
            Value::Between(low, _) => Ok((low.into(), false)),
            Value::Bool(_) => unreachable!("an objective is a number"),
        }
    }

    pub(super) fn value_in(&mut self, term: TermId, model: &mut Valuation) -> Attempt<Real> {
        if model.macros.dependence(&self.terms).has(&[term], Traits::FOREIGN) {
            return Err(Reason::NotReal);
        }
        match enclose(&self.terms, term, model)?.exact() {
            Err(Reason::Instantiation) => Err(Reason::NotReal),
            value => value,
        }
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

    /// The `roots` with a new constant for the gain, as a term and as formulas; and its variable.
    pub(super) fn lower_gain(
        &mut self,
        lowering: &mut Lowering,
        roots: &[TermId],
        gain: &Gain,
        keeps_integers: bool,
    ) -> Attempt<(TermId, Var, Bounds)> {
        let sort = if keeps_integers && gain.is_integer { Sort::Int } else { Sort::Real };
        let name = self.terms.constant("objective", sort);
        let definition = self.terms.equal(name, gain.term);
        let whole = self.terms.junction(Op::And, &[roots, &[definition]].concat());
        let bounds = Bounds::new(lowering, &self.terms, whole)?;
        let var = lowering.variables(&[name]).reals.pop_first();
        Ok((whole, var.ok_or_else(|| Reason::undefined(&self.terms, &[whole]))?, bounds))
    }

    /// Hands the problem to the methods for an optimum. If it `must_be_linear` and is not, it returns
    /// false. Otherwise any integers are taken for reals.
    ///
    /// The result must be the same whatever an operation yields outside its domain.
    fn at_once(
        &mut self,
        roots: &[TermId],
        gain: &Gain,
        must_be_linear: bool,
        progress: &mut Progress,
    ) -> Attempt<bool> {
        let mut lowering = Lowering::default();
        let (whole, var, Bounds { certain, possible, .. }) =
            self.lower_gain(&mut lowering, roots, gain, must_be_linear)?;
        let undefined = Reason::undefined(&self.terms, &[whole]);
        if must_be_linear && !optimise::is_linear(&lowering.formulas, certain) {
            return Ok(false);
        }
        let strategy = self.options.strategy();
        let outside = lowering.formulas.and([possible, !certain]);
        let is_feasible = |lowering: &mut Lowering, parts: &[_]| -> Attempt<bool> {
            Ok(sentence::decide(
                &mut lowering.formulas,
                &mut Search::default(),
                parts,
                strategy.nested(),
            )?
            .is_some())
        };
        let is_total = certain == possible
            || within_work(TOTALITY_WORK, || is_feasible(&mut lowering, &[outside]))?
                == Some(false);
        let integers = if must_be_linear { lowering.integers.clone() } else { Default::default() };
        let query = Maximum::new(gain.goal(var, integers));
        if let Some(model) = &mut progress.model.clone()
            && !self.terms.has(whole, Traits::QUANTIFIER | Traits::ROOT)
        {
            let mut start = lowering.model(&self.terms, model);
            start.set_real(var, self.value_in(gain.term, model)?);
            query.offer(&lowering.formulas, certain, start)?;
        }

        let closed = query.close(&mut lowering.formulas, certain, strategy);
        let incumbent = query.incumbent();
        let upper = incumbent.ceiling.value().cloned();
        let lower = incumbent.modelled.value().or(incumbent.reached.value()).cloned();
        progress.optimum =
            Optimum::Enclosed { lower: lower.clone(), upper: upper.clone().filter(|_| is_total) };
        if let Some(model) = &incumbent.model {
            progress.model.insert(lowering.valuation(model)).is_settled = true;
        }
        closed?;
        let beyond = incumbent.ceiling.exceeded_by(var, &mut lowering.formulas)?;
        if !is_total && is_feasible(&mut lowering, &[outside, beyond])? {
            return Err(undefined);
        }
        progress.optimum = match incumbent.exact()?.cloned() {
            None => Optimum::Enclosed { lower, upper },
            Some(Supremum::Empty) => return Err(undefined),
            Some(Supremum::Attained(value)) => Optimum::Attained(value),
            Some(Supremum::Approached(value)) => Optimum::Approached(value),
            Some(Supremum::Infinite) => Optimum::Unbounded,
        };
        progress.is_at_model = !incumbent.modelled.is_below(&incumbent.reached)?;
        Ok(true)
    }
}
