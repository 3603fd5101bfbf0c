//! Simplifies each part of a formula under what its surroundings state (Dolzmann and Sturm's deep simplification).

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Rewriter;
use super::atoms::weight;
use super::factors::Factors;
use super::facts::Facts;
use crate::algebra::{Int, Poly, Sign, SignSet};
use crate::budget::{Interruptible, spend};
use crate::formula::{Constraint, Formula, Formulas, Node};
use crate::rewrite::tuning::{CONJUNCTION_ROUNDS, NODE_VISITS, SIMPLIFIED_DEPTH};

impl Rewriter<'_> {
    /// An equivalent formula, given that `context` holds, with factored atoms and without evident redundancy.
    pub fn simplify(&mut self, formula: Formula, context: Formula) -> Interruptible<Formula> {
        let fuel = NODE_VISITS * self.formulas.descendants(&[formula]).len();
        let (formulas, factors) = (&mut *self.formulas, &mut self.factors);
        let mut deep = Deep { formulas, factors, facts: Facts::default(), fuel, depth: 0 };
        for conjunct in deep.formulas.conjuncts(&[context]) {
            deep.assume(conjunct)?;
        }
        deep.simplify(formula, false)
    }
}

struct Deep<'a> {
    formulas: &'a mut Formulas,
    factors: &'a mut Factors,
    facts: Facts,
    fuel: usize,
    depth: usize,
}

