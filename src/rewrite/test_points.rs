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
        let [lead, is_real] = self.has_zeros(var, &zero.poly)?;
        Ok(self.formulas.and([lead, is_real, instance]))
    }

    /// States that `formula` holds for all small positive values of `var`.
    pub fn just_above_zero(&mut self, formula: Formula, var: Var) -> Interruptible<Formula> {
        self.substitute(
            formula,
            var,
            &TestPoint::After(Zero { poly: Poly::var(var), branch: Sign::Zero }),
        )
    }

    /// Two cases in which `inequality` holds at some zero of `quadratic`, whose leading coefficient does not vanish.
    /// Its values there are `u ± v√D`, and only the better one counts, so the sign of `v` is not needed.
    pub(super) fn at_either_zero(
        &mut self,
        var: Var,
        quadratic: &Poly,
        inequality: &Constraint,
    ) -> Interruptible<Vec<Formula>> {
        let [lead, is_real] = self.has_zeros(var, quadratic)?;
        let (formulas, factors) = (&mut *self.formulas, &mut self.factors);
        let [u, _, norm] =
            Substitution { formulas, factors, var }.surd(&inequality.poly, quadratic)?;
        let is_weak = inequality.signs.contains(Sign::Zero);
        let u_agrees = formulas.constraint(&u, inequality.signs);
        // A negative norm implies that `D` is positive.
        let v_outweighs = match is_weak {
            true => [formulas.constraint(&norm, SignSet::NONPOSITIVE), is_real],
            false => [formulas.constraint(&norm, SignSet::NEGATIVE), Formula::TRUE],
        };
        Ok([[u_agrees, is_real], v_outweighs].map(|[a, b]| formulas.and([lead, a, b])).to_vec())
    }

    /// That `poly` keeps its degree of one or two, and that its zeros are real.
    fn has_zeros(&mut self, var: Var, poly: &Poly) -> Interruptible<[Formula; 2]> {
        let lead = self.formulas.constraint(&poly.leading_coefficient(var), SignSet::NONZERO);
        let [c, b, a] = &poly.coefficients(var)[..] else { return Ok([lead, Formula::TRUE]) };
        let discriminant = &b.mul(b)? - &a.mul(c)?.scale(&Int::from(4));
        Ok([lead, self.formulas.constraint(&discriminant, SignSet::NONNEGATIVE)])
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
        let (remainder, correction) = self.reduced(poly, &zero.poly)?;
        if !remainder.contains(self.var) {
            let correction = if sign == Sign::Zero { Poly::one() } else { correction };
            let value = self.factors.multiply(&[remainder, correction])?;
            return Ok(self.formulas.constraint(&value, sign.into()));
        }
        let [u, v, norm] = self.surd(poly, &zero.poly)?;
        self.surd_has_sign([u, if zero.branch == Sign::Negative { -&v } else { v }, norm], sign)
    }

    /// A remainder and a factor whose product has the sign of `poly` at the zeros of `divisor`.
    fn reduced(&self, poly: &Poly, divisor: &Poly) -> Interruptible<(Poly, Poly)> {
        let steps = (poly.degree(self.var) + 1).saturating_sub(divisor.degree(self.var));
        let correction =
            if steps % 2 == 1 { divisor.leading_coefficient(self.var) } else { Poly::one() };
        Ok((poly.pseudo_remainder(divisor, self.var)?, correction))
    }

    /// `u`, `v` and a positive multiple of `u² - v²D`, where `poly` has the signs of `u ± v√D` at the zeros of `quadratic`.
    fn surd(&mut self, poly: &Poly, quadratic: &Poly) -> Interruptible<[Poly; 3]> {
        let (remainder, correction) = self.reduced(poly, quadratic)?;
        // At x = (-b ± √D) / 2a, the remainder sx + t is (2at - bs ± s√D) / 2a.
        let [c, b, a] = [0, 1, 2].map(|exponent| quadratic.coefficient(self.var, exponent));
        let [t, s] = [0, 1].map(|exponent| remainder.coefficient(self.var, exponent));
        let (at, bs) = (a.mul(&t)?, b.mul(&s)?);
        let resultant = &(&at - &bs).mul(&t)? + &c.mul(&s)?.mul(&s)?;
        // Dividing by `a` changes the sign once more.
        let correction = if correction == a { Poly::one() } else { a.clone() };
        Ok([
            self.factors.multiply(&[&(&at + &at) - &bs, correction.clone()])?,
            self.factors.multiply(&[s, correction])?,
            self.factors.multiply(&[a, resultant])?,
        ])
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
