//! The incremental simplex method of Dutertre and de Moura.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::mem;

use dashu_base::BitTest;

use super::bounds::Bounds;
use super::tableau::{Entry, Role, Tableau};
use super::{Column, Delta, Fraction, Side};
use crate::algebra::{Rat, Sign, SignSet};
use crate::budget::{Interruptible, charge, sampled, spend, unmetered};
use crate::theory::tuning::BLAND_PATIENCE;

/// The reasons of bounds that have no common solution.
pub type Conflict<R> = Vec<R>;

/// What the running check has done with a column.
#[derive(Clone, Copy, Debug, Default)]
struct Marks {
    unchecked: bool,
    queued: bool,
    /// One more than its position in `undo`, or zero.
    saved: u32,
    departures: u32,
}

/// Finds values within the bounds of all columns. Each bound has a reason of type `R`.
#[derive(Debug)]
pub struct Simplex<R> {
    tableau: Tableau,
    bounds: Bounds<R>,
    /// A solution of the rows that are awake.
    values: Vec<Delta>,
    marks: Vec<Marks>,
    /// Between checks, all other columns are awake if they have a bound, and within their bounds.
    unchecked: Vec<Column>,
    /// The basic columns that may break a bound, by the length of their rows.
    queue: BinaryHeap<Reverse<(u32, Column)>>,
    /// The values from before the running check.
    undo: Vec<(Column, Delta)>,
    blands_rule: bool,
    ties: fastrand::Rng,
}

impl<R: Copy> Default for Simplex<R> {
    fn default() -> Self {
        let mut simplex = Simplex {
            tableau: Tableau::default(),
            bounds: Bounds::default(),
            values: Vec::new(),
            marks: Vec::new(),
            unchecked: Vec::new(),
            queue: BinaryHeap::new(),
            undo: Vec::new(),
            blands_rule: false,
            ties: fastrand::Rng::with_seed(0),
        };
        let one = simplex.add_column();
        simplex.values[one.index()].real = Fraction::ONE;
        simplex
    }
}

impl<R: Copy> Simplex<R> {
    pub fn add_column(&mut self) -> Column {
        charge(15);
        self.bounds.add_column();
        self.values.push(Delta::default());
        self.marks.push(Marks::default());
        self.tableau.add_column()
    }

    /// A column that equals a sum over distinct columns.
    pub fn add_sum(&mut self, sum: &[(Column, Fraction)]) -> Column {
        let column = self.add_column();
        self.tableau.define(column, sum);
        column
    }

    pub fn bounds(&self) -> &Bounds<R> {
        &self.bounds
    }

    /// Opens a level. Bounds from before the first one hold for good, and no conflict names them.
    pub fn push(&mut self) {
        self.bounds.push();
    }

    /// Takes back the bounds of all levels above `depth`.
    pub fn pop_to(&mut self, depth: usize) {
        self.bounds.pop_to(depth);
    }

    /// Requires the sign of `column - value` to be in `signs`, as far as bounds can say so.
    /// Tells whether that is news.
    pub fn restrict(
        &mut self,
        column: Column,
        value: &Fraction,
        signs: SignSet,
        reason: R,
    ) -> Result<bool, Conflict<R>> {
        let strict = i32::from(!signs.contains(Sign::Zero));
        let mut tightened = false;
        if !signs.contains(Sign::Negative) {
            let bound = Delta::new(value.clone(), strict);
            tightened |= self.tighten(column, Side::Lower, bound, reason)?;
        }
        if !signs.contains(Sign::Positive) {
            let bound = Delta::new(value.clone(), -strict);
            tightened |= self.tighten(column, Side::Upper, bound, reason)?;
        }
        Ok(tightened)
    }

