//! The projection rules: the paper's `compute_cell_projection`.
//!
//! A requirement may be weak when its claim survives at the limit: two roots may meet on the
//! boundary of a cell, but a root that bounds the cell must stay defined there.

use std::collections::BTreeSet;

use log::Level::Trace;

use super::projections::Projections;
use super::requirements::Invariance;
use super::slice::{Meeting, Member};
use super::{Endpoint, Factor, Level, Requirements, Sample, Slice, Strength, SymbolicInterval};
use crate::algebra::{Poly, Sign};
use crate::budget::Interruptible;
use crate::formula::commentary::tell;

/// What must stay true of an interval over the cell below.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// Its bounds are defined, and the claim holds between them.
    Cover,
    /// The claim holds at some point.
    Witness,
}

impl Requirements {
    /// Adds what keeps a slice valid over the cell below.
    pub fn compute_cell_projection(
        &mut self,
        slice: &Slice,
        purpose: Purpose,
        sample: &mut Sample,
    ) -> Interruptible<()> {
        let is_trivial = slice.members.is_empty() && slice.ends.iter().all(Option::is_none);
        if is_trivial || self.require_pinned(slice.level, sample) {
            return Ok(());
        }
        for member in &slice.members {
            if let Meeting::Nullified = member.meeting {
                self.require_degree(member.factor, member.need.strength, sample)?;
            }
        }
        match &slice.ends {
            [Some(section), _] if slice.interval().is_section() => {
                self.project_section(slice, section, sample)
            }
            // Far enough out, every factor has the sign of its leading term.
            [None, _] | [_, None] if purpose == Purpose::Witness => (slice.members.iter())
                .try_for_each(|member| {
                    self.require_degree(member.factor, Strength::Strict, sample)
                }),
            _ => self.project_sector(slice, purpose, sample),
        }?;
        tell(Trace, |names| {
            let var = sample.describe_level(slice.level, names);
            format!("projection of {var}: {}", sample.describe_factors(self.factors(), names))
        });
        Ok(())
    }

    /// Projects the cell of a witness down to the levels below `level`.
    pub fn project_witness(&mut self, level: Level, sample: &mut Sample) -> Interruptible<()> {
        if sample.pins_below(level).is_some() {
            if !self.split_off(level).is_empty() {
                self.require_pinned(level, sample);
            }
            return Ok(());
        }
        for level in level.until(sample.next_level()).rev() {
            let slice = Slice::choose_interval(self, level, &SymbolicInterval::default(), sample)?;
            self.compute_cell_projection(&slice, Purpose::Witness, sample)?;
        }
        Ok(())
    }

    /// Keeps the upper end of one interval from falling short of the lower end of the next.
    pub fn require_overlap(
        &mut self,
        upper: &Endpoint,
        lower: &Endpoint,
        sample: &mut Sample,
    ) -> Interruptible<()> {
        if self.require_pinned(upper.bound.root.factor.level, sample) {
            return Ok(());
        }
        let strength = Strength::weak_if(upper.bound.closed || lower.bound.closed);
        self.require_ordered(upper, lower, strength, sample.projections)
    }

    /// If the cell below `level` is a single point, keeps it so.
    fn require_pinned(&mut self, level: Level, sample: &Sample) -> bool {
        let pins = sample.pins_below(level);
        pins.into_iter().flatten().for_each(|&pin| self.require_sign(pin, Strength::Weak));
        pins.is_some()
    }

    /// Only the defining factor must be delineable (McCallum's equational constraint theorem).
    fn project_section(
        &mut self,
        slice: &Slice,
        section: &Endpoint,
        sample: &mut Sample,
    ) -> Interruptible<()> {
        let projections = sample.projections;
        let defining = section.bound.root.factor;
        for Member { factor, need, meeting } in &slice.members {
            match meeting {
                Meeting::Nullified => {}
                _ if *factor == defining => {
                    self.require_delineable(defining, Strength::Strict, sample)?
                }
                Meeting::Through(root) if need.invariance == Invariance::Order => {
                    self.require_delineable(*factor, need.strength, sample)?;
                    self.require_ordered(root, section, need.strength, projections)?;
                }
                // The resultant with a linear factor is the value on its section, up to a unit.
                _ if projections.data(defining).degree == 1 => {
                    let resultant = projections.resultant(*factor, defining)?;
                    self.require_product_sign(&resultant, need.strength, sample)?;
                }
                _ => self.require_order(&*projections.resultant(*factor, defining)?, need.strength),
            }
        }
        for wall in slice.walls.iter().flatten() {
            self.require_ordered(wall, section, Strength::weak_if(wall.bound.closed), projections)?;
        }
        Ok(())
    }

