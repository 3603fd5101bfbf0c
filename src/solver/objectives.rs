//! Exact lexicographic optimisation.

use super::Context;
use super::elimination::Bounds;
use crate::algebra::{Real, SignSet};
use crate::formula::term::{Attempt, Lowering, Op, Reason, Sort, TermId, Valuation};
use crate::qe::{self, Supremum};
use crate::smt::Search;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Minimize,
    Maximize,
}

#[derive(Clone, Copy, Debug)]
pub struct Objective {
    pub term: TermId,
    pub direction: Direction,
}

/// The best value of an objective, among the models in which all earlier ones are at their best.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Optimum<N> {
    /// Some model has this value, and none has a better one.
    Attained(N),
    /// Models come arbitrarily close to this value, but none has it or a better one.
    Approached(N),
    /// Every value is bettered by some model.
    Unbounded,
    /// An earlier objective does not attain its optimum, so no model is left to choose from.
    Undefined,
}

impl Context {
    /// Finds the optima over the satisfiable `roots`, and returns a model that has those which are attained.
    pub(super) fn optimize(
        &mut self,
        roots: &[TermId],
        mut model: Valuation,
    ) -> Attempt<Valuation> {
        let mut roots = roots.to_vec();
        self.optima.clear();
        for objective in self.objectives().collect::<Vec<_>>() {
            let optimum = match self.optima.last() {
                None | Some(Optimum::Attained(_)) => self.optimum(&roots, objective)?,
                Some(_) => Optimum::Undefined,
            };
            if let Optimum::Attained(value) = &optimum {
                let value = self.terms.real(value);
                roots.push(self.terms.compare(SignSet::ZERO, objective.term, value));
                model = self.decide(&roots)?.ok_or(Reason::InvalidModel)?;
            }
            self.optima.push(optimum);
        }
        Ok(model)
    }

    /// The result must be the same whatever a division by zero yields.
    fn optimum(&mut self, roots: &[TermId], objective: Objective) -> Attempt<Optimum<Real>> {
        let name = self.terms.constant("objective", Sort::Real);
        let gain = match objective.direction {
            Direction::Maximize => name,
            Direction::Minimize => self.terms.negate(name),
        };
        let definition = self.terms.compare(SignSet::ZERO, gain, objective.term);
        let whole = self.terms.junction(Op::And, &[roots, &[definition]].concat());
        let mut lowering = Lowering::default();
        let Bounds { certain, possible, .. } = Bounds::new(&mut lowering, &self.terms, whole)?;
        let var = lowering.variables(&[name]).reals.pop_first().ok_or(Reason::DivisionByZero)?;
        let (formulas, strategy) = (&mut lowering.formulas, self.options.strategy());
        let best = qe::maximize(formulas, certain, var, strategy)?.ok_or(Reason::DivisionByZero)?;
        let doubt = [possible, best.exceeded_by(var, formulas)?];
        if certain != possible
            && qe::decide(formulas, &mut Search::default(), &doubt, strategy)?.is_some()
        {
            return Err(Reason::DivisionByZero);
        }
        let signed = |value: Real| {
            if objective.direction == Direction::Maximize { Ok(value) } else { value.neg() }
        };
        Ok(match best {
            Supremum::Attained(value) => Optimum::Attained(signed(value)?),
            Supremum::Approached(value) => Optimum::Approached(signed(value)?),
            Supremum::Infinite => Optimum::Unbounded,
        })
    }
}