    fn tighten(
        &mut self,
        column: Column,
        side: Side,
        value: Delta,
        reason: R,
    ) -> Result<bool, Conflict<R>> {
        charge(4);
        if self.bounds.get(column, side).is_some_and(|old| !side.excludes(&value, &old.value)) {
            return Ok(false);
        }
        if let Some(other) = self.bounds.get(column, !side)
            && side.excludes(&value, &other.value)
        {
            let own = (self.bounds.depth() > 0).then_some(reason);
            return Err(own.into_iter().chain(other.reason).collect());
        }
        self.bounds.set(column, side, value, reason);
        self.suspect(column);
        Ok(true)
    }

    fn suspect(&mut self, column: Column) {
        if !mem::replace(&mut self.marks[column.index()].unchecked, true) {
            self.unchecked.push(column);
        }
    }

    /// Moves to a solution, or finds that there is none. A stopped check can be continued.
    pub fn check(&mut self) -> Interruptible<Result<(), Conflict<R>>> {
        if self.unchecked.is_empty() {
            return Ok(Ok(()));
        }
        self.wake_bounded()?;
        let result = self.repair_all();
        self.blands_rule = false;
        while let Some(Reverse((_, column))) = self.queue.pop() {
            self.marks[column.index()].queued = false;
            if result.is_err() {
                self.suspect(column);
            }
        }
        // After a conflict the old values are the better start: they fit the bounds that will remain.
        let failed = matches!(result, Ok(Err(_)));
        for (column, old) in self.undo.drain(..) {
            let marks = &mut self.marks[column.index()];
            (marks.saved, marks.departures) = (0, 0);
            if failed {
                self.values[column.index()] = old;
            }
        }
        if let Ok(Ok(())) = result {
            for column in self.unchecked.drain(..) {
                self.marks[column.index()].unchecked = false;
            }
        }
        debug_assert!(if result.is_err() {
            unmetered(|| self.is_at_rest())
        } else {
            sampled(self.values.len(), || self.is_at_rest())
        });
        result
    }

    /// For assertions: the tableau is intact, and the values solve the rows that are awake.
    fn solves_its_rows(&self) -> bool {
        let mut awake = self.tableau.columns().filter(|&row| self.tableau.role(row) == Role::Basic);
        self.tableau.is_well_formed()
            && awake.all(|row| self.evaluate(row) == self.values[row.index()])
    }

    /// For assertions: a check, even a stopped one, has left no marks but on the columns that the next must look at.
    fn is_at_rest(&self) -> bool {
        self.tableau.columns().all(|column| {
            let Marks { unchecked, queued, saved, departures } = self.marks[column.index()];
            let is_within = self.bounds.broken(column, &self.values[column.index()]).is_none();
            (unchecked || is_within) && !queued && saved == 0 && departures == 0
        })
    }

    fn wake_bounded(&mut self) -> Interruptible<()> {
        for &column in &self.unchecked {
            if matches!(self.tableau.role(column), Role::Asleep { .. })
                && !self.bounds.is_free(column)
            {
                self.tableau.wake(column)?;
                self.values[column.index()] = self.evaluate(column);
            }
        }
        Ok(())
    }

    fn evaluate(&self, row: Column) -> Delta {
        let mut sum = Delta::default();
        for entry in self.tableau.row(row) {
            sum.add_product(&entry.coefficient, &self.values[entry.column.index()]);
        }
        sum
    }

    fn repair_all(&mut self) -> Interruptible<Result<(), Conflict<R>>> {
        for at in 0..self.unchecked.len() {
            spend(2)?;
            let column = self.unchecked[at];
            let value = &self.values[column.index()];
            match (self.bounds.broken(column, value), self.tableau.role(column)) {
                (Some((_, bound)), Role::Nonbasic) => self.shift(column, &(&bound.value - value)),
                (Some(_), Role::Basic) => self.enqueue(column),
                _ => {}
            }
        }
        while !self.queue.is_empty() {
            spend(5)?;
            let Some(queued @ Reverse((_, basic))) = self.queue.pop() else { break };
            // A row that has grown waits for the shorter ones, so that a chain is joined by halves and does not fill in.
            let now = urgency(&self.tableau, basic, self.blands_rule);
            if now < queued {
                self.queue.push(now);
                continue;
            }
            self.marks[basic.index()].queued = false;
            if let Err(conflict) = self.repair(basic) {
                return Ok(Err(conflict));
            }
        }
        Ok(Ok(()))
    }

