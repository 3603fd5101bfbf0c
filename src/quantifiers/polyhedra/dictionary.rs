//! The revised simplex method over the integers, with Edmonds' pivots that need no gcd.

use dashu_base::BitTest;
use itertools::Itertools;

use crate::algebra::{Int, Sum};
use crate::budget::{Interruptible, spend};
use crate::quantifiers::tuning::STEEPEST_EDGE_ROWS;

/// A row holds the constant, the factor of an infinitesimal, and then a coefficient for each column.
const CONSTANT: usize = 0;
const PERTURBATION: usize = 1;
const FIRST: usize = 2;

/// A sum of coordinates, plus a multiple of the infinitesimal.
struct Slack {
    terms: Vec<(usize, Int)>,
    perturbation: u32,
}

/// A polyhedron, as its coordinates in terms of the columns: the slacks that are zero at a vertex.
pub struct Dictionary {
    /// They are not negative.
    slacks: Vec<Slack>,
    /// A row for each coordinate, over the positive `denominator`.
    rows: Vec<Vec<Int>>,
    /// For each row, the places that are not zero. Most rows of a polytope given by its vertices have one.
    supports: Vec<Vec<usize>>,
    denominator: Int,
    /// So many of the first coordinates are of interest.
    outputs: usize,
}

impl Slack {
    fn new(coefficients: &[Int]) -> Slack {
        let terms = coefficients.iter().cloned().enumerate().filter(|(_, value)| !value.is_zero());
        Slack { terms: terms.collect(), perturbation: 0 }
    }
}

impl Dictionary {
    /// The cone of linear `equations` and `inequalities` without its lines, and the outputs of those.
    pub fn of_cone(
        equations: &[Vec<Int>],
        inequalities: &[Vec<Int>],
        outputs: usize,
    ) -> Interruptible<(Dictionary, Vec<Vec<Int>>)> {
        let width = inequalities.first().map_or(0, Vec::len);
        spend(width * (width + inequalities.len()))?;
        let unit =
            |at: usize| (0..FIRST + width).map(|column| Int::from(column == FIRST + at)).collect();
        let slacks = inequalities.iter().map(|row| Slack::new(row)).collect();
        let mut cone = Dictionary {
            slacks,
            rows: (0..width).map(unit).collect(),
            supports: (0..width).map(|at| vec![FIRST + at]).collect(),
            denominator: Int::ONE,
            outputs,
        };
        for equation in equations {
            let row = cone.row(&Slack::new(equation))?;
            if let Some(column) = row.iter().rposition(|value| !value.is_zero()) {
                cone.pivot(row, column)?;
                cone.remove_column(column);
            }
        }
        // These cones are very degenerate. A random infinitesimal shift of the facets gives each pivot a gain.
        let mut rng = fastrand::Rng::with_seed(0);
        let (mut lines, mut shifts) =
            (Vec::new(), inequalities.iter().map(|_| rng.u32(1..1 << 20)).collect_vec());
        // Each free coordinate gives way to a slack.
        for column in (FIRST..cone.width()).rev() {
            let users = cone
                .slack_column(column)?
                .into_iter()
                .enumerate()
                .filter(|(_, value)| !value.is_zero());
            match users.min_by_key(|(_, value)| value.bit_len()) {
                Some((at, _)) => {
                    cone.pivot(cone.row(&cone.slacks[at])?, column)?;
                    shifts[at] = 0;
                }
                None => {
                    lines.push(cone.column(column));
                    cone.remove_column(column);
                }
            }
        }
        cone.slacks.iter_mut().zip(shifts).for_each(|(slack, shift)| slack.perturbation = shift);
        Ok((cone, lines))
    }

    /// Keeps the part where a `height`, over the outputs, is one. Returns false if that is empty.
    pub fn cut(&mut self, height: &[Int]) -> Interruptible<bool> {
        let columns = (FIRST..self.width()).collect_vec();
        // Until a column can grow without end, all pivots stay at the apex.
        let Err(column) = self.climb(&Slack::new(height), &columns)? else { return Ok(false) };
        let mut excess = self.row(&Slack::new(height))?;
        excess[CONSTANT] -= &self.denominator;
        self.pivot(excess, column)?;
        self.remove_column(column);
        Ok(true)
    }

    /// The outputs of a vertex at which an `objective` over them is greatest, or of a direction in which
    /// it grows without end. A positive optimum is lexicographically greatest, so a vertex of the projection.
    pub fn maximise(&mut self, objective: &[Int]) -> Interruptible<Vec<Int>> {
        let mut columns = (FIRST..self.width()).collect_vec();
        let ties =
            (0..self.outputs).map(|at| Slack { terms: vec![(at, Int::ONE)], perturbation: 0 });
        for (rank, objective) in [Slack::new(objective)].into_iter().chain(ties).enumerate() {
            let costs = match self.climb(&objective, &columns)? {
                Ok(costs) => costs,
                Err(column) => return Ok(self.column(if rank == 0 { column } else { CONSTANT })),
            };
            columns.retain(|&at| costs[at].is_zero());
            if columns.is_empty() || (rank == 0 && costs[CONSTANT] <= Int::ZERO) {
                break;
            }
        }
        Ok(self.column(CONSTANT))
    }

