//! Cuts a stream into passages: the fewest whole lines that leave no statement unfinished.

use std::io::{self, Read};
use std::ops::Range;

use super::lines::{OpenName, Splitter};
use crate::frontend::session::Mode;
use crate::frontend::session::decode::Decoder;
use crate::frontend::session::input::{CHUNK_BYTES, Oversized, has_room};
use crate::frontend::span::Position;

pub struct Passage {
    pub text: String,
    pub position: Position,
    pub statements: Vec<Range<usize>>,
}

/// Ascending `ranges` of a `text` that starts at `position`, each with the position of its start.
pub fn with_positions(
    text: &str,
    position: Position,
    ranges: impl IntoIterator<Item = Range<usize>>,
) -> impl Iterator<Item = (Range<usize>, Position)> {
    ranges.into_iter().scan((position, 0), |(position, done), range| {
        (*position, *done) = (position.after(&text[*done..range.start]), range.start);
        Some((range, *position))
    })
}

pub struct Reader<R> {
    input: R,
    decoder: Decoder,
    /// The last chunk as text, and how much of that has been taken.
    chunk: (String, usize),
    open_name: OpenName,
    /// Where the next passage starts.
    position: Position,
}

impl<R: Read> Reader<R> {
    pub fn new(input: R, mode: Mode) -> Reader<R> {
        // A client waits for the reply to its line.
        let open_name = if mode == Mode::File { OpenName::Waits } else { OpenName::IsError };
        let (decoder, chunk) = Default::default();
        Reader { input, decoder, chunk, open_name, position: Position::START }
    }

    /// A passage of more bytes than `capacity` is [`Oversized`], and nothing can be read after it.
    pub fn next(&mut self, capacity: usize) -> io::Result<Option<Passage>> {
        let (mut text, mut splitter) = (String::new(), Splitter::default());
        loop {
            let (start, was_in_name) = (text.len(), splitter.is_in_name(&text));
            self.read_line(&mut text, capacity)?;
            if text.len() == start {
                splitter.scan(&text, OpenName::IsError);
                break;
            }
            if !was_in_name || text[start..].contains('`') {
                splitter.scan(&text, self.open_name);
            }
            if !splitter.is_in_name(&text) && !splitter.goes_on() {
                break;
            }
        }
        let position = self.position;
        self.position = position.after(&text);
        Ok((!text.is_empty()).then(|| Passage { text, position, statements: splitter.finish() }))
    }

    /// Decodes the next chunk, and tells whether there may be text in it.
    fn fill(&mut self) -> io::Result<bool> {
        let mut bytes = [0; CHUNK_BYTES];
        self.chunk = Default::default();
        let length = match self.input.read(&mut bytes) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => return Ok(true),
            result => result?,
        };
        self.decoder.decode(&bytes[..length], &mut self.chunk.0);
        Ok(length > 0 || !self.chunk.0.is_empty())
    }

    /// Appends a line with its end, or nothing if the input has ended.
    fn read_line(&mut self, text: &mut String, capacity: usize) -> io::Result<()> {
        let start = text.len();
        loop {
            if !has_room(text, capacity) {
                return Err(Oversized(self.position).into());
            }
            let rest = &self.chunk.0[self.chunk.1..];
            let part = rest.split_inclusive('\n').next().unwrap_or_default();
            text.push_str(part);
            self.chunk.1 += part.len();
            if part.ends_with('\n') || !self.fill()? {
                break;
            }
        }
        if text.len() > start && !text.ends_with('\n') {
            text.push('\n');
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn statements(script: &str, mode: Mode) -> Vec<String> {
        let (mut reader, mut found) = (Reader::new(script.as_bytes(), mode), Vec::new());
        while let Some(Passage { text, position, statements }) = reader.next(usize::MAX).unwrap() {
            let line = |range: &Range<usize>| position.after(&text[..range.start]).line;
            found.extend(statements.iter().map(|at| format!("{} {}", line(at), &text[at.clone()])));
        }
        found
    }

    #[test]
    fn statements_and_in_files_names_may_span_lines() {
        let script = "\u{FEFF}a; (b # `\n\n) +\nc\n`d\n\ne` f\n`g";
        assert_eq!(
            statements(script, Mode::File),
            ["1 a", "1 (b # `\n\n) +\nc", "5 `d\n\ne` f", "8 `g"]
        );
        assert_eq!(statements(script, Mode::Pipe)[2..], ["5 `d", "7 e` f", "8 `g"]);
    }

    #[test]
    fn a_character_may_span_chunks() {
        for length in CHUNK_BYTES - 4..=CHUNK_BYTES {
            let line = "x".repeat(length) + "≤y";
            assert!(statements(&line, Mode::File) == [format!("1 {line}")], "{length}");
        }
    }
}
