//! The commands that ask: for models, cores, eliminations and information.

use itertools::Itertools;

use super::algebraic::{write_decimal, write_real};
use super::ast::{Error, Expression, Source, Span};
use super::lexer::{Lexer, Token, head, normalize};
use super::symbols::Symbol;
use super::vocabulary::COMMANDS;
use super::{Interpreter, Mode, Notation, Reply, infix, print};
use crate::algebra::Real;
use crate::budget::Counter;
use crate::formula::term::{Attempt, Op, Reason, Sort, TermId, Traits};
use crate::solver::{Context, Direction, Objective, Optimum, Outcome, Value};

/// An item of a list, and perhaps a comment for people.
type Item = (String, Option<String>);

impl Interpreter {
    pub(super) fn model(&mut self) -> Result<Reply, String> {
        let declared = |(_, symbol): (&str, &Symbol)| {
            if let Symbol::Declared(term) = symbol { Some(*term) } else { None }
        };
        let constants = self.symbols.terms.iter().filter_map(declared).collect_vec();
        let values = self.evaluate(&constants)?;
        let terms = &self.context.terms;
        let mut lines = String::new();
        for (&constant, (value, comment)) in constants.iter().zip(values) {
            let (name, sort) =
                (print::symbol(terms.name(constant).unwrap_or_default()), terms.sort(constant));
            lines += &format!(
                "  (define-fun {name} () {sort} {value}){}\n",
                comment.unwrap_or_default()
            );
        }
        lines += &self.division_by_zero().map_err(no_value)?;
        Ok(if lines.is_empty() { "()".into() } else { format!("(\n{lines})").into() })
    }

    /// The definition of `/0`, if the model uses it.
    fn division_by_zero(&self) -> Attempt<String> {
        let quotients = self.context.valuation().map_or(&[][..], |valuation| &valuation.quotients);
        if quotients.is_empty() {
            return Ok(String::new());
        }
        let mut text = String::from("  (define-fun /0 ((a Real) (b Real)) Real ");
        for quotient in quotients {
            let write = |number| write_real(number, self.settings.notation);
            text +=
                &format!("(ite (= a {}) {} ", write(&quotient.dividend)?, write(&quotient.value)?);
        }
        Ok(format!("{text}0.0{})\n", ")".repeat(quotients.len())))
    }

    pub(super) fn values(
        &mut self,
        source: &Source,
        expressions: &[Expression],
    ) -> Result<Reply, Error> {
        let mut elaborator = self.elaborator(source);
        let terms: Vec<TermId> =
            expressions.iter().map(|term| elaborator.term(term)).try_collect()?;
        let values = self.evaluate(&terms).map_err(|fault| head(source.text).error(fault))?;
        let mut text = String::new();
        let mut separator = "(";
        for (expression, (value, comment)) in expressions.iter().zip(values) {
            text += &format!("{separator}({} {value})", normalize(expression.span.of(source.text)));
            text.extend(comment.map(|comment| comment + "\n"));
            separator = " ";
        }
        Ok((text + ")").into())
    }

    pub(super) fn assignment(&mut self) -> Result<Reply, String> {
        let named = self.symbols.terms.iter().filter_map(|(name, symbol)| match *symbol {
            Symbol::Named(term) if self.context.terms.sort(term) == Sort::Bool => {
                Some((print::symbol(name).into_owned(), term))
            }
            _ => None,
        });
        let (names, terms): (Vec<String>, Vec<TermId>) = named.unzip();
        let pairs = names.iter().zip(self.evaluate(&terms)?);
        Ok(list(pairs.map(|(name, (value, _))| format!("({name} {value})"))))
    }

    fn evaluate(&mut self, terms: &[TermId]) -> Result<Vec<Item>, String> {
        let store = &self.context.terms;
        if terms
            .iter()
            .any(|&term| store.sort(term) == Sort::Real && store.has(term, Traits::QUANTIFIER))
        {
            return Err("a real term that holds a quantifier cannot be evaluated".into());
        }
        let notation = self.settings.notation;
        let comments = self.shows_decimals();
        let write = |value: &Value| match value {
            Value::Bool(truth) => Ok((truth.to_string(), None)),
            Value::Real(number) => real_item(number, notation, comments),
        };
        let items = self.context.run(|context| {
            context.values(terms)?.map(|values| values.iter().map(write).collect()).transpose()
        });
        items.map_err(no_value)?.ok_or_else(|| self.unavailable("model"))
    }

