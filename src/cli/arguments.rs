//! The command line.

use std::io;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Parser, Subcommand};

use super::cluster::{JoinArguments, SplitArguments};
use super::compatibility::{is_called_z3, is_script_after_switch, translate};
use super::flags::{SolverArguments, choice, seconds};
use super::input::Input;
use super::plot::PlotArguments;
use super::regress::RegressArguments;
use crate::frontend::print::numbers::AlgebraicForm;
use crate::frontend::session::Settings;
use crate::proof::Format;
use crate::solver::Options;

const AFTER_HELP: &str = "\
The usual flags of z3 and cvc5 are accepted too, such as -in, -smt2, -T:SECONDS, KEY=VALUE and --tlimit-per=MS.
The exit status is 0 whatever the answers, 1 after an error in FILE or a failed regress, and 2 for a wrong call.";

/// Decides nonlinear real arithmetic and eliminates quantifiers, exactly.
#[derive(Debug, Parser)]
#[command(name = "nucad", version, after_help = AFTER_HELP)]
#[command(args_override_self = true, args_conflicts_with_subcommands = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub task: Option<Task>,
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub solver: SolverArguments,
    /// How irrational values are written [default: interval]
    #[arg(long, value_name = "NOTATION", value_parser = choice::<AlgebraicForm>())]
    algebraic: Option<AlgebraicForm>,
    /// Write an element of a declared sort as (as @U_0 U), and a model as definitions alone
    #[arg(long)]
    abstract_values: bool,
    /// Write a certificate of the last answer, for nucad-check
    #[arg(long, value_name = "PROOF")]
    pub proof: Option<PathBuf>,
    /// The format of certificates; coq is a file for coqc
    #[arg(long, value_name = "FORMAT", default_value = "nucad", value_parser = choice::<Format>())]
    proof_format: Format,
    /// A format of another solver was named, which is passed over unless a certificate is written
    #[arg(long, hide = true)]
    foreign_proof_format: bool,
    /// Print statistics at the end
    #[arg(long)]
    pub stats: bool,
    /// Answer `success` to commands that have no other reply
    #[arg(long)]
    print_success: bool,
    /// Print `timeout` and exit once the whole run has taken this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub total_timeout: Option<Duration>,
    /// End the reply to each command, even an empty one, with a record separator
    #[arg(long, hide = true)]
    pub mark_replies: bool,
    /// An option as z3 and cvc5 take it on the command line
    #[arg(long, hide = true, value_name = "KEY=VALUE")]
    option: Vec<String>,
}

#[derive(Debug, Subcommand)]
pub enum Task {
    /// Check scripts against their expected results, or compare solvers
    Regress(RegressArguments),
    /// Draw the assertions, or the formula of a question, over one or two constants, as SVG, PDF or PNG
    Plot(PlotArguments),
    /// Write scripts that share out a problem, and print their number
    Split(SplitArguments),
    /// Combine the outputs of those scripts
    Join(JoinArguments),
    /// List the methods, for --methods
    Methods,
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page
    Man,
}

impl Arguments {
    pub fn from_environment() -> Result<Arguments, clap::Error> {
        let mut arguments = Arguments::try_parse_from(translate(super::words::all(), |word| {
            word == "help" || Task::has_subcommand(word)
        }))?;
        if arguments.input.file.is_none() && arguments.input.text.is_none() {
            arguments.input.file = arguments.proof.take_if(|path| is_script_after_switch(path));
        }
        if arguments.foreign_proof_format && arguments.proof.is_some() {
            let message = "--proof-format takes nucad or coq\n";
            return Err(clap::Error::raw(clap::error::ErrorKind::InvalidValue, message));
        }
        Ok(arguments)
    }

    /// What a script starts with, and what `reset` returns to.
    pub fn initial_state(&self) -> io::Result<(Options, Settings)> {
        let (mut options, mut settings) = (self.solver.options(), Settings::default());
        settings.algebraic = self.algebraic;
        settings.abstract_values = self.abstract_values;
        settings.print_success = self.print_success;
        settings.writes_proof = self.proof.is_some();
        settings.proof_format = self.proof_format;
        settings.is_z3 = is_called_z3();
        for (key, value) in self.option.iter().filter_map(|option| option.split_once('=')) {
            settings.set(&mut options, &format!(":{key}"), value).map_err(io::Error::other)?;
        }
        Ok((options, settings))
    }
}
