//! Refutes inequalities by the signs of exact Bernstein coefficients, under barycentric subdivision.
//!
//! On a box that is the method of Muñoz and Narkawicz, and on the positive orthant it is Yang's
//! successive difference substitution. It also settles claims that are tight at a vertex of a cell.

mod domain;
mod form;

use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use self::domain::Domain;
use self::form::{Axis, Form};
use super::fractions::{clear_fractions, dense_size};
use super::tuning::{FORM_TERMS, MOST_SIGNED, MOST_SUBDIVISIONS, UNWEIGHTED_ROUNDS};
use super::{Attempt, Feasibility};
use crate::algebra::{Poly, SignSet};
use crate::budget::{Interruptible, spend};
use crate::formula::Constraint;
use crate::schedule::Strategy;

type Forms = Rc<Vec<(Form, SignSet)>>;

/// A cell, in the middle of sorting the coordinates of one simplex.
#[derive(Clone)]
struct Node {
    /// The constraints that are open on the parent.
    forms: Forms,
    /// The number of simplices that were sorted before.
    stage: usize,
    /// The largest coordinates, descending. The forms do not yet know of the last.
    sorted: Vec<Axis>,
    /// The others, in classes within which the forms are symmetric.
    unsorted: Vec<Vec<Axis>>,
}

pub struct Bernstein {
    simplices: Vec<Vec<Axis>>,
    open: Vec<Node>,
    /// The open cells of the first subdivision. Under any symmetry, such as a cyclic one, they repeat.
    first_cells: FxHashSet<Vec<(Form, SignSet)>>,
    constraints: usize,
}

impl Attempt for Bernstein {
    fn new(constraints: &[Constraint], strategy: Strategy) -> Interruptible<Option<Self>> {
        let cleared = clear_fractions(constraints, strategy)?;
        let size = |poly: &Poly| dense_size(poly.vars().len(), poly.total_degree());
        if cleared.iter().any(|of| of.signs == SignSet::ZERO || size(&of.poly) > FORM_TERMS) {
            return Ok(None);
        }
        let domain = Domain::of(&cleared)?;
        let vars = domain.groups.concat();
        let degree = domain.constraints.iter().map(|of| of.poly.total_degree()).max().unwrap_or(0);
        let axes = Axis::all(vars.len(), degree).filter(|_| domain.signed.len() <= MOST_SIGNED);
        let Some(axes) = axes else { return Ok(None) };
        let axis = |var| axes[vars.iter().take_while(|&&other| other != var).count()];
        let mut open = Vec::new();
        for negative in domain.signed.iter().powerset() {
            let mut forms = Vec::new();
            for Constraint { poly, signs } in &domain.constraints {
                spend(5 * poly.terms().len())?;
                let mirrored = negative.iter().try_fold(poly.clone(), |poly, &&var| {
                    poly.substitute(var, &-&Poly::var(var), &Poly::one())
                })?;
                forms.push((Form::new(&mirrored, axis), *signs));
            }
            open.push(Node {
                forms: forms.into(),
                stage: 0,
                sorted: Vec::new(),
                unsorted: Vec::new(),
            });
        }
        let simplices = domain.groups.iter().map(|group| group.iter().copied().map(axis).collect());
        Ok(Some(Bernstein {
            simplices: simplices.collect(),
            first_cells: FxHashSet::default(),
            open,
            constraints: constraints.len(),
        }))
    }

    fn run(&mut self) -> Interruptible<Option<Feasibility>> {
        while let Some(node) = self.open.last() {
            spend(20)?;
            let Some(children) = self.children(node.clone())? else { return Ok(None) };
            self.open.pop();
            self.open.extend(children);
        }
        Ok(Some(Feasibility::Infeasible((0..self.constraints).collect())))
    }
}

impl Bernstein {
    /// The cells that cover what is left of `node`, or `None` if there is no hope.
    fn children(&mut self, mut node: Node) -> Interruptible<Option<Vec<Node>>> {
        let mut forms = Vec::new();
        for (form, allowed) in node.forms.iter() {
            let form = match node.sorted[..] {
                [.., larger, smaller] => form.sheared(larger, smaller)?,
                _ => form.clone(),
            };
            match form.signs(&self.simplices) {
                possible if possible & *allowed == SignSet::EMPTY => return Ok(Some(Vec::new())),
                // A constraint that only fails on the boundary can exclude no later cell.
                possible if possible.is_subset(*allowed | SignSet::ZERO) => {}
                _ => forms.push((form, *allowed)),
            }
        }
        if node.unsorted.is_empty() {
            let round = node.stage / self.simplices.len().max(1);
            let holds = |(form, allowed): &(Form, SignSet)| allowed.contains(form.sign_at_centre());
            if round > MOST_SUBDIVISIONS || forms.iter().all(holds) {
                return Ok(None);
            }
            if round > UNWEIGHTED_ROUNDS {
                for (form, _) in &mut forms {
                    *form = form.weighted(&node.sorted)?;
                }
            }
            let simplex = &self.simplices[node.stage % self.simplices.len()];
            node.unsorted = symmetric_classes(simplex, &forms)?;
            if node.stage == 1 {
                let renamed = forms.iter().map(|(form, signs)| {
                    Ok((form.permuted(&node.sorted, &self.simplices[0])?, *signs))
                });
                if !self.first_cells.insert(renamed.collect::<Interruptible<_>>()?) {
                    return Ok(Some(Vec::new()));
                }
            }
            (node.stage, node.sorted) = (node.stage + 1, Vec::new());
        }
        node.forms = forms.into();
        let mut children = node.next_largest();
        if node.sorted.is_empty() && children.iter().all(|child| !child.unsorted.is_empty()) {
            children = children.iter().flat_map(Node::next_largest).collect();
        }
        Ok(Some(children))
    }
}

impl Node {
    /// One case for each class that the next largest coordinate can come from.
    fn next_largest(&self) -> Vec<Node> {
        let case = |class: usize| {
            let mut child = self.clone();
            child.sorted.extend(child.unsorted[class].pop());
            child.unsorted.retain(|class| !class.is_empty());
            child
        };
        (0..self.unsorted.len()).map(case).collect()
    }
}

fn symmetric_classes(axes: &[Axis], forms: &[(Form, SignSet)]) -> Interruptible<Vec<Vec<Axis>>> {
    let (mut classes, mut left) = (Vec::new(), axes.to_vec());
    while let Some(first) = left.pop() {
        let mut pairs = left.iter().map(|&other| (first, other)).collect_vec();
        for (form, _) in forms {
            if !pairs.is_empty() {
                form.keep_symmetries(&mut pairs)?;
            }
        }
        left.retain(|&other| !pairs.contains(&(first, other)));
        classes.push(pairs.into_iter().map(|pair| pair.1).chain([first]).collect());
    }
    Ok(classes)
}
