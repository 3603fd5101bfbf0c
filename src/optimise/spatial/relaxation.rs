//! The linear relaxation of a program on a box: each monomial is a variable, held near its value by
//! McCormick's inequalities, tangents and secants. The simplex method proposes a sum of these rows,
//! and interval arithmetic draws the conclusions from it (Neumaier and Shcherbina).

use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::program::Program;
use crate::algebra::{Monomial, Poly, Power, SignSet, Var};
use crate::budget::{Interruptible, spend};
use crate::formula::Constraint;
use crate::numeric::FloatInterval;
use crate::numeric::dual_simplex::{Cut, DualSimplex};
use crate::optimise::tuning::{FAR, MOST_COLUMNS, TANGENT_ROUNDS};
use crate::theory::intervals::{Network, Reviser, Row, Slot, UsedRows};

pub struct Relaxation {
    /// The slot of an axis is its index. Next is that of the gain, and then come the monomials.
    network: Network,
    /// How many of its rows state something.
    stated: usize,
    /// Each monomial with two slots that it is the product of.
    products: Vec<(Slot, [Slot; 2])>,
}

/// The rows for one box. Each states that a sum is not positive.
pub struct Outer<'a> {
    relaxation: &'a Relaxation,
    rows: Vec<(FloatInterval, Vec<(FloatInterval, Slot)>)>,
    /// The rows for the simplex method, and the factor by which each was scaled.
    cuts: Vec<Cut>,
    factors: Vec<f64>,
    /// The cuts before this position are those of the program.
    own: usize,
    /// The centre and the radius that each slot is measured by.
    frames: Vec<(f64, f64)>,
}

/// The optimum of a relaxation.
pub struct Vertex {
    /// For each slot.
    pub values: Vec<f64>,
    /// For each axis, how much the gain owes to monomials of it that are off their values.
    pub errors: Vec<f64>,
}

fn halves(monomial: &Monomial) -> Option<[Monomial; 2]> {
    match *monomial.powers() {
        [] | [Power { exponent: 1, .. }] => None,
        [Power { var, exponent }] => {
            Some([exponent / 2, exponent.div_ceil(2)].map(|half| Monomial::power(var, half)))
        }
        [Power { var, exponent }, ..] => {
            Some([Monomial::power(var, exponent), monomial.without(var)])
        }
    }
}

impl Relaxation {
    pub fn new(program: &Program) -> Interruptible<Option<Relaxation>> {
        let vars = (0..=program.dimension()).map(Var::new);
        let gain = Poly::var(Var::new(program.dimension())).mul(&program.unit)?;
        let conditions = program.conditions.iter().map(|of| Constraint {
            poly: of.poly.clone(),
            signs: if of.is_equation { SignSet::ZERO } else { SignSet::NONPOSITIVE },
        });
        let stated = conditions
            .chain([Constraint { poly: &gain + &program.cost, signs: SignSet::ZERO }])
            .collect_vec();
        let mut pending = stated
            .iter()
            .flat_map(|of| of.poly.terms())
            .map(|term| term.monomial.clone())
            .collect_vec();
        let mut monomials = BTreeSet::new();
        while let Some(monomial) = pending.pop() {
            spend(20)?;
            pending.extend(
                halves(&monomial).filter(|_| monomials.insert(monomial)).into_iter().flatten(),
            );
        }
        let all = vars.map(Monomial::from).chain(monomials).collect_vec();
        if all.len() > MOST_COLUMNS {
            return Ok(None);
        }
        // Rows that state nothing give the slots this order.
        let named = all
            .iter()
            .map(|of| Constraint { poly: Poly::term(1.into(), of.clone()), signs: SignSet::ANY });
        let network = Network::new(named.collect_vec().iter().chain(&stated))?;
        let slots: FxHashMap<&Monomial, Slot> = all.iter().zip((0..).map(Slot)).collect();
        let products =
            all.iter().filter_map(|of| Some((slots[of], halves(of)?.map(|half| slots[&half]))));
        Ok(Some(Relaxation { products: products.collect(), network, stated: stated.len() }))
    }

    fn stated(&self) -> &[Row] {
        &self.network.rows[self.network.factors.len()..]
    }

    pub fn is_nonlinear(&self, axis: usize) -> bool {
        self.products.iter().any(|(_, halves)| halves.contains(&Slot(axis)))
    }

