//! What the questions share: elimination, samples, and the merging of cases.

use itertools::Itertools;

use crate::algebra::{Poly, SignSet, Var};
use crate::budget::{Interruptible, with_work_limit};
use crate::cad::decompose::QeForm;
use crate::formula::{Binder, Formula, Formulas, Model};
use crate::quantifiers::qe::{eliminate, none_vanishes, project_context, shorten};
use crate::quantifiers::sentence;
use crate::quantifiers::tuning::{GENERIC_SAMPLE_WORK, WIDENING_WORK};
use crate::schedule::Strategy;
use crate::smt::Search;

/// Conditions on the parameters of which no two hold together, each with its answer.
pub type Cases<T> = Vec<(Formula, T)>;

/// Answers questions about formulas that have neither quantifiers nor indexed roots.
pub struct Parametric<'a> {
    pub(super) formulas: &'a mut Formulas,
    /// What is known of the parameters. Answers are right wherever it holds.
    pub(super) context: Formula,
    pub(super) strategy: Strategy,
    /// Tests lower it.
    pub(super) widening_work: u64,
}

impl<'a> Parametric<'a> {
    /// For a question about the `unknowns` of `subject`. Also returns what `context` says of those.
    pub fn new(
        formulas: &'a mut Formulas,
        unknowns: &[Var],
        subject: Formula,
        context: Formula,
        strategy: Strategy,
    ) -> Interruptible<(Parametric<'a>, Formula)> {
        let relevant = project_context(formulas, context, subject, strategy)?;
        let mut limits = formulas.conjuncts(&[relevant]);
        limits.retain(|&part| {
            let free = formulas.free_variables(&[part]).reals;
            unknowns.iter().any(|unknown| free.contains(unknown))
        });
        let limits = formulas.and(limits);
        let mut parametric =
            Parametric { formulas, context, strategy, widening_work: WIDENING_WORK };
        let is_solvable = parametric.exists(unknowns, subject);
        parametric.context = project_context(parametric.formulas, relevant, is_solvable, strategy)?;
        Ok((parametric, limits))
    }

    pub(super) fn exists(&mut self, reals: &[Var], body: Formula) -> Formula {
        self.formulas.exists(Binder { reals: reals.to_vec(), bools: Vec::new() }, body)
    }

    /// The same with other knowledge of the parameters.
    pub(super) fn within(&mut self, context: Formula) -> Parametric<'_> {
        Parametric { formulas: self.formulas, context, ..*self }
    }

    /// An equivalent without quantifiers and indexed roots.
    pub(super) fn plain(&mut self, formula: Formula) -> Interruptible<Formula> {
        eliminate(self.formulas, formula, self.context, QeForm::Plain, self.strategy)
    }

    /// The same for a part of a reply, for which a longer search pays.
    pub(super) fn short(&mut self, formula: Formula) -> Interruptible<Formula> {
        let plain = self.plain(formula)?;
        let context = project_context(self.formulas, self.context, plain, self.strategy)?;
        shorten(self.formulas, plain, context, self.strategy)
    }

    pub(super) fn projection(&mut self, reals: &[Var], body: Formula) -> Interruptible<Formula> {
        let is_solvable = self.exists(reals, body);
        self.plain(is_solvable)
    }

    pub(super) fn model(&mut self, parts: &[Formula]) -> Interruptible<Option<Model>> {
        sentence::decide(self.formulas, &mut Search::default(), parts, self.strategy)
    }

    /// A point of `region`, if it has one. Few of its polynomials and of `others` vanish there, so that the
    /// cases of the greatest dimension come first, and take in what they can of their boundaries.
    pub(super) fn sample(
        &mut self,
        region: Formula,
        others: &[Poly],
    ) -> Interruptible<Option<Model>> {
        let polys = [&self.formulas.atom_polys(&[region]), others].concat();
        let mut parts = vec![self.context, region, none_vanishes(self.formulas, &polys)];
        if let Some(generic) = self.model(&parts)? {
            return Ok(Some(generic));
        }
        parts.pop();
        let Some(mut sample) = self.model(&parts)? else { return Ok(None) };
        for poly in &polys {
            let wish = self.formulas.constraint(poly, SignSet::NONZERO);
            parts.push(wish);
            if !sample.satisfies(self.formulas, &[wish])? {
                match with_work_limit(GENERIC_SAMPLE_WORK, || self.model(&parts))?.flatten() {
                    Some(better) => sample = better,
                    None => _ = parts.pop(),
                }
            }
        }
        Ok(Some(sample))
    }

    /// One case for each answer. The condition of one that had several is not simplified.
    pub(super) fn merged<T: PartialEq>(&mut self, cases: Cases<T>) -> Cases<T> {
        let mut groups: Vec<(Vec<Formula>, T)> = Vec::new();
        for (condition, answer) in cases {
            match groups.iter_mut().find(|(_, other)| *other == answer) {
                Some((conditions, _)) => conditions.push(condition),
                None => groups.push((vec![condition], answer)),
            }
        }
        groups.into_iter().map(|(parts, answer)| (self.formulas.or(parts), answer)).collect_vec()
    }
}
