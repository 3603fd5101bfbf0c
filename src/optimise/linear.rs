//! Linear problems: one SAT loop proposes polyhedra, and the simplex method takes each to its top
//! (Sebastiani and Tomasi). What the loop has learnt stays true as the target rises.

mod tuning;

use itertools::Itertools;

use self::tuning::PROGRAMS_PER_SEARCH;
use super::tuning::{MOST_CUTS, SURVEY_WORK};
use super::{Goal, Maximum, Supremum, is_linear};
use crate::algebra::{Point, Poly, Rat, SignSet, Var};
use crate::budget::{Interruptible, with_work_limit, work_done};
use crate::formula::{Constraint, Formula, Formulas, Integers, Model};
use crate::schedule::{Finish, SatCore, Setup, Started, Strategy, Workspace, step};
use crate::smt::{LazyLoop, Outcome, Peer, branch_and_bound};
use crate::theory::Feasibility;
use crate::theory::linear::{self, Top};

pub fn simplex(workspace: &mut Workspace<Maximum>, formula: Formula) -> Started<Maximum> {
    let (formulas, goal) = (&*workspace.store, &workspace.query.goal);
    if !is_linear(formulas, formula) {
        return Ok(Setup::Inapplicable);
    }
    workspace.query.cap(&top(&formulas.atomic_conjuncts(&[formula]), goal.var)?.0)?;
    let mut ascent =
        Ascent::new(formulas, formula, goal.var, goal.integers.clone(), workspace.strategy)?;
    let Strategy { lane, sat_core, .. } = workspace.strategy;
    // varisat would lose its clauses at each pause.
    let (mut wants_cuts, mut peer) = (lane.count() > 1 && sat_core != SatCore::Varisat, None);
    step(move |&mut Workspace::<Maximum> { query, store: ref mut formulas, .. }| {
        if wants_cuts {
            let mut cuts = ascent.survey(query, formulas, formula, SURVEY_WORK)?;
            cuts.truncate(MOST_CUTS);
            (wants_cuts, peer) = (false, ascent.lazy.peer(&query.exchange, cuts));
        }
        ascent.close(query, formulas, formula, peer.as_mut()).map(Finish::Answer)
    })
}

impl Maximum {
    /// Hyperplanes that share out the work on a linear problem, the best first. An easy one has none.
    pub fn splits(
        &self,
        formulas: &mut Formulas,
        formula: Formula,
        strategy: Strategy,
    ) -> Interruptible<Vec<Constraint>> {
        if !is_linear(formulas, formula) {
            return Ok(Vec::new());
        }
        let Goal { var, ref integers, .. } = self.goal;
        let mut ascent = Ascent::new(formulas, formula, var, integers.clone(), strategy)?;
        ascent.survey(self, formulas, formula, 2 * SURVEY_WORK)
    }
}

pub struct Ascent {
    lazy: LazyLoop,
    var: Var,
    integers: Integers,
    /// The last bound that the loop was given.
    required: Formula,
}

impl Ascent {
    pub fn new(
        formulas: &Formulas,
        formula: Formula,
        var: Var,
        integers: Integers,
        mut strategy: Strategy,
    ) -> Interruptible<Ascent> {
        // Even a small formula has many polyhedra to refute, once the target is high.
        if strategy.sat_core == SatCore::Auto {
            strategy.sat_core = SatCore::Online;
        }
        let lazy = LazyLoop::new(formulas, &[formula], &integers, strategy)?;
        Ok(Ascent { lazy, var, integers, required: Formula::TRUE })
    }

    /// Searches for a while, and returns the cuts that its lemmas suggest. If it is done, there are none.
    fn survey(
        &mut self,
        query: &Maximum,
        formulas: &mut Formulas,
        formula: Formula,
        work: u64,
    ) -> Interruptible<Vec<Constraint>> {
        let mut is_done = |ascent: &mut Ascent| {
            Ok(with_work_limit(work / 2, || ascent.close(query, formulas, formula, None))?
                .is_some())
        };
        // Only the second half counts, since the first targets are too easy to tell much.
        if is_done(self)? {
            return Ok(Vec::new());
        }
        self.lazy.record_lemmas();
        Ok(if is_done(self)? { Vec::new() } else { self.lazy.splits() })
    }

    /// Goes from model to better model until there is none. After a stop it can go on.
    fn close(
        &mut self,
        query: &Maximum,
        formulas: &mut Formulas,
        formula: Formula,
        mut peer: Option<&mut Peer>,
    ) -> Interruptible<()> {
        while let Some(target) = query.target()? {
            if let Some(peer) = &mut peer {
                self.require(formulas, &target)?;
                if !self.lazy.trade(peer, &query.exchange)? {
                    continue;
                }
            }
            let Some((reached, model)) = self.exceed(formulas, &target)? else {
                // The lemmas of a twin may rest on a later target.
                return query.target()?.map_or(Ok(()), |target| query.cap(&target));
            };
            query.offer(formulas, formula, model)?;
            query.reach(&reached)?;
        }
        Ok(())
    }

