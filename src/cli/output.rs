//! What the program writes. A failure names its place, and a reader that goes away changes no exit status.

use std::fs;
use std::io::{self, Stdout, Write};
use std::path::Path;

use super::files::at_path;
use crate::frontend::session::Labelled;

/// The status after a wrong call, or a file that cannot be read or written.
const WRONG_CALL: u8 = 2;

pub type StandardOutput = Labelled<Stdout>;

pub fn standard_output() -> StandardOutput {
    Labelled::new("standard output", io::stdout())
}

pub fn print(text: impl AsRef<[u8]>) -> io::Result<()> {
    let mut output = standard_output();
    ignore_closed_pipe(output.write_all(text.as_ref()).and_then(|()| output.flush()))
}

pub fn write_file(path: &Path, text: &str) -> io::Result<()> {
    ignore_closed_pipe(fs::write(path, text).map_err(at_path(path)))
}

pub fn ignore_closed_pipe(result: io::Result<()>) -> io::Result<()> {
    result.or_else(
        |error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) },
    )
}

/// Reports a failure, and returns the exit status.
pub fn conclude(result: io::Result<u8>) -> u8 {
    result.unwrap_or_else(|error| {
        _ = writeln!(io::stderr(), "nucad: {error}");
        if error.kind() == io::ErrorKind::InvalidData { 1 } else { WRONG_CALL }
    })
}
