//! The optimum over finitely many solutions is the best of them.

use super::{Maximum, Supremum};
use crate::algebra::Point;
use crate::formula::Formula;
use crate::schedule::{Finish, Setup, Started, Workspace, step};
use crate::theory::Enumeration;

pub fn best_solution(workspace: &mut Workspace<Maximum>, formula: Formula) -> Started<Maximum> {
    let started = Enumeration::new(workspace.store, formula, Vec::new(), workspace.strategy)?;
    let Some(mut enumeration) = started else { return Ok(Setup::Inapplicable) };
    step(move |Workspace::<Maximum> { query, store, .. }| {
        let Some(models) = enumeration.run(store)? else { return Ok(Finish::GaveUp) };
        if !models.iter().all(|model| model.has_real(query.goal.var)) {
            return Ok(Finish::GaveUp);
        }
        let (mut top, mut best) = (Supremum::Empty, None);
        for model in models.iter().filter(|model| query.goal.integers.admit(model)) {
            let value = Supremum::Attained(model.coordinate(query.goal.var).clone());
            if top.is_below(&value)? {
                (top, best) = (value, Some(model));
            }
        }
        if let Some(model) = best {
            query.offer(store, formula, model.clone())?;
        }
        query.cap(&top)?;
        Ok(Finish::Answer(()))
    })
}
