//! Checks with `exp`, `log`, `sin` and `cos`, in one layer above the polynomial solver.
//!
//! Three methods take turns: a search for a model that enclosures prove, branch and prune, and the
//! polynomial solver. That gets an exact reduction if there is one, and otherwise ever better bounds.

mod abstraction;
mod bounds;
mod circuit;
mod evaluate;
mod prune;
mod reduce;
mod solved_forms;
#[cfg(test)]
mod tests;
mod witness;

use fastrand::Rng;

use self::abstraction::Abstraction;
pub use self::evaluate::{Known, evaluate};
use self::evaluate::{at_precision, define};
use self::prune::Prune;
pub use self::reduce::{Reduction, facts, is_inside_function, reduce_quantifiers};
use self::solved_forms::{SolvedForms, conjuncts};
use crate::algebra::Rat;
use crate::budget::{self, Interruptible, work_done};
use crate::extensions::lemmas::extract_macros;
use crate::numeric::FloatInterval;
use crate::numeric::circuit::Circuit;
use crate::schedule::{Players, Rounds};
use crate::term::{Attempt, Op, Reason, Sort, TermId, Terms, Traits, Valuation, within_work};

/// The work of one share in the first round.
const SHARE: u64 = 60_000;
/// The starts of the search for a model, after which it goes on only as long as the others do.
const MOST_STARTS: usize = 2_000;
/// The most rounds of lemmas, and the work for a model in which all arguments are zero.
const MOST_LEMMA_ROUNDS: usize = 500;
const ORIGIN_WORK: u64 = 3_000_000;

/// Decides terms that have no transcendental function.
pub type Decide<'a> = &'a mut dyn FnMut(&mut Terms, &[TermId]) -> Attempt<Option<Valuation>>;

/// A model, or `None` if there is none.
type Answer = Option<Valuation>;

#[derive(Clone, Copy, PartialEq)]
enum Method {
    Witness,
    Prune,
    Polynomial,
}

/// Each with its name in the statistics, and its share.
const METHODS: [(Method, &str, u64); 3] = [
    (Method::Witness, "witness", 1),
    (Method::Prune, "prune", 4),
    (Method::Polynomial, "lemmas", 6),
];

enum Polynomial {
    Exact(Reduction),
    Bounds(Abstraction),
}

struct Search<'a> {
    terms: &'a mut Terms,
    decide: Decide<'a>,
    conjuncts: Vec<TermId>,
    definitions: Vec<(TermId, TermId)>,
    circuit: Circuit,
    /// The constant for each axis of the circuit.
    unknowns: Vec<TermId>,
    prune: Prune,
    polynomial: Polynomial,
    has_given_up: Vec<Method>,
    /// Why the polynomial solver gave up.
    reason: Reason,
    starts: usize,
    lemma_rounds: usize,
    rng: Rng,
}

/// Values that make all of `roots` true, or `None`. Some may be known only by an enclosure.
pub fn decide(terms: &mut Terms, roots: &[TermId], seed: u64, decide: Decide) -> Attempt<Answer> {
    let mut roots = roots.to_vec();
    let macros = extract_macros(terms, &mut roots)?;
    let mut conjuncts = conjuncts(terms, &roots)?;
    for conjunct in &mut conjuncts {
        *conjunct = reduce_quantifiers(terms, *conjunct)?;
    }
    let whole = terms.junction(Op::And, &conjuncts);
    let reduction = Reduction::new(terms, &terms.constants(whole), whole)?;
    let polynomial =
        match reduction.filter(|reduction| !terms.has(reduction.formula, Traits::TRANSCENDENTAL)) {
            Some(reduction) => Polynomial::Exact(reduction),
            None => Polynomial::Bounds(Abstraction::new(terms, &conjuncts)?),
        };
    let SolvedForms { conjuncts: solved, definitions } = SolvedForms::new(terms, &conjuncts)?;
    let (circuit, unknowns) = circuit::compile(terms, &solved)?;
    let mut search = Search {
        prune: Prune::new(&circuit),
        has_given_up: Vec::new(),
        reason: Reason::Transcendental,
        starts: 0,
        lemma_rounds: 0,
        rng: Rng::with_seed(seed),
        terms,
        decide,
        conjuncts,
        definitions,
        circuit,
        unknowns,
        polynomial,
    };
    let mut answer = Rounds::default().run(&mut search)?.unwrap_or(Err(search.reason))?;
    answer.iter_mut().for_each(|model| model.macros.0.extend(macros.0.clone()));
    Ok(answer)
}

