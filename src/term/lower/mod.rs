//! Translates terms to formulas over polynomial constraints.

mod auxiliary;
mod hull;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::Arc;

use itertools::{Either, Itertools};
use rustc_hash::{FxHashMap, FxHashSet};

use self::auxiliary::{Definition, WEIGHT_LIMIT, chain};
use super::fraction::Fraction;
use super::piecewise::Piecewise;
use super::summands::{Summand, summands};
use super::{
    Attempt, FunctionSymbol, Op, Reason, Sort, TermId, TermMark, Terms, Traits, Valuation,
};
use crate::algebra::{Monomial, Poly, Rat, Real, SignSet, Var};
use crate::budget::spend;
use crate::formula::{BoolVar, Formula, Formulas, Integers, Model, Variables, commentary};

/// The meaning of an operation outside its domain, such as a division by zero, whose operands have no
/// bound variable. Others are undefined.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Quotients {
    /// A free variable for each. Equal operands are not yet bound to give equal values.
    #[default]
    Free,
    Undefined,
}

/// What is known of a term.
#[derive(Clone, Debug)]
enum Slot {
    Empty,
    RealVariable(Var),
    BoolVariable(BoolVar),
    Truth(Formula),
    Value(Arc<Piecewise>),
}

/// How a term is put together, once its parts are lowered.
enum Recipe {
    Operands,
    Summands(Vec<Summand>),
    /// Many real `ite`s, of which each is a branch of a later one.
    Chain(Vec<TermId>),
}

/// The translation of one [`Terms`] store, kept from one check to the next. Applications, integer
/// quotients and axioms become free variables, of which only lemmas say more.
#[derive(Debug, Default)]
pub struct Lowering {
    pub formulas: Formulas,
    pub integers: Integers,
    quotients: Quotients,
    slots: Vec<Slot>,
    /// The terms that free variables stand for.
    free: BTreeSet<TermId>,
    /// The auxiliary variables that no quantifier binds.
    definitions: BTreeMap<TermId, Definition>,
    /// The term that each free or auxiliary variable was made for. It may be gone, and its id used again.
    real_sources: FxHashMap<Var, TermId>,
    bool_sources: FxHashMap<BoolVar, TermId>,
    /// For each comparison of a value that can be undefined, its truth there.
    pub(super) undefined: FxHashSet<Formula>,
}

impl Lowering {
    /// Forgets the terms that are newer than `mark`.
    pub fn truncate(&mut self, mark: TermMark) {
        let first = TermId::new(mark.terms);
        self.slots.truncate(mark.terms);
        self.free.split_off(&first);
        self.definitions.split_off(&first);
    }

    /// Forgets all but the constants and the values of transcendental functions, so that later formulas share
    /// no other variable with earlier ones.
    pub fn restart(&mut self, terms: &Terms, quotients: Quotients) {
        self.quotients = quotients;
        self.definitions.clear();
        self.free.retain(|&term| matches!(terms.op(term), Op::Variable(_) | Op::Primitive(_)));
        for term in by_precedence(terms, 0..self.slots.len()) {
            if !self.free.contains(&term) {
                self.slots[term.index()] = self.first_slot(terms, term);
            }
        }
    }

    /// The formula for a Boolean term. It is right where the term's [`definitions`](Self::definitions) hold.
    pub fn formula(&mut self, terms: &Terms, root: TermId) -> Attempt<Formula> {
        self.lower(terms, root)?;
        Ok(self.truth(root))
    }

    /// The value of a real term that has no `Traits::PIECEWISE`.
    pub(super) fn polynomial(&mut self, terms: &Terms, root: TermId) -> Attempt<Fraction> {
        self.lower(terms, root)?;
        Ok(self.value(root).as_polynomial().expect("the term has no cases").clone())
    }

    /// The values that `model` gives to the terms that free variables stand for.
    pub fn valuation(&self, model: &Model) -> Valuation {
        let mut valuation = Valuation::default();
        for (var, value) in model.reals() {
            valuation.reals.extend(self.source(var).map(|term| (term, value.clone())));
        }
        valuation.truths.extend(model.truths().filter_map(|var| {
            self.bool_sources.get(&var).filter(|&&term| {
                term.index() < self.slots.len() && self.bool_variable(term) == Some(var)
            })
        }));
        valuation
    }

    /// The term that a free variable stands for.
    pub fn source(&self, var: Var) -> Option<TermId> {
        let term = *self.real_sources.get(&var)?;
        (term.index() < self.slots.len() && self.real_variable(term) == Some(var)).then_some(term)
    }

