//! Chooses the terms at whose ground instances an axiom is instantiated.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::budget::{Interruptible, spend};
use crate::extensions::tuning::MOST_TRIGGER_NODES;
use crate::term::{Op, TermId, Terms, Traits};

/// Applications that together hold all variables of an axiom.
pub type Trigger = Vec<TermId>;

/// What a term that can be matched has in it.
#[derive(Clone, Default)]
struct Shape {
    variables: BTreeSet<TermId>,
    nodes: usize,
}

/// Those of `:pattern`. Failing that, the smallest applications that hold all `variables`, or else one
/// set of applications that do so together.
pub fn triggers(terms: &Terms, variables: &[TermId], body: TermId) -> Interruptible<Vec<Trigger>> {
    let shapes = shapes(terms, variables, body)?;
    let shape = |term: &TermId| shapes.get(term).filter(|_| terms.function(*term).is_some());
    let is_usable = |trigger: &[TermId]| {
        let parts: Option<Vec<&Shape>> = trigger.iter().map(shape).collect();
        parts.is_some_and(|parts| {
            parts.iter().flat_map(|part| &part.variables).unique().count() == variables.len()
                && parts.iter().map(|part| part.nodes).sum::<usize>() <= MOST_TRIGGER_NODES
        })
    };
    let annotations =
        std::iter::successors(Some(body), |&term| terms.operands(term).first().copied());
    let patterns = annotations
        .take_while(|&term| terms.op(term) == Op::Pattern)
        .map(|term| &terms.operands(term)[1..]);
    let given: Vec<Trigger> =
        patterns.filter(|pattern| is_usable(pattern)).map(Vec::from).collect();
    if !given.is_empty() {
        return Ok(given);
    }
    let applications =
        shapes.keys().copied().filter(|term| shape(term).is_some()).sorted_unstable().collect_vec();
    let whole = applications.iter().copied().filter(|&term| is_usable(&[term])).collect_vec();
    let is_smallest = |&&term: &&TermId| {
        let inner =
            terms.descendants(terms.operands(term), |inner| terms.has(inner, Traits::BOUND));
        inner.iter().all(|inner| whole.binary_search(inner).is_err())
    };
    if !whole.is_empty() {
        spend(MOST_TRIGGER_NODES * whole.len())?;
        return Ok(whole.iter().filter(is_smallest).map(|&term| vec![term]).collect());
    }
    let (mut trigger, mut covered) = (Trigger::new(), BTreeSet::new());
    let gain = |term: &TermId, covered: &BTreeSet<TermId>| {
        shapes[term].variables.difference(covered).count()
    };
    while let Some(best) = applications
        .iter()
        .filter(|term| gain(term, &covered) > 0)
        .min_by_key(|term| (Reverse(gain(term, &covered)), shapes[*term].nodes))
    {
        spend(10 * applications.len())?;
        covered.extend(&shapes[best].variables);
        trigger.push(*best);
    }
    Ok(Vec::from_iter(is_usable(&trigger).then_some(trigger)))
}

/// The shapes of the small terms with bound variables that have no connective in them.
fn shapes(
    terms: &Terms,
    variables: &[TermId],
    body: TermId,
) -> Interruptible<FxHashMap<TermId, Shape>> {
    let mut shapes: FxHashMap<TermId, Shape> = FxHashMap::default();
    for term in terms.descendants(&[body], |term| terms.has(term, Traits::BOUND)) {
        spend(30)?;
        if !matches!(
            terms.op(term),
            Op::Variable(_)
                | Op::Apply(_)
                | Op::Add
                | Op::Multiply
                | Op::Power(_)
                | Op::Cast(_)
                | Op::Divide
                | Op::IntegerQuotient
        ) {
            continue;
        }
        let own = Shape {
            variables: variables.iter().copied().filter(|&other| other == term).collect(),
            nodes: 1,
        };
        let joined = terms.operands(term).iter().try_fold(own, |mut shape, operand| {
            let inner = if terms.has(*operand, Traits::BOUND) {
                shapes.get(operand)?
            } else {
                &Shape::default()
            };
            shape.variables.extend(&inner.variables);
            shape.nodes += inner.nodes.max(1);
            Some(shape)
        });
        shapes.extend(
            joined.filter(|shape| shape.nodes <= MOST_TRIGGER_NODES).map(|shape| (term, shape)),
        );
    }
    Ok(shapes)
}
