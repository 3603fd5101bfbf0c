//! The linear theory behind the SAT cores: literals as bounds of a simplex.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::differences::Differences;
use super::literal::Literal;
use super::sat::{Conflict, Theory};
use super::trail::{Cause, Trail};
use super::tuning::ORDER_REACH;
use crate::algebra::{Monomial, Sign, SignSet};
use crate::budget::{Interruptible, charge};
use crate::formula::Constraint;
use crate::theory::linear::{Column, Columns, Comparison, Delta, Fraction, Side, Simplex};

/// Gives variables their meaning, and checks sets of literals with monomials taken as variables.
#[derive(Debug, Default)]
pub struct Arithmetic {
    pub simplex: Simplex<Literal>,
    pub columns: Columns,
    /// What the positive literal of each variable states, if it is an atom.
    atoms: Vec<Option<Comparison>>,
    /// The literals that state a single sign.
    known: FxHashMap<Comparison, Literal>,
    /// The positive literals of the atoms of each column.
    by_column: Vec<Vec<Literal>>,
    /// How often each literal is needed. The others may be true without becoming a bound.
    enforced: Vec<u32>,
    /// The column whose bounds the last literal has changed.
    changed: Option<Column>,
    /// If there are any, they propagate in place of the simplex, which only solves complete assignments.
    differences: Option<Differences>,
    pub shuns_differences: bool,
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
        let column = comparison.column.index();
        self.by_column.resize_with(self.by_column.len().max(column + 1), Vec::new);
        self.by_column[column].push(literal);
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

    /// Assigns what the bounds of a column say about its atoms.
    fn explain_bounds(&self, column: Column, trail: &mut Trail) {
        let atoms = &self.by_column[column.index()];
        charge(atoms.len());
        let bounds = Side::BOTH.map(|side| self.simplex.bounds().get(column, side));
        let [below, above] = bounds.map(|bound| bound.and_then(|bound| bound.reason));
        let [below, above] = [below, above].map(|reason| !reason.unwrap_or(Literal::TRUE));
        for &literal in atoms {
            let is_wanted = trail.is_open(literal) && self.is_needed(literal.variable());
            let Some(atom) = self.atoms[literal.variable()].as_ref().filter(|_| is_wanted) else {
                continue;
            };
            let value = Delta::new(atom.value.clone(), 0);
            let [least, most] = bounds.map(|bound| bound.map(|b| Sign::from(b.value.cmp(&value))));
            let from_below = least.map_or(SignSet::ANY, at_least);
            let from_above = most.map_or(SignSet::ANY, |most| -at_least(-most));
            let options = [
                (from_below, [below, below]),
                (from_above, [above, above]),
                (from_below & from_above, [below, above]),
            ];
            let settles = |possible: SignSet| {
                possible.is_subset(atom.signs) || possible.is_subset(!atom.signs)
            };
            if let Some((possible, premises)) = options.into_iter().find(|option| settles(option.0))
            {
                trail.assign(
                    literal.negated_if(!possible.is_subset(atom.signs)),
                    Cause::Short(premises),
                );
            }
        }
    }
}

impl Theory for Arithmetic {
    fn variable_count(&self) -> usize {
        self.atoms.len()
    }

    #[inline]
    fn is_needed(&self, variable: usize) -> bool {
        let literal = Literal::positive(variable);
        self.enforced[literal.index()] > 0 || self.enforced[(!literal).index()] > 0
    }

    #[inline]
    fn assert(&mut self, literal: Literal) -> Result<(), Conflict> {
        self.changed = None;
        let is_bound = match &mut self.differences {
            // The bounds that were news imply all others.
            Some(differences) => differences.assert(literal)?,
            None => self.enforced[literal.index()] > 0,
        };
        if is_bound && let Some(Comparison { column, value, signs }) = self.bound(literal) {
            self.changed = self.simplex.restrict(column, &value, signs, literal)?.then_some(column);
        }
        Ok(())
    }

    #[inline]
    fn explain(&mut self, trail: &mut Trail) {
        match (&self.differences, self.changed) {
            (Some(differences), _) => differences.explain(trail),
            (None, Some(column)) => self.explain_bounds(column, trail),
            (None, None) => {}
        }
    }

    fn check(&mut self, is_complete: bool) -> Interruptible<Result<(), Conflict>> {
        if self.differences.is_some() && !is_complete { Ok(Ok(())) } else { self.simplex.check() }
    }

    fn push(&mut self) {
        self.simplex.push();
        self.differences.iter_mut().for_each(|of| of.distances.push());
    }

    fn pop_to(&mut self, depth: usize) {
        self.simplex.pop_to(depth);
        self.differences.iter_mut().for_each(|of| of.distances.pop_to(depth));
    }

    fn depth(&self) -> usize {
        self.simplex.bounds().depth()
    }

    fn renew(&mut self) -> bool {
        if self.shuns_differences {
            return false;
        }
        let new = Differences::new(&self.columns, self.atoms.len(), |literal| self.bound(literal));
        std::mem::replace(&mut self.differences, new).is_some() || self.differences.is_some()
    }

    /// The binary clauses that relate neighbouring atoms of a column, from the variable `first_new` on.
    fn lemmas(&self, first_new: usize) -> Vec<[Literal; 2]> {
        let is_new = |literal: &Literal| literal.variable() >= first_new;
        let mut lemmas = Vec::new();
        for atoms in self.by_column.iter().filter(|atoms| atoms.last().is_some_and(is_new)) {
            charge(40 * atoms.len());
            let meanings = atoms.iter().filter_map(|&atom| Some((atom, self.meaning(atom)?)));
            let sorted = meanings.sorted_by(|(_, a), (_, b)| a.value.cmp(&b.value)).collect_vec();
            for (at, (low, low_atom)) in sorted.iter().enumerate() {
                let next = sorted[at + 1..].iter().take(ORDER_REACH);
                for (high, high_atom) in next.filter(|(high, _)| is_new(low) || is_new(high)) {
                    let pairs = exclusive_polarities(low_atom, high_atom);
                    lemmas.extend(pairs.map(|(a, b)| [low.negated_if(a), high.negated_if(b)]));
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

fn at_least(least: Sign) -> SignSet {
    Sign::ALL.into_iter().filter(|&sign| sign >= least).collect()
}

/// The truth values that two atoms of one column, with ascending values, cannot have together.
fn exclusive_polarities(low: &Comparison, high: &Comparison) -> impl Iterator<Item = (bool, bool)> {
    let same_value = low.value == high.value;
    let signs = |atom: &Comparison, truth: bool| if truth { atom.signs } else { !atom.signs };
    [true, false].into_iter().cartesian_product([true, false]).filter(move |&(a, b)| {
        let (low, high) = (signs(low, a), signs(high, b));
        match same_value {
            true => low & high == SignSet::EMPTY,
            false => !low.contains(Sign::Positive) && !high.contains(Sign::Negative),
        }
    })
}
