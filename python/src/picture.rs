//! Figures, and their files.

use std::io::ErrorKind;
use std::path::PathBuf;

use nucad::{Layer, Plotter};
use pyo3::prelude::*;

use crate::limits::{Kind, Limits};
use crate::term::Term;
use crate::{Error, raise};

type Points = Vec<(f64, f64)>;

/// Its areas, its outlines with whether each is included, and its included and excluded points.
type Shapes = (Vec<Points>, Vec<(Points, bool)>, Points, Points);

fn shapes(layer: &Layer) -> Shapes {
    let points = |places: &Vec<[f64; 2]>| places.iter().map(|&[x, y]| (x, y)).collect::<Points>();
    (
        layer.areas.iter().map(points).collect(),
        layer.outlines.iter().map(|own| (points(&own.points), own.is_included)).collect(),
        points(&layer.included_points),
        points(&layer.excluded_points),
    )
}

/// The SVG, the window, and the shapes of each layer. The `texts` are the title and the labels of the axes.
#[pyfunction]
pub fn draw(
    py: Python,
    layers: Vec<(String, Term)>,
    axes: Vec<Term>,
    window: Vec<[f64; 2]>,
    texts: [Option<String>; 3],
    timeout: Option<f64>,
) -> PyResult<(String, Points, Vec<Shapes>)> {
    let layers = Vec::from_iter(layers.into_iter().map(|(label, own)| (label, own.0.formula())));
    let (axes, shared) =
        (Vec::from_iter(axes.iter().map(|axis| axis.0.real())), Plotter::default());
    let stopper = shared.clone();
    let figure = Limits::with(move || stopper.interrupt()).run(py, Kind::Search, timeout, |left| {
        let mut plotter = shared.clone();
        plotter.options.timeout = left;
        plotter.draw(&layers, &axes, &window)
    });
    let mut figure = figure?.map_err(raise)?;
    for (place, text) in [&mut figure.title].into_iter().chain(&mut figure.axis_labels).zip(texts) {
        if let Some(text) = text {
            *place = text;
        }
    }
    let window = figure.window().iter().map(|&[least, greatest]| (least, greatest)).collect();
    Ok((figure.svg(), window, figure.layers.iter().map(shapes).collect()))
}

#[pyfunction]
pub fn save_picture(py: Python, svg: &str, path: PathBuf) -> PyResult<()> {
    py.detach(|| nucad::save_picture(svg, path)).map_err(|error| match error.kind() {
        ErrorKind::InvalidInput => Error::new_err(error.to_string()),
        _ => error.into(),
    })
}
