//! Evaluates a matrix in three values under a partial sample, and picks a light implicant.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use log::Level::Trace;

use super::coordinate::CoordinateId;
use super::matrix::{Edge, Gate, GateId};
use super::propagation::{Value, refute};
use super::{
    Coordinate, Enclosure, Factor, Matrix, Oracle, Requirements, Sample, Strength, Subproblem,
};
use crate::algebra::{Sign, SignSet, insert_distinct};
use crate::budget::{Interruptible, charge, spend};
use crate::formula::Formula;
use crate::formula::commentary::{Names, conjunction, relation, tell};

/// The values of a matrix. They are kept for as long as the coordinates behind them stay.
#[derive(Clone, Debug)]
pub struct Implicants {
    pub matrix: Arc<Matrix>,
    subproblems: Vec<Subproblem<Implicants>>,
    values: Vec<Option<Value>>,
    /// For each conjunction, the number of operands that are not known to be true.
    open_operands: Vec<usize>,
    /// The gates with values, in the order in which they got them.
    trail: Vec<GateId>,
    /// For each finished stage, its last coordinate and the length of the trail after it.
    stages: Vec<(Option<CoordinateId>, usize)>,
}

impl Oracle for Implicants {
    fn choose_enclosing_cell(&mut self, sample: &mut Sample) -> Interruptible<Option<Enclosure>> {
        if let Some(truth) = self.evaluate(sample)? {
            return self.enclose(truth, vec![self.matrix.output.gate], sample).map(Some);
        }
        if self.matrix.is_shared {
            for truth in [false, true] {
                if let Some(reasons) = refute(&self.matrix, &self.values, !truth)? {
                    return self.enclose(truth, reasons, sample).map(Some);
                }
            }
        }
        Ok(None)
    }
}

impl Implicants {
    pub fn new(matrix: Matrix) -> Implicants {
        Implicants::with_subproblems(matrix, Vec::new())
    }

    /// Takes each Boolean variable of the matrix with the subproblem that it stands for.
    pub fn with_subproblems(
        mut matrix: Matrix,
        subproblems: Vec<(Formula, Subproblem<Implicants>)>,
    ) -> Implicants {
        for (position, (placeholder, subproblem)) in subproblems.iter().enumerate() {
            matrix.attach(*placeholder, position, subproblem.start);
        }
        Implicants {
            subproblems: subproblems.into_iter().map(|(_, subproblem)| subproblem).collect(),
            values: vec![None; matrix.gates.len()],
            open_operands: matrix.gates.iter().map(|gate| gate.operands().len()).collect(),
            matrix: Arc::new(matrix),
            trail: Vec::new(),
            stages: Vec::new(),
        }
    }

    /// The truth value of the matrix, if the atoms that the sample decides fix it.
    pub fn evaluate(&mut self, sample: &mut Sample) -> Interruptible<Option<bool>> {
        let last_id =
            |stage: usize, sample: &Sample| Some(sample.coordinates()[stage.checked_sub(1)?].id);
        let stage_count = sample.coordinates().len() + 1;
        let known = self.stages.iter().take(stage_count).enumerate();
        let kept = known.take_while(|&(stage, &(id, _))| id == last_id(stage, sample)).count();
        spend(5 + kept / 4)?;
        let was_stopped = self.trail.len() > self.stages.last().map_or(0, |&(_, length)| length);
        self.backtrack(kept);
        debug_assert!(!was_stopped || self.is_consistent(), "a stop leaves no value behind");
        let matrix = self.matrix.clone();
        for stage in kept..stage_count {
            for &gate in &matrix.stages[stage] {
                if self.truth(matrix.output).is_some() {
                    break;
                }
                let matters = gate == matrix.output.gate
                    || matrix.parents[gate.0]
                        .iter()
                        .any(|parent| self.values[parent.gate.0].is_none());
                if matters
                    && self.values[gate.0].is_none()
                    && let Some(truth) =
                        decide(&matrix.gates[gate.0], stage, &mut self.subproblems, sample)?
                {
                    self.assign(gate, Value { truth, weight: matrix.weights[gate.0], stage });
                }
            }
            self.stages.push((last_id(stage, sample), self.trail.len()));
        }
        Ok(self.truth(matrix.output))
    }

