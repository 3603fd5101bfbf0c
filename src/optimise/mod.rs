//! The supremum of a variable over the solutions of a formula, and bounds on it along the way.

mod cells;
mod global;
mod incumbent;
mod linear;
mod probe;
mod solutions;
mod spatial;
mod supremum;
#[cfg(test)]
mod tests;
mod tuning;

pub use global::{BranchAndBound, Tolerance, Translation, is_factorable, translate};
pub use incumbent::{Goal, Maximum};
pub use supremum::Supremum;

use self::Class::*;
use self::tuning::{FEW_VARIABLES, FIRST_SHARE};
use crate::budget::Interruptible;
use crate::formula::{Formula, Formulas, Node};
use crate::schedule::{Choice, Kind, Method, Plan, Query, Strategy, Workspace};

/// The columns of the table.
#[derive(Clone, Copy, PartialEq)]
pub enum Class {
    Linear,
    LinearWithIntegers,
    Nonlinear,
    /// In too many variables for a decomposition, as a rule.
    Large,
    /// The user wants a decomposition.
    OneEngine,
}

impl Query for Maximum {
    type Store = Formulas;
    type Input = Formula;
    type Class = Class;
    /// The result is in [`Maximum::incumbent`].
    type Answer = ();
    type Memory = ();
    const KIND: Kind = Kind::Optimum;
    const GROWTH: u64 = 200;

    #[rustfmt::skip]
    const METHODS: &[Method<Maximum>] = &[
        Method::new("simplex", linear::simplex, &[(Linear, 1), (LinearWithIntegers, 4)],
            "the simplex method inside the SAT loop, for linear problems"),
        Method::new("solutions", solutions::best_solution, &[(Nonlinear, 12), (Large, 18)],
            "the best of the finitely many solutions of equations"),
        Method::new("climb", cells::climb, &[(Nonlinear, 3), (Large, 2), (OneEngine, 2)],
            "from the top of one cell to a better model"),
        Method::new("quadratic", spatial::complementarity, &[(Nonlinear, 3), (Large, 3)],
            "quadratic programs as linear complementarity"),
        Method::new(SPATIAL, spatial::spatial, &[(Nonlinear, 3), (Large, 12)],
            "local descent, exact KKT points, and branch and bound over linear relaxations"),
        Method::new("project", cells::project, &[(Nonlinear, 3), (Large, 1), (OneEngine, 2)],
            "eliminates all but the objective, above the best value").paced(),
        Method::new("probe", probe::probe, &[(LinearWithIntegers, 4), (Nonlinear, 1), (Large, 1)],
            "checks simple values between the bounds").paced(),
    ];

    /// Nothing is left to look for, and no solution lies above the ceiling.
    fn confirms(&self, _: &Formulas, _: &Formula, (): &()) -> Interruptible<bool> {
        let incumbent = self.incumbent();
        Ok(self.target()?.is_none() && !incumbent.ceiling.is_below(&incumbent.modelled)?)
    }
}

/// Whether the formula is linear and has no quantifier. Only then may it have integers.
pub fn is_linear(formulas: &Formulas, formula: Formula) -> bool {
    !formulas.any_node(&[formula], Node::needs_cells)
        && formulas.atom_polys(&[formula]).iter().all(|poly| poly.is_linear())
}

/// The name of branch and bound, in the table and also where it runs on terms.
pub const SPATIAL: &str = "spatial";

/// Whether the user's choice of methods leaves branch and bound in.
pub fn allows_spatial(strategy: Strategy) -> bool {
    let row = Maximum::METHODS.iter().position(|method| method.name == SPATIAL);
    let choice = strategy.methods.choice(Kind::Optimum, row.expect("it is in the table"));
    matches!(choice, Choice::ByTable | Choice::Named)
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
            true if self.goal.integers.is_empty() => Linear,
            true => LinearWithIntegers,
            false if !strategy.has_other_methods() => OneEngine,
            false if formulas.free_variables(&[formula]).reals.len() > FEW_VARIABLES => Large,
            false => Nonlinear,
        };
        let plan = Plan::new(class, FIRST_SHARE, strategy);
        plan.run(
            formula,
            &mut Workspace { query: self, store: formulas, memory: &mut (), strategy },
        )
        .map(drop)
    }
}
