//! The command line, including the flags that clients of z3 and cvc5 pass.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};

use super::cluster::{JoinArguments, SplitArguments};
use super::plot::PlotArguments;
use super::regress::RegressArguments;
use crate::qe::QeForm;
use crate::smtlib::{Choice, Notation, Settings};
use crate::solver::Options;
use crate::theory::Engine;

const AFTER_HELP: &str = "\
The usual flags of z3 and cvc5 are accepted too, such as -in, -smt2, -T:SECONDS and --tlimit-per=MS.
The exit status is 0 whatever the answers, 1 after an error in FILE or a failed regress, and 2 for a wrong call.";

/// Decides nonlinear real arithmetic and eliminates quantifiers, exactly.
#[derive(Debug, Parser)]
#[command(name = "nucad", version, after_help = AFTER_HELP)]
#[command(args_override_self = true, args_conflicts_with_subcommands = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub task: Option<Task>,
    /// The SMT-LIB script. Without one, commands are read from standard input
    pub file: Option<PathBuf>,
    #[command(flatten)]
    pub solver: SolverArguments,
    /// How irrational values are written
    #[arg(long, value_name = "NOTATION", default_value = "interval", value_parser = choice::<Notation>())]
    algebraic: Notation,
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
}

#[derive(Debug, Subcommand)]
pub enum Task {
    /// Check scripts against their expected results, or compare solvers
    Regress(RegressArguments),
    /// Draw the solution set over one or two constants, as SVG
    Plot(PlotArguments),
    /// Write scripts that partition a problem, and print their number
    Split(SplitArguments),
    /// Combine the outputs of those scripts
    Join(JoinArguments),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page
    Man,
}

// The flags that set the options of the solver.
#[derive(Debug, Args)]
pub struct SolverArguments {
    #[command(flatten)]
    methods: MethodArguments,
    /// The time limit for each check or elimination
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// The limit on resident memory
    #[arg(long, value_name = "MB")]
    memory: Option<usize>,
}

// The flags that choose how problems are solved.
#[derive(Debug, Args)]
pub struct MethodArguments {
    /// The nonlinear procedure; calc and nucad use that decomposition alone
    #[arg(long, default_value = "auto", value_parser = choice::<Engine>())]
    engine: Engine,
    /// The most threads to use
    #[arg(long, value_name = "N", default_value = "1")]
    threads: std::num::NonZeroUsize,
    /// The shape of eliminated formulas; only plain is free of indexed roots
    #[arg(long, value_name = "FORM", default_value = "plain", value_parser = choice::<QeForm>())]
    qe_form: QeForm,
}

impl Arguments {
    pub fn from_environment() -> Arguments {
        Arguments::parse_from(translate(std::env::args_os()))
    }

    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        settings.notation = self.algebraic;
        settings.print_success = self.print_success;
        settings
    }
}

impl SolverArguments {
    /// Zero stands for no limit.
    pub fn options(&self) -> Options {
        Options {
            engine: self.methods.engine,
            qe_form: self.methods.qe_form,
            timeout: self.timeout.filter(|timeout| !timeout.is_zero()),
            memory: self
                .memory
                .filter(|&megabytes| megabytes > 0)
                .map(|megabytes| megabytes.saturating_mul(1 << 20)),
            work_limit: None,
            threads: self.methods.threads.get(),
        }
    }
}

impl MethodArguments {
    /// The flags that pass these choices on to another process.
    pub fn flags(&self) -> [String; 3] {
        [
            format!("--engine={}", self.engine.name()),
            format!("--threads={}", self.threads),
            format!("--qe-form={}", self.qe_form.name()),
        ]
    }
}

fn choice<T: Choice + Send + Sync>() -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(T::NAMES.iter().map(|(name, _)| *name))
        .try_map(|name| T::from_name(&name))
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("expected a number of seconds, such as 10 or 0.5")
}

/// Replaces the flags of z3 and cvc5 by ours, and drops those that ask for what is always so.
fn translate(words: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut words = words.peekable();
    let mut translated = Vec::from_iter(words.next());
    while let Some(word) = words.next_if(|word| word != "--") {
        let text = word.to_str().unwrap_or_default();
        let (name, value) = text.split_once([':', '=']).unwrap_or((text, ""));
        let in_seconds = || {
            value.parse().map_or(value.into(), |milliseconds: f64| (milliseconds / 1e3).to_string())
        };
        let is_smtlib = |language: &str| language.starts_with("smt");
        let replacement = match name {
            "-T" => format!("--total-timeout={value}"),
            "--tlimit" => format!("--total-timeout={}", in_seconds()),
            "-t" | "--tlimit-per" => format!("--timeout={}", in_seconds()),
            "-memory" => format!("--memory={value}"),
            "-st" => "--stats".into(),
            "-version" => "--version".into(),
            "smtlib2_compliant" if value == "true" => "--print-success".into(),
            "-smt2"
            | "-in"
            | "-v"
            | "-nw"
            | "-q"
            | "--quiet"
            | "-i"
            | "--incremental"
            | "--interactive"
            | "--no-interactive"
            | "--produce-models"
            | "--produce-unsat-cores"
            | "--seed"
            | "smtlib2_compliant" => continue,
            "--lang" if is_smtlib(value) => continue,
            "--lang" if words.next_if(|next| next.to_str().is_some_and(is_smtlib)).is_some() => {
                continue;
            }
            _ if name.ends_with(".random_seed") || name.ends_with(".seed") => continue,
            _ => {
                translated.push(word);
                continue;
            }
        };
        translated.push(replacement.into());
    }
    translated.extend(words);
    translated
}
