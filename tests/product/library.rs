//! The interface for Rust programs.

use nucad::{
    Answer, BigRational, BoolTerm, Error, Function, Number, QeForm, RealTerm, Reason, Solver, Sort,
    Term,
};

#[test]
fn a_model_is_exact() -> Result<(), Error> {
    let ([x, y], p) = (["x", "y"].map(RealTerm::constant), BoolTerm::constant("p"));
    let fraction = BigRational::new("-123456789012345678901234567891".parse().unwrap(), 128.into());
    let mut solver = Solver::new();
    solver.assert(&BoolTerm::all([x.pow(3).equals(2), p.ite(&y, 0).equals(fraction.clone())]))?;
    assert_eq!(solver.model(), Err(Error::NoModel));
    assert_eq!(solver.check(), Answer::Sat);
    let model = solver.model()?;
    assert_eq!((&model.reals["y"], model.bools["p"]), (&Number::Rational(fraction), true));
    let Number::Irrational(root) = &model.reals["x"] else { panic!("{model:?}") };
    let (lower, upper) = root.enclosure(100);
    assert!(root.index() == 0 && lower.pow(3) < BigRational::from_integer(2.into()));
    assert!(upper.pow(3) > BigRational::from_integer(2.into()));
    assert!((model.reals["x"].to_f64() - 2f64.cbrt()).abs() < 1e-12);
    assert!(solver.holds(&x.equals(model.reals["x"].clone()))?);
    Ok(())
}

#[test]
fn a_core_leaves_out_what_is_not_needed() -> Result<(), Error> {
    let [x, y] = ["x", "y"].map(RealTerm::constant);
    let mut solver = Solver::new();
    solver.push();
    solver.assert_named("gone", &x.lt(0))?;
    solver.pop()?;
    assert_eq!(solver.pop(), Err(Error::EmptyStack));
    solver.assert_named("idle", &y.gt(0))?;
    solver.assert_named("disc", &(x.pow(2) + y.pow(2)).lt(1))?;
    assert_eq!(solver.check_assuming(&[y.lt(5), x.abs().gt(1)])?, Answer::Unsat);
    let core = solver.unsat_core()?;
    assert_eq!((core.names, core.assumptions), (vec!["disc".to_string()], vec![1]));
    Ok(())
}

#[test]
fn a_quantifier_binds_its_names_only_inside() -> Result<(), Error> {
    let [x, y] = ["x", "y"].map(RealTerm::constant);
    let has_root = BoolTerm::exists(&["x"], (&x * &x).equals(&y));
    let mut solver = Solver::new();
    solver.assert(&(x.equals(5) & y.equals(4) & &has_root))?;
    assert_eq!(solver.check(), Answer::Sat);
    assert_eq!(solver.check_assuming(&[BoolTerm::forall(&["y"], &has_root)])?, Answer::Unsat);
    Ok(())
}

#[test]
fn results_of_every_form_can_be_asserted() -> Result<(), Error> {
    let [x, a, b] = ["x", "a", "b"].map(RealTerm::constant);
    let formula = BoolTerm::exists(&["x"], (x.pow(3) - &x).equals(&a) & x.lt(&b));
    for form in [QeForm::Plain, QeForm::Roots, QeForm::Cells] {
        let mut solver = Solver::new();
        solver.options_mut().qe_form = form;
        let result = solver.eliminate(&formula)?;
        assert!(!result.to_string().contains("exists"));
        assert_eq!(solver.check_assuming(&[result ^ &formula])?, Answer::Unsat, "{form:?}");
    }
    Ok(())
}

#[test]
fn an_interrupt_stops_one_check() -> Result<(), Error> {
    let mut solver = Solver::new();
    solver.assert(&RealTerm::constant("x").pow(2).equals(2))?;
    let handle = solver.interrupt_handle();
    std::thread::spawn(move || handle.interrupt()).join().unwrap();
    assert_eq!(solver.check(), Answer::Unknown(Reason::Interrupted));
    assert_eq!(solver.check(), Answer::Sat);
    Ok(())
}

