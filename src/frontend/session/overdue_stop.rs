//! Gets the `unknown` of a stopped query out on time.

use std::io::{self, Write};
use std::sync::LazyLock;

use super::interpreter::{Interpreter, Mode, Reply};
use crate::budget::Watchdog;
use crate::frontend::tuning::WATCHED_TERMS;
use crate::solver::Context;
use crate::term::{Reason, TermMark};

/// Started only when it is needed, since a second thread slows down the allocator.
static WATCHDOG: LazyLock<Option<Watchdog>> = LazyLock::new(Watchdog::start);

/// How a check or an elimination ended.
pub enum Watched<T> {
    Finished(T),
    /// It was slow to stop, so its `unknown` has gone to standard output ahead of it.
    Overdue,
}

impl Interpreter {
    pub fn under_watchdog<T>(&mut self, task: impl FnOnce(&mut Context) -> T) -> Watched<T> {
        self.reason = None;
        let Some(watchdog) = self.needs_watchdog().then(|| WATCHDOG.as_ref()).flatten() else {
            return Watched::Finished(task(&mut self.context));
        };
        let budget = self.context.budget().clone().with_timeout(self.context.options.timeout);
        let mode = self.mode;
        // If the output fails, the session finds that out.
        let report = move |stop| {
            _ = writeln!(io::stdout(), "{}", unknown(&Reason::from(stop).to_string(), mode))
        };
        match watchdog.watch(budget, report, || task(&mut self.context)) {
            Ok(result) => Watched::Finished(result),
            Err(stop) => {
                self.reason = Some(stop.into());
                Watched::Overdue
            }
        }
    }

    fn needs_watchdog(&self) -> bool {
        self.owns_standard_output
            && self.settings.regular_channel == "stdout"
            && (self.mode == Mode::Terminal
                || self.context.options.timeout.is_some()
                || self.context.terms.mark().since(TermMark::default()) > WATCHED_TERMS)
    }

    pub fn unknown(&mut self, reason: Reason) -> Reply {
        self.reason = Some(reason);
        unknown(&self.explain(reason), self.mode).into()
    }

    /// The reason, with the name of what was weakened.
    pub fn explain(&self, reason: Reason) -> String {
        let is_weakening =
            matches!(reason, Reason::ForeignTheory | Reason::Instantiation | Reason::Recursion);
        match self.context.culprit().filter(|_| is_weakening) {
            Some(culprit) => format!("{reason}: {}", culprit.replace(char::is_control, " ")),
            None => reason.to_string(),
        }
    }
}

fn unknown(reason: &str, mode: Mode) -> String {
    match mode {
        Mode::Terminal => format!("unknown ; {reason}"),
        Mode::File | Mode::Pipe => "unknown".into(),
    }
}