    /// Tells the commentary the names of the variables.
    pub fn introduce(&self, terms: &Terms) {
        let known = (0..self.slots.len()).map(TermId::new);
        commentary::introduce(
            known.filter_map(|term| self.real_variable(term).zip(terms.name(term))),
        );
    }

    /// Takes note that a free variable stands for `term`.
    fn set_free(&mut self, term: TermId) {
        self.free.insert(term);
        self.real_sources.extend(self.real_variable(term).map(|var| (var, term)));
        self.bool_sources.extend(self.bool_variable(term).map(|var| (var, term)));
    }

    /// The converse. It leaves out the auxiliary variables.
    pub fn model(&self, terms: &Terms, valuation: &Valuation) -> Model {
        let mut model = Model::default();
        self.free_reals().for_each(|(term, var)| model.set_real(var, valuation.get(terms, term)));
        self.free_bools().for_each(|(term, var)| model.set_bool(var, valuation.holds(term)));
        model
    }

    /// The variables of those `constants` that have been translated.
    pub fn variables(&self, constants: &[TermId]) -> Variables {
        let known = || constants.iter().copied().filter(|term| term.index() < self.slots.len());
        Variables {
            reals: known().filter_map(|term| self.real_variable(term)).collect(),
            bools: known().filter_map(|term| self.bool_variable(term)).collect(),
        }
    }

    /// The terms that free variables stand for, oldest first.
    pub fn free_terms(&self) -> impl Iterator<Item = TermId> {
        self.free.iter().copied()
    }

    pub(super) fn free_reals(&self) -> impl Iterator<Item = (TermId, Var)> {
        self.free.iter().filter_map(|&term| Some((term, self.real_variable(term)?)))
    }

    pub(super) fn free_bools(&self) -> impl Iterator<Item = (TermId, BoolVar)> {
        self.free.iter().filter_map(|&term| Some((term, self.bool_variable(term)?)))
    }

    fn real_variable(&self, term: TermId) -> Option<Var> {
        if let Slot::RealVariable(var) = self.slots[term.index()] { Some(var) } else { None }
    }

    fn bool_variable(&self, term: TermId) -> Option<BoolVar> {
        if let Slot::BoolVariable(var) = self.slots[term.index()] { Some(var) } else { None }
    }

    /// Variables are numbered in the order of these calls.
    fn first_slot(&mut self, terms: &Terms, term: TermId) -> Slot {
        if terms.name(term).is_some() { self.variable(terms.sort(term)) } else { Slot::Empty }
    }

    fn variable(&mut self, sort: Sort) -> Slot {
        if sort == Sort::Bool {
            return Slot::BoolVariable(self.formulas.fresh_bool());
        }
        let var = self.formulas.fresh_real();
        if sort == Sort::Int {
            self.integers.insert(var);
        }
        Slot::RealVariable(var)
    }

    /// Whether a free variable stands for a term that is no constant.
    fn is_abstracted(&self, terms: &Terms, term: TermId) -> bool {
        match terms.op(term) {
            Op::Apply(FunctionSymbol::Declared(_)) | Op::IntegerQuotient => true,
            Op::Primitive(_) => !terms.has(term, Traits::BOUND),
            Op::Apply(_) => self.quotients == Quotients::Free && !terms.has(term, Traits::BOUND),
            _ => terms.is_axiom(term),
        }
    }

    /// Gives the new constants their variables.
    pub fn add_slots(&mut self, terms: &Terms) {
        let new = self.slots.len()..terms.mark().terms.max(self.slots.len());
        self.slots.resize(new.end, Slot::Empty);
        for term in by_precedence(terms, new) {
            self.slots[term.index()] = self.first_slot(terms, term);
            if self.is_lowered(term) && !terms.has(term, Traits::BOUND) {
                self.set_free(term);
            }
        }
    }

    fn is_lowered(&self, term: TermId) -> bool {
        !matches!(self.slots[term.index()], Slot::Empty)
    }

    fn lower(&mut self, terms: &Terms, root: TermId) -> Attempt<()> {
        self.add_slots(terms);
        // A term is visited twice: to ask for its parts, and then, with its recipe, to join them.
        let mut pending: Vec<(TermId, Option<Recipe>)> = vec![(root, None)];
        while let Some((term, opened)) = pending.pop() {
            spend(5)?;
            if let Some(recipe) = opened {
                self.slots[term.index()] = self.join(terms, term, recipe)?;
            } else if self.is_lowered(term) {
                continue;
            } else if self.is_abstracted(terms, term) {
                self.slots[term.index()] = self.variable(terms.sort(term));
                self.set_free(term);
            } else {
                let (recipe, parts) = self.open(terms, term)?;
                pending.push((term, Some(recipe)));
                pending.extend(parts.into_iter().rev().map(|part| (part, None)));
            }
        }
        Ok(())
    }

