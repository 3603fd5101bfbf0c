//! Removes the quantifiers that need no elimination.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::algebra::Var;
use crate::budget::{Interruptible, spend, with_work_limit};
use crate::formula::{Binder, BoolVar, Formula, Formulas, Node};
use crate::quantifiers::tuning::{
    EXPANDED_BOOLS, RENAMED_NESTING, TRIVIAL_BASE_WORK, TRIVIAL_WORK_PER_NODE,
};
use crate::rewrite::solve_for_bound;

pub fn has_root(formulas: &Formulas, formula: Formula) -> bool {
    formulas.any_node(&[formula], |node| matches!(node, Node::Root(_)))
}

/// Drops variables that do not occur, expands Boolean ones, and substitutes those that a linear equation fixes.
pub fn drop_trivial_quantifiers(
    formulas: &mut Formulas,
    formula: Formula,
) -> Interruptible<Formula> {
    let work =
        TRIVIAL_BASE_WORK + TRIVIAL_WORK_PER_NODE * formulas.descendants(&[formula]).len() as u64;
    let task = || {
        formulas.rewrite(formula, |formulas, node| match formulas.node(node).clone() {
            Node::Exists(binder, body) => drop_trivial_variables(formulas, *binder, body),
            _ => Ok(node),
        })
    };
    Ok(with_work_limit(work, task)?.unwrap_or(formula))
}

fn drop_trivial_variables(
    formulas: &mut Formulas,
    mut binder: Binder,
    mut body: Formula,
) -> Interruptible<Formula> {
    // Directly nested quantifiers share their equations.
    if let (Node::Exists(inner, inside), false) = (formulas.node(body), body.is_negated()) {
        binder.reals.extend(&inner.reals);
        binder.bools.extend(&inner.bools);
        body = *inside;
    }
    let free = formulas.free_variables(&[body]);
    binder.bools.retain(|var| free.bools.contains(var));
    if binder.bools.len() <= EXPANDED_BOOLS {
        for var in std::mem::take(&mut binder.bools) {
            let cases =
                [assign_bool(formulas, body, var, true)?, assign_bool(formulas, body, var, false)?];
            body = formulas.or(cases);
        }
    }
    let body = solve_for_bound(formulas, body, &binder.reals)?;
    let free = formulas.free_variables(&[body]);
    binder.reals.retain(|var| free.reals.contains(var));
    Ok(formulas.exists(binder, body))
}

fn assign_bool(
    formulas: &mut Formulas,
    root: Formula,
    var: BoolVar,
    value: bool,
) -> Interruptible<Formula> {
    let leaf = formulas.bool(var);
    formulas.rewrite(root, |_, node| Ok(if node == leaf { Formula::constant(value) } else { node }))
}

/// Through which connectives existential quantifiers are pulled out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reach {
    Conjunctions,
    /// Conjunctions and disjunctions.
    Monotone,
    /// Also `xor` and `ite`, which are spelled out where they hold quantifiers.
    All,
}

/// Variables and a body such that `∃ variables. body` is `formula`.
pub fn strip_existentials(
    formulas: &mut Formulas,
    formula: Formula,
    reach: Reach,
) -> Interruptible<(Binder, Formula)> {
    let mut stripper = Stripper { formulas, reach, renames: false, stripped: Binder::default() };
    let mut body = stripper.strip(formula, 0)?;
    if stripper.has_clash(body) {
        (stripper.renames, stripper.stripped) = (true, Binder::default());
        body = stripper.strip(formula, 0)?;
    }
    Ok((stripper.stripped, body))
}

struct Stripper<'a> {
    formulas: &'a mut Formulas,
    reach: Reach,
    /// Renaming takes a pass over the body of each quantifier.
    renames: bool,
    stripped: Binder,
}

