//! The lazy loop: a core proposes an assignment, and the theory checks the literals that matter.

use itertools::Itertools;
use log::Level::Debug;

use super::branching::IntegerSplits;
use super::driver::{Candidate, Driver, FinalCheck, Judgement, Outcome};
use super::exchange::{Exchange, Peer};
use super::literal::Literal;
use super::splitting::splits;
use super::tuning::{LARGE_FORMULA, TRADING_WORK};
use crate::algebra::Poly;
use crate::budget::{Interruptible, with_work_limit, work_done};
use crate::formula::commentary::{conjunction, tell};
use crate::formula::{Constraint, Formula, Formulas, Integers};
use crate::schedule::{SatCore, Strategy};
use crate::theory::Feasibility;

/// The final check by a theory of conjunctions, such as NuCAD or CAlC, which may give up. It gets the constraints
/// that a candidate relies on, and those that it finds infeasible become a clause.
pub struct ConjunctionCheck<T>(pub T);

impl<T: FnMut(&[Constraint]) -> Interruptible<Option<Feasibility>>> FinalCheck
    for ConjunctionCheck<T>
{
    fn check(
        &mut self,
        Driver { abstraction, skeleton }: &mut Driver,
        candidate: &Candidate,
    ) -> Interruptible<Judgement> {
        let (literals, constraints) =
            skeleton.justify(&candidate.assignment, candidate.assumptions, difficulty)?;
        Ok(match consult(&mut self.0, &constraints)? {
            Some(Feasibility::Feasible(model)) => Judgement::Model(model),
            Some(Feasibility::Infeasible(core)) => {
                tell(Debug, |names| {
                    let negation = |&at: &usize| Constraint {
                        signs: !constraints[at].signs,
                        ..constraints[at].clone()
                    };
                    let mut clause =
                        core.iter().map(negation).map(|literal| names.constraint(&literal));
                    format!("conflict clause {}", clause.join(" ∨ "))
                });
                let premises: Vec<Literal> = core.iter().map(|&at| literals[at]).collect();
                abstraction.add_implication(&premises, &[])?;
                Judgement::Refined
            }
            None => Judgement::GaveUp,
        })
    }
}

fn consult(
    theory: &mut impl FnMut(&[Constraint]) -> Interruptible<Option<Feasibility>>,
    constraints: &[Constraint],
) -> Interruptible<Option<Feasibility>> {
    tell(Debug, |names| {
        format!(
            "assignment {}",
            conjunction(constraints.iter().map(|literal| names.constraint(literal)))
        )
    });
    let verdict = theory(constraints)?;
    tell(Debug, |names| match &verdict {
        Some(Feasibility::Feasible(model)) => format!("theory: feasible at {}", names.model(model)),
        Some(Feasibility::Infeasible(_)) => "theory: infeasible".into(),
        None => "theory: no verdict".into(),
    });
    Ok(verdict)
}

pub enum LazyLoop {
    /// A plain conjunction needs no SAT core.
    Conjunction(Vec<Constraint>),
    Clauses {
        driver: Box<Driver>,
        splits: IntegerSplits,
    },
}

impl LazyLoop {
    pub fn new(
        formulas: &Formulas,
        assertions: &[Formula],
        integers: &Integers,
        mut strategy: Strategy,
    ) -> Interruptible<LazyLoop> {
        let conjuncts = formulas.conjuncts(assertions).into_iter();
        if integers.is_empty()
            && let Some(constraints) = conjuncts.map(|part| formulas.as_constraint(part)).collect()
        {
            return Ok(LazyLoop::Conjunction(constraints));
        }
        let size = formulas.descendants(assertions).len();
        if strategy.sat_core == SatCore::Auto && size <= LARGE_FORMULA && integers.is_empty() {
            strategy.sat_core = SatCore::Varisat;
        }
        let driver = Box::new(Driver::of(formulas, assertions, integers, strategy)?);
        Ok(LazyLoop::Clauses { driver, splits: IntegerSplits::default() })
    }

