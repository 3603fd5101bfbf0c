//! The prompt, on a pseudo-terminal.

use std::path::Path;
use std::process::Stdio;

use fastrand::Rng;
use itertools::Itertools;
use rexpect::error::Error;
use rexpect::reader::Options;
use rexpect::session::{PtySession, spawn_with_options};

use crate::support::{command, hard_problem};

fn start(history: &Path) -> Result<PtySession, Error> {
    let mut program = command(&[]);
    program.stdin(Stdio::inherit()).stdout(Stdio::inherit()).stderr(Stdio::inherit());
    program.env("TERM", "xterm").env("NUCAD_HISTORY", history);
    spawn_with_options(
        program,
        Options::new().timeout_ms(Some(60_000)).strip_ansi_escape_codes(false),
    )
}

/// Types `keys` at the next prompt.
fn enter(terminal: &mut PtySession, prompt: &str, keys: &str) -> Result<(), Error> {
    terminal.exp_string(prompt)?;
    terminal.send(keys)?;
    terminal.flush()
}

#[test]
fn a_person_can_work_at_the_prompt() -> Result<(), Error> {
    let folder = tempfile::tempdir().unwrap();
    let history = folder.path().join("history");
    let terminal = &mut start(&history)?;

    // Each entry changes the depth, so that its own prompt is not taken for the next one.
    enter(terminal, "nucad> ", "(declare-c\t width Real) (push)\r")?;
    enter(terminal, "nucad[1]> ", "(assert (= (* wid\t width)\r2)) (assert (> width 0)) (push)\r")?;
    enter(terminal, "nucad[2]> ", "(assert (> wide 0))\r")?;
    terminal.exp_string("  (assert (> wide 0))\r\n             ^^^^\r\n")?;
    enter(terminal, "nucad[2]> ", &format!("(push) {} (check-sat)\r", hard_problem()))?;
    terminal.exp_string("Ctrl-C stops")?;
    terminal.send_control('c')?;
    terminal.exp_string("unknown ; interrupted")?;
    enter(terminal, "nucad[3]> ", "(pop) (check-sat) (get-model)\r")?;
    terminal.exp_string(" 1.41421356237")?;
    enter(terminal, "nucad[2]> ", "\u{4}")?;
    terminal.exp_eof()?;

    assert!(std::fs::read_to_string(history).unwrap().contains("(declare-const width Real)"));
    Ok(())
}

#[test]
fn a_long_optimisation_shows_its_gap_and_keeps_its_bounds() -> Result<(), Error> {
    let folder = tempfile::tempdir().unwrap();
    let (terminal, script) =
        (&mut start(&folder.path().join("history"))?, folder.path().join("spins.smt2"));
    let (mut rng, names) = (Rng::with_seed(1), (0..36).map(|at| format!("n{at}")).collect_vec());
    let declare = |name| format!("(declare-const {name} Int)(assert (<= 0 {name} 8))");
    let product = |[a, b]: [_; 2]| format!("(* (- {} 9) (- {a} 4) (- {b} 4))", rng.u8(..=18));
    let cost = names.iter().array_combinations().map(product).join(" ");
    std::fs::write(&script, names.iter().map(declare).join("") + &format!("(minimize (+ {cost}))"))
        .unwrap();

    enter(terminal, "nucad> ", &format!("load {}\r", script.display()))?;
    enter(terminal, "nucad> ", "(push) (check-sat)\r")?;
    terminal.exp_regex(r"best -\d+\.\d+, bound -\d+\.\d+, gap \d")?;
    terminal.send_control('c')?;
    terminal.exp_string("unknown ; interrupted")?;
    enter(terminal, "nucad[1]> ", "(get-objectives)\r")?;
    terminal.exp_regex(r"\(interval \(- [\d.]+\) \(- [\d.]+\)\)")?;
    Ok(())
}

#[test]
fn undo_and_completion_serve_both_languages() -> Result<(), Error> {
    let terminal = &mut start(Path::new(""))?;
    enter(
        terminal,
        "nucad> ",
        "(declare-const v Real) (assert (> v 3)) (assert (< v 0)) (push)\r",
    )?;
    enter(terminal, "nucad[1]> ", "und\t; push\r")?;
    enter(terminal, "nucad[2]> ", "assumpt\t; find v^2 = 16; push\r")?;
    terminal.exp_string("(assert (> v 3))\r\nv = 4")?;
    enter(terminal, "nucad[3]> ", "help maximiz\t\r")?;
    terminal.exp_string("the exact optimum").map(drop)
}

#[test]
fn a_script_that_is_pasted_without_brackets_loses_nothing() -> Result<(), Error> {
    let terminal = &mut start(Path::new(""))?;
    // A chain of inequalities that only its last line closes. It is longer than the editor's buffer.
    let mut script = String::from(
        "(declare-const vv Real)\r(declare-const\tv\tReal)\r(define-const v0 Real v)\r",
    );
    for at in 1..=30 {
        script += &format!("(declare-const v{at} Real)\r(assert\r\t\t(<\tv{}\tv{at}))\r", at - 1);
    }
    enter(
        terminal,
        "nucad> ",
        &(script + "(check-sat)\r(assert (< v30 v))\r(check-sat)\r(exit)\r"),
    )?;
    let screen = terminal.exp_eof()?;
    let replies = screen.lines().map(str::trim);
    let replies: Vec<&str> =
        replies.filter(|line| matches!(*line, "sat" | "unsat") || line.contains("error")).collect();
    assert_eq!(replies, ["sat", "unsat"], "{screen}");
    Ok(())
}

#[test]
fn a_reply_of_many_screens_is_held_back() -> Result<(), Error> {
    let folder = tempfile::tempdir().unwrap();
    let (terminal, file) = (&mut start(&folder.path().join("history"))?, folder.path().join("all"));
    enter(terminal, "nucad> ", "expand (a + b + c + d + 1)^10\r")?;
    terminal.exp_string("'more' shows them all")?;
    enter(terminal, "nucad> ", "more\r")?;
    terminal.exp_string("10 d + 1")?;
    enter(terminal, "nucad> ", &format!("more > {}\r", file.display()))?;
    enter(terminal, "nucad> ", "exit\r")?;
    terminal.exp_eof()?;
    assert_eq!(std::fs::read_to_string(file).unwrap().matches(" + ").count(), 1000);
    Ok(())
}
