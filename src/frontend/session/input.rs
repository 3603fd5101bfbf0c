//! The bound on the text that a reader may hold, and the language of a file.

use std::io;
use std::path::Path;

use crate::budget::spend;
use crate::frontend::span::Position;
use crate::solver::Options;

/// The most bytes that are read at once.
pub const CHUNK_BYTES: usize = 1 << 15;
/// Decoded, a chunk is at most so long.
const DECODED_BYTES: usize = 4 * CHUNK_BYTES;
/// Places in a command have 32 bits.
const LONGEST_COMMAND: usize = u32::MAX as usize - DECODED_BYTES;

/// The cause of a reader's error, for a command that starts at this place.
#[derive(Debug, thiserror::Error)]
#[error("line {} column {}: the command is too large for the limit of 4 GB, or of memory", .0.line, .0.column)]
pub struct Oversized(pub Position);

impl From<Oversized> for io::Error {
    fn from(cause: Oversized) -> io::Error {
        io::Error::new(io::ErrorKind::InvalidData, cause)
    }
}

/// The most bytes of one command.
pub fn capacity(options: &Options) -> usize {
    options.memory.unwrap_or(usize::MAX)
}

/// Whether the `text` of an unfinished command may grow by a chunk.
pub fn has_room(text: &mut String, capacity: usize) -> bool {
    text.len() <= CHUNK_BYTES
        || (text.len() <= capacity.min(LONGEST_COMMAND)
            && text.try_reserve(DECODED_BYTES).is_ok()
            && spend(CHUNK_BYTES).is_ok())
}

/// In small letters or capitals.
pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

pub fn is_notation(path: &Path) -> bool {
    has_extension(path, "nucad")
}
