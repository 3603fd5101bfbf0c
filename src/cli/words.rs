//! The words with which the program was called. Those of the process differ when Python has started it.

use std::ffi::OsString;
use std::io;
use std::sync::OnceLock;

static GIVEN: OnceLock<Vec<OsString>> = OnceLock::new();
static LAUNCHER: OnceLock<Vec<OsString>> = OnceLock::new();

/// The first is the path of a program that runs nucad.
pub fn give(words: Vec<OsString>) {
    _ = GIVEN.set(words);
}

pub fn give_launcher(words: Vec<OsString>) {
    _ = LAUNCHER.set(words);
}

pub fn all() -> Vec<OsString> {
    GIVEN.get().cloned().unwrap_or_else(|| std::env::args_os().collect())
}

/// The words that start another process of this program.
pub fn launcher() -> io::Result<Vec<OsString>> {
    Ok(match (LAUNCHER.get(), GIVEN.get().and_then(|words| words.first())) {
        (Some(words), _) => words.clone(),
        (None, Some(path)) => vec![path.clone()],
        (None, None) => vec![std::env::current_exe()?.into()],
    })
}
