//! The clauses, and unit propagation by two watched literals.

use std::mem;

use crate::budget::charge;
use crate::smt::literal::Literal;
use crate::smt::trail::{Cause, ClauseId, Trail};
use crate::smt::tuning::LASTING_SPAN;

#[derive(Debug)]
struct Clause {
    /// The first two are watched. None are left in a deleted clause.
    literals: Box<[Literal]>,
    /// How many levels it spanned when it was learnt; zero if it was given.
    span: u32,
    /// The number of the conflict that last used it.
    used: u64,
}

#[derive(Clone, Copy, Debug)]
struct Watch {
    clause: ClauseId,
    /// Another literal of the clause. While it is true, the clause needs no visit.
    blocker: Literal,
}

#[derive(Debug, Default)]
pub struct Clauses {
    long: Vec<Clause>,
    vacant: Vec<ClauseId>,
    /// For each literal, the long clauses that watch it.
    watches: Vec<Vec<Watch>>,
    /// For each literal, the other literals of its binary clauses.
    partners: Vec<Vec<Literal>>,
}

impl Clauses {
    pub fn add_variable(&mut self) {
        self.watches.extend([Vec::new(), Vec::new()]);
        self.partners.extend([Vec::new(), Vec::new()]);
    }

    /// Adds a clause that is not empty, and returns it as a cause of its first literal.
    pub fn add(&mut self, literals: &[Literal], span: u32, now: u64) -> Cause {
        charge(8 + literals.len());
        match *literals {
            [] | [_] => Cause::Short([!Literal::TRUE; 2]),
            [a, b] => {
                self.partners[a.index()].push(b);
                self.partners[b.index()].push(a);
                Cause::Short([b; 2])
            }
            [a, b, ..] => {
                let new = Clause { literals: literals.into(), span, used: now };
                let clause = self.vacant.pop().unwrap_or(ClauseId(self.long.len() as u32));
                match self.long.get_mut(clause.0 as usize) {
                    Some(old) => *old = new,
                    None => self.long.push(new),
                }
                self.watches[a.index()].push(Watch { clause, blocker: b });
                self.watches[b.index()].push(Watch { clause, blocker: a });
                Cause::Clause(clause)
            }
        }
    }

    /// The false literals that a cause rests on.
    #[inline]
    pub fn premises<'a>(&'a self, cause: &'a Cause, trail: &'a Trail) -> &'a [Literal] {
        match cause {
            Cause::Decision => &[],
            Cause::Clause(clause) => &self.long[clause.0 as usize].literals[1..],
            Cause::Short(literals) => literals,
            &Cause::Cited { start, end } => &trail.cited[start as usize..end as usize],
        }
    }

    /// For assertions: whether none of them is false.
    pub fn hold(&self, trail: &Trail) -> bool {
        let holds = |literal: &Literal| !trail.holds(!*literal);
        let mut kept = self.long.iter().filter(|clause| !clause.literals.is_empty());
        kept.all(|clause| clause.literals.iter().any(holds))
            && trail
                .literals
                .iter()
                .all(|&literal| self.partners[(!literal).index()].iter().all(holds))
    }

    pub fn touch(&mut self, cause: &Cause, now: u64) {
        if let Cause::Clause(clause) = cause {
            self.long[clause.0 as usize].used = now;
        }
    }

    /// Assigns what follows at once from `falsified` being false, or returns a false clause.
    pub fn propagate(&mut self, falsified: Literal, trail: &mut Trail) -> Result<(), Vec<Literal>> {
        let partners = &self.partners[falsified.index()];
        charge(4 + partners.len() / 2 + self.watches[falsified.index()].len());
        for &partner in partners {
            if trail.holds(!partner) {
                return Err(vec![falsified, partner]);
            } else if !trail.holds(partner) {
                trail.assign(partner, Cause::Short([falsified; 2]));
            }
        }
        let mut watches = mem::take(&mut self.watches[falsified.index()]);
        let mut result = Ok(());
        watches.retain_mut(|watch| {
            if trail.holds(watch.blocker) || result.is_err() {
                return true;
            }
            let literals = &mut self.long[watch.clause.0 as usize].literals;
            if literals[0] == falsified {
                literals.swap(0, 1);
            }
            watch.blocker = literals[0];
            if trail.holds(literals[0]) {
                return true;
            }
            if let Some(at) = (2..literals.len()).find(|&at| !trail.holds(!literals[at])) {
                literals.swap(1, at);
                self.watches[literals[1].index()].push(*watch);
                return false;
            }
            match trail.holds(!literals[0]) {
                true => result = Err(literals.to_vec()),
                false => trail.assign(literals[0], Cause::Clause(watch.clause)),
            }
            true
        });
        self.watches[falsified.index()] = watches;
        result
    }

    /// Deletes the half of the learnt clauses that has been idle longest. None may be a cause above level zero.
    pub fn forget(&mut self) {
        charge(10 * self.long.len() + self.watches.len());
        let learnt = self.long.iter().zip(0..).filter(|(clause, _)| clause.span > LASTING_SPAN);
        let mut learnt: Vec<(u64, u32)> = learnt.map(|(clause, id)| (clause.used, id)).collect();
        learnt.sort_unstable();
        for &(_, id) in &learnt[..learnt.len() / 2] {
            self.long[id as usize] = Clause { literals: Box::default(), span: 0, used: 0 };
            self.vacant.push(ClauseId(id));
        }
        for watches in &mut self.watches {
            watches.retain(|watch| !self.long[watch.clause.0 as usize].literals.is_empty());
        }
    }
}
