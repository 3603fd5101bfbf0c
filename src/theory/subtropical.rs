//! Subtropical search: models far out on a curve `xᵢ = ±2^(k·nᵢ)`, where one term of each polynomial
//! outweighs the rest (Sturm 2015; Fontaine, Ogawa, Sturm and Vu 2017).

use fastrand::Rng;
use itertools::Itertools;

use super::tuning::{
    DIRECTION_ATTEMPTS, DIRECTION_CORRECTIONS, DIRECTION_WORK_PER_TERM, TERM_BITS,
};
use crate::algebra::{Int, Point, Poly, Rat, Real, Sign, SignSet, Var};
use crate::budget::{Interruptible, spend, with_work_limit};
use crate::formula::{Constraint, Model};

/// A model of inequalities and at most one equation, if a bounded search finds one.
pub fn find_model(constraints: &[Constraint]) -> Interruptible<Option<Model>> {
    let (equations, inequalities): (Vec<_>, Vec<_>) =
        constraints.iter().cloned().partition(|constraint| constraint.signs == SignSet::ZERO);
    let Ok(equation) = equations.into_iter().at_most_one() else { return Ok(None) };
    let mut search = Search::new(constraints)?;
    let terms: usize = constraints.iter().map(|constraint| constraint.poly.terms().len()).sum();
    // Short polynomials are easy for a decomposition, so they get fewer attempts.
    let work =
        terms * (DIRECTION_WORK_PER_TERM.start() + 2 * terms).min(*DIRECTION_WORK_PER_TERM.end());
    let found = with_work_limit(work as u64, || {
        for _ in 0..DIRECTION_ATTEMPTS {
            search.choose_orthant();
            let model = match &equation {
                None => search.point(&inequalities)?,
                Some(equation) => search.zero(&equation.poly, &inequalities)?,
            };
            if model.is_some() {
                return Ok(model);
            }
        }
        Ok(None)
    })?;
    Ok(found.flatten())
}

/// An axis of the exponent space, and a coordinate on it.
type Exponent = (usize, f64);

/// The exponent vectors of a polynomial's terms, by the sign of the term in the orthant.
#[derive(Default)]
struct Frame {
    wanted: Vec<Vec<Exponent>>,
    opposed: Vec<Vec<Exponent>>,
}

struct Search {
    /// Ascending; a variable's position is its axis.
    vars: Vec<Var>,
    /// For each axis, the signs that bounds leave for large and small values.
    allowed: Vec<SignSet>,
    /// For each axis, whether the variable is negative.
    negative: Vec<bool>,
    rng: Rng,
}

impl Search {
    fn new(constraints: &[Constraint]) -> Interruptible<Search> {
        spend(constraints.iter().map(|constraint| 10 * constraint.poly.terms().len()).sum())?;
        let vars = constraints.iter().flat_map(|constraint| constraint.poly.vars());
        let vars: Vec<Var> = vars.sorted_unstable().dedup().collect();
        let mut allowed = vec![SignSet::NONZERO; vars.len()];
        for Constraint { poly, signs } in constraints {
            let Some(var) = poly.main_var() else { continue };
            if poly.is_linear() && poly.vars().len() == 1 {
                // `a·x + b` has a sign only if one of its terms has it.
                let slope = poly.leading_sign();
                let by_constant = *signs & Sign::of_int(&poly.constant_term()).into();
                if by_constant.is_subset(SignSet::ZERO) {
                    let axis = vars.partition_point(|&other| other < var);
                    allowed[axis] = allowed[axis] & (*signs * slope.into());
                }
            }
        }
        Ok(Search { negative: vec![false; vars.len()], vars, allowed, rng: Rng::with_seed(1) })
    }

    fn choose_orthant(&mut self) {
        for (negative, allowed) in self.negative.iter_mut().zip(&self.allowed) {
            *negative = allowed.contains(Sign::Negative)
                && (!allowed.contains(Sign::Positive) || self.rng.bool());
        }
    }

