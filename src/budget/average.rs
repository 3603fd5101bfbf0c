//! An exponential moving average of amounts of work.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct MovingAverage(Option<u64>);

impl MovingAverage {
    /// The latest amount weighs an eighth.
    pub fn add(&mut self, work: u64) {
        self.0 = Some(self.0.map_or(work, |average| average - average / 8 + work / 8));
    }

    pub fn get(self) -> u64 {
        self.0.unwrap_or(0)
    }
}
