"""The kernel accepts what is proved and nothing else, whoever runs it."""

import ast
import json
import os
import re
import shutil
import subprocess
import sys
from copy import deepcopy
from fractions import Fraction as F
from functools import reduce
from operator import getitem
from pathlib import Path
from threading import Event
from types import SimpleNamespace

import pytest
from flint import fmpq
from hypothesis import event, given
from hypothesis import strategies as st
from jsonschema import Draft202012Validator

from persuasion import kernel, load_example, parse_instance, solve, strategies
from persuasion.cli import main
from tests import oracle
from tests.support import NODE, ROOT, examples, game

PAGE = (ROOT / "specs/certificate.md").read_text("utf-8")
COURT = json.loads(re.search(r"```json\n(.*?)```", PAGE, re.S)[1])
"""Worked by hand on that page."""
SCHEMA = Draft202012Validator(
    json.loads((ROOT / "specs/schemas/certificate.schema.json").read_text("utf-8"))
)
DEGENERATE = strategies.instances(max_states=3, max_signals=3, max_actions=5, zeros=True)
TINY = F(1, 10**40)


@pytest.fixture(autouse=True)
def digit_limit():
    """`kernel.main` lifts Python's limit on digits for the whole process."""
    limit = sys.get_int_max_str_digits()
    yield
    sys.set_int_max_str_digits(limit)


def edited(document=COURT, **changes):
    """With `a__b__0=x` for `document["a"]["b"][0] = x`. The value `...` deletes."""
    document = deepcopy(document)
    for name, value in changes.items():
        *keys, last = (int(key) if key.isdigit() else key for key in name.split("__"))
        if value is ...:
            del reduce(getitem, keys, document)[last]
        else:
            reduce(getitem, keys, document)[last] = value
    return document


def as_bytes(document):
    return document if isinstance(document, bytes) else json.dumps(document).encode()


def encoded(text, encoding):
    return text.encode(encoding, "surrogatepass")


def respelt(old, new):
    return as_bytes(COURT).replace(old.encode(), new.encode(), 1)


def outcome(document, rational=F):
    try:
        return 0, str(kernel.verify(as_bytes(document), rational))
    except kernel.Unproved as error:
        return 1, str(error)
    except kernel.Malformed as error:
        return 2, str(error)


