"""The values that a check has found. A model is plain data, and outlives its solver."""

from __future__ import annotations

import itertools
import threading
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from . import _native, _smtlib
from ._excerpt import excerpt
from ._native import Term, Unknown
from ._values import is_element, unknown, values_in
from ._walk import BOOL, QUANTIFIERS, Constant, SortName, array_parts, descendants, free_constants, sort_name
from .builders import Distinct, K, as_constant
from .functions import FuncInterp, Point, from_points, parameters_of
from .inspection import is_algebraic_value
from .options import Deadline
from .sorts import SortRef, is_declared, named_sorts
from .substitution import replace
from .terms import Enclosure, ExprRef, FuncDeclRef, RatNumRef, coerce, number, wrap


class Lease:
    """Lends a model the native solver that has found it, until that is changed."""

    def __init__(self, native: _native.Solver | None, lock: threading.RLock, timeout: float | None) -> None:
        self.native, self.lock, self.timeout = native, lock, timeout

    def __reduce__(self) -> tuple[Any, ...]:
        return _ended, (self.timeout,)


def _ended(timeout: float | None) -> Lease:
    """Stored pickles name this function."""
    return Lease(None, threading.RLock(), timeout)


def _function(call: Term) -> FuncDeclRef:
    name, parameters, result = call.head()[1]
    return FuncDeclRef(name, map(sort_name, parameters), sort_name(result))


