//! A simple real root of a polynomial, whose coefficients may depend on earlier roots.

use std::cmp::Ordering;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use super::MinimalRoot;
use super::ball::{Ball, Evaluator};
use super::bracket::{Bracket, Refinement};
use super::estimate::Estimate;
use crate::algebra::dense::Dense;
use crate::algebra::parametrisation::Parametrisation;
use crate::algebra::{Poly, Rat, Var};
use crate::budget::{Interruptible, spend};

/// Only the order of the ages matters, so threads do not disturb each other.
static NEXT_AGE: AtomicU64 = AtomicU64::new(0);

/// A polynomial that does not vanish at zero.
#[derive(Debug)]
pub enum Definition {
    Integer(Dense),
    Relative(Relative),
}

/// A polynomial whose leading coefficient does not vanish at `parents`.
#[derive(Debug)]
pub struct Relative {
    /// Variable `i` stands for `parents[i]`. The list is by age, and has the parents of its members.
    pub parents: Vec<Arc<Root>>,
    pub coefficients: Vec<Poly>,
    pub growth: HeightGrowth,
    /// Only for a coordinate of a solution, which shares this with the same coordinate of the conjugate solutions.
    pub conjugates: Option<Arc<OnceLock<Conjugates>>>,
}

/// An irreducible polynomial with its real roots, which are irrational.
#[derive(Clone, Debug)]
pub struct Conjugates {
    pub poly: Dense,
    pub roots: Vec<Arc<Root>>,
}

/// If the parents have the joint logarithmic Weil height `h`, then together with a root they have
/// at most `bits + factor · h`, and the root alone has at most `own`.
#[derive(Clone, Copy, Debug)]
pub struct HeightGrowth {
    pub bits: usize,
    pub factor: usize,
    pub own: usize,
}

impl Definition {
    pub fn balls(&self, precision: usize) -> Interruptible<Vec<Ball>> {
        match self {
            Definition::Integer(poly) => {
                spend(poly.len() * (3 + precision / 500))?;
                Ok(poly.iter().map(|c| Ball::of_int(c, precision)).collect())
            }
            Definition::Relative(relative) => {
                evaluator(&relative.parents, precision).values(&relative.coefficients)
            }
        }
    }
}

/// Evaluates where variable `i` is `roots[i]`.
pub fn evaluator(
    roots: &[Arc<Root>],
    precision: usize,
) -> Evaluator<impl Fn(Var, usize) -> Interruptible<Ball>> {
    Evaluator::new(precision, |var: Var, precision| roots[var.index()].ball(precision))
}

/// The `roots` of some `vars` as rational functions of one root with an irreducible eliminant, if they are coordinates
/// of one solution.
pub fn parametrisation(roots: &[Arc<Root>], vars: &[Var]) -> Option<Parametrisation> {
    let first = vars.iter().find_map(|var| roots[var.index()].as_coordinate())?;
    let parent = &first.parents[0];
    let is_covered = |root: &Arc<Root>| {
        Arc::ptr_eq(root.as_coordinate().map_or(root, |own| &own.parents[0]), parent)
    };
    if !vars.iter().all(|var| is_covered(&roots[var.index()])) {
        return None;
    }
    let denominator = Dense::from_poly(&first.coefficients[1]);
    let mut numerators = vec![Dense::default(); roots.len()];
    for var in vars {
        numerators[var.index()] = match roots[var.index()].as_coordinate() {
            Some(own) => Dense::from_poly(&-&own.coefficients[0]),
            None => denominator.times_variable(),
        };
    }
    let eliminant = Dense::new(parent.minimal.get()?.coefficients.clone());
    Some(Parametrisation { eliminant, denominator, numerators })
}

#[derive(Debug)]
pub struct Root {
    /// Later roots have greater ages.
    pub age: u64,
    pub definition: Arc<Definition>,
    refinement: Mutex<Refinement>,
    /// The bits of a float below and of one above, to be read without a lock.
    bounds: [AtomicU64; 2],
    /// The least age of a root that has been found equal to this one.
    twin: AtomicU64,
    /// The coefficients of a divisor of the definition that also has this root.
    divisor: Mutex<Option<Vec<Poly>>>,
    pub minimal: OnceLock<MinimalRoot>,
}

