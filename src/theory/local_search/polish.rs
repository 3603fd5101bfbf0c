//! Moves an approximate solution to one that can be made exact: into the interior if there is
//! one, and otherwise to simple values, one coordinate after the other.

use super::clauses::translate;
use super::descent::{Descent, Margins, Progress};
use super::exact::exact_model;
use super::problem::{Axis, Meaning, Problem};
use crate::algebra::{Point, Sign};
use crate::budget::{Interruptible, spend};
use crate::formula::{Formula, Formulas, Model};
use crate::theory::tuning::{CLEAR, POLISH_GRIDS, POLISH_PATIENCE, POLISH_STEPS};

#[derive(Clone, Copy, Debug)]
enum Task {
    /// Try the exact repair on the point as it is.
    Check,
    /// Try it on a point where weak inequalities hold strictly.
    Inflate,
    /// Try to fix a coordinate to a multiple of a number.
    Snap(Axis, f64),
}

#[derive(Debug)]
pub struct Polish {
    /// Always at a solution, up to rounding.
    solution: Descent,
    /// The last one is next.
    tasks: Vec<Task>,
}

impl Polish {
    pub fn new(problem: &Problem, mut solution: Descent) -> Polish {
        for axis in problem.axes() {
            solution.fixed[axis] |= problem.dimensions[axis].is_integer;
        }
        // Each strict inequality that the solution rests on should keep some of its distance.
        let distances = problem
            .clauses
            .iter()
            .flatten()
            .filter(|literal| !literal.signs.contains(Sign::Zero) && solution.holds(literal));
        let distances = distances.map(|literal| solution.values[literal.function].sum.abs());
        solution.margins.strict =
            distances.fold(solution.margins.strict, f64::min).max(8.0 * CLEAR) / 2.0;
        let is_real = |&axis: &Axis| matches!(problem.dimensions[axis].meaning, Meaning::Real(_));
        let mut tasks = vec![Task::Check, Task::Inflate];
        for grid in POLISH_GRIDS {
            tasks.extend(problem.axes().filter(is_real).map(|axis| Task::Snap(axis, grid)));
            tasks.push(Task::Check);
        }
        tasks.reverse();
        Polish { solution, tasks }
    }

    pub fn is_exhausted(&self) -> bool {
        self.tasks.is_empty()
    }

    /// Does the next task; a stop leaves it to be done again.
    pub fn step(
        &mut self,
        problem: &Problem,
        formulas: &Formulas,
        root: Formula,
    ) -> Interruptible<Option<Model>> {
        let mut model = None;
        match self.tasks.last().copied() {
            Some(Task::Check) => model = exact_model(problem, &self.solution, formulas, root)?,
            Some(Task::Inflate) => {
                let mut trial = self.solution.clone();
                trial.margins = Margins { weak: trial.margins.strict.min(1e-5), ..trial.margins };
                if let Some(inside) = settle(problem, trial)? {
                    model = exact_model(problem, &inside, formulas, root)?;
                }
            }
            Some(Task::Snap(axis, grid)) if !self.solution.fixed[axis] => {
                let value = (self.solution.point[axis] / grid).round() * grid;
                if problem.dimensions[axis].clamp(value) == value {
                    let mut trial = self.solution.clone();
                    (trial.point[axis], trial.fixed[axis]) = (value, true);
                    if let Some(solution) = settle(problem, trial)? {
                        self.solution = solution;
                    }
                }
            }
            _ => {}
        }
        self.tasks.pop();
        Ok(model)
    }
}

/// A model of `root` near a point that nearly is one.
pub fn model_near(
    formulas: &Formulas,
    root: Formula,
    guess: &Model,
) -> Interruptible<Option<Model>> {
    let Some(problem) = translate(formulas, root)? else { return Ok(None) };
    let point = problem.dimensions.iter().map(|dimension| match dimension.meaning {
        Meaning::Real(var) => guess.coordinate(var).to_f64(),
        Meaning::Bool(_) | Meaning::Name => Ok(0.0),
    });
    let start = Descent::new(
        &problem,
        point.collect::<Interruptible<_>>()?,
        Margins { strict: 1e-6, weak: 0.0 },
    );
    let Some(solution) = settle(&problem, start)? else { return Ok(None) };
    let (mut polish, mut model) = (Polish::new(&problem, solution), None);
    while model.is_none() && !polish.is_exhausted() {
        model = polish.step(&problem, formulas, root)?;
    }
    Ok(model)
}

/// Descends to a solution nearby, if that goes quickly.
fn settle(problem: &Problem, mut trial: Descent) -> Interruptible<Option<Descent>> {
    trial.refresh(problem);
    for _ in 0..POLISH_STEPS {
        spend(10)?;
        match trial.step(problem, POLISH_PATIENCE) {
            Progress::Solved => return Ok(Some(trial)),
            Progress::Stalled => break,
            Progress::Moving => {}
        }
    }
    Ok(None)
}
