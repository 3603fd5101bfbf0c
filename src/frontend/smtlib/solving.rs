//! The commands that give a generic result, a simpler term, or all solutions.

use itertools::Itertools;

use super::ast::{Expression, Source};
use super::lexer::{head, normalize};
use super::values::Writer;
use crate::frontend::print::solutions::{Form, proved_in_comments, rows};
use crate::frontend::print::{infix, sexpr};
use crate::frontend::session::{Interpreter, Reply};
use crate::frontend::span::Error;
use crate::solver::{Demand, Value};
use crate::term::{Attempt, Sort, TermId, Terms, Traits, Valuation};

impl Interpreter {
    pub(super) fn eliminate_generic(
        &mut self,
        source: &Source,
        formula: &Expression,
    ) -> Result<Reply, Error> {
        let term = self.query_formula(source, formula)?;
        let (with_infix, style) = (self.settings.infix, self.settings.term_style());
        Ok(self.reply_with(|context| {
            let ((result, exceptions), terms) = (context.eliminate_generic(term)?, &context.terms);
            let polys: Vec<String> =
                exceptions.iter().map(|&poly| sexpr::term(terms, poly, style)).try_collect()?;
            let mut comment = String::new();
            if with_infix {
                let zeros: Vec<String> = exceptions
                    .iter()
                    .map(|&poly| infix::term(terms, poly))
                    .map_ok(|poly| poly + " = 0")
                    .try_collect()?;
                let unless = if zeros.is_empty() { "" } else { ", unless " };
                comment =
                    infix::comment(&(infix::term(terms, result)? + unless + &zeros.join(" or ")));
            }
            Ok(format!("({} ({})){comment}", sexpr::term(terms, result, style)?, polys.join(" ")))
        }))
    }

    pub(super) fn simplified(
        &mut self,
        source: &Source,
        term: &Expression,
    ) -> Result<Reply, Error> {
        let mut elaborator = self.elaborator(source);
        let (term, names) = (elaborator.term(term)?, elaborator.names);
        self.introduce_all(names);
        let style = self.settings.term_style();
        Ok(self.reply_with(|context| {
            let simpler = context.simplified(term)?;
            Ok(sexpr::term(&context.terms, simpler, style)?)
        }))
    }

    pub(super) fn solutions(
        &mut self,
        source: &Source,
        names: &[Expression],
    ) -> Result<Reply, Error> {
        let mut elaborator = self.elaborator(source);
        let constants: Vec<TermId> =
            names.iter().map(|name| elaborator.term(name)).try_collect()?;
        let new_names = elaborator.names;
        constants
            .iter()
            .zip(names)
            .try_for_each(|(&term, name)| self.check_constant(term, name))?;
        let (style, mut is_infinite) = (self.style(), false);
        let demand = match style.places {
            _ if self.context.options.exact => Demand::Exact,
            Some(places) => Demand::Places(places),
            None => Demand::Algebraic,
        };
        let line = |terms: &Terms, model: &Valuation, values: &[Value]| -> Attempt<String> {
            let (mut pairs, mut comments) = (Vec::new(), String::new());
            for ((name, &constant), value) in names.iter().zip(&constants).zip(values) {
                let (value, comment) =
                    Writer::over(terms, model, &style).value(value, terms.sort(constant))?;
                pairs.push(format!("({} {value})", normalize(name.span.of(source.text))));
                comments.extend(comment);
            }
            Ok(format!("({}){comments}", pairs.join(" ")))
        };
        let mut reply = self.reply_with(|context| {
            let models = context.solutions(&constants, demand)?;
            is_infinite = models.is_none();
            let (models, terms, mut text) =
                (models.unwrap_or_default(), &context.terms, String::new());
            let form = style.places.map_or(Form::Exact, Form::Places);
            for (model, values) in models.iter().zip(rows(terms, &models, &constants, form)?) {
                text.extend(["\n  ", &line(terms, model, &values)?]);
            }
            Ok(if text.is_empty() { "()".into() } else { format!("({text}\n)") })
        });
        if self.reason.is_some() {
            let (context, form) = (&self.context, style.places.map_or(Form::Short, Form::Places));
            let comments = proved_in_comments(context, &constants, form, ';', |model, values| {
                line(&context.terms, model, values)
            });
            match &mut reply {
                Reply::Text(unknown) => *unknown += &comments,
                sent if !comments.is_empty() => *sent = comments.trim_start().into(),
                _ => {}
            }
        }
        if is_infinite {
            return Err(head(source.text).error("there are infinitely many solutions"));
        }
        self.introduce_all(new_names);
        Ok(reply)
    }

    /// The expression at `name` has given `term`.
    pub(super) fn check_constant(&self, term: TermId, name: &Expression) -> Result<(), Error> {
        let terms = &self.context.terms;
        let is_plain = terms.is_constant(term)
            && !terms.has(term, Traits::FOREIGN | Traits::ARRAY)
            && !matches!(terms.sort(term), Sort::Uninterpreted(_));
        is_plain.then_some(()).ok_or_else(|| {
            name.span.error("expected a declared constant whose values can be listed")
        })
    }
}
