//! Shares out the work among the methods, by general features of a formula.

use rustc_hash::FxHashSet;

use super::domains::ranges;
use super::method::Method;
use crate::algebra::{Monomial, Poly};
use crate::formula::{Formula, Formulas, Node};
use crate::theory::linearisation::{Fixing, cover};

/// The least work of a share in the first round.
const FIRST_SHARE: u64 = 25_000;
/// The first round gives a share at least this much for each term, so that a method can set itself up.
const SHARE_PER_TERM: u64 = 100;
/// A decomposition seldom gets through with more variables in products.
const FEW_VARIABLES: usize = 16;

/// A method with its work in the first round.
#[derive(Clone, Copy, Debug)]
pub struct Turn {
    pub method: Method,
    pub work: u64,
}

/// The turns of one round. At least one method never gives up.
pub fn plan(formulas: &Formulas, formula: Formula) -> Vec<Turn> {
    let nodes = formulas.descendants(&[formula]);
    let atoms = nodes.iter().filter_map(|&node| match formulas.node(node) {
        Node::Atom(atom) => Some(formulas.poly(atom.poly)),
        _ => None,
    });
    let monomials: Vec<&Monomial> =
        atoms.flat_map(Poly::terms).map(|term| &term.monomial).collect();
    let share = FIRST_SHARE.max(SHARE_PER_TERM * (monomials.len() + nodes.len()) as u64);
    let shares = shares(formulas, formula, &monomials).into_iter();
    let mut turns: Vec<Turn> =
        shares.map(|(method, count)| Turn { method, work: count * share }).collect();
    if let Ok(only) = std::env::var("ONLY") {
        let all = [
            Method::Local,
            Method::Boxes,
            Method::Complete,
            Method::ByCases,
            Method::Refinement,
            Method::Domains(Fixing::Bounded),
            Method::Domains(Fixing::Unbounded),
        ];
        turns = all
            .into_iter()
            .filter(|m| format!("{m:?}").contains(&only))
            .map(|method| Turn { method, work: share })
            .collect();
    }
    turns
}

fn shares(formulas: &Formulas, formula: Formula, monomials: &[&Monomial]) -> Vec<(Method, u64)> {
    let (bounded, unbounded) =
        (Method::Domains(Fixing::Bounded), Method::Domains(Fixing::Unbounded));
    let products = monomials.iter().copied().filter(|monomial| monomial.total_degree() > 1);
    let factors = products.clone().flat_map(Monomial::powers).map(|power| power.var);
    let factors = factors.collect::<FxHashSet<_>>().len();
    if factors == 0 {
        return vec![(Method::Complete, 1)];
    }
    let ranges = ranges(formulas, formula);
    let listed = |var| ranges.get(var).is_some_and(|range| range.listed.is_some());
    if cover(products, &ranges, Fixing::Bounded).into_iter().all(listed) {
        return vec![(bounded, 1)];
    }
    if factors <= FEW_VARIABLES {
        vec![
            (Method::Complete, 8),
            (Method::ByCases, 4),
            (Method::Local, 2),
            (Method::Boxes, 2),
            (Method::Refinement, 2),
            (bounded, 1),
        ]
    } else {
        vec![
            (Method::Refinement, 4),
            (bounded, 4),
            (Method::Local, 2),
            (unbounded, 2),
            (Method::Complete, 1),
        ]
    }
}
