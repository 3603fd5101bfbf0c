//! Takes the bounds on single unknowns out of a formula.

use crate::algebra::{Sign, SignSet};
use crate::numeric::FloatInterval;
use crate::numeric::circuit::{Axis, Circuit, Gate, Wire};

pub struct Bounded {
    /// The rest of the formula, with the same wires.
    pub rest: Circuit,
    /// Holds all points within the bounds; `None` if there are none.
    pub outer: Option<Vec<FloatInterval>>,
    /// For each axis, numbers that are certainly within its bounds.
    pub inner: Vec<Option<FloatInterval>>,
}

/// An axis and a number, if the node states that their sum is on one side of zero, and that side.
fn as_bound(circuit: &Circuit, wire: Wire) -> Option<(Axis, FloatInterval, SignSet)> {
    let gate = |wire: Wire| circuit.nodes[wire].0;
    let (Gate::Compare(signs), operands) = &circuit.nodes[wire] else { return None };
    (signs.contains(Sign::Negative) != signs.contains(Sign::Positive)).then_some(())?;
    match (gate(operands[0]), &circuit.nodes[operands[0]].1[..]) {
        (Gate::Unknown(axis), _) => Some((axis, FloatInterval::ZERO, *signs)),
        (Gate::Add, &[a, b]) if circuit.is_number(b) => match (gate(a), gate(b)) {
            (Gate::Unknown(axis), Gate::Constant(shift)) if shift.width().is_finite() => {
                Some((axis, shift, *signs))
            }
            _ => None,
        },
        _ => None,
    }
}

/// Holds all points within the bounds that a formula states on single unknowns; `None` if there are none.
pub fn stated_box(circuit: &Circuit) -> Option<Vec<FloatInterval>> {
    Bounded::new(circuit).outer
}

impl Bounded {
    pub fn new(circuit: &Circuit) -> Bounded {
        let (mut rest, root) = (circuit.clone(), circuit.root());
        let mut outer = vec![Some(FloatInterval::ALL); circuit.axes()];
        let mut inner = outer.clone();
        if let (Gate::And, conjuncts) = &mut rest.nodes[root] {
            conjuncts.retain(|&conjunct| {
                let Some((axis, shift, signs)) = as_bound(circuit, conjunct) else { return true };
                let allowed = FloatInterval::of_signs(signs).unwrap_or(FloatInterval::ALL);
                let cut = |side: Option<FloatInterval>, shift| side?.intersect(allowed - shift);
                let ends = [shift.low(), shift.high()].map(FloatInterval::point);
                outer[axis] = cut(outer[axis], shift);
                inner[axis] = ends.into_iter().fold(inner[axis], cut);
                false
            });
        }
        for (node, is_used) in rest.used().into_iter().enumerate() {
            if !is_used {
                rest.nodes[node] = (Gate::Constant(FloatInterval::ZERO), Vec::new());
            }
        }
        Bounded { rest, outer: outer.into_iter().collect(), inner }
    }
}
