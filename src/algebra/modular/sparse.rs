//! Zippel's sparse interpolation, which reduces gcds and factoring to problems in two variables.
//!
//! The unknowns are the coefficients in the main variable. They are known at an anchor, and gain
//! one variable at a time, on the assumption that no monomial vanishes at the anchor. That can
//! fail, so callers verify the result.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Field, Reconstruction, Residue, trimmed};
use crate::algebra::dense::Dense;
use crate::algebra::{Monomial, Poly, Rat, Term, Var};
use crate::budget::{Interruptible, spend};

/// A polynomial in the main variable and one other: for each power of the first, a polynomial in the second.
pub type Plane = Vec<Vec<Residue>>;

type SparseImage = Vec<(Monomial, Residue)>;

pub trait PlaneProblem {
    /// The unknowns at the anchor, unless the prime is unsuitable.
    fn start(&self, field: Field) -> Interruptible<Option<Vec<Residue>>>;

    /// The unknowns as polynomials in the second variable, from their values `known` at `at`.
    fn extend(
        &self,
        field: Field,
        inputs: &[Plane],
        at: Residue,
        known: &[Residue],
    ) -> Interruptible<Option<Plane>>;
}

/// Random integer values for all variables but the main one.
pub struct Anchor {
    main: Var,
    others: Vec<Var>,
    values: Vec<Rat>,
    attempt: usize,
}

impl Anchor {
    /// The values differ from attempt to attempt, and grow. `vars` ascends.
    pub fn new(main: Var, vars: &[Var], attempt: usize) -> Anchor {
        let mut rng = fastrand::Rng::with_seed(attempt as u64);
        let range = 1u64 << (7 + 3 * attempt).min(60);
        let others: Vec<Var> = vars.iter().copied().filter(|&var| var != main).collect();
        let values = others.iter().map(|_| rng.u64(range / 4..range).into()).collect();
        Anchor { main, others, values, attempt }
    }

    fn position(&self, var: Var) -> Option<usize> {
        self.others.binary_search(&var).ok()
    }

    /// The polynomial in the main variable that is left of `poly` here.
    pub fn restrict(&self, poly: &Poly) -> Interruptible<Dense> {
        poly.specialize_to_dense(Some(self.main), |var| Some(&self.values[self.position(var)?]))
    }

    /// Like [`Anchor::restrict`], modulo a prime.
    pub fn image(&self, field: Field, poly: &Poly) -> Interruptible<Vec<Residue>> {
        let values = self.residues(field);
        let mut image = vec![0; poly.degree(self.main) as usize + 1];
        for term in poly.terms() {
            let value = self.evaluate(field, &term.monomial, &values, 0)?;
            let slot = &mut image[term.monomial.degree(self.main) as usize];
            *slot = field.add(*slot, field.mul(value, field.reduce_int(&term.coefficient)));
        }
        Ok(trimmed(image))
    }

    fn residues(&self, field: Field) -> Vec<Residue> {
        self.values.iter().map(|value| field.reduce_int(value.numerator())).collect()
    }

    /// The value of a monomial when the variables from position `first` on take `values`, and all others are one.
    fn evaluate(
        &self,
        field: Field,
        monomial: &Monomial,
        values: &[Residue],
        first: usize,
    ) -> Interruptible<Residue> {
        spend(1 + monomial.powers().len())?;
        Ok(monomial.powers().iter().fold(field.one(), |product, power| {
            match self.position(power.var).and_then(|i| values.get(i.checked_sub(first)?)) {
                Some(&value) => field.mul(product, field.pow(value, power.exponent.into())),
                None => product,
            }
        }))
    }
}

/// A guess at the unknowns of `problem`, whose coefficients have at most `bit_limit` bits.
pub fn interpolate(
    problem: &impl PlaneProblem,
    inputs: &[&Poly],
    anchor: &Anchor,
    bit_limit: usize,
) -> Interruptible<Option<Vec<Poly>>> {
    let mut support: IndexSet<(usize, Monomial), FxBuildHasher> = IndexSet::default();
    let mut lifted = Reconstruction::default();
    for field in Field::large_primes(anchor.attempt) {
        let Some(images) = solve_modulo(problem, inputs, anchor, field)? else { break };
        let mut unknowns = vec![Vec::new(); images.len()];
        let mut residues = vec![0; support.len()];
        for (unknown, image) in images.into_iter().enumerate() {
            spend(4 * image.len())?;
            for (monomial, residue) in image {
                match support.insert_full((unknown, monomial)) {
                    (_, true) => residues.push(residue),
                    (index, false) => residues[index] = residue,
                }
            }
        }
        lifted.include(field, &residues)?;
        if lifted.looks_complete() {
            for ((unknown, monomial), value) in support.into_iter().zip(lifted.values()) {
                unknowns[unknown].push(Term { monomial, coefficient: value.clone() });
            }
            return Ok(Some(unknowns.into_iter().map(Poly::from_terms).collect()));
        } else if lifted.modulus_bits() > bit_limit + Field::LARGE_BITS {
            break;
        }
    }
    Ok(None)
}

fn solve_modulo(
    problem: &impl PlaneProblem,
    inputs: &[&Poly],
    anchor: &Anchor,
    field: Field,
) -> Interruptible<Option<Vec<SparseImage>>> {
    let Some(start) = problem.start(field)? else { return Ok(None) };
    let constant = |value| Vec::from_iter((value != 0).then(|| (Monomial::one(), value)));
    let mut unknowns: Vec<SparseImage> = start.into_iter().map(constant).collect();
    let mut rng = fastrand::Rng::with_seed(field.prime());
    let values = anchor.residues(field);
    let mut ratios = Vec::new();
    for _ in &anchor.others {
        let stage = Stage { field, anchor, values: &values, ratios: &ratios };
        let Some(extended) = stage.run(problem, inputs, &unknowns)? else { return Ok(None) };
        unknowns = extended;
        ratios.push(field.random(&mut rng));
    }
    Ok(Some(unknowns))
}

