//! Sorts and function symbols, and the table of those that were declared.

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::{TermError, TermId, Terms, Transcendental};

/// The most names in one sort, written out. It bounds the recursion over sorts.
pub const MAX_SORT_SIZE: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SortId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FunctionId(u32);

/// Below the terms, the values of every sort but `Bool` are real numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Bool,
    Real,
    Int,
    /// Made of numerals alone, so that it is `Int` or `Real` as its place needs.
    Numeral,
    /// An indexed root, which can only be compared with its variable.
    Root,
    Uninterpreted(SortId),
    /// Its values are the positions of the constructors.
    Enumeration(SortId),
    /// Of another theory, such as arrays. It is taken for an uninterpreted sort.
    Foreign(SortId),
    /// Whatever this operation of another theory yields. It fits any place.
    Unknown(FunctionId),
    /// A parameter of a `define-sort`, by position.
    Parameter(u32),
}

impl Sort {
    pub fn is_arithmetic(self) -> bool {
        matches!(self, Sort::Real | Sort::Int | Sort::Numeral)
    }

    pub fn is_foreign(self) -> bool {
        matches!(self, Sort::Foreign(_) | Sort::Unknown(_))
    }

    fn id(self) -> Option<SortId> {
        match self {
            Sort::Uninterpreted(id) | Sort::Enumeration(id) | Sort::Foreign(id) => Some(id),
            _ => None,
        }
    }
}

/// What tells a declared sort from the others.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct SortName {
    /// As it must be written.
    pub head: Box<str>,
    pub arguments: Box<[Sort]>,
    /// Of an enumeration.
    pub constructors: Box<[Box<str>]>,
}

/// A function of which nothing is known but that equal arguments give equal values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum FunctionSymbol {
    Declared(FunctionId),
    /// `(/ t 0)`
    QuotientByZero,
    /// `(div t 0)`
    DivByZero,
    /// `(mod t 0)`
    ModByZero,
    /// `(^ t e)` for a fraction `e`, where that has no real value.
    UndefinedPower,
    /// A function such as `log`, outside its domain.
    Outside(Transcendental),
}

impl FunctionSymbol {
    /// Whether it gives the values of an operation outside its domain.
    pub fn is_completion(self) -> bool {
        !matches!(self, FunctionSymbol::Declared(_))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Signature {
    pub name: Box<str>,
    pub parameters: Box<[Sort]>,
    /// `None` for an operation of another theory.
    pub result: Option<Sort>,
}

/// The value of a function, as a term over bound variables.
#[derive(Clone, Debug)]
pub struct Definition {
    pub parameters: Box<[TermId]>,
    pub body: TermId,
    pub is_recursive: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Declarations {
    pub sorts: IndexSet<SortName, FxBuildHasher>,
    /// A number keeps a function apart from others of its signature.
    pub functions: IndexMap<(Signature, Option<usize>), Option<Definition>, FxBuildHasher>,
}

impl Terms {
    pub fn declare_sort(&mut self, name: SortName) -> Result<SortId, TermError> {
        if self.sort_size(&name) > MAX_SORT_SIZE {
            return Err(TermError::SortSize);
        }
        Ok(SortId(self.declarations.sorts.insert_full(name).0 as u32))
    }

    fn sort_size(&self, name: &SortName) -> usize {
        let size = |&sort| self.declared_sort(sort).map_or(1, |inner| self.sort_size(inner));
        1 + name.arguments.iter().map(size).sum::<usize>()
    }

    pub fn declared_sort(&self, sort: Sort) -> Option<&SortName> {
        Some(&self.declarations.sorts[sort.id()?.0 as usize])
    }

    /// The constructors of an enumeration; none for any other sort.
    pub fn constructors(&self, sort: Sort) -> &[Box<str>] {
        self.declared_sort(sort).map_or(&[], |name| &name.constructors)
    }

    /// `template` with `arguments` for its parameters.
    pub fn apply_sort(&mut self, template: Sort, arguments: &[Sort]) -> Result<Sort, TermError> {
        let kind = match template {
            Sort::Parameter(position) => return Ok(arguments[position as usize]),
            Sort::Uninterpreted(_) => Sort::Uninterpreted,
            Sort::Foreign(_) => Sort::Foreign,
            _ => return Ok(template),
        };
        let mut name = self.declared_sort(template).cloned().unwrap_or_default();
        for inner in &mut name.arguments {
            *inner = self.apply_sort(*inner, arguments)?;
        }
        self.declare_sort(name).map(kind)
    }

    pub fn sort_text(&self, sort: Sort) -> String {
        match (sort, self.declared_sort(sort)) {
            (_, Some(SortName { head, arguments, .. })) if !arguments.is_empty() => {
                format!("({head} {})", arguments.iter().map(|&at| self.sort_text(at)).join(" "))
            }
            (_, Some(name)) => name.head.to_string(),
            (Sort::Bool, _) => "Bool".into(),
            (Sort::Int, _) => "Int".into(),
            (Sort::Real | Sort::Numeral, _) => "Real".into(),
            (Sort::Root, _) => "an indexed root".into(),
            _ => "of another theory".into(),
        }
    }

    /// Equal signatures give the same function.
    pub fn shared_function(&mut self, signature: Signature) -> FunctionId {
        FunctionId(self.declarations.functions.insert_full((signature, None), None).0 as u32)
    }

    /// A function unlike any other.
    pub fn declare_function(&mut self, signature: Signature) -> FunctionId {
        let functions = &mut self.declarations.functions;
        FunctionId(functions.insert_full((signature, Some(functions.len())), None).0 as u32)
    }

    /// Only applications that are made after the first call have `Traits::DEFINED`.
    pub fn define_function(&mut self, function: FunctionId, definition: Definition) {
        self.declarations.functions[function.0 as usize] = Some(definition);
    }

    pub fn signature(&self, function: FunctionId) -> &Signature {
        let (key, _) =
            self.declarations.functions.get_index(function.0 as usize).expect("it was declared");
        &key.0
    }

    pub fn result_sort(&self, function: FunctionId) -> Sort {
        self.signature(function).result.unwrap_or(Sort::Unknown(function))
    }

    pub fn definition(&self, function: FunctionId) -> Option<&Definition> {
        self.declarations.functions[function.0 as usize].as_ref()
    }
}
