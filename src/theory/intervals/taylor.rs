//! Taylor forms: polynomials in floats, expanded around the centre of a box and scaled to `[-1, 1]ⁿ`.

use dashu_base::BitTest;
use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::algebra::{Monomial, Poly, Power, Var, scaled_float};
use crate::budget::{Interruptible, charge, spend};
use crate::numeric::FloatInterval;
use crate::theory::tuning::{NEGLIGIBLE_TERM, TAYLOR_MONOMIALS};

const HIGHEST_DEGREE: usize = 127;

/// The position of a monomial among those of an [`Expander`]. The constant one is the first.
type MonomialId = u32;

/// The side `centre ± radius` of a box.
#[derive(Clone, Copy)]
pub struct Side {
    pub centre: f64,
    pub radius: f64,
}

#[derive(Default)]
pub struct Form {
    terms: Vec<(MonomialId, f64)>,
    /// The coefficients differ from the true ones by at most this in total.
    error: f64,
}

/// What the terms of a [`Form`] add up to. Its lists have an entry for each variable.
pub struct Summary {
    pub at_centre: f64,
    pub slopes: Vec<f64>,
    /// Holds the values of the form without its linear terms.
    pub offset: FloatInterval,
    /// Holds all of its values.
    pub values: FloatInterval,
    /// How far the derivative can be from the slope.
    pub curvatures: Vec<f64>,
}

/// A polynomial, with room for all divisors of its terms.
struct Table {
    ids: Vec<MonomialId>,
    coefficients: Vec<f64>,
    /// For each monomial but the first, an earlier one and the variable that it has more.
    parents: Vec<(u32, Var)>,
    /// For each variable, the positions of monomials that differ only in it, by ascending exponent.
    lines: Vec<(Var, Vec<Vec<u32>>)>,
    degree: u32,
    work: usize,
}

/// Makes the forms of some polynomials over the first variables, each scaled by a power of two.
pub struct Expander {
    monomials: Vec<Monomial>,
    tables: Vec<Table>,
    variables: usize,
}

impl Expander {
    pub fn new(polys: &[Poly], variables: usize) -> Interruptible<Option<Expander>> {
        let mut monomials = IndexSet::<_, FxBuildHasher>::from_iter([Monomial::one()]);
        let mut tables = Vec::new();
        for poly in polys {
            let Some(divisors) = divisors(poly)? else { return Ok(None) };
            let ids = divisors.iter().map(|at| monomials.insert_full(at.clone()).0 as MonomialId);
            tables.push(Table::new(poly, &divisors, ids.collect()));
        }
        Ok(Some(Expander { monomials: monomials.into_iter().collect(), tables, variables }))
    }

    pub fn expand(&self, poly: usize, sides: &[Side]) -> Interruptible<Form> {
        let table = &self.tables[poly];
        spend(table.work)?;
        let mut values = table.coefficients.clone();
        for (var, lines) in &table.lines {
            shift(&mut values, lines, sides[var.index()]);
        }
        let terms = table.ids.iter().copied().zip(values).collect();
        Ok(Form { terms, error: table.rounding_error(sides) }.truncated())
    }

    pub fn mentions(&self, poly: usize, variable: usize) -> bool {
        self.tables[poly].lines.iter().any(|(var, _)| var.index() == variable)
    }

    /// The sum of multiples of forms.
    pub fn combine<'a>(&self, parts: impl Iterator<Item = (f64, &'a Form)>) -> Form {
        let mut sum = vec![0.0; self.monomials.len()];
        let (mut error, mut size, mut count) = (0.0, 0.0, 0.0);
        for (weight, form) in parts.filter(|part| part.0 != 0.0) {
            charge(2 + form.terms.len() / 5);
            for &(id, value) in &form.terms {
                sum[id as usize] += weight * value;
                size += (weight * value).abs();
            }
            (error, count) = (error + weight.abs() * form.error, count + 1.0);
        }
        charge(10 + sum.len() / 8);
        let terms = (0..).zip(sum).filter(|term| term.1 != 0.0).collect();
        Form { terms, error: rounded_up(error + size * count * f64::EPSILON) }
    }

    /// `None` if a float has overflowed.
    pub fn summarise(&self, form: &Form) -> Option<Summary> {
        charge(20 + 3 * self.variables + form.terms.len() / 2);
        let zeros = vec![0.0; self.variables];
        let (mut slopes, mut squares, mut curvatures) = (zeros.clone(), zeros.clone(), zeros);
        let (mut at_centre, mut low, mut high, mut size) = (0.0, 0.0, 0.0, 0.0);
        for &(id, value) in &form.terms {
            size += value.abs();
            match self.monomials[id as usize].powers() {
                [] => at_centre = value,
                [Power { var, exponent: 1 }] => slopes[var.index()] = value,
                [Power { var, exponent: 2 }] => squares[var.index()] = value,
                powers => {
                    let mut parity = 0;
                    for power in powers {
                        curvatures[power.var.index()] += f64::from(power.exponent) * value.abs();
                        parity |= power.exponent;
                    }
                    let opposite = if parity % 2 == 0 { 0.0 } else { -value };
                    (low, high) = (low + value.min(opposite), high + value.max(opposite));
                }
            }
        }
        let degree = self.tables.iter().map(|table| table.degree).fold(1, u32::max);
        let steps = form.terms.len() + 2 * self.variables + 16;
        let slack = rounded_up(form.error + size * steps as f64 * f64::EPSILON);
        let (low, high) = (at_centre + low - slack, at_centre + high + slack);
        let with = |most: &dyn Fn(f64, f64) -> f64| {
            let sum = |sign: f64| {
                slopes.iter().zip(&squares).map(|(a, b)| most(a.abs(), sign * b)).sum::<f64>()
            };
            FloatInterval::between(low - sum(-1.0), high + sum(1.0))
        };
        (size + slack < 1e300).then_some(())?;
        let (offset, values) = (with(&|_, square| square.max(0.0)), with(&top_of_parabola));
        for (curvature, square) in curvatures.iter_mut().zip(&squares) {
            *curvature += 2.0 * square.abs() + f64::from(degree) * slack;
        }
        Some(Summary { at_centre, slopes, offset, values, curvatures })
    }
}

