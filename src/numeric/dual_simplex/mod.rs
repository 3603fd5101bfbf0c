//! The revised dual simplex method in floats, for bounded variables. It only proposes points and multipliers.
//!
//! It prices by dual steepest edge (Forrest and Goldfarb), and its ratio test flips bounds and has Harris's
//! tolerance. Each row has a slack variable, which is its value; those follow the columns. Every variable has two
//! ends, if need be far away, so any basis can be made dual feasible, and rows, bounds and costs may change at will.

mod lu;
mod sparse;
#[cfg(test)]
mod tests;
mod tuning;

use std::sync::Arc;

use itertools::{Itertools, izip};

use self::lu::{Lu, Singular};
use self::sparse::Sparse;
use self::tuning::{
    DUAL_TOLERANCE, FAR, NEGLIGIBLE, PERTURBATION, PIVOT_TOLERANCE, PRIMAL_TOLERANCE, SCALE_SPREAD,
};
use crate::budget::{Interruptible, charge, spend};

/// States that a sum of multiples of distinct columns lies between two ends, which may be infinite.
#[derive(Clone, Debug, Default)]
pub struct Row {
    pub terms: Vec<(usize, f64)>,
    pub low: f64,
    pub high: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Basic,
    AtLow,
    AtHigh,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Outcome {
    Optimal,
    /// The cost has passed the limit.
    Exceeded,
    /// Farkas's multipliers for the rows.
    Infeasible(Vec<f64>),
    /// The pivots are used up.
    Unfinished,
}

/// Minimises a linear cost.
#[derive(Clone, Default)]
pub struct DualSimplex {
    rows: Vec<Arc<Row>>,
    /// For each variable. A weight is the squared length of a row of the inverse basis.
    statuses: Vec<Status>,
    weights: Vec<f64>,
    /// Whether the matrix and its factors are those of the rows and statuses.
    is_factored: bool,

    /// For each variable, the power of two that it is measured in; and that of the cost. All below is scaled.
    scales: Vec<f64>,
    cost_scale: f64,
    by_rows: Sparse,
    by_columns: Sparse,
    lu: Lu,
    /// The basic variable in each place, and the columns that occur in a row.
    basis: Vec<usize>,
    used: Vec<usize>,
    /// For each variable.
    ends: Vec<[f64; 2]>,
    costs: Vec<f64>,
    values: Vec<f64>,
    reduced_costs: Vec<f64>,
    /// For each row.
    duals: Vec<f64>,
}

/// A variable that may enter the basis.
#[derive(Clone, Copy)]
struct Breakpoint {
    variable: usize,
    /// The sizes of its entry in the row of the pivot, and of its reduced cost.
    entry: f64,
    room: f64,
}

/// The vectors of one pivot.
struct Scratch {
    /// All zeros between its uses.
    input: Vec<f64>,
    inverse_row: Vec<f64>,
    column: Vec<f64>,
    other: Vec<f64>,
    /// The row of the tableau: by columns and all zeros between its uses, and its nonbasic entries.
    dense_row: Vec<f64>,
    row: Vec<(usize, f64)>,
    breakpoints: Vec<Breakpoint>,
    flips: Vec<usize>,
}

/// The greatest power of two up to a size; one if there is none in a safe range.
fn power_of_two(size: f64) -> f64 {
    if (1e-100..1e100).contains(&size) { f64::from_bits(size.to_bits() >> 52 << 52) } else { 1.0 }
}

fn column_scale([low, high]: [f64; 2]) -> f64 {
    let (width, least) = (high - low, low.max(-high).max(0.0));
    if width.is_infinite() {
        return power_of_two(least.max(1.0));
    }
    let trusted = width.min((SCALE_SPREAD * (1.0 + least)).max(width / SCALE_SPREAD));
    power_of_two(trusted.max(least / SCALE_SPREAD).max(1e-9))
}

impl DualSimplex {
    /// Starts anew, with no rows.
    pub fn reset(&mut self, columns: &[Status]) {
        self.rows.clear();
        columns.clone_into(&mut self.statuses);
        self.weights.clear();
        self.weights.resize(columns.len(), 1.0);
        self.is_factored = false;
    }

