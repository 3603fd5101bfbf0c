//! The order in which the methods try a conjunction.

use itertools::Itertools;

use super::combination::farkas;
use super::prover::{Effort, Prover, Verdict, efforts};
use super::substitution::Consequences;
use crate::algebra::{Poly, Sign, SignSet};
use crate::budget::{Interruptible, with_work_limit, work_done};
use crate::formula::Formula;
use crate::proof::cover::Covering;
use crate::proof::steps::StepId;
use crate::proof::tuning::{CORE_SHARE, ROUNDS_WITHOUT_CELLS, SQUARES_SHARE};
use crate::theory::Feasibility;
use crate::theory::linear::solve;

/// `None` if the effort was too small.
type Turn = Interruptible<Option<Verdict>>;

/// `None` if no effort would do.
type Method = fn(&mut Prover, &[Formula]) -> Interruptible<Option<StepId>>;

/// The general methods try the atoms before any equation is solved for a fraction, and again after the last.
#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Fresh,
    Clearing,
}

pub enum Finding {
    /// These atoms conflict, which is still to be proved.
    Core(Vec<Formula>),
    Settled(Verdict),
}

impl Prover {
    /// The solver's check of a conjunction is the faster on most, but has no sums of squares, so the two take turns.
    pub fn examine(&mut self, atoms: &[Formula]) -> Interruptible<Finding> {
        for effort in efforts() {
            match with_work_limit(effort.work.saturating_mul(CORE_SHARE), || self.core(atoms))? {
                Some(Some(core)) => return Ok(Finding::Core(core)),
                Some(None) => return Ok(Finding::Settled(Verdict::Satisfiable)),
                None => {}
            }
            if let Some(verdict) = self.attempt(atoms, effort, Stage::Fresh)? {
                return Ok(Finding::Settled(verdict));
            }
        }
        unreachable!("efforts never end")
    }

    /// For atoms that the solver has found to conflict.
    pub fn refute(&mut self, mut atoms: Vec<Formula>) -> Interruptible<Verdict> {
        for effort in efforts() {
            let before = work_done();
            if let Some(verdict) = self.attempt(&atoms, effort, Stage::Fresh)? {
                return Ok(verdict);
            } else if !self.decomposes
                && effort.round >= ROUNDS_WITHOUT_CELLS
                && self.has_covering(&atoms, effort)?
            {
                return Ok(self.without_cells());
            } else if work_done() - before < effort.work / 4 {
                // No method was stopped, so all have given up.
                return Ok(self.without_cells());
            }
            atoms = self.shrink(atoms, effort)?;
        }
        unreachable!("efforts never end")
    }

    /// Whether a covering would do, although none may be used.
    fn has_covering(&mut self, atoms: &[Formula], effort: Effort) -> Interruptible<bool> {
        let Prover { coverings, logic, .. } = self;
        let found = with_work_limit(effort.work, || coverings.refute(logic, atoms, 0))?;
        Ok(matches!(found, Some(Covering::Refutes(..))))
    }

    /// For literals of which some are universal formulas.
    pub fn refute_quantified(&mut self, literals: &[Formula]) -> Interruptible<Verdict> {
        let found = self.without_defined_variables(literals)?;
        if let Some(absurd) = found.absurdity() {
            return Ok(Verdict::Refuted(self.steps.resolve_all(&found.derived, absurd)));
        }
        let turn = |effort| self.by_cells(&found.literals, effort).transpose();
        Ok(match efforts().find_map(turn).expect("efforts never end")? {
            Verdict::Refuted(step) => {
                Verdict::Refuted(self.steps.resolve_all(&found.derived, step))
            }
            other => other,
        })
    }

    /// Drops the atoms without which the solver still finds a conflict soon.
    fn shrink(&mut self, mut atoms: Vec<Formula>, effort: Effort) -> Interruptible<Vec<Formula>> {
        let share = effort.work / (2 * atoms.len() as u64).isqrt().max(1);
        for atom in atoms.clone().into_iter().rev() {
            let others = atoms.iter().copied().filter(|&other| other != atom).collect_vec();
            if others.len() < atoms.len()
                && let Some(core) = with_work_limit(share, || self.core(&others))?.flatten()
            {
                atoms = core;
            }
        }
        Ok(atoms)
    }

    fn attempt(&mut self, atoms: &[Formula], effort: Effort, stage: Stage) -> Turn {
        let atoms = atoms.iter().copied().filter(|&atom| atom != Formula::TRUE);
        let atoms = atoms.sorted_unstable().dedup().collect_vec();
        if let Some(&step) = self.refuted.get(&atoms) {
            return Ok(Some(Verdict::Refuted(step)));
        }
        let verdict = self.methods(&atoms, effort, stage)?;
        if let Some(Verdict::Refuted(step)) = verdict {
            debug_assert!(self.steps[step].clause.iter().all(|&of| atoms.contains(&!of)));
            self.refuted.insert(atoms, step);
        }
        Ok(verdict)
    }

