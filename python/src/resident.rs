//! A solver of the library stays on the thread that made it, while Python passes and frees its objects anywhere.

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};

use nucad::{Error, Solver};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key(u64);

/// The solvers of one thread, and the keys of those that are to be freed.
struct Home {
    solvers: RefCell<HashMap<Key, Solver>>,
    orphans: (Sender<Key>, Receiver<Key>),
}

thread_local! {
    static HOME: Home = Home { solvers: RefCell::default(), orphans: mpsc::channel() };
}

impl Home {
    fn sweep(&self) {
        self.orphans.1.try_iter().for_each(|key| _ = self.solvers.borrow_mut().remove(&key));
    }
}

/// The claim to a solver. If another thread drops it, the solver goes when its own thread next makes or drops one.
pub struct Resident {
    key: Key,
    orphans: Sender<Key>,
}

impl Resident {
    pub fn new(solver: Solver) -> Resident {
        static KEYS: AtomicU64 = AtomicU64::new(0);
        let key = Key(KEYS.fetch_add(1, Ordering::Relaxed));
        HOME.with(|home| {
            home.sweep();
            home.solvers.borrow_mut().insert(key, solver);
            Resident { key, orphans: home.orphans.0.clone() }
        })
    }

    /// Whether this thread has the solver.
    pub fn is_here(&self) -> bool {
        HOME.with(|home| home.solvers.borrow().contains_key(&self.key))
    }

    /// After a panic the solver is gone, since its state means nothing.
    pub fn with<T>(&self, task: impl FnOnce(&mut Solver) -> Result<T, Error>) -> Result<T, Error> {
        let taken = HOME.with(|home| home.solvers.borrow_mut().remove(&self.key));
        let mut solver =
            taken.ok_or_else(|| Error::Term("the solver is not on this thread".into()))?;
        let result = task(&mut solver);
        HOME.with(|home| home.solvers.borrow_mut().insert(self.key, solver));
        result
    }
}

impl Drop for Resident {
    fn drop(&mut self) {
        _ = self.orphans.send(self.key);
        _ = HOME.try_with(Home::sweep);
    }
}
