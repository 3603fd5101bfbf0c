//! Makes a local minimum exact: the conditions of Karush, Kuhn and Tucker, with the constraints that
//! are active there, are a polynomial system with finitely many solutions.

use itertools::Itertools;

use super::lagrangian::Lagrangian;
use super::local_system::LocalSystem;
use super::program::{LocalMinimum, Program};
use crate::algebra::{Point, Poly, Rat, Sign, Var};
use crate::budget::{Interruptible, spend};
use crate::formula::Model;
use crate::numeric::FloatInterval;
use crate::optimise::tuning::{DEPENDENT, SLACK};

/// The system for one minimum. Its solution can go on after a stop.
pub struct Kkt {
    /// For each condition: its multiplier, or `None` if that is to be solved for.
    fixed: Vec<Option<Rat>>,
    system: LocalSystem,
}

/// The multipliers that keep a value: zero for inactive conditions, and the estimate where a gradient
/// depends on those that pull harder.
fn fixed_multipliers(program: &Program, near: &LocalMinimum) -> Interruptible<Vec<Option<Rat>>> {
    let (n, scales) = (program.dimension(), program.scales(&near.point));
    let pulls = program.conditions.iter().zip(&near.multipliers);
    let pulls = pulls
        .map(|(of, multiplier)| multiplier.abs() * of.smooth.steepness(&near.point, &scales))
        .collect_vec();
    let least = SLACK * pulls.iter().copied().fold(0.0, f64::max);
    let is_equation = |at: usize| program.conditions[at].is_equation;
    let active = (0..pulls.len()).filter(|&at| is_equation(at) || pulls[at] > least);
    let (mut fixed, mut basis) = (vec![Some(Rat::ZERO); pulls.len()], Vec::<Vec<f64>>::new());
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    for at in active
        .sorted_by(|&a, &b| is_equation(b).cmp(&is_equation(a)).then(pulls[b].total_cmp(&pulls[a])))
    {
        spend(n * (1 + basis.len()))?;
        let mut rest = vec![0.0; n];
        for (axis, slope) in &program.conditions[at].smooth.gradient {
            rest[*axis] = slope.at(&near.point) * scales[*axis];
        }
        let whole = dot(&rest, &rest).sqrt();
        for other in &basis {
            let share = dot(&rest, other);
            rest.iter_mut().zip(other).for_each(|(own, other)| *own -= share * other);
        }
        let length = dot(&rest, &rest).sqrt();
        if length > DEPENDENT * whole {
            basis.push(rest.iter().map(|value| value / length).collect());
            fixed[at] = None;
        } else {
            fixed[at] = Some(Rat::simplest_from_f64(near.multipliers[at]).unwrap_or_default());
        }
    }
    Ok(fixed)
}

impl Kkt {
    /// The equations for a critical point of the cost, plus the terms with fixed multipliers, on the
    /// manifold of the other active conditions. Any equations that vanish on the manifold can state that.
    pub fn new(program: &Program, near: &LocalMinimum) -> Interruptible<Kkt> {
        let (n, fixed) = (program.dimension(), fixed_multipliers(program, near)?);
        let value = Var::new(n);
        let (mut level, mut scale, mut active) =
            (&program.cost - &Poly::var(value), Poly::one(), Vec::new());
        for (condition, multiplier) in program.conditions.iter().zip(&fixed) {
            let Some(multiplier) = multiplier else {
                active.push(condition.poly.clone());
                continue;
            };
            let below = multiplier.denominator().clone().into();
            level =
                &level.scale(&below) + &condition.poly.mul(&scale)?.scale(multiplier.numerator());
            scale = scale.scale(&below);
        }
        let is_vertex = active.len() == n;
        let mut system = LocalSystem::new([&near.point[..], &[near.cost]].concat(), active);
        system.equations.extend((!is_vertex).then_some(level));
        system.reduce(Some(value))?;
        if let Some(at) = system.equations.iter().position(|equation| equation.contains(value)) {
            let mut lagrangian = system.equations[at].clone();
            for (other, equation) in system.equations.iter().enumerate().filter(|of| of.0 != at) {
                lagrangian = &lagrangian + &equation.mul(&Poly::var(Var::new(n + 1 + other)))?;
            }
            let axes = lagrangian.vars().into_iter().filter(|&var| var < value);
            system.equations.extend(axes.map(|axis| lagrangian.derivative(axis)));
            system.reduce(None)?;
        }
        Ok(Kkt { fixed, system })
    }