/// The greatest value of `slope · u + square · u²` for `u` in `[0, 1]`, where `slope ≥ 0`.
fn top_of_parabola(slope: f64, square: f64) -> f64 {
    if slope < -2.0 * square { slope / -square * slope / 4.0 } else { slope + square }
}

/// Makes up for the rounding and the underflow in the computation of an error.
fn rounded_up(error: f64) -> f64 {
    error * 1.001 + 1e-300
}

impl Form {
    fn truncated(mut self) -> Form {
        let largest = self.terms[1..].iter().fold(0.0, |most, term| term.1.abs().max(most));
        self.terms.retain(|&(_, value)| {
            let is_negligible = value.abs() <= NEGLIGIBLE_TERM * largest;
            self.error += if is_negligible { value.abs() } else { 0.0 };
            !is_negligible
        });
        self
    }
}

/// The divisors of the terms in ascending order, unless they are too many.
fn divisors(poly: &Poly) -> Interruptible<Option<Vec<Monomial>>> {
    let terms = poly.terms().iter().map(|term| term.monomial.clone());
    let mut found: IndexSet<Monomial, FxBuildHasher> = terms.chain([Monomial::one()]).collect();
    let mut next = 0;
    while let Some(monomial) = found.get_index(next).cloned() {
        spend(10 + 15 * monomial.powers().len())?;
        if found.len() > TAYLOR_MONOMIALS || monomial.total_degree() as usize > HIGHEST_DEGREE {
            return Ok(None);
        }
        found.extend(monomial.powers().iter().filter_map(|of| monomial.divide(&of.var.into())));
        next += 1;
    }
    Ok(Some(found.into_iter().sorted_unstable().collect()))
}

impl Table {
    fn new(poly: &Poly, divisors: &[Monomial], ids: Vec<MonomialId>) -> Table {
        let positions: FxHashMap<&Monomial, u32> = divisors.iter().zip(0..).collect();
        let bits = poly.terms().iter().map(|term| term.coefficient.bit_len()).max().unwrap_or(0);
        let mut coefficients = vec![0.0; divisors.len()];
        for term in poly.terms() {
            coefficients[positions[&term.monomial] as usize] =
                scaled_float(&term.coefficient, bits);
        }
        let parent = |monomial: &Monomial| {
            let var = monomial.powers().first()?.var;
            Some((positions[&monomial.divide(&var.into())?], var))
        };
        let lines_in = |var: Var| {
            let line = |start: &Monomial| {
                let multiples = (0..).map(|exponent| start * &Monomial::power(var, exponent));
                multiples.map_while(|multiple| positions.get(&multiple).copied()).collect_vec()
            };
            let starts = divisors.iter().filter(|start| start.degree(var) == 0);
            (var, starts.map(line).filter(|line| line.len() > 1).collect_vec())
        };
        let lines = poly.vars().into_iter().map(lines_in).collect_vec();
        charge(divisors.len() * (40 + 10 * lines.len()));
        let steps = lines.iter().flat_map(|of| &of.1).map(|line| line.len() * (line.len() + 8));
        Table {
            work: 10 + divisors.len() / 3 + steps.sum::<usize>() / 24,
            parents: divisors.iter().filter_map(parent).collect(),
            degree: poly.total_degree(),
            ids,
            coefficients,
            lines,
        }
    }

    /// Each result of [`shift`] is a sum of products that went through so many roundings, and all
    /// products together are as large as the polynomial with positive signs at the farthest corner.
    fn rounding_error(&self, sides: &[Side]) -> f64 {
        let reach = |var: Var| sides[var.index()].centre.abs() + sides[var.index()].radius;
        let mut sizes = Vec::with_capacity(self.coefficients.len());
        sizes.push(1.0);
        for &(parent, var) in &self.parents {
            sizes.push(sizes[parent as usize] * reach(var));
        }
        let size: f64 = sizes.iter().zip(&self.coefficients).map(|(a, b)| a * b.abs()).sum();
        let roundings = 2 + 4 * self.lines.len() * (self.degree as usize + 1);
        let farthest = self.lines.iter().map(|of| reach(of.0)).fold(1.0, f64::max);
        let underflow = (0..2 * self.degree).fold(1e-300, |size, _| size * 2.0 * farthest);
        rounded_up(size * roundings as f64 * f64::EPSILON + underflow)
    }
}

/// Replaces a variable `x` by `centre + radius · x`, by Horner's scheme along its `lines`.
fn shift(values: &mut [f64], lines: &[Vec<u32>], Side { centre, radius }: Side) {
    let mut buffer = [0.0; HIGHEST_DEGREE + 1];
    for line in lines {
        let buffer = &mut buffer[..line.len()];
        buffer.iter_mut().zip(line).for_each(|(value, &at)| *value = values[at as usize]);
        // Taking in one coefficient after the other leaves the steps of a pass independent.
        for start in (0..line.len() - 1).rev() {
            for at in start..line.len() - 1 {
                buffer[at] += centre * buffer[at + 1];
            }
        }
        let mut scale = 1.0;
        for (value, &at) in buffer.iter().zip(line) {
            values[at as usize] = value * scale;
            scale *= radius;
        }
    }
}
