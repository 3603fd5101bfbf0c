//! The resultant by evaluation and interpolation modulo primes.
//!
//! The points are the exponent vectors that the degree bounds allow. Such a set is closed
//! downwards, so Newton's interpolation works on it axis by axis. Determinants commute with
//! evaluation, so no point or prime is unlucky.

use super::bounds::{bit_bound, degree_bound, gcd, minor_bit_bound, minor_bound, order_bound};
use super::grading::{Grading, gradings};
use super::hankel;
use crate::algebra::modular::{Field, Reconstruction, Residue};
use crate::algebra::tuning::{GRID_AXES, GRID_POINTS};
use crate::algebra::{Int, Monomial, Poly, Power, Term, Var};
use crate::budget::{Interruptible, charge, spend};

/// A variable that remains, whose exponents are all multiples of `stride`.
struct Axis {
    var: Var,
    stride: u32,
    /// The greatest exponent in the inputs, in strides.
    degree: usize,
    /// The least exponent in the resultant, in strides. The points count from here.
    order: usize,
    /// The greatest exponent in the resultant, in strides above the least.
    bound: usize,
}

impl Axis {
    fn exponent(&self, monomial: &Monomial) -> u32 {
        monomial.degree(self.var) / self.stride
    }
}

pub struct Grid<'a> {
    f: &'a [Poly],
    g: &'a [Poly],
    axes: Vec<Axis>,
    /// These account for the variables that have no axis, and are set to one.
    gradings: Vec<Grading>,
    /// The greatest sum of the coordinates of a point.
    total: usize,
    bits: usize,
    /// Whether it is for all the [`hankel::minors`], in place of the resultant.
    has_minors: bool,
}

