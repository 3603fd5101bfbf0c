//! The commands that read a model: values, optima, and blocking clauses.

use itertools::Itertools;

use super::abstract_values::AbstractNames;
use super::ast::{Expression, Source};
use super::elaborate::Names;
use super::lexer::{head, normalize};
use super::values::{Item, Style, Writer};
use crate::frontend::names::symbols::Symbol;
use crate::frontend::print::numbers::AlgebraicForm;
use crate::frontend::print::{infix, sexpr};
use crate::frontend::session::{Interpreter, Mode, Reply, Written};
use crate::frontend::span::{Error, Span};
use crate::solver::{Context, Direction, Optimum};
use crate::term::{Attempt, Definition, FunctionId, Op, Reason, Sort, TermId, Traits, Valuation};

impl Interpreter {
    pub(super) fn style(&self) -> Style {
        let (terms, places) = (self.settings.term_style(), self.settings.decimal_places());
        Style {
            terms,
            abstract_names: self
                .settings
                .abstract_values
                .then(|| AbstractNames::new(&self.symbols)),
            places,
            has_comments: self.mode == Mode::Terminal
                && terms.form != AlgebraicForm::Decimal
                && places.is_none(),
        }
    }

    /// Runs `task` under the limits. Its `None` says that there is no model.
    fn in_model<T>(
        &mut self,
        what: &str,
        task: impl FnOnce(&mut Context) -> Attempt<Option<T>>,
    ) -> Result<T, String> {
        let result = self
            .context
            .run(task)
            .map_err(|reason| format!("the values could not be computed: {reason}"))?;
        result.ok_or_else(|| self.unavailable(what))
    }

    /// The declared constants, but for those of other theories.
    fn constants(&self) -> Vec<TermId> {
        let declared = |(_, symbol): (&str, &Symbol)| {
            if let Symbol::Declared(term) = symbol { Some(*term) } else { None }
        };
        self.symbols
            .terms
            .iter()
            .filter_map(declared)
            .filter(|&term| !self.context.terms.has(term, Traits::FOREIGN))
            .collect()
    }

    /// The same for the functions that have no definition.
    fn functions(&self) -> Vec<FunctionId> {
        let terms = &self.context.terms;
        let declared = |(_, symbol): (&str, &Symbol)| {
            if let Symbol::Function(id) = symbol { Some(*id) } else { None }
        };
        let is_shown = |&id: &FunctionId| {
            let mut sorts =
                terms.signature(id).parameters.iter().chain(&terms.signature(id).result);
            terms.definition(id).is_none() && !sorts.any(|sort| sort.is_foreign())
        };
        self.symbols.terms.iter().filter_map(declared).filter(is_shown).collect()
    }

    pub(super) fn model(&mut self) -> Result<Reply, String> {
        let (constants, functions, style) = (self.constants(), self.functions(), self.style());
        let lines = self.in_model("model", |context| {
            let macros = macros(context, &functions)?;
            Writer::new(context, &style)
                .map(|mut writer| Ok(writer.model(&constants, &functions, &macros)?))
                .transpose()
        })?;
        Ok(if lines.is_empty() { "()".into() } else { format!("(\n{lines})").into() })
    }

    pub(super) fn values(
        &mut self,
        source: &Source,
        expressions: &[Expression],
    ) -> Result<Reply, Error> {
        let mut text = String::new();
        let mut separator = "(";
        for (expression, (value, comment)) in
            expressions.iter().zip(self.evaluate_written(source, expressions)?)
        {
            text += &format!("{separator}({} {value})", normalize(expression.span.of(source.text)));
            text.extend(comment.map(|comment| comment + "\n"));
            separator = " ";
        }
        Ok((text + ")").into())
    }

    pub(super) fn eval(
        &mut self,
        source: &Source,
        expression: &Expression,
    ) -> Result<Reply, Error> {
        let (value, comment) =
            self.evaluate_written(source, std::slice::from_ref(expression))?.remove(0);
        Ok((value + &comment.unwrap_or_default()).into())
    }