BRANCH, ACQUIT, CONVICT = COURT["proof"]["tree"]
NOISY = edited(
    instance__private_scheme=[["1/6", "0", "1/2", "1/3"], ["1/6", "0", "1/2", "1/3"]],
    proof__groups=[[1, 3, 0, 2]],
)
"""Signals that say nothing, and one that is never sent, change nothing."""
HALVES = edited(
    instance__private_scheme=[["1/2", "1/2"], ["1/2", "1/2"]],
    proof__groups=[[0], [1]],
    proof__tree=[
        *[BRANCH, {"branch": 1}, ACQUIT, {"leaf": [[1, 0, "1"]]}],
        *[{"branch": 1}, CONVICT, {"leaf": [[0, 0, "1"], [1, 0, "1"]]}],
    ],
)
"""The same, with no grouping: each half is proved as the whole was."""
THREE = edited(
    instance__prior=["0", "3/10", "7/10"],
    instance__sender_utility=[["0"] * 3, ["1"] * 3],
    instance__receiver_utility=[["0", "0", "1"], ["0", "1", "0"]],
    instance__private_scheme=[["1", "0", "0"], ["0", "1", "0"], ["0", "0", "1"]],
    scheme=[["1", "0"], *COURT["scheme"]],
    prices=["1", "2", "0"],
    proof={"groups": [[0], [1, 2]], "tree": [ACQUIT]},
)
"""Its second group would pass for proportional in the first state, where it is never sent."""
ENCODINGS = ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"]
NAMED = json.dumps(edited(instance__states=["é😀\ud800", "é😀\ud801"]), ensure_ascii=False)
TRUE = [
    COURT,
    NOISY,
    HALVES,
    edited(prices=[2, 0], value="6/10", instance__gamma_min="1/9", instance__description=""),
    edited(
        instance__states=["a", "b"], instance__actions=["a", "b"], instance__private_signals=["a"]
    ),
    edited(scheme=[["0", "0", "1"], ["4/7", "0", "3/7"]]),
    edited(proof__tree__1={"leaf": [[0, 0, -0], [0, 0, 10**15 - 1], [0, 1, "0"]]}),
    edited(
        instance__receiver_utility__0__0=1 - 10**15, instance__receiver_utility__1__0=2 - 10**15
    ),
    *(encoded(mark + NAMED, encoding) for mark in ("", "\ufeff") for encoding in ENCODINGS),
]
FALSE = [
    ("does not attain", edited(value=str(F(3, 5) + TINY))),
    ("does not attain", edited(scheme=[["1"], ["1"]])),
    ("does not attain", edited(scheme__1=[str(F(4, 7) - TINY), str(F(3, 7) + TINY)])),
    ("do not add up", edited(prices__1=str(TINY))),
    ("do not bound V", edited(value="0", scheme=[["1"], ["1"]], prices=["0", "0"])),
    ("do not bound V under the actions ()", edited(proof__tree=[ACQUIT])),
    ("actions ((0, 1),)", edited(proof__tree__2__leaf__0__2=str(1 - TINY))),
    ("actions ((0, 1),)", edited(proof__tree__2__leaf__0__2=str(1 + TINY))),
    ("actions ((0, 0),)", edited(proof__tree__1={"leaf": [[0, 1, str(TINY)]]})),
    ("actions ((0, 0),)", edited(proof__tree=[BRANCH, {"leaf": [[0, 1, "1"]]}, CONVICT])),
    ("not proportional", THREE),
    ("do not bound V", edited(HALVES, proof__tree=[BRANCH, ACQUIT, CONVICT])),
    *(
        ("not proportional", edited(instance__private_scheme=rows, proof__groups=[group]))
        for rows, group in [
            ([["1", "0"], ["0", "1"]], [0, 1]),
            ([["1/4", "1/4", "1/2"], ["1/4", "1/2", "1/4"]], [0, 1, 2]),
            ([["1/4", "1/4", "1/2"], ["1/2", "1/4", "1/4"]], [0, 1, 2]),
        ]
    ),
]
MALFORMED = [
    ("not JSON", b""),
    ("not JSON", b"\xff\xfe\xfd"),
    ("not JSON", as_bytes(COURT)[:-1]),
    *(("not JSON", encoded("\ufeff\ufeff" + NAMED, encoding)) for encoding in ENCODINGS),
    *(("not JSON", encoded(NAMED + " ", encoding)[:-1]) for encoding in ENCODINGS[1:]),
    ("not JSON", encoded(NAMED, "utf-8").replace("é".encode(), b"\xe9")),
    ("not JSON", encoded(NAMED, "utf-32-le").replace(b"\xe9\0\0\0", b"\0\0\x11\0")),
    ("nesting", b"[" * 10**5),
    ("nesting", b'{"a":' * 10**5),
    ("repeated", respelt('"value"', '"value": "0", "value"')),
    ("repeated", respelt('"branch"', '"branch": 0, "\\u0062ranch"')),
    ("15 digits", edited(value=10**15)),
    ("15 digits", respelt('"3/5"', "9" * 10**6)),
    *(("expected an object", x) for x in [[], None, edited(proof=[]), edited(instance="mine.json")]),
    *(("expected an object", edited(proof__tree__1=x)) for x in [[], 0, None, "branch"]),
    *((f"'{key}' is missing", edited(**{key: ...})) for key in COURT),
    ("is missing", edited(instance__private_scheme=...)),
    ("is missing", edited(proof__tree__1={})),
    *(("not expected", edited(**{key: []})) for key in ["x", "instance__x", "proof__tree__0__leaf"]),
    ("version 1 only", edited(version=2)),
    *(("whole number", edited(version=x)) for x in [True, 1.0, "1"]),
    *(("whole number", edited(proof__tree__0__branch=x)) for x in [False, 0.0, "0", [0], None]),
    *(("whole number", edited(**{f"proof__tree__2__leaf__0__{i}": False})) for i in (0, 1)),
    ("whole number", edited(proof__groups=[[False]])),
    *(
        ('expected "p/q"', edited(value=x))
        for x in [0.6, True, None, ["3/5"], float("nan"), float("inf"), "NaN", "0.6", "1e999999999"]
    ),
    *(('expected "p/q"', edited(value=x)) for x in ["3/0", "3/-5", " 3/5", "3/5\n", "٣/5", "3_0/50", ""]),
    *(('expected "p/q"', edited(value=x)) for x in ["1" * 400_001, "1/" + "1" * 400_001]),
    ('expected "p/q"', respelt('"3/5"', "1e999999999")),
    ('expected "p/q"', edited(instance__gamma_min=0.1)),
    *(("expected a list", edited(prices=x)) for x in ["20", {"0": "2", "1": "0"}, None]),
    ("expected text", edited(instance__description=1)),
    *(("a name for each", edited(instance__states=x)) for x in [["a"], ["a", "a"], ["a", 1], ["a", "b", "b"]]),
    ("a name for each", edited(instance__actions=["a", "b", "c"])),
    ("a name for each", edited(instance__private_signals=["a", "b"])),
    ("one state", edited(instance__prior=[])),
    ("two actions", edited(instance__sender_utility=[["0", "0"]], instance__receiver_utility=[["0", "0"]])),
    *(("one for each state", edited(prices=x)) for x in [["2"], ["2", "0", "0"]]),
    ("[action][state]", edited(instance__sender_utility__1=["1"])),
    ("[action][state]", edited(instance__receiver_utility=[["0", "1"]])),
    ("[action][state]", edited(instance__sender_utility=[["0", "0"]] * 3, instance__actions=["a", "b", "c"])),
    ("scheme: expected one row", edited(scheme=[["1"]])),
    ("private_scheme: expected one row", edited(instance__private_scheme=[])),
    *(("does not fit", edited(scheme=x)) for x in [[[], []], [["1"], ["1", "0"]], [["1", "0"], ["1"]]]),
    ("prior: has a negative", edited(instance__prior=["2", "-1"])),
    ("scheme: has a negative", edited(scheme__1=["-1/7", "8/7"])),
    ("private_scheme: has a negative", edited(HALVES, instance__private_scheme__1=["2", "-1"])),
    ("prior: does not sum", edited(instance__prior__0="3/11")),
    ("scheme: does not sum", edited(scheme__1__0="1")),
    ("private_scheme: does not sum", edited(instance__private_scheme__1=["2"])),
    *(("exactly one", edited(proof__groups=x)) for x in [[], [[0], []], [[0, 0]], [[0], [0]], [[-1]], [[1]]]),
    *(("does not cover", edited(proof__tree=x)) for x in [[], [BRANCH], [BRANCH, CONVICT]]),
    ("does not cover the actions ((0, 0), (1, 1))", edited(HALVES, proof__tree=HALVES["proof"]["tree"][:3])),
    ("left over", edited(proof__tree=[BRANCH, ACQUIT, CONVICT, CONVICT])),
    ("left over", edited(value="0", proof__tree=[ACQUIT, ACQUIT])),
    ("twice", edited(proof__tree=[BRANCH, ACQUIT, BRANCH, ACQUIT, CONVICT])),
    *(("group that does not exist", edited(proof__tree__0__branch=x)) for x in [-1, 1]),
    *(("action that does not exist", edited(proof__tree__2__leaf__0__1=x)) for x in [-2, -1, 2]),
    ("not on its leaf's path", edited(proof__tree=[CONVICT])),
    ("not on its leaf's path", edited(proof__tree__2__leaf__0__0=-1)),
    ("negative", edited(proof__tree__1={"leaf": [[0, 1, "-1"]]})),
    *(("[group, rival, multiplier]", edited(proof__tree__2__leaf=[[0, 0, 0], x])) for x in [[0, 0], [0, 0, 1, 0]]),
    ("left over", edited(FALSE[-1][1], proof__tree=[ACQUIT, ACQUIT])),
]  # fmt: skip
CASES = [
    *((0, "3/5", x) for x in TRUE),
    *((1, *case) for case in FALSE),
    *((2, *case) for case in MALFORMED),
]


