//! The real roots of a polynomial whose coefficients are algebraic, without elimination.

use std::cmp::Ordering;
use std::sync::Arc;

use super::bracket::Bracket;
use super::descartes::{isolate, isolate_simple};
use super::estimate::Estimate;
use super::integer_roots::{insert_zero, integer_roots};
use super::minimal::minimal_root;
use super::residue_ring::excludes_rationals;
use super::root::{Definition, HeightGrowth, Relative, Root, evaluator};
use super::simplest::simplest_in;
use super::tower::Tower;
use super::{Real, Value};
use crate::algebra::dense::Dense;
use crate::algebra::number::{bits, norm_bits};
use crate::algebra::resultant::pseudo_divide;
use crate::algebra::substitution::homogeneous_value;
use crate::algebra::tuning::{FIRST_PRECISION, LOW_HEIGHT, SUSPICIOUS_BITS};
use crate::algebra::{Poly, Rat, Var};
use crate::budget::{Interruptible, with_work_limit};

impl Tower {
    /// The distinct real roots in the free variable, ascending; `None` if `poly` is nullified here.
    pub fn roots_of(&mut self, mut poly: Poly) -> Interruptible<Option<Vec<Real>>> {
        if let [root] = self.roots() {
            minimal_root(root)?;
            return self.roots_over_field(poly);
        }
        for var in (0..self.roots().len()).map(Var::new) {
            if self.roots()[var.index()].parents().is_empty() {
                poly = self.reduce_by(poly, var)?;
            }
        }
        let coefficients = self.trimmed(poly.coefficients(self.free_var()))?;
        if coefficients.is_empty() {
            return Ok(None);
        }
        self.roots_of_trimmed(coefficients, true).map(Some)
    }

    /// With one coordinate and its minimal polynomial, the powers of the coordinate are independent
    /// over the rationals. So every rational root is one of the content with respect to it.
    fn roots_over_field(&mut self, poly: Poly) -> Interruptible<Option<Vec<Real>>> {
        let poly = self.reduce_by(poly, Var::new(0))?;
        if poly.is_zero() {
            return Ok(None);
        }
        let content = poly.content_in(Var::new(0))?;
        let coefficients = poly.divide_exactly(&content)?.coefficients(self.free_var());
        let mut roots = self.roots_of_trimmed(coefficients, false)?;
        for root in integer_roots(Dense::from_poly(&content))? {
            insert(&mut roots, root)?;
        }
        Ok(Some(roots))
    }

    fn roots_of_trimmed(
        &mut self,
        mut poly: Vec<Poly>,
        maybe_rational: bool,
    ) -> Interruptible<Vec<Real>> {
        if poly.iter().all(Poly::is_constant) {
            return integer_roots(poly.iter().map(Poly::constant_term).collect());
        }
        let length = poly.len();
        poly.reverse();
        poly = self.trimmed(poly)?;
        poly.reverse();
        let at_zero = poly.len() < length;
        let growth = self.height_growth(&poly);
        let mut roots = self.nonzero_roots(poly, &Search { growth, maybe_rational })?;
        if at_zero {
            insert_zero(&mut roots);
        }
        Ok(roots)
    }

    fn nonzero_roots(&mut self, poly: Vec<Poly>, search: &Search) -> Interruptible<Vec<Real>> {
        if poly.len() == 1 {
            return Ok(Vec::new());
        }
        let mut brackets = isolate(&self.estimates(&poly), 0)?;
        if brackets.is_none() {
            brackets = isolate(&evaluator(self.roots(), FIRST_PRECISION).values(&poly)?, 0)?;
        }
        if let Some(brackets) = brackets {
            return self.reals(poly, brackets, Vec::new(), search);
        }
        let (simple, multiple) = self.split_multiple_roots(poly, search)?;
        let brackets =
            isolate_simple(|precision| evaluator(self.roots(), precision).values(&simple))?;
        self.reals(simple, brackets, multiple, search)
    }

    /// The square-free part, and the multiple roots, which the gcd with the derivative defines
    /// with a lower degree.
    fn split_multiple_roots(
        &mut self,
        poly: Vec<Poly>,
        search: &Search,
    ) -> Interruptible<(Vec<Poly>, Vec<Real>)> {
        if poly.len() == 2 {
            return Ok((poly, Vec::new()));
        }
        let derivative: Vec<Poly> = (1..poly.len()).map(|i| poly[i].scale(&i.into())).collect();
        let gcd = self.gcd(&poly, &derivative)?;
        if gcd.len() == 1 {
            return Ok((poly, Vec::new()));
        }
        let gcd = self.simplified(&gcd)?;
        let simple = self.simplified(&pseudo_divide(&poly, &gcd)?)?;
        Ok((simple, self.nonzero_roots(gcd, search)?))
    }

    fn simplified(&mut self, poly: &[Poly]) -> Interruptible<Vec<Poly>> {
        let var = self.free_var();
        let primitive = Poly::from_coefficients(var, poly).primitive_in(var)?;
        Ok(self.reduce_below(primitive, var)?.coefficients(var))
    }

    fn estimates(&self, poly: &[Poly]) -> Vec<Estimate> {
        poly.iter().map(|coefficient| self.estimate(coefficient)).collect()
    }

