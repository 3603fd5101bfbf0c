//! Runs a solver in a process of its own, under limits.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use itertools::Itertools;

use super::process_group::ProcessGroup;
use crate::cli::flags::{MethodArguments, REPLY_MARK};

/// A solver, and the words that start it.
#[derive(Clone, Debug)]
pub struct Contestant {
    pub name: String,
    command: Vec<OsString>,
}

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub time: Option<Duration>,
    pub megabytes: u32,
}

/// How the script reaches the solver.
#[derive(Debug)]
pub enum Input<'a> {
    Argument(&'a Path),
    Standard(File),
}

#[derive(Debug)]
pub struct Run {
    pub output: String,
    pub time: Duration,
    /// `None` if the time ran out.
    pub status: Option<ExitStatus>,
    /// The keys and values that nucad has printed after its last reply.
    pub statistics: Vec<(String, String)>,
}

impl Run {
    /// Neither by a timeout nor by a crash. Solvers exit with 1 after an error, which the replies show.
    pub fn has_ended_itself(&self) -> bool {
        self.status.is_some_and(|status| matches!(status.code(), Some(0 | 1)))
    }

    /// The whole replies of nucad, each with its mark. The last may lack that.
    pub fn replies(&self) -> impl Iterator<Item = &str> {
        self.output.split_inclusive(REPLY_MARK).filter(|reply| reply.ends_with([REPLY_MARK, '\n']))
    }
}

impl Contestant {
    pub fn parse(text: &str) -> Result<Contestant, &'static str> {
        let (name, command) = text.split_once('=').ok_or("expected NAME=COMMAND")?;
        Contestant::named(name, command)
    }

    pub fn named(name: &str, command: &str) -> Result<Contestant, &'static str> {
        let words = shlex::split(command).filter(|words| !words.is_empty());
        let words = words.ok_or("the command is empty or has an open quote")?;
        Ok(Contestant {
            name: name.into(),
            command: words.into_iter().map(OsString::from).collect(),
        })
    }

    /// This program. It is asked to give up at half the memory, before the system refuses it more.
    pub fn nucad(methods: &MethodArguments, megabytes: u32) -> io::Result<Contestant> {
        let flags = methods.flags().chain([
            format!("--memory={}", megabytes / 2),
            "--mark-replies".into(),
            "--stats".into(),
        ]);
        let launcher = crate::cli::words::launcher()?;
        Ok(Contestant {
            name: "nucad".into(),
            command: launcher.into_iter().chain(flags.map(OsString::from)).collect(),
        })
    }

    pub fn with(&self, flag: impl Into<OsString>) -> Contestant {
        Contestant {
            name: self.name.clone(),
            command: [&self.command[..], &[flag.into()]].concat(),
        }
    }

    pub fn run(&self, input: Input, limits: Limits) -> io::Result<Run> {
        self.run_with_errors(input, limits, Stdio::null())
    }

    /// Also gives what it has written to standard error.
    pub fn run_with_diagnostics(&self, input: Input, limits: Limits) -> io::Result<(Run, String)> {
        let errors = tempfile::tempfile()?;
        let run = self.run_with_errors(input, limits, errors.try_clone()?.into())?;
        Ok((run, text_of(errors)?))
    }

    fn run_with_errors(&self, input: Input, limits: Limits, errors: Stdio) -> io::Result<Run> {
        let output = tempfile::tempfile()?;
        let mut command = Command::new(&self.command[0]);
        command.args(&self.command[1..]).stdout(output.try_clone()?).stderr(errors);
        match input {
            Input::Argument(path) => command.arg(path).stdin(Stdio::null()),
            Input::Standard(file) => command.stdin(file),
        };
        let started = Instant::now();
        let mut solver = ProcessGroup::spawn(&mut command)
            .map_err(crate::cli::files::at_path(Path::new(&self.command[0])))?;
        solver.limit_memory(limits.megabytes);
        let status = solver.wait(limits.time)?;
        let time = started.elapsed();
        drop(solver);
        let mut output = text_of(output)?;
        let statistics = take_statistics(&mut output);
        Ok(Run { output, time, status, statistics })
    }
}

fn text_of(mut file: File) -> io::Result<String> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

fn take_statistics(output: &mut String) -> Vec<(String, String)> {
    let start = output.rfind(REPLY_MARK).map(|mark| mark + REPLY_MARK.len_utf8());
    let Some(start) = start.filter(|&start| output[start..].starts_with("(:cells ")) else {
        return Vec::new();
    };
    let list = output.split_off(start);
    let words = list.split(['(', ')', ':', ' ', '\n']).filter(|word| !word.is_empty());
    words.map(String::from).tuples().collect()
}
