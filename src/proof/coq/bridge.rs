//! Proofs that a statement is equivalent to the formula that the prover has made of it, part by part.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::afford;
use super::names::{Writer, meaning_of};
use crate::algebra::Var;
use crate::formula::{Formula, Node};
use crate::proof::Refusal;
use crate::proof::logic::RatPoly;
use crate::term::Quantifier;

#[derive(Clone)]
pub struct Bridge {
    pub image: Formula,
    /// Sentences that close the first goal, which is that the statement is equivalent to the image.
    pub proof: String,
}

#[derive(Clone, Copy)]
pub enum Connective {
    Not,
    And,
    Or,
    Xor,
    Ite,
}

impl Connective {
    pub fn text(self, operands: &[String]) -> String {
        match (self, operands) {
            (Connective::And, []) => "True".into(),
            (Connective::Or, []) => "False".into(),
            (Connective::And, _) => format!("({})", operands.join(" /\\ ")),
            (Connective::Or, _) => format!("({})", operands.join(" \\/ ")),
            (Connective::Not, _) => format!("(~ {})", operands[0]),
            (Connective::Xor, _) => format!("(~ ({} <-> {}))", operands[0], operands[1]),
            (Connective::Ite, _) => {
                format!("(({0} -> {1}) /\\ (~ {0} -> {2}))", operands[0], operands[1], operands[2])
            }
        }
    }

    /// Replaces each operand by an equivalent one.
    fn congruence(self, operands: &[&Bridge]) -> String {
        let proof = |at: usize| &operands[at].proof;
        let chain = |lemma| match operands.split_last() {
            None => "exact same'.\n".into(),
            Some((last, others)) => {
                let link = |of: &&Bridge| format!("refine ({lemma} _ _). {}", of.proof);
                others.iter().map(link).join("") + &last.proof
            }
        };
        match self {
            Connective::And => chain("and'"),
            Connective::Or => chain("or'"),
            Connective::Not => format!("refine (not' _). {}", proof(0)),
            Connective::Xor => format!("refine (not' (iff' _ _)). {}{}", proof(0), proof(1)),
            Connective::Ite => format!(
                "refine (and' (implies' _ _) (implies' (not' _) _)). {0}{1}{0}{2}",
                proof(0),
                proof(1),
                proof(2)
            ),
        }
    }
}

impl Writer {
    /// For a comparison, once the sentences of `preparation` have made its sides polynomials.
    pub fn compare(&mut self, preparation: &str, image: Formula) -> Bridge {
        Bridge { image, proof: format!("{preparation}{}; lra.\n", self.unfold([image])) }
    }

    pub fn connect(
        &mut self,
        connective: Connective,
        operands: &[&Bridge],
        image: Formula,
    ) -> Bridge {
        let images = operands.iter().map(|operand| self.literal(operand.image)).collect_vec();
        let formulas = &self.logic.formulas;
        let gates = match connective {
            Connective::Not => Vec::new(),
            Connective::And | Connective::Or => vec![image],
            Connective::Xor | Connective::Ite => {
                [&[image], formulas.node(image).children()].concat()
            }
        };
        let gates = gates.into_iter().filter(|&gate| matches!(formulas.node(gate), Node::And(_)));
        let (gates, middle) = (gates.collect_vec(), connective.text(&images));
        let (unfold, rest) = (self.unfold(gates), connective.congruence(operands));
        Bridge { image, proof: format!("refine (via' {middle} _ _). {unfold}; tauto.\n{rest}") }
    }

    /// Those of the `vars` that stand for truths are propositions in the statement if that `is_typed`.
    pub fn quantify(
        &mut self,
        (quantifier, vars, is_typed): (Quantifier, &[Var], bool),
        body: &Bridge,
        image: Formula,
    ) -> Bridge {
        let is_universal = quantifier == Quantifier::Forall;
        let (word, sign) = if is_universal { ("forall", "~ ") } else { ("exists", "") };
        let inner = self.literal(body.image.negated_if(is_universal));
        let end =
            if image.as_constant().is_some() { "rewrite !vacuous'; tauto" } else { "exact same'" };
        let names = self.variables(vars, " ");
        let mut proof = format!("refine (via' ({sign}exists {names} : R, {inner}) _ _). {end}.\n");
        for &var in vars {
            let (sort, names) = match is_typed && self.truths.contains(&var) {
                true => {
                    ("Prop", [self.unknown(var), &self.variable(var), &meaning_of(var)].join(" "))
                }
                false => ("R", self.variable(var)),
            };
            // The same variable may be bound further out.
            proof += &format!("refine ({word}_{sort}' _). try clear {names}. intros {names}.\n");
        }
        if is_universal {
            proof += &format!("refine (via' ({}) _ _). clear; tauto.\n", self.literal(body.image));
        }
        Bridge { image, proof: proof + &body.proof }
    }

    /// The body of an existential formula at `values`, and the bridge from there.
    pub fn instance(
        &mut self,
        formula: Formula,
        values: &[RatPoly],
    ) -> Result<(String, Bridge), Refusal> {
        let images = self.logic.instances(formula, values)?;
        let (vars, body) = self.logic.quantifier(formula).expect("the formula is existential");
        let values: BTreeMap<Var, String> =
            vars.iter().copied().zip(values.iter().map(|value| self.value(value))).collect();
        let mut bridges = FxHashMap::default();
        for node in self.logic.formulas.descendants(&[body]) {
            let image = images[&node];
            let bridge = match self.logic.formulas.node(node).clone() {
                Node::And(operands) => {
                    let operands =
                        operands.iter().map(|&of| self.signed(&bridges, of)).collect_vec();
                    self.connect(Connective::And, &operands.iter().collect_vec(), image)
                }
                Node::Exists(binder, inner) => {
                    let inner = self.signed(&bridges, inner);
                    self.quantify((Quantifier::Exists, &binder.reals, false), &inner, image)
                }
                _ => Bridge { image, proof: self.unfold([node, image]) + "; lra.\n" },
            };
            afford(bridge.proof.len())?;
            bridges.insert(node, bridge);
        }
        Ok((self.literal_at(body, &values), self.signed(&bridges, body)))
    }

    fn signed(&mut self, bridges: &FxHashMap<Formula, Bridge>, literal: Formula) -> Bridge {
        let bridge = &bridges[&literal.positive()];
        match literal.is_negated() {
            true => self.connect(Connective::Not, &[bridge], !bridge.image),
            false => bridge.clone(),
        }
    }
}
