//! Drops the parts of a formula that make no difference (Dillig, Dillig and Aiken, "Small Formulas for Large Programs").

use std::cmp::Reverse;

use itertools::Itertools;

use super::Context;
use super::tuning::MOST_PRUNED_NODES;
use crate::budget::spend;
use crate::term::{Attempt, Op, TermId, Terms};

/// One occurrence of a subformula, with negations pushed to the leaves.
struct Node {
    /// As it was written.
    term: TermId,
    /// `And` or `Or`, unless it is a leaf.
    op: Option<Op>,
    /// They come after it.
    children: Vec<usize>,
    parent: Option<usize>,
    /// The constant that it was replaced by.
    truth: Option<bool>,
}

fn tree(terms: &mut Terms, root: TermId) -> Attempt<Vec<Node>> {
    let leaf = |term, parent| Node { term, op: None, children: Vec::new(), parent, truth: None };
    let (mut nodes, mut next) = (vec![leaf(root, None)], 0);
    while let Some(&Node { term, parent, .. }) = nodes.get(next) {
        spend(10)?;
        let is_negated = terms.op(term) == Op::Not;
        let inner = if is_negated { terms.operands(term)[0] } else { term };
        if matches!(terms.op(inner), Op::And | Op::Or)
            && (parent.is_none() || nodes.len() < MOST_PRUNED_NODES)
        {
            nodes[next].op =
                Some(if (terms.op(inner) == Op::And) != is_negated { Op::And } else { Op::Or });
            for operand in terms.operands(inner).to_vec() {
                nodes.push(leaf(terms.negated_if(operand, is_negated), Some(next)));
                let child = nodes.len() - 1;
                nodes[next].children.push(child);
            }
        }
        next += 1;
    }
    Ok(nodes)
}

/// The present formula of each node.
fn formulas(terms: &mut Terms, nodes: &[Node]) -> Attempt<Vec<TermId>> {
    spend(20 * nodes.len())?;
    let mut formulas = nodes.iter().map(|node| node.term).collect_vec();
    for (at, node) in nodes.iter().enumerate().rev() {
        if let Some(truth) = node.truth {
            formulas[at] = terms.truth(truth);
        } else if let Some(op) = node.op {
            let children = node.children.iter().map(|&child| formulas[child]);
            let flat = children.flat_map(|part| {
                if terms.op(part) == op { terms.operands(part).to_vec() } else { vec![part] }
            });
            let parts =
                flat.filter(|&part| terms.op(part) != Op::Truth(op == Op::And)).collect_vec();
            formulas[at] = terms.junction(op, &parts);
        }
    }
    Ok(formulas)
}

impl Context {
    /// A part of `formula` that, like it, follows from `lower` and implies `upper`, and from which
    /// nothing more can be dropped.
    pub fn prune(&mut self, formula: TermId, lower: TermId, upper: TermId) -> Attempt<TermId> {
        let mut nodes = tree(&mut self.terms, formula)?;
        // The longest go first, so that of two that imply each other the shorter stays.
        let size = |&at: &usize| Reverse(self.terms.descendants(&[nodes[at].term], |_| true).len());
        let order = (1..nodes.len()).sorted_by_cached_key(size);
        let drops = order.map(|at| {
            (at, nodes[at].parent.is_some_and(|parent| nodes[parent].op == Some(Op::And)))
        });
        let replacements = [(0, false), (0, true)].into_iter().chain(drops).collect_vec();
        let mut present = formulas(&mut self.terms, &nodes)?;
        loop {
            let start = present[0];
            for &(at, truth) in &replacements {
                let mut path = std::iter::successors(Some(at), |&at| nodes[at].parent);
                if path.any(|at| nodes[at].truth.is_some()) {
                    continue;
                }
                nodes[at].truth = Some(truth);
                let pruned = formulas(&mut self.terms, &nodes)?;
                // Only where the part had the other truth can the whole have changed.
                let [premise, conclusion] =
                    if truth { [pruned[0], upper] } else { [lower, pruned[0]] };
                let witness = [
                    premise,
                    self.terms.not(conclusion),
                    self.terms.negated_if(present[at], truth),
                ];
                match self.refutes(&witness)? {
                    true => present = pruned,
                    false => nodes[at].truth = None,
                }
            }
            if present[0] == start {
                return Ok(start);
            }
        }
    }
}
