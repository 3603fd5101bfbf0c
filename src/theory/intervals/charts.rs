//! Covers an unbounded space by bounded boxes, in the charts of projective space.

use itertools::Itertools;

use crate::algebra::{Monomial, Point, Poly, Rat, SignSet, Term, Var};
use crate::formula::{Constraint, Model};

/// The part of space in which one of the `unbounded` variables is the largest of them, or all are small.
pub struct Chart {
    unbounded: Vec<Var>,
    /// The largest, and whether it is negative. In the chart it stands for the inverse of its size,
    /// and the others for their ratios to that size.
    largest: Option<(Var, bool)>,
}

impl Chart {
    /// Charts that cover all of space; the one around the origin is the last.
    pub fn atlas(unbounded: &[Var]) -> Vec<Chart> {
        let largest = unbounded.iter().copied().cartesian_product([true, false]).map(Some);
        let chart = |largest| Chart { unbounded: unbounded.to_vec(), largest };
        largest.chain([None]).map(chart).collect()
    }

    /// `constraints` in the coordinates of the chart, followed by its bounds.
    pub fn constraints(&self, constraints: &[Constraint]) -> Vec<Constraint> {
        let mapped = constraints.iter().map(|of| Constraint { poly: self.map(&of.poly), ..*of });
        let bounds = self.unbounded.iter().flat_map(|&var| {
            let bound = |at: i32, signs| Constraint { poly: Poly::offset(var, &at.into()), signs };
            let lower = match self.largest {
                Some((largest, _)) if largest == var => bound(0, SignSet::POSITIVE),
                _ => bound(-1, SignSet::NONNEGATIVE),
            };
            [lower, bound(1, SignSet::NONPOSITIVE)]
        });
        mapped.chain(bounds).collect()
    }

    fn map(&self, poly: &Poly) -> Poly {
        let Some((largest, is_negative)) = self.largest else { return poly.clone() };
        let degree =
            |term: &Term| self.unbounded.iter().map(|&var| term.monomial.degree(var)).sum::<u32>();
        let top = poly.terms().iter().map(degree).max().unwrap_or(0);
        Poly::from_terms(poly.terms().iter().map(|term| {
            let flips = is_negative && term.monomial.degree(largest) % 2 == 1;
            Term {
                monomial: &term.monomial.without(largest)
                    * &Monomial::power(largest, top - degree(term)),
                coefficient: if flips { -&term.coefficient } else { term.coefficient.clone() },
            }
        }))
    }

    /// The point that has these rational coordinates in the chart.
    pub fn restore(&self, mut point: Model) -> Option<Model> {
        let Some((largest, is_negative)) = self.largest else { return Some(point) };
        let inverse = point.coordinate(largest).as_rational()?.clone();
        point.set_real(largest, Rat::from(if is_negative { -1 } else { 1 }).into());
        for &var in &self.unbounded {
            let value = point.coordinate(var).as_rational()? / &inverse;
            point.set_real(var, value.into());
        }
        Some(point)
    }
}
