//! The elementary functions in both interval arithmetics, against known digits and each other.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, LN_2, SQRT_2};

use fastrand::Rng;

use super::Primitive::{self, Arctan, Cos, Exp, Log, Sin};
use super::float_series::{LN_2_PARTS, QUARTER_PARTS};
use super::{FloatInterval, RationalInterval, Thin, elementary, power_of_two};
use crate::algebra::{Rat, SignSet};

/// With a taste for the ends of domains, for multiples of π/2, and for extreme sizes.
fn argument(rng: &mut Rng) -> f64 {
    let sizes =
        [0.0, 5e-324, 1e-300, 1e-9, 0.5, 1.0, 2.0, FRAC_PI_2, 355.0, 700.0, 1e15, 1e22, f64::MAX];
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

/// Where the reduction of an argument changes its case, or cancels the most; and floats of every size.
fn edges(primitive: Primitive, rng: &mut Rng) -> f64 {
    let count = (rng.u64(..) >> rng.u32(20..64)) as f64;
    let edge = match (primitive, rng.u8(..4)) {
        (_, 0) => f64::from_bits(rng.u64(..f64::MAX.to_bits())),
        (_, 1) => {
            rng.choice([0.0, f64::MIN_POSITIVE, 1e-290, 1.0, 680.0, 1e6, 1e13, 1e290]).unwrap()
        }
        (Exp, _) => f64::from(rng.u32(..2000)) * LN_2 / 2.0,
        (Log, _) => SQRT_2.powi(rng.i32(-2000..2000) >> rng.u32(..12)),
        (Arctan, _) => rng.choice([SQRT_2 - 1.0, 0.5, 1.0, SQRT_2 + 1.0]).unwrap(),
        _ => count * FRAC_PI_4,
    };
    let near = edge * (1.0 - rng.f64() * rng.choice([0.0, 0.0, 1e-9, 0.01, 0.5]).unwrap());
    let size = f64::from_bits(near.to_bits().saturating_add_signed(rng.i64(-2..3)));
    if primitive == Log || rng.bool() { size } else { -size }
}

#[test]
fn floats_are_off_by_less_than_half_of_what_their_enclosures_allow() {
    let (mut rng, mut sharp) = (Rng::with_seed(3), 0);
    for primitive in [Exp, Log, Sin, Cos, Arctan].into_iter().cycle().take(2500) {
        let x = edges(primitive, &mut rng);
        let Some(truth) = at(primitive, &Rat::try_from(x).unwrap(), 150) else { continue };
        let values = elementary::apply(primitive, FloatInterval::point(x)).unwrap();
        let ends = [values.low(), values.high()];
        // An enclosure may have been cut at 1, or at the limit of its function.
        let is_cut = ends.iter().any(|end| [1.0, FRAC_PI_2.next_up()].contains(&end.abs()));
        let is_sharp = !is_cut && values.width() < 0.1 * values.magnitude();
        let margin = Rat::try_from(if is_sharp { values.width() / 4.0 } else { 0.0 }).unwrap();
        let [low, high] = ends.map(Rat::try_from);
        assert!(
            low.map_or(ends[0] < 0.0, |low| low + &margin <= truth.high)
                && high.map_or(ends[1] > 0.0, |high| truth.low <= high - margin),
            "{primitive:?} {x:e} {values:?}"
        );
        sharp += usize::from(is_sharp);
    }
    assert!(sharp > 1250, "{sharp}");
}

#[test]
fn the_constants_of_the_reductions_are_as_near_as_the_bounds_assume() {
    let exact = |value: f64| Rat::try_from(value).unwrap();
    let [quarter, ln_2] = [(Arctan, 1, 2), (Log, 2, 1)].map(|(primitive, x, factor)| {
        at(primitive, &x.into(), 150).unwrap().low * Rat::from(factor)
    });
    for (truth, [first, second]) in [(quarter, QUARTER_PARTS), (ln_2, LN_2_PARTS)] {
        let error = truth - exact(first) - exact(second);
        assert!(exact(-2e-26) < error && error < exact(2e-26));
        assert!(first.to_bits().trailing_zeros() >= 20);
    }
}
