//! The `nucad` program.

mod arguments;
mod certificate;
mod cluster;
mod compatibility;
mod completion;
mod files;
mod flags;
mod input;
mod logging;
mod marked;
mod output;
mod pager;
mod plot;
mod regress;
mod repl;
mod script;
mod signals;
mod tuning;
mod words;

use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use clap::CommandFactory;

use crate::solver::methods;
use arguments::{Arguments, Task};

/// The entry point of the binary. It is not part of the library's interface.
pub fn main() -> ExitCode {
    status().into()
}

/// The same for the Python package. The first of the `words` is a program that makes this call.
pub fn main_with(words: Vec<OsString>) -> u8 {
    words::give(words);
    status()
}

/// Gives the words that start this program again, where the first word of its call does not.
pub fn set_launcher(words: Vec<OsString>) {
    words::give_launcher(words);
}

fn status() -> u8 {
    logging::start();
    output::conclude(match Arguments::from_environment() {
        Ok(arguments) => run(&arguments),
        Err(mistake) if mistake.use_stderr() => mistake.exit(),
        Err(help) => show_help(&help),
    })
}

/// The help or the version, in colour on a terminal.
fn show_help(help: &clap::Error) -> io::Result<u8> {
    if io::stdout().is_terminal() { help.print() } else { output::print(help.to_string()) }
        .map(|()| 0)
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
    output::print(text).map(|()| 0)
}

fn list_methods(text: &mut Vec<u8>) -> io::Result<()> {
    methods().into_iter().try_for_each(|method| {
        let kind = format!("{:?}", method.kind).to_lowercase();
        writeln!(text, "{:15}{kind:12} {}", method.name, method.about)
    })
}
