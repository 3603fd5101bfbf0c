//! Values for variables, and the exact truth of formulas under them.

use rustc_hash::FxHashMap;

use super::{BoolVar, Formula, Formulas, Node, RootAtom};
use crate::algebra::{Point, Real, Var};
use crate::budget::{Interruptible, spend};

static ZERO: Real = Real::ZERO;

/// A value for every variable: zero or false, unless it was set.
#[derive(Clone, Debug, Default)]
pub struct Model {
    reals: FxHashMap<Var, Real>,
    bools: FxHashMap<BoolVar, bool>,
}

impl Point for Model {
    fn coordinate(&self, var: Var) -> &Real {
        self.reals.get(&var).unwrap_or(&ZERO)
    }
}

impl Model {
    pub fn set_real(&mut self, var: Var, value: Real) {
        self.reals.insert(var, value);
    }

    pub fn set_bool(&mut self, var: BoolVar, value: bool) {
        self.bools.insert(var, value);
    }

    pub fn bool(&self, var: BoolVar) -> bool {
        self.bools.get(&var).is_some_and(|&value| value)
    }

    pub fn has_real(&self, var: Var) -> bool {
        self.reals.contains_key(&var)
    }

    /// The reals that were set, in no order.
    pub fn reals(&self) -> impl Iterator<Item = (Var, &Real)> {
        self.reals.iter().map(|(&var, value)| (var, value))
    }

    /// The Boolean variables that are true, in no order.
    pub fn truths(&self) -> impl Iterator<Item = BoolVar> {
        self.bools.iter().filter(|(_, truth)| **truth).map(|(&var, _)| var)
    }

    /// The number of values that were set.
    pub fn size(&self) -> usize {
        self.reals.len() + self.bools.len()
    }

    /// Takes over every value that was set in `other`.
    pub fn extend(&mut self, other: Model) {
        self.reals.extend(other.reals);
        self.bools.extend(other.bools);
    }

    /// Whether all of `roots` hold. They must be quantifier-free.
    pub fn satisfies(&self, formulas: &Formulas, roots: &[Formula]) -> Interruptible<bool> {
        let mut truths: FxHashMap<Formula, bool> = FxHashMap::default();
        // Operands are evaluated on demand, since a sign at an algebraic point can be dear.
        let mut pending: Vec<(Formula, usize)> = Vec::new();
        for &root in roots {
            pending.push((root.positive(), 0));
            while let Some((formula, next)) = pending.pop() {
                spend(5)?;
                if truths.contains_key(&formula) {
                    continue;
                }
                let known = |child: Formula| {
                    let truth = truths.get(&child.positive()).ok_or((child, next));
                    truth.map(|&truth| truth != child.is_negated())
                };
                let truth = match formulas.node(formula) {
                    Node::True => Ok(true),
                    Node::Bool(var) => Ok(self.bool(*var)),
                    Node::Atom(atom) => Ok(formulas.poly(atom.poly).sign_at(self)? == atom.sign),
                    Node::Root(root) => Ok(self.satisfies_root(formulas, root)?),
                    Node::And(operands) => (next..operands.len())
                        .map(|at| known(operands[at]).map_err(|(child, _)| (child, at)))
                        .find(|truth| *truth != Ok(true))
                        .unwrap_or(Ok(true)),
                    Node::Xor([a, b]) => known(*a).and_then(|a| Ok(a != known(*b)?)),
                    Node::Ite([condition, a, b]) => {
                        known(*condition).and_then(|holds| known(if holds { *a } else { *b }))
                    }
                    Node::Exists(..) => unreachable!("only quantifier-free formulas are evaluated"),
                };
                match truth {
                    Ok(truth) => _ = truths.insert(formula, truth),
                    Err((child, at)) => pending.extend([(formula, at), (child.positive(), 0)]),
                }
            }
            if truths[&root.positive()] == root.is_negated() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn satisfies_root(&self, formulas: &Formulas, atom: &RootAtom) -> Interruptible<bool> {
        let roots = formulas.poly(atom.poly).roots_at(atom.var, self)?.unwrap_or_default();
        let Some(root) = roots.get(atom.index) else { return Ok(false) };
        Ok(atom.signs.contains(self.coordinate(atom.var).compare(root)?.into()))
    }
}
