//! The theorem, in the terms of the script, and the way from its hypotheses to the premises of the steps.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::afford;
use super::bridge::{Bridge, Connective};
use super::names::{Writer, meaning_of};
use crate::algebra::{Poly, Rat, SignSet, Var};
use crate::formula::Formula;
use crate::proof::Refusal;
use crate::proof::logic::{Meaning, RatPoly};
use crate::proof::source::{Conclusion, Image, Part, Source};
use crate::term::{Op, Quantifier, TermId};

/// In Coq `x / 0` is 0, while SMT-LIB leaves it open.
const DIVISION: &str = "forall div : R -> R -> R, (forall a b, b <> 0 -> div a b = a / b) ->\n  ";

pub struct Theorem {
    pub statement: String,
    /// Introduces the constants and the hypotheses, and leaves the goal `False`.
    pub start: String,
    /// Proves each premise, under the name that `premise` gives it.
    pub premises: String,
}

pub fn premise(formula: Formula) -> String {
    format!("p'{}{}", if formula.is_negated() { "n" } else { "" }, formula.node_index())
}

#[derive(Clone)]
struct Statement {
    text: String,
    bridge: Bridge,
}

struct Real {
    text: String,
    image: RatPoly,
    /// Its outermost quotients and choices.
    opaque: BTreeSet<TermId>,
    /// For one of those, the sentences that replace it in the goal by its image.
    replacement: String,
}

struct Reader<'a> {
    writer: &'a mut Writer,
    statements: BTreeMap<TermId, Statement>,
    reals: BTreeMap<TermId, Real>,
    divides: bool,
}

/// Without the parentheses that each compound text has.
fn bare(text: &str) -> &str {
    text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(text)
}

impl Writer {
    pub fn theorem(&mut self, source: &Source) -> Result<Theorem, Refusal> {
        let (statements, reals, divides) = Default::default();
        let mut reader = Reader { writer: self, statements, reals, divides };
        let mut length = 0;
        for (&term, part) in &source.parts {
            length += reader.read(term, part, source);
            afford(length / 8)?;
        }
        let theorem = reader.theorem(source);
        afford(theorem.premises.len())?;
        Ok(theorem)
    }

    fn binders(&self, vars: &[Var]) -> String {
        let groups = vars.iter().chunk_by(|var| self.truths.contains(var));
        let mut groups = groups.into_iter().map(|(is_truth, vars)| {
            let names = vars.map(|&var| self.unknown(var)).join(" ");
            format!("({names} : {})", if is_truth { "Prop" } else { "R" })
        });
        groups.join(" ")
    }
}

