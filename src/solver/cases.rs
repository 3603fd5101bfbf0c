//! Questions about unknowns that are answered by cases on the other constants.

use itertools::Itertools;

use super::elimination::Elimination;
use super::parameters::{Case, keep_apart, parameters};
use super::solutions::Demand;
use super::solved_forms::{Writer, unused_name};
use super::{Context, Direction, Value};
use crate::algebra::{Real, Sign, Var};
use crate::cad::decompose::QeForm;
use crate::extensions::analysis::{Constant, optional};
use crate::extensions::facts;
use crate::formula::Formula;
use crate::quantifiers::cases::{Count, Extremum, MOST_AXES, Parametric};
use crate::schedule::Strategy;
use crate::term::{Attempt, Evaluator, Op, Reason, Sort, TermId, Terms, Traits, Valuation};

/// A condition, and the number of solutions under it.
pub struct Counted(pub TermId, pub Count);

impl AsMut<[TermId]> for Counted {
    fn as_mut(&mut self) -> &mut [TermId] {
        std::slice::from_mut(&mut self.0)
    }
}

/// A condition; the optimum as an equation, or true if there is no bound; its point, or false if it has none.
pub type Best = [TermId; 3];

/// What a search for solutions without parameters has found.
enum Listed {
    Models(Vec<Valuation>),
    Infinite,
    NeedsCases,
}

/// A question as formulas.
struct Posed<'a> {
    writer: Writer<'a>,
    unknowns: Vec<Var>,
    context: Formula,
    input: Formula,
    /// The input without quantifiers.
    plain: Formula,
    strategy: Strategy,
}

impl Posed<'_> {
    /// What answers it, and what the assertions say of the unknowns.
    fn parametric(&mut self) -> Attempt<(Parametric<'_>, Formula)> {
        let formulas = &mut self.writer.lowering.formulas;
        Ok(Parametric::new(formulas, &self.unknowns, self.input, self.context, self.strategy)?)
    }
}

/// These run under whatever limits [`Context::run`] has set. The conditions of their cases are disjoint, and right
/// wherever the assertions hold. The unknowns are distinct.
impl Context {
    /// The bounds on each of the real `unknowns`, in terms of those before it, that make `term` true and that
    /// the assertions do not exclude at a glance. Outside the cases there is no solution.
    pub fn solve_for(&mut self, unknowns: &[TermId], term: TermId) -> Attempt<Vec<Case>> {
        if let Some(cases) = self.solve_on_line(unknowns, term)? {
            return Ok(cases);
        }
        let (assertions, term) = self.with_assertions(term)?;
        self.by_cases(unknowns, &assertions, term, |mut posed| {
            let (vars, plain) = (posed.unknowns.clone(), posed.plain);
            let (mut parametric, limits) = posed.parametric()?;
            let (cases, writer) = (parametric.solve(&vars, plain, limits)?, &mut posed.writer);
            let written = cases.iter().map(|(condition, branches)| {
                Ok([writer.formula(*condition)?, writer.branches(&vars, branches)?])
            });
            written.collect()
        })
    }

    /// The cases cover all parameters. If there are none, the unknowns need not be real.
    pub fn count_for(&mut self, unknowns: &[TermId], term: TermId) -> Attempt<Vec<Counted>> {
        if let Some(count) = self.count_on_line(unknowns, term)? {
            return Ok(vec![Counted(self.terms.truth(true), count)]);
        }
        let list = |context: &mut Context| {
            Ok(context
                .solutions_of(unknowns, term, Demand::Count)?
                .map_or(Listed::Infinite, Listed::Models))
        };
        let count = match self.without_parameters(unknowns, term, list)? {
            Listed::Models(all) => Some(Count::Finite(all.len())),
            Listed::Infinite => Some(Count::Infinite),
            Listed::NeedsCases => None,
        };
        if let Some(count) = count {
            return Ok(vec![Counted(self.terms.truth(true), count)]);
        }
        let (assertions, term) = self.with_limits_on(unknowns, term)?;
        self.by_cases(unknowns, &assertions, term, |mut posed| {
            let (vars, plain) = (posed.unknowns.clone(), posed.plain);
            let cases = posed.parametric()?.0.count(&vars, plain)?.into_iter();
            cases.map(|(own, count)| Ok(Counted(posed.writer.formula(own)?, count))).collect()
        })
    }