impl Deep<'_> {
    /// With `dual`, the negation of `formula` is what stands in the input.
    fn simplify(&mut self, formula: Formula, dual: bool) -> Interruptible<Formula> {
        spend(10)?;
        if let Some(truth) = formula.as_constant().or_else(|| self.facts.truth(formula)) {
            return Ok(Formula::constant(truth));
        }
        if let Some(Constraint { poly, signs }) =
            self.formulas.as_constraint(formula.negated_if(dual))
        {
            return Ok(self.constraint(&poly, signs)?.negated_if(dual));
        }
        let cost = self.formulas.node(formula).children().len();
        if self.fuel < cost || self.depth == SIMPLIFIED_DEPTH {
            return Ok(formula);
        }
        self.fuel -= cost;
        self.depth += 1;
        let dual = dual != formula.is_negated();
        let simplified = match self.formulas.node(formula).clone() {
            Node::And(operands) => self.conjunction(&operands, dual)?,
            Node::Xor([a, b]) => {
                let (a, b) = (self.simplify(a, false)?, self.simplify(b, false)?);
                self.formulas.xor(a, b)
            }
            Node::Ite([test, a, b]) => {
                let test = self.simplify(test, false)?;
                let (a, b) = (self.branch(test, a, dual)?, self.branch(!test, b, dual)?);
                self.formulas.ite(test, a, b)
            }
            Node::Exists(binder, body) => {
                let body = self.simplify(body, false)?;
                self.formulas.exists(*binder, body)
            }
            _ => formula.positive(),
        };
        self.depth -= 1;
        Ok(simplified.negated_if(formula.is_negated()))
    }

    fn branch(&mut self, test: Formula, branch: Formula, dual: bool) -> Interruptible<Formula> {
        let mark = self.facts.mark();
        self.assume(test)?;
        let simplified = self.simplify(branch, dual);
        self.facts.undo(mark);
        simplified
    }

    fn assume(&mut self, formula: Formula) -> Interruptible<()> {
        self.facts.assume_formula(formula);
        let Some(Constraint { poly, signs }) = self.formulas.as_constraint(formula) else {
            return Ok(());
        };
        self.facts.assume(&poly, signs);
        if !signs.contains(Sign::Zero) {
            for (factor, _) in self.factors.of(&poly)?.iter().filter(|(of, _)| *of != poly) {
                self.facts.assume(factor, SignSet::NONZERO);
            }
        }
        Ok(())
    }

    fn conjunction(&mut self, operands: &[Formula], dual: bool) -> Interruptible<Formula> {
        let mut operands = self.formulas.conjuncts(operands);
        self.fuel = self.fuel.saturating_sub(operands.len());
        for _ in 0..CONJUNCTION_ROUNDS {
            let mark = self.facts.mark();
            let has_new_literal = self.simplify_in_turn(&mut operands, dual)?;
            self.facts.undo(mark);
            self.merge_bounds(&mut operands);
            if !has_new_literal {
                break;
            }
        }
        Ok(self.factor_out(operands))
    }

    /// Simplifies each operand under those before it, simple ones first. Tells whether earlier ones may gain from another round.
    fn simplify_in_turn(&mut self, operands: &mut Vec<Formula>, dual: bool) -> Interruptible<bool> {
        operands.sort_by_cached_key(|&operand| match self.formulas.as_constraint(operand) {
            Some(atom) => (0, 2 * weight(&atom.poly) + usize::from(atom.signs != SignSet::ZERO)),
            None => (self.formulas.node(operand).children().len(), 0),
        });
        let mut has_new_literal = false;
        for operand in std::mem::take(operands) {
            let simplified = self.simplify(operand, dual)?;
            if simplified == Formula::FALSE {
                *operands = vec![simplified];
                return Ok(false);
            }
            for part in self.formulas.conjuncts(&[simplified]) {
                let is_literal = self.formulas.node(part).children().is_empty();
                has_new_literal |= is_literal && part != operand && !operands.is_empty();
                self.assume(part)?;
                operands.push(part);
            }
        }
        Ok(has_new_literal)
    }

    /// Joins the constraints on one polynomial, and drops bounds that a later one tightens.
    fn merge_bounds(&mut self, operands: &mut Vec<Formula>) {
        let mut constraints: IndexMap<Poly, SignSet, FxBuildHasher> = IndexMap::default();
        operands.retain(|&operand| {
            let Some(atom) = self.formulas.as_constraint(operand) else { return true };
            let signs = constraints.entry(atom.poly).or_insert(SignSet::ANY);
            *signs = *signs & atom.signs;
            false
        });
        let mut later = Facts::default();
        for (poly, signs) in constraints.into_iter().rev() {
            if !later.stated_signs(&poly).is_subset(signs) {
                later.assume(&poly, signs);
                operands.push(self.formulas.constraint(&poly, signs));
            }
        }
    }

    /// The conjunction of `operands`, with `(a ∨ b) ∧ (a ∨ c)` written as `a ∨ (b ∧ c)`.
    fn factor_out(&mut self, operands: Vec<Formula>) -> Formula {
        let formulas = &mut *self.formulas;
        let parts = |formulas: &Formulas, operand: Formula| match formulas.node(operand) {
            Node::And(negated) if operand.is_negated() => negated.iter().map(|&at| !at).collect(),
            _ => vec![operand],
        };
        let sets = operands.iter().map(|&at| FxHashSet::from_iter(parts(formulas, at)));
        let common = sets.reduce(|all, set| &all & &set).unwrap_or_default();
        if common.is_empty() || operands.len() == 1 {
            return formulas.and(operands);
        }
        let mut rests = Vec::new();
        for operand in operands {
            let rest = parts(formulas, operand).into_iter().filter(|part| !common.contains(part));
            rests.push(formulas.or(rest));
        }
        let rest = formulas.and(rests);
        formulas.or(common.into_iter().chain([rest]))
    }

    /// Drops the factors whose sign is known, and splits off those that matter only where they vanish.
    fn constraint(&mut self, poly: &Poly, signs: SignSet) -> Interruptible<Formula> {
        let poly = self.facts.specialize(poly)?;
        if poly.is_constant() {
            return Ok(self.formulas.constraint(&poly, signs));
        }
        let mut signs = signs * poly.leading_sign().into();
        let poly = poly.normalized();
        let product = self.factors.of(&poly)?;
        let known = self.signs(&poly)?;
        if matches!(*product, [(_, 1)]) || known.is_subset(signs) || known.is_subset(!signs) {
            return self.irreducible(&poly, signs, known);
        }
        signs = sharpen(signs, known);
        let at_zero = signs.contains(Sign::Zero);
        let vanishing = if at_zero { SignSet::ZERO } else { SignSet::NONZERO };
        let (mut parts, mut signed) = (Vec::new(), Vec::new());
        for (factor, exponent) in product.iter() {
            let known = self.signs(factor)?;
            let power = known.pow(*exponent);
            if signs != vanishing && SignSet::NONZERO.is_subset(power) {
                signed.push(factor.clone());
                continue;
            }
            signs = if power.contains(Sign::Negative) { -signs } else { signs };
            parts.push(self.irreducible(factor, vanishing, known)?);
        }
        let rest = self.factors.multiply(&signed)?;
        parts.push(match signed.is_empty() {
            true => self.formulas.constraint(&rest, signs),
            false => self.signs(&rest).and_then(|known| self.irreducible(&rest, signs, known))?,
        });
        Ok(if at_zero { self.formulas.or(parts) } else { self.formulas.and(parts) })
    }

    fn signs(&mut self, poly: &Poly) -> Interruptible<SignSet> {
        let as_squares = match self.factors.squares(poly)? {
            Some(squares) if squares.iter().any(Poly::is_constant) => SignSet::POSITIVE,
            Some(_) => SignSet::NONNEGATIVE,
            None => SignSet::ANY,
        };
        Ok(as_squares & self.facts.signs(poly))
    }

    /// A constraint that is not split into factors, on a polynomial with the `known` signs.
    fn irreducible(
        &mut self,
        poly: &Poly,
        signs: SignSet,
        known: SignSet,
    ) -> Interruptible<Formula> {
        if known.is_subset(signs) || known.is_subset(!signs) {
            return Ok(Formula::constant(known.is_subset(signs)));
        }
        let signs = sharpen(signs, known);
        let splits = signs == SignSet::ZERO && known != SignSet::ANY && poly.terms().len() > 1;
        let Some(summands) = splits.then(|| self.summands(poly)).transpose()?.flatten() else {
            return Ok(self.formulas.constraint(poly, signs));
        };
        let zeros = summands.iter().map(|summand| self.constraint(summand, SignSet::ZERO));
        let zeros = zeros.collect::<Interruptible<Vec<Formula>>>()?;
        Ok(self.formulas.and(zeros))
    }

    /// Simpler polynomials whose common zeros are those of `poly`, because it sums terms of one sign.
    fn summands(&mut self, poly: &Poly) -> Interruptible<Option<Vec<Poly>>> {
        let terms = poly.terms().iter();
        if terms.clone().all(|term| self.facts.term_signs(term).is_subset(SignSet::NONNEGATIVE)) {
            return Ok(Some(terms.map(|at| Poly::term(Int::ONE, at.monomial.clone())).collect()));
        }
        Ok(self.factors.squares(poly)?.map(|squares| squares.to_vec()))
    }
}

/// `signs`, or `=` or `≠` if that means the same among the `known` signs.
fn sharpen(signs: SignSet, known: SignSet) -> SignSet {
    match (signs & known, !signs & known) {
        (SignSet::ZERO, _) => SignSet::ZERO,
        (_, SignSet::ZERO) => SignSet::NONZERO,
        _ => signs,
    }
}
