//! Finds the checks on which solvers contradict each other.

use itertools::Itertools;

use super::expectation::Script;
use super::finding::{Finding, Status};

const VERDICTS: [&str; 2] = ["sat", "unsat"];

#[derive(Debug)]
pub struct Disagreement {
    pub line: usize,
    /// For each solver, `sat` or `unsat` if it has decided the check.
    pub verdicts: Vec<Option<&'static str>>,
    /// The verdict that the script expects, which settles it.
    pub expected: Option<&'static str>,
}

/// An answer that is contradicted does not count as solved, unless the script bears it out.
pub fn disagreements(script: &Script, findings: &mut [Finding]) -> Vec<Disagreement> {
    let mut found = Vec::new();
    for (at, step) in script.steps.iter().enumerate().filter(|(_, step)| step.is_check()) {
        let verdict = |finding: &Finding| {
            let answer = finding.answers.binary_search_by_key(&at, |answer| answer.step).ok()?;
            VERDICTS.into_iter().find(|&verdict| verdict == finding.answers[answer].text)
        };
        let verdicts = findings.iter().map(verdict).collect_vec();
        if verdicts.iter().flatten().all_equal() {
            continue;
        }
        let is_allowed = |verdict: &&str| step.expectation.replies.iter().any(|own| own == verdict);
        let expected = VERDICTS.into_iter().filter(is_allowed).exactly_one().ok();
        for (finding, verdict) in findings.iter_mut().zip(&verdicts) {
            if let (None, Some(verdict)) = (expected, verdict) {
                let detail = format!("another solver contradicts this {verdict}");
                finding.note(step.line, (Status::Disputed, detail));
            }
        }
        found.push(Disagreement { line: step.line, verdicts, expected });
    }
    found
}