    /// The ranges of all slots, given those of the first; `None` if there is no solution in them.
    pub fn propagate(&self, known: &[FloatInterval]) -> Interruptible<Option<Vec<FloatInterval>>> {
        let mut ranges = self.network.unbounded();
        ranges[..known.len()].copy_from_slice(known);
        let enabled = [vec![false; ranges.len()], vec![true; self.stated]].concat();
        let is_feasible =
            self.network.propagate(&mut ranges, &enabled, &mut UsedRows(enabled.clone()))?;
        Ok(is_feasible.then_some(ranges))
    }

    pub fn on(&self, ranges: &[FloatInterval]) -> Interruptible<Outer<'_>> {
        let frame =
            |range: &FloatInterval| match (range.low().is_finite(), range.high().is_finite()) {
                (true, true) => (range.centre(), range.width() / 2.0),
                (low, high) => (range.centre() + FAR * (f64::from(low) - f64::from(high)), FAR),
            };
        let frames = ranges.iter().map(frame).collect();
        let mut outer = Outer {
            relaxation: self,
            rows: Vec::new(),
            cuts: Vec::new(),
            factors: Vec::new(),
            own: 0,
            frames,
        };
        for Row { constant, terms, target } in self.stated() {
            spend(10 * terms.len())?;
            let signs =
                if *target == Some(FloatInterval::ZERO) { &[1.0, -1.0][..] } else { &[1.0] };
            signs.iter().for_each(|&sign| outer.add(sign, *constant, terms.iter().copied()));
        }
        outer.own = outer.cuts.len();
        for &(product, [a, b]) in &self.products {
            spend(150)?;
            let ends = |slot: Slot| [(ranges[slot.0].low(), 1.0), (ranges[slot.0].high(), -1.0)];
            for ((x, x_side), (y, y_side)) in ends(a).into_iter().cartesian_product(ends(b)) {
                if x.is_finite() && y.is_finite() && (a != b || x_side >= y_side) {
                    let [x, y] = [x, y].map(FloatInterval::point);
                    let factors = if a == b { vec![(-x - y, a)] } else { vec![(-y, a), (-x, b)] };
                    outer.add(
                        -x_side * y_side,
                        x * y,
                        factors.into_iter().chain([(FloatInterval::ONE, product)]),
                    );
                }
            }
            if let [(base, exponent @ 3..)] = self.network.factors[product.0][..] {
                outer.add_secant(product, base, exponent, ranges[base.0]);
            }
        }
        Ok(outer)
    }
}

