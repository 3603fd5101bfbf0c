//! The commands that ask about unknowns by cases on the other constants, or for components.

use itertools::Itertools;

use super::ast::{Expression, Source};
use super::lexer::head;
use crate::frontend::print::{infix, sexpr};
use crate::frontend::session::{Interpreter, Reply};
use crate::frontend::sought::Sought;
use crate::frontend::span::Error;
use crate::solver::{Counted, Direction};
use crate::term::{Attempt, Op, Sort, TermId, Terms};

impl Interpreter {
    pub(super) fn seek(
        &mut self,
        source: &Source,
        sought: Sought,
        names: &[Expression],
        operands: &[Expression],
    ) -> Result<Reply, Error> {
        let (objective, formula) = match (sought, operands) {
            (Sought::Optimum(_), [objective, formula]) => (Some(objective), formula),
            (Sought::Optimum(_), _) => {
                return Err(head(source.text)
                    .error("expected an objective and a formula after the unknowns"));
            }
            (_, [formula]) => (None, formula),
            _ => return Err(operands[1].span.error("expected one formula after the unknowns")),
        };
        let mut elaborator = self.elaborator(source);
        let unknowns: Vec<TermId> = names.iter().map(|name| elaborator.term(name)).try_collect()?;
        let value = objective.map(|own| elaborator.term(own)).transpose();
        let (term, new_names) = (elaborator.formula(formula), elaborator.names);
        for (at, (&unknown, name)) in unknowns.iter().zip(names).enumerate() {
            self.check_constant(unknown, name)?;
            if unknowns[..at].contains(&unknown) {
                return Err(name.span.error("this unknown is named twice"));
            }
            let is_listed = matches!(sought, Sought::Count | Sought::Witness)
                && !term.as_ref().is_ok_and(|&term| self.context.has_parameters(&unknowns, term));
            if self.context.terms.sort(unknown) != Sort::Real && !is_listed {
                return Err(name.span.error("only a real constant can be solved for"));
            }
        }
        let (value, term) = (value?, term?);
        if let Some((value, written)) = value.zip(objective)
            && !self.context.terms.sort(value).is_arithmetic()
        {
            return Err(written.span.error("an objective must be a number"));
        }
        if sought == Sought::Components
            && let Some(fault) = self.context.unfit_for_components(&unknowns, term)
        {
            return Err(formula.span.error(fault));
        }
        self.introduce_all(new_names);
        self.choose_spare_names();
        let (with_infix, style) = (self.settings.infix, self.settings.term_style());
        let text = move |terms: &Terms, term| Attempt::Ok(sexpr::term(terms, term, style)?);
        Ok(self.reply_with(|context| {
            let mut rows = Vec::new();
            match sought {
                Sought::Solutions | Sought::Witness => {
                    let cases = match sought {
                        Sought::Solutions => context.solve_for(&unknowns, term)?,
                        _ => context.find_for(&unknowns, term)?,
                    };
                    let (terms, mut comments) = (&mut context.terms, String::new());
                    for case in cases {
                        let whole = conjunction(terms, &case);
                        rows.push(text(terms, whole)?);
                        if with_infix {
                            comments += &infix::comment(&infix::case(terms, &unknowns, case)?);
                        }
                    }
                    return Ok(disjunction(&rows) + &comments);
                }
                Sought::Count => {
                    for Counted(condition, count) in context.count_for(&unknowns, term)? {
                        rows.push(format!("{} {count}", text(&context.terms, condition)?));
                    }
                }
                Sought::Optimum(direction) => {
                    let objective = value.expect("it has been asked for");
                    for best in context.optimum_for(direction, objective, &unknowns, term)? {
                        let mut parts: Vec<String> =
                            best.iter().map(|&own| text(&context.terms, own)).try_collect()?;
                        if context.terms.op(best[1]) == Op::Truth(true) {
                            parts[1] =
                                if direction == Direction::Maximize { "oo" } else { "(- oo)" }
                                    .into();
                        }
                        rows.push(parts.join(" "));
                    }
                }
                Sought::Components => {
                    for (part, point) in context.components(&unknowns, term)? {
                        let (terms, mut pairs) = (&mut context.terms, Vec::new());
                        for (&axis, value) in unknowns.iter().zip(&point) {
                            let value = terms.real(value);
                            pairs.push(format!("({} {})", text(terms, axis)?, text(terms, value)?));
                        }
                        rows.push(format!("{} ({})", text(terms, part)?, pairs.join(" ")));
                    }
                }
            }
            Ok(list(&rows))
        }))
    }
}

fn conjunction(terms: &mut Terms, parts: &[TermId]) -> TermId {
    let conjuncts = |&part: &TermId| match terms.op(part) {
        Op::And | Op::Truth(true) => terms.operands(part).to_vec(),
        _ => vec![part],
    };
    let stated = parts.iter().flat_map(conjuncts).collect_vec();
    terms.junction(Op::And, &stated)
}

fn disjunction(lines: &[String]) -> String {
    match lines {
        [] => "false".into(),
        [only] => only.clone(),
        _ => format!("(or {})", lines.join("\n    ")),
    }
}

/// A list of lists, one on each line.
fn list(rows: &[String]) -> String {
    match rows {
        [] => "()".into(),
        _ => format!("(\n  ({})\n)", rows.join(")\n  (")),
    }
}