    fn driver(&mut self) -> Option<&mut Driver> {
        if let LazyLoop::Clauses { driver, .. } = self { Some(driver) } else { None }
    }

    /// Leaves all arithmetic to the theory of [`run`](Self::run).
    pub fn bypass_simplex(&mut self) {
        if let Some(Driver { abstraction, .. }) = self.driver() {
            abstraction.theory.is_bypassed = true;
        }
    }

    /// Adds a constraint for the runs to come. The theory may not be shown it.
    pub fn require(&mut self, constraint: Constraint) {
        match self {
            LazyLoop::Conjunction(constraints) => constraints.push(constraint),
            LazyLoop::Clauses { driver, .. } => {
                let literal = driver.abstraction.theory.literal(&constraint);
                driver.abstraction.require(&[literal]);
            }
        }
    }

    pub fn record_lemmas(&mut self) {
        if let Some(Driver { abstraction, .. }) = self.driver() {
            abstraction.take_lemmas();
        }
    }

    /// Where to split the problem, by the recorded lemmas.
    pub fn splits(&mut self) -> Vec<Constraint> {
        let Some(Driver { abstraction, skeleton }) = self.driver() else { return Vec::new() };
        splits(&abstraction.take_lemmas(), &abstraction.theory, skeleton)
    }

    /// Joins an exchange, and proposes `splits` to it.
    pub fn peer(&mut self, exchange: &Exchange, splits: Vec<Constraint>) -> Option<Peer> {
        let Driver { abstraction, skeleton } = self.driver()?;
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
        let LazyLoop::Clauses { driver, splits } = self else { return Ok(true) };
        // It grows, so that no single step of the core stays too long for it.
        let work = TRADING_WORK.max(work_done() / 1024);
        let cube = peer.cube(exchange);
        let refutation = match with_work_limit(work, || driver.solve(&cube, &mut [splits]))? {
            None => None,
            Some(Outcome::Failed(failed)) if !failed.is_empty() => {
                let clause: Vec<Literal> = failed.into_iter().map(|at| !cube[at]).collect();
                driver.abstraction.add_clause(&clause);
                peer.take_cube(exchange);
                Some(clause)
            }
            Some(_) => return Ok(true),
        };
        driver.abstraction.trade(peer, exchange, refutation);
        Ok(false)
    }

    /// As [`run`](Self::run), but without products the solution of the simplex is the model.
    pub fn decide(
        &mut self,
        theory: impl FnMut(&[Constraint]) -> Interruptible<Option<Feasibility>>,
    ) -> Interruptible<Outcome> {
        match self {
            LazyLoop::Clauses { driver, splits }
                if !driver.abstraction.theory.is_bypassed
                    && driver.skeleton.polys.iter().all(Poly::is_linear) =>
            {
                driver.solve(&[], &mut [splits])
            }
            _ => self.run(theory),
        }
    }

    /// Runs the loop with a `theory` that may give up. After a stop it can go on.
    pub fn run(
        &mut self,
        mut theory: impl FnMut(&[Constraint]) -> Interruptible<Option<Feasibility>>,
    ) -> Interruptible<Outcome> {
        match self {
            LazyLoop::Clauses { driver, splits } => {
                driver.solve(&[], &mut [splits, &mut ConjunctionCheck(theory)])
            }
            LazyLoop::Conjunction(constraints) => Ok(match consult(&mut theory, constraints)? {
                Some(Feasibility::Feasible(model)) => Outcome::Model(model),
                Some(Feasibility::Infeasible(_)) => Outcome::Failed(Vec::new()),
                None => Outcome::Undecided,
            }),
        }
    }
}

pub(super) fn difficulty(constraint: &Constraint) -> u32 {
    constraint.poly.total_degree().min(100).pow(3)
}
