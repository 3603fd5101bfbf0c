//! Executes statements. Only `assume`, `let` and declarations leave names or assertions behind.

use std::cell::LazyCell;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::elaborate::Elaborated;
use super::help;
use super::lexer::name;
use super::names::Roles;
use super::parse::{self, Parsed};
use super::questions::{Question, write_picture};
use super::replies::proved_solutions;
use super::syntax::{Command, Kind, NodeId, Request, Statement};
use crate::algebra::SignSet;
use crate::frontend::names::symbols::{Symbol, already_declared};
use crate::frontend::print::sexpr;
use crate::frontend::session::journal::Role;
use crate::frontend::session::{Interpreter, Reply, Written};
use crate::frontend::sought::Sought;
use crate::frontend::span::{Error, Span};
use crate::frontend::tuning::{CONTRADICTION_WORK, MOST_NOTES};
use crate::term::{Op, Sort, TermId, Traits};

/// A question with its terms.
struct Asked {
    question: Question,
    subject: TermId,
    /// What is assumed for it alone.
    assumption: Option<TermId>,
}

enum Prepared {
    Asked(Asked),
    Done(Reply),
}

/// What becomes of a question.
#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Answer,
    /// Its formula is wanted, with its names declared.
    Subject,
}

impl Interpreter {
    /// Executes a text that holds exactly one statement.
    pub fn execute_statement(&mut self, text: &str) -> Result<Reply, Error> {
        let reply = self.prepare(text, Purpose::Answer).and_then(|prepared| match prepared {
            Prepared::Asked(asked) => self.ask(&asked),
            Prepared::Done(reply) => Ok(reply),
        });
        self.notes.truncate(MOST_NOTES);
        self.tidy();
        reply
    }

    /// Executes a statement, unless it is a question. Then it returns its formula, whose names are now declared.
    pub(in crate::frontend) fn subject(&mut self, text: &str) -> Result<Option<TermId>, Error> {
        let Prepared::Asked(Asked { subject, assumption, .. }) =
            self.prepare(text, Purpose::Subject)?
        else {
            return Ok(None);
        };
        let terms = &mut self.context.terms;
        Ok(Some(match assumption {
            _ if terms.sort(subject) != Sort::Bool => terms.has_sign(subject, SignSet::ZERO),
            Some(assumption) => terms.junction(Op::And, &[subject, assumption]),
            None => subject,
        }))
    }

    /// Carries a statement out, unless it is a question.
    fn prepare(&mut self, text: &str, purpose: Purpose) -> Result<Prepared, Error> {
        let (statement, parsed) = parse::statement(text, &self.symbols, &self.context.terms)?;
        let terms = &mut self.context.terms;
        let mut read = Elaborated::new(&parsed, &roles(&statement), &self.symbols, terms)?;
        self.notes.append(&mut read.notes);
        self.note_hidden_names(&parsed, &statement);
        let terms = &mut self.context.terms;
        match statement {
            Statement::Ask(request, subject, condition) => {
                let asked = self.pose(request, subject, condition, &mut read, purpose)?;
                if purpose == Purpose::Subject {
                    self.declare_names(
                        &read,
                        &[asked.subject].into_iter().chain(asked.assumption).collect_vec(),
                    );
                }
                return Ok(Prepared::Asked(asked));
            }
            Statement::Plain(command) => {
                return self
                    .carry_out(command, Span { start: 0, end: text.len() as u32 })
                    .map(Prepared::Done);
            }
            Statement::Declare(sort, names) => self.declare_all(text, sort, &names)?,
            Statement::Assume(node) => {
                let formula = read.formula(node, terms)?;
                let written =
                    sexpr::term(terms, formula, self.settings.term_style()).unwrap_or_default();
                self.add_assertion(formula, Written { text: written.into(), name: None });
                self.declare_names(&read, &[formula]);
                self.record(text, Role::Assumption);
            }
            Statement::Let(span, binder, node) => {
                let own = name(span, text);
                let is_new = !self.symbols.is_taken(&own) && !read.constants.contains_key(&own);
                if !is_new && !matches!(self.symbols.terms.get(&own), Some(Symbol::Defined { .. }))
                {
                    return Err(already_declared(span, text));
                }
                let body = read.term(node, terms)?;
                self.notes.extend(binder.into_iter().flat_map(|binder| read.unused(binder)));
                let parameters =
                    binder.map(|binder| read.variables(binder)).unwrap_or_default().into();
                self.declare_names(&read, &[body]);
                self.introduce(&own, Symbol::Defined { parameters, body, stand_in: None });
                self.record(text, Role::Definition);
            }
        }
        Ok(Prepared::Done(Reply::Success))
    }

    /// Declares the new names that occur in `roots`, or that a condition has made integers.
    fn declare_names(&mut self, read: &Elaborated, roots: &[TermId]) {
        // What is older than them cannot hold them, so a long chain of definitions is not walked again.
        let Some(&oldest) = read.constants.values().min() else { return };
        let used = self.context.terms.descendants(roots, |term| term >= oldest);
        for (name, &constant) in &read.constants {
            if used.binary_search(&constant).is_ok() || read.integers.contains(name) {
                self.introduce(name, Symbol::Declared(constant));
            }
        }
    }

