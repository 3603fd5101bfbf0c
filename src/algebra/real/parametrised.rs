//! The real points of a parametrisation, as numbers.

use std::cmp::Ordering;
use std::sync::{Arc, OnceLock};

use itertools::Itertools;

use super::ball::Ball;
use super::bracket::Bracket;
use super::enclosure::Enclosure;
use super::integer_roots::integer_roots;
use super::root::{Conjugates, Definition, Relative, Root};
use super::tower::Tower;
use super::{MinimalRoot, Real, Value};
use crate::algebra::dense::Dense;
use crate::algebra::modular::{Field, Reconstruction};
use crate::algebra::parametrisation::Parametrisation;
use crate::algebra::tuning::COORDINATE_BITS;
use crate::algebra::{Int, Poly, Rat, Var};
use crate::budget::{Interruptible, spend};

/// What a coordinate is at all roots of an irreducible factor.
enum Coordinate {
    Rational(Rat),
    TheRoot,
    Irrational(RationalFunction),
}

struct RationalFunction {
    numerator: Dense,
    /// Those of its definition over the root.
    coefficients: Vec<Poly>,
    conjugates: Arc<OnceLock<Conjugates>>,
}

impl Parametrisation {
    /// The points of the real roots.
    pub fn real_points(&self) -> Interruptible<Vec<Vec<Real>>> {
        let mut points = Vec::new();
        for (factor, _) in self.eliminant.clone().normalized().factor()? {
            let roots = integer_roots(factor.clone())?;
            if roots.is_empty() {
                continue;
            }
            let coordinates: Vec<_> =
                self.numerators.iter().map(|of| self.coordinate(of, &factor)).try_collect()?;
            let mut precision = 2 * COORDINATE_BITS;
            for (index, root) in roots.iter().enumerate() {
                if let Value::Irrational(root) = &root.0 {
                    root.minimal
                        .get_or_init(|| MinimalRoot { coefficients: factor.to_vec(), index });
                }
                points.push(loop {
                    match self.point(root, &coordinates, precision)? {
                        Some(point) => break point,
                        None => precision += precision / 2,
                    }
                });
            }
        }
        Ok(points)
    }

    /// It is rational just if the numerator and the denominator are proportional modulo `factor`.
    fn coordinate(&self, numerator: &Dense, factor: &Dense) -> Interruptible<Coordinate> {
        if factor.degree() > 1
            && numerator.first() == Some(&Int::ZERO)
            && numerator[1..] == *self.denominator
        {
            return Ok(Coordinate::TheRoot);
        }
        let (mut ratio, mut due) = (Reconstruction::default(), 0);
        for field in Field::large_primes(0) {
            spend(10)?;
            let modulus = field.reduce_all(factor);
            if modulus.len() < factor.len() {
                continue;
            }
            let [above, mut below] = [numerator, &self.denominator]
                .map(|poly| field.remainder(field.reduce_all(poly), &modulus));
            let Some(&leading) = below.last() else { continue };
            let value = field.mul(above.last().copied().unwrap_or(0), field.invert(leading));
            field.scale(&mut below, value);
            if !field.difference(&above, &below).is_empty() {
                break;
            }
            ratio.include(field, &[value])?;
            if ratio.modulus_bits() < due {
                continue;
            }
            due = ratio.modulus_bits() * 5 / 4;
            let Some([top, bottom]) = ratio.fraction(&Int::ONE)? else { continue };
            let times = |poly: &Dense, factor: &Int| poly.mul(&Dense::new(vec![factor.clone()]));
            if times(numerator, &bottom)?
                .sub(&times(&self.denominator, &top)?)
                .divide(factor)?
                .is_some()
            {
                return Ok(Coordinate::Rational(Rat::from_parts_signed(top, bottom)));
            }
        }
        let coefficients =
            vec![-&numerator.to_poly(Var::new(0)), self.denominator.to_poly(Var::new(0))];
        Ok(Coordinate::Irrational(RationalFunction {
            numerator: numerator.clone(),
            coefficients,
            conjugates: Arc::default(),
        }))
    }

