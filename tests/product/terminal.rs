//! The prompt, on a pseudo-terminal.

use rexpect::error::Error;
use rexpect::reader::Options;
use rexpect::session::{PtySession, spawn_with_options};

use crate::support::{command, hard_problem};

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
    let mut program = command(&[]);
    program.env("TERM", "xterm").env("NUCAD_HISTORY", &history);
    let options = Options::new().timeout_ms(Some(60_000)).strip_ansi_escape_codes(false);
    let terminal = &mut spawn_with_options(program, options)?;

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