    fn evaluate_written(
        &mut self,
        source: &Source,
        expressions: &[Expression],
    ) -> Result<Vec<Item>, Error> {
        let placed = |fault| head(source.text).error(fault);
        let (mut terms, mut names) = self.read_terms(source, expressions, Names::default())?;
        if !names.abstract_values.is_empty() {
            // Here a new abstract value means the element of the model, which no symbol may outlast.
            if !names.terms.is_empty() {
                return Err(placed("no term can be named beside an element of the model".into()));
            }
            for (name, term) in &mut names.abstract_values {
                *term = self.element(name, self.context.terms.sort(*term)).map_err(placed)?;
            }
            (terms, names) = (self.read_terms(source, expressions, names)?.0, Names::default());
        }
        let values = self.evaluate(&terms).map_err(placed)?;
        self.introduce_all(names);
        Ok(values)
    }

    /// The terms, and `names` with those that they add.
    fn read_terms<'s>(
        &mut self,
        source: &Source<'s>,
        expressions: &[Expression],
        names: Names<'s>,
    ) -> Result<(Vec<TermId>, Names<'s>), Error> {
        let mut elaborator = self.elaborator(source);
        elaborator.names = names;
        let terms = expressions.iter().map(|term| elaborator.term(term)).try_collect()?;
        Ok((terms, elaborator.names))
    }

    /// The element of the model that has this abstract value.
    fn element(&mut self, name: &str, sort: Sort) -> Result<TermId, String> {
        let names = AbstractNames::new(&self.symbols);
        let universe = self.in_model("model", |context| {
            Ok(context
                .valuation()
                .map(|model| names.universe(&context.terms, model, sort))
                .transpose()?)
        })?;
        let element =
            universe.element(name).ok_or_else(|| format!("the model has no element '{name}'"))?;
        Ok(self.context.terms.value(element, sort))
    }

    pub(super) fn assignment(&mut self) -> Result<Reply, String> {
        let named = self.symbols.terms.iter().filter_map(|(name, symbol)| match *symbol {
            Symbol::Named(term) if self.context.terms.sort(term) == Sort::Bool => {
                Some((sexpr::symbol(name).into_owned(), term))
            }
            _ => None,
        });
        let (names, terms): (Vec<String>, Vec<TermId>) = named.unzip();
        let pairs = names.iter().zip(self.evaluate(&terms)?);
        Ok(format!("({})", pairs.map(|(name, (value, _))| format!("({name} {value})")).join(" "))
            .into())
    }

    fn evaluate(&mut self, terms: &[TermId]) -> Result<Vec<Item>, String> {
        let store = &self.context.terms;
        if terms
            .iter()
            .any(|&term| store.sort(term) != Sort::Bool && store.has(term, Traits::ANY_QUANTIFIER))
        {
            return Err("a real term that holds a quantifier cannot be evaluated".into());
        }
        let style = self.style();
        self.in_model("model", |context| {
            let (Some(values), Some(mut writer)) =
                (context.values(terms)?, Writer::new(context, &style))
            else {
                return Ok(None);
            };
            let items = values
                .iter()
                .zip(terms)
                .map(|(value, &term)| writer.value(value, context.terms.sort(term)));
            Ok(Some(items.try_collect()?))
        })
    }

    /// In z3's notation, with `oo` for infinity and `epsilon` for an infinitesimal.
    pub(super) fn optima(&mut self) -> Result<Reply, String> {
        let style = self.style();
        self.in_model("optimum", |context| {
            let (Some(optima), none) = (context.optima()?, Valuation::default()) else {
                return Ok(None);
            };
            let is_enclosed = matches!(optima[..], [(_, Optimum::Enclosed { .. })]);
            let closed = if is_enclosed { context.closed_optimum()? } else { None };
            let closed = closed.and_then(|found| found.value.closed_form);
            let closed = closed.map(|value| infix::term(&context.terms, value)).transpose()?;
            let mut writer = Writer::over(&context.terms, &none, &style);
            let mut text = String::from("(objectives\n");
            for (objective, optimum) in &optima {
                let upward = objective.direction == Direction::Maximize;
                let (value, comment) = match optimum {
                    Optimum::Attained(number) => writer.number(number, objective.sort)?,
                    Optimum::Approached(number) => {
                        let (value, comment) = writer.number(number, objective.sort)?;
                        let epsilon = if upward { "(* (- 1.0) epsilon)" } else { "epsilon" };
                        let is_zero = number.as_rational().is_some_and(|number| number.is_zero());
                        (
                            if is_zero { epsilon.into() } else { format!("(+ {value} {epsilon})") },
                            comment,
                        )
                    }
                    Optimum::Unbounded => (if upward { "oo" } else { "(* (- 1) oo)" }.into(), None),
                    Optimum::Undefined => (writer.interval([None, None], objective.sort)?, None),
                    Optimum::Enclosed { lower, upper } => (
                        writer.interval([lower.as_ref(), upper.as_ref()], objective.sort)?,
                        closed.as_ref().map(|value| format!(" ; {value}")),
                    ),
                };
                text += &format!(" ({} {value}){}\n", objective.label, comment.unwrap_or_default());
            }
            Ok(Some((text + ")").into()))
        })
    }

    pub(super) fn block_model(&mut self, text: &str, mode: Option<Span>) -> Result<(), Error> {
        let store = &self.context.terms;
        let terms = match mode.map_or(":literals", |keyword| keyword.of(text)) {
            ":values" => self.constants(),
            ":literals" => {
                let is_atom = |&term: &TermId| match store.op(term) {
                    Op::Compare(_)
                    | Op::CompareRoot(_)
                    | Op::Distinct
                    | Op::Variable(_)
                    | Op::Apply(_) => store.sort(term) == Sort::Bool,
                    _ => false,
                };
                let parts = store.descendants(&self.context.asserted_terms(), |_| true);
                parts
                    .into_iter()
                    .filter(is_atom)
                    .filter(|&term| !store.has(term, Traits::BOUND))
                    .collect()
            }
            _ => return Err(mode.unwrap_or_default().error("expected :values or :literals")),
        };
        self.block(&terms).map_err(|fault| head(text).error(fault))
    }

    pub(super) fn block_values(
        &mut self,
        source: &Source,
        expressions: &[Expression],
    ) -> Result<(), Error> {
        let (terms, names) = self.read_terms(source, expressions, Names::default())?;
        let blocked = match names.abstract_values.first() {
            Some((name, _)) => {
                Err(format!("'{name}' has a meaning only in this model, so it cannot be blocked"))
            }
            None => self.block(&terms),
        };
        blocked.map_err(|fault| head(source.text).error(fault))?;
        self.introduce_all(names);
        Ok(())
    }

    fn block(&mut self, terms: &[TermId]) -> Result<(), String> {
        let store = &self.context.terms;
        if terms
            .iter()
            .flat_map(|&term| store.base_sorts(store.sort(term)))
            .any(|sort| matches!(sort, Sort::Uninterpreted(_)))
        {
            return Err(
                "a value of an uninterpreted sort cannot be blocked; block an equation instead"
                    .into(),
            );
        }
        let style = self.settings.term_style();
        let (clause, text) = self.in_model("model", |context| {
            let clause = context.blocking_clause(terms)?;
            clause
                .map(|clause| Ok((clause, sexpr::term(&context.terms, clause, style)?)))
                .transpose()
        })?;
        self.add_assertion(clause, Written { text: text.into(), name: None });
        Ok(())
    }
}

/// The definitions that axioms give to some of `functions`, with no call of each other, and with
/// parameters that hide no constant.
fn macros(
    context: &mut Context,
    functions: &[FunctionId],
) -> Result<Vec<(FunctionId, Definition)>, Reason> {
    let macros = context.valuation().map(|model| model.macros.clone()).unwrap_or_default();
    let terms = &mut context.terms;
    let close = |(&function, definition): (&FunctionId, &Definition)| {
        let sorts = terms.signature(function).parameters.clone();
        let parameters: Box<[TermId]> = sorts
            .iter()
            .enumerate()
            .map(|(at, &sort)| terms.bound_variable(&format!("x!{at}"), sort))
            .collect();
        let body = terms.instantiate(&definition.parameters, definition.body, &parameters)?;
        Ok((
            function,
            Definition { body: macros.expand(terms, body)?, parameters, is_recursive: false },
        ))
    };
    macros.0.iter().filter(|(function, _)| functions.contains(function)).map(close).collect()
}
