//! Interned irreducible polynomials, and the one cache of their projections.
//!
//! Variables are renamed to their levels here, so one cache serves every variable order and thread.

use std::hash::Hash;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use crate::algebra::{Poly, Rat, Sign, Term, Var};
use crate::budget::{Counter, Interruptible, spend, timed, unmetered, with_work_limit};
use crate::cad::tuning::{CHECKED_ENTRIES, PRODUCT_CHECK_WORK};

/// The position of a variable in the order, from 0: the number of coordinates below it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Level(u32);

impl Level {
    pub fn new(index: usize) -> Level {
        Level(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn next(self) -> Level {
        Level(self.0 + 1)
    }

    /// The levels from this one up to, and without, `end`.
    pub fn until(self, end: Level) -> impl DoubleEndedIterator<Item = Level> {
        (self.0..end.0).map(Level)
    }

    /// The variable that stands for this level in a factor.
    pub fn var(self) -> Var {
        Var::new(self.index())
    }
}

/// An irreducible polynomial. Factors sort by the level of their main variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Factor {
    pub level: Level,
    id: u32,
}

impl Factor {
    /// Sorts before every factor of `level`, and after those below.
    pub(super) fn least_of(level: Level) -> Factor {
        Factor { level, id: 0 }
    }
}

/// What is known of a factor.
#[derive(Debug)]
pub struct FactorData {
    pub poly: Poly,
    /// The degree in the main variable.
    pub degree: u32,
    /// The sum of the total degrees of the terms.
    pub weight: u64,
    /// The levels of its other variables, ascending.
    pub lower_levels: Vec<Level>,
}

/// A polynomial, up to factors that are positive everywhere.
#[derive(Debug)]
pub struct Product {
    /// The sign of the constant factor.
    pub sign: Sign,
    /// Factors with their multiplicities: lowest level first, then lightest.
    pub factors: Vec<(Factor, u32)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Projection {
    Coefficient(Factor, u32),
    Discriminant(Factor),
    Resultant(Factor, Factor),
}

type Cache<K> = Mutex<FxHashMap<K, Arc<Product>>>;

/// Outlives a check. Locks are never held during algebra.
#[derive(Debug, Default)]
pub struct Projections {
    data: boxcar::Vec<FactorData>,
    factors: Mutex<FxHashMap<Poly, Factor>>,
    products: Cache<Poly>,
    projections: Cache<Projection>,
    /// The number of coordinate ids that all threads have drawn.
    coordinate_count: AtomicU64,
}

impl Projections {
    pub fn data(&self, factor: Factor) -> &FactorData {
        &self.data[factor.id as usize]
    }

    pub fn factor_count(&self) -> usize {
        self.data.count()
    }

    /// Orders factors by how dear they are to project.
    pub fn cost(&self, factor: Factor) -> (u32, u64) {
        let data = self.data(factor);
        (data.degree, data.weight)
    }

    pub fn product(&self, poly: &Poly) -> Interruptible<Arc<Product>> {
        spend(4 * poly.terms().len())?;
        self.cached(&self.products, poly.clone(), || Ok(poly.clone()))
    }

    pub fn coefficient(&self, factor: Factor, exponent: u32) -> Interruptible<Arc<Product>> {
        self.cached(&self.projections, Projection::Coefficient(factor, exponent), || {
            Ok(self.data(factor).poly.coefficient(factor.level.var(), exponent))
        })
    }

    pub fn discriminant(&self, factor: Factor) -> Interruptible<Arc<Product>> {
        self.cached(&self.projections, Projection::Discriminant(factor), || {
            match self.data(factor) {
                FactorData { degree: 1, .. } => Ok(Poly::one()),
                data => data.poly.discriminant(factor.level.var()),
            }
        })
    }

    /// The resultant, up to sign, of two distinct factors of one level. It is never zero.
    pub fn resultant(&self, a: Factor, b: Factor) -> Interruptible<Arc<Product>> {
        self.cached(&self.projections, Projection::Resultant(a.min(b), a.max(b)), || {
            let (a_data, b_data) = (self.data(a), self.data(b));
            if a_data.lower_levels.is_empty() && b_data.lower_levels.is_empty() {
                return Ok(Poly::one());
            }
            a_data.poly.resultant(&b_data.poly, a.level.var())
        })
    }