    fn pose(
        &mut self,
        request: Request,
        node: NodeId,
        condition: Option<NodeId>,
        read: &mut Elaborated,
        purpose: Purpose,
    ) -> Result<Asked, Error> {
        let (terms, span) = (&mut self.context.terms, read.parsed.arena.span(node));
        let subject = match request {
            Request::Show | Request::Eliminate | Request::Simplify => read.term(node, terms)?,
            Request::Expand | Request::Factor | Request::Seek(Sought::Optimum(_), _) => {
                read.number(node, terms)?
            }
            _ => read.formula(node, terms)?,
        };
        let given = condition.map(|node| read.formula(node, terms)).transpose()?;
        let is_term = terms.sort(subject) != Sort::Bool
            && !matches!(request, Request::Seek(Sought::Optimum(_), _));
        if let Some((condition, given)) = condition.zip(given) {
            if is_term && request != Request::Simplify {
                let span = read.parsed.arena.span(condition);
                return Err(
                    span.error("a term takes no condition; 'let x = 2' gives a name a value")
                );
            }
            self.refuse_bound_in_condition(read.parsed, node, [subject, given])?;
        }
        let terms = &mut self.context.terms;
        let subject =
            match is_term && purpose == Purpose::Answer && !terms.constants(subject).is_empty() {
                true => terms.with_plain_derivatives(subject).map_err(|fault| span.error(fault))?,
                false => subject,
            };
        let is_formula = terms.sort(subject) == Sort::Bool;
        let both = given
            .filter(|_| is_formula)
            .map_or(subject, |given| terms.junction(Op::And, &[subject, given]));
        let are_real =
            |all: &[TermId]| all.iter().all(|&constant| terms.sort(constant) == Sort::Real);
        let plain = |question, subject| Asked { question, subject, assumption: None };
        Ok(match request {
            Request::Expand | Request::Factor
                if terms.has(subject, Traits::PIECEWISE | Traits::ANY_QUANTIFIER) =>
            {
                return Err(span.error("expected a polynomial with rational coefficients"));
            }
            Request::Factor if terms.as_number(subject).is_some() => {
                return Err(span.error("expected a polynomial; numbers are not factored"));
            }
            Request::Factor => plain(Question::Factor, subject),
            Request::Simplify if !is_term || !terms.constants(subject).is_empty() => {
                Asked { question: Question::Simplify, subject, assumption: given }
            }
            _ if is_term => plain(Question::Evaluate, subject),
            Request::Show
                if let only @ [_] = &terms.constants(both)[..]
                    && are_real(only) =>
            {
                plain(Question::Solve(only.to_vec()), both)
            }
            Request::Show | Request::Eliminate | Request::Expand | Request::Simplify => {
                Asked { question: Question::Eliminate, subject, assumption: given }
            }
            Request::Prove => Asked { question: Question::Prove, subject, assumption: given },
            Request::Explain => Asked { question: Question::Explain, subject, assumption: given },
            Request::Plot if purpose == Purpose::Subject => plain(Question::Find(None), both),
            Request::Plot => match terms.constants(both) {
                _ if !self.owns_standard_output => {
                    return Err(span.error("this script cannot write files"));
                }
                axes if matches!(axes.len(), 1 | 2) && are_real(&axes) => {
                    plain(Question::Plot(axes), both)
                }
                _ => {
                    return Err(span.error(
                        "a picture needs one or two real names; 'let a = 1' fixes another",
                    ));
                }
            },
            Request::Seek(sought, names) => {
                let constant = |&span: &Span| {
                    let term = read.constant(span, &self.symbols, terms)?;
                    let fault = || span.error("expected the name of an unknown");
                    terms.is_constant(term).then_some(term).ok_or_else(fault)
                };
                let named: Option<Vec<TermId>> =
                    names.map(|names| names.iter().map(constant).try_collect()).transpose()?;
                let formula = match sought {
                    Sought::Optimum(_) => {
                        let is_defined =
                            terms.is_defined(subject).map_err(|fault| span.error(fault))?;
                        let given = given.unwrap_or_else(|| terms.truth(true));
                        terms.junction(Op::And, &[given, is_defined])
                    }
                    _ => both,
                };
                let question = match purpose {
                    Purpose::Answer => self.seeking(sought, named, subject, formula),
                    Purpose::Subject => Ok(Question::Find(None)),
                };
                plain(question.map_err(|fault| span.error(fault))?, formula)
            }
        })
    }

