//! Random circuits, against rational intervals at a planted point.

use fastrand::Rng;
use itertools::Itertools;

use super::affine::Affine;
use super::taylor::Models;
use super::{Aim, BoxSearch};
use crate::algebra::{Rat, SignSet};
use crate::budget::with_work_limit;
use crate::numeric::Primitive::{Arctan, Cos, Exp, Log, Sin};
use crate::numeric::circuit::{Circuit, Gate, Wire, as_box};
use crate::numeric::{FloatInterval, RationalInterval, fold};

const BITS: usize = 120;

fn exact(value: f64) -> RationalInterval {
    RationalInterval::point(Rat::try_from(value).unwrap(), BITS)
}

fn as_floats(value: &RationalInterval) -> FloatInterval {
    FloatInterval::around(&(value.low.clone(), value.high.clone()))
}

/// `None` outside the domain or near its border.
fn evaluate(gate: Gate, operands: Vec<RationalInterval>) -> Option<RationalInterval> {
    let at = |position: usize| operands[position].clone();
    let is_large = |position: usize| as_floats(&at(position)).abs().low() > 1e-3;
    let is_positive = || is_large(0) && at(0).low > Rat::ZERO;
    match gate {
        Gate::Constant(range) => Some(exact(range.low())),
        Gate::Add => operands.into_iter().reduce(|a, b| a + b),
        Gate::Multiply => operands.into_iter().reduce(|a, b| a * b),
        Gate::Negate => Some(-at(0)),
        Gate::Power(exponent) => at(0).pow(exponent),
        Gate::Divide => is_large(1).then(|| at(0) / at(1)),
        Gate::Radical(degree) => is_positive().then(|| at(0).root(degree).unwrap()),
        Gate::Primitive(Log) if !is_positive() => None,
        Gate::Primitive(primitive) => at(0).apply(primitive).unwrap(),
        Gate::Compare(_) => is_large(0).then(|| exact(is_positive().into())),
        Gate::Ite => Some(at(if at(0).low == Rat::ONE { 1 } else { 2 })),
        _ => unreachable!("no such gate is generated"),
    }
}

/// A circuit that is defined at a point of a box, and its values there.
struct Planted {
    circuit: Circuit,
    point: Vec<f64>,
    sides: Vec<FloatInterval>,
    values: Vec<RationalInterval>,
    /// The nodes that are no truths.
    numbers: Vec<Wire>,
}

impl Planted {
    fn new(rng: &mut Rng) -> Planted {
        let (mut circuit, axes) = (Circuit::default(), rng.usize(1..5));
        let numbers = (0..axes).map(|_| circuit.add_unknown(false)).collect();
        let point = (0..axes)
            .map(|_| f64::from(rng.i32(-24..40)) / rng.choice([8.0, 13.0]).unwrap())
            .collect_vec();
        let reach = rng.choice([1e-12, 1e-3, 0.05, 0.3, 2.0, 50.0]).unwrap();
        let side = |&value: &f64| {
            let [below, above] = [(); 2].map(|()| reach * rng.choice([0.0, 0.3, 1.0]).unwrap());
            FloatInterval::between(value - below, value + above)
        };
        let (sides, values) =
            (point.iter().map(side).collect(), point.iter().copied().map(exact).collect());
        let mut planted = Planted { circuit, point, sides, values, numbers };
        while planted.numbers.len() < axes + 10 {
            planted.grow(rng);
        }
        planted
    }

    fn add(&mut self, gate: Gate, operands: Vec<Wire>) -> Option<Wire> {
        let value = evaluate(gate, operands.iter().map(|&of| self.values[of].clone()).collect());
        self.values.push(value.filter(|value| as_floats(value).magnitude() < 100.0)?);
        Some(self.circuit.add(gate, operands))
    }

    fn grow(&mut self, rng: &mut Rng) -> Option<()> {
        let mut operands =
            (0..3).map(|_| self.numbers[rng.usize(..self.numbers.len())]).collect_vec();
        let (gate, count) = match rng.u8(..14) {
            0 => (Gate::Constant(FloatInterval::point(f64::from(rng.i32(-9..9)) / 3.0)), 0),
            1..=3 => (Gate::Add, rng.usize(2..4)),
            4..=5 => (Gate::Multiply, rng.usize(2..4)),
            6 => (rng.choice([Gate::Negate, Gate::Power(2), Gate::Power(3), Gate::Power(4)])?, 1),
            7 => (Gate::Divide, 2),
            8 => (Gate::Radical(rng.u32(2..4)), 1),
            9 => {
                operands[0] = self.add(Gate::Compare(SignSet::POSITIVE), vec![operands[0]])?;
                (Gate::Ite, 3)
            }
            _ => (Gate::Primitive(rng.choice([Exp, Log, Sin, Cos, Arctan])?), 1),
        };
        let wire = self.add(gate, operands[..count].into())?;
        self.numbers.push(wire);
        Some(())
    }

    /// The values of all nodes at another point.
    fn values_at(&self, point: &[RationalInterval]) -> Option<Vec<RationalInterval>> {
        let mut values = point.to_vec();
        for (gate, operands) in &self.circuit.nodes[point.len()..] {
            values.push(evaluate(*gate, operands.iter().map(|&of| values[of].clone()).collect())?);
        }
        Some(values)
    }

