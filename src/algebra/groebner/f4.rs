//! Faugère's F4 modulo one large prime. It only proposes: what it leaves is a [`Trace`].

use std::cmp::Reverse;

use itertools::Itertools;

use super::element::{ByElement, ElementId, Supports};
use super::macaulay::{Matrix, MatrixBuilder, Multiple};
use super::order::{Exponents, PackedPoly};
use super::pairs::Pairs;
use super::trace::{Reduction, Round, Trace};
use crate::algebra::modular::{Field, Residue};
use crate::budget::{Interruptible, charge, spend};

/// It can go on after a stop. The elements are the generators, and then the monic results of the rounds.
pub struct F4 {
    field: Field,
    supports: Supports,
    coefficients: ByElement<Vec<Residue>>,
    waiting: Vec<Generator>,
    pairs: Pairs,
    rounds: Vec<Round>,
    current: Option<Echelon>,
}

/// One that has not been reduced yet.
struct Generator {
    element: ElementId,
    degree: u32,
}

/// The reduction of one matrix.
struct Echelon {
    degree: u32,
    matrix: Matrix,
    pivots: Vec<Option<Pivot>>,
    found: Vec<Found>,
    /// The rows from `next` on are still to be reduced. A random sum of `stride` of them shows whether they all vanish.
    next: usize,
    stride: usize,
}

impl Echelon {
    fn new(degree: u32, matrix: Matrix) -> Echelon {
        let mut pivots = vec![None; matrix.monomials.len()];
        for (at, reducer) in matrix.reducers.iter().enumerate() {
            pivots[reducer.lead()] = Some(Pivot::Reducer(at));
        }
        Echelon { degree, matrix, pivots, found: Vec::new(), next: 0, stride: 1 }
    }
}

/// A row that did not vanish, with the coefficients of its result.
struct Found {
    reduction: Reduction,
    coefficients: Vec<Residue>,
}

/// The position of what leads in a column.
#[derive(Clone, Copy)]
enum Pivot {
    Reducer(usize),
    Found(usize),
}

/// A dense row of unreduced sums.
struct DenseRow {
    field: Field,
    sums: Vec<u128>,
    /// The number of rows in the sums.
    added: usize,
}

impl DenseRow {
    fn new(field: Field, width: usize) -> DenseRow {
        DenseRow { field, sums: vec![0; width], added: 0 }
    }

    fn add(&mut self, factor: Residue, coefficients: &[Residue], columns: &[u32]) {
        charge(1 + columns.len() / 8);
        self.added += 1;
        // More products could overflow.
        if self.added.is_multiple_of(Field::SUMMED_PRODUCTS - 1) {
            let (field, one) = (self.field, u128::from(self.field.one()));
            charge(self.sums.len() / 4);
            self.sums.iter_mut().for_each(|sum| *sum = u128::from(field.reduce_sum(*sum)) * one);
        }
        let sums = &mut self.sums[..];
        for (&coefficient, &at) in coefficients.iter().zip(columns) {
            sums[at as usize] += u128::from(coefficient) * u128::from(factor);
        }
    }

    /// Reads an entry and clears it.
    fn take(&mut self, column: usize) -> Residue {
        match self.sums[column] {
            0 => 0,
            _ => self.field.reduce_sum(std::mem::take(&mut self.sums[column])),
        }
    }
}

/// What is left of a row, and the positions of what was subtracted from it.
#[derive(Default)]
struct Remainder {
    columns: Vec<u32>,
    coefficients: Vec<Residue>,
    reducers: Vec<usize>,
    found: Vec<usize>,
}

