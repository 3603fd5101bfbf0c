//! nucad
