//! Greatest common divisors of polynomials in several variables.

use std::collections::BTreeMap;

use dashu_base::Gcd;

use super::dense::Dense;
use super::modular::{Anchor, Field, Plane, PlaneProblem, Residue, interpolate, trimmed};
use super::number::{self, norm_bits};
use super::{Int, Monomial, Poly, Power, Term, Var};
use crate::budget::{Interruptible, spend};

impl Poly {
    /// The normalized greatest common divisor.
    pub fn gcd(&self, other: &Poly) -> Interruptible<Poly> {
        if self.is_zero() || other.is_zero() || self == other {
            return Ok(if self.is_zero() { other } else { self }.normalized());
        }
        let (own_monomial, a) = self.split_monomial()?;
        let (other_monomial, b) = other.split_monomial()?;
        let monomial = Poly::term(Int::ONE, own_monomial.gcd(&other_monomial));
        gcd_without_monomials(&a.normalized(), &b.normalized())?.mul(&monomial)
    }

    /// The greatest monomial that divides this non-zero polynomial, and the quotient by it.
    pub(super) fn split_monomial(&self) -> Interruptible<(Monomial, Poly)> {
        let mut monomials = self.terms().iter().rev().map(|term| &term.monomial);
        let mut common = monomials.next().cloned().unwrap_or_default();
        while let (false, Some(monomial)) = (common.is_one(), monomials.next()) {
            common = common.gcd(monomial);
        }
        let quotient = self.divide_exactly(&Poly::term(Int::ONE, common.clone()))?;
        Ok((common, quotient))
    }

    /// The normalized gcd of the coefficients in `var`.
    pub(super) fn content_in(&self, var: Var) -> Interruptible<Poly> {
        gcd_of_all(self.coefficients(var))
    }

    /// The normalized quotient by the content in `var`.
    pub(super) fn primitive_in(&self, var: Var) -> Interruptible<Poly> {
        self.normalized().divide_exactly(&self.content_in(var)?)
    }

    /// A bound on the bits of any divisor, even after it has been given this leading coefficient.
    pub(super) fn divisor_bits(&self) -> usize {
        let norm = norm_bits(self.terms().iter().map(|term| &term.coefficient));
        norm + self.degrees().total_degree() as usize
    }

    /// Applies a monotone `map` to each exponent of a variable in `strides`, and its exponent there.
    fn map_exponents(&self, strides: &Monomial, map: impl Fn(u32, u32) -> u32) -> Poly {
        let power = |&Power { var, exponent }: &Power| Power {
            var,
            exponent: map(exponent, strides.degree(var).max(1)),
        };
        Poly::from_sorted(self.terms().iter().map(|term| Term {
            monomial: Monomial::from_descending(term.monomial.powers().iter().map(power)),
            coefficient: term.coefficient.clone(),
        }))
    }

    /// The coefficients with respect to all variables that `kept` lacks.
    fn coefficients_over(&self, kept: &Monomial) -> Vec<Poly> {
        let mut groups: BTreeMap<Monomial, Vec<Term>> = BTreeMap::new();
        let is_kept =
            |power: &Power| kept.powers().binary_search_by(|k| power.var.cmp(&k.var)).is_ok();
        for Term { monomial, coefficient } in self.terms() {
            let powers = monomial.powers().iter().copied();
            let key = Monomial::from_descending(powers.clone().filter(|power| !is_kept(power)));
            let monomial = Monomial::from_descending(powers.filter(is_kept));
            groups
                .entry(key)
                .or_default()
                .push(Term { monomial, coefficient: coefficient.clone() });
        }
        groups.into_values().map(Poly::from_sorted).collect()
    }
}

fn gcd_of_all(mut polys: Vec<Poly>) -> Interruptible<Poly> {
    polys.retain(|poly| !poly.is_zero());
    polys.sort_by_key(|poly| poly.terms().len());
    let mut gcd = polys.first().map(Poly::normalized).unwrap_or_default();
    for (index, poly) in polys.iter().enumerate().skip(1) {
        if gcd.is_constant() {
            break;
        }
        // What divides the first two mostly divides all.
        if index == 1 || poly.divide(&gcd)?.is_none() {
            gcd = gcd.gcd(poly)?;
        }
    }
    Ok(gcd)
}

fn gcd_without_monomials(a: &Poly, b: &Poly) -> Interruptible<Poly> {
    spend(a.terms().len() + b.terms().len())?;
    let (a_degrees, b_degrees) = (a.degrees(), b.degrees());
    let shared = a_degrees.gcd(&b_degrees);
    let Some(main) = shared.powers().iter().min_by_key(|power| power.exponent).map(|p| p.var)
    else {
        return Ok(Poly::one());
    };
    if a == b {
        return Ok(a.clone());
    }
    if shared.powers().len() < a_degrees.powers().len().max(b_degrees.powers().len()) {
        return gcd_of_all([a.coefficients_over(&shared), b.coefficients_over(&shared)].concat());
    }
    let strides = common_strides(&shared, a, b);
    if !strides.is_one() {
        let [a, b] = [a, b].map(|poly| poly.map_exponents(&strides, |exponent, k| exponent / k));
        return Ok(
            gcd_without_monomials(&a, &b)?.map_exponents(&strides, |exponent, k| exponent * k)
        );
    }
    if shared.powers().len() == 1 {
        return Ok(Dense::from_poly(a).gcd(&Dense::from_poly(b))?.to_poly(main));
    }
    let content = gcd_of_all([a.coefficients(main), b.coefficients(main)].concat())?;
    let vars = a.vars();
    let mut attempt = 0;
    loop {
        if let Some(gcd) = primitive_gcd(a, b, main, &Anchor::new(main, &vars, attempt), attempt)? {
            return gcd.mul(&content);
        }
        attempt += 1;
    }
}

