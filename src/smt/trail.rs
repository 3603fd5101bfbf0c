//! A partial assignment, with the level and the cause of each value.

use std::ops::Range;

use super::literal::Literal;

/// Where the literals of a long clause stand among those of all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ClauseId {
    pub start: u32,
    pub end: u32,
}

impl ClauseId {
    #[inline]
    pub fn positions(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Decision,
    /// The other literals of this clause are false.
    Clause(ClauseId),
    /// These literals are false, and the theory or a binary clause needs one of the three.
    Short([Literal; 2]),
    /// These literals among the cited ones are false, and the theory needs one of them or this one.
    Cited {
        start: u32,
        end: u32,
    },
}

#[derive(Debug, Default)]
pub struct Trail {
    /// The true literals, in order.
    pub literals: Vec<Literal>,
    /// Where each level above zero starts, among the true and the cited literals.
    starts: Vec<(usize, usize)>,
    /// Whether each literal is true.
    holds: Vec<bool>,
    origins: Vec<(u32, Cause)>,
    pub cited: Vec<Literal>,
}

impl Trail {
    pub fn variable_count(&self) -> usize {
        self.origins.len()
    }

    pub fn add_variable(&mut self) {
        self.holds.extend([false, false]);
        self.origins.push((0, Cause::Decision));
    }

    #[inline]
    pub fn holds(&self, literal: Literal) -> bool {
        self.holds[literal.index()]
    }

    #[inline]
    pub fn is_open(&self, literal: Literal) -> bool {
        !self.holds(literal) && !self.holds(!literal)
    }

    pub fn depth(&self) -> usize {
        self.starts.len()
    }

    #[inline]
    pub fn level(&self, literal: Literal) -> usize {
        self.origins[literal.variable()].0 as usize
    }

    #[inline]
    pub fn cause(&self, literal: Literal) -> &Cause {
        &self.origins[literal.variable()].1
    }

    #[inline]
    pub fn assign(&mut self, literal: Literal, cause: Cause) {
        self.holds[literal.index()] = true;
        self.origins[literal.variable()] = (self.depth() as u32, cause);
        self.literals.push(literal);
    }

    /// True literals as the cause of the next ones to be assigned.
    pub fn cite(&mut self, reasons: impl Iterator<Item = Literal>) -> Cause {
        let start = self.cited.len() as u32;
        self.cited.extend(reasons.map(|reason| !reason));
        Cause::Cited { start, end: self.cited.len() as u32 }
    }

    pub fn open_level(&mut self) {
        self.starts.push((self.literals.len(), self.cited.len()));
    }

    /// Takes back the levels above `depth`, and shows `undone` each of their literals.
    pub fn backtrack(&mut self, depth: usize, mut undone: impl FnMut(Literal)) {
        let Some(&(start, cited)) = self.starts.get(depth) else { return };
        self.cited.truncate(cited);
        self.starts.truncate(depth);
        for literal in self.literals.drain(start..) {
            self.holds[literal.index()] = false;
            undone(literal);
        }
    }
}
