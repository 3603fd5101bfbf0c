//! Proofs for people are read back, and each of their statements is proved.

use itertools::Itertools;
use nucad::{Answer, RealTerm, Solver, Term};

use crate::support::{Finished, command, finish};

fn ask(statements: &str) -> Finished {
    finish(command(&["-e"]).arg(statements))
}

fn is_valid(claim: &str) -> bool {
    let term = Term::from_infix(claim).unwrap();
    Solver::new().check_assuming(&[!term.formula()]).unwrap() == Answer::Unsat
}

/// The proof of a true claim, and its identities. Those, and the lemmas that they are for, hold by themselves.
fn proof(claim: &str) -> (String, Vec<String>) {
    let text = ask(&format!("explain {claim}")).output;
    assert!(text.starts_with("true\n"), "{claim}: {text}");
    let (mut identities, mut lines) = (Vec::new(), text.lines().map(str::trim));
    while let Some(line) = lines.next() {
        let statement = line.split([',', '.']).next().unwrap();
        let lemma = None
            .or(statement.strip_prefix("From ").map(|rest| rest.replace("follows", "=>")))
            .or(statement.strip_prefix("We have ").map(String::from))
            .or(statement
                .strip_prefix("It is impossible that ")
                .map(|rest| format!("not ({rest})")));
        assert!(lemma.is_none_or(|lemma| is_valid(&lemma)), "{claim}: {line}");
        if line.ends_with("since") || line.ends_with("sign:") {
            let identity = lines.next().unwrap();
            assert!(identity.contains(" = ") && is_valid(identity), "{claim}: {identity}");
            identities.push(identity.to_owned());
        }
    }
    (text, identities)
}

#[test]
fn school_inequalities_have_one_short_identity() {
    for claim in [
        "x^2 + y^2 + z^2 >= x y + y z + z x",
        "forall x: x^2 + 3 x + 3 > 0",
        "(a^2 + b^2)(c^2 + d^2) >= (a c + b d)^2",
        "x^3 + 2 >= 3 x where x >= 0",
        "x > 1 => x^3 > x",
        "x^3 + y^3 = 9 where x + y = 3, x y = 2",
        "b^2 >= 4 a c assuming a x^2 + b x + c = 0",
        "(3 x - 5 y + 7)^2 + (x y - 4)^2 >= 0",
        "forall x > 0: x + 4/x >= 4",
        "x^4 y^2 + x^2 y^4 + 1 >= 3 x^2 y^2",
        "sqrt(x y) <= (x + y)/2 where x >= 0, y >= 0",
        "sqrt(2) < 3/2",
        "x > 5 where x > 1, 2 x < 1",
        "plot^2 + `a b`^2 >= 2 * plot * `a b`",
    ] {
        let (text, identities) = proof(claim);
        assert!(matches!(&identities[..], [only] if only.len() < 130), "{claim}: {text}");
        assert!(!text.contains("certificate"), "{claim}: {text}");
    }
}

#[test]
fn the_cases_of_a_proof_leave_nothing_out() {
    for (claim, given) in [
        ("x^2 >= 1", "x >= 1 or x <= -1"),
        ("x^2 + y^2 >= 1", "x y >= 1 or x >= 1 and y != 0 or y < -2"),
    ] {
        let (text, identities) = proof(&format!("{claim} where {given}"));
        let cases = text.lines().filter_map(|line| line.strip_prefix("Case ")?.strip_suffix(':'));
        let cases = cases.collect_vec();
        assert!(cases.len() > 1 && cases.len() == identities.len(), "{text}");
        assert!(is_valid(&format!("{given} => {}", cases.join(" or "))), "{text}");
    }
    let (text, identities) = proof("|x - y| >= |x| - |y|");
    assert!(text.contains("= abs(x - y).") && identities.len() >= 4, "{text}");
    let (text, _) = proof("x^2 + 1 >= 2 x and x^2 + 4 >= 4 x where y > 0 or y < -1");
    assert!(
        !text.contains('y') && text.contains("(x - 1)^2") && text.contains("(x - 2)^2"),
        "{text}"
    );
}

#[test]
fn random_sums_of_squares_and_multiples_are_explained() {
    let mut state = 7u32;
    let mut linear = || {
        let mut next = |name| {
            state = state.wrapping_mul(1_103_515_245).wrapping_add(12_345);
            format!("({}) {name}", (state >> 16) as i32 % 7 - 3)
        };
        format!("({})", ["x", "y", "z", "* 1"].map(&mut next).join(" + "))
    };
    let mut shown = 0;
    for relation in [">=", ">", "=", "<="].into_iter().cycle().take(16) {
        let [a, b, given] = [(); 3].map(|()| linear());
        let by = match relation {
            "=" => linear(),
            "<=" => "(-2)".into(),
            _ => "3".into(),
        };
        let claim = format!("{a}^2 + 2 {b}^2 + {by} {given} >= 0 where {given} {relation} 0");
        shown += usize::from(!proof(&claim).1.is_empty());
    }
    assert!(shown >= 14, "{shown}");
}

#[test]
fn what_has_no_short_proof_says_so() {
    assert_eq!(ask("explain (x - 2)^2 > 0").output, "false  # at x = 2\n");
    assert!(proof("forall x: exists y: y^3 = x").0.contains("nucad --proof"));
    assert!(proof("n^2 >= n where n in Z").0.contains("No proof is shown"));
}

#[test]
fn two_witnesses_of_one_name_are_kept_apart() {
    let twice = "let has(a) = exists s: s^2 = a; explain has(x) and has(y) => x + y >= 0";
    let output = ask(twice).output;
    assert!(output.contains("s^2") && output.contains("s'^2"), "{output}");
}

#[test]
fn an_equivalence_is_proved_by_contradiction() {
    let (text, identities) = proof("x^2 = y^2 <=> x = y or x = -y");
    assert!(text.starts_with("true\nSuppose the contrary.\n") && !identities.is_empty(), "{text}");
    assert!(!text.contains("To show") && text.contains("It is impossible that"), "{text}");
}

#[test]
fn it_is_a_question_beside_the_others() {
    let output = ask("assume x > 1; Explain why x^2 > 1; prove %; find x = 2").output;
    assert!(output.contains("From x - 1 > 0") && output.ends_with("true\nx = 2\n"), "{output}");
    assert!(ask("explain x > 5 where x > 1, x < 0").diagnostics.contains("contradict"));
    assert!(ask("help explain").output.contains("cofactors"));
    assert_eq!(ask("let explain = 3; explain + 1").output, "4\n");
    assert_eq!(ask("expand x * explain").output, ask("x * explain").output);
    assert_eq!(ask("explain^2 = 0").output, "explain = 0\n");
}

#[test]
fn the_library_gives_the_same_reply_and_keeps_its_assertions() {
    let (x, mut solver) = (RealTerm::constant("x"), Solver::new());
    solver.assert(&x.gt(1)).unwrap();
    let reply = solver.explain(&x.pow(3).gt(&x)).unwrap();
    assert_eq!(reply + "\n", ask("explain x^3 > x where x > 1").output);
    assert_eq!(solver.check_assuming(&[x.lt(1)]).unwrap(), Answer::Unsat);
    assert_eq!(solver.check(), Answer::Sat);
}
