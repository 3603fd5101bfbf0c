//! The linear relaxation of a program on a box: its rows, and cuts that come and go.

use std::sync::Arc;

use itertools::{Itertools, izip};

use super::envelopes::envelope;
use super::form::Column;
use super::linearisation::Linearisation;
use super::odd_cycles::odd_cycles;
use super::propagation::limited;
use super::row::Row;
use super::safe_bound::SafeBound;
use super::tuning::{CUT_LIFETIME, LEAST_EFFICACY, MOST_CYCLES, TIGHTENING_PIVOTS};
use crate::budget::{Interruptible, work_done};
use crate::numeric::FloatInterval;
use crate::numeric::dual_simplex::{DualSimplex, Outcome, Status};

#[derive(Clone)]
pub struct Relaxation<'a> {
    linear: &'a Linearisation,
    simplex: DualSimplex,
    /// For each cut, the rounds since it was last tight.
    ages: Vec<u8>,
    /// The last optimum, with a value for each column.
    pub point: Vec<f64>,
}

/// What a part of the box can start from.
#[derive(Default)]
pub struct Basis {
    /// Of the columns, and of the rows and cuts.
    columns: Vec<Status>,
    rows: Vec<Status>,
    cuts: Vec<Arc<Row>>,
    ages: Vec<u8>,
}