    /// Whether just the gates on the trail have values, and the counts of operands are right.
    fn is_consistent(&self) -> bool {
        let open = |gate: &Gate| {
            gate.operands().iter().filter(|&&edge| self.truth(edge) != Some(true)).count()
        };
        self.values.iter().flatten().count() == self.trail.len()
            && self.matrix.gates.iter().map(open).eq(self.open_operands.iter().copied())
    }

    fn truth(&self, edge: Edge) -> Option<bool> {
        Some(self.values[edge.gate.0]?.truth != edge.negated)
    }

    fn weight(&self, edge: &Edge) -> u64 {
        self.values[edge.gate.0].map_or(0, |value| value.weight)
    }

    /// Keeps only the values of the first `stage_count` stages.
    fn backtrack(&mut self, stage_count: usize) {
        self.stages.truncate(stage_count);
        for gate in self.trail.drain(self.stages.last().map_or(0, |&(_, length)| length)..) {
            let truth = self.values[gate.0].take().is_some_and(|value| value.truth);
            for parent in &self.matrix.parents[gate.0] {
                self.open_operands[parent.gate.0] += usize::from(truth != parent.negated);
            }
        }
    }

    /// Sets a gate, and every conjunction above it that this decides.
    fn assign(&mut self, gate: GateId, value: Value) {
        let mut next = self.trail.len();
        self.values[gate.0] = Some(value);
        self.trail.push(gate);
        while let Some(&gate) = self.trail.get(next) {
            next += 1;
            let value = self.values[gate.0].expect("the trail holds gates with values");
            charge(2 + self.matrix.parents[gate.0].len());
            for &Edge { gate: parent, negated } in &self.matrix.parents[gate.0] {
                let truth = value.truth != negated;
                self.open_operands[parent.0] -= usize::from(truth);
                if self.values[parent.0].is_some() || (truth && self.open_operands[parent.0] > 0) {
                    continue;
                }
                let weights =
                    self.matrix.gates[parent.0].operands().iter().map(|edge| self.weight(edge));
                let weight =
                    if truth { weights.fold(0, u64::saturating_add) } else { value.weight };
                self.values[parent.0] = Some(Value { truth, weight, ..value });
                self.trail.push(parent);
            }
        }
    }

    /// The cell on which the gates in `pending` keep their values.
    fn enclose(
        &self,
        truth: bool,
        mut pending: Vec<GateId>,
        sample: &mut Sample,
    ) -> Interruptible<Enclosure> {
        let mut requirements = Requirements::default();
        let mut origins = FixedBitSet::with_capacity(self.values.len());
        while let Some(id) = pending.pop() {
            if origins.put(id.0) {
                continue;
            }
            let value = self.values[id.0].expect("an implicant rests on gates with values");
            let gate = &self.matrix.gates[id.0];
            spend(10 + gate.operands().len() / 2)?;
            match gate {
                Gate::And(operands) if value.truth => {
                    pending.extend(operands.iter().map(|edge| edge.gate))
                }
                Gate::And(operands) => {
                    let failed = operands.iter().filter(|&&edge| self.truth(edge) == Some(false));
                    let lightest =
                        failed.min_by_key(|edge| (!origins[edge.gate.0], self.weight(edge)));
                    pending.extend(lightest.map(|edge| edge.gate));
                }
                Gate::Nested(position) => {
                    requirements.merge(self.subproblems[*position].cell.requirements.clone())
                }
                Gate::Atom(product, sign) => {
                    let is_closed = (*sign == Sign::Zero) == value.truth;
                    let known = known_factors(&product.factors, value.stage);
                    require_atom(&mut requirements, known, Strength::weak_if(is_closed), sample)?;
                }
                Gate::Root { product, .. } => {
                    require_root_atom(&mut requirements, &product.factors, sample)?
                }
            }
        }
        tell(Trace, |names| format!("sample {}: {truth}", sample.describe(names)));
        tell(Trace, |names| {
            let literals = origins.ones().filter_map(|gate| self.describe(gate, sample, names));
            format!("implicant {}", conjunction(literals))
        });
        Ok(Enclosure { truth, requirements, origins, cover: Vec::new() })
    }

