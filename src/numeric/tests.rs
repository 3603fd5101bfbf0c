//! The elementary functions in both interval arithmetics, against known digits and each other.

use std::f64::consts::{FRAC_PI_4, LN_2, SQRT_2};

use fastrand::Rng;

use super::Primitive::{self, Arctan, Cos, Exp, Log, Sin};
use super::{FloatInterval, RationalInterval, Thin, elementary, power_of_two};
use crate::algebra::{Rat, SignSet};

/// With a taste for the ends of domains, for multiples of π/2, and for extreme sizes.
fn argument(rng: &mut Rng) -> f64 {
    let sizes = [
        0.0,
        5e-324,
        1e-300,
        1e-9,
        0.5,
        1.0,
        2.0,
        std::f64::consts::FRAC_PI_2,
        355.0,
        700.0,
        1e15,
        1e22,
        f64::MAX,
    ];
    let size = if rng.bool() { rng.choice(sizes).unwrap() } else { 9.0 * rng.f64() };
    size * rng.choice([1.0, 1.0, -1.0, 0.999_999_999]).unwrap()
}

fn at(primitive: Primitive, x: &Rat, bits: usize) -> Option<RationalInterval> {
    RationalInterval::point(x.clone(), bits).apply(primitive).unwrap()
}

fn overlap(a: &RationalInterval, b: &RationalInterval) -> bool {
    a.low <= b.high && b.low <= a.high
}

#[test]
fn enclosures_hold_known_digits() {
    let scale = Rat::from(10).pow(30);
    for (primitive, x, digits) in [
        (Primitive::Pi, "0", "3141592653589793238462643383279"),
        (Exp, "1", "2718281828459045235360287471352"),
        (Log, "10", "2302585092994045684017991454684"),
        (Sin, "1", "841470984807896506652502321630"),
        (Cos, "1", "540302305868139717400936607442"),
        (Arctan, "2", "1107148717794090503017065460178"),
        (Sin, "10000000000000000000000", "-852200849767188801772705893754"),
    ] {
        let RationalInterval { low, high, .. } = at(primitive, &x.parse().unwrap(), 120).unwrap();
        assert_eq!(
            [low, high].map(|end| (end * &scale).floor().to_string()),
            [digits; 2],
            "{primitive:?}"
        );
    }
}

#[test]
fn enclosures_are_narrow_and_obey_the_identities() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..150 {
        let (x, bits) = (Rat::try_from(argument(&mut rng)).unwrap(), rng.usize(20..200));
        let (point, [sin, cos, angle]) = (
            RationalInterval::point(x.clone(), bits),
            [Sin, Cos, Arctan].map(|of| at(of, &x, bits).unwrap()),
        );
        assert!(&sin.high - &sin.low < power_of_two(8 - bits as i64), "{x}");
        assert!(overlap(&(sin.clone() * sin + cos.clone() * cos), &point.integer(1)), "{x}");
        let [sin, cos] = [Sin, Cos].map(|of| angle.apply(of).unwrap().unwrap());
        assert!(overlap(&sin, &(cos * point.clone())), "{x}");
        assert_eq!(at(Log, &x, bits).is_some(), x > Rat::ZERO);
        assert!(
            at(Log, &x, bits).is_none_or(|log| overlap(&log.apply(Exp).unwrap().unwrap(), &point)),
            "{x}"
        );
    }
}

#[test]
fn ranges_hold_the_values_of_their_members() {
    let mut rng = Rng::with_seed(2);
    for primitive in [Exp, Log, Sin, Cos, Arctan].into_iter().cycle().take(1000) {
        let x = argument(&mut rng);
        let [low, high] = [-1.0, 1.0].map(|side: f64| {
            x + side * rng.choice([0.0, 0.0, 1e-9, 0.7, 3.0, f64::INFINITY]).unwrap()
        });
        let range = FloatInterval::ALL
            .at_most(high)
            .and_then(|of| (-of).at_most(-low))
            .map(|of| -of)
            .unwrap();
        let Some(RationalInterval { low, high, .. }) =
            at(primitive, &Rat::try_from(x).unwrap(), 100)
        else {
            continue;
        };
        let values = elementary::apply(primitive, range).unwrap();
        assert!(
            Rat::try_from(values.low()).map_or(values.low() < 0.0, |end| end <= high),
            "{primitive:?} {x} {values:?}"
        );
        assert!(
            Rat::try_from(values.high()).map_or(values.high() > 0.0, |end| end >= low),
            "{primitive:?} {x} {values:?}"
        );
        let arguments = elementary::invert(primitive, FloatInterval::point(x), values).unwrap();
        assert_eq!(arguments, Some(FloatInterval::point(x)), "{primitive:?} {x}");
        if range.width() == 0.0 && (1e-3..400.0).contains(&x.abs()) {
            assert!(
                values.width() < 1e-11 * values.magnitude().max(1.0),
                "{primitive:?} {x} {values:?}"
            );
        }
    }
}

#[test]
fn signs_of_an_interval() {
    let signs = |low: i32, high: i32| RationalInterval::new((low.into(), high.into()), 8).signs();
    assert_eq!(
        [signs(0, 2), signs(-1, 1), signs(-3, -2)],
        [SignSet::NONNEGATIVE, SignSet::ANY, SignSet::NEGATIVE]
    );
}

#[test]
fn floats_are_off_by_less_than_half_of_what_their_enclosures_allow() {
    let mut rng = Rng::with_seed(3);
    for primitive in [Exp, Log, Sin, Cos, Arctan].into_iter().cycle().take(5000) {
        // The reductions are at their worst near these, or their multiples.
        let unit =
            rng.choice([FRAC_PI_4, LN_2 / 2.0, SQRT_2, SQRT_2 - 1.0, SQRT_2 + 1.0, 1.0]).unwrap();
        let multiple =
            rng.choice([1, 1, 1, -1, rng.clone().i32(-99..99), rng.clone().i32(..) >> 8]).unwrap();
        let x = unit
            * f64::from(multiple)
            * (1.0 + (rng.f64() - 0.5) * rng.choice([0.0, 1e-9, 0.1, 2.0]).unwrap());
        if (primitive == Exp && x.abs() > 600.0) || (primitive == Log && x <= 0.0) {
            continue;
        }
        let truth = at(primitive, &Rat::try_from(x).unwrap(), 150).unwrap();
        let values = elementary::apply(primitive, FloatInterval::point(x)).unwrap();
        let [low, high] = [values.low(), values.high()].map(|end| Rat::try_from(end).unwrap());
        // An enclosure that reaches 1 may have been cut there.
        let margin = if values.magnitude() == 1.0 || values.low() == 1.0 {
            Rat::ZERO
        } else {
            (&high - &low) / Rat::from(4)
        };
        assert!(
            low + &margin <= truth.high && truth.low <= high - margin,
            "{primitive:?} {x} {values:?}"
        );
    }
}
