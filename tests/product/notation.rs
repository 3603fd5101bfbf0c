//! Ordinary notation is read as it was meant, or gets a message. `regress/notation` has many more statements.

use crate::support::{Finished, command, finish, run_input};

fn ask(statements: &str) -> Finished {
    finish(&mut command(&["-e", statements]))
}

fn assert_replies(cases: &[(&str, &str)]) {
    for (statements, reply) in cases {
        let done = ask(statements);
        assert_eq!((done.output.trim_end(), &*done.diagnostics), (*reply, ""), "{statements}");
    }
}

/// Each pair is one formula in two spellings. A misreading would make a name of a word, and part them.
#[test]
fn other_spellings_mean_the_same() {
    for (written, plain) in [
        ("u > 1 AND NOT v > 1 Or u = v", "(u > 1 and not v > 1) or u = v"),
        (r"u > 1 /\ v > 1 \/ u < 0 ⟹ v ⩾ 2", "(u > 1 and v > 1) or u < 0 => v >= 2"),
        ("(u > 1) | ~(v > 1) & (u > v)", "u > 1 or (v <= 1 and u > v)"),
        ("if u > 0, then v > 0", "u <= 0 or v > 0"),
        ("forall t > u: t > v", "u >= v"),
        ("for all s, t in [0, u): s + t < v", "u <= 0 or 2 u <= v"),
        ("exists k in Z: 0 < 2 k < 2 or u > 0", "u > 0"),
        ("there is a negative integer k such that k^2 < 1 or u > 0", "u > 0"),
        ("∀ (s t : ℝ) (h : s < t), u * s < u * t", "u > 0"),
        ("∀ t ∈ Set.Ioc 0 1, t > u", "u <= 0"),
        ("∃! t : ℝ, t ^ 2 = u", "u = 0"),
        ("there is no t with t^2 < u", "u <= 0"),
        ("ForAll[t, t > 1, t > u]", "u <= 1"),
        (r"u \in (-\infty, 0) \cup \{1, 2\} \setminus \{2\}", "u < 0 or u = 1"),
        ("u not in [0, 1] and v ∈ ℝ⁺", "(u < 0 or u > 1) and v > 0"),
        ("u, v > 0", "u > 0 and v > 0"),
        ("w[1] + w_{2} = w[1][2]", "w_1 + w_2 = w_1_2"),
        ("w[u + 1] > 0", "w u + w > 0"),
        (
            r"\frac{u}{2} \cdot \sqrt[3]{-8} \le \left|v\right|^{2} + \frac12 uv",
            "-u <= v^2 + u v/2",
        ),
        ("Max[u, Abs[v]] > max u 1", "|v| > u and |v| > 1"),
        ("(u if u > v else v) == 1_000", "max(u, v) = 1000"),
        ("u = -7 // 2 + -7 % 3 + 2½ + 2⁻¹", "u = 1"),
        ("⌈u⌉ = 1 and ⌊v⌋ = 1", "0 < u <= 1 and 1 <= v < 2"),
    ] {
        let reply = ask(&format!("prove ({written}) <=> ({plain})")).output;
        assert_eq!(reply, "true\n", "{written}");
    }
}

#[test]
fn functions_take_their_operands_as_in_print() {
    assert_replies(&[
        ("prove cos²t + sin^2(t) = 1", "true"),
        ("prove exp|t| >= 1", "true"),
        ("prove sin 2t = 2 sin t cos t", "true"),
        ("prove ∀ t : ℝ, Real.cos t ^ 2 ≥ 0", "true"),
        ("prove ∀ t : ℝ, cos t ^ 2 ≥ 0", "true"),
        ("prove cos t^2 >= 0 where t = 2", "false  # at t = 2"),
        ("cos 180°", "-1"),
        ("prove t^s > 0 where t > 0", "true"),
        ("find t^s > 0, t < 0", "false"),
    ]);
}

#[test]
fn a_proof_assistant_rounds_in_its_types() {
    let claims = [("ℕ", "k - 1 ≥ 0"), ("ℤ", "2 * (k / 2) ≤ k"), ("ℤ", "k = 1 → k / 2 = 0")];
    for (own, claim) in claims {
        assert_eq!(ask(&format!("prove ∀ k : {own}, {claim}")).output, "true\n", "{claim}");
    }
    assert!(ask("prove forall k in N: k - 1 >= 0").output.starts_with("false"));
    assert!(ask("prove ∀ (k : ℕ) (t : ℝ), k - 1 ≥ t").output.contains("may round"));
}