    fn compare(&mut self, wire: Wire, signs: SignSet, number: FloatInterval) -> Wire {
        let shift = self.circuit.add(Gate::Constant(-number), Vec::new());
        let sum = self.circuit.add(Gate::Add, vec![wire, shift]);
        self.circuit.add(Gate::Compare(signs), vec![sum])
    }

    /// Adds the bounds of the box, and formulas that only just hold at the point.
    fn formula(&mut self, rng: &mut Rng) -> Circuit {
        let (mut conjuncts, weak) = (Vec::new(), [SignSet::NONNEGATIVE, SignSet::NONPOSITIVE]);
        for (axis, side) in self.sides.clone().into_iter().enumerate() {
            for (end, signs) in [side.low(), side.high()].into_iter().zip(weak) {
                let bound = self.compare(axis, signs, FloatInterval::point(end));
                conjuncts.extend((rng.u8(..12) > 0).then_some(bound));
            }
        }
        for _ in 0..rng.usize(1..5) {
            let [wire, other] = [(); 2].map(|()| self.numbers[rng.usize(4..self.numbers.len())]);
            let signs = rng.choice([weak[0], weak[1], SignSet::ZERO]).unwrap();
            let holds = self.compare(wire, signs, as_floats(&self.values[wire]));
            let fails = self.compare(other, SignSet::POSITIVE, as_floats(&self.values[other]));
            conjuncts.push(match rng.u8(..6) {
                0 => self.circuit.add(Gate::Xor, vec![holds, fails]),
                1 => {
                    let both = self.circuit.add(Gate::And, vec![holds, fails]);
                    self.circuit.add(Gate::Not, vec![both])
                }
                _ => holds,
            });
        }
        self.circuit.add(Gate::And, conjuncts);
        fold(&self.circuit).unwrap()
    }
}

/// Whether a form may have this value at the planted point, give or take some `slack`.
fn admits(
    form: &Affine<8>,
    cube: &[RationalInterval],
    value: &RationalInterval,
    slack: f64,
) -> bool {
    let terms = form.slopes.iter().zip(cube).map(|(&slope, at)| exact(slope) * at.clone());
    let line = || terms.fold(exact(form.centre), |a, b| a + b);
    !form.is_finite() || as_floats(&(value.clone() - line())).abs().low() <= form.error + slack
}

#[test]
fn models_hold_the_values_and_the_slopes_at_a_point() {
    let (mut sharp, mut slopes_checked) = (0, 0);
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let planted = Planted::new(rng);
        let mut models = Models::<8>::new(&planted.circuit, &planted.sides).unwrap();
        let coordinate = |(&value, &(centre, radius)): (&f64, &(f64, f64))| {
            (exact(value) - exact(centre)) / exact(if radius > 0.0 { radius } else { 1.0 })
        };
        let cube = planted.point.iter().zip(&models.balls).map(coordinate).collect_vec();
        let (axis, step) = (rng.usize(..cube.len()), exact(2f64.powi(-70)));
        let mut moved = planted.values[..cube.len()].to_vec();
        moved[axis] = moved[axis].clone() + step.clone();
        let moved = planted.values_at(&moved);
        for &wire in &planted.numbers {
            let (expansion, value) = (models.expand(wire).unwrap(), &planted.values[wire]);
            assert!(as_floats(value).intersect(models.ranges[wire]).is_some(), "{seed} {wire}");
            assert!(admits(&expansion.form, &cube, value, 0.0), "{seed} {wire}");
            sharp += usize::from(expansion.form.error < 0.1 * expansion.form.spread);
            if let (Some(slopes), Some(moved)) = (expansion.slopes, &moved) {
                let own =
                    slopes.iter().find(|of| of.0 == axis).map_or(Affine::number(0.0), |of| of.1);
                let quotient = (moved[wire].clone() - value.clone()) / step.clone();
                assert!(admits(&own, &cube, &quotient, 1e-12), "{seed} {wire}");
                slopes_checked += 1;
            }
        }
    }
    assert!(sharp > 2000 && slopes_checked > 3000, "{sharp} {slopes_checked}");
}

#[test]
fn no_planted_solution_is_lost() {
    let mut narrowed = 0;
    for seed in 0..600 {
        let rng = &mut Rng::with_seed(seed);
        let mut planted = Planted::new(rng);
        let (circuit, point) = (planted.formula(rng), as_box(&planted.point));
        let holds_it =
            |sides: &Vec<FloatInterval>| point.iter().zip(sides).all(|(a, b)| a.is_subset(*b));
        for aim in [Aim::List, Aim::Refute] {
            let mut search = BoxSearch::new(&circuit, aim);
            with_work_limit(100_000, || search.run(|_| Ok(false))).unwrap();
            let hull = search.hull().filter(holds_it).unwrap_or_else(|| panic!("{seed}"));
            assert!(aim == Aim::Refute || search.sample(usize::MAX).iter().any(holds_it), "{seed}");
            narrowed += usize::from(
                hull.iter().zip(&planted.sides).any(|(a, b)| a.width() < 0.1 * b.width()),
            );
        }
    }
    assert!(narrowed > 200, "{narrowed}");
}
