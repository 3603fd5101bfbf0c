//! Answers questions.

use std::fs::File;
use std::io::{self, Write};

use itertools::Itertools;

use super::cases;
use super::explanation::{CERTIFICATE, worded};
use super::replies::{self, Piece, between, number, point};
use crate::frontend::print::infix;
use crate::proof::{self, Refusal};
use crate::solver::{Answer, ClosedOptimum, Context, Direction, Optimum, Value};
use crate::term::{Attempt, Lowering, Op, Quantifier, Reason, TermId, Terms, Traits};

/// What a statement asks of its subject.
pub enum Question {
    Evaluate,
    Factor,
    Eliminate,
    Simplify,
    /// The reply shows these constants, or all.
    Find(Option<Vec<TermId>>),
    Prove,
    Explain,
    /// For these constants.
    Solve(Vec<TermId>),
    Count(Vec<TermId>),
    Witness(Vec<TermId>),
    Components(Vec<TermId>),
    /// The subject is the condition on this objective.
    Optimize(Direction, TermId, Option<Vec<TermId>>),
    /// The same over these constants, by cases on the others.
    Optima(Direction, TermId, Vec<TermId>),
    /// Over these constants.
    Plot(Vec<TermId>),
}

impl Question {
    pub fn answer(&self, context: &mut Context, subject: TermId) -> Attempt<String> {
        match *self {
            Question::Evaluate => evaluate(context, subject),
            Question::Factor => context.answer(|context| {
                let product = Lowering::default().factor(&mut context.terms, subject)?;
                Ok(infix::term(&context.terms, product)?)
            }),
            Question::Eliminate => context.answer(|context| {
                let result = context.eliminate(subject)?;
                replies::reply(context, subject, &[vec![Piece::Term(result)]])
            }),
            Question::Simplify => context.answer(|context| {
                let result = context.simplified(subject)?;
                replies::simplified(context, result)
            }),
            Question::Find(ref shown) => {
                Ok(example(context, subject, shown.as_deref())?.unwrap_or("false".into()))
            }
            Question::Prove => prove(context, subject),
            Question::Explain => explain(context, subject),
            Question::Solve(ref unknowns) => {
                context.answer(|context| cases::solve(context, unknowns, subject))
            }
            Question::Count(ref unknowns) => {
                context.answer(|context| cases::count(context, unknowns, subject))
            }
            Question::Witness(ref unknowns) => {
                context.answer(|context| cases::find(context, unknowns, subject))
            }
            Question::Components(ref axes) => {
                context.answer(|context| cases::components(context, axes, subject))
            }
            Question::Optima(direction, objective, ref unknowns) => context
                .answer(|context| cases::optima(context, direction, objective, unknowns, subject)),
            Question::Optimize(direction, objective, ref shown) => {
                optimize(context, direction, objective, subject, shown.as_deref())
            }
            Question::Plot(ref axes) => context.answer(|context| {
                let term = context.assertions_with(&[subject]);
                Ok(context.figure(&[("", term)], axes, None, false)?.svg())
            }),
        }
    }

    /// The term or formula for which a `reply` stands, if there is one.
    pub fn result(&self, reply: &str, terms: &Terms, subject: TermId) -> Option<String> {
        if let Question::Plot(_) = self {
            return None;
        }
        replies::result(reply, |lines| match (self, lines) {
            (_, ["unknown", ..]) => None,
            (Question::Solve(_), _) if cases::ENCLOSED.iter().any(|it| reply.contains(it)) => {
                infix::term(terms, subject).ok()
            }
            (Question::Explain, [truth, ..]) => Some(truth.to_string()),
            // An enclosure is no value.
            (Question::Evaluate, [only]) if only.contains('≤') => {
                infix::term(terms, subject).ok()
            }
            (Question::Optimize(..), [value, ..]) => {
                let is_number =
                    !value.contains("optimum") && !["unbounded", "false"].contains(value);
                is_number.then(|| value.to_string())
            }
            (Question::Count(_) | Question::Optima(..), cases)
                if cases.iter().any(|case| case.rsplit([' ', '-']).next() == Some("oo")) =>
            {
                None
            }
            (_, cases) => Some(replies::any_of(cases)),
        })
    }
}

/// Writes a picture to the first free one of `plot-1.svg`, `plot-2.svg`… and returns that name.
pub fn write_picture(svg: &str) -> io::Result<String> {
    let mut created =
        (1..).map(|count| format!("plot-{count}.svg")).map(|name| (File::create_new(&name), name));
    let is_taken = |file: &io::Result<File>| {
        file.as_ref().is_err_and(|it| it.kind() == io::ErrorKind::AlreadyExists)
    };
    let (file, name) =
        created.find(|(file, _)| !is_taken(file)).expect("there are names without end");
    file?.write_all(svg.as_bytes()).map(|()| name)
}

fn prove(context: &mut Context, claim: TermId) -> Attempt<String> {
    let claim = context.run(|context| opened(&mut context.terms, claim))?;
    let negation = context.terms.not(claim);
    Ok(match example(context, negation, None)? {
        None => "true".into(),
        Some(point) if point == "true" => "false".into(),
        Some(point) => format!("false  # at {}", point.replace("  #", "")),
    })
}

