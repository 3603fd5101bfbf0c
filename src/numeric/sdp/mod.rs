//! A primal-dual interior-point method for homogeneous semidefinite feasibility problems.
//!
//! It follows the central path from the identity to `A(X) = 0` and `S = -Aᵀ(y)`, with the direction of
//! Helmberg, Kojima and Monteiro, and Mehrotra's corrector. The path ends at an `X` of the greatest rank.

mod dense;
mod problem;
mod schur;

use faer::{Col, Mat, Scale};
use itertools::{Itertools, izip};

use self::dense::{dot, inverse_root, longest_step, symmetric_part};
pub use self::problem::{Cone, Pattern, Problem};
use self::schur::{Dependent, Schur};
use super::tuning::{ACCURACY, MOST_ITERATIONS, ROUGH_ACCURACY, STEP_FRACTION, STEP_MARGIN};
use crate::budget::{Interruptible, spend};

/// A matrix for each cone.
pub type Matrices = Vec<Mat<f64>>;

pub enum Outcome {
    /// A positive definite solution, and the free unknowns.
    Interior(Matrices, Col<f64>),
    /// `X` and `S` at the end of the path. Every solution vanishes where `S` outweighs `X`.
    Boundary(Matrices, Matrices),
    /// Zero is the only solution.
    Trivial,
}

/// After a stop it goes on from the last iterate.
pub struct Solver {
    problem: Problem,
    x: Matrices,
    s: Matrices,
    dependent: Option<Dependent>,
    /// `S + Aᵀ(y)` is this multiple of the identity.
    infeasibility: f64,
    pub iterations: usize,
}

struct Direction {
    x: Matrices,
    s: Matrices,
    /// The free unknowns after a full step of the predictor.
    free: Col<f64>,
    /// How far each of the two can go.
    primal_step: f64,
    dual_step: f64,
}

/// The linearisation at an iterate.
struct Newton<'a> {
    at: &'a Solver,
    x_roots: Matrices,
    s_roots: Matrices,
    s_inverses: Matrices,
    schur: Schur,
}

impl Solver {
    pub fn new(problem: Problem) -> Solver {
        let identity =
            problem.cones.iter().map(|cone| Mat::identity(cone.size, cone.size)).collect_vec();
        Solver {
            problem,
            x: identity.clone(),
            s: identity,
            dependent: None,
            infeasibility: 1.0,
            iterations: 0,
        }
    }

    pub fn run(&mut self) -> Interruptible<Outcome> {
        while self.infeasibility > ACCURACY && self.iterations < MOST_ITERATIONS {
            let Some(newton) = Newton::at(self)? else { break };
            let Some(predictor) = newton.direction(0.0, None)? else { break };
            if predictor.primal_step > STEP_MARGIN {
                return Ok(Outcome::Interior(moved(&self.x, 1.0, &predictor.x), predictor.free));
            }
            if predictor.dual_step > STEP_MARGIN {
                return Ok(Outcome::Trivial);
            }

            let reach = predictor.primal_step.min(predictor.dual_step).min(1.0);
            let centring = (1.0 - reach).powi(2).clamp(0.01, 0.9);
            let Some(corrector) = newton.direction(centring, Some(&predictor))? else { break };
            let step = (STEP_FRACTION * corrector.primal_step.min(corrector.dual_step)).min(1.0);
            let dependent = newton.schur.dependent();
            let is_blurred =
                self.dependent.as_ref().is_some_and(|first| first.count() < dependent.count());
            if step < 0.01 || (is_blurred && self.infeasibility < ROUGH_ACCURACY) {
                break;
            }
            self.dependent = Some(self.dependent.take().unwrap_or(dependent));
            (self.x, self.s) =
                (moved(&self.x, step, &corrector.x), moved(&self.s, step, &corrector.s));
            self.infeasibility *= 1.0 - step * (1.0 - centring);
            self.iterations += 1;
        }
        Ok(Outcome::Boundary(self.x.clone(), self.s.clone()))
    }

    fn apply(&self, matrices: &Matrices) -> Col<f64> {
        let mut sum = Col::zeros(self.problem.equations);
        self.problem
            .cones
            .iter()
            .zip(matrices)
            .for_each(|(cone, matrix)| cone.apply(matrix, &mut sum));
        sum
    }

