//! The commands that ask for interpolants, in the forms of cvc5, z3 and SMTInterpol.

use itertools::Itertools;

use super::ast::{Expression, Node, Source};
use crate::frontend::print::sexpr;
use crate::frontend::session::{Interpreter, Reply};
use crate::frontend::span::{Error, Span};
use crate::solver::Outcome;
use crate::term::Op;

impl Interpreter {
    /// If the formulas allow no interpolant, the reply is that of the solver whose form it is.
    pub(super) fn interpolant(
        &mut self,
        source: &Source,
        first: &Expression,
        second: &Expression,
    ) -> Result<Reply, Error> {
        let style = self.settings.term_style();
        if let [Node::Symbol(name)] = source.nodes(first) {
            let (conclusion, name) =
                (self.query_formula(source, second)?, sexpr::symbol(name.symbol(source.text)));
            return Ok(self.reply_with(|context| {
                let premise = context.assertions_with(&[]);
                Ok(match context.interpolant(premise, conclusion)? {
                    Some(found) => format!(
                        "(define-fun {name} () Bool {})",
                        sexpr::term(&context.terms, found, style)?
                    ),
                    None => "fail".into(),
                })
            }));
        }
        let mut elaborator = self.elaborator(source);
        let (premise, denial, names) =
            (elaborator.formula(first)?, elaborator.formula(second)?, elaborator.names);
        self.introduce_all(names);
        Ok(self.reply_with(|context| {
            let conclusion = context.terms.not(denial);
            Ok(match context.interpolant(premise, conclusion)? {
                Some(found) => sexpr::term(&context.terms, found, style)?,
                None => "sat".into(),
            })
        }))
    }

    /// The assertions that no part names, and the assumptions of the check, hold on both sides of each cut.
    pub(super) fn interpolants(
        &mut self,
        source: &Source,
        head: Span,
        parts: &[Expression],
    ) -> Result<Reply, Error> {
        let Some(Outcome::Unsat { assumptions, .. }) = &self.context.outcome else {
            return Err(head.error(self.unavailable("sequence of interpolants")));
        };
        let parts: Vec<Vec<usize>> =
            parts.iter().map(|part| self.named_assertions(source, part)).try_collect()?;
        let (all, style) = (self.context.asserted_terms(), self.settings.term_style());
        let named = parts.concat().into_iter().sorted_unstable().collect_vec();
        let others = (0..all.len()).filter(|at| named.binary_search(at).is_err());
        let background = others.map(|at| all[at]).chain(assumptions.iter().copied()).collect_vec();
        Ok(self.reply_with(|context| {
            let parts = parts.iter().map(|part| part.iter().map(|&at| all[at]).collect_vec());
            let parts = parts.map(|part| context.terms.junction(Op::And, &part)).collect_vec();
            let sequence = context.interpolants(&parts, &background)?.into_iter();
            let texts: Vec<_> =
                sequence.map(|found| sexpr::term(&context.terms, found, style)).try_collect()?;
            Ok(format!("({})", texts.join(" ")))
        }))
    }

    /// The positions of the assertions in a name, or in a conjunction of names.
    fn named_assertions(&self, source: &Source, part: &Expression) -> Result<Vec<usize>, Error> {
        let mut positions = Vec::new();
        for node in source.nodes(part) {
            match node {
                Node::Apply(head, _) if head.symbol(source.text) == "and" => {}
                Node::Symbol(span) => {
                    let name = span.symbol(source.text);
                    let mut names =
                        self.assertions.iter().map(|written| written.as_ref()?.name.as_deref());
                    let position = names.position(|own| own == Some(name));
                    positions
                        .push(position.ok_or_else(|| {
                            span.error(format!("no assertion is named '{name}'"))
                        })?);
                }
                _ => {
                    return Err(part
                        .span
                        .error("expected the name of an assertion, or an 'and' of such names"));
                }
            }
        }
        Ok(positions)
    }
}
