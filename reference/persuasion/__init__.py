"""An exact reference implementation of "Learning to Persuade Privately Informed Receivers".

The paper's algorithms are in `persuasion.algorithms`, and its claims in `persuasion.lemmas`.
`persuasion.conformance` judges other implementations. docs/api.md lists the public modules.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from persuasion._system.pickles import PACKAGES, read_pickle, restore_pickled

if TYPE_CHECKING:
    from persuasion._io.files.decoding import PathLike
    from persuasion._io.files.instances import (
        example_names,
        load_example,
        load_instance,
        load_scheme,
        parse_instance,
    )
    from persuasion._io.formats.spellings import Json
    from persuasion._solver.lp.deadline import Progress
    from persuasion.algorithms import Overrides
    from persuasion.comparing import Comparison, compare
    from persuasion.errors import (
        AssumptionError,
        CertificateError,
        InputError,
        LabelWarning,
        NearTieWarning,
        PersuasionError,
        RepairError,
        RescaledWarning,
        TransposedWarning,
    )
    from persuasion.lemmas import Audit, audit
    from persuasion.model import Instance
    from persuasion.programs import (
        Evaluation,
        FloatScheme,
        Solution,
        check_certificate,
        evaluate,
        float_scheme,
        repair,
        solve,
    )
    from persuasion.simulation import Run, learn
    from persuasion.simulation.generators import random_instance
    from persuasion.sweeps import RegretCurve, regret_curve

__version__ = "0.3.0"

__all__ = [
    "AssumptionError",
    "Audit",
    "CertificateError",
    "Comparison",
    "Evaluation",
    "FloatScheme",
    "InputError",
    "Instance",
    "Json",
    "LabelWarning",
    "NearTieWarning",
    "Overrides",
    "PathLike",
    "PersuasionError",
    "Progress",
    "RegretCurve",
    "RepairError",
    "RescaledWarning",
    "Run",
    "Solution",
    "TransposedWarning",
    "audit",
    "check_certificate",
    "compare",
    "evaluate",
    "example_names",
    "float_scheme",
    "learn",
    "load_example",
    "load_instance",
    "load_scheme",
    "parse_instance",
    "random_instance",
    "read_pickle",
    "regret_curve",
    "repair",
    "restore_pickled",
    "solve",
]

_HOMES = (
    "errors",
    "model",
    "_io.files.instances",
    "_io.formats.spellings",
    "_solver.lp.deadline",
    "programs",
    "algorithms",
    "simulation",
    "simulation.generators",
    "lemmas",
    "sweeps",
    "comparing",
)
_MODULES = (*PACKAGES, "plots", "strategies")

if not TYPE_CHECKING:  # Names load on first use, so that `persuade --help` waits for nothing.

    def __getattr__(name: str) -> object:
        if name in (*_MODULES, "auditing", "results"):  # The last two have moved, and still answer.
            return import_module(f"persuasion.{name}")
        for home in _HOMES if name in __all__ else ():
            if hasattr(module := import_module(f"persuasion.{home}"), name):
                return globals().setdefault(name, getattr(module, name))
        raise AttributeError(f"module 'persuasion' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, *_MODULES]