    /// Pivots on `columns`, the steepest first. Returns the row of the objective at its optimum, or a
    /// column along which it has none.
    fn climb(
        &mut self,
        objective: &Slack,
        columns: &[usize],
    ) -> Interruptible<Result<Vec<Int>, usize>> {
        loop {
            let costs = self.row(objective)?;
            let steepness = |&column: &usize| {
                let squares = self
                    .rows
                    .iter()
                    .take(STEEPEST_EDGE_ROWS)
                    .map(|row| row[column].to_f64().value().powi(2));
                (column, costs[column].to_f64().value() / squares.sum::<f64>().sqrt())
            };
            let gains = columns.iter().filter(|&&at| costs[at] > Int::ZERO).map(steepness);
            let Some((column, _)) = gains.max_by(|a, b| a.1.total_cmp(&b.1)) else {
                return Ok(Ok(costs));
            };
            let Some(slack) = self.leaving(column)? else { return Ok(Err(column)) };
            self.pivot(self.row(slack)?, column)?;
        }
    }

    fn width(&self) -> usize {
        self.rows[0].len()
    }

    fn work(&self, products: usize) -> usize {
        products * (1 + self.denominator.bit_len() / 48)
    }

    fn entry(&self, slack: &Slack, column: usize) -> Int {
        let mut sum = Sum::default();
        slack
            .terms
            .iter()
            .for_each(|(at, factor)| sum.add_product(factor, &self.rows[*at][column]));
        if column == PERTURBATION {
            sum.add_product(&slack.perturbation.into(), &self.denominator);
        }
        sum.take()
    }

    fn row(&self, slack: &Slack) -> Interruptible<Vec<Int>> {
        spend(self.work(self.width() * (2 + slack.terms.len())))?;
        Ok((0..self.width()).map(|column| self.entry(slack, column)).collect())
    }

    fn slack_column(&self, column: usize) -> Interruptible<Vec<Int>> {
        spend(self.work(self.slacks.iter().map(|slack| 2 + slack.terms.len()).sum()))?;
        Ok(self.slacks.iter().map(|slack| self.entry(slack, column)).collect())
    }

    fn column(&self, column: usize) -> Vec<Int> {
        self.rows[..self.outputs].iter().map(|row| row[column].clone()).collect()
    }

    fn remove_column(&mut self, column: usize) {
        for (row, places) in self.rows.iter_mut().zip(&mut self.supports) {
            row.swap_remove(column);
            *places = support(row);
        }
    }

    /// The slack that first reaches zero as a column grows.
    fn leaving(&self, column: usize) -> Interruptible<Option<&Slack>> {
        let rates = self.slack_column(column)?;
        let mut falling =
            self.slacks.iter().zip(&rates).filter(|(_, rate)| **rate < Int::ZERO).collect_vec();
        for part in [CONSTANT, PERTURBATION] {
            let rooms =
                falling.into_iter().map(|(slack, rate)| (slack, rate, self.entry(slack, part)));
            let earliest = rooms
                .min_set_by(|(_, a_rate, a), (_, b_rate, b)| (b * *a_rate).cmp(&(a * *b_rate)));
            falling = earliest.into_iter().map(|(slack, rate, _)| (slack, rate)).collect();
        }
        Ok(falling.first().map(|(slack, _)| *slack))
    }

    /// Makes the slack with this `row` a column.
    fn pivot(&mut self, mut row: Vec<Int>, column: usize) -> Interruptible<()> {
        let changed = self.rows.iter().filter(|other| !other[column].is_zero()).count();
        spend(self.work(
            4 * (changed * self.width() + self.supports.iter().map(Vec::len).sum::<usize>() / 2),
        ))?;
        let pivot = std::mem::replace(&mut row[column], -&self.denominator);
        if pivot > Int::ZERO {
            row.iter_mut().for_each(|value| *value = -&*value);
        }
        let pivot = pivot.clone().max(-pivot);
        // By Sylvester's identity the divisions leave no remainder.
        for (other, places) in self.rows.iter_mut().zip(&mut self.supports) {
            let factor = std::mem::take(&mut other[column]);
            if factor.is_zero() {
                places.iter().for_each(|&at| other[at] = &other[at] * &pivot / &self.denominator);
                continue;
            }
            for (value, own) in other.iter_mut().zip(&row) {
                *value = (&*value * &pivot + own * &factor) / &self.denominator;
            }
            *places = support(other);
        }
        self.denominator = pivot;
        Ok(())
    }
}

fn support(row: &[Int]) -> Vec<usize> {
    row.iter().positions(|value| !value.is_zero()).collect()
}