    /// Brings a basic column within its bounds by a pivot.
    fn repair(&mut self, basic: Column) -> Result<(), Conflict<R>> {
        let value = &self.values[basic.index()];
        let Some((side, bound)) = self.bounds.broken(basic, value) else { return Ok(()) };
        let gap = &bound.value - value;
        let Some(slot) = self.choose_entering(basic, side) else {
            return Err(self.explain(basic, side));
        };
        let entry = &self.tableau.row(basic)[slot];
        let (entering, step) = (entry.column, gap.scale(&entry.coefficient.inverse()));
        self.tableau.retire_users(entering, |row| self.bounds.is_free(row));
        self.shift(entering, &step);
        let constant = self.lasting_value(basic);
        self.tableau.pivot(basic, slot, constant, self.bounds.is_free(entering));
        debug_assert!(sampled(self.values.len(), || self.solves_its_rows()));
        if self.bounds.broken(entering, &self.values[entering.index()]).is_some() {
            self.enqueue(entering);
        }
        self.marks[basic.index()].departures += 1;
        if self.marks[basic.index()].departures > BLAND_PATIENCE && !self.blands_rule {
            self.blands_rule = true;
            self.queue = self.queue.drain().map(|Reverse((_, row))| Reverse((0, row))).collect();
        }
        Ok(())
    }

    /// The value of a column that has just moved, if it is fixed for good and no undo will change it.
    fn lasting_value(&self, column: Column) -> Option<Fraction> {
        let constant = self.bounds.constant(column)?;
        let (_, old) = &self.undo[self.marks[column.index()].saved as usize - 1];
        (self.bounds.depth() == 0 || old == constant).then(|| constant.real.clone())
    }

    /// The entry that can move `basic` towards its bound on `side`, and disturbs the fewest rows.
    fn choose_entering(&mut self, basic: Column, side: Side) -> Option<usize> {
        let row = self.tableau.row(basic);
        charge(row.len());
        let (mut best, mut least, mut ties) = (None, usize::MAX, 0);
        for (slot, entry @ &Entry { column, .. }) in row.iter().enumerate() {
            let cost = match self.blands_rule {
                true => column.index(),
                false => {
                    self.tableau.uses(column).len() + usize::from(!self.bounds.is_free(column))
                }
            };
            if cost > least || column == Column::ONE {
                continue;
            }
            let limit = self.bounds.get(column, limiting_side(entry, side));
            if limit.is_some_and(|limit| limit.value == self.values[column.index()]) {
                continue;
            }
            ties = if cost < least { 1 } else { ties + 1 };
            least = cost;
            if ties == 1 || self.ties.u32(..ties) == 0 {
                best = Some(slot);
            }
        }
        best
    }

    /// The bounds that keep `basic` from reaching its bound on `side`, and that bound.
    fn explain(&self, basic: Column, side: Side) -> Conflict<R> {
        let row = self.tableau.row(basic).iter();
        let sides = row.map(|entry| (entry.column, limiting_side(entry, side)));
        let sides = sides.chain([(basic, side)]);
        sides.filter_map(|(column, side)| self.bounds.get(column, side)?.reason).collect()
    }