@pytest.mark.parametrize("rational", [F, fmpq])
def test_each_hand_made_case_gets_its_status_and_its_reason(rational):
    found = [(status, reason, outcome(x, rational)) for status, reason, x in CASES]
    assert [x for x in found if x[0] != x[2][0] or x[1] not in x[2][1] or len(x[2][1]) > 200] == []


@pytest.mark.skipif(NODE is None, reason="needs Node.js")
def test_the_checker_written_from_the_page_agrees(tmp_path):
    solved = [solve(load_example(x)).certificate() for x in ("marketplace", "adviser", "hairline")]
    cases = [(status, x) for status, _, x in CASES] + [(0, x) for x in solved]
    paths = [tmp_path / f"{i}.json" for i in range(len(cases))]
    for path, (_, document) in zip(paths, cases, strict=True):
        path.write_bytes(as_bytes(document))
    script = f"""import {{ status }} from {(ROOT / "docs/examples/verify.mjs").as_uri()!r};
        import {{ readFileSync }} from "node:fs";
        console.log(JSON.stringify({[*map(str, paths)]}.map((p) => status(readFileSync(p))[0])));"""
    run = subprocess.run(
        [NODE, "--input-type=module", "-e", script], capture_output=True, check=True
    )
    assert json.loads(run.stdout) == [status for status, _ in cases]
    assert (
        subprocess.run([NODE, ROOT / "docs/examples/verify.mjs", paths[len(TRUE)]]).returncode == 1
    )


