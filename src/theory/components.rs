//! Splits a conjunction into parts that share no variable.

use std::hash::Hash;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::budget::charge;
use crate::formula::Constraint;

/// The positions of the constraints, grouped into independent parts, the smallest first.
pub fn components(constraints: &[Constraint]) -> Vec<Vec<usize>> {
    linked(constraints.iter().map(|constraint| {
        charge(4 * constraint.poly.terms().len());
        let powers = constraint.poly.terms().iter().flat_map(|term| term.monomial.powers());
        powers.map(|power| power.var)
    }))
}

/// The same for any items, each given by the names that it uses.
pub fn linked<Name: Eq + Hash>(
    items: impl ExactSizeIterator<Item = impl Iterator<Item = Name>>,
) -> Vec<Vec<usize>> {
    let mut parents: Vec<usize> = (0..items.len()).collect();
    let mut first_use = FxHashMap::default();
    for (position, names) in items.enumerate() {
        charge(5);
        for name in names {
            let other = root(&mut parents, *first_use.entry(name).or_insert(position));
            let own = root(&mut parents, position);
            parents[own.max(other)] = own.min(other);
        }
    }
    let mut parts: IndexMap<usize, Vec<usize>, FxBuildHasher> = IndexMap::default();
    for position in 0..parents.len() {
        parts.entry(root(&mut parents, position)).or_default().push(position);
    }
    let mut parts: Vec<_> = parts.into_values().collect();
    parts.sort_by_key(Vec::len);
    parts
}

fn root(parents: &mut [usize], mut member: usize) -> usize {
    while parents[member] != member {
        parents[member] = parents[parents[member]];
        member = parents[member];
    }
    member
}
