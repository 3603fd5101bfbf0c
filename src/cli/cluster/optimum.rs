//! The best of the optima that regions report.

use std::io;

use super::evaluate;
use crate::cli::files::mistake;
use crate::solver::{Direction, Options};

/// The reply of a region that has a model. Its numbers stay terms, which the solver compares.
struct Report<'a> {
    reply: &'a str,
    /// The optimum, as it is written there.
    optimum: &'a str,
    /// What its models have or approach.
    reached: &'a str,
    /// What none of them betters, if the search ended within a gap.
    bound: Option<&'a str>,
}

/// From `replies` that have a model and one objective, the reply for all their regions together.
pub fn best(replies: &[&str], direction: Direction) -> io::Result<String> {
    let unreadable = || mistake("the parts' optima cannot be compared");
    let reports = replies.iter().map(|reply| Report::read(reply, direction));
    let reports: Vec<Report> = reports.collect::<Option<_>>().ok_or_else(unreadable)?;
    if let Some(report) = reports.iter().find(|of| matches!(of.optimum, "oo" | "(* (- 1) oo)")) {
        return Ok(report.reply.into());
    }
    let is_better = |a: &str, b: &str| {
        let relation = if direction == Direction::Maximize { ">" } else { "<" };
        match &*evaluate(&format!("(assert ({relation} {a} {b}))(check-sat)"), Options::default())?
        {
            "sat" => Ok(true),
            "unsat" => Ok(false),
            _ => Err(unreadable()),
        }
    };
    let mut best = reports.first().ok_or_else(unreadable)?;
    for report in &reports {
        let is_attained = report.reached == report.optimum;
        if is_better(report.reached, best.reached)?
            || (is_attained && !is_better(best.reached, report.reached)?)
        {
            best = report;
        }
    }
    let mut farthest = None;
    for bound in reports.iter().filter_map(|report| report.bound) {
        if !is_better(farthest.unwrap_or(best.reached), bound)? {
            farthest = Some(bound);
        }
    }
    let optimum = match (farthest, direction) {
        (None, _) => return Ok(best.reply.into()),
        (Some(bound), Direction::Maximize) => format!("(interval {} {bound})", best.reached),
        (Some(bound), Direction::Minimize) => format!("(interval {bound} {})", best.reached),
    };
    let (before, after) =
        best.reply.rsplit_once(&format!(" {})", best.optimum)).ok_or_else(unreadable)?;
    Ok(format!("{before} {optimum}){after}"))
}

impl Report<'_> {
    /// The reply ends in `(objectives (LABEL OPTIMUM) ; COMMENT` and a line with a parenthesis.
    fn read(reply: &str, direction: Direction) -> Option<Report<'_>> {
        let line = reply.lines().nth_back(1)?;
        let entry = line.rsplit_once(" ; ≈ ").map_or(line, |(entry, _)| entry);
        let (_, optimum) = split_last(entry.strip_suffix(')')?)?;
        let operands = |head| split_last(optimum.strip_prefix(head)?.strip_suffix(')')?);
        let (reached, bound) = match (operands("(interval "), direction) {
            (Some((low, high)), Direction::Maximize) => (low, Some(high)),
            (Some((low, high)), Direction::Minimize) => (high, Some(low)),
            _ if optimum.contains("epsilon") => (operands("(+ ").map_or("0.0", |of| of.0), None),
            _ => (optimum, None),
        };
        Some(Report { reply, optimum, reached, bound })
    }
}

/// Splits off the last term, which has no quotes, at the space before it.
fn split_last(text: &str) -> Option<(&str, &str)> {
    let mut depth = 0;
    let space = text.bytes().rposition(|byte| {
        depth += i64::from(byte == b')') - i64::from(byte == b'(');
        depth == 0 && byte == b' '
    })?;
    Some((&text[..space], &text[space + 1..]))
}
