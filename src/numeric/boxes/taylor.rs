//! Affine forms for the nodes of a circuit. The chain rule, run backwards over these, gives an affine form for each slope,
//! and so a Taylor model of second order.

use super::affine::Affine;
use crate::budget::{Interruptible, spend};
use crate::numeric::circuit::{Axis, Circuit, Gate, Wire, truth};
use crate::numeric::{FloatInterval, Primitive, elementary};

/// All nodes of a circuit with up to `N` axes, on one box.
pub struct Models<'a, const N: usize> {
    circuit: &'a Circuit,
    /// The centre and the radius of each side.
    pub balls: Vec<(f64, f64)>,
    pub ranges: Vec<FloatInterval>,
    forms: Vec<Affine<N>>,
    /// Both are empty until a node is expanded.
    at_centre: Vec<FloatInterval>,
    adjoints: Vec<Option<Affine<N>>>,
}

/// One node.
pub struct Expansion<const N: usize> {
    pub form: Affine<N>,
    /// Along the axes that it depends on. `None` if it need not be differentiable.
    pub slopes: Option<Vec<(Axis, Affine<N>)>>,
}

/// A function of a form with values in `range`. At the centre `m` of that, `terms` gives its value, its slope, and all
/// `b` for which it may be `value + slope · (x - m) + b · (x - m)²` at some `x`.
fn curve<const N: usize>(
    (form, range): (&Affine<N>, FloatInterval),
    terms: impl FnOnce(FloatInterval) -> Interruptible<[FloatInterval; 3]>,
) -> Interruptible<Affine<N>> {
    spend(20)?;
    let (middle, radius) = range.as_ball();
    if !(radius * radius).is_finite() {
        return Ok(Affine::within(FloatInterval::ALL));
    }
    let [value, slope, bend] = terms(FloatInterval::point(middle))?;
    let squares = FloatInterval::between(0.0, (radius * radius).next_up());
    let line = (Affine::number(-middle) + form) * &Affine::within(slope);
    Ok(line + &Affine::within(value + bend * squares))
}

fn number(value: impl Into<f64>) -> FloatInterval {
    FloatInterval::point(value.into())
}

/// The members of `range` have one sign.
fn reciprocal<const N: usize>(
    x @ (_, range): (&Affine<N>, FloatInterval),
) -> Interruptible<Affine<N>> {
    curve(x, |middle| {
        let value = FloatInterval::ONE / middle;
        let square = value * value;
        Ok([value, -square, square / range])
    })
}

fn power<const N: usize>(
    x @ (form, range): (&Affine<N>, FloatInterval),
    exponent: u32,
) -> Interruptible<Affine<N>> {
    match exponent {
        0 => Ok(Affine::number(1.0)),
        1 => Ok(*form),
        2 => Ok(form.square()),
        _ => curve(x, |middle| {
            let (lower, pairs) =
                (middle.pow(exponent - 1), number(exponent) * number(exponent - 1));
            let bend = pairs * number(0.5) * range.hull(middle).without_hole().pow(exponent - 2);
            Ok([lower * middle, number(exponent) * lower, bend])
        }),
    }
}

/// Of a positive operand, whose roots are among the `values`.
fn radical<const N: usize>(
    x @ (_, range): (&Affine<N>, FloatInterval),
    degree: u32,
    values: FloatInterval,
) -> Interruptible<Affine<N>> {
    curve(x, |middle| {
        let value = middle.root(degree);
        let slope = value / (number(degree) * middle);
        let bend = match degree {
            2 => slope / (values + value).pow(2),
            _ => {
                let share = number(degree - 1) / (number(2) * number(degree).pow(2));
                share * values.hull(value) / range.hull(middle).pow(2)
            }
        };
        Ok([value, slope, -bend])
    })
}

