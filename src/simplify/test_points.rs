//! Virtual substitution (Weispfenning) of the zeros of polynomials of degree one and two.

use itertools::Itertools;

use super::Rewriter;
use super::factors::Factors;
use crate::algebra::{Int, Poly, Sign, SignSet, Var};
use crate::budget::Interruptible;
use crate::formula::{Constraint, Formula, Formulas};

/// A zero of a polynomial of degree one or two whose leading coefficient does not vanish.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Zero {
    pub poly: Poly,
    /// For degree two, the sign of the square root, which is that of the derivative at a simple zero.
    pub branch: Sign,
}

/// A value to try for the variable.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TestPoint {
    MinusInfinity,
    At(Zero),
    /// An infinitesimal above the zero.
    After(Zero),
}

impl Rewriter<'_> {
    /// Formulas without `var` whose disjunction is `∃ var. formula`. All factors have degree at most two in it,
    /// but for those that are only required not to be zero.
    pub(super) fn by_test_points(
        &mut self,
        var: Var,
        formula: Formula,
    ) -> Interruptible<Vec<Formula>> {
        let formula = self.expand_products(var, formula)?;
        let minus = -&Poly::var(var);
        let mirrored = self
            .formulas
            .replace_polys(formula, |poly| poly.substitute(var, &minus, &Poly::one()))?;
        let (left, right) = (self.left_ends(var, formula), self.left_ends(var, mirrored));
        let (formula, points) =
            if right.len() < left.len() { (mirrored, right) } else { (formula, left) };
        let mut cases = Vec::new();
        for (guard, point) in points {
            let instance = self.substitute(formula, var, &point)?;
            cases.push(self.formulas.and([guard, instance]));
        }
        Ok(cases)
    }

    /// `formula` at `point`, together with the condition that the point is real.
    pub(super) fn substitute(
        &mut self,
        formula: Formula,
        var: Var,
        point: &TestPoint,
    ) -> Interruptible<Formula> {
        let factors = &mut self.factors;
        let instance = self.formulas.replace_atoms(formula, |formulas, atom| {
            let mut substitution = Substitution { formulas, factors, var };
            let sign = atom.signs.iter().next().expect("an atom has one sign");
            atom.poly
                .contains(var)
                .then(|| substitution.has_sign(&atom.poly, sign, point))
                .transpose()
        })?;
        let (TestPoint::At(zero) | TestPoint::After(zero)) = point else { return Ok(instance) };
        let lead = self.formulas.constraint(&zero.poly.leading_coefficient(var), SignSet::NONZERO);
        let is_real = match &zero.poly.coefficients(var)[..] {
            [c, b, a] => {
                let discriminant = &b.mul(b)? - &a.mul(c)?.scale(&Int::from(4));
                self.formulas.constraint(&discriminant, SignSet::NONNEGATIVE)
            }
            _ => Formula::TRUE,
        };
        Ok(self.formulas.and([lead, is_real, instance]))
    }

    /// Writes the sign of each product that is not linear in `var` by the signs of its factors.
    fn expand_products(&mut self, var: Var, formula: Formula) -> Interruptible<Formula> {
        let factors = &mut self.factors;
        self.formulas.replace_atoms(formula, |formulas, atom| {
            if atom.poly.degree(var) < 2 {
                return Ok(None);
            }
            let (mut negative, mut positive) = (Formula::FALSE, Formula::TRUE);
            let mut zeros = Vec::new();
            for (factor, exponent) in factors.of(&atom.poly)?.iter() {
                let [below, zero, above] =
                    Sign::ALL.map(|sign| formulas.constraint(factor, sign.into()));
                let (flips, keeps) =
                    if exponent % 2 == 1 { (below, above) } else { (Formula::FALSE, !zero) };
                [negative, positive] =
                    [(negative, positive), (positive, negative)].map(|(same, other)| {
                        let ways = [formulas.and([keeps, same]), formulas.and([flips, other])];
                        formulas.or(ways)
                    });
                zeros.push(zero);
            }
            Ok(Some(match atom.signs {
                SignSet::NEGATIVE => negative,
                SignSet::POSITIVE => positive,
                _ => formulas.or(zeros),
            }))
        })
    }

    /// The points at which a literal can turn true as `var` rises, each with the condition for that.
    fn left_ends(&mut self, var: Var, formula: Formula) -> Vec<(Formula, TestPoint)> {
        let mut points = vec![(Formula::TRUE, TestPoint::MinusInfinity)];
        let leaves = self
            .formulas
            .signed_leaves(formula)
            .into_iter()
            .filter_map(|leaf| self.formulas.as_constraint(leaf));
        // A disequation of higher degree names no points. It holds just after any other point, unless it never does.
        let (high, low): (Vec<_>, Vec<_>) = leaves.partition(|of| of.poly.degree(var) > 2);
        assert!(high.iter().all(|of| of.signs == SignSet::NONZERO), "products have been expanded");
        let interiors = low
            .iter()
            .filter(|_| !high.is_empty())
            .map(|of| Constraint { signs: of.signs & SignSet::NONZERO, ..of.clone() });
        for Constraint { poly, signs } in
            interiors.filter(|of| of.signs != SignSet::EMPTY).chain(low.iter().cloned())
        {
            let is_closed = signs.contains(Sign::Zero);
            let point = |zero| if is_closed { TestPoint::At(zero) } else { TestPoint::After(zero) };
            // The signs of the derivative with which the polynomial enters `signs`.
            let entering = if is_closed { -!signs } else { signs };
            let mut coefficients = poly.coefficients(var);

            let mut is_linear = Formula::TRUE;
            if let [_, _, lead] = &coefficients[..] {
                let zeros = entering.iter().map(|branch| Zero { poly: poly.clone(), branch });
                points.extend(zeros.map(|zero| (Formula::TRUE, point(zero))));
                is_linear = self.formulas.constraint(lead, SignSet::ZERO);
                coefficients.pop();
            }
            if let [_, slope] = &coefficients[..] {
                let enters = self.formulas.constraint(slope, entering);
                let poly = Poly::from_coefficients(var, &coefficients);
                let guard = self.formulas.and([is_linear, enters]);
                points.push((guard, point(Zero { poly, branch: Sign::Zero })));
            }
        }
        points.into_iter().filter(|(guard, _)| *guard != Formula::FALSE).unique().collect()
    }
}

