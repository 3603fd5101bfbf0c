//! Intersects a circle with a hyperbola, exactly, and explains why a further demand cannot be met.

use nucad::{Answer, Error, RealTerm, Solver};

fn main() -> Result<(), Error> {
    let [x, y] = ["x", "y"].map(RealTerm::constant);
    let mut solver = Solver::new();
    solver.assert_named("circle", &(x.pow(2) + y.pow(2)).equals(7))?;
    solver.assert_named("hyperbola", &(&x * &y).equals(3))?;
    assert_eq!(solver.check(), Answer::Sat);
    for (name, value) in solver.model()?.reals {
        println!("{name} = {value}, about {}", value.to_f64());
    }

    solver.assert_named("far", &x.gt(3))?;
    assert_eq!(solver.check(), Answer::Unsat);
    println!("these conflict: {:?}", solver.unsat_core()?.names);
    Ok(())
}
