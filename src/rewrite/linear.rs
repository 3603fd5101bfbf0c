//! Substitutes the solutions of equations that are linear in a variable, where little grows.

use std::collections::VecDeque;

use dashu_base::BitTest;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::atoms::at_solution;
use super::restore::{Reduction, Step};
use crate::algebra::{Int, Poly, Rat, Term, Var};
use crate::budget::{Interruptible, spend};
use crate::formula::{Formula, Formulas, Integers, Node, PolyId};
use crate::rewrite::tuning::{
    COEFFICIENT_BITS, DENSE_GROWTH, DENSE_QUANTIFIED_VARIABLES, DENSE_VARIABLES, FREE_TERM_VISITS,
    PIVOT_CANDIDATES, SPARSE_GROWTH, TERM_VISITS,
};

/// The polynomials of a formula, under the substitutions so far.
#[derive(Default)]
struct System {
    polys: Vec<Poly>,
    positions: FxHashMap<PolyId, usize>,
    /// The polynomials that hold a variable, and some that once did.
    occurrences: FxHashMap<Var, Vec<usize>>,
    has_few_variables: bool,
    /// The terms that may still be visited.
    fuel: usize,
}

impl System {
    fn new(formulas: &Formulas, formula: Formula) -> Interruptible<System> {
        let mut system = System { fuel: FREE_TERM_VISITS, ..System::default() };
        for node in formulas.descendants(&[formula]) {
            let Node::Atom(atom) = formulas.node(node) else { continue };
            let (poly, position) = (formulas.poly(atom.poly), system.polys.len());
            spend(10 * poly.terms().len())?;
            if *system.positions.entry(atom.poly).or_insert(position) == position {
                for var in poly.vars() {
                    system.occurrences.entry(var).or_default().push(position);
                }
                system.fuel += TERM_VISITS * poly.terms().len();
                system.polys.push(poly.clone());
            }
        }
        system.has_few_variables = system.occurrences.len() <= DENSE_VARIABLES;
        for var in formulas.root_variables(formula) {
            system.occurrences.remove(&var);
        }
        Ok(system)
    }

    /// The variable for which solving an equation adds the fewest terms, if they are few enough.
    fn pivot(&mut self, equation: usize, integers: &Integers) -> Option<Var> {
        let poly = self.polys[equation].clone();
        if !is_short(&poly) {
            return None;
        }
        let powers = poly.terms().iter().flat_map(|term| term.monomial.powers());
        let counts = powers.map(|power| power.var).sorted_unstable().dedup_with_count();
        let once: Vec<Var> = counts.filter_map(|(n, var)| (n == 1).then_some(var)).collect();
        let alone = poly.terms().iter().filter(|term| term.monomial.total_degree() == 1);
        let candidates = alone
            .filter(|term| keeps_integers(term, &poly, integers))
            .map(|term| term.monomial.powers()[0].var)
            .filter(|var| once.binary_search(var).is_ok())
            .filter_map(|var| Some((self.occurrences.get(&var)?.len(), var)))
            .k_smallest(PIVOT_CANDIDATES);
        let slack = if self.has_few_variables { DENSE_GROWTH } else { SPARSE_GROWTH };
        let mut best = (poly.terms().len() + slack + 1, None);
        for (_, var) in candidates {
            match self.growth(equation, var, best.0) {
                Some(0) => return Some(var),
                Some(growth) => best = (growth, Some(var)),
                None => {}
            }
        }
        best.1
    }

    /// The terms that solving for `var` adds, if they are fewer than `limit` and no degree rises.
    fn growth(&mut self, equation: usize, var: Var, limit: usize) -> Option<usize> {
        let solved = &self.polys[equation];
        let (length, is_linear) = (solved.terms().len() - 1, solved.is_linear());
        let fits_products = is_linear && (length <= 1 || self.has_few_variables);
        let mut growth = 0usize;
        for &other in self.occurrences[&var].iter().filter(|&&other| other != equation) {
            let terms = self.polys[other].terms();
            self.fuel = self.fuel.checked_sub(terms.len())?;
            for term in terms.iter().filter(|term| term.monomial.degree(var) > 0) {
                let expanded = length.saturating_pow(term.monomial.degree(var));
                growth = growth.saturating_add(expanded.saturating_sub(1));
                if growth >= limit || (term.monomial.total_degree() > 1 && !fits_products) {
                    return None;
                }
            }
        }
        Some(growth)
    }

    /// Substitutes the solution for `var` everywhere, and returns the polynomials that changed.
    fn eliminate(&mut self, var: Var, equation: &Poly) -> Interruptible<Vec<usize>> {
        let mut changed = self.occurrences.remove(&var).unwrap_or_default();
        changed.sort_unstable();
        changed.dedup();
        changed.retain(|&position| self.polys[position].contains(var));
        let introduced = equation.vars();
        for &position in &changed {
            let old = self.polys[position].vars();
            let new = at_solution(&self.polys[position], var, equation)?;
            let content = new.content();
            self.polys[position] = new.map_coefficients(|coefficient| coefficient / &content);
            for other in introduced.iter().filter(|other| old.binary_search(other).is_err()) {
                self.occurrences.entry(*other).and_modify(|list| list.push(position));
            }
        }
        Ok(changed)
    }
}

