//! Solutions and proofs by boxes.

use itertools::Itertools;

use crate::support::run_input;

/// Declares `x1`, `x2` and so on, each between two numbers.
fn boxed(count: usize, low: &str, high: &str) -> String {
    let declare = |at| format!("(declare-const x{at} Real) (assert (<= {low} x{at} {high}))\n");
    (1..=count).map(declare).collect()
}

fn reply(arguments: &[&str], script: &str) -> String {
    let limit: &[_] = if arguments.contains(&"--timeout") { &[] } else { &["--timeout", "20"] };
    run_input(&[arguments, limit].concat(), script).output.trim().to_owned()
}

/// Branch and prune alone must prove that `term` stays below the first bound. It must not prove that of the second,
/// which some point exceeds.
fn assert_maximum_between(context: &str, term: &str, [above, below]: [&str; 2]) {
    let script = |bound| format!("{context} (assert (> {term} {bound})) (check-sat)");
    assert_eq!(reply(&["--methods", "prune"], &script(above)), "unsat", "{term}");
    // It finds no models, so it may go on until the limit.
    assert_eq!(
        reply(&["--methods", "prune", "--timeout", "0.3"], &script(below)),
        "unknown",
        "{term}"
    );
    assert_eq!(reply(&[], &script(below)), "sat", "{term}");
}

#[test]
fn an_angle_of_a_triangle_is_bounded_by_its_sides() {
    // With squares of sides up to 3, the widest angle is that of sides 1, 1 and √3, which is 2π/3 = 2.09439….
    let area = "(declare-const r Real) (assert (> r 0))
        (assert (= (* r r) (- (* 4 x1 x2) (* (+ x1 x2 (- x3)) (+ x1 x2 (- x3))))))";
    let angle = "(- (/ real.pi 2) (arctan (/ (+ x1 x2 (- x3)) r)))";
    assert_maximum_between(&(boxed(3, "1", "3") + area), angle, ["2.0944", "2.0943"]);
}

#[test]
fn terms_that_cancel_do_not_blur_a_maximum_within_the_box() {
    // The entropy of five shares is at most log 5 = 1.60943….
    let total = "(+ x1 x2 x3 x4 1)";
    let parts = (1..=4).map(|at| format!("(* x{at} (log x{at}))")).join(" ");
    let entropy = format!("(- (log {total}) (/ (+ {parts}) {total}))");
    assert_maximum_between(&boxed(4, "0.5", "2"), &entropy, ["1.6095", "1.609"]);
}

#[test]
fn unknowns_that_occur_only_in_differences_may_have_any_common_offset() {
    // This is 2 sin(x1 - x2) cos(x3), at most 2 cos 1 = 1.08060….
    let sines = "(+ (sin (+ x1 (- x2) x3)) (sin (- x1 x2 x3)))";
    let near = "(assert (<= (- 4) (- x1 x2) 4)) (assert (<= 1 x3 2))";
    let context = boxed(3, "(- 1000000)", "1000000") + near;
    assert_maximum_between(&context, sines, ["1.0807", "1"]);
    // The bounds on the unknowns themselves still count: the sine of 1 is 0.84147….
    let twice = "(+ (sin (- x1 x2)) (sin (- x1 x2 x3)))";
    assert_maximum_between(&boxed(3, "0", "1"), twice, ["1.683", "1.682"]);
    let model = reply(&[], &format!("{context} (assert (> {sines} 1)) (check-sat) (get-model)"));
    assert!(model.matches("define-fun").count() == 3 && !model.contains("interval"), "{model}");
}

#[test]
fn monotonicity_settles_a_claim_that_is_tight_at_a_corner() {
    let script = |relation| {
        let claim = format!(
            "(assert ({relation} (+ (exp x1) (* x1 x2) (sin x2) (- x3) (* 2 (arctan x3))) 1))"
        );
        format!("{} {claim} (check-sat)", boxed(3, "0", "0.5"))
    };
    assert_eq!(reply(&["--methods", "prune"], &script("<")), "unsat");
    assert_eq!(reply(&[], &script("<=")), "sat");
}

#[test]
fn integers_functions_and_scopes_work_beside_boxes() {
    let script = "(declare-const n Int) (declare-const x Real) (declare-const y Real) (declare-fun f (Real) Real)
        (assert (<= 1 n 21)) (assert (<= 0 x 1)) (assert (<= 0 y 1)) (assert (<= 0 (f x) 0.001))
        (push) (assert (> (+ (sin n) (* (f x) (cos (- x y)) (exp (- x y)))) 0.995)) (check-sat) (pop)
        (push) (assert (> (+ (sin n) (* (f x) (cos (- x y)) (exp (- x y)))) 0.9915)) (check-sat) (get-value (n)) (pop)
        (assert (= x y)) (assert (> (/ (sin x) (- x y)) 5)) (check-sat)";
    for threads in ["1", "3"] {
        let replies = reply(&["--threads", threads], script);
        assert_eq!(replies.split_whitespace().join(" "), "unsat sat ((n 14)) sat");
    }
}

#[test]
fn a_long_chain_of_equations_has_a_proved_solution() {
    // Bratu's boundary value problem, on a grid.
    let at = |at: usize| if (1..=20).contains(&at) { format!("x{at}") } else { "0".into() };
    let equation = |own: usize| {
        let [left, own, right] = [own - 1, own, own + 1].map(at);
        format!("(assert (= (+ {left} {right} (/ (exp {own}) 441)) (* 2 {own})))")
    };
    let script = boxed(20, "(- 100)", "20") + &(1..=20).map(equation).join("\n");
    assert_eq!(reply(&[], &(script + "(check-sat)")), "sat");
}

#[test]
fn solutions_are_counted_as_a_substitution_counts_them() {
    for (system, count) in [
        // Each sine is ±1/2, and each has two such arguments in a period.
        ("sin(x)^2 + sin(y)^2 = 1/2, sin(x)^2 = sin(y)^2, 0 < x < 6, 0 < y < 6", "16"),
        // With u = exp x and v = exp y, these are the pairs of 2 and 3.
        ("exp(x) + exp(y) = 5, exp(x + y) = 6, -9 < x < 9, -9 < y < 9", "2"),
        ("exp(x) + exp(y) = 5, exp(x + y) = 7, -9 < x < 9, -9 < y < 9", "0"),
        // One solution lies on a bound.
        ("sin(x) = y, x = 2 y, 0 <= x < 9", "2"),
        ("sin(x) = y, x = 2 y, 0 < x < 9", "1"),
    ] {
        assert_eq!(
            reply(&["--syntax", "infix"], &format!("count {system} for x, y\n")),
            count,
            "{system}"
        );
    }
}
