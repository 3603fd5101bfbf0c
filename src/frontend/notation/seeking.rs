//! Tells which question a statement with unknowns is, or why it is none.

use itertools::Itertools;

use super::questions::Question;
use crate::frontend::print::infix;
use crate::frontend::session::Interpreter;
use crate::frontend::sought::Sought;
use crate::term::{Op, TermId};

impl Interpreter {
    /// The `subject` is an objective, or a part of `formula`. Unless some unknowns are `named`, all its constants are.
    pub(super) fn seeking(
        &mut self,
        sought: Sought,
        named: Option<Vec<TermId>>,
        subject: TermId,
        formula: TermId,
    ) -> Result<Question, String> {
        let (context, is_named) = (&mut self.context, named.is_some());
        let stated = context.terms.equal(subject, subject);
        let whole = context.terms.junction(Op::And, &[formula, stated]);
        let all = || context.terms.constants(formula);
        let unknowns = named.map_or_else(all, |named| named.into_iter().unique().collect());
        let (has_parameters, are_real) =
            (context.has_parameters(&unknowns, whole), context.are_real(&unknowns));
        Ok(match sought {
            Sought::Witness if !is_named || !has_parameters => {
                Question::Find(is_named.then_some(unknowns))
            }
            Sought::Optimum(direction) if !is_named || !has_parameters => {
                Question::Optimize(direction, subject, is_named.then_some(unknowns))
            }
            Sought::Solutions => {
                if is_named && !are_real {
                    self.refuse_parameters(formula, &unknowns)?;
                }
                Question::Solve(unknowns)
            }
            Sought::Components => match context.unfit_for_components(&unknowns, formula) {
                Some(fault) => return Err(fault.into()),
                None => Question::Components(unknowns),
            },
            _ if has_parameters && !are_real => {
                return Err("only real unknowns have cases on other names".into());
            }
            Sought::Count => Question::Count(unknowns),
            Sought::Witness => Question::Witness(unknowns),
            Sought::Optimum(direction) => Question::Optima(direction, subject, unknowns),
        })
    }

    /// A list of solutions must hold whatever the other names are.
    fn refuse_parameters(&mut self, formula: TermId, unknowns: &[TermId]) -> Result<(), String> {
        let found = self.context.run(|context| context.parameter_of(formula, unknowns));
        let fault = |reason| format!("a name is not solved for, and may matter: {reason}");
        let Some(parameter) = found.map_err(fault)? else { return Ok(()) };
        let name = infix::name(self.context.terms.name(parameter).unwrap_or_default());
        Err(format!(
            "'{name}' is not solved for, and only real unknowns have cases; name it after 'for', or write 'exists {name}:' if it is only a helper"
        ))
    }
}
