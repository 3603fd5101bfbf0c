//! What `nucad plot` and the library draw.

use std::fs;

use nucad::{BoolTerm, Error, Layer, Plotter, RealTerm, Reason};

use crate::support::{Finished, command, finish};

fn plot(script: &str, flags: &[&str]) -> (Finished, String) {
    let folder = tempfile::tempdir().unwrap();
    let [input, output] = ["in.smt2", "out.svg"].map(|name| folder.path().join(name));
    fs::write(&input, script).unwrap();
    let done = finish(command(&["plot"]).arg(input).arg("-o").arg(&output).args(flags));
    (done, fs::read_to_string(output).unwrap_or_default())
}

/// The shapes of a class inside the frame, each as its points in pixels.
fn shapes(svg: &str, class: &str) -> Vec<Vec<(f64, f64)>> {
    let inside = svg.split("</g>").next().unwrap();
    let points = |line: &str| {
        let pairs = line
            .split("points=\"")
            .nth(1)
            .unwrap_or_default()
            .trim_end_matches("\"/>")
            .split_whitespace();
        pairs
            .map(|pair| pair.split_once(',').unwrap())
            .map(|(x, y)| (x.parse().unwrap(), y.parse().unwrap()))
            .collect()
    };
    inside.lines().filter(|line| line.contains(&format!("class=\"{class}\""))).map(points).collect()
}

fn area(polygon: &[(f64, f64)]) -> f64 {
    let edges = polygon.iter().zip(polygon.iter().cycle().skip(1));
    edges.map(|(a, b)| a.0 * b.1 - b.0 * a.1).sum::<f64>().abs() / 2.0
}

const PLANE: &str = "(declare-const x Real)(declare-const y Real)";

#[test]
fn an_open_disc_has_its_area_and_a_dashed_edge() {
    let (_, svg) =
        plot(&format!("{PLANE}(assert (< (+ (* x x) (* y y)) 1))"), &["--window", "-2,2,-2,2"]);
    let filled: f64 = shapes(&svg, "true").iter().map(|polygon| area(polygon)).sum();
    assert!((filled / (140.0 * 140.0) - std::f64::consts::PI).abs() < 0.01, "{filled}");
    assert_eq!([shapes(&svg, "excluded").len(), shapes(&svg, "included").len()], [1, 0]);
}

#[test]
fn isolated_points_and_curves_show() {
    let (_, svg) = plot(&format!("{PLANE}(assert (= (* y y) (* x x (- x 1))))"), &[]);
    assert_eq!(
        ["true", "included", "in", "out"].map(|class| shapes(&svg, class).len()),
        [0, 1, 1, 0]
    );
    let (_, svg) = plot(&format!("{PLANE}(assert (> (+ (* x x) (* y y)) 0))"), &[]);
    assert_eq!(
        ["included", "excluded", "in", "out"].map(|class| shapes(&svg, class).len()),
        [0, 0, 0, 1]
    );
}

#[test]
fn a_line_of_one_constant_has_its_name_escaped() {
    let (_, svg) = plot(
        "(declare-const |a<&| Real)(get-qe (exists ((t Real)) (and (= |a<&| (* t t)) (< |a<&| 2))))",
        &[],
    );
    assert!(svg.contains("a&#60;&#38;") && !svg.contains("a<&"));
    assert_eq!(["true", "included", "excluded"].map(|class| shapes(&svg, class).len()), [1, 1, 1]);
}

#[test]
fn a_third_constant_must_be_fixed() {
    let script = format!("{PLANE}(declare-const r Real)(assert (<= (+ (* x x) (* y y)) r))");
    let (done, _) = plot(&script, &[]);
    assert!(done.status == Some(1) && done.diagnostics.contains("x, y, r"), "{}", done.diagnostics);
    assert_eq!(shapes(&plot(&script, &["--fix", "r=1/2"]).1, "true").len(), 1);
    assert_eq!(shapes(&plot(&script, &["--fix", "r=-1"]).1, "true").len(), 0);
    assert!(plot(&script, &["--fix", "r=1", "--fix", "s=1"]).0.diagnostics.contains("--fix s"));
}

