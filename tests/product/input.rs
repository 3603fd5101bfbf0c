//! Input that is deep, shared, broken, or saved in another encoding.

use crate::support::{run_file, run_input};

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