impl<'a> Grid<'a> {
    /// `None` if there would be too many points. The degree of `g` is not above that of `f`.
    pub fn new(f: &'a [Poly], g: &'a [Poly]) -> Option<Grid<'a>> {
        let degrees = f.iter().chain(g).fold(Monomial::one(), |all, c| all.lcm(&c.degrees()));
        if degrees.powers().len() > GRID_AXES {
            return None;
        }
        let axis = |&Power { var, exponent }: &Power| {
            let exponents = terms(f, g).map(|(_, term)| term.monomial.degree(var) as usize);
            let stride = exponents.fold(0, |s, e| if s == 1 { 1 } else { gcd(s, e) }) as u32;
            let bound = degree_bound(f, g, |monomial| monomial.degree(var)) / stride as usize;
            let order =
                order_bound(f, g, |monomial| monomial.degree(var)).div_ceil(stride as usize);
            let degree = (exponent / stride) as usize;
            Axis { var, stride, degree, order, bound: bound.saturating_sub(order) }
        };
        let mut axes: Vec<Axis> = degrees.powers().iter().map(axis).collect();
        // The last axis is evaluated most often, so it gets the lowest degree.
        axes.sort_by_key(|axis| std::cmp::Reverse(axis.bound));
        let vars: Vec<Var> = axes.iter().rev().map(|axis| axis.var).collect();
        let gradings = if vars.len() > 1 { gradings(f, g, &vars) } else { Vec::new() };
        axes.retain(|axis| gradings.iter().all(|grading| grading.dependent != axis.var));
        let total = degree_bound(f, g, |m| axes.iter().map(|axis| axis.exponent(m)).sum());
        let total = total.saturating_sub(axes.iter().map(|axis| axis.order).sum());
        charge(100 + terms(f, g).count() * (2 + 3 * vars.len()));
        let grid = Grid { f, g, axes, gradings, total, bits: bit_bound(f, g), has_minors: false };
        grid.if_small()
    }

    /// The same for the [`hankel::minors`] of `g / f`.
    pub fn for_minors(f: &'a [Poly], g: &'a [Poly]) -> Option<Grid<'a>> {
        let degrees = f.iter().chain(g).fold(Monomial::one(), |all, c| all.lcm(&c.degrees()));
        let axis = |&Power { var, exponent }: &Power| {
            let bound = minor_bound(f, g, |monomial| monomial.degree(var));
            Axis { var, stride: 1, degree: exponent as usize, order: 0, bound }
        };
        let axes = degrees.powers().iter().map(axis).collect();
        let (total, bits) = (minor_bound(f, g, Monomial::total_degree), minor_bit_bound(f, g));
        Grid { f, g, axes, gradings: Vec::new(), total, bits, has_minors: true }.if_small()
    }

    fn if_small(self) -> Option<Grid<'a>> {
        (self.point_estimate() <= GRID_POINTS && self.box_size() < 1e18).then_some(self)
    }

    fn box_size(&self) -> f64 {
        self.axes.iter().map(|axis| (axis.bound + 1) as f64).product()
    }

    fn point_estimate(&self) -> f64 {
        let simplex = (1..=self.axes.len()).map(|i| (self.total + i) as f64 / i as f64).product();
        self.box_size().min(simplex)
    }

    /// Whether sparse arithmetic has a chance against this grid.
    pub fn is_sparse(&self) -> bool {
        self.axes.len() > 1 || self.g.len() <= 3
    }

    /// An estimate of the work of [`Grid::resultant`].
    pub fn work(&self) -> u64 {
        let lines: usize = self.axes.iter().map(|axis| 2 + axis.bound / 8).sum();
        let point = 10 + self.f.len() * (self.g.len() + 12) / 8 + lines;
        let primes = self.bits / Field::LARGE_BITS + 1;
        (self.point_estimate() * (point * primes) as f64) as u64 + 300
    }

    pub fn resultant(&self) -> Interruptible<Poly> {
        Ok(self.determinants()?.remove(0))
    }

    /// The resultant, or the minors.
    pub fn determinants(&self) -> Interruptible<Vec<Poly>> {
        let count = if self.has_minors { self.f.len() - 1 } else { 1 };
        let layout = Layout::new(self);
        let mut points = Vec::new();
        self.enumerate(0, self.total, 0, &mut points)?;
        let lines = (0..self.axes.len()).map(|axis| self.lines(axis, &points));
        let lines = lines.collect::<Interruptible<Vec<Lines>>>()?;
        let mut lifted = Reconstruction::default();
        for field in Field::large_primes(0) {
            let mut values = Evaluation::run(self, &layout, field)?;
            if self.has_minors {
                values =
                    (0..count).flat_map(|at| values[at..].iter().step_by(count)).copied().collect();
            }
            for values in values.chunks_mut(points.len()) {
                self.interpolate(field, &lines, values)?;
            }
            lifted.include(field, &values)?;
            if lifted.modulus_bits() > self.bits + 1 {
                break;
            }
        }
        let poly =
            |values: &[Int]| {
                let terms = points.iter().zip(values).filter(|(_, c)| !c.is_zero());
                Poly::from_terms(terms.map(|(&point, c)| Term {
                    monomial: self.monomial(point),
                    coefficient: c.clone(),
                }))
            };
        Ok(lifted.values().chunks(points.len()).map(poly).collect())
    }

    /// Lists the points in ascending order, each as a number with one digit for each axis.
    fn enumerate(
        &self,
        axis: usize,
        total: usize,
        prefix: u64,
        points: &mut Vec<u64>,
    ) -> Interruptible<()> {
        let Some(&Axis { bound, .. }) = self.axes.get(axis) else {
            points.push(prefix);
            return spend(1);
        };
        (0..=bound.min(total)).try_for_each(|digit| {
            let prefix = prefix * (bound as u64 + 1) + digit as u64;
            self.enumerate(axis + 1, total - digit, prefix, points)
        })
    }

    fn monomial(&self, mut point: u64) -> Monomial {
        let known = Monomial::from_powers(self.axes.iter().rev().map(|axis| {
            let radix = axis.bound as u64 + 1;
            let exponent = ((point % radix) as u32 + axis.order as u32) * axis.stride;
            point /= radix;
            Power { var: axis.var, exponent }
        }));
        let dependent = self.gradings.iter().map(|grading| grading.complete(&known));
        Monomial::from_powers(dependent.chain(known.powers().iter().copied()))
    }

    fn lines(&self, axis: usize, points: &[u64]) -> Interruptible<Lines> {
        let radix = |axis: &Axis| axis.bound as u64 + 1;
        let unit: u64 = self.axes[axis + 1..].iter().map(radix).product();
        let radix = radix(&self.axes[axis]);
        let mut lines = Lines { starts: Vec::new(), next: vec![None; points.len()] };
        let mut before = 0;
        for (index, &point) in points.iter().enumerate() {
            spend(1)?;
            if (point / unit).is_multiple_of(radix) {
                lines.starts.push(index as u32);
                continue;
            }
            while points[before] < point - unit {
                before += 1;
            }
            lines.next[before] = Some(index as u32);
        }
        Ok(lines)
    }

    /// Turns the values at the points into the coefficients of the monomials that they stand for.
    fn interpolate(
        &self,
        field: Field,
        axes: &[Lines],
        values: &mut [Residue],
    ) -> Interruptible<()> {
        let longest = self.axes.iter().map(|axis| axis.bound + 1).max().unwrap_or(0);
        let nodes: Vec<Residue> = (1..=longest as u64).map(|node| field.residue(node)).collect();
        let mut factorials = vec![field.one(); longest];
        for i in 2..longest {
            factorials[i] = field.mul(factorials[i - 1], nodes[i - 1]);
        }
        field.invert_all(&mut factorials);
        for lines in axes {
            lines.transform(values, |line| to_newton_basis(field, line, &factorials))?;
        }
        for lines in axes {
            lines.transform(values, |line| to_power_basis(field, line, &nodes))?;
        }
        Ok(())
    }
}

