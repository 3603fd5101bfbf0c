//! Quantifier elimination and simplification, from terms to terms.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Context;
use super::parameters::{keep_apart, parameters};
use super::tuning::PRUNING_WORK;
use crate::algebra::SignSet;
use crate::budget::{Counter, count};
use crate::cad::decompose::QeForm;
use crate::extensions::analysis::eliminate_ranges;
use crate::extensions::{Prepared, eliminate_integers, facts, lower_all, prepare, with_remainders};
use crate::formula::{Binder, Formula, Formulas, Node};
use crate::quantifiers::{qe, sentence};
use crate::rewrite;
use crate::smt::Search;
use crate::term::{
    Attempt, Lowering, Op, Quantifier, Quotients, Reason, Sort, TermId, Terms, Traits, within_work,
};

/// A finished elimination, in a store of its own.
pub(super) struct Elimination {
    pub lowering: Lowering,
    pub context: Formula,
    /// The formula that was eliminated from.
    pub input: Formula,
    pub result: Formula,
}

/// Formulas between which a term lies, whatever its operations yield outside their domains.
pub(super) struct Bounds {
    pub certain: Formula,
    pub possible: Formula,
    /// The free variables that stand for no constant.
    pub auxiliaries: Binder,
}

impl Bounds {
    pub fn new(lowering: &mut Lowering, terms: &Terms, term: TermId) -> Attempt<Bounds> {
        lowering.restart(terms, Quotients::Undefined);
        let body = lowering.formula(terms, term)?;
        lowering.introduce(terms);
        let (auxiliaries, definitions) = lowering.definitions(terms, &[term]);
        let exact = [lowering.formulas.and(definitions.into_iter().chain([body]))];
        Ok(Bounds {
            certain: lowering.certainly(&exact)?[0],
            possible: lowering.possibly(&exact)?[0],
            auxiliaries,
        })
    }
}

/// These run under whatever limits [`Context::run`] has set.
impl Context {
    /// A quantifier-free term that is equivalent to `term` under the assertions.
    pub fn eliminate(&mut self, term: TermId) -> Attempt<TermId> {
        if self.terms.has(term, Traits::TRANSCENDENTAL)
            && !self.terms.has(term, Traits::MIXED)
            && self.terms.constants(term).is_empty()
        {
            return self.truth_of_sentence(term);
        }
        let (assertions, term) = self.prepared(term)?;
        match eliminate_ranges(&mut self.terms, term)? {
            // An elimination would take the ends for parameters.
            plain if plain != term && !self.terms.has(plain, Traits::ANY_QUANTIFIER) => Ok(plain),
            term => self.without_quantifiers(&assertions, term),
        }
    }

    /// The integers go first. If no reals are left then, the result is spared the forms of their elimination.
    fn without_quantifiers(&mut self, assertions: &[TermId], term: TermId) -> Attempt<TermId> {
        if !self.terms.has(term, Traits::AXIOM) {
            return self.in_one_formula(assertions, term, Context::eliminated);
        }
        let mut result = eliminate_integers(&mut self.terms, term, self.options.strategy())?;
        if self.terms.has(result, Traits::QUANTIFIER | Traits::PARTIAL | Traits::TRANSCENDENTAL) {
            result = self.in_one_formula(assertions, result, Context::eliminated)?;
            result = with_remainders(&mut self.terms, result)?;
            // Pruning would not know that a comparison must stay to keep another within its domain.
            if self.terms.has(term, Traits::PARTIAL | Traits::TRANSCENDENTAL) {
                return Ok(result);
            }
        }
        let given = self.terms.junction(Op::And, assertions);
        let [lower, upper] =
            [self.terms.junction(Op::And, &[given, result]), self.terms.implies(&[given, result])];
        Ok(within_work(PRUNING_WORK, || self.prune(result, lower, upper))?.unwrap_or(result))
    }

    /// In the form that the options ask for, unless that would need a root in a parameter, which cannot be written.
    fn eliminated(&mut self, assertions: &[TermId], term: TermId) -> Attempt<TermId> {
        let form = self.options.qe_form;
        let mut elimination = self.eliminate_under(assertions, term, |_, _| false, form)?;
        match self.report(&elimination.lowering, elimination.result) {
            Err(Reason::NotReal) if form != QeForm::Plain => {
                elimination =
                    self.eliminate_under(assertions, term, |_, _| false, QeForm::Plain)?;
                self.report(&elimination.lowering, elimination.result)
            }
            result => result,
        }
    }

    /// As [`by_domains`](Self::by_domains), for an elimination.
    fn in_one_formula(
        &mut self,
        assertions: &[TermId],
        term: TermId,
        mut eliminate: impl FnMut(&mut Context, &[TermId], TermId) -> Attempt<TermId>,
    ) -> Attempt<TermId> {
        let always = self.terms.truth(true);
        let mut solve = |context: &mut Context, assertions: &[TermId], term| {
            Ok(vec![[always, eliminate(context, assertions, term)?]])
        };
        let mut disjuncts = Vec::new();
        for case in self.by_domains(assertions, term, &mut solve)? {
            if self.terms.op(case[1]) != Op::Truth(false) {
                let parts = case.into_iter().filter(|&part| part != always).collect_vec();
                disjuncts.push(self.terms.junction(Op::And, &parts));
            }
        }
        Ok(self.terms.junction(Op::Or, &disjuncts))
    }

