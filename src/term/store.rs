//! The hash-consed DAG of terms.

use std::ops::BitOr;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::SmallVec;

use super::{ArrayOperation, FunctionId, FunctionSymbol, Primitive, Signature, Sort, SortName};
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

pub(super) type Operands = SmallVec<[TermId; 8]>;

/// A moment in the life of a store, to which it can be cut back.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct TermMark {
    pub(super) terms: usize,
    sorts: usize,
    functions: usize,
}

impl TermMark {
    /// Whether `term` was made before this mark.
    pub fn covers(self, term: TermId) -> bool {
        term.index() < self.terms
    }

    /// The number of terms that were made between `earlier` and this mark.
    pub fn since(self, earlier: TermMark) -> usize {
        self.terms.saturating_sub(earlier.terms)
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
    /// No two of many operands are equal. They are no truths and no arrays.
    Distinct,
    /// The signs for a variable and a `Root`.
    CompareRoot(SignSet),
    /// The real root at this position, from 0, of the first operand in the second.
    Root(u32),
    Add,
    Multiply,
    Power(u32),
    /// The operands are the dividend, the divisor, and the dividend's quotient by zero.
    Divide,
    /// The integer `q` with `0 ≤ a - q·b < |b|`, for the operands `a` and `b`; zero if `b` is.
    IntegerQuotient,
    /// The non-negative root of this degree. It is only used where the operand is not negative.
    Radical(u32),
    Apply(FunctionSymbol),
    Primitive(Primitive),
    /// The operand, as a term of this sort.
    Cast(Sort),
    /// The first operand. The others say together where its quantifier is to be instantiated.
    Pattern,
}

/// What occurs somewhere in a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Traits(u32);

impl Traits {
    pub const NONE: Traits = Traits(0);
    /// A variable of a quantifier or function, be it bound inside the term or outside.
    pub const BOUND: Traits = Traits(1);
    /// A quantifier of real arithmetic, outside any axiom.
    pub const QUANTIFIER: Traits = Traits(1 << 1);
    /// Something other than polynomials over the rationals, their comparisons and connectives.
    pub const PIECEWISE: Traits = Traits(1 << 2);
    /// A division that may be by zero.
    pub const DIVISION: Traits = Traits(1 << 3);
    pub const ROOT: Traits = Traits(1 << 4);
    /// A power with a fractional exponent, or a function such as `log`, that may be undefined.
    pub const RADICAL: Traits = Traits(1 << 5);
    /// An unknown of sort `Int`, or an integer quotient.
    pub const INTEGER: Traits = Traits(1 << 6);
    /// An unknown of a declared sort.
    pub const ELEMENT: Traits = Traits(1 << 7);
    /// An application of a declared function.
    pub const FUNCTION: Traits = Traits(1 << 8);
    /// The same for a function with a definition that is still to be unfolded.
    pub const DEFINED: Traits = Traits(1 << 9);
    pub const FOREIGN: Traits = Traits(1 << 10);
    /// A use of a bound variable that real arithmetic cannot express. It makes a quantifier an *axiom*,
    /// which the search takes for a Boolean constant.
    pub const AXIOM: Traits = Traits(1 << 11);

    pub const TRANSCENDENTAL: Traits = Traits(1 << 12);
    /// A variable or an application. Without one, a term has the same value in every model.
    pub const UNKNOWN: Traits = Traits(1 << 13);
    /// A product of unknowns, or a quotient or a root of one.
    pub const NONLINEAR: Traits = Traits(1 << 14);
    /// An unknown that is an array.
    pub const ARRAY: Traits = Traits(1 << 15);
    pub const DISTINCT: Traits = Traits(1 << 16);

    pub const ANY_QUANTIFIER: Traits = Traits(Traits::QUANTIFIER.0 | Traits::AXIOM.0);
    /// An operation that is not defined everywhere.
    pub const PARTIAL: Traits = Traits(Traits::DIVISION.0 | Traits::RADICAL.0);
    /// Anything beyond the reals.
    pub const MIXED: Traits =
        Traits(Traits::INTEGER.0 | Traits::ELEMENT.0 | Traits::FUNCTION.0 | Traits::AXIOM.0);

    fn when(self, condition: bool) -> Traits {
        if condition { self } else { Traits::NONE }
    }

