//! Writes a figure as SVG, with axes and a legend.

use itertools::Itertools;

use super::figure::{Figure, Layer, MOST_LAYERS};
use super::label::Line;
use super::{Picture, Spot, escape};

const WIDTH: f64 = 560.0;
/// The height of a picture over one constant, and of each layer if there are several.
const BAND: f64 = 60.0;
const LAYER_BAND: f64 = 36.0;
const LEFT: f64 = 72.0;
const TOP: f64 = 16.0;
/// The room for the horizontal axis, and for each line of the title and the legend.
const AXIS: f64 = 62.0;
const ROW: f64 = 22.0;
/// The legend has so many columns, and an entry takes as many as it needs.
const COLUMNS: usize = 3;
/// The characters that fit into a column of the legend, and into a line of the title.
const COLUMN_LENGTH: usize = 21;
const TITLE_LENGTH: usize = 60;

/// Blue and pale orange differ in lightness too, so they suit every kind of colour vision.
const STYLE: &str = "text{font:13px sans-serif;fill:#222}.title{font-size:16px}.small{font-size:75%}\
    .true{fill:#7cc0ea;stroke:#7cc0ea;stroke-width:.6}.false{fill:#fdf1dc}\
    .frame{fill:none;stroke:#222}.cell{fill:none;stroke:#555;stroke-width:.7}\
    .included,.excluded{fill:none;stroke:#003b66;stroke-width:2}.excluded{stroke-dasharray:6 5}\
    .in,.out{stroke:#003b66;stroke-width:1.8}.in{fill:#003b66}.out{fill:#fff}\
    .sample-in{fill:#000}.sample-out{fill:none;stroke:#b34700;stroke-width:1.5}";

/// After Okabe and Ito, for the same reason. Their yellow is too pale for a line, so a brown stands for it.
const COLOURS: [&str; MOST_LAYERS] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#7a4a12"];
/// Lower layers show through.
const OPACITY: f64 = 0.3;
/// For the marks of the legend that stand for all layers.
const NEUTRAL: &str = "#555";

/// `None` leaves a mark as [`STYLE`] has it.
type Colour = Option<&'static str>;

/// A mark of the legend with its meaning.
struct Entry<'a> {
    class: &'static str,
    colour: Colour,
    meaning: &'a str,
}

struct Canvas<'a> {
    figure: &'a Figure,
    /// Of the frame.
    top: f64,
    height: f64,
    lines: Vec<String>,
}

impl Picture {
    /// `names` are those of the one or two axes.
    pub fn svg(&self, names: &[&str]) -> String {
        Figure::new(&[("", self)], names).svg()
    }
}

impl Figure {
    /// The picture, with axes and a legend. [`save_picture`](crate::save_picture) writes it to a file.
    pub fn svg(&self) -> String {
        let height = match self.names.len() {
            1 => BAND.max(LAYER_BAND * self.layers.len() as f64),
            _ => WIDTH,
        };
        let mut canvas = Canvas { figure: self, top: TOP, height, lines: Vec::new() };
        canvas.title();
        canvas.shapes();
        (0..self.names.len()).for_each(|axis| canvas.axis(axis));
        let (width, height) = (LEFT + WIDTH + 24.0, canvas.legend());
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n\
         <title>The solution set over {}</title>\n<style>{STYLE}</style>\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n{}\n</svg>\n",
            self.names.iter().map(|name| escape(name)).join(" and "),
            canvas.lines.join("\n"),
        )
    }

    fn colour(&self, layer: usize) -> Colour {
        (self.layers.len() > 1).then(|| COLOURS[layer % MOST_LAYERS])
    }

    /// What the picture holds.
    fn entries(&self) -> Vec<Entry<'_>> {
        let mut entries = Vec::new();
        for (at, layer) in self.layers.iter().enumerate() {
            let meaning = if layer.label.is_empty() { "true" } else { &layer.label };
            let class = match layer {
                _ if self.layers.len() == 1 || !layer.areas.is_empty() => "true",
                Layer { outlines, .. } if !outlines.is_empty() => "included",
                Layer { included_points, .. } if !included_points.is_empty() => "in",
                _ => "true",
            };
            entries.push(Entry { class, colour: self.colour(at), meaning });
        }
        let on_edge = match self.names.len() {
            1 => ["value in the set", "value not in the set"],
            _ => ["curve in the set", "curve not in the set"],
        };
        let outlines = || self.layers.iter().flat_map(|layer| &layer.outlines);
        let any = |has: fn(&Layer) -> bool| self.layers.iter().any(has);
        let marks = [
            ("false", "false", self.layers.len() == 1),
            ("included", on_edge[0], outlines().any(|outline| outline.is_included)),
            ("excluded", on_edge[1], outlines().any(|outline| !outline.is_included)),
            ("in", "point in the set", any(|layer| !layer.included_points.is_empty())),
            ("out", "point not in the set", any(|layer| !layer.excluded_points.is_empty())),
            ("cell", "edge of a cell", !self.cells.is_empty()),
            ("sample-in", "true sample", self.samples.iter().any(|sample| sample.1)),
            ("sample-out", "false sample", self.samples.iter().any(|sample| !sample.1)),
        ];
        let colour = self.colour(0).and(Some(NEUTRAL));
        let shown = marks.into_iter().filter(|&(_, _, is_shown)| is_shown);
        entries.extend(shown.map(|(class, meaning, _)| Entry { class, colour, meaning }));
        entries
    }
}

