//! What `nucad plot` draws.

use std::fs;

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
    assert_eq!([shapes(&svg, "excluded").len(), shapes(&svg, "included").len()], [2, 0]);
}

#[test]
fn isolated_points_and_curves_show() {
    let (_, svg) = plot(&format!("{PLANE}(assert (= (* y y) (* x x (- x 1))))"), &[]);
    assert_eq!(
        ["true", "included", "in", "out"].map(|class| shapes(&svg, class).len()),
        [0, 2, 1, 0]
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
