//! The number of solutions for all parameters, as a weighted sum of Tarski queries.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::count::Count;
use super::pieces::{Piece, Roots, Solutions, Splitter};
use super::system::System;
use crate::algebra::{Poly, SignSet, Var};
use crate::budget::{Interruptible, Stop};
use crate::formula::Formula;
use crate::quantifiers::counting::{Sequence, Summand, sum_at_least, tarski_query};
use crate::quantifiers::tuning::{QUERIED_CONDITIONS, QUERIED_DEGREE, QUERIED_SIGNS};

/// The weight of one solution. Weights are halved, and stay whole.
const UNIT: i64 = 1 << 24;

/// It can go on after a stop.
pub struct Queries {
    /// The pieces that are still to be added, with their weights.
    pending: Vec<(i64, Piece)>,
    summands: Vec<Summand>,
    /// The guards of infinitely many solutions.
    infinite: Vec<Formula>,
    /// By polynomial and weight.
    known: FxHashMap<[Poly; 2], Sequence>,
}

impl Queries {
    pub fn new(pieces: &[Piece]) -> Queries {
        let pending = pieces.iter().map(|piece| (UNIT, piece.clone())).collect();
        Queries { pending, summands: Vec::new(), infinite: Vec::new(), known: FxHashMap::default() }
    }

    /// States that there are at least so many solutions. Gives up with [`Stop::Exhausted`] if the sum is too long.
    pub fn at_least(&mut self, splitter: &mut Splitter, least: Count) -> Interruptible<Formula> {
        self.complete(splitter)?;
        let formulas = &mut *splitter.formulas;
        let finite = match least {
            Count::Finite(least) => sum_at_least(formulas, &self.summands, least as i64 * UNIT)?,
            Count::Infinite => Formula::FALSE,
        };
        Ok(formulas.or(self.infinite.iter().copied().chain([finite])))
    }

    fn complete(&mut self, splitter: &mut Splitter) -> Interruptible<()> {
        while let Some((weight, Piece { guard, solutions, .. })) = self.pending.last().cloned() {
            let mut further = Vec::new();
            match solutions {
                Solutions::One => {
                    self.summands.push(Summand { guard, weight, sequence: Sequence::one() })
                }
                Solutions::Infinite => self.infinite.push(guard),
                Solutions::Roots(roots) => {
                    further = self.add_roots(weight, guard, roots, splitter)?
                }
            }
            self.pending.pop();
            self.pending.extend(further);
            if self.summands.iter().map(|of| of.sequence.polys.len()).sum::<usize>() > QUERIED_SIGNS
            {
                return Err(Stop::Exhausted);
            }
        }
        Ok(())
    }

    /// The sum of `∏ (1 + sign g)` over the roots, for `s` conditions `g > 0`, is a sum of queries. It counts a
    /// solution `2ˢ` times, and also roots at which some `g` vanish. Returns the pieces that take those off again,
    /// which is far cheaper than queries for the squares of the `g`.
    fn add_roots(
        &mut self,
        weight: i64,
        guard: Formula,
        roots: Roots,
        splitter: &mut Splitter,
    ) -> Interruptible<Vec<(i64, Piece)>> {
        let Roots { var, poly, conditions, base } = roots;
        let (nonzero, signed): (Vec<_>, Vec<_>) =
            conditions.into_iter().partition(|of| of.signs == SignSet::NONZERO);
        if signed.len() > QUERIED_CONDITIONS
            || poly.degree(var) > QUERIED_DEGREE
            || weight % (1 << signed.len()) != 0
        {
            return Err(Stop::Exhausted);
        }
        let mut excess = Vec::new();
        let mut rest =
            System { conditions: [&base.conditions[..], &signed].concat(), ..base.clone() };
        for factor in nonzero.into_iter().flat_map(|of| of.factors) {
            excess.push((weight, rest.with_equation(factor.clone())));
            rest = rest.with_nonzero(factor);
        }
        let mut summands = Vec::new();
        for subset in (0..signed.len()).powerset() {
            let (mut product, mut tight) = (Poly::one(), base.clone());
            for (at, condition) in signed.iter().enumerate() {
                if subset.contains(&at) {
                    let side = splitter.factors.multiply(&condition.factors)?;
                    product = product.mul(&if condition.signs == SignSet::POSITIVE {
                        side.clone()
                    } else {
                        -&side
                    })?;
                    tight.equations.push(side);
                } else {
                    tight.conditions.push(condition.clone());
                }
            }
            excess.extend((!subset.is_empty()).then_some((weight >> subset.len(), tight)));
            let key = [poly.clone(), product];
            if !self.known.contains_key(&key) {
                let sequence = query(&poly, &key[1], var)?;
                self.known.insert(key.clone(), sequence);
            }
            summands.push(Summand {
                guard,
                weight: weight >> signed.len(),
                sequence: self.known[&key].clone(),
            });
        }
        let mut further = Vec::new();
        for (weight, system) in excess {
            let parts = splitter.split(vec![system])?;
            if !parts.left.is_empty()
                || parts.pieces.iter().any(|of| matches!(of.solutions, Solutions::Infinite))
            {
                return Err(Stop::Exhausted);
            }
            further.extend(parts.pieces.into_iter().map(|piece| (-weight, piece)));
        }
        self.summands.extend(summands);
        Ok(further)
    }
}

/// Where `poly` keeps its degree, the value is the sum of the signs of `weight` at its real roots.
pub fn query(poly: &Poly, weight: &Poly, var: Var) -> Interruptible<Sequence> {
    match poly.tarski_sequence(weight, var)? {
        Some(polys) => Ok(Sequence { polys, is_real_rooted: false }),
        None => tarski_query(poly, weight, var),
    }
}
