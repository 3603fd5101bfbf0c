//! A formula as it was written, compiled for evaluation over boxes. A truth is a range within `[0, 1]`.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::ranges;
use crate::algebra::SignSet;
use crate::budget::{Interruptible, spend};
use crate::term::{Op, Primitive, Sort, TermId, Terms, Traits};
use crate::theory::intervals::Range;

/// The position of a node. Operands come before their parent.
pub type Wire = usize;
/// The position of an unknown.
pub type Axis = usize;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gate {
    Unknown(Axis),
    /// A number, or all that is known of a term that is not looked into.
    Constant(Range),
    Add,
    Negate,
    Multiply,
    Power(u32),
    /// It has any value where the divisor is zero.
    Divide,
    Radical(u32),
    Primitive(Primitive),
    Ite,
    /// States that its operand has one of these signs.
    Compare(SignSet),
    Not,
    And,
    Xor,
}

pub struct Circuit {
    pub nodes: Vec<(Gate, Vec<Wire>)>,
    /// The constant for each axis. A Boolean one is true where it is not negative.
    pub unknowns: Vec<TermId>,
    pub is_integer: Vec<bool>,
}

/// The ranges of all nodes on a box, and their slopes along each axis.
pub struct Enclosures {
    pub ranges: Vec<Range>,
    /// `None` for a node that need not be differentiable on the box.
    pub slopes: Vec<Option<Vec<Range>>>,
}

pub fn either() -> Range {
    Range::between(0.0, 1.0)
}

pub fn truth(range: Range) -> Option<bool> {
    (range.width() == 0.0).then(|| range.low() > 0.0)
}

fn of_truth(truth: Option<bool>) -> Range {
    truth.map_or(either(), |truth| Range::point(f64::from(truth)))
}

pub fn with_signs(range: Range, signs: SignSet) -> Option<Range> {
    range.intersect(Range::of_signs(signs)?)
}

impl Circuit {
    /// The last node is the conjunction of the `roots`.
    pub fn new(terms: &Terms, roots: &[TermId]) -> Interruptible<Circuit> {
        let mut circuit =
            Circuit { nodes: Vec::new(), unknowns: Vec::new(), is_integer: Vec::new() };
        let mut wires: FxHashMap<TermId, Wire> = FxHashMap::default();
        let is_opaque = |term| {
            terms.has(term, Traits::BOUND) && !matches!(terms.op(term), Op::And | Op::Or | Op::Not)
        };
        for term in terms.descendants(roots, |term| !is_opaque(term)) {
            spend(30 + 5 * terms.operands(term).len())?;
            let operands = circuit.wires_of(terms.operands(term), &wires);
            let own = circuit.translate(terms, term, operands)?;
            wires.insert(term, own);
        }
        let all = circuit.wires_of(roots, &wires);
        circuit.add(Gate::And, all);
        Ok(circuit)
    }

    /// A term that was not looked into may be true or false.
    fn wires_of(&mut self, terms: &[TermId], wires: &FxHashMap<TermId, Wire>) -> Vec<Wire> {
        let wire = |term| {
            wires
                .get(term)
                .copied()
                .unwrap_or_else(|| self.add(Gate::Constant(either()), Vec::new()))
        };
        terms.iter().map(wire).collect()
    }

    fn add(&mut self, gate: Gate, operands: Vec<Wire>) -> Wire {
        self.nodes.push((gate, operands));
        self.nodes.len() - 1
    }