    /// Either check may be the one that can be settled.
    fn truth_of_sentence(&mut self, sentence: TermId) -> Attempt<TermId> {
        let is_universal = self.terms.op(sentence) == Op::Quantified(Quantifier::Forall);
        for truth in [is_universal, !is_universal] {
            let denial = self.terms.negated_if(sentence, truth);
            match self.decide(&[denial]) {
                Ok(None) => return Ok(self.terms.truth(truth)),
                Ok(Some(_)) if !self.terms.has(sentence, Traits::PARTIAL) => {
                    return Ok(self.terms.truth(!truth));
                }
                Err(reason) if reason.is_limit() => return Err(reason),
                _ => {}
            }
        }
        Err(Reason::Transcendental)
    }

    /// A quantifier-free term that is equivalent to the assertions.
    pub fn eliminate_assertions(&mut self) -> Attempt<TermId> {
        let conjunction = self.assertions_with(&[]);
        let conjunction = prepare(&mut self.terms, &[], conjunction)?.subject;
        match self.terms.has(conjunction, Traits::AXIOM) {
            true => self.without_quantifiers(&[], conjunction),
            false => self.eliminated(&[], conjunction),
        }
    }

    /// A disjunct of the elimination that can hold under the assertions, or false if none can.
    /// For a universal `term`, a conjunct that can fail, or true.
    pub fn eliminate_part(&mut self, term: TermId) -> Attempt<TermId> {
        let negate = self.terms.op(term) == Op::Quantified(Quantifier::Forall);
        let (assertions, term) = self.with_assertions(term)?;
        let form = if parameters(&self.terms, &[term]).is_empty() {
            self.options.qe_form
        } else {
            QeForm::Plain
        };
        let Elimination { mut lowering, context, result, .. } =
            self.eliminate_under(&assertions, term, |_, _| false, form)?;
        let mut search = Search::over(lowering.integers.clone());
        for negation in lowering.formulas.conjuncts(&[!result.negated_if(negate)]) {
            let (part, strategy) = (!negation, self.options.strategy());
            if sentence::decide(&mut lowering.formulas, &mut search, &[context, part], strategy)?
                .is_some()
            {
                return self.report(&lowering, part.negated_if(negate));
            }
        }
        Ok(self.terms.truth(negate))
    }

    /// An equivalent term, if `term` is made of polynomials and has no quantifier.
    pub fn simplify(&mut self, term: TermId) -> Attempt<Option<TermId>> {
        if self.terms.has(term, Traits::ANY_QUANTIFIER | Traits::PIECEWISE) {
            return Ok(None);
        }
        let mut lowering = Lowering::default();
        if self.terms.sort(term) != Sort::Bool {
            let (sort, sum) = (self.terms.sort(term), lowering.expand(&mut self.terms, term)?);
            return Ok(self.terms.coerce(sum, sort).filter(|_| sort.is_arithmetic()));
        }
        let formula = lowering.formula(&self.terms, term)?;
        let simpler = rewrite::simplify(&mut lowering.formulas, formula, Formula::TRUE)?;
        lowering.raise(&mut self.terms, simpler).map(Some)
    }

    /// A term that is equivalent to `term` under the assertions wherever none of some others is zero, and those.
    pub fn eliminate_generic(&mut self, term: TermId) -> Attempt<(TermId, Vec<TermId>)> {
        let ((assertions, term), mut exceptions) = (self.with_assertions(term)?, Vec::new());
        let formula = self.in_one_formula(&assertions, term, |context, assertions, term| {
            let (formula, own) = context.generic_result(assertions, term)?;
            exceptions.extend(own);
            Ok(formula)
        })?;
        Ok((formula, exceptions.into_iter().unique().collect()))
    }

    fn generic_result(
        &mut self,
        assertions: &[TermId],
        term: TermId,
    ) -> Attempt<(TermId, Vec<TermId>)> {
        let (strategy, mut exceptions) = (self.options.strategy(), Vec::new());
        let Elimination { lowering, result, .. } = self.eliminate_by(
            assertions,
            term,
            |_, _| false,
            |formulas, input, context| {
                let generic = qe::eliminate_generic(formulas, input, context, strategy)?;
                exceptions.extend(generic.exceptions.into_iter().sorted_by_key(rewrite::weight));
                let conditions = exceptions
                    .iter()
                    .map(|poly| formulas.constraint(poly, SignSet::NONZERO))
                    .collect_vec();
                Ok((generic.formula, formulas.and(conditions)))
            },
        )?;
        let exceptions = exceptions
            .iter()
            .map(|poly| lowering.raise_poly(&mut self.terms, poly))
            .try_collect()?;
        Ok((self.report(&lowering, result)?, exceptions))
    }

