//! Properties of inputs in which features meet. They range over few points, so their truth is known by evaluation.

use std::cell::Cell;

use itertools::Itertools;
use nucad::{BigRational, Options, run_infix, run_script};
use num_traits::{Signed, ToPrimitive, Zero};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use crate::support::{run_file, run_input};

/// The integer `k` and twice the real `x`.
type Point = (i32, i32);

const POINTS: [Point; 6] = [(0, -1), (1, -1), (2, -1), (0, 4), (1, 4), (2, 4)];
const DOMAIN: &str = "(declare-const k Int) (declare-const x Real)
    (assert (<= 0 k 2)) (assert (or (= x (- 0.5)) (= x 2.0)))";

/// Ways to write a term that keep its value.
#[derive(Clone, Copy, Debug)]
enum Disguise {
    Definition,
    Macro,
    Recursion,
    Function,
    Quantifier,
}

#[derive(Clone, Debug)]
enum Term {
    X,
    K,
    Number(i32),
    Add(Box<Term>, Box<Term>),
    Multiply(Box<Term>, Box<Term>),
    Min(Box<Term>, Box<Term>),
    Floor(Box<Term>),
    /// One over the term in the notation, and over its square plus one in SMT-LIB.
    Inverse(Box<Term>),
    /// The term to the power of zero.
    One(Box<Term>),
    /// `exp(t - t)`
    Cancelled(Box<Term>),
    /// The first term if the sine of `x` is positive, and else the second.
    BySine(Box<Term>, Box<Term>),
    Disguised(Disguise, Box<Term>),
}

fn terms() -> impl Strategy<Value = Term> {
    use Disguise::*;
    let leaves = prop_oneof![Just(Term::X), Just(Term::K), (-2..3).prop_map(Term::Number)];
    leaves.prop_recursive(3, 10, 2, |inner| {
        let one = inner.prop_map(Box::new);
        let two = || (one.clone(), one.clone());
        let disguises = prop::sample::select(vec![Definition, Macro, Recursion, Function, Quantifier]);
        prop_oneof![
            2 => two().prop_map(|(a, b)| Term::Add(a, b)),
            1 => two().prop_map(|(a, b)| Term::Multiply(a, b)),
            1 => two().prop_map(|(a, b)| Term::Min(a, b)),
            1 => two().prop_map(|(a, b)| Term::BySine(a, b)),
            1 => one.clone().prop_map(Term::Floor),
            2 => one.clone().prop_map(Term::Inverse),
            1 => one.clone().prop_map(Term::One),
            1 => one.clone().prop_map(Term::Cancelled),
            5 => (disguises, one.clone()).prop_map(|(disguise, term)| Term::Disguised(disguise, term)),
        ]
    })
}

fn number(value: i32) -> BigRational {
    BigRational::from_integer(value.into())
}

impl Term {
    /// `None` where it is undefined, which it can be only in the notation.
    fn value(&self, point @ (k, x): Point, is_notation: bool) -> Option<BigRational> {
        let of = |term: &Term| term.value(point, is_notation);
        Some(match self {
            Term::X => number(x) / number(2),
            Term::K => number(k),
            Term::Number(value) => number(*value),
            Term::Add(a, b) => of(a)? + of(b)?,
            Term::Multiply(a, b) => of(a)? * of(b)?,
            Term::Min(a, b) => of(a)?.min(of(b)?),
            Term::Floor(a) => of(a)?.floor(),
            Term::Inverse(a) if is_notation => of(a).filter(|value| !value.is_zero())?.recip(),
            Term::Inverse(a) => (of(a)?.pow(2) + number(1)).recip(),
            Term::One(a) | Term::Cancelled(a) => of(a).map(|_| number(1))?,
            Term::BySine(a, b) => of(if (f64::from(x) / 2.0).sin() > 0.0 { a } else { b })?,
            Term::Disguised(_, a) => of(a)?,
        })
    }