    /// The recipe for a term, and the terms that must be lowered before it.
    fn open(&self, terms: &Terms, term: TermId) -> Attempt<(Recipe, Vec<TermId>)> {
        Ok(match terms.op(term) {
            Op::Add | Op::Multiply | Op::Compare(_) => {
                let summands = summands(terms, term, |term| self.real_variable(term))?;
                let factors = summands.iter().flat_map(|summand| summand.factors.clone()).collect();
                (Recipe::Summands(summands), factors)
            }
            Op::Ite
                if terms.sort(term) != Sort::Bool
                    && let links = chain(terms, term)
                    && links.len() > WEIGHT_LIMIT =>
            {
                let operands = links.iter().flat_map(|&link| terms.operands(link)).copied();
                let parts = operands.filter(|part| links.binary_search(part).is_err()).collect();
                (Recipe::Chain(links), parts)
            }
            Op::CompareRoot(_) => {
                (Recipe::Operands, terms.operands(terms.operands(term)[1]).to_vec())
            }
            Op::Apply(_) => (Recipe::Operands, Vec::new()),
            Op::Pattern => (Recipe::Operands, terms.operands(term)[..1].to_vec()),
            _ => (Recipe::Operands, terms.operands(term).to_vec()),
        })
    }

    fn join(&mut self, terms: &Terms, term: TermId, recipe: Recipe) -> Attempt<Slot> {
        let value = match (recipe, terms.op(term)) {
            (Recipe::Summands(summands), Op::Compare(signs)) => {
                let difference = self.sum(terms, summands)?;
                return Ok(Slot::Truth(self.compare(&difference, signs)));
            }
            (Recipe::Summands(summands), _) => self.sum(terms, summands)?,
            (Recipe::Chain(links), _) => self.name_chain(terms, &links)?,
            (Recipe::Operands, _) if terms.sort(term) == Sort::Bool => {
                return self.join_formula(terms, term).map(Slot::Truth);
            }
            (Recipe::Operands, _) => self.join_value(terms, term)?,
        };
        Ok(Slot::Value(Arc::new(value)))
    }

    fn join_formula(&mut self, terms: &Terms, term: TermId) -> Attempt<Formula> {
        let operands = terms.operands(term);
        let mut truths = || operands.iter().map(|&operand| self.truth(operand)).collect::<Vec<_>>();
        Ok(match terms.op(term) {
            Op::Truth(value) => Formula::constant(value),
            Op::Not => !self.truth(operands[0]),
            Op::Pattern => self.truth(operands[0]),
            Op::Distinct => {
                self.lighten(terms, operands)?;
                let minus = Fraction::monomial(Rat::NEG_ONE, Monomial::one());
                let mut pairs = Vec::new();
                for [&a, &b] in operands.iter().array_combinations() {
                    let negation = self.value(b).map(|case| case.multiply(&minus))?;
                    let difference =
                        self.value(a).combine(&negation, &mut self.formulas, Fraction::add)?;
                    pairs.push(self.compare(&difference, SignSet::NONZERO));
                }
                self.formulas.and(pairs)
            }
            Op::Quantified(quantifier) => self.quantify(terms, quantifier, operands)?,
            Op::CompareRoot(signs) => {
                let Op::Root(index) = terms.op(operands[1]) else { unreachable!("by its sort") };
                let value = self.value(terms.operands(operands[1])[0]);
                let value = value.as_polynomial().expect("roots are taken of polynomials");
                let var = self.real_variable(operands[0]).expect("roots are taken in variables");
                let poly = if value.is_zero() { &Poly::zero() } else { &value.numerator };
                self.formulas.root(var, poly, index as usize, signs)
            }
            op => match (op, &truths()[..]) {
                (Op::Xor, &[a, b]) => self.formulas.xor(a, b),
                (Op::Ite, &[condition, a, b]) => self.formulas.ite(condition, a, b),
                (Op::And, truths) => self.formulas.and(truths.iter().copied()),
                (_, truths) => self.formulas.or(truths.iter().copied()),
            },
        })
    }

