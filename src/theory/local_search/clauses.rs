//! Turns a formula into a [`Problem`], by distribution where that stays small and by naming elsewhere.

use std::collections::BTreeMap;

use dashu_base::{BitTest, UnsignedAbs};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::smallvec;

use super::problem::{
    Axis, Clause, ClauseId, Dimension, Function, FunctionId, Literal, Meaning, Problem, Term,
};
use crate::algebra::{Int, Poly, Sign, SignSet, Var};
use crate::budget::{Interruptible, charge, spend};
use crate::formula::{Formula, Formulas, Node, PolyId};
use crate::theory::tuning::{
    COPY_LIMIT, DISTRIBUTION_LIMIT, SEARCHED_DEGREE, SEARCHED_FACTORS, SEARCHED_NODES,
};

/// `None` if the formula is too large, has quantifiers or indexed roots, or is plainly false.
pub fn translate(formulas: &Formulas, root: Formula) -> Interruptible<Option<Problem>> {
    let nodes = formulas.descendants(&[root]);
    if nodes.len() > SEARCHED_NODES || !is_suitable(formulas, &nodes) {
        return Ok(None);
    }
    let conjuncts = formulas.conjuncts(&[root]);
    let mut builder = Builder::default();
    for formula in polarities(formulas, &nodes, &conjuncts) {
        let mut clauses = builder.clauses_of(formulas, formula);
        let literals: usize = clauses.iter().map(|clause| clause.len()).sum();
        spend(20 + 2 * literals)?;
        if literals > COPY_LIMIT {
            clauses = builder.named(clauses);
        }
        builder.images.insert(formula, clauses);
    }
    for conjunct in conjuncts {
        let clauses = builder.clauses_of(formulas, conjunct);
        spend(20 + 4 * clauses.len())?;
        builder.problem.clauses.extend(clauses);
    }
    Ok(builder.finish())
}

fn is_suitable(formulas: &Formulas, nodes: &[Formula]) -> bool {
    let mut factors = 0;
    nodes.iter().all(|&formula| match formulas.node(formula) {
        Node::Root(_) | Node::Exists(..) => false,
        Node::Atom(atom) => formulas.poly(atom.poly).terms().iter().all(|term| {
            factors += term.monomial.total_degree() as usize;
            factors <= SEARCHED_FACTORS && term.monomial.total_degree() <= SEARCHED_DEGREE
        }),
        _ => true,
    })
}

/// The proper subformulas of `conjuncts`, each with the negations that it occurs under, children first.
fn polarities(formulas: &Formulas, nodes: &[Formula], conjuncts: &[Formula]) -> Vec<Formula> {
    let tops: FxHashSet<Formula> = conjuncts.iter().copied().collect();
    let mut needed = FxHashSet::default();
    for formula in nodes.iter().rev().flat_map(|&node| [node, !node]) {
        if tops.contains(&formula) || needed.contains(&formula) {
            needed.extend(shape(formulas, formula).into_iter().flatten());
        }
    }
    charge(20 * nodes.len());
    needed.into_iter().sorted_unstable().collect()
}

/// A connective as a conjunction of disjunctions of its operands; empty for anything else.
fn shape(formulas: &Formulas, formula: Formula) -> Vec<Vec<Formula>> {
    let signed = |operand: &Formula| operand.negated_if(formula.is_negated());
    match formulas.node(formula) {
        Node::And(operands) if formula.is_negated() => vec![operands.iter().map(signed).collect()],
        Node::And(operands) => operands.iter().map(|&operand| vec![operand]).collect(),
        Node::Xor([a, b]) => vec![vec![*a, signed(b)], vec![!*a, !signed(b)]],
        Node::Ite([test, a, b]) => vec![vec![!*test, signed(a)], vec![*test, signed(b)]],
        Node::True if formula.is_negated() => vec![Vec::new()],
        _ => Vec::new(),
    }
}

