//! Executes commands. One that fails changes nothing.

use std::slice::from_ref;

use super::ast::{Attribute, Command, Expression, Node, Source};
use super::commands::COMMANDS;
use super::elaborate::Elaborator;
use super::lexer::{head, normalize};
use super::parse::parse;
use super::queries::Core;
use super::tactics::time_limit;
use super::token::PlainCommand;
use crate::algebra::Rat;
use crate::frontend::names::suggestion;
use crate::frontend::print::sexpr;
use crate::frontend::session::{Interpreter, Reply, Support, Watched, Written};
use crate::frontend::sought::Sought;
use crate::frontend::span::{Error, Span};
use crate::solver::{Answer, Context, Direction, Outcome};
use crate::term::{Sort, TermId};

impl Interpreter {
    /// Executes a text that holds exactly one command.
    pub fn execute_command(&mut self, text: &str) -> Result<Reply, Error> {
        let result = parse(text).and_then(|(command, source)| self.dispatch(&command, &source));
        if result.is_err() && self.settings.keeps_answers() {
            self.note_failure(head(text).of(text));
        }
        self.tidy();
        result
    }

    fn dispatch(&mut self, command: &Command, source: &Source) -> Result<Reply, Error> {
        let text = source.text;
        if self.settings.keeps_answers() {
            self.note_command(command, source);
        }
        match command {
            Command::Assert(formula) => self.assert(source, formula)?,
            Command::AssertSoft(formula, attributes) => {
                self.assert_soft(source, formula, attributes)?
            }
            Command::BlockModel(mode) => self.block_model(text, *mode)?,
            Command::BlockValues(terms) => self.block_values(source, terms)?,
            Command::Declare { name, sorts } => self.declare(source, *name, sorts)?,
            Command::DeclareDatatype(name, body) => self.declare_datatype(text, *name, *body)?,
            Command::DeclareDatatypes(heads, bodies) => {
                self.declare_datatypes(text, *heads, *bodies)?
            }
            Command::DeclareSort(name, arity) => self.declare_sort(text, *name, *arity)?,
            Command::DeclareSortParameter(name) => self.declare_sort_parameter(text, *name)?,
            Command::DefineRecursive(heads, bodies) => {
                self.define_recursive(source, heads, bodies)?
            }
            Command::Define { name, body } => self.define(source, *name, body)?,
            Command::DefineSort { name, parameters, sort } => {
                self.define_sort(source, *name, parameters, sort)?
            }
            Command::Optimize(direction, term) => self.add_objective(source, *direction, term)?,
            Command::Push(count) => self.context.push(level_count(text, *count)?),
            Command::Pop(count) => self
                .pop(level_count(text, *count)?)
                .map_err(|fault| count.unwrap_or(head(text)).error(fault))?,
            Command::SetInfo(_) | Command::Ignored => {}
            Command::SetLogic(name) => self.settings.set_logic(name.symbol(text)),
            Command::SetOption(attribute) => return self.set_option(text, attribute),
            Command::CheckSat(assumptions) => return self.check(source, assumptions),
            Command::CheckSatUsing(tactic) => return self.check_using(source, *tactic),
            Command::Eval(term) => return self.eval(source, term),
            Command::GetInterpolant(first, second) => {
                return self.interpolant(source, first, second);
            }
            Command::GetInterpolants(parts) => return self.interpolants(source, head(text), parts),
            Command::Plain(command) => return self.plain(*command, head(text)),
            Command::Apply(tactic) => return self.apply(text, *tactic),
            Command::Echo(string) => return Ok(string.of(text).into()),
            Command::GetCell(formula, point) => return self.cell(source, formula, point),
            Command::GetDecomposition(formula, attributes) => {
                return self.decomposition(source, formula, attributes);
            }
            Command::GetInfo(keyword) => return Ok(self.info(keyword.of(text))),
            Command::GetOption(keyword) => {
                let value = self.settings.get(&self.context.options, keyword.of(text));
                return Ok(value.as_deref().unwrap_or("unsupported").into());
            }
            Command::GetQe(formula) => {
                let subject = self.query_formula(source, formula)?;
                let reply = self.eliminate(subject, Context::eliminate);
                self.keep_elimination(subject, &reply);
                return Ok(reply);
            }
            Command::GetQeDisjunct(formula) => {
                let subject = self.query_formula(source, formula)?;
                return Ok(self.eliminate(subject, Context::eliminate_part));
            }
            Command::GetQeGeneric(formula) => return self.eliminate_generic(source, formula),
            Command::GetSolutions(constants) => return self.solutions(source, constants),
            Command::SolveFor(constant, formula) => {
                let (names, terms) = (from_ref(constant), from_ref(formula));
                return self.seek(source, Sought::Solutions, names, terms);
            }
            Command::Seek(sought, names, terms) => return self.seek(source, *sought, names, terms),
            Command::GetSimplified(term) => return self.simplified(source, term),
            Command::GetValue(terms) => return self.values(source, terms),
            Command::Simplify(term) => return self.simplify(source, term),
            Command::Unknown(name) => return Err(unknown_command(*name, text)),
        }
        Ok(Reply::Success)
    }