    fn join_value(&mut self, terms: &Terms, term: TermId) -> Attempt<Piecewise> {
        match (terms.op(term), terms.operands(term)) {
            (Op::Power(exponent), &[base]) => self.value(base).map(|base| base.power(exponent)),
            (Op::Ite, &[condition, then, otherwise]) => {
                let (condition, otherwise) = (self.truth(condition), self.value(otherwise));
                let value = self.value(then).or_else(condition, &otherwise, &mut self.formulas);
                if value.weight() > WEIGHT_LIMIT {
                    self.name(terms, term, &value)
                } else {
                    Ok(value)
                }
            }
            (Op::Divide, &[dividend, divisor, by_zero]) => {
                self.lighten(terms, &[dividend, divisor])?;
                let (divisor, by_zero) = (self.value(divisor), self.value(by_zero));
                self.value(dividend).divide(&divisor, &by_zero, &mut self.formulas)
            }
            (Op::Radical(degree), &[radicand]) => self.name_radical(term, radicand, degree),
            (Op::Cast(_), &[operand]) => Ok(Piecewise::clone(&self.value(operand))),
            (Op::Apply(_), _) => Ok(Piecewise::nowhere_defined()),
            (Op::Primitive(_), _) => Err(Reason::Transcendental),
            _ => self.number(term, &terms.as_real(term).expect("only numbers are left")),
        }
    }

    fn truth(&mut self, term: TermId) -> Formula {
        match self.slots[term.index()] {
            Slot::Truth(formula) => formula,
            Slot::BoolVariable(var) => self.formulas.bool(var),
            _ => unreachable!("operands are lowered first"),
        }
    }

    fn value(&self, term: TermId) -> Arc<Piecewise> {
        match &self.slots[term.index()] {
            Slot::Value(value) => value.clone(),
            Slot::RealVariable(var) => Arc::new(Fraction::from(*var).into()),
            _ => unreachable!("operands are lowered first"),
        }
    }

    fn number(&mut self, term: TermId, number: &Real) -> Attempt<Piecewise> {
        if let Some(rational) = number.as_rational() {
            return Ok(Fraction::monomial(rational.clone(), Monomial::one()).into());
        }
        let var = self.formulas.fresh_real();
        let formula = self.formulas.has_value(var, number)?;
        Ok(self.define(term, Definition { var, formula }, Formula::FALSE))
    }

    fn sum(&mut self, terms: &Terms, summands: Vec<Summand>) -> Attempt<Piecewise> {
        let factors: Vec<TermId> =
            summands.iter().flat_map(|s| s.factors.iter().copied()).collect();
        self.lighten(terms, &factors)?;
        let (mut monomials, mut by_cases, mut undefined) = (Vec::new(), Vec::new(), Vec::new());
        for Summand { coefficient, monomial, factors } in summands {
            if factors.is_empty() {
                monomials.push((coefficient, monomial));
                continue;
            }
            let mut product = Piecewise::from(Fraction::monomial(coefficient, monomial));
            for factor in factors {
                product =
                    product.combine(&self.value(factor), &mut self.formulas, Fraction::multiply)?;
            }
            undefined.push(product.undefined);
            match product.as_polynomial() {
                Some(polynomial) => monomials.extend(polynomial.monomials()),
                None => by_cases.push(product),
            }
        }
        let mut sum = Piecewise::from(Fraction::from_monomials(monomials)?);
        for summand in by_cases {
            sum = sum.combine(&summand, &mut self.formulas, Fraction::add)?;
        }
        sum.undefined = self.formulas.or(undefined);
        // No other term will ask for these, and they can be large.
        for factor in factors {
            if !terms.is_shared(factor) && !terms.has(factor, Traits::PIECEWISE) {
                self.slots[factor.index()] = Slot::Empty;
            }
        }
        Ok(sum)
    }

    fn compare(&mut self, difference: &Piecewise, signs: SignSet) -> Formula {
        let holds = difference.has_sign(signs, &mut self.formulas);
        if difference.undefined == Formula::FALSE {
            return holds;
        }
        let var = self.formulas.fresh_bool();
        let unknown = self.formulas.bool(var);
        self.undefined.insert(unknown);
        self.formulas.ite(difference.undefined, unknown, holds)
    }
}

/// Some terms in the order of their declaration, but for the names that have precedence.
fn by_precedence(terms: &Terms, indices: Range<usize>) -> impl Iterator<Item = TermId> {
    let (all, first) = (indices.map(TermId::new), &terms.precedence);
    let rank = |&term: &TermId| {
        let listed = terms.name(term).and_then(|name| first.iter().position(|other| other == name));
        listed.unwrap_or(first.len())
    };
    if first.is_empty() { Either::Left(all) } else { Either::Right(all.sorted_by_cached_key(rank)) }
}