    /// A point of the orthant that satisfies `inequalities`.
    fn point(&mut self, inequalities: &[Constraint]) -> Interruptible<Option<Model>> {
        let mut frames = Vec::new();
        for inequality in inequalities {
            match self.frame(inequality)? {
                frame if frame.opposed.is_empty() => {}
                frame if frame.wanted.is_empty() => return Ok(None),
                frame => frames.push(frame),
            }
        }
        let Some(direction) = self.direction(&frames)? else { return Ok(None) };
        let degree = inequalities.iter().map(|inequality| inequality.poly.total_degree()).max();
        let steepest = direction.iter().fold(1.0, |most: f64, slope| most.max(slope.abs()));
        let mut distance = 1.0;
        while distance * steepest * f64::from(degree.unwrap_or(1).max(1)) <= TERM_BITS {
            let model = self.on_curve(&direction, distance);
            if model.satisfies_constraints(inequalities)? {
                return Ok(Some(model));
            }
            distance *= 2.0;
        }
        Ok(None)
    }

    fn frame(&self, inequality: &Constraint) -> Interruptible<Frame> {
        let mut frame = Frame::default();
        for term in inequality.poly.terms() {
            spend(8 + 2 * term.monomial.powers().len())?;
            let mut sign = Sign::of_int(&term.coefficient);
            let mut exponents = Vec::new();
            for power in term.monomial.powers() {
                let axis = self.vars.partition_point(|&other| other < power.var);
                if self.negative[axis] && power.exponent % 2 == 1 {
                    sign = -sign;
                }
                exponents.push((axis, f64::from(power.exponent)));
            }
            let wanted = inequality.signs.contains(sign);
            (if wanted { &mut frame.wanted } else { &mut frame.opposed }).push(exponents);
        }
        Ok(frame)
    }

    /// A direction in which a wanted term of each frame lies beyond all opposed ones. This is the
    /// relaxation method for linear inequalities: it reflects the direction in a violated one.
    fn direction(&mut self, frames: &[Frame]) -> Interruptible<Option<Vec<f64>>> {
        let mut direction: Vec<f64> = self.vars.iter().map(|_| self.rng.f64() - 0.5).collect();
        // In the first rounds each frame aims at a random term, and later at its leading one.
        let aims: Vec<usize> = frames.iter().map(|f| self.rng.usize(..f.wanted.len())).collect();
        let aimed_rounds = self.rng.usize(..DIRECTION_CORRECTIONS);
        for round in 0..DIRECTION_CORRECTIONS {
            let mut settled = true;
            for (frame, &aim) in frames.iter().zip(&aims) {
                spend(2 * (frame.wanted.len() + frame.opposed.len()) + 10)?;
                let rival = farthest(&frame.opposed, &direction);
                let leader = farthest(&frame.wanted, &direction);
                if height(leader, &direction) < height(rival, &direction) + 0.5 {
                    let target = if round < aimed_rounds { &frame.wanted[aim] } else { leader };
                    lift_above(&mut direction, target, rival);
                    settled = false;
                }
            }
            if settled {
                return Ok(Some(direction));
            }
        }
        Ok(None)
    }

    fn on_curve(&self, direction: &[f64], distance: f64) -> Model {
        let mut model = Model::default();
        for ((&var, slope), &negative) in self.vars.iter().zip(direction).zip(&self.negative) {
            let bits = (slope * distance).round();
            let power = Rat::from(Int::ONE << bits.abs() as usize);
            let size = if bits < 0.0 { Rat::ONE / power } else { power };
            model.set_real(var, Real::from(if negative { -size } else { size }));
        }
        model
    }

