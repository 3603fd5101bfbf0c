//! Translates a stack of constraints for the live search, as far as it has changed.

use super::extension::Constraint;
use super::scoped::Scoped;
use crate::budget::spend;
use crate::formula::{Formula, Node, Stack};
use crate::smt::{Dialogue, Premise};
use crate::term::{Attempt, Lowering, TermMark, Terms, Traits};

/// The formulas for a stack of constraints, and the dialogue that they are checked in.
#[derive(Default)]
pub struct LiveStack {
    constraints: Stack<Constraint>,
    /// The number of premises before those of each constraint.
    starts: Vec<usize>,
    pub premises: Stack<Premise>,
    /// The formulas whose auxiliary variables have their definitions among the premises.
    searched: Scoped<Formula>,
    definitions: Scoped<Formula>,
    pub dialogue: Dialogue,
    /// That of the store which the formulas are in.
    pub generation: u64,
}

impl LiveStack {
    /// An empty stack for a new store, which goes on with the dialogue of `old`.
    pub fn after(old: &LiveStack, generation: u64) -> LiveStack {
        let mut live = LiveStack { generation, ..LiveStack::default() };
        live.dialogue.has_begun = old.dialogue.has_begun;
        live
    }

    /// Tells whether all `constraints` have formulas that a SAT core can take.
    pub fn follow(
        &mut self,
        lowering: &mut Lowering,
        terms: &Terms,
        constraints: &Stack<Constraint>,
    ) -> Attempt<bool> {
        self.dialogue.failed = None;
        let kept = self.constraints.keep_common(constraints);
        self.pop_to(kept);
        for &Constraint { term, is_lemma } in &constraints[kept..] {
            let may_be_undefined =
                terms.has(term, Traits::BOUND) && terms.has(term, Traits::PARTIAL);
            if may_be_undefined || terms.has(term, Traits::QUANTIFIER | Traits::ROOT) {
                return Ok(false);
            }
            let formula = lowering.formula(terms, term)?;
            // A lemma about a function shows that arguments have agreed.
            self.dialogue.spreads |= is_lemma && terms.has(term, Traits::FUNCTION);
            self.constraints.adopt(constraints);
            self.starts.push(self.premises.len());
            self.searched.push();
            self.definitions.push();
            // A recursive definition may have no solution, and must not outlast its scope.
            self.premises
                .push(Premise { formula, is_lemma: is_lemma && !terms.has(term, Traits::DEFINED) });
            if terms.has(term, Traits::PIECEWISE) {
                self.define(lowering, formula)
                    .inspect_err(|_| self.pop_to(self.starts.len() - 1))?;
            }
        }
        self.premises.lasting =
            self.starts.get(constraints.lasting).copied().unwrap_or(self.premises.len());
        Ok(true)
    }

    /// Adds the definitions of the auxiliary variables. Each has a solution whatever the other variables are.
    fn define(&mut self, lowering: &Lowering, root: Formula) -> Attempt<()> {
        let mut pending = vec![root];
        while let Some(formula) = pending.pop() {
            spend(4)?;
            if !self.searched.insert(formula.positive()) {
                continue;
            }
            let node = lowering.formulas.node(formula);
            pending.extend(node.children());
            let Node::Atom(atom) = node else { continue };
            for formula in lowering
                .formulas
                .poly(atom.poly)
                .vars()
                .into_iter()
                .filter_map(|var| lowering.definition(var))
            {
                if self.definitions.insert(formula) {
                    self.premises.push(Premise { formula, is_lemma: true });
                    pending.push(formula);
                }
            }
        }
        Ok(())
    }

    fn pop_to(&mut self, height: usize) {
        if let Some(&start) = self.starts.get(height) {
            self.constraints.truncate(height);
            self.premises.truncate(start);
            for _ in self.starts.drain(height..) {
                self.searched.pop();
                self.definitions.pop();
            }
        }
    }

    pub fn truncate(&mut self, mark: TermMark) {
        self.pop_to(self.constraints.height_while(|constraint| mark.covers(constraint.term)));
    }

    /// The positions of the constraints that are neither lasting nor lemmas, and that the last refutation has needed.
    pub fn take_failed(&mut self) -> Option<Vec<usize>> {
        let positions = self.dialogue.failed.take()?.into_iter();
        let positions = positions.map(|at| self.starts.partition_point(|&start| start <= at) - 1);
        Some(positions.filter(|&at| !self.constraints[at].is_lemma).collect())
    }
}