#[derive(Default)]
struct Builder {
    problem: Problem,
    axes: FxHashMap<Var, Axis>,
    polys: FxHashMap<PolyId, FunctionId>,
    bools: FxHashMap<Formula, FunctionId>,
    /// Clauses that imply each subformula.
    images: FxHashMap<Formula, Vec<Clause>>,
}

impl Builder {
    fn clauses_of(&mut self, formulas: &Formulas, formula: Formula) -> Vec<Clause> {
        let (function, sign) = match *formulas.node(formula) {
            Node::Atom(atom) => (self.polynomial(formulas, atom.poly), atom.sign),
            Node::Bool(var) => {
                let known = self.bools.get(&formula.positive()).copied();
                let function = known.unwrap_or_else(|| self.boolean(Meaning::Bool(var)));
                self.bools.insert(formula.positive(), function);
                (function, Sign::Positive)
            }
            _ => return shape(formulas, formula).iter().flat_map(|or| self.any_of(or)).collect(),
        };
        let signs = if formula.is_negated() { !SignSet::from(sign) } else { sign.into() };
        vec![smallvec![Literal { function, signs }]]
    }

    fn any_of(&mut self, operands: &[Formula]) -> Vec<Clause> {
        let mut product = vec![Clause::new()];
        for (at, operand) in operands.iter().enumerate() {
            let mut clauses = self.images[operand].clone();
            let size = product.len() * clauses.len();
            let is_long = operands.len() > DISTRIBUTION_LIMIT;
            if clauses.len() > 1 && (is_long || (at > 0 && size > DISTRIBUTION_LIMIT)) {
                clauses = self.named(clauses);
            }
            charge(4 * size);
            match &clauses[..] {
                [only] => product.iter_mut().for_each(|clause| clause.extend_from_slice(only)),
                _ => {
                    let pairs = product.iter().cartesian_product(&clauses);
                    product = pairs.map(|(a, b)| a.iter().chain(b).copied().collect()).collect();
                }
            }
        }
        product
    }

    /// A unit clause on a new name that implies `clauses` (Plaisted and Greenbaum).
    fn named(&mut self, clauses: Vec<Clause>) -> Vec<Clause> {
        let function = self.boolean(Meaning::Name);
        for mut clause in clauses {
            clause.push(Literal { function, signs: SignSet::NONPOSITIVE });
            self.problem.clauses.push(clause);
        }
        vec![smallvec![Literal { function, signs: SignSet::POSITIVE }]]
    }

    fn boolean(&mut self, meaning: Meaning) -> FunctionId {
        let axis = add_dimension(&mut self.problem, meaning);
        (self.problem.dimensions[axis].low, self.problem.dimensions[axis].high) = (0.0, 1.0);
        self.add_function(None, vec![Term { coefficient: 1.0, factors: smallvec![axis] }])
    }

    fn polynomial(&mut self, formulas: &Formulas, id: PolyId) -> FunctionId {
        if let Some(&known) = self.polys.get(&id) {
            return known;
        }
        let poly = formulas.poly(id);
        let mut terms = Vec::new();
        for (term, coefficient) in poly.terms().iter().zip(scaled_coefficients(poly)) {
            let factors = term.monomial.powers().iter().flat_map(|power| {
                let fresh = || add_dimension(&mut self.problem, Meaning::Real(power.var));
                let axis = *self.axes.entry(power.var).or_insert_with(fresh);
                std::iter::repeat_n(axis, power.exponent as usize)
            });
            terms.push(Term { coefficient, factors: factors.collect() });
        }
        let function = self.add_function(Some(poly.clone()), terms);
        self.polys.insert(id, function);
        function
    }

