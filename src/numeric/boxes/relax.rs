//! Narrows a box by the Taylor models of the open comparisons, and finds the axes along which these are monotone.

use std::collections::BTreeMap;

use super::affine::Affine;
use super::atoms::{Atom, open_atoms};
use super::linear::common_zeros;
use super::taylor::{Expansion, Models};
use super::tuning::MOST_ROWS;
use crate::algebra::{Sign, SignSet};
use crate::budget::Interruptible;
use crate::numeric::FloatInterval;
use crate::numeric::circuit::{Axis, Circuit, Gate, truth, with_signs};

/// What is known of a box that may hold a solution.
pub struct Survey {
    /// Whether the formula holds on all of it.
    pub is_true: bool,
    /// For each axis, its shares in what blurs the open comparisons.
    pub smears: Vec<f64>,
    /// For each axis, whether a solution stays one as it moves down, and up, within the box.
    pub may_move: Vec<[bool; 2]>,
}

impl Survey {
    fn blank(axes: usize, is_true: bool) -> Survey {
        Survey { is_true, smears: vec![0.0; axes], may_move: vec![[false; 2]; axes] }
    }

    fn note<const N: usize>(&mut self, atom: Atom, expansion: &Expansion<N>, balls: &[(f64, f64)]) {
        let Some(slopes) = &expansion.slopes else { return self.may_move.fill([false; 2]) };
        let [may_fall, may_rise] = [Sign::Negative, Sign::Positive]
            .map(|sign| atom.signs.contains(sign) && !atom.signs.contains(-sign));
        for (axis, slope) in slopes {
            let range = slope.range();
            let (rises, falls) = (range.low() >= 0.0, range.high() <= 0.0);
            self.may_move[*axis][0] &= (rises && may_fall) || (falls && may_rise);
            self.may_move[*axis][1] &= (rises && may_rise) || (falls && may_fall);
        }
        let smear = |(axis, slope): &(Axis, Affine<N>)| slope.range().magnitude() * balls[*axis].1;
        let total: f64 = slopes.iter().map(smear).sum();
        if total.is_normal() && slopes.len() > 1 {
            slopes.iter().for_each(|slope| self.smears[slope.0] += smear(slope) / total);
        }
    }
}

/// `None` if the box holds no solution.
pub fn relax(circuit: &Circuit, sides: &mut [FloatInterval]) -> Interruptible<Option<Survey>> {
    match sides.len() {
        ..=8 => relax_within::<8>(circuit, sides),
        9..=20 => relax_within::<20>(circuit, sides),
        21..=64 => relax_within::<64>(circuit, sides),
        axes => Ok(match truth(circuit.ranges(sides, &[])?[circuit.root()]) {
            Some(false) => None,
            truth => Some(Survey::blank(axes, truth.is_some())),
        }),
    }
}

fn relax_within<const N: usize>(
    circuit: &Circuit,
    sides: &mut [FloatInterval],
) -> Interruptible<Option<Survey>> {
    let (mut models, mut expansions) = (Models::<N>::new(circuit, sides)?, BTreeMap::new());
    for Atom { wire, .. } in open_atoms(circuit, &models.ranges) {
        expansions.insert(wire, models.expand(wire)?);
    }
    let Models { mut ranges, balls, .. } = models;
    // The models may have decided more.
    for (wire, (gate, _)) in circuit.nodes.iter().enumerate() {
        if matches!(gate, Gate::Compare(_) | Gate::Not | Gate::And | Gate::Xor) {
            ranges[wire] = circuit.value(wire, &ranges, sides)?;
        }
    }
    if let Some(truth) = truth(ranges[circuit.root()]) {
        return Ok(truth.then(|| Survey::blank(sides.len(), true)));
    }
    let (mut survey, mut rows) = (Survey::blank(sides.len(), false), Vec::new());
    survey.may_move.fill([true; 2]);
    for atom in open_atoms(circuit, &ranges) {
        let expansion = &expansions[&atom.wire];
        survey.note(atom, expansion, &balls);
        if let Some(allowed) = with_signs(ranges[atom.wire], atom.signs)
            && atom.is_necessary
            && atom.signs != SignSet::NONZERO
        {
            let row = expansion.form + &Affine::within(-allowed);
            rows.extend(Some(row).filter(|row| row.is_finite() && rows.len() < MOST_ROWS));
        }
    }
    let Some(cube) = common_zeros(&rows, sides.len())? else { return Ok(None) };
    for ((side, (centre, radius)), part) in sides.iter_mut().zip(balls).zip(cube) {
        if radius.is_finite() && part.width() < 2.0 {
            let own = FloatInterval::point(centre) + FloatInterval::point(radius) * part;
            let Some(narrowed) = side.intersect(own) else { return Ok(None) };
            *side = narrowed;
        }
    }
    Ok(Some(survey))
}
