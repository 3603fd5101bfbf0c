//! Writes self-contained scripts that partition a problem.

use std::fs;
use std::hash::BuildHasher;
use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;

use super::manifest::{self, Manifest};
use crate::cli::arguments::SolverArguments;
use crate::cli::{at_path, mistake, read_problem};
use crate::formula::term::Attempt;
use crate::smtlib::print;

#[derive(Debug, Args)]
pub struct SplitArguments {
    /// The script. It is read up to its first check-sat or get-qe
    file: PathBuf,
    /// The number of parts; a small problem may give fewer
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    parts: u16,
    /// The folder for the scripts and their manifest
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    #[command(flatten)]
    solver: SolverArguments,
}

pub fn split(arguments: &SplitArguments) -> io::Result<()> {
    let folder = &arguments.output;
    if folder.join(manifest::FILE_NAME).exists() {
        return Err(io::Error::other(format!("{} already holds a split", folder.display())));
    }
    let mut problem = read_problem(&arguments.file, arguments.solver.options())?;
    if let Some(question) =
        problem.question.as_ref().filter(|name| !matches!(name.as_str(), "check-sat" | "get-qe"))
    {
        return Err(mistake(format!("only check-sat and get-qe can be split, not {question}")));
    }
    let (goal, context) = (problem.goal.clone(), problem.context());
    if goal.is_none() && context.has_objectives() {
        return Err(mistake("an optimisation cannot be split"));
    }
    let subject = goal.as_ref().map_or_else(|| context.assertions_with(&[]), |goal| goal.0);
    let conditions = context.run(|context| {
        let parts = context.partition(subject, arguments.parts.into())?;
        parts
            .into_iter()
            .map(|part| Ok(print::term(&context.terms, part)?))
            .collect::<Attempt<Vec<String>>>()
    });
    let conditions = conditions.map_err(|reason| mistake(format!("no parts: {reason}")))?;

    let statement = &problem.statement;
    let question = |condition: &String| match &goal {
        Some((_, formula)) => format!("(get-qe (and {condition} {formula}))"),
        None => format!("(assert {condition})\n(set-option :dump-models true)\n(check-sat)"),
    };
    let questions: Vec<String> = conditions.iter().map(question).collect();
    let manifest = Manifest {
        id: format!("{:016x}", rustc_hash::FxBuildHasher.hash_one((statement, &questions))),
        parts: (1..=questions.len()).map(|number| format!("part-{number}.smt2")).collect(),
        elimination: goal.is_some().then(|| statement.clone()),
    };
    fs::create_dir_all(folder).map_err(at_path(folder))?;
    for (name, question) in manifest.parts.iter().zip(&questions) {
        let (path, mark) = (folder.join(name), manifest.end_mark(name));
        fs::write(&path, format!("{statement}{question}\n(echo {mark})\n"))
            .map_err(at_path(&path))?;
    }
    manifest.write(folder)?;
    writeln!(io::stdout(), "{}", questions.len())
}
