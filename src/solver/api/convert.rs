//! Copies terms into and out of a store.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::terms::{Expression, Head, Node};
use crate::algebra::Rat;
use crate::formula::term::{Function, Op, Quantifier, Sort, TermError, TermId, Terms};

/// The constants of a store by name and sort, oldest first.
#[derive(Debug, Default)]
pub struct Constants(pub(super) IndexMap<(Box<str>, Sort), TermId, FxBuildHasher>);

impl Constants {
    /// Drops the constants that `terms` has discarded.
    pub(super) fn follow(&mut self, terms: &Terms) {
        while self.0.last().is_some_and(|(_, &term)| !terms.contains(term)) {
            self.0.pop();
        }
    }

    pub fn import(&mut self, terms: &mut Terms, root: &Expression) -> Result<TermId, TermError> {
        let mut shared: FxHashMap<*const Node, TermId> = FxHashMap::default();
        let mut done: Vec<TermId> = Vec::new();
        let mut pending = vec![(&root.0, false)];
        while let Some((node, has_operands)) = pending.pop() {
            if has_operands {
                let operands = done.split_off(done.len() - node.operands.len());
                let term = self.build(terms, &node.head, &operands)?;
                if Arc::strong_count(node) > 1 {
                    shared.insert(Arc::as_ptr(node), term);
                }
                done.push(term);
            } else if let Some(&term) = shared.get(&Arc::as_ptr(node)) {
                done.push(term);
            } else {
                pending.push((node, true));
                pending.extend(node.operands.iter().rev().map(|operand| (&operand.0, false)));
            }
        }
        Ok(done[0])
    }

    fn build(
        &mut self,
        terms: &mut Terms,
        head: &Head,
        operands: &[TermId],
    ) -> Result<TermId, TermError> {
        match head {
            Head::Constant(name, sort) => Ok(*self
                .0
                .entry((name.clone(), *sort))
                .or_insert_with(|| terms.constant(name, *sort))),
            Head::Number(number) => Ok(terms.real(number)),
            Head::Function(function) => terms.apply(*function, operands),
            Head::Quantifier(quantifier, names) => {
                self.bind(terms, *quantifier, names, operands[0])
            }
        }
    }

    fn bind(
        &self,
        terms: &mut Terms,
        quantifier: Quantifier,
        names: &[Box<str>],
        body: TermId,
    ) -> Result<TermId, TermError> {
        let (mut constants, mut variables) = (Vec::new(), Vec::new());
        for (name, sort) in itertools::iproduct!(names, [Sort::Real, Sort::Bool]) {
            if let Some(constant) =
                self.0.get(&(name.clone(), sort)).filter(|found| !constants.contains(*found))
            {
                constants.push(*constant);
                variables.push(terms.bound_variable(name, sort));
            }
        }
        let body = terms.instantiate(&constants, body, &variables)?;
        Ok(if variables.is_empty() { body } else { terms.quantify(quantifier, &variables, body) })
    }
}

/// Copies a result of elimination.
pub(super) fn export(terms: &Terms, root: TermId) -> Expression {
    let mut images: FxHashMap<TermId, Expression> = FxHashMap::default();
    for term in terms.descendants(&[root], |_| true) {
        let mut operands: Vec<_> =
            terms.operands(term).iter().map(|operand| images[operand].clone()).collect();
        let head = match (terms.name(term), terms.as_real(term)) {
            (Some(name), _) => Head::Constant(name.into(), terms.sort(term)),
            (_, Some(number)) => Head::Number(number),
            _ => Head::Function(function(terms.op(term))),
        };
        if let Op::Root(index) = terms.op(term) {
            operands.insert(1, Expression::new(Head::Number(Rat::from(index + 1).into()), []));
        }
        images.insert(term, Expression::new(head, operands));
    }
    images[&root].clone()
}

fn function(op: Op) -> Function {
    match op {
        Op::Not => Function::Not,
        Op::And | Op::Truth(true) => Function::And,
        Op::Or | Op::Truth(false) => Function::Or,
        Op::Xor => Function::Xor,
        Op::Ite => Function::Ite,
        Op::Compare(signs) | Op::CompareRoot(signs) => Function::Compare(signs),
        Op::Root(_) => Function::Root,
        Op::Add => Function::Add,
        Op::Multiply => Function::Multiply,
        _ => unreachable!("elimination yields no {op:?}"),
    }
}