struct Substitution<'a> {
    formulas: &'a mut Formulas,
    factors: &'a mut Factors,
    var: Var,
}

impl Substitution<'_> {
    fn has_sign(&mut self, poly: &Poly, sign: Sign, point: &TestPoint) -> Interruptible<Formula> {
        match point {
            TestPoint::At(zero) => self.at_zero(poly, sign, zero),
            _ if sign == Sign::Zero => {
                let coefficients = poly.coefficients(self.var);
                let zeros =
                    coefficients.iter().map(|of| self.formulas.constraint(of, SignSet::ZERO));
                let zeros = zeros.collect_vec();
                Ok(self.formulas.and(zeros))
            }
            TestPoint::MinusInfinity => Ok(self.at_minus_infinity(poly, sign)),
            TestPoint::After(zero) => self.after_zero(poly, sign, zero),
        }
    }

    /// The highest coefficient that does not vanish decides.
    fn at_minus_infinity(&mut self, poly: &Poly, sign: Sign) -> Formula {
        let mut lower = Formula::FALSE;
        for (coefficient, exponent) in poly.coefficients(self.var).iter().zip(0..) {
            let needed = sign * Sign::Negative.pow(exponent);
            let decides = self.formulas.constraint(coefficient, needed.into());
            let vanishes = self.formulas.constraint(coefficient, SignSet::ZERO);
            lower = self.formulas.and([vanishes, lower]);
            lower = self.formulas.or([decides, lower]);
        }
        lower
    }

    /// The first derivative that does not vanish decides.
    fn after_zero(&mut self, poly: &Poly, sign: Sign, zero: &Zero) -> Interruptible<Formula> {
        let var = self.var;
        let derive = |poly: &Poly| poly.contains(var).then(|| poly.derivative(var));
        let mut higher = Formula::FALSE;
        for derivative in
            std::iter::successors(Some(poly.clone()), derive).collect_vec().iter().rev()
        {
            let decides = self.at_zero(derivative, sign, zero)?;
            let opposes = self.at_zero(derivative, -sign, zero)?;
            higher = self.formulas.and([!opposes, higher]);
            higher = self.formulas.or([decides, higher]);
        }
        Ok(higher)
    }

    fn at_zero(&mut self, poly: &Poly, sign: Sign, zero: &Zero) -> Interruptible<Formula> {
        let var = self.var;
        let lead = zero.poly.leading_coefficient(var);
        // The remainder is `leadᵉ · poly` at the zero.
        let exponent = (poly.degree(var) + 1).saturating_sub(zero.poly.degree(var));
        let remainder = poly.pseudo_remainder(&zero.poly, var)?;
        let correction = |exponent: u32| match exponent % 2 == 1 && sign != Sign::Zero {
            true => lead.clone(),
            false => Poly::one(),
        };
        if !remainder.contains(var) {
            let value = self.factors.multiply(&[remainder, correction(exponent)])?;
            return Ok(self.formulas.constraint(&value, sign.into()));
        }
        // At x = (-b ± √D) / 2a, the remainder sx + t is (2at - bs ± s√D) / 2a.
        let [c, b, a] = [0, 1, 2].map(|exponent| zero.poly.coefficient(var, exponent));
        let [t, s] = [0, 1].map(|exponent| remainder.coefficient(var, exponent));
        let (at, bs) = (a.mul(&t)?, b.mul(&s)?);
        let rational = &(&at + &at) - &bs;
        let radical = if zero.branch == Sign::Negative { -&s } else { s.clone() };
        let resultant = &(&at - &bs).mul(&t)? + &c.mul(&s)?.mul(&s)?;
        let norm = self.factors.multiply(&[a, resultant])?;
        let rational = self.factors.multiply(&[rational, correction(exponent + 1)])?;
        let radical = self.factors.multiply(&[radical, correction(exponent + 1)])?;
        self.surd_has_sign([rational, radical, norm], sign)
    }

    /// States the sign of `u + v√D`, given `u`, `v` and a positive multiple of `u² - v²D`.
    fn surd_has_sign(&mut self, [u, v, norm]: [Poly; 3], sign: Sign) -> Interruptible<Formula> {
        let formulas = &mut *self.formulas;
        if sign == Sign::Zero {
            let opposed =
                formulas.constraint(&self.factors.multiply(&[u, v])?, SignSet::NONPOSITIVE);
            let balanced = formulas.constraint(&norm, SignSet::ZERO);
            return Ok(formulas.and([opposed, balanced]));
        }
        let u_agrees = formulas.constraint(&u, sign.into());
        let v_allows = formulas.constraint(&v, !SignSet::from(-sign));
        let u_outweighs = formulas.constraint(&norm, SignSet::POSITIVE);
        let v_outweighs = formulas.constraint(&norm, SignSet::NEGATIVE);
        let either = formulas.or([u_agrees, v_outweighs]);
        let ways = [formulas.and([u_agrees, u_outweighs]), formulas.and([v_allows, either])];
        Ok(formulas.or(ways))
    }
}
