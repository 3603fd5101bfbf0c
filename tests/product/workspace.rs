//! `undo`, `%`, `save`, `load` and the other statements about a session.

use std::fs;
use std::path::Path;

use nucad::{Options, run_infix};

use crate::support::{command, finish};

fn ask(folder: &Path, statements: &str) -> String {
    finish(command(&["-e", statements]).current_dir(folder)).output
}

#[test]
fn undo_takes_back_the_last_premise_and_its_names() {
    let folder = tempfile::tempdir().unwrap();
    for (statements, replies) in [
        ("assume t > 0; assume t < 0; undo; prove t > 0; prove t > 1", "true\nfalse  # at t = 1"),
        ("let q = 1; let q = 2; undo; q", "1"),
        ("assume t > 0; undo; integer t; find 2 t = 1", "false"),
        ("assume t > 0; push; let q = 1; pop; undo; assumptions; find t = 0", "t = 0"),
        ("assume t > 0; timeout 7; push; undo; timeout; pop", "7"),
        ("assume t > 0; integer k; let q = k; assumptions", "assume t > 0\nlet q = k"),
    ] {
        assert_eq!(ask(folder.path(), statements).trim_end(), replies, "{statements}");
    }
    assert!(ask(folder.path(), "undo").contains("nothing is assumed"));
}

#[test]
fn the_last_result_can_be_used() {
    let folder = tempfile::tempdir().unwrap();
    for (statements, last) in [
        ("eliminate exists t: t^2 < k; let Range = %; 1; prove Range <=> k > 0", "true"),
        ("solve k t = 1 for t; prove % <=> k t = 1", "true"),
        ("maximize t where t^2 <= 3; %^2 + 7 % 4", "6"),
        ("exp(1); prove 2 < % < 3", "true"),
    ] {
        assert_eq!(ask(folder.path(), statements).lines().last(), Some(last), "{statements}");
    }
    for statements in ["% + 1", "maximize t; %"] {
        assert!(ask(folder.path(), statements).contains("no last result"), "{statements}");
    }
    assert!(ask(folder.path(), "2; 5% + 1").contains("error"));
}

#[test]
fn what_is_saved_is_loaded_as_it_was() {
    let folder = tempfile::tempdir().unwrap();
    let mixed = "; a comment\r\n(declare-fun g (Real) Real) ; another\r\n(assert (> (g 0.0)\r\n 1))\r\nassume t > g(0)\r\n";
    fs::write(folder.path().join("mixed.txt"), mixed).unwrap();
    let state = "load mixed.txt; integer k; t + 2; let q = %; push; assume 0 < k < 2; let q = q + k; let w = 0; undo";
    let questions = "assumptions; q; prove q > 4; pop; q; prove t > 1; find k = 5, t = 3, g(0) = 2";
    let before = ask(folder.path(), &format!("{state}; save 'my state.nucad'; {questions}"));
    let after = ask(folder.path(), &format!("load 'my state.nucad'; {questions}"));
    assert!(after.ends_with("t + k + 2\ntrue\nt + 2\ntrue\nt = 3, k = 5\n"), "{after}");
    assert_eq!(before, format!("t + 2\n{after}"));
}

#[test]
fn a_file_with_an_error_leaves_nothing_behind() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("bad.nucad"), "reset\nassume t < 0\nassume (\n").unwrap();
    fs::write(folder.path().join("loop.nucad"), "load loop.nucad\n").unwrap();
    let script =
        "assume t > 0\nload bad.nucad\nload loop.nucad\nload none\nsave notes.txt\nassumptions\n";
    fs::write(folder.path().join("script"), script).unwrap();
    let mut nucad = command(&["--syntax", "infix"]);
    nucad.current_dir(&folder).stdin(fs::File::open(folder.path().join("script")).unwrap());
    let output = finish(&mut nucad).output;
    for message in
        ["in bad.nucad, line 3 column 8", "load each other", "cannot read", "ends in '.nucad'"]
    {
        assert!(output.contains(message), "{output}");
    }
    assert!(output.ends_with("\nassume t > 0\n"), "{output}");
}

#[test]
fn a_picture_gets_a_file_of_its_own() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(ask(folder.path(), "plot s^2 + t^2 < 1; plot t > 0"), "plot-1.svg\nplot-2.svg\n");
    assert!(fs::read_to_string(folder.path().join("plot-1.svg")).unwrap().contains("<svg"));
    assert!(ask(folder.path(), "plot r + s + t > 0").contains("one or two real names"));
}

#[test]
fn a_script_inside_a_program_touches_no_file() {
    for statement in ["save s.nucad", "load Cargo.toml", "plot t > 0"] {
        let mut replies = Vec::new();
        run_infix(statement.as_bytes(), &mut replies, Options::default()).unwrap();
        assert!(String::from_utf8(replies).unwrap().contains("this script cannot"), "{statement}");
    }
}

#[test]
fn the_examples_of_the_help_are_answered() {
    let folder = tempfile::tempdir().unwrap();
    for word in ["eliminate", "prove", "find", "solve", "minimize", "factor", "let", "timeout"] {
        let help = ask(folder.path(), &format!("help {word}"));
        let reply = ask(folder.path(), help.split("  ").next().unwrap());
        assert!(help.lines().count() == 2 && !reply.contains("error"), "{help}{reply}");
    }
}