#[test]
fn deep_terms_are_built_solved_shown_and_dropped() -> Result<(), Error> {
    let x = RealTerm::constant("x");
    let sum = (0..200_000).fold(x.clone(), |sum, _| sum + 1);
    let mut solver = Solver::new();
    solver.assert(&sum.equals(0))?;
    assert!(matches!(solver.assert(&x.pow(1 << 20).gt(0)), Err(Error::Term(_))));
    assert_eq!(solver.check(), Answer::Sat);
    assert_eq!(solver.value(&x)?.to_string(), "(- 200000.0)");
    assert_eq!(sum.to_string().matches("(+ ").count(), 200_000);
    Ok(())
}

#[test]
fn integers_roots_and_counting_work_in_the_library() -> Result<(), Error> {
    let ([m, n], x) = (["m", "n"].map(RealTerm::integer), RealTerm::constant("x"));
    let mut solver = Solver::new();
    solver.assert(&((&m * &n).equals(391) & m.gt(1) & m.lt(&n) & x.sqrt().equals(&m)))?;
    assert_eq!(solver.check(), Answer::Sat);
    let model = solver.model()?;
    assert_eq!([&model.integers["m"], &model.integers["n"]], [&17.into(), &23.into()]);
    let terms = [
        x.clone(),
        n.div_euclid(-5),
        n.rem_euclid(-5),
        (&x / 10).floor(),
        m.min(&n),
        m.max(&n),
        x.pow_ratio(3, 2),
    ];
    let values: Vec<f64> = terms.iter().map(|term| solver.value(term).unwrap().to_f64()).collect();
    assert_eq!(values, [289.0, -4.0, 3.0, 28.0, 17.0, 23.0, 4913.0]);
    let parts = [(2, x.is_integer()), (3, m.gt(20)), (4, n.gt(20))];
    assert!(solver.holds(&(BoolTerm::at_most(parts.clone(), 6) & !BoolTerm::at_least(parts, 7)))?);
    assert!(matches!(solver.assert(&x.rem_euclid(2).gt(0)), Err(Error::Term(_))));
    assert_eq!(
        solver.check_assuming(&[BoolTerm::exists(&["m"], m.pow(2).equals(2))])?,
        Answer::Unsat
    );
    Ok(())
}

#[test]
fn functions_and_sorts_work_in_the_library() -> Result<(), Error> {
    let light = Sort::Enumeration("Light".into(), vec!["red".into(), "green".into()]);
    let place = Sort::Uninterpreted("Place".into());
    let [here, there] = ["here", "there"].map(|name| Term::constant(name, &place));
    let shows = Function::new("shows", &[place], light.clone());
    let mut solver = Solver::new();
    solver.assert(&shows.apply([&here]).equals(Term::member("red", &light)))?;
    solver.assert(&!shows.apply([&here]).equals(shows.apply([&there])))?;
    assert_eq!(solver.check(), Answer::Sat);
    assert_eq!(solver.element(&shows.apply([&there]))?, "green");
    let model = solver.model()?;
    assert_ne!(model.elements["here"], model.elements["there"]);
    assert_eq!(solver.check_assuming(&[here.equals(&there)])?, Answer::Unsat);
    for faulty in [here.formula(), here.real().gt(0), here.equals(Term::member("blue", &light))] {
        assert!(matches!(solver.assert(&faulty), Err(Error::Term(_))), "{faulty}");
    }

    // An elimination names applications as they were written.
    let [x, y] = ["x", "y"].map(RealTerm::constant);
    let cost = Function::new("cost", &[Sort::Real, light.clone()], Sort::Real);
    let argument = y.sqrt() / &y + RealTerm::integer("n").rem_euclid(3) + y.floor();
    let parameter = cost.apply([argument.into(), Term::member("red", &light)]).real();
    let result = solver.eliminate(&BoolTerm::exists(&["x"], x.pow(2).lt(&parameter)))?;
    assert_eq!(solver.check_assuming(&[result ^ parameter.gt(0)])?, Answer::Unsat);
    Ok(())
}

#[test]
fn a_number_that_would_not_fit_ends_a_check() -> Result<(), Error> {
    let [x, y] = ["x", "y"].map(RealTerm::constant);
    let mut solver = Solver::new();
    solver.assert(&(x.equals(RealTerm::from(3).pow(60_000)) & x.pow(60_000).gt(y)))?;
    assert_eq!(solver.check(), Answer::Unknown(Reason::TooLarge));
    Ok(())
}
