//! The sparse equations of the simplex method.
//!
//! A row whose basic column has no bound constrains nothing. Such a row is put to sleep: pivots pass
//! it by, and it is brought up to date when it is needed again.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::mem;

use super::Fraction;
use crate::budget::{Interruptible, charge, spend};

/// A variable of the linear problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Column(u32);

impl Column {
    /// Always has the value one.
    pub(super) const ONE: Column = Column(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A summand of a row.
#[derive(Clone, Debug)]
pub struct Entry {
    pub column: Column,
    /// The position of the matching [`Use`], while the row is awake.
    slot: u32,
    pub coefficient: Fraction,
}

impl Entry {
    fn new(column: Column, coefficient: Fraction) -> Entry {
        Entry { column, slot: 0, coefficient }
    }
}

/// Where a column occurs in a row that is awake.
#[derive(Clone, Copy, Debug)]
struct Use {
    row: Column,
    slot: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Nonbasic,
    /// Its row holds nonbasic columns only.
    Basic,
    /// Its row holds no sleeper of a lower or equal rank.
    Asleep {
        rank: i64,
    },
}

const ABSENT: u32 = u32::MAX;

/// States `column = row` for each column that is not nonbasic.
#[derive(Debug, Default)]
pub struct Tableau {
    roles: Vec<Role>,
    rows: Vec<Vec<Entry>>,
    uses: Vec<Vec<Use>>,
    /// The greatest magnitude of a rank so far.
    clock: i64,
    /// Scratch: the position of each column in the row at hand.
    positions: Vec<u32>,
    /// Scratch: the entries of the pivot row that met one of the target row.
    matched: Vec<bool>,
}

impl Tableau {
    pub fn add_column(&mut self) -> Column {
        self.roles.push(Role::Nonbasic);
        self.rows.push(Vec::new());
        self.uses.push(Vec::new());
        self.positions.push(ABSENT);
        Column(self.roles.len() as u32 - 1)
    }

    /// Makes a new column equal to a sum over distinct older ones.
    pub fn define(&mut self, column: Column, sum: &[(Column, Fraction)]) {
        self.clock += 1;
        self.roles[column.index()] = Role::Asleep { rank: -self.clock };
        let entries = sum.iter().map(|(column, factor)| Entry::new(*column, factor.clone()));
        self.rows[column.index()] = entries.collect();
    }

    #[inline]
    pub fn role(&self, column: Column) -> Role {
        self.roles[column.index()]
    }

    #[inline]
    pub fn row(&self, basic: Column) -> &[Entry] {
        &self.rows[basic.index()]
    }

    /// The rows that are awake and hold `column`, with its coefficient.
    #[inline]
    pub fn uses(&self, column: Column) -> impl ExactSizeIterator<Item = (Column, &Fraction)> {
        let uses = self.uses[column.index()].iter();
        uses.map(|at| (at.row, &self.rows[at.row.index()][at.slot as usize].coefficient))
    }

    /// The sleepers, each after those in its row.
    pub fn sleepers(&self) -> Vec<Column> {
        let ranked = self.roles.iter().zip(0..).filter_map(|(role, index)| match role {
            Role::Asleep { rank } => Some((Reverse(*rank), Column(index))),
            _ => None,
        });
        let mut ranked: Vec<_> = ranked.collect();
        ranked.sort_unstable();
        ranked.into_iter().map(|(_, column)| column).collect()
    }

    /// Puts to sleep the `idle` rows that hold `column`.
    pub fn retire_users(&mut self, column: Column, idle: impl Fn(Column) -> bool) {
        for at in (0..self.uses[column.index()].len()).rev() {
            let row = self.uses[column.index()][at].row;
            if idle(row) {
                let entries = self.detach(row);
                self.put_to_sleep(row, entries);
            }
        }
    }

    /// Rewrites the row of a sleeper over the nonbasic columns.
    pub fn wake(&mut self, sleeper: Column) -> Interruptible<()> {
        let mut sum: Vec<Entry> = Vec::with_capacity(self.row(sleeper).len());
        // Lowest rank first, so that each column is replaced once.
        let mut to_replace = BinaryHeap::new();
        let mut next = Some((sleeper, Fraction::ONE));
        let mut progress = Ok(());
        while let (Some((source, factor)), Ok(())) = (next, progress) {
            for Entry { column, coefficient, .. } in &self.rows[source.index()] {
                let position = &mut self.positions[column.index()];
                if *position != ABSENT {
                    sum[*position as usize].coefficient.add_product(&factor, coefficient);
                    continue;
                }
                *position = sum.len() as u32;
                sum.push(Entry::new(*column, &factor * coefficient));
                match self.roles[column.index()] {
                    Role::Nonbasic => {}
                    Role::Basic => to_replace.push((Reverse(i64::MAX), *position)),
                    Role::Asleep { rank } => to_replace.push((Reverse(rank), *position)),
                }
            }
            progress = spend(4 + 2 * self.row(source).len());
            next = std::iter::from_fn(|| to_replace.pop()).find_map(|(_, position)| {
                let entry = &mut sum[position as usize];
                let factor = mem::take(&mut entry.coefficient);
                (!factor.is_zero()).then_some((entry.column, factor))
            });
        }
        sum.iter().for_each(|entry| self.positions[entry.column.index()] = ABSENT);
        progress?;
        sum.retain(|entry| !entry.coefficient.is_zero());
        self.attach(sleeper, sum);
        Ok(())
    }

    /// Swaps the roles of a basic column and the one at `slot` of its row. If the first has the value
    /// `constant` for good, it drops out of all rows. An `idle` entering column falls asleep.
    pub fn pivot(&mut self, leaving: Column, slot: usize, constant: Option<Fraction>, idle: bool) {
        let mut row = self.detach(leaving);
        let Entry { column: entering, coefficient, .. } = row.swap_remove(slot);
        match &constant {
            None => row.push(Entry::new(leaving, Fraction::integer(-1))),
            Some(value) => {
                let old = row.iter().position(|entry| entry.column == Column::ONE);
                let old = old.map(|at| row.swap_remove(at).coefficient).unwrap_or_default();
                row.extend((old != *value).then(|| Entry::new(Column::ONE, &old - value)));
            }
        }
        let factor = -&coefficient.inverse();
        row.iter_mut().for_each(|entry| entry.coefficient = &entry.coefficient * &factor);
        self.substitute(entering, &row);
        self.roles[leaving.index()] = Role::Nonbasic;
        if let Some(value) = constant {
            let entry = (!value.is_zero()).then(|| Entry::new(Column::ONE, value));
            self.put_to_sleep(leaving, Vec::from_iter(entry));
        }
        if idle { self.put_to_sleep(entering, row) } else { self.attach(entering, row) }
    }

    pub fn columns(&self) -> impl Iterator<Item = Column> {
        (0..self.roles.len() as u32).map(Column)
    }

    /// For assertions: each row has what its [`Role`] promises, and entries and uses point at each other.
    pub fn is_well_formed(&self) -> bool {
        let is_linked = |row: Column, slot: usize, entry: &Entry| {
            let link = self.uses[entry.column.index()].get(entry.slot as usize);
            link.is_some_and(|link| link.row == row && link.slot as usize == slot)
        };
        let is_sound = |row: Column, (slot, entry): (usize, &Entry)| match (
            self.role(row),
            self.role(entry.column),
        ) {
            (Role::Basic, Role::Nonbasic) => {
                !entry.coefficient.is_zero() && is_linked(row, slot, entry)
            }
            (Role::Basic | Role::Nonbasic, _) => false,
            (Role::Asleep { rank }, Role::Asleep { rank: other }) => rank < other,
            (Role::Asleep { .. }, _) => true,
        };
        let awake = self.columns().filter(|&row| self.role(row) == Role::Basic);
        let entries: usize = awake.map(|row| self.row(row).len()).sum();
        self.columns().all(|row| self.row(row).iter().enumerate().all(|at| is_sound(row, at)))
            && entries == self.uses.iter().map(Vec::len).sum::<usize>()
            && self.positions.iter().all(|&position| position == ABSENT)
    }

    /// Replaces a column by a sum in all rows that are awake.
    fn substitute(&mut self, column: Column, sum: &[Entry]) {
        for (entry, position) in sum.iter().zip(0..) {
            self.positions[entry.column.index()] = position;
        }
        self.matched.clear();
        self.matched.resize(sum.len(), false);
        while let Some(&Use { row, slot }) = self.uses[column.index()].last() {
            let factor = self.remove(row, slot as usize).coefficient;
            charge(3 + self.row(row).len() / 4 + 3 * sum.len() / 2);
            self.add_multiple(row, &factor, sum);
        }
        sum.iter().for_each(|entry| self.positions[entry.column.index()] = ABSENT);
    }

    /// Adds `factor · sum` to a row; `positions` describes `sum`.
    fn add_multiple(&mut self, row: Column, factor: &Fraction, sum: &[Entry]) {
        for slot in (0..self.row(row).len()).rev() {
            let entry = &mut self.rows[row.index()][slot];
            let position = self.positions[entry.column.index()];
            if position != ABSENT {
                self.matched[position as usize] = true;
                entry.coefficient.add_product(factor, &sum[position as usize].coefficient);
                if entry.coefficient.is_zero() {
                    self.remove(row, slot);
                }
            }
        }
        let entries = &mut self.rows[row.index()];
        for (entry, matched) in sum.iter().zip(&mut self.matched) {
            if !mem::take(matched) {
                let uses = &mut self.uses[entry.column.index()];
                let (slot, coefficient) = (uses.len() as u32, factor * &entry.coefficient);
                uses.push(Use { row, slot: entries.len() as u32 });
                entries.push(Entry { column: entry.column, slot, coefficient });
            }
        }
    }

    fn remove(&mut self, row: Column, slot: usize) -> Entry {
        let entries = &mut self.rows[row.index()];
        let entry = entries.swap_remove(slot);
        if let Some(moved) = entries.get(slot) {
            self.uses[moved.column.index()][moved.slot as usize].slot = slot as u32;
        }
        self.unlink(&entry);
        entry
    }

    #[inline]
    fn unlink(&mut self, entry: &Entry) {
        let uses = &mut self.uses[entry.column.index()];
        uses.swap_remove(entry.slot as usize);
        if let Some(moved) = uses.get(entry.slot as usize) {
            self.rows[moved.row.index()][moved.slot as usize].slot = entry.slot;
        }
    }

    fn detach(&mut self, row: Column) -> Vec<Entry> {
        let entries = mem::take(&mut self.rows[row.index()]);
        charge(2 + entries.len());
        entries.iter().for_each(|entry| self.unlink(entry));
        entries
    }

    fn attach(&mut self, row: Column, mut entries: Vec<Entry>) {
        charge(2 + entries.len());
        for (entry, slot) in entries.iter_mut().zip(0..) {
            let uses = &mut self.uses[entry.column.index()];
            entry.slot = uses.len() as u32;
            uses.push(Use { row, slot });
        }
        self.rows[row.index()] = entries;
        self.roles[row.index()] = Role::Basic;
    }

    fn put_to_sleep(&mut self, row: Column, entries: Vec<Entry>) {
        self.clock += 1;
        self.rows[row.index()] = entries;
        self.roles[row.index()] = Role::Asleep { rank: self.clock };
    }
}