    /// Adds `step` to a nonbasic column.
    fn shift(&mut self, column: Column, step: &Delta) {
        let Simplex { tableau, bounds, values, marks, queue, undo, blands_rule, .. } = self;
        let one = Fraction::ONE;
        charge(3 + 3 * tableau.uses(column).len());
        for (moved, factor) in tableau.uses(column).chain([(column, &one)]) {
            let (value, marks) = (&mut values[moved.index()], &mut marks[moved.index()]);
            if marks.saved == 0 {
                undo.push((moved, value.clone()));
                marks.saved = undo.len() as u32;
            }
            value.add_product(factor, step);
            if moved != column && !marks.queued && bounds.broken(moved, value).is_some() {
                marks.queued = true;
                queue.push(urgency(tableau, moved, *blands_rule));
            }
        }
    }

    /// Gives the columns these values, which solve all rows.
    pub fn start_from(&mut self, solution: impl Iterator<Item = (Column, Fraction)>) {
        for (column, value) in solution {
            charge(5);
            self.values[column.index()] = Delta::new(value, 0);
            self.suspect(column);
        }
        debug_assert!(sampled(self.values.len(), || self.solves_its_rows()));
    }

    fn enqueue(&mut self, basic: Column) {
        if !mem::replace(&mut self.marks[basic.index()].queued, true) {
            self.queue.push(urgency(&self.tableau, basic, self.blands_rule));
        }
    }

    /// After a successful check: raises a column by the primal method with Bland's rule, and returns
    /// its greatest value, or `None` if it has none.
    pub fn maximise(&mut self, goal: Column) -> Interruptible<Option<Delta>> {
        if let Role::Asleep { .. } = self.tableau.role(goal) {
            self.tableau.wake(goal)?;
            self.values[goal.index()] = self.evaluate(goal);
        }
        let one = Fraction::ONE;
        loop {
            let slack = |column: Column, side| {
                Some(&self.bounds.get(column, side)?.value - &self.values[column.index()])
            };
            let moves = match self.tableau.role(goal) {
                Role::Nonbasic => vec![(goal, Side::Upper)],
                _ => Vec::from_iter(
                    self.tableau
                        .row(goal)
                        .iter()
                        .map(|entry| (entry.column, limiting_side(entry, Side::Lower))),
                ),
            };
            spend(10 + 5 * moves.len())?;
            let can_move = |&(column, side): &(Column, Side)| {
                column != Column::ONE && slack(column, side) != Some(Delta::default())
            };
            let Some((entering, side)) = moves.into_iter().filter(can_move).min_by_key(|of| of.0)
            else {
                return Ok(Some(self.values[goal.index()].clone()));
            };
            let forward = if side == Side::Upper { Fraction::ONE } else { Fraction::integer(-1) };
            let rooms = self.tableau.uses(entering).chain([(entering, &one)]).filter_map(
                |(row, factor)| {
                    let rate = factor * &forward;
                    let side =
                        if rate.sign() == Sign::Positive { Side::Upper } else { Side::Lower };
                    Some((slack(row, side)?.scale(&rate.inverse()), row))
                },
            );
            let Some((room, leaving)) = rooms.min() else { return Ok(None) };
            self.shift(entering, &room.scale(&forward));
            self.undo.drain(..).for_each(|(column, _)| self.marks[column.index()].saved = 0);
            if leaving != entering
                && let Some(slot) =
                    self.tableau.row(leaving).iter().position(|of| of.column == entering)
            {
                self.tableau.pivot(leaving, slot, None, false);
                debug_assert!(sampled(self.values.len(), || self.solves_its_rows()));
            }
        }
    }

