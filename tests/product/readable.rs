//! Results in ordinary notation are short, and read again with the same meaning.

use std::fs;

use itertools::Itertools;

use crate::support::{command, finish, run_input};

const PLAIN: &str = "readable=false";

/// Its cases repeat the coefficients and the discriminant.
const LONG: &str = "solve (a^3 + 7 a^2 + 5 a + 11) x^2 + (3 a^4 + 2 a + 9) x + b < 0 for x";

fn replies_with(options: &[&str], script: &str) -> String {
    let done = run_input(&[&["--syntax", "infix"], options].concat(), script);
    assert!(!done.output.contains("error"), "{script}\n{}", done.output);
    done.output.trim_end().into()
}

fn replies(script: &str) -> String {
    replies_with(&[], script)
}

/// A script that gives the `name` to what a reply says, by the rules of the manual.
fn named(name: &str, reply: &str) -> String {
    let statements = reply.replace("\n  ", "\r");
    let (definitions, cases): (Vec<_>, Vec<_>) =
        statements.split('\n').partition(|line| line.starts_with("let "));
    let cases = cases.iter().map(|case| format!("({case}\n)")).join(" or ");
    format!("{}\nlet {name} = {cases}\n", definitions.join("\n")).replace('\r', "\n  ")
}

#[test]
fn polynomials_keep_their_factors_and_the_sums_of_the_question() {
    for (question, expected) in [
        ("eliminate exists t: t^2 + (u - v)^6 < w", "(u - v)^6 < w"),
        ("eliminate exists h: (p - 2)^2 + (q + 3)^2 + h^2 < 1", "(p - 2)^2 + (q + 3)^2 < 1"),
        ("solve (u - 1)^3 y = (u + v)^4 for y where u > 1", "if u > 1: y = (u + v)^4/(u - 1)^3"),
        ("eliminate exists x: x^2 + b x + c = 0", "b^2 ≥ 4 c"),
        ("expand (u + 1)^2", "u^2 + 2 u + 1"),
    ] {
        assert_eq!(replies(question), expected, "{question}");
    }
}

#[test]
fn each_root_has_its_decimal() {
    for (question, expected) in [
        ("solve y^5 = -3", "y = -3^(1/5)  # ≈ -1.2457309396"),
        (
            "solve 2 (y - 1)^4 = 3",
            "y = 1 - (3/2)^(1/4) or y = 1 + (3/2)^(1/4)  # ≈ -0.1066819197, 2.1066819197",
        ),
        ("solve y^2 < 3", "-sqrt(3) < y < sqrt(3)  # ≈ -1.7320508075, 1.7320508075"),
        ("solve y^5 = y + 1", "y = root(y^5 - y - 1, 1)  # ≈ 1.1673039782"),
        ("sqrt(3)/10^9", "sqrt(3)/1000000000  # ≈ 1.7320508075e-9"),
        ("-sqrt(3) * 10^12", "-1000000000000 sqrt(3)  # ≈ -1.7320508075e12"),
    ] {
        assert_eq!(replies(question), expected, "{question}");
    }
}

#[test]
fn simplify_drops_what_is_decided_and_keeps_domains() {
    for (question, expected) in [
        ("|t - 5| where t < 2", "5 - t"),
        ("|t| + t where t <= 0", "0"),
        ("min(t, t^3) + ite(t^2 > 3, 1, t) where t > 2", "t + 1"),
        ("t < 9 and 3 t > 4 where 1 < t < 2", "3 t > 4"),
        ("max(t, 1) where t > 0", "max(t, 1)"),
        ("min(1/t^2, -1) where t > 0", "-1"),
        ("min(sqrt(t), -1)", "min(sqrt(t), -1)"),
        ("0 * log(t) + u", "0 log(t) + u"),
        ("sin(t)/u > 1", "sin(t)/u > 1"),
        ("0 < t < 1", "0 < t < 1"),
        ("(t + 1)^2 - t^2", "2 t + 1"),
    ] {
        assert_eq!(replies(&format!("simplify {question}")), expected, "{question}");
    }
}

#[test]
fn a_long_reply_names_what_repeats_and_fits_the_screen() {
    let (reply, plain) = (replies(LONG), replies_with(&[PLAIN], LONG));
    assert!(reply.starts_with("let p1 = ") && 3 * reply.len() < 2 * plain.len(), "{reply}");
    assert!(reply.lines().all(|line| line.chars().count() <= 100), "{reply}");
    let beside_taken_name = replies(&format!("real p1\n{LONG}"));
    assert_eq!(beside_taken_name.lines().next(), reply.replace("p1", "p2").lines().next());
}

