//! A box around the solutions of formulas that come one by one. Of a choice it takes the hull of the cases.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::network::{Network, UsedRows};
use crate::algebra::{Rat, SignSet, Var};
use crate::budget::{Interruptible, spend};
use crate::formula::{Constraint, Formula, Formulas, Node};
use crate::numeric::FloatInterval;
use crate::theory::tuning::{BOUND_BITS, HULL_DEPTH, HULL_VISITS};

#[derive(Debug, Default)]
pub struct Ranges {
    current: FxHashMap<Var, FloatInterval>,
    /// The ranges that the present formula has replaced.
    trail: Vec<(Var, FloatInterval)>,
    visits_left: usize,
}

impl Ranges {
    fn get(&self, var: Var) -> FloatInterval {
        self.current.get(&var).copied().unwrap_or(FloatInterval::ALL)
    }

    /// Short ends around the range of a variable, each with the signs of the variable minus it.
    pub fn ends(&self, var: Var) -> impl Iterator<Item = (Rat, SignSet)> + use<> {
        let (range, precision) = (self.get(var), f64::from(BOUND_BITS).exp2());
        [range.low(), range.high()].into_iter().zip(0..).filter_map(move |(end, side)| {
            let size = end.abs().max(1.0 / precision).log2().floor().exp2();
            let (end, signs) = range.ends_on(size / precision)[side];
            Some((Rat::try_from(end).ok().filter(|_| size < precision.powi(4))?, signs))
        })
    }

    /// Takes in a formula that holds, and returns the variables whose ranges it has made much smaller.
    pub fn add(&mut self, formulas: &Formulas, formula: Formula) -> Interruptible<Vec<Var>> {
        self.visits_left = HULL_VISITS;
        let is_feasible = self.narrow(formulas, formula, HULL_DEPTH);
        let narrowed = self.undo(0);
        // The search sees for itself that a formula is false.
        if !is_feasible? {
            return Ok(Vec::new());
        }
        let improved = narrowed.iter().filter(|&(&var, range)| range.improves_on(self.get(var)));
        let improved = improved.map(|(&var, _)| var).collect();
        self.current.extend(narrowed);
        Ok(improved)
    }

    /// Tells whether `formula` may hold in the box.
    fn narrow(
        &mut self,
        formulas: &Formulas,
        formula: Formula,
        depth: usize,
    ) -> Interruptible<bool> {
        spend(3)?;
        if depth == 0 || self.visits_left == 0 {
            return Ok(true);
        }
        self.visits_left -= 1;
        if let Some(constraint) = formulas.as_constraint(formula) {
            return self.revise(&constraint);
        }
        let alike = |part: Formula| part.negated_if(formula.is_negated());
        let cases: Vec<Vec<Formula>> = match *formulas.node(formula) {
            Node::And(ref parts) if formula.is_negated() => {
                parts.iter().map(|&part| vec![!part]).collect()
            }
            Node::And(ref parts) => vec![parts.to_vec()],
            Node::Ite([condition, then, otherwise]) => {
                vec![vec![condition, alike(then)], vec![!condition, alike(otherwise)]]
            }
            _ => return Ok(true),
        };
        let (height, mut hull) = (self.trail.len(), None::<BTreeMap<Var, FloatInterval>>);
        for case in cases {
            let mut is_feasible = true;
            for part in case {
                is_feasible = is_feasible && self.narrow(formulas, part, depth - 1)?;
            }
            let mut own = self.undo(height);
            if is_feasible {
                own.retain(|var, range| {
                    let Some(hull) = &hull else { return true };
                    hull.get(var).map(|other| *range = range.hull(*other)).is_some()
                });
                if hull.insert(own).is_empty() {
                    break;
                }
            }
        }
        hull.iter().flatten().for_each(|(&var, &range)| self.set(var, range));
        Ok(hull.is_some())
    }

    fn revise(&mut self, constraint: &Constraint) -> Interruptible<bool> {
        let network = Network::new([constraint].into_iter())?;
        let mut ranges = network.unbounded();
        network.variables.iter().for_each(|&(var, slot)| ranges[slot.0] = self.get(var));
        let is_feasible = network.propagate(&mut ranges, &[true], &mut UsedRows(vec![false]))?;
        network.variables.iter().for_each(|&(var, slot)| self.set(var, ranges[slot.0]));
        Ok(is_feasible)
    }

    fn set(&mut self, var: Var, range: FloatInterval) {
        let old = self.get(var);
        if range != old {
            self.current.insert(var, range);
            self.trail.push((var, old));
        }
    }

    /// Takes back the changes above `height`, and returns the ranges that they had come to.
    fn undo(&mut self, height: usize) -> BTreeMap<Var, FloatInterval> {
        let narrowed = self.trail[height..].iter().map(|&(var, _)| (var, self.get(var))).collect();
        self.current.extend(self.trail.drain(height..).rev());
        narrowed
    }
}
