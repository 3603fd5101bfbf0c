//! Krawczyk's test: if `x - Y f(x)` maps a box into its interior, then `f` has exactly one zero there.

use faer::Mat;
use faer::linalg::solvers::DenseSolveCore;
use itertools::Itertools;

use super::circuit::{Axis, Circuit, Gradient, Wire, as_box, hull};
use super::error_free::TINY;
use super::tuning::{LEAST_PIVOT, NEWTON_STEPS, RADII, SHORT_UNIT};
use super::{Echelon, FloatInterval};
use crate::budget::{Interruptible, spend};

/// A box in which some nodes have exactly one common zero.
pub struct Zero {
    /// They are points, but for those of the `axes`.
    pub sides: Vec<FloatInterval>,
    pub equations: Vec<Wire>,
    /// The unknowns that were solved for, one for each equation.
    pub axes: Vec<Axis>,
    /// `Y`, which is near the inverse of the Jacobian.
    pub inverse: Mat<f64>,
}

/// Proves a common zero of the `equations` near a finite `point`. It moves as many of the `free` axes as there are
/// equations, and leaves the rest where they are. The zero may lie outside any bounds that the circuit states.
pub fn enclose_zero(
    circuit: &Circuit,
    point: &[f64],
    equations: &[Wire],
    free: &[Axis],
) -> Interruptible<Option<Zero>> {
    let axes = pivots(circuit, point, equations, free)?.into_iter().map(|of| of.1).collect_vec();
    if axes.len() < equations.len() {
        return Ok(None);
    }
    let (sides, equations) = (as_box(point), equations.to_vec());
    let mut zero = Zero { sides, equations, axes, inverse: Mat::zeros(0, 0) };
    let Some(steps) = zero.newton(circuit)? else { return Ok(None) };
    for radius in RADII {
        let mut sides = zero.sides.clone();
        for (&axis, step) in zero.axes.iter().zip(&steps) {
            let size = 1.0 + sides[axis].magnitude();
            sides[axis] = sides[axis].widened(2.0 * step.magnitude() + radius * size);
        }
        let Some(contraction) = zero.contraction(circuit, &sides)? else { continue };
        let radii = zero.axes.iter().map(|&axis| (sides[axis] - zero.sides[axis]).magnitude());
        let spreads = spreads(&contraction, &radii.collect_vec());
        let image = |at: usize| zero.sides[zero.axes[at]] + steps[at].widened(spreads[at]);
        let images =
            zero.axes.iter().enumerate().map(|(at, &axis)| (axis, image(at))).collect_vec();
        let is_inside = |&(axis, image): &(Axis, FloatInterval)| {
            sides[axis].low() < image.low() && image.high() < sides[axis].high()
        };
        if images.iter().all(is_inside) {
            images.into_iter().for_each(|(axis, image)| zero.sides[axis] = image);
            return Ok(Some(zero));
        }
    }
    Ok(None)
}

/// The `equations` that seem independent of those before them at `point`, each with a `free` axis to solve it for.
pub fn pivots(
    circuit: &Circuit,
    point: &[f64],
    equations: &[Wire],
    free: &[Axis],
) -> Interruptible<Vec<(Wire, Axis)>> {
    let ranges = circuit.ranges(&as_box(point), &[])?;
    let (mut found, mut echelon) = (Vec::new(), Echelon::default());
    for &wire in equations {
        let mut row = vec![0.0; point.len()];
        for (axis, slope) in circuit.gradient(wire, &ranges)?.unwrap_or_default() {
            row[axis] = slope.centre();
        }
        let pivot = echelon.insert(row, free.iter().copied(), LEAST_PIVOT, |_| 1.0)?;
        found.extend(pivot.map(|axis| (wire, axis)));
    }
    Ok(found)
}

/// Upper bounds on the product of a matrix and a vector, neither of which has a negative entry.
fn spreads(matrix: &Mat<f64>, radii: &[f64]) -> Vec<f64> {
    let slack = 1.0 + (radii.len() + 2) as f64 * f64::EPSILON;
    let sum = |row| radii.iter().enumerate().map(|(at, of)| matrix[(row, at)] * of).sum::<f64>();
    (0..radii.len()).map(|row| sum(row) * slack + TINY).collect()
}