impl<'a> Relaxation<'a> {
    pub fn new(linear: &'a Linearisation) -> Relaxation<'a> {
        Relaxation { linear, simplex: DualSimplex::default(), ages: Vec::new(), point: Vec::new() }
    }

    /// The default basis is that of the slack variables.
    pub fn load(&mut self, basis: &Basis) {
        match basis.columns.is_empty() {
            true => self.simplex.reset(&vec![Status::AtLow; self.linear.ranges.len()]),
            false => self.simplex.reset(&basis.columns),
        }
        for (at, row) in self.linear.rows.iter().chain(&basis.cuts).enumerate() {
            self.simplex.add_row(row.clone(), basis.rows.get(at).copied().unwrap_or(Status::Basic));
        }
        self.ages.clone_from(&basis.ages);
    }

    pub fn basis(&self) -> Basis {
        let (columns, rows) = self.simplex.statuses();
        let cuts = self.simplex.rows()[self.linear.rows.len()..].into();
        Basis { columns: columns.into(), rows: rows.into(), cuts, ages: self.ages.clone() }
    }

    pub fn size(&self) -> usize {
        self.simplex.rows().len()
    }

    /// About the gain at the last optimum.
    pub fn gain(&self) -> f64 {
        self.linear.offset
            + self.linear.gain.iter().map(|&(at, own)| own * self.point[at]).sum::<f64>()
    }

    /// `None` if no point costs less than `limit`.
    fn minimise(
        &mut self,
        costs: &[(Column, f64)],
        ranges: &[FloatInterval],
        limit: f64,
        pivots: usize,
    ) -> Interruptible<Option<SafeBound>> {
        let ends = ranges.iter().map(|range| [range.low(), range.high()]).collect_vec();
        let mut aim = limit;
        loop {
            let outcome = self.simplex.solve(costs, &ends, aim, pivots)?;
            let rows = self.simplex.rows();
            if let Outcome::Infeasible(ray) = &outcome
                && SafeBound::new(&[], rows, ray, ranges).least > 0.0
            {
                return Ok(None);
            }
            let bound = SafeBound::new(costs, rows, &self.simplex.duals(), ranges);
            if bound.least >= limit {
                return Ok(None);
            }
            if outcome != Outcome::Exceeded {
                let inside = |(value, [low, high]): (f64, [f64; 2])| value.max(low).min(high);
                self.point = self.simplex.point().into_iter().zip(ends).map(inside).collect();
                return Ok(Some(bound));
            }
            aim = f64::INFINITY;
        }
    }

    /// A bound on the gain, and the columns whose ranges its reduced costs have narrowed. `None` if the gain cannot
    /// exceed `cutoff`.
    pub fn bound(
        &mut self,
        ranges: &mut [FloatInterval],
        cutoff: f64,
        pivots: usize,
    ) -> Interruptible<Option<(f64, Vec<Column>)>> {
        let costs = self.linear.gain.iter().map(|&(column, own)| (column, -own)).collect_vec();
        let limit = -self.linear.floor(cutoff);
        let found = self.minimise(&costs, ranges, limit, pivots)?;
        Ok(found.map(|of| ((self.linear.offset - of.least).next_up(), of.tighten(limit, ranges))))
    }

    /// Adds the envelopes that cut off the last optimum, and perhaps odd cycles. Tells whether there were any.
    pub fn separate(&mut self, ranges: &[FloatInterval], with_cycles: bool) -> Interruptible<bool> {
        let (linear, mut cuts) = (self.linear, Vec::new());
        let is_deep = |cut: &Row| self.simplex.violation(cut, &self.point) > LEAST_EFFICACY;
        for &column in &linear.nonlinear {
            cuts.extend(envelope(&linear.program, column, ranges, &self.point)?.filter(is_deep));
        }
        if with_cycles {
            cuts.extend(
                odd_cycles(linear, ranges, &self.point, MOST_CYCLES)?.into_iter().filter(is_deep),
            );
        }
        if cuts.is_empty() {
            return Ok(false);
        }
        self.drop_old_cuts();
        cuts.into_iter().for_each(|cut| self.add(cut));
        Ok(true)
    }

    fn add(&mut self, cut: Row) {
        self.simplex.add_row(Arc::new(cut), Status::Basic);
        self.ages.push(0);
    }

    fn drop_old_cuts(&mut self) {
        let statuses = &self.simplex.statuses().1[self.linear.rows.len()..];
        for (age, &status) in self.ages.iter_mut().zip(statuses) {
            *age = if status == Status::Basic { *age + 1 } else { 0 };
        }
        self.simplex.retain_rows(&self.ages.iter().map(|&age| age < CUT_LIFETIME).collect_vec());
        self.ages.retain(|&age| age < CUT_LIFETIME);
    }

    /// For each column, what the rows of the program and the gain would give for a unit of it.
    pub fn prices(&self) -> Vec<f64> {
        let mut prices = vec![0.0; self.point.len()];
        self.linear.gain.iter().for_each(|&(column, own)| prices[column] = own);
        for (row, dual) in izip!(&self.linear.rows, self.simplex.duals()) {
            row.terms.iter().for_each(|&(column, own)| prices[column] += dual * own);
        }
        prices
    }

    /// Optimisation-based bound tightening of some `columns`, for about so much `work`. Gives those that change;
    /// `None` if the gain cannot exceed `cutoff`.
    pub fn tighten(
        mut self,
        columns: &[Column],
        ranges: &mut [FloatInterval],
        cutoff: f64,
        work: u64,
    ) -> Interruptible<Option<Vec<Column>>> {
        let (terms, low) = (self.linear.gain.clone(), self.linear.floor(cutoff));
        if low.is_finite() {
            self.add(Row { terms, low, high: f64::INFINITY });
        }
        let mut pending = columns.iter().copied().cartesian_product([false, true]).collect_vec();
        let (start, mut changed) = (work_done(), Vec::new());
        while work_done() - start < work {
            // An end that some optimum has reached cannot move. The nearest of the others needs few pivots.
            let distance = |&(column, is_upper): &(Column, bool)| {
                let (range, value) = (ranges[column], self.point[column]);
                let distance = if is_upper { range.high() - value } else { value - range.low() };
                if distance.is_infinite() { 0.05 } else { distance / range.width().min(1e9) }
            };
            pending.retain(|end| distance(end) > 0.01);
            let Some(at) = pending.iter().map(distance).position_min_by(f64::total_cmp) else {
                break;
            };
            let (column, is_upper) = pending.swap_remove(at);
            let sign = if is_upper { -1.0 } else { 1.0 };
            let found =
                self.minimise(&[(column, sign)], ranges, f64::INFINITY, TIGHTENING_PIVOTS)?;
            let Some(new) = found.and_then(|of| limited(ranges[column], sign * of.least, is_upper))
            else {
                return Ok(None);
            };
            if new.improves_on(std::mem::replace(&mut ranges[column], new)) {
                changed.push(column);
                if !self.linear.propagate(ranges, [column], cutoff)? {
                    return Ok(None);
                }
            }
        }
        Ok(Some(changed))
    }
}
