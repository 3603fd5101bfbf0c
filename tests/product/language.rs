//! Names, literals and values in SMT-LIB.

use crate::support::run_input;

/// The replies, with the message of each error in place of it.
fn replies(script: &str) -> Vec<String> {
    let output = run_input(&[], script).output;
    let plain = |line: &str| match line.strip_prefix("(error \"line ") {
        Some(error) => error.split_once(": ").unwrap().1.trim_end_matches("\")").into(),
        None => line.trim().into(),
    };
    output.lines().map(plain).collect()
}

#[test]
fn terms_have_their_irrationals_in_the_chosen_form_and_stay_exact() {
    let cube = "(root-obj (+ (^ x 3) (- 5)) 1)";
    let script = |form| {
        format!(
            "(set-option :algebraic {form})(declare-const t Real)(declare-fun f (Real) Real)
             (assert (forall ((u Real)) (= (f u) (+ u {cube}))))
             (check-sat-assuming ((= (* t t t) 5)))(get-model)(block-model-values (t))(get-assertions)"
        )
    };
    for (form, head) in [
        ("root-obj", cube),
        ("interval", "(root-of-with-interval"),
        ("decimal", "(root-of-with-interval"),
    ] {
        let output = run_input(&[], script(form)).output;
        let is_in = |start: &str| output.contains(&format!("{start} {head}"));
        assert!(is_in("(+ x!0") && is_in("(not (= t"), "{output}");
    }
}

#[test]
fn a_sort_tells_apart_constructors_of_one_name() {
    let script = "(declare-const off Real)(declare-datatype Lamp ((dim) (off)))(declare-datatype Fan ((off) (dim) (fast)))
        (declare-const lamp Lamp)(declare-const fan Fan)(define-const slow Fan dim)
        (assert (and (= lamp (as off Lamp)) (distinct fan slow fast) (= off 3)))(check-sat)
        (get-value (lamp fan ((_ is off) fan) (is-dim fan) (= fan (as off Fan))))
        (assert (= lamp (as fast Lamp)))";
    let values = "((lamp off) (fan off) (((_ is off) fan) true) ((is-dim fan) false) ((= fan (as off Fan)) true))";
    assert_eq!(replies(script), ["sat", values, "this term is Fan, but must be Lamp"]);
}

#[test]
fn an_enumeration_lists_each_member_once() {
    for declaration in [
        "(declare-datatype D ((up) (down) (|up|)))",
        "(declare-datatypes () ((E left) (D up down |up|)))",
    ] {
        let script = format!(
            "{declaration}(declare-const down Real)(declare-sort D 0)(declare-sort E 0)(check-sat)"
        );
        assert_eq!(replies(&script), ["'|up|' is already declared", "sat"]);
    }
}

#[test]
fn numerals_are_integers_only_under_a_logic_without_reals() {
    let script = "(declare-const p Bool)(maximize (ite p 4 7))(check-sat)(eval (- 3 5))(eval (/ 1 2))(get-objectives)
        (simplify (* 2 3))(block-model-values ((ite p 4 7)))(get-assertions)";
    let expected = |point: &str| {
        "sat|(- 2.0)|(/ 1 2)|(objectives|((ite p 4 7) 7.0)|)|6.0|((not (= (ite p 4.0 7.0) 7.0)))"
            .replace(".0", point)
            .replace("(/ 1 2)", "(/ 1.0 2.0)")
    };
    for (logic, point) in [("QF_NIA", ""), ("UFIDL", ""), ("AUFLIRA", ".0"), ("ALL", ".0")] {
        assert_eq!(
            replies(&format!("(set-logic {logic}){script}")).join("|"),
            expected(point),
            "{logic}"
        );
    }
    assert_eq!(replies("(set-logic LIA)(reset)(check-sat)(eval 1)"), ["sat", "1.0"]);
}

#[test]
fn integer_powers_are_those_of_the_standard() {
    let script = "(declare-const n Int)(assert (= (** n 3) (- 27)))(check-sat)
        (eval n)(eval (** 0 0))(eval (** n (- 2)))(eval (** (- 1) (- 5)))(eval (** 1.5 2))
        (check-sat-assuming ((distinct (** 2 n) (** 2 (+ n 0)))))(check-sat-assuming ((= (** 2 n) 5)))";
    let mut found = replies(script);
    assert!(found.remove(5).contains("must be Int"));
    assert_eq!(found, ["sat", "(- 3)", "1", "0", "(- 1)", "unsat", "unknown"]);
}

#[test]
fn only_global_names_and_what_they_need_outlive_the_assertions() {
    let script =
        "(declare-sort S 0)(declare-sort T 0)(declare-const lost Real)(declare-const used Real)
        (declare-fun f (Real) Real)(set-option :global-declarations true)
        (declare-const s S)(define-fun g ((t Real)) Real (+ t (f used)))(reset-assertions)
        (declare-const lost Bool)(declare-sort T 1)(declare-sort S 0)
        (assert (and lost (= (g 1) (f used))))(check-sat)";
    assert_eq!(replies(script), ["'S' is already declared", "unsat"]);
}

