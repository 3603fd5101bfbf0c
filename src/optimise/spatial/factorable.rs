//! The program as branch and bound sees it, and what its local minima tell the tree.

use itertools::Itertools;

use super::lagrangian::Lagrangian;
use super::program::{LocalMinimum, Program};
use crate::algebra::{Poly, Rat, SignSet};
use crate::budget::{Interruptible, spend};
use crate::numeric::FloatInterval;
use crate::optimise::global::{self, Condition, Form, Guide, Linearisation, LocalProblem, Tree};

/// Its first columns are the axes, and its conditions are those of the program.
pub struct Factorable {
    pub tree: Tree,
    /// The hull with some room around it. Descents stay inside, so that each bound gets its multiplier.
    surroundings: Vec<FloatInterval>,
    /// The cost of a unit of gain.
    unit: f64,
}

/// A local minimum, for what it says about the boxes around it.
pub struct Anchor {
    pub lagrangian: Lagrangian,
    /// Whether it is exactly stationary, and no better than the target.
    pub is_exact: bool,
}

pub struct Anchors<'a> {
    pub program: &'a Program,
    pub anchors: Vec<&'a Anchor>,
    pub cutoff: f64,
    /// Gets the optimum of the latest relaxation.
    pub suggestion: &'a mut Option<Vec<f64>>,
}

fn form(poly: &Poly, own: &mut global::Program) -> Interruptible<Form> {
    let mut form = Form::number(poly.constant_term());
    for term in poly.terms().iter().filter(|term| term.monomial.total_degree() > 0) {
        spend(10)?;
        let powers = term.monomial.powers().iter().map(|power| (power.var.index(), power.exponent));
        form.add_term(own.monomial(powers), term.coefficient.clone().into());
    }
    Ok(form)
}

impl Factorable {
    /// `None` if the program plainly has no solution.
    pub fn new(program: &Program) -> Interruptible<Option<Factorable>> {
        let (mut own, mut ranges) = (global::Program::default(), program.hull.clone());
        program.bound_by_linear_conditions(&mut ranges)?;
        ranges.into_iter().for_each(|range| _ = own.variable(false, range));
        for condition in &program.conditions {
            let signs = match (condition.is_equation, condition.is_strict) {
                (true, _) => SignSet::ZERO,
                (_, true) => SignSet::NEGATIVE,
                _ => SignSet::NONPOSITIVE,
            };
            let form = form(&condition.poly, &mut own)?;
            own.conditions.push(Condition::new(form, signs));
        }
        let unit = Rat::from(program.unit.constant_term());
        let gain = form(&program.cost, &mut own)?.scaled(&(Rat::NEG_ONE / &unit));
        let Some(linear) = own.finish(gain).map(Linearisation::new).transpose()?.flatten() else {
            return Ok(None);
        };
        let room = |range: &FloatInterval| {
            range.widened(global::scale(range.magnitude().min(1e100), *range) / 4.0)
        };
        let rest = std::iter::repeat(FloatInterval::ALL);
        let surroundings =
            program.hull.iter().map(room).chain(rest).take(linear.ranges.len()).collect();
        Ok(Some(Factorable { tree: Tree::new(linear), surroundings, unit: unit.to_f64().value() }))
    }

    /// A minimum near `start`, which keeps a scaled `margin` from the strict and the nonlinear inequalities.
    pub fn descend(
        &self,
        start: &[f64],
        multipliers: Option<&[f64]>,
        margin: f64,
    ) -> Interruptible<Option<LocalMinimum>> {
        let (program, ranges) = (&self.tree.linear.program, &self.surroundings);
        let problem =
            LocalProblem { program, conditions: &program.conditions.iter().collect_vec(), ranges };
        let values = start.iter().copied().pad_using(ranges.len(), |_| 0.0).collect_vec();
        let multipliers =
            multipliers.map(|all| all.iter().map(|own| own / self.unit).collect_vec());
        let found = problem.descend(&values, multipliers.as_deref(), margin)?;
        Ok(found.map(|found| LocalMinimum {
            point: found.values[..start.len()].into(),
            multipliers: found.multipliers.iter().map(|own| own * self.unit).collect(),
            cost: -self.unit * program.gain.at(&found.values),
        }))
    }
}

impl Guide for Anchors<'_> {
    fn ceiling(&mut self, ranges: &[FloatInterval]) -> Interruptible<f64> {
        let (program, ranges) = (self.program, &ranges[..self.program.dimension()]);
        // Intervals round only where they must, so they can show that nothing exceeds the cutoff itself.
        let gains = program.gain(program.objective.value.over(ranges));
        if gains.at_most(self.cutoff) == Some(gains) {
            return Ok(f64::NEG_INFINITY);
        }
        let mut ceiling = gains.high();
        for Anchor { lagrangian, is_exact } in &self.anchors {
            let is_near = lagrangian.point.iter().zip(ranges).zip(&program.hull).all(
                |((point, range), whole)| {
                    point.hull(*range).width()
                        <= 3.0 * range.width() + 0.02 * whole.width().min(1.0 + point.magnitude())
                },
            );
            if is_near && let Some(convexity) = lagrangian.convexity(program, ranges)? {
                let most = program.gain(lagrangian.least_cost(program, &convexity)).high();
                ceiling = if *is_exact { f64::NEG_INFINITY } else { ceiling.min(most) };
            }
        }
        Ok(ceiling)
    }

    fn visit(&mut self, point: &[f64]) -> Interruptible<()> {
        let point = &point[..self.program.dimension()];
        *self.suggestion = point.iter().all(|value| value.abs() < 1e7).then(|| point.into());
        Ok(())
    }
}
