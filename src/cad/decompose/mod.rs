//! The quantified path: a formula goes to NuCAD or CAlC as it is.

mod encode;
mod equations;
mod explorer;
mod instance;
mod outline;
mod plain;
mod prenex;
mod regions;
mod restarts;
mod scopes;
mod single;
mod survey;
#[cfg(test)]
mod tests;
mod witness;

use std::collections::BTreeSet;

use encode::Encoder;
use explorer::Explorer;
use instance::{Instance, Shape};
pub use outline::{Outline, outline};
use parking_lot::Mutex;
use prenex::{Prenex, Proxies};
pub use regions::regions;
pub use restarts::{Restarts, Turn};
use rustc_hash::FxHashMap;
use scopes::Scopes;
pub use single::cell_around;
pub use survey::{Content, Merging, Survey};
pub use witness::{UpperEnd, highest_near};

use crate::algebra::{Point, Poly, Sign, Var};
use crate::budget::{DeferredDrop, Interruptible, with_work_limit};
use crate::cad::cell::{CellTree, Factor, KnownCell, PointCache, Projections};
use crate::cad::tuning::DECLARED_WORK;
use crate::formula::{Formula, Formulas, Model, Node};
use crate::schedule::Strategy;

/// The shape of a quantifier-free result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum QeForm {
    /// Standard SMT-LIB, without indexed roots.
    #[default]
    Plain,
    /// The merged cell tree, which may hold indexed roots.
    Roots,
    /// One cell per disjunct. Quantifier-free input is decomposed too.
    Cells,
}

/// Values for the free variables that make `formula` true, or `None`.
pub fn decide(
    formulas: &mut Formulas,
    formula: Formula,
    strategy: Strategy,
) -> Interruptible<Option<Model>> {
    Task::new(formulas, formula, Formula::TRUE)?.decide(formulas, strategy)
}

/// A quantifier-free formula that is equivalent to `formula` wherever `context` holds. Of the context,
/// it uses the plain conjuncts over free variables of `formula`.
pub fn eliminate(
    formulas: &mut Formulas,
    formula: Formula,
    context: Formula,
    form: QeForm,
    strategy: Strategy,
) -> Interruptible<Formula> {
    Task::new(formulas, formula, context)?.eliminate(formulas, form, strategy)
}

/// As [`eliminate`], with one cell for each disjunct. If that is cheap, the cells of a quantifier-free
/// formula are over the variables in their order, so that they give bounds on the last.
pub fn cells(
    formulas: &mut Formulas,
    formula: Formula,
    context: Formula,
    strategy: Strategy,
) -> Interruptible<Formula> {
    if strategy.order.is_none() && !formulas.any_node(&[formula], Node::needs_cells) {
        let mut task = Task::new(formulas, formula, context)?;
        task.turns = Some(Restarts::new(
            task.shapes.iter().map(|shape| shape.orders(formulas).only_declared()).collect(),
        ));
        if let Some(cells) =
            with_work_limit(DECLARED_WORK, || task.eliminate(formulas, QeForm::Cells, strategy))?
        {
            return Ok(cells);
        }
    }
    eliminate(formulas, formula, context, QeForm::Cells, strategy)
}

/// One formula on its way through the engines. After a stop, the same call resumes it.
pub struct Task {
    proxies: Proxies,
    /// The formula, with proxies for its Boolean variables.
    formula: Formula,
    has_parameters: bool,
    is_generic: bool,
    /// Prenex form comes last.
    shapes: Vec<Shape>,
    context: Formula,
    projections: DeferredDrop<Projections>,
    points: DeferredDrop<PointCache>,
    turns: Option<Restarts>,
    /// For a sentence: the settled cells of each variable that has been lowest.
    known: Mutex<FxHashMap<Var, Vec<KnownCell>>>,
    /// The finished decomposition, while its formula is being written.
    decomposed: Option<Decomposed>,
    lessons: Option<plain::Lessons>,
}

/// A tree, and how it came about.
struct Decomposed {
    tree: CellTree,
    instance: Instance,
    explorer: Explorer,
    /// The factors of the cuts before the merge.
    cuts: BTreeSet<Factor>,
}

