//! The conjuncts of a formula as a nonlinear program: minimise a polynomial under equations and inequalities.

use dashu_base::BitTest;
use itertools::Itertools;

use super::function::Smooth;
use crate::algebra::{Point, Poly, Sign, SignSet, Var};
use crate::budget::{Interruptible, spend};
use crate::formula::{Constraint, Model};
use crate::numeric::FloatInterval;
use crate::optimise::global::scale;
use crate::optimise::tuning::{HIGHEST_DEGREE, MOST_AXES, MOST_BITS};
use crate::optimise::{Supremum, linear};
use crate::theory::intervals::Hull;

/// Variables that equations define, in which they are linear.
#[derive(Default)]
pub struct Definitions(Vec<(Var, Poly)>);

impl Definitions {
    /// Takes `var` out of the `others`.
    pub fn add(&mut self, var: Var, equation: Poly, others: &mut [Poly]) -> Interruptible<()> {
        let (slope, rest) = (equation.coefficient(var, 1), -&equation.coefficient(var, 0));
        for other in others.iter_mut().filter(|other| other.contains(var)) {
            *other = other.substitute(var, &rest, &slope)?.normalized();
        }
        self.0.push((var, equation));
        Ok(())
    }

    /// `None` if a coefficient vanishes.
    pub fn extend(&self, mut model: Model) -> Interruptible<Option<Model>> {
        for (var, equation) in self.0.iter().rev() {
            let Some(value) = equation.roots_at(*var, &model)?.and_then(|mut roots| roots.pop())
            else {
                return Ok(None);
            };
            model.set_real(*var, value);
        }
        Ok(Some(model))
    }
}

fn defines(equation: &Poly, var: Var) -> bool {
    equation.degree(var) == 1 && equation.coefficient(var, 1).is_constant()
}

/// States that a polynomial is zero, or else that it is not positive.
pub struct Condition {
    pub poly: Poly,
    pub smooth: Smooth,
    pub is_equation: bool,
    /// Whether the formula wants it negative.
    pub is_strict: bool,
}

/// An approximate solution of the conditions of Karush, Kuhn and Tucker.
#[derive(Clone, Debug)]
pub struct LocalMinimum {
    pub point: Vec<f64>,
    /// One for each condition.
    pub multipliers: Vec<f64>,
    pub cost: f64,
}

/// A relaxation of the formula, over the first variables.
pub struct Program {
    /// The variables of the formula that they stand for.
    pub vars: Vec<Var>,
    definitions: Definitions,
    /// The variable that is to be maximised is `-cost / unit`.
    pub cost: Poly,
    pub unit: Poly,
    pub objective: Smooth,
    pub conditions: Vec<Condition>,
    /// Holds all solutions.
    pub hull: Vec<FloatInterval>,
}

impl Program {
    /// `None` if it is too large, or plainly has no solution.
    pub fn new(mut constraints: Vec<Constraint>, goal: Var) -> Interruptible<Option<Program>> {
        constraints.retain(|of| of.signs != SignSet::NONZERO);
        let (mut cost, mut unit, mut definitions) =
            (-&Poly::var(goal), Poly::one(), Definitions::default());
        while let Some((var, at)) = only_defined(&cost, &constraints)? {
            let mut equation = constraints.remove(at).poly;
            if equation.coefficient(var, 1).leading_sign() == Sign::Negative {
                equation = -&equation;
            }
            let slope = equation.coefficient(var, 1);
            unit = unit.mul(&slope.pow(cost.degree(var))?)?;
            cost = cost.substitute(var, &-&equation.coefficient(var, 0), &slope)?;
            definitions.add(var, equation, &mut [])?;
        }
        let polys = || constraints.iter().map(|of| &of.poly).chain([&cost, &unit]);
        let vars = polys().flat_map(Poly::vars).sorted().dedup().collect_vec();
        let fits = |poly: &Poly| {
            poly.total_degree() <= HIGHEST_DEGREE
                && poly.terms().iter().all(|term| term.coefficient.bit_len() <= MOST_BITS)
        };
        if !(1..=MOST_AXES).contains(&vars.len()) || !polys().all(fits) {
            return Ok(None);
        }
        let Some(ranges) = Hull::of(&constraints)?.ranges else { return Ok(None) };
        let renamed =
            |poly: &Poly| poly.rename(|var| Var::new(vars.partition_point(|&other| other < var)));
        let condition = |Constraint { poly, signs }: &Constraint| {
            spend(poly.terms().len())?;
            let poly = if signs.contains(Sign::Positive) { -&renamed(poly) } else { renamed(poly) };
            let (is_equation, is_strict) = (*signs == SignSet::ZERO, !signs.contains(Sign::Zero));
            Ok(Condition { smooth: Smooth::new(&poly), poly, is_equation, is_strict })
        };
        let cost = renamed(&cost);
        Ok(Some(Program {
            conditions: constraints.iter().map(condition).collect::<Interruptible<_>>()?,
            hull: vars
                .iter()
                .map(|var| ranges.get(var).copied().unwrap_or(FloatInterval::ALL))
                .collect(),
            objective: Smooth::new(&cost),
            vars,
            definitions,
            cost,
            unit,
        }))
    }

