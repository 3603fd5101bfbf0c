//! What all methods share.

use std::iter::successors;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::algebra::Poly;
use crate::budget::Interruptible;
use crate::formula::{Formula, Model};
use crate::proof::Refusal;
use crate::proof::cover::Coverings;
use crate::proof::logic::Logic;
use crate::proof::steps::{Rule, StepId, Steps, Summand};
use crate::proof::tuning::{EFFORT_GROWTH, FIRST_EFFORT};
use crate::schedule::{Engine, Strategy};
use crate::theory::{Feasibility, Pipeline, Positivstellensatz};

pub enum Verdict {
    /// The clause of this step has only negations of the literals.
    Refuted(StepId),
    Satisfiable,
    /// No more effort would help.
    GaveUp(Refusal),
}

/// What each method may spend in one round.
#[derive(Clone, Copy)]
pub struct Effort {
    pub round: usize,
    pub work: u64,
}

pub fn efforts() -> impl Iterator<Item = Effort> {
    successors(Some(Effort { round: 0, work: FIRST_EFFORT }), |last| {
        Some(Effort { round: last.round + 1, work: last.work.saturating_mul(EFFORT_GROWTH) })
    })
}

/// Its tables are by sorted literals.
pub struct Prover {
    pub logic: Logic,
    pub steps: Steps,
    pub coverings: Coverings,
    /// Whether the rule `cover` may be used.
    pub decomposes: bool,
    pipeline: Pipeline,
    pub(super) refuted: FxHashMap<Vec<Formula>, StepId>,
    /// With the position of the method.
    pub(super) given_up: FxHashSet<(usize, Vec<Formula>)>,
    pub(super) squares: FxHashMap<Vec<Formula>, Positivstellensatz>,
}

impl Prover {
    pub fn new(logic: Logic) -> Prover {
        let (steps, coverings, pipeline, refuted, given_up, squares) = Default::default();
        Prover { logic, steps, coverings, decomposes: true, pipeline, refuted, given_up, squares }
    }

    fn decide(&mut self, atoms: &[Formula]) -> Interruptible<Feasibility> {
        self.pipeline.check(&self.logic.constraints(atoms), Strategy::from(Engine::Auto).nested())
    }

    /// Some of these atoms that conflict, as the solver's own methods find them, without a proof.
    pub(super) fn core(&mut self, atoms: &[Formula]) -> Interruptible<Option<Vec<Formula>>> {
        Ok(match self.decide(atoms)? {
            Feasibility::Infeasible(core) => Some(core.into_iter().map(|at| atoms[at]).collect()),
            Feasibility::Feasible(_) => None,
        })
    }

    /// One over the reals, of atoms that are known to have one.
    pub fn solution(&mut self, atoms: &[Formula]) -> Interruptible<Model> {
        match self.decide(atoms)? {
            Feasibility::Feasible(model) => Ok(model),
            Feasibility::Infeasible(_) => unreachable!("the atoms are satisfiable"),
        }
    }

    /// Why a conflict that needs a covering has no proof.
    pub(super) fn without_cells(&self) -> Verdict {
        Verdict::GaveUp(match self.decomposes {
            true => Refusal::TooLarge("the size of a covering"),
            false => Refusal::NeedsCells,
        })
    }

    /// The `cone` step that refutes those of the `atoms` whose polynomials are factors of the summands.
    pub(super) fn cone(&mut self, atoms: &[Formula], summands: Vec<Summand>) -> StepId {
        let factors = summands.iter().flat_map(|summand| &summand.factors);
        let used: FxHashSet<Poly> =
            factors.filter(|factor| !factor.is_constant()).map(Poly::normalized).collect();
        let is_used = |&&atom: &&Formula| used.contains(&self.logic.constraint(atom).poly);
        let clause = atoms.iter().filter(is_used).map(|&atom| !atom).collect_vec();
        self.steps.add(clause, Rule::Cone(summands))
    }
}
