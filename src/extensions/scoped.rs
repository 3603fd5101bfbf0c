//! What lets the state of a check follow a stack of assertions.

use std::hash::Hash;
use std::ops::Deref;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

/// A map in the order of insertion, whose entries go with the scope that they were made in.
#[derive(Debug)]
pub struct Scoped<K, V = ()> {
    entries: IndexMap<K, V, FxBuildHasher>,
    /// The number of entries before each scope.
    marks: Vec<usize>,
}

impl<K, V> Default for Scoped<K, V> {
    fn default() -> Self {
        Scoped { entries: IndexMap::default(), marks: Vec::new() }
    }
}

impl<K, V> Deref for Scoped<K, V> {
    type Target = IndexMap<K, V, FxBuildHasher>;

    fn deref(&self) -> &Self::Target {
        &self.entries
    }
}

impl<K: Hash + Eq, V> Scoped<K, V> {
    pub fn push(&mut self) {
        self.marks.push(self.entries.len());
    }

    pub fn pop(&mut self) {
        self.entries.truncate(self.marks.pop().expect("a scope is open"));
    }

    /// The value of `key`, which becomes `value` if there is none yet.
    pub fn get_or_insert(&mut self, key: K, value: V) -> &V {
        self.entries.entry(key).or_insert(value)
    }

    /// The keys that were added in the innermost scope.
    pub fn newest(&self) -> impl Iterator<Item = &K> {
        self.entries[self.marks.last().copied().unwrap_or(0)..].keys()
    }
}

impl<K: Hash + Eq> Scoped<K> {
    /// Tells whether `key` is new.
    pub fn insert(&mut self, key: K) -> bool {
        self.entries.insert(key, ()).is_none()
    }
}
