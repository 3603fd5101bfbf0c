use super::last_check::LastCheck;
use super::parts::Parts;
use super::{Checker, prepare};
use crate::algebra::{Rat, SignSet};
use crate::budget::work_done;
use crate::formula::Stack;
use crate::schedule::Engine;
use crate::term::{
    Definition, Function, FunctionId, Primitive, Quantifier, Reason, Signature, Sort, TermId,
    Terms, Traits, Valuation, within_work,
};

fn function(terms: &mut Terms, sort: Sort) -> FunctionId {
    terms.declare_function(Signature {
        name: "f".into(),
        parameters: [sort].into(),
        result: Some(sort),
    })
}

fn exceeds(terms: &mut Terms, term: TermId, bound: i32) -> TermId {
    let bound = terms.number(bound.into());
    terms.compare(SignSet::POSITIVE, term, bound)
}

/// A call of a recursive function whose value is that of `hidden`.
fn hide(terms: &mut Terms, hidden: TermId, depth: TermId) -> TermId {
    let signature = Signature {
        name: "g".into(),
        parameters: [Sort::Int].into(),
        result: Some(terms.sort(hidden)),
    };
    let (g, n, one) = (
        terms.declare_function(signature),
        terms.bound_variable("n", Sort::Int),
        terms.number(Rat::ONE),
    );
    let define = |terms: &mut Terms, body| {
        terms.define_function(g, Definition { parameters: [n].into(), body, is_recursive: true })
    };
    define(terms, hidden);
    let (goes_on, less) =
        (exceeds(terms, n, 0), terms.apply(Function::Subtract, &[n, one]).unwrap());
    let again = terms.call(g, &[less]).unwrap();
    let body = terms.ite(goes_on, again, hidden);
    define(terms, body);
    terms.call(g, &[depth]).unwrap()
}

fn model(terms: &Terms, values: &[(TermId, i32)]) -> Valuation {
    let mut model = Valuation::default();
    model.is_settled = true;
    values
        .iter()
        .for_each(|&(constant, value)| model.set(terms, constant, Rat::from(value).into()));
    model
}

#[test]
fn dependence_sees_through_recursion_and_macros() {
    let terms = &mut Terms::default();
    let ([x, y], k) =
        (["x", "y"].map(|name| terms.constant(name, Sort::Real)), terms.constant("k", Sort::Int));
    let f = function(terms, Sort::Real);
    let ((parameters, head), sine) =
        (terms.generic_call(f).unwrap(), terms.primitive(Primitive::Sin, x).unwrap());
    let equation = terms.equal(head, sine);
    let (axiom, application) =
        (terms.quantify(Quantifier::Forall, &parameters, equation), terms.call(f, &[y]).unwrap());
    let call = hide(terms, application, k);
    assert_eq!(terms.constants(call), [y, k]);
    assert!(!terms.dependence().has(&[call], Traits::TRANSCENDENTAL));

    let prepared = prepare(terms, &[axiom], call).unwrap();
    let dependence = prepared.macros.dependence(terms);
    assert_eq!(dependence.constants(&[call]), [x, y, k]);
    assert!(dependence.has(&[call], Traits::TRANSCENDENTAL) && dependence.on(&[call], x));
    assert_eq!(prepared.assertions, [axiom], "the definition stays while a call may need it");
    assert_eq!(prepare(terms, &[axiom], application).unwrap().subject, sine);
}

#[test]
fn conjuncts_are_apart_unless_a_constant_a_function_or_a_definition_joins_them() {
    let terms = &mut Terms::default();
    let [x, y, z, u, v] = ["x", "y", "z", "u", "v"].map(|name| terms.constant(name, Sort::Real));
    let (f, k, zero) =
        (function(terms, Sort::Real), terms.constant("k", Sort::Int), terms.number(Rat::ZERO));
    let sines = [x, y, z, u, v].map(|constant| terms.primitive(Primitive::Sin, constant).unwrap());
    let sides = [
        sines[0],
        terms.call(f, &[sines[1]]).unwrap(),
        terms.apply(Function::Divide, &[sines[3], zero]).unwrap(),
        hide(terms, x, k),
        terms.call(f, &[sines[2]]).unwrap(),
        terms.apply(Function::Divide, &[sines[4], zero]).unwrap(),
    ];
    let conjuncts = sides.map(|side| exceeds(terms, side, 0));
    let mut parts = Parts::default();
    for (count, expected) in
        [(6, vec![vec![0, 3], vec![1, 4], vec![2, 5]]), (3, vec![vec![0], vec![1], vec![2]])]
    {
        let division = parts.divide(terms, terms.dependence(), &Stack::new(&conjuncts[..count], 0));
        let position = |conjunct| conjuncts.iter().position(|own| own == conjunct).unwrap();
        let mut found: Vec<Vec<usize>> =
            division.parts.iter().map(|part| part.iter().map(position).collect()).collect();
        found.sort();
        assert_eq!(found, expected);
    }
}

