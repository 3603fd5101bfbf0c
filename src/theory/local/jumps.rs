//! A weighted walk that jumps, along one axis at a time, to the best sign-invariant cell
//! (Li, Xia and Zhao 2023; Wang, Zhan, Li and Cai 2024).

use fastrand::Rng;
use smallvec::SmallVec;

use super::floats::Fraction;
use super::position::Position;
use super::problem::{Axis, CANCELLATION, ClauseId, Problem};
use super::sweep::{Cell, SAME_ROOT, Sweep};
use crate::budget::charge;

/// The axes that a step draws from its false clauses.
const DRAWS: usize = 10;
/// An axis with more functions than this is swept less often, in proportion.
const BUSY_AXIS: usize = 20;
/// Every other walk keeps to denominators up to this, since such values tend to fit together.
const PLAIN_DENOMINATOR: f64 = 16.0;
/// The loss that is counted for each bit of a new value.
const LOSS_PER_BIT: f64 = 0.05;
/// The steps without a new record, for each clause, that the shortest walks may take.
const PATIENCE: u64 = 20;
/// A walk that gets this far out, or as close to zero, starts afresh.
const FARTHEST: f64 = 1e15;

/// At a local minimum: the growth of the weights of false clauses, and the chances that all weights
/// decay, that the best jump is made anyway, and that a coordinate is changed blindly.
const GROWTH: f64 = 1.2;
const DECAY_CHANCE: f64 = 0.01;
const UPHILL_CHANCE: f64 = 0.05;
const BLIND_CHANCE: f64 = 0.5;

/// The false clauses that one step tries to mend.
type Focus = [ClauseId; 2];

#[derive(Clone, Copy, Debug)]
struct Jump {
    axis: Axis,
    to: f64,
    loss: f64,
}

#[derive(Debug)]
pub struct Walk {
    position: Position,
    sweep: Sweep,
    /// The fewest false clauses since the restart, and the steps since that was reached.
    record: (usize, u64),
    /// The number of this walk, from 1.
    round: u64,
    rng: Rng,
}

impl Walk {
    pub fn new(problem: &Problem) -> Walk {
        let (position, sweep) = (Position::default(), Sweep::new(problem));
        let rng = Rng::with_seed(1);
        let mut walk = Walk { position, sweep, record: (0, 0), round: 0, rng };
        walk.restart(problem);
        walk
    }

    /// Most walks start at the origin, because sparse solutions are common.
    fn restart(&mut self, problem: &Problem) {
        self.round += 1;
        let radius = i8::from(self.round.is_multiple_of(3));
        let point = problem.point_from(|| f64::from(self.rng.i8(-radius..=radius)));
        self.position.reset(problem, point);
        self.record = (usize::MAX, 0);
    }

    /// Makes one move. Returns the point if it seems to satisfy every clause, and starts afresh.
    pub fn step(&mut self, problem: &Problem) -> Option<Vec<f64>> {
        charge(25 + 2 * DRAWS);
        let broken = self.position.broken.len();
        let (fewest, steps) = self.record;
        self.record = if broken < fewest { (broken, 0) } else { (fewest, steps + 1) };
        let patience = PATIENCE * problem.clauses.len() as u64 * (1 + self.round / 4);
        if broken == 0 || self.record.1 > patience {
            let point = std::mem::take(&mut self.position.point);
            self.restart(problem);
            return (broken == 0).then_some(point);
        }
        let focus = std::array::from_fn(|_| self.position.broken[self.rng.usize(..broken)]);
        let axes = self.candidates(problem, focus).into_iter();
        let jumps = axes.filter_map(|axis| self.best_jump(problem, axis));
        match jumps.min_by(|a, b| a.loss.total_cmp(&b.loss)) {
            Some(jump) if jump.loss < 0.0 => self.go(problem, jump.axis, jump.to),
            best => self.escape(problem, focus, best),
        }
        None
    }

    fn candidates(&mut self, problem: &Problem, focus: Focus) -> SmallVec<[Axis; DRAWS]> {
        let mut axes: SmallVec<[Axis; DRAWS]> =
            (0..DRAWS).map(|_| self.random_axis(problem, focus)).collect();
        axes.sort_unstable();
        axes.dedup();
        axes.retain(|axis| self.rng.usize(..problem.dimensions[*axis].uses.len()) < BUSY_AXIS);
        axes
    }

    fn random_axis(&mut self, problem: &Problem, focus: Focus) -> Axis {
        let clause = &problem.clauses[focus[self.rng.usize(..focus.len())]];
        let axes = &problem.functions[clause[self.rng.usize(..clause.len())].function].axes;
        axes[self.rng.usize(..axes.len())]
    }

    fn best_jump(&mut self, problem: &Problem, axis: Axis) -> Option<Jump> {
        let cell = self.sweep.best_cell(problem, &mut self.position, axis, &mut self.rng)?;
        let fraction = self.value_in(cell, self.position.point[axis]);
        let too_fine = self.round % 2 == 1 && fraction.denominator > PLAIN_DENOMINATOR;
        let bits = (fraction.numerator.abs() + fraction.denominator).log2();
        let to = problem.dimensions[axis].clamp(fraction.value());
        let jump = Jump { axis, to, loss: cell.loss + LOSS_PER_BIT * bits };
        (!too_fine && bits.is_finite()).then_some(jump)
    }

    /// The simplest value in a cell, or in the part of it that is nearest to `here`.
    fn value_in(&mut self, Cell { low, high, .. }: Cell, here: f64) -> Fraction {
        if low == high {
            return Fraction::near(low, 0.01 * CANCELLATION * low.abs());
        }
        // The ends are only known up to rounding.
        let inward = |end: f64| if end.is_finite() { 0.25 * SAME_ROOT * end.abs() } else { 0.0 };
        let (low, high) = (low + inward(low), high - inward(high));
        match self.rng.bool() {
            true if here <= low => Fraction::between(low, high.min(low + 1.5)),
            true if here >= high => Fraction::between(low.max(high - 1.5), high),
            _ => Fraction::between(low, high),
        }
    }

    /// At a local minimum, makes the false clauses weigh more, and sometimes moves all the same.
    fn escape(&mut self, problem: &Problem, focus: Focus, best: Option<Jump>) {
        let weights = &mut self.position.weights;
        for clause in focus {
            weights[clause] = (weights[clause] * GROWTH).floor().min(1e9) + 1.0;
        }
        if self.rng.f64() < DECAY_CHANCE {
            charge(weights.len() / 3);
            weights.iter_mut().for_each(|weight| *weight = (0.7 * *weight).ceil());
        }
        match best {
            Some(jump) if self.rng.f64() < UPHILL_CHANCE => self.go(problem, jump.axis, jump.to),
            Some(_) if self.rng.f64() >= BLIND_CHANCE => {}
            _ => {
                let axis = self.random_axis(problem, focus);
                let x = self.position.point[axis];
                let values = [0.0, 1.0, x.ceil() - 1.0, x.floor() + 1.0, 2.0 * x, x / 2.0];
                let to = values[self.rng.usize(..values.len())];
                self.go(problem, axis, problem.dimensions[axis].clamp(to));
            }
        }
    }

    fn go(&mut self, problem: &Problem, axis: Axis, to: f64) {
        if to == 0.0 || (1.0 / FARTHEST..FARTHEST).contains(&to.abs()) {
            self.position.move_to(problem, axis, to);
        } else {
            self.restart(problem);
        }
    }
}