impl Decomposed {
    fn merged(mut self) -> Decomposed {
        self.tree.merge();
        self
    }
}

impl Task {
    pub fn new(formulas: &mut Formulas, formula: Formula, context: Formula) -> Interruptible<Task> {
        let mut proxies = Proxies::default();
        let formula = proxies.apply(formulas, formula)?;
        let prenex = Prenex::new(formulas, formula)?;
        let context = proxies.apply(formulas, context)?;
        let mut usable = formulas.conjuncts(&[context]);
        usable.retain(|&part| {
            !formulas.any_node(&[part], Node::needs_cells)
                && formulas
                    .free_variables(&[part])
                    .reals
                    .iter()
                    .all(|var| prenex.parameters.binary_search(var).is_ok())
        });
        Ok(Task {
            proxies,
            formula,
            has_parameters: !prenex.parameters.is_empty(),
            is_generic: false,
            shapes: vec![Shape::Prenex(prenex)],
            context: formulas.and(usable),
            projections: DeferredDrop::default(),
            points: DeferredDrop::default(),
            turns: None,
            known: Mutex::default(),
            decomposed: None,
            lessons: None,
        })
    }

    /// Makes it explore only the cells of full dimension in the parameters (Brown's open NuCAD).
    pub fn generic(self) -> Task {
        Task { is_generic: true, ..self }
    }

    /// A generic plain result, on the way to the exact one, which then needs the same projections.
    pub fn preview(
        &mut self,
        formulas: &mut Formulas,
        strategy: Strategy,
    ) -> Interruptible<Formula> {
        let was_generic = std::mem::replace(&mut self.is_generic, true);
        let result = self.eliminate(formulas, QeForm::Plain, strategy);
        (self.is_generic, self.decomposed, self.lessons) = (was_generic, None, None);
        result
    }

    /// Whether only the formula for the cells is left to find.
    pub fn is_decomposed(&self) -> bool {
        self.decomposed.is_some()
    }

    /// After a generic elimination: its result is right wherever the context holds, and these and its own
    /// polynomials are not zero. Such a point lies inside one leaf and inside the context, where the result was checked.
    pub fn exceptions(&self, formulas: &Formulas) -> Vec<Poly> {
        let Some(Decomposed { instance, cuts, .. }) = &self.decomposed else { return Vec::new() };
        cuts.iter()
            .map(|&cut| instance.order.to_variables(&self.projections.data(cut).poly))
            .chain(formulas.closed_atom_polys(self.context))
            .filter(|poly| self.proxies.0.values().all(|&proxy| !poly.contains(proxy)))
            .collect()
    }

    /// Values for the free variables that make the formula true, or `None`. The context plays no part.
    pub fn decide(
        &mut self,
        formulas: &mut Formulas,
        strategy: Strategy,
    ) -> Interruptible<Option<Model>> {
        debug_assert!(self.is_consistent(), "a task is consistent after a stop");
        self.plan(formulas, strategy, true)?;
        let Task { shapes, projections, points, known, .. } = self;
        let turns = self.turns.get_or_insert_with(|| schedule(formulas, shapes));
        let projections: &Projections = projections;
        let prepare = |turn: &Turn| {
            Instance::new(formulas, &shapes[turn.shape], Formula::TRUE, turn, projections)
        };
        let found = turns.race(strategy, points, prepare, |mut instance, explorer, points| {
            let first = instance.order.vars().first().copied();
            instance.knowledge.cells =
                first.and_then(|var| known.lock().remove(&var)).unwrap_or_default();
            let mut at = instance.exploration(projections, points);
            let (outcome, witness) = (explorer.decide(&mut at), at.witness);
            let values = Vec::from_iter(instance.order.vars().iter().copied().zip(witness));
            known.lock().extend(first.map(|var| (var, instance.knowledge.cells)));
            Ok(outcome?.truth.then_some(values))
        })?;
        let Some(values) = found else { return Ok(None) };
        let mut model = Model::default();
        values.into_iter().for_each(|(var, at)| model.set_real(var, at.value));
        for (&var, &proxy) in &self.proxies.0 {
            model.set_bool(var, model.coordinate(proxy).sign()? == Sign::Positive);
        }
        Ok(Some(model))
    }

