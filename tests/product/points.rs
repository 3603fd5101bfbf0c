//! Random constraints, and the truth of formulas at points, by evaluation alone.

use fastrand::Rng;
use nucad::{BigRational, BoolTerm, Engine, Number, Options, RealTerm, Solver, Splitting};

pub type Point = Vec<(RealTerm, Number)>;

pub fn constants(count: usize) -> Vec<RealTerm> {
    ["x", "y", "z"][..count].iter().map(|name| RealTerm::constant(name)).collect()
}

/// Each engine with each kind of splitting.
pub fn variants() -> impl Iterator<Item = Options> {
    let splittings = [Splitting::Auto, Splitting::Plain, Splitting::Improved];
    itertools::iproduct!([Engine::Nucad, Engine::Calc], splittings).map(|(engine, splitting)| {
        let mut options = Options::default();
        (options.engine, options.splitting) = (engine, splitting);
        options
    })
}

/// Small coefficients give shared roots, and rational points on the curves.
pub fn constraint(rng: &mut Rng, constants: &[RealTerm]) -> BoolTerm {
    let mut pick = || constants[rng.usize(..constants.len())].clone();
    let [a, b, c] = [(); 3].map(|()| pick());
    let poly = rng.i64(-1..=2) * a * b + rng.i64(-2..=2) * c + rng.i64(-2..=2);
    [poly.lt(0), poly.le(0), poly.ge(0), poly.gt(0), poly.equals(0), !poly.equals(0)]
        [rng.usize(..6)]
    .clone()
}

/// Its coordinates are halves, so it often lies on a boundary.
pub fn point(rng: &mut Rng, constants: &[RealTerm]) -> Point {
    let mut half = || Number::Rational(BigRational::new(rng.i32(-5..=5).into(), 2.into()));
    constants.iter().map(|constant| (constant.clone(), half())).collect()
}

/// A solver whose model is the point.
pub fn at(point: &Point) -> Solver {
    let mut solver = Solver::new();
    for (constant, value) in point {
        solver.assert(&constant.equals(RealTerm::from(value.clone()))).unwrap();
    }
    assert_eq!(solver.check(), nucad::Answer::Sat);
    solver
}

pub fn conjunction(parts: impl IntoIterator<Item = BoolTerm>) -> BoolTerm {
    parts.into_iter().fold(BoolTerm::from(true), |all, part| all & part)
}
