//! Executes statements. Only `assume`, `let` and declarations leave names or assertions behind.

use itertools::Itertools;

use super::elaborate::Elaborated;
use super::lexer::name;
use super::parse;
use super::syntax::{Command, NodeId, Statement};
use crate::algebra::{Rat, Real, SignSet};
use crate::frontend::names::symbols::{Symbol, already_declared};
use crate::frontend::print::numbers::write_places;
use crate::frontend::print::{infix, sexpr};
use crate::frontend::session::{Interpreter, Reply, Written};
use crate::frontend::span::{Error, Span};
use crate::solver::{Answer, Context, Direction, Elements, Optimum, Value};
use crate::term::{Attempt, Op, Quantifier, Reason, Sort, TermId, Terms, Traits, Valuation};

/// The decimal places of an approximation.
const PLACES: usize = 10;

const HELP: &str = "\
eliminate exists x: x^2 + b x + c = 0       a formula without quantifiers
prove forall x, y: x^2 + y^2 >= 2 x y       true, or a counterexample
find x^2 + y^2 = 1, x > y                   values that make it true
solve x^2 + b x < c for x                   bounds on x by cases; for several names, all solutions
maximize x + y where x^2 + y^2 <= 3         the exact optimum; also minimize
assume 0 < a <= 1                           holds for all that follows; push and pop limit it
let area = a b/2                            names a term
integer m, n                                also real and boolean; other names need no declaration
reset, exit                                 start afresh, or quit
(help)                                      the commands of SMT-LIB, at the prompt";

/// What a statement asks.
enum Question {
    Evaluate(TermId),
    Eliminate(TermId),
    Find(TermId),
    Prove(TermId),
    Solve(TermId, Vec<TermId>),
    Optimize(Direction, TermId, TermId),
}

enum Prepared {
    Question(Question),
    Done(Reply),
}

impl Interpreter {
    /// Executes a text that holds exactly one statement.
    pub fn execute_statement(&mut self, text: &str) -> Result<Reply, Error> {
        let reply = self.prepare(text, false).map(|prepared| match prepared {
            Prepared::Question(question) => self.ask(&question),
            Prepared::Done(reply) => reply,
        });
        self.tidy();
        reply
    }

    /// Executes a statement, unless it is a question. Then it returns its formula, whose names are now declared.
    pub(in crate::frontend) fn subject(&mut self, text: &str) -> Result<Option<TermId>, Error> {
        let Prepared::Question(question) = self.prepare(text, true)? else { return Ok(None) };
        Ok(Some(match question {
            Question::Evaluate(term) => self.context.terms.has_sign(term, SignSet::ZERO),
            Question::Eliminate(term) | Question::Find(term) | Question::Prove(term) => term,
            Question::Solve(term, _) | Question::Optimize(_, _, term) => term,
        }))
    }

