//! Incremental linearisation: the lazy loop with lemmas in place of most complete checks.

use super::abstraction::{Abstraction, Coupling};
use super::lazy::difficulty;

use super::sat::Candidate;
use super::skeleton::Skeleton;
use crate::budget::{Interruptible, with_work_limit, work_done};
use crate::formula::{Constraint, Formula, Formulas, Model};
use crate::theory::linearisation::{
    Fixing, Kind, Lemma, Products, Relaxation, repair, square_lemma,
};
use crate::theory::{Feasibility, Pipeline, Strategy};

/// The kinds of lemmas. A stage is reached only if the ones before it yield nothing.
const STAGES: [&[Kind]; 3] =
    [&[Kind::Sign], &[Kind::Factor, Kind::Bounds, Kind::Monotonicity], &[Kind::Tangent]];

/// The first limit on the work of one complete check.
const FIRST_LIMIT: u64 = 100_000;

pub struct Refinement {
    abstraction: Abstraction,
    skeleton: Skeleton,
    products: Products,
    /// The work of all rounds so far.
    total: u64,
    /// The work of repairs, and of complete checks that ran into their limit.
    wasted: [u64; 2],
    limit: u64,
    fixing: Fixing,
}

/// What a round has found.
enum Progress {
    Model(Model),
    /// The positions of constraints that have no common solution.
    Conflict(Vec<usize>),
    Lemmas(Vec<Lemma>),
}

impl Refinement {
    pub fn new(formulas: &Formulas, formula: Formula) -> Interruptible<Refinement> {
        let mut abstraction = Abstraction::new(Coupling::Eager);
        let skeleton = Skeleton::encode(formulas, &[formula], &[], &mut abstraction)?;
        let products = Products::new(abstraction.theory.columns.monomials().cloned())?;
        for monomial in products.monomials() {
            abstraction.theory.column(monomial);
            square_lemma(monomial).iter().for_each(|lemma| abstraction.add_lemma(lemma));
        }
        let (limit, fixing) = (FIRST_LIMIT, Fixing::Bounded);
        Ok(Refinement { abstraction, skeleton, products, total: 0, wasted: [0; 2], limit, fixing })
    }

    /// A model, or `None` if there is none. After a stop it can go on.
    pub fn run(
        &mut self,
        pipeline: &mut Pipeline,
        strategy: Strategy,
    ) -> Interruptible<Option<Model>> {
        loop {
            let start = work_done();
            let Ok(candidate) = self.abstraction.solve(&[])? else { return Ok(None) };
            let relaxation = self.relaxation(&candidate);
            let fails = |atom: &Constraint| !atom.poly.is_linear() && !relaxation.satisfies(atom);
            let cost = |atom: &Constraint| difficulty(atom) + if fails(atom) { 1000 } else { 0 };
            let (literals, constraints) = self.skeleton.justify(&candidate.assignment, &[], cost);
            let failing: Vec<Constraint> =
                constraints.iter().filter(|c| fails(c)).cloned().collect();
            match self.examine(&candidate, &constraints, &failing, pipeline, strategy)? {
                Progress::Model(model) => {
                    return Ok(Some(self.skeleton.complete(model, &candidate.assignment)));
                }
                Progress::Conflict(core) => self.abstraction.exclude(&literals, &core),
                Progress::Lemmas(lemmas) => {
                    lemmas.iter().for_each(|lemma| self.abstraction.add_lemma(lemma));
                }
            }
            self.total += work_done() - start;
        }
    }

    fn relaxation<'a>(&'a self, candidate: &'a Candidate) -> Relaxation<'a> {
        Relaxation { columns: &self.abstraction.theory.columns, solution: &candidate.solution }
    }

    fn examine(
        &mut self,
        candidate: &Candidate,
        constraints: &[Constraint],
        failing: &[Constraint],
        pipeline: &mut Pipeline,
        strategy: Strategy,
    ) -> Interruptible<Progress> {
        let columns = &self.abstraction.theory.columns;
        let relaxation = Relaxation { columns, solution: &candidate.solution };
        if failing.is_empty() {
            return Ok(Progress::Model(columns.model(&candidate.solution)));
        }
        if self.wasted[0] <= self.total / 6 {
            let start = work_done();
            let repaired = repair(constraints, relaxation, self.fixing)?;
            self.wasted[0] += work_done() - start;
            self.fixing =
                if self.fixing == Fixing::Bounded { Fixing::Unbounded } else { Fixing::Bounded };
            if let Ok(model) = repaired {
                return Ok(Progress::Model(model));
            }
        }
        let mut lemmas = Vec::new();
        for (stage, kinds) in STAGES.iter().enumerate() {
            if stage == 1 && self.wasted[1] <= self.total / 4 {
                match with_work_limit(self.limit, || pipeline.check(constraints, strategy))? {
                    Some(Feasibility::Feasible(model)) => return Ok(Progress::Model(model)),
                    Some(Feasibility::Infeasible(core)) => return Ok(Progress::Conflict(core)),
                    None => {
                        self.wasted[1] += self.limit;
                        self.limit += self.limit / 2;
                    }
                }
            }
            for &kind in *kinds {
                lemmas.extend(self.products.lemmas(kind, constraints, failing, relaxation)?);
            }
            if !lemmas.is_empty() {
                log::trace!("{} fail, {} lemmas of {kinds:?}", failing.len(), lemmas.len());
                break;
            }
        }
        Ok(Progress::Lemmas(lemmas))
    }
}