@pytest.mark.filterwarnings("ignore::persuasion.TransposedWarning")
@given(DEGENERATE, st.sampled_from(["auto", "generation", "corners"]))
def test_every_certificate_verifies_and_holds_the_users_own_instance(instance, method):
    solution = solve(instance, method)
    document = solution.certificate()
    event(f"{instance.k} actions")
    event("a zero in the prior", 0 in instance.prior)
    event("signals grouped", len(document["proof"]["groups"]) < instance.m)
    assert outcome(document) == (0, str(solution.value))
    assert parse_instance(json.dumps(document["instance"])) == instance
    assert SCHEMA.is_valid(document)
    oracle.assert_optimal(instance, solution)


@given(DEGENERATE, st.data())
def test_the_kernel_values_a_scheme_as_the_oracle_does(instance, data):
    scheme = data.draw(strategies.schemes(instance))
    tables = instance.sender_utility, instance.receiver_utility, instance.private_scheme
    value = kernel.scheme_value(kernel.Instance(instance.prior, *tables), scheme)
    assert value == oracle.scheme_value(instance, scheme)


def places(value, keys=()):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield (*keys, key)
            yield from places(value[key], (*keys, key))


def edit(document, draw):
    """Change one number, move mass along a row, or drop, repeat or swap entries of a list."""
    part = draw(st.sampled_from(["instance", "instance", "scheme", "prices", "proof", "proof"]))
    *keys, last = draw(st.sampled_from(list(places(document[part], (part,)))))
    holder, step = (
        reduce(getitem, keys, document),
        draw(st.sampled_from([1, -1, F(1, 3), TINY, -TINY])),
    )
    entry, other = holder[last], draw(st.integers(0, 9)) % len(holder)
    if isinstance(entry, int):
        holder[last] = draw(st.integers(-1, 4))
    elif isinstance(entry, str) and re.fullmatch("[-0-9/]+", entry):
        holder[last] = str(F(entry) + step)
        if {"prior", "scheme", "private_scheme"} & set(keys):
            holder[other] = str(F(holder[other]) - step)
    elif isinstance(holder, list) and step > 0:
        holder[last], holder[other] = holder[other], entry
    elif isinstance(holder, list):
        holder[last : last + 1] = [entry] * draw(st.sampled_from([0, 2]))


def exact(x):
    return [exact(y) for y in x] if isinstance(x, list) else F(x)


@examples(5)
@given(strategies.instances(max_states=3, max_signals=2, max_actions=5, zeros=True), st.data())
def test_an_edited_certificate_verifies_only_if_its_value_is_still_the_optimum(instance, data):
    document = solve(instance).certificate()
    for key in ("states", "actions", "private_signals"):
        del document["instance"][key]
    edit(document, data.draw)
    if outcome(document)[0] == 1 and data.draw(st.booleans()):
        # A forger would make the value and the prices fit the scheme, leaving only the leaves.
        now = SimpleNamespace(**{key: exact(x) for key, x in document["instance"].items()})
        value, prices = (
            oracle.scheme_value(now, exact(document["scheme"])),
            exact(document["prices"]),
        )
        shift = value - oracle.dot(prices, now.prior)
        document |= {"value": str(value), "prices": [str(x + shift) for x in prices]}
    status, reason = outcome(document)
    event("status", f"{status}{' at a leaf' * ('bound V' in reason)}")
    if status == 0:
        now = SimpleNamespace(**{key: exact(x) for key, x in document["instance"].items()})
        claim = {key: exact(document[key]) for key in ("value", "scheme", "prices")}
        oracle.assert_optimal(now, SimpleNamespace(certified=True, **claim))


def test_a_state_that_never_occurs_needs_a_true_price_and_long_sums_lose_no_term():
    n = 70
    document = solve(game([1] * 50 + [-1] * 20, prior=[F(1, 69)] * (n - 1) + [0])).certificate()
    assert outcome(document) == (0, "38/69")  # Each of 19 states that favour a1 carries one more.
    assert outcome(edited(document, prices__69="0"))[0] == 1


def test_one_state_is_enough_even_with_a_group_that_is_never_sent():
    document = solve(game([-1], [[1, 0, 0]])).certificate()
    assert outcome(document) == (0, "1")
    assert outcome(edited(document, proof={"groups": [[0], [1, 2]], "tree": [ACQUIT]})) == (0, "1")


