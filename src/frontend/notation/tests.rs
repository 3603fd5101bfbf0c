use fastrand::Rng;

use crate::solver::api::{BoolTerm, RealTerm, Solver, Term};
use crate::solver::{Answer, Options};

fn run(script: &str) -> String {
    let mut replies = Vec::new();
    crate::run_infix(script.as_bytes(), &mut replies, Options::default()).unwrap();
    String::from_utf8(replies).unwrap().trim_end().into()
}

fn number(rng: &mut Rng, depth: usize) -> RealTerm {
    let names = ["x", "e", "a b", "max", "solve", "true", "x1", "OR", "given", "log2", "in"];
    let mut next = || number(&mut rng.fork(), depth.saturating_sub(1));
    let (a, b) = if depth == 0 { (0.into(), 0.into()) } else { (next(), next()) };
    match rng.usize(if depth == 0 { 0..3 } else { 0..14 }) {
        0 => RealTerm::from(rng.i64(-3..4)),
        1 => RealTerm::from(num_rational::BigRational::new(
            rng.i64(-3..4).into(),
            rng.i64(1..4).into(),
        )),
        2 => RealTerm::constant(names[rng.usize(..names.len())]),
        3 | 4 => a + b,
        5 => a - b,
        6 | 7 => a * b,
        8 => -a,
        9 => &a * &a,
        10 => a.pow(rng.i32(0..3)),
        11 => a / (b.pow(2) + 1),
        12 => a.abs().sqrt().min(b),
        _ => formula(rng, depth - 1).ite(a, b),
    }
}

fn formula(rng: &mut Rng, depth: usize) -> BoolTerm {
    let (a, b) = (number(rng, depth), number(rng, depth));
    let mut next = || formula(&mut rng.fork(), depth.saturating_sub(1));
    let (p, q) = if depth == 0 { (true.into(), false.into()) } else { (next(), next()) };
    match rng.usize(if depth == 0 { 0..4 } else { 0..11 }) {
        0 => a.lt(b),
        1 => a.ge(b),
        2 => a.equals(b),
        3 => BoolTerm::constant("p") & a.gt(b),
        4 => !p,
        5 | 6 => p & q,
        7 => p | q,
        8 => p ^ q,
        9 => p.implies(q),
        _ => BoolTerm::exists(&["p"], p) | q,
    }
}

#[test]
fn what_is_printed_is_read_as_an_equivalent_formula() {
    let mut decided = 0;
    for seed in 0..400 {
        let original = formula(&mut Rng::with_seed(seed), 2);
        let text = Term::from(&original).to_infix().unwrap();
        let read = Term::from_infix(&text).unwrap_or_else(|error| panic!("{text}: {error}"));
        let mut solver = Solver::new();
        solver.options_mut().work_limit = Some(300_000);
        let answer = solver.check_assuming(&[read.formula() ^ original]).unwrap();
        assert_ne!(answer, Answer::Sat, "{text}");
        decided += usize::from(answer == Answer::Unsat);
    }
    assert!(decided > 300, "{decided}");
}

#[test]
fn signs_bind_as_in_mathematics() {
    for (written, meant) in [
        ("-x^2", "-(x*x)"),
        ("2^3^2", "512"),
        ("x**-1 * x**2 + 0/x", "x*x/x"),
        ("1/2 x y²", "(x*y*y)/2"),
        ("x(x + 1)^2", "x*((x + 1)*(x + 1))"),
        ("2|x - |y|| y", "2*abs(x - abs(y))*y"),
        ("√2 x − 1e-1 · .5", "x*sqrt(2) - 1/20"),
        ("a - b - c", "a - (b + c)"),
        ("root(t^2 - 2, 1)", "-sqrt(2)"),
    ] {
        assert_eq!(run(&format!("prove x != 0 => {written} = {meant}")), "true", "{written}");
    }
    for (written, meant) in [
        ("0 < x <= y != 1", "0 < x and x <= y and not y = 1"),
        ("p or q and not r => s => t", "(p or (q and (not r))) => (s => t)"),
        ("p || q, r", "(p ∨ q) ∧ r"),
        ("p and exists x: x > 0, x < a", "p and a > 0"),
        ("1/x > 1", "0 < x < 1"),
        ("x < root(x^2 - a, 1)", "a >= 0 and x < -sqrt(a)"),
    ] {
        assert_eq!(run(&format!("prove ({written}) <=> ({meant})")), "true", "{written}");
    }
}

#[test]
fn results_can_be_read_again() {
    for question in [
        "solve a x^2 < 1 for x",
        "solve x^3 + a x = 1 for x",
        "solve x^2 + y^2 = 3, x^3 = y",
        "find 4 x^2 + 4 x = 1, p",
    ] {
        let cases = run(question);
        let claim = question.split_once(' ').unwrap().1.trim_end_matches(" for x");
        for case in cases.lines() {
            let case = Term::from_infix(case).unwrap().to_infix().unwrap();
            assert_eq!(run(&format!("assume {case}; prove {claim}")), "true", "{case}");
            assert_ne!(run(&format!("find {case}")), "false", "{case}");
        }
    }
}

#[test]
fn errors_point_at_their_place_and_lose_nothing() {
    for (script, place, message) in [
        ("prove x >\n  y + * 2", "line 2 column 7", "expected a term"),
        ("find (x + 1 > 0", "line 1 column 6", "not closed"),
        ("find f(x) > 0", "line 1 column 6", "unknown function 'f'"),
        ("find x 2 > 0", "line 1 column 8", "write '*'"),
        ("find x > 0 and x + 1", "line 1 column 18", "expected a formula"),
        ("prove x > 0, y > 0 => x y > 0", "line 1 column 20", "write 'and'"),
        ("elimnate x > 0", "line 1 column 1", "did you mean 'eliminate'"),
        ("solve x > 0 for y", "line 1 column 17", "does not occur"),
        ("find x ≥ @", "line 1 column 10", "unexpected character"),
    ] {
        let reply = run(script);
        assert!(reply.contains(place) && reply.contains(message), "{reply}");
    }
    assert!(run("assume a > 1; prove a > (; prove a > 0").ends_with("true"));
    assert!(!run("assume a > (; prove a > 0").contains("false"));
}

#[test]
fn depth_does_not_overflow_the_stack() {
    let deep = format!("{}x{} > 0", "-(1 + ".repeat(30_000), ")".repeat(30_000));
    let term = Term::from_infix(&deep).unwrap();
    assert_eq!(term.to_infix().unwrap().matches('(').count(), 30_000);
    assert_eq!(run(&format!("eliminate {deep}")), "x > 0");
}
