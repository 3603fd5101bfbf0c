//! Clauses over constraints, solved with each monomial taken as a variable.

use rustc_hash::FxHashMap;

use super::arithmetic::Arithmetic;
use super::exchange::{Exchange, Peer};
use super::literal::Literal;
use super::sat::{Cdcl, Core, Proposal, Varisat};
use crate::algebra::SignSet;
use crate::budget::{Counter, DeferredDrop, Interruptible, count, spend};
use crate::formula::{Constraint, Integers};
use crate::schedule::{SatCore, Strategy};
use crate::theory::linear::{Columns, Comparison};

/// A SAT core with its linear theory.
pub struct Abstraction {
    core: Box<dyn Core<Arithmetic>>,
    pub theory: DeferredDrop<Arithmetic>,
    /// The two sides of each `≠` that was ever enforced. A clause says that one of them holds.
    sides: FxHashMap<Literal, [Literal; 2]>,
}

impl Abstraction {
    pub fn new(integers: &Integers, strategy: Strategy) -> Abstraction {
        let mut core: Box<dyn Core<Arithmetic>> = match strategy.sat_core {
            SatCore::Varisat => Box::new(Varisat::default()),
            SatCore::Auto | SatCore::Online => Box::new(Cdcl::new(strategy.seed)),
        };
        let mut theory = DeferredDrop::<Arithmetic>::default();
        theory.columns = Columns::over(integers.clone());
        core.add_clause(&[theory.add_variable()]);
        Abstraction { core, theory, sides: FxHashMap::default() }
    }

    /// Adds a clause that does not oblige the theory to make its literals true.
    pub fn add_clause(&mut self, clause: &[Literal]) {
        self.core.add_clause(clause);
    }

    /// The best clauses that were learnt since the last call.
    pub fn take_lemmas(&mut self) -> Vec<Vec<Literal>> {
        self.core.take_lemmas()
    }

    /// Gives those, and any `more`, for the lemmas of others.
    pub fn trade(&mut self, peer: &mut Peer, exchange: &Exchange, more: Option<Vec<Literal>>) {
        let mut own = self.take_lemmas();
        own.extend(more);
        peer.trade(exchange, own).into_iter().for_each(|lemma| self.core.add_lemma(lemma));
    }

    /// Adds a clause that the solutions of all later candidates satisfy.
    pub fn require(&mut self, clause: &[Literal]) {
        clause.iter().for_each(|&literal| self.enforce(literal));
        self.add_clause(clause);
    }

    /// Learns that one of the `conclusion` holds where the formula relies on all `premises`.
    pub fn add_implication(
        &mut self,
        premises: &[Literal],
        conclusion: &[Constraint],
    ) -> Interruptible<()> {
        spend(10 + premises.len())?;
        count(Counter::TheoryLemmas, 1);
        let mut clause: Vec<Literal> =
            conclusion.iter().map(|part| self.theory.literal(part)).collect();
        clause.iter().for_each(|&literal| self.enforce(literal));
        clause.extend(premises.iter().map(|&premise| !premise));
        self.add_clause(&clause);
        Ok(())
    }

    /// Obliges the core to give `literal` a value, and the theory to make it true whenever it is assigned true.
    pub fn enforce(&mut self, literal: Literal) {
        if !self.theory.enforce(literal) {
            return;
        }
        self.core.revive(literal);
        let Some(atom) = self.theory.meaning(literal).filter(|atom| atom.signs == SignSet::NONZERO)
        else {
            return;
        };
        let sides = *self.sides.entry(literal).or_insert_with(|| {
            let [above, below] = [SignSet::POSITIVE, SignSet::NEGATIVE]
                .map(|signs| self.theory.compare(Comparison { signs, ..atom.clone() }));
            self.core.add_clause(&[!literal, above, below]);
            [above, below]
        });
        sides.into_iter().for_each(|side| self.enforce(side));
    }

    /// Takes back one [`enforce`](Self::enforce).
    pub fn release(&mut self, literal: Literal) {
        if self.theory.release(literal) {
            self.sides
                .get(&literal)
                .copied()
                .into_iter()
                .flatten()
                .for_each(|side| self.release(side));
        }
    }

    pub fn propose(&mut self, assumptions: &[Literal]) -> Interruptible<Proposal> {
        self.core.solve(&mut self.theory, assumptions)
    }
}
