//! Divides a sum into summands that share no name through the constraints, so that each has its own optimum.

use rustc_hash::FxHashMap;

use super::composition::{Composition, Part};
use super::excerpt::Excerpt;
use super::layers::Layer;
use super::problem::Problem;
use crate::algebra::{Rat, SignSet};
use crate::solver::Context;
use crate::term::{Attempt, LinearForm, Op, TermId, Terms, Traits};
use crate::theory::linked;

/// Constraints and summands that share no constant with any others.
#[derive(Default)]
struct Component {
    roots: Vec<TermId>,
    sum: LinearForm,
}

impl Context {
    /// A component without a summand keeps the values that it has.
    ///
    /// Components can also be tied by a declared function or sort, or by what an operation yields outside its domain.
    /// All that have any of those make one part, whose model is the only one with more than constants.
    pub(super) fn independent_parts(
        &mut self,
        problem: &mut Problem,
    ) -> Attempt<Option<Composition>> {
        let sum = LinearForm::of(&self.terms, [(problem.gain.term, Rat::ONE)])?;
        let components = components(&self.terms, &problem.roots, &sum);
        if components.len() < 2 {
            return Ok(None);
        }
        let (count, mut tied) = (components.len(), Vec::new());
        let (mut parts, mut idle) = (Vec::new(), Vec::new());
        for component in components {
            let term = component.sum.term(&mut self.terms)?;
            let Some((excerpt, mut roots)) =
                self.detached(&[&component.roots[..], &[term]].concat())?
            else {
                tied.push(component);
                continue;
            };
            let term = roots.pop().expect("the gain comes last");
            let gain = problem.gain.piece(&excerpt.terms, term);
            let own = Problem::new(roots, gain, excerpt.restrict(&self.terms, problem.model()?));
            if component.sum.is_zero() { &mut idle } else { &mut parts }
                .push(Part::apart(own, excerpt));
        }
        if tied.len() == count {
            return Ok(None);
        }
        let mut rest = Component::default();
        for Component { roots, sum } in tied {
            rest.roots.extend(roots);
            rest.sum.parts.extend(sum.parts);
        }
        if !rest.sum.is_zero() {
            let term = rest.sum.term(&mut self.terms)?;
            let gain = problem.gain.piece(&self.terms, term);
            parts.push(Part::in_place(Problem::new(rest.roots, gain, problem.model()?.clone())));
        }
        let layers = vec![Layer::Affine { factor: Rat::ONE, offset: sum.constant }];
        Ok(Some(Composition::new(layers, parts).beside(idle)))
    }

    /// The copy of some constraints and then a gain, if nothing but a constant could tie them to others.
    fn detached(&mut self, all: &[TermId]) -> Attempt<Option<(Excerpt, Vec<TermId>)>> {
        let Some((mut excerpt, all)) = Excerpt::new(&self.terms, all)? else { return Ok(None) };
        let is_total = match outside_domains(&mut excerpt.terms, &all) {
            Some(cases) if cases.is_empty() => true,
            Some(cases) => {
                excerpt.enter(self, |own| own.excludes(&all[..all.len() - 1], &cases))?
            }
            None => false,
        };
        Ok(is_total.then_some((excerpt, all)))
    }
}

/// The smallest comes first. A constraint without unknowns is true, and is in none.
fn components(terms: &Terms, roots: &[TermId], sum: &LinearForm) -> Vec<Component> {
    let dependence = terms.dependence();
    // The quotients `1/x` and `1/y` share the term for `1/0`.
    let is_name = |&term: &TermId| match terms.op(term) {
        Op::Apply(symbol) if symbol.is_completion() => {
            terms.any_has(terms.operands(term), Traits::UNKNOWN)
        }
        _ => terms.has(term, Traits::UNKNOWN),
    };
    let roots =
        Vec::from_iter(roots.iter().copied().filter(|&root| terms.has(root, Traits::UNKNOWN)));
    let all = dependence.all(&Vec::from_iter(roots.iter().chain(sum.parts.keys()).copied()));
    let groups =
        linked(all.iter().map(|&term| dependence.parts(term).chain([term]).filter(is_name)));
    let mut group_of = FxHashMap::default();
    for (group, members) in groups.iter().enumerate() {
        group_of.extend(members.iter().map(|&at| (all[at], group)));
    }
    let mut components = Vec::from_iter(groups.iter().map(|_| Component::default()));
    for root in roots {
        components[group_of[&root]].roots.push(root);
    }
    for (&term, factor) in &sum.parts {
        components[group_of[&term]].sum.parts.insert(term, factor.clone());
    }
    components.retain(|component| !component.roots.is_empty() || !component.sum.is_zero());
    components
}

/// Formulas of which one holds wherever an operation in `roots` is outside its domain, if they can be stated.
fn outside_domains(terms: &mut Terms, roots: &[TermId]) -> Option<Vec<TermId>> {
    let is_outside =
        |terms: &Terms, term| matches!(terms.op(term), Op::Apply(symbol) if symbol.is_completion());
    if roots.iter().any(|&root| is_outside(terms, root)) {
        return None;
    }
    let mut cases = Vec::new();
    for term in terms.descendants(roots, |term| terms.has(term, Traits::PARTIAL)) {
        let operands = terms.operands(term).to_vec();
        for at in 0..operands.len() {
            match (terms.op(term), at) {
                _ if !is_outside(terms, operands[at]) => {}
                _ if terms.has(term, Traits::BOUND) => return None,
                (Op::Divide, 2) => cases.push(terms.has_sign(operands[1], SignSet::ZERO)),
                (Op::Ite, 1) => cases.push(operands[0]),
                _ => return None,
            }
        }
    }
    Some(cases)
}
