//! Writes the results of a run: for people, as JSON, and as JUnit XML.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use itertools::Itertools;
use serde_json::{Map, Value, json};

use super::certification::Certification;
use super::disagreement::Disagreement;
use super::finding::{Answer, Finding, Status};
use crate::solver::picture::escape;

/// The findings for one script, nucad's first.
#[derive(Debug)]
pub struct Row {
    pub path: PathBuf,
    pub findings: Vec<Finding>,
    pub disagreements: Vec<Disagreement>,
    /// Of nucad's last answer, under `--proofs`.
    pub certification: Option<Certification>,
}

impl Row {
    /// A disagreement that the script does not settle.
    fn dispute(&self) -> Option<&Disagreement> {
        self.disagreements.iter().find(|own| own.expected.is_none())
    }

    fn folder(&self) -> String {
        let parent = self.path.parent().filter(|parent| *parent != Path::new(""));
        parent.unwrap_or(Path::new(".")).display().to_string()
    }
}

#[derive(Debug)]
pub struct Report {
    pub solvers: Vec<String>,
    pub rows: Vec<Row>,
    pub allows_unsolved: bool,
}

impl Report {
    fn is_failure(&self, finding: &Finding) -> bool {
        finding.status >= if self.allows_unsolved { Status::Disputed } else { Status::Unknown }
    }

    /// Of the other solvers, only a dispute counts.
    fn has_failed(&self, row: &Row) -> bool {
        self.is_failure(&row.findings[0]) || row.dispute().is_some()
    }

    pub fn failure_count(&self) -> usize {
        self.rows.iter().filter(|row| self.has_failed(row)).count()
    }

    /// The solvers that have decided the check, with their answers.
    fn verdicts(&self, disagreement: &Disagreement) -> impl Iterator<Item = (&str, &'static str)> {
        let all = self.solvers.iter().zip(&disagreement.verdicts);
        all.filter_map(|(solver, verdict)| Some((solver.as_str(), (*verdict)?)))
    }

    fn describe(&self, disagreement: &Disagreement) -> String {
        let mut sides =
            self.verdicts(disagreement).map(|(solver, own)| format!("{solver} says {own}"));
        let settled =
            disagreement.expected.map(|verdict| format!("; the script expects {verdict}"));
        format!("line {}: {}{}", disagreement.line, sides.join(", "), settled.unwrap_or_default())
    }

    /// A line for each failure and disagreement, and for what was left unchecked.
    fn remarks(&self, row: &Row) -> Vec<String> {
        let (path, mut lines) = (row.path.display(), Vec::new());
        for (at, (solver, finding)) in self.solvers.iter().zip(&row.findings).enumerate() {
            let (status, detail) = (finding.status.name(), &finding.detail);
            lines.push(match finding.status {
                Status::Disputed => continue,
                Status::Unchecked if at == 0 => format!("{status} {path}: {detail}"),
                Status::Solved if !detail.is_empty() => format!("note {solver} {path}: {detail}"),
                _ if self.is_failure(finding) => {
                    format!("{} {solver} {path}: {detail}", status.to_uppercase())
                }
                _ => continue,
            });
        }
        if let Some(Certification::Missing(reason)) = &row.certification {
            lines.push(format!("uncertified {path}: {reason}"));
        }
        let disagreement = |own| format!("DISAGREEMENT {path}: {}", self.describe(own));
        lines.extend(row.disagreements.iter().map(disagreement));
        lines
    }

    fn solved_count(&self) -> usize {
        let is_solved =
            |row: &&Row| row.findings[0].status == Status::Solved && !self.has_failed(row);
        self.rows.iter().filter(is_solved).count()
    }

    fn unsolved_count(&self) -> usize {
        self.rows.len() - self.solved_count() - self.failure_count()
    }

