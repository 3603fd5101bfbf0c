//! The extension for arrays. The search has taken their operations for any functions, which have tables by now.
//!
//! What a `store` writes, and where unequal arrays differ, is stated at once. Read-over-write is added where a
//! candidate breaks it. If none does, each handle becomes the array that the tables describe.

mod weak_equivalence;

use rustc_hash::FxHashMap;

use self::weak_equivalence::{Graph, Reading, handle};
use super::extension::{Constraint, Environment, Extension, Judgement};
use super::scoped::Scoped;
use crate::algebra::{Rat, Real};
use crate::budget::spend;
use crate::term::{
    ArrayOperation, Attempt, Built, Op, Reason, Sort, TermId, Terms, Traits, Valuation,
};

#[derive(Debug, Default)]
pub(super) struct Arrays {
    visited: Scoped<TermId>,
}

impl Extension for Arrays {
    fn push(&mut self) {
        self.visited.push();
    }

    fn pop(&mut self) {
        self.visited.pop();
    }

    fn abstracted(
        &mut self,
        terms: &mut Terms,
        Constraint { term: root, is_lemma }: Constraint,
        new: &mut Vec<Constraint>,
    ) -> Attempt<TermId> {
        // Only a definition brings arrays that no other constraint has, or an equation that a model must get right.
        let mut pending =
            Vec::from_iter((!is_lemma || terms.has(root, Traits::DEFINED)).then_some(root));
        while let Some(term) = pending.pop() {
            spend(5)?;
            if !terms.has(term, Traits::ARRAY) || terms.is_axiom(term) || !self.visited.insert(term)
            {
                continue;
            }
            pending.extend(terms.shown_operands(term));
            new.extend(lemmas_about(terms, term)?.into_iter().map(Constraint::lemma));
        }
        Ok(root)
    }

    fn judge(
        &mut self,
        Environment { terms, .. }: &mut Environment,
        _: &Scoped<TermId>,
        candidate: &mut Valuation,
    ) -> Attempt<Judgement> {
        for sort in Vec::from_iter(terms.array_sorts()) {
            let graph = Graph::new(terms, candidate, sort)?;
            let contents = match graph.read(terms)? {
                Reading::Arrays(contents) => contents,
                Reading::Clashes(lemmas) => return Ok(Judgement::Inconsistent(lemmas)),
                Reading::DependsOnSize(term) => {
                    return Ok(Judgement::Doubtful(Reason::Instantiation, vec![term]));
                }
            };
            let mut positions = FxHashMap::default();
            for (handle, array) in contents {
                positions.insert(handle, candidate.arrays.position(sort, array)?);
            }
            let image = |value: &Real| positions.get(&handle(value)).cloned().unwrap_or(Real::ZERO);
            let mut lemmas = Vec::new();
            for [a, b] in confused_arguments(terms, candidate, sort, image) {
                lemmas.extend(extensionality(terms, a, b)?);
            }
            if !lemmas.is_empty() {
                return Ok(Judgement::Inconsistent(lemmas));
            }
            // A constant that the candidate does not list has the handle zero, which may stand for any array.
            for &term in self
                .visited
                .keys()
                .filter(|&&term| terms.is_constant(term) && terms.sort(term) == sort)
            {
                candidate.set(terms, term, candidate.get(terms, term));
            }
            candidate.rename(terms, sort, image)?;
        }
        Ok(Judgement::Accepted)
    }
}

/// The lemmas that a term calls for in any model.
fn lemmas_about(terms: &mut Terms, term: TermId) -> Attempt<Vec<TermId>> {
    let has = |terms: &mut Terms, index, element| -> Built {
        let read = terms.select(term, index)?;
        Ok(terms.equal(read, element))
    };
    let parts = terms.array_parts(terms.sort(term));
    match (terms.op(term), terms.applied_to_arrays(term), terms.operands(term), parts) {
        (Op::Compare(_), _, &[a, b], _) => extensionality(terms, a, b),
        (_, Some(ArrayOperation::Store), &[_, index, element], _) => {
            Ok(vec![has(terms, index, element)?])
        }
        (_, Some(ArrayOperation::Constant), &[element], Some([indices, _])) => {
            let members = terms.members(indices);
            let at = |member: Rat| {
                let index = terms.value(&member.into(), indices);
                Ok(has(terms, index, element)?)
            };
            members.map(at).collect()
        }
        _ => Ok(Vec::new()),
    }
}

/// States that two arrays are equal or differ at their witness, and the same of their elements there.
fn extensionality(terms: &mut Terms, mut a: TermId, mut b: TermId) -> Attempt<Vec<TermId>> {
    let mut lemmas = Vec::new();
    while let sort @ Sort::Array(_) = terms.sort(a) {
        let witness = terms.apply_to_arrays(ArrayOperation::Witness, sort, &[a, b])?;
        let are_equal = terms.equal(a, b);
        (a, b) = (terms.select(a, witness)?, terms.select(b, witness)?);
        let agree = terms.equal(a, b);
        lemmas.push(terms.implies(&[agree, are_equal]));
    }
    Ok(lemmas)
}

/// Pairs of arguments of functions, or of indices, that have different handles and yet are one array.
fn confused_arguments(
    terms: &Terms,
    candidate: &Valuation,
    sort: Sort,
    image: impl Fn(&Real) -> Real,
) -> Vec<[TermId; 2]> {
    let (mut first, mut pairs) = (FxHashMap::default(), Vec::new());
    for entry in candidate.tables.values().flatten() {
        let places = match terms.applied_to_arrays(entry.source) {
            None => 0..entry.arguments.len(),
            Some(ArrayOperation::Select | ArrayOperation::Store) => 1..2,
            Some(ArrayOperation::Constant | ArrayOperation::Witness) => 0..0,
        };
        for at in places {
            let (term, value) = (terms.operands(entry.source)[at], &entry.arguments[at]);
            if terms.sort(term) == sort {
                let (other, own) =
                    first.entry(handle(&image(value))).or_insert((term, handle(value)));
                pairs.extend((*own != handle(value)).then_some([*other, term]));
            }
        }
    }
    pairs
}
