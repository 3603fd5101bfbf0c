//! The rounding errors of sums and products, by error-free transformations.
//!
//! They need only correctly rounded `+`, `-` and `*`. A fused multiply-add would be shorter, but where
//! the processor has none it comes from the C library, and that of MinGW is not correctly rounded.

#[cfg(all(target_arch = "x86", not(target_feature = "sse2")))]
compile_error!("the x87 unit rounds twice, which would make outward rounding unsound: enable SSE2");

/// Below this size the rounding error of a product may underflow.
pub const TINY: f64 = 1e-280;

/// The exact `a + b` minus the rounded one, by Knuth's two-sum. It is NaN after an overflow.
#[inline]
pub fn sum_error(a: f64, b: f64) -> f64 {
    let sum = a + b;
    let part = sum - a;
    (a - (sum - part)) + (b - part)
}

/// The same for a product that is not [`TINY`], by Dekker's two-product.
#[inline]
pub fn product_error(a: f64, b: f64) -> f64 {
    let ([a_high, a_low], [b_high, b_low]) = (halves(a), halves(b));
    let error = a_high * b_high - a * b + a_high * b_low + a_low * b_high + a_low * b_low;
    // The product of the high halves may overflow where that of the factors does not.
    if error.is_finite() { error } else { f64::NAN }
}

/// Veltkamp's splitting into two summands of 26 bits, whose products are exact.
#[inline]
fn halves(value: f64) -> [f64; 2] {
    let scaled = f64::from((1 << 27) + 1) * value;
    let high = scaled - (scaled - value);
    [high, value - high]
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::algebra::Rat;

    /// Of any size, subnormal ones too. Long runs of equal bits make the hard cases of rounding.
    fn sample(rng: &mut Rng) -> f64 {
        let [run, other] = [(); 2].map(|()| u64::MAX >> rng.u32(12..64));
        let fraction = rng.choice([rng.clone().u64(..1 << 52), run, run ^ other]).unwrap();
        let any = rng.u64(..2047);
        let exponent = rng.choice([any, any, 0, 1022, 1023, 1534, 1535, 2046]).unwrap();
        f64::from_bits(u64::from(rng.bool()) << 63 | exponent << 52 | fraction)
    }

    #[test]
    fn errors_are_exact_or_unknown_and_unknown_only_near_overflow() {
        let exact = |value: f64| Rat::try_from(value).unwrap();
        let (mut rng, mut inexact) = (Rng::with_seed(1), 0);
        let below_root = 2f64.powi(512).next_down();
        let samples = (0..20_000).map(|_| (sample(&mut rng), sample(&mut rng)));
        for (a, b) in samples.chain([(below_root, below_root)]) {
            let sum = (a + b, sum_error(a, b), exact(a) + exact(b));
            let product = (a * b, product_error(a, b), exact(a) * exact(b));
            let cases = [sum].into_iter().chain(((a * b).abs() >= TINY).then_some(product));
            for (rounded, error, truth) in cases {
                if error.is_nan() {
                    assert!([a, b, rounded].iter().any(|x| x.abs() > 1e299), "{a:e} {b:e}");
                } else {
                    assert_eq!(exact(rounded) + exact(error), truth, "{a:e} {b:e}");
                    inexact += usize::from(error != 0.0);
                }
            }
        }
        assert!(inexact > 15_000, "{inexact}");
    }
}
