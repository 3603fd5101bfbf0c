//! The exact optimum of one objective: over the reals at once, and over integers from model to model.

use itertools::Itertools;

use super::elimination::Bounds;
use super::values::unfold_in;
use super::{Context, Direction, Objective, Optimum};
use crate::algebra::{Int, Rat, Real, SignSet};
use crate::budget::spend;
use crate::formula::term::{
    Attempt, Evaluator, Lowering, Op, Reason, Sort, TermId, Traits, Valuation,
};
use crate::lemmas::{Lemmas, extract_macros, functional_consistency};
use crate::optimise::{self, Supremum};
use crate::sentence;
use crate::smt::Search;

/// The most checks of one climb, and the most bits of one of its steps.
const MOST_CHECKS: usize = 5_000;
const MOST_BITS: usize = 512;

impl Context {
    /// The optimum over `roots`, of which `model` is a model.
    pub(super) fn optimum(
        &mut self,
        roots: &[TermId],
        objective: &Objective,
        model: &Valuation,
    ) -> Attempt<Optimum<Real>> {
        if objective.penalty.is_none()
            && !self.terms.any_has(&[roots, &[objective.term]].concat(), Traits::MIXED)
        {
            return self.real_optimum(roots, objective.term, objective.direction);
        }
        // Asks for ever larger steps while they are to be had, and in the end for any gain at all.
        let mut best = self.local_optimum(roots, objective, model.clone())?;
        let mut step = Int::ZERO;
        for _ in 0..MOST_CHECKS {
            let (value, signs) = match &best {
                Optimum::Attained(value) if step.is_zero() => (value, SignSet::POSITIVE),
                Optimum::Attained(value) | Optimum::Approached(value) => {
                    (value, SignSet::NONNEGATIVE)
                }
                _ => return Ok(best),
            };
            let shift = Rat::from(if objective.direction == Direction::Maximize {
                step.clone()
            } else {
                -&step
            });
            let better = self.comparison(objective, &value.add(&shift.into())?, signs);
            match self.decide(&[roots, &[better]].concat())? {
                None if step.is_zero() => return Ok(best),
                None => step >>= 1,
                Some(_) if step > Int::ONE << MOST_BITS => break,
                Some(model) => {
                    best = self.local_optimum(roots, objective, model)?;
                    step = 2 * step + 1;
                }
            }
        }
        Err(Reason::NoOptimum)
    }

    pub(super) fn value_in(&mut self, term: TermId, model: &mut Valuation) -> Attempt<Real> {
        let term = unfold_in(&mut self.terms, term, model)?;
        if self.terms.has(term, Traits::ANY_QUANTIFIER | Traits::FOREIGN) {
            return Err(Reason::NotReal);
        }
        Evaluator::new(&self.terms, model).real(term)
    }

    /// The optimum among the models that agree with `model` on all integers.
    fn local_optimum(
        &mut self,
        roots: &[TermId],
        objective: &Objective,
        mut model: Valuation,
    ) -> Attempt<Optimum<Real>> {
        if objective.penalty.is_some() || matches!(objective.sort, Sort::Int | Sort::Numeral) {
            return self.value_in(objective.term, &mut model).map(Optimum::Attained);
        }
        // An equation takes the objective through the expansion of macros, and gets it its lemmas.
        let name = self.terms.constant("value", Sort::Real);
        let mut roots = [roots, &[self.terms.equal(name, objective.term)]].concat();
        extract_macros(&mut self.terms, &mut roots)?;
        let mut constraints = Lemmas::new(&mut self.terms, &roots)?.constraints;
        if self.terms.any_has(&constraints, Traits::DEFINED | Traits::FOREIGN | Traits::AXIOM) {
            return Err(Reason::NotReal);
        }
        let unknowns =
            self.terms.descendants(&constraints, |term| self.terms.has(term, Traits::MIXED));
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
                let value = self.value_in(term, &mut model)?;
                let value = self.terms.real(&value);
                constraints.push(self.terms.equal(term, value));
            }
        }
        self.real_optimum(&constraints, name, objective.direction)
    }

    /// The result must be the same whatever an operation yields outside its domain.
    fn real_optimum(
        &mut self,
        roots: &[TermId],
        term: TermId,
        direction: Direction,
    ) -> Attempt<Optimum<Real>> {
        let name = self.terms.constant("objective", Sort::Real);
        let gain = match direction {
            Direction::Maximize => name,
            Direction::Minimize => self.terms.negate(name),
        };
        let definition = self.terms.equal(gain, term);
        let whole = self.terms.junction(Op::And, &[roots, &[definition]].concat());
        let undefined = Reason::undefined(&self.terms, &[whole]);
        let mut lowering = Lowering::default();
        let Bounds { certain, possible, .. } = Bounds::new(&mut lowering, &self.terms, whole)?;
        let var = lowering.variables(&[name]).reals.pop_first().ok_or(undefined)?;
        let (formulas, strategy) = (&mut lowering.formulas, self.options.strategy());
        let best = optimise::maximize(formulas, certain, var, strategy)?.ok_or(undefined)?;
        let doubt = [possible, best.exceeded_by(var, formulas)?];
        if certain != possible
            && sentence::decide(formulas, &mut Search::default(), &doubt, strategy)?.is_some()
        {
            return Err(undefined);
        }
        let signed =
            |value: Real| if direction == Direction::Maximize { Ok(value) } else { value.neg() };
        Ok(match best {
            Supremum::Attained(value) => Optimum::Attained(signed(value)?),
            Supremum::Approached(value) => Optimum::Approached(signed(value)?),
            Supremum::Infinite => Optimum::Unbounded,
        })
    }
}
