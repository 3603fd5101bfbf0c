//! Ascending lists of distinct numbers, whose comparison can be stopped.

use std::cmp::Ordering;
use std::ops::Bound::{Excluded, Unbounded};

use crate::algebra::{Point, Poly, Real, Var, simplest_between};
use crate::budget::Interruptible;

/// Puts `item` in its place, unless an equal one is there.
pub fn insert_distinct<T>(
    sorted: &mut Vec<T>,
    item: T,
    compare: impl Fn(&T, &T) -> Interruptible<Ordering>,
) -> Interruptible<()> {
    let (mut low, mut high) = (0, sorted.len());
    while low < high {
        let middle = low.midpoint(high);
        match compare(&item, &sorted[middle])? {
            Ordering::Less => high = middle,
            Ordering::Equal => return Ok(()),
            Ordering::Greater => low = middle + 1,
        }
    }
    sorted.insert(low, item);
    Ok(())
}

/// A root, with a polynomial that has it and its position among the roots of that one.
#[derive(Clone, Debug)]
pub struct NamedRoot {
    pub value: Real,
    pub poly: Poly,
    pub index: usize,
}

/// The distinct roots in `var`, ascending, with the other variables taken from `point`.
pub fn distinct_roots(
    polys: &[Poly],
    var: Var,
    point: &impl Point,
) -> Interruptible<Vec<NamedRoot>> {
    let mut sorted: Vec<NamedRoot> = Vec::new();
    for poly in polys {
        for (index, value) in poly.roots_at(var, point)?.into_iter().flatten().enumerate() {
            let root = NamedRoot { value, poly: poly.clone(), index };
            insert_distinct(&mut sorted, root, |a, b| a.value.compare(&b.value))?;
        }
    }
    Ok(sorted)
}

/// A rational in each open interval between ascending `roots`.
pub fn gaps(roots: &[Real]) -> Interruptible<Vec<Real>> {
    let gap = |at: usize| {
        let [lower, upper] =
            [roots[..at].last(), roots.get(at)].map(|end| end.map_or(Unbounded, Excluded));
        Ok(simplest_between(lower, upper)?.into())
    };
    (0..=roots.len()).map(gap).collect()
}
