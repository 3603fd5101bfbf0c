//! Traversals of the DAG. None recurses, so depth is no limit.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{BoolVar, Formula, Formulas, Node};
use crate::algebra::{Poly, Var};
use crate::budget::{InputSize, Interruptible, charge, note_input, spend, unmetered};

/// The variables of a formula.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Variables {
    pub reals: BTreeSet<Var>,
    pub bools: BTreeSet<BoolVar>,
}

impl Formulas {
    /// Every node below `roots`, once and not negated, children before their parents.
    pub fn descendants(&self, roots: &[Formula]) -> Vec<Formula> {
        let mut seen = FxHashSet::default();
        let mut found = Vec::new();
        let mut pending = roots.to_vec();
        while let Some(formula) = pending.pop() {
            if seen.insert(formula.positive()) {
                found.push(formula.positive());
                pending.extend_from_slice(self.node(formula).children());
            }
        }
        charge(6 * found.len());
        found.sort_unstable();
        found
    }

    /// The distinct operands of the conjunction of `roots`, with nested conjunctions opened.
    pub fn conjuncts(&self, roots: &[Formula]) -> Vec<Formula> {
        let mut seen = FxHashSet::from_iter([Formula::TRUE]);
        let mut found = Vec::new();
        let mut pending: Vec<Formula> = roots.iter().rev().copied().collect();
        while let Some(formula) = pending.pop() {
            match self.node(formula) {
                _ if !seen.insert(formula) => {}
                Node::And(operands) if !formula.is_negated() => {
                    pending.extend(operands.iter().rev())
                }
                _ => found.push(formula),
            }
        }
        charge(4 * seen.len());
        found
    }

    pub fn free_variables(&self, roots: &[Formula]) -> Variables {
        let mut free = Variables::default();
        let mut binders = Vec::new();
        for formula in self.descendants(roots) {
            match self.node(formula) {
                Node::Bool(var) => free.bools.extend([*var]),
                Node::Atom(atom) => free.reals.extend(self.poly(atom.poly).vars()),
                Node::Root(root) => free.reals.extend(self.poly(root.poly).vars()),
                Node::Exists(binder, _) => binders.push(binder),
                _ => {}
            }
        }
        for binder in binders {
            binder.reals.iter().for_each(|var| _ = free.reals.remove(var));
            binder.bools.iter().for_each(|var| _ = free.bools.remove(var));
        }
        free
    }

    /// Tells the statistics the size of the formula that a query is about.
    pub fn note_size(&self, root: Formula) {
        note_input(unmetered(|| {
            let nodes = self.descendants(&[root]);
            let polys = nodes.iter().filter_map(|&node| match self.node(node) {
                Node::Atom(atom) => Some(self.poly(atom.poly)),
                Node::Root(root) => Some(self.poly(root.poly)),
                _ => None,
            });
            let powers = polys.flat_map(Poly::terms).flat_map(|term| term.monomial.powers());
            let degree = powers.map(|power| power.exponent).max().unwrap_or(0);
            InputSize { nodes: nodes.len(), degree }
        }));
    }

    /// Whether some node below `roots` passes `test`.
    pub fn any_node(&self, roots: &[Formula], test: impl Fn(&Node) -> bool) -> bool {
        self.descendants(roots).into_iter().any(|formula| test(self.node(formula)))
    }

    pub fn has_quantifier(&self, roots: &[Formula]) -> bool {
        self.any_node(roots, |node| matches!(node, Node::Exists(..)))
    }

    /// The nodes below `root` that are or hold a quantifier.
    pub fn quantified_nodes(&self, root: Formula) -> FxHashSet<Formula> {
        let mut quantified = FxHashSet::default();
        for formula in self.descendants(&[root]) {
            let node = self.node(formula);
            let holds_one =
                node.children().iter().any(|child| quantified.contains(&child.positive()));
            if holds_one || matches!(node, Node::Exists(..)) {
                quantified.insert(formula);
            }
        }
        quantified
    }

    /// Renames variables one to one. No quantifier in `root` may bind them, or their new names.
    pub fn rename(
        &mut self,
        root: Formula,
        reals: &FxHashMap<Var, Var>,
        bools: &FxHashMap<BoolVar, BoolVar>,
    ) -> Interruptible<Formula> {
        let real = |var: Var| reals.get(&var).copied().unwrap_or(var);
        self.rewrite(root, |formulas, node| {
            Ok(match *formulas.node(node) {
                Node::Bool(var) => formulas.bool(bools.get(&var).copied().unwrap_or(var)),
                Node::Atom(atom) => {
                    formulas.constraint(&formulas.poly(atom.poly).rename(real), atom.sign.into())
                }
                Node::Root(root) => {
                    let poly = formulas.poly(root.poly).rename(real);
                    formulas.root(real(root.var), &poly, root.index, root.signs)
                }
                _ => node,
            })
        })
    }

    /// The same for one real.
    pub fn rename_real(&mut self, root: Formula, old: Var, new: Var) -> Interruptible<Formula> {
        self.rename(root, &FxHashMap::from_iter([(old, new)]), &FxHashMap::default())
    }

    /// Rewrites `root` bottom-up. `replace` sees each node once, not negated and with its children
    /// already rewritten, and returns what stands for it.
    pub fn rewrite(
        &mut self,
        root: Formula,
        mut replace: impl FnMut(&mut Formulas, Formula) -> Interruptible<Formula>,
    ) -> Interruptible<Formula> {
        let mut images: FxHashMap<Formula, Formula> = FxHashMap::default();
        for formula in self.descendants(&[root]) {
            spend(8)?;
            let rebuilt = self.with_children(formula, |child| image(&images, child));
            let collapsed = rebuilt.as_constant().is_some()
                || self
                    .node(formula)
                    .children()
                    .iter()
                    .any(|&child| image(&images, child).positive() == rebuilt.positive());
            let replaced = match collapsed {
                true => rebuilt,
                false => replace(self, rebuilt.positive())?.negated_if(rebuilt.is_negated()),
            };
            images.insert(formula, replaced);
        }
        Ok(image(&images, root))
    }

    /// `formula` with each child replaced.
    pub fn with_children(&mut self, formula: Formula, map: impl Fn(Formula) -> Formula) -> Formula {
        let node = self.node(formula);
        if node.children().iter().all(|&child| map(child) == child) {
            return formula;
        }
        let rebuilt = match node.clone() {
            Node::And(operands) => self.and(operands.iter().copied().map(map)),
            Node::Xor([a, b]) => self.xor(map(a), map(b)),
            Node::Ite([condition, a, b]) => self.ite(map(condition), map(a), map(b)),
            Node::Exists(binder, body) => self.exists(*binder, map(body)),
            Node::True | Node::Bool(_) | Node::Atom(_) | Node::Root(_) => formula.positive(),
        };
        rebuilt.negated_if(formula.is_negated())
    }
}

fn image(images: &FxHashMap<Formula, Formula>, formula: Formula) -> Formula {
    images[&formula.positive()].negated_if(formula.is_negated())
}
