//! The alternative to prenex form: each quantifier stays where it is.

use std::collections::BTreeSet;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::algebra::Var;
use crate::budget::Interruptible;
use crate::cad::cell::{
    Decider, Implicants, Level, Matrix, Projections, Subproblem, VariableOrder,
};
use crate::cad::tuning::SCOPE_LIMIT;
use crate::formula::{Formula, Formulas, Node};

/// An existential quantifier. In its body, a Boolean variable stands for each inner one.
#[derive(Clone, Debug)]
struct Scope {
    vars: Vec<Var>,
    body: Formula,
    inner: Vec<Formula>,
    free: BTreeSet<Var>,
    /// The number of scopes in its tree.
    size: usize,
}

#[derive(Clone, Debug)]
pub struct Scopes {
    by_placeholder: IndexMap<Formula, Scope, FxBuildHasher>,
    /// The formula itself, which binds nothing.
    outermost: Scope,
}

impl Scopes {
    /// The scopes of a formula without Boolean variables, unless prenex form is as good.
    pub fn new(formulas: &mut Formulas, formula: Formula) -> Interruptible<Option<Scopes>> {
        if formulas.any_node(&[formula], |node| matches!(node, Node::Root(_))) {
            return Ok(None);
        }
        let mut by_placeholder = IndexMap::default();
        let body = formulas.rewrite(formula, |formulas, formula| {
            let Node::Exists(binder, body) = formulas.node(formula).clone() else {
                return Ok(formula);
            };
            let scope = Scope::new(formulas, binder.reals, body, &by_placeholder)
                .joined(formulas, &by_placeholder);
            let placeholder = formulas.fresh_bool();
            let placeholder = formulas.bool(placeholder);
            by_placeholder.insert(placeholder, scope);
            Ok(placeholder)
        })?;
        let outermost = Scope::new(formulas, Vec::new(), body, &by_placeholder);
        // Prenex form puts siblings in a row, and has two copies of a quantifier under an equivalence.
        let gains = |scope: &Scope| {
            let is_two_sided = |node: &Node| matches!(node, Node::Xor(_) | Node::Ite(_));
            scope.inner.len() > 1
                || (!scope.inner.is_empty() && formulas.any_node(&[scope.body], is_two_sided))
        };
        let pays =
            outermost.size <= SCOPE_LIMIT && by_placeholder.values().chain([&outermost]).any(gains);
        Ok(pays.then_some(Scopes { by_placeholder, outermost }))
    }

    /// The free variables, then the variables of each quantifier.
    pub fn blocks(&self) -> Vec<Vec<Var>> {
        let bound = self.by_placeholder.values().rev().map(|scope| scope.vars.clone());
        [Vec::from_iter(self.outermost.free.iter().copied())].into_iter().chain(bound).collect()
    }

    /// The order of the free variables, and the formula over them. `order` ranks all variables.
    pub fn compile(
        &self,
        formulas: &Formulas,
        order: &VariableOrder,
        decider: Decider<Implicants>,
        projections: &Projections,
    ) -> Interruptible<(VariableOrder, Implicants)> {
        let free = VariableOrder::new(order.vars()[..self.outermost.free.len()].to_vec());
        let compiler = Compiler { scopes: self, formulas, ranking: order, decider, projections };
        let body = compiler.body(&self.outermost, &free)?;
        Ok((free, body))
    }
}

impl Scope {
    fn new(
        formulas: &Formulas,
        mut vars: Vec<Var>,
        body: Formula,
        known: &IndexMap<Formula, Scope, FxBuildHasher>,
    ) -> Scope {
        let mut inner = formulas.descendants(&[body]);
        inner.retain(|node| known.contains_key(node));
        let mut free = formulas.free_variables(&[body]).reals;
        free.extend(inner.iter().flat_map(|node| &known[node].free));
        vars.retain(|var| free.remove(var));
        let size = inner.iter().fold(1, |size: usize, node| size.saturating_add(known[node].size));
        Scope { vars, body, inner, free, size }
    }

    /// Takes in the only inner quantifier if it is a conjunct, which frees the order of their variables.
    fn joined(
        self,
        formulas: &mut Formulas,
        known: &IndexMap<Formula, Scope, FxBuildHasher>,
    ) -> Scope {
        let mut conjuncts = formulas.conjuncts(&[self.body]);
        let [only] = self.inner[..] else { return self };
        let Some(at) = conjuncts.iter().position(|&conjunct| conjunct == only) else { return self };
        conjuncts[at] = known[&only].body;
        let body = formulas.and(conjuncts);
        Scope::new(formulas, [&self.vars[..], &known[&only].vars].concat(), body, known)
    }
}

struct Compiler<'a> {
    scopes: &'a Scopes,
    formulas: &'a Formulas,
    ranking: &'a VariableOrder,
    decider: Decider<Implicants>,
    projections: &'a Projections,
}

impl Compiler<'_> {
    fn body(&self, scope: &Scope, order: &VariableOrder) -> Interruptible<Implicants> {
        let matrix = Matrix::new(self.formulas, &[scope.body], order, self.projections)?;
        let mut subproblems = Vec::new();
        for placeholder in &scope.inner {
            let inner = &self.scopes.by_placeholder[placeholder];
            let start = inner
                .free
                .iter()
                .map(|&var| order.level(var).next())
                .max()
                .unwrap_or(Level::new(0));
            let mut own = inner.vars.clone();
            own.sort_by_key(|&var| self.ranking.level(var));
            let order = VariableOrder::new([&order.vars()[..start.index()], &own].concat());
            let body = self.body(inner, &order)?;
            subproblems
                .push((*placeholder, Subproblem::new(start, order.end(), body, self.decider)));
        }
        Ok(Implicants::with_subproblems(matrix, subproblems))
    }
}
