//! Incremental linearisation: the lazy loop with lemmas in place of most complete checks.

use itertools::Itertools;

use super::abstraction::Abstraction;
use super::domains::{linearise_case, ranges};
use super::lazy::difficulty;
use super::literal::Literal;
use super::sat::Candidate;
use super::skeleton::Skeleton;
use super::tuning::{FAILURE_COST, FIRST_CHECK_WORK, REFINEMENT_WASTE};
use crate::algebra::SignSet;
use crate::budget::{Interruptible, spend, with_work_limit, work_done};
use crate::formula::{Constraint, Formula, Formulas, Integers, Model};
use crate::schedule::Strategy;
use crate::theory::Feasibility;
use crate::theory::linearisation::{
    Fixing, Kind, Lemma, Obstacle, Products, Relaxation, UnaryBounds, repair, square_lemma,
};

pub struct Refinement {
    abstraction: Abstraction,
    skeleton: Skeleton,
    products: Products,
    integers: Integers,
    accounts: Accounts,
    /// The rounds that have ended.
    rounds: usize,
}

/// Keeps the dear steps in proportion to the rest.
#[derive(Debug, Default)]
struct Accounts {
    /// The work of all rounds.
    total: u64,
    /// The work of the repairs that found neither a model nor an obstacle, for each rule.
    repairs: [u64; 2],
    /// The work of the complete checks that ran into their limit.
    checks: u64,
    /// The number of those that did not.
    answered_checks: usize,
}

/// The constraints that a candidate relies on.
struct Round<'a> {
    constraints: &'a [Constraint],
    /// Those that the values of the variables break.
    failing: &'a [Constraint],
    relaxation: Relaxation<'a>,
    integers: &'a Integers,
}

/// What a round has found.
enum Progress {
    Model(Model),
    Obstacles(Vec<Obstacle>),
    Lemmas(Vec<Lemma>),
}

impl Refinement {
    pub fn new(
        formulas: &Formulas,
        formula: Formula,
        integers: &Integers,
        strategy: Strategy,
    ) -> Interruptible<Refinement> {
        let mut abstraction = Abstraction::new(integers, strategy);
        let skeleton = Skeleton::encode(formulas, &[formula], &[], &mut abstraction)?;
        let products = Products::new(abstraction.theory.columns.monomials().cloned())?;
        add_first_lemmas(&mut abstraction, &products, &ranges(formulas, formula, integers)?)?;
        Ok(Refinement {
            abstraction,
            skeleton,
            products,
            integers: integers.clone(),
            accounts: Accounts::default(),
            rounds: 0,
        })
    }

    /// A model, or `None` if there is none, given a complete `theory`. After a stop it can go on.
    pub fn run(
        &mut self,
        mut theory: impl FnMut(&[Constraint]) -> Interruptible<Feasibility>,
    ) -> Interruptible<Option<Model>> {
        loop {
            let start = work_done();
            let Ok(candidate) = self.abstraction.solve(&[])? else { return Ok(None) };
            let columns = &self.abstraction.theory.columns;
            Relaxation { columns, solution: &candidate.solution }.check_size()?;
            let (literals, constraints) = self.justify(&candidate)?;
            let columns = &self.abstraction.theory.columns;
            let relaxation = Relaxation { columns, solution: &candidate.solution };
            let failing =
                constraints.iter().filter(|c| fails(c, relaxation)).cloned().collect_vec();
            let round = Round {
                constraints: &constraints,
                failing: &failing,
                relaxation,
                integers: &self.integers,
            };
            let check = || theory(&constraints);
            let progress = round.examine(&self.products, &mut self.accounts, check)?;
            self.rounds += 1;
            match progress {
                Progress::Model(model) => {
                    return Ok(Some(self.skeleton.complete(model, &candidate.assignment)));
                }
                Progress::Obstacles(obstacles) => {
                    for Obstacle { premises, conclusion } in obstacles {
                        let premises = premises.iter().map(|&at| literals[at]).collect_vec();
                        self.abstraction.add_implication(&premises, &conclusion)?;
                    }
                }
                Progress::Lemmas(lemmas) => {
                    lemmas
                        .iter()
                        .try_for_each(|lemma| self.abstraction.add_implication(&[], lemma))?;
                }
            }
            self.accounts.total += work_done() - start;
        }
    }

    /// Whether there have been rounds, and the complete check has settled each of them.
    pub fn owes_all_to_checks(&self) -> bool {
        self.rounds > 0 && self.rounds == self.accounts.answered_checks
    }

