//! Variables, polynomials and formulas in Coq's notation, and the definitions of those that were used.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::afford;
use crate::algebra::{Int, Poly, Power, Sign, Term, Var};
use crate::formula::{Formula, Node};
use crate::proof::Refusal;
use crate::proof::logic::{Logic, Meaning, RatPoly};
use crate::proof::source::{Conclusion, Image, Source};

/// Coq's keywords, and the names that the theorem needs.
const RESERVED: &str = "as at by cofix else end exists exists2 fix for forall fun if IF in let match mod return then using \
    where with lazymatch multimatch discriminated Axiom CoFixpoint Definition Eval Fixpoint Hypothesis Inline Parameter \
    Prop SProp Set Theorem Type Variable R True False div ite Rabs Rmin Rmax";

pub struct Writer {
    pub logic: Logic,
    names: FxHashMap<Var, String>,
    /// The variables that stand for an unknown of sort `Bool`.
    pub truths: FxHashSet<Var>,
    /// The variables that a quantifier may bind. Those that are free in a formula are its parameters.
    bound: BTreeSet<Var>,
    parameters: FxHashMap<Formula, Vec<Var>>,
    used: BTreeSet<Formula>,
}

/// The name of the fact that says what a variable means.
pub fn meaning_of(var: Var) -> String {
    format!("m'{}", var.index())
}

impl Writer {
    pub fn new(logic: Logic, source: &Source) -> Writer {
        let mut taken: FxHashSet<&str> = RESERVED.split(' ').collect();
        let (mut names, mut truths) = (FxHashMap::default(), FxHashSet::default());
        for part in source.parts.values() {
            let Some((var, name)) = &part.unknown else { continue };
            let mut plain = name.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_");
            if !plain.starts_with(|first: char| first.is_ascii_alphabetic()) {
                plain.insert(0, 'x');
            }
            if plain != **name || !taken.insert(name) {
                plain += &format!("_{}'", var.index());
            }
            names.insert(*var, plain);
            truths.extend(matches!(part.image, Image::Formula(_)).then_some(*var));
        }
        let mut bound = logic.bound.clone();
        if matches!(source.conclusion, Conclusion::Satisfiable) {
            bound.extend(logic.constants.keys());
        }
        let (parameters, used) = Default::default();
        Writer { logic, names, truths, bound, parameters, used }
    }

    /// As the theorem has it.
    pub fn unknown(&self, var: Var) -> &str {
        &self.names[&var]
    }

    pub fn variable(&self, var: Var) -> String {
        match self.names.get(&var) {
            Some(name) if !self.truths.contains(&var) => name.clone(),
            _ => format!("v'{}", var.index()),
        }
    }

    pub fn variables(&self, vars: &[Var], separator: &str) -> String {
        vars.iter().map(|&var| self.variable(var)).join(separator)
    }

    pub fn poly(&self, poly: &Poly) -> String {
        let power = |&Power { var, exponent }: &Power| match exponent {
            1 => self.variable(var),
            _ => format!("{} ^ {exponent}", self.variable(var)),
        };
        let term = |Term { monomial, coefficient }: &Term| {
            let number =
                (*coefficient != Int::ONE || monomial.is_one()).then(|| coefficient.to_string());
            number.into_iter().chain(monomial.powers().iter().rev().map(power)).join(" * ")
        };
        if poly.is_zero() {
            "0".into()
        } else {
            format!("({})", poly.terms().iter().map(term).join(" + "))
        }
    }

    pub fn value(&self, RatPoly { numerator, denominator }: &RatPoly) -> String {
        let above = self.poly(numerator);
        if *denominator == Int::ONE { above } else { format!("({above} / {denominator})") }
    }

    fn parameters(&mut self, node: Formula) -> Vec<Var> {
        let Writer { logic, bound, parameters, .. } = self;
        if bound.is_empty() {
            return Vec::new();
        }
        let free = || logic.formulas.free_variables(&[node]).reals.into_iter();
        let own = || free().filter(|var| bound.contains(var)).sorted_unstable().collect();
        parameters.entry(node).or_insert_with(own).clone()
    }

    pub fn literal(&mut self, formula: Formula) -> String {
        self.literal_at(formula, &BTreeMap::new())
    }

    /// With these `values` for some parameters.
    pub fn literal_at(&mut self, formula: Formula, values: &BTreeMap<Var, String>) -> String {
        if let Some(truth) = formula.as_constant() {
            return if truth { "True" } else { "False" }.into();
        }
        self.used.insert(formula.positive());
        let parameters = self.parameters(formula.positive());
        let argument = |var: &Var| values.get(var).cloned().unwrap_or_else(|| self.variable(*var));
        let arguments = parameters.iter().map(|var| format!(" {}", argument(var))).join("");
        let sign = if formula.is_negated() { "~ " } else { "" };
        format!("{sign}f'{}{arguments}", formula.node_index())
    }