    /// Carries a statement out, unless it is a question.
    fn prepare(&mut self, text: &str, mut declares: bool) -> Result<Prepared, Error> {
        let (statement, arena) = parse::statement(text, &self.symbols)?;
        let formulas: Vec<NodeId> = match statement {
            Statement::Assume(node) | Statement::Prove(node) | Statement::Solve(node, _) => {
                vec![node]
            }
            Statement::Find(node) | Statement::Optimize(_, _, node) => node.into_iter().collect(),
            _ => Vec::new(),
        };
        let terms = &mut self.context.terms;
        let read = Elaborated::new(text, &arena, &formulas, &self.symbols, terms)?;
        let formula = match formulas[..] {
            [node] => read.formula(node, terms)?,
            _ => terms.truth(true),
        };
        let (mut subject, mut definition) = (formula, None);
        let prepared = match statement {
            Statement::Plain(command) => {
                return self
                    .carry_out(command, Span { start: 0, end: text.len() as u32 })
                    .map(Prepared::Done);
            }
            Statement::Declare(sort, names) => {
                return self.declare_all(text, sort, &names).map(Prepared::Done);
            }
            Statement::Assume(_) => {
                let text = sexpr::term(terms, formula, self.settings.term_style())
                    .unwrap_or_default()
                    .into();
                self.add_assertion(formula, Written { text, name: None });
                declares = true;
                Prepared::Done(Reply::Success)
            }
            Statement::Let(span, node) => {
                if self.symbols.is_taken(name(span, text))
                    || read.constants.contains_key(name(span, text))
                {
                    return Err(already_declared(span, text));
                }
                (subject, definition, declares) =
                    (read.term(node, terms)?, Some(name(span, text)), true);
                Prepared::Done(Reply::Success)
            }
            Statement::Show(node) | Statement::Eliminate(node) => {
                subject = read.term(node, terms)?;
                Prepared::Question(match terms.constants(subject)[..] {
                    _ if terms.sort(subject) != Sort::Bool => Question::Evaluate(subject),
                    [only]
                        if matches!(statement, Statement::Show(_))
                            && terms.sort(only) == Sort::Real =>
                    {
                        Question::Solve(subject, vec![only])
                    }
                    _ => Question::Eliminate(subject),
                })
            }
            Statement::Find(_) => Prepared::Question(Question::Find(formula)),
            Statement::Prove(_) => Prepared::Question(Question::Prove(formula)),
            Statement::Solve(_, None) => {
                Prepared::Question(Question::Solve(formula, terms.constants(formula)))
            }
            Statement::Solve(node, Some(names)) => {
                let constant = |&span: &Span| {
                    let term = read.constant(span, &self.symbols, terms)?;
                    terms
                        .is_constant(term)
                        .then_some(term)
                        .ok_or_else(|| span.error("expected the name of an unknown"))
                };
                let unknowns: Vec<TermId> = names.iter().map(constant).try_collect()?;
                if !declares {
                    self.refuse_parameters(formula, &unknowns, arena.span(node))?;
                }
                Prepared::Question(Question::Solve(formula, unknowns))
            }
            Statement::Optimize(direction, node, _) => {
                let objective = read.number(node, terms)?;
                let is_defined =
                    terms.is_defined(objective).map_err(|fault| arena.span(node).error(fault))?;
                Prepared::Question(Question::Optimize(
                    direction,
                    objective,
                    terms.junction(Op::And, &[formula, is_defined]),
                ))
            }
        };
        if declares {
            let used = self.context.terms.constants(subject);
            let new = read.constants.iter().filter(|(_, constant)| used.contains(constant));
            new.for_each(|(name, &constant)| self.introduce(name, Symbol::Declared(constant)));
        }
        if let Some(name) = definition {
            self.introduce(
                name,
                Symbol::Defined { parameters: [].into(), body: subject, stand_in: None },
            );
        }
        Ok(prepared)
    }

    /// Only one real name is solved for by cases. A list of solutions must hold whatever the other names are.
    fn refuse_parameters(
        &mut self,
        formula: TermId,
        unknowns: &[TermId],
        span: Span,
    ) -> Result<(), Error> {
        if matches!(*unknowns, [only] if self.context.terms.sort(only) == Sort::Real) {
            return Ok(());
        }
        let found = self.context.run(|context| context.parameter_of(formula, unknowns));
        let Some(parameter) = found.map_err(|reason| {
            span.error(format!("a name is not solved for, and may matter: {reason}"))
        })?
        else {
            return Ok(());
        };
        let name = infix::name(self.context.terms.name(parameter).unwrap_or_default());
        Err(span.error(format!(
            "'{name}' is not solved for; name it after 'for', solve for one real name to get cases, or write 'exists {name}:' if it is only a helper"
        )))
    }

    fn declare_all(&mut self, text: &str, sort: Sort, names: &[Span]) -> Result<Reply, Error> {
        if let Some(&taken) = names.iter().find(|&&span| self.symbols.is_taken(name(span, text))) {
            return Err(already_declared(taken, text));
        }
        for name in names.iter().map(|&span| name(span, text)).unique() {
            let constant = self.context.terms.constant(name, sort);
            self.introduce(name, Symbol::Declared(constant));
        }
        Ok(Reply::Success)
    }

