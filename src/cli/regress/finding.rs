//! What became of one solver on one script.

use std::time::Duration;

use super::process::Run;

/// From best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Solved,
    /// The script has nothing to check.
    Unchecked,
    Unknown,
    Timeout,
    /// An error that the script does not expect.
    Error,
    /// Another solver contradicts an answer, and the script does not say who is right.
    Disputed,
    Crash,
    Wrong,
}

impl Status {
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

/// The reply to a question.
#[derive(Debug)]
pub struct Answer {
    /// The position of the question among the commands or statements.
    pub step: usize,
    pub line: usize,
    pub text: String,
}

#[derive(Debug)]
pub struct Finding {
    pub status: Status,
    pub detail: String,
    pub time: Duration,
    pub statistics: Vec<(String, String)>,
    pub answers: Vec<Answer>,
}

pub type Fault = (Status, String);

impl Finding {
    /// For a run whose replies are all right.
    pub fn of(run: &Run) -> Finding {
        let (status, detail) = match run.status {
            None => (Status::Timeout, format!("stopped after {:.1?}", run.time)),
            Some(status) if !run.has_ended_itself() => (Status::Crash, status.to_string()),
            Some(_) => (Status::Solved, String::new()),
        };
        let statistics = run.statistics.clone();
        Finding { status, detail, time: run.time, statistics, answers: Vec::new() }
    }

    pub fn without_run((status, detail): Fault) -> Finding {
        Finding {
            status,
            detail,
            time: Duration::ZERO,
            statistics: Vec::new(),
            answers: Vec::new(),
        }
    }

    /// Keeps the first of the worst faults. One that leaves the script solved is a remark.
    pub fn note(&mut self, line: usize, (status, detail): Fault) {
        if status > self.status || self.detail.is_empty() {
            (self.status, self.detail) = (status, format!("line {line}: {detail}"));
        }
    }
}

/// For an expectation that was never compared with a reply.
pub fn unreached() -> Fault {
    (Status::Wrong, "the run ended before this expectation".into())
}