    /// The start of a tactic that shows what these formulas are made of, and then forgets all facts.
    pub fn unfold(&mut self, formulas: impl IntoIterator<Item = Formula>) -> String {
        let nodes =
            formulas.into_iter().filter(|of| of.as_constant().is_none()).map(Formula::positive);
        let nodes: BTreeSet<Formula> = nodes.collect();
        self.used.extend(&nodes);
        let names = nodes.iter().rev().map(|node| format!("f'{}", node.node_index())).join(", ");
        if nodes.is_empty() { "clear".into() } else { format!("unfold {names}; clear") }
    }

    pub fn unfold_atoms(&mut self, formulas: &[Formula]) -> String {
        let is_atom = |&of: &Formula| self.logic.formulas.as_constraint(of).is_some();
        let atoms = formulas.iter().copied().filter(is_atom).collect_vec();
        self.unfold(atoms)
    }

    /// All variables with a meaning, and the formulas that were used, oldest first.
    pub fn definitions(&mut self) -> Result<String, Refusal> {
        let meanings = self.logic.meanings.clone();
        let texts = meanings.iter().map(|(meaning, &(var, _))| self.meaning(var, meaning));
        let texts = texts.collect_vec();
        let used = self.used.iter().copied().collect_vec();
        let mut nodes = self.logic.formulas.descendants(&used).into_iter().peekable();
        let mut out = String::new();
        for (&(_, older), text) in meanings.values().zip(texts) {
            while let Some(node) = nodes.next_if(|node| node.node_index() < older) {
                out += &self.node(node);
            }
            out += &text;
        }
        out.extend(nodes.map(|node| self.node(node)));
        afford(out.len())?;
        Ok(out)
    }

    fn meaning(&mut self, var: Var, meaning: &Meaning) -> String {
        let value = match meaning {
            Meaning::Quotient { dividend, divisor } => {
                format!("div {} {}", self.value(dividend), self.value(divisor))
            }
            Meaning::Choice { condition, then, otherwise } => {
                let condition = self.literal(*condition);
                format!("ite ({condition}) {} {}", self.value(then), self.value(otherwise))
            }
            Meaning::Witness(formula, 0) => return self.choose_witnesses(*formula),
            Meaning::Witness(..) => return String::new(),
            _ => unreachable!("roots and integers have been refused"),
        };
        format!("destruct (name' ({value})) as [{} {}].\n", self.variable(var), meaning_of(var))
    }

    /// The first has the fact that the formula implies its body at all of them.
    fn choose_witnesses(&mut self, formula: Formula) -> String {
        let witnesses = self.logic.witnesses(formula);
        let (vars, body) = self.logic.quantifier(formula).expect("the formula is existential");
        let [names, pattern, list] =
            [" ", " & ", ", "].map(|between| self.variables(vars, between));
        let zeros = vars.iter().map(|_| "0").join(", ");
        let [formula, body] = [formula, body].map(|of| self.literal(of));
        format!(
            "assert (e' : exists {names} : R, {formula} -> {body}).\n\
             {{ clear; destruct (either' ({formula})) as [({pattern} & h') | h']; [exists {list} | exists {zeros}]; tauto. }}\n\
             destruct e' as ({} & {}).\n",
            self.variables(&witnesses, " & "),
            meaning_of(witnesses[0])
        )
    }

    fn node(&mut self, node: Formula) -> String {
        let text = match self.logic.formulas.node(node).clone() {
            Node::Atom(atom) => {
                let relation = match atom.sign {
                    Sign::Negative => "<",
                    Sign::Zero => "=",
                    Sign::Positive => ">",
                };
                format!("{} {relation} 0", self.poly(self.logic.formulas.poly(atom.poly)))
            }
            Node::And(operands) => operands.iter().map(|&of| self.literal(of)).join(" /\\ "),
            Node::Exists(binder, body) => {
                let names = self.variables(&binder.reals, " ");
                format!("exists {names} : R, {}", self.literal(body))
            }
            _ => return String::new(),
        };
        let head = match &self.parameters(node)[..] {
            [] => String::new(),
            parameters => format!("fun {} : R => ", self.variables(parameters, " ")),
        };
        format!("pose (f'{} := {head}{text}).\n", node.node_index())
    }
}
