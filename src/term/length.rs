//! About how many characters a term takes in ordinary notation.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Op, TermId, Terms};
use crate::algebra::{Rat, SignSet};

/// The lengths of the terms that have been measured.
#[derive(Default)]
pub struct Lengths(FxHashMap<TermId, usize>);

impl Lengths {
    /// With each shared part written out.
    pub fn of(&mut self, terms: &Terms, root: TermId) -> usize {
        for term in terms.descendants(&[root], |term| !self.0.contains_key(&term)) {
            // The cap keeps sums from overflowing.
            self.0.insert(term, self.measure(terms, term).min(u32::MAX as usize));
        }
        self.0[&root]
    }

    fn measure(&self, terms: &Terms, term: TermId) -> usize {
        let operands = terms.operands(term);
        let plain = |operand: &TermId| self.0[operand];
        let tight = |operand: &TermId| {
            plain(operand)
                + 2 * usize::from(matches!(terms.op(*operand), Op::Add | Op::And | Op::Or))
        };
        let call = |name: usize, all: &[TermId]| {
            name + 2 * all.len() + all.iter().map(plain).sum::<usize>()
        };
        match terms.op(term) {
            _ if let Some(name) = terms.name(term) => name.chars().count(),
            _ if let Some(number) = terms.as_number(term) => number.to_string().len(),
            _ if let Some((_, arguments)) = terms.as_written(term) => call("abs".len(), &arguments),
            Op::Add => {
                let minuses = operands[1..].iter().filter(|&&it| starts_with_minus(terms, it));
                operands.iter().map(|it| plain(it) + " + ".len()).sum::<usize>()
                    - " + ".len()
                    - minuses.count()
            }
            Op::Multiply => {
                let factor = |(count, it): (usize, &TermId)| match count {
                    1 if terms.as_number(*it) == Some(&Rat::NEG_ONE) => 1,
                    _ => tight(it) + exponent_length(count as u32) + 1,
                };
                operands.iter().dedup_with_count().map(factor).sum::<usize>() - 1
            }
            Op::Power(exponent) => tight(&operands[0]) + exponent_length(exponent),
            Op::Divide => operands[..2].iter().map(tight).sum::<usize>() + 1,
            Op::Cast(_) | Op::Pattern => plain(&operands[0]),
            Op::Compare(_) | Op::CompareRoot(_) => call(0, operands) - 1,
            Op::And => {
                let next =
                    |(&previous, next): (&TermId, &TermId)| match chained(terms, previous, *next) {
                        Some(middle) => plain(next) - plain(&middle),
                        None => tight(next) + " and ".len(),
                    };
                tight(&operands[0]) + operands.iter().tuple_windows().map(next).sum::<usize>()
            }
            Op::Or => {
                operands.iter().map(|it| tight(it) + " or ".len()).sum::<usize>() - " or ".len()
            }
            Op::Truth(_) => 1,
            _ => call("sqrt".len(), operands),
        }
    }
}

pub(super) fn exponent_length(exponent: u32) -> usize {
    if exponent > 1 { 2 + exponent.ilog10() as usize } else { 0 }
}

fn starts_with_minus(terms: &Terms, term: TermId) -> bool {
    let first = if terms.op(term) == Op::Multiply { terms.operands(term)[0] } else { term };
    terms.as_number(first).is_some_and(|number| *number < Rat::ZERO)
}

/// The `x` of `a < x` and `x < b`.
fn chained(terms: &Terms, first: TermId, second: TermId) -> Option<TermId> {
    let ascends =
        |term| matches!(terms.op(term), Op::Compare(SignSet::NEGATIVE | SignSet::NONPOSITIVE));
    let middle = (ascends(first) && ascends(second)).then(|| terms.operands(first)[1]);
    middle.filter(|&middle| middle == terms.operands(second)[0])
}

impl Terms {
    /// The names of all variables and functions, which a reply must not give to anything else.
    pub fn names_in_use(&self) -> FxHashSet<&str> {
        let variables = (0..self.mark().terms).filter_map(|at| self.name(TermId::new(at)));
        variables.chain(self.declarations.functions.keys().map(|key| &*key.0.name)).collect()
    }
}
