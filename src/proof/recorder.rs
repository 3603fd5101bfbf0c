//! The linear theory of the SAT core, with a log of every clause that the core may have used.

use rustc_hash::FxHashSet;

use super::steps::StepId;
use crate::budget::{Interruptible, charge};
use crate::smt::{Arithmetic, Cause, Conflict, Literal, Theory, Trail};

/// Why a clause is true.
#[derive(Clone, Copy)]
pub enum Origin {
    Step(StepId),
    /// The negations of its literals are atoms that conflict. That is proved only if it is needed.
    Conflict,
    /// By unit propagation from the clauses before it.
    Learnt,
}

#[derive(Default)]
pub struct Recorder {
    pub arithmetic: Arithmetic,
    pub log: Vec<(Vec<Literal>, Origin)>,
    conflicts: FxHashSet<Vec<Literal>>,
}

impl Recorder {
    fn note(&mut self, mut clause: Vec<Literal>) {
        charge(10 + 3 * clause.len());
        clause.retain(|&literal| literal != !Literal::TRUE);
        clause.sort_unstable();
        clause.dedup();
        if self.conflicts.insert(clause.clone()) {
            self.log.push((clause, Origin::Conflict));
        }
    }

    fn noted(&mut self, result: Result<(), Conflict>) -> Result<(), Conflict> {
        result.inspect_err(|conflict| self.note(conflict.iter().map(|&cause| !cause).collect()))
    }
}

impl Theory for Recorder {
    fn variable_count(&self) -> usize {
        self.arithmetic.variable_count()
    }

    fn is_needed(&self, variable: usize) -> bool {
        self.arithmetic.is_needed(variable)
    }

    fn assert(&mut self, literal: Literal) -> Result<(), Conflict> {
        let result = self.arithmetic.assert(literal);
        self.noted(result)
    }

    fn explain(&mut self, trail: &mut Trail) {
        let before = trail.literals.len();
        self.arithmetic.explain(trail);
        for &literal in &trail.literals[before..] {
            let premises = match trail.cause(literal) {
                Cause::Short(premises) => &premises[..],
                &Cause::Cited { start, end } => &trail.cited[start as usize..end as usize],
                Cause::Decision | Cause::Clause(_) => unreachable!("a theory cites literals"),
            };
            self.note([&[literal], premises].concat());
        }
    }

    fn check(&mut self, is_complete: bool) -> Interruptible<Result<(), Conflict>> {
        let result = self.arithmetic.check(is_complete)?;
        Ok(self.noted(result))
    }

    fn hear_learnt(&mut self, clause: &[Literal]) {
        self.log.push((clause.to_vec(), Origin::Learnt));
    }

    fn push(&mut self) {
        self.arithmetic.push();
    }

    fn pop_to(&mut self, depth: usize) {
        self.arithmetic.pop_to(depth);
    }

    fn depth(&self) -> usize {
        self.arithmetic.depth()
    }

    /// It keeps to the simplex.
    fn renew(&mut self) -> bool {
        false
    }

    fn lemmas(&self, _: usize) -> Vec<[Literal; 2]> {
        Vec::new()
    }
}
