//! The names that a script has declared and defined.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::frontend::span::{Error, Span};
use crate::solver::Level;
use crate::term::{FunctionId, Sort, TermId, Terms};

#[derive(Clone, Debug)]
pub enum Symbol {
    Declared(TermId),
    /// A term with a `:named` attribute.
    Named(TermId),
    /// A member of an enumeration.
    Constructor(TermId),
    /// The constant behind `(as @U_0 U)`. It differs from the other abstract values.
    AbstractValue(TermId),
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
pub struct Table<T> {
    entries: IndexMap<Box<str>, (Level, T), FxBuildHasher>,
    /// The meanings that an inner scope has replaced, with its level and their positions.
    hidden: Vec<(Level, usize, T)>,
}

impl<T> Default for Table<T> {
    fn default() -> Table<T> {
        Table { entries: IndexMap::default(), hidden: Vec::new() }
    }
}

impl<T> Table<T> {
    pub fn get(&self, name: &str) -> Option<&T> {
        self.entries.get(name).map(|(_, meaning)| meaning)
    }

    /// A meaning that the name has in an outer scope comes back after this one.
    pub fn insert(&mut self, name: &str, level: Level, meaning: T) {
        let Some((position, _, (own, old))) = self.entries.get_full_mut(name) else {
            self.entries.insert(name.into(), (level, meaning));
            return;
        };
        let old = std::mem::replace(old, meaning);
        self.hidden.extend((level > *own).then_some((level, position, old)));
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &T)> {
        self.entries.iter().map(|(name, (_, meaning))| (&**name, meaning))
    }

    fn globals(&self) -> impl Iterator<Item = &T> {
        self.entries
            .values()
            .filter(|(level, _)| *level == Level::GLOBAL)
            .map(|(_, meaning)| meaning)
    }

    fn retain_globals_and(&mut self, is_needed: impl Fn(&str, &T) -> bool) {
        self.entries
            .retain(|name, (level, meaning)| *level == Level::GLOBAL || is_needed(name, meaning));
    }

    fn restore(&mut self, level: Level) {
        while let Some((_, position, meaning)) = self.hidden.pop_if(|last| last.0 > level) {
            self.entries[position].1 = meaning;
        }
    }

    /// The names of inner scopes come last, since `:global-declarations` cannot change inside one.
    fn fall_to(&mut self, level: Level) {
        self.restore(level);
        while self.entries.last().is_some_and(|(_, (other, _))| *other > level) {
            self.entries.pop();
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
    /// Drops the names of the scopes above `level`.
    pub fn fall_to(&mut self, level: Level) {
        self.terms.fall_to(level);
        self.sorts.fall_to(level);
    }

    /// Drops the names that are not global, except for those that a global one is made of.
    pub fn keep_globals(&mut self, terms: &Terms) {
        self.terms.restore(Level::GLOBAL);
        let sorts = self.sorts.globals().map(|alias| Part::Sort(alias.template));
        let needed =
            Part::closure(self.terms.globals().flat_map(Part::of).chain(sorts).collect(), terms);
        self.terms.retain_globals_and(|_, symbol| match *symbol {
            Symbol::Declared(term) | Symbol::AbstractValue(term) => {
                needed.contains(&Part::Term(term))
            }
            Symbol::Constructor(term) => needed.contains(&Part::Sort(terms.sort(term))),
            Symbol::Function(function) => needed.contains(&Part::Function(function)),
            _ => false,
        });
        let head = |part: &Part| match *part {
            Part::Sort(sort) => terms.declared_sort(sort).map(|name| name.head.trim_matches('|')),
            _ => None,
        };
        let heads: FxHashSet<&str> = needed.iter().filter_map(head).collect();
        self.sorts.retain_globals_and(|name, _| heads.contains(name));
    }

    pub fn is_taken(&self, name: &str) -> bool {
        matches!(name, "true" | "false") || self.terms.get(name).is_some()
    }

    pub fn is_sort_taken(&self, name: &str) -> bool {
        matches!(name, "Real" | "Bool") || self.sorts.get(name).is_some()
    }
}

/// What a symbol may be made of.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    Term(TermId),
    Function(FunctionId),
    Sort(Sort),
}

impl Part {
    fn of(symbol: &Symbol) -> Vec<Part> {
        match *symbol {
            Symbol::Declared(term)
            | Symbol::Named(term)
            | Symbol::Constructor(term)
            | Symbol::AbstractValue(term) => vec![Part::Term(term)],
            Symbol::Function(function) => vec![Part::Function(function)],
            Symbol::Defined { ref parameters, body, .. } => {
                parameters.iter().copied().chain([body]).map(Part::Term).collect()
            }
            Symbol::Foreign | Symbol::Unsupported(_) => Vec::new(),
        }
    }

    /// These parts, and all that they are made of.
    fn closure(mut pending: Vec<Part>, terms: &Terms) -> FxHashSet<Part> {
        let mut found = FxHashSet::default();
        while let Some(part) = pending.pop() {
            match part {
                _ if !found.insert(part) => {}
                Part::Term(term) => {
                    pending.extend(terms.operands(term).iter().copied().map(Part::Term));
                    pending.extend(terms.function(term).map(Part::Function));
                    pending.push(Part::Sort(terms.sort(term)));
                }
                Part::Function(function) => {
                    let signature = terms.signature(function);
                    pending.extend(
                        signature
                            .parameters
                            .iter()
                            .chain(&signature.result)
                            .copied()
                            .map(Part::Sort),
                    );
                    pending.extend(terms.definition(function).map(|of| Part::Term(of.body)));
                }
                Part::Sort(sort) => {
                    let arguments =
                        terms.declared_sort(sort).into_iter().flat_map(|name| &name.arguments);
                    pending.extend(arguments.copied().map(Part::Sort));
                }
            }
        }
        found
    }
}

pub fn already_declared(name: Span, text: &str) -> Error {
    name.error(format!("{} is already declared", name.excerpt(text)))
}
