//! Cuts a stream into commands, and never waits for more than a command's last parenthesis.

use std::io::{self, Read};
use std::ops::Range;

use crate::frontend::session::decode::Decoder;
use crate::frontend::session::input::{CHUNK_BYTES, Oversized, has_room};
use crate::frontend::span::Position;

/// Finds the commands in a text that grows. Whatever else stands between them counts as a command,
/// for the parser to reject.
#[derive(Debug, Default)]
pub struct Splitter {
    offset: usize,
    /// The start of the unfinished command.
    start: Option<usize>,
    depth: usize,
    /// The byte that ends the open comment, string or quoted symbol.
    closer: Option<u8>,
}

impl Splitter {
    /// The next complete command.
    pub fn next(&mut self, text: &str) -> Option<Range<usize>> {
        for &byte in &text.as_bytes()[self.offset..] {
            let at = self.offset;
            self.offset += 1;
            if let Some(closer) = self.closer {
                self.closer = self.closer.filter(|_| byte != closer);
                continue;
            }
            if self.depth == 0 {
                if matches!(byte, b'(' | b'\n' | b';')
                    && let Some(start) = self.start.take()
                {
                    self.offset = at;
                    return Some(start..at);
                }
                if !byte.is_ascii_whitespace() && byte != b';' {
                    self.start.get_or_insert(at);
                }
            }
            match byte {
                b'(' => self.depth += 1,
                b')' if self.depth > 1 => self.depth -= 1,
                b')' => {
                    self.depth = 0;
                    return self.start.take().map(|start| start..self.offset);
                }
                b';' => self.closer = Some(b'\n'),
                b'"' | b'|' => self.closer = Some(byte),
                _ => {}
            }
        }
        None
    }

    /// What is left when the text has ended.
    pub fn rest(&mut self) -> Option<Range<usize>> {
        self.start.take().map(|start| start..self.offset)
    }

    /// Whether a parenthesis or a quote is open.
    pub fn is_open(&self) -> bool {
        self.depth > 0 || self.closer.is_some_and(|closer| closer != b'\n')
    }
}

/// The commands of a file or a pipe. It holds little more than one of them at a time.
#[derive(Debug)]
pub struct Reader<R> {
    input: R,
    decoder: Decoder,
    text: String,
    splitter: Splitter,
    /// An offset in `text`, and its place in the input.
    known: (usize, Position),
    has_ended: bool,
    /// The most bytes of one command.
    pub capacity: usize,
    /// Whether the unfinished command has been refused.
    is_skipping: bool,
}

impl<R: Read> Reader<R> {
    pub fn new(input: R) -> Reader<R> {
        let (decoder, text, splitter) = Default::default();
        Reader {
            input,
            decoder,
            text,
            splitter,
            known: (0, Position::START),
            has_ended: false,
            capacity: usize::MAX,
            is_skipping: false,
        }
    }

    /// The text of the next command, and where it starts. After an [`Oversized`] one, it goes on behind that.
    pub fn next(&mut self) -> io::Result<Option<(&str, Position)>> {
        let found = loop {
            match self.splitter.next(&self.text) {
                None if self.has_ended => break self.splitter.rest().filter(|_| !self.is_skipping),
                None => self.fill()?,
                Some(_) if self.is_skipping => self.is_skipping = false,
                found => break found,
            }
        };
        Ok(found.map(|range| {
            self.advance(range.start);
            (&self.text[range], self.known.1)
        }))
    }

    fn advance(&mut self, offset: usize) {
        self.known = (offset, self.known.1.after(&self.text[self.known.0..offset]));
    }

    fn fill(&mut self) -> io::Result<()> {
        let done =
            self.splitter.start.filter(|_| !self.is_skipping).unwrap_or(self.splitter.offset);
        self.advance(done);
        self.text.drain(..done);
        self.known.0 = 0;
        self.splitter.offset -= done;
        self.splitter.start = self.splitter.start.map(|_| 0);

        if !has_room(&mut self.text, self.capacity) {
            self.is_skipping = true;
            return Err(Oversized(self.known.1).into());
        }
        if done > 0 {
            self.text.shrink_to(64 * CHUNK_BYTES);
        }

        let mut chunk = [0; CHUNK_BYTES];
        let length = match self.input.read(&mut chunk) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => return Ok(()),
            result => result?,
        };
        self.decoder.decode(&chunk[..length], &mut self.text);
        self.has_ended = length == 0;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Hands out one byte at a time.
    struct Trickle<'a>(&'a [u8]);

    impl Read for Trickle<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.read(&mut buffer[..1])
        }
    }

    #[test]
    fn parentheses_in_quotes_and_comments_do_not_count() {
        let script = "; (é\n(echo \"a)\"\"\") (f |)| ; )\n)junk (g))\n (h";
        let mut reader = Reader::new(Trickle(script.as_bytes()));
        let mut found = Vec::new();
        while let Some((text, Position { line, column })) = reader.next().unwrap() {
            found.push(format!("{line}:{column} {text}"));
        }
        let expected = [
            "2:1 (echo \"a)\"\"\")",
            "2:15 (f |)| ; )\n)",
            "3:2 junk ",
            "3:7 (g)",
            "3:10 )",
            "4:2 (h",
        ];
        assert_eq!(found, expected);
    }
}
