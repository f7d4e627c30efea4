"""A program under test as plain Python functions over NumPy arrays."""

import inspect
import traceback
from collections.abc import Mapping
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from persuasion._io.formats.protocol import EXCHANGES
from persuasion._io.formats.spellings import Json
from persuasion._system.child.messages import Observe, ProgramError, Request
from persuasion.algorithms import HorizonReached
from persuasion.conformance.cases.case import PLAYING, parse_op
from persuasion.errors import InputError
from persuasion.numerics.rationals import rational
from persuasion.simulation.simulated_world import counts_array


class Callables:
    """Each function is given, by name, those members of the request that it has parameters for."""

    def __init__(self, functions: Mapping[str, object], as_fractions: bool) -> None:
        self._functions = {parse_op(name): function for name, function in functions.items()}
        self._as_fractions = as_fractions

    def ask(self, request: Request, observe: Observe) -> Mapping[str, object]:
        op = parse_op(request["op"])
        if op not in self._functions:
            return {"unsupported": True}
        refusals: list[Exception] = []

        def play(scheme: object, samples: object) -> NDArray[np.int64 | np.object_]:
            try:
                answer = observe({"scheme": scheme, "samples": samples})
            except (InputError, ProgramError) as refusal:
                refusals.append(refusal)
                raise
            if answer["horizon_reached"]:
                raise HorizonReached
            return counts_array(tuple((int(a0), int(a1)) for a0, a1 in np.array(answer["counts"])))

        offered = self._arguments(request) | ({"observe": play} if op in PLAYING else {})
        try:
            result = _call(self._functions[op], offered)
        except HorizonReached:
            return {"committed": False}
        except Exception as error:
            if refusals:
                raise refusals[0] from None
            trail = traceback.format_exc(limit=-3)
            raise ProgramError("the function raised an exception", repr(error), trail) from None
        return _reply(result, EXCHANGES[op][1].__struct_fields__)

    def close(self) -> None:
        """Functions run in this process, which cannot be started again."""

    def _arguments(self, record: Request) -> dict[str, object]:
        arguments: dict[str, object] = {}
        for key, value in record.items():
            if isinstance(value, Mapping):
                arguments |= self._arguments(value)
            elif key in ("m", "horizon"):
                arguments[key] = int(rational(value))
            elif key != "op":
                numbers = self._numbers(value)
                arguments[key] = np.array(numbers) if isinstance(numbers, list) else numbers
        return arguments

    def _numbers(self, value: Json) -> Fraction | float | list[object]:
        if isinstance(value, list):
            return [self._numbers(entry) for entry in value]
        return rational(value) if self._as_fractions else float(rational(value))


def _call(function: object, offered: Mapping[str, object]) -> object:
    if not callable(function):
        raise TypeError(f"{function!r} is not a function")
    parameters = inspect.signature(function).parameters.values()
    takes_all = any(p.kind is p.VAR_KEYWORD for p in parameters)
    named = {p.name: offered[p.name] for p in parameters if p.name in offered}
    return function(**(offered if takes_all else named))


def _reply(result: object, keys: tuple[str, ...]) -> Mapping[str, object]:
    """A mapping; or the one member; or a tuple of the members, in order."""
    if isinstance(result, Mapping):
        return result
    if len(keys) == 1:
        return {keys[0]: result}
    if not isinstance(result, tuple | list) or len(result) != len(keys):
        raise InputError(f"the function must return a dict, or the tuple ({', '.join(keys)})")
    return dict(zip(keys, result, strict=True))