    /// Every factor is delineable, and no root crosses a bound.
    fn project_sector(
        &mut self,
        slice: &Slice,
        purpose: Purpose,
        sample: &mut Sample,
    ) -> Interruptible<()> {
        let projections = sample.projections;
        for member in
            slice.members.iter().filter(|member| !matches!(member.meeting, Meeting::Nullified))
        {
            let bounds =
                slice.ends.iter().flatten().any(|end| end.bound.root.factor == member.factor);
            let strength = if bounds { Strength::Strict } else { member.need.strength };
            self.require_delineable(member.factor, strength, sample)?;
        }
        for (side, end) in slice.ends.iter().enumerate() {
            let Some(end) = end else { continue };
            for root in slice.roots_on(side).chain(&slice.walls[side]) {
                let may_meet = root.bound.closed || !end.bound.closed;
                self.require_ordered(root, end, Strength::weak_if(may_meet), projections)?;
            }
        }
        if let [Some(lower), Some(upper)] = &slice.ends {
            let may_meet = match purpose {
                Purpose::Cover => lower.bound.closed || upper.bound.closed,
                Purpose::Witness => lower.bound.closed && upper.bound.closed,
            };
            self.require_ordered(lower, upper, Strength::weak_if(may_meet), projections)?;
        }
        Ok(())
    }

    /// Keeps two roots of delineable factors in their order.
    fn require_ordered(
        &mut self,
        a: &Endpoint,
        b: &Endpoint,
        strength: Strength,
        projections: &Projections,
    ) -> Interruptible<()> {
        let (a, b) = (a.bound.root.factor, b.bound.root.factor);
        if a != b {
            self.require_order(&*projections.resultant(a, b)?, strength);
        }
        Ok(())
    }

    /// Keeps the real roots of a factor continuous and apart (Brown and McCallum). It is not nullified.
    pub(super) fn require_delineable(
        &mut self,
        factor: Factor,
        strength: Strength,
        sample: &mut Sample,
    ) -> Interruptible<()> {
        let projections = sample.projections;
        self.require_order(&*projections.discriminant(factor)?, strength);
        let degree = projections.data(factor).degree;
        if !self.require_product_sign(
            &*projections.coefficient(factor, degree)?,
            strength,
            sample,
        )? {
            return Ok(());
        }
        // One coefficient that does not vanish rules out nullification; a constant costs nothing.
        let mut others = (0..degree)
            .map(|exponent| projections.coefficient(factor, exponent))
            .collect::<Interruptible<Vec<_>>>()?;
        others.sort_by_key(|other| {
            other.factors.iter().map(|&(factor, _)| projections.data(factor).weight).sum::<u64>()
        });
        for other in others {
            if sample.sign_of_product(&other)? != Sign::Zero {
                self.require_product_sign(&other, strength, sample)?;
                break;
            }
        }
        Ok(())
    }

    /// Keeps the signs of the coefficients, down to the first that does not vanish.
    pub(super) fn require_degree(
        &mut self,
        factor: Factor,
        strength: Strength,
        sample: &mut Sample,
    ) -> Interruptible<()> {
        let projections = sample.projections;
        for exponent in (0..=projections.data(factor).degree).rev() {
            if !self.require_product_sign(
                &*projections.coefficient(factor, exponent)?,
                strength,
                sample,
            )? {
                break;
            }
        }
        Ok(())
    }

    /// Keeps the order `k` of each nullified factor of `level` that needs it, through signs: of all
    /// partial derivatives of lower order, and of one of order `k` that does not vanish.
    pub(super) fn reduce_nullified_orders(
        &mut self,
        level: Level,
        sample: &mut Sample,
    ) -> Interruptible<()> {
        let ordered =
            self.starting_at(level).filter(|(_, need)| need.invariance == Invariance::Order);
        for (factor, need) in ordered.collect::<Vec<_>>() {
            if sample.roots(factor)?.is_some() {
                continue;
            }
            let mut derivatives = vec![sample.projections.data(factor).poly.clone()];
            loop {
                derivatives = partial_derivatives(&derivatives);
                let witness = first_not_vanishing(&derivatives, sample)?;
                for derivative in witness.map_or(&derivatives[..], std::slice::from_ref) {
                    let product = sample.projections.product(derivative)?;
                    self.require_product_sign(&product, need.strength, sample)?;
                }
                if witness.is_some() {
                    break;
                }
            }
        }
        Ok(())
    }
}

/// The distinct first derivatives, simplest first.
fn partial_derivatives(polys: &[Poly]) -> Vec<Poly> {
    let all = polys
        .iter()
        .flat_map(|poly| poly.vars().into_iter().map(|var| poly.derivative(var).normalized()));
    let mut distinct = Vec::from_iter(all.collect::<BTreeSet<Poly>>());
    distinct.sort_by_key(|poly| (poly.main_var(), poly.terms().len()));
    distinct
}

fn first_not_vanishing<'p>(polys: &'p [Poly], sample: &Sample) -> Interruptible<Option<&'p Poly>> {
    for poly in polys {
        if poly.sign_at(sample)? != Sign::Zero {
            return Ok(Some(poly));
        }
    }
    Ok(None)
}
