//! Writes the results of a run: for people, as JSON, and as JUnit XML.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use itertools::Itertools;
use serde_json::{Map, Value, json};

use super::{Finding, Status};
use crate::solver::picture::escape;

/// The findings for one script, nucad's first.
#[derive(Debug)]
pub struct Row {
    pub path: PathBuf,
    pub findings: Vec<Finding>,
}

impl Row {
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
        finding.status >= if self.allows_unsolved { Status::Crash } else { Status::Unknown }
    }

    /// Only nucad's failures count.
    pub fn failure_count(&self) -> usize {
        self.rows.iter().filter(|row| self.is_failure(&row.findings[0])).count()
    }

    fn solved_count(&self) -> usize {
        self.rows.iter().filter(|row| row.findings[0].status == Status::Solved).count()
    }

    fn unsolved_count(&self) -> usize {
        self.rows.len() - self.solved_count() - self.failure_count()
    }

    /// The failures, then for each folder and solver the scripts solved and the time spent on those.
    pub fn summary(&self) -> String {
        let mut lines = Vec::new();
        let mut folders: BTreeMap<String, Vec<&Row>> = BTreeMap::new();
        for row in &self.rows {
            folders.entry(row.folder()).or_default().push(row);
            for (solver, finding) in
                self.solvers.iter().zip(&row.findings).filter(|(_, found)| self.is_failure(found))
            {
                let status = finding.status.name().to_uppercase();
                lines.push(format!("{status} {solver} {}: {}", row.path.display(), finding.detail));
            }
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
        let (passed, unsolved, failed) =
            (self.solved_count(), self.unsolved_count(), self.failure_count());
        lines.push(format!("{passed} passed, {unsolved} unsolved, {failed} failed\n"));
        lines.join("\n")
    }

    pub fn json(&self) -> String {
        let results = self.rows.iter().flat_map(|row| {
            self.solvers.iter().zip(&row.findings).map(|(solver, finding)| {
                let entry = |(key, text): &(String, String)| {
                    (key.clone(), text.parse().map_or_else(|_| json!(text), Value::Number))
                };
                let mut statistics: Map<String, Value> =
                    finding.statistics.iter().map(entry).collect();
                json!({
                    "path": row.path.to_string_lossy(),
                    "solver": solver,
                    "status": finding.status.name(),
                    "detail": finding.detail,
                    "seconds": finding.time.as_secs_f64(),
                    "cpu_seconds": statistics.remove("cpu-seconds"),
                    "statistics": (!statistics.is_empty()).then_some(statistics),
                })
            })
        });
        let document = json!({
            "passed": self.solved_count(),
            "unsolved": self.unsolved_count(),
            "failed": self.failure_count(),
            "results": results.collect_vec(),
        });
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
            let message = escape(&format!("{}: {}", finding.status.name(), finding.detail));
            let verdict = match finding.status {
                Status::Solved => String::new(),
                _ if self.is_failure(finding) => format!("<failure message=\"{message}\"/>"),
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
