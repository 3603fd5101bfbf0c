//! batsat as a core: the simplex checks partial assignments, and propagates.

use std::cell::Cell;
use std::rc::Rc;

use batsat::{Callbacks, Lit, Solver, SolverInterface, SolverOpts, Theory, TheoryArg, Var, lbool};

use super::{Candidate, Core, Proposal};
use crate::budget::{Counter, Interruptible, Stop, charge, count, spend};
use crate::smt::arithmetic::{Arithmetic, Implication};
use crate::smt::literal::{Assignment, Literal};
use crate::theory::linear::{Conflict, Fraction};

#[derive(Clone, Copy, Debug)]
enum Halt {
    Stopped(Stop),
    Refuted,
}

#[derive(Clone, Default)]
struct Brake(Rc<Cell<Option<Halt>>>);

impl Callbacks for Brake {
    fn stop(&self) -> bool {
        self.0.get().is_some()
    }
}

pub struct Batsat {
    solver: Solver<Brake>,
    brake: Brake,
    /// Why each variable was propagated.
    reasons: Vec<[Lit; 2]>,
}

impl Default for Batsat {
    fn default() -> Batsat {
        let brake = Brake::default();
        let options = SolverOpts { min_learnts_lim: 10_000, ..SolverOpts::default() };
        Batsat { solver: Solver::new(options, brake.clone()), brake, reasons: Vec::new() }
    }
}

fn export(literal: Literal) -> Lit {
    Lit::new(Var::unsafe_from_idx(literal.variable() as u32), !literal.is_negated())
}

fn import(lit: Lit) -> Literal {
    Literal::positive(lit.var().idx() as usize).negated_if(!lit.sign())
}

impl Core for Batsat {
    fn add_clause(&mut self, clause: &[Literal]) {
        charge(10 + 3 * clause.len());
        clause.iter().for_each(|literal| _ = self.solver.var_of_int(literal.variable() as u32));
        self.solver.add_clause_reuse(&mut clause.iter().copied().map(export).collect());
    }

    fn solve(
        &mut self,
        theory: &mut Arithmetic,
        assumptions: &[Literal],
    ) -> Interruptible<Proposal> {
        let variables = theory.variable_count();
        self.solver.var_of_int(variables as u32 - 1);
        self.reasons.resize(variables, [Lit::UNDEF; 2]);
        let mut hook = Hook {
            theory,
            brake: &self.brake,
            reasons: &mut self.reasons,
            seen: 0,
            levels: Vec::new(),
            implied: Vec::new(),
            solution: Vec::new(),
        };
        let assumptions: Vec<Lit> = assumptions.iter().copied().map(export).collect();
        let answer = self.solver.solve_limited_th(&mut hook, &assumptions);
        let solution = hook.solution;
        match self.brake.0.take() {
            Some(Halt::Stopped(stop)) => Err(stop),
            Some(Halt::Refuted) => {
                self.add_clause(&[]);
                Ok(Err(Vec::new()))
            }
            None if answer == lbool::TRUE => {
                let truths = self.solver.get_model().iter().map(|&truth| truth == lbool::TRUE);
                Ok(Ok(Candidate { assignment: Assignment(truths.collect()), solution }))
            }
            None => Ok(Err(self.solver.unsat_core().iter().map(|&lit| !import(lit)).collect())),
        }
    }
}

/// The theory, as batsat sees it during one search.
struct Hook<'a> {
    theory: &'a mut Arithmetic,
    brake: &'a Brake,
    reasons: &'a mut [[Lit; 2]],
    /// The length of the trail that the theory has taken in.
    seen: usize,
    /// `seen` at the start of each level.
    levels: Vec<usize>,
    implied: Vec<Implication>,
    solution: Vec<Fraction>,
}

impl Hook<'_> {
    fn catch_up(&mut self, state: &mut TheoryArg) -> Interruptible<Result<(), Conflict<Literal>>> {
        spend(20 + 8 * (state.model().len() - self.seen))?;
        self.implied.clear();
        for &lit in &state.model()[self.seen..] {
            match self.theory.assert(import(lit)) {
                Ok(None) => {}
                Ok(Some(column)) => {
                    let open = |literal| state.value(export(literal).var()) == lbool::UNDEF;
                    self.theory.implications(column, open, &mut self.implied);
                }
                Err(conflict) => return Ok(Err(conflict)),
            }
        }
        self.seen = state.model().len();
        for &Implication { literal, reasons } in &self.implied {
            if state.value(export(literal).var()) == lbool::UNDEF {
                self.reasons[literal.variable()] = reasons.map(export);
                state.propagate(export(literal));
            }
        }
        if self.implied.is_empty() { self.theory.simplex.check() } else { Ok(Ok(())) }
    }
}

impl Theory for Hook<'_> {
    fn partial_check(&mut self, state: &mut TheoryArg) {
        match self.catch_up(state) {
            Ok(Ok(())) => {}
            Ok(Err(conflict)) if conflict.is_empty() => self.brake.0.set(Some(Halt::Refuted)),
            Ok(Err(conflict)) => {
                count(Counter::TheoryLemmas, 1);
                let clause: Vec<Lit> = conflict.into_iter().map(|cause| export(!cause)).collect();
                state.raise_conflict(&clause, false);
            }
            Err(stop) => self.brake.0.set(Some(Halt::Stopped(stop))),
        }
    }

    /// A partial check of the whole assignment has gone before.
    fn final_check(&mut self, _: &mut TheoryArg) {
        if !self.brake.stop() {
            self.solution = self.theory.simplex.solution();
        }
    }

    fn create_level(&mut self) {
        self.levels.push(self.seen);
        self.theory.simplex.push();
    }

    fn pop_levels(&mut self, count: usize) {
        let depth = self.levels.len() - count;
        self.seen = self.levels[depth];
        self.levels.truncate(depth);
        self.theory.simplex.pop_to(depth);
    }

    fn n_levels(&self) -> usize {
        self.levels.len()
    }

    fn explain_propagation(&mut self, lit: Lit) -> &[Lit] {
        &self.reasons[lit.var().idx() as usize]
    }
}
