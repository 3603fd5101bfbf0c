//! Buchberger's algorithm, with the sugar strategy and the criteria of Gebauer and Möller.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use itertools::Itertools;

use super::order::Exponents;
use super::reduction::{Ring, Terms};
use crate::budget::{Interruptible, charge};

/// What an element was before its reduction.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    Generator(usize),
    /// The S-polynomial of two earlier elements.
    Pair(usize, usize),
}

pub struct Element<R: Ring> {
    pub terms: Terms<R>,
    pub source: Source,
    /// The earlier elements that it was reduced by.
    pub divisors: BTreeSet<usize>,
    sugar: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    sugar: u32,
    lead: Exponents,
    source: Source,
}

/// It can go on after a stop.
pub struct Buchberger<R: Ring> {
    ring: R,
    generators: Vec<Terms<R>>,
    pub elements: Vec<Element<R>>,
    /// The elements whose leading monomials no later one divides.
    pub minimal: Vec<usize>,
    /// The next is last.
    candidates: Vec<Candidate>,
}

impl<R: Ring> Buchberger<R> {
    pub fn new(ring: R, generators: Vec<Terms<R>>) -> Buchberger<R> {
        let leads =
            generators.iter().enumerate().filter_map(|(at, terms)| Some((at, terms.first()?.0)));
        let candidates = leads.map(|(at, lead)| Candidate {
            sugar: lead.degree(),
            lead,
            source: Source::Generator(at),
        });
        let candidates = candidates.sorted().rev().collect();
        Buchberger { ring, generators, elements: Vec::new(), minimal: Vec::new(), candidates }
    }

    /// Returns false if the degrees have grown too high.
    pub fn complete(&mut self) -> Interruptible<bool> {
        while let Some(&Candidate { sugar, lead, source }) = self.candidates.last() {
            if lead.degree() > Exponents::HIGHEST_DEGREE {
                return Ok(false);
            }
            let mut terms = match source {
                Source::Generator(at) => self.generators[at].clone(),
                Source::Pair(a, b) => {
                    self.ring.s_polynomial(&self.elements[a].terms, &self.elements[b].terms)?
                }
            };
            let mut divisors = BTreeSet::new();
            let basis = self.minimal.iter().map(|&at| &self.elements[at].terms).collect_vec();
            self.ring.reduce(&mut terms, &basis, |at, _| _ = divisors.insert(self.minimal[at]))?;
            if terms.iter().any(|term| term.0.degree() > Exponents::HIGHEST_DEGREE) {
                return Ok(false);
            }
            self.candidates.pop();
            if !terms.is_empty() {
                self.ring.normalise(&mut terms);
                self.insert(Element { terms, source, divisors, sugar });
            }
        }
        Ok(true)
    }

    pub fn lead(&self, element: usize) -> Exponents {
        self.elements[element].terms[0].0
    }

    fn insert(&mut self, element: Element<R>) {
        let (new, lead) = (self.elements.len(), element.terms[0].0);
        self.elements.push(element);
        let mut candidates = std::mem::take(&mut self.candidates);
        charge(8 * candidates.len() + self.minimal.len().pow(2));
        // Two pairs with the new element make up for an old one.
        candidates.retain(|old| match old.source {
            Source::Pair(a, b) if lead.divides(old.lead) => {
                [a, b].iter().any(|&at| self.lead(at).lcm(lead) == old.lead)
            }
            _ => true,
        });
        let lcms =
            self.minimal.iter().map(|&at| (self.lead(at).lcm(lead), at)).sorted().collect_vec();
        for equals in lcms.chunk_by(|a, b| a.0 == b.0) {
            let (lcm, old) = equals[0];
            let is_coprime = equals.iter().any(|&(_, at)| self.lead(at).times(lead) == lcm);
            if !is_coprime && !lcms.iter().any(|&(other, _)| other != lcm && other.divides(lcm)) {
                let sugar = |at: usize| self.elements[at].sugar + lcm.over(self.lead(at)).degree();
                candidates.push(Candidate {
                    sugar: sugar(old).max(sugar(new)),
                    lead: lcm,
                    source: Source::Pair(old, new),
                });
            }
        }
        candidates.sort_by_key(|&candidate| Reverse(candidate));
        self.candidates = if lead == Exponents::ONE { Vec::new() } else { candidates };
        self.minimal.retain(|&at| !lead.divides(self.elements[at].terms[0].0));
        self.minimal.push(new);
    }
}