impl Stripper<'_> {
    fn strip(&mut self, root: Formula, nesting: usize) -> Interruptible<Formula> {
        let quantified = self.formulas.quantified_nodes(root);
        let mut images: FxHashMap<Formula, Formula> = FxHashMap::default();
        let mut pending = vec![root];
        while let Some(&formula) = pending.last() {
            spend(10)?;
            if images.contains_key(&formula) {
                pending.pop();
                continue;
            }
            let clauses =
                quantified.contains(&formula.positive()).then(|| self.clauses(formula)).flatten();
            let Some(clauses) = clauses else {
                let image = match self.formulas.node(formula).clone() {
                    Node::Exists(binder, body)
                        if !formula.is_negated() && nesting < RENAMED_NESTING =>
                    {
                        let body = self.rename(&binder, body)?;
                        self.strip(body, nesting + 1)?
                    }
                    _ => formula,
                };
                images.insert(formula, image);
                continue;
            };
            pending.extend(clauses.iter().flatten().filter(|part| !images.contains_key(part)));
            if pending.last() == Some(&formula) {
                let disjunction =
                    |clause: &Vec<Formula>| self.formulas.or(clause.iter().map(|at| images[at]));
                let conjuncts: Vec<Formula> = clauses.iter().map(disjunction).collect();
                images.insert(formula, self.formulas.and(conjuncts));
                if let Node::Exists(binder, _) = self.formulas.node(formula) {
                    self.stripped.reals.extend(&binder.reals);
                    self.stripped.bools.extend(&binder.bools);
                }
            }
        }
        Ok(images[&root])
    }

    /// Whether a stripped variable was bound twice, or is still bound in `body`.
    fn has_clash(&self, body: Formula) -> bool {
        let Binder { reals, bools } = &self.stripped;
        let (real_set, bool_set): (FxHashSet<_>, FxHashSet<_>) =
            (reals.iter().collect(), bools.iter().collect());
        let binds_again = |node: &Node| match node {
            Node::Exists(binder, _) => {
                binder.reals.iter().any(|var| real_set.contains(var))
                    || binder.bools.iter().any(|var| bool_set.contains(var))
            }
            _ => false,
        };
        real_set.len() < reals.len()
            || bool_set.len() < bools.len()
            || self.formulas.any_node(&[body], binds_again)
    }

    /// A connective within reach as a conjunction of disjunctions of its operands.
    fn clauses(&self, formula: Formula) -> Option<Vec<Vec<Formula>>> {
        let signed = |operand: Formula| operand.negated_if(formula.is_negated());
        match (self.formulas.node(formula), self.reach) {
            (Node::And(operands), _) if !formula.is_negated() => {
                Some(operands.iter().map(|&at| vec![at]).collect())
            }
            (&Node::Exists(_, body), _) if !formula.is_negated() && !self.renames => {
                Some(vec![vec![body]])
            }
            (Node::And(operands), Reach::Monotone | Reach::All) => {
                Some(vec![operands.iter().map(|&at| !at).collect()])
            }
            (&Node::Xor([a, b]), Reach::All) => {
                Some(vec![vec![a, signed(b)], vec![!a, !signed(b)]])
            }
            (&Node::Ite([test, a, b]), Reach::All) => {
                Some(vec![vec![!test, signed(a)], vec![test, signed(b)]])
            }
            _ => None,
        }
    }

    /// Other quantifiers may bind the same variables, so these get fresh names before they become free.
    fn rename(&mut self, binder: &Binder, body: Formula) -> Interruptible<Formula> {
        let formulas = &mut *self.formulas;
        let reals: FxHashMap<Var, Var> =
            binder.reals.iter().map(|&var| (var, formulas.fresh_real())).collect();
        let bools: FxHashMap<BoolVar, BoolVar> =
            binder.bools.iter().map(|&var| (var, formulas.fresh_bool())).collect();
        self.stripped.reals.extend(binder.reals.iter().map(|var| reals[var]));
        self.stripped.bools.extend(binder.bools.iter().map(|var| bools[var]));
        formulas.rename(body, &reals, &bools)
    }
}

/// The nodes below `root` that pass `test` and lie below no other such node.
pub fn outermost(formulas: &Formulas, root: Formula, test: impl Fn(&Node) -> bool) -> Vec<Formula> {
    let mut seen = FxHashSet::default();
    let mut found = Vec::new();
    let mut pending = vec![root.positive()];
    while let Some(formula) = pending.pop() {
        match formulas.node(formula) {
            _ if !seen.insert(formula) => {}
            node if test(node) => found.push(formula),
            node => pending.extend(node.children().iter().map(|child| child.positive())),
        }
    }
    found
}

/// `root` with the given images in place of some nodes.
pub fn replace_nodes(
    formulas: &mut Formulas,
    root: Formula,
    mut images: FxHashMap<Formula, Formula>,
) -> Interruptible<Formula> {
    for node in formulas.descendants(&[root]) {
        spend(8)?;
        if !images.contains_key(&node) {
            let image = |child: Formula| images[&child.positive()].negated_if(child.is_negated());
            let rebuilt = formulas.with_children(node, image);
            images.insert(node, rebuilt);
        }
    }
    Ok(images[&root.positive()].negated_if(root.is_negated()))
}