impl Outer<'_> {
    /// Adds `sign · (constant + terms) ≤ 0`, unless floats cannot hold it or the box implies it.
    fn add(
        &mut self,
        sign: f64,
        constant: FloatInterval,
        terms: impl Iterator<Item = (FloatInterval, Slot)>,
    ) {
        let signed = |range: FloatInterval| if sign < 0.0 { -range } else { range };
        let (constant, terms) =
            (signed(constant), terms.map(|(of, slot)| (signed(of), slot)).collect_vec());
        let mut cut = Cut { terms: Vec::with_capacity(terms.len()), bound: -constant.centre() };
        for &(coefficient, Slot(at)) in &terms {
            cut.bound -= coefficient.centre() * self.frames[at].0;
            cut.terms.push((at, coefficient.centre() * self.frames[at].1));
        }
        let factor = cut.terms.iter().map(|term| term.1 * term.1).sum::<f64>().sqrt().recip();
        if factor.is_normal() && cut.terms.iter().map(|term| term.1.abs()).sum::<f64>() > cut.bound
        {
            cut.terms.iter_mut().for_each(|term| term.1 *= factor);
            self.cuts.push(Cut { bound: cut.bound * factor, ..cut });
            self.factors.push(factor);
            self.rows.push((constant, terms));
        }
    }

    /// A convex power minus any line is greatest at an end, and a concave one least.
    fn add_secant(&mut self, power: Slot, base: Slot, exponent: u32, range: FloatInterval) {
        let ends = [range.low(), range.high()];
        let slope = (ends[1].powi(exponent as i32) - ends[0].powi(exponent as i32)) / range.width();
        let is_convex = exponent.is_multiple_of(2) || ends[0] >= 0.0;
        if slope.is_finite() && (is_convex || ends[1] <= 0.0) {
            let [left, right] = ends
                .map(FloatInterval::point)
                .map(|end| end.pow(exponent) - FloatInterval::point(slope) * end);
            let terms = [(FloatInterval::ONE, power), (FloatInterval::point(-slope), base)];
            let (sign, all) = (if is_convex { 1.0 } else { -1.0 }, left.hull(right));
            let extreme = if is_convex { all.high() } else { all.low() };
            if extreme.is_finite() {
                self.add(sign, FloatInterval::point(-extreme), terms.into_iter());
            }
        }
    }

    /// Cuts off `values` where a power is on the wrong side of a tangent. That of an odd power at
    /// `t > 0` stays below it from `-t` on.
    fn add_tangents(&mut self, values: &[f64], ranges: &[FloatInterval]) {
        for &(power, _) in &self.relaxation.products {
            let [(base, exponent)] = self.relaxation.network.factors[power.0][..] else { continue };
            let error = values[base.0].powi(exponent as i32) - values[power.0];
            let touch = match (exponent.is_multiple_of(2), error > 0.0) {
                (true, true) => values[base.0],
                (false, true) => values[base.0].max(ranges[base.0].low().abs()),
                (false, false) => values[base.0].min(-ranges[base.0].high().abs()),
                (true, false) => continue,
            };
            if touch.is_finite() && error.abs() > 1e-4 * self.frames[power.0].1 {
                let touch = FloatInterval::point(touch);
                let slope = FloatInterval::point(exponent.into()) * touch.pow(exponent - 1);
                let terms = [(slope, base), (-FloatInterval::ONE, power)];
                self.add(error.signum(), touch.pow(exponent) - slope * touch, terms.into_iter());
            }
        }
    }

    /// Maximises `sign · goal`, and narrows all `ranges` by what proves the maximum. `None` if they become empty.
    pub fn narrow(
        &mut self,
        goal: Slot,
        sign: f64,
        ranges: &mut [FloatInterval],
    ) -> Interruptible<Option<Vertex>> {
        spend(ranges.len() * ranges.len() / 10)?;
        let mut simplex = DualSimplex::new(ranges.len(), goal.0, sign);
        for round in 0.. {
            let (weights, count) = (simplex.solve(&self.cuts)?, self.cuts.len());
            let values = simplex
                .vertex
                .iter()
                .zip(&self.frames)
                .map(|(u, (centre, radius))| centre + u * radius)
                .collect_vec();
            if round < TANGENT_ROUNDS {
                self.add_tangents(&values, ranges);
            }
            if self.cuts.len() == count {
                let (mut reviser, row) = (Reviser::default(), self.sum(&weights, ranges.len())?);
                if reviser.row(&row, ranges).is_none() {
                    break;
                }
                reviser.narrowed.iter().for_each(|&(slot, range)| ranges[slot.0] = range);
                return Ok(Some(Vertex { errors: self.errors(&weights, &values), values }));
            }
        }
        Ok(None)
    }

    fn sum(&self, weights: &[(usize, f64)], slots: usize) -> Interruptible<Row> {
        let (mut constant, mut sums) = (FloatInterval::ZERO, vec![FloatInterval::ZERO; slots]);
        for &(at, weight) in weights {
            let ((own, terms), weight) = (&self.rows[at], weight * self.factors[at]);
            spend(5 + 4 * terms.len())?;
            if weight > 0.0 && weight.is_finite() {
                constant = constant + FloatInterval::point(weight) * *own;
                terms.iter().for_each(|&(of, Slot(at))| {
                    sums[at] = sums[at] + FloatInterval::point(weight) * of
                });
            }
        }
        spend(10 * slots)?;
        let terms = sums
            .into_iter()
            .zip((0..).map(Slot))
            .filter(|term| term.0 != FloatInterval::ZERO)
            .collect();
        Ok(Row { constant, terms, target: FloatInterval::of_signs(SignSet::NONPOSITIVE) })
    }

    fn errors(&self, weights: &[(usize, f64)], values: &[f64]) -> Vec<f64> {
        let (mut prices, mut errors) = (vec![0.0; values.len()], vec![0.0; values.len()]);
        for &(at, weight) in weights.iter().filter(|of| of.0 < self.own) {
            let terms = self.rows[at].1.iter();
            terms.for_each(|(of, slot)| prices[slot.0] += weight * self.factors[at] * of.centre());
        }
        for &(Slot(at), _) in &self.relaxation.products {
            let factors = &self.relaxation.network.factors[at];
            let value: f64 = factors
                .iter()
                .map(|&(base, exponent)| values[base.0].powi(exponent as i32))
                .product();
            factors
                .iter()
                .for_each(|(base, _)| errors[base.0] += (prices[at] * (value - values[at])).abs());
        }
        errors
    }
}