    /// The literal that holds, for the gate of an atom.
    fn describe(&self, gate: usize, sample: &Sample, names: &Names) -> Option<String> {
        let (truth, gate) = (self.values[gate]?.truth, &self.matrix.gates[gate]);
        let factors = gate.factors().iter().map(|&(factor, exponent)| {
            let poly = names.poly(&sample.poly_of(factor));
            match (gate.factors().len(), exponent) {
                (1, 1) => poly,
                (_, 1) => format!("({poly})"),
                _ => format!("({poly})^{exponent}"),
            }
        });
        let factors = factors.reduce(|all, factor| all + " " + &factor)?;
        Some(match gate {
            Gate::Atom(product, sign) => {
                let signs = SignSet::from(*sign * product.sign);
                format!("{factors} {} 0", relation(if truth { signs } else { !signs }))
            }
            Gate::Root { product, index, signs } => {
                let var = sample.describe_level(product.factors.last()?.0.level, names);
                let atom =
                    format!("{var} {} root({factors}, {}, {var})", relation(*signs), index + 1);
                if truth { atom } else { format!("¬({atom})") }
            }
            Gate::And(_) | Gate::Nested(_) => return None,
        })
    }
}

/// The factors that a sample of this length gives a sign.
fn known_factors(factors: &[(Factor, u32)], stage: usize) -> &[(Factor, u32)] {
    &factors[..factors.partition_point(|(factor, _)| factor.level.index() < stage)]
}

/// The truth of a gate without operands, if the first `stage` coordinates decide it.
fn decide(
    gate: &Gate,
    stage: usize,
    subproblems: &mut [Subproblem<Implicants>],
    sample: &mut Sample,
) -> Interruptible<Option<bool>> {
    spend(5)?;
    match gate {
        Gate::And(_) => Ok(Some(true)),
        Gate::Nested(position) => subproblems[*position].decide(sample).map(Some),
        Gate::Atom(product, sign) => {
            let mut signs = SignSet::from(product.sign);
            for &(factor, exponent) in &product.factors {
                if signs != SignSet::ZERO {
                    let known = factor.level.index() < stage;
                    let own = if known { sample.sign(factor)?.into() } else { SignSet::ANY };
                    signs = signs * own.pow(exponent);
                }
            }
            Ok(if signs.contains(*sign) {
                (signs == (*sign).into()).then_some(true)
            } else {
                Some(false)
            })
        }
        Gate::Root { product, index, signs } => {
            let (lower, main) =
                product.factors.split_at(known_factors(&product.factors, stage - 1).len());
            if sample.vanishing(lower)?.is_some() {
                return Ok(Some(false));
            }
            let Some(root) = nth_root(main, *index, sample)? else { return Ok(Some(false)) };
            Ok(Some(signs.contains(sample.coordinates()[stage - 1].compare(&root)?.into())))
        }
    }
}

/// A real root of the product of factors of one level.
fn nth_root(
    factors: &[(Factor, u32)],
    index: usize,
    sample: &mut Sample,
) -> Interruptible<Option<Coordinate>> {
    let mut merged: Vec<Coordinate> = Vec::new();
    for &(factor, _) in factors {
        let Some(roots) = sample.roots(factor)? else { return Ok(None) };
        for root in roots.iter() {
            insert_distinct(&mut merged, root.clone(), Coordinate::compare)?;
        }
    }
    Ok(merged.into_iter().nth(index))
}

/// Keeps a literal true. One vanishing factor is enough, and a square cannot break a weak inequality.
fn require_atom(
    requirements: &mut Requirements,
    factors: &[(Factor, u32)],
    strength: Strength,
    sample: &mut Sample,
) -> Interruptible<()> {
    if let Some(factor) = sample.vanishing(factors)? {
        requirements.require_sign(factor, strength);
        return Ok(());
    }
    for &(factor, exponent) in factors {
        if strength == Strength::Strict || !exponent.is_multiple_of(2) {
            requirements.require_sign(factor, strength);
        }
    }
    Ok(())
}

/// Keeps the numbering of the roots of a product, and the side of each that the sample is on.
fn require_root_atom(
    requirements: &mut Requirements,
    factors: &[(Factor, u32)],
    sample: &mut Sample,
) -> Interruptible<()> {
    let level = factors.last().map(|(factor, _)| factor.level);
    let mut rooted = Vec::new();
    for &(factor, _) in factors {
        requirements.require_sign(factor, Strength::Strict);
        if Some(factor.level) == level && sample.roots(factor)?.is_some() {
            requirements.require_delineable(factor, Strength::Strict, sample)?;
            rooted.push(factor);
        } else if Some(factor.level) == level {
            requirements.require_degree(factor, Strength::Strict, sample)?;
        }
    }
    for [a, b] in rooted.into_iter().array_combinations() {
        requirements.require_order(&*sample.projections.resultant(a, b)?, Strength::Strict);
    }
    Ok(())
}
