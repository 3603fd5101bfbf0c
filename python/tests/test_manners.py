"""Threads, signals, panics, depth, and display."""

import os
import random
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import pytest

import nucad

x, y = nucad.Reals("x y")


def hard():
    rng, unknowns = random.Random(1), nucad.RealVector("h", 6)

    def monomial(degree):
        return rng.randint(-99, 99) * nucad.Product(rng.choices(unknowns, k=degree))

    return [nucad.Sum(monomial(1 + at % 7) for at in range(14)) == 1 for _ in unknowns]


@pytest.fixture
def ctrl_c():
    """In the background of a script, Python starts with the signal ignored."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)


@pytest.mark.usefixtures("ctrl_c")
def test_ctrl_c_raises_and_leaves_the_solver_usable():
    solver = nucad.Solver()
    solver.add(x * x == 2)
    solver.push()
    solver.add(hard())
    # The timer could not run if the check held the GIL.
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        solver.check(timeout=900)
    solver.pop()
    assert solver.check() == nucad.sat


def test_a_limit_gives_its_reason():
    solver = nucad.Solver()
    solver.add(hard())
    assert (solver.check(timeout=0.05), solver.reason_unknown()) == (nucad.unknown, "timeout")
    with pytest.raises(nucad.Unknown, match="timeout"):
        nucad.find(hard(), timeout=0.05)


def test_a_stopped_optimisation_has_its_best():
    with pytest.raises(nucad.Unknown) as stopped:
        nucad.maximize(x, [x <= 2, nucad.Or(x <= 1, nucad.And(hard()))], timeout=2)
    assert float(stopped.value.best.lower) <= 1 and float(stopped.value.best.upper) == 2


def test_objects_cross_threads():
    solver = nucad.Solver()
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda bound: solver.add(x > bound), range(40)))
        assert set(pool.map(lambda _: solver.check(), range(8))) == {nucad.sat}
        model = pool.submit(solver.model).result()
    solver.add(x < 0)
    assert model[x].as_fraction() > 39 and nucad.is_true(model.eval(x > 39))


def test_a_panic_is_an_exception():
    solver = nucad.Solver()
    for call in solver._native.panic, solver.check:
        with pytest.raises(nucad.Error, match="internal error"):
            call()
    solver.reset()
    assert solver.check() == nucad.sat


def test_deep_terms():
    term = x
    for _ in range(100_000):
        term = 1 - term
    assert nucad.find(nucad.substitute(term, (x, y)) == 3)[y].as_long() == 3
    assert str(term).count("(") == 99_999
    assert str(nucad.to_sympy(term)) == "x"


def test_a_formula_is_no_python_truth():
    with pytest.raises(nucad.Error, match="chain"):
        nucad.find(0 < x < 1)


def test_display_in_notebooks(tmp_path):
    formula = nucad.parse("exists x: alpha_1 x^2 - 1/2 >= |y|")
    assert formula._repr_latex_() == r"$\exists x :\; \alpha_{1} x^{2} - \frac{1}{2} \geq \left|y\right|$"
    picture = nucad.plot(x * x + y * y < 1, (x, -2, 2), (y, -2, 2))
    picture.save(tmp_path / "disc.svg")
    assert ElementTree.parse(tmp_path / "disc.svg").getroot().tag.endswith("svg")
    assert 'class="true"' in picture._repr_svg_()
