//! Removes the quantifiers that need no elimination.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::algebra::{Poly, Var};
use crate::budget::{Interruptible, spend, with_work_limit};
use crate::formula::{Binder, BoolVar, Formula, Formulas, Node};
use crate::simplify::is_solvable;

/// A quantifier over more Boolean variables is not expanded.
const EXPANDED_BOOLS: usize = 8;
/// The work for trivial quantifiers, per node. Each takes a pass over its body, so deep nests are cut short.
const WORK_PER_NODE: u64 = 2_000;
const BASE_WORK: u64 = 20_000_000;
/// A substitution may multiply the number of terms by this.
const GROWTH: usize = 4;
/// Existential quantifiers are stripped down to this depth of nesting.
const MAX_NESTING: usize = 64;

/// Drops variables that do not occur, expands Boolean ones, and substitutes those that a linear equation fixes.
pub fn drop_trivial_quantifiers(
    formulas: &mut Formulas,
    formula: Formula,
) -> Interruptible<Formula> {
    let work = BASE_WORK + WORK_PER_NODE * formulas.descendants(&[formula]).len() as u64;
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
    let mut open =
        &BTreeSet::from_iter(binder.reals.iter().copied()) - &formulas.root_variables(body);
    let terms = |formulas: &Formulas, of| -> usize {
        formulas.atom_polys(&[of]).iter().map(|poly| poly.terms().len()).sum()
    };
    let limit = GROWTH * terms(formulas, body);
    while let Some((var, equation)) = linear_equation(formulas, body, &open) {
        open.remove(&var);
        let substituted = formulas.substitute_solution(body, var, &equation)?;
        body = if terms(formulas, substituted) <= limit { substituted } else { body };
    }
    let free = formulas.free_variables(&[body]);
    binder.reals.retain(|var| free.reals.contains(var));
    Ok(formulas.exists(binder, body))
}

/// The shortest equation among the conjuncts that defines one of `vars`, which is of degree one or used linearly.
fn linear_equation(
    formulas: &Formulas,
    body: Formula,
    vars: &BTreeSet<Var>,
) -> Option<(Var, Poly)> {
    let polys = formulas.atom_polys(&[body]);
    let terms = polys.iter().flat_map(Poly::terms).filter(|term| term.monomial.total_degree() > 1);
    let in_products: FxHashSet<Var> =
        terms.flat_map(|term| term.monomial.powers()).map(|power| power.var).collect();
    let equations =
        formulas.conjuncts(&[body]).into_iter().filter_map(|at| formulas.as_equation(at));
    let solved = equations.filter_map(|poly| {
        let solvable =
            poly.vars().into_iter().filter(|var| vars.contains(var) && is_solvable(&poly, *var));
        let var = solvable.min_by_key(|var| in_products.contains(var))?;
        (poly.is_linear() || !in_products.contains(&var)).then_some((var, poly))
    });
    solved.min_by_key(|(var, poly)| {
        (poly.terms().len() > 2 && in_products.contains(var), poly.terms().len())
    })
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

/// Fresh variables and a body such that `∃ variables. body` is `formula`.
pub fn strip_existentials(
    formulas: &mut Formulas,
    formula: Formula,
    reach: Reach,
) -> Interruptible<(Binder, Formula)> {
    let mut stripper = Stripper { formulas, reach, fresh: Binder::default() };
    let body = stripper.strip(formula, 0)?;
    Ok((stripper.fresh, body))
}

struct Stripper<'a> {
    formulas: &'a mut Formulas,
    reach: Reach,
    fresh: Binder,
}

impl Stripper<'_> {
    fn strip(&mut self, root: Formula, nesting: usize) -> Interruptible<Formula> {
        let quantified = quantified_nodes(self.formulas, root);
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
                        if !formula.is_negated() && nesting < MAX_NESTING =>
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
            }
        }
        Ok(images[&root])
    }

    /// A connective within reach as a conjunction of disjunctions of its operands.
    fn clauses(&self, formula: Formula) -> Option<Vec<Vec<Formula>>> {
        let signed = |operand: Formula| operand.negated_if(formula.is_negated());
        match (self.formulas.node(formula), self.reach) {
            (Node::And(operands), _) if !formula.is_negated() => {
                Some(operands.iter().map(|&at| vec![at]).collect())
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
        self.fresh.reals.extend(binder.reals.iter().map(|var| reals[var]));
        self.fresh.bools.extend(binder.bools.iter().map(|var| bools[var]));
        let real = |var: Var| reals.get(&var).copied().unwrap_or(var);
        formulas.rewrite(body, |formulas, node| {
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
}

/// The nodes below `root` that are or hold a quantifier.
fn quantified_nodes(formulas: &Formulas, root: Formula) -> FxHashSet<Formula> {
    let mut quantified = FxHashSet::default();
    for formula in formulas.descendants(&[root]) {
        let node = formulas.node(formula);
        let holds_one = node.children().iter().any(|child| quantified.contains(&child.positive()));
        if holds_one || matches!(node, Node::Exists(..)) {
            quantified.insert(formula);
        }
    }
    quantified
}
