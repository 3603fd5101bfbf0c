//! Times the algebra kernel on polynomials captured from runs of the solver, and on a system of equations.
//!
//! A line of `kernel.txt` has an operation, the index of a variable, and the operands.

// The kernel is not part of the public API, so it is compiled in here, mostly unused.
#[allow(dead_code, unused_imports)]
#[path = "../src/algebra/mod.rs"]
mod algebra;
#[allow(dead_code, unused_imports)]
#[path = "../src/budget/mod.rs"]
mod budget;

use std::time::Duration;

use algebra::{Monomial, Poly, Power, System, Term, Var};
use criterion::{Criterion, criterion_group, criterion_main};

/// Reads a polynomial such as `+3*x1^2*x0-1`.
fn parse(text: &str) -> Poly {
    let power = |text: &str| {
        let (index, exponent) = text[1..].split_once('^').unwrap_or((&text[1..], "1"));
        Power { var: Var::new(index.parse().unwrap()), exponent: exponent.parse().unwrap() }
    };
    Poly::from_terms(text.replace('-', "+-").split('+').skip(1).map(|term| {
        let mut factors = term.split('*');
        let coefficient = factors.next().unwrap().parse().unwrap();
        Term { coefficient, monomial: Monomial::from_powers(factors.map(power)) }
    }))
}

fn kernel(criterion: &mut Criterion) {
    for (line, number) in include_str!("kernel.txt").lines().zip(1..) {
        let words: Vec<&str> = line.split(' ').collect();
        let var = Var::new(words[1].parse().unwrap());
        let operands: Vec<Poly> = words[2..].iter().copied().map(parse).collect();
        let name = format!("{}-{number}", words[0]);
        criterion.bench_function(&name, |bencher| match (words[0], &operands[..]) {
            ("resultant", [f, g]) => bencher.iter(|| f.resultant(g, var)),
            ("discriminant", [f]) => bencher.iter(|| f.discriminant(var)),
            ("factor", [f]) => bencher.iter(|| f.factor()),
            ("roots", [f]) => bencher.iter(|| f.roots_at(var, &[][..])),
            _ => panic!("line {number} of kernel.txt is malformed"),
        });
    }
}

/// All real solutions of Katsura's system in seven unknowns, which has 64 complex ones.
fn system(criterion: &mut Criterion) {
    const LAST: isize = 6;
    let unknown = |at: isize| match at.abs() <= LAST {
        true => Poly::var(Var::new(at.unsigned_abs())),
        false => Poly::zero(),
    };
    let sum = |summand: &dyn Fn(isize) -> Poly| {
        (-LAST..=LAST).fold(Poly::zero(), |sum, at| &sum + &summand(at))
    };
    let convolution =
        |shift| &sum(&|at| unknown(at).mul(&unknown(shift - at)).unwrap()) - &unknown(shift);
    let equations: Vec<Poly> =
        (0..LAST).map(convolution).chain([&sum(&unknown) - &Poly::one()]).collect();
    criterion.bench_function("system", |bencher| {
        bencher.iter(|| {
            System::new(&equations, 1).unwrap().unwrap().real_solutions().unwrap().unwrap()
        })
    });
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_millis(500));
    targets = kernel, system
}
criterion_main!(benches);
