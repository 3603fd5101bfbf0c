//! Keeps the last answer for `get-proof` and `--proof`, as long as the checker can read the script.

use super::ast::{Command, Node, Source};
use super::lexer::head;
use super::parse::parse;
use super::token::PlainCommand;
use crate::frontend::names::builtins::{extra_constant, standard_function};
use crate::frontend::names::spelling::is_number;
use crate::frontend::names::symbols::Symbol;
use crate::frontend::session::{Interpreter, Reply};
use crate::proof::{Question, Refusal, check_text};
use crate::term::TermId;

/// What the checker knows beside the functions of the standard, and powers.
const KNOWN_EXTRAS: [&str; 10] =
    ["abs", "min", "max", "sqrt", "div", "mod", "rem", "to_real", "to_int", "is_int"];

/// Whether the last term is made of numerals, signs and quotients by positive numerals.
fn ends_with_number(nodes: &[Node], text: &str) -> bool {
    let mut wanted = 1;
    for (at, node) in nodes.iter().enumerate().rev() {
        match *node {
            Node::Apply(name, 1) if name.of(text) == "-" => {}
            Node::Apply(name, 2)
                if name.of(text) == "/" && ends_with_divisor(&nodes[..at], text) =>
            {
                wanted += 1
            }
            Node::Number(_) => wanted -= 1,
            Node::Symbol(word) if word.of(text).strip_prefix('-').is_some_and(is_number) => {
                wanted -= 1
            }
            _ => return false,
        }
        if wanted == 0 {
            break;
        }
    }
    wanted == 0
}

fn ends_with_divisor(nodes: &[Node], text: &str) -> bool {
    matches!(nodes.last(), Some(Node::Number(word)) if word.of(text).parse().is_ok_and(|number: f64| number > 0.0))
}

/// What certificates do not cover, if a script is refused for this.
fn uncovered(refusal: Refusal) -> String {
    match refusal {
        Refusal::Unsupported(what) => what,
        Refusal::TooLarge(limit) => format!("a script that is past a limit on {limit}"),
        _ => "a script that cannot be multiplied out within the limits".into(),
    }
}

fn is_question(name: &str) -> bool {
    name.starts_with("check-sat") || name == "get-qe"
}

impl Interpreter {
    /// The checker would not skip a command that fails, unless it passes over it anyway.
    pub(super) fn note_failure(&mut self, name: &str) {
        if is_question(name) {
            self.answer = Err(Refusal::NoAnswer);
        }
        if !name.starts_with("get-") {
            self.unreadable.get_or_insert_with(|| "a script with an error".into());
        }
    }

    /// Forgets the last answer at the next question, and notes the first part that the checker would not understand.
    pub(super) fn note_command(&mut self, command: &Command, source: &Source) {
        let name = head(source.text).of(source.text);
        if is_question(name) {
            self.answer = Err(Refusal::NoAnswer);
        }
        if self.unreadable.is_some() {
            return;
        }
        self.unreadable = check_text(source.text).err().map(uncovered).or_else(|| match command {
            // The checker also reads what is gone by the last question.
            Command::Pop(_)
            | Command::Plain(PlainCommand::Reset | PlainCommand::ResetAssertions) => {
                self.check_terms(false).err().map(uncovered)
            }
            Command::Assert(_)
            | Command::CheckSat(_)
            | Command::Declare { .. }
            | Command::Define { .. }
            | Command::GetQe(_) => self.unreadable_part(source),
            Command::AssertSoft(..)
            | Command::CheckSatUsing(_)
            | Command::Echo(_)
            | Command::Eval(_)
            | Command::Optimize(..)
            | Command::Plain(PlainCommand::Exit)
            | Command::Push(_)
            | Command::SetInfo(_)
            | Command::SetLogic(_)
            | Command::SetOption(_) => None,
            _ if name.starts_with("get-") => None,
            _ => Some(format!("the command {name}")),
        });
    }