fn primitive<const N: usize>(
    x @ (_, range): (&Affine<N>, FloatInterval),
    primitive: Primitive,
    values: FloatInterval,
) -> Interruptible<Affine<N>> {
    curve(x, |middle| {
        let value = elementary::apply(primitive, middle)?;
        let [range, values] = [range.hull(middle), values.hull(value)].map(|of| of.without_hole());
        let second = match primitive {
            Primitive::Pi | Primitive::Exp => values,
            Primitive::Log => -FloatInterval::ONE / range.pow(2),
            Primitive::Sin | Primitive::Cos => -values,
            Primitive::Arctan => {
                // Its extremes are ±3√3/8.
                let all = FloatInterval::between(-0.65, 0.65);
                let own = number(-2) * range / (FloatInterval::ONE + range.pow(2)).pow(2);
                own.intersect(all).unwrap_or(all)
            }
        };
        Ok([value, elementary::slope(primitive, middle, value)?, number(0.5) * second])
    })
}

impl<'a, const N: usize> Models<'a, N> {
    pub fn new(circuit: &'a Circuit, sides: &[FloatInterval]) -> Interruptible<Self> {
        // A side may be open or lack zero, and the segment from the centre must stay where the slopes hold.
        let convex = |side: &FloatInterval| side.hull(number(side.centre())).without_hole();
        let (sides, count) = (Vec::from_iter(sides.iter().map(convex)), circuit.nodes.len());
        let mut models = Models {
            circuit,
            balls: sides.iter().map(|side| side.as_ball()).collect(),
            ranges: Vec::with_capacity(count),
            forms: Vec::with_capacity(count),
            at_centre: Vec::new(),
            adjoints: Vec::new(),
        };
        for wire in 0..count {
            let mut range = circuit.value(wire, &models.ranges, &sides)?;
            let form = models.form(wire, range)?.filter(Affine::is_finite);
            if let Some(form) = &form {
                range = range.intersect(form.range()).unwrap_or(range);
            }
            let form = form.filter(|form| 2.0 * form.error < range.width());
            models.forms.push(form.unwrap_or_else(|| Affine::within(range)));
            models.ranges.push(range);
        }
        Ok(models)
    }

    fn node(&self, wire: Wire) -> (&Affine<N>, FloatInterval) {
        (&self.forms[wire], self.ranges[wire])
    }

    /// `None` if there is nothing to add to the range of the node, its `values`.
    fn form(&self, wire: Wire, values: FloatInterval) -> Interruptible<Option<Affine<N>>> {
        let (gate, operands) = &self.circuit.nodes[wire];
        if matches!(gate, Gate::Constant(_)) || !self.circuit.is_smooth(wire, &self.ranges) {
            return Ok(None);
        }
        spend(2 + operands.len() * (1 + N / 8))?;
        let at = |position: usize| self.node(operands[position]);
        let rest = operands.iter().skip(1).map(|&operand| &self.forms[operand]);
        Ok(Some(match *gate {
            Gate::Unknown(axis) => Affine::along(axis, self.balls[axis].0, self.balls[axis].1),
            Gate::Add => rest.fold(*at(0).0, |sum, next| sum + next),
            Gate::Multiply => rest.fold(*at(0).0, |product, next| product * next),
            Gate::Negate => -*at(0).0,
            Gate::Power(exponent) => power(at(0), exponent)?,
            Gate::Divide => reciprocal(at(1))? * at(0).0,
            Gate::Radical(degree) => radical(at(0), degree, values)?,
            Gate::Primitive(own) => primitive(at(0), own, values)?,
            Gate::Ite => *at(if truth(at(0).1) == Some(true) { 1 } else { 2 }).0,
            _ => return Ok(None),
        }))
    }

