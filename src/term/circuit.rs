//! Compiles a formula, as it was written, to a circuit.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Op, Primitive, Sort, TermId, Terms, Traits};
use crate::algebra::SignSet;
use crate::budget::{Interruptible, spend};
use crate::numeric::circuit::{Circuit, Gate, Wire, either, of_truth};
use crate::numeric::{FloatInterval, elementary};

#[derive(Default)]
struct Compiler {
    circuit: Circuit,
    unknowns: Vec<TermId>,
    wires: FxHashMap<TermId, Wire>,
}

/// The circuit for the conjunction of the `roots`, and the constant for each of its axes. A Boolean
/// one is true where it is not negative.
pub fn compile(terms: &Terms, roots: &[TermId]) -> Interruptible<(Circuit, Vec<TermId>)> {
    let mut compiler = Compiler::default();
    let is_opaque = |term| {
        terms.has(term, Traits::BOUND) && !matches!(terms.op(term), Op::And | Op::Or | Op::Not)
    };
    for term in terms.descendants(roots, |term| !is_opaque(term)) {
        spend(30 + 5 * terms.operands(term).len())?;
        let operands = compiler.wires_of(terms.operands(term));
        let own = compiler.translate(terms, term, operands)?;
        compiler.wires.insert(term, own);
    }
    let all = compiler.wires_of(roots);
    compiler.circuit.add(Gate::And, all);
    Ok((compiler.circuit, compiler.unknowns))
}

impl Compiler {
    /// A term that was not looked into may be true or false.
    fn wires_of(&mut self, terms: &[TermId]) -> Vec<Wire> {
        let wire = |term| {
            self.wires
                .get(term)
                .copied()
                .unwrap_or_else(|| self.circuit.add(Gate::Constant(either()), Vec::new()))
        };
        terms.iter().map(wire).collect()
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
                let unknown = self.circuit.add_unknown(sort == Sort::Int);
                return Ok(if sort == Sort::Bool {
                    self.circuit.add(Gate::Compare(SignSet::NONNEGATIVE), vec![unknown])
                } else {
                    unknown
                });
            }
            _ if let Some(number) = terms.as_real(term) => {
                Gate::Constant(FloatInterval::around(&number.bounds(80)?))
            }
            Op::Truth(truth) => Gate::Constant(of_truth(Some(truth))),
            Op::Primitive(Primitive::Pi) => Gate::Constant(elementary::pi()),
            Op::Primitive(primitive) => Gate::Primitive(primitive),
            Op::Cast(_) => return Ok(operands[0]),
            Op::Add => Gate::Add,
            Op::Multiply => {
                let powers =
                    operands.into_iter().sorted().dedup_with_count().collect_vec().into_iter();
                operands = powers
                    .map(|(count, base)| {
                        if count > 1 {
                            self.circuit.add(Gate::Power(count as u32), vec![base])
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
            Op::Compare(signs)
                if self.circuit.nodes[operands[1]].0 == Gate::Constant(FloatInterval::ZERO) =>
            {
                operands.truncate(1);
                Gate::Compare(signs)
            }
            Op::Compare(signs) => {
                operands[1] = self.circuit.add(Gate::Negate, vec![operands[1]]);
                operands = vec![self.circuit.add(Gate::Add, operands)];
                Gate::Compare(signs)
            }
            Op::Not => Gate::Not,
            Op::And => Gate::And,
            Op::Or => {
                let negations = operands
                    .into_iter()
                    .map(|operand| self.circuit.add(Gate::Not, vec![operand]))
                    .collect();
                operands = vec![self.circuit.add(Gate::And, negations)];
                Gate::Not
            }
            Op::Xor => Gate::Xor,
            _ => Gate::Constant(if sort == Sort::Bool { either() } else { FloatInterval::ALL }),
        };
        Ok(self.circuit.add(gate, if let Gate::Constant(_) = gate { Vec::new() } else { operands }))
    }
}
