//! Splits a bounded box until propagation and Taylor forms empty every part.

use itertools::Itertools;

use super::combination::combinations;
use super::hull::Hull;
use super::network::{Network, Reviser, Row, Slot, UsedRows};
use super::taylor::{Expander, Form, Side, Summary};
use crate::algebra::{Rat, Sign, SignSet, Var};
use crate::budget::{Interruptible, charge, spend};
use crate::formula::{Constraint, Model};
use crate::numeric::FloatInterval;
use crate::theory::Feasibility;
use crate::theory::tuning::{FINEST_BOX, LONGEST_PROPAGATED, SHRUNK};

#[derive(Clone)]
struct Cell {
    ranges: Vec<FloatInterval>,
    /// The positions of the constraints that may still exclude a part of it.
    open: Vec<usize>,
}

/// A constraint with its form on one box.
struct Expansion {
    position: usize,
    signs: SignSet,
    form: Form,
    summary: Summary,
}

enum Verdict {
    Parts(Vec<Cell>),
    Model(Model),
    Undecided,
}

/// The search of one bounded box. Its constraints are over the first variables.
pub struct Subdivision {
    constraints: Vec<Constraint>,
    /// The original name of each variable, and its range in the first box.
    variables: Vec<(Var, FloatInterval)>,
    expander: Expander,
    /// Of the constraints at the positions `short`.
    network: Network,
    short: Vec<usize>,
    cells: Vec<Cell>,
    used: Vec<bool>,
}

impl Subdivision {
    /// `None` if the box is not bounded, or a polynomial is too large.
    pub fn new(constraints: &[Constraint]) -> Interruptible<Option<Subdivision>> {
        let Hull { ranges, reasons } = Hull::of(constraints)?;
        let vars = constraints.iter().flat_map(|of| of.poly.vars()).sorted().dedup().collect_vec();
        let index = |var| Var::new(vars.partition_point(|&other| other < var));
        let polys = constraints.iter().map(|of| of.poly.rename(index)).collect_vec();
        let variables = ranges.iter().flatten().map(|(&var, &range)| (var, range)).collect_vec();
        let first = ranges.map(|ranges| Cell {
            ranges: ranges.into_values().collect(),
            open: (0..constraints.len()).collect(),
        });
        let Some(expander) = Expander::new(&polys, vars.len())? else { return Ok(None) };
        let constraints = polys
            .into_iter()
            .zip(constraints)
            .map(|(poly, of)| Constraint { poly, ..*of })
            .collect_vec();
        let is_short = |of: &Constraint| of.poly.terms().len() <= LONGEST_PROPAGATED;
        let short = constraints.iter().positions(is_short).collect_vec();
        let network = Network::new(short.iter().map(|&at| &constraints[at]))?;
        let used = (0..constraints.len()).map(|at| reasons.contains(&at)).collect();
        let is_bounded = variables.iter().all(|(_, range)| range.width().is_finite());
        let cells = first.into_iter().collect();
        Ok(is_bounded.then_some(Subdivision {
            constraints,
            variables,
            expander,
            network,
            short,
            cells,
            used,
        }))
    }

    /// `None` if it gives up. It can go on after a stop.
    pub fn run(&mut self) -> Interruptible<Option<Feasibility>> {
        while let Some(cell) = self.cells.last() {
            spend(30 + 5 * cell.ranges.len())?;
            match self.examine(cell.clone())? {
                Verdict::Parts(parts) => drop(self.cells.splice(self.cells.len() - 1.., parts)),
                Verdict::Model(model) => return Ok(Some(Feasibility::Feasible(model))),
                Verdict::Undecided => return Ok(None),
            }
        }
        Ok(Some(Feasibility::Infeasible(self.used.iter().positions(|&used| used).collect())))
    }

