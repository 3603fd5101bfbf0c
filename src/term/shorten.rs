//! Replaces the polynomials in some terms by their short [forms](super::forms). Whatever is no sum, product or power
//! is a variable to them.

use std::rc::Rc;

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::forms::{Effort, Form, Forms, Leaf, Summand};
use super::fraction::Fraction;
use super::limits::{
    FORM_WORK, FORM_WORK_PER_TERM, LEAST_GAIN, MOST_KNOWN_SUMS, SHARED_LENGTH, SHORTENING_WORK,
};
use super::{
    Attempt, Built, Function, FunctionSymbol, Lengths, Op, Reason, Sort, TermId, Terms, Traits,
    within_work,
};
use crate::algebra::{Int, Monomial, Poly, Rat, SignSet, Var};
use crate::budget::{spend, work_done};

/// Each is tried while work is left.
const EFFORTS: [Effort; 4] = [
    Effort { depth: 0, uses_known: false },
    Effort { depth: 1, uses_known: false },
    Effort { depth: 1, uses_known: true },
    Effort { depth: 3, uses_known: true },
];

impl Terms {
    /// For each of the `roots` an equal term with the same domain, whose polynomials are as short as a limit on work
    /// allows. They may be written with the sums of the `question`. A name that is alone on its side stays so.
    pub fn shortened(&mut self, question: TermId, roots: &[TermId]) -> Attempt<Vec<TermId>> {
        let order = self.descendants(roots, |_| true);
        let mut entered: FxHashSet<TermId> = roots.iter().copied().collect();
        // Those that are no part of a larger polynomial.
        let mut whole = entered.clone();
        for &term in order.iter().rev() {
            if entered.contains(&term) {
                let parts = parts(self, term);
                if !is_ring(self, term) && !is_balanced(self, term) {
                    whole.extend(&parts);
                }
                entered.extend(parts);
            }
        }
        let order = order.into_iter().filter(|term| entered.contains(term)).collect_vec();
        let mut shortener = Shortener::new(self);
        shortener.learn_sums(question)?;
        shortener.count_factors(&order)?;
        for term in order {
            spend(30)?;
            let mut image = shortener.rebuilt(term)?;
            if is_balanced(shortener.terms, term)
                || (whole.contains(&term) && is_ring(shortener.terms, term))
            {
                image = shortener.shorter(term, image)?.unwrap_or(image);
            }
            shortener.images.insert(term, image);
        }
        Ok(roots.iter().map(|root| shortener.images[root]).collect())
    }
}

fn is_ring(terms: &Terms, term: TermId) -> bool {
    matches!(terms.op(term), Op::Add | Op::Multiply | Op::Power(_))
}

/// Whether it is a comparison of numbers whose summands may change sides.
fn is_balanced(terms: &Terms, term: TermId) -> bool {
    let (Op::Compare(_), &[a, b]) = (terms.op(term), terms.operands(term)) else { return false };
    let is_alone = |own, other| {
        terms.name(own).is_some() && !terms.descendants(&[other], |it| it >= own).contains(&own)
    };
    [a, b].iter().all(|&side| terms.sort(side).is_arithmetic())
        && !is_alone(a, b)
        && !is_alone(b, a)
}

/// The operands that are shortened too.
fn parts(terms: &Terms, term: TermId) -> Vec<TermId> {
    match (terms.as_written(term), terms.op(term)) {
        (Some((Function::Transcendental(_), _)), _) => Vec::new(),
        (Some((_, arguments)), _) => arguments,
        (_, Op::Divide) => terms.operands(term)[..2].to_vec(),
        (
            _,
            Op::Apply(_) | Op::Primitive(_) | Op::Quantified(_) | Op::Pattern | Op::IntegerQuotient,
        ) => Vec::new(),
        _ => terms.operands(term).to_vec(),
    }
}

struct Shortener<'a> {
    terms: &'a mut Terms,
    /// By variable.
    leaves: IndexSet<TermId, FxBuildHasher>,
    forms: Forms,
    lengths: Lengths,
    images: FxHashMap<TermId, TermId>,
    /// The values of sums and products, and the differences of comparisons.
    values: FxHashMap<TermId, Option<Fraction>>,
    /// Of how many comparisons each irreducible polynomial is a factor.
    uses: FxHashMap<Poly, usize>,
    /// The work after which nothing more is tried.
    end: u64,
}

