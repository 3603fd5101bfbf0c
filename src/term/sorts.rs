//! Sort checking, with the conversions that need not be written.

use super::error::Built;
use super::store::Operands;
use super::{Op, Sort, TermError, TermId, Terms};
use crate::algebra::{Rat, SignSet};

/// The place of a sort among those that arithmetic takes. A sum has the highest of its operands.
fn rank(sort: Sort) -> Option<u8> {
    match sort {
        Sort::Numeral => Some(0),
        Sort::Int => Some(1),
        Sort::Unknown(_) => Some(2),
        Sort::Real => Some(3),
        _ => None,
    }
}

impl Terms {
    /// The sort of a sum, a product or a choice of these terms.
    pub fn common_sort(&self, operands: &[TermId]) -> Sort {
        let sorts = operands.iter().map(|&operand| self.sort(operand));
        sorts.max_by_key(|&sort| rank(sort).unwrap_or(u8::MAX)).unwrap_or(Sort::Numeral)
    }

    /// `term` as one of this sort, if it can stand where that is needed.
    pub fn coerce(&mut self, term: TermId, sort: Sort) -> Option<TermId> {
        let is_number = self.as_number(term).is_some();
        Some(match (self.sort(term), sort) {
            (found, _) if found == sort => term,
            (Sort::Numeral, Sort::Real) if !is_number => term,
            (Sort::Unknown(_), Sort::Bool) => {
                let zero = self.number(Rat::ZERO);
                self.compare(SignSet::POSITIVE, term, zero)
            }
            (Sort::Unknown(_), Sort::Int) => self.floor(term),
            (Sort::Numeral, Sort::Int | Sort::Real)
            | (Sort::Int, Sort::Real)
            | (Sort::Unknown(_), _) => self.cast(term, sort),
            _ => return None,
        })
    }

    pub(super) fn cast(&mut self, term: TermId, sort: Sort) -> TermId {
        match self.as_number(term) {
            Some(number) => self.number_of_sort(number.clone(), sort),
            None => self.intern(Op::Cast(sort), &[term], sort),
        }
    }

    /// The argument at `index`, as a term of the sort that it must have.
    pub(super) fn argument(&mut self, term: TermId, index: usize, sort: Sort) -> Built {
        self.coerce(term, sort).ok_or_else(|| TermError::Sort {
            position: index + 1,
            expected: self.sort_text(sort),
            found: self.sort_text(self.sort(term)),
        })
    }

    /// The same, except that where `sort` is arithmetic, any number stays as it is.
    pub(super) fn operand(&mut self, term: TermId, index: usize, sort: Sort) -> Built {
        match (rank(self.sort(term)), rank(sort)) {
            (Some(_), Some(_)) => Ok(term),
            _ => self.argument(term, index, sort),
        }
    }

    /// The sort that the operands of an equation, or the branches of an `ite`, must fit.
    pub(super) fn shared_sort(&self, operands: &[TermId]) -> Sort {
        let mut sorts = operands.iter().map(|&operand| self.sort(operand));
        sorts.find(|sort| !matches!(sort, Sort::Unknown(_) | Sort::Root)).unwrap_or(Sort::Real)
    }

    /// The arguments of a function with these parameters.
    pub fn arguments(
        &mut self,
        arguments: &[TermId],
        parameters: &[Sort],
    ) -> Result<Operands, TermError> {
        if arguments.len() != parameters.len() {
            let (least, found) = (parameters.len(), arguments.len());
            return Err(TermError::Arity { least, exact: true, found });
        }
        let pairs = arguments.iter().zip(parameters).enumerate();
        pairs.map(|(index, (&term, &sort))| self.argument(term, index, sort)).collect()
    }
}
