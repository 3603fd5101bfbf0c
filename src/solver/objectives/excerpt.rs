//! A copy of some terms in a store of their own. Each translation to formulas takes time for all terms of its store,
//! so many small problems in one would take quadratic time.

use std::mem::{swap, take};

use rustc_hash::FxHashMap;

use crate::solver::Context;
use crate::term::{Attempt, FunctionSymbol, Op, Sort, TermId, Terms, Traits, Valuation};

pub struct Excerpt {
    pub terms: Terms,
    /// The term of the large store for each of this one that has one so far.
    originals: FxHashMap<TermId, TermId>,
    /// Each constant there, and here.
    constants: Vec<[TermId; 2]>,
}

impl Excerpt {
    /// The store with the copies of `roots`, unless they need a declared function or sort.
    pub fn new(source: &Terms, roots: &[TermId]) -> Attempt<Option<(Excerpt, Vec<TermId>)>> {
        let all = source.descendants(roots, |_| true);
        let is_declared = |&term: &TermId| {
            matches!(source.op(term), Op::Apply(FunctionSymbol::Declared(_)))
                || !matches!(
                    source.sort(term),
                    Sort::Bool | Sort::Real | Sort::Int | Sort::Numeral | Sort::Root
                )
        };
        if source.any_has(roots, Traits::AXIOM) || all.iter().any(is_declared) {
            return Ok(None);
        }
        let (mut terms, mut copies) = (Terms::default(), FxHashMap::default());
        terms.precedence.clone_from(&source.precedence);
        let roots = terms.import(source, roots, &mut copies)?;
        let constants = all.into_iter().filter(|&term| source.is_constant(term));
        let constants = constants.map(|constant| [constant, copies[&constant]]).collect();
        let originals = copies.into_iter().map(|(original, copy)| (copy, original)).collect();
        Ok(Some((Excerpt { terms, originals, constants }, roots)))
    }

    /// Runs `task` with this store in the place of that of `context`, and with no assertions.
    pub fn enter<T>(&mut self, context: &mut Context, task: impl FnOnce(&mut Context) -> T) -> T {
        let outer =
            (take(&mut context.checker), take(&mut context.roots), take(&mut context.assertions));
        swap(&mut self.terms, &mut context.terms);
        let result = task(context);
        swap(&mut self.terms, &mut context.terms);
        (context.checker, context.roots, context.assertions) = outer;
        result
    }

    /// The terms of the large store for some of this one.
    pub fn export(&mut self, target: &mut Terms, roots: &[TermId]) -> Attempt<Vec<TermId>> {
        Ok(target.import(&self.terms, roots, &mut self.originals)?)
    }

    /// The values that a `model` of the large store gives to the constants here.
    pub fn restrict(&self, source: &Terms, model: &Valuation) -> Valuation {
        let mut own = Valuation::default();
        own.is_settled = true;
        for &[original, copy] in &self.constants {
            transfer((source, model, original), (&self.terms, &mut own, copy));
        }
        own
    }

    /// The converse, which overwrites those values in `model`.
    pub fn embed(&self, own: &Valuation, target: &Terms, model: &mut Valuation) {
        for &[original, copy] in &self.constants {
            transfer((&self.terms, own, copy), (target, model, original));
        }
    }
}

fn transfer(
    (source, from, constant): (&Terms, &Valuation, TermId),
    (target, to, image): (&Terms, &mut Valuation, TermId),
) {
    to.set(target, image, from.get(source, constant));
    match from.enclosures.get(&constant) {
        Some(ends) => to.enclosures.insert(image, ends.clone()),
        None => to.enclosures.remove(&image),
    };
}
