//! The live search: one driver that outlasts the checks of a dialogue, and is told only what has changed.
//!
//! What lasts becomes clauses. So does a lemma, which holds in every scope, since no variable is ever used again.
//! Any other assertion is assumed by the literal of its gate, so `pop` only has to stop assuming it.

use rustc_hash::FxHashMap;

use super::arithmetic::Arithmetic;
use super::branch_and_bound::branch_and_bound;
use super::branching::IntegerSplits;
use super::driver::{Candidate, Driver, FinalCheck, Judgement, Outcome};
use super::lazy::ConjunctionCheck;
use super::linearisation::Linearisation;
use super::literal::Literal;
use super::patch::Patching;
use super::skeleton::{ClauseId, disjuncts};
use super::tuning::DEAD_ALLOWANCE;
use crate::algebra::{Poly, SignSet};
use crate::budget::{Interruptible, spend};
use crate::formula::{BoolVar, Constraint, Formula, Formulas, Integers, Model, Node, Stack};
use crate::schedule::{Engine, Strategy};
use crate::theory::Pipeline;
use crate::theory::intervals::Ranges;

/// A formula on the stack of a dialogue.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Premise {
    pub formula: Formula,
    /// Whether it can be kept after it is popped: any model of other formulas has one that satisfies it too.
    pub is_lemma: bool,
}

/// What the driver has of a premise that may be popped.
enum Held {
    Assumed,
    Clauses(Vec<ClauseId>),
}

pub struct LiveSearch {
    strategy: Strategy,
    driver: Driver,
    splits: IntegerSplits,
    patching: Patching,
    linearisation: Linearisation,
    /// What the lasting premises say about each variable.
    ranges: Ranges,
    premises: Stack<Premise>,
    /// The first `premises.lasting`, as clauses and units.
    clauses: Vec<(Formula, ClauseId)>,
    units: Units,
    /// The positions in `clauses` of those that a unit would satisfy.
    satisfied_by: FxHashMap<Formula, Vec<usize>>,
    /// How many Boolean variables of the driver have been compared with the units.
    known_inputs: usize,
    /// One for each of the other premises.
    held: Vec<Held>,
    /// The literals that are assumed, and the positions of their premises.
    assumptions: Vec<Literal>,
    assumed: Vec<usize>,
}

/// The Boolean variables that are fixed for good, such as retired activation literals. The driver hears of one only
/// if a clause has it.
#[derive(Default)]
struct Units {
    truths: FxHashMap<BoolVar, bool>,
    /// Those that are true. Any other is false in a model that does not list it.
    model: Model,
}

impl Units {
    fn truth(&self, formulas: &Formulas, formula: Formula) -> Option<bool> {
        let Node::Bool(var) = formulas.node(formula) else { return None };
        self.truths.get(var).map(|&truth| truth != formula.is_negated())
    }
}

impl LiveSearch {
    fn new(strategy: Strategy) -> LiveSearch {
        let mut driver = Driver::new(&Integers::default(), strategy);
        // The table of distances would be made again for each new atom.
        driver.abstraction.theory.shuns_differences = true;
        let (splits, patching, linearisation, ranges) = Default::default();
        let (premises, clauses, units, satisfied_by, held, assumptions, assumed) =
            Default::default();
        LiveSearch {
            strategy,
            driver,
            splits,
            patching,
            linearisation,
            ranges,
            premises,
            clauses,
            units,
            satisfied_by,
            known_inputs: 0,
            held,
            assumptions,
            assumed,
        }
    }

    /// The search for `premises`: the `old` one as far as it can be kept. After a stop none is left.
    pub fn follow(
        old: Option<LiveSearch>,
        formulas: &Formulas,
        premises: &Stack<Premise>,
        integers: &Integers,
        strategy: Strategy,
    ) -> Interruptible<LiveSearch> {
        let mut live = old
            .and_then(|old| old.cut_back(premises, strategy))
            .unwrap_or_else(|| LiveSearch::new(strategy));
        live.driver.abstraction.theory.columns.integers.clone_from(integers);
        if live.driver.size() > 2 * live.driver.skeleton.needed() + DEAD_ALLOWANCE {
            live = live.rebuilt(formulas, integers)?;
        }
        for (at, premise) in premises.iter().enumerate().skip(live.premises.len()) {
            match at < premises.lasting {
                true => live.add_lasting(formulas, premise.formula)?,
                false => live.hold(formulas, *premise, at)?,
            }
            live.premises.adopt(premises);
        }
        live.premises.lasting = premises.lasting;
        live.fix_new_inputs();
        let LiveSearch { driver, patching, linearisation, ranges, .. } = &mut live;
        let known = linearisation.products().count();
        linearisation.catch_up(driver, integers)?;
        if strategy.engine == Engine::Auto {
            linearisation.envelop(&mut driver.abstraction, known, ranges)?;
            patching.catch_up(linearisation.products(), &driver.abstraction.theory.columns);
        }
        Ok(live)
    }

