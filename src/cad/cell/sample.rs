//! A partial sample point, and the cached signs and roots of factors over it.

use std::cmp::Ordering;
use std::ops::Bound::{Excluded, Unbounded};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::coordinate::CoordinateId;
use super::projections::Product;
use super::{Bound, Coordinate, Endpoint, Factor, Level, Manner, Projections, SymbolicInterval};
use crate::algebra::{Point, Rat, Real, Sign, Var, simplest_between};
use crate::budget::{Counter, Interruptible, count, spend, timed};
use crate::cad::tuning::{CHECKED_ENTRIES, POINT_CACHE_ENTRIES};

/// The distinct real roots of a factor over a sample, ascending; `None` if it is nullified there.
pub type Roots = Option<Arc<[Coordinate]>>;

/// A factor, and the coordinates that it depends on.
type Key = (Factor, SmallVec<[CoordinateId; 4]>);

/// Signs and roots that one thread has computed. It belongs to one [`Projections`].
#[derive(Debug, Default)]
pub struct PointCache {
    rationals: FxHashMap<Rat, CoordinateId>,
    roots: FxHashMap<Key, Roots>,
    signs: FxHashMap<Key, Sign>,
}

impl PointCache {
    /// Whether some entries hold ascending roots, as many as the factor can have, under all coordinates that it uses.
    fn is_consistent(&self, projections: &Projections) -> bool {
        self.roots.iter().take(CHECKED_ENTRIES).all(|((factor, coordinates), roots)| {
            let (data, roots) = (projections.data(*factor), roots.as_deref().unwrap_or_default());
            let ascend = |pair: &[Coordinate]| {
                pair[0].value.known_order(&pair[1].value).is_none_or(Ordering::is_lt)
            };
            coordinates.len() == data.lower_levels.len()
                && roots.len() <= data.degree as usize
                && roots.windows(2).all(ascend)
        })
    }
}

/// Coordinates for the lowest levels.
pub struct Sample<'a> {
    pub projections: &'a Projections,
    pub manner: Manner,
    cache: &'a mut PointCache,
    coordinates: Vec<Coordinate>,
    /// For the lowest levels, as long as each was sampled in a section: the factor of that section.
    pins: Vec<Factor>,
    /// The factor of the section that was sampled last, as long as its coordinate is there.
    section: Option<Factor>,
}

/// A sample without its caches, which can pass to another thread.
#[derive(Clone, Debug, Default)]
pub struct SamplePrefix {
    manner: Manner,
    coordinates: Vec<Coordinate>,
    pins: Vec<Factor>,
}

impl Point for Sample<'_> {
    fn coordinate(&self, var: Var) -> &Real {
        &self.coordinates[var.index()].value
    }
}