    /// In z3's notation, with `oo` for infinity and `epsilon` for an infinitesimal.
    pub(super) fn optima(&mut self) -> Result<Reply, String> {
        self.context.valuation().ok_or_else(|| self.unavailable("optimum"))?;
        let notation = self.settings.notation;
        let comments = self.shows_decimals();
        let write = |(objective, optimum): (Objective, &Optimum<Real>)| -> Attempt<Item> {
            let upward = objective.direction == Direction::Maximize;
            let (number, (text, comment)) = match optimum {
                Optimum::Attained(value) => return real_item(value, notation, comments),
                Optimum::Approached(value) => (value, real_item(value, notation, comments)?),
                Optimum::Unbounded => {
                    return Ok((if upward { "oo" } else { "(* (- 1) oo)" }.into(), None));
                }
                Optimum::Undefined => return Ok(("(interval (* (- 1) oo) oo)".into(), None)),
            };
            let epsilon = if upward { "(* (- 1.0) epsilon)" } else { "epsilon" };
            let is_zero = number.as_rational().is_some_and(|number| number.is_zero());
            Ok((if is_zero { epsilon.into() } else { format!("(+ {text} {epsilon})") }, comment))
        };
        let items: Attempt<Vec<Item>> = self
            .context
            .run(|context| context.objectives().zip(&context.optima).map(write).collect());
        let mut text = String::from("(objectives\n");
        for (term, (value, comment)) in self.objectives.iter().zip(items.map_err(no_value)?) {
            text += &format!(" ({} {value}){}\n", normalize(term), comment.unwrap_or_default());
        }
        Ok((text + ")").into())
    }

    fn shows_decimals(&self) -> bool {
        self.mode == Mode::Terminal && self.settings.notation != Notation::Decimal
    }

    fn unavailable(&self, what: &str) -> String {
        let cause = match self.context.outcome {
            Some(Outcome::Sat(_)) => "the last answer was sat",
            Some(Outcome::Unsat { .. }) => "the last answer was unsat",
            Some(Outcome::Unknown) => "the last answer was unknown",
            None => "the present assertions have not been checked",
        };
        format!("there is no {what}: {cause}")
    }

    pub(super) fn core(&mut self, with_names: bool) -> Result<Reply, String> {
        let core = self.context.core().ok_or_else(|| self.unavailable("unsat core"))?;
        let names = core
            .assertions
            .iter()
            .filter(|_| with_names)
            .filter_map(|&at| self.assertions[at].name.as_deref());
        let assumptions =
            core.assumptions.iter().map(|&position| normalize(&self.assumptions[position]));
        Ok(list(names.map(|name| print::symbol(name).into_owned()).chain(assumptions)))
    }

    pub(super) fn written_assertions(&self) -> Reply {
        format!("({})", self.assertions.iter().map(|written| normalize(&written.text)).join("\n "))
            .into()
    }

    pub(super) fn eliminate(
        &mut self,
        source: &Source,
        formula: &Expression,
        method: fn(&mut Context, TermId) -> Attempt<TermId>,
    ) -> Result<Reply, Error> {
        let term = self.elaborator(source).formula(formula)?;
        let with_infix = self.settings.infix;
        Ok(self.reply_with(|context| {
            let result = method(context, term)?;
            let comment = with_infix.then(|| infix::formula(&context.terms, result)).flatten();
            let comment =
                comment.map(|text| format!("\n; {}", text.replace(char::is_control, " ")));
            Ok(print::term(&context.terms, result)? + &comment.unwrap_or_default())
        }))
    }