/// The attributes that give a mark its looks.
fn looks(class: &str, colour: Colour) -> String {
    match (class, colour) {
        (_, None) => format!("class=\"{class}\""),
        ("true" | "in", Some(colour)) => {
            format!("class=\"{class}\" style=\"fill:{colour};stroke:{colour}\"")
        }
        (_, Some(colour)) => format!("class=\"{class}\" style=\"stroke:{colour}\""),
    }
}

fn marker(class: &str, colour: Colour, [x, y]: Spot) -> String {
    let looks = looks(class, colour);
    match class {
        "sample-out" => {
            format!("<path {looks} d=\"M{:.1} {:.1}l6 6m0 -6l-6 6\"/>", x - 3.0, y - 3.0)
        }
        _ => format!(
            "<circle {looks} cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{}\"/>",
            if class == "sample-in" { 2.5 } else { 4.0 }
        ),
    }
}

impl Entry<'_> {
    fn mark(&self, [x, y]: Spot) -> String {
        let looks = looks(self.class, self.colour);
        match self.class {
            "true" | "false" => format!(
                "<rect {looks} fill-opacity=\"{}\" x=\"{x:.1}\" y=\"{}\" width=\"28\" height=\"14\"/>",
                self.colour.map_or(1.0, |_| OPACITY),
                y - 7.0
            ),
            "included" | "excluded" | "cell" => format!("<path {looks} d=\"M{x:.1} {y}h28\"/>"),
            _ => marker(self.class, self.colour, [x + 14.0, y]),
        }
    }
}