    /// In the end as many variables must be basic as there are rows.
    pub fn add_row(&mut self, row: Arc<Row>, status: Status) {
        self.rows.push(row);
        self.statuses.push(status);
        self.weights.push(1.0);
        self.is_factored = false;
    }

    /// Drops the rows that are not `kept`, which must be basic.
    pub fn retain_rows(&mut self, kept: &[bool]) {
        fn retain<T>(items: &mut Vec<T>, kept: &[bool]) {
            let mut flags = std::iter::repeat_n(&true, items.len() - kept.len()).chain(kept);
            items.retain(|_| flags.next() == Some(&true));
        }
        retain(&mut self.rows, kept);
        retain(&mut self.statuses, kept);
        retain(&mut self.weights, kept);
        self.is_factored = false;
    }

    pub fn rows(&self) -> &[Arc<Row>] {
        &self.rows
    }

    /// Those of the columns, and those of the rows.
    pub fn statuses(&self) -> (&[Status], &[Status]) {
        self.statuses.split_at(self.width())
    }

    /// The values of the columns after [`solve`](Self::solve).
    pub fn point(&self) -> Vec<f64> {
        izip!(&self.values[..self.width()], &self.scales).map(|(at, scale)| at * scale).collect()
    }

    /// The multipliers of the rows. A positive one belongs to the low end. Beside them, a column with one infinite end
    /// is left a small cost that draws it away from there, so that rounding errors need not spoil a bound.
    pub fn duals(&self) -> Vec<f64> {
        self.unscaled(&self.duals, self.cost_scale)
    }

    /// By how much a point violates a row, on the scale of the tolerances.
    pub fn violation(&self, row: &Row, point: &[f64]) -> f64 {
        let sizes = row.terms.iter().map(|&(at, own)| (own * self.scales[at]).abs());
        let value: f64 = row.terms.iter().map(|&(at, own)| own * point[at]).sum();
        (row.low - value).max(value - row.high) / sizes.fold(0.0, f64::max)
    }

    fn unscaled(&self, multipliers: &[f64], factor: f64) -> Vec<f64> {
        izip!(multipliers, &self.scales[self.width()..]).map(|(y, own)| y * factor / own).collect()
    }

    fn width(&self) -> usize {
        self.statuses.len() - self.rows.len()
    }

    /// Goes on from the last basis, with the `ends` of each column.
    pub fn solve(
        &mut self,
        costs: &[(usize, f64)],
        ends: &[[f64; 2]],
        limit: f64,
        most_pivots: usize,
    ) -> Interruptible<Outcome> {
        if !self.is_factored {
            self.scale(ends);
            self.factor();
        }
        self.set_up(costs, ends);
        let zeros = || vec![0.0; self.rows.len()];
        let mut scratch = Scratch {
            input: zeros(),
            inverse_row: zeros(),
            column: zeros(),
            other: zeros(),
            dense_row: vec![0.0; self.width()],
            row: Vec::new(),
            breakpoints: Vec::new(),
            flips: Vec::new(),
        };
        let (mut cost, mut is_fresh) = (self.refresh(&mut scratch), true);
        for _ in 0..most_pivots {
            spend(20 + self.rows.len() + self.used.len() / 4 + self.lu.size() / 6)?;
            let is_exceeded = cost * self.cost_scale > limit;
            let outcome = match self.leaving() {
                None => Outcome::Optimal,
                Some(_) if is_exceeded => Outcome::Exceeded,
                Some(place) => match self.pivot(place, &mut scratch) {
                    Err(ray) => Outcome::Infeasible(ray),
                    Ok(rise) => {
                        (cost, is_fresh) = (cost + rise, false);
                        if self.lu.is_stale() || !self.is_factored {
                            self.factor();
                            (cost, is_fresh) = (self.refresh(&mut scratch), true);
                        }
                        continue;
                    }
                },
            };
            if is_fresh {
                return Ok(outcome);
            }
            (cost, is_fresh) = (self.refresh(&mut scratch), true);
        }
        self.refresh(&mut scratch);
        Ok(Outcome::Unfinished)
    }

