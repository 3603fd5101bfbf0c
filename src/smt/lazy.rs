//! The lazy loop: a core proposes an assignment, and the theory checks the literals that matter.

use super::abstraction::Abstraction;
use super::exchange::{Exchange, Peer};
use super::literal::Literal;
use super::skeleton::Skeleton;
use super::splitting::splits;
use super::tuning::{LARGE_FORMULA, TRADING_WORK};
use crate::budget::{Interruptible, with_work_limit, work_done};
use crate::formula::{Constraint, Formula, Formulas, Integers, Model};
use crate::schedule::{SatCore, Strategy};
use crate::theory::Feasibility;

/// How the loop has ended.
#[derive(Debug)]
pub enum Outcome {
    Model(Model),
    /// The positions of assumptions that allow no model.
    Failed(Vec<usize>),
    /// The theory could not decide a conjunction.
    Undecided,
}

pub enum LazyLoop {
    /// A plain conjunction needs no SAT core.
    Conjunction(Vec<Constraint>),
    Clauses(Box<Abstraction>, Skeleton),
}

impl LazyLoop {
    pub fn new(
        formulas: &Formulas,
        assertions: &[Formula],
        assumptions: &[Formula],
        integers: &Integers,
        mut strategy: Strategy,
    ) -> Interruptible<LazyLoop> {
        let conjuncts = formulas.conjuncts(assertions).into_iter();
        if assumptions.is_empty()
            && integers.is_empty()
            && let Some(constraints) = conjuncts.map(|part| formulas.as_constraint(part)).collect()
        {
            return Ok(LazyLoop::Conjunction(constraints));
        }
        let size = formulas.descendants(&[assertions, assumptions].concat()).len();
        if strategy.sat_core == SatCore::Auto && size <= LARGE_FORMULA && integers.is_empty() {
            strategy.sat_core = SatCore::Varisat;
        }
        let mut abstraction = Box::new(Abstraction::new(integers, strategy));
        let skeleton = Skeleton::encode(formulas, assertions, assumptions, &mut abstraction)?;
        Ok(LazyLoop::Clauses(abstraction, skeleton))
    }

    /// Adds a constraint for the runs to come. The theory may not be shown it.
    pub fn require(&mut self, constraint: Constraint) {
        match self {
            LazyLoop::Conjunction(constraints) => constraints.push(constraint),
            LazyLoop::Clauses(abstraction, _) => {
                let literal = abstraction.theory.literal(&constraint);
                abstraction.require(&[literal]);
            }
        }
    }

    pub fn record_lemmas(&mut self) {
        if let LazyLoop::Clauses(abstraction, _) = self {
            abstraction.take_lemmas();
        }
    }

    /// Where to split the problem, by the recorded lemmas.
    pub fn splits(&mut self) -> Vec<Constraint> {
        let LazyLoop::Clauses(abstraction, skeleton) = self else { return Vec::new() };
        splits(&abstraction.take_lemmas(), &abstraction.theory, skeleton)
    }

    /// Joins an exchange, and proposes `splits` to it. The loop has no assumptions.
    pub fn peer(&mut self, exchange: &Exchange, splits: Vec<Constraint>) -> Option<Peer> {
        let LazyLoop::Clauses(abstraction, skeleton) = self else { return None };
        let splits = exchange.agree_on(splits).into_iter().map(|split| {
            let literal = abstraction.theory.literal(&split);
            abstraction.require(&[literal, !literal]);
            literal
        });
        Some(Peer::new(skeleton.variable_count(), splits.collect(), exchange))
    }

    /// Lets the core search its cube for a while, and trades lemmas. Tells whether it has a candidate,
    /// or has refuted the whole. From then on, what any of the loops has required holds for this one.
    pub fn trade(&mut self, peer: &mut Peer, exchange: &Exchange) -> Interruptible<bool> {
        let LazyLoop::Clauses(abstraction, _) = self else { return Ok(true) };
        // It grows, so that no single step of the core stays too long for it.
        let work = TRADING_WORK.max(work_done() / 1024);
        let cube = peer.cube(exchange);
        let refutation = match with_work_limit(work, || abstraction.solve(&cube))? {
            None => None,
            Some(Err(failed)) if !failed.is_empty() => {
                let clause: Vec<Literal> = failed.into_iter().map(|side| !side).collect();
                abstraction.add_clause(&clause);
                peer.take_cube(exchange);
                Some(clause)
            }
            Some(_) => return Ok(true),
        };
        abstraction.trade(peer, exchange, refutation);
        Ok(false)
    }

    /// Runs the loop with a `theory` that may give up. After a stop it can go on.
    pub fn run(
        &mut self,
        mut theory: impl FnMut(&[Constraint]) -> Interruptible<Option<Feasibility>>,
    ) -> Interruptible<Outcome> {
        let (abstraction, skeleton) = match self {
            LazyLoop::Clauses(abstraction, skeleton) => (abstraction, &*skeleton),
            LazyLoop::Conjunction(constraints) => {
                return Ok(match theory(constraints)? {
                    Some(Feasibility::Feasible(model)) => Outcome::Model(model),
                    Some(Feasibility::Infeasible(_)) => Outcome::Failed(Vec::new()),
                    None => Outcome::Undecided,
                });
            }
        };
        let assumptions = &skeleton.optional;
        loop {
            let assignment = match abstraction.solve(assumptions)? {
                Ok(candidate) => candidate.assignment,
                Err(failed) => return Ok(Outcome::Failed(positions(assumptions, failed))),
            };
            let (literals, constraints) = skeleton.justify(&assignment, assumptions, difficulty)?;
            match theory(&constraints)? {
                Some(Feasibility::Feasible(model)) => {
                    return Ok(Outcome::Model(skeleton.complete(model, &assignment)));
                }
                Some(Feasibility::Infeasible(core)) => {
                    let premises: Vec<Literal> = core.iter().map(|&at| literals[at]).collect();
                    abstraction.add_implication(&premises, &[])?;
                }
                None => return Ok(Outcome::Undecided),
            }
        }
    }
}

pub(super) fn difficulty(constraint: &Constraint) -> u32 {
    constraint.poly.total_degree().min(100).pow(3)
}

fn positions(assumptions: &[Literal], mut failed: Vec<Literal>) -> Vec<usize> {
    failed.sort_unstable();
    (0..assumptions.len()).filter(|&at| failed.binary_search(&assumptions[at]).is_ok()).collect()
}