/// The step that adds one variable. Those before it run through the powers of `ratios`, and those
/// after it stay at the anchor.
struct Stage<'a> {
    field: Field,
    anchor: &'a Anchor,
    values: &'a [Residue],
    ratios: &'a [Residue],
}

/// A term whose value is multiplied by `ratio` from one point to the next.
struct Progression {
    value: Residue,
    ratio: Residue,
    row: u32,
    column: u32,
}

impl Stage<'_> {
    fn var(&self) -> Var {
        self.anchor.others[self.ratios.len()]
    }

    fn ratio(&self, monomial: &Monomial) -> Interruptible<Residue> {
        self.anchor.evaluate(self.field, monomial, self.ratios, 0)
    }

    fn run(
        &self,
        problem: &impl PlaneProblem,
        inputs: &[&Poly],
        unknowns: &[SparseImage],
    ) -> Interruptible<Option<Vec<SparseImage>>> {
        let field = self.field;
        let inputs = inputs.iter().map(|input| self.progressions(input));
        let mut inputs = inputs.collect::<Interruptible<Vec<_>>>()?;
        let nodes = unknowns.iter().map(|image| image.iter().map(|(m, _)| self.ratio(m)).collect());
        let nodes = nodes.collect::<Interruptible<Vec<Vec<Residue>>>>()?;
        let mut known: Vec<Vec<Residue>> =
            unknowns.iter().map(|image| image.iter().map(|&(_, value)| value).collect()).collect();
        let mut samples = Vec::new();
        for _ in 0..unknowns.iter().map(Vec::len).max().unwrap_or(0) {
            let planes = inputs.iter_mut().map(|terms| self.next_plane(terms));
            let planes = planes.collect::<Interruptible<Vec<Plane>>>()?;
            let advance = |(terms, nodes): (&mut Vec<Residue>, &Vec<Residue>)| {
                terms.iter_mut().zip(nodes).fold(0, |sum, (term, &node)| {
                    *term = field.mul(*term, node);
                    field.add(sum, *term)
                })
            };
            let values: Vec<Residue> = known.iter_mut().zip(&nodes).map(advance).collect();
            let at = self.values[self.ratios.len()];
            let Some(sample) = problem.extend(field, &planes, at, &values)? else {
                return Ok(None);
            };
            samples.push(sample);
        }
        let solve =
            |i: usize| self.solve(&unknowns[i], &nodes[i], samples.iter().map(|s| &s[i][..]));
        (0..unknowns.len()).map(solve).collect()
    }

    fn progressions(&self, poly: &Poly) -> Interruptible<Vec<Progression>> {
        let (field, later) = (self.field, self.ratios.len() + 1);
        let progression = |term: &Term| {
            let fixed =
                self.anchor.evaluate(field, &term.monomial, &self.values[later..], later)?;
            Ok(Progression {
                value: field.mul(fixed, field.reduce_int(&term.coefficient)),
                ratio: self.ratio(&term.monomial)?,
                row: term.monomial.degree(self.anchor.main),
                column: term.monomial.degree(self.var()),
            })
        };
        poly.terms().iter().map(progression).collect()
    }

    fn next_plane(&self, terms: &mut [Progression]) -> Interruptible<Plane> {
        let mut plane: Plane = Vec::new();
        spend(5 + terms.len() / 2)?;
        for term in terms {
            term.value = self.field.mul(term.value, term.ratio);
            let (row, column) = (term.row as usize, term.column as usize);
            if plane.len() <= row {
                plane.resize(row + 1, Vec::new());
            }
            if plane[row].len() <= column {
                spend(3 + column / 8)?;
                plane[row].resize(column + 1, 0);
            }
            plane[row][column] = self.field.add(plane[row][column], term.value);
        }
        Ok(plane)
    }

    /// Solves the transposed Vandermonde systems `samples[s] = ∑ cᵢ · nodes[i]^(s + 1)`.
    fn solve<'a>(
        &self,
        support: &SparseImage,
        nodes: &[Residue],
        samples: impl Iterator<Item = &'a [Residue]>,
    ) -> Interruptible<Option<SparseImage>> {
        let field = self.field;
        let mut columns: Plane = Vec::new();
        for (s, sample) in samples.take(nodes.len()).enumerate() {
            columns.resize_with(columns.len().max(sample.len()), || vec![0; nodes.len()]);
            columns.iter_mut().zip(sample).for_each(|(column, &value)| column[s] = value);
        }
        let mut master = vec![field.one()];
        nodes.iter().for_each(|&node| field.add_root(&mut master, node));
        let mut image = Vec::new();
        for ((monomial, _), &node) in support.iter().zip(nodes) {
            spend(columns.len() * (4 + nodes.len() / 14))?;
            let others = field.quotient(&master, &[field.neg(node), field.one()]);
            let weight = field.mul(field.dot(&others, &field.powers(node, others.len())), node);
            if weight == 0 {
                return Ok(None);
            }
            let inverse = field.invert(weight);
            for (column, exponent) in columns.iter().zip(0..) {
                let value = field.mul(field.dot(column, &others), inverse);
                if value != 0 {
                    image.push((monomial * &Monomial::power(self.var(), exponent), value));
                }
            }
        }
        Ok(Some(image))
    }
}
