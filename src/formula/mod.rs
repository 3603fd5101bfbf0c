//! Formulas over polynomial constraints, as a hash-consed DAG, and their models.

pub mod commentary;
mod conjunction;
mod integers;
mod model;
mod node;
mod stack;
mod store;
mod walk;

pub use integers::Integers;
pub use model::Model;
pub use node::{Atom, Binder, BoolVar, Constraint, Formula, Node, PolyId, RootAtom};
pub use stack::Stack;
pub use store::Formulas;
pub use walk::Variables;