    fn of_unknown(sort: Sort) -> Traits {
        match sort {
            Sort::Bool | Sort::Real => Traits::NONE,
            Sort::Int => Traits::INTEGER,
            Sort::Array(_) => Traits::ELEMENT | Traits::PIECEWISE | Traits::ARRAY,
            _ => Traits::ELEMENT | Traits::PIECEWISE | Traits::FOREIGN.when(sort.is_foreign()),
        }
    }
}

impl BitOr for Traits {
    type Output = Traits;
    fn bitor(self, other: Traits) -> Traits {
        Traits(self.0 | other.0)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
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

/// The value of a function, as a term over bound variables.
#[derive(Clone, Debug)]
pub struct Definition {
    pub parameters: Box<[TermId]>,
    pub body: TermId,
    pub is_recursive: bool,
}

/// What tells a function from the others of its signature.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Identity {
    Shared,
    Own(usize),
    Array(ArrayOperation),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Declarations {
    pub sorts: IndexSet<SortName, FxBuildHasher>,
    pub functions: IndexMap<(Signature, Identity), Option<Definition>, FxBuildHasher>,
}

/// The arena that gives meaning to [`TermId`]. A bound variable belongs to one quantifier node, and
/// occurs only below it.
#[derive(Clone, Debug, Default)]
pub struct Terms {
    nodes: IndexSet<TermNode, FxBuildHasher>,
    summaries: Vec<Summary>,
    names: Vec<Box<str>>,
    numbers: IndexSet<(Rat, Sort), FxBuildHasher>,
    irrationals: Vec<Real>,
    pub(super) declarations: Declarations,
    /// The names whose variables a lowering numbers first, in this order.
    pub precedence: Vec<String>,
}

impl Terms {
    pub fn op(&self, term: TermId) -> Op {
        self.nodes[term.index()].op
    }

    pub fn operands(&self, term: TermId) -> &[TermId] {
        &self.nodes[term.index()].operands
    }

    /// The operands that the value depends on: all but those of a pattern.
    pub fn shown_operands(&self, term: TermId) -> &[TermId] {
        let operands = self.operands(term);
        if self.op(term) == Op::Pattern { &operands[..1] } else { operands }
    }

    pub fn sort(&self, term: TermId) -> Sort {
        self.summaries[term.index()].sort
    }

    /// Whether one of `traits` occurs in `term`.
    pub fn has(&self, term: TermId, traits: Traits) -> bool {
        self.summaries[term.index()].traits.0 & traits.0 != 0
    }

    pub fn any_has(&self, terms: &[TermId], traits: Traits) -> bool {
        terms.iter().any(|&term| self.has(term, traits))
    }

    /// Whether `term` is a quantifier that is left to instantiation; see [`Traits::AXIOM`].
    pub fn is_axiom(&self, term: TermId) -> bool {
        matches!(self.op(term), Op::Quantified(_)) && self.has(term, Traits::AXIOM)
    }

    /// The variables and the body of a quantifier.
    pub fn quantified(&self, term: TermId) -> (&[TermId], TermId) {
        let (&body, variables) = self.operands(term).split_last().expect("a quantifier has a body");
        (variables, body)
    }

    /// The declared function that `term` is an application of.
    pub fn function(&self, term: TermId) -> Option<FunctionId> {
        let Op::Apply(FunctionSymbol::Declared(function)) = self.op(term) else { return None };
        Some(function)
    }

    pub fn is_constant(&self, term: TermId) -> bool {
        self.name(term).is_some() && !self.has(term, Traits::BOUND)
    }

    pub(super) fn degree(&self, term: TermId) -> u32 {
        self.summaries[term.index()].degree
    }

    /// False only if at most one place refers to `term`.
    pub fn is_shared(&self, term: TermId) -> bool {
        self.summaries[term.index()].uses > 1
    }

    pub fn name(&self, term: TermId) -> Option<&str> {
        let Op::Variable(position) = self.op(term) else { return None };
        Some(&self.names[position as usize])
    }

    pub fn as_number(&self, term: TermId) -> Option<&Rat> {
        let Op::Number(position) = self.op(term) else { return None };
        Some(&self.numbers[position as usize].0)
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
        let is_real = matches!(sort, Sort::Bool | Sort::Real | Sort::Enumeration(_));
        let traits = &mut self.summaries[variable.index()].traits;
        *traits = *traits | Traits::BOUND | Traits::AXIOM.when(!is_real);
        variable
    }

    pub fn truth(&mut self, value: bool) -> TermId {
        self.intern(Op::Truth(value), &[], Sort::Bool)
    }

    /// A numeral if `value` is an integer.
    pub fn number(&mut self, value: Rat) -> TermId {
        let sort = if value.is_int() { Sort::Numeral } else { Sort::Real };
        self.number_of_sort(value, sort)
    }

    pub fn number_of_sort(&mut self, value: Rat, sort: Sort) -> TermId {
        let position = self.numbers.insert_full((value, sort)).0;
        self.intern(Op::Number(position as u32), &[], sort)
    }

    pub fn real(&mut self, value: &Real) -> TermId {
        if let Some(rational) = value.as_rational() {
            return self.number(rational.clone());
        }
        self.irrationals.push(value.clone());
        self.intern(Op::Irrational(self.irrationals.len() as u32 - 1), &[], Sort::Real)
    }

    /// The term for the value of an unknown. A truth is zero or one.
    pub fn value(&mut self, value: &Real, sort: Sort) -> TermId {
        match value.as_rational() {
            Some(rational) if sort == Sort::Bool => self.truth(!rational.is_zero()),
            Some(rational) => self.number_of_sort(rational.clone(), sort),
            None => self.real(value),
        }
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
        let mut traits = Traits::NONE;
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
            Op::Variable(_)
            | Op::Irrational(_)
            | Op::Apply(_)
            | Op::Primitive(_)
            | Op::IntegerQuotient
            | Op::Radical(_) => 1,
            Op::Multiply => sum,
            Op::Power(exponent) => greatest.saturating_mul(exponent),
            _ => greatest,
        };
        let traits = match op {
            Op::Pattern => self.summaries[operands[0].index()].traits | Traits::BOUND,
            Op::Quantified(_) if traits.0 & Traits::AXIOM.0 != 0 => {
                Traits(traits.0 & !Traits::QUANTIFIER.0)
            }
            _ => traits | self.own_traits(op, sort, traits.0 & Traits::BOUND.0 != 0),
        };
        let traits = traits
            | Traits::UNKNOWN.when(matches!(op, Op::Variable(_) | Op::Apply(_)))
            | Traits::NONLINEAR.when(degree > 1 || matches!(op, Op::Divide | Op::Radical(_)));
        Summary { sort, traits, uses: 0, degree }
    }

    fn own_traits(&self, op: Op, sort: Sort, has_bound: bool) -> Traits {
        let is_axiom = Traits::AXIOM.when(has_bound);
        match op {
            Op::Variable(_) => Traits::of_unknown(sort),
            Op::Quantified(_) => Traits::QUANTIFIER,
            Op::Root(_) => Traits::ROOT,
            Op::Distinct => Traits::DISTINCT,
            Op::Ite if matches!(sort, Sort::Array(_)) => is_axiom,
            Op::Ite => Traits::PIECEWISE.when(sort != Sort::Bool),
            Op::Irrational(_) | Op::Radical(_) => Traits::PIECEWISE,
            Op::IntegerQuotient => Traits::PIECEWISE | Traits::INTEGER | is_axiom,
            Op::Apply(FunctionSymbol::Declared(function)) => {
                let is_defined = Traits::DEFINED.when(self.definition(function).is_some());
                Traits::PIECEWISE
                    | Traits::FUNCTION
                    | Traits::of_unknown(sort)
                    | is_defined
                    | is_axiom
            }
            Op::Primitive(_) => Traits::PIECEWISE | Traits::TRANSCENDENTAL,
            Op::Apply(FunctionSymbol::UndefinedPower | FunctionSymbol::Outside(_)) => {
                Traits::PIECEWISE | Traits::RADICAL
            }
            Op::Apply(_) => Traits::PIECEWISE | Traits::DIVISION | Traits::of_unknown(sort),
            _ => Traits::NONE,
        }
    }

    /// Whether `term` has survived every cut so far. Ask before making new terms, which reuse ids.
    pub fn contains(&self, term: TermId) -> bool {
        term.index() < self.nodes.len()
    }

    /// No term is newer than this.
    pub fn newest(&self) -> TermId {
        TermId::new(self.nodes.len().saturating_sub(1))
    }

    pub fn mark(&self) -> TermMark {
        let Declarations { sorts, functions } = &self.declarations;
        TermMark { terms: self.nodes.len(), sorts: sorts.len(), functions: functions.len() }
    }

    /// Forgets every term and declaration that is newer than `mark`.
    pub fn truncate(&mut self, mark: TermMark) {
        while self.nodes.len() > mark.terms {
            match self.nodes.pop().map(|node| node.op) {
                Some(Op::Variable(_)) => _ = self.names.pop(),
                Some(Op::Number(_)) => _ = self.numbers.pop(),
                Some(Op::Irrational(_)) => _ = self.irrationals.pop(),
                _ => {}
            }
        }
        self.summaries.truncate(mark.terms);
        self.declarations.sorts.truncate(mark.sorts);
        self.declarations.functions.truncate(mark.functions);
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
