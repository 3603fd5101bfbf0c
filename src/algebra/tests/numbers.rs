//! Integers and rationals against `num-bigint` and `num-rational`.

use fastrand::Rng;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Signed;

use super::{random_int, random_rat};
use crate::algebra::number::{bits, gcd};
use crate::algebra::sum::Sum;
use crate::algebra::{Int, Rat};

fn big(value: &Int) -> BigInt {
    BigInt::from_signed_bytes_le(&value.to_le_bytes())
}

fn ratio(value: &Rat) -> BigRational {
    BigRational::new_raw(big(value.numerator()), big(value.denominator().as_ibig()))
}

#[test]
fn integers_agree_with_num_bigint() {
    let mut rng = Rng::with_seed(1);
    for size in [8, 70, 200, 1000, 6000].repeat(200).into_iter().chain([300_000; 4]) {
        let (a, b) = (random_int(&mut rng, size), random_int(&mut rng, size) * 2 + 1);
        let (x, y, shift) = (big(&a), big(&b), rng.usize(..200));
        assert_eq!(big(&(&a + &b)), &x + &y);
        assert_eq!(big(&(&a - &b)), &x - &y);
        assert_eq!(big(&(&a * &b)), &x * &y);
        assert_eq!(big(&(&a / &b)), &x / &y);
        assert_eq!(big(&(&a % &b)), &x % &y);
        assert_eq!(big(&(&a >> shift)), &x >> shift);
        assert_eq!(big(&(&a << shift)), &x << shift);
        assert_eq!(a.cmp(&b), x.cmp(&y));
        assert_eq!(bits(&a) as u64, x.bits());
        if size <= 6000 {
            assert_eq!(big(&gcd(&a, &b)), y.abs() / BigRational::new(x, y).denom());
        }
    }
}

#[test]
fn rationals_agree_with_num_rational() {
    let mut rng = Rng::with_seed(2);
    for size in [3, 30, 70, 300].repeat(200) {
        let (a, b) = (random_rat(&mut rng, size), random_rat(&mut rng, size));
        let (x, y) = (ratio(&a), ratio(&b));
        assert_eq!(ratio(&(&a + &b)).into_raw(), (&x + &y).into_raw());
        assert_eq!(ratio(&(&a * &b)).into_raw(), (&x * &y).into_raw());
        assert_eq!(a.cmp(&b), x.cmp(&y));
        assert_eq!(big(&a.floor()), x.floor().to_integer());
    }
}

#[test]
fn sums_of_products_agree_with_num_bigint() {
    let mut rng = Rng::with_seed(3);
    let mut sum = Sum::default();
    for size in [64, 130, 3000].repeat(50) {
        let mut expected = BigInt::default();
        for _ in 0..30 {
            let (a, b) = (random_int(&mut rng, size), random_int(&mut rng, size));
            sum.sub_product(&a, &b);
            expected -= big(&a) * big(&b);
        }
        assert_eq!(big(&sum.take()), expected);
    }
}
