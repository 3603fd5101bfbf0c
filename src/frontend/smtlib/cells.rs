//! The commands that show a decomposition, and a single cell.

use itertools::Itertools;

use super::ast::{Attribute, Expression, Source};
use crate::algebra::Real;
use crate::cad::decompose::{Content, Merging};
use crate::frontend::print::numbers::write_real;
use crate::frontend::print::{infix, sexpr};
use crate::frontend::session::{Choice, Interpreter, Reply};
use crate::frontend::span::Error;
use crate::frontend::tuning::MOST_INDENTATION;
use crate::solver::Value;
use crate::term::TermId;

impl Interpreter {
    pub(super) fn decomposition(
        &mut self,
        source: &Source,
        formula: &Expression,
        attributes: &[Attribute],
    ) -> Result<Reply, Error> {
        let mut merging = Merging::AsExplored;
        for &Attribute { keyword, value } in attributes {
            merging = match (keyword.of(source.text), value.map(|value| value.of(source.text))) {
                (":merged", Some("true") | None) => Merging::Merged,
                (":merged", Some("false")) => Merging::AsExplored,
                _ => return Err(keyword.error("expected :merged with true or false")),
            };
        }
        let (term, style) = (self.studied(source, formula, None)?, self.settings.term_style());
        Ok(self.reply_with(|context| {
            let (tree, terms) = (context.tree(term, merging)?, &context.terms);
            let write = |term: TermId| sexpr::term(terms, term, style);
            let order: Vec<String> =
                tree.order.iter().map(|&constant| write(constant)).try_collect()?;
            let (mut text, mut open) = (String::new(), 0);
            for (depth, bounds, content) in tree.nodes {
                text += &"))".repeat(open - depth);
                if depth == 0 {
                    text += &format!(
                        "(true :engine {} :order ({})",
                        tree.engine.name(),
                        order.join(" ")
                    );
                } else {
                    text += &format!(
                        "\n{}({}",
                        "  ".repeat(depth.min(MOST_INDENTATION)),
                        write(bounds)?
                    );
                }
                if let (0, Some(formula)) = (depth, tree.formula) {
                    text += &format!("\n :formula {}\n", write(formula)?);
                }
                open = depth;
                let Content::Leaf { truth, sample } = content else {
                    text += " :children (";
                    open += 1;
                    continue;
                };
                let values: Vec<String> =
                    sample.iter().map(|at| write_real(at, style.form)).try_collect()?;
                let mut pairs = order.iter().zip(values).map(|(name, at)| format!("({name} {at})"));
                text += &format!(" :truth {truth} :sample ({}))", pairs.join(" "));
            }
            Ok(text + &"))".repeat(open))
        }))
    }

    pub(super) fn cell(
        &mut self,
        source: &Source,
        formula: &Expression,
        pairs: &[(Expression, Expression)],
    ) -> Result<Reply, Error> {
        let mut point: Vec<(TermId, Real)> = Vec::new();
        for (name, value) in pairs {
            let mut elaborator = self.elaborator(source);
            let (constant, term) = (elaborator.term(name)?, elaborator.term(value)?);
            match self.context.run(|context| context.closed_value(term)) {
                Ok(Some(Value::Real(number))) => point.push((constant, number)),
                _ => return Err(value.span.error("expected an algebraic number")),
            }
        }
        let constants = point.iter().map(|&(constant, _)| constant).collect_vec();
        let term = self.studied(source, formula, Some(&constants))?;
        let (with_infix, style) = (self.settings.infix, self.settings.term_style());
        Ok(self.reply_with(|context| {
            let (cell, terms) = (context.cell(term, &point)?, &context.terms);
            let write = |term: TermId| sexpr::term(terms, term, style);
            let polys: Vec<String> = cell.projection.into_iter().map(write).try_collect()?;
            let comment = with_infix.then(|| infix::term(terms, cell.formula)).transpose()?;
            Ok(format!(
                "({}\n :truth {}\n :implicant {}\n :projection ({})){}",
                write(cell.formula)?,
                cell.truth,
                write(cell.implicant)?,
                polys.join(" "),
                comment.as_deref().map(infix::comment).unwrap_or_default()
            ))
        }))
    }

    /// Reads a formula that must have cells, around a point with values for these `constants`.
    fn studied(
        &mut self,
        source: &Source,
        formula: &Expression,
        constants: Option<&[TermId]>,
    ) -> Result<TermId, Error> {
        let mut elaborator = self.elaborator(source);
        let (term, names) = (elaborator.formula(formula)?, elaborator.names);
        if let Some(obstacle) = self.context.obstacle_to_cells(term, constants) {
            return Err(formula.span.error(obstacle));
        }
        self.introduce_all(names);
        Ok(term)
    }
}
