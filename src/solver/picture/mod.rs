//! The shapes that show a set in the plane. Truth values are exact; only positions are rounded.

mod arrangement;
mod figure;
mod file;
mod label;
mod outline;
mod plotter;
#[cfg(feature = "cli")]
mod render;
mod svg;
mod tuning;
mod window;
mod xml;

use arrangement::{Stack, arrangement};
pub use figure::{Figure, Layer, MOST_LAYERS, Outline};
pub use file::{Format, save_picture};
use itertools::Itertools;
pub use plotter::Plotter;
pub use window::Window;
pub use xml::escape;

use crate::algebra::{Real, Var};
use crate::budget::Interruptible;
use crate::cad::decompose;
use crate::formula::{Formula, Formulas, Model};
use tuning::TOUCHING;

pub type Spot = [f64; 2];

/// A shape, and whether it belongs to the set.
pub type Marked<T> = (T, bool);

pub struct Picture {
    pub window: Window,
    /// Polygons inside the set.
    pub areas: Vec<Vec<Spot>>,
    /// Curves at which the truth value changes.
    pub lines: Vec<Marked<Vec<Spot>>>,
    /// Points that differ from what surrounds them.
    pub dots: Vec<Marked<Spot>>,
    /// The polygons of an engine's cells, and its samples.
    pub cells: Vec<Vec<Spot>>,
    pub samples: Vec<Marked<Spot>>,
    axes: [Var; 2],
    stacks: Vec<Stack>,
}

/// Whether a cell of lower dimension shows between its two neighbours.
fn shows(truths: &[bool]) -> bool {
    !truths.iter().all_equal()
}

fn polygon(lower: &[Spot], upper: &[Spot]) -> Vec<Spot> {
    lower.iter().chain(upper.iter().rev()).copied().collect()
}

impl Picture {
    /// Draws a formula over `axes` that has neither quantifiers nor indexed roots.
    pub fn new(
        formulas: &Formulas,
        formula: Formula,
        axes: [Var; 2],
        window: Option<Window>,
    ) -> Interruptible<Picture> {
        let stacks = arrangement(formulas, formula, axes)?;
        let window = window.map_or_else(|| Window::around([&stacks[..]]), Ok)?;
        Picture::traced(stacks, axes, window)
    }

    /// Draws the same set in another window.
    fn move_to(&mut self, window: Window) -> Interruptible<()> {
        if window != self.window {
            *self = Picture::traced(std::mem::take(&mut self.stacks), self.axes, window)?;
        }
        Ok(())
    }

    fn traced(stacks: Vec<Stack>, axes: [Var; 2], window: Window) -> Interruptible<Picture> {
        let (areas, lines, dots, cells, samples) = Default::default();
        let mut picture =
            Picture { window, areas, lines, dots, cells, samples, axes, stacks: Vec::new() };
        let mut strips = Vec::new();
        for at in (0..stacks.len()).step_by(2) {
            let ends = [at.checked_sub(1), Some(at + 1)].map(|at| Some(&stacks.get(at?)?.x));
            strips.push(picture.draw_strip(&stacks[at], ends)?);
        }
        for (stacks, strips) in stacks.windows(3).step_by(2).zip(strips.windows(2)) {
            let [left, right] = [(0, true), (1, false)].map(|(side, at_last)| {
                let end = |curve: &Vec<Spot>| {
                    if at_last { curve.last().copied() } else { curve.first().copied() }
                };
                strips[side].iter().map(|curve| Some(end(curve)?[1])).collect::<Option<Vec<f64>>>()
            });
            if let (Some(left), Some(right)) = (left, right) {
                picture.draw_seam(&stacks[1], [(&stacks[0], left), (&stacks[2], right)])?;
            }
        }
        Ok(Picture { stacks, ..picture })
    }

