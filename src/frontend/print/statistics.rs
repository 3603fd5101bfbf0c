//! Writes statistics as SMT-LIB.

use itertools::Itertools;

use crate::budget::Counter::{self, *};
use crate::budget::Report;

/// The list of keys and values, with those of `more` at its end.
pub fn write(report: &Report, more: Option<String>) -> String {
    let counters = [
        ("cells", Cells),
        ("sections", Sections),
        ("intervals", Intervals),
        ("atoms", Atoms),
        ("theory-checks", TheoryChecks),
        ("theory-lemmas", TheoryLemmas),
    ];
    let mut lines =
        Vec::from(counters.map(|(name, counter)| format!(":{name} {}", report.get(counter))));
    let closed = report.get(ClosedSectors) as f64 / report.get(Sectors).max(1) as f64;
    lines.extend([
        format!(":sectors {}", report.get(Sectors)),
        format!(":closed-share {closed:.4}"),
        format!(":nodes {}", report.input.nodes),
        format!(":max-degree {}", report.input.degree),
    ]);
    lines.extend(report.decided_by.map(|method| format!(":decided-by {method}")));
    lines.extend(report.work.iter().map(|(method, work)| format!(":work-{method} {work}")));
    let seconds = |counter: Counter| report.get(counter) as f64 / 1e9;
    let algebra: f64 = [RootIsolationNanoseconds, ProjectionNanoseconds, SignNanoseconds]
        .map(seconds)
        .iter()
        .sum();
    let total = report.time.as_secs_f64();
    let times = [
        ("root-isolation", seconds(RootIsolationNanoseconds)),
        ("projection", seconds(ProjectionNanoseconds)),
        ("non-algebraic", (total - algebra).max(0.0)),
        ("total", total),
    ];
    let times = times.map(|(name, seconds)| format!(":{name}-seconds {seconds:.6}"));
    format!("({})", lines.into_iter().chain(times).chain(more).join("\n "))
}
