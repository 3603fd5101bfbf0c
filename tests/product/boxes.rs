//! Solutions and proofs by boxes.
