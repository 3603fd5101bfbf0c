//! The loop over the open boxes.

use std::collections::VecDeque;
use std::sync::Arc;

use super::atoms::open_atoms;
use super::bounds::Bounded;
use super::models::Models;
use super::monomials::Monomials;
use super::relax::relax;
use super::shave::shave;
use super::split::split;
use super::survey::{Influence, size, survey};
use super::tuning::{
    FAIR_SHRINKAGE, HIGHEST_ORDER, LONGEST_PAUSE, MOST_OPEN, MOST_ROUNDS, MOST_STUCK, PATIENCE,
    SHAVED_SHARE, SMALL,
};
use crate::budget::{Interruptible, spend};
use crate::numeric::circuit::{Circuit, hull, truth};
use crate::numeric::{FloatInterval, narrow};

#[derive(Clone, Copy, PartialEq)]
pub enum Aim {
    /// If there is a solution, some box keeps one.
    Refute,
    /// Every solution stays in a box, until that is settled.
    List,
}

#[derive(Clone)]
struct Piece {
    sides: Vec<FloatInterval>,
    /// The box in which solutions were first given up for others. It has none unless one of its pieces has.
    origin: Option<Arc<[FloatInterval]>>,
}

/// What the contractors have found of the formula on a box.
enum Finding {
    False,
    True,
    Open(Vec<Influence>),
}

/// Lets a contractor sit out ever more boxes while it gains nothing.
#[derive(Default)]
struct Pace {
    pause: usize,
    left: usize,
}

impl Pace {
    fn is_due(&mut self) -> bool {
        let is_due = self.left == 0;
        self.left = self.left.saturating_sub(1);
        is_due
    }

    fn note(&mut self, has_gained: bool) {
        self.pause = if has_gained { self.pause / 2 } else { (self.pause + 1).min(LONGEST_PAUSE) };
        self.left = self.pause / PATIENCE;
    }
}

pub struct BoxSearch {
    aim: Aim,
    bounded: Bounded,
    monomials: Option<Monomials>,
    open: VecDeque<Piece>,
    /// The boxes that splitting cannot help.
    stuck: Vec<Piece>,
    propagation: Pace,
    shaving: Pace,
}

/// Whether a side has shrunk by a fair share, and not only from small to smaller.
fn has_shrunk(before: &[FloatInterval], after: &[FloatInterval]) -> bool {
    before
        .iter()
        .zip(after)
        .any(|(&old, new)| new.width() < FAIR_SHRINKAGE * old.width() && !is_small(old))
}

fn is_small(side: FloatInterval) -> bool {
    side.width() < SMALL * (1.0 + side.magnitude())
}

impl BoxSearch {
    pub fn new(circuit: &Circuit, aim: Aim) -> BoxSearch {
        let bounded = Bounded::new(circuit);
        let open = bounded.outer.iter().map(|sides| Piece { sides: sides.clone(), origin: None });
        let (open, (propagation, shaving)) = (open.collect(), Default::default());
        let monomials = Monomials::new(circuit, HIGHEST_ORDER);
        BoxSearch { aim, bounded, monomials, open, stuck: Vec::new(), propagation, shaving }
    }

    /// Whether all boxes are refuted or settled.
    pub fn is_empty(&self) -> bool {
        self.open.is_empty() && self.stuck.is_empty()
    }

    /// Holds all solutions that are not settled.
    pub fn hull(&self) -> Option<Vec<FloatInterval>> {
        let pieces = self.open.iter().chain(&self.stuck);
        let mut boxes = pieces.map(|piece| piece.origin.as_deref().unwrap_or(&piece.sides));
        let first = boxes.next()?.to_vec();
        Some(boxes.fold(first, hull))
    }

    /// The boxes that are stuck, and about so many of the others.
    pub fn sample(&self, count: usize) -> Vec<Vec<FloatInterval>> {
        let open = self.open.iter().step_by(self.open.len() / count + 1);
        open.chain(&self.stuck).map(|piece| piece.sides.clone()).collect()
    }

