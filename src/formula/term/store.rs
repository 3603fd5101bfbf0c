//! The hash-consed DAG of terms.

use std::fmt;
use std::ops::BitOr;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::SmallVec;

use crate::algebra::{Rat, Real, SignSet};

/// A node of a [`Terms`] store. Operands are older than their parent, so they compare less.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TermId(u32);

impl TermId {
    pub(super) fn new(index: usize) -> TermId {
        TermId(index as u32)
    }

    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A moment in the life of a store, to which it can be cut back.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct TermMark(pub(super) usize);

impl TermMark {
    /// The number of terms that were made between `earlier` and this mark.
    pub fn since(self, earlier: TermMark) -> usize {
        self.0.saturating_sub(earlier.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Bool,
    Real,
    /// An indexed root, which can only be compared with its variable.
    Root,
}

impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Sort::Bool => "Bool",
            Sort::Real => "Real",
            Sort::Root => "an indexed root",
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    Exists,
    Forall,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// A constant, or a variable of one quantifier or function, with its position among the names.
    Variable(u32),
    Truth(bool),
    /// A position among the rationals.
    Number(u32),
    /// A position among the irrationals.
    Irrational(u32),
    Not,
    And,
    Or,
    /// Of two operands.
    Xor,
    Ite,
    /// The operands are the variables, then the body.
    Quantified(Quantifier),
    /// The signs that the first operand minus the second may have.
    Compare(SignSet),
    /// The same for a variable and a `Root`.
    CompareRoot(SignSet),
    /// The real root at this position, from 0, of the first operand in the second.
    Root(u32),
    Add,
    Multiply,
    Power(u32),
    /// The operands are the dividend, the divisor, and the dividend's `QuotientByZero`.
    Divide,
    /// Some function of the operand.
    QuotientByZero,
}

/// What occurs somewhere in a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Traits(u8);

impl Traits {
    pub const NONE: Traits = Traits(0);
    /// A variable of a quantifier or function, be it bound inside the term or outside.
    pub const BOUND: Traits = Traits(1);
    pub const QUANTIFIER: Traits = Traits(2);
    /// A real term that is not a polynomial over the rationals.
    pub const PIECEWISE: Traits = Traits(4);
    pub const DIVISION: Traits = Traits(8);
    pub const ROOT: Traits = Traits(16);
}

impl BitOr for Traits {
    type Output = Traits;
    fn bitor(self, other: Traits) -> Traits {
        Traits(self.0 | other.0)
    }
}

#[derive(Debug, PartialEq, Eq, Hash)]
struct TermNode {
    op: Op,
    operands: SmallVec<[TermId; 4]>,
}

#[derive(Clone, Copy, Debug)]
struct Summary {
    sort: Sort,
    traits: Traits,
    /// How often the term has been an operand, up to 255.
    uses: u8,
    /// A bound on the total degree.
    degree: u32,
}

/// The arena that gives meaning to [`TermId`]. A bound variable belongs to one quantifier node, and
/// occurs only below it.
#[derive(Debug, Default)]
pub struct Terms {
    nodes: IndexSet<TermNode, FxBuildHasher>,
    summaries: Vec<Summary>,
    names: Vec<Box<str>>,
    numbers: IndexSet<Rat, FxBuildHasher>,
    irrationals: Vec<Real>,
}

impl Terms {
    pub fn op(&self, term: TermId) -> Op {
        self.nodes[term.index()].op
    }

    pub fn operands(&self, term: TermId) -> &[TermId] {
        &self.nodes[term.index()].operands
    }

    pub fn sort(&self, term: TermId) -> Sort {
        self.summaries[term.index()].sort
    }

    /// Whether one of `traits` occurs in `term`.
    pub fn has(&self, term: TermId, traits: Traits) -> bool {
        self.summaries[term.index()].traits.0 & traits.0 != 0
    }

    pub(super) fn degree(&self, term: TermId) -> u32 {
        self.summaries[term.index()].degree
    }

    /// False only if at most one place refers to `term`.
    pub(super) fn is_shared(&self, term: TermId) -> bool {
        self.summaries[term.index()].uses > 1
    }

    pub fn name(&self, term: TermId) -> Option<&str> {
        let Op::Variable(position) = self.op(term) else { return None };
        Some(&self.names[position as usize])
    }