impl Players for Search<'_> {
    type Answer = Attempt<Answer>;
    const GROWTH: u64 = 100;
    const RESUME: bool = true;

    fn shares(&mut self, _: usize) -> Vec<u64> {
        let is_over = self.has_given_up.len() == 2 && self.starts > MOST_STARTS;
        METHODS
            .iter()
            .map(
                |(method, _, share)| {
                    if is_over || self.has_given_up.contains(method) { 0 } else { share * SHARE }
                },
            )
            .collect()
    }

    fn play(&mut self, rank: usize, work: u64) -> Interruptible<Option<Attempt<Answer>>> {
        let ((method, name, _), start) = (METHODS[rank], work_done());
        let run = || match method {
            Method::Witness => self.witness(),
            Method::Prune => {
                self.prune.run(&self.circuit)?;
                Ok(self.prune.hull().is_none().then_some(None))
            }
            Method::Polynomial => self.polynomial(),
        };
        match budget::attribute(name, || within_work(work, run)) {
            Ok(Some(Some(answer))) => {
                budget::note_decision(name, work.max(work_done() - start));
                return Ok(Some(Ok(answer)));
            }
            Err(reason) if reason.is_limit() => return Ok(Some(Err(reason))),
            Ok(None) => {}
            Ok(Some(None)) | Err(_) if method == Method::Witness => {}
            Ok(Some(None)) => self.has_given_up.push(method),
            Err(reason) => {
                self.reason = reason;
                self.has_given_up.push(method);
            }
        }
        Ok(None)
    }
}

impl Search<'_> {
    fn witness(&mut self) -> Attempt<Option<Answer>> {
        while self.starts <= MOST_STARTS || self.has_given_up.len() < 2 {
            self.starts += 1;
            let Some(sides) = self.prune.sample(self.rng.usize(..)) else { return Ok(Some(None)) };
            let Some(proved) =
                witness::attempt(&self.circuit, sides, self.starts - 1, &mut self.rng)?
            else {
                continue;
            };
            let mut model = Valuation::default();
            model.is_settled = true;
            for (&constant, side) in self.unknowns.iter().zip(proved) {
                let [low, high] =
                    [side.low(), side.high()].map(|end| Rat::try_from(end).unwrap_or_default());
                match self.terms.sort(constant) {
                    Sort::Bool => model.set(
                        self.terms,
                        constant,
                        Rat::from(u8::from(low >= Rat::ZERO)).into(),
                    ),
                    _ if low == high => model.set(self.terms, constant, low.into()),
                    _ => _ = model.enclosures.insert(constant, (low, high)),
                }
            }
            define(self.terms, &self.definitions, &mut model)?;
            return Ok(Some(Some(model)));
        }
        Ok(None)
    }

    /// Bounds on the real unknowns, from the boxes that are left.
    fn hull(&mut self) -> Vec<TermId> {
        let mut found = Vec::new();
        for (&constant, side) in self.unknowns.iter().zip(self.prune.hull().unwrap_or_default()) {
            let finite = |side: FloatInterval| {
                Some(side.width()).filter(|width| width.is_finite()).unwrap_or(side.centre().abs())
            };
            let grid = (finite(side) / 8.0)
                .max(1e-6 * side.centre().abs())
                .max(1e-9)
                .log2()
                .floor()
                .exp2();
            for (end, signs) in side.ends_on(grid) {
                if let Ok(end) = Rat::try_from(end)
                    && self.terms.sort(constant) == Sort::Real
                {
                    let end = self.terms.number(end);
                    found.push(self.terms.compare(signs, constant, end));
                }
            }
        }
        found
    }

    fn polynomial(&mut self) -> Attempt<Option<Answer>> {
        let hull = self.hull();
        let (terms, decide) = (&mut *self.terms, &mut *self.decide);
        let abstraction = match &mut self.polynomial {
            Polynomial::Bounds(abstraction) => abstraction,
            Polynomial::Exact(reduction) => {
                let Some(mut model) = decide(terms, &[reduction.domain, reduction.formula])? else {
                    return Ok(Some(None));
                };
                let inverses = reduction.inverses(terms, &model)?;
                define(terms, &inverses, &mut model)?;
                return Ok(Some(Some(model)));
            }
        };
        if self.lemma_rounds == 0
            && let Some(origin) = abstraction.at_origin(terms)
        {
            let roots = [&abstraction.constraints[..], &[origin]].concat();
            if let Some(model @ Some(_)) = within_work(ORIGIN_WORK, || decide(terms, &roots))? {
                return Ok(Some(model));
            }
        }
        while self.lemma_rounds < MOST_LEMMA_ROUNDS {
            self.lemma_rounds += 1;
            let Some(mut model) = decide(terms, &[&abstraction.constraints[..], &hull].concat())?
            else {
                return Ok(Some(None));
            };
            if holds(terms, &self.conjuncts, &mut model)? {
                return Ok(Some(Some(model)));
            }
            if !abstraction.refine(terms, &mut model)? {
                break;
            }
            log::debug!(
                "{} constraints after {} units",
                abstraction.constraints.len(),
                work_done()
            );
        }
        Ok(None)
    }
}

/// Whether enclosures show that a model of the abstraction is one of the `conjuncts` too.
fn holds(terms: &mut Terms, conjuncts: &[TermId], model: &mut Valuation) -> Attempt<bool> {
    for &conjunct in conjuncts {
        if terms.has(conjunct, Traits::TRANSCENDENTAL) {
            let conjunct = model.macros.expand(terms, conjunct)?;
            if at_precision(terms, conjunct, model, 128)?.as_truth() != Some(true) {
                return Ok(false);
            }
        }
    }
    Ok(true)
}
