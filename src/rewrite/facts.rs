//! What is known at a place in a formula, and the signs that follow from it.

use dashu_base::Abs;
use rustc_hash::{FxHashMap, FxHashSet};

use super::exact_interval::ExactInterval;
use crate::algebra::{Monomial, Poly, Rat, Sign, SignSet, Term, Var};
use crate::budget::{Interruptible, charge};
use crate::formula::{Constraint, Formula};
use crate::rewrite::tuning::{BOUNDED_EXPONENT, COMBINED_FACTS, COMBINED_TERMS, SHIFTED_TERMS};

/// A normalized polynomial without its constant term, scaled to coprime coefficients. A long one stays whole.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Shape {
    Var(Var),
    Other(Poly),
}

/// The values that a [`Shape`] can take.
#[derive(Clone, Debug, Default)]
struct Values {
    range: ExactInterval,
    /// The latest value that was excluded, and the number zero.
    excluded: Option<Rat>,
    excludes_zero: bool,
}

impl Values {
    fn signs(&self, origin: &Rat) -> SignSet {
        let excluded =
            self.excluded.as_ref() == Some(origin) || (self.excludes_zero && origin.is_zero());
        self.range.signs(origin) & if excluded { SignSet::NONZERO } else { SignSet::ANY }
    }
}

#[derive(Debug)]
enum Change {
    Values(Shape, Values),
    Formula(Formula),
    Constraint,
}

/// Assumptions that can be taken back in reverse order. All polynomials given to it are normalized.
#[derive(Debug, Default)]
pub struct Facts {
    values: FxHashMap<Shape, Values>,
    formulas: FxHashSet<Formula>,
    /// The short constraints on more than a variable.
    constraints: Vec<Constraint>,
    trail: Vec<Change>,
}

/// A state of [`Facts`] to return to.
#[derive(Clone, Copy)]
pub struct Mark(usize);

impl Facts {
    pub fn mark(&self) -> Mark {
        Mark(self.trail.len())
    }

    pub fn undo(&mut self, mark: Mark) {
        for change in self.trail.drain(mark.0..).rev() {
            match change {
                Change::Values(shape, values) => _ = self.values.insert(shape, values),
                Change::Formula(formula) => _ = self.formulas.remove(&formula),
                Change::Constraint => _ = self.constraints.pop(),
            }
        }
    }

    pub fn assume_formula(&mut self, formula: Formula) {
        if self.formulas.insert(formula) {
            self.trail.push(Change::Formula(formula));
        }
    }

    pub fn truth(&self, formula: Formula) -> Option<bool> {
        [true, false].into_iter().find(|&is| self.formulas.contains(&formula.negated_if(!is)))
    }

    pub fn assume(&mut self, poly: &Poly, signs: SignSet) {
        let (shape, origin) = shape_of(poly);
        let is_short = matches!(shape, Shape::Other(_)) && poly.terms().len() <= COMBINED_TERMS;
        if is_short && signs != SignSet::NONZERO {
            self.constraints.push(Constraint { poly: poly.clone(), signs });
            self.trail.push(Change::Constraint);
        }
        let values = self.values.entry(shape.clone()).or_default();
        self.trail.push(Change::Values(shape, values.clone()));
        let stated = ExactInterval::of_signs(signs & values.signs(&origin), &origin);
        values.range = std::mem::take(&mut values.range).intersect(stated);
        match signs == SignSet::NONZERO {
            true if origin.is_zero() => values.excludes_zero = true,
            true => values.excluded = Some(origin),
            false => {}
        }
    }

    /// A positive multiple of `poly`, with the variables whose value is known replaced.
    pub fn specialize(&self, poly: &Poly) -> Interruptible<Poly> {
        let value = |var| self.values.get(&Shape::Var(var))?.range.as_point();
        if poly.vars().into_iter().any(|var| value(var).is_some()) {
            poly.specialize(value)
        } else {
            Ok(poly.clone())
        }
    }

    /// The signs that the constraints on `poly` plus a constant allow.
    pub fn stated_signs(&self, poly: &Poly) -> SignSet {
        let (shape, origin) = shape_of(poly);
        self.values.get(&shape).map_or(SignSet::ANY, |values| values.signs(&origin))
    }