    fn examine(&mut self, mut cell: Cell) -> Interruptible<Verdict> {
        if !self.propagate(&mut cell)? {
            return Ok(Verdict::Parts(Vec::new()));
        }
        let sides = cell.ranges.iter().map(|&range| side(range)).collect_vec();
        let mut offsets = vec![FloatInterval::between(-1.0, 1.0); sides.len()];
        let mut expansions = Vec::new();
        for &position in &cell.open {
            let (form, signs) =
                (self.expander.expand(position, &sides)?, self.constraints[position].signs);
            let Some(summary) = self.expander.summarise(&form) else {
                return Ok(Verdict::Undecided);
            };
            if self.is_spent(position, &summary) {
                continue;
            }
            let narrowing = narrow(&summary, signs, &mut offsets);
            self.used[position] |= narrowing != Some(false);
            if narrowing.is_none() {
                return Ok(Verdict::Parts(Vec::new()));
            }
            expansions.push(Expansion { position, signs, form, summary });
        }
        cell.open = expansions.iter().map(|of| of.position).collect();
        if !self.narrow_by_sums(&expansions, &mut offsets) {
            return Ok(Verdict::Parts(Vec::new()));
        }
        if expansions.iter().all(Expansion::may_hold_at_centre)
            && let Some(model) = self.model_near(&sides)?
        {
            return Ok(Verdict::Model(model));
        }
        for ((range, side), &offset) in cell.ranges.iter_mut().zip(&sides).zip(&offsets) {
            match range.intersect(
                FloatInterval::point(side.centre) + FloatInterval::point(side.radius) * offset,
            ) {
                Some(narrowed) => *range = narrowed,
                None => return Ok(Verdict::Parts(Vec::new())),
            }
        }
        Ok(self.divide(cell, &expansions, &offsets))
    }

    /// Returns false if the box becomes empty.
    fn propagate(&mut self, cell: &mut Cell) -> Interruptible<bool> {
        let enabled = self.short.iter().map(|at| cell.open.contains(at)).collect_vec();
        if !enabled.contains(&true) {
            return Ok(true);
        }
        let (mut ranges, mut used) =
            (self.network.unbounded(), UsedRows(vec![false; enabled.len()]));
        let variables = &self.network.variables;
        variables.iter().for_each(|&(var, slot)| ranges[slot.0] = cell.ranges[var.index()]);
        let is_feasible = self.network.propagate(&mut ranges, &enabled, &mut used)?;
        variables.iter().for_each(|&(var, slot)| cell.ranges[var.index()] = ranges[slot.0]);
        self.short.iter().zip(used.0).for_each(|(&position, used)| self.used[position] |= used);
        Ok(is_feasible)
    }

    /// Whether a constraint holds on the box, or is a bound that it only crosses by rounding.
    fn is_spent(&self, position: usize, summary: &Summary) -> bool {
        let Constraint { poly, signs } = &self.constraints[position];
        let is_bound = *signs != SignSet::ZERO && poly.terms().len() <= 3 && poly.vars().len() == 1;
        let tolerance = if is_bound { 1e-6 * summary.values.width() } else { 0.0 };
        (signs.contains(Sign::Positive) && summary.values.low() + tolerance > 0.0)
            || (signs.contains(Sign::Negative) && summary.values.high() - tolerance < 0.0)
    }

    /// Returns false if the box becomes empty.
    fn narrow_by_sums(&mut self, expansions: &[Expansion], offsets: &mut [FloatInterval]) -> bool {
        let rows = expansions.iter().map(|of| (&of.summary, of.signs)).collect_vec();
        combinations(&rows).into_iter().all(|sum| {
            let parts = || sum.weights.iter().zip(expansions).filter(|part| *part.0 != 0.0);
            let form = self.expander.combine(parts().map(|(&weight, of)| (weight, &of.form)));
            let Some(summary) = self.expander.summarise(&form) else { return true };
            let narrowing = narrow(&summary, sum.signs, offsets);
            parts().for_each(|(_, of)| self.used[of.position] |= narrowing != Some(false));
            narrowing.is_some()
        })
    }

    /// The centre of a box, moved a little into the first one if it is on its boundary.
    fn model_near(&self, sides: &[Side]) -> Interruptible<Option<Model>> {
        for inset in [0.0, 2f64.powi(-8), 2f64.powi(-30)] {
            let mut point = Vec::new();
            for (side, &(_, first)) in sides.iter().zip(&self.variables) {
                let margin = inset * first.width();
                let value = side.centre.max(first.low() + margin).min(first.high() - margin);
                point.push(Rat::try_from(value).expect("a box is finite").into());
            }
            let mut model = Model::default();
            (0..)
                .zip(&point)
                .for_each(|(at, value)| model.set_real(Var::new(at), Clone::clone(value)));
            if model.satisfies_constraints(&self.constraints)? {
                model = Model::default();
                self.variables
                    .iter()
                    .zip(point)
                    .for_each(|(of, value)| model.set_real(of.0, value));
                return Ok(Some(model));
            }
        }
        Ok(None)
    }