/// What the locks guard is replaced whole, so it stays valid even if a holder panics.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Root {
    pub fn new(definition: Arc<Definition>, bracket: Bracket) -> Root {
        let age = NEXT_AGE.fetch_add(1, Relaxed);
        Root {
            age,
            definition,
            bounds: bracket.float_bounds().map(|bound| bound.to_bits().into()),
            refinement: Mutex::new(Refinement::new(bracket)),
            twin: age.into(),
            divisor: Mutex::new(None),
            minimal: OnceLock::new(),
        }
    }

    pub fn parents(&self) -> &[Arc<Root>] {
        match &*self.definition {
            Definition::Integer(_) => &[],
            Definition::Relative(relative) => &relative.parents,
        }
    }

    /// Its definition, if it is a coordinate of a [`Parametrisation`]. The one parent is a root of the eliminant.
    pub fn as_coordinate(&self) -> Option<&Relative> {
        match &*self.definition {
            Definition::Relative(relative) if relative.conjugates.is_some() => Some(relative),
            _ => None,
        }
    }

    /// The coefficients of the lowest known polynomial for this root over its parents.
    pub fn lowest_definition(&self) -> Vec<Poly> {
        lock(&self.divisor).clone().unwrap_or_else(|| match &*self.definition {
            Definition::Integer(poly) => poly.iter().cloned().map(Poly::constant).collect(),
            Definition::Relative(relative) => relative.coefficients.clone(),
        })
    }

    pub fn record_divisor(&self, coefficients: Vec<Poly>) {
        let mut divisor = lock(&self.divisor);
        if divisor.as_ref().is_none_or(|known| coefficients.len() < known.len()) {
            *divisor = Some(coefficients);
        }
    }

    pub fn is_known_equal(&self, other: &Root) -> bool {
        self.twin.load(Relaxed) == other.twin.load(Relaxed)
    }

    pub fn record_equal(&self, other: &Root) {
        self.twin.fetch_min(other.twin.load(Relaxed), Relaxed);
        other.twin.fetch_min(self.twin.load(Relaxed), Relaxed);
    }

    #[inline]
    pub fn float_bounds(&self) -> [f64; 2] {
        self.bounds.each_ref().map(|bound| f64::from_bits(bound.load(Relaxed)))
    }

    #[inline]
    pub fn estimate(&self) -> Estimate {
        let [lower, upper] = self.float_bounds();
        Estimate::between(lower, upper)
    }

    pub fn bracket(&self) -> Bracket {
        lock(&self.refinement).bracket.clone()
    }

    /// A bracket that fixes at least `accuracy` leading bits.
    pub fn refined(&self, accuracy: isize) -> Interruptible<Bracket> {
        let mut refinement = lock(&self.refinement).clone();
        if refinement.bracket.accuracy() >= accuracy {
            return spend(5).map(|()| refinement.bracket);
        }
        let outcome = refinement.run(accuracy, |precision| self.definition.balls(precision));
        let bracket = refinement.bracket.clone();
        for (slot, bound) in self.bounds.iter().zip(bracket.float_bounds()) {
            slot.store(bound.to_bits(), Relaxed);
        }
        *lock(&self.refinement) = refinement;
        outcome.map(|()| bracket)
    }

    /// A bracket that is narrower than `2^-bits`.
    pub fn narrowed(&self, bits: usize) -> Interruptible<Bracket> {
        self.refined(self.refined(1)?.magnitude() + bits as isize)
    }

    /// Doubles the accuracy.
    pub fn refine(&self) -> Interruptible<Bracket> {
        self.refined((2 * self.bracket().accuracy()).max(40))
    }

    pub fn ball(&self, precision: usize) -> Interruptible<Ball> {
        Ok(self.refined(precision as isize)?.ball(precision))
    }

    /// The order of this root and a rational that differs from it.
    pub fn compare_rational(&self, value: &Rat) -> Interruptible<Ordering> {
        let mut bracket = self.bracket();
        loop {
            spend(20)?;
            match bracket.order_to(value) {
                Some(order) => return Ok(order),
                None => bracket = self.refine()?,
            }
        }
    }
}
