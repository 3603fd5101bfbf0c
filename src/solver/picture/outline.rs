//! Cuts traced shapes to the window, and joins the pieces of a curve.

use itertools::Itertools;

use super::tuning::JOINING;
use super::window::Window;
use super::{Marked, Spot};

impl Window {
    pub(super) fn contains(&self, spot: Spot) -> bool {
        spot.iter().zip(self.0).all(|(value, [low, high])| (low..=high).contains(value))
    }

    /// `path` with a corner wherever it crosses the lower or the upper edge. Traces never pass the other two.
    fn with_crossings(&self, path: &[Spot]) -> Vec<Spot> {
        let [bottom, top] = self.0[1];
        let mut spots = Vec::from_iter(path.first().copied());
        for (&[x0, y0], &[x1, y1]) in path.iter().tuple_windows() {
            let edges = if y0 < y1 { [bottom, top] } else { [top, bottom] };
            let crossed = edges.into_iter().filter(|&y| y0.min(y1) < y && y < y0.max(y1));
            spots.extend(crossed.map(|y| [x0 + (x1 - x0) * ((y - y0) / (y1 - y0)), y]));
            spots.push([x1, y1]);
        }
        spots
    }

    /// The part of a polygon in the window, if there is one.
    pub(super) fn clip_polygon(&self, polygon: &[Spot]) -> Option<Vec<Spot>> {
        let [bottom, top] = self.0[1];
        let corners = self.with_crossings(polygon).into_iter();
        let corners = corners.map(|[x, y]| [x, y.clamp(bottom, top)]).dedup().collect_vec();
        (!corners.iter().map(|[_, y]| y).all_equal()).then_some(corners)
    }

    /// The parts of `lines` in the window. Those of one kind that meet are joined.
    pub(super) fn outlines(&self, lines: &[Marked<Vec<Spot>>]) -> Vec<Marked<Vec<Spot>>> {
        let mut pieces = Vec::new();
        for (line, is_included) in lines {
            let spots = self.with_crossings(line);
            let inside = spots.split(|&spot| !self.contains(spot));
            let visible = inside.filter(|piece| !piece.iter().all_equal());
            pieces.extend(visible.map(|piece| (piece.to_vec(), *is_included)));
        }
        pieces.reverse();
        let mut outlines = Vec::new();
        while let Some((mut path, is_included)) = pieces.pop() {
            for _end in 0..2 {
                path.reverse();
                while let Some(next) = self.take_sequel(&mut pieces, &path, is_included) {
                    path.extend(next);
                }
            }
            if path.len() > 2 && self.meet(path[0], path[path.len() - 1]) {
                path.push(path[0]);
            }
            outlines.push((path, is_included));
        }
        outlines
    }

    /// Takes a piece that meets the end of `path`, and turns it to start there.
    fn take_sequel(
        &self,
        pieces: &mut Vec<Marked<Vec<Spot>>>,
        path: &[Spot],
        is_included: bool,
    ) -> Option<Vec<Spot>> {
        let meets = |spot: Option<&Spot>| {
            spot.zip(path.last()).is_some_and(|(&one, &other)| self.meet(one, other))
        };
        let at = pieces.iter().rposition(|(piece, kind)| {
            *kind == is_included && (meets(piece.first()) || meets(piece.last()))
        })?;
        let (mut piece, _) = pieces.remove(at);
        if !meets(piece.first()) {
            piece.reverse();
        }
        Some(piece)
    }

    fn meet(&self, one: Spot, other: Spot) -> bool {
        let gaps = [one[0] - other[0], one[1] - other[1]];
        gaps.iter().zip(self.0).all(|(gap, [low, high])| gap.abs() < JOINING * (high - low))
    }
}
