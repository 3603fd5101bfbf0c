//! Input that is deep, shared, broken, or saved in another encoding.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::support::{command, finish, run_file, run_input};

const DEPTH: usize = 1_000_000;

/// The output for `x > 0` and the formula `open…open inner close…close`.
fn nest(open: &str, inner: &str, close: &str, depth: usize) -> String {
    let formula = [open.repeat(depth), inner.into(), close.repeat(depth)].concat();
    run_file(&[], format!("(declare-const x Real)(assert (> x 0))(assert {formula})(check-sat)"))
        .output
}

#[test]
fn a_million_nested_lets_work() {
    assert_eq!(nest("(let ((x (+ x 1))) ", "(< x 1000001)", ")", DEPTH), "sat\n");
}

#[test]
fn a_million_nested_connectives_work() {
    assert_eq!(nest("(not (or (< x 0) ", "(> x 1)", "))", DEPTH / 2), "sat\n");
}

#[test]
fn shared_terms_are_not_expanded() {
    assert_eq!(nest("(let ((x (+ x x))) ", "(< x 0)", ")", 1000), "unsat\n");
    let doubling = "(let ((p (ite (> x 1) (xor p (> x 2)) (xor p (> x 3))))) ".repeat(100);
    assert_eq!(
        nest(
            "(let ((p (< x 0))) ",
            &format!("{doubling}(and p (< x 1)){}", ")".repeat(100)),
            ")",
            1
        ),
        "unsat\n"
    );
}

#[test]
fn a_result_that_would_blow_up_is_written_with_lets() {
    let declarations: String =
        (0..40).map(|at| format!("(declare-const p{at} Bool)(declare-const q{at} Bool)")).collect();
    let lets: String =
        (1..40).map(|at| format!("(let ((p0 (ite p{at} (xor p0 q{at}) (xor p0 q0)))) ")).collect();
    let formula = format!("{lets}p0{}", ")".repeat(39));
    let result = run_file(&[], format!("{declarations}(simplify {formula})")).output;
    assert!(result.starts_with("(let ") && result.len() < 10_000, "{result}");
    let comparison = format!("{declarations}(assert (xor {formula} {result}))(check-sat)");
    assert_eq!(run_file(&[], comparison).output, "unsat\n");
}

#[test]
fn encodings_and_line_ends_do_not_matter() {
    let script = "; café\n(declare-const |é| Real)\n(assert (= (* 2 é) 1)) ; half\n(check-sat)\n(get-value (é))\n(pop)\n";
    let expected = "sat\n((é (/ 1.0 2.0)))\n(error \"line 6 column 2: cannot pop 1: the stack has depth 0\")\n";
    let marked = format!("\u{FEFF}{script}");
    let variants: [Vec<u8>; 7] = [
        script.into(),
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        script.chars().map(|character| character as u8).collect(),
        script.replace('\n', "\r\n").into(),
        script.replace('\n', "\r").into(),
    ];
    for bytes in variants {
        assert_eq!(run_file(&[], &bytes).output, expected, "{bytes:?}");
    }
}

#[test]
fn input_that_ends_early_is_an_error() {
    for (script, message) in [
        (
            "\n (assert (and true",
            "line 2 column 2: the input ends before this parenthesis is closed",
        ),
        ("(echo \"a)", "line 1 column 7: this string has no closing quote"),
        ("(declare-const |a Real)", "line 1 column 16: this quoted symbol has no closing bar"),
        (")", "line 1 column 1: expected '(' to start a command, but found ')'"),
    ] {
        assert_eq!(run_input(&[], script).output, format!("(error \"{message}\")\n"));
    }
}

#[test]
fn an_error_that_quotes_a_symbol_is_one_string_on_one_line() {
    assert_eq!(
        run_input(&[], "(assert |a\"\nb|)").output,
        "(error \"line 1 column 9: unknown constant '|a\"\" b|'\")\n"
    );
}

/// A way in which an editor or a shell saves a text.
type Saving = fn(&str) -> Vec<u8>;

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{FEFF}{text}").encode_utf16().flat_map(bytes).collect()
}

const ENCODINGS: [Saving; 4] = [
    |text| format!("\u{FEFF}{}", text.replace('\n', "\r\n")).into(),
    |text| text.trim_end().replace('\n', "\r").into(),
    |text| utf16(&text.replace('\n', "\r\n"), u16::to_le_bytes),
    |text| utf16(text, u16::to_be_bytes),
];

