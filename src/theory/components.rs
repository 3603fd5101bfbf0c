//! Splits a conjunction into parts that share no variable.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::budget::charge;
use crate::formula::Constraint;

/// The positions of the constraints, grouped into independent parts, the smallest first.
pub fn components(constraints: &[Constraint]) -> Vec<Vec<usize>> {
    let mut parents: Vec<usize> = (0..constraints.len()).collect();
    let mut first_use = FxHashMap::default();
    for (position, constraint) in constraints.iter().enumerate() {
        charge(5 + 4 * constraint.poly.terms().len());
        for power in constraint.poly.terms().iter().flat_map(|term| term.monomial.powers()) {
            let other = root(&mut parents, *first_use.entry(power.var).or_insert(position));
            let own = root(&mut parents, position);
            parents[own.max(other)] = own.min(other);
        }
    }
    let mut parts: IndexMap<usize, Vec<usize>, FxBuildHasher> = IndexMap::default();
    for position in 0..constraints.len() {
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