    fn plain(&mut self, command: PlainCommand, span: Span) -> Result<Reply, Error> {
        let reply = match command {
            PlainCommand::Exit => Ok(Reply::Exit),
            PlainCommand::Reset => {
                self.reset();
                Ok(Reply::Success)
            }
            PlainCommand::ResetAssertions => {
                self.reset_assertions();
                Ok(Reply::Success)
            }
            PlainCommand::Help => Ok(self.help()),
            PlainCommand::GetAssertions => Ok(self.written_assertions()),
            PlainCommand::GetAssignment => self.assignment(),
            PlainCommand::GetModel => self.model(),
            PlainCommand::GetObjectives => self.optima(),
            PlainCommand::GetProof => self.proof(),
            PlainCommand::GetUnsatAssumptions => self.core(Core::Assumptions),
            PlainCommand::GetUnsatCore => self.core(Core::Whole),
        };
        reply.map_err(|fault| span.error(fault))
    }

    pub fn elaborator<'a, 's>(&'a mut self, source: &'a Source<'s>) -> Elaborator<'a, 's> {
        Elaborator::new(source, &self.symbols, &mut self.context.terms)
    }

    /// Reads the formula of a query that can no longer fail, and defines the names in it.
    pub(super) fn query_formula(
        &mut self,
        source: &Source,
        formula: &Expression,
    ) -> Result<TermId, Error> {
        let mut elaborator = self.elaborator(source);
        let (term, names) = (elaborator.formula(formula)?, elaborator.names);
        self.introduce_all(names);
        Ok(term)
    }

    fn assert(&mut self, source: &Source, formula: &Expression) -> Result<(), Error> {
        let mut elaborator = self.elaborator(source);
        let (term, names) = (elaborator.formula(formula)?, elaborator.names);
        // The annotations of the whole term come last, or just before the ends of its lets.
        let outermost = source.nodes(formula).iter().rev();
        let is_annotated = outermost
            .take_while(|node| matches!(node, Node::Annotate(_) | Node::Unbind(_)))
            .any(|node| matches!(node, Node::Annotate(_)));
        let name = names.terms.last().filter(|&(_, &named)| is_annotated && named == term);
        let name = name.map(|(&name, _)| Box::from(name));
        self.add_assertion(term, Written { text: formula.span.of(source.text).into(), name });
        self.introduce_all(names);
        Ok(())
    }