    /// The signs that `poly` can have, by its own constraints, its terms, and one other constraint.
    pub fn signs(&self, poly: &Poly) -> SignSet {
        let mut signs = self.stated_signs(poly) & self.signs_by_terms(poly);
        if (2..=COMBINED_TERMS).contains(&poly.terms().len()) {
            for fact in self.constraints.iter().rev().take(COMBINED_FACTS) {
                if signs.iter().count() > 1 {
                    signs = signs & self.signs_by_fact(poly, fact);
                }
            }
        }
        signs
    }

    pub fn term_signs(&self, term: &Term) -> SignSet {
        let powers = term.monomial.powers().iter();
        powers.fold(Sign::of_int(&term.coefficient).into(), |signs, power| {
            let values = self.values.get(&Shape::Var(power.var));
            signs * values.map_or(SignSet::ANY, |of| of.signs(&Rat::ZERO)).pow(power.exponent)
        })
    }

    fn signs_by_terms(&self, poly: &Poly) -> SignSet {
        if let [term] = poly.terms() {
            return self.term_signs(term);
        }
        let mut sum = ExactInterval::point(&Rat::ZERO);
        for term in poly.terms() {
            charge(30);
            let magnitude = self.magnitude(&term.monomial)
                * &ExactInterval::point(&term.coefficient.clone().abs().into());
            sum = sum + magnitude.with_signs(self.term_signs(term));
            if sum.is_everything() {
                break;
            }
        }
        sum.signs(&Rat::ZERO)
    }

    fn magnitude(&self, monomial: &Monomial) -> ExactInterval {
        let mut product = ExactInterval::point(&Rat::ONE);
        for power in monomial.powers() {
            let values = self.values.get(&Shape::Var(power.var));
            let signs = values.map_or(SignSet::ANY, |values| values.signs(&Rat::ZERO));
            let mut factor = ExactInterval::of_signs(signs.pow(2), &Rat::ZERO);
            if let Some(values) = values.filter(|_| power.exponent <= BOUNDED_EXPONENT) {
                factor = factor.intersect(values.range.magnitude());
            }
            for _ in 0..power.exponent.min(BOUNDED_EXPONENT) {
                charge(10);
                product = product * &factor;
            }
        }
        product
    }

    /// Writes a positive multiple of `poly` as a multiple of the fact plus a rest without their first common term.
    fn signs_by_fact(&self, poly: &Poly, fact: &Constraint) -> SignSet {
        charge(2 * fact.poly.terms().len());
        let common = fact.poly.terms().iter().find_map(|theirs| {
            let at = poly.terms().binary_search_by(|ours| theirs.monomial.cmp(&ours.monomial));
            Some((&poly.terms()[at.ok()?], theirs)).filter(|_| !theirs.monomial.is_one())
        });
        let Some((ours, theirs)) = common else { return SignSet::ANY };
        let multiple = &ours.coefficient * theirs.coefficient.signum();
        let rest = &poly.scale(&theirs.coefficient.clone().abs()) - &fact.poly.scale(&multiple);
        sum_of_signs(fact.signs * Sign::of_int(&multiple).into(), self.signs_by_terms(&rest))
    }
}

pub fn sum_of_signs(left: SignSet, right: SignSet) -> SignSet {
    let sums = left.iter().flat_map(|a| {
        right.iter().map(move |b| match (a, b) {
            (Sign::Zero, sign) | (sign, Sign::Zero) => sign.into(),
            _ if a == b => a.into(),
            _ => SignSet::ANY,
        })
    });
    sums.fold(SignSet::EMPTY, |all, signs| all | signs)
}

/// The shape of `poly`, and the value of the shape at which `poly` is zero.
fn shape_of(poly: &Poly) -> (Shape, Rat) {
    charge(10 + 4 * poly.terms().len());
    let constant = poly.constant_term();
    let lead = &poly.terms()[0];
    let varying = poly.terms().len() - usize::from(!constant.is_zero());
    if varying == 1 && lead.monomial.total_degree() == 1 {
        let origin = Rat::from_parts_signed(-constant, lead.coefficient.clone());
        return (Shape::Var(lead.monomial.powers()[0].var), origin);
    }
    if constant.is_zero() || varying > SHIFTED_TERMS {
        return (Shape::Other(poly.clone()), Rat::ZERO);
    }
    let shape = Poly::from_terms(poly.terms()[..varying].iter().cloned());
    let origin = Rat::from_parts_signed(-constant, shape.content());
    (Shape::Other(shape.normalized()), origin)
}