    /// One solution, as an equation for each unknown in terms of the parameters and of those before it in the
    /// reply. Outside the cases there is none. If there are no parameters, the unknowns need not be real.
    pub fn find_for(&mut self, unknowns: &[TermId], term: TermId) -> Attempt<Vec<Case>> {
        if let Some(Constant { closed_form: Some(value), algebraic: None, .. }) =
            self.closed_solution(unknowns, term)?
        {
            return Ok(vec![[self.terms.truth(true), self.terms.equal(unknowns[0], value)]]);
        }
        let search = |context: &mut Context| {
            let roots = [context.asserted_terms(), vec![term]].concat();
            let model = context.decide(&roots)?;
            let is_exact = model.as_ref().is_none_or(|model| model.enclosures.is_empty());
            is_exact.then(|| Listed::Models(Vec::from_iter(model))).ok_or(Reason::Inexact)
        };
        if let Listed::Models(found) = self.without_parameters(unknowns, term, search)? {
            let case = |model| [self.terms.truth(true), self.pins(unknowns, model)];
            return Ok(found.iter().map(case).collect());
        }
        let (assertions, term) = self.with_limits_on(unknowns, term)?;
        self.by_cases(unknowns, &assertions, term, |mut posed| {
            let (vars, plain) = (posed.unknowns.clone(), posed.plain);
            let (cases, writer) = (posed.parametric()?.0.find(&vars, plain)?, &mut posed.writer);
            cases
                .iter()
                .map(|(own, point)| Ok([writer.formula(*own)?, writer.witness(point)?]))
                .collect()
        })
    }

    /// The optimum of `objective` over the real `unknowns` that make `term` true. Outside the cases there are none.
    /// It is stated of a new constant, `optimum`, which its point may use too.
    pub fn optimum_for(
        &mut self,
        direction: Direction,
        objective: TermId,
        unknowns: &[TermId],
        term: TermId,
    ) -> Attempt<Vec<Best>> {
        let roots = [&self.asserted_terms(), unknowns, &[term, objective]].concat();
        let name = unused_name(&self.terms, &self.spare_names.optimum, &roots);
        let value = self.terms.constant(&name, Sort::Real);
        if let Some(cases) = self.best_on_line(direction, [value, objective], unknowns, term)? {
            return Ok(cases);
        }
        let graph = self.terms.equal(value, objective);
        let (term, all) =
            (self.terms.junction(Op::And, &[term, graph]), [&[value], unknowns].concat());
        let better = if direction == Direction::Maximize { Sign::Positive } else { Sign::Negative };
        let (assertions, term) = self.with_limits_on(&all, term)?;
        self.by_cases(&all, &assertions, term, |mut posed| {
            let (vars, plain, mut written) = (posed.unknowns.clone(), posed.plain, Vec::new());
            let cases = posed.parametric()?.0.optimum(vars[0], better, &vars[1..], plain)?;
            let writer = &mut posed.writer;
            let [never, always] = [false, true].map(|truth| writer.terms.truth(truth));
            for (condition, extremum) in cases {
                let (value, point) = match &extremum {
                    Extremum::Attained(root, point) => {
                        (writer.equation(vars[0], root)?, writer.witness(point)?)
                    }
                    Extremum::Approached(root) => (writer.equation(vars[0], root)?, never),
                    Extremum::Unbounded => (always, never),
                };
                written.push([writer.formula(condition)?, value, point]);
            }
            Ok(written)
        })
    }

