//! The methods of elimination. Virtual substitution can make a problem harder, so more and less
//! rewriting take turns.

use super::planner::{Planner, Progress};
use super::polyhedra::Polyhedra;
use super::quantifiers::has_root;
use crate::budget::Interruptible;
use crate::decompose::QeForm;
use crate::formula::{Formula, Formulas};
use crate::schedule::{Bench, Engine, Kind, Method, Plan, Query, Step, Strategy, step};
use crate::simplify::Effort;

/// The work of one share in the first round.
const FIRST_SHARE: u64 = 1_500_000;

/// Asks for a quantifier-free formula that is equivalent where the `context` holds.
pub struct Elimination {
    pub(super) context: Formula,
    pub(super) form: QeForm,
}

impl Query for Elimination {
    type Answer = Formula;
    type Memory = Progress;
    const KIND: Kind = Kind::Elimination;

    /// The columns: as a rule; with indexed roots in or out, or an engine that was asked for by name.
    #[rustfmt::skip]
    const METHODS: &[Method<Elimination>] = &[
        Method::new("polyhedra",     &[2, 0], polyhedra,                                     "projects linear conjunctions by the convex hull method"),
        Method::new("equations",     &[2, 0], |b, f| plan(b, f, Some(Effort::Equations)),    "solves equations, then decomposes").paced(),
        Method::new("virtual",       &[1, 0], |b, f| plan(b, f, Some(Effort::Everything)),   "virtual substitution wherever it applies").paced(),
        Method::new("substitution",  &[1, 0], |b, f| plan(b, f, Some(Effort::Substitution)), "solves only the easiest equations, then decomposes").paced(),
        Method::new("decomposition", &[0, 1], |b, f| plan(b, f, None),                       "NuCAD or CAlC on each block as it is"),
    ];
}

impl Elimination {
    pub(super) fn run(
        &self,
        formulas: &mut Formulas,
        formula: Formula,
        strategy: Strategy,
    ) -> Interruptible<Formula> {
        let rewrites = strategy.engine == Engine::Auto && self.may_rewrite(formulas, formula);
        let memory = &mut Progress::default();
        let plan = Plan::new(usize::from(!rewrites), FIRST_SHARE, strategy);
        Ok(plan.run(formula, &mut Bench { query: self, formulas, memory, strategy })?.0)
    }

    fn may_rewrite(&self, formulas: &Formulas, formula: Formula) -> bool {
        self.form == QeForm::Plain && !has_root(formulas, formula)
    }
}

fn polyhedra(
    bench: &mut Bench<Elimination>,
    formula: Formula,
) -> Interruptible<Option<Step<Elimination>>> {
    if !bench.query.may_rewrite(bench.formulas, formula) {
        return Ok(None);
    }
    let mut polyhedra = Polyhedra::new(formula);
    step(move |bench| polyhedra.eliminate(bench.formulas))
}

fn plan(
    bench: &mut Bench<Elimination>,
    formula: Formula,
    effort: Option<Effort>,
) -> Interruptible<Option<Step<Elimination>>> {
    if effort.is_some() && !bench.query.may_rewrite(bench.formulas, formula) {
        return Ok(None);
    }
    step(move |bench| {
        let &Elimination { context, form } = bench.query;
        let mut planner = Planner::new(bench.formulas, bench.memory, effort, form, bench.strategy);
        planner.eliminate(formula, context).map(Some)
    })
}
