//! The transcendental functions from which all others are built.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    /// It has no operand.
    Pi,
    Exp,
    /// It is only used where its operand is positive.
    Log,
    Sin,
    Cos,
    Arctan,
}
