//! Where a script comes from, and in which language.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use super::files::{at_path, is_notation};
use crate::frontend::Problem;
use crate::solver::Options;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Syntax {
    Smtlib,
    Infix,
}

#[derive(Debug, Args)]
pub struct Input {
    /// The script. Without one, commands are read from standard input
    pub file: Option<PathBuf>,
    /// Statements in ordinary notation, in place of a file
    #[arg(
        short = 'e',
        long = "execute",
        value_name = "TEXT",
        allow_hyphen_values = true,
        conflicts_with = "file"
    )]
    pub text: Option<String>,
    /// The language of the input [default: infix for -e and *.nucad, else smtlib]
    #[arg(long, value_name = "LANGUAGE")]
    syntax: Option<Syntax>,
}

impl Input {
    pub fn path(&self) -> Option<&Path> {
        self.file.as_deref().filter(|path| path.as_os_str() != "-")
    }

    pub fn is_infix(&self) -> bool {
        let has_extension = self.path().is_some_and(is_notation);
        self.syntax.map_or(self.text.is_some() || has_extension, |syntax| syntax == Syntax::Infix)
    }

    pub fn problem(&self, options: Options) -> io::Result<Problem> {
        let read = |input: &mut dyn Read| match self.is_infix() {
            true => Problem::read_notation(input, options),
            false => Problem::read(input, options),
        };
        match (&self.text, &self.file) {
            (Some(text), _) => read(&mut text.as_bytes()),
            (_, Some(path)) => {
                File::open(path).and_then(|mut file| read(&mut file)).map_err(at_path(path))
            }
            (None, None) => Err(io::Error::other("a file or -e TEXT is needed")),
        }
    }
}
