//! Writes self-contained scripts that share out a problem: by region, and within a region by lane.

use std::fs;
use std::hash::BuildHasher;
use std::io;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use itertools::Itertools;

use super::manifest::{self, Manifest};
use crate::cli::files::{at_path, is_notation, mistake, read_problem};
use crate::cli::flags::SolverArguments;
use crate::cli::output::print;
use crate::cli::tuning::{EASY_WORK, LANES};
use crate::frontend::print::sexpr;
use crate::term::Attempt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Division {
    /// Regions for a problem that is solved at once, or a linear optimisation; else lanes, and from 16 parts on both
    Auto,
    /// Each part favours other methods, orders and seeds; the first answer settles the problem
    Lanes,
    /// Each part has its own box, cell or cube
    Regions,
}

#[derive(Debug, Args)]
pub struct SplitArguments {
    /// The script. It is read up to its first check-sat or get-qe
    file: PathBuf,
    /// The number of parts; a small problem may give fewer
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    parts: u16,
    /// How the parts differ
    #[arg(long, value_name = "HOW", default_value = "auto")]
    by: Division,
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
    let explain = |error| match is_notation(&arguments.file) {
        true => mistake(format!("{error}; split reads SMT-LIB, not ordinary notation")),
        false => error,
    };
    let mut problem = read_problem(&arguments.file, arguments.solver.options()).map_err(explain)?;
    if let Some(question) =
        problem.question.as_ref().filter(|name| !matches!(name.as_str(), "check-sat" | "get-qe"))
    {
        return Err(mistake(format!("only check-sat and get-qe can be split, not {question}")));
    }
    let (goal, context) = (problem.goal.clone(), problem.context());
    let (parts, is_optimisation) =
        (usize::from(arguments.parts), goal.is_none() && context.has_objectives());
    let subject = goal.as_ref().map_or_else(|| context.assertions_with(&[]), |goal| goal.0);
    let direction = context.sole_objective().filter(|_| is_optimisation).map(|of| of.direction);
    let division = match arguments.by {
        Division::Regions if is_optimisation && direction.is_none() => {
            return Err(mistake("several objectives can be split only by lanes"));
        }
        Division::Auto
            if !is_optimisation && context.is_easy(subject, goal.is_some(), EASY_WORK) =>
        {
            Division::Regions
        }
        division => division,
    };
    let count = match division {
        Division::Regions => parts,
        Division::Auto if !is_optimisation => (parts / LANES).max(1),
        _ => 1,
    };
    let by_cuts = match direction.is_some() && division != Division::Lanes {
        true => context.run(|context| context.cut_optimisation(parts)).unwrap_or(None),
        false => None,
    };
    let conditions = context.run(|context| {
        let regions = by_cuts.map_or_else(|| context.partition(subject, count), Ok)?;
        let write = |region| Ok(sexpr::term(&context.terms, region, sexpr::Style::default())?);
        regions.into_iter().map(write).collect::<Attempt<Vec<String>>>()
    });
    let conditions = conditions.map_err(|reason| mistake(format!("no parts: {reason}")))?;
    let lanes = if division == Division::Regions { 1 } else { parts / conditions.len() };

    let direction = direction.filter(|_| conditions.len() > 1);
    let objectives = match direction {
        // Join has to compare them, so they must not be rounded.
        Some(_) => {
            "\n(set-option :pp.decimal false)\n(set-option :algebraic root-obj)\n(get-objectives)"
        }
        None if is_optimisation => "\n(get-objectives)",
        None => "",
    };
    let statement = &problem.statement;
    let question = |(condition, lane): (&String, usize)| {
        let query = match &goal {
            Some((_, formula)) => format!("(get-qe (and {condition} {formula}))"),
            None => format!("(assert {condition})\n(set-option :dump-models true)\n(check-sat)"),
        };
        let option = (lanes > 1).then(|| format!("(set-option :lane \"{lane}/{lanes}\")\n"));
        format!("{}{query}{objectives}", option.unwrap_or_default())
    };
    let questions = conditions.iter().cartesian_product(1..=lanes).map(question).collect_vec();
    let manifest = Manifest {
        id: format!("{:016x}", rustc_hash::FxBuildHasher.hash_one((statement, &questions))),
        parts: (1..=questions.len()).map(|number| format!("part-{number}.smt2")).collect(),
        lanes,
        is_optimisation,
        direction,
        elimination: goal.is_some().then(|| statement.clone()),
    };
    fs::create_dir_all(folder).map_err(at_path(folder))?;
    for (name, question) in manifest.parts.iter().zip(&questions) {
        let (path, mark) = (folder.join(name), manifest.end_mark(name));
        fs::write(&path, format!("{statement}{question}\n(echo {mark})\n"))
            .map_err(at_path(&path))?;
    }
    manifest.write(folder)?;
    print(format!("{}\n", questions.len()))
}
