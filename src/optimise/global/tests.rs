//! Random programs around a planted point, which no step may cut off.

use dashu_base::Abs;
use fastrand::Rng;
use itertools::Itertools;

use super::form::{Form, enclosure};
use super::function::Function;
use super::{BranchAndBound, Condition, Guide, Linearisation, Program, Tolerance, Tree, explore};
use crate::algebra::{Rat, SignSet};
use crate::budget::{Interruptible, with_work_limit};
use crate::cad::cell::testing::seeds;
use crate::numeric::FloatInterval;

/// A form and its value at the point, up to an error. That is zero unless it has a transcendental function.
#[derive(Clone)]
struct Expression {
    form: Form,
    value: Rat,
    error: Rat,
}

struct Planted {
    rng: Rng,
    program: Program,
    /// The variables, which are the first columns, and the sizes by which they are scaled.
    point: Vec<Rat>,
    units: Vec<Rat>,
}

struct Idle;

impl Guide for Idle {
    fn visit(&mut self, _: &[f64]) -> Interruptible<()> {
        Ok(())
    }
}

impl Expression {
    fn number(value: Rat) -> Expression {
        Expression { form: Form::number(value.clone()), value, error: Rat::ZERO }
    }

    fn add(&mut self, factor: &Rat, other: &Expression) {
        self.form.add(factor, &other.form);
        self.value += factor * &other.value;
        self.error += factor.clone().abs() * &other.error;
    }
}

impl Planted {
    /// Every other one is badly scaled.
    fn new(seed: u64) -> Planted {
        let (rng, program) = (Rng::with_seed(seed), Program::default());
        let mut own = Planted { rng, program, point: Vec::new(), units: Vec::new() };
        for _ in 0..own.rng.usize(2..=5) {
            let is_integer = own.rng.u8(..3) == 0;
            let unit = if is_integer { Rat::ONE } else { own.magnitude(seed % 2 == 1) };
            let steps = if is_integer { Rat::from(own.rng.i32(-1..=2)) } else { own.fraction() };
            own.program.variable(is_integer, FloatInterval::ALL);
            own.point.push(steps * &unit);
            own.units.push(unit);
        }
        for at in 0..own.point.len() {
            for signs in [SignSet::NONNEGATIVE, SignSet::NONPOSITIVE] {
                // The point is often on a side, and a side is seldom missing.
                let room = own.rng.choice([0, 0, 1, 1, 1, 2, 3, 5, -1]).unwrap();
                if room >= 0 {
                    let variable = own.variable(at);
                    own.state(variable, signs, Rat::from(room));
                }
            }
        }
        for _ in 0..own.rng.usize(..=3) {
            let (mut sum, factor) = (Expression::number(Rat::ZERO), own.magnitude(seed % 2 == 1));
            sum.add(&factor, &own.sum(2));
            let signs = own.rng.choice([SignSet::ZERO, SignSet::NONPOSITIVE, SignSet::NONNEGATIVE]);
            let room = Rat::from(own.rng.u8(..2)) * factor;
            own.state(sum, signs.unwrap(), room);
        }
        own
    }

    fn magnitude(&mut self, is_wild: bool) -> Rat {
        let power = Rat::from(10).pow(if is_wild { self.rng.usize(..=7) as _ } else { 0 });
        if self.rng.bool() { power } else { Rat::ONE / power }
    }

    fn fraction(&mut self) -> Rat {
        Rat::from(self.rng.i32(-6..=6)) / Rat::from(self.rng.i32(1..=3))
    }

    /// Adds a condition that holds at the point, with this `room` if it is an inequality.
    fn state(&mut self, Expression { form, value, error }: Expression, signs: SignSet, room: Rat) {
        let signs =
            if signs == SignSet::ZERO && !error.is_zero() { SignSet::NONPOSITIVE } else { signs };
        let end = match signs {
            SignSet::ZERO => value,
            SignSet::NONPOSITIVE => value + error + room,
            _ => value - error - room,
        };
        self.program.conditions.push(Condition::new(form.minus(&Form::number(end)), signs));
    }

    /// In its unit.
    fn variable(&self, at: usize) -> Expression {
        let (form, unit) = (Form::column(at), &self.units[at]);
        Expression {
            form: form.scaled(&(Rat::ONE / unit)),
            value: &self.point[at] / unit,
            error: Rat::ZERO,
        }
    }

    fn sum(&mut self, depth: usize) -> Expression {
        let mut sum = Expression::number(self.fraction());
        for _ in 0..self.rng.usize(1..=2 + depth) {
            sum.add(&self.fraction(), &self.factor(depth));
        }
        sum
    }

    fn factor(&mut self, depth: usize) -> Expression {
        let at = self.rng.usize(..self.point.len());
        if depth == 0 {
            return self.variable(at);
        }
        match self.rng.u8(..12) {
            0..=1 => self.variable(at),
            2..=5 => {
                let [a, b] = [self.factor(depth - 1), self.factor(0)];
                self.product(a, b)
            }
            6 => {
                let [a, b] = [self.sum(0), self.sum(depth - 1)];
                self.product(a, b)
            }
            7..=8 => {
                let (base, exponent) = (self.sum(0), self.rng.u32(2..=4));
                let form = self.program.power(&base.form, exponent);
                Expression { form, value: base.value.pow(exponent as _), error: Rat::ZERO }
            }
            9 => {
                let [test, a, b] = [self.sum(0), self.factor(depth - 1), self.sum(0)];
                let guard = self.program.indicator(SignSet::NONPOSITIVE, &test.form);
                let form = self.program.choice([&guard, &a.form, &b.form]);
                Expression { form, ..if test.value <= Rat::ZERO { a } else { b } }
            }
            _ => self.application(at),
        }
    }