    /// As [`prepared`](Self::prepared), with the quantifiers over integers eliminated from `term`.
    pub(super) fn with_assertions(&mut self, term: TermId) -> Attempt<(Vec<TermId>, TermId)> {
        let (assertions, term) = self.prepared(term)?;
        Ok((assertions, eliminate_integers(&mut self.terms, term, self.options.strategy())?))
    }

    /// The assertions and `term` as they are prepared, the former with what is known of the parameters of the latter.
    fn prepared(&mut self, term: TermId) -> Attempt<(Vec<TermId>, TermId)> {
        let assertions = self.asserted_terms();
        let Prepared { mut assertions, subject, .. } = prepare(&mut self.terms, &assertions, term)?;
        assertions.extend(facts(&mut self.terms, subject)?);
        Ok((assertions, subject))
    }

    /// The result cannot name an operation outside its domain, so it must be the same whatever that yields.
    /// Constants, applications and integer quotients are parameters; those that are hidden are eliminated
    /// too, as reals.
    pub(super) fn eliminate_under(
        &self,
        assertions: &[TermId],
        term: TermId,
        is_hidden: impl Fn(&Terms, TermId) -> bool,
        form: QeForm,
    ) -> Attempt<Elimination> {
        let strategy = self.options.strategy();
        self.eliminate_by(assertions, term, is_hidden, |formulas, input, context| {
            Ok((qe::eliminate(formulas, input, context, form, strategy)?, Formula::TRUE))
        })
    }

    /// The same by a `method` that returns its result, and where that is right.
    fn eliminate_by(
        &self,
        assertions: &[TermId],
        term: TermId,
        is_hidden: impl Fn(&Terms, TermId) -> bool,
        method: impl FnOnce(&mut Formulas, Formula, Formula) -> Attempt<(Formula, Formula)>,
    ) -> Attempt<Elimination> {
        let (terms, strategy) = (&self.terms, self.options.strategy());
        if !is_over_reals(terms, term) {
            return Err(Reason::NotReal);
        }
        let mut lowering = Lowering::default();
        let context = lower_all(&mut lowering, terms, assertions)?;
        let context = lowering.possibly(&context)?;
        let context = lowering.formulas.and(context);

        let Bounds { certain, possible, auxiliaries: mut binder } =
            Bounds::new(&mut lowering, terms, term)?;
        let (hidden, mut kept): (Vec<TermId>, Vec<TermId>) =
            lowering.free_terms().partition(|&free| is_hidden(terms, free));
        kept.retain(|&free| !terms.is_constant(free));
        keep_apart(terms, &kept, &hidden)?;
        if terms.any_has(&hidden, Traits::TRANSCENDENTAL) {
            return Err(Reason::Transcendental);
        }
        let hidden = lowering.variables(&hidden);
        binder.reals.extend(hidden.reals);
        binder.bools.extend(hidden.bools);
        let formulas = &mut lowering.formulas;
        let [certain, possible] =
            [certain, possible].map(|body| formulas.exists(binder.clone(), body));
        formulas.note_size(certain);
        let (result, validity) = method(formulas, certain, context)?;
        let doubt = [context, validity, possible, !result];
        if certain != possible
            && sentence::decide(formulas, &mut Search::default(), &doubt, strategy)?.is_some()
        {
            return Err(Reason::undefined(terms, &[term]));
        }
        Ok(Elimination { lowering, context, input: certain, result })
    }

    pub(super) fn report(&mut self, lowering: &Lowering, result: Formula) -> Attempt<TermId> {
        count(Counter::Atoms, atom_occurrences(&lowering.formulas, result));
        lowering.raise(&mut self.terms, result)
    }
}

/// Whether all quantifiers of `term` are real arithmetic, and all its parameters are numbers or truths.
fn is_over_reals(terms: &Terms, term: TermId) -> bool {
    let outside = terms.descendants(&[term], |term| {
        terms.has(term, Traits::ELEMENT) && terms.function(term).is_none()
    });
    let is_element = |&term: &TermId| {
        terms.declared_sort(terms.sort(term)).is_some()
            && (terms.is_constant(term) || terms.function(term).is_some())
    };
    !terms.has(term, Traits::AXIOM | Traits::FOREIGN | Traits::DEFINED)
        && !outside.iter().flat_map(|&term| terms.operands(term)).any(is_element)
}

fn atom_occurrences(formulas: &Formulas, root: Formula) -> u64 {
    let mut counts: FxHashMap<Formula, u64> = FxHashMap::default();
    for formula in formulas.descendants(&[root]) {
        let node = formulas.node(formula);
        let own = u64::from(matches!(node, Node::Atom(_) | Node::Root(_)));
        let below = node.children().iter().map(|child| counts[&child.positive()]);
        counts.insert(formula, below.fold(own, u64::saturating_add));
    }
    counts[&root.positive()]
}
