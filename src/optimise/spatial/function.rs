//! Polynomials with their first two derivatives, for evaluation in floats and over ranges.

use smallvec::SmallVec;

use crate::algebra::Poly;
use crate::budget::charge;
use crate::numeric::FloatInterval;

/// The index of a variable of a program.
pub type Axis = usize;

struct Term {
    coefficient: FloatInterval,
    nearest: f64,
    powers: SmallVec<[(Axis, u32); 2]>,
}

pub struct Function(Vec<Term>);

pub struct Smooth {
    pub value: Function,
    pub gradient: Vec<(Axis, Function)>,
    /// The entries of the lower triangle that are not zero.
    pub hessian: Vec<(Axis, Axis, Function)>,
}

impl Function {
    fn new(poly: &Poly) -> Function {
        charge(10 + 15 * poly.terms().len());
        let terms = poly.terms().iter().map(|term| Term {
            coefficient: FloatInterval::of_int(&term.coefficient),
            nearest: term.coefficient.to_f64().value(),
            powers: term.monomial.powers().iter().map(|of| (of.var.index(), of.exponent)).collect(),
        });
        Function(terms.collect())
    }

    pub fn at(&self, point: &[f64]) -> f64 {
        charge(1 + self.0.len() / 2);
        let term = |Term { nearest, powers, .. }: &Term| {
            powers.iter().fold(*nearest, |product, &(axis, exponent)| {
                (0..exponent).fold(product, |product, _| product * point[axis])
            })
        };
        self.0.iter().map(term).sum()
    }

    pub fn over(&self, ranges: &[FloatInterval]) -> FloatInterval {
        charge(2 + 5 * self.0.len());
        let term = |Term { coefficient, powers, .. }: &Term| {
            powers.iter().fold(*coefficient, |product, &(axis, exponent)| {
                product * ranges[axis].pow(exponent)
            })
        };
        self.0.iter().map(term).sum()
    }
}

impl Smooth {
    pub fn new(poly: &Poly) -> Smooth {
        let mut smooth =
            Smooth { value: Function::new(poly), gradient: Vec::new(), hessian: Vec::new() };
        for var in poly.vars() {
            let slope = poly.derivative(var);
            charge(poly.terms().len());
            smooth.gradient.push((var.index(), Function::new(&slope)));
            let lower = slope.vars().into_iter().filter(|&other| other <= var);
            smooth.hessian.extend(lower.map(|other| {
                (var.index(), other.index(), Function::new(&slope.derivative(other)))
            }));
        }
        smooth
    }

    /// The most that it changes, to first order, when one coordinate moves by its scale.
    pub fn steepness(&self, point: &[f64], scales: &[f64]) -> f64 {
        let changes =
            self.gradient.iter().map(|(axis, slope)| slope.at(point).abs() * scales[*axis]);
        changes.fold(0.0, f64::max)
    }
}
