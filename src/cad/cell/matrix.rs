//! A quantifier-free formula under one variable order, as a circuit of conjunctions.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::projections::Product;
use super::{Factor, Level, Projections, VariableOrder};
use crate::algebra::{Sign, SignSet};
use crate::budget::{Interruptible, spend};
use crate::cad::tuning::SUBPROBLEM_WEIGHT;
use crate::formula::{Formula, Formulas, Node, PolyId};

/// The position of a gate in its matrix. Operands come before their conjunction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct GateId(pub usize);

/// A gate or its negation.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub gate: GateId,
    pub negated: bool,
}

impl Edge {
    fn negated_if(self, negate: bool) -> Edge {
        Edge { negated: self.negated != negate, ..self }
    }
}

#[derive(Debug)]
pub(super) enum Gate {
    /// The product has this sign.
    Atom(Arc<Product>, Sign),
    /// The main variable of the product, less its root at `index`, has a sign in `signs`.
    Root {
        product: Arc<Product>,
        index: usize,
        signs: SignSet,
    },
    And(Vec<Edge>),
    /// The position of a subproblem.
    Nested(usize),
}

#[derive(Debug)]
pub struct Matrix {
    pub(super) gates: Vec<Gate>,
    /// For each gate, the conjunctions that use it, and whether they negate it.
    pub(super) parents: Vec<Vec<Edge>>,
    /// For each gate of an atom, the sum of its total degrees.
    pub(super) weights: Vec<u64>,
    /// For each length of a sample, the atoms that its last coordinate may decide, lightest first.
    pub(super) stages: Vec<Vec<GateId>>,
    pub(super) output: Edge,
    /// Whether some gate has two parents. Otherwise propagation finds no more than evaluation.
    pub(super) is_shared: bool,
    edges: FxHashMap<Formula, Edge>,
}

impl Matrix {
    /// The conjunction of `roots`. Each indexed root is taken in the highest variable of its polynomial,
    /// and each Boolean variable stands for a subproblem.
    pub fn new(
        formulas: &Formulas,
        roots: &[Formula],
        order: &VariableOrder,
        projections: &Projections,
    ) -> Interruptible<Matrix> {
        let mut matrix = Matrix {
            gates: Vec::new(),
            parents: Vec::new(),
            weights: Vec::new(),
            stages: vec![Vec::new(); order.end().index() + 1],
            output: Edge { gate: GateId(0), negated: false },
            is_shared: false,
            edges: FxHashMap::default(),
        };
        let product = |id: PolyId| projections.product(&order.to_levels(formulas.poly(id)));
        for formula in formulas.descendants(roots) {
            spend(30)?;
            let node = formulas.node(formula);
            let edge = match node {
                Node::Atom(atom) => {
                    matrix.add(Gate::Atom(product(atom.poly)?, atom.sign), projections)
                }
                Node::Root(root) => {
                    let product = product(root.poly)?;
                    let level = order.level(root.var);
                    if product.factors.iter().any(|(factor, _)| factor.level == level) {
                        matrix.add(
                            Gate::Root { product, index: root.index, signs: root.signs },
                            projections,
                        )
                    } else {
                        matrix.and(&[], projections).negated_if(true)
                    }
                }
                Node::True | Node::And(_) => matrix.and(node.children(), projections),
                Node::Xor([a, b]) => matrix.select(*a, !*b, *b, projections),
                Node::Ite([condition, a, b]) => matrix.select(*condition, *a, *b, projections),
                Node::Bool(_) => matrix.add(Gate::Nested(0), projections),
                Node::Exists(..) => unreachable!("a matrix is quantifier-free"),
            };
            matrix.edges.insert(formula, edge);
        }
        matrix.output = matrix.and(roots, projections);
        for stage in &mut matrix.stages {
            stage.sort_by_key(|gate| matrix.weights[gate.0]);
        }
        Ok(matrix)
    }

    /// The index under which an atom appears in the origins of an enclosure.
    pub fn origin(&self, atom: Formula) -> usize {
        self.edge(atom).gate.0
    }

    /// The factors of all atoms, with repeats.
    pub fn factors(&self) -> impl Iterator<Item = Factor> + '_ {
        self.gates.iter().flat_map(|gate| gate.factors()).map(|&(factor, _)| factor)
    }

    /// Lets a Boolean variable stand for a subproblem. It is decided after the atoms of its stage.
    pub(super) fn attach(&mut self, placeholder: Formula, position: usize, start: Level) {
        let gate = self.edge(placeholder).gate;
        self.gates[gate.0] = Gate::Nested(position);
        self.weights[gate.0] = SUBPROBLEM_WEIGHT;
        self.stages[start.index()].push(gate);
    }

    fn edge(&self, formula: Formula) -> Edge {
        self.edges[&formula.positive()].negated_if(formula.is_negated())
    }

    fn and(&mut self, operands: &[Formula], projections: &Projections) -> Edge {
        self.add(
            Gate::And(operands.iter().map(|&operand| self.edge(operand)).collect()),
            projections,
        )
    }

    fn select(
        &mut self,
        condition: Formula,
        a: Formula,
        b: Formula,
        projections: &Projections,
    ) -> Edge {
        let cases = [[condition, a], [!condition, b]]
            .map(|case| self.and(&case, projections).negated_if(true));
        self.add(Gate::And(cases.to_vec()), projections).negated_if(true)
    }

    fn add(&mut self, gate: Gate, projections: &Projections) -> Edge {
        let id = GateId(self.gates.len());
        let mut stages =
            gate.factors().iter().map(|(factor, _)| factor.level.next().index()).dedup();
        match &gate {
            Gate::Atom(..) => {
                [0].into_iter().chain(stages).for_each(|stage| self.stages[stage].push(id))
            }
            Gate::Root { .. } => self.stages[stages.by_ref().last().unwrap_or(0)].push(id),
            Gate::Nested(_) => {}
            Gate::And(operands) if operands.is_empty() => self.stages[0].push(id),
            Gate::And(operands) => {
                for operand in operands {
                    let parents = &mut self.parents[operand.gate.0];
                    self.is_shared |= !parents.is_empty();
                    parents.push(Edge { gate: id, negated: operand.negated });
                }
            }
        }
        self.weights
            .push(gate.factors().iter().map(|&(factor, _)| projections.data(factor).weight).sum());
        self.gates.push(gate);
        self.parents.push(Vec::new());
        Edge { gate: id, negated: false }
    }
}

impl Gate {
    pub(super) fn factors(&self) -> &[(Factor, u32)] {
        match self {
            Gate::Atom(product, _) | Gate::Root { product, .. } => &product.factors,
            Gate::And(_) | Gate::Nested(_) => &[],
        }
    }

    pub(super) fn operands(&self) -> &[Edge] {
        match self {
            Gate::And(operands) => operands,
            _ => &[],
        }
    }
}
