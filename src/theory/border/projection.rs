//! The border polynomials: where their signs are constant, the solutions of the equations form sheets
//! on which no inequality changes its truth.

use std::collections::BTreeSet;

use itertools::Itertools;

use crate::algebra::{Poly, Var};
use crate::budget::{Interruptible, spend};

/// A variable, with the polynomials that cut its axis once the later ones have values.
pub struct Level {
    pub var: Var,
    pub polys: Vec<Poly>,
    /// Whether the only polynomial is an equation, so that only its roots count.
    pub is_section: bool,
}

enum Task {
    Factor(Poly),
    Discriminant(Poly, Var),
    Resultant(Poly, Poly, Var),
}

impl Task {
    fn operands(&self) -> [&Poly; 2] {
        match self {
            Task::Factor(poly) | Task::Discriminant(poly, _) => [poly, poly],
            Task::Resultant(first, second, _) => [first, second],
        }
    }
}

/// Eliminates a variable by each equation, and then the others by the projection for open cells
/// (McCallum; Strzeboński).
pub struct Projection {
    /// The variables that are eliminated, in that order.
    pub levels: Vec<Level>,
    /// The equations that are still to be used, each with its variable; the next is last.
    equations: Vec<(Var, Poly)>,
    /// The other variables that are left.
    base: Vec<Var>,
    polys: BTreeSet<Poly>,
    tasks: Vec<Task>,
}

impl Projection {
    pub fn new(equations: Vec<(Var, Poly)>, base: Vec<Var>, polys: Vec<Poly>) -> Projection {
        let tasks = polys.into_iter().map(Task::Factor).collect();
        Projection { levels: Vec::new(), equations, base, polys: BTreeSet::new(), tasks }
    }

    /// Returns false if an equation shares a factor with another polynomial, or with its derivative.
    pub fn complete(&mut self) -> Interruptible<bool> {
        loop {
            spend(20)?;
            let poly = match self.tasks.last() {
                Some(Task::Factor(poly)) if poly.is_zero() => return Ok(false),
                Some(Task::Factor(poly)) => {
                    self.polys.extend(self.factors(poly)?);
                    self.tasks.pop();
                    continue;
                }
                Some(Task::Discriminant(poly, var)) => poly.discriminant(*var)?,
                Some(Task::Resultant(first, second, var)) => first.resultant(second, *var)?,
                None if self.equations.is_empty() && self.base.is_empty() => return Ok(true),
                None => {
                    self.open_level();
                    continue;
                }
            };
            self.tasks.pop();
            self.tasks.push(Task::Factor(poly));
        }
    }

    /// Whether only the roots of the polynomials are needed, and no projection of them.
    fn is_last(&self) -> bool {
        let is_cone = || {
            let pending = self.tasks.iter().flat_map(Task::operands);
            self.polys.iter().chain(pending).all(Poly::is_homogeneous)
        };
        self.equations.is_empty() && (self.base.len() <= 1 || (self.base.len() == 2 && is_cone()))
    }

    fn factors(&self, poly: &Poly) -> Interruptible<Vec<Poly>> {
        Ok(match poly {
            _ if poly.is_constant() => Vec::new(),
            _ if self.is_last() => vec![poly.normalized()],
            _ => poly.factor()?.factors.into_iter().map(|(factor, _)| factor).collect(),
        })
    }

    /// Lists the tasks for the next variable.
    fn open_level(&mut self) {
        let cost = |&var: &Var| {
            let degrees = self.polys.iter().map(|poly| poly.degree(var));
            (degrees.clone().max(), degrees.sum::<u32>())
        };
        let (var, equation) =
            match (self.equations.pop(), self.base.iter().position_min_by_key(cost)) {
                (Some((var, equation)), _) => (var, Some(equation)),
                (None, Some(at)) => (self.base.remove(at), None),
                (None, None) => return,
            };
        let users = self.polys.extract_if(.., |poly| poly.contains(var)).collect_vec();
        let is_section = equation.is_some();
        let polys = equation.map_or_else(|| users.clone(), |equation| vec![equation]);
        if !is_section && self.base.len() == 1 && polys.iter().all(Poly::is_homogeneous) {
            // Lines through the origin of a plane meet only there.
            self.tasks.push(Task::Factor(Poly::var(self.base[0])));
        } else if is_section || !self.base.is_empty() {
            for (at, poly) in polys.iter().enumerate() {
                self.tasks.push(Task::Factor(poly.leading_coefficient(var)));
                self.tasks.push(Task::Discriminant(poly.clone(), var));
                let others = users.iter().skip(if is_section { 0 } else { at + 1 });
                self.tasks
                    .extend(others.map(|other| Task::Resultant(poly.clone(), other.clone(), var)));
            }
        }
        self.levels.push(Level { var, polys, is_section });
    }
}
