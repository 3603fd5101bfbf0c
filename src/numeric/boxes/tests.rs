//! Random circuits, against rational intervals at a planted point.

use fastrand::Rng;
use itertools::Itertools;

use super::models::Models;
use super::monomials::Monomials;
use super::taylor::TaylorModel;
use super::tuning::HIGHEST_ORDER;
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

/// Whether a model may have this value where the monomials have these.
fn admits(model: &TaylorModel, monomials: &[RationalInterval], value: &RationalInterval) -> bool {
    let terms = model.coefficients.iter().zip(monomials).filter(|term| *term.0 != 0.0);
    let rest = || terms.fold(value.clone(), |rest, (&own, at)| rest - exact(own) * at.clone());
    !model.is_finite() || as_floats(&rest()).abs().low() <= model.error
}

#[test]
fn models_of_each_order_hold_the_values_at_a_point() {
    let mut sharp = [0; HIGHEST_ORDER];
    for (seed, order) in (0..600).zip((1..=HIGHEST_ORDER).cycle()) {
        let planted = Planted::new(&mut Rng::with_seed(seed));
        let monomials = Monomials::new(&planted.circuit, order).unwrap();
        let Models { balls, ranges, models } =
            Models::new(&planted.circuit, &planted.sides, Some(&monomials)).unwrap();
        let coordinate = |(&value, &(centre, radius)): (&f64, &(f64, f64))| {
            (exact(value) - exact(centre)) / exact(if radius > 0.0 { radius } else { 1.0 })
        };
        let cube = planted.point.iter().zip(&balls).map(coordinate).collect_vec();
        let mut at_point = [vec![exact(1.0)], cube.clone()].concat();
        at_point.resize(monomials.products.len(), exact(0.0));
        // The last pass that sets a monomial is that of its last axis, by when the rest of it is known.
        for axis in 1..=cube.len() {
            for &[other, product] in &monomials.products[axis] {
                at_point[product] = at_point[axis].clone() * at_point[other].clone();
            }
        }
        for &wire in &planted.numbers[cube.len()..] {
            let (model, value) = (&models[wire], &planted.values[wire]);
            assert!(as_floats(value).intersect(ranges[wire]).is_some(), "{seed} {wire}");
            assert!(admits(model, &at_point, value), "{seed} {wire}");
            assert!(admits(&model.linearised(&monomials), &at_point, value), "{seed} {wire}");
            sharp[order - 1] += usize::from(model.error < 0.01 * ranges[wire].width());
        }
    }
    assert!(sharp[0] > 250 && sharp[HIGHEST_ORDER - 1] > sharp[0] + 50, "{sharp:?}");
}

#[test]
fn no_planted_solution_is_lost() {
    let mut narrowed = 0;
    for seed in 0..300 {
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
    assert!(narrowed > 100, "{narrowed}");
}