    /// The checker multiplies out each definition without parameters, used or not.
    fn check_terms(&mut self, is_claimed: bool) -> Result<(), Refusal> {
        let mut definitions = Vec::new();
        for (_, symbol) in self.symbols.terms.iter() {
            match symbol {
                Symbol::Defined { parameters, body, .. } if parameters.is_empty() => {
                    definitions.push(*body)
                }
                Symbol::Unsupported(_) => {
                    return Err(Refusal::unsupported("a definition that nucad cannot use"));
                }
                _ => {}
            }
        }
        self.context.check_terms(&definitions, is_claimed)
    }

    fn unreadable_part(&self, Source { text, arena }: &Source) -> Option<String> {
        (0..arena.len()).find_map(|at| self.unreadable_node(&arena[at], &arena[..at], text))
    }

    fn unreadable_node(&self, node: &Node, before: &[Node], text: &str) -> Option<String> {
        match *node {
            // The terms would not show an exponent that has been folded away.
            Node::Apply(name, _) if matches!(name.symbol(text), "^" | "pow") => {
                (!ends_with_number(before, text)).then(|| "an exponent that is no numeral".into())
            }
            Node::Apply(name, _) => {
                let word = name.symbol(text);
                let is_known = standard_function(word).is_some()
                    || KNOWN_EXTRAS.contains(&word)
                    || self.symbols.terms.get(word).is_some();
                (!is_known).then(|| format!("the function {}", name.excerpt(text)))
            }
            Node::Symbol(name) if extra_constant(name.symbol(text)).is_some() => {
                let word = name.symbol(text);
                let binds = |node: &Node| matches!(node, Node::Name(own) | Node::Variable(own) if own.symbol(text) == word);
                let is_own = self.symbols.terms.get(word).is_some() || before.iter().any(binds);
                (!is_own).then(|| "transcendental functions".into())
            }
            Node::Sort(name, _) if matches!(name.of(text), "Real" | "Int" | "Bool") => None,
            Node::Sort(..) | Node::IndexedSort(_) | Node::Literal(_) => {
                Some("sorts other than Real, Int and Bool".into())
            }
            Node::Indexed(..) | Node::Qualified(..) => {
                Some("indexed and qualified functions".into())
            }
            Node::RootObject(_) | Node::RootInInterval(..) | Node::RootInOrder(..) => {
                Some("irrational numbers".into())
            }
            Node::ForeignBinder(_) => Some("'match' and 'lambda'".into()),
            _ => None,
        }
    }

    fn keep_answer(&mut self, claim: impl FnOnce(&mut Self) -> Result<Question, Refusal>) {
        if self.settings.keeps_answers() {
            self.answer = match &self.unreadable {
                Some(part) => Err(Refusal::unsupported(part)),
                None => self
                    .check_terms(true)
                    .and_then(|()| claim(self))
                    .map(|claim| claim.in_format(self.settings.proof_format)),
            };
        }
    }

    pub(super) fn keep_check(&mut self) {
        self.keep_answer(|session| session.context.checked_claim());
    }

    /// The claim is about the text that was printed, so that is read again.
    pub(super) fn keep_elimination(&mut self, subject: TermId, reply: &Reply) {
        let (Reply::Text(reply), None) = (reply, self.reason) else { return };
        self.keep_answer(|session| {
            let command = format!("(get-qe {reply}\n)");
            let unreadable = || Refusal::unsupported("the form of this result");
            let Ok((Command::GetQe(result), source)) = parse(&command) else {
                return Err(unreadable());
            };
            check_text(&command)?;
            if let Some(part) = session.unreadable_part(&source) {
                return Err(Refusal::Unsupported(part));
            }
            let term = session.elaborator(&source).formula(&result).map_err(|_| unreadable())?;
            session.context.eliminated_claim(subject, term, result.span.of(&command))
        });
    }

    /// A certificate of the last answer.
    pub fn certificate(&mut self) -> Result<String, Refusal> {
        self.context.certify(self.answer.as_ref().map_err(Refusal::clone)?)
    }

    pub(super) fn proof(&mut self) -> Result<Reply, String> {
        if !self.settings.keeps_answers() {
            return Err("there is no proof: set :produce-proofs at the start of the script".into());
        }
        let text = self.certificate().map_err(|refusal| format!("there is no proof: {refusal}"))?;
        Ok(text.trim_end().into())
    }
}
