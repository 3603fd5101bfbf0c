//! Runs a file, or the commands of standard input.

use std::fs::File;
use std::io;
use std::process::ExitCode;

use super::Arguments;
use crate::budget::Interrupt;
use crate::smtlib::{Interpreter, Mode, Session};

pub fn run(arguments: &Arguments) -> io::Result<ExitCode> {
    let mode = if arguments.file.is_some() { Mode::File } else { Mode::Pipe };
    let interpreter = Interpreter::new(
        arguments.solver.options(),
        arguments.settings(),
        mode,
        Interrupt::default(),
    );
    // The system frees the solver's memory much faster than its destructor would.
    let session = Box::leak(Box::new(Session::new(interpreter, io::stdout(), true)));
    match &arguments.file {
        Some(path) => session.run(File::open(path)?, Session::step)?,
        None => session.run(io::stdin(), Session::step)?,
    }
    if arguments.stats {
        session.write_line(session.interpreter.statistics())?;
    }
    Ok(ExitCode::from(u8::from(mode == Mode::File && session.has_failed)))
}
