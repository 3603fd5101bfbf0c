//! Decides a formula level by level: one cell where it is true, or a covering by cells where it is false.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::halt::Checkable;
use super::line::{Line, Stretch, Uncovered};
use super::order::block;
use super::projection::{Interval, Needs};
use super::sample::{End, Sample};
use crate::algebra::{Point, Poly, Real, Sign, SignSet, Var};
use crate::budget::spend;
use crate::formula::{Formula, Model, Node};
use crate::proof::logic::Logic;
use crate::proof::steps::{Cell, Coordinate, Root, Shape, Tree};
use crate::proof::tuning::{EQUATION_DISCOUNT, QUANTIFIER_WEIGHT};

/// A formula has this truth on every cell around the sample that meets the needs.
#[derive(Clone)]
pub struct Shown {
    pub truth: bool,
    pub tree: Rc<Tree>,
    needs: Needs,
    /// Whether it has it on the boundary of such a cell too.
    is_closed: bool,
}

/// What a reason for a truth is likely to cost. One that needs fewer coordinates always wins.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Cost {
    level: usize,
    weight: usize,
}

/// For nodes at one sample: their truths as far as they are known, each with its cheapest reason.
type Truths = FxHashMap<Formula, Option<(bool, Cost)>>;

/// A coordinate, with the root that it is unless it was chosen as a rational.
struct Probe {
    value: Real,
    origin: Option<End>,
}

pub struct CellSearch<'a> {
    logic: &'a Logic,
    sample: Sample<'a>,
    hints: &'a Model,
    /// Those of each node.
    free: FxHashMap<Formula, Vec<Var>>,
    ranks: FxHashMap<Var, usize>,
    /// The quantifiers that have been decided at the sample, or at a part of it.
    decided: Vec<(Formula, Shown)>,
}

impl<'a> CellSearch<'a> {
    pub fn new(
        logic: &'a Logic,
        sample: Sample<'a>,
        hints: &'a Model,
        free: FxHashMap<Formula, Vec<Var>>,
        ranks: FxHashMap<Var, usize>,
    ) -> Self {
        CellSearch { logic, sample, hints, free, ranks, decided: Vec::new() }
    }

    fn decision(&self, node: Formula) -> Option<&Shown> {
        self.decided.iter().find(|(other, _)| *other == node).map(|(_, shown)| shown)
    }

    /// Kleene's evaluation, in which a variable without a value, bound or not, leaves its atoms open.
    fn truth(&mut self, formula: Formula, known: &mut Truths) -> Checkable<Option<(bool, Cost)>> {
        spend(4)?;
        let node = formula.positive();
        let found = match known.get(&node) {
            Some(&found) => found,
            None => self.evaluate(node, known)?,
        };
        known.insert(node, found);
        Ok(found.map(|(truth, cost)| (truth != formula.is_negated(), cost)))
    }

    fn evaluate(&mut self, node: Formula, known: &mut Truths) -> Checkable<Option<(bool, Cost)>> {
        let (formulas, level) = (&self.logic.formulas, self.sample.level(&self.free[&node]));
        Ok(match (formulas.node(node), level) {
            (Node::Atom(atom), Some(level)) => {
                let poly = formulas.poly(atom.poly);
                let product = self.sample.factors.factorize(poly)?;
                let truth = self.sample.sign(&product)? == atom.sign;
                let discount = if atom.sign == Sign::Zero { 1 } else { EQUATION_DISCOUNT };
                let weight = discount * (poly.total_degree().pow(2) as usize + poly.terms().len());
                Some((truth, Cost { level, weight }))
            }
            (Node::And(operands), _) => {
                let (mut all, mut cheapest) = (Some(Cost::default()), None);
                for &operand in operands {
                    match self.truth(operand, known)? {
                        Some((false, cost)) => cheapest = Some(cost.min(cheapest.unwrap_or(cost))),
                        Some((true, Cost { level, weight })) => {
                            all = all.map(|sum| Cost {
                                level: sum.level.max(level),
                                weight: sum.weight.saturating_add(weight),
                            })
                        }
                        None => all = None,
                    }
                }
                cheapest.map(|cost| (false, cost)).or(all.map(|cost| (true, cost)))
            }
            (Node::Exists(..), Some(level)) if let Some(shown) = self.decision(node) => {
                Some((shown.truth, Cost { level, weight: QUANTIFIER_WEIGHT }))
            }
            (Node::Exists(_, body), _) => self.truth(*body, known)?,
            _ => None,
        })
    }

