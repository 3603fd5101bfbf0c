//! Bounds what only its highest power holds back, as `x` in `x⁴ - 3x³ ≤ 1`. This is Cauchy's bound on roots, with
//! weighted degrees for several variables. Propagation alone sees two unbounded terms there.

use std::collections::BTreeMap;

use super::form::{Column, enclosure};
use super::function::Function;
use super::linearisation::Linearisation;
use super::program::{Operation, Program};
use crate::budget::{Interruptible, spend};
use crate::numeric::FloatInterval;

/// A size of at most `factor · M^degree`, by their upper ends. `M` is the greatest size of a leading power, or one.
#[derive(Clone, Copy)]
struct Growth {
    factor: FloatInterval,
    degree: FloatInterval,
}

/// For each unbounded base, its highest exponent among the terms that are bounded below, and that term.
type Leaders = BTreeMap<Column, (u32, Column, f64)>;

impl Growth {
    fn of_constant(range: FloatInterval) -> Growth {
        Growth { factor: range.abs(), degree: FloatInterval::ZERO }
    }

    fn plus(self, other: Growth) -> Growth {
        Growth { factor: self.factor + other.factor, degree: self.degree.hull(other.degree) }
    }

    fn times(self, other: Growth) -> Growth {
        Growth { factor: self.factor * other.factor, degree: self.degree + other.degree }
    }
}

/// Narrows the `ranges` by each row and by the gain. False if no solution in them exceeds `cutoff`.
pub fn bound_by_growth(
    linear: &Linearisation,
    ranges: &mut [FloatInterval],
    cutoff: f64,
) -> Interruptible<bool> {
    let is_open_power = |&column: &Column| {
        matches!(linear.program.operations[column], Operation::Apply(Function::Power(_), _))
            && ranges[column].width().is_infinite()
    };
    if !linear.nonlinear.iter().any(is_open_power) {
        return Ok(true);
    }
    let rows = linear
        .rows
        .iter()
        .flat_map(|row| [(&row.terms, 1.0, row.high), (&row.terms, -1.0, -row.low)]);
    let sides = rows.chain([(&linear.gain, -1.0, -linear.floor(cutoff))]);
    for (terms, sign, limit) in sides.filter(|side| side.2.is_finite()) {
        spend(4 * terms.len())?;
        let terms = Vec::from_iter(terms.iter().map(|&(column, own)| (column, sign * own)));
        let leaders = leaders(&linear.program, &terms, ranges);
        let Some(most) = greatest_power(linear, &terms, limit, &leaders, ranges)? else { continue };
        let powers = leaders.values().map(|leader| leader.1);
        for power in powers.clone() {
            let Some(range) = ranges[power].intersect(FloatInterval::between(-most, most)) else {
                return Ok(false);
            };
            ranges[power] = range;
        }
        if !linear.propagate(ranges, powers, cutoff)? {
            return Ok(false);
        }
    }
    Ok(true)
}

fn least(&(column, coefficient): &(Column, f64), ranges: &[FloatInterval]) -> f64 {
    (FloatInterval::point(coefficient) * ranges[column]).low()
}

fn leaders(program: &Program, terms: &[(Column, f64)], ranges: &[FloatInterval]) -> Leaders {
    let mut leaders = Leaders::new();
    for term @ &(column, coefficient) in terms {
        if let Operation::Apply(Function::Power(exponent), base) = program.operations[column]
            && ranges[base].width().is_infinite()
            && least(term, ranges).is_finite()
            && leaders.get(&base).is_none_or(|other| other.0 < exponent)
        {
            leaders.insert(base, (exponent, column, coefficient));
        }
    }
    leaders
}

/// A bound on `M` where the sum of the `terms` is at most `limit`.
fn greatest_power(
    linear: &Linearisation,
    terms: &[(Column, f64)],
    limit: f64,
    leaders: &Leaders,
    ranges: &[FloatInterval],
) -> Interruptible<Option<f64>> {
    let Some(weakest) = leaders.values().map(|leader| leader.2.abs()).reduce(f64::min) else {
        return Ok(None);
    };
    let (growths, point) = (growths(linear, leaders, ranges)?, FloatInterval::point);
    // `weakest · M` is at most this. A leading term is its own size, less twice what it can be below zero.
    let mut total = Growth::of_constant(point(limit));
    for term @ &(column, coefficient) in terms {
        total = total.plus(match (least(term, ranges), growths[column]) {
            (low, _) if low.is_finite() => Growth::of_constant(point(low.min(0.0)) * point(2.0)),
            (_, Some(growth)) => growth.times(Growth::of_constant(point(coefficient))),
            _ => return Ok(None),
        });
    }
    let slack = (FloatInterval::ONE - total.degree).low();
    if slack < 1e-3 {
        return Ok(None);
    }
    // The factor of two outweighs the errors of the coefficients.
    let ratio = (point(2.0) * total.factor / point(weakest)).high().max(1.0);
    let exponent = (FloatInterval::ONE / point(slack)).high().ceil() as u32;
    Ok(ratio.is_finite().then(|| point(ratio).pow(exponent).high()).filter(|most| most.is_finite()))
}

/// The growth of each column, as far as the bases of the `leaders` determine it.
fn growths(
    linear: &Linearisation,
    leaders: &Leaders,
    ranges: &[FloatInterval],
) -> Interruptible<Vec<Option<Growth>>> {
    let (program, one) = (&linear.program, FloatInterval::ONE);
    let number = |count: u32| FloatInterval::point(count.into());
    let of_range =
        |&range: &FloatInterval| range.width().is_finite().then(|| Growth::of_constant(range));
    let mut growths = Vec::from_iter(ranges.iter().map(of_range));
    for (&base, &(exponent, ..)) in leaders {
        growths[base] = Some(Growth { factor: one, degree: one / number(exponent) });
    }
    // The growth of a sum without one of its terms.
    let rest = |growths: &[Option<Growth>], at: usize, without: Column| {
        let form = &program.sums[at].exact;
        let mut terms = form.terms.iter().filter(|term| *term.0 != without);
        terms.try_fold(Growth::of_constant(enclosure(&form.constant)), |sum, (&column, own)| {
            Some(sum.plus(growths[column]?.times(Growth::of_constant(enclosure(own)))))
        })
    };
    // The bases of a Cholesky factor are triangular, and the last has the fewest terms.
    for &base in leaders.keys().rev() {
        let Operation::Sum(at) = program.operations[base] else { continue };
        spend(20 * program.sums[at].terms.len())?;
        if let Some(column) = program.sums[at].columns().find(|&column| growths[column].is_none())
            && let Some((rest, own)) = rest(&growths, at, column).zip(growths[base])
        {
            let inverse = one / enclosure(&program.sums[at].exact.terms[&column]);
            growths[column] = Some(own.plus(rest).times(Growth::of_constant(inverse)));
        }
    }
    for &column in &linear.used {
        spend(4)?;
        let of = |operand: Column| growths[operand];
        growths[column] = of(column).or_else(|| match program.operations[column] {
            Operation::Sum(at) => rest(&growths, at, column),
            Operation::Product(a, b) => Some(of(a)?.times(of(b)?)),
            Operation::Choice(_, a, b) => Some(of(a)?.plus(of(b)?)),
            Operation::Apply(Function::Power(k), a) => of(a)
                .map(|own| Growth { factor: own.factor.pow(k), degree: own.degree * number(k) }),
            Operation::Apply(Function::Root(k), a) if ranges[a].low() >= 0.0 => {
                of(a).map(|own| Growth { factor: own.factor + one, degree: own.degree / number(k) })
            }
            _ => None,
        });
    }
    Ok(growths)
}