#[test]
fn each_question_takes_a_condition() {
    assert_replies(&[
        ("prove that t^3 > t assuming t > 1", "true"),
        ("prove t^3 > t for all t > 1", "true"),
        ("find t such that t^2 = 9, t < 0", "t = -3"),
        ("solve t^2 = 9 for t where t < 0", "t = -3"),
        ("solve 2 k^2 < 3 for k in Z where k > 0", "k = 1"),
        ("simplify t^2 > 9 given t < 0", "t < -3"),
        ("minimize t^2 subject to t >= 3", "9\nt = 3"),
        ("assume k in Z; find 2 k = 1", "false"),
        ("prove exists k: 2 k = 1 over the integers", "false"),
        ("solve s + t = 1, s + t = 2", "false"),
        ("maximize s where t^2 >= s for all t", "0\ns = 0"),
        ("theorem parity (m : ℤ) : ∃ k, m = 2 * k ∨ m > 1 ∨ m < 0", "false  # at m = 1"),
    ]);
}

#[test]
fn a_definition_stands_for_its_text() {
    assert_replies(&[
        ("let q = t^2 - k; eliminate exists t: q = 0", "k ≥ 0"),
        ("let g(s) = s + t; prove exists t: g(1) = 0", "true"),
        ("let g(s, t) = s - t; g(5, 2); g 2 5", "3\n-3"),
        ("let q = 1; let q = q + 1; push; let q = 7; q; pop; q", "7\n2"),
        ("let Big(s) = s > 0; find Big(1/t), t = 0", "false"),
    ]);
}

#[test]
fn terms_are_differentiated_and_factored() {
    assert_replies(&[
        ("diff(t^2 s^3, t, s)", "6 s^2 t"),
        ("diff(log(t), t)", "1/t"),
        ("let slope = diff(log(t), t); slope + 1; find slope < 0", "1/t + 1\nfalse"),
        ("prove diff(t/(1 + t^2), t) = (1 - t^2)/(1 + t^2)^2", "true"),
        ("prove diff(sqrt(t) t, t) = 3/2 sqrt(t) where t > 0", "true"),
        ("prove diff(sin(t^2) + exp(-t), t) = 2 t cos(t^2) - exp(-t)", "true"),
        ("prove diff(arctan(t) + cos(t), t) = 1/(1 + t^2) - sin(t)", "true"),
        ("prove diff(arcsin(t) + arccos(t), t) = 0 where |t| < 1", "true"),
        ("expand (t - 2)^2", "t^2 - 4 t + 4"),
        ("factor 6 s - 6 s t^2", "-6 s (t - 1) (t + 1)"),
    ]);
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..10 {
        let mut factor = || {
            format!("({} s + {} t^2 - {}/2)", random.i8(-3..4), random.i8(-3..4), random.u8(..3))
        };
        let product = format!("{}^2 {}", factor(), factor());
        assert!(ask(&format!("factor {product}; prove % = {product}")).output.ends_with("true\n"));
    }
}

#[test]
fn new_words_stay_names_where_they_were_meant_so() {
    assert_replies(&[
        ("solve factor + 1 = 3", "factor = 2"),
        ("plot = 3", "plot = 3"),
        ("real undo; undo", "undo"),
        ("solve |given| = 0", "given = 0"),
        ("solve PQ = 2*OR, OR = 1", "OR = 1, PQ = 2"),
        ("prove forall real imag: real^2 + imag^2 >= 0", "true"),
        ("solve 2 e = 4, d = e", "d = 2, e = 2"),
        ("solve Rmax - 1 = 0", "Rmax = 1"),
        ("find p, t = 1", "p, t = 1"),
    ]);
    assert_eq!(ask("factor*t; %; 2*OR*t; %").output, "factor t\nfactor t\n2 OR * t\n2 OR * t\n");
}

