//! Global optimisation in the manner of floating-point solvers, with an exact end.
//!
//! Three tasks take turns. Descents find local minima, which are rounded to models. The best are
//! made exact. A tree of boxes excludes all that is better, and around an exact minimum the
//! Lagrangian does so.

mod factorable;
mod function;
mod kkt;
mod lagrangian;
mod local_system;
mod program;
mod quadratic;
mod rounding;

use fastrand::Rng;
use itertools::Itertools;

use self::factorable::{Anchor, Anchors, Factorable};
use self::kkt::Kkt;
use self::lagrangian::Lagrangian;
use self::program::{LocalMinimum, Program};
pub use self::quadratic::complementarity;
use self::rounding::{offer, round};
use super::global::{explore, random_point};
use super::tuning::{CLOSE_GAIN, MOST_FAILURES, MOST_MINIMA, ROUNDING_WORK, TASK_SHARE};
use super::{Maximum, Supremum};
use crate::algebra::{Point, Poly, Rat};
use crate::budget::{Interruptible, with_work_limit};
use crate::formula::{Formula, Node};
use crate::numeric::FloatInterval;
use crate::schedule::{Finish, Players, Rounds, Setup, Started, Workspace, step};
use crate::smt::Search;

struct Minimum {
    near: LocalMinimum,
    gain: f64,
    anchor: Option<Anchor>,
    /// Whether it is yet to be rounded, and to be made exact.
    is_unrounded: bool,
    is_unsolved: bool,
    system: Option<Kkt>,
}

struct Global {
    formula: Formula,
    program: Program,
    factorable: Factorable,
    /// The optimum of the latest relaxation.
    suggestion: Option<Vec<f64>>,
    /// The best is first.
    minima: Vec<Minimum>,

    rng: Rng,
    descents: usize,
    /// The descents since the last that found something new.
    failures: usize,
}

#[derive(Clone, Copy)]
enum Task {
    Descend,
    Solve,
    Branch,
}

const TASKS: [Task; 3] = [Task::Descend, Task::Solve, Task::Branch];

