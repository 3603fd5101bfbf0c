//! The sparse LU factors of a basis, after Markowitz, with updates in product form.

use super::sparse::{Entry, Sparse};
use super::tuning::{MOST_UPDATES, NEGLIGIBLE, SINGULAR, THRESHOLD};
use crate::budget::charge;

#[derive(Clone, Copy)]
struct Pivot {
    row: usize,
    column: usize,
    inverse: f64,
}

#[derive(Clone, Default)]
pub struct Lu {
    pivots: Vec<Pivot>,
    /// The multiples of the row of a pivot that were taken from other rows, and those rows of pivots.
    lower: Sparse,
    lower_rows: Vec<usize>,
    /// For each pivot the rest of its row; and for each column its entries there, by their rows.
    upper: Sparse,
    upper_columns: Sparse,
    /// The columns that have entered since, each with its place and the inverse of its pivot.
    etas: Sparse,
    eta_pivots: Vec<Entry>,
}

/// The columns that depend on the others, each with a row that has no pivot.
pub struct Singular(pub Vec<(usize, usize)>);

/// The rows and columns that have no pivot yet.
struct Active {
    rows: Vec<bool>,
    columns: Vec<bool>,
}

impl Lu {
    pub fn factor(&mut self, columns: &Sparse) -> Result<(), Singular> {
        let size = columns.lines();
        [&mut self.lower, &mut self.upper, &mut self.etas].into_iter().for_each(Sparse::clear);
        self.pivots.clear();
        self.lower_rows.clear();
        self.eta_pivots.clear();
        let rows = columns.transposed(size);
        let mut active = Active { rows: vec![true; size], columns: vec![true; size] };
        self.take_singletons(&rows, columns, &mut active);
        if self.pivots.len() < size {
            self.eliminate(&rows, &mut active);
        }
        charge(20 + 3 * size + 2 * (self.lower.size() + self.upper.size()));
        if self.pivots.len() < size {
            let [columns, rows] =
                [&active.columns, &active.rows].map(|all| (0..size).filter(|&at| all[at]));
            return Err(Singular(columns.zip(rows).collect()));
        }
        self.upper_columns = self.upper.transposed(size);
        self.upper_columns.rename(|step| self.pivots[step].row);
        Ok(())
    }

    fn add_pivot(&mut self, row: usize, column: usize, value: f64, active: &mut Active) {
        (active.rows[row], active.columns[column]) = (false, false);
        self.pivots.push(Pivot { row, column, inverse: value.recip() });
    }

    /// Takes the pivots that are alone in their column or row, which cause no fill.
    fn take_singletons(&mut self, rows: &Sparse, columns: &Sparse, active: &mut Active) {
        let size = rows.lines();
        let mut counts = Vec::from_iter((0..size).map(|column| columns[column].len()));
        let mut pending = Vec::from_iter((0..size).filter(|&column| counts[column] == 1));
        while let Some(column) = pending.pop() {
            let entry = columns[column].iter().find(|entry| active.rows[entry.0]);
            let Some(&(row, value)) = entry.filter(|entry| entry.1.abs() > SINGULAR) else {
                continue;
            };
            self.add_pivot(row, column, value, active);
            self.upper.push(rows[row].iter().copied().filter(|entry| active.columns[entry.0]));
            for &(other, _) in &self.upper[self.pivots.len() - 1] {
                counts[other] -= 1;
                pending.extend((counts[other] == 1).then_some(other));
            }
        }
        for row in (0..size).filter(|&row| active.rows[row]) {
            counts[row] = rows[row].iter().filter(|entry| active.columns[entry.0]).count();
            pending.extend((counts[row] == 1).then_some(row));
        }
        while let Some(row) = pending.pop() {
            let entry = rows[row].iter().find(|entry| active.columns[entry.0]);
            let Some(&(column, value)) = entry.filter(|entry| entry.1.abs() > SINGULAR) else {
                continue;
            };
            self.add_pivot(row, column, value, active);
            self.upper.push([]);
            let others = columns[column].iter().filter(|entry| active.rows[entry.0]);
            self.lower.push(others.map(|&(other, own)| (other, own / value)));
            for &(other, _) in &self.lower[self.lower_rows.len()] {
                counts[other] -= 1;
                pending.extend((counts[other] == 1).then_some(other));
            }
            self.lower_rows.push(row);
        }
    }

