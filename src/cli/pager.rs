//! Holds back a reply of many screens at the prompt, until it is asked for.

use std::fs::File;
use std::io::Write;

use itertools::Itertools;

use super::tuning::{MOST_ROWS, SHOWN_ROWS};
use crate::frontend::session::Reply;
use crate::frontend::tuning::LINE_WIDTH;

/// The word that asks for it.
pub const MORE: &str = "more";

#[derive(Default)]
pub struct Pager {
    held: Option<String>,
}

impl Pager {
    /// The reply, or its start and how to get the rest.
    pub fn summed_up(&mut self, reply: Reply) -> Reply {
        let Reply::Text(text) = reply else { return reply };
        let rows = |line: &str| line.chars().count().div_ceil(LINE_WIDTH).max(1);
        if text.lines().map(rows).sum::<usize>() <= MOST_ROWS {
            return Reply::Text(text);
        }
        let start: String = text
            .lines()
            .take(SHOWN_ROWS)
            .join("\n")
            .chars()
            .take(SHOWN_ROWS * LINE_WIDTH)
            .collect();
        let (lines, characters) = (text.lines().count(), text.chars().count());
        self.held = Some(text);
        Reply::Text(format!(
            "{start}\n# … {characters} characters in {lines} lines. '{MORE}' shows them all, and '{MORE} > FILE' writes them to a new file."
        ))
    }

    /// The reply to `more` or `more > FILE`, if the `entry` is one of those and something has been held back.
    pub fn execute(&self, entry: &str) -> Option<Reply> {
        let (held, rest) = (self.held.as_ref()?, entry.trim().strip_prefix(MORE)?.trim_start());
        if rest.is_empty() {
            return Some(held.as_str().into());
        }
        let path = rest.strip_prefix('>')?.trim().trim_matches(['"', '\'']);
        Some(match File::create_new(path).and_then(|mut file| writeln!(file, "{held}")) {
            Ok(()) => Reply::Success,
            Err(error) => format!("error: cannot write '{path}': {error}").into(),
        })
    }
}