    pub fn as_number(&self, term: TermId) -> Option<&Rat> {
        let Op::Number(position) = self.op(term) else { return None };
        Some(&self.numbers[position as usize])
    }

    pub fn as_real(&self, term: TermId) -> Option<Real> {
        match self.op(term) {
            Op::Irrational(position) => Some(self.irrationals[position as usize].clone()),
            _ => self.as_number(term).cloned().map(Real::from),
        }
    }

    /// A new free constant.
    pub fn constant(&mut self, name: &str, sort: Sort) -> TermId {
        self.names.push(name.into());
        self.intern(Op::Variable(self.names.len() as u32 - 1), &[], sort)
    }

    /// A new variable, for one quantifier or function.
    pub fn bound_variable(&mut self, name: &str, sort: Sort) -> TermId {
        let variable = self.constant(name, sort);
        self.summaries[variable.index()].traits = Traits::BOUND;
        variable
    }

    pub fn truth(&mut self, value: bool) -> TermId {
        self.intern(Op::Truth(value), &[], Sort::Bool)
    }

    pub fn number(&mut self, value: Rat) -> TermId {
        let position = self.numbers.insert_full(value).0;
        self.intern(Op::Number(position as u32), &[], Sort::Real)
    }

    pub fn real(&mut self, value: &Real) -> TermId {
        if let Some(rational) = value.as_rational() {
            return self.number(rational.clone());
        }
        self.irrationals.push(value.clone());
        self.intern(Op::Irrational(self.irrationals.len() as u32 - 1), &[], Sort::Real)
    }

    pub(super) fn intern(&mut self, op: Op, operands: &[TermId], sort: Sort) -> TermId {
        let node = TermNode { op, operands: SmallVec::from_slice(operands) };
        let (index, is_new) = self.nodes.insert_full(node);
        if is_new {
            let summary = self.summarize(op, operands, sort);
            self.summaries.push(summary);
        }
        TermId::new(index)
    }

    fn summarize(&mut self, op: Op, operands: &[TermId], sort: Sort) -> Summary {
        let mut traits = match op {
            Op::Quantified(_) => Traits::QUANTIFIER,
            Op::Ite if sort == Sort::Real => Traits::PIECEWISE,
            Op::Irrational(_) => Traits::PIECEWISE,
            Op::QuotientByZero => Traits::PIECEWISE | Traits::DIVISION,
            Op::Root(_) => Traits::ROOT,
            _ => Traits::NONE,
        };
        let (mut greatest, mut sum) = (0, 0u32);
        for operand in operands {
            let operand = &mut self.summaries[operand.index()];
            operand.uses = operand.uses.saturating_add(1);
            traits = traits | operand.traits;
            greatest = operand.degree.max(greatest);
            sum = sum.saturating_add(operand.degree);
        }
        let degree = match op {
            _ if sort == Sort::Bool => 0,
            Op::Variable(_) | Op::Irrational(_) | Op::QuotientByZero => 1,
            Op::Multiply => sum,
            Op::Power(exponent) => greatest.saturating_mul(exponent),
            _ => greatest,
        };
        Summary { sort, traits, uses: 0, degree }
    }

    /// Whether `term` has survived every cut so far. Ask before making new terms, which reuse ids.
    pub fn contains(&self, term: TermId) -> bool {
        term.index() < self.nodes.len()
    }

    pub fn mark(&self) -> TermMark {
        TermMark(self.nodes.len())
    }

    /// Forgets every term that is newer than `mark`.
    pub fn truncate(&mut self, mark: TermMark) {
        while self.nodes.len() > mark.0 {
            match self.nodes.pop().map(|node| node.op) {
                Some(Op::Variable(_)) => _ = self.names.pop(),
                Some(Op::Number(_)) => _ = self.numbers.pop(),
                Some(Op::Irrational(_)) => _ = self.irrationals.pop(),
                _ => {}
            }
        }
        self.summaries.truncate(mark.0);
    }

    /// The terms that are reached from `roots` through terms that pass `enter`, operands first.
    pub fn descendants(&self, roots: &[TermId], enter: impl Fn(TermId) -> bool) -> Vec<TermId> {
        let mut seen = FxHashSet::default();
        let mut found = Vec::new();
        let mut pending = roots.to_vec();
        while let Some(term) = pending.pop() {
            if enter(term) && seen.insert(term) {
                found.push(term);
                pending.extend_from_slice(self.operands(term));
            }
        }
        found.sort_unstable();
        found
    }
}