impl Zero {
    /// Whether the equations have no other zero in a box that holds this one. That is so if `I - Y J` shrinks some
    /// positive vector, since each `J` is then regular.
    pub fn is_alone_in(&self, circuit: &Circuit, sides: &[FloatInterval]) -> Interruptible<bool> {
        let convex = sides.iter().map(|side| side.without_hole()).collect_vec();
        let Some(contraction) = self.contraction(circuit, &convex)? else { return Ok(false) };
        let vector = self.axes.iter().map(|&axis| 1.0 + sides[axis].magnitude()).collect_vec();
        // One product finds the scales of the unknowns.
        let images = spreads(&contraction, &vector).into_iter().zip(vector);
        let vector = images.map(|(image, own)| image + f64::EPSILON * own).collect_vec();
        Ok(spreads(&contraction, &vector).iter().zip(&vector).all(|(new, old)| new < old))
    }

    /// The same zero, with points for the coordinates that are shown to be short floats. Each of those must make an
    /// equation hold whatever the others are. That decides a bound on which the zero lies.
    pub fn with_short_coordinates(self, circuit: &Circuit) -> Interruptible<Zero> {
        let (mut sides, mut free) = (self.sides.clone(), Vec::new());
        for &axis in &self.axes {
            let short =
                FloatInterval::point((sides[axis].centre() / SHORT_UNIT).round() * SHORT_UNIT);
            if short.is_subset(sides[axis]) { sides[axis] = short } else { free.push(axis) }
        }
        let inexact = |sides: &[FloatInterval]| {
            let ranges = circuit.ranges(sides, &[])?;
            let all = self.equations.iter().copied();
            Interruptible::Ok(all.filter(|&wire| ranges[wire] != FloatInterval::ZERO).collect_vec())
        };
        let (rest, centre) =
            (inexact(&sides)?, sides.iter().map(|side| side.centre()).collect_vec());
        if (1..self.axes.len()).contains(&free.len())
            && rest.len() == free.len()
            && let Some(other) = enclose_zero(circuit, &centre, &rest, &free)?
            && inexact(&other.sides)? == rest
            && self.is_alone_in(circuit, &hull(other.sides.clone(), &self.sides))?
        {
            return Ok(other);
        }
        Ok(self)
    }

    /// For each equation, its slopes by the positions among the `axes`. `None` unless all are bounded.
    fn jacobian(
        &self,
        circuit: &Circuit,
        ranges: &[FloatInterval],
    ) -> Interruptible<Option<Vec<Gradient>>> {
        let mut columns = vec![None; circuit.axes()];
        self.axes.iter().enumerate().for_each(|(column, &axis)| columns[axis] = Some(column));
        let mut rows = Vec::new();
        for &wire in &self.equations {
            let Some(gradient) = circuit.gradient(wire, ranges)? else { return Ok(None) };
            let own = gradient.into_iter().filter_map(|(axis, of)| Some((columns[axis]?, of)));
            rows.push(own.collect_vec());
        }
        let is_bounded = rows.iter().flatten().all(|(_, slope)| slope.width().is_finite());
        Ok(is_bounded.then_some(rows))
    }

    /// Moves the sides, which are still points, by Newton's method. Returns enclosures of the next step, `-Y f(x)`.
    fn newton(&mut self, circuit: &Circuit) -> Interruptible<Option<Vec<FloatInterval>>> {
        let n = self.axes.len();
        for _ in 0..NEWTON_STEPS {
            spend(100 + 4 * n * n + n * n * n / 50)?;
            let values = circuit.ranges(&self.sides, &[])?;
            let Some(rows) = self.jacobian(circuit, &values)? else { return Ok(None) };
            let mut matrix = Mat::zeros(n, n);
            for (row, slopes) in rows.iter().enumerate() {
                slopes.iter().for_each(|&(column, slope)| matrix[(row, column)] = slope.centre());
            }
            self.inverse = matrix.partial_piv_lu().inverse();
            if !self.inverse.is_all_finite() {
                return Ok(None);
            }
            let step = |row: usize| {
                let term =
                    |at| FloatInterval::point(self.inverse[(row, at)]) * values[self.equations[at]];
                -(0..n).map(term).sum::<FloatInterval>()
            };
            let steps = (0..n).map(step).collect_vec();
            if !steps.iter().all(|step| step.magnitude() < 1e100) {
                return Ok(None);
            }
            let is_lost_in_rounding = |(&axis, step): (&Axis, &FloatInterval)| {
                let size = 1.0 + self.sides[axis].magnitude();
                step.centre().abs() <= step.width() + 4.0 * f64::EPSILON * size
            };
            if self.axes.iter().zip(&steps).all(is_lost_in_rounding) {
                return Ok(Some(steps));
            }
            for (&axis, step) in self.axes.iter().zip(steps) {
                self.sides[axis] = FloatInterval::point(self.sides[axis].low() + step.centre());
            }
        }
        Ok(None)
    }

