//! The proof of each step.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::afford;
use super::names::{Writer, meaning_of};
use super::theorem::premise;
use crate::algebra::{Poly, Var};
use crate::formula::Formula;
use crate::proof::Refusal;
use crate::proof::logic::{Meaning, RatPoly};
use crate::proof::steps::{Rule, Step, StepId, Steps};

/// The name of the hypothesis that a literal is true.
fn fact(literal: Formula) -> String {
    match literal {
        Formula::TRUE => "trivial'".into(),
        _ => format!("{}'{}", if literal.is_negated() { "n" } else { "h" }, literal.node_index()),
    }
}

/// A proof of `False`, from proofs of a literal and of its negation.
fn clash(literal: Formula, holds: &str, fails: &str) -> String {
    match literal {
        Formula::TRUE => fails.into(),
        Formula::FALSE => holds.into(),
        _ if literal.is_negated() => format!("({holds} {fails})"),
        _ => format!("({fails} {holds})"),
    }
}

/// Supposes that the literals are false.
pub fn suppose(clause: &[Formula]) -> String {
    format!("intros{}", clause.iter().map(|&literal| format!(" {}", fact(!literal))).join(""))
}

impl Writer {
    /// The steps that `last` rests on, and its name.
    pub fn derivation(&mut self, steps: &Steps, last: StepId) -> Result<(String, String), Refusal> {
        let needed = steps.needed_for(last);
        let names: FxHashMap<StepId, String> =
            needed.iter().zip(1..).map(|(&id, number)| (id, format!("c'{number}"))).collect();
        let mut out = String::new();
        for id in needed {
            let Step { clause, rule } = &steps[id];
            let proof = match rule {
                Rule::Assume => {
                    let literal = clause.first().copied().unwrap_or(Formula::FALSE);
                    let end = clash(literal, &premise(literal), &fact(!literal));
                    format!("{}; exact {end}.", suppose(clause))
                }
                Rule::Gate(gate) => self.gate(clause, *gate),
                Rule::Define(var) => self.define(clause, *var)?,
                Rule::Congruence(v, w) => {
                    let (v, w) = (meaning_of(*v), meaning_of(*w));
                    format!("generalize (congruence' {v} {w}); {}; lra.", self.unfold_atoms(clause))
                }
                Rule::Instance(formula, values) => {
                    let list = values.iter().map(|value| self.value(value)).join(", ");
                    let (body, equivalence) = self.equivalence(*formula, values)?;
                    let formula = self.literal(*formula);
                    format!(
                        "{equivalence}assert (i' : {body} -> {formula}) by (intro h'; exists {list}; exact h').\n\
                         generalize e' i'; clear; tauto."
                    )
                }
                Rule::Rup(hints) => {
                    let hints = hints.iter().map(|&hint| (&*names[&hint], &*steps[hint].clause));
                    self.propagate(clause, hints)
                }
                Rule::Cone(summands) => self.cone(clause, summands)?,
                Rule::Bounds(sides, tree) => self.bounds(clause, sides, tree)?,
                Rule::Split(_) => unreachable!("integers have been refused"),
                Rule::Cover(..) => return Err(Refusal::NeedsCells),
            };
            let denials = clause.iter().map(|&literal| self.literal(!literal) + " -> ").join("");
            out += &format!("assert ({} : {denials}False).\n{{ {proof} }}\n", names[&id]);
            afford(proof.len())?;
        }
        afford(out.len())?;
        Ok((out, names[&last].clone()))
    }

    fn gate(&mut self, clause: &[Formula], gate: Formula) -> String {
        format!(
            "{}; tauto.",
            if clause.contains(&Formula::TRUE) { "clear".into() } else { self.unfold([gate]) }
        )
    }

    /// The body of an existential formula at `values`, and the sentences that prove it equivalent to its image, as `e'`.
    fn equivalence(
        &mut self,
        formula: Formula,
        values: &[RatPoly],
    ) -> Result<(String, String), Refusal> {
        let (body, bridge) = self.instance(formula, values)?;
        let image = self.literal(bridge.image);
        let proof = format!("assert (e' : {body} <-> {image}).\n{{ {}}}\n", bridge.proof);
        Ok((body, proof))
    }

    fn define(&mut self, clause: &[Formula], var: Var) -> Result<String, Refusal> {
        let own = self.logic.meanings.iter().find(|(_, (own, _))| *own == var);
        let name = meaning_of(var);
        Ok(match *own.expect("the variable has a meaning").0 {
            Meaning::Quotient { .. } => {
                format!("generalize (quotient' div' {name}); {}; lra.", self.unfold_atoms(clause))
            }
            Meaning::Choice { .. } => {
                format!("generalize (choice' {name}); {}; cases'.", self.unfold_atoms(clause))
            }
            Meaning::Witness(formula, _) => {
                let witnesses = self.logic.witnesses(formula);
                let values = witnesses.iter().map(|&var| Poly::var(var).into()).collect_vec();
                let (_, equivalence) = self.equivalence(formula, &values)?;
                format!("{equivalence}generalize e' {}; clear; tauto.", meaning_of(witnesses[0]))
            }
            _ => unreachable!("roots and integers have been refused"),
        })
    }

    /// Each hint, with its name, gives one more fact, until one gives `False`.
    fn propagate<'a>(
        &mut self,
        clause: &[Formula],
        hints: impl Iterator<Item = (&'a str, &'a [Formula])>,
    ) -> String {
        let mut denied: FxHashSet<Formula> = clause.iter().copied().collect();
        let mut term = String::new();
        for (name, hint) in hints {
            let applied = hint.iter().fold(name.to_owned(), |call, &of| call + " " + &fact(!of));
            let Some(&unit) = hint.iter().find(|literal| !denied.contains(literal)) else {
                term += &applied;
                break;
            };
            let refutation = format!("fun {} => {applied}", fact(!unit));
            let proof =
                if unit.is_negated() { refutation } else { format!("absurd' _ ({refutation})") };
            term += &format!("let {} : {} := {proof} in\n  ", fact(unit), self.literal(unit));
            denied.insert(!unit);
        }
        format!("{}; exact ({term}).", suppose(clause))
    }
}
