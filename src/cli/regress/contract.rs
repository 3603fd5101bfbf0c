//! What must be true of a formula in a reply: what its command promises, and that it is the expected one.

use itertools::Itertools;

use super::expectation::Step;
use crate::frontend::smtlib::commands::is_query;
use crate::frontend::smtlib::lexer::{Lexer, items};
use crate::frontend::span::Span;

/// A formula after some commands, whose assertions count as part of it.
#[derive(Clone, Debug)]
pub struct Side {
    pub commands: String,
    pub formula: String,
}

#[derive(Debug)]
pub enum Claim {
    Unsatisfiable(Side),
    Satisfiable(Side),
    /// Each symbol of the formula occurs in that side.
    Within(String, Side),
}

#[derive(Debug)]
pub struct Obligation {
    pub claim: Claim,
    /// What it says, to follow "is" or "is not".
    pub meaning: String,
}

/// The elements of a list; none for a word.
fn elements(text: &str) -> Vec<&str> {
    let spans = items(text, Span { start: 0, end: text.len() as u32 }).unwrap_or_default();
    spans.into_iter().map(|span| span.of(text)).collect()
}

fn symbols(text: &str) -> impl Iterator<Item = &str> {
    Lexer::new(text).spans().map(move |(_, span)| span.symbol(text))
}

pub fn has_quantifier(text: &str) -> bool {
    Lexer::new(text).spans().any(|(_, span)| matches!(span.of(text), "exists" | "forall"))
}

/// Whether the reply to a command is checked even if nothing is expected of it.
pub fn has_contract(step: &Step) -> bool {
    matches!(step.name(), "get-interpolant" | "get-interpolants" | "get-qe-generic")
}

/// The obligations of one reply, as they are collected.
struct Contract<'a> {
    earlier: &'a [Step],
    expected: &'a [String],
    obligations: Vec<Obligation>,
}

/// `Err` says why the `reply` to `step` is wrong on its face.
pub fn obligations(earlier: &[Step], step: &Step, reply: &str) -> Result<Vec<Obligation>, String> {
    if has_quantifier(reply) {
        return Err(format!("a quantifier remains in {reply}"));
    }
    let expected = &step.expectation.equivalents[..];
    let mut contract = Contract { earlier, expected, obligations: Vec::new() };
    let malformed = || format!("{reply} does not have the form of a reply to {}", step.name());
    match (&elements(&step.text)[..], &elements(reply)[..]) {
        (["get-qe-generic", formula], [result, exceptions]) => {
            contract.generic(formula, result, &elements(exceptions))
        }
        (["get-qe-generic", ..], _) => return Err(malformed()),
        (["get-interpolant", first, second], parts) => {
            // A symbol names the result, and the assertions are then the premise.
            let is_named = !first.starts_with('(');
            let [premise, denial] = match is_named {
                true => [contract.asserted("true"), contract.alone(&format!("(not {second})"))],
                false => [contract.alone(first), contract.alone(second)],
            };
            match (is_named, reply, parts) {
                (true, "fail", _) | (false, "sat", _) => {
                    contract.no_interpolant(premise, &denial)?
                }
                (true, _, ["define-fun", _, "()", "Bool", body]) => {
                    contract.interpolant(body, premise, denial)
                }
                (true, ..) => return Err(malformed()),
                (false, ..) => contract.interpolant(reply, premise, denial),
            }
        }
        (["get-interpolants", parts @ ..], sequence) if sequence.len() + 1 == parts.len() => {
            contract.sequence(parts, sequence)?
        }
        (["get-interpolants", ..], _) => return Err(malformed()),
        _ => contract.formula(reply),
    }
    Ok(contract.obligations)
}

impl Side {
    fn and(&self, formula: &str) -> Side {
        Side {
            commands: self.commands.clone(),
            formula: format!("(and {} {formula})", self.formula),
        }
    }
}

