//! Ascending lists of distinct numbers, whose comparison can be stopped.

use std::cmp::Ordering;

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