#[test]
fn the_last_check_refuses_a_wrong_model_behind_each_kind_of_term() {
    let terms = &mut Terms::default();
    let (x, k, t) = (
        terms.constant("x", Sort::Real),
        terms.constant("k", Sort::Int),
        terms.bound_variable("t", Sort::Real),
    );
    let (call, growth) = (hide(terms, x, k), terms.primitive(Primitive::Exp, x).unwrap());
    let (differs, is_large) = (terms.compare(SignSet::NONZERO, t, x), exceeds(terms, t, 3));
    let either = terms.apply(Function::Or, &[differs, is_large]).unwrap();
    let assertions = [
        exceeds(terms, x, 3),
        exceeds(terms, call, 3),
        exceeds(terms, growth, 30),
        terms.quantify(Quantifier::Forall, &[t], either),
    ];
    for assertion in assertions {
        let mut check = LastCheck::default();
        for (value, expected) in [(4, Ok(())), (3, Err(Reason::InvalidModel)), (5, Ok(()))] {
            assert_eq!(
                check.confirm(
                    terms,
                    &Stack::new(&[assertion], 0),
                    &mut model(terms, &[(x, value), (k, 7)])
                ),
                expected
            );
        }
    }
    let mut fractional = model(terms, &[]);
    fractional.set(terms, k, (Rat::ONE / Rat::from(2)).into());
    assert_eq!(
        LastCheck::default().confirm(terms, &Stack::new(&[], 0), &mut fractional),
        Err(Reason::InvalidModel)
    );
    assert!(Reason::InvalidModel.to_string().starts_with("internal error"));
}

#[test]
fn the_last_check_evaluates_again_only_what_reads_a_changed_value() {
    let terms = &mut Terms::default();
    let [x, y] = ["x", "y"].map(|name| terms.constant(name, Sort::Real));
    let exponent = terms.number(5000.into());
    let power = terms.apply(Function::Power, &[x, exponent]).unwrap();
    let (assertions, mut check) =
        ([exceeds(terms, power, 0), exceeds(terms, y, 0)], LastCheck::default());
    let [first, other_y, other_x] = [(7, 1), (7, 2), (9, 2)].map(|(a, b)| {
        let start = work_done();
        check
            .confirm(terms, &Stack::new(&assertions, 0), &mut model(terms, &[(x, a), (y, b)]))
            .unwrap();
        work_done() - start
    });
    assert!(20 * other_y < first && first <= other_x, "{first} {other_y} {other_x}");
}

/// `f(⌊x⌋) > 0`, `f(k) ≤ 0` and `k ≤ x < k + 1`, which needs a side condition and Ackermann's lemma.
fn conflict(terms: &mut Terms) -> [TermId; 4] {
    let (x, k, f) = (
        terms.constant("x", Sort::Real),
        terms.constant("k", Sort::Int),
        function(terms, Sort::Int),
    );
    let (floor, offset) = (
        terms.apply(Function::ToInt, &[x]).unwrap(),
        terms.apply(Function::Subtract, &[k, x]).unwrap(),
    );
    let [here, there] = [floor, k].map(|argument| terms.call(f, &[argument]).unwrap());
    let [high, low] = [there, offset].map(|term| exceeds(terms, term, 0));
    [exceeds(terms, here, 0), terms.not(high), terms.not(low), exceeds(terms, offset, -1)]
}

#[test]
fn a_stop_at_any_moment_leaves_the_checker_right() {
    let (terms, strategy, mut stops) = (&mut Terms::default(), Engine::Auto.into(), 0);
    let assertions = conflict(terms);
    for work in (0..60).map(|step| 40 * step) {
        let mut checker = Checker::default();
        stops += usize::from(
            within_work(work, || checker.decide(terms, &Stack::new(&assertions, 0), strategy))
                .unwrap()
                .is_none(),
        );
        assert!(
            checker.decide(terms, &Stack::new(&assertions[..3], 0), strategy).unwrap().is_some(),
            "{work}"
        );
        assert!(
            checker.decide(terms, &Stack::new(&assertions, 0), strategy).unwrap().is_none(),
            "{work}"
        );
    }
    assert!(stops > 20, "{stops}");
}

#[test]
fn no_lemma_outlives_its_terms() {
    let (terms, strategy, mut checker) =
        (&mut Terms::default(), Engine::Auto.into(), Checker::default());
    let mark = terms.mark();
    for round in 0..6 {
        // The same ids stand for other terms each time.
        (0..round).for_each(|_| _ = terms.constant("unused", Sort::Real));
        let assertions = conflict(terms);
        let count = if round % 2 == 0 { 4 } else { 3 };
        assert_eq!(
            checker
                .decide(terms, &Stack::new(&assertions[..count], 0), strategy)
                .unwrap()
                .is_some(),
            count == 3
        );
        checker.truncate(terms, mark);
        terms.truncate(mark);
    }
}

#[test]
fn the_last_check_watches_a_clause_again_once_its_true_literal_is_gone() {
    let terms = &mut Terms::default();
    let (x, guard) = (terms.constant("x", Sort::Real), terms.constant("guard", Sort::Bool));
    let is_positive = exceeds(terms, x, 0);
    let (assertions, mut check) =
        (Stack::new(&[terms.implies(&[guard, is_positive])], 0), LastCheck::default());
    for (is_on, value) in [(1, 1), (0, -1), (0, -2), (1, 2), (1, 3), (1, -1)] {
        let result =
            check.confirm(terms, &assertions, &mut model(terms, &[(guard, is_on), (x, value)]));
        assert_eq!(result.is_ok(), is_on == 0 || value > 0, "{is_on} {value}");
    }
}
