//! Writes a picture as SVG, with axes and a legend.

use itertools::Itertools;

use super::{Picture, Spot, escape};

const WIDTH: f64 = 560.0;
/// The height of a picture over one constant.
const BAND: f64 = 60.0;
const LEFT: f64 = 72.0;
const TOP: f64 = 16.0;
/// The room for the horizontal axis, and for each row of the legend.
const AXIS: f64 = 62.0;
const ROW: f64 = 22.0;

/// Blue and pale orange differ in lightness too, so they suit every kind of colour vision.
const STYLE: &str = "text{font:13px sans-serif;fill:#222}\
    .true{fill:#7cc0ea;stroke:#7cc0ea;stroke-width:.6}.false{fill:#fdf1dc}\
    .frame{fill:none;stroke:#222}.cell{fill:none;stroke:#555;stroke-width:.7}\
    .included,.excluded{fill:none;stroke:#003b66;stroke-width:2}.excluded{stroke-dasharray:6 5}\
    .in,.out{stroke:#003b66;stroke-width:1.8}.in{fill:#003b66}.out{fill:#fff}\
    .sample-in{fill:#000}.sample-out{fill:none;stroke:#b34700;stroke-width:1.5}";

struct Canvas<'a> {
    picture: &'a Picture,
    height: f64,
    lines: Vec<String>,
}

impl Picture {
    /// `names` are those of the one or two axes.
    pub fn svg(&self, names: &[&str]) -> String {
        let height = if names.len() == 2 { WIDTH } else { BAND };
        let mut canvas = Canvas { picture: self, height, lines: Vec::new() };
        canvas.shapes();
        names.iter().enumerate().for_each(|(axis, name)| canvas.axis(axis, name));
        let (width, height) = (LEFT + WIDTH + 24.0, canvas.legend());
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n\
         <title>The solution set over {}</title>\n<style>{STYLE}</style>\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n{}\n</svg>\n",
            names.iter().map(|name| escape(name)).join(" and "),
            canvas.lines.join("\n"),
        )
    }
}

fn marker(class: &str, [x, y]: Spot) -> String {
    match class {
        "sample-out" => {
            format!("<path class=\"{class}\" d=\"M{:.1} {:.1}l6 6m0 -6l-6 6\"/>", x - 3.0, y - 3.0)
        }
        _ => format!(
            "<circle class=\"{class}\" cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{}\"/>",
            if class == "sample-in" { 2.5 } else { 4.0 }
        ),
    }
}

impl Canvas<'_> {
    fn place(&self, [x, y]: Spot) -> Spot {
        let [[left, right], [bottom, top]] = self.picture.window.0;
        let shares = [(x - left) / (right - left), (top - y) / (top - bottom)]
            .map(|share| share.clamp(-10.0, 10.0));
        [LEFT + WIDTH * shares[0], TOP + self.height * shares[1]]
    }

    fn path(&mut self, element: &str, class: &str, spots: &[Spot]) {
        let points = spots
            .iter()
            .map(|&spot| self.place(spot))
            .map(|[x, y]| format!("{x:.1},{y:.1}"))
            .dedup()
            .join(" ");
        self.lines.extend(
            (!spots.is_empty())
                .then(|| format!("<{element} class=\"{class}\" points=\"{points}\"/>")),
        );
    }

    fn shapes(&mut self) {
        let picture = self.picture;
        let frame =
            format!("x=\"{LEFT}\" y=\"{TOP}\" width=\"{WIDTH}\" height=\"{}\"", self.height);
        self.lines.push(format!("<clipPath id=\"window\"><rect {frame}/></clipPath>"));
        self.lines.push(format!("<g clip-path=\"url(#window)\">\n<rect class=\"false\" {frame}/>"));
        picture.areas.iter().for_each(|area| self.path("polygon", "true", area));
        picture.cells.iter().for_each(|cell| self.path("polygon", "cell", cell));
        for (line, included) in &picture.lines {
            self.path("polyline", if *included { "included" } else { "excluded" }, line);
        }
        for (marks, [inside, outside]) in
            [(&picture.dots, ["in", "out"]), (&picture.samples, ["sample-in", "sample-out"])]
        {
            for &(spot, included) in marks {
                self.lines.push(marker(if included { inside } else { outside }, self.place(spot)));
            }
        }
        self.lines.push(format!("</g>\n<rect class=\"frame\" {frame}/>"));
    }

    fn axis(&mut self, axis: usize, name: &str) {
        let bottom = TOP + self.height;
        for (value, label) in ticks(self.picture.window.0[axis]) {
            let [x, y] = self.place([value, value]);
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
            _ => format!("translate(16 {}) rotate(-90)", TOP + self.height / 2.0),
        };
        self.lines.push(format!(
            "<text transform=\"{place}\" text-anchor=\"middle\">{}</text>",
            escape(name)
        ));
    }

    /// Explains what the picture holds, and returns the height of the whole.
    fn legend(&mut self) -> f64 {
        let Picture { lines, dots, cells, samples, .. } = self.picture;
        let on_edge = match self.height == BAND {
            true => ["value in the set", "value not in the set"],
            false => ["curve in the set", "curve not in the set"],
        };
        let entries = [
            ("true", "true", true),
            ("false", "false", true),
            ("included", on_edge[0], lines.iter().any(|line| line.1)),
            ("excluded", on_edge[1], lines.iter().any(|line| !line.1)),
            ("in", "point in the set", dots.iter().any(|dot| dot.1)),
            ("out", "point not in the set", dots.iter().any(|dot| !dot.1)),
            ("cell", "edge of a cell", !cells.is_empty()),
            ("sample-in", "true sample", samples.iter().any(|sample| sample.1)),
            ("sample-out", "false sample", samples.iter().any(|sample| !sample.1)),
        ];
        let mut y = 0.0;
        for (at, (class, meaning, _)) in entries.into_iter().filter(|entry| entry.2).enumerate() {
            let x = LEFT + WIDTH / 3.0 * (at % 3) as f64;
            y = TOP + self.height + AXIS + ROW * (at / 3) as f64;
            self.lines.push(match class {
                "true" | "false" => format!(
                    "<rect class=\"{class}\" x=\"{x:.1}\" y=\"{}\" width=\"28\" height=\"14\"/>",
                    y - 7.0
                ),
                "included" | "excluded" | "cell" => {
                    format!("<path class=\"{class}\" d=\"M{x:.1} {y}h28\"/>")
                }
                _ => marker(class, [x + 14.0, y]),
            });
            self.lines.push(format!(
                "<text x=\"{:.1}\" y=\"{}\">{meaning}</text>",
                x + 36.0,
                y + 4.0
            ));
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
