//! The part of the plane that a picture shows, and curves traced through it.

use itertools::Itertools;

use super::Spot;
use super::arrangement::Stack;
use super::tuning::{COLUMNS, FEWEST_COLUMNS, INSET};
use crate::algebra::{Poly, Rat, Real, Var};
use crate::budget::Interruptible;
use crate::formula::Model;

/// The lower and the upper end of each axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Window(pub [[f64; 2]; 2]);

impl Window {
    /// `None` unless there are two ascending numbers for each of the one or two `axes`.
    pub fn new(ranges: &[[f64; 2]], axes: usize) -> Option<Window> {
        let ascends = |&[low, high]: &[f64; 2]| -1e150 < low && low < high && high < 1e150;
        let is_valid = ranges.len() == axes && ranges.iter().all(ascends);
        is_valid.then(|| Window([ranges[0], *ranges.get(1).unwrap_or(&[-1.0, 1.0])]))
    }

    /// A window around the places where the truth value of any of these sets changes.
    pub(super) fn around<'a>(sets: impl IntoIterator<Item = &'a [Stack]>) -> Interruptible<Window> {
        let (mut xs, mut ys) = (Vec::new(), Vec::new());
        for (stacks, at) in sets.into_iter().flat_map(|set| (0..set.len()).map(move |at| (set, at)))
        {
            let stack = &stacks[at];
            if at % 2 == 1
                && !stacks[at - 1..=at + 1].iter().flat_map(|stack| &stack.truths).all_equal()
            {
                xs.push(stack.x.to_f64()?);
            }
            for (root, truths) in stack.roots.iter().zip(stack.truths.windows(3).step_by(2)) {
                if !truths.iter().all_equal() {
                    ys.push(root.value.to_f64()?);
                }
            }
        }
        let [x, y] = [xs, ys].map(|values| {
            let (low, high) = values
                .into_iter()
                .filter(|value| value.abs() < 1e150)
                .minmax()
                .into_option()
                .unwrap_or_default();
            let reach = if high > low { 0.75 * (high - low) } else { 2f64.max(low.abs() / 2.0) };
            ((low + high) / 2.0, reach.max(1e-9 * high.abs()))
        });
        // Circles stay round unless the scales are far apart.
        let (least, most) = (x.1.min(y.1), x.1.max(y.1));
        let reach = |own: f64| if most < 3.0 * least { most } else { own };
        Ok(Window([x, y].map(|(middle, own)| [middle - reach(own), middle + reach(own)])))
    }

    pub(super) fn height(&self) -> f64 {
        self.0[1][1] - self.0[1][0]
    }

    /// A height, moved to just outside the window if it is far from it.
    pub(super) fn clamp(&self, y: f64) -> f64 {
        y.clamp(self.0[1][0] - self.height(), self.0[1][1] + self.height())
    }

    /// Abscissae in the window and strictly between two ends. They crowd near the ends, where curves turn steep.
    pub(super) fn columns(&self, ends: [Option<&Real>; 2]) -> Interruptible<Vec<(f64, Real)>> {
        let [left, right] = self.0[0];
        let start = ends[0].map_or(Ok(left), Real::to_f64)?.max(left);
        let width = ends[1].map_or(Ok(right), Real::to_f64)?.min(right) - start;
        let count = FEWEST_COLUMNS + (COLUMNS * width / (right - left)) as usize;
        let mut columns = Vec::new();
        for step in (0..=count).filter(|_| width > 0.0) {
            let share = (1.0 - (std::f64::consts::PI * step as f64 / count as f64).cos()) / 2.0;
            let x = start + width * share.clamp(INSET, 1.0 - INSET);
            let Ok(exact) = Rat::try_from(x).map(Real::from) else { continue };
            let is_after =
                ends[0].map_or(Ok(true), |end| end.compare(&exact).map(|order| order.is_lt()))?;
            if is_after
                && ends[1].map_or(Ok(true), |end| end.compare(&exact).map(|order| order.is_gt()))?
            {
                columns.push((x, exact));
            }
        }
        Ok(columns)
    }

    /// The graph of a root over columns. Without a root, a line beyond the lower (0) or upper (1) edge.
    pub(super) fn trace(
        &self,
        root: Option<(&Poly, usize)>,
        side: usize,
        columns: &[(f64, Real)],
        [x, y]: [Var; 2],
    ) -> Interruptible<Vec<Spot>> {
        let mut point = Model::default();
        let spot = |(abscissa, exact): &(f64, Real)| {
            point.set_real(x, exact.clone());
            let value = match root {
                Some((poly, index)) => {
                    poly.roots_at(y, &point)?.and_then(|roots| roots.into_iter().nth(index))
                }
                None => None,
            };
            let beyond = [f64::NEG_INFINITY, f64::INFINITY][side];
            Ok([*abscissa, self.clamp(value.map_or(Ok(beyond), |value| value.to_f64())?)])
        };
        columns.iter().map(spot).collect()
    }
}
