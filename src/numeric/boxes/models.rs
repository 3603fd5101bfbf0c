//! A Taylor model and a range for each node of a circuit. Each of the two narrows the other.

use super::curves::Curve;
use super::monomials::Monomials;
use super::taylor::TaylorModel;
use crate::budget::Interruptible;
use crate::numeric::FloatInterval;
use crate::numeric::circuit::{Circuit, Gate, Wire, truth};

/// All nodes of a circuit, on one box.
pub struct Models {
    /// The centre and the radius of each side.
    pub balls: Vec<(f64, f64)>,
    pub ranges: Vec<FloatInterval>,
    /// Empty if there are no monomials.
    pub models: Vec<TaylorModel>,
}

impl Models {
    pub fn new(
        circuit: &Circuit,
        sides: &[FloatInterval],
        monomials: Option<&Monomials>,
    ) -> Interruptible<Models> {
        // A side may lack zero, and slopes tell of monotonicity only on a convex box.
        let sides = Vec::from_iter(sides.iter().map(|side| side.without_hole()));
        let (balls, count) =
            (sides.iter().map(|side| side.as_ball()).collect(), circuit.nodes.len());
        let mut found =
            Models { balls, ranges: Vec::with_capacity(count), models: Vec::with_capacity(count) };
        for wire in 0..count {
            let mut range = circuit.value(wire, &found.ranges, &sides)?;
            if let Some(monomials) = monomials {
                let model = found.model(circuit, wire, monomials)?.filter(TaylorModel::is_finite);
                if let Some(model) = &model {
                    range = range.intersect(model.range(monomials)).unwrap_or(range);
                }
                let model = model.filter(|model| 2.0 * model.error < range.width());
                found.models.push(model.unwrap_or_else(|| TaylorModel::within(range)));
            }
            found.ranges.push(range);
        }
        Ok(found)
    }

    /// `None` if there is nothing to add to the range of the node.
    fn model(
        &self,
        circuit: &Circuit,
        wire: Wire,
        monomials: &Monomials,
    ) -> Interruptible<Option<TaylorModel>> {
        let (gate, operands) = &circuit.nodes[wire];
        if !circuit.is_smooth(wire, &self.ranges) {
            return Ok(None);
        }
        let at =
            |position: usize| (&self.models[operands[position]], self.ranges[operands[position]]);
        let all = operands.iter().map(|&operand| &self.models[operand]);
        Ok(Some(match *gate {
            Gate::Unknown(axis) => TaylorModel::along(axis, self.balls[axis].0, self.balls[axis].1),
            Gate::Add => TaylorModel::combination(all.map(|model| (1.0, model))),
            Gate::Negate => TaylorModel::combination(all.map(|model| (-1.0, model))),
            Gate::Multiply if operands.len() > 1 => {
                let first = at(0).0.times(at(1).0, monomials);
                all.skip(2).fold(first, |product, next| product.times(next, monomials))
            }
            Gate::Multiply if operands.len() == 1 => at(0).0.clone(),
            Gate::Power(exponent) => Curve::Power(exponent).of(at(0), monomials)?,
            Gate::Divide => Curve::Reciprocal.of(at(1), monomials)?.times(at(0).0, monomials),
            Gate::Radical(degree) => Curve::Radical(degree).of(at(0), monomials)?,
            Gate::Primitive(primitive) => Curve::Primitive(primitive).of(at(0), monomials)?,
            Gate::Ite => at(if truth(at(0).1) == Some(true) { 1 } else { 2 }).0.clone(),
            _ => return Ok(None),
        }))
    }
}
