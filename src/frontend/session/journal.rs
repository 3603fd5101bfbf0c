//! The entries that have made the present state, as they were written. Running them again restores it.

use std::borrow::Cow;

use crate::solver::Level;

/// More scopes than this are opened by one command of SMT-LIB, and not each by a line.
const MOST_PUSHES: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Setting,
    Declaration,
    Definition,
    Assumption,
}

#[derive(Clone, Debug)]
struct Entry {
    text: Box<str>,
    role: Role,
    level: Level,
    /// The depth of the stack at which it is run again.
    depth: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Journal(Vec<Entry>);

impl Entry {
    fn is_premise(&self) -> bool {
        matches!(self.role, Role::Definition | Role::Assumption)
    }
}

impl Journal {
    pub fn add(&mut self, text: &str, role: Role, level: Level, depth: usize) {
        self.0.push(Entry { text: text.into(), role, level, depth });
    }

    /// Drops the entries above `level`, after the stack has fallen to `depth`.
    pub fn fall_to(&mut self, level: Level, depth: usize) {
        let start = match level {
            Level::GLOBAL => 0,
            _ => self.0.partition_point(|entry| entry.depth <= depth),
        };
        let kept = self.0.split_off(start).into_iter().filter(|entry| entry.level <= level);
        self.0.extend(kept.map(|entry| Entry { depth, ..entry }));
    }

    /// The assumptions and definitions.
    pub fn premises(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter(|entry| entry.is_premise()).map(|entry| &*entry.text)
    }

    /// Removes the last of those, and tells whether there was one.
    pub fn drop_premise(&mut self) -> bool {
        self.0.iter().rposition(Entry::is_premise).map(|at| self.0.remove(at)).is_some()
    }

    /// The entries, with the scopes that are open up to `depth`.
    pub fn script(&self, depth: usize) -> Vec<Cow<'_, str>> {
        let (mut lines, mut reached) = (Vec::new(), 0);
        let entries = self.0.iter().map(|entry| (entry.depth, Some(&*entry.text)));
        for (depth, text) in entries.chain([(depth, None)]) {
            match depth - std::mem::replace(&mut reached, depth) {
                count @ ..=MOST_PUSHES => lines.extend(std::iter::repeat_n("push".into(), count)),
                count => lines.push(format!("(push {count})").into()),
            }
            lines.extend(text.map(Cow::from));
        }
        lines
    }
}