    fn divide(
        &self,
        mut cell: Cell,
        expansions: &[Expansion],
        offsets: &[FloatInterval],
    ) -> Verdict {
        let is_wide = |at: usize, range: FloatInterval| {
            range.width()
                > (FINEST_BOX * self.variables[at].1.width()).max(1e-14 * range.magnitude())
        };
        let wide = cell.ranges.iter().enumerate().filter(|&(at, &range)| is_wide(at, range));
        let wide = wide.map(|(at, _)| at).collect_vec();
        let mut has_shrunk = wide.iter().any(|&at| offsets[at].width() < 2.0 * SHRUNK);
        for &at in &wide {
            if let Some(end) = self.best_end(at, cell.ranges[at], expansions) {
                (cell.ranges[at], has_shrunk) = (FloatInterval::point(end), true);
            }
        }
        if has_shrunk {
            return Verdict::Parts(vec![cell]);
        }
        let influence = |at: usize| expansions.iter().map(|of| of.share_of(at)).sum::<f64>();
        let influences = wide.into_iter().map(|at| (at, influence(at) * offsets[at].width()));
        let Some((at, _)) = influences.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|of| of.1 > 0.0)
        else {
            return Verdict::Undecided;
        };
        let halves = cell.ranges[at].split(side(cell.ranges[at]).centre).into_iter().flatten();
        let with = |half| {
            cell.ranges[at] = half;
            cell.clone()
        };
        Verdict::Parts(halves.map(with).collect())
    }

    /// The end of a side towards which a solution can move without breaking an open constraint.
    fn best_end(&self, at: usize, range: FloatInterval, expansions: &[Expansion]) -> Option<f64> {
        let users = expansions.iter().filter(|of| self.expander.mentions(of.position, at));
        let prefers_high = users.map(|Expansion { signs, summary, .. }| {
            let grows = signs.contains(Sign::Positive);
            let is_monotone = summary.slopes[at].abs() > summary.curvatures[at];
            (is_monotone && grows != signs.contains(Sign::Negative))
                .then_some(grows == (summary.slopes[at] > 0.0))
        });
        Some(if prefers_high.dedup().exactly_one().ok()?? { range.high() } else { range.low() })
    }
}

impl Expansion {
    fn may_hold_at_centre(&self) -> bool {
        let value = self.summary.at_centre;
        let sign = if value > 0.0 { Sign::Positive } else { Sign::Negative };
        self.signs.contains(sign) || value.abs() <= 1e-9 * self.summary.values.width()
    }

    /// The share of a variable in the variation of the form.
    fn share_of(&self, at: usize) -> f64 {
        let Summary { slopes, curvatures, values, .. } = &self.summary;
        (slopes[at].abs() / 4.0 + curvatures[at]) / values.width()
    }
}

/// A side that holds `range`, around a point with few bits near its middle.
fn side(range: FloatInterval) -> Side {
    let (low, high) = (range.low(), range.high());
    if low == high {
        return Side { centre: low, radius: 0.0 };
    }
    let grid = ((high - low) / 256.0).max(1e-290).log2().floor().exp2();
    let centre = ((low.midpoint(high) / grid).round() * grid).clamp(low, high);
    Side { centre, radius: (range - FloatInterval::point(centre)).magnitude() }
}

/// Narrows the `offsets` from the centre by the linear terms of a form that must have one of `signs`.
/// Tells whether they have changed, or returns `None` if there is no solution.
fn narrow(summary: &Summary, signs: SignSet, offsets: &mut [FloatInterval]) -> Option<bool> {
    let target = FloatInterval::of_signs(signs)?;
    summary.values.intersect(target)?;
    let slopes = summary.slopes.iter().enumerate().filter(|(_, slope)| **slope != 0.0);
    let terms = slopes.map(|(at, &slope)| (FloatInterval::point(slope), Slot(at))).collect_vec();
    charge(10 * terms.len());
    let mut reviser = Reviser::default();
    reviser.row(&Row { constant: summary.offset, terms, target: Some(target) }, offsets)?;
    reviser.narrowed.iter().for_each(|&(slot, offset)| offsets[slot.0] = offset);
    Some(!reviser.narrowed.is_empty())
}
