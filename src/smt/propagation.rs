//! What bounds imply about atoms: those of the same column, and those of the other columns of a short sum.

use std::ops::Range;

use super::literal::Literal;
use super::trail::{Cause, Trail};
use super::tuning::{LONGEST_PROPAGATING_SUM, SHORT_LADDER};
use crate::algebra::{Sign, SignSet};
use crate::budget::charge;
use crate::theory::linear::{Bounds, Column, Columns, Comparison, Delta, Fraction, Side};

/// An atom, by its positive literal.
#[derive(Debug)]
pub struct Rung {
    pub literal: Literal,
    pub value: Fraction,
    pub signs: SignSet,
}

/// The atoms of one column, by ascending values.
#[derive(Debug, Default)]
pub struct Ladder {
    pub rungs: Vec<Rung>,
    /// No atom has a later variable.
    pub newest: usize,
    /// The equations that hold the column.
    equations: Vec<usize>,
}

/// A lower and an upper limit.
type Limits<T> = [Option<T>; 2];

/// A column whose bounds have changed, with their values from before.
#[derive(Debug)]
pub struct Change {
    pub column: Column,
    pub before: Limits<Delta>,
}

#[derive(Debug, Default)]
pub struct Propagation {
    /// One for each column.
    pub ladders: Vec<Ladder>,
    /// The definitions of the short sums, as summands that add up to zero. Unlike the rows of the tableau they never grow.
    equations: Vec<Vec<(Column, Fraction)>>,
    known_sums: usize,
}

/// The bounds and the trail that are looked at.
pub struct Scene<'a, F> {
    pub bounds: &'a Bounds<Literal>,
    pub trail: &'a mut Trail,
    /// Whether a variable is worth a value.
    pub is_needed: F,
}

impl Propagation {
    fn ladder(&mut self, column: Column) -> &mut Ladder {
        self.ladders.resize_with(self.ladders.len().max(column.index() + 1), Ladder::default);
        &mut self.ladders[column.index()]
    }

    pub fn add_atom(&mut self, literal: Literal, atom: &Comparison, columns: &Columns) {
        let (ladder, Comparison { value, signs, .. }) = (self.ladder(atom.column), atom.clone());
        let at = ladder.rungs.partition_point(|rung| rung.value <= value);
        ladder.rungs.insert(at, Rung { literal, value, signs });
        ladder.newest = literal.variable();
        while let Some((sum, column)) = columns.sum(self.known_sums) {
            self.known_sums += 1;
            if sum.len() <= LONGEST_PROPAGATING_SUM {
                let equation = [sum, &[(column, Fraction::integer(-1))]].concat();
                let position = self.equations.len();
                equation
                    .iter()
                    .for_each(|&(column, _)| self.ladder(column).equations.push(position));
                self.equations.push(equation);
            }
        }
    }

    /// Assigns the open atoms that a change settles. It tells `implied` of those whose bounds would settle no more.
    pub fn explain(
        &self,
        Change { column, before }: &Change,
        scene: &mut Scene<impl Fn(usize) -> bool>,
        mut implied: impl FnMut(Literal, Column),
    ) {
        let (ladder, bounds) =
            (&self.ladders[column.index()], Side::BOTH.map(|side| scene.bounds.get(*column, side)));
        let limits = bounds.map(|bound| bound.map(|bound| &bound.value));
        let reasons =
            bounds.map(|bound| !bound.and_then(|bound| bound.reason).unwrap_or(Literal::TRUE));
        ladder.settle(
            before.each_ref().map(Option::as_ref),
            limits,
            scene,
            |literal, sides, trail| {
                let premises =
                    [sides[0], sides[sides.len() - 1]].map(|side| reasons[side as usize]);
                trail.assign(literal, Cause::Short(premises));
                implied(literal, *column);
            },
        );
        charge(2 * ladder.equations.len());
        for equation in ladder.equations.iter().map(|&at| &self.equations[at]) {
            for target in (0..equation.len()).filter(|&at| equation[at].0 != *column) {
                let (own, is_sum) = (equation[target].0, target + 1 == equation.len());
                self.explain_along(equation, target, scene, |literal| {
                    if is_sum {
                        implied(literal, own)
                    }
                });
            }
        }
    }