    /// The roots in the brackets. Some are `known` already, in ascending order.
    fn reals(
        &mut self,
        poly: Vec<Poly>,
        brackets: Vec<Bracket>,
        known: Vec<Real>,
        search: &Search,
    ) -> Interruptible<Vec<Real>> {
        let floats = self.estimates(&poly);
        let maybe_rational = search.maybe_rational
            && brackets.len() > known.len()
            && !self.excludes_rationals(&poly, search.growth.own)?;
        let parents = self.roots().to_vec();
        let relative = Relative {
            parents,
            coefficients: poly.clone(),
            growth: search.growth,
            conjugates: None,
        };
        let definition = Arc::new(Definition::Relative(relative));
        let mut known = known.into_iter().peekable();
        let mut reals = Vec::new();
        for mut bracket in brackets {
            if let Some(next) = known.peek() {
                let [_, upper] = bracket.rationals();
                if next.compare(&upper.into())? == Ordering::Less {
                    reals.extend(known.next());
                    continue;
                }
            }
            bracket.polish(&floats);
            let root = Root::new(definition.clone(), bracket);
            let value = match maybe_rational {
                true => self.rational_value(&root, &poly, search.growth.own)?,
                false => None,
            };
            reals.push(value.map_or_else(|| Real(Value::Irrational(Arc::new(root))), Real::from));
        }
        Ok(reals)
    }

    /// Tries to show modulo primes that no root is rational, for about as long as refining to the
    /// `height` would take.
    fn excludes_rationals(&mut self, poly: &[Poly], height: usize) -> Interruptible<bool> {
        if height <= LOW_HEIGHT {
            return Ok(false);
        }
        let vars = (0..self.roots().len()).map(Var::new);
        let mut system: Vec<_> = vars.map(|var| self.definition(var).coefficients(var)).collect();
        system.push(poly.to_vec());
        let work = (height as u64).saturating_pow(2) / 64;
        Ok(with_work_limit(work, || excludes_rationals(&system))? == Some(true))
    }

    /// A rational of height at most `height` is the simplest one in any bracket that is narrower
    /// than `4^-height`.
    fn rational_value(
        &mut self,
        root: &Root,
        poly: &[Poly],
        height: usize,
    ) -> Interruptible<Option<Rat>> {
        let enough = 2 * height + 2;
        let mut narrowness = 40.min(enough);
        loop {
            let bracket = root.narrowed(narrowness)?;
            let limit = match narrowness == enough {
                true => height + 1,
                false => (narrowness as isize - SUSPICIOUS_BITS) as usize / 2,
            };
            if let Some(candidate) = simplest_in(&bracket, limit)? {
                let numerator = Poly::constant(candidate.numerator().clone());
                let denominator = Poly::constant(candidate.denominator().clone());
                if self.vanishes(&homogeneous_value(poly, &numerator, &denominator)?)? {
                    return Ok(Some(candidate));
                }
            }
            if narrowness == enough {
                return Ok(None);
            }
            narrowness = if narrowness * 16 < enough { narrowness * 4 } else { enough };
        }
    }

    /// Bounds the roots of `poly` at every place by Fujiwara's bound, and applies the product formula.
    pub fn height_growth(&self, poly: &[Poly]) -> HeightGrowth {
        let whole = Poly::from_coefficients(self.free_var(), poly);
        let bits = 1 + norm_bits(whole.terms().iter().map(|term| &term.coefficient));
        let factor = whole.total_degree() as usize + 2 - poly.len();
        let growths: Vec<HeightGrowth> = self.roots().iter().map(|root| growth(root)).collect();
        let joint = growths
            .iter()
            .fold(0usize, |joint, next| next.after(joint).min(joint.saturating_add(next.own)));
        let degrees = whole.degrees();
        let separate = degrees.powers().iter().fold(bits, |sum, power| {
            let own = growths.get(power.var.index()).map_or(0, |growth| growth.own);
            sum.saturating_add(own.saturating_mul(power.exponent as usize))
        });
        let growth = HeightGrowth { bits, factor, own: separate };
        HeightGrowth { own: separate.min(growth.after(joint)).min(usize::MAX >> 8), ..growth }
    }
}

/// What holds for all roots of one polynomial.
struct Search {
    growth: HeightGrowth,
    maybe_rational: bool,
}

impl HeightGrowth {
    fn after(self, joint: usize) -> usize {
        joint.saturating_mul(self.factor).saturating_add(self.bits)
    }
}

fn growth(root: &Root) -> HeightGrowth {
    // The height is the logarithm of the minimal polynomial's Mahler measure, over its degree.
    let of_minimal = root.minimal.get().map(|minimal| {
        norm_bits(minimal.coefficients.iter()).div_ceil(minimal.coefficients.len() - 1)
    });
    match &*root.definition {
        Definition::Relative(relative) => {
            let own = relative.growth.own.min(of_minimal.unwrap_or(usize::MAX));
            HeightGrowth { own, ..relative.growth }
        }
        Definition::Integer(poly) => {
            let own = of_minimal.unwrap_or_else(|| poly.max_bits() + bits(&poly.len().into()));
            HeightGrowth { bits: own, factor: 1, own }
        }
    }
}

/// Inserts into an ascending list, in place of an equal member if there is one.
fn insert(roots: &mut Vec<Real>, new: Real) -> Interruptible<()> {
    for index in 0..roots.len() {
        match new.compare(&roots[index])? {
            Ordering::Greater => continue,
            Ordering::Equal => roots[index] = new,
            Ordering::Less => roots.insert(index, new),
        }
        return Ok(());
    }
    roots.push(new);
    Ok(())
}