impl<'a> Shortener<'a> {
    fn new(terms: &'a mut Terms) -> Shortener<'a> {
        let (leaves, forms, lengths, images, values, uses) = Default::default();
        Shortener {
            terms,
            leaves,
            forms,
            lengths,
            images,
            values,
            uses,
            end: work_done() + SHORTENING_WORK,
        }
    }

    /// Runs a `task` on a polynomial of so many terms, unless it takes more than its share.
    fn attempt<T>(
        &mut self,
        size: usize,
        task: impl FnOnce(&mut Self) -> Attempt<T>,
    ) -> Attempt<Option<T>> {
        let work = (FORM_WORK + FORM_WORK_PER_TERM * size as u64)
            .min(self.end.saturating_sub(work_done()));
        match (work > 0).then(|| within_work(work, || task(self))) {
            None | Some(Err(Reason::TooLarge)) => Ok(None),
            Some(result) => result,
        }
    }

    fn variable(&mut self, term: TermId) -> Var {
        let (index, is_new) = self.leaves.insert_full(term);
        if is_new {
            self.forms
                .leaves
                .push(Leaf { cost: self.lengths.of(self.terms, term), rank: term.index() });
        }
        Var::new(index)
    }

    fn learn_sums(&mut self, question: TermId) -> Attempt<()> {
        let parts = self.terms.descendants(&[question], |_| true).into_iter().rev();
        let is_sum =
            |&term: &TermId| self.terms.op(term) == Op::Add && !self.terms.has(term, Traits::BOUND);
        for sum in parts.filter(is_sum).take(MOST_KNOWN_SUMS).collect_vec() {
            if let Some(Fraction { scale, numerator, .. }) = self.value(sum)?
                && scale.is_int()
                && numerator.terms().len() > 1
            {
                let var = self.variable(sum);
                // What the reader has written is easier to read than its length says.
                self.forms.leaves[var.index()].cost = self.lengths.of(self.terms, sum) / 2 + 1;
                self.forms.known.push((var, numerator.scale(scale.numerator())));
            }
        }
        Ok(())
    }

    fn count_factors(&mut self, order: &[TermId]) -> Attempt<()> {
        for &term in order {
            if is_balanced(self.terms, term)
                && let Some(value) = self.value(term)?
            {
                let factors = self.factors(&value.numerator)?;
                factors
                    .into_iter()
                    .for_each(|(factor, _)| *self.uses.entry(factor).or_default() += 1);
            }
        }
        Ok(())
    }

    /// None, if they take too long to find.
    fn factors(&mut self, poly: &Poly) -> Attempt<Vec<(Poly, u32)>> {
        let factors = self.attempt(poly.terms().len(), |this| match poly.is_zero() {
            true => Ok(Vec::new()),
            false => Ok(this.forms.factors(&this.forms.split(poly)?.1)?),
        });
        Ok(factors?.unwrap_or_default())
    }

    /// `None` if it is too large, or if something that may have a domain cancels.
    fn value(&mut self, root: TermId) -> Attempt<Option<Fraction>> {
        if !self.values.contains_key(&root) {
            let inside =
                self.terms.descendants(&[root], |term| term == root || is_ring(self.terms, term));
            let value = self.attempt(inside.len(), |this| this.multiplied_out(&inside))?;
            self.values.insert(root, value.flatten());
        }
        Ok(self.values[&root].clone())
    }

    /// The value of the last of some terms, which come after their operands.
    fn multiplied_out(&mut self, inside: &[TermId]) -> Attempt<Option<Fraction>> {
        let (mut values, mut partial) =
            (FxHashMap::<TermId, Fraction>::default(), FxHashSet::default());
        let number = |number: Rat| Fraction::monomial(number, Monomial::one());
        for &term in inside {
            let mut operands = Vec::new();
            for operand in self.terms.operands(term).to_vec() {
                spend(20)?;
                operands.push(match (values.get(&operand), self.terms.as_number(operand)) {
                    (Some(value), _) => value.clone(),
                    (_, Some(own)) => number(own.clone()),
                    _ => {
                        let var = self.variable(operand);
                        partial.extend(self.may_be_undefined(operand).then_some(var));
                        var.into()
                    }
                });
            }
            let value = match self.terms.op(term) {
                Op::Add => Fraction::sum(operands)?,
                Op::Multiply => {
                    operands.iter().try_fold(number(Rat::ONE), |all, it| all.multiply(it))?
                }
                Op::Power(exponent) => operands[0].power(exponent)?,
                _ => operands[0].add(&operands[1].multiply(&number(Rat::NEG_ONE))?)?,
            };
            values.insert(term, value);
        }
        let value = inside.last().and_then(|root| values.remove(root));
        let value = value.map(|it| if it.is_zero() { Poly::zero().into() } else { it });
        Ok(value.filter(|value| partial.iter().all(|&var| value.numerator.contains(var))))
    }

    fn may_be_undefined(&self, leaf: TermId) -> bool {
        let is_root = |term: &TermId| matches!(self.terms.op(*term), Op::Radical(_));
        self.terms.has(leaf, Traits::PARTIAL | Traits::TRANSCENDENTAL)
            || self
                .terms
                .descendants(&[leaf], |it| self.terms.has(it, Traits::PIECEWISE))
                .iter()
                .any(is_root)
    }

    /// `term` over the images of its parts.
    fn rebuilt(&mut self, term: TermId) -> Built {
        let parts = parts(self.terms, term);
        let mut images = parts.iter().map(|part| self.images[part]).collect_vec();
        if images == parts {
            return Ok(term);
        } else if let Some((function, _)) = self.terms.as_written(term) {
            return self.terms.apply(function, &images);
        } else if self.terms.op(term) == Op::Divide {
            let by_zero = Op::Apply(FunctionSymbol::QuotientByZero);
            images.push(self.terms.intern(by_zero, &images[..1], Sort::Real));
        }
        Ok(self.terms.intern(self.terms.op(term), &images, self.terms.sort(term)))
    }

    /// Something better than the `image` that `term` has so far.
    fn shorter(&mut self, term: TermId, image: TermId) -> Attempt<Option<TermId>> {
        let Some(Fraction { scale, numerator, .. }) = self.value(term)? else { return Ok(None) };
        let (candidate, form) = if let Op::Compare(signs) = self.terms.op(term) {
            if numerator.is_constant() {
                return Ok(None);
            }
            let unit = self.forms.split(&numerator)?.0.coefficient;
            let poly = numerator.map_coefficients(|coefficient| coefficient / &unit);
            let signs = if scale * unit < Rat::ZERO { -signs } else { signs };
            let form = self.search(&poly)?;
            // Then a reply can name it.
            if self.uses.get(&poly).is_some_and(|&uses| uses > 1) && form.cost >= SHARED_LENGTH {
                let sum = self.sum(&form.summands, &Rat::ONE)?;
                return Ok(Some(self.terms.has_sign(sum, signs)));
            }
            (self.comparison(&form, signs)?, form)
        } else {
            self.factors(&numerator)?;
            let form = self.search(&numerator.scale(scale.numerator()))?;
            let sum =
                self.sum(&form.summands, &(Rat::ONE / Rat::from(scale.denominator().clone())))?;
            let Some(sum) = self.terms.coerce(sum, self.terms.sort(term)) else { return Ok(None) };
            (sum, form)
        };
        let gain = if self.has_known_sum(&form) { 0 } else { LEAST_GAIN };
        let [new, old] = [candidate, image].map(|it| self.lengths.of(self.terms, it));
        Ok((new + gain <= old).then_some(candidate))
    }

    fn search(&mut self, poly: &Poly) -> Attempt<Rc<Form>> {
        let mut best = self.forms.multiplied_out(poly);
        for effort in EFFORTS {
            match self
                .attempt(poly.terms().len(), |this| Ok(this.forms.shortest(poly, effort)?))?
            {
                Some(form) if form.cost <= best.cost => best = form,
                Some(_) => {}
                None => break,
            }
        }
        Ok(best)
    }

    fn has_known_sum(&self, form: &Form) -> bool {
        form.summands.iter().any(|summand| {
            self.forms.known.iter().any(|known| summand.monomial.degree(known.0) > 0)
                || summand.factors.iter().any(|factor| self.has_known_sum(&factor.0))
        })
    }

    /// The summands are sorted onto two sides by their signs, with the higher degree on the left.
    fn comparison(&mut self, form: &Form, signs: SignSet) -> Built {
        let (mut left, mut right): (Vec<_>, Vec<_>) =
            form.summands.iter().cloned().partition(|summand| summand.coefficient > Int::ZERO);
        if right.is_empty() {
            right.extend(left.pop_if(|last| last.monomial.is_one() && last.factors.is_empty()));
        }
        let (left, right) = (self.sum(&left, &Rat::ONE)?, self.sum(&right, &Rat::NEG_ONE)?);
        Ok(match self.terms.degree(left) < self.terms.degree(right) {
            true => self.terms.compare(-signs, right, left),
            false => self.terms.compare(signs, left, right),
        })
    }

    /// A multiple of a sum. It starts with a summand without a minus, if there is one.
    fn sum(&mut self, summands: &[Summand], scale: &Rat) -> Built {
        let mut products = Vec::new();
        for Summand { coefficient, monomial, factors } in summands {
            let coefficient = scale * coefficient;
            let mut parts =
                Vec::from_iter((!coefficient.is_one()).then(|| self.terms.number(coefficient)));
            for power in self.forms.ordered(monomial) {
                let leaf = self.leaves[power.var.index()];
                let is_known = is_ring(self.terms, leaf);
                let base = if is_known { leaf } else { *self.images.get(&leaf).unwrap_or(&leaf) };
                parts.push(self.terms.power(base, power.exponent)?);
            }
            for (factor, exponent) in factors {
                let base = self.sum(&factor.summands, &Rat::ONE)?;
                parts.push(self.terms.power(base, *exponent)?);
            }
            products.push(self.terms.arithmetic(Op::Multiply, &parts)?);
        }
        if let Some(first) = summands.iter().position(|it| scale * &it.coefficient > Rat::ZERO) {
            products[..=first].rotate_right(1);
        }
        self.terms.arithmetic(Op::Add, &products)
    }
}
