//! Times `dashu`, which the kernel computes with, against `num-bigint`, which the interface has.

use std::hint::black_box;
use std::time::Instant;

use dashu_base::Gcd;
use dashu_int::UBig;
use num_bigint::BigUint;
use num_rational::Ratio;

/// The nanoseconds of one call, in the best of some batches.
fn time<T>(bytes: usize, task: impl Fn() -> T) -> f64 {
    let count = 400_000 / (bytes * bytes / 16 + 4) + 3;
    let batch = |_| {
        let start = Instant::now();
        (0..count).for_each(|_| drop(black_box(task())));
        start.elapsed().as_secs_f64() * 1e9 / count as f64
    };
    (0..7).map(batch).fold(f64::INFINITY, f64::min)
}

fn main() {
    let mut rng = fastrand::Rng::with_seed(0);
    println!(
        "bits, and the time of num-bigint over that of dashu for a·b + a and for a/b in lowest terms"
    );
    for bytes in [4, 32, 512] {
        let digits = [(); 2].map(|()| Vec::from_iter((0..bytes).map(|_| rng.u8(1..))));
        let [a, b] = &digits.each_ref().map(|digits| UBig::from_le_bytes(digits));
        let [c, d] = &digits.each_ref().map(|digits| BigUint::from_bytes_le(digits));
        let product = time(bytes, || black_box(c) * d + c) / time(bytes, || black_box(a) * b + a);
        let reduced = || {
            let divisor = black_box(a).gcd(b);
            (a / &divisor, b / &divisor)
        };
        let quotient =
            time(bytes, || Ratio::new(black_box(c).clone(), d.clone())) / time(bytes, reduced);
        println!("{:5} {product:6.1} {quotient:6.1}", 8 * bytes);
    }
}
