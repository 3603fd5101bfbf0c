//! Reads problems from files, and says what is wrong with one.

use std::fs::File;
use std::io;
use std::path::Path;

use crate::frontend::Problem;
pub use crate::frontend::session::input::{has_extension, is_notation};
use crate::solver::Options;

/// Adds a path to the message of an error.
pub fn at_path(path: &Path) -> impl Fn(io::Error) -> io::Error {
    move |error| io::Error::new(error.kind(), format!("{}: {error}", path.display()))
}

/// An error in what a file says, as opposed to a wrong call.
pub fn mistake(message: impl Into<String>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, message.into())
}

pub fn read_problem(path: &Path, options: Options) -> io::Result<Problem> {
    File::open(path).and_then(|file| Problem::read(file, options)).map_err(at_path(path))
}
