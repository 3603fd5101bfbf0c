//! Independent parts, monotone functions and convex positions: against the plain route, and against known values.

use std::f64::consts::{E, FRAC_PI_2};

use fastrand::Rng;
use itertools::Itertools;

use crate::support::run_input;

const DECLARATIONS: &str =
    "(declare-const x Real)(declare-const y Real)(declare-const z Real)(declare-const n Int)
    (declare-fun f (Real) Real)(declare-const p Bool)";

/// Writes problems in which each of the names has its own constraints, and some meet.
struct Writer {
    random: Rng,
    names: &'static [&'static str],
}

impl Writer {
    fn pick(&mut self, options: &[&str]) -> String {
        options[self.random.usize(..options.len())].into()
    }

    fn number(&mut self) -> String {
        self.pick(&["(- 2)", "(- 1)", "(- 0.5)", "1", "1", "2", "3"])
    }

    /// Fills in a name for `@`, a number for `#`, and a term over names for `_`.
    fn fill(&mut self, patterns: &[&str], depth: usize) -> String {
        let (pattern, name) = (self.pick(patterns), self.pick(self.names));
        let filled = pattern.chars().map(|letter| match letter {
            '@' => name.clone(),
            '#' => self.number(),
            '_' => self.term(depth),
            other => other.into(),
        });
        filled.collect()
    }

    fn term(&mut self, depth: usize) -> String {
        let inner = [
            "(abs _)",
            "(max _ _)",
            "(min _ _ #)",
            "(* # _)",
            "(+ _ _)",
            "(+ _ _ _)",
            "(- _ _)",
            "(ite p _ #)",
            "(ite (> @ 1) (- 1 @) (- @ 1))",
            "(ite (< @ #) # #)",
        ];
        match depth {
            0 => self.fill(&["@", "(+ @ #)", "(* # @)"], 0),
            _ => self.fill(&inner, depth - 1),
        }
    }

    fn problem(&mut self, is_linear: bool) -> String {
        let mut script = String::new();
        let ranges = [
            "(<= (- 2) @ 3)",
            "(< 0 @ 2)",
            "(or (<= (- 3) @ (- 1)) (= @ 2))",
            "(<= 1 @ 4)",
            "(< @ 0)",
        ];
        for name in self.names {
            script += &format!("(assert {})", self.pick(&ranges).replace('@', name));
        }
        for _ in 0..self.random.usize(..3) {
            let links = ["(<= _ 3)", "(> _ #)", "(not (> _ 4))", "(or p (< _ #))", "(= _ #)"];
            script += &format!("(assert {})", self.fill(&links, 1));
        }
        let outer = [
            "(^ _ 3)",
            "(^ _ 2)",
            "(sqrt (abs _))",
            "(sqrt _)",
            "(/ # _)",
            "(^ (+ _ 9) (- 0.5))",
            "(^ _ (- 2))",
            "(- 1 (/ # (^ _ 3)))",
            "(+ (/ 1 @) _)",
            "(+ (abs (/ # @)) _)",
            "(+ (* @ @) (sqrt (+ 9 _)))",
        ];
        for _ in 0..self.random.usize(1..3) {
            let depth = self.random.usize(..2);
            let objective = if is_linear { self.term(depth + 1) } else { self.fill(&outer, depth) };
            script += &format!("({} {objective})", self.pick(&["minimize", "maximize"]));
        }
        script
    }
}

/// The reply to each of the `scripts`, which have a scope each.
fn replies(flags: &[&str], scripts: &[String]) -> Vec<String> {
    let scoped =
        scripts.iter().map(|script| format!("(push){script}(pop)(echo \"end\")")).join("\n");
    let flags = [flags, &["--algebraic", "root-obj"]].concat();
    let output =
        run_input(&flags, format!("{DECLARATIONS}(set-option :rlimit 50000){scoped}")).output;
    assert!(!output.contains("internal error"), "{output}");
    let replies = output.split_terminator("\"end\"\n").map(String::from).collect_vec();
    assert_eq!(replies.len(), scripts.len(), "{output}");
    replies
}

