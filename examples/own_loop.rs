//! A whole SMT solver for clauses over polynomial constraints: varisat proposes, and `nucad::Theory` objects.

use std::collections::BTreeMap;
use std::error::Error;

use nucad::{BoolTerm, Number, RealTerm, Theory, Verdict};
use varisat::{ExtendFormula, Lit};

pub type Model = BTreeMap<String, Number>;

/// A model of `clauses`, in which `n` stands for the `n`-th of the `atoms`, from 1, and `-n` for its negation.
pub fn solve(atoms: &[BoolTerm], clauses: &[Vec<isize>]) -> Result<Option<Model>, Box<dyn Error>> {
    let (mut core, mut theory) = (varisat::Solver::new(), Theory::default());
    for clause in clauses {
        core.add_clause(&Vec::from_iter(clause.iter().map(|&number| Lit::from_dimacs(number))));
    }
    while core.solve()? {
        theory.push();
        for literal in core.model().ok_or("the core has found an assignment")? {
            let atom = atoms[literal.index()].clone();
            theory.assert(literal, &if literal.is_positive() { atom } else { !atom })?;
        }
        let conflict = match theory.check_partial()? {
            Some(literals) => literals,
            None => match theory.check()? {
                Verdict::Feasible(model) => return Ok(Some(model)),
                Verdict::Infeasible(conflict) => conflict.tags,
            },
        };
        theory.pop()?;
        core.add_clause(&Vec::from_iter(conflict.into_iter().map(|literal| !literal)));
    }
    Ok(None)
}

pub fn main() -> Result<(), Box<dyn Error>> {
    let [x, y] = ["x", "y"].map(RealTerm::constant);
    let in_disc = |centre: i64| ((&x - centre).pow(2) + y.pow(2)).lt(1);
    let atoms = [in_disc(0), in_disc(5), (&x * &y).gt(4), y.gt(x.pow(2) + 2)];
    match solve(&atoms, &[vec![1, 2], vec![3, 4]])? {
        Some(model) => model.iter().for_each(|(name, value)| println!("{name} = {value}")),
        None => println!("unsat"),
    }
    Ok(())
}