impl Canvas<'_> {
    /// Over one axis, each layer has a band of its own.
    fn place(&self, layer: usize, [x, y]: Spot) -> Spot {
        let [[left, right], [bottom, top]] = self.figure.window.0;
        let [across, down] = [(x - left) / (right - left), (top - y) / (top - bottom)]
            .map(|share| share.clamp(-10.0, 10.0));
        let down = match self.figure.names.len() {
            1 => (layer as f64 + down) / self.figure.layers.len().max(1) as f64,
            _ => down,
        };
        [LEFT + WIDTH * across, self.top + self.height * down]
    }

    fn path(&mut self, layer: usize, element: &str, class: &str, spots: &[Spot]) {
        let points = spots
            .iter()
            .map(|&spot| self.place(layer, spot))
            .map(|[x, y]| format!("{x:.1},{y:.1}"))
            .dedup()
            .join(" ");
        let looks = looks(class, self.figure.colour(layer));
        self.lines.extend(
            (!spots.is_empty()).then(|| format!("<{element} {looks} points=\"{points}\"/>")),
        );
    }

    fn dot(&mut self, layer: usize, class: &str, spot: Spot) {
        self.lines.push(marker(class, self.figure.colour(layer), self.place(layer, spot)));
    }

    fn title(&mut self) {
        for line in Line::typeset(&self.figure.title).wrapped(TITLE_LENGTH) {
            self.lines.push(format!(
                "<text class=\"title\" x=\"{}\" y=\"{}\" text-anchor=\"middle\">{}</text>",
                LEFT + WIDTH / 2.0,
                self.top + 10.0,
                line.markup()
            ));
            self.top += ROW;
        }
    }

    fn shapes(&mut self) {
        let Figure { layers, cells, samples, .. } = self.figure;
        let is_alone = layers.len() == 1;
        let frame =
            format!("x=\"{LEFT}\" y=\"{}\" width=\"{WIDTH}\" height=\"{}\"", self.top, self.height);
        self.lines.push(format!("<clipPath id=\"window\"><rect {frame}/></clipPath>"));
        self.lines.push("<g clip-path=\"url(#window)\">".into());
        self.lines.extend(is_alone.then(|| format!("<rect class=\"false\" {frame}/>")));
        for (at, layer) in layers.iter().enumerate() {
            // The group is translucent as a whole, so that no seam shows between its polygons.
            self.lines.extend((!is_alone).then(|| format!("<g opacity=\"{OPACITY}\">")));
            layer.areas.iter().for_each(|area| self.path(at, "polygon", "true", area));
            self.lines.extend((!is_alone).then(|| "</g>".into()));
        }
        cells.iter().for_each(|cell| self.path(0, "polygon", "cell", cell));
        for (at, layer) in layers.iter().enumerate() {
            for outline in &layer.outlines {
                let class = if outline.is_included { "included" } else { "excluded" };
                self.path(at, "polyline", class, &outline.points);
            }
        }
        for (at, layer) in layers.iter().enumerate() {
            layer.included_points.iter().for_each(|&spot| self.dot(at, "in", spot));
            layer.excluded_points.iter().for_each(|&spot| self.dot(at, "out", spot));
        }
        for &(spot, truth) in samples {
            self.dot(0, if truth { "sample-in" } else { "sample-out" }, spot);
        }
        self.lines.push(format!("</g>\n<rect class=\"frame\" {frame}/>"));
    }

    fn axis(&mut self, axis: usize) {
        let bottom = self.top + self.height;
        for (value, label) in ticks(self.figure.window.0[axis]) {
            let [x, y] = self.place(0, [value, value]);
            self.lines.push(match axis {
                0 => format!(
                    "<path class=\"frame\" d=\"M{x:.1} {bottom}v5\"/><text x=\"{x:.1}\" y=\"{}\" text-anchor=\"middle\">{label}</text>",
                    bottom + 19.0
                ),
                _ => format!(
                    "<path class=\"frame\" d=\"M{LEFT} {y:.1}h-5\"/><text x=\"{}\" y=\"{:.1}\" text-anchor=\"end\">{label}</text>",
                    LEFT - 8.0,
                    y + 4.0
                ),
            });
        }
        let place = match axis {
            0 => format!("translate({} {})", LEFT + WIDTH / 2.0, bottom + 38.0),
            _ => format!("translate(16 {}) rotate(-90)", self.top + self.height / 2.0),
        };
        self.lines.push(format!(
            "<text transform=\"{place}\" text-anchor=\"middle\">{}</text>",
            Line::typeset(&self.figure.axis_labels[axis]).markup()
        ));
    }

    /// Explains what the picture holds, and returns the height of the whole.
    fn legend(&mut self) -> f64 {
        let (mut column, mut y) = (0, self.top + self.height + AXIS);
        for entry in self.figure.entries() {
            let meaning = Line::typeset(entry.meaning);
            let columns = meaning.length().div_ceil(COLUMN_LENGTH).clamp(1, COLUMNS);
            if column + columns > COLUMNS {
                (column, y) = (0, y + ROW);
            }
            let x = LEFT + WIDTH * column as f64 / COLUMNS as f64;
            self.lines.push(entry.mark([x, y]));
            for (at, line) in meaning.wrapped(COLUMNS * COLUMN_LENGTH).iter().enumerate() {
                y += if at > 0 { ROW } else { 0.0 };
                let text = line.markup();
                self.lines.push(format!(
                    "<text x=\"{:.1}\" y=\"{}\">{text}</text>",
                    x + 36.0,
                    y + 4.0
                ));
            }
            column += columns;
        }
        y + ROW
    }
}

/// Round numbers between two ends, with their labels.
fn ticks([low, high]: [f64; 2]) -> Vec<(f64, String)> {
    let rough = (high - low) / 8.0;
    let exponent = rough.log10().floor();
    let steps = [1.0, 2.0, 5.0, 10.0].map(|digit| digit * 10f64.powf(exponent));
    let step = steps.into_iter().find(|&step| step >= rough).unwrap_or(rough);
    let decimals = (-step.log10().floor()).max(0.0) as usize;
    let label = |value: f64| match decimals > 6 || high.abs().max(low.abs()) >= 1e7 {
        true => format!("{value:.2e}"),
        false => format!("{value:.decimals$}"),
    };
    let values = (0..10).map(|at| ((low / step).ceil() + f64::from(at)) * step + 0.0);
    values
        .filter(|&value| value <= high)
        .map(|value| (value, label(value).replace('-', "−")))
        .collect()
}