    fn translate(
        &mut self,
        terms: &Terms,
        term: TermId,
        mut operands: Vec<Wire>,
    ) -> Interruptible<Wire> {
        let sort = terms.sort(term);
        let gate = match terms.op(term) {
            Op::Variable(_) if matches!(sort, Sort::Bool | Sort::Real | Sort::Int) => {
                self.unknowns.push(term);
                self.is_integer.push(sort == Sort::Int);
                let unknown = self.add(Gate::Unknown(self.unknowns.len() - 1), Vec::new());
                return Ok(if sort == Sort::Bool {
                    self.add(Gate::Compare(SignSet::NONNEGATIVE), vec![unknown])
                } else {
                    unknown
                });
            }
            _ if let Some(number) = terms.as_real(term) => {
                Gate::Constant(Range::around(&number.bounds(80)?))
            }
            Op::Truth(truth) => Gate::Constant(of_truth(Some(truth))),
            Op::Primitive(Primitive::Pi) => Gate::Constant(ranges::pi()),
            Op::Primitive(primitive) => Gate::Primitive(primitive),
            Op::Cast(_) => return Ok(operands[0]),
            Op::Add => Gate::Add,
            Op::Multiply => {
                let powers =
                    operands.into_iter().sorted().dedup_with_count().collect_vec().into_iter();
                operands = powers
                    .map(|(count, base)| {
                        if count > 1 {
                            self.add(Gate::Power(count as u32), vec![base])
                        } else {
                            base
                        }
                    })
                    .collect();
                Gate::Multiply
            }
            Op::Power(exponent) => Gate::Power(exponent),
            Op::Divide => {
                operands.truncate(2);
                Gate::Divide
            }
            Op::Radical(degree) => Gate::Radical(degree),
            Op::Ite => Gate::Ite,
            Op::Compare(signs) if self.nodes[operands[1]].0 == Gate::Constant(Range::ZERO) => {
                operands.truncate(1);
                Gate::Compare(signs)
            }
            Op::Compare(signs) => {
                operands[1] = self.add(Gate::Negate, vec![operands[1]]);
                operands = vec![self.add(Gate::Add, operands)];
                Gate::Compare(signs)
            }
            Op::Not => Gate::Not,
            Op::And => Gate::And,
            Op::Or => {
                let negations = operands
                    .into_iter()
                    .map(|operand| self.add(Gate::Not, vec![operand]))
                    .collect();
                operands = vec![self.add(Gate::And, negations)];
                Gate::Not
            }
            Op::Xor => Gate::Xor,
            _ => Gate::Constant(if sort == Sort::Bool { either() } else { Range::ALL }),
        };
        Ok(self.add(gate, if let Gate::Constant(_) = gate { Vec::new() } else { operands }))
    }

    pub fn root(&self) -> Wire {
        self.nodes.len() - 1
    }

    /// The range of a node, from those of its operands.
    pub fn value(&self, wire: Wire, ranges: &[Range], sides: &[Range]) -> Interruptible<Range> {
        let (gate, operands) = &self.nodes[wire];
        spend(3 + 3 * operands.len())?;
        let (at, all) = (
            |position: usize| ranges[operands[position]],
            operands.iter().map(|&operand| ranges[operand]),
        );
        Ok(match *gate {
            Gate::Unknown(axis) => sides[axis],
            Gate::Constant(range) => range,
            Gate::Add => all.sum(),
            Gate::Negate => -at(0),
            Gate::Multiply | Gate::And => all.fold(Range::ONE, |product, factor| product * factor),
            Gate::Power(exponent) => at(0).pow(exponent),
            Gate::Divide if with_signs(at(1), SignSet::ZERO).is_some() => Range::ALL,
            Gate::Divide => at(0) / at(1),
            Gate::Radical(degree) => {
                Range::ALL.abs().with_power_in(degree, at(0)).unwrap_or(Range::ALL)
            }
            Gate::Primitive(primitive) => ranges::apply(primitive, at(0))?,
            Gate::Ite => truth(at(0))
                .map_or_else(|| at(1).hull(at(2)), |truth| at(if truth { 1 } else { 2 })),
            Gate::Compare(signs) => of_truth(
                [true, false]
                    .into_iter()
                    .find(|&truth| with_signs(at(0), if truth { !signs } else { signs }).is_none()),
            ),
            Gate::Not => of_truth(truth(at(0)).map(|truth| !truth)),

            Gate::Xor => of_truth(truth(at(0)).zip(truth(at(1))).map(|(a, b)| a != b)),
        })
    }

    /// The natural interval extension. The nodes that are `forced` are taken to be zero.
    pub fn ranges(&self, sides: &[Range], forced: &[Wire]) -> Interruptible<Vec<Range>> {
        let mut ranges = Vec::with_capacity(self.nodes.len());
        for wire in 0..self.nodes.len() {
            ranges.push(if forced.contains(&wire) {
                Range::ZERO
            } else {
                self.value(wire, &ranges, sides)?
            });
        }
        Ok(ranges)
    }

