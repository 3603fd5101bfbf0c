//! What any multipliers for the rows prove, whatever their errors (Neumaier and Shcherbina).

use std::sync::Arc;

use super::form::Column;
use super::propagation::{limited, outward_step};
use super::row::{RoundedSum, Row};
use crate::budget::charge;
use crate::numeric::FloatInterval;

pub struct SafeBound {
    /// No point of the box that satisfies the rows costs less.
    pub least: f64,
    /// The columns whose reduced cost has a certain sign, with the value of that which is nearest to zero.
    slopes: Vec<(Column, f64)>,
}

impl SafeBound {
    /// The cost is a sum of multiples of the rows, and a rest that the `ranges` bound.
    pub fn new(
        costs: &[(Column, f64)],
        rows: &[Arc<Row>],
        multipliers: &[f64],
        ranges: &[FloatInterval],
    ) -> SafeBound {
        let (mut rests, mut total) =
            (vec![RoundedSum::default(); ranges.len()], RoundedSum::default());
        costs.iter().for_each(|&(column, cost)| rests[column].add(1.0, cost));
        for (row, &multiplier) in rows.iter().zip(multipliers) {
            let end = if multiplier > 0.0 { row.low } else { row.high };
            if multiplier != 0.0 && end.is_finite() {
                charge(row.terms.len() / 2);
                total.add(multiplier, end);
                row.terms.iter().for_each(|&(column, own)| rests[column].add(-multiplier, own));
            }
        }
        charge(ranges.len() + rows.len() / 2);
        let mut slopes = Vec::new();
        for (column, (rest, range)) in rests.iter().zip(ranges).enumerate() {
            let (least, most) = (rest.value - rest.error(), rest.value + rest.error());
            if least > 0.0 || most < 0.0 {
                let end = if least > 0.0 { range.low() } else { range.high() };
                total.add(if end > 0.0 { least } else { most }, end);
                slopes.push((column, if least > 0.0 { least } else { most }));
            } else {
                total.add(most, range.low().min(0.0));
                total.add(least, range.high().max(0.0));
            }
        }
        let least = total.value - total.error();
        let is_sound = least.is_finite() && rests.iter().all(|rest| rest.error().is_finite());
        SafeBound { least: if is_sound { least } else { f64::NEG_INFINITY }, slopes }
    }

    /// Keeps the parts of its box that can cost at most `limit`, which is more than the least. Gives the columns that change.
    pub fn tighten(&self, limit: f64, ranges: &mut [FloatInterval]) -> Vec<Column> {
        let (room, mut changed) = (limit - self.least, Vec::new());
        for &(column, slope) in &self.slopes {
            let range = ranges[column];
            let end = if slope > 0.0 { range.low() } else { range.high() };
            if slope.abs() * range.width() > room
                && let Some(new) = limited(range, outward_step(end, room, slope), slope > 0.0)
                && new.improves_on(range)
            {
                ranges[column] = new;
                changed.push(column);
            }
        }
        changed
    }
}
