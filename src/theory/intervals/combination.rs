//! Proposes sums of constraints in which the linear terms cancel.
//!
//! For equations that is the preconditioner of the interval Newton method, and for inequalities a
//! choice of Lagrange multipliers. The weights are only guesses: any of the right signs are sound.

use itertools::Itertools;

use super::taylor::Summary;
use crate::algebra::{Sign, SignSet};
use crate::budget::charge;
use crate::theory::tuning::COMBINED_ROWS;

/// A sum of constraints, which is zero or not negative at each solution.
#[derive(Clone)]
pub struct Combination {
    pub weights: Vec<f64>,
    slopes: Vec<f64>,
    /// About the greatest value of the other terms.
    offset: f64,
    pub signs: SignSet,
}

impl Combination {
    fn add(&mut self, factor: f64, other: &Combination) {
        charge(2 + (self.weights.len() + self.slopes.len()) / 8);
        let own = self.weights.iter_mut().chain(&mut self.slopes);
        own.zip(other.weights.iter().chain(&other.slopes)).for_each(|(a, b)| *a += factor * b);
        self.offset += factor * other.offset;
    }

    /// About the greatest value with a multiple of `other` added.
    fn top_with(&self, factor: f64, other: &Combination) -> f64 {
        let slopes = self.slopes.iter().zip(&other.slopes).map(|(a, b)| (a + factor * b).abs());
        self.offset + factor * other.offset + slopes.sum::<f64>()
    }

    /// The position of the steepest slope.
    fn pivot(&self) -> Option<usize> {
        let at = self.slopes.iter().position_max_by(|a, b| a.abs().total_cmp(&b.abs()))?;
        (self.slopes[at] != 0.0).then_some(at)
    }

    /// How much room the box leaves to the inequality, relative to its variation there.
    fn room(&self) -> f64 {
        self.offset / self.slopes.iter().map(|slope| slope.abs()).sum::<f64>()
    }
}

/// Sums of at least two of the constraints that may say more about the box than those do.
pub fn combinations(rows: &[(&Summary, SignSet)]) -> Vec<Combination> {
    if !(2..=COMBINED_ROWS).contains(&rows.len()) {
        return Vec::new();
    }
    let single = |(at, &(summary, signs)): (usize, &(&Summary, SignSet))| {
        let sign = if signs.contains(Sign::Negative) { -1.0 } else { 1.0 };
        let end = if sign < 0.0 { summary.offset.low() } else { summary.offset.high() };
        let is_equation = signs == SignSet::ZERO;
        (signs != SignSet::NONZERO).then(|| Combination {
            weights: (0..rows.len()).map(|other| if other == at { sign } else { 0.0 }).collect(),
            slopes: summary.slopes.iter().map(|slope| sign * slope).collect(),
            offset: sign
                * if is_equation { summary.at_centre } else { end.midpoint(summary.at_centre) },
            signs: if is_equation { signs } else { SignSet::NONNEGATIVE },
        })
    };
    let mut sums = rows.iter().enumerate().filter_map(single).collect_vec();
    // Gauss-Jordan elimination.
    for at in 0..sums.len() {
        let equation = sums[at].clone();
        let Some(pivot) = equation.pivot().filter(|_| equation.signs == SignSet::ZERO) else {
            continue;
        };
        for (_, sum) in sums.iter_mut().enumerate().filter(|&(other, _)| other != at) {
            sum.add(-sum.slopes[pivot] / equation.slopes[pivot], &equation);
        }
    }
    let inequalities = sums.iter().filter(|sum| sum.signs != SignSet::ZERO).collect_vec();
    let tightest = tightest_sum(&inequalities);
    sums.extend(tightest);
    sums.retain(|sum| sum.weights.iter().filter(|&&weight| weight != 0.0).count() > 1);
    sums
}

/// Starts from the inequality with the least room, and adds each other one with its best factor.
fn tightest_sum(inequalities: &[&Combination]) -> Option<Combination> {
    let by_room = inequalities.iter().sorted_by(|a, b| a.room().total_cmp(&b.room())).collect_vec();
    let (&&first, others) = by_room.split_first()?;
    let mut sum = first.clone();
    for other in others {
        charge(5 + sum.slopes.len().pow(2) / 8);
        // The top is convex and piecewise linear in the factor, with corners where a slope cancels.
        let corners = sum.slopes.iter().zip(&other.slopes).map(|(a, b)| -a / b);
        let factors = [0.0].into_iter().chain(corners.filter(|&at| at > 0.0 && at.is_finite()));
        let best =
            factors.min_by(|&a, &b| sum.top_with(a, other).total_cmp(&sum.top_with(b, other)))?;
        sum.add(best, other);
    }
    (sum.weights != first.weights).then_some(sum)
}