    /// In `forall x: F where x > 0`, the condition is outside the quantifier.
    fn refuse_bound_in_condition(
        &self,
        parsed: &Parsed,
        node: NodeId,
        both: [TermId; 2],
    ) -> Result<(), Error> {
        let terms = &self.context.terms;
        let [own, given] = both.map(|term| terms.constants(term));
        let outer = given.into_iter().filter(|it| own.binary_search(it).is_err());
        let outer: FxHashSet<&str> = outer.filter_map(|it| terms.name(it)).collect();
        let is_outer = |span: &Span| outer.contains(&*name(*span, parsed.text));
        bound_names(parsed, node).find(is_outer).map_or(Ok(()), |span| {
            let own = span.of(parsed.text);
            Err(span.error(format!("the condition is outside this quantifier; put it before the colon, as in '{own} > 0: …'")))
        })
    }

    fn note_hidden_names(&mut self, parsed: &Parsed, statement: &Statement) {
        let (Statement::Ask(_, node, _) | Statement::Assume(node)) = *statement else { return };
        let terms = &self.context.terms;
        let assumed =
            LazyCell::new(|| terms.dependence().constants(&self.context.asserted_terms()));
        for span in bound_names(parsed, node) {
            if let Some(Symbol::Declared(constant)) =
                self.symbols.terms.get(&name(span, parsed.text))
                && assumed.binary_search(constant).is_ok()
            {
                let own = span.excerpt(parsed.text);
                self.notes.push(span.note(format!(
                    "this {own} is a new one, to which the assumptions on {own} do not apply"
                )));
            }
        }
    }

    fn declare_all(&mut self, text: &str, sort: Sort, names: &[Span]) -> Result<(), Error> {
        if let Some(&taken) = names.iter().find(|&&span| self.symbols.is_taken(&name(span, text))) {
            return Err(already_declared(taken, text));
        }
        for name in names.iter().map(|&span| name(span, text)).unique() {
            let constant = self.context.terms.constant(&name, sort);
            self.introduce(&name, Symbol::Declared(constant));
        }
        self.record(text, Role::Declaration);
        Ok(())
    }

    fn carry_out(&mut self, command: Command, span: Span) -> Result<Reply, Error> {
        match command {
            Command::Help => return Ok(help::overview().into()),
            Command::Exit => return Ok(Reply::Exit),
            Command::Push => self.context.push(1),
            Command::Pop => self.pop(1).map_err(|fault| span.error(fault))?,
            Command::Reset => self.reset(),
        }
        Ok(Reply::Success)
    }

    fn ask(&mut self, Asked { question, subject, assumption }: &Asked) -> Result<Reply, Error> {
        self.choose_spare_names();
        let mut comments = String::new();
        let (answer, result, is_vacuous) = self.context.aside(|context| {
            assumption.iter().for_each(|&assumption| context.assert(assumption, false));
            let assumptions = context.asserted_terms();
            let answer = question.answer(context, *subject);
            if let (Err(_), Question::Solve(unknowns)) = (&answer, question) {
                comments = proved_solutions(context, unknowns);
            }
            let reply = answer.as_deref().ok();
            let result = reply.and_then(|reply| question.result(reply, &context.terms, *subject));
            let may_be_vacuous = matches!(result.as_deref(), Some("true" | "false"));
            (
                answer,
                result,
                may_be_vacuous && context.is_contradictory(&assumptions, CONTRADICTION_WORK),
            )
        });
        if is_vacuous {
            let message = "the assumptions contradict each other, so every claim follows from them";
            self.notes.insert(0, Span::default().note(message));
        }
        self.reason = answer.as_ref().err().copied();
        if let (Ok(svg), Question::Plot(_)) = (&answer, question) {
            let fault = |error| Span::default().error(format!("cannot write the picture: {error}"));
            return write_picture(svg).map(Reply::Text).map_err(fault);
        }
        self.last_result = result;
        Ok(answer
            .unwrap_or_else(|reason| format!("unknown  # {}{comments}", self.explain(reason)))
            .into())
    }
}

fn roles(statement: &Statement) -> Roles {
    let (claim, conditions) = match *statement {
        Statement::Assume(node) => (None, [Some(node), None]),
        Statement::Ask(Request::Prove | Request::Explain, node, condition) => {
            (Some(node), [condition, None])
        }
        Statement::Ask(Request::Seek(Sought::Optimum(_), _), _, condition) => {
            (None, [condition, None])
        }
        Statement::Ask(Request::Seek(..) | Request::Plot, node, condition) => {
            (None, [Some(node), condition])
        }
        Statement::Ask(_, _, condition) => (None, [condition, None]),
        _ => (None, [None; 2]),
    };
    Roles {
        claims: claim.into_iter().collect(),
        conditions: conditions.into_iter().flatten().collect(),
        parameters: if let Statement::Let(_, binder, _) = *statement { binder } else { None },
    }
}

/// The places of the names that are bound in `root`, which is the first term of its statement.
fn bound_names(parsed: &Parsed, root: NodeId) -> impl Iterator<Item = Span> {
    let binders = parsed.arena.0[..root.0].iter().filter_map(|node| match &node.kind {
        Kind::Bind(names) => Some(names),
        _ => None,
    });
    binders.flatten().map(|own| own.0)
}
