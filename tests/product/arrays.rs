//! Arrays: against enumeration where the sorts are finite, against their own printed models, and beside other features.

use fastrand::Rng;
use itertools::Itertools;

use crate::support::run_input;

/// An array from `e0`, `e1`, `e2` to truths is three bits.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Index,
    Element,
    Array,
}

/// The values of `i`, `j`, `a` and `b`.
type Point = [u8; 4];
type Meaning = Box<dyn Fn(Point) -> u8>;

fn term(rng: &mut Rng, kind: Kind, depth: u32) -> (String, Meaning) {
    let (choice, pick) = (if depth == 0 { 0 } else { rng.u8(..5) }, rng.usize(..2));
    let mut part = |kind| term(rng, kind, depth.saturating_sub(1));
    match (kind, choice) {
        (Kind::Index, 0..=2) => (["i", "j"][pick].into(), Box::new(move |point| point[pick])),
        (Kind::Index, _) => (format!("e{pick}"), Box::new(move |_| pick as u8)),
        (Kind::Array, 0) => (["a", "b"][pick].into(), Box::new(move |point| point[2 + pick])),
        (Kind::Element, 0) => ((pick == 1).to_string(), Box::new(move |_| pick as u8)),
        (Kind::Array, 1) => {
            let (text, value) = part(Kind::Element);
            (format!("((as const (Array E Bool)) {text})"), Box::new(move |point| 7 * value(point)))
        }
        (Kind::Array, _) => {
            let [(a, array), (i, index), (v, value)] =
                [Kind::Array, Kind::Index, Kind::Element].map(part);
            let stored =
                move |point| array(point) & !(1 << index(point)) | value(point) << index(point);
            (format!("(store {a} {i} {v})"), Box::new(stored))
        }
        (Kind::Element, 1 | 2) => {
            let [(a, array), (i, index)] = [Kind::Array, Kind::Index].map(part);
            (format!("(select {a} {i})"), Box::new(move |point| array(point) >> index(point) & 1))
        }
        (Kind::Element, _) => {
            let [(a, left), (b, right)] = [Kind::Array; 2].map(part);
            let relation = ["distinct", "="][pick];
            (
                format!("({relation} {a} {b})"),
                Box::new(move |point| u8::from((left(point) == right(point)) == (pick == 1))),
            )
        }
    }
}

#[test]
fn a_dialogue_about_finite_arrays_agrees_with_enumeration() {
    let points = itertools::iproduct!(0..3, 0..3, 0..8, 0..8).map(Point::from).collect_vec();
    let mut script = String::from(
        "(declare-datatype E ((e0) (e1) (e2)))(declare-const i E)(declare-const j E)
        (declare-const a (Array E Bool))(declare-const b (Array E Bool))",
    );
    let (mut rng, mut expected) = (Rng::with_seed(1), Vec::new());
    for _ in 0..200 {
        let claims = [(); 3].map(|()| term(&mut rng, Kind::Element, 4));
        script += &format!(
            "(push)(assert (and {}))(check-sat)(pop)",
            claims.iter().map(|claim| &claim.0).join(" ")
        );
        let is_sat = points.iter().any(|&point| claims.iter().all(|claim| claim.1(point) == 1));
        expected.push(if is_sat { "sat" } else { "unsat" });
    }
    assert!((40..160).contains(&expected.iter().filter(|&&answer| answer == "sat").count()));
    assert_eq!(run_input(&[], &script).output.lines().collect_vec(), expected);
}

#[test]
fn a_printed_model_satisfies_the_assertions_when_it_is_read_again() {
    let declarations = "(declare-const m (Array Int (Array Real Real)))(declare-const v (Array Real Real))
        (declare-const w (Array Real Real))(declare-const x Real)(declare-fun f ((Array Real Real)) Int)";
    for claims in [
        "(= (* x x) 2) (= (select v x) x) (distinct v w (select m 3))",
        "(distinct (f v) (f w) (f (store v 0 1))) (= (select m 0) (store w x 4))",
        "(= (store v 1 2) ((as const (Array Real Real)) 2)) (> (select v x) 2)",
    ] {
        let found =
            run_input(&[], format!("{declarations}(assert (and {claims}))(check-sat)(get-model)"))
                .output;
        let model = found
            .strip_prefix("sat\n(")
            .and_then(|rest| rest.trim_end().strip_suffix(')'))
            .expect(&found);
        assert_eq!(
            run_input(&[], format!("{model}(assert (not (and {claims})))(check-sat)")).output,
            "unsat\n",
            "{model}"
        );
    }
}

#[test]
fn stores_at_distinct_places_commute() {
    let store = |array, at: usize| format!("(store {array} i{at} v{at})");
    let [up, down] = [(0..12).fold("a".into(), store), (0..12).rev().fold("a".into(), store)];
    let script = format!(
        "(declare-const a (Array Int Real)){}(assert (distinct {up} {down}))(check-sat)(assert (distinct {}))(check-sat)",
        (0..12).map(|at| format!("(declare-const i{at} Int)(declare-const v{at} Real)")).join(""),
        (0..12).map(|at| format!("i{at}")).join(" "),
    );
    assert_eq!(run_input(&[], &script).output, "sat\nunsat\n");
}
