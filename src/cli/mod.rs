//! The `nucad` program.

mod arguments;
mod cluster;
mod compatibility;
mod completion;
mod files;
mod flags;
mod input;
mod plot;
mod regress;
mod repl;
mod script;
mod signals;
mod words;

use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitCode;

use clap::CommandFactory;

use crate::solver::methods;
use arguments::{Arguments, Task};

/// The status after a wrong call, or a file that cannot be read.
const WRONG_CALL: u8 = 2;

/// The entry point of the binary. It is not part of the library's interface.
pub fn main() -> ExitCode {
    status().into()
}

/// The same for the Python package. The first of the `words` is a program that makes this call.
pub fn main_with(words: Vec<OsString>) -> u8 {
    words::give(words);
    status()
}

fn status() -> u8 {
    if std::env::var_os("RUST_LOG").is_some() {
        env_logger::init();
    }
    match run(&Arguments::from_environment()) {
        Ok(status) => status,
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => 0,
        Err(error) => {
            _ = writeln!(io::stderr(), "nucad: {error}");
            if error.kind() == io::ErrorKind::InvalidData { 1 } else { WRONG_CALL }
        }
    }
}

fn run(arguments: &Arguments) -> io::Result<u8> {
    let mut text = Vec::new();
    match &arguments.task {
        None => return script::run(arguments),
        Some(Task::Regress(arguments)) => return regress::run(arguments),
        Some(Task::Completions { shell }) => {
            clap_complete::generate(*shell, &mut Arguments::command(), "nucad", &mut text)
        }
        Some(Task::Methods) => list_methods(&mut text)?,
        Some(Task::Man) => clap_mangen::Man::new(Arguments::command()).render(&mut text)?,
        Some(Task::Plot(arguments)) => plot::run(arguments)?,
        Some(Task::Split(arguments)) => cluster::split(arguments)?,
        Some(Task::Join(arguments)) => return cluster::join(arguments),
    }
    io::stdout().write_all(&text).map(|()| 0)
}

fn list_methods(text: &mut Vec<u8>) -> io::Result<()> {
    methods().into_iter().try_for_each(|method| {
        let kind = format!("{:?}", method.kind).to_lowercase();
        writeln!(text, "{:15}{kind:12} {}", method.name, method.about)
    })
}