    /// The reason for the truth that `known` has for a formula.
    fn justify(&mut self, formula: Formula, known: &Truths) -> Checkable<Shown> {
        spend(30)?;
        let (node, formulas) = (formula.positive(), &self.logic.formulas);
        let of = |part: Formula| {
            known[&part.positive()].map(|(truth, cost)| (truth != part.is_negated(), cost))
        };
        let holds = of(node).is_some_and(|(truth, _)| truth);
        let (mut needs, mut is_closed) = (Needs::default(), true);
        let mut part = |search: &mut Self, part| -> Checkable<Rc<Tree>> {
            let shown = search.justify(part, known)?;
            needs.extend(&shown.needs);
            is_closed &= shown.is_closed;
            Ok(shown.tree)
        };
        let tree = match formulas.node(node) {
            Node::And(operands) if holds => {
                let each = operands.iter().map(|&operand| Ok((operand, part(self, operand)?)));
                Rc::new(Tree::Each(each.collect::<Checkable<_>>()?))
            }
            Node::And(operands) => {
                let failing = operands.iter().filter_map(|&operand| Some((of(operand)?, operand)));
                let (_, operand) = failing.min().expect("a false conjunction has a false operand");
                Rc::new(Tree::Pick(!operand, part(self, operand)?))
            }
            Node::Exists(..) if let Some(shown) = self.decision(node) => {
                return Ok(Shown { truth: holds != formula.is_negated(), ..shown.clone() });
            }
            Node::Exists(_, body) => Rc::new(Tree::Open(part(self, *body)?)),
            _ => {
                let constraint = self.logic.constraint(node.negated_if(!holds));
                needs.keep_sign(&*self.sample.factors.factorize(&constraint.poly)?);
                is_closed = SignSet::ZERO.is_subset(constraint.signs);
                Rc::new(Tree::Sign)
            }
        };
        Ok(Shown { truth: holds != formula.is_negated(), tree, needs, is_closed })
    }

    /// An open quantifier that matters to `formula`, and whose free variables have values.
    fn due_quantifier(&self, formula: Formula, known: &mut Truths) -> Option<Formula> {
        let node = formula.positive();
        // A node is taken out when it is visited.
        known.remove(&node)?.is_none().then_some(())?;
        match self.logic.formulas.node(node) {
            Node::Exists(..) if self.sample.level(&self.free[&node]).is_some() => Some(node),
            other => other.children().iter().find_map(|&child| self.due_quantifier(child, known)),
        }
    }

    /// The truth of `formula`, if the sample has enough coordinates for that.
    fn settle(&mut self, formula: Formula) -> Checkable<Option<Shown>> {
        loop {
            let mut known = Truths::default();
            if self.truth(formula, &mut known)?.is_some() {
                return self.justify(formula, &known).map(Some);
            }
            let Some(quantifier) = self.due_quantifier(formula, &mut known) else {
                return Ok(None);
            };
            let (mut vars, count, body) = block(self.logic, quantifier);
            vars.sort_by_key(|var| self.ranks[var]);
            let mut shown = self.solve(body, &vars)?;
            shown.tree = (0..count).fold(shown.tree, |inner, _| Rc::new(Tree::Open(inner)));
            self.decided.push((quantifier, shown));
        }
    }

    /// Whether some values of `vars` make `body` true.
    pub fn solve(&mut self, body: Formula, vars: &[Var]) -> Checkable<Shown> {
        let decided = self.decided.len();
        let shown = match self.settle(body)? {
            Some(shown) => shown,
            None => self.explore(body, vars[0], &vars[1..])?,
        };
        self.decided.truncate(decided);
        Ok(shown)
    }

