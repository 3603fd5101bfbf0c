//! The linear theory behind the SAT cores: literals as bounds of a simplex.

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::differences::Differences;
use super::literal::Literal;
use super::propagation::{Change, Propagation, Rung, Scene};
use super::sat::{Conflict, Theory};
use super::trail::Trail;
use super::tuning::ORDER_REACH;
use crate::algebra::{Monomial, Sign, SignSet};
use crate::budget::{Interruptible, charge};
use crate::formula::Constraint;
use crate::theory::linear::{Column, Columns, Comparison, Fraction, Side, Simplex};

/// Gives variables their meaning, and checks sets of literals with monomials taken as variables.
#[derive(Debug, Default)]
pub struct Arithmetic {
    pub simplex: Simplex<Literal>,
    pub columns: Columns,
    /// What the positive literal of each variable states, if it is an atom.
    atoms: Vec<Option<Comparison>>,
    /// The literals that state a single sign.
    known: FxHashMap<Comparison, Literal>,
    propagation: Propagation,
    /// The literals since the last backtracking that need not become bounds, since others imply them.
    implied: Vec<Literal>,
    is_implied: FixedBitSet,
    /// How often each literal is needed. The others may be true without becoming a bound.
    enforced: Vec<u32>,
    /// What the last literal has changed.
    change: Option<Change>,
    /// If there are any, they propagate in place of the simplex, which only solves complete assignments.
    differences: Option<Differences>,
    pub shuns_differences: bool,
    /// Whether it accepts every assignment, and only gives the variables their meaning.
    pub is_bypassed: bool,
}

impl Arithmetic {
    pub fn add_variable(&mut self) -> Literal {
        self.atoms.push(None);
        self.enforced.extend([0, 0]);
        Literal::positive(self.atoms.len() - 1)
    }

    /// Sees to it that candidates give a value to `monomial`.
    pub fn column(&mut self, monomial: &Monomial) {
        if !monomial.is_one() {
            self.columns.monomial(&mut self.simplex, monomial);
        }
    }

    pub fn literal(&mut self, Constraint { poly, signs }: &Constraint) -> Literal {
        if poly.is_constant() {
            return Literal::TRUE.negated_if(!signs.contains(poly.leading_sign()));
        }
        let comparison = self.columns.compare(&mut self.simplex, poly, *signs);
        self.compare(comparison)
    }

    /// The literal of a comparison. A new one is positive, so that the cores try to do without it.
    pub fn compare(&mut self, comparison: Comparison) -> Literal {
        charge(15);
        let comparison = match self.columns.is_integer(comparison.column) {
            true => match round(comparison) {
                Ok(rounded) => rounded,
                Err(truth) => return Literal::TRUE.negated_if(!truth),
            },
            false => comparison,
        };
        let negated = comparison.signs.iter().count() == 2;
        let signs = if negated { !comparison.signs } else { comparison.signs };
        let key = Comparison { signs, ..comparison.clone() };
        if let Some(known) = self.known.get(&key) {
            return known.negated_if(negated);
        }
        let literal = self.add_variable();
        self.known.insert(key, literal.negated_if(negated));
        self.propagation.add_atom(literal, &comparison, &self.columns);
        self.atoms[literal.variable()] = Some(comparison);
        literal
    }

    pub fn meaning(&self, literal: Literal) -> Option<Comparison> {
        let atom = self.atoms[literal.variable()].clone()?;
        Some(if literal.is_negated() { Comparison { signs: !atom.signs, ..atom } } else { atom })
    }

    /// Its meaning, which for integers is made a weak inequality.
    #[inline]
    pub fn bound(&self, literal: Literal) -> Option<Comparison> {
        let meaning = self.meaning(literal)?;
        Some(match meaning.signs == SignSet::NEGATIVE && self.columns.is_integer(meaning.column) {
            true => Comparison {
                value: &meaning.value - &Fraction::ONE,
                signs: SignSet::NONPOSITIVE,
                ..meaning
            },
            false => meaning,
        })
    }

    /// Makes `literal` a bound whenever it is true, until it is released as often. Tells whether that is news.
    pub fn enforce(&mut self, literal: Literal) -> bool {
        self.enforced[literal.index()] += 1;
        self.enforced[literal.index()] == 1
    }

    /// Tells whether it is enforced no more.
    pub fn release(&mut self, literal: Literal) -> bool {
        self.enforced[literal.index()] -= 1;
        self.enforced[literal.index()] == 0
    }
}

impl Theory for Arithmetic {
    fn variable_count(&self) -> usize {
        self.atoms.len()
    }

    #[inline]
    fn is_needed(&self, variable: usize) -> bool {
        is_enforced(&self.enforced, variable)
    }