    /// Lets go of the premises that are gone, or are to last from now on. `None` if a lasting one is gone.
    fn cut_back(mut self, premises: &Stack<Premise>, strategy: Strategy) -> Option<LiveSearch> {
        let (lasting, common) = (self.premises.lasting, self.premises.keep_common(premises));
        let is_alike =
            (strategy.sat_core, strategy.engine) == (self.strategy.sat_core, self.strategy.engine);
        if common.min(premises.lasting) < lasting || !is_alike {
            return None;
        }
        self.strategy = strategy;
        self.let_go(if premises.lasting > lasting { lasting } else { common });
        Some(self)
    }

    fn let_go(&mut self, height: usize) {
        let Driver { abstraction, skeleton } = &mut self.driver;
        for held in self.held.drain(height - self.premises.lasting..).rev() {
            match held {
                Held::Clauses(clauses) => {
                    clauses.into_iter().for_each(|clause| skeleton.retire(clause, abstraction))
                }
                Held::Assumed => {
                    self.assumed.pop();
                    skeleton.release(self.assumptions.pop().expect("it was assumed"), abstraction);
                }
            }
        }
        self.premises.truncate(height);
    }

    /// A new driver with the lasting clauses that are still alive, and no other premise yet.
    fn rebuilt(mut self, formulas: &Formulas, integers: &Integers) -> Interruptible<LiveSearch> {
        log::debug!("rebuilding the live search, of size {}", self.driver.size());
        self.premises.truncate(self.premises.lasting);
        let mut live = LiveSearch {
            premises: self.premises,
            units: self.units,
            ..LiveSearch::new(self.strategy)
        };
        live.driver.abstraction.theory.columns.integers.clone_from(integers);
        for (clause, id) in self.clauses {
            if self.driver.skeleton.is_alive(id) {
                live.add_lasting_clause(formulas, clause)?;
            }
        }
        Ok(live)
    }

    fn add_lasting(&mut self, formulas: &Formulas, formula: Formula) -> Interruptible<()> {
        for conjunct in formulas.conjuncts(&[formula]) {
            spend(5)?;
            match formulas.node(conjunct) {
                &Node::Bool(var) if !self.units.truths.contains_key(&var) => {
                    self.fix(var, conjunct)
                }
                _ => self.add_lasting_clause(formulas, conjunct)?,
            }
        }
        Ok(())
    }

    fn add_lasting_clause(&mut self, formulas: &Formulas, clause: Formula) -> Interruptible<()> {
        let parts = disjuncts(formulas, clause);
        if parts.iter().all(|&part| self.units.truth(formulas, part) != Some(true)) {
            let Driver { abstraction, skeleton } = &mut self.driver;
            for part in
                parts.into_iter().filter(|&part| matches!(formulas.node(part), Node::Bool(_)))
            {
                self.satisfied_by.entry(part).or_default().push(self.clauses.len());
            }
            self.clauses.push((clause, skeleton.add_clauses(formulas, &[clause], abstraction)?[0]));
            self.linearisation.note_bounds(formulas, clause);
            if self.strategy.engine == Engine::Auto {
                self.narrow_ranges(formulas, clause)?;
            }
        }
        Ok(())
    }

    /// The simplex gets the bounds that hold in all cases of a clause. What an atom implies, it finds itself.
    fn narrow_ranges(&mut self, formulas: &Formulas, clause: Formula) -> Interruptible<()> {
        let (narrowed, abstraction) =
            (self.ranges.add(formulas, clause)?, &mut self.driver.abstraction);
        for var in narrowed.into_iter().filter(|_| formulas.as_constraint(clause).is_none()) {
            for (end, signs) in self.ranges.ends(var) {
                let bound = abstraction
                    .theory
                    .literal(&Constraint { poly: Poly::offset(var, &end), signs });
                abstraction.require(&[bound]);
            }
        }
        Ok(())
    }

    /// Hears that the premises at these positions, or else all of them, have no model. If that denies a single premise,
    /// the atoms that follow hold from now on: each step of an unrolling then builds on the last.
    pub fn learn_refutation(&mut self, formulas: &Formulas, failed: Option<&[usize]>) {
        let &[position] = failed.unwrap_or(&self.assumed) else { return };
        let Driver { abstraction, skeleton } = &mut self.driver;
        let mut facts = formulas.conjuncts(&[!self.premises[position].formula]);
        facts.retain(|&fact| {
            formulas.as_constraint(fact).is_some_and(|atom| atom.signs != SignSet::NONZERO)
        });
        for literal in facts.into_iter().filter_map(|fact| skeleton.literal(fact)) {
            abstraction.require(&[literal]);
        }
    }