    fn explore(&mut self, body: Formula, var: Var, rest: &[Var]) -> Checkable<Shown> {
        if !self.free[&body.positive()].contains(&var) {
            return self.solve(body, rest);
        }
        let (mut line, mut hint) = (Line(Vec::new()), self.hint(var)?);
        let chosen = loop {
            let probe = match (hint.take(), line.uncovered()?) {
                (Some(end), _) | (_, Uncovered::Point(end)) => {
                    Probe { value: end.value.clone(), origin: Some(end) }
                }
                (_, Uncovered::Around(value)) => Probe { value: value.into(), origin: None },
                (_, Uncovered::Nothing(chosen)) => break chosen,
            };
            // Over a single point a root needs no projection, which is worth more than a wider cell.
            let section = probe.origin.clone().filter(|_| self.sample.is_isolated());
            let origin = probe.origin.as_ref().map(|end| end.factor);
            self.sample.push(var, probe.value.clone(), origin, section.is_some());
            let mut shown = self.solve(body, rest)?;
            let interval = match section {
                Some(end) => Interval::Section(end),
                None => shown.needs.interval(&mut self.sample, var, &probe.value)?,
            };
            self.sample.pop();
            if shown.truth {
                let needs = shown.needs.project(&mut self.sample, var, &interval)?;
                let tree = Tree::Choose(var, Box::new(self.cell(&interval, &probe, &shown)));
                return Ok(Shown { truth: true, tree: Rc::new(tree), needs, is_closed: false });
            }
            let has_ends = shown.is_closed || matches!(interval, Interval::Section(_));
            line.insert(Stretch { interval, has_ends, content: (probe, shown) })?;
        };
        let (mut cells, mut needs, mut is_closed) = (Vec::new(), Needs::default(), true);
        let mut reach: Option<&End> = None;
        for Stretch { interval, content: (probe, shown), .. } in
            chosen.iter().map(|&at| &line.0[at])
        {
            needs.extend(&shown.needs.project(&mut self.sample, var, interval)?);
            if let Some((left, right)) = reach.zip(interval.lower())
                && !self.sample.is_isolated()
            {
                needs.relate(&mut self.sample, [left.factor, right.factor], var)?;
            }
            (reach, is_closed) = (interval.upper(), is_closed && shown.is_closed);
            cells.push(self.cell(interval, probe, shown));
        }
        Ok(Shown { truth: false, tree: Rc::new(Tree::Line(var, cells)), needs, is_closed })
    }

    /// The value that is to be tried first, as a root of its minimal polynomial.
    fn hint(&mut self, var: Var) -> Checkable<Option<End>> {
        if !self.hints.has_real(var) {
            return Ok(None);
        }
        let value = self.hints.coordinate(var);
        let minimal = match value.as_rational() {
            Some(rational) => Some(Poly::offset(var, rational)),
            None => value.minimal_root()?.map(|root| root.poly(var)),
        };
        let factor =
            self.sample.factors.factorize(&minimal.expect("it is irrational"))?.powers[0].0;
        for end in self.sample.ends(factor, var)?.unwrap_or_default() {
            if end.value.compare(value)?.is_eq() {
                return Ok(Some(end));
            }
        }
        Ok(None)
    }

    fn cell(&self, interval: &Interval, probe: &Probe, shown: &Shown) -> Cell {
        let root = |end: &End| Root(self.sample.factors.poly(end.factor).clone(), end.index);
        let sample = || match probe.value.as_rational() {
            Some(value) => Coordinate::Rational(value.clone()),
            None => Coordinate::Root(root(probe.origin.as_ref().expect("an irrational is a root"))),
        };
        let shape = match interval {
            Interval::Section(end) => Shape::Section(root(end)),
            Interval::Sector { lower, upper } => Shape::Sector {
                lower: lower.as_ref().map(root),
                upper: upper.as_ref().map(root),
                sample: sample(),
            },
        };
        Cell { shape, inside: shown.tree.clone() }
    }
}
