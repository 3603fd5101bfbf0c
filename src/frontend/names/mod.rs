//! What names mean, and how they are spelt.

pub mod builtins;
pub mod spelling;
mod suggestion;
pub mod symbols;

pub use suggestion::suggestion;