struct Turns<'a, 'b>(&'a mut Global, &'a mut Workspace<'b, Maximum>);

fn program(workspace: &Workspace<Maximum>, formula: Formula) -> Interruptible<Option<Program>> {
    match workspace.store.any_node(&[formula], Node::needs_cells)
        || !workspace.query.goal.integers.is_empty()
    {
        true => Ok(None),
        false => {
            Program::new(workspace.store.atomic_conjuncts(&[formula]), workspace.query.goal.var)
        }
    }
}

pub fn spatial(workspace: &mut Workspace<Maximum>, formula: Formula) -> Started<Maximum> {
    let Some(program) = program(workspace, formula)? else { return Ok(Setup::Inapplicable) };
    let Some(factorable) = Factorable::new(&program)? else { return Ok(Setup::Inapplicable) };
    let (rng, minima) = (Rng::with_seed(workspace.strategy.seed), Vec::new());
    let mut global = Global {
        formula,
        program,
        factorable,
        suggestion: None,
        minima,
        rng,
        descents: 0,
        failures: 0,
    };
    let (mut rounds, mut search) = (Rounds::default(), Search::default());
    step(move |workspace| match rounds.run(&mut Turns(&mut global, workspace))? {
        None => global.refute_the_rest(workspace, &mut search),
        Some(()) => Ok(Finish::Answer(())),
    })
}

impl Players for Turns<'_, '_> {
    type Answer = ();
    const GROWTH: u64 = 100;
    const RESUME: bool = true;

    fn shares(&mut self, _: usize) -> Vec<u64> {
        let Global { factorable: Factorable { tree, .. }, minima, failures, .. } = &*self.0;
        let is_unsolved = self.0.unsolved().is_some();
        // Without an exact minimum, the boxes around it never end.
        let is_waiting = minima.first().is_some_and(|best| {
            !exceeds(tree.bound(), best.gain)
                && !best.anchor.as_ref().is_some_and(|anchor| anchor.is_exact)
        });
        let is_growing = tree.is_growing() && !is_waiting;
        let shares = [
            if *failures < MOST_FAILURES / 10 {
                2
            } else {
                u64::from(is_growing || *failures < MOST_FAILURES)
            },
            if is_unsolved { 4 } else { 0 },
            if is_growing { 6 } else { 0 },
        ];
        shares.map(|share| share * TASK_SHARE).into()
    }

    fn play(&mut self, rank: usize, work: u64) -> Interruptible<Option<()>> {
        let Turns(global, workspace) = self;
        with_work_limit(work, || {
            while let Some(target) = workspace.query.target()? {
                global.raise_cutoff(&target)?;
                let goes_on = match TASKS[rank] {
                    Task::Descend => global.descend(workspace)?,
                    Task::Solve => global.solve(workspace)?,
                    Task::Branch => global.branch(workspace, &target)?,
                };
                if !goes_on {
                    break;
                }
            }
            Ok(())
        })?;
        Ok(workspace.query.target()?.is_none().then_some(()))
    }
}

fn exceeds(gain: f64, other: f64) -> bool {
    other.is_infinite() || gain > other + CLOSE_GAIN * other.abs().max(1.0)
}

impl Global {
    fn raise_cutoff(&mut self, target: &Supremum) -> Interruptible<()> {
        let Some(value) = target.value() else { return Ok(()) };
        let cutoff = FloatInterval::around(&value.bounds(60)?).low();
        self.factorable.tree.raise_cutoff(if let Supremum::Attained(_) = target {
            cutoff
        } else {
            cutoff.next_down()
        });
        self.minima
            .retain(|minimum| !exceeds(cutoff, minimum.gain + 1e-4 * minimum.gain.abs().max(1.0)));
        Ok(())
    }

    /// Rounds a minimum, or else looks for another. Tells whether it should be called again at once.
    fn descend(&mut self, workspace: &mut Workspace<Maximum>) -> Interruptible<bool> {
        if let Some(at) = self.minima.iter().position(|minimum| minimum.is_unrounded) {
            with_work_limit(ROUNDING_WORK, || {
                round(
                    workspace,
                    self.formula,
                    &self.program,
                    &self.factorable,
                    &self.minima[at].near,
                )
            })?;
            self.minima[at].is_unrounded = false;
            return Ok(true);
        }
        let start = self.start(workspace)?;
        let found = self.factorable.descend(&start, None, 0.0)?;
        (self.descents, self.failures) = (self.descents + 1, self.failures + 1);
        let Some(near) = found else { return Ok(true) };
        let (gain, scales) = (
            self.program.gain(FloatInterval::point(near.cost)).centre(),
            self.program.scales(&near.point),
        );
        let is_known = |other: &Minimum| {
            other
                .near
                .point
                .iter()
                .zip(&near.point)
                .zip(&scales)
                .all(|((a, b), scale)| (a - b).abs() < 1e-5 * scale)
        };
        let best = workspace.query.incumbent().modelled.to_f64()?;
        if (best.is_finite() && exceeds(best, gain)) || self.minima.iter().any(is_known) {
            return Ok(false);
        }
        let anchor = Lagrangian::near(&self.program, &near)
            .map(|lagrangian| Anchor { lagrangian, is_exact: false });
        let is_isolated = match &anchor {
            Some(Anchor { lagrangian, .. }) => {
                lagrangian.convexity(&self.program, &lagrangian.point)?.is_some()
            }
            None => false,
        };
        log::debug!(
            "local minimum {gain} after {} descents; isolated: {is_isolated}",
            self.descents
        );
        let rank = self.minima.partition_point(|other| !exceeds(gain, other.gain));
        if rank == 0 || (is_isolated && rank < MOST_MINIMA) {
            self.failures = 0;
        }
        let anchor = anchor.filter(|_| is_isolated);
        self.minima.insert(
            rank,
            Minimum {
                near,
                gain,
                anchor,
                is_unrounded: true,
                is_unsolved: is_isolated,
                system: None,
            },
        );
        self.minima.truncate(MOST_MINIMA);
        Ok(true)
    }

    /// The best model, the optimum of a relaxation, or a random point. After a stop it is another.
    fn start(&mut self, workspace: &Workspace<Maximum>) -> Interruptible<Vec<f64>> {
        let mut point = match (workspace.query.incumbent().model.clone(), self.descents % 8) {
            (Some(model), 0) => self.program.coordinates(&model)?,
            _ => self.suggestion.take().filter(|_| self.descents % 4 != 3).unwrap_or_default(),
        };
        point.extend(random_point(&self.program.hull[point.len()..], &mut self.rng));
        Ok(point)
    }

    /// The position of a best minimum that is yet to be made exact.
    fn unsolved(&self) -> Option<usize> {
        self.minima.iter().position(|of| of.is_unsolved && !exceeds(self.minima[0].gain, of.gain))
    }

    fn solve(&mut self, workspace: &mut Workspace<Maximum>) -> Interruptible<bool> {
        let Some(at) = self.unsolved() else {
            return Ok(false);
        };
        let Minimum { near, system, .. } = &mut self.minima[at];
        let system = match system {
            Some(system) => system,
            empty => empty.insert(Kkt::new(&self.program, near)?),
        };
        let exact = system.solve(&self.program)?;
        log::debug!("the minimum {} is exact: {}", self.minima[at].gain, exact.is_some());
        if let Some((point, lagrangian)) = exact {
            offer(workspace, self.formula, &self.program, &point)?;
            let gain = self.program.lift(&point)?.coordinate(workspace.query.goal.var).clone();
            if !workspace.query.incumbent().reached.is_below(&Supremum::Attained(gain))?
                && let Some(lagrangian) = lagrangian
            {
                self.minima[at].anchor = Some(Anchor { lagrangian, is_exact: true });
                self.factorable.tree.reopen();
            }
        }
        self.minima[at].is_unsolved = false;
        Ok(true)
    }

    fn branch(
        &mut self,
        workspace: &mut Workspace<Maximum>,
        target: &Supremum,
    ) -> Interruptible<bool> {
        let anchors =
            self.minima.iter().filter_map(|minimum| minimum.anchor.as_ref()).collect_vec();
        let (tree, suggestion) = (&self.factorable.tree, &mut self.suggestion);
        let (program, cutoff) = (&self.program, tree.cutoff());
        explore(tree, &mut Anchors { program, anchors, cutoff, suggestion })?;
        let bound = match Rat::try_from(tree.bound()) {
            Ok(bound) => Supremum::Attained(bound.into()),
            Err(_) if tree.bound() < 0.0 => Supremum::Empty,
            Err(_) => Supremum::Infinite,
        };
        workspace.query.cap(if bound.is_below(target)? { target } else { &bound })?;
        Ok(tree.is_growing())
    }

    /// Asks the other methods for a better solution in the boxes that are left, if they are bounded.
    fn refute_the_rest(
        &self,
        workspace: &mut Workspace<Maximum>,
        search: &mut Search,
    ) -> Interruptible<Finish<()>> {
        let Some(target) = workspace.query.target()? else { return Ok(Finish::Answer(())) };
        let mut parts =
            vec![self.formula, target.exceeded_by(workspace.query.goal.var, workspace.store)?];
        for (axis, range) in
            self.factorable.tree.hull().into_iter().take(self.program.dimension()).enumerate()
        {
            let grid = (range.width() + 1e-3 * range.magnitude() + 1e-9).log2().floor().exp2();
            for (end, signs) in range.ends_on(grid) {
                let Ok(end) = Rat::try_from(end) else { return Ok(Finish::GaveUp) };
                parts.push(
                    workspace.store.constraint(&Poly::offset(self.program.vars[axis], &end), signs),
                );
            }
        }
        match search.check(workspace.store, &parts, workspace.strategy)? {
            Some(model) => {
                workspace.query.offer(workspace.store, self.formula, model).map(|_| Finish::GaveUp)
            }
            None => workspace.query.cap(&target).map(Finish::Answer),
        }
    }
}
