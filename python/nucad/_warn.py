"""Warnings about input that has a reading, but probably not the one that was meant."""

import inspect
import os
import warnings

_PACKAGE = os.path.dirname(__file__) + os.sep


def warn(message: str) -> None:
    """It points at the caller's own line."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def warn_of_python_truth(truth: bool) -> None:
    warn(f"a formula is just {truth}: in SymPy, == and != compare the spelling, so write Eq(a, b) or Ne(a, b)")