#[test]
fn the_last_result_needs_none_of_its_names() {
    let fixed = "where a = 1, b = -3";
    let script =
        format!("let p1 = 7\n{LONG}\nlet S = %\nprove S <=> 24 x^2 + 14 x < 3 {fixed}\np1");
    assert!(replies(&script).ends_with("\ntrue\n7"));
}

#[test]
fn an_expectation_may_be_in_either_form() {
    let folder = tempfile::tempdir().unwrap();
    let passes = |expectations: &[(&str, String)]| {
        let entry = |(question, reply): &(&str, String)| {
            format!("{question}\n{}\n", reply.lines().map(|line| format!("# => {line}")).join("\n"))
        };
        fs::write(folder.path().join("stored.nucad"), expectations.iter().map(entry).join(""))
            .unwrap();
        finish(command(&["regress"]).arg(folder.path())).status == Some(0)
    };
    let multiplied_out = ("simplify (u + 1)^3 < v", "u^3 + 3 u^2 + 3 u + 1 < v".into());
    assert!(passes(&[
        (LONG, replies(LONG)),
        multiplied_out,
        ("solve y^3 = 5", "y = root(y^3 - 5, 1)".into())
    ]));
    assert!(!passes(&[("solve y^3 = 5", "y = root(y^3 - 6, 1)".into())]));
}

fn polynomial(random: &mut fastrand::Rng, depth: usize) -> String {
    if depth == 0 {
        return random
            .choice(["a", "b", "c", "a", "b", "2", "3", "1/2", "|c|", "1/b"])
            .unwrap()
            .into();
    }
    let [left, right] = [depth - 1, random.usize(..depth)].map(|depth| polynomial(random, depth));
    match random.usize(..5) {
        0 => format!("({left} + {right})"),
        1 => format!("({left} - {right})"),
        2 => format!("({left} * {right})"),
        3 => format!("({left} - {right})^2"),
        _ => format!("max({left}, {right})"),
    }
}

/// The reference is the question itself, at points that include the boundaries of its cases.
#[test]
fn what_is_printed_reads_back_with_the_same_meaning() {
    const LIMIT: &str = "reproducible-resource-limit=2000000";
    let (mut random, mut named_count, mut changed_count) = (fastrand::Rng::with_seed(29), 0, 0);
    for round in 0..30 {
        let [p, q, r] = [2, 1, 1].map(|depth| polynomial(&mut random, depth));
        let [p, q, r] = [p, q, r].map(|it| match round % 3 {
            0 => it,
            _ => it
                .replace("max(", "(")
                .replace(", ", " + ")
                .replace("|c|", "c")
                .replace('c', "a")
                .replace("1/b", "b"),
        });
        let relation = random.choice(["<", "<=", "=", "!="]).unwrap();
        let (question, meaning) = match round % 3 {
            0 => ("simplify", format!("{p} {relation} {q} or not ({r} < 1)")),
            1 => ("eliminate", format!("exists y: y^2 + {p} y {relation} {q} and y > {r}")),
            _ => ("solve for x:", format!("{r} x^2 + {p} x {relation} {q}")),
        };
        let question = format!("{question} {meaning}");
        let reply = replies_with(&[LIMIT], &question);
        if reply.starts_with("unknown") {
            continue;
        }
        named_count += usize::from(reply.starts_with("let "));
        changed_count += usize::from(reply != replies_with(&[PLAIN, LIMIT], &question));
        let mut script =
            format!("{question}\nlet Last = %\n{}let Asked = {meaning}\n", named("Read", &reply));
        const POINTS: usize = 4;
        for _ in 0..POINTS {
            let point = ["a", "b", "c", "x"]
                .map(|name| format!("{name} = {}", random.i32(-2..=2)))
                .join(", ");
            script += &format!("prove (Read <=> Asked) and (Last <=> Asked) where {point}\n");
        }
        assert_eq!(replies(&script), reply + &"\ntrue".repeat(POINTS), "{script}");
    }
    assert!(named_count >= 1 && changed_count >= 15, "{named_count} {changed_count}");
}
