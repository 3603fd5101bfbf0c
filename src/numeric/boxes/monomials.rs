//! The monomials that the Taylor models of a circuit can have, and their multiplication table.

use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::tuning::{HIGHEST_ORDER, MOST_COEFFICIENTS, MOST_MONOMIALS};
use crate::budget::charge;
use crate::numeric::circuit::{Axis, Circuit, Gate};

/// The position of a monomial. The constant is the first, the axes follow, and then the others by rising degree.
pub type MonomialId = usize;
/// Its factors, in rising order.
type Monomial = SmallVec<[Axis; HIGHEST_ORDER]>;
/// A bit for each axis.
type AxisSet = u128;

/// All monomials up to a degree, the order, whose axes meet in a nonlinear node. So a long sum of functions of a few
/// axes each gets a high order.
pub struct Monomials {
    /// For each degree, the position after its last monomial.
    pub ends: Vec<MonomialId>,
    /// For each monomial, the others with which it has a product, and that. The constant is left out of both.
    pub products: Vec<Vec<[MonomialId; 2]>>,
    /// The squares, but for the constant.
    pub squares: Vec<MonomialId>,
}

/// Sets that cover the axes of each nonlinear node; `None` if they are too many for the second order.
fn cliques(circuit: &Circuit) -> Option<Vec<AxisSet>> {
    let (mut supports, mut found) = (Vec::<AxisSet>::new(), Vec::<AxisSet>::new());
    for (gate, operands) in &circuit.nodes {
        charge(2 + operands.len() + found.len() / 8);
        let inner = operands.iter().map(|&operand| supports[operand]).filter(|&axes| axes != 0);
        let support = inner.clone().fold(0, |all, axes| all | axes);
        let is_nonlinear = match gate {
            Gate::Multiply => inner.count() > 1,
            Gate::Power(_) | Gate::Divide | Gate::Radical(_) | Gate::Primitive(_) => true,
            _ => false,
        };
        supports.push(if let Gate::Unknown(axis) = gate { 1 << axis } else { support });
        if is_nonlinear && found.iter().all(|clique| support & !clique != 0) {
            found.retain(|clique| clique & !support != 0);
            found.push(support);
            (found.len() <= MOST_MONOMIALS).then_some(())?;
        }
    }
    Some(found)
}

impl Monomials {
    /// Those of the highest order up to `highest` that are not too many. `None` if the circuit is too large even for
    /// the first.
    pub fn new(circuit: &Circuit, highest: usize) -> Option<Monomials> {
        let (axes, room) = (circuit.axes(), MOST_COEFFICIENTS / circuit.nodes.len());
        (1..=room.min(AxisSet::BITS as usize)).contains(&axes).then_some(())?;
        let linear = (0..axes).map(|axis| Monomial::from_elem(axis, 1));
        let mut all = [Monomial::new()].into_iter().chain(linear).collect_vec();
        let (mut ends, cliques) = (vec![1, all.len()], cliques(circuit).unwrap_or_default());
        for degree in 2..=highest {
            let of_clique = |clique: &AxisSet| {
                let members = (0..axes).filter(|axis| clique >> axis & 1 == 1).collect_vec();
                members.into_iter().combinations_with_replacement(degree).map(Monomial::from_vec)
            };
            let most = MOST_MONOMIALS.min(room).saturating_sub(all.len());
            let next: BTreeSet<_> =
                cliques.iter().flat_map(of_clique).unique().take(most + 1).collect();
            charge(30 * (next.len() + cliques.len()));
            if !(1..=most).contains(&next.len()) {
                break;
            }
            all.extend(next);
            ends.push(all.len());
        }
        Some(Monomials::with_table(all, ends))
    }

    fn with_table(all: Vec<Monomial>, ends: Vec<MonomialId>) -> Monomials {
        let ids: FxHashMap<&Monomial, MonomialId> = all.iter().zip(0..).collect();
        let row = |own: &Monomial| {
            let end = if own.is_empty() { 1 } else { ends[ends.len() - 1 - own.len()] };
            let product = |other: MonomialId| own.iter().merge(&all[other]).copied().collect();
            charge(4 * end);
            (1..end)
                .filter_map(|other| Some([other, *ids.get::<Monomial>(&product(other))?]))
                .collect()
        };
        let is_square =
            |&id: &MonomialId| all[id].iter().dedup_with_count().all(|of| of.0 % 2 == 0);
        let (products, squares) =
            (all.iter().map(row).collect(), (1..all.len()).filter(is_square).collect());
        Monomials { ends, products, squares }
    }

    pub fn order(&self) -> usize {
        self.ends.len() - 1
    }
}
