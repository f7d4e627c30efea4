"""The worked examples as functions, with a bug planted on request."""

import json
from functools import cache

import numpy as np

from persuasion._io.formats.inputs import InstanceFile
from persuasion.conformance import Options, check_functions
from tests.support import ROOT, game

EXAMPLES = ROOT / "docs" / "examples"


def planted(name, old="", new=""):
    source = (EXAMPLES / f"float_{name}.py").read_text("utf-8")
    assert not old or source.count(old) == 1, "the bug no longer fits the example"
    return source.replace(old, new)


@cache
def function(op, old="", new=""):
    namespace = {"__name__": "example", "RNG": np.random.default_rng(0)}
    name = "solver" if op in ("solve", "evaluate", "profile") else "learner"
    exec(planted(name, old, new), namespace)
    return namespace[op]


def replayed(op, program, members=None, faithful=False, **instance):
    """The report on one case. `instance` goes to `support.game`."""
    case = {"op": op, "instance": InstanceFile.unnamed(game(**instance)).to_json()}
    options = Options(replay=json.dumps(case | (members or {})), faithful=faithful)
    return check_functions(options, **{op: program})