    fn assert_soft(
        &mut self,
        source: &Source,
        formula: &Expression,
        attributes: &[Attribute],
    ) -> Result<(), Error> {
        let mut elaborator = self.elaborator(source);
        let (term, mut weight, mut group) = (elaborator.formula(formula)?, Rat::ONE, "".into());
        for &Attribute { keyword, value } in attributes {
            match (keyword.of(source.text), value) {
                (":weight" | ":dweight", Some(value)) => weight = elaborator.rational(value)?,
                (":id", Some(value)) if value.is_symbol(source.text) => {
                    group = sexpr::symbol(value.symbol(source.text))
                }
                _ => {
                    return Err(keyword.error("expected :weight with a number, or :id with a name"));
                }
            }
        }
        let names = elaborator.names;
        self.context.assert_soft(term, weight, &group);
        self.introduce_all(names);
        Ok(())
    }

    fn add_objective(
        &mut self,
        source: &Source,
        direction: Direction,
        written: &Expression,
    ) -> Result<(), Error> {
        let mut elaborator = self.elaborator(source);
        let (term, names) = (elaborator.term(written)?, elaborator.names);
        let sort = self.context.terms.sort(term);
        if !sort.is_arithmetic() && !matches!(sort, Sort::Unknown(_)) {
            return Err(written.span.error("an objective must be of sort Real or Int"));
        }
        self.context.seek(direction, term, &normalize(written.span.of(source.text)));
        self.introduce_all(names);
        Ok(())
    }

    fn set_option(&mut self, text: &str, attribute: &Attribute) -> Result<Reply, Error> {
        let (keyword, place) =
            (attribute.keyword.of(text), attribute.value.unwrap_or(attribute.keyword));
        let value = attribute.value.map_or("", |value| value.symbol(text));
        let was_global = self.settings.global_declarations;
        let support = self.settings.set(&mut self.context.options, keyword, value);
        let support = support.map_err(|fault| place.error(fault))?;
        if self.settings.global_declarations != was_global && self.context.depth() > 0 {
            self.settings.global_declarations = was_global;
            return Err(place.error(format!("{keyword} cannot be changed after a push")));
        }
        Ok(match support {
            Support::Accepted => Reply::Success,
            Support::Unsupported => "unsupported".into(),
        })
    }

    /// A check under the tactic's limit on time, if that is the nearer one.
    fn check_using(&mut self, source: &Source, tactic: Span) -> Result<Reply, Error> {
        let own = self.context.options.timeout;
        self.context.options.timeout =
            own.into_iter().chain(time_limit(source.text, tactic)?).min();
        let reply = self.check(source, &[]);
        self.context.options.timeout = own;
        reply
    }

    fn check(&mut self, source: &Source, assumptions: &[Expression]) -> Result<Reply, Error> {
        let mut elaborator = self.elaborator(source);
        let terms: Result<Vec<TermId>, Error> =
            assumptions.iter().map(|term| elaborator.formula(term)).collect();
        let (terms, names) = (terms?, elaborator.names);
        if self.context.clear_leftovers() {
            return self.check(source, assumptions);
        }
        self.introduce_all(names);
        self.assumptions =
            assumptions.iter().map(|term| term.span.of(source.text).into()).collect();
        let Watched::Finished(answer) = self.under_watchdog(|context| context.check(&terms)) else {
            let best = self.context.valuation().filter(|_| self.context.has_objectives()).cloned();
            self.context.outcome = Some(Outcome::Unknown(best));
            return Ok(Reply::Sent);
        };
        self.keep_check();
        Ok(match answer {
            Answer::Sat if self.settings.dump_models => match self.model() {
                Ok(Reply::Text(model)) => format!("sat\n{model}").into(),
                _ => "sat".into(),
            },
            Answer::Sat => "sat".into(),
            Answer::Unsat => "unsat".into(),
            Answer::Unknown(reason) => self.unknown(reason),
        })
    }
}

fn level_count(text: &str, count: Option<Span>) -> Result<u32, Error> {
    let Some(span) = count else { return Ok(1) };
    span.of(text).parse().map_err(|_| span.error("the count must be a numeral below 2^32"))
}

fn unknown_command(name: Span, text: &str) -> Error {
    let nearest = suggestion(name.of(text), COMMANDS.iter().map(|entry| entry.name));
    name.error(format!("unknown command {}{nearest}", name.excerpt(text)))
}
