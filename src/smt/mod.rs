//! Satisfiability of quantifier-free formulas.

mod abstraction;
mod arithmetic;
mod domains;
mod lazy;
mod literal;
mod method;
mod plan;
mod refinement;
mod sat;
mod schedule;
mod search;
mod skeleton;
#[cfg(test)]
mod tests;

pub use search::Search;

#[macro_export]
macro_rules! knob {
    ($name:expr, $default:expr) => {{
        static K: std::sync::OnceLock<u64> = std::sync::OnceLock::new();
        *K.get_or_init(|| {
            std::env::var($name).ok().and_then(|v| v.parse().ok()).unwrap_or($default)
        })
    }};
}
