//! The log on standard error: what `RUST_LOG` asks for, and the commentary that `:verbosity` does.

use std::io::{self, Write};
use std::sync::atomic::{AtomicU64, Ordering};

use log::{LevelFilter, Log, Metadata, Record};

use crate::formula::commentary::TARGET;

static VERBOSITY: AtomicU64 = AtomicU64::new(0);

/// It holds the logger for `RUST_LOG`, if that is set.
struct Logger(Option<env_logger::Logger>);

pub fn start() {
    let asked = std::env::var_os("RUST_LOG").map(|_| env_logger::Logger::from_default_env());
    let level = asked.as_ref().map_or(LevelFilter::Off, env_logger::Logger::filter);
    if log::set_boxed_logger(Box::new(Logger(asked))).is_ok() {
        log::set_max_level(level);
    }
}

/// Takes over the setting of a session, before its next command.
pub fn follow(verbosity: u64) {
    VERBOSITY.store(verbosity, Ordering::Relaxed);
    log::set_max_level(log::max_level().max(commentary_level()));
}

fn commentary_level() -> LevelFilter {
    match VERBOSITY.load(Ordering::Relaxed) {
        0 => LevelFilter::Off,
        1 => LevelFilter::Debug,
        _ => LevelFilter::Trace,
    }
}

fn is_commentary(metadata: &Metadata) -> bool {
    metadata.target() == TARGET && metadata.level() <= commentary_level()
}

impl Log for Logger {
    fn enabled(&self, metadata: &Metadata) -> bool {
        is_commentary(metadata) || self.0.as_ref().is_some_and(|asked| asked.enabled(metadata))
    }

    fn log(&self, record: &Record) {
        match &self.0 {
            _ if is_commentary(record.metadata()) => {
                _ = writeln!(io::stderr(), "; {}", record.args())
            }
            Some(asked) => asked.log(record),
            None => {}
        }
    }

    fn flush(&self) {}
}