    /// Adds the cells and samples of an engine.
    pub fn add_outline(&mut self, outline: &decompose::Outline) -> Interruptible<()> {
        for [across, upward] in &outline.cells {
            let mut ends: [Option<Real>; 2] = Default::default();
            for (end, curve) in ends.iter_mut().zip(across) {
                let Some((poly, index)) = curve else { continue };
                *end = poly
                    .roots_at(self.axes[0], &Model::default())?
                    .and_then(|roots| roots.into_iter().nth(*index));
            }
            let columns = self.window.columns(ends.each_ref().map(Option::as_ref))?;
            let [lower, upper] = [0, 1].map(|side| {
                let root = upward[side].as_ref().map(|(poly, index)| (poly, *index));
                self.window.trace(root, side, &columns, self.axes)
            });
            self.cells.push(polygon(&lower?, &upper?));
        }
        for (values, truth) in &outline.samples {
            let [x, y] = [0, 1].map(|axis| {
                values
                    .get(axis)
                    .map_or(Ok(self.window.0[axis].iter().sum::<f64>() / 2.0), Real::to_f64)
            });
            self.samples.push(([x?, y?], *truth));
        }
        Ok(())
    }

    /// Draws the cells over an interval, and returns the graphs of its roots.
    fn draw_strip(
        &mut self,
        stack: &Stack,
        ends: [Option<&Real>; 2],
    ) -> Interruptible<Vec<Vec<Spot>>> {
        let columns = self.window.columns(ends)?;
        let trace = |root, side| self.window.trace(root, side, &columns, self.axes);
        let curves: Vec<Vec<Spot>> = stack
            .roots
            .iter()
            .map(|root| trace(Some((&root.poly, root.index)), 0))
            .try_collect()?;
        let (bottom, top) = (trace(None, 0)?, trace(None, 1)?);
        if !columns.is_empty() {
            let edges: Vec<&Vec<Spot>> =
                [&bottom].into_iter().chain(&curves).chain([&top]).collect();
            let bands = edges.windows(2).zip(stack.truths.iter().step_by(2));
            self.areas.extend(
                bands.filter(|(_, truth)| **truth).map(|(pair, _)| polygon(pair[0], pair[1])),
            );
            let sections = curves.iter().zip(stack.truths.windows(3).step_by(2));
            self.lines.extend(
                sections
                    .filter(|(_, truths)| shows(truths))
                    .map(|(curve, truths)| (curve.clone(), truths[1])),
            );
        }
        Ok(curves)
    }

    /// Draws the cells over a point, given the stack on each side and the heights at which its curves arrive.
    fn draw_seam(&mut self, stack: &Stack, sides: [(&Stack, Vec<f64>); 2]) -> Interruptible<()> {
        let x = stack.x.to_f64()?;
        let heights: Vec<f64> = stack.roots.iter().map(|root| root.value.to_f64()).try_collect()?;
        let all =
            [f64::NEG_INFINITY].into_iter().chain(heights.iter().copied()).chain([f64::INFINITY]);
        let edges: Vec<f64> = all.map(|y| self.window.clamp(y)).collect();
        let mut segments = Vec::new();
        for (pair, &truth) in edges.windows(2).zip(stack.truths.iter().step_by(2)) {
            let middle = (pair[0] + pair[1]) / 2.0;
            let [left, right] = sides
                .each_ref()
                .map(|(side, arrivals)| side.truths[2 * arrivals.partition_point(|&y| y < middle)]);
            let is_drawn = shows(&[left, truth, right]);
            self.lines.extend(is_drawn.then(|| (vec![[x, pair[0]], [x, pair[1]]], truth)));
            segments.push(is_drawn.then_some(truth));
        }
        for (at, &y) in heights.iter().enumerate() {
            let curves = sides.iter().flat_map(|(side, arrivals)| {
                arrivals.iter().zip(side.truths.windows(3).step_by(2))
            });
            let arriving = curves.filter(|(arrival, truths)| {
                (*arrival - y).abs() < TOUCHING * self.window.height() && shows(truths)
            });
            let lines: Vec<bool> = arriving
                .map(|(_, truths)| truths[1])
                .chain(segments[at..=at + 1].iter().flatten().copied())
                .collect();
            let truth = stack.truths[2 * at + 1];
            let stands_out = if lines.is_empty() {
                truth != stack.truths[2 * at]
            } else {
                lines.contains(&!truth)
            };
            self.dots.extend(stands_out.then_some(([x, y], truth)));
        }
        Ok(())
    }
}
