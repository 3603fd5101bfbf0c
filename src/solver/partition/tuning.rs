//! The values that tune a partition, with their reasons.

/// With more variables or undecided atoms than this, the Boolean structure is split instead of the space.
pub const CELL_VARIABLES: usize = 30;
pub const CELL_ATOMS: usize = 40;
/// The work that NuCAD may do for each part. Splitting runs on one machine, so it must stay short.
pub const CELL_WORK: u64 = 30_000_000;

/// The rounds of unit propagation after a case distinction. Each rewrites the whole formula.
pub const PROPAGATIONS: usize = 8;
