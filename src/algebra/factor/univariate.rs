//! Zassenhaus's algorithm: factor modulo a prime, lift, and recombine.

use itertools::Itertools;

use super::hensel::Ladder;
use crate::algebra::Int;
use crate::algebra::dense::Dense;
use crate::algebra::modular::{DegreeClass, Field};
use crate::algebra::number::{self, bits, exact_square_root, norm_bits, product_work, words};
use crate::algebra::tuning::{FACTORS_PER_PRIME, FIRST_FACTORING_PRIME, FRUITLESS_PRIMES};
use crate::budget::{Interruptible, spend};

/// Precision beyond the coefficient bound, which gives the trace test its power.
const SPARE_BITS: usize = 24;

impl Dense {
    /// The irreducible factors of a normalized polynomial of positive degree, with multiplicities.
    pub fn factor(mut self) -> Interruptible<Vec<(Dense, u32)>> {
        let order = self.remove_zero_root() as u32;
        let mut factors = Vec::new();
        if order > 0 {
            factors.push((Dense::new(vec![Int::ZERO, Int::ONE]), order));
        }
        if self.degree() > 0 {
            for (part, multiplicity) in self.square_free_parts()? {
                factors.extend(factor_square_free(part)?.into_iter().map(|f| (f, multiplicity)));
            }
        }
        Ok(factors)
    }
}

/// The polynomial is normalized, and does not vanish at zero.
fn factor_square_free(poly: Dense) -> Interruptible<Vec<Dense>> {
    if let [c, b, a] = &poly[..]
        && let Some(root) = exact_square_root(&(b * b - a * c * 4))
    {
        return Ok([b - &root, b + &root].map(|c| Dense::new(vec![c, a * 2]).normalized()).into());
    }
    if poly.degree() <= 2 || is_eisenstein(&poly) {
        return Ok(vec![poly]);
    }
    let Some(Survey { field, classes, possible }) = survey(&poly)? else { return Ok(vec![poly]) };
    // Mignotte's bound, for the factors of at most half the degree.
    let norm = norm_bits(poly.iter());
    let ladder = Ladder::new(field, norm + poly.degree() / 2 + SPARE_BITS);
    let lifted = ladder.lift(&poly, &field.split_classes(classes)?)?;
    Recombination::new(poly, lifted, ladder.modulus(), norm, possible).run()
}

/// Eisenstein's criterion from both ends, for small primes.
fn is_eisenstein(poly: &Dense) -> bool {
    let degree = poly.degree();
    [(&poly[..degree], &poly[0]), (&poly[1..], &poly[degree])].into_iter().any(|(part, end)| {
        let common = number::content(part.iter());
        let divides_once = |prime: i32| &common % prime == 0 && end % (prime * prime) != 0;
        !common.is_one() && [2, 3, 5, 7, 11, 13, 17, 19].into_iter().any(divides_once)
    })
}

/// What a few primes tell about the factors.
struct Survey {
    /// The field with the fewest factors.
    field: Field,
    classes: Vec<DegreeClass>,
    /// For each degree, whether a factor could have it.
    possible: Vec<bool>,
}

/// `None` if the degrees of the modular factors prove the polynomial irreducible.
fn survey(poly: &Dense) -> Interruptible<Option<Survey>> {
    let degree = poly.degree();
    let mut possible = vec![true; degree + 1];
    let mut best: Option<(usize, Field, Vec<DegreeClass>)> = None;
    let mut fruitless = 0;
    for field in Field::small_primes(FIRST_FACTORING_PRIME) {
        let image = field.monic(field.reduce_all(poly));
        if image.len() <= degree || field.gcd(image.clone(), field.derivative(&image))?.len() > 1 {
            spend(1)?;
            continue;
        }
        let classes = field.degree_classes(&image)?;
        let sums = subset_degrees(&classes, degree);
        let narrowed = possible.iter().zip(&sums).any(|(&before, &now)| before && !now);
        possible.iter_mut().zip(sums).for_each(|(before, now)| *before &= now);
        if !possible[1..degree].contains(&true) {
            return Ok(None);
        }
        let count = classes.iter().map(DegreeClass::count).sum();
        if best.as_ref().is_none_or(|best| count < best.0) {
            best = Some((count, field, classes));
        }
        fruitless = if narrowed { 0 } else { fruitless + 1 };
        if best
            .as_ref()
            .is_some_and(|best| fruitless >= FRUITLESS_PRIMES + best.0 / FACTORS_PER_PRIME)
        {
            break;
        }
    }
    Ok(best.map(|(_, field, classes)| Survey { field, classes, possible }))
}

