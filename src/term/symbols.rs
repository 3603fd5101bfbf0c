//! Sorts and function symbols.

use crate::numeric::Primitive;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SortId(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FunctionId(pub(super) u32);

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
    /// In a model its values are positions in a list of arrays.
    Array(SortId),
    /// Of another theory, such as bit-vectors. It is taken for an uninterpreted sort.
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

    pub(super) fn id(self) -> Option<SortId> {
        match self {
            Sort::Uninterpreted(id)
            | Sort::Enumeration(id)
            | Sort::Array(id)
            | Sort::Foreign(id) => Some(id),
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Transcendental {
    Pi,
    Euler,
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Cot,
    Sec,
    Csc,
    Arcsin,
    Arccos,
    Arctan,
    Sinh,
    Cosh,
    Tanh,
}

impl From<Primitive> for Transcendental {
    fn from(primitive: Primitive) -> Transcendental {
        match primitive {
            Primitive::Pi => Transcendental::Pi,
            Primitive::Exp => Transcendental::Exp,
            Primitive::Log => Transcendental::Log,
            Primitive::Sin => Transcendental::Sin,
            Primitive::Cos => Transcendental::Cos,
            Primitive::Arctan => Transcendental::Arctan,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ArrayOperation {
    Select,
    Store,
    /// The array that has its operand at every index.
    Constant,
    /// An index at which two arrays differ, if they do.
    Witness,
}