impl F4 {
    /// The prime divides no coefficient.
    pub fn new(field: Field, generators: &[PackedPoly]) -> F4 {
        let degree = |terms: &PackedPoly| terms.iter().map(|term| term.monomial.degree()).max();
        let residues = |terms: &PackedPoly| {
            terms.iter().map(|term| field.reduce_int(&term.coefficient)).collect()
        };
        let generator =
            |(at, terms)| Some(Generator { element: ElementId::new(at), degree: degree(terms)? });
        F4 {
            field,
            supports: generators
                .iter()
                .map(|terms| terms.iter().map(|term| term.monomial).collect())
                .collect(),
            coefficients: generators.iter().map(residues).collect(),
            waiting: generators.iter().enumerate().filter_map(generator).collect(),
            pairs: Pairs::default(),
            rounds: Vec::new(),
            current: None,
        }
    }

    /// `None` if the degrees grow too high.
    pub fn complete(&mut self) -> Interruptible<Option<Trace>> {
        loop {
            if let Some(mut echelon) = self.current.take() {
                let reduced = self.reduce_rows(&mut echelon);
                if let Err(stop) = reduced.and_then(|()| self.back_substitute(&mut echelon)) {
                    self.current = Some(echelon);
                    return Err(stop);
                }
                self.adopt(echelon);
            }
            let degrees = self.pairs.pending.iter().map(|pair| pair.degree);
            let Some(degree) = degrees.chain(self.waiting.iter().map(|own| own.degree)).min()
            else {
                let basis = self.pairs.minimal.iter().map(|lead| lead.element).collect();
                let (supports, rounds) =
                    (std::mem::take(&mut self.supports), std::mem::take(&mut self.rounds));
                return Ok(Some(Trace::new(supports, rounds, basis)));
            };
            let Some(matrix) = self.matrix(degree)? else { return Ok(None) };
            self.pairs.pending.retain(|pair| pair.degree > degree);
            self.waiting.retain(|generator| generator.degree > degree);
            self.current = Some(Echelon::new(degree, matrix));
        }
    }

    /// The matrix for the generators and the pairs of this `degree`. `None` if the degrees grow too high.
    fn matrix(&self, degree: u32) -> Interruptible<Option<Matrix>> {
        if degree > Exponents::HIGHEST_DEGREE {
            return Ok(None);
        }
        let mut builder = MatrixBuilder::new(&self.supports);
        for &Generator { element, .. } in self.waiting.iter().filter(|own| own.degree == degree) {
            builder.add_row(element, self.supports[element][0])?;
        }
        let pairs = self.pairs.pending.iter().filter(|pair| pair.degree == degree);
        // Of the multiples that lead with one monomial, the shortest reduces the others.
        let halves =
            pairs.flat_map(|pair| pair.elements.map(|at| (pair.lcm, self.supports[at].len(), at)));
        for equals in halves.sorted().dedup().collect_vec().chunk_by(|a, b| a.0 == b.0) {
            builder.add_reducer(equals[0].2, equals[0].0)?;
            equals[1..].iter().try_for_each(|&(lcm, _, element)| builder.add_row(element, lcm))?;
        }
        builder.finish(self.pairs.minimal.iter().map(|lead| lead.element))
    }

    /// Brings the rows to echelon form. Most vanish, so they are tried in blocks that double while they do.
    fn reduce_rows(&self, echelon: &mut Echelon) -> Interruptible<()> {
        let (field, mut row) = (self.field, DenseRow::new(self.field, echelon.pivots.len()));
        while echelon.next < echelon.matrix.rows.len() {
            spend(1)?;
            let sources = &echelon.matrix.rows[echelon.next..];
            let sources = &sources[..echelon.stride.min(sources.len())];
            let mut rng = fastrand::Rng::with_seed(field.prime() + echelon.next as u64);
            for source in sources {
                row.add(
                    field.random(&mut rng),
                    &self.coefficients[source.element],
                    &source.columns,
                );
            }
            let mut rest = self.remainder(echelon, &mut row, 0);
            let Some(&lead) = rest.columns.first() else {
                (echelon.next, echelon.stride) = (echelon.next + sources.len(), 2 * sources.len());
                continue;
            };
            echelon.stride = 1;
            // The trace needs single rows, so a block that does not vanish is taken again row by row.
            let [source] = sources else { continue };
            let inverse = field.invert(rest.coefficients[0]);
            field.scale(&mut rest.coefficients, inverse);
            let result = Multiple {
                element: self.supports.id_after(echelon.found.len()),
                columns: rest.columns,
            };
            let reduction = Reduction {
                source: source.clone(),
                reducers: rest.reducers,
                others: rest.found,
                result,
            };
            echelon.pivots[lead as usize] = Some(Pivot::Found(echelon.found.len()));
            echelon.found.push(Found { reduction, coefficients: rest.coefficients });
            // The element 1 is a whole basis, and makes the other rows needless.
            let is_one = echelon.matrix.monomials[lead as usize] == Exponents::ONE;
            echelon.next = if is_one { usize::MAX } else { echelon.next + 1 };
        }
        Ok(())
    }