    /// `None` if the precision is too low.
    fn point(
        &self,
        root: &Real,
        coordinates: &[Coordinate],
        precision: usize,
    ) -> Interruptible<Option<Vec<Real>>> {
        let (mut point, mut parent) = (Vec::new(), None);
        for coordinate in coordinates {
            point.push(match (coordinate, &root.0) {
                (Coordinate::Rational(value), _) => value.clone().into(),
                (Coordinate::Irrational(quotient), Value::Irrational(root)) => {
                    let parent = match &parent {
                        Some(parent) => parent,
                        None => parent.insert(Parent::new(root, &self.denominator, precision)?),
                    };
                    let Some(value) = parent.quotient(quotient)? else {
                        return Ok(None);
                    };
                    value
                }
                _ => root.clone(),
            });
        }
        Ok(Some(point))
    }
}

/// A root, with what its coordinates share at one precision.
struct Parent<'a> {
    root: &'a Arc<Root>,
    precision: usize,
    powers: Vec<Ball>,
    denominator: Ball,
}

impl<'a> Parent<'a> {
    /// No numerator is more than one degree above `denominator`.
    fn new(root: &'a Arc<Root>, denominator: &Dense, precision: usize) -> Interruptible<Self> {
        let (ball, mut powers) = (root.ball(precision)?, vec![Ball::of_int(&Int::ONE, precision)]);
        for exponent in 0..denominator.len() {
            spend(5)?;
            powers.push(powers[exponent].mul(&ball));
        }
        let parent = Parent { root, precision, powers, denominator: Ball::ZERO };
        Ok(Parent { denominator: parent.value(denominator)?, ..parent })
    }

    fn value(&self, poly: &Dense) -> Interruptible<Ball> {
        poly.iter().zip_eq(&self.powers[..poly.len()]).try_fold(
            Ball::ZERO,
            |sum, (coefficient, power)| {
                spend(10)?;
                Ok(sum.add(&power.mul(&Ball::of_int(coefficient, self.precision))))
            },
        )
    }

    /// `None` if the precision is too low.
    fn quotient(&self, quotient: &RationalFunction) -> Interruptible<Option<Real>> {
        let interval =
            self.value(&quotient.numerator)?.quotient(&self.denominator, COORDINATE_BITS);
        let Some(((ends, exponent), slope)) = interval.zip(self.denominator.sign()) else {
            return Ok(None);
        };
        let (coefficients, conjugates) =
            (quotient.coefficients.clone(), Some(quotient.conjugates.clone()));
        let growth = Tower::new([self.root]).height_growth(&coefficients);
        let definition = Definition::Relative(Relative {
            parents: vec![self.root.clone()],
            coefficients,
            growth,
            conjugates,
        });
        let root = Root::new(Arc::new(definition), Bracket { ends, exponent, lower_sign: -slope });
        Ok(Some(Real(Value::Irrational(Arc::new(root)))))
    }
}

impl Real {
    /// Replaces each of `values`, which are roots of `poly`, by that root. Equal ones are then clones of each other.
    pub(in crate::algebra) fn identify<'a>(
        values: impl Iterator<Item = &'a mut Real>,
        poly: Dense,
    ) -> Interruptible<()> {
        let roots = integer_roots(poly)?;
        for value in values.filter(|value| value.as_rational().is_none()) {
            let mut candidates =
                roots.iter().filter(|root| root.as_rational().is_none()).collect_vec();
            for accuracy in std::iter::successors(Some(1), |accuracy| Some(2 * accuracy + 20)) {
                for real in candidates.iter().copied().chain([&*value]) {
                    real.bounds(accuracy)?;
                }
                candidates.retain(|root| root.known_order(value).is_none_or(Ordering::is_eq));
                if candidates.len() <= 1 {
                    break;
                }
            }
            *value = candidates.pop().expect("the value is a root").clone();
        }
        Ok(())
    }
}