    /// A model above a rational `level`, and the top of its polyhedron. The level must not fall from call to call.
    pub fn exceed(
        &mut self,
        formulas: &mut Formulas,
        level: &Supremum,
    ) -> Interruptible<Option<(Supremum, Model)>> {
        let bound = self.require(formulas, level)?;
        let mut polyhedron = Vec::new();
        let outcome = self.lazy.run(|constraints| {
            polyhedron = constraints.iter().chain(&bound).cloned().collect();
            let mut found = branch_and_bound(&polyhedron, &self.integers, linear::solve)?;
            if let Feasibility::Infeasible(core) = &mut found {
                // The bound holds for good.
                core.retain(|&at| at < constraints.len());
            }
            Ok(Some(found))
        })?;
        let Outcome::Model(mut model) = outcome else { return Ok(None) };
        Ok(Some((self.ascend(polyhedron, &mut model)?, model)))
    }

    /// The bound that all later models obey.
    fn require(
        &mut self,
        formulas: &mut Formulas,
        level: &Supremum,
    ) -> Interruptible<Option<Constraint>> {
        let better = level.exceeded_by(self.var, formulas)?;
        let bound = formulas.as_constraint(better);
        if std::mem::replace(&mut self.required, better) != better {
            bound.iter().for_each(|bound| self.lazy.require(bound.clone()));
        }
        Ok(bound)
    }

    /// Moves a model of `polyhedron` up as far as it easily goes, and returns what it approaches.
    fn ascend(
        &self,
        mut polyhedron: Vec<Constraint>,
        model: &mut Model,
    ) -> Interruptible<Supremum> {
        for side in polyhedron.iter_mut().filter(|of| of.signs == SignSet::NONZERO) {
            side.signs = [side.poly.sign_at(model)?].into_iter().collect();
        }
        let start = work_done();
        let (ceiling, point) = top(&polyhedron, self.var)?;
        let is_integral = matches!(ceiling, Supremum::Attained(_)) && self.integers.admit(&point);
        if self.integers.is_empty() || is_integral {
            model.extend(point);
            return Ok(ceiling);
        }
        // A rational ray, scaled up, leads from one solution in integers to others.
        let Some(high) = rational(&ceiling) else { return Ok(ceiling) };
        self.bisect(&polyhedron, model, high, PROGRAMS_PER_SEARCH * (work_done() - start))
    }

    /// Asks in turn for any higher point with integers, and for one halfway up to `high`. Each search gets `work`.
    fn bisect(
        &self,
        polyhedron: &[Constraint],
        model: &mut Model,
        mut high: Rat,
        work: u64,
    ) -> Interruptible<Supremum> {
        let mut reached = self.ascend_reals(polyhedron, model)?;
        for is_halfway in [false, true].into_iter().cycle() {
            let Some(low) = rational(&reached).filter(|low| *low < high) else { break };
            let level = if is_halfway { (low + &high) / Rat::from(2) } else { low };
            let above =
                Constraint { poly: Poly::offset(self.var, &level), signs: SignSet::POSITIVE };
            let higher = [polyhedron, &[above]].concat();
            match with_work_limit(work, || {
                branch_and_bound(&higher, &self.integers, linear::solve)
            })? {
                Some(Feasibility::Feasible(point)) => {
                    model.extend(point);
                    reached = self.ascend_reals(polyhedron, model)?;
                }
                _ if is_halfway => high = level,
                _ => break,
            }
        }
        Ok(reached)
    }

    /// Moves a model up as far as it goes while its integers stay.
    fn ascend_reals(
        &self,
        polyhedron: &[Constraint],
        model: &mut Model,
    ) -> Interruptible<Supremum> {
        let values = self.integers.iter().map(|var| (var, model.coordinate(var)));
        let pins = values.filter_map(|(var, value)| Some(Poly::offset(var, value.as_rational()?)));
        let pins = pins.map(|poly| Constraint { poly, signs: SignSet::ZERO });
        let (reached, point) =
            top(&polyhedron.iter().cloned().chain(pins).collect_vec(), self.var)?;
        model.extend(point);
        Ok(reached)
    }
}

fn rational(top: &Supremum) -> Option<Rat> {
    top.value()?.as_rational().cloned()
}

/// The supremum of `var` under the linear ones of some constraints, and a point on the way there.
pub fn top(constraints: &[Constraint], var: Var) -> Interruptible<(Supremum, Model)> {
    let linear = constraints.iter().filter(|of| of.poly.is_linear()).cloned().collect_vec();
    Ok(match linear::maximise(&linear, var)? {
        Top::Infeasible => (Supremum::Empty, Model::default()),
        Top::Unbounded(point) => (Supremum::Infinite, point),
        Top::Bounded(top, point) => {
            (Supremum::new(top.real.to_rat().into(), top.infinitesimal.is_zero()), point)
        }
    })
}
