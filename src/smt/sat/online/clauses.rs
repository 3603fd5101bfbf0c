//! The clauses, and unit propagation by two watched literals.

use std::mem;

use crate::budget::charge;
use crate::smt::literal::Literal;
use crate::smt::trail::{Cause, ClauseId, Trail};
use crate::smt::tuning::LASTING_SPAN;

#[derive(Clone, Copy, Debug)]
struct Clause {
    id: ClauseId,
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
    /// The long clauses, oldest first, and their literals in that order. The first two of each are watched.
    long: Vec<Clause>,
    literals: Vec<Literal>,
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
            _ => Cause::Clause(self.add_long(literals, span, now)),
        }
    }

    fn add_long(&mut self, literals: &[Literal], span: u32, used: u64) -> ClauseId {
        let start = self.literals.len() as u32;
        self.literals.extend(literals);
        let clause = ClauseId { start, end: self.literals.len() as u32 };
        self.long.push(Clause { id: clause, span, used });
        for (watched, blocker) in [(literals[0], literals[1]), (literals[1], literals[0])] {
            self.watches[watched.index()].push(Watch { clause, blocker });
        }
        clause
    }

    /// The false literals that a cause rests on.
    #[inline]
    pub fn premises<'a>(&'a self, cause: &'a Cause, trail: &'a Trail) -> &'a [Literal] {
        match cause {
            Cause::Decision => &[],
            Cause::Clause(clause) => &self.literals[clause.positions()][1..],
            Cause::Short(literals) => literals,
            &Cause::Cited { start, end } => &trail.cited[start as usize..end as usize],
        }
    }

    /// For assertions: whether none of them is false.
    pub fn hold(&self, trail: &Trail) -> bool {
        let holds = |literal: &Literal| !trail.holds(!*literal);
        self.long.iter().all(|clause| self.literals[clause.id.positions()].iter().any(holds))
            && trail
                .literals
                .iter()
                .all(|&literal| self.partners[(!literal).index()].iter().all(holds))
    }

    pub fn touch(&mut self, cause: &Cause, now: u64) {
        if let Cause::Clause(clause) = cause {
            let at = self.long.partition_point(|other| other.id.start < clause.start);
            self.long[at].used = now;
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
            let literals = &mut self.literals[watch.clause.positions()];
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
        let learnt = self.long.iter().filter(|clause| clause.span > LASTING_SPAN);
        let mut ages = Vec::from_iter(learnt.map(|clause| (clause.used, clause.id.start)));
        ages.sort_unstable();
        let Some(&median) = ages.get(ages.len() / 2) else { return };
        self.watches.iter_mut().for_each(Vec::clear);
        let literals = mem::take(&mut self.literals);
        for Clause { id, span, used } in mem::take(&mut self.long) {
            if span <= LASTING_SPAN || (used, id.start) >= median {
                self.add_long(&literals[id.positions()], span, used);
            }
        }
    }
}
