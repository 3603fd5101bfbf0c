//! Boolean propagation in both directions, which decides a matrix before evaluation can.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Matrix;

use super::matrix::{Edge, Gate, GateId};
use crate::budget::{Interruptible, charge, spend};

/// The truth value of a gate.
#[derive(Clone, Copy, Debug)]
pub(super) struct Value {
    pub truth: bool,
    /// The weight of the lightest implicant.
    pub weight: u64,
    /// The length of the sample that decided it.
    pub stage: usize,
}

/// Why a gate must have its value.
#[derive(Clone, Copy, Debug)]
enum Cause {
    Assumption,
    /// A true conjunction above it, or a false operand below it.
    Neighbour(GateId),
    /// All its operands are true.
    Operands,
    /// This conjunction is false, and its other operands are true.
    Siblings(GateId),
}

/// A gate that is forced against its value.
type Conflict = (GateId, Cause);

struct Propagation<'a> {
    matrix: &'a Matrix,
    evaluated: &'a [Option<Value>],
    implied: FxHashMap<GateId, (bool, Cause)>,
    queue: Vec<GateId>,
}

/// Assumes that the matrix has this truth value. Returns the evaluated gates that contradict it, if any do.
pub(super) fn refute(
    matrix: &Matrix,
    evaluated: &[Option<Value>],
    assumed: bool,
) -> Interruptible<Option<Vec<GateId>>> {
    let mut propagation =
        Propagation { matrix, evaluated, implied: FxHashMap::default(), queue: Vec::new() };
    let mut state = propagation.force(matrix.output, assumed, Cause::Assumption);
    while let (Ok(()), Some(gate)) = (state, propagation.queue.pop()) {
        spend(5)?;
        state = propagation.visit(gate);
    }
    Ok(state.err().map(|conflict| propagation.explain(conflict)))
}

impl Propagation<'_> {
    fn truth(&self, edge: Edge) -> Option<bool> {
        let evaluated = self.evaluated[edge.gate.0].map(|value| value.truth);
        Some(evaluated.or_else(|| Some(self.implied.get(&edge.gate)?.0))? != edge.negated)
    }

    fn force(&mut self, edge: Edge, truth: bool, cause: Cause) -> Result<(), Conflict> {
        match self.truth(edge) {
            Some(known) if known != truth => return Err((edge.gate, cause)),
            Some(_) => {}
            None => {
                self.implied.insert(edge.gate, (truth != edge.negated, cause));
                self.queue.push(edge.gate);
            }
        }
        Ok(())
    }

    /// Draws the consequences of the new value of a gate.
    fn visit(&mut self, gate: GateId) -> Result<(), Conflict> {
        let matrix = self.matrix;
        let truth = self.implied[&gate].0;
        match &matrix.gates[gate.0] {
            Gate::And(operands) if truth => {
                charge(operands.len());
                operands
                    .iter()
                    .try_for_each(|&edge| self.force(edge, true, Cause::Neighbour(gate)))?;
            }
            Gate::And(_) => self.count_operands(gate)?,
            _ => {}
        }
        for parent in
            matrix.parents[gate.0].iter().filter(|parent| self.evaluated[parent.gate.0].is_none())
        {
            if truth == parent.negated {
                self.force(Edge { negated: false, ..*parent }, false, Cause::Neighbour(gate))?;
            } else {
                self.count_operands(parent.gate)?;
            }
        }
        Ok(())
    }

    /// Handles a conjunction of which at most one operand is not true.
    fn count_operands(&mut self, gate: GateId) -> Result<(), Conflict> {
        let conjunction = Edge { gate, negated: false };
        let truth = self.truth(conjunction);
        if truth == Some(true) {
            return Ok(());
        }
        let operands = self.matrix.gates[gate.0].operands().iter().inspect(|_| charge(1));
        let mut open = operands.filter(|&&edge| self.truth(edge) != Some(true));
        match (open.next(), open.next()) {
            (None, _) => self.force(conjunction, true, Cause::Operands),
            (Some(&last), None) if truth == Some(false) => {
                self.force(last, false, Cause::Siblings(gate))
            }
            _ => Ok(()),
        }
    }

    fn explain(&self, (gate, cause): Conflict) -> Vec<GateId> {
        let mut pending = vec![gate];
        self.push_premises(gate, cause, &mut pending);
        let (mut seen, mut reasons) = (FxHashSet::default(), Vec::new());
        while let Some(gate) = pending.pop() {
            match self.implied.get(&gate) {
                _ if !seen.insert(gate) => {}
                Some(&(_, cause)) => self.push_premises(gate, cause, &mut pending),
                None => reasons.push(gate),
            }
        }
        reasons
    }

    fn push_premises(&self, gate: GateId, cause: Cause, premises: &mut Vec<GateId>) {
        let operands = |of: GateId| self.matrix.gates[of.0].operands().iter().map(|edge| edge.gate);
        match cause {
            Cause::Assumption => {}
            Cause::Neighbour(neighbour) => premises.push(neighbour),
            Cause::Operands => premises.extend(operands(gate)),
            Cause::Siblings(parent) => {
                premises
                    .extend(operands(parent).filter(|&sibling| sibling != gate).chain([parent]));
            }
        }
    }
}
