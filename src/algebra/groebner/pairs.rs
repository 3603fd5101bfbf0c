//! The critical pairs of a growing basis, under the criteria of Gebauer and Möller.

use itertools::Itertools;

use super::element::ElementId;
use super::order::Exponents;
use crate::budget::charge;

pub struct Pair {
    pub elements: [ElementId; 2],
    pub lcm: Exponents,
    /// The highest total degree in the two multiples that lead with `lcm`.
    pub degree: u32,
    leads: [Exponents; 2],
}

#[derive(Clone, Copy)]
pub struct Lead {
    pub element: ElementId,
    pub monomial: Exponents,
    /// How far the total degree of the element is above that of this monomial, as it can be with parameters.
    excess: u32,
}

#[derive(Default)]
pub struct Pairs {
    /// The leading monomials that no later one divides.
    pub minimal: Vec<Lead>,
    pub pending: Vec<Pair>,
}

impl Pairs {
    /// No earlier leading monomial divides `lead`.
    pub fn insert(&mut self, element: ElementId, lead: Exponents, excess: u32) {
        charge(10 + self.pending.len() / 2 + 12 * self.minimal.len());
        // Two pairs with the new element make up for an old one.
        self.pending.retain(|old| {
            !lead.divides(old.lcm) || old.leads.iter().any(|own| own.lcm(lead) == old.lcm)
        });
        // Of the new pairs, one stays for each minimal lcm, and none if that is the product of two leads (Buchberger).
        let lcms = self.minimal.iter().map(|old| (old.monomial.lcm(lead), old));
        let mut least: Vec<Exponents> = Vec::new();
        for equals in lcms.sorted_by_key(|&(lcm, _)| lcm).collect_vec().chunk_by(|a, b| a.0 == b.0)
        {
            let (lcm, old) = equals[0];
            if least.iter().any(|other| other.divides(lcm)) {
                continue;
            }
            least.push(lcm);
            if equals.iter().all(|(_, old)| old.monomial.times(lead) != lcm) {
                let degree = lcm.degree() + excess.max(old.excess);
                let (elements, leads) = ([old.element, element], [old.monomial, lead]);
                self.pending.push(Pair { elements, lcm, degree, leads });
            }
        }
        self.minimal.retain(|old| !lead.divides(old.monomial));
        self.minimal.push(Lead { element, monomial: lead, excess });
    }
}
