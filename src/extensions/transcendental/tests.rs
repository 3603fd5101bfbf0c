//! Lists of solutions by boxes.

use fastrand::Rng;
use itertools::Itertools;

use super::{BoxSolutions, Listed};
use crate::algebra::{Rat, SignSet};
use crate::budget::with_work_limit;
use crate::numeric::power_of_two;
use crate::term::{Function, Sort, TermId, Terms, Transcendental, Valuation};

/// Reads formulas in postfix notation over the constants `a`, `b`, and so on, each within `bound` of zero.
fn solver(
    count: usize,
    bound: Option<i32>,
    text: &str,
) -> (Terms, Vec<TermId>, Option<BoxSolutions>) {
    let (mut terms, mut stack) = (Terms::default(), Vec::new());
    let constants = (0..count).map(|_| terms.constant("x", Sort::Real)).collect_vec();
    for word in text.split_whitespace() {
        let (function, arity) = match word {
            "+" => (Function::Add, 2),
            "-" => (Function::Subtract, 2),
            "*" => (Function::Multiply, 2),
            "/" => (Function::Divide, 2),
            "^" => (Function::Power, 2),
            "=" => (Function::Equal, 2),
            ">" => (Function::Compare(SignSet::POSITIVE), 2),
            ">=" => (Function::Compare(SignSet::NONNEGATIVE), 2),
            "sin" => (Function::Transcendental(Transcendental::Sin), 1),
            "exp" => (Function::Transcendental(Transcendental::Exp), 1),
            "log" => (Function::Transcendental(Transcendental::Log), 1),
            _ => {
                let constant = |_| constants[usize::from(word.as_bytes()[0] - b'a')];
                stack.push(word.parse().map_or_else(constant, |number| terms.number(number)));
                continue;
            }
        };
        let operands = stack.split_off(stack.len() - arity);
        stack.push(terms.apply(function, &operands).unwrap());
    }
    for (&constant, bound) in constants.iter().cartesian_product(bound) {
        stack.push(terms.is_between(constant, (-bound).into(), bound.into()));
    }
    let solutions = BoxSolutions::new(&mut terms, &stack, &constants).unwrap();
    (terms, constants, solutions)
}

/// Works in short turns.
fn finish(terms: &Terms, solutions: &mut BoxSolutions) -> Listed {
    (1..)
        .find_map(|turn| with_work_limit(turn * 5_000, || solutions.advance(terms)).unwrap())
        .unwrap()
}

fn ends(terms: &Terms, model: &Valuation, constant: TermId) -> (Rat, Rat) {
    let value = model.get(terms, constant).as_rational().unwrap().clone();
    model.enclosures.get(&constant).cloned().unwrap_or((value.clone(), value))
}

#[test]
fn a_list_is_complete_only_if_it_is_proved() {
    use Listed::{Completely, Partly};
    for (count, bound, text, end, found) in [
        // The first split is at a root, and so are both bounds.
        (1, Some(20), "a 3 ^ 400 a * =", Completely, 3),
        (1, Some(20), "a sin 0 =", Completely, 13),
        (1, Some(5), "a 2 ^ 1/9 = a 1/3 >=", Completely, 1),
        (1, Some(5), "a 2 ^ 1/9 = a 1/3 >", Completely, 0),
        (2, Some(2), "a sin 0 = b 2 ^ a + 2 = a 0 >=", Completely, 2),
        (2, Some(2), "a sin 0 = b 2 ^ a + 2 = a 0 >", Completely, 0),
        (2, None, "a 2 ^ b 2 ^ + 4 = a exp b =", Completely, 2),
        (1, Some(9), "a 2 ^ 1 = a 3 ^ 1 =", Completely, 1),
        (1, None, "a log 1 = a 0 >", Completely, 1),
        // A multiple root, none but nearly one, a curve, and infinitely many.
        (1, Some(9), "a 2 ^ 2 - 2 ^ a 3 - * 0 =", Partly, 1),
        (1, Some(9), "a exp a - 1 - 1/10 30 ^ + 0 =", Partly, 0),
        (2, Some(1), "a b - sin 0 = a exp b exp =", Partly, 0),
        (1, None, "a exp a sin * 0 = a 10 30 ^ >", Partly, 0),
        // Outside its domain a function may have any value.
        (1, Some(9), "a log 1 =", Partly, 1),
        (1, Some(9), "1 a / 2 =", Partly, 1),
    ] {
        let (terms, _, solutions) = solver(count, bound, text);
        let solutions = &mut solutions.unwrap();
        assert_eq!((finish(&terms, solutions), solutions.found().len()), (end, found), "{text}");
    }
    assert!(
        solver(2, Some(1), "a b =").2.is_none() && solver(2, None, "a 1 = a 2 ^ 1 =").2.is_none()
    );
}

