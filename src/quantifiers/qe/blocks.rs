//! Pushes quantifiers inward and rewrites their blocks, until only decomposition is left.

use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::planner::{Planner, Problem};
use super::quantifiers::{Reach, outermost, replace_nodes, strip_existentials};
use crate::algebra::Var;
use crate::budget::{Interruptible, spend};
use crate::cad::decompose::QeForm;
use crate::formula::{Binder, Formula, Formulas, Node, Variables};
use crate::quantifiers::counting::Counting;
use crate::quantifiers::tuning::{
    CASE_PRUNING_WORK, RESIMPLIFIED_ATOMS, REWRITING_DEPTH, STRUCTURED_NODES,
};
use crate::rewrite::Effort;

impl Planner<'_> {
    /// A quantifier-free formula that is equivalent to `formula` where `context` holds.
    pub fn eliminate(&mut self, formula: Formula, context: Formula) -> Interruptible<Formula> {
        spend(10)?;
        if !self.rewriter.formulas.any_node(&[formula], |node| self.is_open(node)) {
            return Ok(formula);
        }
        let problem = (formula.positive(), context);
        if !self.progress.results.contains_key(&problem) {
            self.depth += 1;
            let result = self.eliminate_node(formula.positive(), context)?;
            self.depth -= 1;
            self.progress.results.insert(problem, result);
        }
        Ok(self.progress.results[&problem].negated_if(formula.is_negated()))
    }

    /// Whether a node has no place in the result.
    fn is_open(&self, node: &Node) -> bool {
        matches!((node, self.form), (Node::Exists(..), _) | (Node::Root(_), QeForm::Plain))
    }

    /// Eliminates from each outermost block, without regard to its surroundings.
    fn each_block(&mut self, formula: Formula, context: Formula) -> Interruptible<Formula> {
        let mut results = FxHashMap::default();
        for block in outermost(self.rewriter.formulas, formula, |node| self.is_open(node)) {
            results.insert(block, self.eliminate(block, context)?);
        }
        replace_nodes(self.formulas(), formula, results)
    }

    fn eliminate_node(&mut self, node: Formula, context: Formula) -> Interruptible<Formula> {
        match self.formulas().node(node).clone() {
            Node::Exists(..) if self.depth <= REWRITING_DEPTH => self.block(node, context),
            Node::Exists(..) | Node::Root(_) => self.leaf(node, context),
            _ if self.depth > REWRITING_DEPTH
                || self.formulas().descendants(&[node]).len() > STRUCTURED_NODES =>
            {
                self.each_block(node, context)
            }
            Node::And(_) => {
                let conjuncts = self.formulas().conjuncts(&[node]);
                self.conjunction(conjuncts, context)
            }
            Node::Xor([a, b]) => {
                let (a, b) = (self.eliminate(a, context)?, self.eliminate(b, context)?);
                Ok(self.formulas().xor(a, b))
            }
            Node::Ite([test, a, b]) => {
                let test = self.eliminate(test, context)?;
                let (a, b) = (self.eliminate(a, context)?, self.eliminate(b, context)?);
                Ok(self.formulas().ite(test, a, b))
            }
            Node::True | Node::Bool(_) | Node::Atom(_) => Ok(node),
        }
    }

    /// Each conjunct is eliminated only where the quantifier-free ones and those before it hold.
    fn conjunction(&mut self, conjuncts: Vec<Formula>, context: Formula) -> Interruptible<Formula> {
        let (open, plain): (Vec<_>, Vec<_>) = conjuncts
            .into_iter()
            .partition(|&part| self.formulas().any_node(&[part], Node::needs_cells));
        let mut known = self.formulas().and(plain);
        let mut with_roots = Vec::new();
        for part in open {
            if self.formulas().printed_atoms(known) <= RESIMPLIFIED_ATOMS {
                known = self.rewriter.simplify(known, context)?;
            }
            let conjuncts =
                self.formulas().conjuncts(&[known]).into_iter().filter(|&at| self.is_generic(at));
            if let Some(equation) =
                conjuncts.filter_map(|at| self.rewriter.formulas.as_equation(at)).next()
            {
                self.progress.exceptions.insert(equation);
                known = Formula::FALSE;
            }
            if known == Formula::FALSE {
                break;
            }
            let surroundings = self.formulas().and([context, known]);
            let part = self.substitute_known(part, known)?;
            let result = self.eliminate(part, surroundings)?;
            match self.formulas().any_node(&[result], Node::needs_cells) {
                true => with_roots.push(result),
                false => known = self.formulas().and([known, result]),
            }
        }
        Ok(self.formulas().and(with_roots.into_iter().chain([known])))
    }

    /// Removes from `part` the parameters that linear equations of `known` define by its other parameters.
    fn substitute_known(&mut self, mut part: Formula, known: Formula) -> Interruptible<Formula> {
        let formulas = &mut *self.rewriter.formulas;
        let equations =
            formulas.conjuncts(&[known]).into_iter().filter_map(|at| formulas.as_equation(at));
        for equation in equations.filter(|poly| poly.is_linear()).collect_vec() {
            let free = &formulas.free_variables(&[part]).reals - &formulas.root_variables(part);
            if let Some(var) =
                equation.main_var().filter(|_| equation.vars().iter().all(|var| free.contains(var)))
            {
                part = formulas.substitute_solution(part, var, &equation)?;
            }
        }
        Ok(part)
    }

    fn block(&mut self, block: Formula, context: Formula) -> Interruptible<Formula> {
        let block = self.merge_inner_blocks(block)?;
        let Node::Exists(binder, body) = self.formulas().node(block).clone() else {
            return Ok(block);
        };
        let body = self.rewriter.simplify(body, context)?;
        let parts = independent_parts(self.formulas(), &binder, body)?;
        let [block] = parts[..] else { return self.conjunction(parts, context) };
        let (binder, body) = match self.formulas().node(block).clone() {
            Node::Exists(binder, inside) if inside == body && !block.is_negated() => (binder, body),
            _ => return self.eliminate(block, context),
        };
        let Some(effort) = self.effort.filter(|_| binder.bools.is_empty()) else {
            return self.leaf(block, context);
        };
        let is_innermost = !self.formulas().has_quantifier(&[body]);
        // One step of rewriting can make a block of two variables fit for counting.
        if self.progress.counts_roots
            && is_innermost
            && (binder.reals.len() != 2 || Counting::new(self.formulas(), block)?.is_some())
        {
            return self.leaf(block, context);
        }
        let usable = if is_innermost { effort } else { Effort::Substitution };
        if let Some(cases) = self.cases(&binder, body, (block, context), usable)? {
            let result =
                !self.conjunction(cases.into_iter().map(|case| !case).collect(), context)?;
            return self.shorten_if_univariate(result, context);
        }
        if is_innermost || effort == Effort::Substitution {
            return self.leaf(block, context);
        }
        let body = self.eliminate(body, context)?;
        let body = self.shorten_inner(body, context)?;
        let block = self.formulas().exists(*binder, body);
        self.eliminate(block, context)
    }

    /// Joins the existential quantifiers in the body to those of the block, so that all share their equations.
    fn merge_inner_blocks(&mut self, block: Formula) -> Interruptible<Formula> {
        let reach = match self.effort {
            Some(Effort::Equations) => Reach::Monotone,
            Some(_) => Reach::Conjunctions,
            None => return Ok(block),
        };
        let Node::Exists(mut binder, body) = self.formulas().node(block).clone() else {
            return Ok(block);
        };
        if !self.progress.merged.contains_key(&(block, reach)) {
            let (inner, body) = strip_existentials(self.formulas(), body, reach)?;
            binder.reals.extend(inner.reals);
            binder.bools.extend(inner.bools);
            let merged = self.formulas().exists(*binder, body);
            self.progress.merged.insert((block, reach), merged);
        }
        Ok(self.progress.merged[&(block, reach)])
    }

    /// Blocks whose disjunction is that of `problem`, without those that are quickly found impossible.
    fn cases(
        &mut self,
        binder: &Binder,
        body: Formula,
        problem: Problem,
        effort: Effort,
    ) -> Interruptible<Option<Vec<Formula>>> {
        if let Some(cases) = self.progress.cases.get(&(problem, effort)) {
            return Ok(cases.clone());
        }
        let (bound, context) = (binder.reals.iter().copied().collect(), problem.1);
        let mut blocks = None;
        if let Some(cases) = self.rewriter.cases(&bound, body, context, effort)? {
            log::trace!("{:?} gives {} cases", cases.var, cases.formulas.len());
            let mut possible = Vec::new();
            for &case in &cases.formulas {
                let is_checked =
                    cases.formulas.len() > 1 && !self.formulas().has_quantifier(&[case]);
                if !is_checked
                    || self.is_satisfiable(&[case, context], CASE_PRUNING_WORK)? != Some(false)
                {
                    possible.push(self.formulas().exists(binder.clone(), case));
                }
            }
            blocks = Some(possible);
        }
        self.progress.cases.insert((problem, effort), blocks.clone());
        Ok(blocks)
    }
}

