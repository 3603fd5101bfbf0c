//! `nucad regress`: runs scripts, checks what they expect, and compares solvers.

mod certification;
mod contract;
mod disagreement;
mod expectation;
mod finding;
mod judge;
mod notation;
mod process;
mod process_group;
mod proof;
mod report;

use std::fs;
use std::io;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

use crate::cli::files::{at_path, has_extension, is_notation};
use crate::cli::flags::{MethodArguments, seconds};
use crate::cli::output::{print, write_file};
use certification::{Certification, Checker};
use disagreement::disagreements;
use expectation::Script;
use finding::{Finding, Status};
use process::{Contestant, Limits};
use report::{Report, Row};

#[derive(Debug, Args)]
pub struct RegressArguments {
    /// Scripts, or folders to search for *.smt2 and *.nucad
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    methods: MethodArguments,
    /// The time limit for each script; 0 for none
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    timeout: Duration,
    /// The memory limit for each script; 0 for none
    #[arg(long, value_name = "MB", default_value = "4096")]
    memory: u32,
    /// How many scripts run at once [default: one per core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Also run this solver, with the script's path appended; implies --allow-unsolved
    #[arg(long, value_name = "NAME=COMMAND", value_parser = Contestant::parse)]
    solver: Vec<Contestant>,
    /// Fail only on wrong answers, disagreements and crashes, not on timeouts, `unknown` or refusals
    #[arg(long)]
    allow_unsolved: bool,
    /// Also have the last answer of each script certified, and fail if a certificate is invalid
    #[arg(long)]
    proofs: bool,
    /// The command that checks certificates
    #[arg(long, value_name = "COMMAND", default_value = "nucad-check", requires = "proofs")]
    checker: String,
    /// Write every result to this file as JSON
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// Write nucad's results to this file as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
}

pub fn run(arguments: &RegressArguments) -> io::Result<u8> {
    let mut paths = Vec::new();
    for path in &arguments.paths {
        collect_scripts(path, &mut paths)?;
    }
    if paths.is_empty() {
        return Err(io::Error::other("no *.smt2 or *.nucad file was found"));
    }
    let ours = Contestant::nucad(&arguments.methods, arguments.memory)?;
    let time = Some(arguments.timeout).filter(|time| !time.is_zero());
    let limits = Limits { time, megabytes: arguments.memory };
    let checker = arguments.proofs.then(|| Checker::new(&arguments.checker, limits)).transpose()?;
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} scripts, {elapsed}")
        .map_err(io::Error::other)?;
    let progress = ProgressBar::new(paths.len() as u64).with_style(style);
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(arguments.jobs.map_or(0, NonZeroUsize::get));
    let pool = pool.build().map_err(io::Error::other)?;
    let rows = process_group::supervise(|| {
        let run = |path: &PathBuf| {
            run_script(path, &ours, &arguments.solver, checker.as_ref(), limits)
                .inspect(|_| progress.inc(1))
        };
        pool.install(|| paths.par_iter().with_max_len(1).map(run).collect::<io::Result<Vec<Row>>>())
    });
    progress.finish_and_clear();

    let report = Report {
        solvers: [&ours]
            .into_iter()
            .chain(&arguments.solver)
            .map(|solver| solver.name.clone())
            .collect(),
        rows: rows?,
        allows_unsolved: arguments.allow_unsolved || !arguments.solver.is_empty(),
    };
    if let Some(path) = &arguments.json {
        write_file(path, &report.json())?;
    }
    if let Some(path) = &arguments.junit {
        write_file(path, &report.junit())?;
    }
    print(report.summary())?;
    Ok(u8::from(report.failure_count() > 0))
}

fn run_script(
    path: &Path,
    ours: &Contestant,
    others: &[Contestant],
    checker: Option<&Checker>,
    limits: Limits,
) -> io::Result<Row> {
    if is_notation(path) {
        let skipped = |_| Finding::without_run((Status::Unchecked, "it is not SMT-LIB".into()));
        let own = notation::judge(path, ours, limits).map_err(at_path(path))?;
        let findings = [own].into_iter().chain(others.iter().map(skipped)).collect();
        let certification = checker.map(|_| Certification::Missing("it is not SMT-LIB".into()));
        return Ok(Row { path: path.into(), findings, disagreements: Vec::new(), certification });
    }
    let script = Script::read(path).map_err(at_path(path))?;
    let mut findings = vec![judge::judge_nucad(path, &script, ours, limits)?];
    let certify = |checker: &Checker| checker.certify(path, &script, ours, &mut findings[0]);
    let certification = checker.map(certify).transpose()?;
    for other in others {
        findings.push(judge::judge_other(path, &script, other, limits)?);
    }
    let disagreements = disagreements(&script, &mut findings);
    Ok(Row { path: path.into(), findings, disagreements, certification })
}

/// Links to folders are followed only when they are named, so that no search goes in circles.
fn collect_scripts(path: &Path, found: &mut Vec<PathBuf>) -> io::Result<()> {
    if !fs::metadata(path).map_err(at_path(path))?.is_dir() {
        found.push(path.into());
        return Ok(());
    }
    let entries = fs::read_dir(path).and_then(Iterator::collect::<io::Result<Vec<_>>>);
    let mut entries = entries.map_err(at_path(path))?;
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        let path = entry.path();
        if entry.file_type()?.is_dir() {
            collect_scripts(&path, found)?;
        } else if has_extension(&path, "smt2") || is_notation(&path) {
            found.push(path);
        }
    }
    Ok(())
}