    fn product(&mut self, a: Expression, b: Expression) -> Expression {
        let error =
            &a.error * (b.value.clone().abs() + &b.error) + &b.error * a.value.clone().abs();
        Expression { form: self.program.product(&a.form, &b.form), value: a.value * b.value, error }
    }

    /// A function of a variable. Its argument is moved into the domain, but the box may reach beyond that.
    fn application(&mut self, at: usize) -> Expression {
        type InFloats = fn(f64) -> f64;
        let functions: [(Function, InFloats); 7] = [
            (Function::Exp, f64::exp),
            (Function::Sin, f64::sin),
            (Function::Cos, f64::cos),
            (Function::Arctan, f64::atan),
            (Function::Log, f64::ln),
            (Function::Reciprocal, f64::recip),
            (Function::Root(3), f64::cbrt),
        ];
        let ((function, reference), mut argument) =
            (self.rng.choice(functions).unwrap(), self.variable(at));
        if !function.is_defined_on(FloatInterval::ALL) {
            let shift = Rat::from(self.rng.u8(1..12)) / Rat::from(4) - &argument.value;
            argument.add(&Rat::ONE, &Expression::number(shift));
            if self.rng.u8(..4) > 0 {
                self.program
                    .conditions
                    .push(Condition::new(argument.form.clone(), SignSet::POSITIVE));
            }
        }
        let value = reference(argument.value.to_f64().value());
        let [value, error] =
            [value, 1e-13 * (1.0 + value.abs())].map(|of| Rat::try_from(of).unwrap());
        let own = Expression { form: self.program.apply(function, &argument.form), value, error };
        if function == Function::Log && self.rng.bool() { self.product(argument, own) } else { own }
    }

    /// The program, and a lower bound on its gain at the point.
    fn finish(mut self) -> (Program, Vec<Rat>, Rat) {
        let mut gain = self.sum(2);
        // A concave part, which may be all that bounds the program.
        for _ in 0..self.rng.usize(..=self.point.len() + 1) {
            let [a, b] = [self.sum(0), self.sum(0)];
            let weight = self.rng.choice([-1, -3]).unwrap();
            let square = self.product(a.clone(), a);
            let other = if self.rng.bool() { self.product(b.clone(), b) } else { square.clone() };
            gain.add(&Rat::from(weight), &square);
            gain.add(&Rat::NEG_ONE, &other);
        }
        let program = self.program.finish(gain.form).expect("it has a solution");
        (program, self.point, gain.value - gain.error)
    }
}

/// With a cutoff just below its gain, everything that tightens bounds presses against the point.
#[test]
fn no_step_loses_a_point_above_the_cutoff() {
    let mut steps = 0;
    for seed in seeds(200) {
        let (program, point, gain) = Planted::new(seed).finish();
        let tree = Tree::new(Linearisation::new(program).unwrap().expect("it has a solution"));
        tree.raise_cutoff(enclosure(&gain).low().next_down());
        let has_point = |ranges: &[FloatInterval]| {
            point.iter().zip(ranges).all(|(value, range)| {
                let is_beyond =
                    |end: f64, order| Rat::try_from(end).is_ok_and(|end| value.cmp(&end) == order);
                !is_beyond(range.low(), std::cmp::Ordering::Less)
                    && !is_beyond(range.high(), std::cmp::Ordering::Greater)
            })
        };
        let grow = || {
            while tree.is_growing() {
                explore(&tree, &mut Idle)?;
                steps += 1;
            }
            Ok(())
        };
        with_work_limit(300_000, grow).unwrap();
        assert!(tree.fold_boxes(false, |found, ranges| found || has_point(&ranges)), "seed {seed}");
        assert!(tree.bound() >= enclosure(&gain).low(), "seed {seed}");
    }
    assert!(steps > 1_000, "{steps}");
}

/// The values of all columns at a point, in floats.
fn values_at(program: &Program, point: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values = point.pad_using(program.width(), |_| 0.0).collect_vec();
    (0..program.width()).for_each(|column| values[column] = program.value(column, &values));
    values
}

#[test]
fn the_search_closes_above_the_planted_point_with_a_solution() {
    let (mut closed, all) = (0, seeds(100));
    for seed in all.clone() {
        let (program, _, gain) = Planted::new(seed).finish();
        let tolerance = Tolerance { gap: 1e-6, sign: 1.0, offset: 0.0 };
        let search = BranchAndBound::new(program.clone(), tolerance, seed).unwrap().unwrap();
        with_work_limit(1_000_000, || search.grow(u64::MAX, 1, false)).unwrap();
        assert!(!search.is_refuted(), "seed {seed}");
        assert!(search.ceiling().is_none_or(|ceiling| ceiling >= gain), "seed {seed}");
        let Some(best) = search.best() else { continue };
        assert!(search.ceiling().is_none_or(|ceiling| ceiling >= best.gain.0), "seed {seed}");
        let values = values_at(&program, best.values.values().map(|ends| ends.0.to_f64().value()));
        // Floats cannot tell on which side of an `ite` a point on its border is.
        if program.live.iter().all(|&at| program.is_variable(at) || !program.is_decision(at)) {
            for condition in &program.conditions {
                let terms = condition
                    .form
                    .terms
                    .iter()
                    .map(|&(at, own)| (own * values[at]).abs() + 1e-3 * own.abs());
                let (value, size) = (condition.form.at(&values), terms.sum::<f64>());
                assert!(
                    if condition.is_equation() { value.abs() } else { value } <= 1e-9 * size,
                    "seed {seed}"
                );
            }
        }
        closed += u64::from(search.distance() == f64::NEG_INFINITY);
    }
    assert!(2 * closed > all.end, "{closed}");
}
