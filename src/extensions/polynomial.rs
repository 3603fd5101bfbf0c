//! The solver below the extensions. It takes applications, integer quotients and axioms for free variables.

use super::extension::Constraint;
use super::live::LiveStack;
use super::tuning::GARBAGE_ALLOWANCE;
use crate::formula::{Formula, Stack};
use crate::quantifiers::sentence;
use crate::schedule::Strategy;
use crate::smt::Search;
use crate::term::{Attempt, Lowering, Reason, TermId, TermMark, Terms, Valuation};

/// What is kept from one search to the next. All of it can be dropped at any time.
#[derive(Debug, Default)]
pub struct PolynomialSolver {
    lowering: Lowering,
    search: Search,
    /// The number of formulas after the first check.
    first_size: Option<usize>,
    has_garbage: bool,
    /// How often the store has been started afresh.
    generation: u64,
}

impl PolynomialSolver {
    pub fn truncate(&mut self, mark: TermMark) {
        self.lowering.truncate(mark);
        self.has_garbage = true;
    }

    /// The store only grows, so between checks it is started afresh once most of it may belong to popped assertions.
    pub fn collect_garbage(&mut self) {
        let size = self.lowering.formulas.node_count();
        if self.has_garbage
            && self.first_size.is_some_and(|first| size > 2 * first + GARBAGE_ALLOWANCE)
        {
            log::debug!("dropping {size} formulas and what was learnt about them");
            *self =
                PolynomialSolver { generation: self.generation + 1, ..PolynomialSolver::default() };
        }
    }

    pub fn end_check(&mut self) {
        self.first_size.get_or_insert(self.lowering.formulas.node_count());
    }

    /// Proposals that make all of `roots` true, whatever an operation on a bound variable yields outside its
    /// domain; or `None` if there are none, whatever it yields.
    pub fn search(
        &mut self,
        terms: &Terms,
        roots: &[TermId],
        strategy: Strategy,
    ) -> Attempt<Option<Valuation>> {
        let PolynomialSolver { lowering, search, .. } = self;
        let exact = lower_all(lowering, terms, roots)?;
        log::debug!(
            "deciding {} formulas of {} nodes",
            exact.len(),
            lowering.formulas.node_count()
        );
        search.integers.clone_from(&lowering.integers);
        let certain = lowering.certainly(&exact)?;
        if let Some(model) = sentence::decide(&mut lowering.formulas, search, &certain, strategy)? {
            return Ok(Some(lowering.valuation(&model)));
        }
        if certain == exact {
            return Ok(None);
        }
        let possible = lowering.possibly(&exact)?;
        match sentence::decide(&mut lowering.formulas, search, &possible, strategy)? {
            Some(_) => Err(Reason::undefined(terms, roots)),
            None => Ok(None),
        }
    }

    /// The same for the next check of a dialogue.
    pub fn continue_dialogue(
        &mut self,
        live: &mut LiveStack,
        terms: &Terms,
        constraints: &Stack<Constraint>,
        strategy: Strategy,
    ) -> Attempt<Option<Valuation>> {
        if live.generation != self.generation {
            *live = LiveStack::after(live, self.generation);
        }
        let PolynomialSolver { lowering, search, .. } = self;
        if !live.follow(lowering, terms, constraints)? {
            return self.search(
                terms,
                &Vec::from_iter(constraints.iter().map(|of| of.term)),
                strategy,
            );
        }
        lowering.introduce(terms);
        search.integers.clone_from(&lowering.integers);
        let model = search.continue_dialogue(
            &mut live.dialogue,
            &mut lowering.formulas,
            &live.premises,
            strategy,
        )?;
        Ok(model.map(|model| lowering.valuation(&model)))
    }
}

/// The formulas for `roots`, and then the definitions that they need.
pub fn lower_all(
    lowering: &mut Lowering,
    terms: &Terms,
    roots: &[TermId],
) -> Attempt<Vec<Formula>> {
    let mut formulas =
        roots.iter().map(|&root| lowering.formula(terms, root)).collect::<Attempt<Vec<_>>>()?;
    formulas.extend(lowering.definitions(terms, roots).1);
    lowering.introduce(terms);
    Ok(formulas)
}
