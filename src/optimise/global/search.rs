//! The search for an optimum within a gap: a tree, the heuristics that it leads, and the best solution.

use std::sync::Arc;
use std::time::Duration;

use dashu_base::Gcd;
use fastrand::Rng;
use parking_lot::Mutex;

use super::case::Case;
use super::exploration::{Guide, explore};
use super::feasibility::{Curved, Solution};
use super::form::enclosure;
use super::heuristics::{
    as_it_stands, fix_decisions, improve, prove_near, random_point, relaxed_optimum,
};
use super::linearisation::Linearisation;
use super::program::Program;
use super::tree::Tree;
use super::tuning::{DESCENT_SHARE, FIRST_DESCENT_WORK, GAP_SHARE, RANDOM_PERIOD};
use crate::algebra::Rat;
use crate::budget::{self, Interruptible, spend, work_done};
use crate::numeric::FloatInterval;
use crate::schedule::share_out;

/// When bounds are close enough: absolutely, or relative to the user's objective, which is `sign · gain + offset`.
#[derive(Clone, Copy, Debug)]
pub struct Tolerance {
    pub gap: f64,
    pub sign: f64,
    pub offset: f64,
}

pub struct BranchAndBound {
    tree: Tree,
    tolerance: Tolerance,
    /// If all gains differ by its multiples.
    step: Option<Rat>,
    findings: Mutex<Findings>,
}

struct Findings {
    best: Option<Arc<Solution>>,
    /// The greatest gain that is known, from here or elsewhere.
    reached: f64,
    rng: Rng,
    /// The number of descents, and the work of those that found nothing better.
    descents: u64,
    wasted: u64,
}

impl Tolerance {
    /// By how much a bound may exceed this gain.
    pub fn allowance(&self, gain: f64) -> f64 {
        self.gap * (self.sign * gain + self.offset).abs().max(1.0) / (1.0 + self.gap)
    }
}

/// The greatest common divisor of the weights, if the gain has only integers.
fn step(program: &Program) -> Option<Rat> {
    let terms = &program.gain.exact.terms;
    let divisor = |a: Rat, b: Rat| {
        let (left, right) = (a.numerator() * b.denominator(), b.numerator() * a.denominator());
        Rat::from(left.gcd(right)) / Rat::from(a.denominator() * b.denominator())
    };
    let is_integral = terms.keys().all(|&column| program.is_integer[column]);
    is_integral
        .then(|| terms.values().cloned().fold(Rat::ZERO, divisor))
        .filter(|step| !step.is_zero())
}

impl BranchAndBound {
    /// `None` if the program plainly has no solution.
    pub fn new(
        program: Program,
        tolerance: Tolerance,
        seed: u64,
    ) -> Interruptible<Option<BranchAndBound>> {
        let step = step(&program);
        let findings = Findings {
            best: None,
            reached: f64::NEG_INFINITY,
            rng: Rng::with_seed(seed),
            descents: 0,
            wasted: 0,
        };
        let search = |linear| BranchAndBound {
            tree: Tree::new(linear),
            tolerance,
            step,
            findings: Mutex::new(findings),
        };
        Ok(Linearisation::new(program)?.map(search))
    }

    pub fn best(&self) -> Option<Arc<Solution>> {
        self.findings.lock().best.clone()
    }

    /// No solution gains more. `None` if that is not known to be finite.
    pub fn ceiling(&self) -> Option<Rat> {
        let bound = Rat::try_from(self.tree.bound().max(self.tree.cutoff())).ok()?;
        Some(self.possible_gain(bound))
    }

    /// The greatest gain up to `limit` that the steps allow.
    fn possible_gain(&self, limit: Rat) -> Rat {
        let constant = &self.tree.linear.program.gain.exact.constant;
        match &self.step {
            Some(step) => constant + step * Rat::from(((limit - constant) / step).floor()),
            None => limit,
        }
    }

    /// Whether the tree has shown that there is no solution.
    pub fn is_refuted(&self) -> bool {
        self.tree.bound().max(self.tree.cutoff()) == f64::NEG_INFINITY
    }

    /// By how much the bound exceeds the best gain.
    pub fn distance(&self) -> f64 {
        self.tree.bound() - self.tree.cutoff()
    }

    pub fn is_growing(&self) -> bool {
        self.tree.is_growing()
    }

    /// Hears that some solution gains at least so much.
    pub fn reach(&self, gain: &Rat) {
        let low = enclosure(gain).low();
        // The share leaves room for the rounding of this sum, and of the bounds when they are printed.
        let allowance = GAP_SHARE * self.tolerance.allowance(low)
            - 1e-15 * (low.abs() + self.tolerance.offset.abs());
        // A model from elsewhere need not be on a step, since the program has only the best of the solutions.
        let below_next =
            |step| self.possible_gain(gain.clone()) + step * Rat::from(63) / Rat::from(64);
        let next = self.step.as_ref().map(|step| enclosure(&below_next(step)).low());
        self.tree.raise_cutoff((low + allowance.max(0.0)).max(next.unwrap_or(low)));
        let mut findings = self.findings.lock();
        findings.reached = findings.reached.max(low);
    }