    /// As [`eliminate`].
    pub fn eliminate(
        &mut self,
        formulas: &mut Formulas,
        form: QeForm,
        strategy: Strategy,
    ) -> Interruptible<Formula> {
        debug_assert!(self.is_consistent(), "a task is consistent after a stop");
        if !self.has_parameters {
            return Ok(Formula::constant(self.decide(formulas, strategy)?.is_some()));
        }
        let decomposed = match self.decomposed.take() {
            Some(decomposed) => decomposed,
            None => self.decompose(formulas, strategy)?.merged(),
        };
        let decomposed = self.decomposed.insert(decomposed);
        let mut encoder =
            Encoder { formulas, order: &decomposed.instance.order, projections: &self.projections };
        let result = match form {
            QeForm::Roots => encoder.smaller_sides(&decomposed.tree)?,
            QeForm::Cells => encoder.true_cells(&decomposed.tree)?,
            QeForm::Plain => {
                let caches = (&*self.projections, &mut *self.points);
                plain::describe(formulas, decomposed, &mut self.lessons, caches, strategy.threads)?
            }
        };
        self.proxies.undo(formulas, result)
    }

    /// After a plain elimination: a result with fewer than `atoms`, if a longer search finds one.
    pub fn shorter(
        &mut self,
        formulas: &mut Formulas,
        atoms: usize,
        threads: usize,
    ) -> Interruptible<Option<Formula>> {
        let (Some(decomposed), Some(lessons)) = (&self.decomposed, &mut self.lessons) else {
            return Ok(None);
        };
        let found = lessons.shorter(
            formulas,
            decomposed,
            (&self.projections, &mut self.points),
            atoms,
            threads,
        )?;
        found.map(|found| self.proxies.undo(formulas, found)).transpose()
    }

    /// Whether what earlier calls have left belongs together. Above all, a generic tree is not taken for an exact one.
    fn is_consistent(&self) -> bool {
        self.decomposed.as_ref().map_or(self.lessons.is_none(), |decomposed| {
            decomposed.instance.knowledge.is_generic == self.is_generic
        })
    }

    fn decompose(
        &mut self,
        formulas: &mut Formulas,
        strategy: Strategy,
    ) -> Interruptible<Decomposed> {
        self.plan(formulas, strategy, false)?;
        let Task { shapes, projections, points, context, is_generic, .. } = self;
        let turns = self.turns.get_or_insert_with(|| schedule(formulas, shapes));
        let projections: &Projections = projections;
        let prepare =
            |turn: &Turn| Instance::new(formulas, &shapes[turn.shape], *context, turn, projections);
        turns.race(strategy, points, prepare, |mut instance, explorer, points| {
            instance.knowledge.is_generic = *is_generic;
            let tree = explorer.decompose(&mut instance.exploration(projections, points))?;
            log::debug!("{} cells in the parameter space", tree.points.len());
            Ok(Decomposed { cuts: tree.cut_factors().collect(), tree, instance, explorer })
        })
    }

    /// Settles the shapes before the first turn. An engine or an order that was asked for gets prenex form.
    fn plan(
        &mut self,
        formulas: &mut Formulas,
        strategy: Strategy,
        is_sentence: bool,
    ) -> Interruptible<()> {
        if self.turns.is_none()
            && strategy.has_other_methods()
            && strategy.order.is_none()
            && let Some(scopes) = Scopes::new(formulas, self.formula)?
            && matches!(&self.shapes[..], [Shape::Prenex(prenex)] if prenex.parameters == scopes.blocks()[0])
        {
            self.shapes
                .insert(0, Shape::Scopes { scopes, formula: self.formula, is_closed: false });
        }
        if is_sentence {
            self.shapes.iter_mut().for_each(Shape::close);
        }
        Ok(())
    }
}

fn schedule(formulas: &Formulas, shapes: &[Shape]) -> Restarts {
    Restarts::new(shapes.iter().map(|shape| shape.orders(formulas)).collect())
}
