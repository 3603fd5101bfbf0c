//! The denial of a claim as formulas over polynomials, with a variable for each quotient, choice and root.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::argument::{Definition, Unknown};
use crate::algebra::{Poly, SignSet, Var};
use crate::budget::Interruptible;
use crate::formula::Formula;
use crate::proof::Refusal;
use crate::proof::logic::{Logic, Meaning, RatPoly};
use crate::proof::translate::Translation;
use crate::term::{FunctionSymbol, Op, TermId, Terms, Traits};

pub struct Problem {
    pub logic: Logic,
    pub unknowns: BTreeMap<Var, Unknown>,
    /// They cannot hold together if the claim is true.
    pub facts: Vec<Formula>,
    /// That of the conclusion alone.
    pub denial: Formula,
}

impl Problem {
    pub fn new(terms: &Terms, assumptions: &[TermId], claim: TermId) -> Result<Problem, Refusal> {
        let (mut translation, mut unknowns, mut facts) =
            (Translation::new(terms), BTreeMap::new(), Vec::new());
        for term in terms.descendants(&[assumptions, &[claim]].concat(), |_| true) {
            if let Some((radicand, degree)) = as_root(terms, term) {
                let (var, radicand) = translation.stand_in(term, radicand)?;
                facts.push(is_root(&mut translation.logic, var, &radicand, degree)?);
                unknowns.insert(var, Unknown::Defined(Definition::Root(pair(&radicand), degree)));
            }
        }
        let mut stated: Vec<Formula> =
            assumptions.iter().map(|&term| translation.formula(term)).try_collect()?;
        stated.push(!translation.formula(claim)?);
        if !translation.logic.integers.is_empty() {
            return Err(Refusal::unsupported("integers"));
        }
        let denial = !translation.formula(conclusion(terms, claim))?;
        unknowns
            .extend(translation.unknowns.iter().map(|(&term, &var)| (var, Unknown::Named(term))));
        let mut logic = translation.logic;
        for (meaning, (var, _)) in logic.meanings.clone() {
            let (definition, fact) = defined(&mut logic, &meaning)?;
            unknowns.insert(var, Unknown::Defined(definition));
            facts.push(fact);
        }
        facts.append(&mut stated);
        Ok(Problem { logic, unknowns, facts, denial })
    }
}

/// The radicand and the degree of a root that no quantifier reaches into.
fn as_root(terms: &Terms, term: TermId) -> Option<(TermId, u32)> {
    let radical = match (terms.op(term), terms.operands(term)) {
        _ if terms.has(term, Traits::BOUND) => return None,
        (Op::Radical(_), &[radicand]) if terms.as_number(radicand).is_some() => term,
        (Op::Ite, &[condition, outside, inside])
            if terms.op(outside) == Op::Apply(FunctionSymbol::UndefinedPower)
                && terms.op(condition) == Op::Compare(SignSet::NEGATIVE)
                && terms.operands(inside) == &terms.operands(condition)[..1] =>
        {
            inside
        }
        _ => return None,
    };
    let Op::Radical(degree) = terms.op(radical) else { return None };
    Some((terms.operands(radical)[0], degree))
}

/// Nothing is known of the root of a negative number.
fn is_root(logic: &mut Logic, var: Var, radicand: &RatPoly, degree: u32) -> Interruptible<Formula> {
    let root = Poly::var(var);
    let equation = logic.is_zero(&RatPoly::from(root.pow(degree)?).excess(radicand));
    let sign = logic.formulas.constraint(&root, SignSet::NONNEGATIVE);
    let outside = logic.formulas.constraint(&radicand.numerator, SignSet::NEGATIVE);
    let inside = logic.and([sign, equation]);
    Ok(logic.or([outside, inside]))
}

fn pair(value: &RatPoly) -> [Poly; 2] {
    [value.numerator.clone(), Poly::constant(value.denominator.clone())]
}

/// What is left of a claim without the conditions before it.
fn conclusion(terms: &Terms, mut claim: TermId) -> TermId {
    loop {
        claim = match (terms.op(claim), terms.shown_operands(claim)) {
            (Op::Or, [.., last]) => *last,
            (Op::Quantified(_), _) => terms.quantified(claim).1,
            _ => return claim,
        }
    }
}

/// With their signs in `root`.
pub fn parts(logic: &Logic, root: Formula) -> FxHashSet<Formula> {
    let (mut found, mut pending) = (FxHashSet::default(), vec![root]);
    while let Some(formula) = pending.pop() {
        if found.insert(formula) {
            let children = logic.formulas.node(formula).children().iter();
            pending.extend(children.map(|child| child.negated_if(formula.is_negated())));
        }
    }
    found
}

/// How to introduce a variable, and what is then known of it.
fn defined(logic: &mut Logic, meaning: &Meaning) -> Result<(Definition, Formula), Refusal> {
    let clauses = logic.consequences(meaning)?;
    Ok(match meaning {
        Meaning::Quotient { dividend, divisor } => {
            let above = dividend.numerator.scale(&divisor.denominator);
            let below = divisor.numerator.scale(&dividend.denominator);
            (Definition::Quotient([above, below]), logic.or(clauses.concat()))
        }
        &Meaning::Choice { condition, ref then, ref otherwise } => {
            let cases =
                clauses.iter().map(|clause| logic.and([!clause[0], clause[1]])).collect_vec();
            let definition = match logic.is_abs(meaning) {
                true => Definition::Absolute(pair(otherwise)),
                false => Definition::Choice(condition, pair(then), pair(otherwise)),
            };
            (definition, logic.or(cases))
        }
        _ => return Err(Refusal::unsupported("a power with a fraction that is no plain root")),
    })
}
