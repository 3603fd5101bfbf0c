#!/usr/bin/env python3
"""Drives the nucad at the given path through pySMT's generic solver wrapper."""
import signal
import sys
from fractions import Fraction

from pysmt.logics import QF_NRA
from pysmt.shortcuts import GT, LT, Equals, Pow, Real, Solver, Symbol, Times, get_env
from pysmt.typing import REAL

# Neither a hang of nucad nor one of pySMT may outlast this.
signal.alarm(900)
get_env().factory.add_generic_solver("nucad", [sys.argv[1]], [QF_NRA])
x = Symbol("x", REAL)

with Solver(name="nucad", logic=QF_NRA, random_seed=42) as solver:
    solver.add_assertion(Equals(Times(Real(27), Pow(x, Real(3))), Real(-1)))
    solver.add_assertion(LT(x, Real(0)))
    solver.push()
    solver.add_assertion(GT(Times(x, x), Real(1)))
    assert not solver.solve()
    solver.pop()
    assert solver.solve()
    # This comes last, because pySMT misreads the reply that follows a get-value.
    assert solver.get_value(x).constant_value() == Fraction(-1, 3)
print("pySMT: ok")