    fn add_function(&mut self, exact: Option<Poly>, terms: Vec<Term>) -> FunctionId {
        let id = FunctionId::new(self.problem.functions.len());
        let mut occurrences: BTreeMap<Axis, Vec<u32>> = BTreeMap::new();
        for (term, at) in terms.iter().zip(0..) {
            charge(8 * term.factors.len());
            term.factors.iter().dedup().for_each(|&a| occurrences.entry(a).or_default().push(at));
        }
        let (axes, terms_with): (Vec<_>, _) = occurrences.into_iter().unzip();
        for (position, &axis) in axes.iter().enumerate() {
            self.problem.dimensions[axis].uses.push((id, position));
        }
        let factors: usize = terms.iter().map(|term| term.factors.len()).sum();
        let term_work = 2 + 2 * factors / terms.len();
        self.problem.functions.push(Function {
            exact,
            terms,
            term_work,
            axes,
            terms_with,
            uses: Vec::new(),
        });
        id
    }

    fn finish(self) -> Option<Problem> {
        let mut problem = self.problem;
        let mut units = vec![SignSet::ANY; problem.functions.len()];
        let mut clauses = Vec::new();
        for clause in std::mem::take(&mut problem.clauses).into_iter().map(merged) {
            match clause[..] {
                [] => return None,
                [only] => units[only.function] = units[only.function] & only.signs,
                _ if clause.iter().any(|literal| literal.signs == SignSet::ANY) => {}
                _ => clauses.push(clause),
            }
        }
        clauses.retain(|clause| !clause.iter().any(|l| units[l.function].is_subset(l.signs)));
        clauses.sort_unstable();
        clauses.dedup();
        for (at, &signs) in units.iter().enumerate().filter(|unit| *unit.1 != SignSet::ANY) {
            let literal = Literal { function: FunctionId::new(at), signs };
            restrict_dimension(&mut problem, literal);
            clauses.push(smallvec![literal]);
        }
        for (at, clause) in clauses.iter().enumerate() {
            for literal in clause {
                problem.functions[literal.function].uses.push((ClauseId::new(at), literal.signs));
            }
        }
        problem.clauses = clauses;
        (!units.contains(&SignSet::EMPTY) && !problem.dimensions.is_empty()).then_some(problem)
    }
}

fn add_dimension(problem: &mut Problem, meaning: Meaning) -> Axis {
    let (low, high) = (f64::NEG_INFINITY, f64::INFINITY);
    problem.dimensions.push(Dimension { meaning, low, high, is_integer: false, uses: Vec::new() });
    Axis::new(problem.dimensions.len() - 1)
}

fn scaled_coefficients(poly: &Poly) -> impl Iterator<Item = f64> {
    let bits = |value: &Int| value.unsigned_abs().bit_len();
    let longest = poly.terms().iter().map(|term| bits(&term.coefficient)).max().unwrap_or(0);
    let float = move |value: &Int| (value >> longest.saturating_sub(900)).to_f64().value();
    let variable_terms = poly.terms().iter().filter(|term| !term.monomial.is_one());
    let largest = variable_terms.map(|term| float(&term.coefficient).abs()).fold(1.0, f64::max);
    // A power of two adds no rounding error.
    let scale = largest.log2().floor().exp2();
    poly.terms().iter().map(move |term| float(&term.coefficient) / scale)
}

/// The clause with one literal for each function.
fn merged(mut clause: Clause) -> Clause {
    charge(10 + 4 * clause.len());
    clause.sort_unstable();
    clause.dedup_by(|next, kept| {
        let same = next.function == kept.function;
        if same {
            kept.signs = kept.signs | next.signs;
        }
        same
    });
    clause
}

/// Notes the bound that a unit clause states, if its function is `a·x + b`, where `a > 0`.
fn restrict_dimension(problem: &mut Problem, literal: Literal) {
    let (term, constant) = match &problem.functions[literal.function].terms[..] {
        [term] => (term, 0.0),
        [term, last] if last.factors.is_empty() => (term, last.coefficient),
        _ => return,
    };
    let bound = -constant / term.coefficient;
    if let [axis] = term.factors[..]
        && bound.is_finite()
    {
        let dimension = &mut problem.dimensions[axis];
        if !literal.signs.contains(Sign::Negative) {
            dimension.low = dimension.clamp(bound);
        }
        if !literal.signs.contains(Sign::Positive) {
            dimension.high = dimension.clamp(bound);
        }
    }
}