    /// The literals that a candidate relies on, with each `≠` narrowed to the side that it has taken.
    fn justify(&mut self, candidate: &Candidate) -> Interruptible<(Vec<Literal>, Vec<Constraint>)> {
        let theory = &mut self.abstraction.theory;
        let solution = &candidate.solution;
        let relaxation = Relaxation { columns: &theory.columns, solution };
        let cost = |atom: &Constraint| {
            difficulty(atom) + FAILURE_COST * u32::from(fails(atom, relaxation))
        };
        let (mut literals, mut constraints) =
            self.skeleton.justify(&candidate.assignment, &[], cost)?;
        for (literal, constraint) in literals.iter_mut().zip(&mut constraints) {
            spend(1)?;
            let relaxation = Relaxation { columns: &theory.columns, solution };
            if constraint.signs == SignSet::NONZERO
                && let Some(value) = relaxation.linear_value(&constraint.poly)
            {
                constraint.signs = value.sign().into();
                *literal = theory.literal(constraint);
            }
        }
        Ok((literals, constraints))
    }
}

fn fails(constraint: &Constraint, relaxation: Relaxation) -> bool {
    !constraint.poly.is_linear() && !relaxation.satisfies(constraint)
}

/// States that squares are not negative, and what the products of a variable are for each listed value.
fn add_first_lemmas(
    abstraction: &mut Abstraction,
    products: &Products,
    ranges: &UnaryBounds,
) -> Interruptible<()> {
    for monomial in products.monomials() {
        spend(20)?;
        abstraction.theory.column(monomial);
        square_lemma(monomial)
            .iter()
            .try_for_each(|lemma| abstraction.add_implication(&[], lemma))?;
        for var in monomial.powers().iter().map(|power| power.var) {
            for value in
                ranges.listed(var).filter(|_| monomial.total_degree() > 1).unwrap_or_default()
            {
                linearise_case(abstraction, var, value, std::slice::from_ref(monomial))?;
            }
        }
    }
    Ok(())
}

impl Round<'_> {
    /// Takes the first step that gets somewhere. Those that can go on for ever come last.
    fn examine(
        &self,
        products: &Products,
        accounts: &mut Accounts,
        check: impl FnOnce() -> Interruptible<Feasibility>,
    ) -> Interruptible<Progress> {
        if self.failing.is_empty() {
            return Ok(Progress::Model(self.relaxation.columns.model(self.relaxation.solution)));
        }
        if let Some(progress) = self.lemmas(products, &[Kind::Sign])? {
            return Ok(progress);
        }
        if let Some(progress) = self.check(accounts, check)? {
            return Ok(progress);
        }
        if let Some(progress) = self.repair(accounts)? {
            return Ok(progress);
        }
        if let Some(progress) =
            self.lemmas(products, &[Kind::Factor, Kind::Bounds, Kind::Monotonicity])?
        {
            return Ok(progress);
        }
        Ok(self
            .lemmas(products, &[Kind::Tangent])?
            .expect("a tangent plane cuts off any wrong product"))
    }

    fn lemmas(&self, products: &Products, kinds: &[Kind]) -> Interruptible<Option<Progress>> {
        let mut lemmas = Vec::new();
        for &kind in kinds {
            lemmas.extend(products.lemmas(
                kind,
                self.constraints,
                self.failing,
                self.relaxation,
            )?);
        }
        log::trace!(
            "{} constraints fail; {} lemmas of {kinds:?}",
            self.failing.len(),
            lemmas.len()
        );
        Ok((!lemmas.is_empty()).then_some(Progress::Lemmas(lemmas)))
    }

    fn check(
        &self,
        accounts: &mut Accounts,
        check: impl FnOnce() -> Interruptible<Feasibility>,
    ) -> Interruptible<Option<Progress>> {
        if accounts.checks > accounts.total / REFINEMENT_WASTE {
            return Ok(None);
        }
        let limit = FIRST_CHECK_WORK + accounts.checks / 2;
        let answer = with_work_limit(limit, check)?;
        accounts.answered_checks += usize::from(answer.is_some());
        Ok(match answer {
            Some(Feasibility::Feasible(model)) => Some(Progress::Model(model)),
            Some(Feasibility::Infeasible(premises)) => {
                Some(Progress::Obstacles(vec![Obstacle { premises, conclusion: Vec::new() }]))
            }
            None => {
                accounts.checks += limit;
                None
            }
        })
    }

    fn repair(&self, accounts: &mut Accounts) -> Interruptible<Option<Progress>> {
        for (fixing, wasted) in
            [Fixing::Unbounded, Fixing::Bounded].into_iter().zip(&mut accounts.repairs)
        {
            if *wasted > accounts.total / REFINEMENT_WASTE {
                continue;
            }
            let start = work_done();
            match repair(self.constraints, self.relaxation, fixing)? {
                Ok(model) if self.integers.admit(&model) => {
                    return Ok(Some(Progress::Model(model)));
                }
                Err(obstacles) if !obstacles.is_empty() => {
                    return Ok(Some(Progress::Obstacles(obstacles)));
                }
                _ => *wasted += work_done() - start,
            }
        }
        Ok(None)
    }
}