    /// How many scripts have each of the names of a certification, under `--proofs`.
    fn certification_counts(&self) -> Option<[(&'static str, usize); 3]> {
        let counts = self.rows.iter().flat_map(|row| &row.certification).counts_by(|of| of.name());
        let count = |name| (name, counts.get(name).copied().unwrap_or(0));
        (!counts.is_empty()).then(|| Certification::NAMES.map(count))
    }

    /// The remarks, then for each folder and solver the scripts solved and the time spent on those.
    pub fn summary(&self) -> String {
        let mut lines = Vec::new();
        let mut folders: BTreeMap<String, Vec<&Row>> = BTreeMap::new();
        for row in &self.rows {
            folders.entry(row.folder()).or_default().push(row);
            lines.extend(self.remarks(row));
        }
        let width =
            folders.keys().map(|folder| folder.chars().count()).fold("folder".len(), usize::max);
        let heads =
            self.solvers.iter().map(|solver| format!("  {solver:>10} {:>8}", "seconds")).join("");
        lines.push(format!("{:width$}  scripts{heads}", "folder"));
        for (folder, rows) in
            folders.into_iter().chain([("total".into(), self.rows.iter().collect())])
        {
            let cells = (0..self.solvers.len()).map(|solver| {
                let solved = rows
                    .iter()
                    .map(|row| &row.findings[solver])
                    .filter(|found| found.status == Status::Solved);
                let time: Duration = solved.clone().map(|finding| finding.time).sum();
                format!("  {:>10} {:>8.2}", solved.count(), time.as_secs_f64())
            });
            lines.push(format!("{folder:width$}  {:>7}{}", rows.len(), cells.format("")));
        }
        if let Some(counts) = self.certification_counts() {
            lines.push(counts.map(|(name, count)| format!("{count} {name}")).join(", "));
        }
        let (passed, unsolved, failed) =
            (self.solved_count(), self.unsolved_count(), self.failure_count());
        lines.push(format!("{passed} passed, {unsolved} unsolved, {failed} failed\n"));
        lines.join("\n")
    }

    pub fn json(&self) -> String {
        let results = self.rows.iter().flat_map(|row| {
            self.solvers.iter().zip(&row.findings).enumerate().map(|(at, (solver, finding))| {
                let entry = |(key, text): &(String, String)| {
                    (key.clone(), text.parse().map_or_else(|_| json!(text), Value::Number))
                };
                let mut statistics: Map<String, Value> =
                    finding.statistics.iter().map(entry).collect();
                let answer =
                    |Answer { line, text, .. }: &Answer| json!({"line": line, "answer": text});
                let mut result = json!({
                    "path": row.path.to_string_lossy(),
                    "solver": solver,
                    "status": finding.status.name(),
                    "detail": finding.detail,
                    "answers": finding.answers.iter().map(answer).collect_vec(),
                    "seconds": finding.time.as_secs_f64(),
                    "cpu_seconds": statistics.remove("cpu-seconds"),
                    "statistics": (!statistics.is_empty()).then_some(statistics),
                });
                if let (0, Some(own)) = (at, &row.certification) {
                    result["certificate"] = json!({"status": own.name(), "detail": own.reason()});
                }
                result
            })
        });
        let disagreements = self.rows.iter().flat_map(|row| {
            row.disagreements.iter().map(|own| {
                let answer = |(solver, verdict)| json!({"solver": solver, "answer": verdict});
                json!({
                    "path": row.path.to_string_lossy(),
                    "line": own.line,
                    "answers": self.verdicts(own).map(answer).collect_vec(),
                    "expected": own.expected,
                })
            })
        });
        let mut document = json!({
            "passed": self.solved_count(),
            "unsolved": self.unsolved_count(),
            "failed": self.failure_count(),
            "disagreements": disagreements.collect_vec(),
            "results": results.collect_vec(),
        });
        for (name, count) in self.certification_counts().into_iter().flatten() {
            document[name] = count.into();
        }
        format!("{document:#}\n")
    }

    pub fn junit(&self) -> String {
        let (tests, failures, skipped) =
            (self.rows.len(), self.failure_count(), self.unsolved_count());
        let mut xml = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n");
        xml += &format!(
            "<testsuite name=\"nucad\" tests=\"{tests}\" failures=\"{failures}\" errors=\"0\" skipped=\"{skipped}\">\n"
        );
        for row in &self.rows {
            let finding = &row.findings[0];
            let name = escape(&row.path.file_name().unwrap_or_default().to_string_lossy());
            let message =
                escape(&match row.dispute().filter(|_| finding.status <= Status::Disputed) {
                    Some(dispute) => format!("disputed: {}", self.describe(dispute)),
                    None => format!("{}: {}", finding.status.name(), finding.detail),
                });
            let verdict = match finding.status {
                _ if self.has_failed(row) => format!("<failure message=\"{message}\"/>"),
                Status::Solved => String::new(),
                _ => format!("<skipped message=\"{message}\"/>"),
            };
            let (folder, time) = (escape(&row.folder()), finding.time.as_secs_f64());
            xml += &format!(
                "  <testcase classname=\"{folder}\" name=\"{name}\" time=\"{time:.3}\">{verdict}</testcase>\n"
            );
        }
        xml + "</testsuite>\n</testsuites>\n"
    }
}