#[test]
fn a_doubt_is_a_note_that_changes_nothing() {
    for (statements, reply, note) in [
        ("find st = 1, s = 2", "s = 2, st = 1", "'s t'"),
        ("solve πd = 1", "πd = 1", "'π d'"),
        ("prove exists t: s^2 >= 0", "true", "'t' is bound, but does not occur"),
        ("solve 2 the = 1", "the = 1/2", "as a word"),
        ("solve 4 = 2 OR", "OR = 2", "as a word"),
        ("prove exists s > t > 0: s > t or t <= 0", "false  # at t = 0", "'t' is not bound"),
        ("prove s >= 0 iff s t^2 >= 0 for all t > 0", "true", "both sides"),
        ("solve t = e^2 for t", "t = e^2", "'euler'"),
        ("prove e^t > 0", "true", "Euler's number"),
        ("solve 4/2t = 2", "t = 1", "denominator"),
        ("solve s[t] = 1, s = 1", "s = 1, t = 1", "index"),
        ("integer k; solve k = 7 mod 4", "k = 3", "no congruence"),
        ("prove ∀ t : ℝ, t / t = 1", "false  # at t = 0", "proof assistant"),
        ("assume t > 1, t < 0; prove t = 5", "true", "contradict"),
        ("assume t > 1; prove forall t: t != 0", "false  # at t = 0", "is a new one"),
    ] {
        let done = ask(statements);
        assert_eq!((done.output.trim_end(), done.status), (reply, Some(0)), "{statements}");
        let is_noted =
            done.diagnostics.starts_with("note: line 1") && done.diagnostics.contains(note);
        assert!(is_noted, "{statements}: {}", done.diagnostics);
    }
}

#[test]
fn what_has_no_sure_reading_is_an_error_with_its_cure() {
    for (statements, cure) in [
        ("let c = 2 s\n  + t", "end that line with '+'"),
        ("let c = 2 s\n  - t", "end that line with '-'"),
        ("maximize t\nsubject to t < 1", "has ended with its line"),
        ("prove ∀ s > 0, t > s, t > 0", "write ':'"),
        ("prove ∀t (t > 0) → t > 1", "write ':'"),
        ("prove forall t: t > 0 where t > 1", "before the colon"),
        ("prove exists prime k: k = 4", "state it as a condition"),
        ("prove sin^-1 t < 2", "arcsin"),
        ("prove Gamma[3] = 2", "unknown function 'Gamma'"),
        ("prove forall k in Z: t^k > 0", "exponent"),
        ("diff(|t|, t)", "by cases"),
        ("let slope(u) = diff(u, t)", "differentiate the call"),
        (r"\frac{d}{dt} t^2", "diff(T, x)"),
        ("sin 3pi/2", "needs parentheses"),
        ("prove ∀ t : ℂ, t^2 ≥ 0", "expected the type"),
        ("prove forall t in Q: t^2 != 2", "expected R, Z, N"),
        ("prove exists real t, k in Z: t + k = 1/2", "its own quantifier"),
        ("assume t > 0; solve 2 t = 1 over the integers", "has made this real"),
        (r"prove \sum_k k = 1", "not understood"),
        ("Reduce[t^2 > 1, t]", "Mathematica; nucad asks as in 'solve"),
        ("rlqe all(t, t > a);", "Redlog"),
        ("[ a first example ]", "QEPCAD"),
        ("(E t)[t > a].", "QEPCAD"),
        ("tff(claim, conjecture, p).", "TPTP"),
        ("(assert (> t 0))", "SMT-LIB"),
    ] {
        let done = ask(statements);
        assert!(
            done.output.contains(cure) && done.status == Some(1),
            "{statements}: {}",
            done.output
        );
    }
    assert_replies(&[("  1\n  -2", "1\n-2"), ("1;\n+2", "1\n2")]);
}

/// Any sequence of tokens gets a reply or an error.
#[test]
fn no_jumble_of_signs_ends_the_run() {
    let signs: Vec<&str> = r"s t e 1 12 ½ ( ) [ ] { } | , : . ! % + - * / ^ ² < = in ∈ R Z ∞ ∪ ∀ ∃ for all such that if
        then else AND sin max \frac \sqrt \over \text \, ⌊ Icc mod diff ForAll := fun => theorem positive s[1] ° let"
        .split_whitespace()
        .collect();
    let (mut random, count) = (fastrand::Rng::with_seed(1), 3000);
    let mut script = String::new();
    for _ in 0..count {
        script += ["", "prove ", "solve ", "let ", "prove ∃ s "][random.usize(..5)];
        for _ in 0..random.usize(1..8) {
            script.extend([signs[random.usize(..signs.len())], ["", " ", " "][random.usize(..3)]]);
        }
        script += ";\n7777; reset\n";
    }
    let done = run_input(&["--syntax", "infix", "--timeout", "1"], script);
    assert_eq!(
        done.output.lines().filter(|line| *line == "7777").count(),
        count,
        "{}",
        done.diagnostics
    );
}