@pytest.mark.parametrize(
    ("name", "size"), [("MOST_BYTES", len(as_bytes(HALVES))), ("MOST_PAYOFFS", 2 * 2 * 2)]
)
def test_a_limit_admits_its_own_size_and_no_more(name, size, monkeypatch, tmp_path):
    (path := tmp_path / "c.json").write_bytes(as_bytes(HALVES))
    monkeypatch.setattr(kernel, name, size)
    assert kernel.main([str(path)]) == 0
    path.write_bytes(as_bytes(HALVES) + b" " * (name == "MOST_BYTES"))
    monkeypatch.setattr(kernel, name, size - (name == "MOST_PAYOFFS"))
    assert kernel.main([str(path)]) == 2


def test_a_check_that_outlasts_its_time_is_refused(monkeypatch):
    monkeypatch.setattr(kernel, "check", lambda _: over.wait())
    over, waits = Event(), []
    with pytest.raises(kernel.Malformed, match=r"past the limit of 0\.01 s"):
        kernel.verify(as_bytes(COURT), F, 0.01)
    assert all(t.daemon for t in sys.modules["threading"].enumerate() if "work" in t.name)
    over.set()
    monkeypatch.setattr(kernel.Future, "result", lambda _, seconds: waits.append(seconds))
    for size in (0, 10**6 - 1, 10**6):
        kernel.verify(b" " * size, F)
    assert waits == [20, 59, 60]


def test_the_kernel_imports_only_the_standard_library():
    nodes = list(ast.walk(ast.parse(Path(kernel.__file__).read_text("utf-8"))))
    names = [x.module for x in nodes if isinstance(x, ast.ImportFrom)]
    names += [alias.name for x in nodes if isinstance(x, ast.Import) for alias in x.names]
    assert {name.partition(".")[0] for name in names} <= sys.stdlib_module_names


LONG = edited(value=f"{'3' + '0' * 5000}/{'5' + '0' * 5000}")
RUNS = [(0, "Proved: V* = 3/5", LONG), (1, "NOT PROVED: the scheme", FALSE[0][1]), (2, "error: not JSON", b"{")]  # fmt: skip


@pytest.mark.parametrize(("status", "text", "document"), RUNS, ids=["true", "false", "malformed"])
def test_both_commands_give_the_verdict(status, text, document, tmp_path, capsys):
    (path := tmp_path / "c.json").write_bytes(as_bytes(document))
    limit = sys.get_int_max_str_digits()
    for command, words in [(kernel.main, []), (main, ["verify"])]:
        assert command([*words, str(path)]) == status
        assert text in capsys.readouterr()[status == 2]
        sys.set_int_max_str_digits(limit)
    alone = [sys.executable, "-I", "-S", shutil.copy(kernel.__file__, tmp_path), "-", "60"]
    run = subprocess.run(alone, input=as_bytes(document), capture_output=True)
    assert (run.returncode, text.encode() in run.stdout + run.stderr) == (status, True)


def test_the_kernel_reads_standard_input_and_keeps_to_the_seconds_given(tmp_path, monkeypatch):
    (path := tmp_path / "c.json").write_bytes(as_bytes(COURT))
    calls, kept = [], os.dup(0)
    monkeypatch.setattr(kernel, "verify", lambda *given: calls.append(given))
    try:
        with path.open("rb") as file:
            os.dup2(file.fileno(), 0)
        assert kernel.main(["-", "7"]) == 0
    finally:
        os.dup2(kept, 0)
        os.close(kept)
    assert calls == [(as_bytes(COURT), F, 7)]


def test_the_kernel_refuses_bad_arguments(tmp_path, capsys):
    (path := tmp_path / "c.json").write_bytes(as_bytes(COURT))
    for words in [[], [path, "x"], [path, "1", "2"], [tmp_path / "none"], [tmp_path]]:
        assert kernel.main([*map(str, words)]) == 2
        assert capsys.readouterr().err.startswith("error: ")
    assert kernel.main([str(path), "9" * 99]) == 0


def test_solve_writes_the_certificate_or_says_why_not(tmp_path, capsys):
    path, words = tmp_path / "c.json", ["solve", "--example", "marketplace", "--certificate"]
    assert main([*words, str(path), "--time-limit", "1e-9"]) == 2
    assert "there is no certificate" in capsys.readouterr().err
    assert not path.exists()
    assert main([*words, str(path)]) == 0
    assert json.loads(path.read_text("utf-8")) == solve(load_example("marketplace")).certificate()
    capsys.readouterr()
    assert main(["verify", str(path), "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == {"proved": True, "value": "3317/9600"}
