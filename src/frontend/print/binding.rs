//! The precedence of the operators of ordinary notation.

/// How tightly a text holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Binding {
    Junction,
    Comparison,
    Sum,
    Product,
    Power,
    Atom,
}
