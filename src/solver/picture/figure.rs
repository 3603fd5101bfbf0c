//! Sets in one window, with their labels.

use super::label::of_name;
use super::window::Window;
use super::{Marked, Picture, Spot};

/// So many layers have colours that can be told apart.
pub const MOST_LAYERS: usize = 8;

/// Sets over the same one or two axes, as [`Plotter::draw`](crate::Plotter::draw) finds them.
///
/// In a label, `mu` or `\mu` is a Greek letter, `k_p` has a subscript, `x^2` and `x^{n+1}` have an exponent, and
/// text between backticks stays as it is.
#[derive(Clone, Debug)]
pub struct Figure {
    /// Shown above the frame, unless it is empty.
    pub title: String,
    /// The labels of the horizontal and the vertical axis. At first they are the names of the constants.
    pub axis_labels: [String; 2],
    /// From the lowest.
    pub layers: Vec<Layer>,
    pub(super) window: Window,
    pub(super) names: Vec<String>,
    /// The polygons of an engine's cells, and its samples.
    pub(super) cells: Vec<Vec<Spot>>,
    pub(super) samples: Vec<Marked<Spot>>,
}

/// The part of a set that lies in the window. A place is `[x, y]`; over one axis, `y` runs from −1 to 1.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Layer {
    /// Its text in the legend.
    pub label: String,
    /// Polygons that fill the set, and do not overlap.
    pub areas: Vec<Vec<[f64; 2]>>,
    /// The curves at which the truth value changes.
    pub outlines: Vec<Outline>,
    /// Points of the set that stand alone, or end an outline that is not included.
    pub included_points: Vec<[f64; 2]>,
    /// Points that are missing from an area, or from an outline that is included.
    pub excluded_points: Vec<[f64; 2]>,
}

/// A curve, as a path of short straight lines.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outline {
    /// A closed curve ends with its first point.
    pub points: Vec<[f64; 2]>,
    /// Whether the curve belongs to the set.
    pub is_included: bool,
}

impl Layer {
    fn new(label: &str, picture: &Picture) -> Layer {
        let Picture { window, areas, lines, dots, .. } = picture;
        let [included_points, excluded_points] = [true, false].map(|wanted| {
            let dots = dots.iter().filter(|&&(spot, kind)| kind == wanted && window.contains(spot));
            dots.map(|&(spot, _)| spot).collect()
        });
        let outlines = window.outlines(lines).into_iter();
        Layer {
            label: label.into(),
            areas: areas.iter().filter_map(|area| window.clip_polygon(area)).collect(),
            outlines: outlines
                .map(|(points, is_included)| Outline { points, is_included })
                .collect(),
            included_points,
            excluded_points,
        }
    }
}

impl Figure {
    /// There is at least one picture, and all have the same window. `names` are those of the one or two axes.
    pub(super) fn new(pictures: &[(&str, &Picture)], names: &[&str]) -> Figure {
        let first = pictures[0].1;
        debug_assert!(pictures.iter().all(|(_, picture)| picture.window == first.window));
        Figure {
            title: String::new(),
            axis_labels: [0, 1]
                .map(|axis| names.get(axis).copied().map(of_name).unwrap_or_default()),
            layers: pictures.iter().map(|(label, picture)| Layer::new(label, picture)).collect(),
            window: first.window,
            names: names.iter().map(|&name| name.into()).collect(),
            cells: first.cells.clone(),
            samples: first.samples.clone(),
        }
    }

    /// The least and the greatest value on each axis.
    pub fn window(&self) -> &[[f64; 2]] {
        &self.window.0[..self.names.len()]
    }
}