    /// The work of so many products of a matrix for each cone.
    fn spend_products(&self, count: usize) -> Interruptible<()> {
        spend(
            self.problem
                .cones
                .iter()
                .map(|cone| count * (15 + cone.size.pow(2) * (50 + cone.size) / 200))
                .sum(),
        )
    }
}

fn moved(from: &Matrices, step: f64, direction: &Matrices) -> Matrices {
    from.iter().zip(direction).map(|(from, direction)| from + Scale(step) * direction).collect()
}

impl<'a> Newton<'a> {
    /// `None` if floats cannot tell the iterate from the boundary.
    fn at(at: &'a Solver) -> Interruptible<Option<Newton<'a>>> {
        at.spend_products(6)?;
        let roots =
            |matrices: &Matrices| matrices.iter().map(inverse_root).collect::<Option<Matrices>>();
        let (Some(x_roots), Some(s_roots)) = (roots(&at.x), roots(&at.s)) else { return Ok(None) };
        let s_inverses = s_roots.iter().map(|root| root.transpose() * root).collect_vec();
        let size = at.problem.equations;
        let mut schur = Mat::zeros(size, size);
        for (cone, x, inverse) in izip!(&at.problem.cones, &at.x, &s_inverses) {
            cone.add_schur(x, inverse, &mut schur)?;
        }
        spend(size * size / 8)?;
        let schur = Schur::new(schur, &at.problem.free, at.dependent.as_ref())?;
        Ok(Some(Newton { at, x_roots, s_roots, s_inverses, schur }))
    }

    /// Aims at the point of the path where gap and infeasibility are `centring` times as large.
    fn direction(
        &self,
        centring: f64,
        predictor: Option<&Direction>,
    ) -> Interruptible<Option<Direction>> {
        let Solver { problem, x, s, infeasibility, .. } = self.at;
        self.at.spend_products(30)?;
        let order: usize = problem.cones.iter().map(|cone| cone.size).sum();
        let gap = centring * x.iter().zip(s).map(|(x, s)| dot(x, s)).sum::<f64>() / order as f64;
        let shift = (1.0 - centring) * infeasibility;
        // The new `X` is `aim + X Aᵀ(Δy) S⁻¹`.
        let aim = |at: usize| {
            let mut left = Scale(shift) * &x[at];
            left.diagonal_mut().column_vector_mut().iter_mut().for_each(|value| *value += gap);
            if let Some(predictor) = predictor {
                left -= &predictor.x[at] * &predictor.s[at];
            }
            left * &self.s_inverses[at]
        };
        let (mut new_x, mut ds): (Matrices, Matrices) = (0..x.len())
            .map(|at| (aim(at), Scale(-shift) * Mat::<f64>::identity(x[at].nrows(), x[at].nrows())))
            .unzip();
        // A second pass refines the solution, which loses digits near the boundary.
        let (wanted, mut free) =
            (Scale(centring) * self.at.apply(x), Col::<f64>::zeros(problem.free.len()));
        for _ in 0..1 + usize::from(*infeasibility < 1e-4) {
            let mut missing = &wanted - self.at.apply(&new_x);
            for (column, unknown) in problem.free.iter().zip(free.iter()) {
                column.iter().for_each(|&(row, value)| missing[row] -= value * unknown);
            }
            let (dy, more) = self.schur.solve(missing);
            free += more;
            for (cone, x, inverse, new_x, ds) in
                izip!(&problem.cones, x, &self.s_inverses, &mut new_x, &mut ds)
            {
                let change = cone.adjoint(&dy);
                *new_x += x * &change * inverse;
                *ds -= change;
            }
        }
        let dx = new_x.iter().zip(x).map(|(new, old)| symmetric_part(new) - old).collect_vec();
        let longest = |roots: &Matrices, direction: &Matrices| {
            let mut steps =
                roots.iter().zip(direction).map(|(root, part)| longest_step(root, part));
            steps.try_fold(f64::INFINITY, |least, step| Some(least.min(step?)))
        };
        let steps = longest(&self.x_roots, &dx).zip(longest(&self.s_roots, &ds));
        Ok(steps.map(|(primal_step, dual_step)| Direction {
            x: dx,
            s: ds,
            free,
            primal_step,
            dual_step,
        }))
    }
}