    /// A zero of `poly` that satisfies `inequalities`, between a negative and a positive point.
    fn zero(&mut self, poly: &Poly, inequalities: &[Constraint]) -> Interruptible<Option<Model>> {
        let mut point_with = |signs| {
            let side = Constraint { poly: poly.clone(), signs };
            self.point(&inequalities.iter().cloned().chain([side]).collect_vec())
        };
        let Some(start) = point_with(SignSet::NEGATIVE)? else { return Ok(None) };
        let Some(end) = point_with(SignSet::POSITIVE)? else { return Ok(None) };
        // The path changes one coordinate at a time, so that only one of them becomes irrational.
        let mut path = poly.vars();
        self.rng.shuffle(&mut path);
        let mut model = start;
        for var in path {
            model.set_real(var, end.coordinate(var).clone());
            if poly.sign_at(&model)? != Sign::Negative {
                let here = end.coordinate(var).clone();
                for root in poly.roots_at(var, &model)?.unwrap_or_else(|| vec![here]) {
                    model.set_real(var, root);
                    if model.satisfies_constraints(inequalities)? {
                        return Ok(Some(model));
                    }
                }
                break;
            }
        }
        Ok(None)
    }
}

fn height(exponents: &[Exponent], direction: &[f64]) -> f64 {
    exponents.iter().map(|&(axis, exponent)| exponent * direction[axis]).sum()
}

fn farthest<'a>(terms: &'a [Vec<Exponent>], direction: &[f64]) -> &'a [Exponent] {
    let heights = terms.iter().map(|term| (height(term, direction), term));
    heights.max_by(|a, b| a.0.total_cmp(&b.0)).expect("a frame has terms on both sides").1
}

/// Moves `direction` along `target - rival`, until `target` is well above `rival`.
fn lift_above(direction: &mut [f64], target: &[Exponent], rival: &[Exponent]) {
    let negated = rival.iter().map(|&(axis, exponent)| (axis, -exponent));
    let pairs = target.iter().copied().merge_join_by(negated, |a, b| b.0.cmp(&a.0));
    let normal = pairs.map(|pair| pair.reduce(|a, b| (a.0, a.1 + b.1))).collect_vec();
    let length: f64 = normal.iter().map(|(_, exponent)| exponent * exponent).sum();
    let step = 1.8 * (1.0 - height(&normal, direction)) / length;
    normal.into_iter().for_each(|(axis, exponent)| direction[axis] += step * exponent);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::planted::{constraint, term};

    fn positive(vars: usize) -> Vec<Constraint> {
        (0..vars).map(|var| constraint(&[(1, &[var])], SignSet::POSITIVE)).collect()
    }

    fn is_solved(constraints: &[Constraint]) -> bool {
        let model = find_model(constraints).unwrap();
        model
            .inspect(|model| assert_eq!(model.satisfies_constraints(constraints), Ok(true)))
            .is_some()
    }

    #[test]
    fn finds_a_direction_that_suits_several_inequalities() {
        assert!(is_solved(&[
            constraint(&[(1, &[0]), (-1000, &[1, 1, 2, 2])], SignSet::POSITIVE),
            constraint(&[(1, &[1, 1, 1]), (500, &[])], SignSet::NEGATIVE),
            constraint(&[(1, &[0, 2]), (-7, &[1, 1])], SignSet::NONNEGATIVE),
        ]));
    }

    #[test]
    fn finds_a_zero_of_a_long_polynomial_with_one_negative_vertex() {
        let exponents = (0..5).map(|_| 0..5).multi_cartesian_product();
        let poly = Poly::from_terms(exponents.map(|exponents| {
            let vars =
                (0..5).flat_map(|var| std::iter::repeat_n(var, exponents[var])).collect_vec();
            term(if exponents == [4, 0, 4, 0, 0] { -1 } else { 9 }, &vars)
        }));
        let mut constraints = positive(5);
        constraints.push(Constraint { poly, signs: SignSet::ZERO });
        assert!(is_solved(&constraints));
    }

    #[test]
    fn a_negative_term_inside_the_polytope_gives_no_model() {
        let mut constraints = positive(2);
        constraints.push(constraint(&[(1, &[0, 0]), (-1, &[0, 1]), (1, &[1, 1])], SignSet::ZERO));
        assert!(!is_solved(&constraints));
    }
}