/// The reply of `prove`, and after `true` a proof for people.
fn explain(context: &mut Context, claim: TermId) -> Attempt<String> {
    let claim = context.run(|context| opened(&mut context.terms, claim))?;
    let truth = prove(context, claim)?;
    if truth != "true" {
        return Ok(truth);
    }
    let found = context.within_limits(|context| {
        let found = proof::explain::explain(&context.terms, &context.asserted_terms(), claim)?;
        Ok(found.map(|explanation| worded(&context.terms, &explanation)).transpose()?)
    });
    let proof = match found {
        Ok(Some(proof)) => proof,
        Err(Refusal::Stopped(Reason::Interrupted)) => return Err(Reason::Interrupted),
        Err(Refusal::Stopped(reason)) => {
            format!("The search for a short proof was stopped: {reason}. {CERTIFICATE}")
        }
        Err(Refusal::Unsupported(what)) => format!("No proof is shown for claims with {what}."),
        Ok(None) | Err(_) => format!("No short proof was found. {CERTIFICATE}"),
    };
    Ok(format!("{truth}\n{proof}"))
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

/// The values in the last model of the constants that are `shown`, or of all of the assertions and of `others`.
fn model(context: &mut Context, others: &[TermId], shown: Option<&[TermId]>) -> Attempt<String> {
    let constants = shown_constants(context, others, shown);
    context.run(|context| {
        let values = context.values(&constants)?.ok_or(Reason::InvalidModel)?;
        point(context, context.valuation().ok_or(Reason::InvalidModel)?, &constants, &values)
    })
}

fn shown_constants(
    context: &mut Context,
    others: &[TermId],
    shown: Option<&[TermId]>,
) -> Vec<TermId> {
    let all = context.assertions_with(others);
    let mut constants = context.terms.constants(all);
    constants.retain(|&constant| !context.terms.has(constant, Traits::FOREIGN | Traits::ARRAY));
    // Of a bound name and the assumed one that it hides, only the first is asked about.
    let newest = constants.into_iter().rev().unique_by(|&constant| context.terms.name(constant));
    shown.map_or_else(|| newest.sorted().collect(), <[_]>::to_vec)
}

/// The reply that `task` words from closed forms. Without one, also at a limit, the bounds that are known will do.
fn in_closed_form(
    context: &mut Context,
    task: impl FnOnce(&mut Context) -> Attempt<Option<String>>,
) -> Attempt<Option<String>> {
    match context.run(task) {
        Err(reason) if reason != Reason::Interrupted => Ok(None),
        reply => reply,
    }
}

fn example(
    context: &mut Context,
    formula: TermId,
    shown: Option<&[TermId]>,
) -> Attempt<Option<String>> {
    match context.check(&[formula]) {
        Answer::Sat => {}
        Answer::Unsat => return Ok(None),
        Answer::Unknown(reason) => return Err(reason),
    }
    if context.valuation().is_some_and(|model| !model.enclosures.is_empty()) {
        let unknowns = shown_constants(context, &[formula], shown);
        let reply = in_closed_form(context, |context| {
            let found = context.closed_solution(&unknowns, formula)?;
            found.map(|point| cases::closed_point(context, unknowns[0], &point)).transpose()
        })?;
        if reply.is_some() {
            return Ok(reply);
        }
    }
    model(context, &[formula], shown).map(Some)
}

fn evaluate(context: &mut Context, term: TermId) -> Attempt<String> {
    context.answer(|context| match context.closed_value(term)? {
        Some(Value::Real(value)) => number(context, &value, None),
        Some(Value::Between(low, high)) => {
            between(&infix::term(&context.terms, term)?, &low, &high)
        }
        _ => {
            let simpler = context.simplify(term)?.unwrap_or(term);
            Ok(infix::term(&context.terms, simpler)?)
        }
    })
}

/// The optimum, and in a second line the point that has it.
fn optimize(
    context: &mut Context,
    direction: Direction,
    objective: TermId,
    formula: TermId,
    shown: Option<&[TermId]>,
) -> Attempt<String> {
    context.seek(direction, objective, "");
    let stop = match context.check(&[formula]) {
        Answer::Unsat => return Ok("false".into()),
        Answer::Unknown(reason) if context.valuation().is_none() => return Err(reason),
        Answer::Unknown(reason) => format!("  # {reason}"),
        Answer::Sat => String::new(),
    };
    let closed = in_closed_form(context, |context| {
        let found = context.closed_optimum()?;
        let is_shown = |found: &ClosedOptimum| shown.is_none_or(|shown| shown == [found.unknown]);
        // An algebraic number is written as in any other reply.
        let is_plain = |found: &ClosedOptimum| {
            found.point.iter().chain([&found.value]).all(|own| own.algebraic.is_some())
        };
        let found = found.filter(|found| is_shown(found) && !is_plain(found));
        found.map(|found| cases::closed_optimum(context, &found)).transpose()
    });
    if let Some(text) = closed? {
        return Ok(text);
    }
    let (text, has_point) = context.run(|context| {
        let optimum =
            context.optima()?.and_then(|mut optima| optima.pop()).ok_or(Reason::InvalidModel)?.1;
        Ok(match optimum {
            Optimum::Attained(value) => (number(context, &value, None)?, true),
            Optimum::Approached(value) => (number(context, &value, Some("not attained"))?, false),
            Optimum::Enclosed { lower, upper } => {
                (infix::enclosure("optimum", [lower.as_ref(), upper.as_ref()])? + &stop, true)
            }
            Optimum::Unbounded | Optimum::Undefined => ("unbounded".into(), false),
        })
    })?;
    let subject = context.terms.equal(objective, objective);
    Ok(if has_point {
        format!("{text}\n{}", model(context, &[formula, subject], shown)?)
    } else {
        text
    })
}
