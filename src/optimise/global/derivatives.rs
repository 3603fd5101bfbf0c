//! The first two derivatives of the columns of a program in floats: gradients forward, and Hessians by adjoints.

use faer::Mat;
use smallvec::{SmallVec, smallvec};

use super::form::{Affine, Column};
use super::program::{Operation, Program};
use crate::budget::charge;

/// The position of a variable among those that can move.
pub type Axis = usize;
pub type Gradient = Vec<(Axis, f64)>;

pub struct Derivatives<'a> {
    program: &'a Program,
    /// For each column.
    gradients: Vec<Gradient>,
    /// The live operations that depend on an axis, ascending.
    moving: Vec<Column>,
    /// For each column, whether it is not affine in the axes.
    is_curved: Vec<bool>,
    /// For each axis, its position in the gradient that is being summed.
    places: Vec<usize>,
}

/// The slope of an operation in each operand.
fn partials(program: &Program, column: Column, values: &[f64]) -> SmallVec<[(Column, f64); 4]> {
    match program.operations[column] {
        Operation::Variable | Operation::Constant | Operation::Indicator(..) => SmallVec::new(),
        Operation::Sum(at) => program.sums[at].terms[..].into(),
        Operation::Product(a, b) => smallvec![(a, values[b]), (b, values[a])],
        Operation::Apply(function, a) => smallvec![(a, function.expansion(values[a])[1])],
        Operation::Choice(guard, a, b) => smallvec![(if values[guard] > 0.5 { a } else { b }, 1.0)],
    }
}

/// The two operands in which an operation has a second derivative, and half of that if they are the same.
fn bend(program: &Program, column: Column, values: &[f64]) -> Option<([Column; 2], f64)> {
    match program.operations[column] {
        Operation::Product(a, b) => Some(([a, b], 1.0)),
        Operation::Apply(function, a) => Some(([a, a], function.expansion(values[a])[2] / 2.0)),
        _ => None,
    }
}

impl<'a> Derivatives<'a> {
    /// At a point with these `values`, where the `axes` can move.
    pub fn new(program: &'a Program, axes: &[Column], values: &[f64]) -> Derivatives<'a> {
        let mut gradients = vec![Gradient::new(); program.width()];
        axes.iter().enumerate().for_each(|(axis, &column)| gradients[column] = vec![(axis, 1.0)]);
        let moving = program.live.iter().copied().filter(|&column| !program.is_variable(column));
        let mut own = Derivatives {
            program,
            gradients,
            moving: moving.collect(),
            is_curved: vec![false; program.width()],
            places: vec![0; axes.len()],
        };
        own.move_to(values);
        own.moving.retain(|&column| !own.gradients[column].is_empty());
        for &column in &own.moving {
            let moves = |&operand: &Column| !own.gradients[operand].is_empty();
            let is_bent = bend(program, column, values).is_some_and(|of| of.0.iter().all(moves));
            own.is_curved[column] =
                is_bent || program.operands(column).into_iter().any(|of| own.is_curved[of]);
        }
        own
    }

    pub fn move_to(&mut self, values: &[f64]) {
        for at in 0..self.moving.len() {
            let column = self.moving[at];
            let mut gradient = std::mem::take(&mut self.gradients[column]);
            self.sum(&partials(self.program, column, values), &mut gradient);
            self.gradients[column] = gradient;
        }
    }

    /// Makes `gradient` that of a sum of multiples of columns. It lists each axis that they depend on.
    pub fn sum(&mut self, terms: &[(Column, f64)], gradient: &mut Gradient) {
        gradient.clear();
        for &(column, factor) in terms {
            charge(1 + self.gradients[column].len() / 2);
            for &(axis, slope) in &self.gradients[column] {
                match gradient.get_mut(self.places[axis]).filter(|entry| entry.0 == axis) {
                    Some(entry) => entry.1 += factor * slope,
                    None => {
                        self.places[axis] = gradient.len();
                        gradient.push((axis, factor * slope));
                    }
                }
            }
        }
    }

    /// The axes that a column depends on.
    pub fn axes(&self, column: Column) -> impl Iterator<Item = Axis> {
        self.gradients[column].iter().map(|entry| entry.0)
    }

    pub fn is_moved(&self, form: &Affine) -> bool {
        form.columns().any(|column| !self.gradients[column].is_empty())
    }

    /// Whether some column of a form is curved in the axes.
    pub fn is_curved(&self, form: &Affine) -> bool {
        form.columns().any(|column| self.is_curved[column])
    }

    /// For each column, about the most that its slope changes over one of the `scales`.
    pub fn bends(&self, values: &[f64], scales: &[f64]) -> Vec<f64> {
        let steepness = |column: Column| {
            self.gradients[column]
                .iter()
                .map(|&(axis, slope)| slope.abs() * scales[axis])
                .fold(0.0, f64::max)
        };
        let mut bends = vec![0.0; values.len()];
        for &column in &self.moving {
            let own = bend(self.program, column, values)
                .map(|([a, b], of)| 2.0 * of.abs() * steepness(a) * steepness(b));
            let inherited = partials(self.program, column, values)
                .into_iter()
                .map(|(at, of)| of.abs() * bends[at]);
            bends[column] = inherited.chain(own).fold(0.0, f64::max);
        }
        bends
    }

    /// Adds to a lower triangle the Hessian of the sum of all columns with these `weights`.
    pub fn add_hessian(&self, mut weights: Vec<f64>, values: &[f64], hessian: &mut Mat<f64>) {
        for &column in self.moving.iter().rev() {
            let weight = weights[column];
            if weight == 0.0 {
                continue;
            }
            partials(self.program, column, values)
                .into_iter()
                .for_each(|(at, of)| weights[at] += weight * of);
            let Some(([a, b], bend)) = bend(self.program, column, values) else { continue };
            charge(2 + self.gradients[a].len() * self.gradients[b].len() / 4);
            for &(i, left) in &self.gradients[a] {
                for &(j, right) in &self.gradients[b] {
                    hessian[(i.max(j), i.min(j))] +=
                        weight * bend * left * right * if i == j { 2.0 } else { 1.0 };
                }
            }
        }
    }
}