    fn scale(&mut self, ends: &[[f64; 2]]) {
        self.scales.clear();
        self.scales.extend(ends.iter().copied().map(column_scale));
        self.by_rows.clear();
        for row in &self.rows {
            let scaled = row.terms.iter().map(|&(at, value)| (at, value * self.scales[at]));
            let scale = power_of_two(scaled.clone().map(|of| of.1.abs()).fold(0.0, f64::max));
            self.by_rows.push(scaled.map(|(at, value)| (at, value / scale)));
            self.scales.push(scale);
        }
        self.by_columns = self.by_rows.transposed(ends.len());
        self.used = (0..ends.len()).filter(|&at| !self.by_columns[at].is_empty()).collect();
        (0..self.rows.len()).for_each(|row| self.by_columns.push([(row, -1.0)]));
        charge(20 + self.scales.len() + self.by_rows.size());
    }

    /// Slack variables take the places of columns that make the basis singular.
    fn factor(&mut self) {
        loop {
            self.basis.clear();
            self.basis.extend(self.statuses.iter().positions(|&status| status == Status::Basic));
            debug_assert_eq!(self.basis.len(), self.rows.len());
            let mut columns = Sparse::default();
            self.basis.iter().for_each(|&at| columns.push(self.by_columns[at].iter().copied()));
            let Err(Singular(pairs)) = self.lu.factor(&columns) else { break };
            let width = self.width();
            pairs.iter().for_each(|&(place, _)| self.statuses[self.basis[place]] = Status::AtLow);
            pairs.iter().for_each(|&(_, row)| self.statuses[width + row] = Status::Basic);
        }
        self.is_factored = true;
    }

    fn is_basic(&self, variable: usize) -> bool {
        self.statuses[variable] == Status::Basic
    }

    fn set_up(&mut self, costs: &[(usize, f64)], ends: &[[f64; 2]]) {
        let all = ends.iter().copied().chain(self.rows.iter().map(|row| [row.low, row.high]));
        self.ends.clear();
        self.ends.extend(all.zip(&self.scales).map(|(ends, scale)| ends.map(|end| end / scale)));
        let sizes = costs.iter().map(|&(at, cost)| (cost * self.scales[at]).abs());
        self.cost_scale = power_of_two(sizes.fold(0.0, f64::max));
        self.costs.clear();
        self.costs.resize(self.ends.len(), 0.0);
        for &(at, cost) in costs {
            self.costs[at] = cost * self.scales[at] / self.cost_scale;
        }
        for &at in &self.used {
            let size = PERTURBATION * (1.0 + f64::from((at as u16).wrapping_mul(40_503)) / 65536.0);
            self.costs[at] += match self.ends[at].map(f64::is_finite) {
                [true, false] => -size,
                [false, false] => 0.0,
                _ => size,
            };
        }
        self.values.resize(self.ends.len(), 0.0);
        self.duals.resize(self.rows.len(), 0.0);
    }

    /// Computes all values anew, with each nonbasic variable at the end that its reduced cost asks for. Gives the cost.
    fn refresh(&mut self, Scratch { input, column, .. }: &mut Scratch) -> f64 {
        charge(20 + self.ends.len() + self.by_rows.size() / 3 + self.lu.size() / 4);
        izip!(&mut *input, &self.basis).for_each(|(own, &at)| *own = self.costs[at]);
        self.lu.solve_transposed(input, &mut self.duals);
        self.reduced_costs.clone_from(&self.costs);
        let width = self.width();
        for (row, &dual) in self.duals.iter().enumerate().filter(|of| *of.1 != 0.0) {
            self.by_rows.add_to(row, -dual, &mut self.reduced_costs);
            self.reduced_costs[width + row] += dual;
        }
        for at in 0..self.ends.len() {
            if !self.is_basic(at) {
                self.settle(at);
                self.by_columns.add_to(at, -self.values[at], input);
            }
        }
        self.lu.solve(input, column);
        izip!(&self.basis, &*column).for_each(|(&at, &value)| self.values[at] = value);
        izip!(&self.costs[..width], &self.values).map(|(cost, value)| cost * value).sum()
    }