    /// Why `term` over these `axes` is no question for [`components`](Self::components), if it is none.
    pub fn unfit_for_components(&self, axes: &[TermId], term: TermId) -> Option<&'static str> {
        match axes.len() {
            _ if !self.are_real(axes) => Some("only real constants have components"),
            1..=MOST_AXES if self.has_parameters(axes, term) => {
                Some("components take no parameter: give each other name a value")
            }
            1..=MOST_AXES => None,
            _ => Some("components are found in one, two or three dimensions"),
        }
    }

    /// The connected components of the set in which `term` and the assertions hold, each with a point.
    pub fn components(
        &mut self,
        axes: &[TermId],
        term: TermId,
    ) -> Attempt<Vec<(TermId, Vec<Real>)>> {
        debug_assert!(self.unfit_for_components(axes, term).is_none());
        let (_, term) = self.with_limits_on(axes, term)?;
        if !parameters(&self.terms, &[term]).is_empty() {
            keep_apart(&self.terms, &parameters(&self.terms, &[term]), axes)?;
            return Err(Reason::Transcendental);
        }
        let mut posed = self.pose(axes, &[], term)?;
        let (vars, plain) = (posed.unknowns.clone(), posed.plain);
        let found = posed.parametric()?.0.components(&vars, plain)?.into_iter();
        found.map(|(part, point)| Ok((posed.writer.formula(part)?, point))).collect()
    }

    /// Whether `term`, or an assertion about the `unknowns`, has another constant or a declared function.
    pub fn has_parameters(&self, unknowns: &[TermId], term: TermId) -> bool {
        self.terms.dependence().all(&self.stated_of(unknowns, term)).into_iter().any(|own| {
            self.terms.function(own).is_some()
                || (self.terms.is_constant(own) && !unknowns.contains(&own))
        })
    }

    /// Another constant of `formula` than the `unknowns`, unless its truth is shown not to vary with the others
    /// where the assertions hold. Then a list of its solutions would hold only for some of their values.
    pub fn parameter_of(
        &mut self,
        formula: TermId,
        unknowns: &[TermId],
    ) -> Attempt<Option<TermId>> {
        let is_other = |constant: &TermId| !unknowns.contains(constant);
        let Some(parameter) = self.terms.constants(formula).into_iter().find(is_other) else {
            return Ok(None);
        };
        let (denial, holds) = (self.terms.not(formula), self.assertions_with(&[formula]));
        let (fails, others) = (
            self.assertions_with(&[denial]),
            self.terms.constants(holds).into_iter().filter(is_other).collect_vec(),
        );
        let twins =
            others.iter().map(|&other| self.terms.twin(other, Terms::constant)).collect_vec();
        let fails = self.terms.instantiate(&others, fails, &twins)?;
        let is_renamed =
            !self.terms.constants(fails).iter().any(|constant| others.contains(constant));
        Ok((!is_renamed || !self.refutes(&[holds, fails])?).then_some(parameter))
    }

    pub fn are_real(&self, constants: &[TermId]) -> bool {
        constants.iter().all(|&constant| self.terms.sort(constant) == Sort::Real)
    }

    /// As [`solutions`](Self::solutions), with `term` beside the assertions.
    pub fn solutions_of(
        &mut self,
        unknowns: &[TermId],
        term: TermId,
        demand: Demand,
    ) -> Attempt<Option<Vec<Valuation>>> {
        self.roots.push(term);
        let solutions = self.solutions(unknowns, demand);
        self.roots.truncate(self.assertions.len());
        solutions
    }

    /// What a `search` finds, unless there are parameters. A number such as `pi` can be taken for one too.
    fn without_parameters(
        &mut self,
        unknowns: &[TermId],
        term: TermId,
        search: impl FnOnce(&mut Context) -> Attempt<Listed>,
    ) -> Attempt<Listed> {
        if self.has_parameters(unknowns, term) {
            return Ok(Listed::NeedsCases);
        }
        let listed = match search(self) {
            Err(Reason::Inexact | Reason::Transcendental) if self.are_real(unknowns) => {
                Listed::NeedsCases
            }
            result => result?,
        };
        // A search chooses what an operation yields outside its domain, and may do so anew for each solution.
        let stated = self.stated_of(unknowns, term);
        let whole = self.terms.junction(Op::And, &stated);
        let denial = self.terms.not(whole);
        match &listed {
            _ if !self.terms.dependence().has(&stated, Traits::PARTIAL) => {}
            Listed::Models(models) => {
                for model in models {
                    if self.is_within_domains(whole, model)? {
                        continue;
                    }
                    let roots = [self.pins(unknowns, model), denial];
                    if !self.refutes(&roots)? {
                        return Err(Reason::undefined(&self.terms, &stated));
                    }
                }
            }
            _ => return Ok(Listed::NeedsCases),
        }
        Ok(listed)
    }

    /// Whether `formula` is seen to hold in `model` with no operation outside its domain. Boxes enclose only such
    /// solutions.
    fn is_within_domains(&self, formula: TermId, model: &Valuation) -> Attempt<bool> {
        if !model.enclosures.is_empty() {
            return Ok(true);
        }
        let mut open = model.clone();
        open.is_settled = false;
        open.tables.clear();
        let truth = Evaluator::new(&self.terms, &mut open).truth(formula)?;
        Ok(truth == Some(true) && open.tables.is_empty())
    }

    /// States that the `unknowns` have their values in `model`.
    pub(super) fn pins(&mut self, unknowns: &[TermId], model: &Valuation) -> TermId {
        let terms = &mut self.terms;
        let value = |&unknown: &TermId| terms.has_value(unknown, &model.get(terms, unknown));
        let equations = unknowns.iter().map(value).collect_vec();
        terms.junction(Op::And, &equations)
    }

    /// `term`, and the assertions about the `unknowns`.
    fn stated_of(&self, unknowns: &[TermId], term: TermId) -> Vec<TermId> {
        let limits = self.roots.iter().copied().filter(|&own| self.is_about(own, unknowns));
        limits.chain([term]).collect()
    }

    fn is_about(&self, assertion: TermId, unknowns: &[TermId]) -> bool {
        self.terms.constants(assertion).iter().any(|constant| unknowns.contains(constant))
    }

    /// The prepared assertions that are not about the `unknowns`, and `term` with those that are.
    fn with_limits_on(
        &mut self,
        unknowns: &[TermId],
        term: TermId,
    ) -> Attempt<(Vec<TermId>, TermId)> {
        let (assertions, term) = self.with_assertions(term)?;
        let (mut limits, mut others): (Vec<_>, Vec<_>) =
            assertions.into_iter().partition(|&assertion| self.is_about(assertion, unknowns));
        for &limit in &limits {
            others.extend(facts(&mut self.terms, limit)?);
        }
        limits.push(term);
        Ok((others, self.terms.junction(Op::And, &limits)))
    }

    fn by_cases<C: AsMut<[TermId]>>(
        &mut self,
        unknowns: &[TermId],
        assertions: &[TermId],
        term: TermId,
        answer: impl Fn(Posed) -> Attempt<Vec<C>>,
    ) -> Attempt<Vec<C>> {
        if !self.are_real(unknowns) {
            return Err(Reason::NotReal);
        }
        let (plain, mut assertions) = (self.with_inverses(unknowns, term)?, assertions.to_vec());
        keep_apart(&self.terms, &parameters(&self.terms, &[plain]), unknowns)?;
        if plain != term {
            assertions.extend(facts(&mut self.terms, plain)?);
        }
        let cases = self.by_domains(&assertions, plain, &mut |context, assertions, term| {
            answer(context.pose(unknowns, assertions, term)?)
        })?;
        // A condition on numbers such as `pi` is true or false.
        let mut possible = Vec::new();
        for mut case in cases {
            let condition = &mut case.as_mut()[0];
            let is_open = self.terms.has(*condition, Traits::TRANSCENDENTAL);
            match if is_open { optional(self.closed_value(*condition))?.flatten() } else { None } {
                Some(Value::Bool(false)) => continue,
                Some(Value::Bool(true)) => *condition = self.terms.truth(true),
                _ => {}
            }
            possible.push(case);
        }
        Ok(possible)
    }

    fn pose(
        &mut self,
        unknowns: &[TermId],
        assertions: &[TermId],
        term: TermId,
    ) -> Attempt<Posed<'_>> {
        debug_assert!(unknowns.iter().all_unique());
        let Elimination { lowering, context, input, result: plain } =
            self.eliminate_under(assertions, term, |_, _| false, QeForm::Plain)?;
        let var = |&unknown: &TermId| lowering.variables(&[unknown]).reals.pop_first();
        let unknowns = unknowns.iter().map(var).collect::<Option<_>>().ok_or(Reason::NotReal)?;
        let (strategy, writer) =
            (self.options.strategy(), Writer { lowering, terms: &mut self.terms });
        Ok(Posed { writer, unknowns, context, input, plain, strategy })
    }
}