    /// The same, with each node also held to its mean value form around the middle of the box.
    pub fn enclosures(&self, sides: &[Range]) -> Interruptible<Enclosures> {
        let middle = sides.iter().map(|side| Range::point(side.centre())).collect_vec();
        // A side may be open, and the segment from the middle must stay where the slopes hold.
        let closed = sides
            .iter()
            .zip(&middle)
            .map(|(side, &middle)| side.hull(middle).without_hole())
            .collect_vec();
        let (at_middle, mut found) =
            (self.ranges(&middle, &[])?, Enclosures { ranges: Vec::new(), slopes: Vec::new() });
        for (wire, &centre) in at_middle.iter().enumerate() {
            let mut range = self.value(wire, &found.ranges, &closed)?;
            let slopes = self.slopes(wire, range, &found, sides.len())?;
            if let Some(slopes) = &slopes {
                let changes =
                    slopes.iter().zip(&closed).zip(&middle).filter(|of| *of.0.0 != Range::ZERO);
                let change: Range =
                    changes.map(|((&slope, &side), &middle)| slope * (side - middle)).sum();
                range = range.intersect(centre + change).unwrap_or(range);
            }
            found.ranges.push(range);
            found.slopes.push(slopes);
        }
        Ok(found)
    }

    /// The chain rule.
    fn slopes(
        &self,
        wire: Wire,
        own: Range,
        known: &Enclosures,
        axes: usize,
    ) -> Interruptible<Option<Vec<Range>>> {
        let ((gate, operands), mut slopes) = (&self.nodes[wire], vec![Range::ZERO; axes]);
        let (at, number) = (
            |position: usize| known.ranges[operands[position]],
            |number: u32| Range::point(number.into()),
        );
        let is_positive = |position| with_signs(at(position), SignSet::NONPOSITIVE).is_none();
        let partials = match *gate {
            Gate::Unknown(axis) => {
                slopes[axis] = Range::ONE;
                Vec::new()
            }
            Gate::Constant(range) if range != Range::ALL && range != either() => Vec::new(),
            Gate::Add => vec![Range::ONE; operands.len()],
            Gate::Negate => vec![-Range::ONE],
            Gate::Multiply => {
                spend(operands.len() * operands.len())?;
                let others = |skipped| {
                    (0..operands.len())
                        .filter(|&other| other != skipped)
                        .fold(Range::ONE, |product, other| product * at(other))
                };
                (0..operands.len()).map(others).collect()
            }
            Gate::Power(exponent) => vec![number(exponent) * at(0).pow(exponent - 1)],
            Gate::Divide
                if with_signs(at(1), SignSet::ZERO).is_none()
                    && (at(1).low() >= 0.0 || at(1).high() <= 0.0) =>
            {
                vec![Range::ONE / at(1), -own / at(1)]
            }
            Gate::Radical(degree) if is_positive(0) => {
                vec![Range::ONE / (number(degree) * own.pow(degree - 1))]
            }
            Gate::Primitive(Primitive::Exp) => vec![own],
            Gate::Primitive(Primitive::Log) if is_positive(0) => vec![Range::ONE / at(0)],
            Gate::Primitive(Primitive::Sin) => vec![ranges::apply(Primitive::Cos, at(0))?],
            Gate::Primitive(Primitive::Cos) => vec![-ranges::apply(Primitive::Sin, at(0))?],
            Gate::Primitive(Primitive::Arctan) => vec![Range::ONE / (Range::ONE + at(0).pow(2))],
            Gate::Ite if let Some(truth) = truth(at(0)) => {
                return Ok(known.slopes[operands[if truth { 1 } else { 2 }]].clone());
            }
            _ => return Ok(None),
        };
        spend(5 + 2 * axes * operands.len())?;
        for (partial, &operand) in partials.into_iter().zip(operands) {
            let Some(inner) = &known.slopes[operand] else { return Ok(None) };
            for (sum, &inner) in slopes.iter_mut().zip(inner).filter(|of| *of.1 != Range::ZERO) {
                *sum = *sum + partial * inner;
            }
        }
        Ok(Some(slopes))
    }
}
