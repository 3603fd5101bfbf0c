//! The sparse FGLM algorithm of Faugère and Mou, modulo a batch of primes: the minimal polynomial of a linear form, and
//! the unknowns as functions of it, from the values of a random functional at its powers. It only proposes.

use itertools::Itertools;

use super::macaulay::{Matrix, MatrixBuilder};
use super::order::Exponents;
use super::replay::Image;
use super::trace::Trace;
use crate::algebra::Int;
use crate::algebra::modular::{LANES, Lanes, Primes, Recurrence, ZEROS};
use crate::budget::{Interruptible, spend};

/// The multiplication by a linear form, whose matrix is never written out: the reducers extend a functional from the
/// standard monomials to their multiples.
pub struct Multiplication {
    /// The coefficient of each unknown.
    pub form: Vec<Int>,
    matrix: Matrix,
    standard: Vec<StandardColumns>,
    /// The column of each unknown.
    unknowns: Vec<u32>,
}

/// The column of a standard monomial, and those of its products with the unknowns that are in the form.
struct StandardColumns {
    own: u32,
    products: Vec<u32>,
}

/// What a functional `λ` shows of a form `t`.
pub struct Moments {
    pub recurrence: Recurrence,
    /// For each unknown `x`, the first `λ(x · tᵏ)`.
    sequences: Vec<Vec<Lanes>>,
}

impl Multiplication {
    /// The `standard` monomials begin with 1, and are below the highest degree.
    pub fn new(
        trace: &Trace,
        standard: &[Exponents],
        unknowns: &[Exponents],
        form: Vec<Int>,
    ) -> Interruptible<Multiplication> {
        let used = unknowns
            .iter()
            .zip(&form)
            .filter(|(_, factor)| !factor.is_zero())
            .map(|(&unknown, _)| unknown)
            .collect_vec();
        spend(20 * standard.len() * (1 + used.len()))?;
        let products =
            |monomial: Exponents| used.iter().map(move |unknown| unknown.times(monomial));
        let mut builder = MatrixBuilder::new(&trace.supports);
        let multiples = standard.iter().flat_map(|&monomial| products(monomial));
        standard
            .iter()
            .chain(unknowns)
            .copied()
            .chain(multiples)
            .for_each(|at| _ = builder.add_column(at));
        let matrix =
            builder.finish(trace.basis.iter().copied())?.expect("no reducer raises the degree");
        let columns = |&monomial: &Exponents| StandardColumns {
            own: matrix.column(monomial),
            products: products(monomial).map(|at| matrix.column(at)).collect(),
        };
        let standard = standard.iter().map(columns).collect();
        let unknowns = unknowns.iter().map(|&unknown| matrix.column(unknown)).collect();
        Ok(Multiplication { form, matrix, standard, unknowns })
    }

    /// `None` if the primes disagree.
    pub fn moments(&self, image: &Image) -> Interruptible<Option<Moments>> {
        let (primes, dimension) = (&image.primes, self.standard.len());
        let form = primes.reduce_all(self.form.iter().filter(|coefficient| !coefficient.is_zero()));
        let mut rng = fastrand::Rng::with_seed(primes.primes()[0].into());
        let mut functional = self.standard.iter().map(|_| primes.random(&mut rng)).collect_vec();
        let mut values = vec![ZEROS; self.matrix.monomials.len()];
        let mut sequences = vec![Vec::new(); self.unknowns.len()];
        // Each step turns the functional `λ(tᵏ ·)` into `λ(tᵏ⁺¹ ·)`, by its values at the standard monomials.
        let recurrence = Recurrence::of(primes, dimension, || {
            spend(dimension + self.matrix.reducers.len())?;
            let moment = functional[0];
            self.extend(image, &functional, &mut values);
            sequences
                .iter_mut()
                .zip(&self.unknowns)
                .for_each(|(own, &at)| own.push(values[at as usize]));
            for (value, StandardColumns { products, .. }) in
                functional.iter_mut().zip(&self.standard)
            {
                *value = primes.sparse_dot(&form, products, &values);
            }
            Ok(moment)
        })?;
        Ok(recurrence.map(|recurrence| Moments { recurrence, sequences }))
    }

    /// The `values` of a `functional` in all columns, from the least up. It is zero at each reducer.
    fn extend(&self, image: &Image, functional: &[Lanes], values: &mut [Lanes]) {
        self.standard
            .iter()
            .zip(functional)
            .for_each(|(columns, &value)| values[columns.own as usize] = value);
        for reducer in self.matrix.reducers.iter().rev() {
            let tail = &image.elements[reducer.element][1..];
            values[reducer.lead()] =
                image.primes.neg(image.primes.sparse_dot(tail, &reducer.columns[1..], values));
        }
    }
}

impl Moments {
    /// The coefficients of the minimal polynomial, and then for each unknown those of its product with the derivative of
    /// that. The powers of the form span the ring.
    pub fn representation(&self, primes: &Primes) -> Interruptible<Vec<Lanes>> {
        let Recurrence { minimal, inverse } = &self.recurrence;
        let times = |a: &[Lanes], b: &[Lanes]| -> Interruptible<_> {
            let [_, remainder] = primes.divide(&primes.product(a, b)?, minimal)?;
            Ok(remainder)
        };
        let slope =
            |(&coefficient, exponent)| primes.mul(coefficient, primes.residues([exponent; LANES]));
        // An unknown is the numerator of its sequence over that of the moments, whose `inverse` the recurrence has.
        let factor = times(&minimal[1..].iter().zip(1..).map(slope).collect_vec(), inverse)?;
        let mut all = minimal.clone();
        for sequence in &self.sequences {
            let numerator = (1..minimal.len()).map(|from| primes.dot(&minimal[from..], sequence));
            all.extend(times(&numerator.collect_vec(), &factor)?);
        }
        Ok(all)
    }
}