    /// Grows the tree for about so much work on each thread, or until it has a solution if one is enough.
    pub fn grow(&self, work: u64, threads: usize, is_one_enough: bool) -> Interruptible<()> {
        if self.findings.lock().descents == 0 {
            let nearest = |range: &FloatInterval| 1f64.clamp(range.low(), range.high());
            let start = Vec::from_iter(self.tree.whole().iter().map(nearest));
            self.descend(&start)?;
            // The root may take long, and a stop should find a fair point.
            if !(is_one_enough && self.best().is_some()) {
                self.descend_at_random(&start)?;
            }
        }
        let job = || {
            let start = work_done();
            while work_done() - start < work
                && self.is_growing()
                && !(is_one_enough && self.best().is_some())
            {
                if !explore(&self.tree, &mut &*self)? {
                    // Another thread is at work on the only box.
                    std::thread::sleep(Duration::from_micros(200));
                    spend(20_000)?;
                }
                self.show();
            }
            Ok(())
        };
        let outcome = share_out(threads, std::iter::repeat_n(job, threads));
        log::debug!(
            "{} < gain < {} after {:?}, {} in vain descents",
            self.tree.cutoff(),
            self.tree.bound(),
            self.tree.effort(),
            self.findings.lock().wasted
        );
        outcome.map(drop)
    }

    /// Shows the best gain and the bound to whoever watches.
    fn show(&self) {
        let (reached, Tolerance { sign, offset, .. }) =
            (self.findings.lock().reached, self.tolerance);
        let bounds = [reached, self.tree.bound().max(self.tree.cutoff())];
        budget::note_bounds(bounds.map(|end| sign * end + offset));
    }

    /// Tells whether it is better than the best.
    fn offer(&self, solution: Option<Solution>) -> bool {
        let Some(solution) = solution else { return false };
        let (gain, mut findings) = (solution.gain.0.clone(), self.findings.lock());
        let is_better = findings.best.as_ref().is_none_or(|best| best.gain.0 < gain);
        if is_better {
            log::debug!("a solution gains {}", gain.to_f64().value());
            findings.best = Some(Arc::new(solution));
            drop(findings);
            self.reach(&gain);
            self.show();
        }
        is_better
    }

    /// The gain that a point must exceed to be worth a proof.
    fn worthwhile(&self) -> f64 {
        let reached = self.findings.lock().reached;
        if reached.is_finite() {
            reached + 0.02 * self.tolerance.allowance(reached)
        } else {
            reached
        }
    }

    fn descend_at_random(&self, point: &[f64]) -> Interruptible<()> {
        let (linear, start) = (&self.tree.linear, work_done());
        let random = random_point(self.tree.whole(), &mut self.findings.lock().rng);
        if linear.decisions.is_empty() {
            return self.descend(&random);
        }
        // Between the two, the start keeps something of the point, and leaves its saddles.
        let between = point.iter().zip(random).map(|(a, b)| a.midpoint(b));
        let relaxed = relaxed_optimum(linear, &Vec::from_iter(between))?;
        self.findings.lock().wasted += work_done() - start;
        self.descend(relaxed.as_deref().unwrap_or(point))
    }

    fn descend(&self, point: &[f64]) -> Interruptible<()> {
        let (linear, start) = (&self.tree.linear, work_done());
        self.findings.lock().descents += 1;
        let solution = match fix_decisions(linear, point)? {
            Some(ranges) => improve(&linear.program, &ranges, point, self.worthwhile())?,
            None => None,
        };
        if !self.offer(solution) {
            self.findings.lock().wasted += work_done() - start;
        }
        Ok(())
    }
}

impl Guide for &BranchAndBound {
    fn visit(&mut self, point: &[f64]) -> Interruptible<()> {
        let (linear, start) = (&self.tree.linear, work_done());
        let values = as_it_stands(&linear.program, point);
        if let Some(values) =
            values.filter(|values| linear.program.gain.at(values) > self.worthwhile())
        {
            if self.offer(prove_near(
                &Case::new(&linear.program, &values),
                &values,
                Curved::Checked,
            )?) {
                return Ok(());
            }
            self.findings.lock().wasted += work_done() - start;
        }
        let is_integral =
            linear.decisions.iter().all(|&at| (point[at] - point[at].round()).abs() < 1e-6);
        let (total, findings) = (self.tree.effort().total, self.findings.lock());
        let is_urgent =
            findings.reached.is_infinite() || (is_integral && !linear.decisions.is_empty());
        let share = DESCENT_SHARE * if is_urgent { 4.0 } else { 1.0 };
        if findings.wasted as f64 > FIRST_DESCENT_WORK + share * total as f64 {
            return Ok(());
        }
        let is_random = findings.descents.is_multiple_of(RANDOM_PERIOD);
        drop(findings);
        if is_random { self.descend_at_random(point) } else { self.descend(point) }
    }
}
