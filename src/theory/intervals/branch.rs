//! Branch and prune: splits a box until propagation and the mean value form empty every part.

use itertools::Itertools;

use super::network::{Network, Observer, Reviser, Row, Rule, Slot};
use super::range::Range;
use crate::algebra::Rat;
use crate::budget::{Interruptible, spend};
use crate::formula::{Constraint, Model};
use crate::theory::Feasibility;

/// The search gives up at a box that it would have to split finer than this, relative to its place.
const FINEST: f64 = 1e-9;
/// It also gives up on following an unbounded range beyond this.
const FARTHEST: f64 = 1e12;
/// And when the boxes that wait hold this many ranges.
const MOST_RANGES: usize = 1 << 20;

/// Decides a conjunction by splitting boxes, until it is stopped. Returns `None` at a box that
/// floats cannot settle, such as one around a solution of an equation.
pub fn branch_and_prune(constraints: &[Constraint]) -> Interruptible<Option<Feasibility>> {
    let network = Network::new(constraints.iter())?;
    let enabled = vec![true; constraints.len()];
    let mut used = UsedRows(vec![false; constraints.len()]);
    let mut boxes = vec![network.unbounded()];
    while let Some(mut ranges) = boxes.pop() {
        if !network.propagate(&mut ranges, &enabled, &mut used)? {
            continue;
        }
        let mut expansion = Expansion::new(&network, &ranges);
        if !expansion.prune(&mut ranges, &mut used)? {
            continue;
        }
        if expansion.centre_may_hold
            && let Some(model) = expansion.centre_as_model(constraints)?
        {
            return Ok(Some(Feasibility::Feasible(model)));
        }
        let has_room = boxes.len() * ranges.len() < MOST_RANGES;
        let Some(slot) = expansion.most_influential(&ranges).filter(|_| has_room) else {
            return Ok(None);
        };
        for part in ranges[slot.0].split(centre(ranges[slot.0])).into_iter().flatten() {
            ranges[slot.0] = part;
            boxes.push(ranges.clone());
        }
    }
    Ok(Some(Feasibility::Infeasible(used.0.into_iter().positions(|used| used).collect())))
}

/// The rows that have narrowed or emptied some box.
struct UsedRows(Vec<bool>);

impl Observer for UsedRows {
    fn revised(&mut self, rule: Rule, _: &[(Slot, Range)]) {
        if let Rule::Row(row) = rule {
            self.0[row] = true;
        }
    }
}

/// A finite point with few bits near the middle of a range, or well inside an unbounded one.
fn centre(range: Range) -> f64 {
    let (low, high) = (range.low().max(-f64::MAX), range.high().min(f64::MAX));
    let beyond = |end: f64| if end < 0.0 { 0.0 } else { (4.0 * end + 1.0).min(f64::MAX) };
    match (low > -FARTHEST, high < FARTHEST) {
        _ if low == high => low,
        (false, false) => 0.0,
        (true, false) => beyond(low),
        (false, true) => -beyond(-high),
        (true, true) => {
            let grid = ((high - low) / 8.0).max(f64::MIN_POSITIVE).log2().floor().exp2();
            ((low + high) / 2.0 / grid).round() * grid
        }
    }
    .clamp(low, high)
}

/// The first-order expansions of the rows around the centre of a box.
struct Expansion<'a> {
    network: &'a Network,
    /// For each slot, its value at the centre.
    centre: Vec<Range>,
    centre_may_hold: bool,
    /// For each slot of a variable, its share in the width of the rows that are still open.
    influence: Vec<f64>,
}

