//! Lists the solutions of a formula that falls into systems of equations with finitely many complex solutions.
//!
//! The formula is split on its atoms until a case has enough equations. What is left of it is evaluated at their solutions.

use itertools::{Either, Itertools};

use super::conjunction::{Nullstellensatz, Solutions, is_square, variables};
use super::tuning::CASE_WORK;
use crate::algebra::{Sign, Var};
use crate::budget::{Interruptible, spend, with_work_limit};
use crate::formula::{Constraint, Formula, Formulas, Model, Node};
use crate::rewrite::propagated;
use crate::schedule::Strategy;
use crate::theory::components::components;
use crate::theory::{Feasibility, Pipeline, select};

/// It can go on after a stop.
pub struct Enumeration {
    /// The cases that are left, which exclude each other. The present one is last.
    pending: Vec<Formula>,
    present: Option<Case>,
    found: Vec<Model>,
    order: Vec<Var>,
    strategy: Strategy,
}

struct Case {
    constraints: Vec<Constraint>,
    /// The conjuncts that are no constraint.
    rest: Vec<Formula>,
    /// The parts of the constraints that share no variable. Together, their numbers of complex solutions would multiply.
    unsolved: Vec<Nullstellensatz>,
    solved: Vec<Vec<Model>>,
    may_be_infinite: bool,
}

impl Enumeration {
    /// `None` unless the formula is one of reals alone, with a nonlinear equation and one for each variable. The
    /// solutions will be cheap to sort by the variables in `order`.
    pub fn new(
        formulas: &Formulas,
        formula: Formula,
        order: Vec<Var>,
        strategy: Strategy,
    ) -> Interruptible<Option<Enumeration>> {
        let equation = |node| match formulas.node(node) {
            Node::Atom(atom) if atom.sign == Sign::Zero => Some(formulas.poly(atom.poly)),
            _ => None,
        };
        let equations =
            formulas.descendants(&[formula]).into_iter().filter_map(equation).collect_vec();
        let free = formulas.free_variables(&[formula]);
        spend(equations.len())?;
        let applies = equations.iter().any(|poly| !poly.is_linear())
            && equations.len() >= free.reals.len()
            && free.bools.is_empty()
            && !formulas.has_quantifier(&[formula]);
        let (pending, found) = (vec![formula], Vec::new());
        Ok(applies.then_some(Enumeration { pending, present: None, found, order, strategy }))
    }

    /// The number of complex solutions of the present system, once a prime has shown it.
    pub fn dimension(&self) -> Option<usize> {
        self.present.as_ref()?.unsolved.last()?.dimension()
    }

    /// All real solutions, or `None` if it gives up. A solution lacks the variables that its case leaves free.
    pub fn run(&mut self, formulas: &mut Formulas) -> Interruptible<Option<&[Model]>> {
        while let Some(&formula) = self.pending.last() {
            let case = match &mut self.present {
                Some(case) => case,
                empty => empty.insert(Case::new(formulas, formula, self.strategy.threads)?),
            };
            let mut halves = Vec::new();
            if let Some(models) = case.solutions(formulas, &self.order)? {
                self.found.extend(models);
            } else if let Some(atom) = case.open_atom(formulas) {
                halves.extend([atom, !atom].map(|literal| formulas.and([formula, literal])));
            } else if !case.is_refuted(self.strategy)? {
                return Ok(None);
            }
            self.present = None;
            self.pending.pop();
            self.pending.extend(halves);
        }
        Ok(Some(&self.found))
    }
}

impl Case {
    fn new(formulas: &mut Formulas, formula: Formula, threads: usize) -> Interruptible<Case> {
        let formula = propagated(formulas, formula)?;
        let (constraints, rest): (Vec<_>, Vec<_>) =
            formulas.conjuncts(&[formula]).into_iter().partition_map(|conjunct| {
                formulas.as_constraint(conjunct).map_or(Either::Right(conjunct), Either::Left)
            });
        let may_be_infinite = !is_square(&constraints)
            || variables(&constraints).len() < formulas.free_variables(&[formula]).reals.len();
        let parts = if may_be_infinite { Vec::new() } else { components(&constraints) };
        let part =
            |positions: &Vec<usize>| Nullstellensatz::of(select(&constraints, positions), threads);
        let unsolved = parts.iter().rev().map(part).try_collect()?;
        Ok(Case { constraints, rest, unsolved, solved: Vec::new(), may_be_infinite })
    }

    /// `None` if the constraints may have infinitely many complex ones.
    fn solutions(
        &mut self,
        formulas: &Formulas,
        order: &[Var],
    ) -> Interruptible<Option<Vec<Model>>> {
        while let Some(part) = self.unsolved.last_mut() {
            match part.solve(order)? {
                Solutions::Found(models) => self.solved.push(models),
                Solutions::Conflict(_) => return Ok(Some(Vec::new())),
                Solutions::Unknown => self.may_be_infinite = true,
            }
            self.unsolved.pop();
        }
        if self.may_be_infinite {
            return Ok(None);
        }
        let mut models = Vec::new();
        for parts in self.solved.iter().multi_cartesian_product() {
            let mut model = Model::default();
            parts.into_iter().for_each(|part| model.extend(part.clone()));
            spend(20 * model.size())?;
            models.extend(model.satisfies(formulas, &self.rest)?.then_some(model));
        }
        Ok(Some(models))
    }

    /// The oldest atom of the rest. Conditions are made before what they choose between.
    fn open_atom(&self, formulas: &Formulas) -> Option<Formula> {
        let mut nodes = formulas.descendants(&self.rest).into_iter();
        nodes.find(|&node| matches!(formulas.node(node), Node::Atom(_)))
    }

    /// Whether a short check shows that the constraints have no real solution.
    fn is_refuted(&self, strategy: Strategy) -> Interruptible<bool> {
        let check = || Pipeline::default().check(&self.constraints, strategy);
        Ok(matches!(with_work_limit(CASE_WORK, check)?, Some(Feasibility::Infeasible(_))))
    }
}
