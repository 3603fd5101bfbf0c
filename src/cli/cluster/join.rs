//! Combines the outputs of the parts of a problem.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use clap::Args;
use itertools::{Either, Itertools};

use super::manifest::Manifest;
use super::{evaluate, optimum};
use crate::cli::output::print;
use crate::cli::tuning::SHORTENING_WORK;
use crate::frontend::smtlib::Reader;
use crate::solver::Options;

#[derive(Debug, Args)]
pub struct JoinArguments {
    /// The folder that split wrote, with the output of each part in PART.smt2.out
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

pub fn join(arguments: &JoinArguments) -> io::Result<u8> {
    let manifest = Manifest::read(&arguments.folder)?;
    let (replies, failures): (Vec<String>, Vec<String>) = (manifest.parts.chunks(manifest.lanes))
        .partition_map(|lanes| {
            region_reply(&arguments.folder, lanes, &manifest)
                .map_or_else(Either::Right, Either::Left)
        });
    let has_model = |reply: &&str| manifest.elimination.is_none() && *reply != "unsat";
    let models = replies.iter().map(String::as_str).filter(has_model).collect_vec();
    // A model of one part is a model of the whole, whatever became of the others. An optimum is not.
    let is_settled = failures.is_empty() || (!models.is_empty() && manifest.direction.is_none());
    let answer = match (&models[..], manifest.direction, &manifest.elimination) {
        _ if !is_settled => format!("unknown\n{}", failures.join("\n")),
        ([_, ..], Some(direction), _) => optimum::best(&models, direction)?,
        (&[model, ..], None, _) => model.into(),
        ([], _, Some(_)) if replies.len() == 1 => replies.concat(),
        ([], _, Some(statement)) => disjunction(statement, &replies)?,
        ([], _, None) => "unsat".into(),
    };
    print(answer + "\n")?;
    Ok(u8::from(!is_settled))
}

/// The answer of the first of `lanes` that has one, or else what is wrong with each.
fn region_reply(folder: &Path, lanes: &[String], manifest: &Manifest) -> Result<String, String> {
    let mut faults = Vec::new();
    for part in lanes {
        match reply(folder, part, manifest) {
            Ok(reply) => return Ok(reply),
            Err(fault) => faults.push(format!("; {part}: {fault}")),
        }
    }
    Err(faults.join("\n"))
}

/// The answer of one part: `unsat`, `sat` with a model and any objectives, or a formula.
fn reply(folder: &Path, part: &str, manifest: &Manifest) -> Result<String, String> {
    let output = File::open(folder.join(format!("{part}.out")));
    let replies = output.and_then(|file| replies_before(&manifest.end_mark(part), file));
    let replies = replies.map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => "it has no output".into(),
        _ => error.to_string(),
    })?;
    let replies = replies.ok_or("its output is incomplete, or of another split")?;
    let replies = replies.iter().map(String::as_str).collect_vec();
    match (&replies[..], &manifest.elimination) {
        // Without a model, the request for the objectives has failed.
        (["unsat", _], _) if manifest.is_optimisation => Ok("unsat".into()),
        (["unknown", _], _) if manifest.is_optimisation => Err("it answered unknown".into()),
        (["sat", _, objectives], _)
            if manifest.is_optimisation && objectives.starts_with("(objectives") =>
        {
            Ok(replies.join("\n"))
        }
        _ if replies.iter().any(|reply| reply.starts_with("(error ")) => {
            Err("it reported an error".into())
        }
        (["unknown"], _) => Err("it answered unknown".into()),
        (["unsat"], None) => Ok("unsat".into()),
        (["sat", model], None) if model.starts_with('(') && !manifest.is_optimisation => {
            Ok(replies.join("\n"))
        }
        (&[formula], Some(statement)) if is_whole_formula(formula, statement) => Ok(formula.into()),
        _ => Err("its output is not an answer".into()),
    }
}

/// `None` without the mark. A reply that is cut short swallows it, as where a part was killed and its next run has
/// appended to the file.
fn replies_before(mark: &str, output: File) -> io::Result<Option<Vec<String>>> {
    let (mut reader, mut replies) = (Reader::new(output), Vec::new());
    while let Some((reply, _)) = reader.next()? {
        match reply.trim() {
            last if last == mark => return Ok(Some(replies)),
            "unsupported" => {}
            reply => replies.push(reply.into()),
        }
    }
    Ok(None)
}

/// A list shows by its parentheses that it is whole. A word may be the start of one, and another.
fn is_whole_formula(reply: &str, statement: &str) -> bool {
    let read = || evaluate(&format!("{statement}(assert {reply})"), Options::default());
    reply.starts_with('(') || read().is_ok_and(|output| !output.contains("(error "))
}

fn disjunction(statement: &str, formulas: &[String]) -> io::Result<String> {
    let whole = format!("(or false {})", formulas.join(" "));
    let script = format!("{statement}(get-qe {whole})");
    let options = Options { work_limit: Some(SHORTENING_WORK), ..Options::default() };
    match &*evaluate(&script, options)? {
        "unknown" => Ok(whole),
        error if error.starts_with("(error ") => {
            Err(crate::cli::files::mistake(format!("the parts' results cannot be read: {error}")))
        }
        shorter => Ok(shorter.into()),
    }
}