    fn infix(&self) -> String {
        match self {
            Term::X => "x".into(),
            Term::K => "k".into(),
            Term::Number(value) => format!("({value})"),
            Term::Add(a, b) => format!("({} + {})", a.infix(), b.infix()),
            Term::Multiply(a, b) => format!("({} * {})", a.infix(), b.infix()),
            Term::Min(a, b) => format!("min({}, {})", a.infix(), b.infix()),
            Term::Floor(a) => format!("floor({})", a.infix()),
            Term::Inverse(a) => format!("(1/{})", a.infix()),
            Term::One(a) => format!("({}^0)", a.infix()),
            Term::Cancelled(a) => format!("exp({0} - {0})", a.infix()),
            Term::BySine(a, b) => format!("ite(sin(x) > 0, {}, {})", a.infix(), b.infix()),
            Term::Disguised(_, a) => a.infix(),
        }
    }

    /// Adds the commands that it needs to `preamble`.
    fn smtlib(&self, preamble: &mut String) -> String {
        let mut of = |term: &Term| term.smtlib(preamble);
        match self {
            Term::X => "x".into(),
            Term::K => "(to_real k)".into(),
            Term::Number(value) => format!("(- {}.0 2.0)", value + 2),
            Term::Add(a, b) => format!("(+ {} {})", of(a), of(b)),
            Term::Multiply(a, b) => format!("(* {} {})", of(a), of(b)),
            Term::Min(a, b) => format!("(min {} {})", of(a), of(b)),
            Term::Floor(a) => format!("(to_real (to_int {}))", of(a)),
            Term::Inverse(a) => format!("(/ 1 (+ 1 (^ {} 2)))", of(a)),
            Term::One(a) => format!("(^ {} 0)", of(a)),
            Term::Cancelled(a) => format!("(let ((t {})) (exp (- t t)))", of(a)),
            Term::BySine(a, b) => format!("(ite (> (sin x) 0) {} {})", of(a), of(b)),
            Term::Disguised(disguise, a) => {
                let (t, f) = (of(a), format!("f{}", preamble.len()));
                let declared = format!("(declare-fun {f} (Real) Real)");
                let (commands, term) = match disguise {
                    Disguise::Definition => {
                        (format!("(define-fun {f} ((x Real)) Real {t})"), format!("({f} x)"))
                    }
                    Disguise::Macro => (
                        format!("{declared} (assert (forall ((u Real)) (= ({f} u) (+ u {t}))))"),
                        format!("({f} 0)"),
                    ),
                    Disguise::Recursion => (
                        format!(
                            "(define-fun-rec {f} ((n Int)) Real (ite (<= n 0) {t} ({f} (- n 1))))"
                        ),
                        format!("({f} k)"),
                    ),
                    Disguise::Function => (
                        format!("{declared} (assert (= ({f} (* 2 x)) {t}))"),
                        format!("({f} (+ x x))"),
                    ),
                    Disguise::Quantifier => {
                        (String::new(), format!("(ite (exists ((u Real)) (> u x)) {t} 7.0)"))
                    }
                };
                *preamble += &commands;
                term
            }
        }
    }
}