/// Blank lines and spaces around each line that leaves no string or quoted name open.
fn padded(text: &str) -> Vec<u8> {
    let (mut padded, mut open) = (String::from("\n \n"), None);
    for line in text.lines() {
        for character in line.chars() {
            open = match (open, character) {
                (None, ';' | '#') => break,
                (None, '"' | '|' | '`') => Some(character),
                _ => open.filter(|&quote| quote != character),
            };
        }
        padded += &format!("{line}{}", if open.is_none() { " \t\n\n  \n" } else { "\n" });
    }
    padded.into()
}

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn output_in(folder: &Path, arguments: &[&str]) -> String {
    let done = finish(command(arguments).current_dir(folder));
    assert_eq!(done.status, Some(0), "{arguments:?}: {}{}", done.output, done.diagnostics);
    done.output
}

/// The status and the answers of each sample, saved in this way under a name in capitals.
fn results(folders: &[&str], save: Saving) -> Vec<(Value, Vec<String>)> {
    let copies = tempfile::tempdir().unwrap();
    for entry in folders.iter().flat_map(|own| fs::read_dir(Path::new(ROOT).join(own)).unwrap()) {
        let path = entry.unwrap().path();
        let name = path.strip_prefix(ROOT).unwrap().to_str().unwrap().replace(['/', '\\'], "-");
        let text = fs::read_to_string(&path).unwrap();
        fs::write(copies.path().join(name.to_uppercase()), save(&text)).unwrap();
    }
    output_in(copies.path(), &["regress", ".", "--timeout", "0", "--json", "json"]);
    let json: Value =
        serde_json::from_slice(&fs::read(copies.path().join("json")).unwrap()).unwrap();
    let result = |result: &Value| {
        let answers = result["answers"].as_array().unwrap().iter();
        let texts = answers.map(|answer| answer["answer"].as_str().unwrap());
        // Blank lines move an error.
        let placeless = texts.map(|text| text.split_once(" column ").map_or(text, |parts| parts.1));
        (result["status"].clone(), placeless.map(String::from).collect())
    };
    json["results"].as_array().unwrap().iter().map(result).collect()
}

#[test]
fn the_samples_give_the_same_results_however_they_are_saved() {
    let folders = [
        "regress/errors",
        "examples/scripts",
        "regress/clients",
        "regress/commands",
        "regress/language",
    ];
    let clean = results(&folders, |text| text.into());
    assert!(clean.len() > 20 && clean.iter().all(|result| result.0 == "solved"), "{clean:?}");
    for (at, save) in ENCODINGS.into_iter().enumerate() {
        assert_eq!(results(&folders, save), clean, "encoding {at}");
    }
    // The errors expect their lines.
    assert_eq!(results(&folders[1..], padded), results(&folders[1..], |text| text.into()));
}

/// What a plain run, `plot`, `split` and `join` give if each file that they read is saved in this way.
fn all_subcommands(save: Saving, [smtlib, notation]: [&str; 2]) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    let run = |arguments: &[&str]| output_in(folder.path(), arguments);
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), save(text)).unwrap();
    let read = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    write(
        smtlib,
        &fs::read_to_string(Path::new(ROOT).join("examples/scripts/cubic.smt2")).unwrap(),
    );
    write(notation, "# half a disc\nassume μ ≥ 0\nfind μ^2 +\n  y^2 < 1\n");
    let mut outputs = Vec::new();
    for name in [smtlib, notation] {
        outputs.extend([run(&[name]), run(&["plot", name, "-o", "a.svg"]), read("a.svg")]);
    }
    assert_eq!(run(&["split", smtlib, "--parts", "2", "-o", "."]), "2\n");
    for part in ["part-1.smt2", "part-2.smt2"] {
        outputs.push(read(part));
        write(part, &read(part));
        write(&format!("{part}.out"), &run(&[part]));
    }
    write("manifest.json", &read("manifest.json"));
    outputs.push(run(&["join", "."]));
    outputs
}

#[test]
fn every_subcommand_reads_files_alike() {
    let clean = all_subcommands(|text| text.into(), ["a.smt2", "a.nucad"]);
    for (at, save) in ENCODINGS.into_iter().chain([padded as Saving]).enumerate() {
        assert!(all_subcommands(save, ["A.SMT2", "A.NUCAD"]) == clean, "way {at}");
    }
}