/// Each variable whose exponents all have a common divisor above one, to the power of the greatest.
fn common_strides(shared: &Monomial, a: &Poly, b: &Poly) -> Monomial {
    Monomial::from_descending(shared.powers().iter().filter_map(|&Power { var, exponent }| {
        let mut terms = a.terms().iter().chain(b.terms());
        let exponent = terms.try_fold(exponent, |stride, term| {
            Some(stride.gcd(term.monomial.degree(var))).filter(|&stride| stride > 1)
        })?;
        Some(Power { var, exponent })
    }))
}

/// The part of the gcd that is primitive in `main`, unless the anchor or a prime is unlucky.
fn primitive_gcd(
    a: &Poly,
    b: &Poly,
    main: Var,
    anchor: &Anchor,
    attempt: usize,
) -> Interruptible<Option<Poly>> {
    let field = Field::large_primes(attempt).next().expect("primes do not end");
    let Some(image) = gcd_image(field, anchor, main, a, b)? else { return Ok(None) };
    let degree = image.len() as u32 - 1;
    let candidate = if degree == 0 {
        return Ok(Some(Poly::one()));
    } else if let Some(whole) = [a, b].into_iter().find(|poly| poly.degree(main) == degree) {
        whole.primitive_in(main)?
    } else {
        let (a_leading, b_leading) = (a.leading_coefficient(main), b.leading_coefficient(main));
        let content = number::gcd(&a_leading.content(), &b_leading.content());
        let scale = a_leading.gcd(&b_leading)?.scale(&content);
        let problem = ScaledGcd { inputs: [a, b, &scale], anchor, main, length: image.len() };
        let limit = a.divisor_bits().min(b.divisor_bits());
        match interpolate(&problem, &problem.inputs, anchor, limit)? {
            Some(coefficients) => {
                Poly::from_coefficients(main, &coefficients).primitive_in(main)?
            }
            None => return Ok(None),
        }
    };
    // The degree of an image bounds that of the gcd, so a common divisor of that degree is the gcd.
    let is_gcd = candidate.degree(main) == degree
        && b.divide(&candidate)?.is_some()
        && a.divide(&candidate)?.is_some();
    Ok(is_gcd.then_some(candidate))
}

/// The monic gcd at the anchor, unless a leading coefficient vanishes there.
fn gcd_image(
    field: Field,
    anchor: &Anchor,
    main: Var,
    a: &Poly,
    b: &Poly,
) -> Interruptible<Option<Vec<Residue>>> {
    let (a_image, b_image) = (anchor.image(field, a)?, anchor.image(field, b)?);
    if a_image.len() <= a.degree(main) as usize || b_image.len() <= b.degree(main) as usize {
        return Ok(None);
    }
    field.gcd(a_image, b_image).map(Some)
}

/// The multiple of the gcd of the first two inputs whose leading coefficient is the third.
struct ScaledGcd<'a> {
    inputs: [&'a Poly; 3],
    anchor: &'a Anchor,
    main: Var,
    /// The number of coefficients of the gcd.
    length: usize,
}

impl PlaneProblem for ScaledGcd<'_> {
    fn start(&self, field: Field) -> Interruptible<Option<Vec<Residue>>> {
        let [a, b, scale] = self.inputs;
        let gcd = gcd_image(field, self.anchor, self.main, a, b)?;
        let Some(mut gcd) = gcd.filter(|gcd| gcd.len() == self.length) else { return Ok(None) };
        field.scale(&mut gcd, self.anchor.image(field, scale)?[0]);
        Ok(Some(gcd))
    }

    /// Newton's interpolation, until a new point changes nothing.
    fn extend(
        &self,
        field: Field,
        inputs: &[Plane],
        at: Residue,
        known: &[Residue],
    ) -> Interruptible<Option<Plane>> {
        let width = |plane: &Plane| plane.iter().map(Vec::len).max().unwrap_or(0);
        let (a_width, b_width) = (width(&inputs[0]), width(&inputs[1]));
        let mut rng = fastrand::Rng::with_seed(at);
        let mut unknowns: Plane = known.iter().map(|&value| vec![value]).collect();
        let mut basis = vec![field.neg(at), field.one()];
        while basis.len() <= a_width.min(b_width) {
            let point = field.random(&mut rng);
            let powers = field.powers(point, a_width.max(b_width));
            spend((inputs[0].len() + inputs[1].len()) * (8 + powers.len()) / 10)?;
            let restrict =
                |plane: &Plane| plane.iter().map(|row| field.dot(row, &powers)).collect();
            let gcd = field.gcd(trimmed(restrict(&inputs[0])), trimmed(restrict(&inputs[1])))?;
            let weight = field.dot(&basis, &powers);
            if gcd.len() != self.length || weight == 0 {
                return Ok(None);
            }
            let (scale, inverse) = (field.dot(&inputs[2][0], &powers), field.invert(weight));
            let mut changed = false;
            for (unknown, &value) in unknowns.iter_mut().zip(&gcd) {
                let error = field.sub(field.mul(value, scale), field.dot(unknown, &powers));
                if error != 0 {
                    spend(1 + basis.len() / 4)?;
                    changed = true;
                    let step = field.mul(error, inverse);
                    unknown.resize(basis.len(), 0);
                    for (x, &y) in unknown.iter_mut().zip(&basis) {
                        *x = field.add(*x, field.mul(y, step));
                    }
                }
            }
            if !changed {
                break;
            }
            field.add_root(&mut basis, point);
        }
        Ok(Some(unknowns))
    }
}
