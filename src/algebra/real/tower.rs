//! Exact arithmetic at a point with irrational coordinates, through their triangular set.
//!
//! The definitions need not be irreducible. A zero test that meets a common factor replaces the
//! definition by it, so towers get lower as they are used.

use std::sync::Arc;

use super::ball::Ball;
use super::enclosure::Enclosure;
use super::estimate::Estimate;
use super::root::{Root, evaluator, parametrisation};
use crate::algebra::dense::Dense;
use crate::algebra::modular::Workers;
use crate::algebra::parametrisation::Substitution;
use crate::algebra::resultant::subresultants;
use crate::algebra::tuning::{EXPANDED_DEGREE, FIRST_PRECISION};
use crate::algebra::{Poly, Sign, Var};
use crate::budget::{Interruptible, spend};

/// A point: variable `i` is `roots[i]`, which is defined over the variables before it.
///
/// A list of polynomials stands for the coefficients in one more variable, constant first.
pub struct Tower {
    roots: Vec<Arc<Root>>,
    /// The definitions that have been needed so far, each in its own variable.
    definitions: Vec<Option<Poly>>,
}

impl Tower {
    /// The tower of `roots` and all their parents.
    pub fn new<'a>(roots: impl IntoIterator<Item = &'a Arc<Root>>) -> Tower {
        let with_parents = |root: &'a Arc<Root>| root.parents().iter().chain([root]);
        let mut roots: Vec<&Arc<Root>> = roots.into_iter().flat_map(with_parents).collect();
        roots.sort_unstable_by_key(|root| root.age);
        roots.dedup_by_key(|root| root.age);
        Tower { definitions: vec![None; roots.len()], roots: roots.into_iter().cloned().collect() }
    }

    pub fn roots(&self) -> &[Arc<Root>] {
        &self.roots
    }

    /// The variable of a member.
    pub fn var(&self, root: &Root) -> Var {
        Var::new(self.roots.partition_point(|member| member.age < root.age))
    }

    /// The first variable that stands for no root.
    pub fn free_var(&self) -> Var {
        Var::new(self.roots.len())
    }

    pub fn definition(&mut self, var: Var) -> Poly {
        if let Some(known) = &self.definitions[var.index()] {
            return known.clone();
        }
        let root = &self.roots[var.index()];
        let own = Var::new(root.parents().len());
        let definition = Poly::from_coefficients(own, &root.lowest_definition())
            .rename(|local| root.parents().get(local.index()).map_or(var, |p| self.var(p)))
            .normalized();
        self.definitions[var.index()].insert(definition).clone()
    }

    /// Replaces a definition by a divisor. The root keeps it, if it is over its own parents.
    pub fn lower_definition(&mut self, var: Var, divisor: &[Poly]) -> Interruptible<()> {
        let divisor = self.reduce_below(Poly::from_coefficients(var, divisor), var)?;
        let root = &self.roots[var.index()];
        let local = |var: Var| {
            let age = self.roots[var.index()].age;
            root.parents().binary_search_by_key(&age, |parent| parent.age).ok().map(Var::new)
        };
        if divisor.vars().into_iter().all(|other| other == var || local(other).is_some()) {
            let localize = |c: &Poly| c.rename(|other| local(other).unwrap_or(other));
            root.record_divisor(divisor.coefficients(var).iter().map(localize).collect());
        }
        self.definitions[var.index()] = Some(divisor);
        Ok(())
    }

    pub fn estimate(&self, poly: &Poly) -> Estimate {
        Estimate::of_poly(poly, |var| self.roots[var.index()].estimate())
    }

    /// A multiple of `poly` by something that is not zero here, whose degrees in the variables
    /// before `limit` are below those of their definitions.
    pub fn reduce_below(&mut self, mut poly: Poly, limit: Var) -> Interruptible<Poly> {
        for var in (0..limit.index()).rev().map(Var::new) {
            poly = self.reduce_by(poly, var)?;
        }
        Ok(poly.normalized())
    }

    pub fn reduce_by(&mut self, poly: Poly, var: Var) -> Interruptible<Poly> {
        spend(1 + poly.terms().len() / 2)?;
        let degree = poly.degree(var);
        if degree == 0 || degree < self.definition(var).degree(var) {
            return Ok(poly);
        }
        Ok(poly.pseudo_remainder(&self.definition(var), var)?.normalized())
    }

    /// The exact sign of `poly` here.
    pub fn sign(&mut self, poly: &Poly) -> Interruptible<Sign> {
        if self.vanishes(poly)? {
            return Ok(Sign::Zero);
        }
        at_rising_precision(|precision| Ok(evaluator(&self.roots, precision).value(poly)?.sign()))
    }

    pub fn vanishes(&mut self, poly: &Poly) -> Interruptible<bool> {
        let Some(main) = poly.main_var() else { return Ok(poly.is_zero()) };
        if self.estimate(poly).sign().is_some() {
            return Ok(false);
        }
        let mut poly = poly.normalized();
        if poly == self.definition(main) {
            return Ok(true);
        }
        if !self.is_univariate(&poly) {
            if evaluator(&self.roots, FIRST_PRECISION).value(&poly)?.sign().is_some() {
                return Ok(false);
            }
            for var in (0..=main.index()).rev().map(Var::new) {
                // At a solution, the test modulo primes is far cheaper than a reduction by its coordinates.
                if poly.total_degree() <= EXPANDED_DEGREE
                    && let Some(points) = parametrisation(&self.roots, &poly.vars())
                {
                    return Substitution::default().vanishes(
                        &[poly],
                        &points,
                        &mut Workers::new(1),
                    );
                } else if let Some(number) = self.number_beside_solution(&poly) {
                    return Ok(self.common_divisor(&poly, number)?.is_some());
                }
                poly = self.reduce_by(poly, var)?;
                if self.is_univariate(&poly) {
                    break;
                }
            }
        }
        self.vanishes_reduced(&poly)
    }

    /// Whether two members are equal: whether the definition of one vanishes at the other, and
    /// the other lies in its bracket.
    pub fn coincide(&mut self, a: &Root, b: &Root) -> Interruptible<bool> {
        let (older, newer) = if a.age < b.age { (a, b) } else { (b, a) };
        let (old, new) = (self.var(older), self.var(newer));
        let moved = self.definition(new).rename(|var| if var == new { old } else { var });
        if !self.vanishes(&moved)? {
            return Ok(false);
        }
        let [lower, upper] = newer.bracket().rationals();
        Ok(older.compare_rational(&lower)?.is_gt() && older.compare_rational(&upper)?.is_lt())
    }

    /// Whether `poly` and the definition of its main variable have no other variable.
    fn is_univariate(&mut self, poly: &Poly) -> bool {
        let alone = |poly: &Poly| poly.degrees().powers().len() == 1;
        poly.main_var().is_none_or(|var| alone(poly) && alone(&self.definition(var)))
    }

    /// A variable of `poly` with a definition of its own, if all others are such too, or are coordinates of one solution.
    /// Eliminating these numbers first leaves polynomials in the coordinates alone, of a degree that can be expanded.
    fn number_beside_solution(&mut self, poly: &Poly) -> Option<Var> {
        let vars = poly.vars();
        let coordinate = vars.iter().find_map(|var| self.roots[var.index()].as_coordinate())?;
        let generator = self.var(&coordinate.parents[0]);
        let (numbers, coordinates): (Vec<Var>, Vec<Var>) =
            vars.iter().partition(|&&var| var != generator && self.is_univariate(&Poly::var(var)));
        let degrees = numbers.iter().map(|&var| self.definition(var).degree(var));
        let degree = degrees.fold(poly.total_degree(), u32::saturating_mul);
        let applies =
            degree <= EXPANDED_DEGREE && parametrisation(&self.roots, &coordinates).is_some();
        numbers.last().copied().filter(|_| applies)
    }

    /// The test by the definition of the main variable, which a proper divisor replaces.
    fn vanishes_reduced(&mut self, poly: &Poly) -> Interruptible<bool> {
        let Some(var) = poly.main_var() else { return Ok(poly.is_zero()) };
        let Some(divisor) = self.common_divisor(poly, var)? else { return Ok(false) };
        if divisor.len() <= self.definition(var).degree(var) as usize {
            self.lower_definition(var, &divisor)?;
        }
        Ok(true)
    }

    /// The gcd of `poly` and the definition of `var`, if it vanishes here, as it does just if `poly` does.
    fn common_divisor(&mut self, poly: &Poly, var: Var) -> Interruptible<Option<Vec<Poly>>> {
        let definition = self.definition(var);
        let gcd = if self.is_univariate(poly) {
            let gcd = Dense::from_poly(poly).gcd(&Dense::from_poly(&definition))?;
            gcd.iter().cloned().map(Poly::constant).collect()
        } else {
            let coefficients = self.trimmed(poly.coefficients(var))?;
            match coefficients.len() {
                0 => definition.coefficients(var),
                1 => return Ok(None),
                _ => self.gcd(&definition.coefficients(var), &coefficients)?,
            }
        };
        let is_whole = gcd.len() > definition.degree(var) as usize;
        Ok((is_whole || (gcd.len() > 1 && self.changes_sign(&gcd, var)?)).then_some(gcd))
    }

    /// Whether a divisor of the definition of `var` has the root, which is the only one in its bracket.
    fn changes_sign(&self, divisor: &[Poly], var: Var) -> Interruptible<bool> {
        let bracket = self.roots[var.index()].bracket();
        at_rising_precision(|precision| {
            let balls = evaluator(&self.roots, precision).values(divisor)?;
            let value = |end| Ball::horner(&balls, end, bracket.exponent, precision);
            let signs = value(&bracket.ends[0])?.sign().zip(value(&bracket.ends[1])?.sign());
            Ok(signs.map(|(lower, upper)| lower != upper))
        })
    }

    /// Drops the leading coefficients that vanish here.
    pub fn trimmed(&mut self, mut coefficients: Vec<Poly>) -> Interruptible<Vec<Poly>> {
        while let Some(leading) = coefficients.last()
            && self.vanishes(leading)?
        {
            coefficients.pop();
        }
        Ok(coefficients)
    }

    /// The gcd here of two trimmed polynomials of positive degree: the lowest subresultant whose
    /// leading coefficient does not vanish.
    pub fn gcd(&mut self, f: &[Poly], g: &[Poly]) -> Interruptible<Vec<Poly>> {
        let (f, g) = if f.len() < g.len() { (g, f) } else { (f, g) };
        for candidate in subresultants(f, g)?.into_iter().rev() {
            if !self.vanishes(&candidate[candidate.len() - 1])? {
                return Ok(candidate);
            }
        }
        Ok(g.to_vec())
    }
}

/// Doubles the precision until `decide` has an answer.
pub fn at_rising_precision<T>(
    mut decide: impl FnMut(usize) -> Interruptible<Option<T>>,
) -> Interruptible<T> {
    let mut precision = FIRST_PRECISION;
    loop {
        if let Some(answer) = decide(precision)? {
            return Ok(answer);
        }
        precision *= 2;
    }
}