    fn carry_out(&mut self, command: Command, span: Span) -> Result<Reply, Error> {
        match command {
            Command::Help => return Ok(HELP.into()),
            Command::Exit => return Ok(Reply::Exit),
            Command::Push => self.context.push(1),
            Command::Pop => self.pop(1).map_err(|fault| span.error(fault))?,
            Command::Reset => self.reset(),
        }
        Ok(Reply::Success)
    }

    fn ask(&mut self, question: &Question) -> Reply {
        let answer = self.context.aside(|context| match *question {
            Question::Evaluate(term) => evaluate(context, term),
            Question::Eliminate(term) => context.answer(|context| {
                let result = context.eliminate(term)?;
                Ok(infix::term(&context.terms, result)?)
            }),
            Question::Find(term) => Ok(example(context, term)?.unwrap_or("false".into())),
            Question::Prove(term) => {
                let claim = context.run(|context| opened(&mut context.terms, term))?;
                let negation = context.terms.not(claim);
                let example = example(context, negation)?;
                Ok(example.map_or("true".into(), |at| {
                    if at == "true" {
                        "false".into()
                    } else {
                        format!("false  # at {}", at.replace("  #", ""))
                    }
                }))
            }
            Question::Solve(term, ref constants) => solve(context, term, constants),
            Question::Optimize(direction, objective, term) => {
                optimize(context, direction, objective, term)
            }
        });
        self.reason = answer.as_ref().err().copied();
        answer.unwrap_or_else(|reason| format!("unknown  # {}", self.explain(reason))).into()
    }
}

/// `term` with constants for the variables of its outer universal quantifiers.
fn opened(terms: &mut Terms, mut term: TermId) -> Attempt<TermId> {
    while terms.op(term) == Op::Quantified(Quantifier::Forall) {
        let (variables, body) = terms.quantified(term);
        let variables = variables.to_vec();
        let constants =
            variables.iter().map(|&variable| terms.twin(variable, Terms::constant)).collect_vec();
        term = terms.instantiate(&variables, body, &constants)?;
    }
    Ok(term)
}

/// Exact values, and then approximations of the irrational ones in a comment.
fn point(terms: &Terms, model: &Valuation, labels: &[TermId], values: &[Value]) -> Attempt<String> {
    let (mut parts, mut decimals) = (Vec::new(), Vec::new());
    for (&label, value) in labels.iter().zip(values) {
        let own = infix::term(terms, label)?;
        parts.push(match value {
            Value::Bool(truth) => format!("{}{own}", if *truth { "" } else { "not " }),
            Value::Between(low, high) => between(&own, low, high)?,
            Value::Real(element) if !terms.sort(label).is_arithmetic() => {
                format!(
                    "{own} = {}",
                    infix::name(&Elements::new(terms, model).name(terms.sort(label), element)?)
                )
            }
            Value::Real(number) => {
                decimals.extend(decimal(number)?.map(|decimal| format!("{own} ≈ {decimal}")));
                format!("{own} = {}", infix::number(number)?)
            }
        });
    }
    let comment =
        if decimals.is_empty() { String::new() } else { format!("  # {}", decimals.join(", ")) };
    Ok(if parts.is_empty() { "true".into() } else { parts.join(", ") + &comment })
}

fn between(label: &str, low: &Rat, high: &Rat) -> Attempt<String> {
    Ok(infix::enclosure(
        label,
        [low, high].map(|end| Real::from(end.clone())).each_ref().map(Some),
    )?)
}

/// `None` for a rational.
fn decimal(number: &Real) -> Attempt<Option<String>> {
    let text = write_places(number, PLACES)?.replace("(- ", "-").replace([')', '?'], "");
    Ok(number.as_rational().is_none().then_some(text))
}

fn number(value: &Real, remark: Option<&str>) -> Attempt<String> {
    let remarks = decimal(value)?
        .map(|decimal| format!("≈ {decimal}"))
        .into_iter()
        .chain(remark.map(String::from))
        .join(", ");
    Ok(infix::number(value)? + if remarks.is_empty() { "" } else { "  # " } + &remarks)
}