    fn settle(&mut self, at: usize) {
        let ([low, high], cost) = (self.ends[at], self.reduced_costs[at]);
        let is_high = match [low, high].map(f64::is_finite) {
            [true, true] if cost.abs() <= 4.0 * DUAL_TOLERANCE => {
                self.statuses[at] == Status::AtHigh
            }
            // A far end is worse than a cost that is a little off.
            [true, false] | [false, true] if cost.abs() <= PIVOT_TOLERANCE => high.is_finite(),
            _ => cost < 0.0,
        };
        self.statuses[at] = if is_high { Status::AtHigh } else { Status::AtLow };
        let (end, other, outward) = if is_high { (high, low, 1.0) } else { (low, high, -1.0) };
        self.values[at] = match at.checked_sub(self.width()) {
            _ if end.is_finite() => end,
            None if other.is_infinite() && cost.abs() <= DUAL_TOLERANCE => 0.0,
            None => outward * FAR,
            // Beyond all values that the row can have.
            Some(row) => {
                let reach = |&(column, value): &(usize, f64)| {
                    let end = self.ends[column][usize::from(value * outward > 0.0)];
                    value * if end.is_finite() { end } else { FAR.copysign(end) }
                };
                outward + self.by_rows[row].iter().map(reach).sum::<f64>()
            }
        };
    }

    /// How far a variable is above its range; negative if it is below.
    fn excess(&self, at: usize) -> f64 {
        let ([low, high], value) = (self.ends[at], self.values[at]);
        if value > high { value - high } else { (value - low).min(0.0) }
    }

    fn leaving(&self) -> Option<usize> {
        let (mut best, mut score) = (None, 0.0);
        for (place, &at) in self.basis.iter().enumerate() {
            let excess = self.excess(at);
            if excess.abs() > PRIMAL_TOLERANCE && excess * excess > score * self.weights[at] {
                (best, score) = (Some(place), excess * excess / self.weights[at]);
            }
        }
        best
    }

    /// Finds the row of the tableau for a `place`.
    fn price(&self, place: usize, scratch: &mut Scratch) {
        let Scratch { input, inverse_row, dense_row, row, .. } = scratch;
        input[place] = 1.0;
        self.lu.solve_transposed(input, inverse_row);
        row.clear();
        let width = self.width();
        for (at, &share) in inverse_row.iter().enumerate().filter(|of| of.1.abs() > NEGLIGIBLE) {
            self.by_rows.add_to(at, share, dense_row);
            row.extend((!self.is_basic(width + at)).then_some((width + at, -share)));
        }
        for &at in &self.used {
            let entry = std::mem::take(&mut dense_row[at]);
            if entry.abs() > NEGLIGIBLE && !self.is_basic(at) {
                row.push((at, entry));
            }
        }
        charge(2 * row.len());
    }

