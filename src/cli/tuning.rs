//! The values that tune the program, with their reasons.

use std::time::Duration;

/// Only a command that takes longer shows its progress, so that quick ones do not flicker.
pub const PROGRESS_DELAY: Duration = Duration::from_millis(500);
/// The time between two updates of that line, which a person can still read.
pub const PROGRESS_PERIOD: Duration = Duration::from_millis(100);

/// A second Ctrl-C within this time ends the run of a file.
pub const DOUBLE_PRESS: Duration = Duration::from_secs(1);

/// The time between two looks of `regress` at its signals. It bounds how late they end it.
pub const SIGNAL_PERIOD: Duration = Duration::from_millis(50);

/// So many lanes give each method of a table one of its own. More gain little.
pub const LANES: usize = 8;
/// Lanes cannot gain anything on a problem that takes less work than this.
pub const EASY_WORK: u64 = 5_000_000;

/// The work for shortening the disjunction of the parts' results, which is right as it is.
pub const SHORTENING_WORK: u64 = 200_000_000;

/// A formula that labels its own layer is cut after so many characters: two lines of the legend.
pub const LABEL_LENGTH: usize = 110;

/// The prompt sums up a reply of more rows, which is about five screens, and shows so many of them.
pub const MOST_ROWS: usize = 120;
pub const SHOWN_ROWS: usize = 12;
