//! Streams whose errors say which stream it was.

use std::fmt::Display;
use std::io::{self, Read, Write};

pub struct Labelled<S> {
    label: String,
    stream: S,
}

impl<S> Labelled<S> {
    pub fn new(label: impl Display, stream: S) -> Labelled<S> {
        Labelled { label: label.to_string(), stream }
    }

    fn attempt<T>(&mut self, action: impl FnOnce(&mut S) -> io::Result<T>) -> io::Result<T> {
        action(&mut self.stream)
            .map_err(|error| io::Error::new(error.kind(), format!("{}: {error}", self.label)))
    }
}

impl<S: Read> Read for Labelled<S> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.attempt(|stream| stream.read(buffer))
    }
}

impl<S: Write> Write for Labelled<S> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.attempt(|stream| stream.write(bytes))
    }

    /// Standard output stays locked for all the bytes, so no other thread gets between them.
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.attempt(|stream| stream.write_all(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.attempt(Write::flush)
    }
}