#[test]
fn the_cells_of_either_engine_tile_the_window() {
    for engine in ["calc", "nucad"] {
        let script = format!("{PLANE}(assert (and (< (+ (* x x) (* y y)) 1) (> y (* x x))))");
        let (_, svg) = plot(&script, &["--cells", "--engine", engine, "--window", "-2,2,-2,2"]);
        let clipped = |polygon: Vec<(f64, f64)>| {
            area(&Vec::from_iter(polygon.into_iter().map(|(x, y)| (x, y.clamp(16.0, 576.0)))))
        };
        let covered: f64 = shapes(&svg, "cell").into_iter().map(clipped).sum();
        assert!((covered / (560.0 * 560.0) - 1.0).abs() < 0.01, "{engine}: {covered}");
        assert!(!shapes(&svg, "sample-in").is_empty() && !shapes(&svg, "sample-out").is_empty());
    }
}

/// Draws into a file of this name, and returns its bytes if there is one.
fn draw(name: &str, flags: &[&str]) -> (Finished, Option<Vec<u8>>) {
    let folder = tempfile::tempdir().unwrap();
    let done = finish(command(&["plot", "-o", name]).args(flags).current_dir(&folder));
    (done, fs::read(folder.path().join(name)).ok())
}

fn svg(flags: &[&str]) -> String {
    let (done, bytes) = draw("out.svg", flags);
    String::from_utf8(bytes.expect(&done.diagnostics)).unwrap()
}

#[test]
fn a_file_has_the_format_of_its_extension() {
    let formats: [(&str, &[u8]); 5] = [
        ("a.svg", b"<svg"),
        ("a", b"<svg"),
        ("a.pdf", b"%PDF"),
        ("a.PDF", b"%PDF"),
        ("a.png", b"\x89PNG"),
    ];
    for (name, start) in formats {
        assert!(draw(name, &["-e", "x^2 < 2"]).1.unwrap().starts_with(start), "{name}");
    }
    let (done, file) = draw("a.jpg", &["-e", "x^2 < 2"]);
    assert!(done.diagnostics.contains(".svg, .pdf or .png"), "{}", done.diagnostics);
    assert_eq!((done.status, file), (Some(2), None));
}

#[test]
fn text_shows_in_every_format_or_is_refused() {
    for name in ["a.pdf", "a.png"] {
        let titled = |title| draw(name, &["-e", "x^2 < 2", "--title", title]);
        let [first, again, other] = ["mu", "μ", "nu"].map(|title| titled(title).1.unwrap());
        assert!(first == again && first != other, "{name}");
        let (done, file) = titled("图");
        assert!(file.is_none() && done.diagnostics.contains("no '图'"), "{}", done.diagnostics);
    }
}

#[test]
fn labels_are_typeset() {
    let flags = ["-e", "find k_p <= mu", "--layer", "mu^2 < 1", "--title", "`beta_1` & \\beta _"];
    let picture = svg(&flags);
    let texts = [
        ">k<tspan class=\"small\" dy=\"4\">p</tspan><tspan dy=\"-4\"> ≤ μ</tspan><",
        ">μ<tspan class=\"small\" dy=\"-5\">2</tspan>",
        ">μ</text>",
        ">beta_1 &#38; β _<",
    ];
    texts.iter().for_each(|text| assert!(picture.contains(text), "{text}"));
    let picture = svg(&[&flags[..], &["--label", "stable", "--y-label", "gain"]].concat());
    assert!(picture.contains(">stable<") && picture.contains(">gain<"));
    assert!(
        !picture.contains(texts[0]) && picture.contains(texts[1]) && !picture.contains(texts[2])
    );
}

#[test]
fn faults_in_layers_are_named() {
    let faults: [(&[&str], &str); 6] = [
        (&["--layer", "x <"], "--layer 'x <'"),
        (&["--layer", "x < 1; x > 2"], "one formula"),
        (&["--layer", "y < z"], "x, y, z"),
        (&["--label", "a", "--label", "b"], "more labels"),
        (&["--layer", "x < 1", "--cells"], "--cells"),
        (&["--outlines", "a.json"], ".csv"),
    ];
    for (flags, cause) in faults {
        let (done, file) = draw("a.svg", &[&["-e", "x > 0"], flags].concat());
        assert!(file.is_none() && done.diagnostics.contains(cause), "{}", done.diagnostics);
    }
}

/// The corners of one layer's outlines.
fn corners(script: &str, name: &str, flags: &[&str], layer: &str) -> Vec<[f64; 2]> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), script).unwrap();
    let mut plot = command(&["plot", name, "-o", "a.svg", "--outlines", "a.csv"]);
    let done = finish(plot.args(flags).current_dir(&folder));
    let table = fs::read_to_string(folder.path().join("a.csv")).expect(&done.diagnostics);
    let rows = table.lines().map(|row| Vec::from_iter(row.split(',')));
    let own = rows.filter(|row| row[0] == layer);
    own.map(|row| [row[3], row[4]].map(|cell| cell.parse().unwrap())).collect()
}