    /// After a successful check: moves each nonbasic column that has room by a step of its own, so that few values
    /// agree by accident (de Moura and Bjørner, "Model-based theory combination"). An integer column moves by an
    /// integer, though a row that uses it may not.
    pub fn spread(&mut self, is_integer: impl Fn(Column) -> bool) {
        let is_free = |column: &Column| {
            *column != Column::ONE && self.tableau.role(*column) == Role::Nonbasic
        };
        let columns = Vec::from_iter(self.tableau.columns().filter(is_free));
        let whole = Fraction::from(Rat::from(columns.len() + 1));
        for (column, count) in columns.into_iter().zip(1..) {
            let count = Fraction::integer(count);
            let step = match self.room(column) {
                [_, None] => count,
                [None, _] => -&count,
                [Some(down), Some(up)] if is_integer(column) => {
                    // The ends are left out, since they may belong to a strict bound.
                    let (least, beyond) = (&down.floor() + &Fraction::ONE, up.floor());
                    let width = &beyond - &least;
                    if width.sign() != Sign::Positive {
                        continue;
                    }
                    &least + &(&count - &(&(&count / &width).floor() * &width))
                }
                // All steps together leave room, and their numbers stay short.
                [Some(down), Some(up)] => {
                    let unit = power_of_two_below(&(&(&up - &down) / &(&whole * &whole)));
                    &(&count * &unit) * &Fraction::integer(if up >= -&down { 1 } else { -1 })
                }
            };
            self.shift(column, &Delta::new(step, 0));
            self.undo.drain(..).for_each(|(column, _)| self.marks[column.index()].saved = 0);
        }
        debug_assert!(sampled(self.values.len(), || self.is_at_rest()));
    }

    /// The steps, down and up, strictly between which a nonbasic column breaks no bound.
    fn room(&self, column: Column) -> [Option<Fraction>; 2] {
        charge(10 + 10 * self.tableau.uses(column).len());
        let (one, mut room): (_, [Option<Fraction>; 2]) = (Fraction::ONE, [None, None]);
        for (row, factor) in self.tableau.uses(column).chain([(column, &one)]) {
            for side in Side::BOTH {
                let Some(bound) = self.bounds.get(row, side) else { continue };
                let step = &(&bound.value.real - &self.values[row.index()].real) / factor;
                let side = if factor.sign() == Sign::Positive { side } else { !side };
                let end = &mut room[side as usize];
                if end.as_ref().is_none_or(|old| (step > *old) == (side == Side::Lower)) {
                    *end = Some(step);
                }
            }
        }
        room
    }

    /// After a successful check: a rational value for each column, by its index.
    pub fn solution(&mut self) -> Vec<Fraction> {
        for sleeper in self.tableau.sleepers() {
            charge(4 + self.tableau.row(sleeper).len());
            self.values[sleeper.index()] = self.evaluate(sleeper);
        }
        charge(4 * self.values.len());
        let (mut delta, half) = (Fraction::ONE, Fraction::integer(2).inverse());
        for (value, (side, bound)) in self.bounds.paired_with(&self.values) {
            let slack = if side == Side::Lower { value - bound } else { bound - value };
            while slack.at(&delta).sign() == Sign::Negative {
                // As many halvings at once as the lengths of the numbers show to be needed.
                let excess = (&(&slack.infinitesimal * &delta) / &slack.real).to_rat();
                let halvings =
                    excess.numerator().bit_len().saturating_sub(excess.denominator().bit_len() + 1);
                delta = &delta * &half.pow(halvings.max(1) as u32);
            }
        }
        self.values.iter().map(|value| value.at(&delta)).collect()
    }
}

/// A power of two that is at most half of `value`, and not far less; zero if `value` is.
fn power_of_two_below(value: &Fraction) -> Fraction {
    let value = value.to_rat();
    let halvings = (value.denominator().bit_len() + 2).saturating_sub(value.numerator().bit_len());
    let power = Fraction::integer(2).inverse().pow(halvings as u32);
    if value.is_zero() { Fraction::ZERO } else { power }
}

/// The side on which the column of `entry` stops, when it moves its row towards a bound on `side`.
#[inline]
fn limiting_side(entry: &Entry, side: Side) -> Side {
    if entry.coefficient.sign() == Sign::Positive { !side } else { side }
}

#[inline]
fn urgency(tableau: &Tableau, basic: Column, blands_rule: bool) -> Reverse<(u32, Column)> {
    Reverse((if blands_rule { 0 } else { tableau.row(basic).len() as u32 }, basic))
}
