//! Incremental linearisation: a final check with lemmas in place of most complete checks.

use itertools::Itertools;

use super::abstraction::Abstraction;
use super::domains::{linearise_case, note_bounds};
use super::driver::{Candidate, Driver, FinalCheck, Judgement};
use super::lazy::difficulty;
use super::literal::Literal;
use super::tuning::{FAILURE_COST, FIRST_CHECK_WORK, REFINEMENT_WASTE};
use crate::algebra::{Poly, SignSet, Var};
use crate::budget::{Interruptible, spend, with_work_limit, work_done};
use crate::formula::{Constraint, Formula, Formulas, Integers, Model};
use crate::theory::Feasibility;
use crate::theory::intervals::Ranges;
use crate::theory::linearisation::{
    Fixing, Kind, Lemma, Obstacle, Products, Relaxation, UnaryBounds, repair, square_lemma,
};

#[derive(Default)]
pub struct Linearisation {
    products: Products,
    /// How many atoms of the driver the products are from.
    atoms: usize,
    /// They only choose lemmas.
    bounds: UnaryBounds,
    accounts: Accounts,
    /// The rounds that have ended.
    rounds: usize,
}

/// The linearisation, with a complete check of conjunctions to fall back on.
struct Refiner<'a, T> {
    state: &'a mut Linearisation,
    integers: &'a Integers,
    theory: T,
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

impl Linearisation {
    /// Takes note of a clause that the driver has for good.
    pub fn note_bounds(&mut self, formulas: &Formulas, clause: Formula) {
        note_bounds(&mut self.bounds, formulas, clause);
    }

    /// Gives the driver the first lemmas about its new products: that squares are not negative, and what a product is
    /// for each listed value of a factor. After a stop the driver is of no use.
    pub fn catch_up(
        &mut self,
        Driver { abstraction, skeleton }: &mut Driver,
        integers: &Integers,
    ) -> Interruptible<()> {
        let (first, new) = (self.products.count(), &skeleton.polys[self.atoms..]);
        self.products.extend(new.iter().flat_map(Poly::terms).map(|term| term.monomial.clone()))?;
        self.atoms = skeleton.polys.len();
        for monomial in self.products.monomials(first) {
            spend(20)?;
            abstraction.theory.column(monomial);
            square_lemma(monomial)
                .iter()
                .try_for_each(|lemma| abstraction.add_implication(&[], lemma))?;
            for var in monomial
                .powers()
                .iter()
                .map(|power| power.var)
                .filter(|_| monomial.total_degree() > 1)
            {
                if integers.contains(var) {
                    self.bounds.list_integers(var);
                }
                for value in self.bounds.listed(var).unwrap_or_default() {
                    linearise_case(abstraction, var, value, std::slice::from_ref(monomial))?;
                }
            }
        }
        Ok(())
    }

    pub fn products(&self) -> &Products {
        &self.products
    }

    /// Gives the driver McCormick's inequalities for the products from the one at `first` on, as far as the factors have
    /// bounds. The clauses imply the `ranges`.
    pub fn envelop(
        &self,
        abstraction: &mut Abstraction,
        first: usize,
        ranges: &Ranges,
    ) -> Interruptible<()> {
        for [x, y, _] in
            self.products.factored(first).filter(|[.., product]| product.total_degree() == 2)
        {
            let [left, right] = [x, y].map(|factor| self.bounds_on(factor.powers()[0].var, ranges));
            for (p, q) in left.iter().cartesian_product(&right) {
                let product = Constraint { poly: p.poly.mul(&q.poly)?, signs: p.signs * q.signs };
                for fact in [p, q, &product] {
                    let literal = abstraction.theory.literal(fact);
                    abstraction.require(&[literal]);
                }
            }
        }
        Ok(())
    }

    /// The exact bounds on a variable if it has two, and else those of its range.
    fn bounds_on(&self, var: Var, ranges: &Ranges) -> Vec<Constraint> {
        let ends = match self.bounds.hull(var) {
            Some([low, high]) => vec![(low, SignSet::NONNEGATIVE), (high, SignSet::NONPOSITIVE)],
            None => ranges.ends(var).collect(),
        };
        ends.into_iter()
            .map(|(end, signs)| Constraint { poly: Poly::offset(var, &end), signs })
            .collect()
    }

    /// Whether there is no product.
    pub fn is_idle(&self) -> bool {
        self.products.count() == 0
    }

    /// The final check, given a complete `theory`.
    pub fn with<'a>(
        &'a mut self,
        integers: &'a Integers,
        theory: impl FnMut(&[Constraint]) -> Interruptible<Feasibility> + 'a,
    ) -> impl FinalCheck + 'a {
        Refiner { state: self, integers, theory }
    }

    /// Whether there have been rounds, and the complete check has settled each of them.
    pub fn owes_all_to_checks(&self) -> bool {
        self.rounds > 0 && self.rounds == self.accounts.answered_checks
    }
}

impl<T: FnMut(&[Constraint]) -> Interruptible<Feasibility>> FinalCheck for Refiner<'_, T> {
    fn check(&mut self, driver: &mut Driver, candidate: &Candidate) -> Interruptible<Judgement> {
        if self.state.is_idle() {
            return Ok(Judgement::Passed);
        }
        let (Linearisation { products, accounts, rounds, .. }, start) =
            (&mut *self.state, work_done());
        let solution = &candidate.solution;
        Relaxation { columns: &driver.abstraction.theory.columns, solution }.check_size()?;
        let (literals, constraints) = justify(driver, candidate)?;
        let relaxation = Relaxation { columns: &driver.abstraction.theory.columns, solution };
        let failing = constraints.iter().filter(|c| fails(c, relaxation)).cloned().collect_vec();
        let round = Round {
            constraints: &constraints,
            failing: &failing,
            relaxation,
            integers: self.integers,
        };
        let progress = round.examine(products, accounts, || (self.theory)(&constraints))?;
        *rounds += 1;
        match progress {
            Progress::Model(model) => return Ok(Judgement::Model(model)),
            Progress::Obstacles(obstacles) => {
                for Obstacle { premises, conclusion } in obstacles {
                    let premises = premises.iter().map(|&at| literals[at]).collect_vec();
                    driver.abstraction.add_implication(&premises, &conclusion)?;
                }
            }
            Progress::Lemmas(lemmas) => lemmas
                .iter()
                .try_for_each(|lemma| driver.abstraction.add_implication(&[], lemma))?,
        }
        accounts.total += candidate.work + (work_done() - start);
        Ok(Judgement::Refined)
    }
}

/// The literals that a candidate relies on, with each `≠` narrowed to the side that it has taken.
fn justify(
    Driver { abstraction, skeleton }: &mut Driver,
    candidate: &Candidate,
) -> Interruptible<(Vec<Literal>, Vec<Constraint>)> {
    let (theory, solution) = (&mut abstraction.theory, &candidate.solution);
    let relaxation = Relaxation { columns: &theory.columns, solution };
    let cost =
        |atom: &Constraint| difficulty(atom) + FAILURE_COST * u32::from(fails(atom, relaxation));
    let (mut literals, mut constraints) =
        skeleton.justify(&candidate.assignment, candidate.assumptions, cost)?;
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

fn fails(constraint: &Constraint, relaxation: Relaxation) -> bool {
    !constraint.poly.is_linear() && !relaxation.satisfies(constraint)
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