#[test]
fn a_literal_must_be_well_formed_and_of_the_right_sort() {
    for formula in [
        "(< t #)",
        "(< t #x)",
        "(< t #xG)",
        "(< t #b012)",
        "(< t #o7)",
        "(< t #b01)",
        "(< t \"7\")",
        "\"yes\"",
        "(= #b0 #x0)",
    ] {
        let script = format!(
            "(declare-const t Real)(assert (= t 4))(check-sat)(assert {formula})(eval t)(check-sat)"
        );
        let found = replies(&script);
        assert!(found[1].contains("is no literal") || found[1].contains("must be"), "{found:?}");
        assert_eq!(found[2..], ["4.0", "sat"], "{formula}");
    }
    let script = "(declare-const v (_ BitVec 8))(declare-const s String)(declare-const u (Seq Unicode))
        (assert (and (= v #xaF #b10101111) (= s \"a\" u)))(check-sat)(assert (distinct v #xaF))(check-sat)";
    assert_eq!(replies(script), ["unknown", "unsat"]);
}

#[test]
fn every_command_defines_the_names_in_its_terms() {
    let (formula, number) = ("(! (> t 1) :named it)", "(! t :named it)");
    for (command, usage) in [
        (format!("(get-qe {formula})"), "it"),
        (format!("(get-qe-disjunct {formula})"), "it"),
        (format!("(get-qe-generic {formula})"), "it"),
        (format!("(simplify {formula})"), "it"),
        (format!("(get-interpolant I {formula})"), "it"),
        (format!("(solve-for t {formula})"), "it"),
        (format!("(block-model-values ({number}))"), "(> it 1)"),
        (format!("(get-solutions ({number}))"), "(> it 1)"),
    ] {
        let script = format!(
            "(declare-const t Real)(assert (= (* t t) 4))(check-sat){command}(assert (distinct {usage} (> t 0)))(check-sat)"
        );
        assert_eq!(replies(&script).last().unwrap(), "unsat", "{command}");
    }
}

const TOWNS: &str = "(declare-sort Town 0)(declare-sort Of 1)";
const ROADS: &str =
    "(assert (distinct home (next home) (next (next home))))(assert (distinct (sign home) plate))";
const UNKNOWNS: &str = "(declare-const home Town)(declare-const plate (Of Int))(declare-fun next (Town) Town)(declare-fun sign (Town) (Of Int))";

#[test]
fn a_model_with_abstract_values_can_be_read_back() {
    let script = format!("{TOWNS}{UNKNOWNS}{ROADS}(check-sat)(get-model)");
    assert!(run_input(&[], &script).output.contains("(declare-fun Town!val!0 () Town)"));
    let output = run_input(&["--abstract-values"], &script).output;
    assert_eq!(
        output,
        run_input(&[], format!("(set-option :abstract-values true){script}")).output
    );
    let model = output.strip_prefix("sat\n(\n").unwrap().strip_suffix(")\n").unwrap();
    assert!(model.lines().all(|line| line.starts_with("  (define-fun ")), "{model}");
    assert!(
        model.contains("(as @Town_2 Town)") && model.contains("(as |@(Of Int)_1| (Of Int))"),
        "{model}"
    );
    let all = ROADS.replace("(assert ", "(and ");
    let script = format!(
        "{TOWNS}{model}(check-sat)(check-sat-assuming ((not (and {all}))))(get-assertions)"
    );
    assert_eq!(replies(&script), ["sat", "unsat", "()"]);
}

#[test]
fn an_abstract_value_is_the_same_element_in_questions_and_replies() {
    let start = format!("(set-option :abstract-values true){TOWNS}{UNKNOWNS}{ROADS}");
    let home = replies(&format!("{start}(check-sat)(eval home)")).remove(1);
    let script = format!(
        "{start}(check-sat)(eval (= home {home}))(eval (= (next home) {home}))(eval (as @Town_9 Town))(eval home)
         (assert (= (next home) (as @Town_7 Town)))(check-sat)(eval (next home))"
    );
    let expected = [
        "sat",
        "true",
        "false",
        "the model has no element '@Town_9'",
        &home,
        "sat",
        "(as @Town_7 Town)",
    ];
    assert_eq!(replies(&script), expected);
}

#[test]
fn abstract_values_in_global_definitions_stay_apart() {
    let script = "(set-option :global-declarations true)(declare-sort U 0)(push)
        (define-const a U (as @U_0 U))(define-const b U (as @U_1 U))(pop)
        (check-sat-assuming ((= a b)))(reset-assertions)(check-sat-assuming ((= a b)))(get-unsat-core)";
    assert_eq!(replies(script), ["unsat", "unsat", "((= a b))"]);
}
