//! Finds the lines that meet the unit circle, by quantifier elimination under a time limit.

use std::time::Duration;

use nucad::{BoolTerm, Error, RealTerm, Solver};

fn main() -> Result<(), Error> {
    let [x, y, slope, offset] = ["x", "y", "slope", "offset"].map(RealTerm::constant);
    let on_line = y.equals(slope * &x + offset);
    let on_circle = (x.pow(2) + y.pow(2)).equals(1);

    let mut solver = Solver::new();
    solver.options_mut().timeout = Some(Duration::from_secs(10));
    println!("{}", solver.eliminate(&BoolTerm::exists(&["x", "y"], on_line & on_circle))?);
    Ok(())
}
