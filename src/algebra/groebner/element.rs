//! The numbering of the polynomials of one run of F4.

use std::iter::repeat_with;
use std::ops::{Index, IndexMut};

use super::order::Exponents;

/// The monomials of each element, descending.
pub type Supports = ByElement<Vec<Exponents>>;

/// The generators come first, and then the results of the rounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ElementId(usize);

impl ElementId {
    pub fn new(position: usize) -> ElementId {
        ElementId(position)
    }

    /// Its position among so many generators, if it is one.
    pub fn as_generator(self, count: usize) -> Option<usize> {
        (self.0 < count).then_some(self.0)
    }
}

/// A value for each element.
#[derive(Default)]
pub struct ByElement<T>(Vec<T>);

impl<T> ByElement<T> {
    /// The id of the element after so many `more`.
    pub fn id_after(&self, more: usize) -> ElementId {
        ElementId(self.0.len() + more)
    }

    pub fn push(&mut self, value: T) {
        self.0.push(value);
    }

    /// For the same elements: the `first` values, and then the default.
    pub fn alike<U: Default>(&self, first: impl IntoIterator<Item = U>) -> ByElement<U> {
        first.into_iter().chain(repeat_with(U::default)).take(self.0.len()).collect()
    }
}

impl<T> FromIterator<T> for ByElement<T> {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        ByElement(values.into_iter().collect())
    }
}

impl<T> Index<ElementId> for ByElement<T> {
    type Output = T;

    fn index(&self, element: ElementId) -> &T {
        &self.0[element.0]
    }
}

impl<T> IndexMut<ElementId> for ByElement<T> {
    fn index_mut(&mut self, element: ElementId) -> &mut T {
        &mut self.0[element.0]
    }
}
