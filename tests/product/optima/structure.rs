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
    is_linear: bool,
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

    fn new(seed: u64) -> Writer {
        let names: [&[&str]; 4] =
            [&["x", "y", "z"], &["x", "y"], &["x", "y", "n"], &["x", "(f 1)", "(f y)", "z"]];
        let (names, is_linear) =
            (names[seed as usize % 4], seed % 4 != 1 && !seed.is_multiple_of(3));
        Writer { random: Rng::with_seed(seed), names, is_linear }
    }

    fn assertions(&mut self) -> String {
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
        script
    }

    fn objective(&mut self) -> String {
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
            "(max (ite (> @ 0) (^ @ (- 0.5)) #) _)",
            "(+ (abs (/ _ @)) (/ # (+ 5 _)))",
        ];
        let depth = self.random.usize(..2);
        if self.is_linear { self.term(depth + 1) } else { self.fill(&outer, depth) }
    }

    fn problem(&mut self) -> String {
        let mut script = self.assertions();
        for _ in 0..self.random.usize(1..3) {
            let mut objective = self.objective();
            if self.random.usize(..3) == 0 {
                let (name, sort) = (format!("name{}", script.len()), self.pick(&["Real", "Int"]));
                let side = self.pick(&["@", "@", "(* 2 @)", "(- x @)"]).replace('@', &name);
                script += &format!("(declare-const {name} {sort})(assert (= {side} {objective}))");
                objective = self.pick(&["@", "(- y @)", "(abs @)", "y"]).replace('@', &name);
            }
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

fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("NUCAD_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

#[test]
fn the_plain_route_has_the_same_optima() {
    let write = |seed: u64| {
        let mut writer = Writer::new(seed);
        let (priority, problem) = (writer.pick(&["lex", "box"]), writer.problem());
        format!(
            "(set-option :opt.priority {priority}){problem}(check-sat)(get-objectives)(get-info :reason-unknown)"
        )
    };
    let scripts = seeds(160).map(write).collect_vec();
    let (structured, plain) = (replies(&[], &scripts), replies(&["--no-simplify"], &scripts));
    let (mut decided, mut lost) = (Vec::new(), Vec::new());
    for ((script, own), reference) in scripts.iter().zip(&structured).zip(&plain) {
        match [own, reference].map(|reply| reply.starts_with("unknown")) {
            [false, false] => {
                assert_eq!(own, reference, "{script}");
                decided.push(reference);
            }
            [true, false] => lost.push(script),
            [_, true] => {}
        }
    }
    // The climb over integers depends on the model that it starts from.
    println!("{lost:#?}");
    assert!(lost.len() * 100 < scripts.len(), "{lost:#?}");
    for (kind, share) in [("(objectives", 2), ("epsilon", 10), ("oo", 20), ("root-obj", 100)] {
        let count = decided.iter().filter(|reply| reply.contains(kind)).count();
        assert!(count * share >= scripts.len(), "{kind}: {count}");
    }
}

/// The expression that `text` starts with, and the rest.
fn first_expression(text: &str) -> (&str, &str) {
    let (text, mut depth) = (text.trim_start(), 0);
    let is_end = |letter| {
        depth += i32::from(letter == '(') - i32::from(letter == ')');
        depth < 0 || (depth == 0 && letter == ' ')
    };
    text.split_at(text.find(is_end).unwrap_or(text.len()))
}

/// Each claim is put to a check without objectives.
#[test]
fn bounds_under_a_gap_or_after_a_stop_are_those_of_the_objective_as_written() {
    let write = |seed: u64| {
        let mut writer = Writer::new(seed);
        let (assertions, objective) = (writer.assertions(), writer.objective());
        let (assertions, objective) = match seed % 7 {
            0 | 1 => (
                format!("{assertions}(declare-const c Real)(assert (= c {objective}))"),
                "c".into(),
            ),
            _ => (assertions, objective),
        };
        let setting = match seed % 5 {
            0 => "(set-option :opt.gap 0.25)(set-option :rlimit 50000)".into(),
            _ => format!(
                "(set-option :opt.gap 0)(set-option :rlimit {})",
                writer.random.u32(20..400)
            ),
        };
        let question = format!(
            "{assertions}(maximize {objective}){setting}(check-sat)(set-option :rlimit 50000)
            (get-objectives)(echo \"value\")(get-value ({objective}))"
        );
        (question, (assertions, objective))
    };
    let (questions, problems): (Vec<_>, Vec<_>) = seeds(300).map(write).unzip();
    let mut denials = Vec::new();
    for (reply, (assertions, objective)) in replies(&[], &questions).iter().zip(problems) {
        let Some((_, ends)) = reply.split_once("(interval ") else { continue };
        let (low, rest) = first_expression(ends);
        let (high, rest) = first_expression(rest);
        if high != "oo" {
            denials.push(format!("{assertions}(assert (> {objective} {high}))(check-sat)"));
        }
        if !low.contains("oo") {
            let (_, pair) = rest.split_once("\"value\"\n((").expect(reply);
            let value = first_expression(first_expression(pair).1).0;
            let value =
                value.strip_prefix("(interval ").map_or(value, |ends| first_expression(ends).0);
            denials.push(format!(
                "(assert (not (<= (- {low} 0.000001) {value} (+ {low} 0.000001))))(check-sat)"
            ));
        }
        if reply.starts_with("sat") {
            let allowed = format!("(* 0.25 (max 1 (abs {low}) (abs {high})))");
            denials.push(format!("(assert (> (- {high} {low}) {allowed}))(check-sat)"));
        }
    }
    let answers = replies(&[], &denials);
    for (denial, answer) in denials.iter().zip(&answers) {
        assert!(answer == "unsat\n" || answer == "unknown\n", "{denial}: {answer}");
    }
    let refuted = answers.iter().filter(|answer| *answer == "unsat\n").count();
    assert!(refuted * 5 > questions.len(), "{refuted}");
}

#[test]
fn later_objectives_follow_one_that_is_attained_at_a_transcendental_value() {
    let script = "(assert (<= (+ (* x x) (* y y)) 8))(maximize (exp (* x y)))(minimize x)(check-sat)(get-objectives)";
    let reply = replies(&[], &[script.into()]).remove(0);
    assert!(reply.contains("(interval ") && reply.ends_with("(x (- 2.0))\n)\n"), "{reply}");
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
        ("maximize exp(20 x y) where 0 < x < 1, y < 1", E.powi(20)),
        ("minimize 2 - arctan((x - y)^3)", 2.0 - FRAC_PI_2),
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
        format!(
            "{}(assert (= x (+ {})))(maximize x)",
            each(40, "(assert (or (<= 0 v# 1) (<= 2 v# 3)))"),
            each(40, "v#")
        ),
    ];
    let scripts = scripts.map(|script| {
        format!("(set-option :rlimit 500000){names}{script}(check-sat)(get-objectives)")
    });
    let optima = ["(root-obj (+ (^ x 2) (- 38400)) 2)", "80.0", "(/ 3.0 2.0)", "120.0"];
    for (reply, optimum) in replies(&[], &scripts).iter().zip(optima) {
        assert!(reply.ends_with(&format!(" {optimum})\n)\n")), "{reply}");
    }
}

#[test]
fn ten_times_the_parts_or_soft_constraints_take_at_most_thirty_times_the_work() {
    // Each unit has the optimum 5, and `@` is the next.
    let families = [
        ("(assert (or (<= (- 7) v# (- 6)) (<= 1 v# 2) (= v# 5)))", "v#"),
        ("(assert (or (<= 1 v# 2) (= v# 9)))(assert (= w# (- 5 (abs (- v# 9)))))", "w#"),
        ("(assert (< 0 v#))(assert (>= (* v# w#) 6.25))", "(- 10 v# w#)"),
        ("(assert-soft (< v# 0) :weight 5)(assert-soft (> v# w#) :weight 9)(assert (> w# 0))", ""),
        (
            "(assert (< (+ v# w#) 1))(assert (< (+ w# v@) 9))(assert-soft (> v# 1) :weight 5)(assert-soft (> w# 1) :weight 5)",
            "",
        ),
    ];
    for (unit, summand) in families {
        let is_enough = |count: usize, limit: u64| {
            let fill = |pattern: &str, at: usize| {
                pattern.replace('#', &at.to_string()).replace('@', &((at + 1) % count).to_string())
            };
            let each = |pattern| (0..count).map(|at| fill(pattern, at)).join(" ");
            let mut script = each("(declare-const v# Real)(declare-const w# Real)") + &each(unit);
            if !summand.is_empty() {
                script += &format!("(maximize (+ {}))", each(summand));
            }
            script += &format!("(set-option :rlimit {limit})(check-sat)(get-objectives)");
            let reply = replies(&[], &[script]).remove(0).replace(".0)", ")");
            let is_solved = reply.starts_with("sat");
            assert!(!is_solved || reply.ends_with(&format!(" {})\n)\n", 5 * count)), "{reply}");
            is_solved
        };
        let limit = (5..20).map(|power| 1 << power).find(|&limit| is_enough(10, limit)).unwrap();
        // Half of the limit was too little.
        assert!(is_enough(100, 30 * limit / 2), "{unit}");
    }
}

#[test]
fn distances_and_deviations_as_they_are_naturally_written() {
    let flows =
        "assume p (1 + a) = 30, q (1 + b) = 50, r (1 + c) = 40, s (1 + d) = 90, p + q + r + s = 150
        assume 0 <= a <= 1, 0 <= b <= 1, 0 <= c <= 1, 0 <= d <= 1\n";
    // The largest flow takes all of the change: it is 70, so its ratio is 9/7.
    for (question, expected) in [
        (format!("{flows}minimize |a - 0.5| + |b - 0.5| + |c - 0.5| + |d - 0.5|"), "3/14"),
        (
            format!("{flows}minimize |30/p - 1.5| + |50/q - 1.5| + |40/r - 1.5| + |90/s - 1.5|"),
            "3/14",
        ),
        (
            "minimize sqrt((a - c)^2 + (b - d)^2) where a^2/4 + b^2 = 1, (c - 9)^2/9 + d^2/25 = 1"
                .into(),
            "4",
        ),
    ] {
        let reply = answer(&["--rlimit", "300000"], &question);
        assert_eq!(reply.split("  #").next(), Some(expected), "{question}");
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