    /// Gaussian elimination of the rest: in a shortest column, the shortest row with a large entry.
    fn eliminate(&mut self, all: &Sparse, active: &mut Active) {
        let size = all.lines();
        let (mut rows, mut users) = (vec![Vec::new(); size], vec![Vec::new(); size]);
        for row in (0..size).filter(|&row| active.rows[row]) {
            rows[row].reserve(2 * all[row].len());
            rows[row].extend(all[row].iter().copied().filter(|entry| active.columns[entry.0]));
            rows[row].iter().for_each(|&(column, _): &Entry| users[column].push(row));
        }
        let mut counts = Vec::from_iter(users.iter().map(Vec::len));
        let mut left = Vec::from_iter((0..size).filter(|&column| active.columns[column]));
        let (mut places, mut entries) = (vec![usize::MAX; size], Vec::<Entry>::new());
        while let Some(shortest) = (0..left.len()).min_by_key(|&at| counts[left[at]]) {
            let column = left.swap_remove(shortest);
            entries.clear();
            for &row in users[column].iter().filter(|&&row| active.rows[row]) {
                let at = rows[row].iter().position(|entry| entry.0 == column);
                entries.extend(at.map(|at| (row, rows[row].swap_remove(at).1)));
            }
            let least = entries.iter().map(|of| THRESHOLD * of.1.abs()).fold(SINGULAR, f64::max);
            let large = entries.iter().filter(|entry| entry.1.abs() >= least);
            let Some(&(row, value)) = large.min_by_key(|entry| rows[entry.0].len()) else {
                continue;
            };
            self.add_pivot(row, column, value, active);
            let own = std::mem::take(&mut rows[row]);
            own.iter().for_each(|entry| counts[entry.0] -= 1);
            entries.retain(|entry| entry.0 != row && entry.1.abs() > NEGLIGIBLE);
            charge(10 + left.len() / 8 + entries.len() * (2 + own.len() / 2));
            for (other, share) in &mut entries {
                *share /= value;
                let target = &mut rows[*other];
                target.iter().enumerate().for_each(|(at, entry)| places[entry.0] = at);
                for &(at, value) in &own {
                    match target.get_mut(places[at]).filter(|entry| entry.0 == at) {
                        Some(entry) => entry.1 -= *share * value,
                        None => {
                            target.push((at, -*share * value));
                            users[at].push(*other);
                            counts[at] += 1;
                        }
                    }
                }
            }
            self.upper.push(own.into_iter().filter(|entry| entry.1.abs() > NEGLIGIBLE));
            self.lower.push(entries.iter().copied());
            self.lower_rows.push(row);
        }
    }

    /// Solves `B x = vector`, and leaves zeros in `vector`.
    pub fn solve(&self, vector: &mut [f64], solution: &mut [f64]) {
        for (line, &row) in self.lower_rows.iter().enumerate() {
            if vector[row].abs() > NEGLIGIBLE {
                self.lower.add_to(line, -vector[row], vector);
            }
        }
        solution.fill(0.0);
        for &Pivot { row, column, inverse } in self.pivots.iter().rev() {
            let value = std::mem::take(&mut vector[row]);
            if value.abs() > NEGLIGIBLE {
                solution[column] = value * inverse;
                self.upper_columns.add_to(column, -value * inverse, vector);
            }
        }
        for (line, &(place, inverse)) in self.eta_pivots.iter().enumerate() {
            if solution[place].abs() > NEGLIGIBLE {
                solution[place] *= inverse;
                self.etas.add_to(line, -solution[place], solution);
            }
        }
    }

    /// Solves `Bᵀ y = vector`, and leaves zeros in `vector`.
    pub fn solve_transposed(&self, vector: &mut [f64], solution: &mut [f64]) {
        for (line, &(place, inverse)) in self.eta_pivots.iter().enumerate().rev() {
            vector[place] = (vector[place] - self.etas.dot(line, vector)) * inverse;
        }
        solution.fill(0.0);
        for (step, &Pivot { row, column, inverse }) in self.pivots.iter().enumerate() {
            let value = std::mem::take(&mut vector[column]);
            if value.abs() > NEGLIGIBLE {
                solution[row] = value * inverse;
                self.upper.add_to(step, -value * inverse, vector);
            }
        }
        for (line, &row) in self.lower_rows.iter().enumerate().rev() {
            solution[row] -= self.lower.dot(line, solution);
        }
    }

    /// Puts a column in a `place` of the basis. It is given as its `solution`.
    pub fn replace(&mut self, place: usize, solution: &[f64]) {
        let entries = solution.iter().copied().enumerate();
        self.etas.push(entries.filter(|&(at, value)| value.abs() > NEGLIGIBLE && at != place));
        self.eta_pivots.push((place, solution[place].recip()));
    }

    pub fn updates(&self) -> usize {
        self.eta_pivots.len()
    }

    /// The entries that solving may read.
    pub fn size(&self) -> usize {
        self.pivots.len() + self.lower.size() + self.upper.size() + self.etas.size()
    }

    /// Whether new factors would pay.
    pub fn is_stale(&self) -> bool {
        let fresh = self.size() - self.etas.size();
        self.updates() >= MOST_UPDATES || self.updates() * self.etas.size() > 100 * fresh
    }
}
