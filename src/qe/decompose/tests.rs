//! Seeded properties of the quantified path.
