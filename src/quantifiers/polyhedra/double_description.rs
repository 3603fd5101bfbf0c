//! Motzkin's double description method: the facets of a cone, as rays are added to it.

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use crate::algebra::{Int, Sign, content};
use crate::budget::{Interruptible, spend};

/// A linear form that is not negative on the cone.
#[derive(Clone)]
pub struct Facet {
    pub normal: Vec<Int>,
    /// The rays on which it is zero.
    rays: FixedBitSet,
    /// Whether it is known to hold for all rays to come.
    pub is_final: bool,
}

pub struct Cone {
    /// A basis of the forms that are zero on the cone.
    pub equations: Vec<Vec<Int>>,
    pub facets: Vec<Facet>,
    rays: usize,
}

pub fn dot(a: &[Int], b: &[Int]) -> Int {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub fn primitive(values: Vec<Int>) -> Vec<Int> {
    let content = content(values.iter()).max(Int::ONE);
    values.into_iter().map(|value| value / &content).collect()
}

/// `own` plus the multiple of `other` that makes it zero on a ray, where `other` is positive.
fn cancelled((own, own_value): (&[Int], &Int), (other, other_value): (&[Int], &Int)) -> Vec<Int> {
    primitive(own.iter().zip(other).map(|(a, b)| a * other_value - b * own_value).collect())
}

impl Cone {
    pub fn origin(dimension: usize) -> Cone {
        let unit = |at| (0..dimension).map(|other| Int::from(other == at)).collect();
        Cone { equations: (0..dimension).map(unit).collect(), facets: Vec::new(), rays: 0 }
    }

    /// A stop leaves the cone as it was.
    pub fn add_ray(&mut self, ray: &[Int]) -> Interruptible<()> {
        spend((self.facets.len() + self.equations.len()) * (10 + 2 * ray.len()))?;
        let values = self.facets.iter().map(|facet| dot(&facet.normal, ray)).collect_vec();
        match self.equations.iter().position(|equation| !dot(equation, ray).is_zero()) {
            Some(at) => self.raise_dimension(at, ray, &values),
            None => {
                let new = self.facets_through(ray.len(), &values)?;
                let old = std::mem::take(&mut self.facets).into_iter().zip(values);
                let kept =
                    old.filter(|(_, value)| *value >= Int::ZERO).map(|(mut facet, value)| {
                        if value.is_zero() {
                            facet.rays.grow_and_insert(self.rays);
                        }
                        facet
                    });
                self.facets = kept.chain(new).collect();
            }
        }
        self.rays += 1;

        Ok(())
    }

    /// The equation at `broken` becomes a facet, and all others are tilted to pass through the ray.
    fn raise_dimension(&mut self, broken: usize, ray: &[Int], values: &[Int]) {
        let mut normal = self.equations.remove(broken);
        if dot(&normal, ray) < Int::ZERO {
            normal.iter_mut().for_each(|value| *value = -&*value);
        }
        let base = (&normal[..], &dot(&normal, ray));
        for equation in &mut self.equations {
            *equation = cancelled((equation, &dot(equation, ray)), base);
        }
        for (facet, value) in self.facets.iter_mut().zip(values) {
            facet.normal = cancelled((&facet.normal, value), base);
            facet.rays.grow_and_insert(self.rays);
        }
        self.facets.push(Facet { normal, rays: (0..self.rays).collect(), is_final: false });
    }

    /// A facet through the new ray for each ridge between a facet that it breaks and one that it does not touch.
    fn facets_through(&self, dimension: usize, values: &[Int]) -> Interruptible<Vec<Facet>> {
        let with = |sign| {
            self.facets.iter().zip(values).filter(move |(_, value)| Sign::of_int(value) == sign)
        };
        let ridge_rank = (dimension - self.equations.len()).saturating_sub(2);
        let mut users = vec![Vec::new(); self.rays];
        for (at, facet) in self.facets.iter().enumerate() {
            spend(2 + dimension)?;
            facet.rays.ones().for_each(|ray| users[ray].push(at));
        }
        let mut new = Vec::new();
        for (broken, below) in with(Sign::Negative) {
            // A facet that has enough of its rays for a ridge has one of any so many.
            let rarest =
                broken.rays.ones().map(|ray| &users[ray]).sorted_by_key(|users| users.len());
            let candidates = match ridge_rank {
                0 => (0..self.facets.len()).collect_vec(),
                _ => rarest.rev().skip(ridge_rank - 1).kmerge().copied().dedup().collect(),
            };
            spend(30 + candidates.len() * (3 + self.rays / 128))?;
            // Only these can share a ridge with it, or show that a face is none.
            let is_near =
                |&at: &usize| self.facets[at].rays.intersection_count(&broken.rays) >= ridge_rank;
            let near = candidates
                .into_iter()
                .filter(is_near)
                .map(|at| (&self.facets[at], &values[at]))
                .collect_vec();
            for &(kept, above) in near.iter().filter(|(_, value)| **value > Int::ZERO) {
                spend(10 + near.len())?;
                let mut rays = &broken.rays & &kept.rays;
                if near.iter().filter(|(facet, _)| rays.is_subset(&facet.rays)).nth(2).is_none() {
                    spend(10 * dimension)?;
                    rays.grow_and_insert(self.rays);
                    let normal = cancelled((&broken.normal, below), (&kept.normal, above));
                    new.push(Facet { normal, rays, is_final: false });
                }
            }
        }
        Ok(new)
    }
}
