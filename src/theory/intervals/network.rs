//! Constraints as linear rows over variables and monomials, and the narrowing of their ranges.

use std::collections::VecDeque;
use std::ops::{Add, Mul};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::algebra::{Monomial, Power, Var};
use crate::budget::{Interruptible, spend};
use crate::formula::Constraint;
use crate::numeric::FloatInterval;
use crate::theory::tuning::{OPERAND_WORK, REVISIONS_PER_RULE};

/// A variable, or a nonlinear monomial.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot(pub usize);

/// States that `constant + Σ coefficient · slot` lies in `target`.
pub struct Row {
    pub constant: FloatInterval,
    pub terms: Vec<(FloatInterval, Slot)>,
    /// `None` if no sign is allowed.
    pub target: Option<FloatInterval>,
}

/// The slots of variables with their exponents.
pub type Factors = SmallVec<[(Slot, u32); 4]>;

/// What a revision uses: a constraint, by its position, or the definition of a monomial.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    Row(usize),
    Product(Slot),
}

/// A conjunction, ready for propagation.
#[derive(Default)]
pub struct Network {
    pub rows: Vec<Row>,
    /// For each slot; a variable is its own only factor.
    pub factors: Vec<Factors>,
    pub variables: Vec<(Var, Slot)>,
    /// For each slot, the rules that mention it.
    watchers: Vec<SmallVec<[Rule; 2]>>,
}

/// Is told of each revision that narrowed some slots, or found a range empty (and narrowed none).
pub trait Observer {
    fn revised(&mut self, rule: Rule, narrowed: &[(Slot, FloatInterval)]);
}

/// The rows that have narrowed or emptied some box.
pub struct UsedRows(pub Vec<bool>);

impl Observer for UsedRows {
    fn revised(&mut self, rule: Rule, _: &[(Slot, FloatInterval)]) {
        if let Rule::Row(row) = rule {
            self.0[row] = true;
        }
    }
}

impl Network {
    pub fn new<'a>(constraints: impl Iterator<Item = &'a Constraint>) -> Interruptible<Network> {
        let mut network = Network::default();
        let mut variables = FxHashMap::default();
        let mut products: FxHashMap<&Monomial, Slot> = FxHashMap::default();
        for constraint in constraints {
            let target = FloatInterval::of_signs(constraint.signs);
            let mut row = Row { constant: FloatInterval::ZERO, terms: Vec::new(), target };
            for term in constraint.poly.terms() {
                spend(OPERAND_WORK * (1 + term.monomial.powers().len()))?;
                let coefficient = FloatInterval::of_int(&term.coefficient);
                let slot = match term.monomial.powers() {
                    [] => {
                        row.constant = coefficient;
                        continue;
                    }
                    &[Power { var, exponent: 1 }] => network.variable(var, &mut variables),
                    powers => *products
                        .entry(&term.monomial)
                        .or_insert_with(|| network.product(powers, &mut variables)),
                };
                network.watchers[slot.0].push(Rule::Row(network.rows.len()));
                row.terms.push((coefficient, slot));
            }
            network.rows.push(row);
        }
        Ok(network)
    }

    fn variable(&mut self, var: Var, known: &mut FxHashMap<Var, Slot>) -> Slot {
        *known.entry(var).or_insert_with(|| {
            let slot = Slot(self.factors.len());
            self.factors.push(Factors::from_slice(&[(slot, 1)]));
            self.watchers.push(SmallVec::new());
            self.variables.push((var, slot));
            slot
        })
    }

    fn product(&mut self, powers: &[Power], known: &mut FxHashMap<Var, Slot>) -> Slot {
        let factors: Factors =
            powers.iter().map(|power| (self.variable(power.var, known), power.exponent)).collect();
        let slot = Slot(self.factors.len());
        for (factor, _) in &factors {
            self.watchers[factor.0].push(Rule::Product(slot));
        }
        self.factors.push(factors);
        self.watchers.push(SmallVec::from_slice(&[Rule::Product(slot)]));
        slot
    }

    /// The ranges of all slots when nothing is known.
    pub fn unbounded(&self) -> Vec<FloatInterval> {
        vec![FloatInterval::ALL; self.factors.len()]
    }

    /// The slots that a rule reads.
    pub fn operands(&self, rule: Rule) -> SmallVec<[Slot; 8]> {
        match rule {
            Rule::Row(row) => self.rows[row].terms.iter().map(|term| term.1).collect(),
            Rule::Product(slot) => {
                self.factors[slot.0].iter().map(|factor| factor.0).chain([slot]).collect()
            }
        }
    }

    /// Narrows `ranges` by the rows that are `enabled`. Returns false if they have no solution there.
    pub fn propagate(
        &self,
        ranges: &mut [FloatInterval],
        enabled: &[bool],
        observer: &mut impl Observer,
    ) -> Interruptible<bool> {
        let mut queue = self.initial_queue(enabled);
        // A row that is not enabled counts as queued, so it never enters the queue.
        let mut queued = vec![true; self.rows.len() + self.factors.len()];
        let position = |rule| match rule {
            Rule::Row(row) => row,
            Rule::Product(slot) => self.rows.len() + slot.0,
        };
        let mut reviser = Reviser::default();
        for _ in 0..REVISIONS_PER_RULE * queue.len() {
            let Some(rule) = queue.pop_front() else { break };
            reviser.narrowed.clear();
            let feasible = match rule {
                Rule::Row(row) => reviser.row(&self.rows[row], ranges),
                Rule::Product(slot) => reviser.product(slot, &self.factors[slot.0], ranges),
            };
            spend(OPERAND_WORK * (1 + reviser.operands.len()))?;
            if feasible.is_none() {
                observer.revised(rule, &[]);
                return Ok(false);
            }
            if !reviser.narrowed.is_empty() {
                observer.revised(rule, &reviser.narrowed);
            }
            for &(slot, range) in &reviser.narrowed {
                if range.improves_on(std::mem::replace(&mut ranges[slot.0], range)) {
                    spend(self.watchers[slot.0].len() / 4)?;
                    let watchers = self.watchers[slot.0].iter().copied();
                    queue.extend(watchers.filter(|&watcher| {
                        !std::mem::replace(&mut queued[position(watcher)], true)
                    }));
                }
            }
            queued[position(rule)] = false;
        }
        Ok(true)
    }

    /// Bounds come first and sums last, so that one pass sees most conflicts.
    fn initial_queue(&self, enabled: &[bool]) -> VecDeque<Rule> {
        let rows = |bounds: bool| {
            let wanted = move |&row: &usize| (self.rows[row].terms.len() <= 1) == bounds;
            (0..self.rows.len()).filter(|&row| enabled[row]).filter(wanted).map(Rule::Row)
        };
        let slots = (0..self.factors.len()).map(Slot);
        let products = slots.filter(|&slot| self.factors[slot.0][0].0 != slot).map(Rule::Product);
        rows(true).chain(products).chain(rows(false)).collect()
    }
}