    pub(super) fn apply(&mut self, text: &str, tactic: Span) -> Result<Reply, Error> {
        let tactics = tactic.of(text);
        let is_known = |(token, span): (Token, Span)| {
            matches!(token, Token::Open | Token::Close)
                || matches!(
                    span.of(tactics),
                    "qe" | "qe2" | "qe_rec" | "qe-light" | "simplify" | "then" | "and-then"
                )
        };
        if !Lexer::new(tactics).spans().all(is_known) {
            return Err(tactic
                .error(format!("the tactic {} is not supported, only qe", tactic.excerpt(text))));
        }
        Ok(self.reply_with(|context| {
            let result = context.eliminate_assertions()?;
            let conjuncts = match context.terms.op(result) {
                Op::And => context.terms.operands(result),
                Op::Truth(true) => &[],
                _ => &[result],
            };
            let mut goal = String::from("(goals\n(goal");
            for &conjunct in conjuncts {
                goal.extend(["\n  ", &print::term(&context.terms, conjunct)?]);
            }
            Ok(goal + "\n  :precision precise :depth 1)\n)")
        }))
    }

    fn reply_with(&mut self, task: impl FnOnce(&mut Context) -> Attempt<String>) -> Reply {
        match self.punctually(|context| context.run(task)) {
            Some(Ok(text)) => text.into(),
            Some(Err(reason)) => self.unknown(reason),
            None => Reply::Sent,
        }
    }

    /// The term itself is always a right answer.
    pub(super) fn simplify(
        &mut self,
        source: &Source,
        expression: &Expression,
    ) -> Result<Reply, Error> {
        let term = self.elaborator(source).term(expression)?;
        let simpler = self.context.run(|context| {
            let simpler = context.simplify(term)?;
            Ok(simpler.map(|simpler| print::term(&context.terms, simpler)).transpose()?)
        });
        Ok(simpler
            .ok()
            .flatten()
            .unwrap_or_else(|| normalize(expression.span.of(source.text)))
            .into())
    }

    pub(super) fn info(&self, keyword: &str) -> Reply {
        let value = match keyword {
            ":all-statistics" => return self.statistics().into(),
            ":name" => print::string(env!("CARGO_PKG_NAME")),
            ":version" => print::string(env!("CARGO_PKG_VERSION")),
            ":authors" => print::string("The nucad developers"),
            ":assertion-stack-levels" => self.context.depth().to_string(),
            ":error-behavior" if self.mode == Mode::File => "immediate-exit".into(),
            ":error-behavior" => "continued-execution".into(),
            ":reason-unknown" => match self.reason {
                Some(reason @ (Reason::Timeout | Reason::Memory | Reason::Interrupted)) => {
                    reason.to_string()
                }
                reason => {
                    print::string(&reason.map(|reason| reason.to_string()).unwrap_or_default())
                }
            },
            _ => return "unsupported".into(),
        };
        format!("({keyword} {value})").into()
    }

    /// The counters, summed over all work since the start or the last `reset`.
    pub fn statistics(&self) -> String {
        let counters = [
            ("cells", Counter::Cells),
            ("sections", Counter::Sections),
            ("intervals", Counter::Intervals),
            ("atoms", Counter::Atoms),
            ("theory-checks", Counter::TheoryChecks),
            ("theory-lemmas", Counter::TheoryLemmas),
        ];
        let counts = counters
            .map(|(name, counter)| format!(":{name} {}", self.context.statistic(counter)))
            .join("\n ");
        let isolation = self.context.statistic(Counter::RootIsolationNanoseconds) as f64 / 1e9;
        let total = self.started.elapsed().as_secs_f64();
        format!("({counts}\n :root-isolation-seconds {isolation:.6}\n :total-seconds {total:.6})")
    }

    pub(super) fn help(&self) -> Reply {
        let lines = COMMANDS
            .iter()
            .map(|entry| format!("{:45}{}", entry.usage(), entry.purpose))
            .join("\n");
        if self.mode == Mode::Terminal { lines.into() } else { print::string(&lines).into() }
    }
}

fn real_item(number: &Real, notation: Notation, with_decimal: bool) -> Attempt<Item> {
    let decimal = (with_decimal && number.as_rational().is_none()).then(|| write_decimal(number));
    Ok((
        write_real(number, notation)?,
        decimal.transpose()?.map(|decimal| format!(" ; ≈ {decimal}")),
    ))
}

fn list(mut items: impl Iterator<Item = String>) -> Reply {
    format!("({})", items.join(" ")).into()
}

fn no_value(reason: Reason) -> String {
    format!("the values could not be computed: {reason}")
}
