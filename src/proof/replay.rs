//! Finds the hints of the clauses that the SAT core has learnt, by unit propagation, as an LRAT elaborator does.

use itertools::Itertools;

use super::recorder::Origin;
use crate::budget::{Interruptible, spend};
use crate::smt::Literal;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ClauseId(usize);

pub struct Entry {
    /// The first two are watched.
    pub literals: Vec<Literal>,
    pub origin: Origin,
    /// For a learnt clause: those that become units in turn when it is false. The last one is then false.
    pub hints: Vec<ClauseId>,
}

/// The clauses that the empty one rests on, and that one, in order. `None` if the `log` does not lead there.
pub fn replay(
    variables: usize,
    log: &[(Vec<Literal>, Origin)],
    given: Literal,
) -> Interruptible<Option<Vec<(ClauseId, Entry)>>> {
    let mut replay = Replay {
        entries: Vec::new(),
        watches: vec![Vec::new(); 2 * variables],
        holds: vec![false; 2 * variables],
        reasons: vec![None; variables],
        is_seen: vec![false; variables],
        trail: Vec::new(),
        lasting: 0,
    };
    for (clause, origin) in log {
        spend(10 + clause.len())?;
        let literals = clause.iter().copied().filter(|&literal| literal != !given).collect_vec();
        if literals.iter().any(|literal| replay.holds[literal.index()]) {
            continue;
        }
        let hints = match origin {
            Origin::Learnt if let Some(hints) = replay.derive(&literals)? => hints,
            Origin::Learnt => return Ok(None),
            _ => Vec::new(),
        };
        if let Some(conflict) = replay.attach(Entry { literals, origin: *origin, hints })? {
            let hints = replay.hints(conflict);
            replay.entries.push(Entry { literals: Vec::new(), origin: Origin::Learnt, hints });
            return Ok(Some(trimmed(replay.entries)));
        }
    }
    Ok(None)
}

fn trimmed(entries: Vec<Entry>) -> Vec<(ClauseId, Entry)> {
    let mut is_needed = vec![false; entries.len()];
    is_needed[entries.len() - 1] = true;
    for (at, entry) in entries.iter().enumerate().rev() {
        if is_needed[at] {
            entry.hints.iter().for_each(|hint| is_needed[hint.0] = true);
        }
    }
    (0..).map(ClauseId).zip(entries).filter(|(id, _)| is_needed[id.0]).collect()
}

struct Replay {
    entries: Vec<Entry>,
    /// By the index of a literal, the clauses that watch it.
    watches: Vec<Vec<ClauseId>>,
    holds: Vec<bool>,
    /// For each variable with a value that was not supposed, its place on the trail and its clause.
    reasons: Vec<Option<(usize, ClauseId)>>,
    is_seen: Vec<bool>,
    trail: Vec<Literal>,
    /// So many literals of the trail hold for good. The reason of each is a unit clause.
    lasting: usize,
}

impl Replay {
    fn assign(&mut self, literal: Literal, reason: Option<ClauseId>) {
        self.holds[literal.index()] = true;
        self.reasons[literal.variable()] = reason.map(|reason| (self.trail.len(), reason));
        self.trail.push(literal);
    }

    fn is_false(&self, literal: Literal) -> bool {
        self.holds[(!literal).index()]
    }

    /// Follows the literals that do not hold for good, and returns a clause that has become false.
    fn propagate(&mut self) -> Interruptible<Option<ClauseId>> {
        let mut next = self.lasting;
        while let Some(falsified) = self.trail.get(next).map(|&literal| !literal) {
            next += 1;
            spend(2 + 2 * self.watches[falsified.index()].len())?;
            let mut at = 0;
            while let Some(&id) = self.watches[falsified.index()].get(at) {
                let literals = &mut self.entries[id.0].literals;
                if literals[0] == falsified {
                    literals.swap(0, 1);
                }
                let first = literals[0];
                let is_open = |&place: &usize| !self.holds[(!literals[place]).index()];
                if self.holds[first.index()] {
                    at += 1;
                } else if let Some(place) = (2..literals.len()).find(is_open) {
                    literals.swap(1, place);
                    self.watches[literals[1].index()].push(id);
                    self.watches[falsified.index()].swap_remove(at);
                } else if self.is_false(first) {
                    return Ok(Some(id));
                } else {
                    self.assign(first, Some(id));
                }
            }
        }
        Ok(None)
    }

    /// The reasons of the false literals of a clause, in the order of the trail, and then the clause.
    fn hints(&mut self, last: ClauseId) -> Vec<ClauseId> {
        let (mut found, mut seen, mut pending) = (Vec::new(), Vec::new(), vec![last]);
        while let Some(id) = pending.pop() {
            for &literal in &self.entries[id.0].literals {
                let variable = literal.variable();
                if self.is_false(literal) && !std::mem::replace(&mut self.is_seen[variable], true) {
                    seen.push(variable);
                    found.extend(self.reasons[variable]);
                    pending.extend(self.reasons[variable].map(|(_, reason)| reason));
                }
            }
        }
        seen.into_iter().for_each(|variable| self.is_seen[variable] = false);
        found.into_iter().sorted_unstable().map(|(_, id)| id).chain([last]).collect()
    }

    fn derive(&mut self, clause: &[Literal]) -> Interruptible<Option<Vec<ClauseId>>> {
        for &literal in clause {
            if !self.is_false(literal) {
                self.assign(!literal, None);
            }
        }
        let hints = self.propagate()?.map(|conflict| self.hints(conflict));
        self.trail.drain(self.lasting..).for_each(|literal| self.holds[literal.index()] = false);
        Ok(hints)
    }

    /// Adds a clause without a true literal, and returns one that is now false for good.
    fn attach(&mut self, mut entry: Entry) -> Interruptible<Option<ClauseId>> {
        let id = ClauseId(self.entries.len());
        entry.literals.sort_by_key(|&literal| self.is_false(literal));
        let open = entry.literals.iter().copied().filter(|&of| !self.is_false(of)).take(2);
        let open = open.collect_vec();
        self.entries.push(entry);
        match open[..] {
            [] => return Ok(Some(id)),
            [only] => self.assign(only, Some(id)),
            _ => open.iter().for_each(|watched| self.watches[watched.index()].push(id)),
        }
        let conflict = self.propagate()?;
        while let Some(&literal) = self.trail.get(self.lasting) {
            let (place, reason) = self.reasons[literal.variable()].expect("nothing is supposed");
            if self.entries[reason.0].literals.len() > 1 {
                let hints = self.hints(reason);
                self.reasons[literal.variable()] = Some((place, ClauseId(self.entries.len())));
                self.entries.push(Entry { literals: vec![literal], origin: Origin::Learnt, hints });
            }
            self.lasting += 1;
        }
        Ok(conflict)
    }
}
