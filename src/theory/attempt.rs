//! Incomplete checks of a conjunction, as theories of the lazy loop.

use super::tuning::SCREENING_WORK;
use super::{Feasibility, Pipeline};
use crate::budget::{Interruptible, with_work_limit};
use crate::formula::Constraint;
use crate::schedule::Strategy;

/// An incomplete check of one conjunction. After a stop it goes on where it was.
pub trait Attempt: Sized {
    /// `None` if the method does not apply.
    fn new(constraints: &[Constraint], strategy: Strategy) -> Interruptible<Option<Self>>;

    /// `None` if it gives up.
    fn run(&mut self) -> Interruptible<Option<Feasibility>>;
}

/// Makes one attempt for each conjunction, and keeps the one that was stopped.
pub struct Attempts<A> {
    current: Option<(Vec<Constraint>, A)>,
    is_screened: bool,
    /// Whether an attempt has refuted a conjunction, and whether one has found a model.
    pub has_refuted: bool,
    pub has_satisfied: bool,
}

impl<A: Attempt> Attempts<A> {
    /// If `is_screened`, the complete check has a short try at each conjunction first.
    pub fn new(is_screened: bool) -> Attempts<A> {
        Attempts { current: None, is_screened, has_refuted: false, has_satisfied: false }
    }

    /// Tells `pipeline` of a conflict, so that other methods need not find it again.
    pub fn check(
        &mut self,
        constraints: &[Constraint],
        pipeline: &mut Pipeline,
        strategy: Strategy,
    ) -> Interruptible<Option<Feasibility>> {
        if let Some(conflict) = pipeline.known_conflict(constraints) {
            return Ok(Some(Feasibility::Infeasible(conflict)));
        }
        if self.current.as_ref().is_none_or(|(old, _)| old != constraints) {
            let screen = || pipeline.check(constraints, strategy);
            if self.is_screened
                && let Some(answer) = with_work_limit(SCREENING_WORK, screen)?
            {
                return Ok(Some(answer));
            }
            self.current = A::new(constraints, strategy)?.map(|new| (constraints.to_vec(), new));
        }
        let Some((_, attempt)) = &mut self.current else { return Ok(None) };
        let answer = attempt.run()?;
        debug_assert!(
            answer.iter().all(|answer| answer.fits(constraints)),
            "{answer:?} for {constraints:?}"
        );
        match &answer {
            Some(Feasibility::Infeasible(core)) => {
                pipeline.learn_conflict(constraints, core);
                self.has_refuted = true;
            }
            Some(Feasibility::Feasible(_)) => self.has_satisfied = true,
            None => {}
        }
        self.current = None;
        Ok(answer)
    }
}
