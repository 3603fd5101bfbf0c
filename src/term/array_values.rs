//! The arrays of a model. Each is listed once, so that its position can stand for it.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::{Sort, Terms};
use crate::algebra::{Rat, Real, compare_lists, search_sorted};
use crate::budget::{Interruptible, spend};

/// Equal arrays have equal fields.
#[derive(Clone, Debug)]
pub struct Array {
    /// The element at all other indices. It is zero if the sort of the indices lists its members.
    pub default: Real,
    /// The indices that have another element, ascending, each with that.
    pub entries: Vec<[Real; 2]>,
}

static ZERO: Array = Array { default: Real::ZERO, entries: Vec::new() };

impl Array {
    pub fn constant(terms: &Terms, index: Sort, element: Real) -> Array {
        let is_zero = element.as_rational().is_some_and(Rat::is_zero);
        let members = terms.members(index).filter(|_| !is_zero);
        let entries = Vec::from_iter(members.map(|member| [member.into(), element.clone()]));
        Array { default: if entries.is_empty() { element } else { Real::ZERO }, entries }
    }

    pub fn select(&self, index: &Real) -> Interruptible<&Real> {
        Ok(self.find(index)?.map_or(&self.default, |at| &self.entries[at][1]))
    }

    pub fn store(&self, index: Real, element: Real) -> Interruptible<Array> {
        spend(5 * self.entries.len())?;
        let mut array = self.clone();
        let at = self.find(&index)?.inspect(|&at| _ = array.entries.remove(at));
        if element.compare(&self.default)?.is_ne() {
            array.entries.insert(at.unwrap_or_else(|at| at), [index, element]);
        }
        Ok(array)
    }

    fn find(&self, index: &Real) -> Interruptible<Result<usize, usize>> {
        search_sorted(&self.entries, |[other, _]| other.compare(index))
    }

    fn compare(&self, other: &Array) -> Interruptible<Ordering> {
        let numbers = self.entries.iter().flatten().zip(other.entries.iter().flatten());
        match self.entries.len().cmp(&other.entries.len()) {
            Ordering::Equal => compare_lists(numbers.chain([(&self.default, &other.default)])),
            order => Ok(order),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct ArrayValues(FxHashMap<Sort, List>);

#[derive(Clone, Debug)]
struct List {
    /// The first is zero everywhere, as is any value that a model does not list.
    arrays: Vec<Array>,
    /// Their positions, by ascending arrays.
    sorted: Vec<usize>,
}

impl ArrayValues {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn get(&self, sort: Sort, position: &Real) -> &Array {
        let position = position.as_rational().and_then(|at| usize::try_from(at.numerator()).ok());
        position.and_then(|at| self.0.get(&sort)?.arrays.get(at)).unwrap_or(&ZERO)
    }

    /// The position of `array`, which joins the list if it is new.
    pub fn position(&mut self, sort: Sort, array: Array) -> Interruptible<Real> {
        let first = || List { arrays: vec![ZERO.clone()], sorted: vec![0] };
        let List { arrays, sorted } = self.0.entry(sort).or_insert_with(first);
        let position = match search_sorted(sorted, |&other| arrays[other].compare(&array))? {
            Ok(at) => sorted[at],
            Err(at) => {
                sorted.insert(at, arrays.len());
                arrays.push(array);
                arrays.len() - 1
            }
        };
        Ok(Rat::from(position).into())
    }

    /// At most one of the two has any.
    pub fn extend(&mut self, other: ArrayValues) {
        debug_assert!(self.is_empty() || other.is_empty());
        self.0.extend(other.0);
    }
}