    #[inline]
    fn assert(&mut self, literal: Literal) -> Result<(), Conflict> {
        self.change = None;
        let is_bound = match &mut self.differences {
            // The bounds that were news imply all others.
            Some(differences) => differences.assert(literal)?,
            None if self.is_bypassed => false,
            None => {
                self.enforced[literal.index()] > 0 && !self.is_implied.contains(literal.index())
            }
        };
        if is_bound && let Some(Comparison { column, value, signs }) = self.bound(literal) {
            let before =
                Side::BOTH.map(|side| Some(self.simplex.bounds().get(column, side)?.value.clone()));
            let is_news = self.simplex.restrict(column, &value, signs, literal)?;
            self.change = is_news.then_some(Change { column, before });
        }
        Ok(())
    }

    #[inline]
    fn explain(&mut self, trail: &mut Trail) {
        let Arithmetic { simplex, columns, propagation, implied, is_implied, enforced, .. } = self;
        if let Some(differences) = &self.differences {
            differences.explain(trail);
        } else if let Some(change) = &self.change {
            let scene = &mut Scene {
                bounds: simplex.bounds(),
                trail,
                is_needed: |variable| is_enforced(enforced, variable),
            };
            // The bound of an integer is rounded, and so says more.
            propagation.explain(change, scene, |literal, column| {
                if column == change.column || !columns.is_integer(column) {
                    implied.push(literal);
                    is_implied.grow_and_insert(literal.index());
                }
            });
        }
    }

    fn check(&mut self, is_complete: bool) -> Interruptible<Result<(), Conflict>> {
        match &self.differences {
            Some(_) if !is_complete => return Ok(Ok(())),
            // Pivots would find a solution too, but fill the rows in. Branching on this one may descend for ever.
            Some(differences) => {
                let solution = differences.solution().collect_vec();
                let is_admitted = |(column, value): &(Column, Fraction)| {
                    value.is_integer() || !self.columns.is_integer(*column)
                };
                if solution.iter().all(is_admitted) {
                    self.simplex.start_from(solution.into_iter());
                }
            }
            None => {}
        }
        self.simplex.check()
    }

    fn push(&mut self) {
        self.simplex.push();
        self.differences.iter_mut().for_each(|of| of.distances.push());
    }

    fn pop_to(&mut self, depth: usize) {
        self.simplex.pop_to(depth);
        self.implied.drain(..).for_each(|literal| self.is_implied.remove(literal.index()));
        self.differences.iter_mut().for_each(|of| of.distances.pop_to(depth));
    }

    fn depth(&self) -> usize {
        self.simplex.bounds().depth()
    }

    fn renew(&mut self) -> bool {
        if self.shuns_differences || self.is_bypassed {
            return false;
        }
        let new = Differences::new(&self.columns, self.atoms.len(), |literal| self.bound(literal));
        std::mem::replace(&mut self.differences, new).is_some() || self.differences.is_some()
    }

    /// The binary clauses that relate neighbouring atoms of a column, from the variable `first_new` on.
    fn lemmas(&self, first_new: usize) -> Vec<[Literal; 2]> {
        let is_new = |rung: &Rung| rung.literal.variable() >= first_new;
        let mut lemmas = Vec::new();
        let ladders = self.propagation.ladders.iter().filter(|_| !self.is_bypassed);
        for ladder in ladders.filter(|ladder| ladder.newest >= first_new) {
            charge(10 * ladder.rungs.len());
            for (at, low) in ladder.rungs.iter().enumerate() {
                let next = ladder.rungs[at + 1..].iter().take(ORDER_REACH);
                for high in next.filter(|high| is_new(low) || is_new(high)) {
                    let pairs = exclusive_polarities(low, high);
                    lemmas.extend(
                        pairs.map(|(a, b)| [low.literal.negated_if(a), high.literal.negated_if(b)]),
                    );
                }
            }
        }
        lemmas
    }
}

/// A comparison of an integer column as `=`, `≠`, `<` or `≥` with an integer, or else its truth.
fn round(Comparison { column, value, signs }: Comparison) -> Result<Comparison, bool> {
    let [below, at, above] = Sign::ALL.map(|sign| signs.contains(sign));
    if value.is_integer() && (below == above || at == above) {
        return Ok(Comparison { column, value, signs });
    }
    let signs = if below { SignSet::NEGATIVE } else { SignSet::NONNEGATIVE };
    if below == above {
        Err(below)
    } else {
        Ok(Comparison { column, value: &value.floor() + &Fraction::ONE, signs })
    }
}

#[inline]
fn is_enforced(enforced: &[u32], variable: usize) -> bool {
    let literal = Literal::positive(variable);
    enforced[literal.index()] > 0 || enforced[(!literal).index()] > 0
}

/// The truth values that two atoms of one column, with ascending values, cannot have together.
fn exclusive_polarities(low: &Rung, high: &Rung) -> impl Iterator<Item = (bool, bool)> {
    let same_value = low.value == high.value;
    let signs = |atom: &Rung, truth: bool| if truth { atom.signs } else { !atom.signs };
    [true, false].into_iter().cartesian_product([true, false]).filter(move |&(a, b)| {
        let (low, high) = (signs(low, a), signs(high, b));
        match same_value {
            true => low & high == SignSet::EMPTY,
            false => !low.contains(Sign::Positive) && !high.contains(Sign::Negative),
        }
    })
}
