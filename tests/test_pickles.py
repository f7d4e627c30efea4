"""Real pickles from each release open whole, and new ones name only public paths."""

import io
import json
import pickle
import runpy
import subprocess
import sys
from copy import deepcopy
from dataclasses import fields, is_dataclass
from fractions import Fraction as F
from functools import cache

import pytest

import persuasion
from persuasion import InputError, read_pickle
from tests.support import ROOT
from tests.surface import EXPORTED, MODULES

FOLDER = ROOT / "tests" / "released" / "pickles"
RELEASES = ["1839553", "ff6cdce", "9b98e6e"]


def released(commit):
    return pickle.loads((FOLDER / f"{commit}.pickle").read_bytes())


def opened(data, tmp_path):
    (tmp_path / "saved").write_bytes(data)
    return read_pickle(tmp_path / "saved")


@cache
def fresh():
    return runpy.run_path(str(FOLDER / "make.py"))["specimens"]()


def within(old, new):
    """Whether the new JSON holds all of the old. A later release may add keys."""
    if isinstance(old, dict):
        return all(key in new and within(x, new[key]) for key, x in old.items())
    if isinstance(old, list):
        return len(old) == len(new) and all(map(within, old, new))
    return old == new


def classes(thing):
    """Those of a result and its fields. A field that was lost raises an error here."""
    yield type(thing)
    if is_dataclass(thing):
        thing = [getattr(thing, field.name) for field in fields(thing)]
    for part in thing if isinstance(thing, list | tuple) else ():
        yield from classes(part)


@pytest.mark.parametrize("commit", RELEASES)
def test_what_a_release_pickled_opens_whole_and_still_works(commit, tmp_path):
    shown = json.loads((FOLDER / f"{commit}.json").read_text("utf-8"))
    found = {name: opened(data, tmp_path) for name, data in released(commit).items()}
    for name, thing in found.items():
        assert type(thing) is type(fresh()[name])
        assert all(EXPORTED.get(kind.__name__, kind) is kind for kind in classes(thing))
        assert repr(thing)
        if name in shown:
            assert within(shown[name], json.loads(json.dumps(thing.to_json()))), name
    for name in ("instance", "knowledge", "game", "overrides", "vectors", "round", "evaluation"):
        assert found[name] == fresh()[name]
    for name in ("solution", "solution by corners"):
        assert found[name].certificate()["value"] == shown[name]["value"]
    assert found["knowledge"].actions
    assert persuasion.solve(found["instance"]).value == F(3317, 9600)
    assert "Not reached: " in str(found["short audit"])
    assert found["randomness"].bits(64) == persuasion.numerics.Randomness(5).bits(64)
    if "adaptive" in found:
        assert found["world"].observe(found["exchange"].query) == deepcopy(
            fresh()["world"]
        ).observe(found["exchange"].query)
        assert found["adaptive"].propose()[1] > 0


def test_plain_pickle_opens_the_later_releases_in_a_process_that_has_imported_nothing():
    script = "import pickle, sys; print(len([*map(pickle.loads, pickle.load(sys.stdin.buffer).values())]))"
    for saved in (*map(released, RELEASES[1:]), {k: pickle.dumps(x) for k, x in fresh().items()}):
        run = subprocess.run(
            [sys.executable, "-c", script], input=pickle.dumps(saved), capture_output=True
        )
        assert (run.stderr, int(run.stdout or 0)) == (b"", len(saved))


@pytest.mark.parametrize("protocol", [0, 2, pickle.HIGHEST_PROTOCOL])
def test_a_new_pickle_names_no_private_path_and_loses_nothing(protocol, tmp_path):
    named = set()

    class Listing(pickle.Unpickler):
        def find_class(self, module, name):
            named.add(f"{module}.{name}")
            return super().find_class(module, name)

    for thing in fresh().values():
        data = pickle.dumps(thing, protocol)
        for copy in (Listing(io.BytesIO(data)).load(), opened(data, tmp_path), deepcopy(thing)):
            assert list(classes(copy)) == list(classes(thing))
            if hasattr(thing, "to_json"):
                assert copy.to_json() == thing.to_json()
    assert {name for name in named if "persuasion" in name} == {"persuasion.restore_pickled"}


def test_no_two_public_classes_share_a_name():
    pairs = {
        (name, x) for m in MODULES for name in m.__all__ if isinstance(x := getattr(m, name), type)
    }
    assert len(pairs) == len(dict(pairs))


def test_what_is_no_pickle_is_refused_with_the_cause(tmp_path):
    for data in (b"", b"{}", released("ff6cdce")["run"][:-9], b"cpersuasion.model\nNothing\n."):
        with pytest.raises(InputError, match="as a pickle"):
            opened(data, tmp_path)
    for path, cause in [(tmp_path / "none", "No such file"), (None, "not NoneType")]:
        with pytest.raises(InputError, match=cause):
            read_pickle(path)
    with pytest.raises(ModuleNotFoundError):
        __import__("persuasion.model.nothing")