    /// Assigns what the other summands of an equation say about the one at `target`.
    fn explain_along(
        &self,
        equation: &[(Column, Fraction)],
        target: usize,
        scene: &mut Scene<impl Fn(usize) -> bool>,
        mut assigned: impl FnMut(Literal),
    ) {
        let ((column, coefficient), bounds) = (&equation[target], scene.bounds);
        let ladder = &self.ladders[column.index()];
        // The bounds of the others that limit the column on one side, each with its coefficient.
        let support = |side: Side| {
            let others = equation.iter().filter(|(other, _)| other != column);
            others.map(move |(other, factor)| {
                let side = if factor.sign() == coefficient.sign() { !side } else { side };
                Some((bounds.get(*other, side)?, factor))
            })
        };
        let is_limited = Side::BOTH.map(|side| support(side).all(|bound| bound.is_some()));
        if is_limited == [false; 2]
            || ladder.rungs.len() <= SHORT_LADDER
                && !ladder.rungs.iter().any(|rung| scene.is_open(rung))
        {
            return;
        }
        charge(4 * equation.len());
        let scale = -&coefficient.inverse();
        let limits = Side::BOTH.map(|side| {
            is_limited[side as usize].then(|| {
                let mut sum = Delta::default();
                support(side)
                    .flatten()
                    .for_each(|(bound, factor)| sum.add_product(factor, &bound.value));
                if scale == Fraction::ONE { sum } else { sum.scale(&scale) }
            })
        });
        let before = Side::BOTH.map(|side| bounds.get(*column, side).map(|bound| &bound.value));
        ladder.settle(
            before,
            limits.each_ref().map(Option::as_ref),
            scene,
            |literal, sides, trail| {
                let support = sides.iter().flat_map(|&side| support(side)).flatten();
                let cause = trail.cite(support.filter_map(|(bound, _)| bound.reason));
                trail.assign(literal, cause);
                assigned(literal);
            },
        );
    }
}

impl<F: Fn(usize) -> bool> Scene<'_, F> {
    #[inline]
    fn is_open(&self, rung: &Rung) -> bool {
        self.trail.is_open(rung.literal) && (self.is_needed)(rung.literal.variable())
    }
}

impl Rung {
    /// Its literal that `limits` make true, with the sides that do.
    fn settled_by(&self, limits: Limits<&Delta>) -> Option<(Literal, &'static [Side])> {
        let sign = |limit: &Delta| match limit.real.cmp(&self.value).into() {
            Sign::Zero => limit.infinitesimal.sign(),
            sign => sign,
        };
        let from_below = limits[0].map_or(SignSet::ANY, |least| at_least(sign(least)));
        let from_above = limits[1].map_or(SignSet::ANY, |most| -at_least(-sign(most)));
        let options: [(_, &[Side]); 3] = [
            (from_below, &[Side::Lower]),
            (from_above, &[Side::Upper]),
            (from_below & from_above, &Side::BOTH),
        ];
        let settles =
            |possible: SignSet| possible.is_subset(self.signs) || possible.is_subset(!self.signs);
        let (possible, sides) = options.into_iter().find(|option| settles(option.0))?;
        Some((self.literal.negated_if(!possible.is_subset(self.signs)), sides))
    }
}

impl Ladder {
    /// Shows `assign` each literal that the `limits` make true beyond what was known `before`, with the sides that do.
    fn settle(
        &self,
        before: Limits<&Delta>,
        limits: Limits<&Delta>,
        scene: &mut Scene<impl Fn(usize) -> bool>,
        mut assign: impl FnMut(Literal, &[Side], &mut Trail),
    ) {
        for side in Side::BOTH {
            let (old, Some(new)) = (before[side as usize], limits[side as usize]) else { continue };
            if old.is_some_and(|old| !side.excludes(new, old)) {
                continue;
            }
            let (old, new) = (old.map(|old| &old.real), &new.real);
            let (passed, beyond) = match side {
                Side::Lower => (self.between(old, Some(new)), SignSet::POSITIVE),
                Side::Upper => (self.between(Some(new), old), SignSet::NEGATIVE),
            };
            charge(3 + passed.len());
            for rung in &self.rungs[passed] {
                if !scene.is_open(rung) {
                    continue;
                } else if rung.value != *new {
                    assign(
                        rung.literal.negated_if(!beyond.is_subset(rung.signs)),
                        &[side],
                        scene.trail,
                    );
                } else if let Some((literal, sides)) = rung.settled_by(limits) {
                    assign(literal, sides, scene.trail);
                }
            }
        }
    }

    /// The positions of the rungs from `low` to `high`.
    fn between(&self, low: Option<&Fraction>, high: Option<&Fraction>) -> Range<usize> {
        let start = low.map_or(0, |low| self.rungs.partition_point(|rung| rung.value < *low));
        let rest = &self.rungs[start..];
        start
            ..start
                + high.map_or(rest.len(), |high| rest.partition_point(|rung| rung.value <= *high))
    }
}

#[inline]
fn at_least(least: Sign) -> SignSet {
    match least {
        Sign::Negative => SignSet::ANY,
        Sign::Zero => SignSet::NONNEGATIVE,
        Sign::Positive => SignSet::POSITIVE,
    }
}