    /// Reduces each result by those after it. Doing that twice changes nothing.
    fn back_substitute(&self, echelon: &mut Echelon) -> Interruptible<()> {
        let mut row = DenseRow::new(self.field, echelon.pivots.len());
        for at in (0..echelon.found.len()).rev() {
            spend(1)?;
            let Found { reduction, coefficients } = &echelon.found[at];
            row.add(self.field.one(), &coefficients[1..], &reduction.result.columns[1..]);
            let rest = self.remainder(echelon, &mut row, reduction.result.lead());
            let Found { reduction, coefficients } = &mut echelon.found[at];
            reduction.others.extend(rest.found);
            reduction.result.columns.splice(1.., rest.columns);
            coefficients.splice(1.., rest.coefficients);
        }
        Ok(())
    }

    /// Reduces `row`, which is zero before `start`, and clears it.
    fn remainder(&self, echelon: &Echelon, row: &mut DenseRow, start: usize) -> Remainder {
        charge(10 + (echelon.pivots.len() - start) / 4);
        let mut rest = Remainder::default();
        for (column, &pivot) in echelon.pivots.iter().enumerate().skip(start) {
            let value = row.take(column);
            let (coefficients, columns) = match pivot {
                _ if value == 0 => continue,
                None => {
                    rest.columns.push(column as u32);
                    rest.coefficients.push(value);
                    continue;
                }
                Some(Pivot::Reducer(at)) => {
                    rest.reducers.push(at);
                    let reducer = &echelon.matrix.reducers[at];
                    (&self.coefficients[reducer.element], &reducer.columns)
                }
                Some(Pivot::Found(at)) => {
                    rest.found.push(at);
                    let Found { reduction, coefficients } = &echelon.found[at];
                    (coefficients, &reduction.result.columns)
                }
            };
            row.add(self.field.neg(value), &coefficients[1..], &columns[1..]);
        }
        row.added = 0;
        rest
    }

    /// Makes the results elements, and records the round.
    fn adopt(&mut self, Echelon { degree, matrix, found, .. }: Echelon) {
        let mut reductions = Vec::new();
        for Found { reduction, coefficients } in found {
            let columns = reduction.result.columns.iter();
            self.supports.push(columns.map(|&at| matrix.monomials[at as usize]).collect());
            self.coefficients.push(coefficients);
            reductions.push(reduction);
        }
        let new = reductions.iter().map(|reduction| reduction.result.element);
        // From the greatest down, no leading monomial is a multiple of an earlier one.
        for element in new.sorted_by_key(|&at| Reverse(self.supports[at][0])) {
            let support = &self.supports[element];
            let highest = support.iter().map(|monomial| monomial.degree()).max().unwrap_or(0);
            self.pairs.insert(element, support[0], highest - support[0].degree());
            if support[0] == Exponents::ONE {
                self.pairs.pending.clear();
                self.waiting.clear();
            }
        }
        let (width, reducers) = (matrix.monomials.len(), matrix.reducers);
        self.rounds.push(Round { degree, width, reducers, reductions });
    }
}