    /// `adjoint` times the slope of a smooth node along one operand. `None` if it does not depend on that.
    fn chain(
        &self,
        wire: Wire,
        position: usize,
        adjoint: Affine<N>,
    ) -> Interruptible<Option<Affine<N>>> {
        let ((gate, operands), own) = (&self.circuit.nodes[wire], self.node(wire));
        let at = |position: usize| self.node(operands[position]);
        let turned = |other| primitive(at(0), other, elementary::apply(other, at(0).1)?);
        spend(2 + N / 4)?;
        let partial = match *gate {
            Gate::Add => return Ok(Some(adjoint)),
            Gate::Negate => return Ok(Some(-adjoint)),
            Gate::Ite => {
                let taken = if truth(at(0).1) == Some(true) { 1 } else { 2 };
                return Ok((position == taken).then_some(adjoint));
            }
            Gate::Multiply => {
                spend(operands.len() * (1 + N / 8))?;
                let others = (0..operands.len()).filter(|&other| other != position);
                return Ok(Some(others.fold(adjoint, |product, other| product * at(other).0)));
            }
            Gate::Power(exponent) => power(at(0), exponent - 1)?.scaled(exponent.into()),
            Gate::Divide if position == 0 => reciprocal(at(1))?,
            Gate::Divide => -reciprocal(at(1))? * own.0,
            Gate::Radical(2) if own.1.low() > 0.0 => reciprocal(own)?.scaled(0.5),
            Gate::Radical(degree) => {
                reciprocal(at(0))? * own.0 * &Affine::within(FloatInterval::ONE / number(degree))
            }
            Gate::Primitive(Primitive::Exp) => *own.0,
            Gate::Primitive(Primitive::Log) => reciprocal(at(0))?,
            Gate::Primitive(Primitive::Sin) => turned(Primitive::Cos)?,
            Gate::Primitive(Primitive::Cos) => -turned(Primitive::Sin)?,
            Gate::Primitive(Primitive::Arctan) => {
                let below = at(0).0.square() + &Affine::number(1.0);
                reciprocal((&below, at(0).1.pow(2) + FloatInterval::ONE))?
            }
            _ => unreachable!("no other smooth gate has an operand"),
        };
        Ok(Some(adjoint * &partial))
    }

    fn slopes(&mut self, top: Wire) -> Interruptible<Option<Vec<(Axis, Affine<N>)>>> {
        spend(top / 8)?;
        let (circuit, mut found) = (self.circuit, Vec::new());
        self.adjoints.resize(circuit.nodes.len(), None);
        self.adjoints[top] = Some(Affine::number(1.0));
        for wire in (0..=top).rev() {
            let Some(adjoint) = self.adjoints[wire] else { continue };
            self.adjoints[wire] = None;
            let (gate, operands) = &circuit.nodes[wire];
            if !circuit.is_smooth(wire, &self.ranges) {
                self.adjoints.clear();
                return Ok(None);
            } else if let Gate::Unknown(axis) = *gate {
                found.push((axis, adjoint));
            }
            for (position, &operand) in operands.iter().enumerate() {
                if !circuit.is_number(operand)
                    && let Some(share) = self.chain(wire, position, adjoint)?
                {
                    let sum = &mut self.adjoints[operand];
                    *sum = Some(sum.as_ref().map_or(share, |sum| share + sum));
                }
            }
        }
        Ok(Some(found))
    }

    /// Also narrows the range of the node.
    pub fn expand(&mut self, wire: Wire) -> Interruptible<Expansion<N>> {
        let (mut form, slopes) = (self.forms[wire], self.slopes(wire)?);
        if let Some(slopes) = &slopes {
            if self.at_centre.is_empty() {
                let centre = Vec::from_iter(self.balls.iter().map(|ball| number(ball.0)));
                self.at_centre = self.circuit.ranges(&centre, &[])?;
            }
            spend(slopes.len() * (2 + N / 4))?;
            // The change along a segment is its length times the mean of the slope on it.
            let add = |sum: Affine<N>, &(axis, slope): &(Axis, Affine<N>)| {
                sum + &(Affine::along(axis, 0.0, self.balls[axis].1) * &slope.mean_from_middle())
            };
            let model = slopes.iter().fold(Affine::within(self.at_centre[wire]), add);
            let range = &mut self.ranges[wire];
            *range = range.intersect(model.range()).unwrap_or(*range);
            if model.is_finite() && model.error < form.error {
                form = model;
            }
        }
        Ok(Expansion { form, slopes })
    }
}
