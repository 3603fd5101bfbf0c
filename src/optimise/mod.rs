//! The supremum of a variable over the solutions of a formula, and bounds on it along the way.

mod cells;
mod incumbent;
mod linear;
mod probe;
mod spatial;
mod supremum;
#[cfg(test)]
mod tests;

pub use incumbent::{Goal, Maximum};
pub use supremum::Supremum;

use crate::budget::Interruptible;
use crate::formula::{Formula, Formulas, Node};
use crate::schedule::{Engine, Kind, Method, Plan, Query, Step, Strategy, Workspace};

/// The work of one share in the first round.
const FIRST_SHARE: u64 = 300_000;

/// Up to so many variables, the objective among them, decompositions get most of the work.
const FEW_VARIABLES: usize = 8;

/// The columns of the table.
enum Class {
    Linear,
    LinearWithIntegers,
    Nonlinear,
    /// In too many variables for a decomposition, as a rule.
    Large,
    /// The user wants a decomposition.
    OneEngine,
}

impl Query for Maximum {
    /// The result is in [`Maximum::incumbent`].
    type Answer = ();
    type Memory = ();
    const KIND: Kind = Kind::Optimum;
    const GROWTH: u64 = 200;

    #[rustfmt::skip]
    const METHODS: &[Method<Maximum>] = &[
        Method::new("simplex",   &[1, 4, 0, 0, 0],  linear::simplex,          "the simplex method inside the SAT loop, for linear problems"),
        Method::new("climb",     &[0, 0, 3, 2, 2],  cells::climb,             "from the top of one cell to a better model"),
        Method::new("quadratic", &[0, 0, 3, 3, 0],  spatial::complementarity, "quadratic programs as linear complementarity"),
        Method::new("spatial",   &[0, 0, 3, 12, 0], spatial::spatial,         "local descent, exact KKT points, and branch and bound over linear relaxations"),
        Method::new("project",   &[0, 0, 3, 1, 2],  cells::project,           "eliminates all but the objective, above the best value").paced(),
        Method::new("probe",     &[0, 4, 1, 1, 0],  probe::probe,             "checks simple values between the bounds").paced(),
    ];
}

type Started = Interruptible<Option<Step<Maximum>>>;

/// Whether the formula is linear and has no quantifier. Only then may it have integers.
pub fn is_linear(formulas: &Formulas, formula: Formula) -> bool {
    !formulas.any_node(&[formula], Node::needs_cells)
        && formulas.atom_polys(&[formula]).iter().all(|poly| poly.is_linear())
}

impl Maximum {
    /// Works until the bounds meet, or are within the gap.
    pub fn close(
        &self,
        formulas: &mut Formulas,
        formula: Formula,
        strategy: Strategy,
    ) -> Interruptible<()> {
        let class = match is_linear(formulas, formula) {
            true if self.goal.integers.is_empty() => Class::Linear,
            true => Class::LinearWithIntegers,
            false if strategy.engine != Engine::Auto => Class::OneEngine,
            false if formulas.free_variables(&[formula]).reals.len() > FEW_VARIABLES => {
                Class::Large
            }
            false => Class::Nonlinear,
        };
        let plan = Plan::new(class as usize, FIRST_SHARE, strategy);
        plan.run(formula, &mut Workspace { query: self, formulas, memory: &mut (), strategy })
            .map(drop)
    }
}