pub(super) fn solve_equations(
    formulas: &mut Formulas,
    reduction: &mut Reduction,
    integers: &Integers,
) -> Interruptible<()> {
    substitute_values(formulas, reduction, integers)?;
    solve_for(formulas, reduction, None, integers)
}

/// Whether solving `equation` for the variable of `term` gives it an integer, if it needs one.
fn keeps_integers(term: &Term, equation: &Poly, integers: &Integers) -> bool {
    !integers.cover_monomial(&term.monomial)
        || ([Int::ONE, Int::NEG_ONE].contains(&term.coefficient) && integers.cover(equation))
}

/// Substitutes all values that equations state in one pass, however long the polynomials are.
fn substitute_values(
    formulas: &mut Formulas,
    reduction: &mut Reduction,
    integers: &Integers,
) -> Interruptible<()> {
    let mut equations = asserted_equations(formulas, reduction.formula);
    equations.retain(|&id| {
        let poly = formulas.poly(id);
        poly.is_linear()
            && poly.vars().len() == 1
            && is_short(poly)
            && keeps_integers(&poly.terms()[0], poly, integers)
    });
    if equations.is_empty() {
        return Ok(());
    }
    let frozen = formulas.root_variables(reduction.formula);
    let mut values: FxHashMap<Var, Rat> = FxHashMap::default();
    for poly in equations.into_iter().map(|id| formulas.poly(id)) {
        let Some(var) = poly.main_var().filter(|var| !frozen.contains(var)) else { continue };
        values.entry(var).or_insert_with(|| {
            reduction.steps.push(Step::Zero(var, poly.clone()));
            Rat::from_parts_signed(-poly.constant_term(), poly.terms()[0].coefficient.clone())
        });
    }
    reduction.formula = formulas
        .replace_polys(reduction.formula, |poly| poly.specialize(|var| values.get(&var)))?;
    Ok(())
}

fn is_short(poly: &Poly) -> bool {
    poly.terms().iter().all(|term| term.coefficient.bit_len() <= COEFFICIENT_BITS)
}

/// A body that is equivalent to `body` under `∃ bound`, without the variables that linear equations define.
pub fn solve_for_bound(
    formulas: &mut Formulas,
    body: Formula,
    bound: &[Var],
) -> Interruptible<Formula> {
    let mut reduction = Reduction::identity(body);
    solve_for(
        formulas,
        &mut reduction,
        Some(&bound.iter().copied().collect()),
        &Integers::default(),
    )?;
    Ok(reduction.formula)
}

fn solve_for(
    formulas: &mut Formulas,
    reduction: &mut Reduction,
    bound: Option<&FxHashSet<Var>>,
    integers: &Integers,
) -> Interruptible<()> {
    let equations = asserted_equations(formulas, reduction.formula);
    if equations.is_empty() {
        return Ok(());
    }
    let mut system = System::new(formulas, reduction.formula)?;
    if let Some(bound) = bound {
        system.has_few_variables = system.occurrences.len() <= DENSE_QUANTIFIED_VARIABLES;
        system.occurrences.retain(|var, _| bound.contains(var));
    }
    let positions = equations.iter().map(|id| system.positions[id]);
    let mut queue: VecDeque<usize> =
        positions.sorted_by_key(|&at| system.polys[at].terms().len()).collect();
    // The equations that were passed over, and get another look when they change.
    let mut is_waiting = vec![false; system.polys.len()];
    let old_steps = reduction.steps.len();
    while let Some(position) = queue.pop_front() {
        let equation = system.polys[position].clone();
        spend(20 * equation.terms().len())?;
        let Some(fuel) = system.fuel.checked_sub(equation.terms().len()) else { break };
        system.fuel = fuel;
        let Some(var) = system.pivot(position, integers) else {
            is_waiting[position] = true;
            continue;
        };
        let changed = system.eliminate(var, &equation)?;
        queue.extend(changed.into_iter().filter(|&at| std::mem::take(&mut is_waiting[at])));
        reduction.steps.push(Step::Zero(var, equation));
    }
    if reduction.steps.len() > old_steps {
        reduction.formula = formulas.rewrite(reduction.formula, |formulas, node| {
            let &Node::Atom(atom) = formulas.node(node) else { return Ok(node) };
            Ok(formulas.constraint(&system.polys[system.positions[&atom.poly]], atom.sign.into()))
        })?;
    }
    Ok(())
}

fn asserted_equations(formulas: &Formulas, formula: Formula) -> Vec<PolyId> {
    let conjuncts = formulas.conjuncts(&[formula]).into_iter();
    let ids = conjuncts.filter_map(|conjunct| match formulas.node(conjunct) {
        Node::Atom(atom) if formulas.as_equation(conjunct).is_some() => Some(atom.poly),
        _ => None,
    });
    ids.collect()
}
