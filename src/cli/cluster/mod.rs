//! `nucad split` and `nucad join`: one problem as scripts that run anywhere, and their outputs as one answer.

mod join;
mod manifest;
mod optimum;
mod split;

use std::io;

pub use join::{JoinArguments, join};
pub use split::{SplitArguments, split};

use crate::frontend::smtlib::run_script;
use crate::solver::Options;

/// The output of a script.
fn evaluate(script: &str, options: Options) -> io::Result<String> {
    let mut output = Vec::new();
    run_script(script.as_bytes(), &mut output, options)?;
    Ok(String::from_utf8_lossy(&output).trim_start_matches("unsupported\n").trim().into())
}