class ModelRef:
    """The values that a check has found. They stay as they are, whatever becomes of the solver."""

    def __init__(self, lease: Lease, claims: Sequence[ExprRef], others: Sequence[ExprRef]) -> None:
        """The `claims` hold in it, and it also has values for the unknowns of the `others`."""
        assert lease.native is not None
        self._lease, self._claims, deadline = lease, tuple(claims), Deadline(lease.timeout)
        roots = [term._term for term in (*claims, *others)]
        constants = free_constants(roots)
        values = values_in(lease.native, list(map(unknown, constants)), deadline.left())
        self._values: dict[Constant, ExprRef | Enclosure] = dict(zip(constants, values, strict=True))
        self._exact = {own: value for own, value in self._values.items() if isinstance(value, ExprRef)}
        self._completions = [wrap(equation, BOOL) for equation in lease.native.completions()]
        parts = [(part, part.head()[0]) for part in descendants(roots)]
        calls = [part for part, name in parts if name == "call"]
        is_ground = len(self._exact) == len(constants) and all(name not in QUANTIFIERS for _, name in parts)
        listed = self._list_points(lease.native, calls, deadline) if is_ground and calls else None
        #: Whether the functions differ from the solver's, at points that no assertion speaks of.
        self._has_own_functions = listed is not None
        self._functions = listed or {
            function: self._tabulate(lease.native, function, deadline)
            for function in dict.fromkeys(map(_function, calls))
        }
        sorts = [sort for _, sort in constants] + [function._signature[2] for function in self._functions]
        declared = list(filter(is_declared, dict.fromkeys(named_sorts(sorts))))
        spares = parameters_of(FuncDeclRef("", declared), constants)
        #: For each declared sort, the element that the solver takes for an unknown that it lacks.
        self._zeros = dict(zip(declared, values_in(lease.native, spares, deadline.left()), strict=True))

    @staticmethod
    def _list_points(
        native: _native.Solver, calls: list[Term], deadline: Deadline
    ) -> dict[FuncDeclRef, FuncInterp] | None:
        """`None` unless all arguments are known exactly."""
        functions, terms = list(map(_function, calls)), list[ExprRef]()
        for function, call in zip(functions, calls, strict=True):
            _, parameters, result = function._signature
            terms += map(wrap, [*call.operands(), call], [*parameters, result])
        try:
            values = values_in(native, terms, deadline.left())
        except Unknown:
            return None
        if not all(isinstance(value, ExprRef) for value in values):
            return None
        tables, rest = defaultdict[FuncDeclRef, dict[Point, ExprRef]](dict), iter(values)
        for function in functions:
            *point, value = itertools.islice(rest, function.arity() + 1)
            tables[function][tuple(point)] = value
        return {function: from_points(function, table) for function, table in tables.items()}

    def _tabulate(self, native: _native.Solver, function: FuncDeclRef, deadline: Deadline) -> FuncInterp:
        parameters = parameters_of(function, list(self._values))
        body = wrap(native.tabulate(function(*parameters)._term, deadline.left()), function._signature[2])
        return FuncInterp(parameters, {}, replace(body, self._exact))

    def eval(self, term: Any, model_completion: bool = False) -> Any:
        """The exact value of a term. Unknowns that the model lacks stay, or with `model_completion` are zero or false."""
        whole, deadline = coerce(term), Deadline(self._lease.timeout)
        constants = free_constants([whole._term])
        if whole._term.head()[0] == "constant" and constants[0] in self._values:
            return self._values[constants[0]]
        missing = [own for own in constants if own not in self._values and not is_element(own)]
        is_open = bool(missing) and not model_completion
        is_own = self._has_own_functions and any(part.head()[0] == "call" for part in descendants([whole._term]))
        if not (is_open or is_own or any(map(is_element, constants))):
            with self._lease.lock:
                if (native := self._lease.native) and native.is_here():
                    return values_in(native, [whole], deadline.left())[0]
        images = {own: self._exact[own] for own in constants if own in self._exact}
        if not is_open:
            images |= {own: zero for own in missing if (zero := self._zero(own[1])) is not None}
        known = replace(whole, images, lambda part: self._apply(part, is_open, deadline))
        try:
            if any(own in self._values and own not in self._exact for own in free_constants([known._term])):
                raise Unknown(f"{excerpt(whole)} has an unknown that is only enclosed, and the solver has moved on")
            if is_open:
                return wrap(_native.Solver().simplify(known._term, deadline.left()), whole._sort)
            return self._value(known, deadline)
        except Unknown:
            if whole._sort == BOOL and any(map(whole.eq, self._claims)):
                return coerce(True)
            raise

    evaluate = eval

    def _zero(self, sort: SortName) -> ExprRef | None:
        """That of a declared sort, or of arrays of one. A new solver would choose another for each term."""
        if parts := array_parts(sort):
            element = self._zero(parts[1])
            return None if element is None else K(SortRef(parts[0]), element)
        return self._zeros.get(sort, unknown((f"{SortRef(sort).name()}!val!0", sort))) if is_declared(sort) else None

    def _apply(self, part: ExprRef, is_open: bool, deadline: Deadline) -> ExprRef:
        """A part without the function at its top. One that the model lacks stays in a term that `is_open`."""
        if part._term.head()[0] != "call":
            return part
        if (function := self._functions.get(part.decl())) is None:
            return part if is_open or (zero := self._zero(part._sort)) is None else zero
        arguments = part.children()
        is_closed = all(map(is_element, free_constants([part._term])))
        if function._table and is_closed and not any(array_parts(own._sort) for own in arguments):
            point = tuple(self._value(argument, deadline) for argument in arguments)
            # An irrational has many spellings.
            if all(isinstance(value, ExprRef) and not is_algebraic_value(value) for value in point):
                return function._table.get(point, function._otherwise)
        return function._at(arguments)

    def _value(self, term: ExprRef, deadline: Deadline) -> Any:
        """The value of a term that has none of the model's unknowns, by a solver that knows only its other choices."""
        if isinstance(term, RatNumRef):
            return term
        scratch = _native.Solver()
        elements = [unknown(own) for own in free_constants([term._term]) if is_element(own)]
        kinds = [[own for own in elements if own._sort == sort] for sort in {own._sort: None for own in elements}]
        answer, reason = scratch.check(
            [own._term for own in (*self._completions, *map(Distinct, kinds))], deadline.left()
        )
        if answer != "sat":
            raise Unknown(reason)
        value, *names = values_in(scratch, [term, *elements], deadline.left())
        return (
            replace(value, dict(zip(map(as_constant, names), elements, strict=True)))
            if isinstance(value, ExprRef)
            else value
        )

    def decls(self) -> list[FuncDeclRef]:
        """The constants that have a value."""
        return [FuncDeclRef(name, (), sort) for name, sort in self._values]

    def get_interp(self, key: Any) -> Any:
        """The value of a constant, the `FuncInterp` of a function, or `None`."""
        if isinstance(key, FuncDeclRef) and key.arity() > 0:
            return self._functions.get(key)
        return self._values.get(as_constant(key() if isinstance(key, FuncDeclRef) else coerce(key)))

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, int):
            name, sort = list(self._values)[key]
            return FuncDeclRef(name, (), sort)
        return self.get_interp(key)

    def __iter__(self) -> Iterator[FuncDeclRef]:
        return iter(self.decls())

    def __len__(self) -> int:
        return len(self._values)

    def sexpr(self) -> str:
        """A `define-fun` for each constant and function."""
        lines = []
        for (name, sort), value in self._values.items():
            if isinstance(value, Enclosure):
                ends = " ".join(number(end, sort).sexpr() for end in value)
                lines.append(_smtlib.definition(name, (), sort, f"(interval {ends})"))
            else:
                lines.append(_smtlib.definition(name, (), sort, value))
        for function, own in self._functions.items():
            lines.append(
                _smtlib.definition(function.name(), own._parameters, function._signature[2], own._at(own._parameters))
            )
        return "\n".join(lines)

    def translate(self, ctx: object) -> ModelRef:
        """The model itself, which belongs to no context."""
        return self

    def __repr__(self) -> str:
        return "[" + ", ".join(f"{name} = {value}" for (name, _), value in self._values.items()) + "]"
