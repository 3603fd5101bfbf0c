//! `regress --proofs`: has nucad certify the last answer of a script, and the checker judge that.

use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::path::Path;

use super::expectation::Script;
use super::finding::{Finding, Status};
use super::process::{Contestant, Input, Limits};
use crate::frontend::smtlib::lexer::normalize;

#[derive(Debug)]
pub enum Certification {
    Valid,
    /// There is no certificate, or no verdict on it.
    Missing(String),
    Invalid(String),
}

impl Certification {
    pub const NAMES: [&str; 3] = ["certified", "uncertified", "invalid"];

    pub fn name(&self) -> &'static str {
        let [valid, missing, invalid] = Self::NAMES;
        match self {
            Certification::Valid => valid,
            Certification::Missing(_) => missing,
            Certification::Invalid(_) => invalid,
        }
    }

    pub fn reason(&self) -> &str {
        match self {
            Certification::Valid => "",
            Certification::Missing(reason) | Certification::Invalid(reason) => reason,
        }
    }
}

pub struct Checker {
    program: Contestant,
    /// For the proof, and again for its check.
    limits: Limits,
}

impl Checker {
    /// One that does not start would leave all scripts uncertified, and the run would pass.
    pub fn new(command: &str, limits: Limits) -> io::Result<Checker> {
        let program = Contestant::named("checker", command).map_err(io::Error::other)?;
        let trial =
            program.run(Input::Argument(Path::new("--help")), Limits { time: None, ..limits });
        match trial.is_ok_and(|run| run.status.is_some_and(|status| status.success())) {
            true => Ok(Checker { program, limits }),
            false => Err(io::Error::other(format!(
                "--proofs cannot run '{command}': install it with `pip install ./checker`, or name it with --checker"
            ))),
        }
    }

    /// An invalid certificate makes nucad's `finding` wrong.
    pub fn certify(
        &self,
        path: &Path,
        script: &Script,
        nucad: &Contestant,
        finding: &mut Finding,
    ) -> io::Result<Certification> {
        let last = script.steps.iter().rposition(|step| step.is_check() || step.name() == "get-qe");
        let answer = finding.answers.iter().find(|answer| Some(answer.step) == last);
        let Some(answer) = answer.filter(|answer| answer.text != "unknown") else {
            return Ok(Certification::Missing("there is no answer to certify".into()));
        };
        let (line, folder) = (answer.line, tempfile::tempdir()?);
        let proof = folder.path().join("proof");
        let mut flag = OsString::from("--proof=");
        flag.push(&proof);
        let input = Input::Standard(File::open(path)?);
        let (run, diagnostics) = nucad.with(flag).run_with_diagnostics(input, self.limits)?;
        let reason = diagnostics.lines().last().unwrap_or_default();
        let reason = reason.trim_start_matches("nucad: no certificate: ").to_owned();
        let certification = match run.status {
            None => Certification::Missing("the proof ran out of time".into()),
            // An error in a script on standard input does not give this status.
            Some(status) if status.code() == Some(1) => Certification::Invalid(reason),
            Some(status) if !status.success() => {
                finding.note(line, (Status::Crash, format!("under --proof, {status}")));
                Certification::Missing("the prover crashed".into())
            }
            Some(_) if !proof.exists() => Certification::Missing(reason),
            Some(_) => self.check(path, &proof, &answer.text)?,
        };
        if let Certification::Invalid(reason) = &certification {
            finding.note(line, (Status::Wrong, format!("invalid certificate: {reason}")));
        }
        Ok(certification)
    }

    fn check(&self, script: &Path, proof: &Path, answer: &str) -> io::Result<Certification> {
        let run = self.program.with(script).run(Input::Argument(proof), self.limits)?;
        let Some(status) = run.status else {
            return Ok(Certification::Missing("the checker ran out of time".into()));
        };
        if let Some(reason) = run.output.strip_prefix("invalid:") {
            return Ok(Certification::Invalid(reason.trim().into()));
        }
        let Some(claim) = run.output.strip_prefix("valid").filter(|_| status.success()) else {
            return Ok(Certification::Missing(format!("the checker gave no verdict, {status}")));
        };
        // A model may follow `sat`.
        let verdict = answer.split([' ', '(']).next().filter(|of| matches!(*of, "sat" | "unsat"));
        Ok(match (normalize(claim), verdict) {
            (claim, _) if claim == verdict.unwrap_or(answer) => Certification::Valid,
            (claim, Some(verdict)) => {
                Certification::Invalid(format!("it proves {claim}, and the answer was {verdict}"))
            }
            (_, None) => Certification::Missing("the second run gave another formula".into()),
        })
    }
}
