//! A weighted walk that jumps, along one axis at a time, to the best sign-invariant cell
//! (Li, Xia and Zhao 2023; Wang, Zhan, Li and Cai 2024).

use fastrand::Rng;
use smallvec::SmallVec;

use super::floats::Fraction;
use super::position::Position;
use super::problem::{Axis, ClauseId, Problem};
use super::sweep::{Cell, Sweep};
use crate::budget::charge;
use crate::theory::tuning::{
    BUSY_AXIS, CANCELLATION, DRAWS, FARTHEST_WALK, FEW_DIMENSIONS, LOSS_PER_BIT, PLAIN_DENOMINATOR,
    SAME_ROOT, WALK_PATIENCE,
};

/// How one walk behaves. No style suits all formulas, so each restart draws a new one.
#[derive(Clone, Copy, Debug)]
struct Style {
    /// Denominators stay plain until this many steps have passed without a new record.
    plain_steps: u64,
    /// The steps between two returns to the record.
    excursion: u64,
    /// The factor for the weight of a false clause at a local minimum.
    growth: f64,
    /// The chances there that all weights decay, that the best jump is made anyway, and that a
    /// coordinate is changed blindly.
    decay: f64,
    uphill: f64,
    blind: f64,
}

impl Style {
    const FIRST: Style = Style {
        plain_steps: 300,
        excursion: 500,
        growth: 1.2,
        decay: 0.01,
        uphill: 0.05,
        blind: 0.5,
    };

    fn random(rng: &mut Rng) -> Style {
        Style {
            plain_steps: [0, 300, u64::MAX][rng.usize(..3)],
            excursion: [200, 500, 2000][rng.usize(..3)],
            growth: [1.05, 1.2, 1.4][rng.usize(..3)],
            decay: [0.002, 0.01, 0.05][rng.usize(..3)],
            uphill: [0.02, 0.05, 0.2][rng.usize(..3)],
            blind: [0.2, 0.5, 0.9][rng.usize(..3)],
        }
    }
}

/// The false clauses that one step tries to mend.
type Focus = [ClauseId; 2];

#[derive(Clone, Copy, Debug)]
struct Jump {
    axis: Axis,
    to: f64,
    loss: f64,
}

/// The best that a walk has seen.
#[derive(Debug)]
struct Record {
    /// The fewest false clauses.
    broken: usize,
    /// The steps since that number was first reached.
    age: u64,
    /// The latest point that had it.
    point: Vec<f64>,
}

impl Record {
    fn new() -> Record {
        Record { broken: usize::MAX, age: 0, point: Vec::new() }
    }

    fn note(&mut self, position: &Position) {
        let broken = position.broken.len();
        self.age = if broken < self.broken { 0 } else { self.age + 1 };
        if broken <= self.broken {
            charge(position.point.len() / 20);
            self.broken = broken;
            self.point.clone_from(&position.point);
        }
    }
}

#[derive(Debug)]
pub struct Walk {
    position: Position,
    sweep: Sweep,
    style: Style,
    record: Record,
    /// The number of this walk, from 1.
    round: u64,
    rng: Rng,
}

impl Walk {
    pub fn new(problem: &Problem, seed: u64) -> Walk {
        let (position, sweep) = (Position::default(), Sweep::new(problem));
        let rng = Rng::with_seed(1 + seed);
        let mut walk =
            Walk { position, sweep, style: Style::FIRST, record: Record::new(), round: 0, rng };
        walk.restart(problem);
        walk
    }

    /// Most walks start at the origin, because sparse solutions are common.
    fn restart(&mut self, problem: &Problem) {
        self.round += 1;
        if self.round > 1 {
            self.style = Style::random(&mut self.rng);
        }
        let radius =
            i8::from(self.round.is_multiple_of(3) && problem.dimensions.len() < FEW_DIMENSIONS);
        let point = problem.point_from(|| f64::from(self.rng.i8(-radius..=radius)));
        self.position.reset(problem, point);
        self.record = Record::new();
    }

    /// Makes one move. Returns the point if it seems to satisfy every clause, and starts afresh.
    pub fn step(&mut self, problem: &Problem) -> Option<Vec<f64>> {
        charge(25 + 2 * DRAWS);
        let broken = self.position.broken.len();
        self.record.note(&self.position);
        // The lengths of the walks follow the ruler sequence, as their running times have heavy tails.
        let patience =
            (WALK_PATIENCE * problem.clauses.len() as u64) << self.round.trailing_zeros();
        if broken == 0 || self.record.age > patience {
            let point = std::mem::take(&mut self.position.point);
            self.restart(problem);
            return (broken == 0).then_some(point);
        }
        if broken > self.record.broken && self.record.age.is_multiple_of(self.style.excursion) {
            self.return_to_record(problem);
            return None;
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

    /// Undoes the values of an excursion, which grow ever more awkward, and keeps its weights.
    fn return_to_record(&mut self, problem: &Problem) {
        charge(problem.dimensions.len() / 4);
        for axis in problem.axes() {
            if self.position.point[axis] != self.record.point[axis] {
                self.position.move_to(problem, axis, self.record.point[axis]);
            }
        }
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
        let here = self.position.point[axis];
        let fraction = match cell.integers().filter(|_| problem.dimensions[axis].is_integer) {
            Some((first, last)) => {
                let aim = if self.rng.bool() { here } else { 0.0 };
                Fraction { numerator: aim.clamp(first, last), denominator: 1.0 }
            }
            None => self.value_in(cell, here),
        };
        let too_fine =
            self.record.age < self.style.plain_steps && fraction.denominator > PLAIN_DENOMINATOR;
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
            weights[clause] = (weights[clause] * self.style.growth).floor().min(1e9) + 1.0;
        }
        if self.rng.f64() < self.style.decay {
            charge(weights.len() / 3);
            weights.iter_mut().for_each(|weight| *weight = (0.7 * *weight).ceil());
        }
        match best {
            Some(jump) if self.rng.f64() < self.style.uphill => {
                self.go(problem, jump.axis, jump.to)
            }
            Some(_) if self.rng.f64() >= self.style.blind => {}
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
        if to == 0.0 || (1.0 / FARTHEST_WALK..FARTHEST_WALK).contains(&to.abs()) {
            self.position.move_to(problem, axis, to);
        } else {
            self.restart(problem);
        }
    }
}