/// Applies one rule forwards and backwards (HC4-revise). Its methods return `None` on a conflict.
#[derive(Default)]
pub struct Reviser {
    /// The slots that the rule narrowed, with their new ranges.
    pub narrowed: Vec<(Slot, FloatInterval)>,
    operands: Vec<FloatInterval>,
    /// For each operand, the sum or product of those before it.
    prefixes: Vec<FloatInterval>,
}

impl Reviser {
    pub fn row(&mut self, row: &Row, ranges: &[FloatInterval]) -> Option<()> {
        let terms = row.terms.iter().map(|&(coefficient, slot)| coefficient * ranges[slot.0]);
        let sum = self.fold(row.constant, terms, Add::add);
        let allowed = sum.intersect(row.target?)?;
        if allowed == sum {
            return Some(());
        }
        let mut suffix = FloatInterval::ZERO;
        for (at, &(coefficient, slot)) in row.terms.iter().enumerate().rev() {
            let term = allowed - (self.prefixes[at] + suffix);
            if !self.operands[at].is_subset(term) {
                self.narrow(slot, ranges, ranges[slot.0].with_product_in(coefficient, term)?);
            }
            suffix = suffix + self.operands[at];
        }
        Some(())
    }

    fn product(&mut self, slot: Slot, factors: &Factors, ranges: &[FloatInterval]) -> Option<()> {
        let powers = factors.iter().map(|&(factor, exponent)| ranges[factor.0].pow(exponent));
        let product = self.fold(FloatInterval::ONE, powers, Mul::mul);
        let allowed = product.intersect(ranges[slot.0])?;
        self.narrow(slot, ranges, allowed);
        if allowed == product {
            return Some(());
        }
        let mut suffix = FloatInterval::ONE;
        for (at, &(factor, exponent)) in factors.iter().enumerate().rev() {
            let power = self.operands[at].with_product_in(self.prefixes[at] * suffix, allowed)?;
            if power != self.operands[at] {
                self.narrow(factor, ranges, ranges[factor.0].with_power_in(exponent, power)?);
            }
            suffix = suffix * self.operands[at];
        }
        Some(())
    }

    fn fold(
        &mut self,
        start: FloatInterval,
        operands: impl Iterator<Item = FloatInterval>,
        combine: impl Fn(FloatInterval, FloatInterval) -> FloatInterval,
    ) -> FloatInterval {
        self.operands.clear();
        self.prefixes.clear();
        operands.fold(start, |prefix, operand| {
            self.operands.push(operand);
            self.prefixes.push(prefix);
            combine(prefix, operand)
        })
    }

    fn narrow(&mut self, slot: Slot, ranges: &[FloatInterval], range: FloatInterval) {
        if range != ranges[slot.0] {
            self.narrowed.push((slot, range));
        }
    }
}
