//! The commands that ask for cores, eliminations and information.

use itertools::Itertools;

use super::ast::{Expression, Source};
use super::commands::COMMANDS;
use super::lexer::normalize;
use super::tactics::Steps;
use crate::frontend::print::{infix, sexpr, statistics};
use crate::frontend::session::{Interpreter, Mode, Reply, Watched};
use crate::frontend::span::{Error, Span};
use crate::solver::{Context, Outcome};
use crate::term::{Attempt, Op, Reason, TermId};

/// What is listed of an unsat core.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Core {
    Whole,
    Assumptions,
}

impl Interpreter {
    pub(super) fn unavailable(&self, what: &str) -> String {
        let cause = match self.context.outcome {
            Some(Outcome::Sat(_)) => "the last answer was sat",
            Some(Outcome::Unsat { .. }) => "the last answer was unsat",
            Some(Outcome::Unknown(_)) => "the last answer was unknown",
            Some(Outcome::Exhausted) => "all Pareto points have been listed",
            None => "the present assertions have not been checked",
        };
        format!("there is no {what}: {cause}")
    }

    pub(super) fn core(&mut self, listed: Core) -> Result<Reply, String> {
        let core = self.context.core().ok_or_else(|| self.unavailable("unsat core"))?;
        let names = core
            .assertions
            .iter()
            .filter(|_| listed == Core::Whole)
            .filter_map(|&at| self.assertions[at].as_ref()?.name.as_deref());
        let assumptions =
            core.assumptions.iter().map(|&position| normalize(&self.assumptions[position]));
        let names = names.map(|name| sexpr::symbol(name).into_owned());
        Ok(format!("({})", names.chain(assumptions).join(" ")).into())
    }

    pub(super) fn written_assertions(&self) -> Reply {
        format!(
            "({})",
            self.assertions.iter().flatten().map(|written| normalize(&written.text)).join("\n ")
        )
        .into()
    }

    pub(super) fn eliminate(
        &mut self,
        term: TermId,
        method: fn(&mut Context, TermId) -> Attempt<TermId>,
    ) -> Reply {
        let (with_infix, style) = (self.settings.infix, self.settings.term_style());
        self.reply_with(|context| {
            let result = method(context, term)?;
            let comment = with_infix.then(|| infix::term(&context.terms, result).ok()).flatten();
            Ok(sexpr::term(&context.terms, result, style)?
                + &comment.as_deref().map(infix::comment).unwrap_or_default())
        })
    }

    pub(super) fn apply(&mut self, text: &str, tactic: Span) -> Result<Reply, Error> {
        let (steps, style) = (Steps::read(text, tactic)?, self.settings.term_style());
        Ok(self.reply_with(|context| {
            let mut result = context.assertions_with(&[]);
            if steps.eliminates || steps.simplifies {
                result = match context.eliminate_assertions() {
                    Err(Reason::NotReal) if !steps.eliminates => result,
                    eliminated => eliminated?,
                };
            }
            if steps.prunes {
                result = context.prune(result, result, result)?;
            }
            let conjuncts = match context.terms.op(result) {
                Op::And => context.terms.operands(result),
                Op::Truth(true) => &[],
                _ => &[result],
            };
            let mut goal = String::from("(goals\n(goal");
            for &conjunct in conjuncts {
                goal.extend(["\n  ", &sexpr::term(&context.terms, conjunct, style)?]);
            }
            Ok(goal + "\n  :precision precise :depth 1)\n)")
        }))
    }

    pub(super) fn reply_with(
        &mut self,
        task: impl FnOnce(&mut Context) -> Attempt<String>,
    ) -> Reply {
        match self.under_watchdog(|context| context.answer(task)) {
            Watched::Finished(Ok(text)) => text.into(),
            Watched::Finished(Err(reason)) => self.unknown(reason),
            Watched::Overdue => Reply::Sent,
        }
    }

    /// The term itself is always a right answer.
    pub(super) fn simplify(
        &mut self,
        source: &Source,
        expression: &Expression,
    ) -> Result<Reply, Error> {
        let mut elaborator = self.elaborator(source);
        let (term, names) = (elaborator.term(expression)?, elaborator.names);
        self.introduce_all(names);
        let style = self.settings.term_style();
        let simpler = self.context.run(|context| {
            let simpler = context.simplify(term)?;
            Ok(simpler.map(|simpler| sexpr::term(&context.terms, simpler, style)).transpose()?)
        });
        Ok(simpler
            .ok()
            .flatten()
            .unwrap_or_else(|| normalize(expression.span.of(source.text)))
            .into())
    }

    pub(super) fn info(&mut self, keyword: &str) -> Reply {
        let value = match keyword {
            ":all-statistics" => {
                return statistics::write(&self.context.budget().statistics().report(), None)
                    .into();
            }
            ":last-statistics" => return statistics::write(&self.context.last_report, None).into(),
            ":name" => sexpr::string(env!("CARGO_PKG_NAME")),
            ":version" => sexpr::string(env!("CARGO_PKG_VERSION")),
            ":authors" => sexpr::string("The nucad developers"),
            ":assertion-stack-levels" => self.context.depth().to_string(),
            ":error-behavior" if self.mode == Mode::File => {
                self.has_promised_exit = true;
                "immediate-exit".into()
            }
            ":error-behavior" => "continued-execution".into(),
            ":reason-unknown" => match self.reason {
                Some(reason @ (Reason::Timeout | Reason::Memory | Reason::Interrupted)) => {
                    reason.to_string()
                }
                reason => {
                    sexpr::string(&reason.map(|reason| self.explain(reason)).unwrap_or_default())
                }
            },
            _ => return "unsupported".into(),
        };
        format!("({keyword} {value})").into()
    }

    pub(super) fn help(&self) -> Reply {
        let lines = COMMANDS
            .iter()
            .map(|entry| format!("{:52}{}", entry.usage(), entry.purpose))
            .join("\n");
        if self.mode == Mode::Terminal { lines.into() } else { sexpr::string(&lines).into() }
    }
}
