//! Folds the numbers in a circuit, so that they are not computed again for each box.

use super::FloatInterval;
use super::circuit::{Circuit, Gate, Wire, truth};
use crate::budget::Interruptible;

/// The new circuit, and the ranges of its nodes on the whole space.
struct Folder {
    circuit: Circuit,
    ranges: Vec<FloatInterval>,
    sides: Vec<FloatInterval>,
}

/// A circuit with the same axes and the same values. Its root has an operand for each one of the old root.
pub fn fold(circuit: &Circuit) -> Interruptible<Circuit> {
    let empty = Circuit { nodes: Vec::new(), is_integer: circuit.is_integer.clone() };
    let sides = vec![FloatInterval::ALL; circuit.axes()];
    let (mut folder, mut images) =
        (Folder { circuit: empty, ranges: Vec::new(), sides }, Vec::new());
    for (wire, (gate, operands)) in circuit.nodes.iter().enumerate() {
        let operands = operands.iter().map(|&operand| images[operand]).collect();
        images.push(match wire == circuit.root() {
            true => folder.circuit.add(*gate, operands),
            false => folder.simplified(*gate, operands)?,
        });
    }
    Ok(without_unused(folder.circuit))
}

fn without_unused(circuit: Circuit) -> Circuit {
    let (used, mut images) = (circuit.used(), Vec::new());
    let mut kept = Circuit { nodes: Vec::new(), is_integer: circuit.is_integer };
    for ((gate, operands), is_used) in circuit.nodes.into_iter().zip(used) {
        images.push(kept.nodes.len());
        if is_used {
            kept.add(gate, operands.into_iter().map(|operand| images[operand]).collect());
        }
    }
    kept
}

impl Folder {
    /// A node, or a number if it has only numbers for operands and is defined for them.
    fn add(&mut self, gate: Gate, operands: Vec<Wire>) -> Interruptible<Wire> {
        let is_ground =
            !operands.is_empty() && operands.iter().all(|&of| self.circuit.is_number(of));
        let wire = self.circuit.add(gate, operands);
        let range = self.circuit.value(wire, &self.ranges, &self.sides)?;
        self.ranges.push(range);
        let is_decided = matches!(gate, Gate::Compare(_) | Gate::Not | Gate::And | Gate::Xor)
            && truth(range).is_some();
        if is_ground && (is_decided || self.circuit.is_smooth(wire, &self.ranges)) {
            self.circuit.nodes[wire] = (Gate::Constant(range), Vec::new());
        }
        Ok(wire)
    }

    fn simplified(&mut self, gate: Gate, operands: Vec<Wire>) -> Interruptible<Wire> {
        let is_number = |operand: &Wire| self.circuit.is_number(*operand);
        match gate {
            Gate::Ite
                if is_number(&operands[0])
                    && let Some(truth) = truth(self.ranges[operands[0]]) =>
            {
                Ok(operands[if truth { 1 } else { 2 }])
            }
            Gate::Divide
                if is_number(&operands[1]) && self.ranges[operands[1]].abs().low() > 0.0 =>
            {
                let inverse = FloatInterval::ONE / self.ranges[operands[1]];
                let inverse = self.add(Gate::Constant(inverse), Vec::new())?;
                self.add(Gate::Multiply, vec![operands[0], inverse])
            }
            Gate::Add | Gate::Multiply if operands.iter().any(is_number) => {
                let (numbers, mut others): (Vec<_>, Vec<_>) =
                    operands.into_iter().partition(is_number);
                let number = self.add(gate, numbers)?;
                match others[..] {
                    [] => Ok(number),
                    [_] if gate == Gate::Multiply && self.ranges[number] == -FloatInterval::ONE => {
                        self.add(Gate::Negate, others)
                    }
                    _ => {
                        others.push(number);
                        self.add(gate, others)
                    }
                }
            }
            _ => self.add(gate, operands),
        }
    }
}
