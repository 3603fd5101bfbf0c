//! Shares out the work among the methods, by general features of a formula.

use rustc_hash::FxHashSet;

use super::domains::ranges;
use super::method::Method::{
    self, Bounded, Boxes, ByCases, Complete, Domains, Local, Refinement, Scaled,
};
use super::method::Workbench;
use super::scaling::Anchor::{Frequent, Short};
use crate::algebra::{Monomial, Poly};
use crate::budget::{Interruptible, spend};
use crate::formula::{Formula, Formulas, Integers, Node};
use crate::theory::Engine;

/// The least work of a share in the first round.
const FIRST_SHARE: u64 = 25_000;
/// The first round gives a share at least this much for each term, so that a method can set itself up.
const SHARE_PER_TERM: u64 = 100;

/// The method that decided the last formula gets so many times its shares, since the next tends to be alike.
const FAVOUR: u64 = 4;

/// The shares for at most so many variables in products. The more there are, the less a decomposition can do.
const SHARES: [(usize, &[(Method, u64)]); 4] = [
    (0, &[(Complete, 1)]),
    (14, &[(Complete, 8), (Local, 2), (ByCases, 4), (Refinement, 2), (Boxes, 2), (Domains, 1)]),
    (
        30,
        &[
            (Refinement, 3),
            (Local, 4),
            (Complete, 4),
            (Domains, 3),
            (ByCases, 3),
            (Scaled(Frequent), 2),
        ],
    ),
    (
        usize::MAX,
        &[
            (Refinement, 2),
            (Local, 6),
            (Domains, 3),
            (Scaled(Frequent), 4),
            (Scaled(Short), 2),
            (Complete, 1),
        ],
    ),
];
/// The shares where the formula lists the values of a cover, so that linearisation by cases is complete.
const SHARES_IF_LISTED: &[(Method, u64)] = &[(Local, 1), (Domains, 4)];

/// The shares with integers, which the other methods do not respect: for a linear formula, for any
/// other, and for a single engine.
const SHARES_IF_INTEGER: [&[(Method, u64)]; 3] = [
    &[(Refinement, 8), (Bounded, 1), (Local, 1)],
    &[(Refinement, 4), (Local, 2), (Domains, 3), (Complete, 1), (Bounded, 2)],
    &[(Complete, 2), (Bounded, 1)],
];

/// A method with its work in the first round.
#[derive(Clone, Copy, Debug)]
pub struct Turn {
    pub method: Method,
    pub work: u64,
}

/// The turns of one round. At least one method never gives up.
pub fn plan(
    bench: &Workbench,
    formula: Formula,
    winner: Option<Method>,
) -> Interruptible<Vec<Turn>> {
    let (formulas, is_auto) = (&*bench.formulas, bench.strategy.engine == Engine::Auto);
    if !is_auto && bench.integers.is_empty() {
        return Ok(vec![Turn { method: Complete, work: u64::MAX }]);
    }
    let nodes = formulas.descendants(&[formula]);
    let atoms = nodes.iter().filter_map(|&node| match formulas.node(node) {
        Node::Atom(atom) => Some(formulas.poly(atom.poly)),
        _ => None,
    });
    let monomials: Vec<&Monomial> =
        atoms.flat_map(Poly::terms).map(|term| &term.monomial).collect();
    let size = monomials.len() + nodes.len();
    spend(5 * size)?;
    let share = FIRST_SHARE.max(SHARE_PER_TERM * size as u64);
    let shares = match bench.integers.is_empty() {
        true => shares(formulas, formula, &monomials)?,
        false if !is_auto => SHARES_IF_INTEGER[2],
        false => {
            SHARES_IF_INTEGER
                [usize::from(monomials.iter().any(|monomial| monomial.total_degree() > 1))]
        }
    };
    let mut turns: Vec<Turn> =
        shares.iter().map(|&(method, count)| Turn { method, work: count * share }).collect();
    if let Some(at) = turns.iter().position(|turn| Some(turn.method) == winner) {
        turns[at].work *= FAVOUR;
        turns[..=at].rotate_right(1);
    }
    Ok(turns)
}

fn shares(
    formulas: &Formulas,
    formula: Formula,
    monomials: &[&Monomial],
) -> Interruptible<&'static [(Method, u64)]> {
    let products = monomials.iter().copied().filter(|monomial| monomial.total_degree() > 1);
    let factors = products.clone().flat_map(Monomial::powers).map(|power| power.var);
    let factors = factors.collect::<FxHashSet<_>>().len();
    let ranges = ranges(formulas, formula, &Integers::default())?;
    let is_listed = |var| ranges.listed(var).is_some();
    let is_linear_by_cases = |product: &Monomial| {
        let unlisted = product.powers().iter().filter(|power| !is_listed(power.var));
        unlisted.map(|power| power.exponent).sum::<u32>() <= 1
    };
    Ok(match factors > 0 && products.clone().all(is_linear_by_cases) {
        true => SHARES_IF_LISTED,
        false => SHARES[SHARES.partition_point(|&(most, _)| most < factors)].1,
    })
}
