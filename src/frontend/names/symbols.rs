//! The names that a script has declared and defined.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::frontend::span::{Error, Span};
use crate::solver::Level;
use crate::term::{FunctionId, Sort, TermId};

#[derive(Clone, Debug)]
pub enum Symbol {
    Declared(TermId),
    /// A term with a `:named` attribute.
    Named(TermId),
    /// A member of an enumeration.
    Constructor(TermId),
    /// It has parameters, or a recursive definition.
    Function(FunctionId),
    Defined {
        parameters: Box<[TermId]>,
        body: TermId,
        /// For a large body: what other definitions call in its place, so that they do not multiply it.
        stand_in: Option<FunctionId>,
    },
    /// An operation on a datatype, or on any sort.
    Foreign,
    /// Its definition cannot be used, for this reason.
    Unsupported(Box<str>),
}

/// A sort, or one with `Sort::Parameter`s for so many arguments.
#[derive(Clone, Copy, Debug)]
pub struct SortAlias {
    pub arity: usize,
    pub template: Sort,
    /// Whether it stands for any sort.
    pub is_variable: bool,
}

/// Names in the order of their introduction.
#[derive(Debug)]
pub struct Table<T>(IndexMap<Box<str>, (Level, T), FxBuildHasher>);

impl<T> Default for Table<T> {
    fn default() -> Table<T> {
        Table(IndexMap::default())
    }
}

impl<T> Table<T> {
    pub fn get(&self, name: &str) -> Option<&T> {
        self.0.get(name).map(|(_, meaning)| meaning)
    }

    /// The name must be new.
    pub fn insert(&mut self, name: &str, level: Level, meaning: T) {
        self.0.insert(name.into(), (level, meaning));
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &T)> {
        self.0.iter().map(|(name, (_, meaning))| (&**name, meaning))
    }

    fn fall_to(&mut self, level: Level) {
        while self.0.last().is_some_and(|(_, (other, _))| *other > level) {
            self.0.pop();
        }
    }
}

/// Terms and sorts have separate names.
#[derive(Debug, Default)]
pub struct Symbols {
    pub terms: Table<Symbol>,
    pub sorts: Table<SortAlias>,
}

impl Symbols {
    /// Drops the names above `level`.
    pub fn fall_to(&mut self, level: Level) {
        self.terms.fall_to(level);
        self.sorts.fall_to(level);
    }

    pub fn is_taken(&self, name: &str) -> bool {
        matches!(name, "true" | "false") || self.terms.get(name).is_some()
    }

    pub fn is_sort_taken(&self, name: &str) -> bool {
        matches!(name, "Real" | "Bool") || self.sorts.get(name).is_some()
    }
}

pub fn already_declared(name: Span, text: &str) -> Error {
    name.error(format!("{} is already declared", name.excerpt(text)))
}
