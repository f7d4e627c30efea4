"""The public modules and their names, which the API reference shows."""

import importlib
import pkgutil
from types import ModuleType

import persuasion

_INTERNAL = {"__main__", "auditing", "cli", "errors", "results"}


def public_modules() -> list[ModuleType]:
    """Those with an `__all__`, apart from the ones that only the package itself imports."""
    names = [x.name for x in pkgutil.iter_modules(persuasion.__path__) if x.name not in _INTERNAL]
    parts = (
        importlib.import_module(f"persuasion.{x}") for x in sorted([*names, "programs.models"])
    )
    return [persuasion, *(part for part in parts if hasattr(part, "__all__"))]
