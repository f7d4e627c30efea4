"""Keeping users' pickles open when a class moves or gains a field.

A new pickle names each class by its public path, through `restore_pickled`. Older ones name the
module that defined it, and the three tables here say what has become of those.
"""

import copyreg
import os
import pickle
import sys
from collections.abc import Callable, Mapping
from enum import Enum
from functools import cache, partial
from importlib import import_module
from types import ModuleType

from persuasion import errors

_MOVED = {
    "auditing": "lemmas.auditing",
    "results": "_io.results",
    "model.bulk": "_solver.integer_payoffs",
    "model.layout": "_io.inputs.games",
    "programs.arrangement": "_solver.arrangement",
    "programs.certificate": "_solver.certificate",
    "programs.float_schemes": "_solver.float_schemes",
    "programs.solving": "_solver.solving",
}
"""Modules that an old pickle names, or that had an `__all__`. Each forwards to its new place."""
_PARTS = {
    "ByAction": "_io.inputs.games",
    "Unnamed": "_io.inputs.games",
    "Payoffs": "_solver.integer_payoffs",
    "Valuer": "_solver.integer_payoffs",
    "Epoch": "learners.epochs",
    "FloatGame": "learners.float_game",
    "Ledger": "learners.ledger",
    "Menu": "learners.menus",
    "Mixture": "learners.mixtures",
}
"""Where to find the private classes that public ones hold."""
PACKAGES = ["numerics", "model", "programs", "algorithms", "simulation", "lemmas", "sweeps"]
PACKAGES += ["learners", "comparing", "conformance"]
"""The public packages that have classes, the quickest to load first."""


def _default_names(state: Mapping[str, object]) -> dict[str, object]:
    prior = state["prior"]
    assert isinstance(prior, tuple)
    return {"states": tuple(f"state {i}" for i in range(len(prior))), "actions": ("a0", "a1")}


_ADDED: dict[str, Callable[[Mapping[str, object]], dict[str, object]]] = {
    "Vector": lambda state: {"_raw": state.get("raw")},
    "Game": _default_names,
    "Audit": lambda state: {"not_reached": state["unchecked"]},
    "Report": lambda _: {"sizes": {}, "no_case": {}},
}
"""What a class has gained since the first release, beyond fields with a plain default."""


def read_pickle(path: str | os.PathLike[str]) -> object:
    """Open what any release of this package pickled. As with any pickle, trust the file first.

    Args:
        path: The file to read.

    Returns:
        What was pickled, in today's classes.

    Raises:
        InputError: The file cannot be read, or is not a pickle that can be opened here.
    """
    try:
        with open(os.fspath(path), "rb") as file:
            return _Migrating(file).load()
    except OSError as error:
        raise errors.InputError(f"cannot read {os.fspath(path)!r}: {error.strerror}") from None
    except Exception as error:  # A damaged pickle can raise anything.
        raise errors.InputError(f"cannot open {path!r} as a pickle: {error}") from error


def restore_pickled(path: str, is_called: bool, *arguments: object) -> object:
    """Make the object that a pickle then fills in, by its class or only by its `__new__`."""
    kind = _find(path.rpartition(".")[2])
    return kind(*arguments) if is_called else kind.__new__(kind, *arguments)


restore_pickled.__module__ = "persuasion"


def publish(package: str) -> None:
    """Have the classes that a package exports, and their parts, pickled by public paths.

    Those with a dataclass's own `repr` also get one that does not stop at 4,300 digits.
    """
    exported = vars(sys.modules[package])
    named = {f"{package}.{name}": exported.get(name) for name in exported["__all__"]}
    for name, home in _PARTS.items():
        named[name] = getattr(sys.modules.get(f"persuasion.{home}"), name, None)
    for path, kind in named.items():
        if isinstance(kind, type) and kind.__module__.startswith("persuasion."):
            copyreg.pickle(kind, partial(_reduced, path))
            if hasattr(kind, "__dataclass_fields__") and "__repr__" in vars(kind):
                setattr(kind, "__repr__", import_module("persuasion.numerics.text").long_repr)  # noqa: B010


def _reduced(
    path: str, thing: object
) -> tuple[Callable[[str, bool], object], tuple[object, ...], object]:
    if isinstance(thing, Enum):
        return restore_pickled, (path, True, thing.value), None
    usual = thing.__reduce_ex__(2)
    assert isinstance(usual, tuple)
    make, arguments, state, *_ = *usual, None
    if make is type(thing):
        return restore_pickled, (path, True, *arguments), state
    return restore_pickled, (path, False, *arguments[1:]), state


@cache
def _find(name: str) -> type:
    """No two public classes share a name."""
    for home in [_PARTS[name]] if name in _PARTS else ["errors", *PACKAGES]:
        module = import_module(f"persuasion.{home}")
        kind = getattr(module, name) if name in getattr(module, "__all__", _PARTS) else None
        if isinstance(kind, type):
            return kind
    raise AttributeError(f"persuasion has no class {name!r}")


class _Migrating(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> object:
        if not module.startswith("persuasion.") or not name[:1].isupper():
            return super().find_class(module, name)
        kind = _find(name)
        added = next((_ADDED[x.__name__] for x in kind.__mro__ if x.__name__ in _ADDED), None)
        if added is None:
            return kind

        def set_state(
            self: object, state: dict[str, object] | tuple[None, dict[str, object]]
        ) -> None:
            members = state[1] if isinstance(state, tuple) else state
            object.__setattr__(self, "__class__", kind)
            for key, value in (added(members) | members).items():
                if not isinstance(getattr(kind, key, None), property):
                    object.__setattr__(self, key, value)

        return type(name, (kind,), {"__slots__": (), "__setstate__": set_state})


def _forward(home: str, name: str) -> object:
    if name.startswith("_") and name != "__all__":  # Tools ask any module for `__file__`.
        raise AttributeError(name)
    module = import_module(f"persuasion.{home}")
    return getattr(module, name) if hasattr(module, name) else _find(name)


for _old, _new in _MOVED.items():
    _module = sys.modules.setdefault(f"persuasion.{_old}", ModuleType(f"persuasion.{_old}"))
    vars(_module)["__getattr__"] = partial(_forward, _new)
publish("persuasion.errors")
