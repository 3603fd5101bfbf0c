//! A claim as the script has it, before its terms are multiplied out.

use std::collections::BTreeMap;

use super::logic::RatPoly;
use crate::algebra::Var;
use crate::formula::Formula;
use crate::term::{Op, TermId};

#[derive(Clone, Debug)]
pub struct Source {
    /// A term comes after its operands.
    pub parts: BTreeMap<TermId, Part>,
    pub assertions: Vec<TermId>,
    pub conclusion: Conclusion,
}

/// What is claimed of the assertions.
#[derive(Clone, Copy, Debug)]
pub enum Conclusion {
    Absurd,
    Satisfiable,
    Equivalent(TermId, TermId),
}

#[derive(Clone, Debug)]
pub struct Part {
    pub op: Op,
    pub operands: Vec<TermId>,
    /// The variable and the name of a constant or a bound variable.
    pub unknown: Option<(Var, Box<str>)>,
    pub image: Image,
}

/// What a term is translated to.
#[derive(Clone, Debug)]
pub enum Image {
    Formula(Formula),
    Real(RatPoly),
}
