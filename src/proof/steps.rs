//! The steps of a certificate. Each derives a clause by one rule of the format.

use std::ops::Index;
use std::rc::Rc;

use itertools::Itertools;

use super::logic::RatPoly;
use crate::algebra::{Poly, Rat, Var};
use crate::formula::Formula;
use crate::theory::sos::Gram;

/// A step is younger than those that it rests on, and compares greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StepId(usize);

pub struct Step {
    /// Sorted, and without the literal `false`.
    pub clause: Vec<Formula>,
    pub rule: Rule,
}

pub enum Rule {
    Assume,
    Gate(Formula),
    Define(Var),
    Congruence(Var, Var),
    Instance(Formula, Vec<RatPoly>),
    Rup(Vec<StepId>),
    Cone(Vec<Summand>),
    /// Its value is an integer, so at most 0 or at least 1.
    Split(Poly),
    Bounds(Vec<Side>, Bisection),
    Cover(Vec<Var>, Rc<Tree>),
}

/// `coefficient · Π factors · bᵀ Q b`.
#[derive(Clone)]
pub struct Summand {
    pub coefficient: Rat,
    pub factors: Vec<Poly>,
    pub form: Option<(Vec<Poly>, Gram)>,
}

impl Summand {
    pub fn new(coefficient: impl Into<Rat>, factors: Vec<Poly>) -> Summand {
        Summand { coefficient: coefficient.into(), factors, form: None }
    }
}

#[derive(Clone)]
pub struct Side {
    pub var: Var,
    pub low: Rat,
    pub high: Rat,
}

pub enum Bisection {
    /// This atom is true on the whole box.
    Leaf(Formula),
    Split(Var, Rat, Box<[Bisection; 2]>),
}

/// Shows that a formula is true around a sample.
pub enum Tree {
    Sign,
    Pick(Formula, Rc<Tree>),
    Each(Vec<(Formula, Rc<Tree>)>),
    Open(Rc<Tree>),
    Choose(Var, Box<Cell>),
    Line(Var, Vec<Cell>),
}

pub struct Cell {
    pub shape: Shape,
    pub inside: Rc<Tree>,
}

pub enum Shape {
    Section(Root),
    Sector { lower: Option<Root>, upper: Option<Root>, sample: Coordinate },
}

/// The real root of an irreducible polynomial at a position, from 0.
pub struct Root(pub Poly, pub usize);

pub enum Coordinate {
    Rational(Rat),
    Root(Root),
}

#[derive(Default)]
pub struct Steps(Vec<Step>);

impl Index<StepId> for Steps {
    type Output = Step;
    fn index(&self, id: StepId) -> &Step {
        &self.0[id.0]
    }
}

impl Steps {
    pub fn add(&mut self, clause: impl IntoIterator<Item = Formula>, rule: Rule) -> StepId {
        let clause = clause.into_iter().filter(|&literal| literal != Formula::FALSE);
        self.0.push(Step { clause: clause.sorted_unstable().dedup().collect(), rule });
        StepId(self.0.len() - 1)
    }

    pub fn has(&self, step: StepId, literal: Formula) -> bool {
        self[step].clause.binary_search(&literal).is_ok()
    }

    /// The resolvent of `reason`, which has `pivot`, and `user`, which has its negation.
    pub fn resolve(&mut self, reason: StepId, pivot: Formula, user: StepId) -> StepId {
        if !self.has(user, !pivot) {
            return user;
        } else if !self.has(reason, pivot) {
            return reason;
        }
        let without = |step, gone| self[step].clause.iter().copied().filter(move |&of| of != gone);
        let clause = without(reason, pivot).chain(without(user, !pivot)).collect_vec();
        self.add(clause, Rule::Rup(vec![reason, user]))
    }

    /// Replaces each literal that `step` denies, from the last one, by the other literals of its reason.
    pub fn resolve_all(&mut self, reasons: &[(Formula, StepId)], step: StepId) -> StepId {
        reasons.iter().rfold(step, |step, &(pivot, reason)| self.resolve(reason, pivot, step))
    }

    /// The steps that `last` rests on, and itself, in order.
    pub fn needed_for(&self, last: StepId) -> Vec<StepId> {
        let mut is_needed = vec![false; last.0 + 1];
        is_needed[last.0] = true;
        for at in (0..=last.0).rev() {
            if let (true, Rule::Rup(hints)) = (is_needed[at], &self.0[at].rule) {
                hints.iter().for_each(|hint| is_needed[hint.0] = true);
            }
        }
        is_needed.into_iter().positions(|is_needed| is_needed).map(StepId).collect()
    }
}
