//! Simplifies a universal formula `¬∃x. F` before a covering: existential conjuncts of `F` join its quantifier, and a
//! variable that an equation of `F` defines is replaced (the one-point rule). The result follows by instances.

use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::prover::Prover;
use super::substitution::{Consequences, Definition};
use crate::algebra::{Int, Poly, Rat, Var, power};
use crate::budget::{Interruptible, spend};
use crate::formula::{Formula, Node};
use crate::proof::logic::{Meaning, RatPoly};
use crate::proof::steps::{Rule, StepId};
use crate::proof::tuning::COVER_DEPTH;

/// An existential formula as one quantifier around a conjunction.
#[derive(Default)]
struct Block {
    vars: Vec<Var>,
    conjuncts: Vec<Formula>,
    /// The variables that are gone, each in terms of the later ones and of `vars`.
    solved: Vec<(Var, RatPoly)>,
}

impl Prover {
    pub(super) fn without_defined_variables(
        &mut self,
        literals: &[Formula],
    ) -> Interruptible<Consequences> {
        let mut result = Consequences::default();
        for &literal in literals {
            let simpler = self.simpler_universal(literal)?;
            result.literals.push(simpler.map_or(literal, |(simpler, _)| simpler));
            result.derived.extend(simpler);
        }
        Ok(result)
    }

    /// An equivalent of `literal`, and the step that derives it.
    fn simpler_universal(&mut self, literal: Formula) -> Interruptible<Option<(Formula, StepId)>> {
        let Some(own) = self.logic.quantifier(literal).map(|(vars, _)| vars.len()) else {
            return Ok(None);
        };
        let Some(mut block) = self.block(!literal) else { return Ok(None) };
        while self.solve_for_one(&mut block)? {}
        if block.solved.is_empty() && block.vars.len() == own {
            return Ok(None);
        }
        let mut body = self.logic.and(block.conjuncts);
        let simpler = self.logic.exists(block.vars.clone(), body);
        if simpler == Formula::FALSE {
            return Ok(None);
        }
        // Suppose that it is true. Its witnesses give values to all variables.
        let mut values: FxHashMap<Var, RatPoly> =
            block.vars.iter().map(|&var| (var, Poly::zero().into())).collect();
        let mut reasons = Vec::new();
        if simpler != body {
            let witnesses = self.logic.witnesses(simpler);
            values.extend(block.vars.iter().copied().zip(witnesses.iter().map(|&of| of.into())));
            let clause = self.logic.consequences(&Meaning::Witness(simpler, 0))?.concat();
            body = clause[1];
            reasons.push((body, self.steps.add(clause, Rule::Define(witnesses[0]))));
        }
        for (var, value) in block.solved.iter().rev() {
            values.insert(*var, value_at(value, &values)?);
        }
        let Some(step) = self.establish(!literal, body, &values, &mut FxHashMap::default())? else {
            return Ok(None);
        };
        Ok(Some((!simpler, self.steps.resolve_all(&reasons, step))))
    }

    /// `None` if it is too deep, or if two of its quantifiers could be confused.
    fn block(&self, existential: Formula) -> Option<Block> {
        let (formulas, mut block) = (&self.logic.formulas, Block::default());
        (self.logic.nesting(&[existential]) <= COVER_DEPTH).then_some(())?;
        let (mut pending, mut seen) = (vec![existential], FxHashSet::default());
        while let Some(formula) = pending.pop() {
            match formulas.node(formula) {
                Node::And(operands) if !formula.is_negated() => {
                    pending.extend(operands.iter().filter(|_| !seen.contains(&formula)));
                    seen.insert(formula);
                }
                Node::Exists(binder, body) if !formula.is_negated() => {
                    if seen.insert(formula) {
                        block.vars.extend(&binder.reals);
                        pending.push(*body);
                    }
                }
                _ => block.conjuncts.push(formula),
            }
        }
        let inner = formulas.descendants(&block.conjuncts).into_iter();
        let inner = inner.filter_map(|formula| self.logic.quantifier(formula));
        let inner: BTreeSet<Var> = inner.flat_map(|(vars, _)| vars).copied().collect();
        block.vars.iter().chain(&inner).all_unique().then_some(block)
    }

    /// Tells whether a conjunct defines one of the variables.
    fn solve_for_one(&mut self, block: &mut Block) -> Interruptible<bool> {
        let mut atoms = self.logic.formulas.descendants(&block.conjuncts);
        atoms.retain(|&atom| self.logic.formulas.as_constraint(atom).is_some());
        let is_usable = |of: &Definition| {
            of.coefficient.is_constant()
                && block.vars.contains(&of.var)
                && block.conjuncts.contains(&of.equation)
        };
        let Some(found) = self.definitions(&atoms)?.into_iter().find(is_usable) else {
            return Ok(false);
        };
        let rest = self.logic.constraint(found.equation).poly.coefficient(found.var, 0);
        let inverse = Rat::from_parts_signed(Int::NEG_ONE, found.coefficient.constant_term());
        let value = RatPoly::from(rest).mul(&(&inverse).into())?;
        let substitution = [(found.var, &value)].into_iter().collect();
        for conjunct in &mut block.conjuncts {
            *conjunct = self.logic.substituted(*conjunct, &substitution)?;
        }
        block.vars.retain(|&var| var != found.var);
        block.solved.push((found.var, value));
        Ok(true)
    }

    /// A step by which `known`, a conjunction at these `values`, implies `goal`. It is `None` if a conjunct is missing.
    fn establish(
        &mut self,
        goal: Formula,
        known: Formula,
        values: &FxHashMap<Var, RatPoly>,
        done: &mut FxHashMap<Formula, StepId>,
    ) -> Interruptible<Option<StepId>> {
        spend(50)?;
        if let Some(&step) = done.get(&goal) {
            return Ok(Some(step));
        }
        let formulas = &self.logic.formulas;
        let (parts, rule) = match formulas.node(goal).clone() {
            _ if !known.is_negated()
                && matches!(formulas.node(known), Node::And(given) if given.contains(&goal)) =>
            {
                (vec![known], Rule::Gate(known))
            }
            Node::And(operands) if !goal.is_negated() => (operands.to_vec(), Rule::Gate(goal)),
            Node::Exists(binder, _) if !goal.is_negated() => {
                let own = binder.reals.iter().map(|var| values.get(var).cloned());
                let Some(own) = own.collect::<Option<Vec<_>>>() else { return Ok(None) };
                (vec![self.logic.instance(goal, &own)?], Rule::Instance(goal, own))
            }
            _ => return Ok(None),
        };
        let mut step = self.steps.add(parts.iter().map(|&part| !part).chain([goal]), rule);
        for part in parts.into_iter().filter(|&part| part != known && part != Formula::TRUE) {
            let Some(reason) = self.establish(part, known, values, done)? else { return Ok(None) };
            step = self.steps.resolve(reason, part, step);
        }
        done.insert(goal, step);
        Ok(Some(step))
    }
}

/// None of the variables that have `values` occurs in one of them.
fn value_at(poly: &RatPoly, values: &FxHashMap<Var, RatPoly>) -> Interruptible<RatPoly> {
    let mut result = poly.clone();
    for var in poly.numerator.vars() {
        if let Some(RatPoly { numerator, denominator }) = values.get(&var) {
            let scale = power(denominator, result.numerator.degree(var))?;
            let image = result.numerator.substitute(
                var,
                numerator,
                &Poly::constant(denominator.clone()),
            )?;
            result = RatPoly::reduced(image, result.denominator * scale);
        }
    }
    Ok(result)
}
