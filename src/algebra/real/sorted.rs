//! Ascending lists of distinct numbers, whose comparison can be stopped.

use std::cmp::Ordering;
use std::ops::Bound::{Excluded, Unbounded};

use crate::algebra::{Point, Poly, Real, Var, simplest_between};
use crate::budget::{Interruptible, spend};

/// A binary search, given how each item compares with the one that is sought: its position, or else where it belongs.
pub fn search_sorted<T>(
    sorted: &[T],
    mut compare: impl FnMut(&T) -> Interruptible<Ordering>,
) -> Interruptible<Result<usize, usize>> {
    let (mut low, mut high) = (0, sorted.len());
    while low < high {
        let middle = low.midpoint(high);
        match compare(&sorted[middle])? {
            Ordering::Less => low = middle + 1,
            Ordering::Equal => return Ok(Ok(middle)),
            Ordering::Greater => high = middle,
        }
    }
    Ok(Err(low))
}

/// Puts `item` in its place, unless an equal one is there.
pub fn insert_distinct<T>(
    sorted: &mut Vec<T>,
    item: T,
    compare: impl Fn(&T, &T) -> Interruptible<Ordering>,
) -> Interruptible<()> {
    if let Err(position) = search_sorted(sorted, |other| compare(other, &item))? {
        sorted.insert(position, item);
    }
    Ok(())
}

/// The lexicographic order of two lists, given by their pairs.
pub fn compare_lists<'a>(
    pairs: impl IntoIterator<Item = (&'a Real, &'a Real)>,
) -> Interruptible<Ordering> {
    let mut orders = pairs.into_iter().map(|(a, b)| spend(3).and_then(|()| a.compare(b)));
    orders.find(|order| *order != Ok(Ordering::Equal)).unwrap_or(Ok(Ordering::Equal))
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