#[test]
fn assumptions_and_fixed_values_limit_every_layer_and_another_layer_does_not() {
    let leftmost = |corners: Vec<[f64; 2]>| corners.iter().map(|at| at[0]).fold(f64::MAX, f64::min);
    let script = format!("{PLANE}(declare-const r Real)(assert (> x 1))");
    for circle in ["(= (+ (* x x) (* y y)) r)", "(x^2 + y^2) = r"] {
        let flags = ["--layer", circle, "--fix", "r=4"];
        let alone = corners(&script, "a.smt2", &flags, "2");
        let limited = corners(&format!("{script}(get-qe (> y 0))"), "a.smt2", &flags, "2");
        assert!((leftmost(alone) + 2.0).abs() < 1e-6 && (leftmost(limited) - 1.0).abs() < 1e-6);
    }
    let level = corners("y > 3", "a.nucad", &["--layer", "x > 0"], "1");
    assert!(!level.is_empty() && level.iter().all(|at| at[1] == 3.0));
}

fn pairs(points: &[[f64; 2]]) -> Vec<(f64, f64)> {
    points.iter().map(|&[x, y]| (x, y)).collect()
}

#[test]
fn the_library_gives_coordinates_that_are_cut_to_the_window() {
    let [x, y] = ["x", "y"].map(RealTerm::constant);
    let square = x.pow(2) + y.pow(2);
    let layers = [("a", square.le(1) & square.gt(0)), ("b", (&x * &y).gt(1))];
    let figure = Plotter::default().draw(&layers, &[x, y], &[[-2.0, 2.0]; 2]).unwrap();
    let [disc, beyond] = &figure.layers[..] else { panic!("two layers") };
    let filled = |layer: &Layer| layer.areas.iter().map(|part| area(&pairs(part))).sum::<f64>();

    let [circle] = &disc.outlines[..] else { panic!("one outline") };
    assert!(circle.is_included && circle.points.first() == circle.points.last());
    for size in [area(&pairs(&circle.points)), filled(disc)] {
        assert!((size - std::f64::consts::PI).abs() < 1e-3, "{size}");
    }
    assert_eq!((disc.included_points.len(), &disc.excluded_points[..]), (0, &[[0.0; 2]][..]));

    assert!((filled(beyond) - 2.0 * (3.0 - 4f64.ln())).abs() < 1e-3);
    assert_eq!(beyond.outlines.len(), 2);
    for branch in &beyond.outlines {
        let is_right = |[x, y]: &[f64; 2]| (x * y - 1.0).abs() < 1e-3 && y.abs() <= 2.0;
        assert!(!branch.is_included && branch.points.iter().all(is_right));
    }
}

#[test]
fn the_chosen_window_holds_every_layer() {
    let [x, y] = ["x", "y"].map(RealTerm::constant);
    let discs = [0, 10].map(|centre| ("", ((&x - centre).pow(2) + y.pow(2)).lt(1)));
    let figure = Plotter::default().draw(&discs, &[x, y], &[]).unwrap();
    assert!(figure.window()[0][0] < -1.0 && figure.window()[0][1] > 11.0);
    for layer in &figure.layers {
        assert!((area(&pairs(&layer.outlines[0].points)) - std::f64::consts::PI).abs() < 0.01);
    }
}

#[test]
fn a_plotter_refuses_wrong_calls_and_can_be_stopped() {
    let (plotter, x) = (Plotter::default(), RealTerm::constant("x"));
    let (layers, axis) = ([("", x.pow(2).lt(2))], [x.clone()]);
    let none: [(&str, BoolTerm); 0] = [];
    let refused = [
        plotter.draw(&none, &axis, &[]),
        plotter.draw(&layers, &[], &[]),
        plotter.draw(&layers, &[x.clone(), x.clone()], &[]),
        plotter.draw(&layers, &[&x + 1], &[]),
        plotter.draw(&layers, &axis, &[[1.0, f64::NAN]]),
        plotter.draw(&layers, &axis, &[[0.0, 1.0]; 2]),
    ];
    assert!(refused.iter().all(|result| matches!(result, Err(Error::Term(_)))));
    std::thread::scope(|scope| drop(scope.spawn(|| plotter.interrupt())));
    assert_eq!(plotter.draw(&layers, &axis, &[]).err(), Some(Error::Unknown(Reason::Interrupted)));
    assert!(plotter.draw(&layers, &axis, &[]).is_ok());
}
