"""Threads, signals, panics, depth, and display."""

import os
import random
import signal
import socket
import sys
import threading
import time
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
    solver.add(x > 1)
    with pytest.raises(nucad.Error, match="internal error"):
        solver._session.native().panic()
    assert (solver.check(), solver.check(x < 0)) == (nucad.sat, nucad.unsat)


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


def threads():
    """One that has ended may be listed for a moment more."""
    counts = []
    for _ in range(20):
        counts.append(len(os.listdir("/proc/self/task")))
        time.sleep(0.005)
    return min(counts)


@pytest.mark.skipif(sys.platform != "linux", reason="it counts threads in /proc")
def test_nothing_keeps_a_thread():
    before, kept = threads(), []
    for bound in range(30):
        solver = nucad.Optimize() if bound % 2 else nucad.Solver()
        solver.set(threads=1 + bound % 3)
        solver.add(x * y > bound)
        kept += [solver, solver.check(), solver.model()]
    assert threads() <= before


def doubled(times):
    term = x
    for _ in range(times):
        term = term - term
    return term


def long_calls():
    claim, unknowns = nucad.And(hard()), nucad.RealVector("h", 6)
    return {
        "find": lambda: nucad.find(claim),
        "solve": lambda: nucad.solve(claim, unknowns),
        "eliminate": lambda: nucad.eliminate(nucad.Exists(unknowns[1:], claim)),
        "minimize": lambda: nucad.minimize(unknowns[0], claim),
        "count": lambda: nucad.count(claim, unknowns[1:]),
        "witness": lambda: nucad.find(claim, over=unknowns[1:]),
        "optimum": lambda: nucad.minimize(unknowns[1], claim, over=unknowns[1:]),
        "decomposition": lambda: nucad.decomposition(claim),
        "plot": lambda: nucad.plot(claim, *unknowns[:2]),
        "tactic": lambda: nucad.Tactic("qe")(nucad.Exists(unknowns[1:], claim)),
        "eval": lambda: model_of(x > 0).eval(nucad.Exists(unknowns, claim)),
    }


def model_of(claim):
    solver = nucad.Solver()
    solver.add(claim)
    solver.check()
    return solver.model()


@pytest.fixture
def short_limit():
    nucad.set_option(timeout=300)
    yield
    nucad.reset_params()


@pytest.mark.usefixtures("short_limit")
@pytest.mark.parametrize("name", long_calls())
def test_the_limit_of_the_process_holds(name):
    with pytest.raises(nucad.Unknown, match="timeout"):
        long_calls()[name]()


@pytest.mark.usefixtures("short_limit")
def test_the_calls_of_z3py_go_on_after_that_limit(capsys):
    proof = nucad.prove(nucad.Not(nucad.And(hard())))
    nucad.solve(hard())
    assert capsys.readouterr().out == "failed to prove\nfailed to solve\n" and not proof


def test_the_limit_of_a_tactic_holds():
    solver = nucad.Then("simplify", nucad.TryFor("smt", 50)).solver()
    solver.add(hard())
    assert (solver.check(), solver.reason_unknown()) == (nucad.unknown, "timeout")


INTERRUPTED = long_calls() | {
    "print": lambda: str(doubled(25)),
    "digits": lambda: model_of(x**41 == x + 1)[x].as_decimal(60_000),
}


@pytest.mark.usefixtures("ctrl_c")
@pytest.mark.parametrize("name", INTERRUPTED)
def test_ctrl_c_stops_every_call(name):
    timer = threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT])
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            INTERRUPTED[name]()
    finally:
        timer.cancel()


def test_other_signals_are_handled_and_passed_on():
    def handle(*_):
        handled.append(True)
        if len(handled) == 3:
            raise TimeoutError

    solver, handled, (ours, theirs) = nucad.Solver(), [], socket.socketpair()
    solver.add(hard())
    ours.setblocking(False)
    handler, wakeup = signal.signal(signal.SIGALRM, handle), signal.set_wakeup_fd(ours.fileno())
    with ours, theirs:
        try:
            signal.setitimer(signal.ITIMER_REAL, 0.2, 0.2)
            with pytest.raises(TimeoutError):
                solver.check(timeout=900)
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, handler)
            restored = signal.set_wakeup_fd(wakeup)
        assert restored == ours.fileno() and theirs.recv(3) == bytes([signal.SIGALRM] * 3)


def test_another_thread_can_interrupt():
    solver, is_over = nucad.Solver(), threading.Event()
    solver.add(hard())

    def pester():
        while not is_over.wait(0.1):
            solver.interrupt()

    threading.Thread(target=pester).start()
    try:
        assert (solver.check(timeout=900), solver.reason_unknown()) == (nucad.unknown, "interrupted")
    finally:
        is_over.set()


def test_what_is_too_large_is_refused():
    for call in lambda: str(doubled(70)), lambda: bool(doubled(70) < 1), lambda: nucad.RealVal("2e-88888888888"):
        with pytest.raises(nucad.Error, match=r"large|long"):
            call()
    assert hash(nucad.Exists([x], doubled(70) > 0)) == hash(nucad.Exists([x], doubled(70) > 0))
