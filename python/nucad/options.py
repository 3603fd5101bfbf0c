"""The options that hold for the whole process."""

from __future__ import annotations

import time
from typing import Any

#: What `set_option` has given.
defaults: dict[str, Any] = {}
#: The seconds in which the values of a search that has used up its time may still be read.
_GRACE = 1.0


def named(pairs: tuple[Any, ...], keywords: dict[str, Any]) -> dict[str, Any]:
    """Options by their names, without the module that z3 puts before some."""
    given = dict(zip(pairs[::2], pairs[1::2], strict=True), **keywords)
    return {name.rpartition(".")[2]: value for name, value in given.items()}


def seconds(options: dict[str, Any]) -> float | None:
    """The option `timeout` is in milliseconds, and zero is no limit."""
    return float(options.get("timeout", 0)) / 1000 or None


def set_option(*pairs: Any, **keywords: Any) -> None:
    """Sets options, as `Solver.set` does, for all solvers that are made later.

    The `timeout` also holds for each question and tactic that has none of its own. With `rational_to_decimal`, a number
    prints with `precision` places.
    """
    defaults.update(named(pairs, keywords))


set_param = set_option


def reset_params() -> None:
    """Takes back all calls of `set_option`."""
    defaults.clear()


class Context:
    """Terms belong to no context, so one changes nothing. It is there for scripts that pass `ctx`."""


class Deadline:
    """One limit for all steps of a call."""

    def __init__(self, timeout: float | None) -> None:
        self._timeout, self._start = seconds(defaults) if timeout is None else timeout, time.monotonic()
        if self._timeout is not None and not self._timeout >= 0:
            raise ValueError("a timeout is a number of seconds that is not negative")

    def left(self) -> float | None:
        return None if self._timeout is None else max(0.0, self._start + self._timeout - time.monotonic())

    def left_for_values(self) -> float | None:
        return None if self._timeout is None else max(self.left() or 0.0, min(self._timeout, _GRACE))