/// Formulas whose conjunction is `∃ binder. body`: the conjuncts without bound variables, and one block
/// for each group of conjuncts that bound variables connect.
fn independent_parts(
    formulas: &mut Formulas,
    binder: &Binder,
    body: Formula,
) -> Interruptible<Vec<Formula>> {
    let reals: BTreeSet<Var> = binder.reals.iter().copied().collect();
    let mut parts = Vec::new();
    let mut groups: Vec<(Variables, Vec<Formula>)> = Vec::new();
    for conjunct in formulas.conjuncts(&[body]) {
        spend(5 * groups.len())?;
        let mut vars = formulas.free_variables(&[conjunct]);
        vars.reals.retain(|var| reals.contains(var));
        vars.bools.retain(|var| binder.bools.contains(var));
        if vars == Variables::default() {
            parts.push(conjunct);
            continue;
        }
        let connects = |(other, _): &mut (Variables, _)| {
            !other.reals.is_disjoint(&vars.reals) || !other.bools.is_disjoint(&vars.bools)
        };
        let mut joined = groups.extract_if(.., connects).collect_vec();
        joined.push((vars, vec![conjunct]));
        groups.extend(joined.into_iter().reduce(|mut all, (vars, conjuncts)| {
            all.0.reals.extend(vars.reals);
            all.0.bools.extend(vars.bools);
            all.1.extend(conjuncts);
            all
        }));
    }
    let is_whole = parts.is_empty() && groups.len() == 1;
    for (vars, conjuncts) in groups {
        let binder = Binder {
            reals: vars.reals.into_iter().collect(),
            bools: vars.bools.into_iter().collect(),
        };
        let body = if is_whole { body } else { formulas.and(conjuncts) };
        parts.push(formulas.exists(binder, body));
    }
    Ok(parts)
}
