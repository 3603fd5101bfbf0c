//! The shape of a Macaulay matrix, by Faugère's symbolic preprocessing.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::element::{ElementId, Supports};
use super::order::Exponents;
use crate::budget::{Interruptible, spend};

/// The product of an element with a monomial: the columns of its terms, ascending.
#[derive(Clone)]
pub struct Multiple {
    pub element: ElementId,
    pub columns: Vec<u32>,
}

impl Multiple {
    pub fn lead(&self) -> usize {
        self.columns[0] as usize
    }
}

pub struct Matrix {
    /// The monomial of each column, descending.
    pub monomials: Vec<Exponents>,
    /// One for each column that a leading monomial of the basis divides, in their order.
    pub reducers: Vec<Multiple>,
    pub rows: Vec<Multiple>,
}

impl Matrix {
    pub fn column(&self, monomial: Exponents) -> u32 {
        self.monomials.partition_point(|&other| other > monomial) as u32
    }
}

pub struct MatrixBuilder<'a> {
    supports: &'a Supports,
    monomials: IndexSet<Exponents, FxBuildHasher>,
    reducers: Vec<Multiple>,
    rows: Vec<Multiple>,
}

impl<'a> MatrixBuilder<'a> {
    pub fn new(supports: &'a Supports) -> MatrixBuilder<'a> {
        MatrixBuilder {
            supports,
            monomials: IndexSet::default(),
            reducers: Vec::new(),
            rows: Vec::new(),
        }
    }

    pub fn add_column(&mut self, monomial: Exponents) -> u32 {
        self.monomials.insert_full(monomial).0 as u32
    }

    fn multiple(&mut self, element: ElementId, lead: Exponents) -> Interruptible<Multiple> {
        let support = &self.supports[element];
        spend(5 + 2 * support.len())?;
        let shift = lead.over(support[0]);
        let columns =
            support.iter().map(|monomial| self.add_column(monomial.times(shift))).collect();
        Ok(Multiple { element, columns })
    }

    /// Adds the multiple of `element` that leads with `lead`, to be reduced.
    pub fn add_row(&mut self, element: ElementId, lead: Exponents) -> Interruptible<()> {
        self.multiple(element, lead).map(|row| self.rows.push(row))
    }

    /// The same as the one reducer of `lead`.
    pub fn add_reducer(&mut self, element: ElementId, lead: Exponents) -> Interruptible<()> {
        self.multiple(element, lead).map(|row| self.reducers.push(row))
    }

    /// Adds the missing reducers, from the shortest elements of `basis`. `None` if the degrees grow too high.
    pub fn finish(
        mut self,
        basis: impl Iterator<Item = ElementId>,
    ) -> Interruptible<Option<Matrix>> {
        let basis = basis.sorted_by_key(|&at| self.supports[at].len()).collect_vec();
        let leads = basis.iter().map(|&at| self.supports[at][0]).collect_vec();
        let given = self.reducers.iter().map(Multiple::lead).sorted().collect_vec();
        // A new reducer may add monomials, which then get their turn.
        for next in 0.. {
            let Some(&monomial) = self.monomials.get_index(next) else { break };
            spend(20 + leads.len() / 4)?;
            if monomial.degree() > Exponents::HIGHEST_DEGREE {
                return Ok(None);
            } else if given.binary_search(&next).is_err()
                && let Some(at) = leads.iter().position(|lead| lead.divides(monomial))
            {
                self.add_reducer(basis[at], monomial)?;
            }
        }
        let MatrixBuilder { monomials, mut reducers, mut rows, .. } = self;
        // So far the columns are numbered as they were met.
        let sorted = monomials.into_iter().zip(0..).sorted_unstable_by(|a, b| b.0.cmp(&a.0));
        let (monomials, places): (Vec<_>, Vec<usize>) = sorted.unzip();
        let mut columns = vec![0; places.len()];
        places.into_iter().zip(0..).for_each(|(place, column)| columns[place] = column);
        for row in reducers.iter_mut().chain(&mut rows) {
            row.columns.iter_mut().for_each(|place| *place = columns[*place as usize]);
        }
        reducers.sort_unstable_by_key(Multiple::lead);
        Ok(Some(Matrix { monomials, reducers, rows }))
    }
}