    /// Makes the `unit` of a variable hold for good. The clauses that it satisfies are dead.
    fn fix(&mut self, var: BoolVar, unit: Formula) {
        let Driver { abstraction, skeleton } = &mut self.driver;
        self.units.truths.insert(var, !unit.is_negated());
        if !unit.is_negated() {
            self.units.model.set_bool(var, true);
        }
        skeleton.literal(unit).into_iter().for_each(|literal| abstraction.add_clause(&[literal]));
        for at in self.satisfied_by.remove(&unit).unwrap_or_default() {
            skeleton.retire(self.clauses[at].1, abstraction);
        }
    }

    fn fix_new_inputs(&mut self) {
        let Driver { abstraction, skeleton } = &mut self.driver;
        for (var, literal) in &skeleton.inputs()[self.known_inputs..] {
            self.units
                .truths
                .get(var)
                .into_iter()
                .for_each(|&truth| abstraction.add_clause(&[literal.negated_if(!truth)]));
        }
        self.known_inputs = skeleton.inputs().len();
    }

    fn hold(
        &mut self,
        formulas: &Formulas,
        Premise { formula, is_lemma }: Premise,
        position: usize,
    ) -> Interruptible<()> {
        let Driver { abstraction, skeleton } = &mut self.driver;
        if is_lemma {
            self.held.push(Held::Clauses(skeleton.add_clauses(
                formulas,
                &formulas.conjuncts(&[formula]),
                abstraction,
            )?));
        } else {
            self.assumptions.extend(skeleton.add_assumptions(formulas, &[formula], abstraction)?);
            self.assumed.push(position);
            self.held.push(Held::Assumed);
        }
        Ok(())
    }

    /// The number of literals and clauses that the premises need.
    pub fn weight(&self) -> usize {
        self.driver.skeleton.needed()
    }

    pub fn is_linear(&self) -> bool {
        self.linearisation.is_idle()
    }

    pub fn has_integers(&self) -> bool {
        let columns = &self.driver.abstraction.theory.columns;
        !columns.integers.is_empty() && columns.integer_monomials().next().is_some()
    }

    /// Failed assumptions are given by their positions among the premises. After a stop it can go on.
    pub fn solve(
        &mut self,
        pipeline: &mut Pipeline,
        integers: &Integers,
        spreads: bool,
    ) -> Interruptible<Outcome> {
        let LiveSearch { strategy, driver, splits, patching, linearisation, assumptions, .. } =
            self;
        let (strategy, spread) =
            (strategy.nested(), &mut Spread { is_wanted: spreads && linearisation.is_idle() });
        let mut complete = |constraints: &[Constraint]| {
            branch_and_bound(constraints, integers, |relaxed| pipeline.check(relaxed, strategy))
        };
        let nonlinear: &mut dyn FinalCheck =
            match strategy.engine == Engine::Auto || linearisation.is_idle() {
                true => &mut linearisation.with(integers, complete),
                false => &mut ConjunctionCheck(|constraints: &[Constraint]| {
                    complete(constraints).map(Some)
                }),
            };
        Ok(match driver.solve(assumptions, &mut [splits, patching, nonlinear, spread])? {
            Outcome::Model(mut model) => {
                model.extend(self.units.model.clone());
                Outcome::Model(model)
            }
            Outcome::Failed(failed) => {
                Outcome::Failed(failed.into_iter().map(|at| self.assumed[at]).collect())
            }
            Outcome::Undecided => Outcome::Undecided,
        })
    }
}

/// The last of the final checks of a linear search. It moves free values apart, so that no lemma about a function
/// is spent on arguments that agree by accident.
struct Spread {
    is_wanted: bool,
}

impl FinalCheck for Spread {
    fn check(&mut self, driver: &mut Driver, _: &Candidate) -> Interruptible<Judgement> {
        if !self.is_wanted {
            return Ok(Judgement::Passed);
        }
        let Arithmetic { simplex, columns, .. } = &mut *driver.abstraction.theory;
        simplex.spread(|column| columns.is_integer(column));
        let solution = simplex.solution();
        let is_admitted =
            columns.integer_monomials().all(|(_, column)| solution[column.index()].is_integer());
        Ok(if is_admitted { Judgement::Model(columns.model(&solution)) } else { Judgement::Passed })
    }
}
