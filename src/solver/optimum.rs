//! The greatest value of one gain: which search gets it, and the methods for polynomials over the reals.

use super::elimination::Bounds;
use super::objective::Gain;
use super::tuning::{DEFAULT_GAP, TOTALITY_WORK};
use super::values::enclosed_value;
use super::{Context, Optimum, Value};
use crate::algebra::{Real, SignSet, Var};
use crate::extensions::{Prepared, prepare};
use crate::optimise::{self, Maximum, Supremum};
use crate::quantifiers::sentence;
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

    /// Exact if the functions can be removed, and otherwise within a gap.
    fn transcendental_optimum(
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
            let gap = if gain.gap > 0.0 { gain.gap } else { DEFAULT_GAP };
            return self.search_optimum(roots, &Gain { gap, ..gain.clone() }, progress);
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

    fn search_optimum(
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
    pub(super) fn at_once(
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