/// The values in the last model of the constants of the assertions and of `others`.
fn model(context: &mut Context, others: &[TermId]) -> Attempt<String> {
    let all = context.assertions_with(others);
    let mut constants = context.terms.constants(all);
    constants.retain(|&constant| !context.terms.has(constant, Traits::FOREIGN | Traits::ARRAY));
    context.run(|context| {
        let values = context.values(&constants)?.ok_or(Reason::InvalidModel)?;
        point(&context.terms, context.valuation().ok_or(Reason::InvalidModel)?, &constants, &values)
    })
}

fn example(context: &mut Context, formula: TermId) -> Attempt<Option<String>> {
    match context.check(&[formula]) {
        Answer::Sat => model(context, &[formula]).map(Some),
        Answer::Unsat => Ok(None),
        Answer::Unknown(reason) => Err(reason),
    }
}

fn evaluate(context: &mut Context, term: TermId) -> Attempt<String> {
    context.answer(|context| match context.closed_value(term)? {
        Some(Value::Real(value)) => number(&value, None),
        Some(Value::Between(low, high)) => {
            between(&infix::term(&context.terms, term)?, &low, &high)
        }
        _ => {
            let simpler = context.simplify(term)?.unwrap_or(term);
            Ok(infix::term(&context.terms, simpler)?)
        }
    })
}

fn solve(context: &mut Context, formula: TermId, constants: &[TermId]) -> Attempt<String> {
    let is_real = |context: &Context, constant| context.terms.sort(constant) == Sort::Real;
    let by_cases = |context: &mut Context, constant| -> Attempt<Vec<String>> {
        let cases = context.solve_for(constant, formula)?;
        Ok(cases
            .into_iter()
            .map(|case| infix::case(&context.terms, constant, case))
            .try_collect()?)
    };
    let lines = context.answer(|context| match *constants {
        [only] if is_real(context, only) => by_cases(context, only),
        _ => {
            context.assert(formula, false);
            let Some(models) = context.solutions(constants)? else {
                return Ok(vec![
                    "unknown  # there are infinitely many solutions; solve for one name".into(),
                ]);
            };
            let line = |model: &Valuation| {
                let values = constants
                    .iter()
                    .map(|&at| Value::new(model.get(&context.terms, at), context.terms.sort(at)));
                point(&context.terms, model, constants, &values.collect::<Result<Vec<_>, _>>()?)
            };
            models.iter().map(line).collect()
        }
    })?;
    Ok(if lines.is_empty() { "false".into() } else { lines.join("\n") })
}

/// The optimum, and in a second line the point that has it.
fn optimize(
    context: &mut Context,
    direction: Direction,
    objective: TermId,
    formula: TermId,
) -> Attempt<String> {
    context.seek(direction, objective, "");
    let stop = match context.check(&[formula]) {
        Answer::Unsat => return Ok("false".into()),
        Answer::Unknown(reason) if context.valuation().is_none() => return Err(reason),
        Answer::Unknown(reason) => format!("  # {reason}"),
        Answer::Sat => String::new(),
    };
    let (text, has_point) = context.run(|context| {
        let optimum =
            context.optima()?.and_then(|mut optima| optima.pop()).ok_or(Reason::InvalidModel)?.1;
        Ok(match optimum {
            Optimum::Attained(value) => (number(&value, None)?, true),
            Optimum::Approached(value) => (number(&value, Some("not attained"))?, false),
            Optimum::Enclosed { lower, upper } => {
                (infix::enclosure("optimum", [lower.as_ref(), upper.as_ref()])? + &stop, true)
            }
            Optimum::Unbounded | Optimum::Undefined => ("unbounded".into(), false),
        })
    })?;
    let subject = context.terms.equal(objective, objective);
    Ok(if has_point { format!("{text}\n{}", model(context, &[formula, subject])?) } else { text })
}
