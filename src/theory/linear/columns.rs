//! Reads polynomials as linear forms, with a column for each monomial.

use std::borrow::Cow;

use dashu_base::Gcd;
use fixedbitset::FixedBitSet;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Column, Fraction, Node, Simplex};
use crate::algebra::{Int, Monomial, Poly, Sign, SignSet, Term};
use crate::budget::charge;
use crate::formula::{Integers, Model};
use crate::theory::tuning::{DIFFERENCE_NODES, SPARSENESS};

/// States that the sign of `column - value` is in `signs`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Comparison {
    pub column: Column,
    pub value: Fraction,
    pub signs: SignSet,
}

/// The meaning of the columns of one simplex.
#[derive(Debug, Default)]
pub struct Columns {
    monomials: IndexMap<Monomial, Column, FxBuildHasher>,
    /// Sums with coprime coefficients, the first one positive.
    sums: IndexMap<Vec<(Column, Fraction)>, Column, FxBuildHasher>,
    /// A variable may join them until it has a column.
    pub integers: Integers,
    /// The columns that take only integer values.
    integral: FixedBitSet,
}

impl Columns {
    pub fn over(integers: Integers) -> Columns {
        Columns { integers, ..Columns::default() }
    }

    pub fn is_integer(&self, column: Column) -> bool {
        self.integral.contains(column.index())
    }

    /// The monomials that take only integer values, oldest first.
    pub fn integer_monomials(&self) -> impl Iterator<Item = (&Monomial, Column)> {
        let all = self.monomials.iter().map(|(monomial, &column)| (monomial, column));
        all.filter(|&(_, column)| self.is_integer(column))
    }

    /// The sum that was made after `count` others, and its column.
    pub fn sum(&self, count: usize) -> Option<(&[(Column, Fraction)], Column)> {
        self.sums.get_index(count).map(|(sum, &column)| (&sum[..], column))
    }

    /// Each column as a sum of those of monomials.
    pub(super) fn definitions(
        &self,
    ) -> impl Iterator<Item = (Column, Cow<'_, [(Column, Fraction)]>)> {
        let own =
            self.monomials.values().map(|&column| (column, vec![(column, Fraction::ONE)].into()));
        own.chain(self.sums.iter().map(|(sum, &column)| (column, sum.into())))
    }
    /// If some variables can be negated so that each column is a difference of two, or of one and zero, and
    /// many pairs have a column: the nodes `[a, b]` of each as `a - b`, and how many nodes there are.
    pub fn dense_differences(&self) -> Option<(FxHashMap<Column, [Node; 2]>, u16)> {
        let nodes =
            u16::try_from(self.monomials.len() + 1).ok().filter(|&n| n <= DIFFERENCE_NODES)?;
        let (zero, pairs) = (nodes - 1, usize::from(nodes).pow(2) / 2);
        if SPARSENESS * (self.monomials.len() + self.sums.len()) < pairs
            || self.monomials().any(|monomial| monomial.total_degree() > 1)
        {
            return None;
        }
        let own = self.monomials.values().zip(0..).map(|(&column, node)| (column, [node, zero]));
        let mut ends: FxHashMap<Column, [u16; 2]> = own.collect();
        // For each variable, a name for those that sums link it with, and whether it is negated.
        let mut sides: Vec<(u16, bool)> = (0..zero).map(|node| (node, false)).collect();
        for (sum, &column) in &self.sums {
            charge(10);
            let [(a, ref leading), (b, ref factor)] = sum[..] else { return None };
            let [a, b] = [a, b].map(|column| ends[&column][0]);
            let [first, second] = [a, b].map(|node| sides[usize::from(node)]);
            let must_turn = (first.1 != second.1) != (factor.sign() == Sign::Positive);
            if factor.pow(2) != leading.pow(2) || must_turn && first.0 == second.0 {
                return None;
            } else if first.0 != second.0 {
                let linked = sides.iter_mut().filter(|side| side.0 == second.0);
                linked.for_each(|side| *side = (first.0, side.1 != must_turn));
            }
            ends.insert(column, [a, b]);
        }
        let turned = |[a, b]: [u16; 2]| if sides[usize::from(a)].1 { [b, a] } else { [a, b] };
        let ends = ends.into_iter().map(|(column, ends)| (column, turned(ends).map(Node)));
        Some((ends.collect(), nodes))
    }

    /// States that a polynomial, which is not constant, has a sign in `signs`.
    pub fn compare<R: Copy>(
        &mut self,
        simplex: &mut Simplex<R>,
        poly: &Poly,
        signs: SignSet,
    ) -> Comparison {
        charge(20 + 10 * poly.terms().len());
        let constant = poly.constant_term();
        let terms = &poly.terms()[..poly.terms().len() - usize::from(!constant.is_zero())];
        let divisor = signed_content(terms);
        let sum = terms.iter().map(|term| {
            (
                self.monomial(simplex, &term.monomial),
                Fraction::from(&(&term.coefficient / &divisor)),
            )
        });
        let sum: Vec<_> = sum.collect();
        let column = match sum[..] {
            [(only, _)] => only,
            _ => *self.sums.entry(sum).or_insert_with_key(|sum| simplex.add_sum(sum)),
        };
        if !self.integers.is_empty() && self.integers.cover(poly) {
            self.integral.grow_and_insert(column.index());
        }
        let signs = if Sign::of_int(&divisor) == Sign::Negative { -signs } else { signs };
        Comparison { column, value: &Fraction::from(&-constant) / &Fraction::from(&divisor), signs }
    }

    pub fn monomial<R: Copy>(&mut self, simplex: &mut Simplex<R>, monomial: &Monomial) -> Column {
        self.find(monomial).unwrap_or_else(|| {
            let column = simplex.add_column();
            self.monomials.insert(monomial.clone(), column);
            if self.integers.cover_monomial(monomial) {
                self.integral.grow_and_insert(column.index());
            }
            column
        })
    }

    pub fn find(&self, monomial: &Monomial) -> Option<Column> {
        self.monomials.get(monomial).copied()
    }

    /// The monomials that have a column, oldest first.
    pub fn monomials(&self) -> impl Iterator<Item = &Monomial> {
        self.monomials.keys()
    }

    /// The values that a solution gives to the variables.
    pub fn model(&self, solution: &[Fraction]) -> Model {
        charge(8 * self.monomials.len());
        let mut model = Model::default();
        for (monomial, column) in &self.monomials {
            if monomial.total_degree() == 1 {
                model.set_real(monomial.powers()[0].var, solution[column.index()].to_rat().into());
            }
        }
        model
    }
}

/// The gcd of the coefficients, with the sign of the first.
fn signed_content(terms: &[Term]) -> Int {
    let first = &terms[0].coefficient;
    let gcd = terms.iter().fold(first.clone(), |gcd, term| gcd.gcd(&term.coefficient).into());
    if Sign::of_int(first) == Sign::Negative { -gcd } else { gcd }
}