fn subset_degrees(classes: &[DegreeClass], total: usize) -> Vec<bool> {
    let mut reachable = vec![false; total + 1];
    reachable[0] = true;
    for degree in classes.iter().flat_map(|class| std::iter::repeat_n(class.degree, class.count()))
    {
        for sum in (degree..=total).rev() {
            reachable[sum] |= reachable[sum - degree];
        }
    }
    reachable
}

/// A monic factor modulo the prime power.
struct Local {
    poly: Dense,
    /// Its contribution to the power sums of the roots, as a fraction of the modulus in units of 2⁻⁶⁴.
    trace: u64,
}

/// The search for the subsets of the local factors that are factors over the integers.
struct Recombination<'a> {
    rest: Dense,
    locals: Vec<Local>,
    modulus: &'a Int,
    /// How far from zero the trace of a true factor can be.
    tolerance: u64,
    possible: Vec<bool>,
}

impl<'a> Recombination<'a> {
    fn new(
        rest: Dense,
        lifted: Vec<Dense>,
        modulus: &'a Int,
        norm: usize,
        possible: Vec<bool>,
    ) -> Self {
        // For a true factor, the leading coefficient times the sum of the roots is an integer
        // below `degree · 2^norm`.
        let local = |poly: Dense| {
            let residue = &poly[poly.degree() - 1] * rest.leading() % modulus;
            let fraction = i128::try_from((residue << 64) / modulus).unwrap_or_default();
            Local { poly, trace: fraction as u64 }
        };
        let locals = lifted.into_iter().map(local).collect_vec();
        let exponent = (norm + rest.len().ilog2() as usize + 66).saturating_sub(bits(modulus));
        let tolerance = (1 << exponent.min(63)) + locals.len() as u64;
        Recombination { rest, locals, modulus, tolerance, possible }
    }

    fn run(mut self) -> Interruptible<Vec<Dense>> {
        let mut factors = Vec::new();
        let mut size = 1;
        while 2 * size <= self.locals.len() {
            let mut chosen = Vec::new();
            match self.search(&mut chosen, size, 0)? {
                None => size += 1,
                Some([factor, rest]) => {
                    factors.push(factor);
                    self.rest = rest;
                    chosen.iter().rev().for_each(|&index| drop(self.locals.remove(index)));
                }
            }
        }
        factors.push(self.rest);
        Ok(factors)
    }

    /// Extends `chosen` by `missing` later indices to a true factor; returns it and its cofactor.
    fn search(
        &self,
        chosen: &mut Vec<usize>,
        missing: usize,
        trace: u64,
    ) -> Interruptible<Option<[Dense; 2]>> {
        let candidates = chosen.last().map_or(0, |last| last + 1)..self.locals.len() + 1 - missing;
        spend(1 + candidates.len() / 4)?;
        for index in candidates {
            let trace = trace.wrapping_add(self.locals[index].trace);
            if missing == 1 && (trace as i64).unsigned_abs() > self.tolerance {
                continue;
            }
            chosen.push(index);
            let found = match missing {
                1 => self.try_subset(chosen)?,
                _ => self.search(chosen, missing - 1, trace)?,
            };
            if found.is_some() {
                return Ok(found);
            }
            chosen.pop();
        }
        Ok(None)
    }

    fn try_subset(&self, chosen: &[usize]) -> Interruptible<Option<[Dense; 2]>> {
        let degree: usize = chosen.iter().map(|&index| self.locals[index].poly.degree()).sum();
        if !self.possible[degree] {
            Ok(None)
        } else if 2 * degree <= self.rest.degree() {
            self.try_product(chosen)
        } else {
            let others = (0..self.locals.len()).filter(|index| !chosen.contains(index));
            Ok(self.try_product(&others.collect_vec())?.map(|[other, own]| [own, other]))
        }
    }

    fn try_product(&self, chosen: &[usize]) -> Interruptible<Option<[Dense; 2]>> {
        let mut polys = chosen.iter().map(|&index| &self.locals[index].poly);
        let leading = self.rest.leading();
        spend(3 * chosen.len() * product_work(words(self.modulus), words(self.modulus)))?;
        let constant = polys.clone().fold(leading.clone(), |c, poly| self.least(&(c * &poly[0])));
        if constant.is_zero() || !(leading * &self.rest[0] % constant).is_zero() {
            return Ok(None);
        }
        let product = polys.try_fold(Dense::new(vec![leading.clone()]), |product, poly| {
            product.mul(poly).map(|product| product.iter().map(|c| self.least(c)).collect())
        })?;
        let factor = product.normalized();
        Ok(self.rest.divide(&factor)?.map(|rest| [factor, rest]))
    }

    /// The residue of least magnitude.
    fn least(&self, value: &Int) -> Int {
        let residue = value % self.modulus;
        &residue - &residue * 2 / self.modulus * self.modulus
    }
}
