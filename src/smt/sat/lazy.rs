//! varisat as a core: it proposes whole assignments, and the simplex checks them afterwards.

use std::cell::Cell;
use std::io;
use std::rc::Rc;

use varisat::{ExtendFormula, Lit, ProofFormat, Solver};

use super::{Conflict, Core, Proposal, Theory};
use crate::budget::{Counter, Interruptible, Stop, count, spend};
use crate::smt::literal::{Assignment, Literal};
use crate::smt::tuning::{CONFLICTS_PER_ROUND, WORK_PER_PROOF_BYTE};

#[derive(Default)]
pub struct Varisat {
    /// `None` after a stop, which varisat does not survive.
    solver: Option<Solver<'static>>,
    clauses: Vec<Vec<Lit>>,
    /// How many clauses the solver has.
    loaded: usize,
    /// How many variables have their order lemmas.
    ordered: usize,
    stop: Rc<Cell<Option<Stop>>>,
}

/// Discards a proof. Failing to write it is the one way to stop varisat.
struct Tripwire(Rc<Cell<Option<Stop>>>);

impl io::Write for Tripwire {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.set(spend(WORK_PER_PROOF_BYTE * bytes.len()).err());
        self.0.get().map_or(Ok(bytes.len()), |_| Err(io::ErrorKind::Other.into()))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn export(literal: &Literal) -> Lit {
    Lit::from_index(literal.variable(), !literal.is_negated())
}

impl Varisat {
    fn propose(&mut self, variables: usize, assumptions: &[Literal]) -> Interruptible<Proposal> {
        let solver = self.solver.get_or_insert_with(|| {
            let mut solver = Solver::new();
            solver.write_proof(Tripwire(self.stop.clone()), ProofFormat::Varisat);
            solver
        });
        for clause in &self.clauses[self.loaded..] {
            spend(10 + 5 * clause.len())?;
            solver.add_clause(clause);
            self.loaded += 1;
        }
        spend(100 + 10 * variables)?;
        solver.assume(&assumptions.iter().map(export).collect::<Vec<_>>());
        if solver.solve().is_err() {
            (self.solver, self.loaded) = (None, 0);
            return Err(self.stop.take().unwrap_or(Stop::Interrupted));
        }
        let Some(model) = solver.model() else {
            let import = |lit: &Lit| Literal::positive(lit.index()).negated_if(lit.is_negative());
            return Ok(Proposal::Failed(
                solver.failed_core().unwrap_or_default().iter().map(import).collect(),
            ));
        };
        let mut truths = vec![false; variables];
        model.into_iter().for_each(|lit| truths[lit.index()] = lit.is_positive());
        Ok(Proposal::Assignment(Assignment(truths)))
    }

    /// varisat 0.2.2 leaves a flag set when an assumption fails by a unit, which can cost a later core a member. Its
    /// answers do not depend on that flag, so a core counts once it has failed alone.
    fn confirmed(
        &mut self,
        variables: usize,
        assumptions: &[Literal],
        core: Vec<Literal>,
    ) -> Interruptible<Vec<Literal>> {
        if core.is_empty() || assumptions.len() == 1 {
            return Ok(core);
        }
        Ok(match self.propose(variables, &core)? {
            Proposal::Failed(_) => core,
            Proposal::Assignment(_) => assumptions.to_vec(),
        })
    }
}

impl<T: Theory> Core<T> for Varisat {
    fn add_clause(&mut self, clause: &[Literal]) {
        self.clauses.push(clause.iter().map(export).collect());
    }

    fn solve(&mut self, theory: &mut T, assumptions: &[Literal]) -> Interruptible<Proposal> {
        let variables = theory.variable_count();
        self.clauses.extend(
            theory.lemmas(self.ordered).iter().map(|lemma| lemma.iter().map(export).collect()),
        );
        self.ordered = variables;
        loop {
            let assignment = match self.propose(variables, assumptions)? {
                Proposal::Assignment(assignment) => assignment,
                Proposal::Failed(core) => {
                    return self.confirmed(variables, assumptions, core).map(Proposal::Failed);
                }
            };
            let mut literals: Vec<Literal> = assignment.literals().collect();
            for round in 0..CONFLICTS_PER_ROUND {
                match check(theory, &literals)? {
                    Ok(()) if round > 0 => break,
                    Ok(()) => return Ok(Proposal::Assignment(assignment)),
                    Err(conflict) => {
                        count(Counter::TheoryLemmas, 1);
                        self.clauses.push(conflict.iter().map(|&cause| export(&!cause)).collect());
                        literals.retain(|literal| Some(literal) != conflict.iter().max());
                    }
                }
            }
        }
    }
}

fn check(theory: &mut impl Theory, literals: &[Literal]) -> Interruptible<Result<(), Conflict>> {
    theory.pop_to(0);
    theory.push();
    match literals.iter().find_map(|&literal| theory.assert(literal).err()) {
        Some(conflict) => Ok(Err(conflict)),
        None => theory.check(true),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_core_that_varisat_cuts_short_is_not_believed() {
        let [unit, other, a, b, c] = [0, 1, 2, 3, 4].map(Literal::positive);
        let mut core = Varisat::default();
        let mut propose = |clause: &[Literal], assumptions: &[Literal]| {
            core.clauses.push(clause.iter().map(export).collect());
            core.propose(5, assumptions).unwrap()
        };
        // The flag of the unit that fails stays set, and a later variable takes its place.
        propose(&[!unit], &[unit]);
        propose(&[other], &[]);
        let Proposal::Failed(failed) = propose(&[!a, !b, !c], &[a, b, c]) else {
            panic!("it has failed")
        };
        assert_eq!(failed.len(), 2, "if varisat is mended, `confirmed` can go");
        assert_eq!(core.confirmed(5, &[a, b, c], failed).unwrap(), [a, b, c]);
    }
}