    /// Passes breakpoints, which are to flip, for as long as some of the `excess` is left.
    fn entering(&self, excess: f64, scratch: &mut Scratch) -> Option<usize> {
        let Scratch { row, breakpoints, flips, .. } = scratch;
        breakpoints.clear();
        flips.clear();
        for &(variable, entry) in &*row {
            let ([low, high], value) = (self.ends[variable], self.values[variable]);
            let (is_rising, cost) = (entry * excess > 0.0, self.reduced_costs[variable]);
            if entry.abs() > PIVOT_TOLERANCE && if is_rising { value < high } else { value > low } {
                let room = if is_rising { cost } else { -cost };
                // One that stands short of an infinite end may go outward only at no cost.
                if room > -PIVOT_TOLERANCE || value == low || value == high {
                    breakpoints.push(Breakpoint {
                        variable,
                        entry: entry.abs(),
                        room: room.max(0.0),
                    });
                }
            }
        }
        let mut left = excess.abs();
        while !breakpoints.is_empty() {
            let ratios = breakpoints.iter().map(|of| (of.room + DUAL_TOLERANCE) / of.entry);
            let (reach, passed) = (ratios.fold(f64::INFINITY, f64::min), flips.len());
            let mut best: Option<Breakpoint> = None;
            breakpoints.retain(|of| {
                let is_later = of.room > reach * of.entry;
                if !is_later {
                    left -= of.entry * (self.ends[of.variable][1] - self.ends[of.variable][0]);
                    flips.push(of.variable);
                    best = best.filter(|best| best.entry >= of.entry).or(Some(*of));
                }
                is_later
            });
            if left <= PRIMAL_TOLERANCE || best.is_none() {
                flips.truncate(passed);
                return best.map(|best| best.variable);
            }
        }
        None
    }

    fn flip(&mut self, Scratch { input, other, flips, .. }: &mut Scratch) {
        for &at in &*flips {
            let is_high = self.statuses[at] == Status::AtLow;
            self.statuses[at] = if is_high { Status::AtHigh } else { Status::AtLow };
            let old = std::mem::replace(&mut self.values[at], self.ends[at][usize::from(is_high)]);
            self.by_columns.add_to(at, old - self.values[at], input);
        }
        self.lu.solve(input, other);
        izip!(&self.basis, &*other).for_each(|(&at, change)| self.values[at] += change);
    }

    /// Takes the variable in a `place` out of the basis. Gives about the rise of the cost, or else Farkas's multipliers.
    fn pivot(&mut self, place: usize, scratch: &mut Scratch) -> Result<f64, Vec<f64>> {
        let leaving = self.basis[place];
        let excess = self.excess(leaving);
        self.price(place, scratch);
        let Some(entering) = self.entering(excess, scratch) else {
            return Err(self.unscaled(&scratch.inverse_row, excess.signum()));
        };
        self.by_columns.add_to(entering, 1.0, &mut scratch.input);
        self.lu.solve(&mut scratch.input, &mut scratch.column);
        let pivot = scratch.column[place];
        let entry = scratch.row.iter().find(|of| of.0 == entering).map_or(0.0, |of| of.1);
        if (entry - pivot).abs() > 1e-6 * entry.abs() && (self.lu.updates() > 0 || pivot == 0.0) {
            self.is_factored = false;
            return Ok(0.0);
        }
        if !scratch.flips.is_empty() {
            self.flip(scratch);
        }
        let Scratch { input, inverse_row, column, other, row, .. } = scratch;
        let dual_step = Some(self.reduced_costs[entering] / entry).filter(|of| of * excess > 0.0);
        let dual_step = dual_step.unwrap_or(0.0);
        row.iter().for_each(|&(at, entry)| self.reduced_costs[at] -= dual_step * entry);
        (self.reduced_costs[entering], self.reduced_costs[leaving]) = (0.0, -dual_step);

        let end = self.ends[leaving][usize::from(excess > 0.0)];
        let step = (self.values[leaving] - end) / pivot;
        let weight: f64 = inverse_row.iter().map(|share| share * share).sum();
        input.copy_from_slice(inverse_row);
        self.lu.solve(input, other);
        for (&at, &own, &overlap) in izip!(&self.basis, &*column, &*other).filter(|of| *of.1 != 0.0)
        {
            self.values[at] -= step * own;
            let share = own / pivot;
            self.weights[at] = (self.weights[at] + share * (share * weight - 2.0 * overlap))
                .max(0.1 * share * share)
                .max(1e-2);
        }
        self.values[entering] += step;
        (self.values[leaving], self.weights[entering]) = (end, weight / (pivot * pivot));
        self.statuses[leaving] = if excess > 0.0 { Status::AtHigh } else { Status::AtLow };
        (self.statuses[entering], self.basis[place]) = (Status::Basic, entering);
        self.lu.replace(place, column);
        Ok(dual_step * excess)
    }
}