    fn methods(&mut self, atoms: &[Formula], effort: Effort, stage: Stage) -> Turn {
        if let Some(merged) = self.merge(atoms) {
            return self.by_consequences(merged, effort, stage);
        } else if let Some(step) = self.linearly(atoms, effort)? {
            return Ok(Some(Verdict::Refuted(step)));
        }
        let definitions = self.definitions(atoms)?;
        if let Some(definition) = definitions.iter().find(|of| of.coefficient.is_constant()) {
            let guard = (Formula::TRUE, definition.coefficient.leading_sign().into());
            let rest = self.substitute(atoms, definition, guard)?;
            return self.by_consequences(rest, effort, stage);
        }
        if stage == Stage::Fresh
            && let Some(verdict) = self.by_general_methods(atoms, effort)?
        {
            return Ok(Some(verdict));
        }
        if let Some(shorter) = with_work_limit(effort.work, || self.remainders(atoms))?.flatten()
            && let Some(verdict) = self.by_consequences(shorter, effort, Stage::Fresh)?
        {
            return Ok(Some(verdict));
        }
        for definition in &definitions {
            if let Some((signs, guard, reason)) =
                self.proved_sign(atoms, &definition.coefficient, effort)?
            {
                let mut rest = self.substitute(atoms, definition, (guard, signs))?;
                rest.derived.splice(..0, reason.map(|step| (guard, step)));
                return self.by_consequences(rest, effort, Stage::Clearing);
            }
        }
        if stage == Stage::Clearing
            && let Some(verdict) = self.by_general_methods(atoms, effort)?
        {
            return Ok(Some(verdict));
        }
        let work = effort.work.saturating_mul(SQUARES_SHARE);
        Ok(with_work_limit(work, || self.by_squares(atoms))?.flatten().map(Verdict::Refuted))
    }

    /// Refutes the consequences, and then replaces each derived atom by its reasons.
    fn by_consequences(&mut self, found: Consequences, effort: Effort, stage: Stage) -> Turn {
        let step = match found.absurdity() {
            Some(absurd) => absurd,
            None => match self.attempt(&found.literals, effort, stage)? {
                Some(Verdict::Refuted(step)) => step,
                other => return Ok(other),
            },
        };
        Ok(Some(Verdict::Refuted(self.steps.resolve_all(&found.derived, step))))
    }

    /// With each monomial as a variable. A disequation in the conflict gives two cases.
    fn linearly(&mut self, atoms: &[Formula], effort: Effort) -> Interruptible<Option<StepId>> {
        let Feasibility::Infeasible(core) = solve(&self.logic.constraints(atoms))? else {
            return Ok(None);
        };
        let atoms = core.into_iter().map(|at| atoms[at]).collect_vec();
        let conflict = self.logic.constraints(&atoms);
        let Some(split) = conflict.iter().find(|of| of.signs == SignSet::NONZERO) else {
            return Ok(farkas(&conflict)?.map(|summands| self.cone(&atoms, summands)));
        };
        let below = self.logic.formulas.constraint(&split.poly, SignSet::NEGATIVE);
        let mut case = |side| self.attempt(&[&atoms[..], &[side]].concat(), effort, Stage::Fresh);
        Ok(match (case(!below)?, case(below)?) {
            (Some(Verdict::Refuted(reason)), Some(Verdict::Refuted(user))) => {
                Some(self.steps.resolve(reason, below, user))
            }
            _ => None,
        })
    }

    /// The one sign other than zero that the atoms in its variables leave to `poly`, the atom that says so, and a
    /// step for that unless it is among them.
    fn proved_sign(
        &mut self,
        atoms: &[Formula],
        poly: &Poly,
        effort: Effort,
    ) -> Interruptible<Option<(SignSet, Formula, Option<StepId>)>> {
        let vars = poly.vars();
        let is_about = |&atom: &Formula| {
            self.logic.constraint(atom).poly.vars().iter().all(|var| vars.contains(var))
        };
        let known = atoms.iter().copied().filter(is_about).collect_vec();
        for signs in [Sign::Positive, Sign::Negative].map(SignSet::from) {
            let guard = self.logic.formulas.constraint(poly, signs);
            if known.contains(&guard) {
                return Ok(Some((signs, guard, None)));
            }
            let case = [&known[..], &[!guard]].concat();
            if let Some(core) = with_work_limit(effort.work / 4, || self.core(&case))?.flatten()
                && let Some(Verdict::Refuted(step)) = self.attempt(&core, effort, Stage::Fresh)?
            {
                return Ok(Some((signs, guard, Some(step))));
            }
        }
        Ok(None)
    }

    fn by_general_methods(&mut self, atoms: &[Formula], effort: Effort) -> Turn {
        let methods: [Method; _] =
            [Self::by_products, Self::by_propagation, Self::by_boxes, Self::by_branching];
        for (position, method) in methods.into_iter().enumerate() {
            let key = (position, atoms.to_vec());
            if self.given_up.contains(&key) {
                continue;
            }
            match with_work_limit(effort.work, || method(self, atoms))? {
                Some(Some(step)) => return Ok(Some(Verdict::Refuted(step))),
                Some(None) => _ = self.given_up.insert(key),
                None => {}
            }
        }
        Ok(self.by_cells(atoms, effort)?.filter(|verdict| !matches!(verdict, Verdict::GaveUp(_))))
    }

    /// A covering in the order that is usually best, and then in some that no earlier round has tried.
    pub fn by_cells(&mut self, literals: &[Formula], Effort { round, work }: Effort) -> Turn {
        if !self.decomposes {
            return Ok(Some(self.without_cells()));
        }
        let mut was_stopped = false;
        let others = (3 * round + 1..3 * round + 4).map(|order| (order, work / 3));
        for (order, work) in [(0, work)].into_iter().chain(others) {
            let Prover { coverings, logic, .. } = self;
            match with_work_limit(work, || coverings.refute(logic, literals, order))? {
                Some(Covering::Refutes(clause, rule)) => {
                    return Ok(Some(Verdict::Refuted(self.steps.add(clause, rule))));
                }
                Some(Covering::Satisfiable) => return Ok(Some(Verdict::Satisfiable)),
                Some(Covering::TooLarge) => {}
                None => was_stopped = true,
            }
        }
        Ok((!was_stopped).then(|| self.without_cells()))
    }
}
