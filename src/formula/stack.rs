//! A stack of assertions that others can follow at the price of what has changed.

use std::ops::Deref;
use std::sync::atomic::{AtomicU64, Ordering};

/// Tells one `push` from all others, on any stack. No result depends on its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Stamp(u64);

/// Two stacks with the same stamp at one height agree up to there, so a follower need not compare them all along.
#[derive(Clone, Debug)]
pub struct Stack<T> {
    items: Vec<T>,
    stamps: Vec<Stamp>,
    /// The greatest item up to each height.
    greatest: Vec<T>,
    /// So many items are not expected to be popped. If they are, a follower may have to start again.
    pub lasting: usize,
}

impl<T> Default for Stack<T> {
    fn default() -> Self {
        Stack { items: Vec::new(), stamps: Vec::new(), greatest: Vec::new(), lasting: 0 }
    }
}

impl<T> Deref for Stack<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T: Copy + Ord> Stack<T> {
    pub fn new(items: &[T], lasting: usize) -> Stack<T> {
        let mut stack = Stack { lasting, ..Stack::default() };
        items.iter().for_each(|&item| stack.push(item));
        stack
    }

    pub fn push(&mut self, item: T) {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        self.push_stamped(item, Stamp(NEXT.fetch_add(1, Ordering::Relaxed)));
    }

    fn push_stamped(&mut self, item: T, stamp: Stamp) {
        self.greatest.push(self.greatest.last().map_or(item, |&old| old.max(item)));
        self.items.push(item);
        self.stamps.push(stamp);
    }

    pub fn truncate(&mut self, height: usize) {
        self.items.truncate(height);
        self.stamps.truncate(height);
        self.greatest.truncate(height);
        self.lasting = self.lasting.min(height);
    }

    /// Pops what `leader` does not have, and returns the height that is left.
    pub fn keep_common(&mut self, leader: &Stack<T>) -> usize {
        let mut height = self.len().min(leader.len());
        while height > 0 && self.stamps[height - 1] != leader.stamps[height - 1] {
            height -= 1;
        }
        // What was popped and pushed again counts as kept.
        while height < self.len() && leader.get(height) == Some(&self[height]) {
            self.stamps[height] = leader.stamps[height];
            height += 1;
        }
        self.truncate(height);
        height
    }

    /// Pushes the next item of `leader`, of which this is a part.
    pub fn adopt(&mut self, leader: &Stack<T>) {
        self.push_stamped(leader[self.len()], leader.stamps[self.len()]);
    }

    /// The height up to which all items pass a test that the lesser ones pass.
    pub fn height_while(&self, is_small: impl Fn(T) -> bool) -> usize {
        self.greatest.partition_point(|&item| is_small(item))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_follower_keeps_the_common_prefix_however_seldom_it_looks() {
        let (mut rng, mut leader, mut follower) =
            (fastrand::Rng::with_seed(1), Stack::default(), Stack::default());
        for _ in 0..2000 {
            leader.truncate(leader.len().saturating_sub(rng.usize(..4)));
            (0..rng.usize(..4)).for_each(|_| leader.push(rng.u8(..2)));
            if rng.bool() {
                let common = follower.iter().zip(leader.iter()).take_while(|(a, b)| a == b).count();
                assert_eq!(follower.keep_common(&leader), common);
                (common..leader.len()).for_each(|_| follower.adopt(&leader));
                assert_eq!(
                    follower.height_while(|item| item < 1),
                    leader.iter().take_while(|&&item| item < 1).count()
                );
            }
        }
    }
}
