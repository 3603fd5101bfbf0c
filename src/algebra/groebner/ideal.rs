//! An ideal over the rationals, with a trace that is replaced when it proves unlucky.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::f4::F4;
use super::membership::Membership;
use super::order::{Exponents, PackedPoly, Variables};
use super::quotient::Quotient;
use super::reduction::{obligations, reduce};
use super::replay::{Halt, Replay, Traced};
use super::trace::Round;
use crate::algebra::modular::Field;
use crate::algebra::tuning::LARGEST_DIMENSION;
use crate::algebra::{Poly, Var};
use crate::budget::{Interruptible, spend};

/// The complex solutions of some equations.
pub enum Variety {
    /// There are none.
    Empty,
    /// There are equally many, with their multiplicities, for all values of the parameters.
    Finite(Quotient),
    /// There seem to be infinitely many, their number depends on the parameters, or the numbers are out of reach.
    Unknown,
}

/// The ideal of some equations. Its computation can go on after a stop.
pub struct Ideal {
    pub(super) vars: Variables,
    pub(super) generators: Vec<PackedPoly>,
    /// So many large primes have been tried, and so many batches of small ones by their traces.
    tried_primes: usize,
    used_batches: usize,
    /// The most that replay a trace at a time.
    pub(super) threads: usize,
    stage: Stage,
}

/// How far the present prime has come.
enum Stage {
    Unchosen,
    Learning(Box<F4>),
    Learnt(Box<Basis>),
}

/// A Gröbner basis modulo a prime, with what has been proved of it.
pub(super) struct Basis {
    pub replay: Replay,
    pub membership: Membership,
    members: Option<Vec<PackedPoly>>,
    /// What is still to be reduced to zero.
    obligations: Option<Vec<PackedPoly>>,
}

impl Basis {
    fn new(replay: Replay) -> Basis {
        Basis { replay, membership: Membership::default(), members: None, obligations: None }
    }

    /// Members of the ideal with the same leading monomials.
    pub fn members(&mut self) -> Traced<&[PackedPoly]> {
        Ok(match &mut self.members {
            Some(members) => members,
            empty => empty.insert(self.membership.basis(&mut self.replay)?),
        })
    }

    /// The positions of generators that are proved to have no common zero, if the basis is 1.
    pub fn refutation(&mut self) -> Traced<Option<Vec<usize>>> {
        let Basis { replay, membership, .. } = self;
        if !replay.trace.leads().eq([Exponents::ONE]) {
            return Ok(None);
        }
        membership.prove(replay, replay.trace.rounds.len())?;
        let inputs = replay.trace.rounds.iter().flat_map(Round::inputs);
        let used = inputs.filter_map(|input| input.as_generator(replay.generators.len()));
        Ok(Some(used.sorted().dedup().collect()))
    }

    /// The monomials that no leading one divides, from 1 on. `None` if there are none or more than `limit`, or a
    /// parameter leads.
    pub fn standard_monomials(
        &self,
        vars: &Variables,
        limit: usize,
    ) -> Interruptible<Option<Vec<Exponents>>> {
        let (leads, unknowns) = (self.replay.trace.leads().collect_vec(), vars.packed_unknowns());
        let has_power = |&var: &Var| {
            leads
                .iter()
                .any(|&lead| matches!(vars.unpack(lead).powers(), [only] if only.var == var))
        };
        spend(5 * leads.len() * unknowns.len())?;
        if leads.iter().any(|&lead| lead.has_parameter() || lead == Exponents::ONE)
            || !vars.unknowns.iter().all(has_power)
        {
            return Ok(None);
        }
        // A breadth-first search: each divisor of a standard monomial is one too.
        let mut found = IndexSet::<_, FxBuildHasher>::from_iter([Exponents::ONE]);
        for next in 0..=limit {
            let Some(&monomial) = found.get_index(next) else {
                return Ok(Some(found.into_iter().collect()));
            };
            if monomial.degree() >= Exponents::HIGHEST_DEGREE {
                break;
            }
            spend(unknowns.len() * (2 + leads.len() / 8))?;
            let products = unknowns.iter().map(|unknown| unknown.times(monomial));
            found.extend(
                products.filter(|&product| !leads.iter().any(|lead| lead.divides(product))),
            );
        }
        Ok(None)
    }

