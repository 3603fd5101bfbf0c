//! The order of decisions: variables of recent conflicts first.

use crate::budget::charge;
use crate::smt::tuning::{ACTIVITY_DECAY, SHORT_RUN, SWEEP_SHARE};

const ABSENT: u32 = u32::MAX;
const RESCALE_AT: f64 = 1e100;

/// A binary heap of variables by activity, the older one first among equals.
#[derive(Debug, Default)]
pub struct Order {
    activities: Vec<f64>,
    heap: Vec<u32>,
    /// The position of each variable in the heap.
    positions: Vec<u32>,
    /// How many unwanted variables have been taken from the top since the last sweep or conflict.
    passed: usize,
    /// What a bump adds, less one.
    bonus: f64,
    /// If there is one, it orders the variables that no conflict has told apart.
    shuffle: Option<fastrand::Rng>,
}

impl Order {
    pub fn new(seed: u64) -> Order {
        Order { shuffle: (seed != 0).then(|| fastrand::Rng::with_seed(seed)), ..Order::default() }
    }

    pub fn add_variable(&mut self) {
        self.activities.push(self.shuffle.as_mut().map_or(0.0, fastrand::Rng::f64));
        self.positions.push(ABSENT);
        self.insert(self.positions.len() - 1);
    }

    pub fn insert(&mut self, variable: usize) {
        if self.positions[variable] == ABSENT {
            self.heap.push(variable as u32);
            self.raise(self.heap.len() - 1);
        }
    }

    /// Takes out the first variable that is `wanted`, and all before it.
    pub fn next(&mut self, wanted: impl Fn(usize) -> bool) -> Option<usize> {
        loop {
            charge(6);
            let first = self.pop()?;
            if wanted(first) {
                return Some(first);
            }
            self.passed += 1;
            if self.passed > SHORT_RUN + self.heap.len() / SWEEP_SHARE {
                self.sweep(&wanted);
            }
        }
    }

    fn sweep(&mut self, wanted: impl Fn(usize) -> bool) {
        charge(self.heap.len() / 2);
        self.passed = 0;
        for variable in std::mem::take(&mut self.heap) {
            self.positions[variable as usize] = ABSENT;
            if wanted(variable as usize) {
                self.insert(variable as usize);
            }
        }
    }

    fn pop(&mut self) -> Option<usize> {
        let first = *self.heap.first()?;
        self.heap.swap_remove(0);
        self.positions[first as usize] = ABSENT;
        if !self.heap.is_empty() {
            self.sink_top();
        }
        Some(first as usize)
    }

    pub fn bump(&mut self, variable: usize) {
        self.activities[variable] += 1.0 + self.bonus;
        if self.positions[variable] != ABSENT {
            self.raise(self.positions[variable] as usize);
        }
    }

    /// Makes later bumps count for more.
    pub fn decay(&mut self) {
        self.passed = 0;
        self.bonus = (1.0 + self.bonus) / ACTIVITY_DECAY - 1.0;
        if self.bonus > RESCALE_AT {
            self.activities.iter_mut().for_each(|activity| *activity /= self.bonus);
            self.bonus = 0.0;
        }
    }

    fn precedes(&self, a: u32, b: u32) -> bool {
        let (first, second) = (self.activities[a as usize], self.activities[b as usize]);
        first > second || (first == second && a < b)
    }

    fn place(&mut self, variable: u32, at: usize) {
        self.heap[at] = variable;
        self.positions[variable as usize] = at as u32;
    }

    fn raise(&mut self, mut at: usize) {
        let variable = self.heap[at];
        while at > 0 && self.precedes(variable, self.heap[(at - 1) / 2]) {
            self.place(self.heap[(at - 1) / 2], at);
            at = (at - 1) / 2;
        }
        self.place(variable, at);
    }

    fn sink_top(&mut self) {
        let (variable, mut at) = (self.heap[0], 0);
        while let Some(&left) = self.heap.get(2 * at + 1) {
            let right_first = self.heap.get(2 * at + 2).is_some_and(|&r| self.precedes(r, left));
            let child = 2 * at + 1 + usize::from(right_first);
            if !self.precedes(self.heap[child], variable) {
                break;
            }
            self.place(self.heap[child], at);
            at = child;
        }
        self.place(variable, at);
    }
}
