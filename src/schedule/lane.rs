//! One of several runs on the same problem, which favour different methods: a portfolio.

use super::tuning::NEGLECT;

/// Run number `index` of `count`, from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lane {
    index: usize,
    count: usize,
}

impl Lane {
    /// The only run, which favours all.
    pub const WHOLE: Lane = Lane { index: 0, count: 1 };

    pub fn new(index: usize, count: usize) -> Option<Lane> {
        (index < count).then_some(Lane { index, count })
    }

    pub fn index(self) -> usize {
        self.index
    }

    pub fn count(self) -> usize {
        self.count
    }

    /// Deals `rivals` and lanes out to each other, back and forth, so that the first rivals are the last
    /// to share a lane. If this lane favours the rival of `rank`, returns its place among the lanes that do.
    pub(super) fn favours(self, rank: usize, rivals: usize) -> Option<Lane> {
        let period = rivals.min(self.count);
        let place = Lane {
            index: self.index / period,
            count: (self.count - self.index % period).div_ceil(period),
        };
        let forth = rank % (2 * period);
        (forth.min(2 * period - 1 - forth) == self.index % period).then_some(place)
    }

    /// What this lane leaves of the `share` of the rival of `rank`.
    pub fn share(self, share: u64, rank: usize, rivals: usize) -> u64 {
        if self.favours(rank, rivals).is_some() { share } else { share.div_ceil(NEGLECT) }
    }

    /// The factor on all turns of `round`. A favourite has few rivals to be fair to, and longer turns
    /// cut fewer of its steps short.
    pub(super) fn stretch(self, round: usize) -> u64 {
        if self == Lane::WHOLE { 1 } else { 2u64.saturating_pow(round as u32) }
    }

    /// Run number `copy` of so many `copies` of this lane.
    pub(super) fn divided(self, copy: usize, copies: usize) -> Lane {
        Lane { index: self.index + self.count * copy, count: self.count * copies }
    }
}
