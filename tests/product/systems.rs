//! All real solutions of systems of equations.

use fastrand::Rng;

use crate::support::run_input;

/// The lines of `get-solutions`, in three decimals.
fn solutions(names: &[String], assertions: &str) -> Vec<String> {
    let declarations = declared(names);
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

fn notation(settings: &[&str], script: &str) -> String {
    run_input(&[&["--syntax", "infix"], settings].concat(), script).output
}

/// The numbers that follow `mark` in a text.
fn numbers_after(mark: &str, text: &str) -> Vec<f64> {
    let number = |rest: &str| rest.split([',', ' ', '\n']).next()?.parse().ok();
    text.split(mark).skip(1).filter_map(number).collect()
}

/// Katsura's system with the unknowns `u0`, `u1`… up to `last`.
fn katsura(last: i32) -> (Vec<String>, String) {
    let unknown = |at: i32| if at.abs() <= last { format!("u{}", at.abs()) } else { "0".into() };
    let sum = |summand: &dyn Fn(i32) -> String| {
        format!("(+ {})", (-last..=last).map(summand).collect::<Vec<_>>().join(" "))
    };
    let convolution = |shift| {
        format!(
            "(= u{shift} {})",
            sum(&|at| format!("(* {} {})", unknown(at), unknown(shift - at)))
        )
    };
    let equations: String = (0..last).map(convolution).collect();
    ((0..=last).map(unknown).collect(), format!("{equations} (= 1 {})", sum(&unknown)))
}

fn declared(names: &[String]) -> String {
    names.iter().map(|name| format!("(declare-const {name} Real)")).collect()
}

#[test]
fn algebraic_coefficients_share_one_field() {
    // Each equation has two numbers of the degree 6 or 3, and all are in one field of the degree 12.
    let corner = |at| format!("(cos({at} pi/7) - a)^2 + (2 sin({at} pi/7) - b)^2 = r");
    let script = format!("solve {}, {}, {} for a, b, r", corner(1), corner(2), corner(4));
    let reply = notation(&["reproducible-resource-limit=100000000"], &script);
    let [a, b, r] = numbers_after("≈ ", &reply)[..] else { panic!("{reply}") };
    for angle in [1.0, 2.0, 4.0].map(|at| at * std::f64::consts::PI / 7.0) {
        assert!(((angle.cos() - a).powi(2) + (2.0 * angle.sin() - b).powi(2) - r).abs() < 1e-8);
    }
}

#[test]
fn a_repeated_number_is_one_unknown() {
    let sum = (1..=40).map(|at| format!("{at} cos(pi/5) x y")).collect::<Vec<_>>().join(" + ");
    let script = format!("solve {sum} = 820 cos(pi/5), x = 4 y for x, y");
    assert_eq!(
        notation(&["reproducible-resource-limit=20000000"], &script),
        "x = -2, y = -1/2\nx = 2, y = 1/2\n"
    );
}

#[test]
fn a_quotient_by_zero_is_no_number_in_the_notation_and_any_in_smtlib() {
    assert_eq!(notation(&[], "solve y/x = x, x y = x for x, y"), "x = -1, y = 1\nx = 1, y = 1\n");
    let [left, right] = ["((y 1.0) (x (- 1.0)))", "((y 1.0) (x 1.0))"];
    assert_eq!(in_plane("(= (/ y x) x) (= (* x y) x) (distinct x 0)"), [left, right]);
    assert_eq!(in_plane("(= (/ y x) x) (= (* y y) y) (> y 0)"), [left, "((y 1.0) (x 0.0))", right]);
    // Equal dividends have equal quotients.
    assert!(in_plane("(= (* x x) 0) (= (* y y) y) (> y 0) (= (/ y x) 2) (= (/ 1 x) 3)").is_empty());
}

#[test]
fn the_kernel_and_the_checks_list_the_same_solutions() {
    let (mut rng, mut count) = (Rng::with_seed(1), 0);
    let parts = [
        "x",
        "y",
        "(* x y)",
        "(abs x)",
        "(* (sqrt 2) y)",
        "(/ x (+ (* y y) 1))",
        "(ite (< x y) x 1)",
        "(* y y)",
    ];
    let conditions = ["true", "(distinct x y)", "(or (> x 0) (<= y 1))", "(>= (* x y) 0)"];
    for _ in 0..20 {
        let mut part = || format!("(* {} {})", rng.u8(1..4), parts[rng.usize(..parts.len())]);
        let equations = format!("(= (+ (* x x) (* y y)) 5) (= {} (+ {} 1))", part(), part());
        let assertions = format!("{equations} {}", conditions[rng.usize(..conditions.len())]);
        // An integer keeps the kernel out.
        let by_checks = in_plane(&format!("{assertions} (< (to_int x) 9)"));
        assert_eq!(in_plane(&assertions), by_checks, "{assertions}");
        count += by_checks.len();
    }
    assert!(count > 20, "{count}");
}

#[test]
fn a_solution_of_a_high_degree_is_enclosed_unless_its_exact_form_is_asked_for() {
    let script = "solve x^7 = y + 1/3, 10^30 y^5 + 10^6 y = x + 1";
    let short = notation(&[], script);
    assert!(short.len() < 200 && !short.contains("root"), "{short}");
    let exact = notation(&["exact=true"], script);
    assert_eq!(exact.matches("root(").count(), 2);
    assert_eq!(notation(&["readable=false"], script).matches("root(").count(), 2);
    let line = short.lines().next().unwrap();
    for (enclosure, value) in line.split(", ").zip(numbers_after("≈ ", &exact)) {
        let ends: Vec<f64> = enclosure.split(" ≤ ").filter_map(|end| end.parse().ok()).collect();
        assert!(
            ends[0] < ends[1] && ends.iter().all(|end| (end / value - 1.0).abs() < 1e-9),
            "{enclosure}"
        );
    }
    // The enclosures read as a formula that has the solution, but `%` does not stand for them.
    assert!(
        notation(&[], &format!("{}, {line}", script.replace("solve", "count"))).starts_with("1\n")
    );
    assert!(notation(&[], &format!("{script}\n%")).contains("no last result"));
}

#[test]
fn the_complex_roots_of_a_quintic_are_quick() {
    let script = "solve a^5 - 10 a^3 b^2 + 5 a b^4 - a = 1, 5 a^4 b - 10 a^2 b^3 + b^5 = b";
    let reply = notation(&["reproducible-resource-limit=10000000"], script);
    assert_eq!(reply.lines().filter(|line| line.starts_with("a = root(")).count(), 5, "{reply}");
}

#[test]
fn an_unfinished_list_is_unknown_with_its_solutions_in_comments() {
    let limit = "reproducible-resource-limit=3000000";
    let script = "(declare-const n Int)(declare-const m Int)(assert (and (< 0 n) (= m (* 3 n))))(get-solutions (n m))";
    let replies = [
        run_input(&[limit], script).output,
        notation(&[limit], "integer n, m\nsolve 0 < n, m = 3 n"),
    ];
    let forms =
        [("unknown", "; ((n 1) (m 3))"), ("unknown  # resource limit reached", "# n = 1, m = 3")];
    for (reply, (answer, first)) in replies.iter().zip(forms) {
        let lines: Vec<&str> = reply.lines().collect();
        assert_eq!(lines[..2], [answer, first]);
        assert!(
            lines[1..].iter().all(|line| line[..2] == first[..2]) && lines.len() > 3,
            "{reply}"
        );
    }
}

#[test]
fn checks_and_optima_are_answered_by_the_solutions() {
    let (names, equations) = katsura(5);
    let value = |line: &String| {
        numbers_after("(u1 ", &line.replace("(- ", "-").replace(['?', ')'], " "))[0]
    };
    let least = solutions(&names, &equations).iter().map(value).fold(f64::MAX, f64::min);
    let ask = |commands: String| {
        let script = format!(
            "{}(assert (and {equations})){commands}(get-info :last-statistics)",
            declared(&names)
        );
        run_input(
            &["pp.decimal=true", "pp.decimal_precision=3", "reproducible-resource-limit=30000000"],
            script,
        )
        .output
    };
    let bound = |shift: f64| {
        format!("(assert (distinct u2 0))(assert (< u1 (- {:.3})))(check-sat)", -least + shift)
    };
    assert!(ask(bound(-0.001)).starts_with("sat\n") && ask(bound(0.001)).starts_with("unsat\n"));
    let optimum = ask("(minimize u1)(check-sat)(get-info :last-statistics)(get-value (u1))".into());
    assert!(
        optimum.contains(&format!("(u1 (- {:.3}?))", -least)) && optimum.contains("solutions"),
        "{optimum}"
    );
}

#[test]
fn threads_change_no_list() {
    let (names, equations) = katsura(6);
    let script = format!("{}(assert (and {equations}))(get-solutions (u0 u6))", declared(&names));
    let [one, three] = ["1", "3"]
        .map(|threads| run_input(&["pp.decimal=true", "--threads", threads], &script).output);
    assert_eq!((one.lines().count(), &one), (32 + 2, &three));
}

#[test]
fn a_parabola_through_corners_of_a_nonagon_is_quick() {
    let corner = |at| format!("sin({at} pi/9) = k + (cos({at} pi/9) - h)^2/w");
    let script = format!("solve {}, {}, {} for h, k, w", corner(2), corner(4), corner(8));
    let reply = notation(&["reproducible-resource-limit=30000000"], &script);
    assert_eq!(numbers_after("≈ ", &reply), [0.0434120444, 0.9962898250, -1.4772116295]);
}

#[test]
fn transcendental_systems_are_listed_and_counted() {
    let system = "log(x) + y^2 = 1, x^2 + y^2 = 4";
    let reply = notation(&[], &format!("solve {system} for x, y"));
    let [xs, ys] = ["x ≤ ", "y ≤ "].map(|mark| numbers_after(mark, &reply));
    assert!(xs.len() == 4 && xs.iter().zip(&ys).is_sorted_by(|a, b| a < b), "{reply}");
    for (x, y) in xs.into_iter().zip(ys) {
        assert!((x.ln() + y * y - 1.0).abs() < 1e-8 && (x * x + y * y - 4.0).abs() < 1e-8);
    }
    assert!(reply.ends_with("\n# each line encloses one solution\n"));
    assert!(notation(&["exact=true"], &format!("solve {system}")).starts_with("unknown"));
    // They are at a quarter of pi, and then at each half turn.
    assert_eq!(notation(&[], "count sin(x) = y, cos(x) = y, 0 < x < 100 for x, y"), "32\n");
    assert_eq!(
        in_plane("(= (* x y) 0) (= (+ (exp x) (* y y)) 2)"),
        ["((y (- 1.0)) (x 0.0))", "((y 0.0) (x 0.693?))", "((y 1.0) (x 0.0))"]
    );
}

#[test]
fn a_multiple_transcendental_solution_leaves_the_list_open() {
    let script = "solve (exp(x) - 2)^2 (exp(x) - 3) = y, y + y^3 = 0, -5 < x < 5";
    let reply = notation(&["reproducible-resource-limit=50000000"], script);
    assert!(reply.starts_with("unknown") && reply.contains("\n# 1.0986122886 ≤ x"), "{reply}");
}

#[test]
fn boxes_and_the_kernel_list_the_same_solutions() {
    let (mut rng, mut count) = (Rng::with_seed(2), 0);
    let parts = ["x", "y", "(* x y)", "(* x x y)", "(* y y y)", "(abs y)", "(/ x (+ (* y y) 1))"];
    for _ in 0..20 {
        let mut part = || format!("(* {} {})", rng.i8(-9..10), parts[rng.usize(..parts.len())]);
        let curve = format!("(= (+ {} {} {}) 0.37)", part(), part(), part());
        let ellipse = "(= (+ (* x x) (* 2 y y) (* x y)) 4.1) (< (- 9) x 9) (< (- 9) y 9)";
        let assertions = format!("{ellipse} {curve}");
        // The exponential keeps the kernel out.
        let by_boxes = in_plane(&format!("{assertions} (< (exp x) 2)"));
        assert_eq!(in_plane(&format!("{assertions} (< x 0.693147)")), by_boxes, "{assertions}");
        count += by_boxes.len();
    }
    assert!(count > 15, "{count}");
}

#[test]
fn a_large_system_in_a_box_has_decimals_long_before_it_has_exact_values() {
    // A ring of cubics, with 3 to the power of 12 complex solutions. Each is monotone, so one is real.
    let names: Vec<String> = (0..12).map(|at| format!("x{at}")).collect();
    let link = |at: usize| {
        let (own, next) = (&names[at], &names[(at + 1) % 12]);
        format!("(= (+ (* {own} {own} {own}) (* 3 {own})) (+ {next} {at})) (< (- 9) {own} 9)")
    };
    let assertions: String = (0..12).map(link).collect();
    let [line] = &solutions(&names, &assertions)[..] else { panic!() };
    let value = |name| numbers_after(&format!("({name} "), &line.replace('?', " "))[0];
    let values: Vec<f64> = names.iter().map(value).collect();
    for (at, x) in values.iter().enumerate() {
        assert!((x.powi(3) + 3.0 * x - values[(at + 1) % 12] - at as f64).abs() < 0.02, "{line}");
    }
    let script = format!("{}(assert (and {assertions}))(get-solutions (x0))", declared(&names));
    let reply = run_input(&["reproducible-resource-limit=20000000"], script).output;
    assert!(reply.starts_with("unknown\n; ((x0 (interval "), "{reply}");
}

#[test]
fn the_last_check_is_quick_at_a_solution_with_an_algebraic_coefficient() {
    let names = ["x", "y", "z", "w"].map(String::from);
    let equations = "(= (+ (* 2 x x) (* 2 z)) 3) (= (+ (* y y) x) 2) (= (+ (* z z) (abs y)) 1)
        (= (+ (* w w) (* (cos (/ pi 4)) x)) 1)";
    let commands = "(maximize (+ x (* 2 y)))(check-sat)(get-objectives)";
    let script = format!("{}(assert (and {equations})){commands}", declared(&names));
    let reply =
        run_input(&["pp.decimal=true", "reproducible-resource-limit=20000000"], script).output;
    assert!(reply.starts_with("sat\n") && reply.contains(" 2.9962304045?"), "{reply}");
}