    pub fn dimension(&self) -> usize {
        self.vars.len()
    }

    /// The values of the variable that is to be maximised, at these costs.
    pub fn gain(&self, cost: FloatInterval) -> FloatInterval {
        -cost / FloatInterval::of_int(&self.unit.constant_term())
    }

    /// For each coordinate, a power of two by which it may well move from `point`.
    pub fn scales(&self, point: &[f64]) -> Vec<f64> {
        point.iter().zip(&self.hull).map(|(&value, &range)| scale(value, range)).collect()
    }

    /// Closes the sides that propagation leaves open and the linear conditions together do not.
    pub fn bound_by_linear_conditions(&self, ranges: &mut [FloatInterval]) -> Interruptible<()> {
        let linear = self.conditions.iter().filter(|of| of.poly.is_linear());
        let signs = |is_equation| if is_equation { SignSet::ZERO } else { SignSet::NONPOSITIVE };
        let mut linear = linear
            .map(|of| Constraint { poly: of.poly.clone(), signs: signs(of.is_equation) })
            .collect_vec();
        for _upward_and_mirrored in 0..2 {
            for (axis, range) in ranges.iter_mut().enumerate() {
                if range.high().is_infinite()
                    && let (Supremum::Attained(top), _) = linear::top(&linear, Var::new(axis))?
                {
                    *range = range
                        .at_most(FloatInterval::around(&top.bounds(0)?).high())
                        .unwrap_or(*range);
                }
                *range = -*range;
            }
            for Constraint { poly, .. } in &mut linear {
                *poly = &Poly::constant(2 * poly.constant_term()) - poly;
            }
        }
        Ok(())
    }

    /// A point of the program, in the variables of the formula.
    pub fn lift(&self, point: &Model) -> Interruptible<Model> {
        let mut model = Model::default();
        for (axis, &var) in self.vars.iter().enumerate() {
            model.set_real(var, point.coordinate(Var::new(axis)).clone());
        }
        Ok(self.definitions.extend(model)?.expect("the coefficients are constant"))
    }

    pub fn coordinates(&self, model: &Model) -> Interruptible<Vec<f64>> {
        self.vars.iter().map(|&var| model.coordinate(var).to_f64()).collect()
    }
}

/// A variable that is linear in the cost and only in one constraint, which defines it, and its position.
fn only_defined(cost: &Poly, constraints: &[Constraint]) -> Interruptible<Option<(Var, usize)>> {
    for var in cost.vars().into_iter().filter(|&var| defines(cost, var)) {
        spend(constraints.iter().map(|of| of.poly.terms().len()).sum())?;
        if let Ok(at) = constraints.iter().positions(|of| of.poly.contains(var)).exactly_one()
            && constraints[at].signs == SignSet::ZERO
            && defines(&constraints[at].poly, var)
        {
            return Ok(Some((var, at)));
        }
    }
    Ok(None)
}