impl Reader<'_> {
    /// Returns the length of what is kept.
    fn read(&mut self, term: TermId, part: &Part, source: &Source) -> usize {
        match &part.image {
            Image::Formula(image) => {
                let own = self.statement(part, *image, source);
                let own = self.statements.entry(term).or_insert(own);
                own.text.len() + own.bridge.proof.len()
            }
            Image::Real(image) => {
                let own = self.real(term, part, image);
                let own = self.reals.entry(term).or_insert(own);
                own.text.len() + own.replacement.len()
            }
        }
    }

    fn theorem(&mut self, source: &Source) -> Theorem {
        let constants = self.writer.logic.constants.keys().copied().sorted_unstable().collect_vec();
        let mut given =
            source.assertions.iter().map(|term| self.statements[term].clone()).collect_vec();
        let (mut statement, mut start) = (String::new(), String::new());
        if let Conclusion::Satisfiable = source.conclusion {
            let constants = self.writer.logic.constants.keys().copied().collect_vec();
            let body = self.writer.logic.and(given.iter().map(|of| of.bridge.image));
            let image = self.writer.logic.exists(constants.clone(), body);
            let body = self.connect(Connective::And, &given, body);
            let claim = self.quantify(Quantifier::Exists, &constants, &body, image);
            (statement, start) = (bare(&claim.text).into(), "apply absurd'; intro a'0.\n".into());
            given = vec![self.connect(Connective::Not, &[claim], !image)];
        } else {
            if self.divides {
                (statement, start) = (DIVISION.into(), "intros div div'.\n".into());
            }
            if !constants.is_empty() {
                statement += &format!("forall {},\n  ", self.writer.binders(&constants));
            }
            for &var in &constants {
                let (name, real) = (self.writer.unknown(var), self.writer.variable(var));
                start += &format!("intro {name}. ");
                if self.writer.truths.contains(&var) {
                    start +=
                        &format!("destruct (truth' {name}) as [{real} {}].\n", meaning_of(var));
                }
            }
            for (at, Statement { text, .. }) in given.iter().enumerate() {
                let is_open = text.starts_with("(forall ") || text.starts_with("(exists ");
                statement += &format!("{} ->\n  ", if is_open { text } else { bare(text) });
                start += &format!("intro a'{at}.\n");
            }
            if let Conclusion::Equivalent(subject, result) = source.conclusion {
                let sides = [subject, result].map(|term| self.statements[&term].clone());
                let image = self.writer.logic.xor(sides[0].bridge.image, sides[1].bridge.image);
                statement += &format!("({} <-> {})", sides[0].text, sides[1].text);
                start += &format!("apply absurd'; intro a'{}.\n", given.len());
                given.push(self.connect(Connective::Xor, &sides, image));
            } else {
                statement += "False";
            }
        }
        let mut premises = String::new();
        for (at, own) in given.iter().enumerate().unique_by(|(_, own)| own.bridge.image) {
            let Bridge { image, proof } = &own.bridge;
            premises += &format!(
                "assert ({} : {}).\n{{ refine (forward' a'{at} _).\n{proof}}}\n",
                premise(*image),
                self.writer.literal(*image)
            );
        }
        Theorem { statement, start, premises }
    }

    fn connect(
        &mut self,
        connective: Connective,
        operands: &[Statement],
        image: Formula,
    ) -> Statement {
        let text = connective.text(&operands.iter().map(|of| of.text.clone()).collect_vec());
        let bridges = operands.iter().map(|of| &of.bridge).collect_vec();
        Statement { text, bridge: self.writer.connect(connective, &bridges, image) }
    }

    fn quantify(
        &mut self,
        quantifier: Quantifier,
        vars: &[Var],
        body: &Statement,
        image: Formula,
    ) -> Statement {
        if vars.is_empty() {
            return body.clone();
        }
        let word = if quantifier == Quantifier::Forall { "forall" } else { "exists" };
        let text = format!("({word} {}, {})", self.writer.binders(vars), bare(&body.text));
        Statement {
            text,
            bridge: self.writer.quantify((quantifier, vars, true), &body.bridge, image),
        }
    }

    fn opaque(&self, terms: &[TermId]) -> BTreeSet<TermId> {
        terms.iter().flat_map(|term| &self.reals[term].opaque).copied().collect()
    }

    /// Makes polynomials of these terms in the goal. A part is replaced before those inside it.
    fn preparation(&self, terms: &[TermId]) -> String {
        self.opaque(terms).iter().rev().map(|term| &self.reals[term].replacement).join("")
    }

    fn compare(&mut self, signs: SignSet, sides: [TermId; 2]) -> Statement {
        let [a, b] = sides.map(|side| &self.reals[&side]);
        let relation = match signs {
            SignSet::NEGATIVE => "<",
            SignSet::NONPOSITIVE => "<=",
            SignSet::ZERO => "=",
            SignSet::NONNEGATIVE => ">=",
            SignSet::POSITIVE => ">",
            _ => "<>",
        };
        let image = self.writer.logic.formulas.constraint(&a.image.excess(&b.image), signs);
        let text = format!("({} {relation} {})", bare(&a.text), bare(&b.text));
        let preparation = self.preparation(&sides);
        Statement { text, bridge: self.writer.compare(&preparation, image) }
    }

    fn statement(&mut self, part: &Part, image: Formula, source: &Source) -> Statement {
        let Part { op, operands, unknown, .. } = part;
        let parts = operands.iter().filter_map(|of| self.statements.get(of).cloned()).collect_vec();
        let leaf = |text: &str, fact: &str| Statement {
            text: text.into(),
            bridge: Bridge { image, proof: format!("exact {fact}.\n") },
        };
        match *op {
            _ if let Some((var, _)) = *unknown => {
                self.writer.literal(image);
                leaf(self.writer.unknown(var), &meaning_of(var))
            }
            Op::Truth(truth) => leaf(if truth { "True" } else { "False" }, "same'"),
            Op::Not => self.connect(Connective::Not, &parts, image),
            Op::And => self.connect(Connective::And, &parts, image),
            Op::Or => self.connect(Connective::Or, &parts, image),
            Op::Xor => self.connect(Connective::Xor, &parts, image),
            Op::Ite => self.connect(Connective::Ite, &parts, image),
            Op::Compare(signs) => self.compare(signs, [operands[0], operands[1]]),
            Op::Distinct => {
                let pairs = operands.iter().copied().array_combinations();
                let pairs = pairs.map(|pair| self.compare(SignSet::NONZERO, pair)).collect_vec();
                self.connect(Connective::And, &pairs, image)
            }
            Op::Quantified(quantifier) => {
                let variables = &operands[..operands.len() - 1];
                let unknowns = variables.iter().flat_map(|of| &source.parts[of].unknown);
                let vars = unknowns.map(|&(var, _)| var).collect_vec();
                self.quantify(quantifier, &vars, &parts[parts.len() - 1], image)
            }
            // A pattern is all that is left.
            _ => parts[0].clone(),
        }
    }

    fn real(&mut self, term: TermId, part: &Part, image: &RatPoly) -> Real {
        let Part { op, operands, unknown, .. } = part;
        let parts = operands.iter().filter_map(|of| self.reals.get(of)).collect_vec();
        let texts = parts.iter().map(|of| &*of.text).collect_vec();
        let is_number = |of: &RatPoly| of.numerator.is_constant() && !of.numerator.is_zero();
        let (text, inner) = match *op {
            _ if let Some((var, _)) = *unknown => (self.writer.variable(var), &[][..]),
            Op::Number(_) => (number(image), &[][..]),
            Op::Cast(_) => (texts[0].into(), &operands[..]),
            Op::Add => (sum(&texts), &operands[..]),
            Op::Multiply if let ["(-1)", only] = texts[..] => {
                (format!("(- {only})"), &operands[..])
            }
            Op::Multiply => (format!("({})", texts.join(" * ")), &operands[..]),
            Op::Power(exponent) => (format!("({} ^ {exponent})", texts[0]), &operands[..]),
            Op::Divide if is_number(&parts[1].image) => {
                (format!("({} / {})", texts[0], number(&parts[1].image)), &operands[..1])
            }
            _ => {
                let (text, proof) = match op {
                    Op::Ite => self.choice(operands, image),
                    _ => self.quotient(operands, image),
                };
                let value = self.writer.value(image);
                let replacement = format!(
                    "assert (e' : {text} = {value}).\n{{ {proof}}}\nrewrite ?e'; clear e'.\n"
                );
                return Real { text, image: image.clone(), opaque: [term].into(), replacement };
            }
        };
        Real { text, image: image.clone(), opaque: self.opaque(inner), replacement: String::new() }
    }

    /// Proves that a term is equal to its image.
    fn equation(&self, term: TermId) -> String {
        self.preparation(&[term]) + "clear; lra.\n"
    }

    /// The text, and a proof that it is equal to the image. One operand is a quotient by zero.
    fn quotient(&mut self, operands: &[TermId], image: &RatPoly) -> (String, String) {
        self.divides = true;
        let (divisor, below) = match operands.get(1) {
            Some(term) => (&*self.reals[term].text, self.equation(*term)),
            None => ("0", "reflexivity.\n".into()),
        };
        let (fact, above) = (meaning_of(image.numerator.vars()[0]), self.equation(operands[0]));
        let text = format!("(div {} {divisor})", self.reals[&operands[0]].text);
        (text, format!("refine (arguments' div {fact} _ _).\n{above}{below}"))
    }

    fn choice(&mut self, operands: &[TermId], image: &RatPoly) -> (String, String) {
        let Statement { text, bridge } = &self.statements[&operands[0]];
        let [then, otherwise] = [1, 2].map(|at| &self.reals[&operands[at]]);
        // The image is a branch, or a variable that means a choice: this one, or an absolute value inside it.
        let mut meanings = self.writer.logic.meanings.iter();
        let own = meanings.find(|(_, (var, _))| *image == Poly::var(*var).into());
        let (fact, conditions) = match own {
            Some((Meaning::Choice { condition, .. }, (var, _))) => (
                format!("generalize (choice' {}); ", meaning_of(*var)),
                vec![bridge.image, *condition],
            ),
            _ => (String::new(), vec![bridge.image]),
        };
        let (condition, unfold) =
            (self.writer.literal(bridge.image), self.writer.unfold_atoms(&conditions));
        let [x, y] = [then, otherwise].map(|branch| self.writer.value(&branch.image));
        let proof =
            format!("refine (branches' ({condition}) {x} {y} _ _ _ _). {fact}{unfold}; cases'.\n");
        let (a, b) = (&then.text, &otherwise.text);
        let (text, start) = match bare(text) {
            own if own == format!("{} < 0", bare(b)) && *a == format!("(- {b})") => {
                (format!("(Rabs {b})"), "apply abs'. ")
            }
            own if own == format!("{} <= {}", bare(a), bare(b)) => {
                (format!("(Rmin {a} {b})"), "apply min'. ")
            }
            own if own == format!("{} >= {}", bare(a), bare(b)) => {
                (format!("(Rmax {a} {b})"), "apply max'. ")
            }
            _ => (format!("(ite {text} {a} {b})"), ""),
        };
        (
            text,
            start.to_owned()
                + &proof
                + &bridge.proof
                + &self.equation(operands[1])
                + &self.equation(operands[2]),
        )
    }
}

/// A summand that is a negation is subtracted.
fn sum(texts: &[&str]) -> String {
    let summand = |text: &&str| match bare(text).strip_prefix('-') {
        Some(rest) if text.starts_with("(- ") || !rest.contains(' ') => {
            format!(" - {}", rest.trim_start())
        }
        _ => format!(" + {text}"),
    };
    format!("({}{})", texts[0], texts[1..].iter().map(summand).join(""))
}

fn number(value: &RatPoly) -> String {
    let text = Rat::from_parts_signed(value.numerator.constant_term(), value.denominator.clone())
        .to_string();
    if text.contains(['-', '/']) { format!("({text})") } else { text }
}