#[test]
fn planted_roots_are_listed_once_each() {
    for seed in 0..30 {
        // Each unknown, less a function of the one before, is one of two numbers.
        let mut rng = Rng::with_seed(seed);
        let (count, mut text, mut roots) = (rng.usize(1..5), String::new(), vec![Vec::new()]);
        for (at, name) in ('a'..).take(count).enumerate() {
            let (first, before) =
                (rng.i32(-8..4), if at == 0 { '0' } else { (name as u8 - 1) as char });
            let (values, is_sine) = ([first, first + rng.i32(1..5)], rng.bool());
            let rest = format!("{name} {before} {} -", if is_sine { "sin" } else { "2 ^ 8 /" });
            text += &format!("{rest} {}/2 - {rest} {}/2 - * 0 = ", values[0], values[1]);
            let extend = |(root, value): (Vec<f64>, i32)| {
                let before = root.last().copied().unwrap_or(0.0);
                let own = f64::from(value) / 2.0
                    + if is_sine { before.sin() } else { before * before / 8.0 };
                [root, vec![own]].concat()
            };
            roots = roots.into_iter().cartesian_product(values).map(extend).collect();
        }
        let (terms, constants, solutions) = solver(count, Some(100), &text);
        let solutions = &mut solutions.unwrap();
        assert_eq!(
            (finish(&terms, solutions), solutions.found().len()),
            (Listed::Completely, roots.len()),
            "{text}"
        );
        for root in roots {
            let is_near = |model: &&Valuation| {
                let lows = constants
                    .iter()
                    .map(|&constant| ends(&terms, model, constant).0.to_f64().value());
                lows.zip(&root).all(|(low, value)| (low - value).abs() < 1e-9)
            };
            assert_eq!(solutions.found().iter().filter(is_near).count(), 1, "{text}");
        }
    }
}

#[test]
fn a_shared_sum_changes_no_solution() {
    // Each unknown is a root of `x² = 4`, and they add up to 2.
    let sum = "a b + c + d + e +";
    let equations = ('a'..='e').map(|name| format!("{name} 2 ^ {sum} + 6 =")).join(" ");
    let (terms, _, solutions) = solver(5, Some(100), &format!("{equations} {sum} 1 > 5/2 {sum} >"));
    let solutions = &mut solutions.unwrap();
    assert_eq!((finish(&terms, solutions), solutions.found().len()), (Listed::Completely, 10));
}

#[test]
fn enclosures_narrow_to_known_digits() {
    let (terms, constants, solutions) = solver(2, Some(9), "a exp b 2 ^ = b 2 ^ 10 = b 0 >");
    let solutions = &mut solutions.unwrap();
    assert_eq!(finish(&terms, solutions), Listed::Completely);
    solutions.narrow(&terms, 300).unwrap();
    let [a, b] = [0, 1].map(|at| ends(&terms, &solutions.found()[0], constants[at]));
    assert!(&b.1 - &b.0 <= power_of_two(-300) && b.0.sqr() < 10.into() && b.1.sqr() > 10.into());
    let digits = [a.0, a.1].map(|end| (end * Rat::from(10).pow(30)).floor().to_string());
    assert_eq!(digits, ["2302585092994045684017991454684"; 2]);
}