    /// Upper bounds on the sizes of the entries of `I - Y J`, for each Jacobian `J` on a box.
    pub fn contraction(
        &self,
        circuit: &Circuit,
        sides: &[FloatInterval],
    ) -> Interruptible<Option<Mat<f64>>> {
        let Some(rows) = self.jacobian(circuit, &circuit.ranges(sides, &[])?)? else {
            return Ok(None);
        };
        // A sum of `n` products is off by less than this share of the sum of their sizes.
        let (n, share) = (rows.len(), (rows.len() + 4) as f64 * f64::EPSILON);
        let (mut centres, mut radii) = (Mat::<f64>::zeros(n, n), Mat::<f64>::zeros(n, n));
        for (at, slopes) in rows.iter().enumerate() {
            spend(slopes.len() * (2 + n / 4))?;
            for &(column, slope) in slopes {
                let (centre, radius) = slope.as_ball();
                let radius = radius + share * centre.abs();
                for row in 0..n {
                    centres[(row, column)] += self.inverse[(row, at)] * centre;
                    radii[(row, column)] += self.inverse[(row, at)].abs() * radius;
                }
            }
        }
        let size = |row, column| {
            let centre = f64::from(row == column) - centres[(row, column)];
            (centre.abs() + radii[(row, column)]) * (1.0 + share) + TINY
        };
        Ok(Some(Mat::from_fn(n, n, size)).filter(|sizes| sizes.is_all_finite()))
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::numeric::circuit::Gate;

    /// Sums of products of two unknowns, minus their values at a `root` of small integers.
    fn planted(rng: &mut Rng, root: &[f64], count: usize) -> (Circuit, Vec<Wire>) {
        let mut circuit = Circuit::default();
        root.iter().for_each(|_| _ = circuit.add_unknown(false));
        let equation = |own: usize| {
            let pairs = [own, own, rng.usize(..root.len())].map(|a| [a, rng.usize(..root.len())]);
            let value: f64 = pairs.iter().map(|&[a, b]| root[a] * root[b]).sum();
            let mut parts = pairs.map(|pair| circuit.add(Gate::Multiply, pair.into())).to_vec();
            parts.push(circuit.add(Gate::Constant(FloatInterval::point(-value)), Vec::new()));
            circuit.add(Gate::Add, parts)
        };
        let equations = (0..count).map(equation).collect();
        (circuit, equations)
    }

    #[test]
    fn planted_roots_are_enclosed_and_spare_unknowns_stay() {
        let (mut rng, mut proved) = (Rng::with_seed(1), 0);
        for (n, spare) in (1..40).chain([200]).cartesian_product([0, 3]) {
            let root = (0..n + spare).map(|_| f64::from(rng.i32(1..30))).collect_vec();
            let (circuit, equations) = planted(&mut rng, &root, n);
            let nudge = if spare == 0 { 1e-5 } else { 0.0 };
            let start = root.iter().map(|value| value + nudge * rng.f64()).collect_vec();
            let free = (0..root.len()).collect_vec();
            let Some(zero) = enclose_zero(&circuit, &start, &equations, &free).unwrap() else {
                continue;
            };
            for (side, value) in zero.sides.iter().zip(as_box(&root)) {
                assert!(value.is_subset(*side) && side.width() < 1e-6, "{value:?} {side:?}");
            }
            assert_eq!(zero.sides.iter().filter(|side| side.width() == 0.0).count(), spare);
            proved += 1;
        }
        assert!(proved > 70, "{proved}");
    }

    #[test]
    fn a_double_root_and_a_near_miss_are_not_proved() {
        for (shift, start) in [0.0, 1e-30].into_iter().cartesian_product([0.0, 1e-15, 1e-9, 0.1]) {
            let mut circuit = Circuit::default();
            let x = circuit.add_unknown(false);
            let square = circuit.add(Gate::Power(2), vec![x]);
            let shift = circuit.add(Gate::Constant(FloatInterval::point(shift)), Vec::new());
            let sum = circuit.add(Gate::Add, vec![square, shift]);
            assert!(enclose_zero(&circuit, &[start], &[sum], &[0]).unwrap().is_none());
        }
    }
}