    /// Works until nothing is left to split, or too much is stuck. It can go on after a stop. A small box is dropped if
    /// the caller can `settle` it.
    pub fn run(
        &mut self,
        mut settle: impl FnMut(&[FloatInterval]) -> Interruptible<bool>,
    ) -> Interruptible<()> {
        while self.stuck.len() < MOST_STUCK {
            // By breadth, what is left shrinks to where a claim is tight. By depth, solutions come early.
            let is_by_breadth = self.aim == Aim::Refute && self.open.len() < MOST_OPEN;
            let at = if is_by_breadth { 0 } else { self.open.len().saturating_sub(1) };
            let Some(mut piece) = self.open.get(at).cloned() else { break };
            let finding = self.contract(&mut piece)?;
            let is_small = piece.sides.iter().copied().all(is_small);
            let is_done = matches!(finding, Finding::False) || (is_small && settle(&piece.sides)?);
            self.open.remove(at);
            let cut = match finding {
                _ if is_done => continue,
                Finding::Open(influences) if !is_small || self.aim == Aim::Refute => {
                    split(&piece.sides, &influences)
                }
                _ => None,
            };
            match cut {
                Some((axis, at)) => {
                    for half in piece.sides[axis].split(at).into_iter().flatten() {
                        piece.sides[axis] = half;
                        self.open.push_back(piece.clone());
                    }
                }
                None => self.stuck.push(piece),
            }
        }
        Ok(())
    }

    fn contract(&mut self, piece: &mut Piece) -> Interruptible<Finding> {
        if !self.propagate(&mut piece.sides)? {
            return Ok(Finding::False);
        }
        let (circuit, monomials, mut rounds) = (&self.bounded.rest, self.monomials.as_ref(), 0);
        loop {
            spend(30 + 10 * piece.sides.len())?;
            let (before, models) =
                (piece.sides.clone(), Models::new(circuit, &piece.sides, monomials)?);
            if let Some(truth) = truth(models.ranges[circuit.root()]) {
                return Ok(if truth { Finding::True } else { Finding::False });
            }
            let atoms = open_atoms(circuit, &models.ranges);
            if let Some(monomials) = monomials
                && !relax(&models, monomials, &atoms, &mut piece.sides)?
            {
                return Ok(Finding::False);
            }
            rounds += 1;
            if rounds < MOST_ROUNDS && has_shrunk(&before, &piece.sides) {
                continue;
            }
            let influences = survey(circuit, &models.ranges, &atoms, &piece.sides)?;
            if self.aim == Aim::List || !self.move_to_faces(piece, &influences) {
                return Ok(Finding::Open(influences));
            }
        }
    }

    /// HC4 and shaving, as far as they have paid. Returns false if the box is refuted.
    fn propagate(&mut self, sides: &mut [FloatInterval]) -> Interruptible<bool> {
        let circuit = &self.bounded.rest;
        // Only HC4 can tell anything of an unbounded side, or of integers.
        let is_needed = circuit.is_integer.contains(&true)
            || sides.iter().any(|side| !side.width().is_finite());
        if !self.propagation.is_due() && !is_needed {
            return Ok(true);
        }
        let (before, mut ranges) = (sides.to_vec(), circuit.ranges(sides, &[])?);
        let mut is_left = narrow(circuit, &mut ranges, sides)?;
        if is_left && sides.len() > 1 && self.shaving.is_due() {
            let before = sides.to_vec();
            let widest = sides.iter().copied().map(size).fold(0.0, f64::max);
            for axis in (0..sides.len()).filter(|&axis| size(before[axis]) >= SHAVED_SHARE * widest)
            {
                is_left = is_left && shave(circuit, &mut ranges, sides, axis)?;
            }
            self.shaving.note(!is_left || has_shrunk(&before, sides));
        }
        self.propagation.note(!is_left || has_shrunk(&before, sides));
        // A claim that is tight at a corner is refuted at that very point, so the box must keep it.
        for (side, old) in sides.iter_mut().zip(before) {
            let ends = [side.low(), side.high()].into_iter().filter(|end| end.is_finite());
            let closed = ends.map(FloatInterval::point).fold(*side, FloatInterval::hull);
            *side = closed.intersect(old).unwrap_or(old);
        }
        Ok(is_left)
    }

    /// Where solutions may move along an axis, it is enough to look at the end of the side. A sliver of it is left, since
    /// the end may be open, or no float. Returns whether a side has changed.
    fn move_to_faces(&self, piece: &mut Piece, influences: &[Influence]) -> bool {
        let mut has_moved = false;
        for (axis, &Influence { may_move: [down, up], .. }) in influences.iter().enumerate() {
            let side = piece.sides[axis];
            let Some(inner) = self.bounded.inner[axis].filter(|_| down || up) else { continue };
            let top = |side: FloatInterval, inner: FloatInterval| {
                let both = side.intersect(inner).filter(|both| both.high().is_finite())?;
                let is_member = |end: &f64| FloatInterval::point(*end).is_subset(both);
                side.split([both.high(), both.high().next_down()].into_iter().find(is_member)?)[1]
            };
            let face = if up { top(side, inner) } else { top(-side, -inner).map(|of| -of) };
            if let Some(face) = face.filter(|&face| face != side) {
                piece.origin.get_or_insert_with(|| piece.sides.as_slice().into());
                (piece.sides[axis], has_moved) = (face, true);
            }
        }
        has_moved
    }
}