impl Contract<'_> {
    /// The earlier commands that state something. An assertion that is not kept still defines its names.
    fn side(&self, formula: &str, keeps: impl Fn(&str) -> bool) -> Side {
        let restated = |(at, step): (usize, &Step)| match (step.name(), &elements(&step.text)[..]) {
            _ if !step.expectation.errors.is_empty() => None,
            ("assert", [_, term]) if !keeps(term) => term
                .contains(":named")
                .then(|| format!("(define-const |assertion {at}| Bool {term})")),
            ("set-option", _) if !step.text.contains(":global-decl") => None,
            ("minimize" | "maximize" | "assert-soft" | "set-info", _) => None,
            (name, _) => (!is_query(name)).then(|| step.text.clone()),
        };
        let commands = self.earlier.iter().enumerate().filter_map(restated).join("\n");
        Side { commands, formula: formula.into() }
    }

    fn asserted(&self, formula: &str) -> Side {
        self.side(formula, |_| true)
    }

    fn alone(&self, formula: &str) -> Side {
        self.side(formula, |_| false)
    }

    fn demand(&mut self, claim: Claim, meaning: impl Into<String>) {
        self.obligations.push(Obligation { claim, meaning: meaning.into() });
    }

    fn equivalent(&mut self, place: &Side, found: &str, wanted: &str) {
        let differs = place.and(&format!("(xor {found} {wanted})"));
        self.demand(Claim::Unsatisfiable(differs), format!("equivalent to {wanted}"));
    }

    fn as_expected(&mut self, place: &Side, found: &str) {
        self.expected.iter().for_each(|wanted| self.equivalent(place, found, wanted));
    }

    /// A goal stands for the assertions, and any other formula holds under them.
    fn formula(&mut self, reply: &str) {
        let goal =
            reply.strip_prefix("(goals (goal ").and_then(|rest| rest.rsplit_once(":precision"));
        match goal {
            Some((goal, _)) => self.as_expected(&self.alone("true"), &format!("(and {goal})")),
            None => self.as_expected(&self.asserted("true"), reply),
        }
    }

    fn generic(&mut self, formula: &str, result: &str, exceptions: &[&str]) {
        let nonzero = exceptions.iter().map(|poly| format!("(distinct {poly} 0)")).join(" ");
        let nonzero = format!("(and true {nonzero})");
        self.demand(Claim::Satisfiable(self.alone(&nonzero)), "valid anywhere");
        let place = self.asserted(&nonzero);
        self.as_expected(&place, result);
        self.equivalent(&place, result, formula);
    }

    fn no_interpolant(&mut self, premise: Side, denial: &Side) -> Result<(), String> {
        self.demand(Claim::Satisfiable(premise.and(&denial.formula)), "right");
        let unmet = |wanted| Err(format!("expected an interpolant like {wanted}, got none"));
        self.expected.first().map_or(Ok(()), unmet)
    }

    /// The premise implies every interpolant, so under it all would be equivalent.
    fn interpolant(&mut self, found: &str, premise: Side, denial: Side) {
        self.as_expected(&self.alone("true"), found);
        self.follows(&premise, found);
        self.demand(Claim::Unsatisfiable(denial.and(found)), "strong enough for the second side");
        self.shared(found, [premise, denial]);
    }

    fn follows(&mut self, premise: &Side, found: &str) {
        let fails = premise.and(&format!("(not {found})"));
        self.demand(Claim::Unsatisfiable(fails), "implied by what comes before it");
    }

    fn shared(&mut self, found: &str, sides: [Side; 2]) {
        for side in sides {
            self.demand(Claim::Within(found.into(), side), "limited to the shared symbols");
        }
    }

    /// The assertions that no part names, and the assumptions of the check, count on both sides.
    fn sequence(&mut self, parts: &[&str], sequence: &[&str]) -> Result<(), String> {
        let alone = self.alone("true");
        for list in self.expected {
            let wanted = match elements(list) {
                wanted if wanted.len() == sequence.len() => wanted,
                _ if sequence.len() == 1 => vec![list.as_str()],
                _ => return Err(format!("{list} is not a list of {} formulas", sequence.len())),
            };
            sequence
                .iter()
                .zip(wanted)
                .for_each(|(found, own)| self.equivalent(&alone, found, own));
        }
        let check = self.earlier.iter().rfind(|step| step.is_check());
        let assumptions = match &check.map(|step| elements(&step.text)).unwrap_or_default()[..] {
            ["check-sat-assuming", list] => elements(list).join(" "),
            ["check-sat", assumptions @ ..] => assumptions.join(" "),
            _ => String::new(),
        };
        let names = parts.iter().flat_map(|part| symbols(part)).collect_vec();
        let is_unnamed = |term: &str| {
            !symbols(term)
                .tuple_windows()
                .any(|(key, name)| key == ":named" && names.contains(&name))
        };
        let background = self.side(&format!("(and true {assumptions})"), is_unnamed);
        let chain = ["true"].iter().chain(sequence).chain(&["false"]).tuple_windows();
        for ((before, after), part) in chain.zip(parts) {
            self.follows(&background.and(before).and(part), after);
        }
        for (cut, found) in (1..).zip(sequence) {
            self.shared(
                found,
                [&parts[..cut], &parts[cut..]].map(|side| background.and(&side.join(" "))),
            );
        }
        Ok(())
    }
}
