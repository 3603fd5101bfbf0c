//! All real solutions of systems of equations.

use crate::support::run_input;

/// The lines of `get-solutions`, in three decimals.
fn solutions(names: &[String], assertions: &str) -> Vec<String> {
    let declarations: String =
        names.iter().map(|name| format!("(declare-const {name} Real)")).collect();
    let options = "(set-option :pp.decimal true)(set-option :pp.decimal_precision 3)";
    let script = format!(
        "{options}{declarations}(assert (and {assertions}))(get-solutions ({}))",
        names.join(" ")
    );
    let output = run_input(&[], script).output;
    assert!(output.starts_with("(\n") || output == "()\n", "{output}");
    output.lines().filter_map(|line| line.strip_prefix("  ")).map(String::from).collect()
}

fn in_plane(assertions: &str) -> Vec<String> {
    solutions(&["y", "x"].map(String::from), assertions)
}

#[test]
fn solutions_that_share_a_coordinate_are_sorted_by_the_next() {
    assert_eq!(
        in_plane("(= (* y y) 2) (= (* x x) (+ y 3))"),
        [
            "((y (- 1.414?)) (x (- 1.259?)))",
            "((y (- 1.414?)) (x 1.259?))",
            "((y 1.414?) (x (- 2.101?)))",
            "((y 1.414?) (x 2.101?))"
        ]
    );
}

#[test]
fn a_side_condition_is_exact_at_a_multiple_solution() {
    let touching = "(= y (* (- (* x x) 2) (- (* x x) 2))) (= (* y (+ y 1)) 0)";
    assert_eq!(
        in_plane(&format!("{touching} (>= (* x x x) (* 2 x)) (distinct x 1) (> x 0)")),
        ["((y 0.0) (x 1.414?))"]
    );
    assert!(in_plane(&format!("{touching} (> (* x x x) (* 2 x))")).is_empty());
}

#[test]
fn a_complex_curve_may_have_finitely_many_real_points() {
    let curve = "(= (+ (* (- (* x x) 2) (- (* x x) 2)) (* (- y x) (- y x))) 0)";
    assert_eq!(in_plane(curve), ["((y (- 1.414?)) (x (- 1.414?)))", "((y 1.414?) (x 1.414?))"]);
}

#[test]
fn independent_parts_are_solved_separately() {
    // Together they have 3 to the power of 40 complex solutions.
    let names: Vec<String> = (0..40).map(|at| format!("x{at}")).collect();
    let cubes: String =
        names.iter().map(|name| format!("(= (* {name} {name} {name}) 2)")).collect();
    let values: Vec<String> = names.iter().map(|name| format!("({name} 1.259?)")).collect();
    assert_eq!(solutions(&names, &cubes), [format!("({})", values.join(" "))]);
    // A part without a solution settles it, whatever the others are.
    assert!(in_plane("(> y 0) (= (* x x) (- 1))").is_empty());
}