    pub(super) fn draw_coordinate_id(&self) -> u64 {
        self.coordinate_count.fetch_add(1, Ordering::Relaxed)
    }

    fn cached<K: Hash + Eq>(
        &self,
        cache: &Cache<K>,
        key: K,
        compute: impl FnOnce() -> Interruptible<Poly>,
    ) -> Interruptible<Arc<Product>> {
        spend(6)?;
        if let Some(product) = cache.lock().get(&key) {
            return Ok(product.clone());
        }
        let poly = timed(Counter::ProjectionNanoseconds, compute)?;
        let product = Arc::new(timed(Counter::ProjectionNanoseconds, || self.factorize(&poly))?);
        debug_assert!(self.has_signs_of(&product, &poly), "a product has the sign of {poly:?}");
        cache.lock().insert(key, product.clone());
        Ok(product)
    }

    /// Whether each factor has its data, and some projections lie below the level of what they project.
    pub(super) fn is_consistent(&self) -> bool {
        let is_below = |(projection, product): (&Projection, &Arc<Product>)| {
            let (Projection::Coefficient(of, _)
            | Projection::Discriminant(of)
            | Projection::Resultant(of, _)) = projection;
            product.factors.iter().all(|(factor, _)| factor.level < of.level)
        };
        let factors = self.factors.lock();
        factors.len() == self.data.count()
            && self.projections.lock().iter().take(CHECKED_ENTRIES).all(is_below)
    }

    /// False if the two differ in sign at one of two integer points.
    fn has_signs_of(&self, product: &Product, poly: &Poly) -> bool {
        let agree = |values: [i32; 3]| {
            let values = values.map(Rat::from);
            let sign = |poly: &Poly| {
                Ok(poly.specialize(|var| Some(&values[var.index() % values.len()]))?.leading_sign())
            };
            let mut all = product.sign;
            for &(factor, exponent) in &product.factors {
                all = all * sign(&self.data(factor).poly)?.pow(exponent);
            }
            Ok(all == sign(poly)?)
        };
        let check = || Ok(agree([2, -1, 3])? && agree([-3, 1, -2])?);
        unmetered(|| with_work_limit(PRODUCT_CHECK_WORK, check)) != Ok(Some(false))
    }

    fn factorize(&self, poly: &Poly) -> Interruptible<Product> {
        let sign = poly.leading_sign();
        if poly.is_constant() {
            return Ok(Product { sign, factors: Vec::new() });
        }
        let known = self.factors.lock().get(&poly.normalized()).copied();
        let mut factors: Vec<(Factor, u32)> = match known {
            Some(factor) => vec![(factor, 1)],
            None => {
                let all = poly.factor()?.factors.into_iter();
                let with_zeros = all.filter(|(factor, _)| !is_plainly_positive(factor));
                with_zeros.map(|(factor, exponent)| (self.intern(factor), exponent)).collect()
            }
        };
        factors.sort_by_key(|&(factor, _)| (factor.level, self.cost(factor)));
        Ok(Product { sign, factors })
    }

    fn intern(&self, poly: Poly) -> Factor {
        *self.factors.lock().entry(poly).or_insert_with_key(|poly| {
            let mut lower_levels: Vec<Level> =
                poly.vars().into_iter().map(|var| Level::new(var.index())).collect();
            let level = lower_levels.pop().expect("a factor is not constant");
            let degrees = poly.terms().iter().map(|term| u64::from(term.monomial.total_degree()));
            let (degree, weight) = (poly.degree(level.var()), degrees.sum());
            let id =
                self.data.push(FactorData { poly: poly.clone(), degree, weight, lower_levels });
            Factor { level, id: id as u32 }
        })
    }
}

/// Whether a polynomial is a positive constant plus squares of monomials.
fn is_plainly_positive(poly: &Poly) -> bool {
    let is_square = |term: &Term| {
        Sign::of_int(&term.coefficient) == Sign::Positive
            && term.monomial.powers().iter().all(|power| power.exponent.is_multiple_of(2))
    };
    !poly.constant_term().is_zero() && poly.terms().iter().all(is_square)
}