impl<'a> Expansion<'a> {
    fn new(network: &'a Network, ranges: &[Range]) -> Expansion<'a> {
        let mut values = network.unbounded();
        for &(_, slot) in &network.variables {
            values[slot.0] = Range::point(centre(ranges[slot.0]));
        }
        for (at, factors) in network.factors.iter().enumerate() {
            let powers = factors.iter().map(|&(factor, exponent)| values[factor.0].pow(exponent));
            values[at] = powers.fold(Range::ONE, |product, power| product * power);
        }
        let influence = vec![0.0; ranges.len()];
        Expansion { network, centre: values, centre_may_hold: true, influence }
    }

    /// Narrows the box by `p(x) ∈ p(c) + ∇p(box) · (x - c)`. Returns false if it becomes empty.
    fn prune(&mut self, ranges: &mut [Range], used: &mut UsedRows) -> Interruptible<bool> {
        // The mean value theorem needs the gradient on the whole segment from the centre.
        let outer = ranges.iter().map(|range| range.closure()).collect_vec();
        let mut offsets = ranges.iter().zip(&self.centre).map(|(&x, &c)| x - c).collect_vec();
        let mut reviser = Reviser::default();
        for (at, row) in self.network.rows.iter().enumerate() {
            let linear = self.linearize(row, &outer)?;
            self.centre_may_hold &= row.target.and_then(|t| t.intersect(linear.constant)).is_some();
            self.add_influence(&linear, &offsets);
            reviser.narrowed.clear();
            let feasible = reviser.row(&linear, &offsets).is_some();
            used.0[at] |= !feasible || !reviser.narrowed.is_empty();
            if !feasible {
                return Ok(false);
            }
            for &(slot, offset) in &reviser.narrowed {
                offsets[slot.0] = offset;
                match ranges[slot.0].intersect(offset + self.centre[slot.0]) {
                    Some(range) => ranges[slot.0] = range,
                    None => return Ok(false),
                }
            }
        }
        Ok(true)
    }

    /// The row over the offsets of the variables from the centre.
    fn linearize(&self, row: &Row, ranges: &[Range]) -> Interruptible<Row> {
        let mut linear = Row { constant: row.constant, terms: Vec::new(), target: row.target };
        for &(coefficient, slot) in &row.terms {
            let factors = &self.network.factors[slot.0];
            spend(10 + 6 * factors.len() * factors.len() + linear.terms.len() / 4)?;
            linear.constant = linear.constant + coefficient * self.centre[slot.0];
            for &(variable, degree) in factors {
                let start = coefficient * Range::point(f64::from(degree));
                let slope = factors.iter().fold(start, |slope, &(factor, exponent)| {
                    slope * ranges[factor.0].pow(exponent - u32::from(factor == variable))
                });
                match linear.terms.iter_mut().find(|term| term.1 == variable) {
                    Some(term) => term.0 = term.0 + slope,
                    None => linear.terms.push((slope, variable)),
                }
            }
        }
        Ok(linear)
    }

    fn add_influence(&mut self, linear: &Row, offsets: &[Range]) {
        let changes = || linear.terms.iter().map(|&(slope, slot)| (slope * offsets[slot.0], slot));
        let values = changes().fold(linear.constant, |sum, (change, _)| sum + change);
        if linear.target.is_some_and(|target| !values.is_subset(target)) {
            let size = |change: Range| change.width().clamp(1e-100, 1e100);
            let total: f64 = changes().map(|(change, _)| size(change)).sum();
            changes().for_each(|(change, slot)| self.influence[slot.0] += size(change) / total);
        }
    }

    /// The variable to split: an unbounded one, the nearest first, or else the one of most influence.
    fn most_influential(&self, ranges: &[Range]) -> Option<Slot> {
        let priority = |slot: &Slot| match ranges[slot.0] {
            range if range.width().is_finite() => self.influence[slot.0],
            range => self.influence[slot.0] / (1.0 + centre(range).abs()),
        };
        let slots = self.network.variables.iter().map(|variable| variable.1);
        let slot = slots.max_by(|a, b| priority(a).total_cmp(&priority(b)))?;
        let (range, at) = (ranges[slot.0], centre(ranges[slot.0]));
        let splits = range.low() < at && at < range.high() && at.abs() < FARTHEST;
        (splits && range.width() > FINEST * range.magnitude().clamp(1e-6, FARTHEST)).then_some(slot)
    }

    fn centre_as_model(&self, constraints: &[Constraint]) -> Interruptible<Option<Model>> {
        let mut model = Model::default();
        for &(var, slot) in &self.network.variables {
            let value = Rat::try_from(self.centre[slot.0].low()).expect("a centre is finite");
            model.set_real(var, value.into());
        }
        Ok(model.satisfies_constraints(constraints)?.then_some(model))
    }
}
