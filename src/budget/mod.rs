//! Limits on time, memory and work, and the statistics of a run.
//!
//! A [`Budget`] is entered once per thread. Code below it calls [`spend`] in every loop that can run long.

mod average;
mod current;
mod deferred_drop;
mod gate;
mod invariant;
mod limits;
mod memory;
mod meter;
mod race;
mod recording;
mod statistics;
mod tuning;
mod watchdog;

pub use average::MovingAverage;
pub use current::{current, work_done};
pub use deferred_drop::DeferredDrop;
pub use gate::is_seated;
pub use invariant::{finds_no_fault, sampled};
pub use limits::{Budget, Interrupt, Interruptible, Stop};
pub use memory::{has_room_for_threads, resident_memory};
pub use meter::{
    announce_number, charge, has_oversized_number, spend, unmetered, with_work_limit, work_left,
};
pub use race::{Entrant, race, share_out};
pub use recording::{
    attribute, count, note_bounds, note_decision, note_input, timed, uncounted, with_bounds_mapped,
};
pub use statistics::{Counter, InputSize, Report};
pub use tuning::STACK_BYTES;
pub use watchdog::Watchdog;
