//! The replies to statements in ordinary notation under `--mark-replies`, which `regress` reads.

use super::flags::REPLY_MARK;
use super::output::print;
use crate::frontend::session::Reply;
use crate::frontend::span::{Error, Position};

/// Starts an error. The offset in its statement follows, since the reader alone knows the line.
const ERROR: &str = "error at ";

/// Prints what a statement gave, and returns what is left to do. So an error does not end the script.
pub fn send(result: Result<Reply, Error>) -> Reply {
    let (text, rest) = match result {
        Ok(Reply::Text(text)) => (text, Reply::Sent),
        Ok(other) => (String::new(), other),
        Err(error) => (format!("{ERROR}{}: {}", error.span.start, error.message), Reply::Sent),
    };
    // The reader notices a reply that is missing.
    _ = print(format!("{text}{REPLY_MARK}"));
    rest
}

/// The message with its line and column, if the `reply` to the `statement` at this `position` is an error.
pub fn read_error(reply: &str, statement: &str, position: Position) -> Option<String> {
    let (offset, message) = reply.strip_prefix(ERROR)?.split_once(": ")?;
    let before = statement.get(..offset.parse().ok()?).unwrap_or_default();
    let Position { line, column } = position.after(before);
    Some(format!("line {line} column {column}: {message}"))
}