impl<'a> Sample<'a> {
    pub fn new(projections: &'a Projections, cache: &'a mut PointCache) -> Sample<'a> {
        debug_assert!(projections.is_consistent(), "the projections are consistent");
        debug_assert!(cache.is_consistent(projections), "the cached roots are consistent");
        Sample::on(SamplePrefix::default(), projections, cache)
    }

    pub fn in_manner(self, manner: Manner) -> Sample<'a> {
        Sample { manner, ..self }
    }

    /// The lowest level without a coordinate.
    pub fn next_level(&self) -> Level {
        Level::new(self.coordinates.len())
    }

    pub fn coordinates(&self) -> &[Coordinate] {
        &self.coordinates
    }

    pub fn at(&self, level: Level) -> &Coordinate {
        &self.coordinates[level.index()]
    }

    /// Drops the coordinates from `level` on.
    pub fn truncate(&mut self, level: Level) {
        self.coordinates.truncate(level.index());
        self.pins.truncate(level.index());
        self.section.take_if(|factor| factor.level >= level);
    }

    /// A sample that starts where another stood.
    pub fn on(
        prefix: SamplePrefix,
        projections: &'a Projections,
        cache: &'a mut PointCache,
    ) -> Sample<'a> {
        Sample {
            projections,
            manner: prefix.manner,
            cache,
            coordinates: prefix.coordinates,
            pins: prefix.pins,
            section: None,
        }
    }

    /// The coordinates below `level`.
    pub fn prefix(&self, level: Level) -> SamplePrefix {
        let pins = self.pins.iter().take(level.index()).copied().collect();
        let coordinates = self.coordinates[..level.index()].to_vec();
        SamplePrefix { manner: self.manner.clone(), coordinates, pins }
    }

    /// A copy of the coordinates below `level`, to be extended on its own.
    pub(super) fn fork(&mut self, level: Level) -> Sample<'_> {
        Sample::on(self.prefix(level), self.projections, self.cache)
    }

    /// Moves to a point that was visited before.
    pub fn move_to(&mut self, coordinates: &[Coordinate]) {
        self.truncate(Level::new(0));
        self.coordinates.extend_from_slice(coordinates);
    }

    pub fn push_rational(&mut self, value: Rat) {
        self.push_value(value.into());
    }

    pub fn push_value(&mut self, value: Real) {
        let coordinate = self.identify(value);
        self.coordinates.push(coordinate);
    }

    /// Adds a rational strictly between two values: `hint` if it fits, else the simplest.
    pub fn push_between(
        &mut self,
        lower: Option<&Endpoint>,
        upper: Option<&Endpoint>,
        hint: Option<&Rat>,
    ) -> Interruptible<()> {
        let [lower, upper] = [lower, upper].map(|end| end.map(|end| &end.at.value));
        if let Some(hint) = hint {
            let value = Real::from(hint.clone());
            let is = |end: Option<&Real>, order| {
                end.map_or(Ok(true), |end| Ok(end.compare(&value)? == order))
            };
            if is(lower, Ordering::Less)? && is(upper, Ordering::Greater)? {
                self.push_rational(hint.clone());
                return Ok(());
            }
        }
        let [lower, upper] = [lower, upper].map(|end| end.map_or(Unbounded, Excluded));
        self.push_rational(simplest_between(lower, upper)?);
        Ok(())
    }

    /// Adds the only point of a section.
    pub fn push_section(&mut self, section: &Endpoint) {
        count(Counter::Sections, 1);
        if self.pins.len() == self.coordinates.len() {
            self.pins.push(section.bound.root.factor);
        }
        self.coordinates.push(section.at.clone());
        self.section = Some(section.bound.root.factor);
    }

    /// The factor of a section that the sample lies in.
    pub fn section(&self) -> Option<Factor> {
        self.section
    }

    /// If all levels below `level` were sampled in sections, the factors of these sections.
    ///
    /// The cell below is then one point, and nothing needs to be projected onto it.
    pub(super) fn pins_below(&self, level: Level) -> Option<&[Factor]> {
        self.pins.get(..level.index())
    }

    /// The roots of a factor whose lower levels all have coordinates.
    pub fn roots(&mut self, factor: Factor) -> Interruptible<Roots> {
        let key = self.key(factor)?;
        if let Some(roots) = self.cache.roots.get(&key) {
            return Ok(roots.clone());
        }
        let poly = &self.projections.data(factor).poly;
        let values =
            timed(Counter::RootIsolationNanoseconds, || poly.roots_at(factor.level.var(), self))?;
        let roots: Roots =
            values.map(|values| values.into_iter().map(|value| self.identify(value)).collect());
        make_room(&mut self.cache.roots).insert(key, roots.clone());
        Ok(roots)
    }

    /// A bound with its value. Its factor is delineable on a cell around the sample.
    pub fn endpoint(&mut self, bound: Bound) -> Interruptible<Endpoint> {
        let roots = self.roots(bound.root.factor)?;
        let root = roots.as_deref().and_then(|roots| roots.get(bound.root.index));
        let at = root.expect("a bound is defined on the whole cell below it").clone();
        Ok(Endpoint { bound, at })
    }

    /// The lower and the upper end of an interval.
    pub fn endpoints(&mut self, of: &SymbolicInterval) -> Interruptible<[Option<Endpoint>; 2]> {
        let mut evaluate = |bound: Option<Bound>| bound.map(|at| self.endpoint(at)).transpose();
        Ok([evaluate(of.lower)?, evaluate(of.upper)?])
    }

    /// The sign of a factor whose levels all have coordinates.
    pub fn sign(&mut self, factor: Factor) -> Interruptible<Sign> {
        let mut key = self.key(factor)?;
        let own = self.at(factor.level).id;
        if let Some(roots) = self.cache.roots.get(&key)
            && roots.as_ref().is_none_or(|roots| roots.iter().any(|root| root.id == own))
        {
            return Ok(Sign::Zero);
        }
        key.1.push(own);
        if let Some(&sign) = self.cache.signs.get(&key) {
            return Ok(sign);
        }
        let poly = &self.projections.data(factor).poly;
        let sign = timed(Counter::SignNanoseconds, || poly.sign_at(self))?;
        make_room(&mut self.cache.signs).insert(key, sign);
        Ok(sign)
    }

    /// The first of `factors` that vanishes here.
    pub(super) fn vanishing(&mut self, factors: &[(Factor, u32)]) -> Interruptible<Option<Factor>> {
        for &(factor, _) in factors {
            if self.sign(factor)? == Sign::Zero {
                return Ok(Some(factor));
            }
        }
        Ok(None)
    }

    pub(super) fn sign_of_product(&mut self, product: &Product) -> Interruptible<Sign> {
        let mut sign = product.sign;
        for &(factor, exponent) in &product.factors {
            if sign != Sign::Zero {
                sign = sign * self.sign(factor)?.pow(exponent);
            }
        }
        Ok(sign)
    }

    fn key(&self, factor: Factor) -> Interruptible<Key> {
        let levels = &self.projections.data(factor).lower_levels;
        spend(8 + levels.len())?;
        Ok((factor, levels.iter().map(|&level| self.at(level).id).collect()))
    }

    fn identify(&mut self, value: Real) -> Coordinate {
        let draw = || CoordinateId(self.projections.draw_coordinate_id());
        let id = match value.as_rational() {
            Some(rational) => {
                *make_room(&mut self.cache.rationals).entry(rational.clone()).or_insert_with(draw)
            }
            None => draw(),
        };
        Coordinate { id, value }
    }
}

fn make_room<K, V>(cache: &mut FxHashMap<K, V>) -> &mut FxHashMap<K, V> {
    if cache.len() >= POINT_CACHE_ENTRIES {
        cache.clear();
    }
    cache
}
