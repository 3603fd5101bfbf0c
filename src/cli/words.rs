//! The words with which the program was called. Those of the process differ when Python has started it.

use std::ffi::OsString;
use std::io;
use std::sync::OnceLock;

static GIVEN: OnceLock<Vec<OsString>> = OnceLock::new();

/// The first is the path of a program that runs nucad.
pub fn give(words: Vec<OsString>) {
    _ = GIVEN.set(words);
}

pub fn all() -> Vec<OsString> {
    GIVEN.get().cloned().unwrap_or_else(|| std::env::args_os().collect())
}

pub fn program() -> io::Result<OsString> {
    match GIVEN.get().and_then(|words| words.first()) {
        Some(path) => Ok(path.clone()),
        None => Ok(std::env::current_exe()?.into()),
    }
}