/// Runs `property` on seeded cases. It tells whether nucad answered, which it must for most.
fn holds<S: Strategy>(
    cases: u32,
    strategy: S,
    property: impl Fn(S::Value) -> Result<bool, TestCaseError>,
) {
    let config = Config { cases, failure_persistence: None, ..Config::default() };
    let mut runner =
        TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let answered = Cell::new(0);
    let result = runner.run(&strategy, |case| {
        property(case).map(|has| answered.set(answered.get() + u32::from(has)))
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
    assert!(4 * answered.get() > 3 * cases, "only {} of {cases} were answered", answered.get());
}

fn replies(script: &str, is_notation: bool) -> Result<Vec<String>, TestCaseError> {
    let (mut options, mut output) = (Options::default(), Vec::new());
    options.work_limit = Some(3_000_000);
    match is_notation {
        true => run_infix(script.as_bytes(), &mut output, options)?,
        false => run_script(script.as_bytes(), &mut output, options)?,
    }
    let text = String::from_utf8(output)?;
    prop_assert!(!text.contains("error"), "{script}\n{text}");
    Ok(text.lines().map(String::from).collect())
}

#[test]
fn checks_in_a_dialogue_agree_with_evaluation() {
    holds(150, prop::collection::vec((terms(), terms(), any::<bool>()), 1..4), |steps| {
        let (mut script, mut feasible, mut expected) =
            (DOMAIN.to_owned(), POINTS.to_vec(), Vec::new());
        for (left, right, is_kept) in steps {
            script += "(push)";
            let [a, b] = [&left, &right].map(|side| side.smtlib(&mut script));
            script += &format!("(assert (< {a} {b})) (check-sat) (get-info :reason-unknown)");
            let mut left_over = feasible.clone();
            left_over.retain(|&point| left.value(point, false) < right.value(point, false));
            expected.push(if left_over.is_empty() { "unsat" } else { "sat" });
            match is_kept {
                true => feasible = left_over,
                false => script += "(pop)",
            }
        }
        let answers = replies(&script, false)?.into_iter().step_by(2).collect_vec();
        prop_assert_eq!(answers.len(), expected.len());
        prop_assert!(
            answers.iter().zip(&expected).all(|(own, right)| own == right || own == "unknown"),
            "{script}"
        );
        Ok(answers == expected)
    });
}

#[test]
fn optima_agree_with_evaluation_whatever_was_checked_before() {
    holds(100, (terms(), terms(), any::<bool>()), |(bound, gain, is_checked_before)| {
        let mut script =
            format!("{DOMAIN} {}", if is_checked_before { "(check-sat)" } else { "(echo \"\")" });
        let [a, b] = [&bound, &gain].map(|term| term.smtlib(&mut script));
        script +=
            &format!("(assert (or (= k 0) (> {a} 0))) (define-fun gain () Int (to_int (* 4 {b})))");
        script += "(maximize gain) (check-sat) (get-objectives) (get-info :reason-unknown)";
        let feasible = POINTS
            .into_iter()
            .filter(|&at| at.0 == 0 || bound.value(at, false).unwrap().is_positive());
        let best = feasible
            .map(|at| (gain.value(at, false).unwrap() * number(4)).floor().to_i64().unwrap())
            .max()
            .unwrap();
        let text = if best < 0 { format!("(- {})", -best) } else { best.to_string() };
        let replies = replies(&script, false)?;
        prop_assert_ne!(&replies[1], "unsat");
        let is_exact = replies[1] == "sat" && !replies[3].contains("interval");
        prop_assert!(
            !is_exact || replies[3].replace(".0", "") == format!(" (gain {text})"),
            "{script}\n{replies:?}"
        );
        Ok(is_exact)
    });
}

#[test]
fn in_the_notation_a_comparison_is_false_where_a_side_is_undefined() {
    let undefined = Cell::new(0);
    holds(300, (terms(), prop::sample::select(POINTS.to_vec())), |(term, point @ (k, x))| {
        let is_defined = term.value(point, true).is_some();
        undefined.set(undefined.get() + u32::from(!is_defined));
        let script = format!(
            "integer k\nlet t = {}\nfind k = {k} and x = {x}/2 and t <= 100000",
            term.infix()
        );
        let reply = &replies(&script, true)?[0];
        prop_assert!(
            reply.starts_with("unknown") || (reply != "false") == is_defined,
            "{script}\n{reply}"
        );
        Ok(!reply.starts_with("unknown"))
    });
    assert!(undefined.get() >= 5, "{undefined:?}");
}

#[test]
fn questions_by_cases_agree_with_evaluation_of_their_parameters() {
    holds(100, (terms(), prop::sample::select(POINTS.to_vec())), |(term, point @ (k, x))| {
        let value = term.value(point, true);
        let count = value.as_ref().map_or(0, |own| 1 + own.signum().to_i32().unwrap());
        let (t, is) = (term.infix(), |name| {
            value.as_ref().map_or("false".into(), |own| format!("{name} = {own}"))
        });
        // Each has the parameter `w`, and is read back: at the point, it must state the right answer and no other.
        for (question, right) in [
            (format!("count w u^2 = {t} for u"), format!("count = {count}")),
            (
                format!("maximize u where w u <= {t} for u"),
                format!("{} and {}", is("optimum"), is("u")),
            ),
            (format!("find w u = {t} for u"), is("u")),
        ] {
            let claim = format!("prove w = 1 and k = {k} and x = {x}/2 => (% <=> {right})");
            let script = format!("integer k\nassume w > 0\n{question}");
            let reply = replies(&script, true)?.join("\n");
            if reply.starts_with("unknown") {
                return Ok(false);
            }
            let verdict = match reply.parse::<i32>() {
                Ok(always) => (always == count).to_string(),
                _ => replies(&format!("{script}\n{claim}"), true)?.pop().unwrap(),
            };
            prop_assert!(!verdict.starts_with("false"), "{script}\n{reply}\n{claim}");
        }
        Ok(true)
    });
}

fn notation(statements: &str) -> String {
    run_input(&["--syntax", "infix"], statements).output
}

#[test]
fn results_hold_outside_the_domains_of_their_parameters() {
    for parameter in ["floor(1/y)", "log(y)", "sin(sqrt(y - 1))"] {
        let cases = notation(&format!("solve x = 0 or x {parameter} = 1 for x"));
        let result = cases
            .lines()
            .map(|line| format!("({})", line.trim_start_matches("if ").replace(": ", ") and (")))
            .map(|case| format!("({case})"))
            .join(" or ");
        assert_eq!(
            notation(&format!("prove y = 0 => (x = 0 <=> ({result}))")),
            "true\n",
            "{cases}"
        );
    }
}

#[test]
fn an_unknown_inside_a_parameter_is_not_solved_for() {
    for equation in ["floor(x) = 2", "x = floor(x) + 1/2", "x = sin(x) + y"] {
        assert!(notation(&format!("solve {equation} for x")).starts_with("unknown"), "{equation}");
    }
}

#[test]
fn a_list_of_solutions_may_not_depend_on_another_name() {
    let refused =
        run_input(&["--syntax", "infix"], "integer y\nsolve x^2 = 1, y = x, x > a for x, y");
    assert!(refused.output.contains("'a' is not solved for") && !refused.output.contains("y = 1"));
    assert_eq!(notation("solve x^2 = 1, y = x, exists a: x = a^2 for x, y"), "x = 1, y = 1\n");
    assert_eq!(notation("assume a = 0\nsolve x^2 = 1, y = x, x > a for x, y"), "x = 1, y = 1\n");
}

#[test]
fn a_printed_root_with_parameters_is_read_back() {
    let root = notation("solve x^3 + x = floor(y) for x");
    assert!(root.contains("root("), "{root}");
    assert_eq!(notation(&format!("prove y = 5/2 => (x = 1 <=> {})", root.trim())), "true\n");
    let root = notation("solve x^3 = pi for x");
    assert_eq!(notation(&format!("find x > 1.5 and {}", root.trim())), "false\n");
}

#[test]
fn a_long_horner_form_is_multiplied_out_with_powers() {
    let horner = format!("{}1{}", "(".repeat(3000), ") x+1".repeat(3000));
    assert!(
        run_file(&["--syntax", "infix", "--memory", "200"], horner)
            .output
            .starts_with("x^3000 + x^2999 + ")
    );
}

#[test]
fn a_start_beyond_the_floats_spends_work() {
    let script = "(declare-const x Real) (assert (> x 1e310)) (assert (> (sin x) 0.5)) (check-sat)";
    assert_ne!(replies(script, false).unwrap(), ["unsat"]);
}