/// The terms of both polynomials, each with the position of its coefficient among them all.
fn terms<'a>(f: &'a [Poly], g: &'a [Poly]) -> impl Iterator<Item = (usize, &'a Term)> {
    f.iter().chain(g).enumerate().flat_map(|(i, c)| c.terms().iter().map(move |term| (i, term)))
}

/// Divided differences at the nodes 1, 2, 3, ….
fn to_newton_basis(
    field: Field,
    line: &mut [Residue],
    inverse_factorials: &[Residue],
) -> Interruptible<()> {
    for order in 1..line.len() {
        spend((line.len() - order) / 12)?;
        let mut below = line[order - 1];
        for x in &mut line[order..] {
            (*x, below) = (field.sub(*x, below), *x);
        }
    }
    line.iter_mut().zip(inverse_factorials).for_each(|(x, &factor)| *x = field.mul(*x, factor));
    Ok(())
}

fn to_power_basis(field: Field, line: &mut [Residue], nodes: &[Residue]) -> Interruptible<()> {
    for start in (0..line.len() - 1).rev() {
        spend((line.len() - start) / 6)?;
        let node = nodes[start];
        for i in start..line.len() - 1 {
            line[i] = field.sub(line[i], field.mul(line[i + 1], node));
        }
    }
    Ok(())
}

/// The points, linked along one axis.
struct Lines {
    starts: Vec<u32>,
    next: Vec<Option<u32>>,
}

impl Lines {
    fn transform(
        &self,
        values: &mut [Residue],
        change: impl Fn(&mut [Residue]) -> Interruptible<()>,
    ) -> Interruptible<()> {
        let mut line = Vec::new();
        for &start in &self.starts {
            let indices = std::iter::successors(Some(start), |&i| self.next[i as usize]);
            line.clear();
            line.extend(indices.clone().map(|i| values[i as usize]));
            spend(1 + line.len())?;
            change(&mut line)?;
            indices.zip(&line).for_each(|(i, &value)| values[i as usize] = value);
        }
        Ok(())
    }
}

/// The inputs as nested dense polynomials, so that fixing an axis is a series of dot products.
struct Layout {
    /// For each axis, where each polynomial in it begins and ends.
    offsets: Vec<Vec<usize>>,
    /// Where each term goes before any axis is fixed.
    positions: Vec<usize>,
    size: usize,
}