    /// A stationary point near the minimum, if one can be found. Its Lagrangian has exact multipliers,
    /// each of which is zero unless its condition holds with equality.
    pub fn solve(
        &mut self,
        program: &Program,
    ) -> Interruptible<Option<(Model, Option<Lagrangian>)>> {
        let Some(point) = self.system.solve()? else { return Ok(None) };
        let coordinates =
            (0..program.dimension()).map(|axis| point.coordinate(Var::new(axis)).bounds(80));
        let ranges: Vec<FloatInterval> =
            coordinates.map_ok(|ends| FloatInterval::around(&ends)).try_collect()?;
        for (condition, fixed) in program.conditions.iter().zip(&self.fixed) {
            let counts =
                fixed.as_ref().is_some_and(|fixed| condition.is_equation || !fixed.is_zero());
            if counts && condition.poly.sign_at(&point)? != Sign::Zero {
                return Ok(Some((point, None)));
            }
        }
        let multipliers = self.multipliers(program, &ranges)?;
        Ok(Some((
            point,
            multipliers.and_then(|multipliers| Lagrangian::new(program, ranges, multipliers)),
        )))
    }

    /// Gaussian elimination on ranges. Its pivots show that the gradients are independent, and so
    /// that a critical point has multipliers.
    fn multipliers(
        &self,
        program: &Program,
        point: &[FloatInterval],
    ) -> Interruptible<Option<Vec<FloatInterval>>> {
        let range = |fixed: &Rat| FloatInterval::around(&(fixed.clone(), fixed.clone()));
        let mut all = self
            .fixed
            .iter()
            .map(|fixed| fixed.as_ref().map_or(FloatInterval::ZERO, range))
            .collect_vec();
        let unknown = self.fixed.iter().positions(Option::is_none).collect_vec();
        let (count, mut rows) =
            (unknown.len(), vec![vec![FloatInterval::ZERO; unknown.len() + 1]; point.len()]);
        program
            .objective
            .gradient
            .iter()
            .for_each(|(axis, slope)| rows[*axis][count] = slope.over(point));
        for (at, condition) in program.conditions.iter().enumerate() {
            let (column, weight) = unknown
                .binary_search(&at)
                .map_or((count, all[at]), |column| (column, FloatInterval::ONE));
            for (axis, slope) in &condition.smooth.gradient {
                rows[*axis][column] = rows[*axis][column] + weight * slope.over(point);
            }
        }
        for column in 0..count {
            spend(5 * point.len() * count)?;
            let clarity = |row: &Vec<FloatInterval>| {
                row[column].abs().low()
                    / row.iter().take(count).map(|of| of.magnitude()).fold(1e-300, f64::max)
            };
            let best = (column..rows.len())
                .max_by(|&a, &b| clarity(&rows[a]).total_cmp(&clarity(&rows[b])));
            let Some(best) = best.filter(|&best| clarity(&rows[best]) > 0.0) else {
                return Ok(None);
            };
            rows.swap(column, best);
            let pivot =
                rows[column].iter().map(|&entry| entry / rows[column][column]).collect_vec();
            for row in &mut rows {
                let share = std::mem::replace(&mut row[column], FloatInterval::ZERO);
                (column + 1..=count).for_each(|at| row[at] = row[at] - share * pivot[at]);
            }
            rows[column] = pivot;
        }
        unknown.iter().zip(&rows).for_each(|(&at, row)| all[at] = -row[count]);
        Ok(Some(all))
    }
}
