//! Breaks a long statement of ordinary notation into lines. Each but the last ends in an operator, so it goes on.

use std::cmp::Reverse;

use itertools::Itertools;

use super::infix::Annotated;
use super::numbers::approximation;
use crate::budget::Interruptible;
use crate::frontend::tuning::{LINE_WIDTH, PLAIN_LENGTH};

const MARGIN: &str = "  ";

/// What a line may end in, from the loosest.
const ENDINGS: [&[&str]; 5] = [
    &[":"],
    &[" or", " xor"],
    &[" and", ","],
    &[" <", " ≤", " >", " ≥", " =", " ≠"],
    &[" +", " -"],
];

/// A space that can become a line break.
struct Break {
    offset: usize,
    column: usize,
    /// The open parentheses, and the place among the `ENDINGS`.
    tightness: (usize, usize),
}

/// Each line has in a comment the decimals of its roots, in their order. Programs read a line for each case, so
/// a statement of moderate length stays one, unless it is part of a reply that `has_names`.
pub fn wrapped(Annotated { text, values }: &Annotated, has_names: bool) -> Interruptible<String> {
    let (mut breaks, end) = breaks(text);
    if !has_names && end.column <= PLAIN_LENGTH {
        breaks.clear();
    }
    let (statement, remark) =
        (text[..end.offset].trim_end(), text[end.offset..].trim_start_matches(['#', ' ']));
    let (mut lines, mut values) = (Vec::new(), values.iter().peekable());
    let (mut start, mut column, mut rest) = (0, 0, &breaks[..]);
    loop {
        let margin = if start == 0 { "" } else { MARGIN };
        let limit = column + LINE_WIDTH - margin.len();
        let fitting = rest.partition_point(|it| it.column <= limit);
        // The loosest one that leaves the line a third full, or else the nearest to its end.
        let late = (0..fitting).filter(|&at| rest[at].column >= column + LINE_WIDTH / 3);
        let chosen = late
            .min_by_key(|&at| (rest[at].tightness, Reverse(at)))
            .unwrap_or(fitting.saturating_sub(1));
        let next = rest.get(chosen).filter(|_| end.column > limit);
        let stop = next.map_or(statement.len(), |it| it.offset);

        let own = values.peeking_take_while(|value| value.0 <= stop);
        let decimals: Vec<String> = own.map(|value| approximation(&value.1)).try_collect()?;
        let decimals = (!decimals.is_empty()).then(|| format!("≈ {}", decimals.join(", ")));
        let remark = (next.is_none() && !remark.is_empty()).then(|| remark.to_owned());
        let comment = decimals.into_iter().chain(remark).join(", ");
        let mark = if comment.is_empty() { "" } else { "  # " };
        lines.push(format!("{margin}{}{mark}{comment}", &statement[start..stop]));
        let Some(next) = next else { return Ok(lines.join("\n")) };
        (start, column, rest) = (next.offset + 1, next.column + 1, &rest[chosen + 1..]);
    }
}

/// The breaks of a text, and where it ends or its comment starts.
fn breaks(text: &str) -> (Vec<Break>, Break) {
    let (mut found, mut depth, mut is_quoted) = (Vec::new(), 0usize, false);
    for (column, (offset, sign)) in text.char_indices().enumerate() {
        match sign {
            '`' => is_quoted = !is_quoted,
            _ if is_quoted => {}
            '#' => return (found, Break { offset, column, tightness: (0, 0) }),
            '(' => depth += 1,
            ')' => depth = depth.saturating_sub(1),
            ' ' if !text[offset..].trim_start().starts_with('#') => {
                let is_here =
                    |endings: &&[&str]| endings.iter().any(|it| text[..offset].ends_with(it));
                let rank = ENDINGS.iter().position(is_here);
                found.extend(rank.map(|rank| Break { offset, column, tightness: (depth, rank) }));
            }
            _ => {}
        }
    }
    (found, Break { offset: text.len(), column: text.chars().count(), tightness: (0, 0) })
}