    /// Proves by Buchberger's criterion that the members are a Gröbner basis of the ideal.
    fn verified(&mut self) -> Traced<Vec<PackedPoly>> {
        let members = self.members()?.to_vec();
        let pending = match &mut self.obligations {
            Some(pending) => pending,
            empty => empty.insert(obligations(&members, &self.replay.generators)?),
        };
        while let Some(terms) = pending.last_mut() {
            reduce(terms, &members)?;
            pending.pop_if(|terms| terms.is_empty()).ok_or(Halt::Unlucky)?;
        }
        Ok(members)
    }
}

impl Ideal {
    /// `None` if there are too many variables, or their degrees are too high.
    pub fn new(
        equations: &[Poly],
        is_unknown: impl Fn(Var) -> bool,
    ) -> Interruptible<Option<Ideal>> {
        spend(30 * equations.iter().map(|poly| poly.terms().len()).sum::<usize>())?;
        let (unknowns, parameters) = equations
            .iter()
            .flat_map(Poly::vars)
            .sorted()
            .dedup()
            .partition(|&var| is_unknown(var));
        let vars = Variables { parameters, unknowns };
        let fits = vars.fit()
            && equations.iter().all(|poly| poly.total_degree() <= Exponents::HIGHEST_DEGREE);
        Ok(fits.then(|| {
            let generators = equations.iter().map(|poly| vars.pack_poly(poly)).collect();
            Ideal {
                vars,
                generators,
                tried_primes: 0,
                used_batches: 0,
                threads: 1,
                stage: Stage::Unchosen,
            }
        }))
    }

    /// The quotient ring.
    pub fn variety(&mut self) -> Interruptible<Variety> {
        let variety = self.with_lucky_basis(|basis, vars| {
            Ok(match basis.standard_monomials(vars, LARGEST_DIMENSION)? {
                Some(standard) => {
                    Variety::Finite(Quotient::new(basis.verified()?, &standard, vars.clone()))
                }
                None if basis.refutation()?.is_some() => Variety::Empty,
                None => Variety::Unknown,
            })
        })?;
        Ok(variety.unwrap_or(Variety::Unknown))
    }

    /// Members of the ideal that are a Gröbner basis modulo a prime, and so most likely one of the ideal.
    pub fn basis(&mut self) -> Interruptible<Vec<Poly>> {
        let basis = self.with_lucky_basis(|basis, vars| {
            let unpack = |member: &PackedPoly| {
                Poly::from_terms(member.iter().map(|term| vars.unpack_term(term.clone())))
            };
            Ok(basis.members()?.iter().map(unpack).collect())
        })?;
        Ok(basis.unwrap_or_default())
    }

    /// Runs `task` on the bases modulo one prime after another, of which only finitely many are unlucky. `None` if the
    /// degrees grow too high.
    pub(super) fn with_lucky_basis<T>(
        &mut self,
        mut task: impl FnMut(&mut Basis, &Variables) -> Traced<T>,
    ) -> Interruptible<Option<T>> {
        loop {
            spend(10)?;
            match &mut self.stage {
                Stage::Unchosen => self.try_next_prime(),
                Stage::Learning(f4) => {
                    let Some(trace) = f4.complete()? else { return Ok(None) };
                    let generators = self.generators.clone();
                    let replay = Replay::new(trace, generators, self.used_batches, self.threads);
                    self.stage = Stage::Learnt(Box::new(Basis::new(replay)));
                }
                Stage::Learnt(basis) => match task(basis, &self.vars) {
                    Ok(result) => return Ok(Some(result)),
                    Err(Halt::Stop(stop)) => return Err(stop),
                    Err(Halt::Unlucky) => self.restart(),
                },
            }
        }
    }

    /// Starts F4, unless the next prime divides a coefficient.
    fn try_next_prime(&mut self) {
        let keeps_terms = |field: &Field| {
            self.generators.iter().flatten().all(|term| field.reduce_int(&term.coefficient) != 0)
        };
        if let Some(field) = Field::large_primes(self.tried_primes).next().filter(keeps_terms) {
            self.stage = Stage::Learning(Box::new(F4::new(field, &self.generators)));
        }
        self.tried_primes += 1;
    }

    /// Forgets the basis, if there is one. The next has other primes.
    pub(super) fn restart(&mut self) {
        if let Stage::Learnt(basis) = &self.stage {
            (self.used_batches, self.stage) = (basis.replay.next_batch, Stage::Unchosen);
        }
    }
}