#[test]
fn the_plain_route_has_the_same_optima() {
    let write = |seed: u64| {
        let names: [&[&str]; 4] =
            [&["x", "y", "z"], &["x", "y"], &["x", "y", "n"], &["x", "(f 1)", "(f y)", "z"]];
        let mut writer = Writer { random: Rng::with_seed(seed), names: names[seed as usize % 4] };
        let priority = writer.pick(&["lex", "box"]);
        let problem = writer.problem(seed % 4 != 1 && seed % 3 != 0);
        format!(
            "(set-option :opt.priority {priority}){problem}(check-sat)(get-objectives)(get-info :reason-unknown)"
        )
    };
    let seeds = std::env::var("NUCAD_SEEDS").map_or(160, |count| count.parse().unwrap());
    let scripts = (0..seeds).map(write).collect_vec();
    let (structured, plain) = (replies(&[], &scripts), replies(&["--no-simplify"], &scripts));
    let mut decided = Vec::new();
    for ((script, own), reference) in scripts.iter().zip(&structured).zip(&plain) {
        if !reference.starts_with("unknown") {
            assert_eq!(own, reference, "{script}");
            decided.push(reference);
        }
    }
    for (kind, share) in [("(objectives", 2), ("epsilon", 10), ("oo", 20), ("root-obj", 100)] {
        let count = decided.iter().filter(|reply| reply.contains(kind)).count();
        assert!(count * share >= scripts.len(), "{kind}: {count}");
    }
}

#[test]
fn pareto_points_are_those_of_the_plain_route() {
    let problem = "(declare-const m Int)(assert (<= 0 n 3))(assert (<= (- 1) m 2))(set-option :opt.priority pareto)
        (minimize (+ (abs (- n 3)) (abs m)))(minimize (max n (- 2 m)))(assert-soft (= n 1) :weight 1.5)";
    let script = [problem.to_owned() + &"(check-sat)(get-objectives)".repeat(9)];
    let front = |flags| {
        let reply = replies(flags, &script).remove(0);
        let (points, _) = reply.split_once("unsat").expect("the front ends");
        points.split("sat\n").map(String::from).sorted().collect_vec()
    };
    assert!(front(&[]).len() > 4);
    assert_eq!(front(&[]), front(&["--no-simplify"]));
}

/// The first line of the answer to a question in ordinary notation.
fn answer(flags: &[&str], question: &str) -> String {
    run_input(&[flags, &["--syntax", "infix"]].concat(), question)
        .output
        .lines()
        .next()
        .unwrap_or_default()
        .into()
}

fn ends(answer: &str) -> [f64; 2] {
    let ends = answer
        .split("  #")
        .next()
        .unwrap()
        .split(" ≤ optimum ≤ ")
        .map(|end| end.parse().expect(answer));
    ends.collect_array().expect(answer)
}

#[test]
fn limits_and_algebraic_values_of_transcendental_functions_are_exact() {
    for (question, expected) in [
        ("minimize exp(x^2 + y^2)", "1"),
        ("minimize 3 + exp(x y) where x > 0", "3  # not attained"),
        ("maximize log(x + y) where x < 1/4, y <= 3/4", "0  # not attained"),
        ("minimize log(x) where x < 5", "unbounded"),
        ("maximize 1/(1 + exp(x))", "1  # not attained"),
        ("minimize arctan(|x - 2|)", "0"),
        ("maximize exp(x) where exp(x) <= 3", "3"),
    ] {
        assert_eq!(answer(&[], question), expected, "{question}");
    }
}

#[test]
fn other_values_are_enclosed_within_the_gap() {
    for (question, optimum) in [
        ("maximize exp(x y) where x^2 + y^2 <= 4", E * E),
        ("maximize exp(20 x) where x < 1", E.powi(20)),
        ("minimize 2 - arctan(x^3)", 2.0 - FRAC_PI_2),
        ("minimize log(1 + exp(x + y)) where x >= 1, y > -1", 2f64.ln()),
        ("maximize 1000 sin(x) - y where 0 <= x <= 1, y > 841", 1000.0 * 1f64.sin() - 841.0),
        ("maximize x + y where x^2 <= 2, y^3 <= 3", 2f64.sqrt() + 3f64.cbrt()),
    ] {
        let [low, high] = ends(&answer(&["--gap", "1e-5"], question));
        let size = optimum.abs().max(1.0);
        assert!(low - 1e-12 * size <= optimum && optimum <= high + 1e-12 * size, "{question}");
        assert!(high - low <= 1e-5 * size, "{question}");
    }
}

