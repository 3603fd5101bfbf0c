//! The shape of a proof for people.

use std::collections::BTreeMap;

use super::identity::Product;
use crate::algebra::{Poly, Var};
use crate::formula::{Formula, Formulas};
use crate::term::TermId;

pub struct Explanation {
    pub formulas: Formulas,
    pub unknowns: BTreeMap<Var, Unknown>,
    /// It refutes the denial of the claim, and concludes no part of that.
    pub is_indirect: bool,
    pub argument: Argument,
}

pub enum Unknown {
    /// One of sort `Bool` says that its variable is positive.
    Named(TermId),
    Defined(Definition),
}

/// Each value is a numerator and a denominator.
pub enum Definition {
    Quotient([Poly; 2]),
    /// Of this degree.
    Root([Poly; 2], u32),
    Absolute([Poly; 2]),
    Choice(Formula, [Poly; 2], [Poly; 2]),
}

pub enum Argument {
    /// Each may use the conclusions before it. The last concludes a part of the claim, or nothing.
    Lemmas(Vec<Lemma>),
    Cases(Vec<Case>),
}

pub struct Case {
    pub condition: Formula,
    /// The condition denies a part of the claim.
    pub is_denial: bool,
    pub argument: Argument,
}

impl Case {
    /// Its one lemma concludes that the condition is false.
    pub fn is_excluded(&self) -> bool {
        let Argument::Lemmas(lemmas) = &self.argument else { return false };
        matches!(&lemmas[..], [only] if only.conclusion == Some(!self.condition))
    }
}

pub struct Lemma {
    /// Atoms, as the conclusion is.
    pub premises: Vec<Formula>,
    /// Without one, the premises cannot hold together.
    pub conclusion: Option<Formula>,
    pub ground: Ground,
}

pub enum Ground {
    /// They add up to zero, which their signs would forbid if the lemma were false. Two atoms of one polynomial need none.
    Identity(Vec<Product>),
    Covering,
    Long,
}
