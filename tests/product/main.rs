//! Tests of the program and the library as their users meet them. They share one binary, to link once.

#![cfg(feature = "cli")]

mod arrays;
mod boxes;
mod cells;
mod clients;
mod cluster;
mod command_line;
mod dialogues;
mod docs;
mod explain;
mod features;
mod input;
mod integers;
mod language;
mod library;
mod limits;
mod methods;
mod notation;
mod optima;
mod paper;
mod parameters;
mod plot;
mod points;
mod programs;
mod proofs;
mod questions;
mod readable;
mod regress;
mod support;
mod systems;
#[cfg(unix)]
mod terminal;
mod terms;
mod theory;
mod transcendental;
mod workspace;