#[test]
fn a_stop_in_one_part_leaves_bounds_on_the_objective_as_written() {
    let (mut solver, sphere, cost) = super::out_of_reach();
    solver.options_mut().work_limit = Some(3_000_000);
    solver.check();
    let [nucad::Optimum::Enclosed { lower: Some(least), upper: Some(most) }] =
        &solver.optima().unwrap()[..]
    else {
        panic!("it is out of reach")
    };
    let (mut solver, extra) = (nucad::Solver::new(), nucad::RealTerm::constant("extra"));
    let objective = -(cost + &extra).pow(3);
    solver.assert(&(sphere & extra.ge(1000))).unwrap();
    solver.maximize(&objective).unwrap();
    solver.options_mut().work_limit = Some(6_000_000);
    assert_eq!(solver.check(), nucad::Answer::Unknown(nucad::Reason::WorkLimit));
    let [nucad::Optimum::Enclosed { lower: Some(lower), upper: Some(upper) }] =
        &solver.optima().unwrap()[..]
    else {
        panic!("both parts have bounds")
    };
    let image = |cost: &nucad::Number| -(cost.to_f64() + 1000.0).powi(3);
    assert!(lower.to_f64() <= image(least) && image(most) <= upper.to_f64());
    assert!((solver.value(&objective).unwrap().to_f64() - lower.to_f64()).abs() < 1e-3);
}

#[test]
fn functions_and_quotients_by_zero_tie_parts_together() {
    let scripts = [
        "(assert (= x 1 y))(assert (<= 0 (f 1) 5))(assert (<= z 2))(maximize (+ (f 1) z (- (f x))))",
        "(assert (= x 0))(assert (= y 0))(assert (<= 0 (/ 1 x) 5))(assert (<= 0 (/ 1 y)))(assert (<= z 2))
            (maximize (+ (/ 1 x) z (- (/ 1 y))))",
    ];
    let scripts = scripts.map(|script| format!("{script}(check-sat)(get-objectives)"));
    let [functions, quotients] = &replies(&[], &scripts)[..] else { unreachable!() };
    assert!(functions.ends_with(" 2.0)\n)\n"), "{functions}");
    assert!(quotients.starts_with("unknown"), "{quotients}");
}

/// None of these is within the limit on work as it is written.
#[test]
fn problems_of_many_cases_take_little_work() {
    let each = |count: usize, pattern: &str| {
        (0..count).map(|at| pattern.replace('#', &at.to_string())).join(" ")
    };
    let names = each(40, "(declare-const v# Real)");
    let scripts = [
        format!(
            "{}(minimize (+ {}))",
            each(40, "(assert (or (= v# 7) (<= 2 v# 3) (> v# 9)))"),
            each(40, "(/ 6 v#) v#")
        ),
        format!(
            "(assert (= (+ {}) 700))(minimize (+ {}))",
            each(40, "v#"),
            each(40, "(abs (- v# #))")
        ),
        format!(
            "(assert (<= (+ {}) 20))(maximize (min {}))",
            each(40, "(abs (- v# 1))"),
            each(40, "v#")
        ),
    ];
    let scripts = scripts.map(|script| {
        format!("(set-option :rlimit 500000){names}{script}(check-sat)(get-objectives)")
    });
    let optima = ["(root-obj (+ (^ x 2) (- 38400)) 2)", "80.0", "(/ 3.0 2.0)"];
    for (reply, optimum) in replies(&[], &scripts).iter().zip(optima) {
        assert!(reply.ends_with(&format!(" {optimum})\n)\n")), "{reply}");
    }
}

#[test]
fn simplex_takes_long_steps_over_integers() {
    let script = "(declare-const m Int)(assert (<= 0 m))(assert (<= (+ (* 7 n) (* 3 m)) 7000000000000000000005))
        (assert (or (> (- m n) 2) (= (* 2 m) (+ n 1))))(maximize n)(check-sat)(get-objectives)";
    // In the second case `17 n + 3` is at most twice the bound, and `n` is odd.
    let most = (2 * 7_000_000_000_000_000_000_005_u128 - 3) / 17;
    let reply = replies(&["--methods", "simplex"], &[script.into()]).remove(0);
    assert_eq!(reply, format!("sat\n(objectives\n (n {})\n)\n", most - (1 - most % 2)));
}