impl Layout {
    fn new(grid: &Grid) -> Layout {
        let mut positions: Vec<usize> = terms(grid.f, grid.g).map(|(slot, _)| slot).collect();
        let mut size = grid.f.len() + grid.g.len();
        let mut all_offsets = Vec::new();
        for axis in grid.axes.iter().rev() {
            let exponents =
                || terms(grid.f, grid.g).map(|(_, t)| axis.exponent(&t.monomial) as usize);
            let mut offsets = vec![0; size + 1];
            for (&position, exponent) in positions.iter().zip(exponents()) {
                offsets[position + 1] = offsets[position + 1].max(exponent + 1);
            }
            (0..size).for_each(|i| offsets[i + 1] += offsets[i]);
            positions.iter_mut().zip(exponents()).for_each(|(p, e)| *p = offsets[*p] + e);
            size = offsets[size];
            all_offsets.push(offsets);
        }
        all_offsets.reverse();
        Layout { offsets: all_offsets, positions, size }
    }
}

/// The walk over all points modulo one prime.
struct Evaluation<'a> {
    grid: &'a Grid<'a>,
    layout: &'a Layout,
    field: Field,
    /// The powers of each node.
    powers: Vec<Vec<Residue>>,
    /// The inputs with the first 0, 1, 2, … axes fixed.
    levels: Vec<Vec<Residue>>,
    operands: [Vec<Residue>; 2],
    numerators: Vec<Residue>,
    denominators: Vec<Residue>,
}

impl Evaluation<'_> {
    fn run(grid: &Grid, layout: &Layout, field: Field) -> Interruptible<Vec<Residue>> {
        let mut levels = vec![Vec::new(); grid.axes.len() + 1];
        levels[0].resize(layout.size, 0);
        for ((_, term), &position) in terms(grid.f, grid.g).zip(&layout.positions) {
            levels[0][position] = field.reduce_int(&term.coefficient);
        }
        let degree = grid.axes.iter().map(|axis| axis.degree).max().unwrap_or(0);
        let bound = grid.axes.iter().map(|axis| axis.bound).max().unwrap_or(0);
        let row = |node| spend(1).map(|()| field.powers(field.residue(node), degree + 1));
        let powers = (1..=bound as u64 + 1).map(row).collect::<Interruptible<_>>()?;
        let (operands, numerators, denominators) = Default::default();
        let mut walk =
            Evaluation { grid, layout, field, powers, levels, operands, numerators, denominators };
        walk.visit(0, grid.total, field.one())?;
        field.invert_all(&mut walk.denominators);
        Ok(walk.numerators.iter().zip(walk.denominators).map(|(&a, b)| field.mul(a, b)).collect())
    }

    /// `monomial` is the value so far of the monomial that is known to divide the resultant.
    fn visit(&mut self, axis: usize, total: usize, monomial: Residue) -> Interruptible<()> {
        let Some(&Axis { order, bound, .. }) = self.grid.axes.get(axis) else {
            return self.record(monomial);
        };
        for node in 0..=bound.min(total) {
            let (done, rest) = self.levels.split_at_mut(axis + 1);
            let (source, target, field) = (&done[axis], &mut rest[0], self.field);
            let (runs, powers) = (self.layout.offsets[axis].windows(2), &self.powers[node]);
            spend(1 + runs.len() / 2 + source.len() / 12)?;
            target.clear();
            target.extend(runs.map(|run| field.dot(&source[run[0]..run[1]], powers)));
            let monomial = field.mul(monomial, field.pow(powers[1], order as u64));
            self.visit(axis + 1, total - node, monomial)?;
        }
        Ok(())
    }

    fn record(&mut self, monomial: Residue) -> Interruptible<()> {
        let (f, g) = self.levels[self.grid.axes.len()].split_at(self.grid.f.len());
        if self.grid.has_minors {
            for [numerator, denominator] in hankel::minors(self.field, f, g)? {
                self.numerators.push(numerator);
                self.denominators.push(denominator);
            }
            return Ok(());
        }
        let [a, b] = &mut self.operands;
        f.clone_into(a);
        g.clone_into(b);
        let (numerator, denominator) = self.field.resultant(a, b)?;
        self.numerators.push(numerator);
        self.denominators.push(self.field.mul(denominator, monomial));
        Ok(())
    }
}
