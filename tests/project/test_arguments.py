"""Every public function reads numbers the same way.

The surface is found by introspection. A new function is called with the sample values below, which
go by the names of its parameters; a name that has no sample fails the test until it is given one.
"""

import inspect
import re
from dataclasses import fields, is_dataclass
from decimal import Decimal
from fractions import Fraction as F
from functools import cache
from itertools import cycle
from pathlib import Path
from types import GeneratorType

import numpy as np
import pytest
from hypothesis import strategies as st

import persuasion
from persuasion import InputError, algorithms, model, numerics, simulation
from persuasion.conformance.options import Brief, Options
from persuasion.learners import Adaptive
from tests.support import ExactWorld
from tests.surface import ENTRIES, EXPORTED

NUMERIC = re.compile(r"\b(Number|Numbers|Whole|int|float|Fraction|(?!Names|Path)\w+Like)\b")
READ_LATER = {"Overrides", "Options", "Induced"}
"""Records that users build. Other records are results, which hold what they are given."""
UNCHECKED = {"Vector.from_flint", "Vector.from_fractions"}

SCHOOL = persuasion.load_example("school-70")
WORLD = ExactWorld(SCHOOL)
KNOWN = WORLD.known
TENTH, U, V = F(1, 10), [F(29, 100), F(71, 100)], [F(32, 100), F(68, 100)]
SCHEME = [[F(9, 10), TENTH], [F(3, 10), F(7, 10)]]
SIGNAL = algorithms.LearnedSignal([F(-4, 5), F(3, 5)], SCHOOL.likelihoods[0])


def each(names, value):
    return dict.fromkeys(names.split(), value)


NUMBERS = {
    **each("epsilon epsilon_m epsilon_h eta eta_sep accuracy p_min z_min rho delta", TENTH),
    **each("gamma gamma_min z p t regret high probability tolerance", TENTH),
    **each("low r seed min_exponent", 0),
    **each("other effort seeds min_signals", 1),
    **each("a b k m n depth marked drawn successes min_states min_actions", 2),
    **each("bits count bound samples N Q_h places total trials max_exponent exponent", 9),
    **each("max_states max_signals max_actions", 3),
    **each("T horizon rounds queries exploration_rounds time_limit timeout", 1000),
    **each("mu u posterior prior origin entries weights s1 s2", U),
    **each("estimate likelihood r0 r1 normal direction v", V),
    **each("scheme private_scheme", SCHEME),
    **each("P pairs", [[U, V]]),
    "mu_minus": [TENTH, F(9, 10)],
    "mu_plus": [F(9, 10), TENTH],
    "sender_utility": [[0, TENTH], [1, 1]],
    "receiver_utility": [[0, TENTH], [1, -1]],
    "likelihoods": [[F(9, 10), F(3, 10)], [TENTH, F(7, 10)]],
    "queried": [U, V],
    "horizons": [1000, 2000],
    "branch": [1, 2],
    "margin": TENTH,
    "log": [[0, 1, 1], [1, 0, 0]],
    "counts": [[[5, 1], [0, 2]], [[1, 1], [3, 4]]],
}
SPECIAL = {
    "tilted_scheme": {"epsilon_h": F(1, 100)},
    "bisect": {"origin": [0, 0], "direction": [1, -1], "accuracy": F(1, 1000)},
    "check_certificate": {"value": F(3, 5), "prices": [2, 0], "scheme": [[0, 1], [F(4, 7), F(3, 7)]]},
    "compare": {"horizons": [10, 20]},
    "compute_signaling": {"epsilon_h": F(1, 1000)},
    "is_balanced": {"z": F(3, 10)},  # Exactly the signal's share: a float would break the tie.
    "lemma_b1": {"mu_minus": [TENTH, TENTH, F(8, 10)], "mu_plus": [F(8, 10), TENTH, TENTH]},
    "Options": {"size": [2, 3], "actions": 3},
    "observe_rounds": {"t": 1},
    "Vector.ratios": {"pairs": [[1, 10], [9, 10]]},
    **each("Vector.dot Vector.flint_dot", {"other": V}),
}  # fmt: skip
INSTANCES = {
    "check_certificate": persuasion.load_example("prosecutor"),
    "lemma_b1": persuasion.load_example("marketplace"),
}


@cache
def parameters():
    return algorithms.assign_parameters(KNOWN, 10**30)


OTHERS = {
    **each("instance game", lambda: SCHOOL),
    **each("p parameters", parameters),
    **each("phi_R signals", lambda: [SIGNAL]),
    "known": lambda: KNOWN,
    "model": lambda: None,
    "world": lambda: WORLD,
    "randomness": numerics.Randomness,
    "uniform": lambda: numerics.Randomness().uniforms(40),
    "names": lambda: ["x", "y"],
    "side": lambda: lambda mu: mu[0] > F(1, 30),
    "play": lambda: cycle(algorithms.Round(x, 0, model.Action.A0) for x in (0, 1)).__next__,
    "posterior": lambda: model.Posterior(U),
    "learner": lambda: "silent",
    "path": lambda: "no-such-file",
    "split": list,
    "command": lambda: ["no-such-program"],
}
OWNERS = {
    "Adaptive": lambda: Adaptive(KNOWN, 2),
    "Comparison": cache(lambda: persuasion.compare(SCHOOL, [1000], ["silent"])),
    "Instance": lambda: SCHOOL,
    "Randomness": numerics.Randomness,
    "SearchLine": lambda: algorithms.SearchLine(U, V),
    "Side": lambda: algorithms.Side(WORLD, U, V, TENTH, TENTH, 9),
    "Vector": lambda: numerics.Vector(U),
}
USES = {
    "Adaptive": lambda x: x.to_json(),
    "Overrides": lambda x: x.given(),
    "Options": Brief.read,
    "Induced": lambda x: model.from_posteriors(SCHOOL, [x, model.Induced(F(9, 10), model.Posterior([F(19, 100), F(81, 100)]))]),
    "Randomness": lambda x: x.bits(64),
    "Randomness.uniforms": lambda x: x(),
    "Side": lambda x: x(U),
    "SimulatedWorld": lambda x: x.horizon,
    "plot_instance": lambda x: [line.get_xydata().tolist() for axes in x.axes for line in axes.lines],
    "round_player": lambda x: [x() for _ in range(20)],
}  # fmt: skip
"""What to do with a result that has not read its arguments yet, or cannot be compared."""


def decimal(x):
    """x as a decimal, or None if it has none."""
    text = str(Decimal(x.numerator) / x.denominator)
    return text if F(text) == x else None


def through(kind):
    return lambda x: x if decimal(x) is None else kind(decimal(x))


SPELLINGS = {
    "float": through(float),
    "float32": through(np.float32),
    "float64": through(np.float64),
    "Decimal": through(Decimal),
    "text": str,
    "int64": lambda x: np.int64(x) if x.denominator == 1 else x,
    "Fraction of int64": lambda x: F(np.int64(x.numerator), np.int64(x.denominator)),
}
BAD = [float("nan"), np.float32("-inf"), "many", "1/0", 1j, True, object(), np.ma.masked]


def respell(value, spell):
    return [respell(x, spell) for x in value] if isinstance(value, list) else spell(F(value))


def spoil(value, bad):
    return [spoil(value[0], bad), *value[1:]] if isinstance(value, list) else bad


def numeric(entry):
    return [
        name
        for name, annotation in entry.takes.items()
        if NUMERIC.search(annotation) and "Callable" not in annotation
    ]


def samples(entry):
    known = NUMBERS | SPECIAL.get(entry.name, {})
    assert [name for name in numeric(entry) if name not in known] == [], "add a sample"
    return {name: known[name] for name in numeric(entry)}


def call(entry, numbers):
    owner, _, method = entry.name.partition(".")
    subject = OWNERS[owner]() if method else None
    function = getattr(subject, method) if method else EXPORTED[owner]
    arguments = {
        name: OTHERS[name]()
        for name, parameter in inspect.signature(function).parameters.items()
        if name not in (*numbers, "functions") and parameter.default is parameter.empty
    }
    if entry.name in INSTANCES:
        arguments["instance"] = INSTANCES[entry.name]
    if entry.name == "conformance_tests":
        arguments["command"] = "port"
    if entry.name == "compare":
        arguments["learners"] = ["silent"]
    result = function(**arguments | numbers)
    if entry.name.startswith("Adaptive.observe"):  # These return nothing, and change the learner.
        return subject.to_json()
    return USES.get(entry.name, lambda x: x)(result)


def exactly(result):
    """A form that differs if any value or its type does."""
    if is_dataclass(result):
        return [exactly(getattr(result, field.name)) for field in fields(result)]
    if isinstance(result, list | tuple | GeneratorType):
        return [exactly(x) for x in result]
    if isinstance(result, F):
        return (result, type(result.numerator))
    return type(result) if isinstance(result, st.SearchStrategy) else repr(result)


READERS = [
    pytest.param(entry, id=entry.name)
    for entry in ENTRIES
    if numeric(entry) and entry.name not in UNCHECKED
    if not entry.is_record or entry.name in READ_LATER
]
STARTS_A_PROGRAM = {"check_command", "conformance_tests"}


SLOW = {"audit", "learn", "plot_instance", "regret_curve"}


@pytest.mark.parametrize("entry", [x for x in READERS if x.id not in STARTS_A_PROGRAM])
def test_every_spelling_gives_the_same_result(entry):
    """Each spelling is tried for all the numbers at once, and then the spellings are mixed."""
    expected = exactly(call(entry, samples(entry)))
    mixed = cycle(SPELLINGS.values())
    alone = [SPELLINGS["float"]] if entry.name in SLOW else SPELLINGS.values()
    for spell in [*alone, lambda x: next(mixed)(x)]:
        spelt = {name: respell(x, spell) for name, x in samples(entry).items()}
        assert exactly(call(entry, spelt)) == expected, spelt


@pytest.mark.parametrize("entry", READERS)
def test_a_bad_value_is_an_input_error(entry):
    numbers, wrong = samples(entry), []
    for name, good in numbers.items():
        bad_values = [spoil(good, bad) for bad in BAD]
        bad_values += ["01", b"01", 1] if isinstance(good, list) else [[[1]]]
        bad_values += [F(1, 2)] if entry.takes[name].startswith("Whole") else []
        for bad in bad_values:
            try:
                call(entry, numbers | {name: bad})
            except InputError:
                continue
            except Exception as error:
                wrong.append(f"{name}={bad!r}: {error!r}")
            else:
                wrong.append(f"{name}={bad!r} was accepted")
    assert not wrong, "\n".join(wrong)


BY_STATE = re.compile(r"(Posterior|Profile|Likelihood|Normal|Payoff|Scheme)Like( \| None)?")


@pytest.mark.parametrize(
    "entry",
    [
        x
        for x in READERS
        if {"instance", "game", "known", "world"} & set(x.values[0].takes)
        and any(map(BY_STATE.fullmatch, x.values[0].takes.values()))
    ],
)
def test_whatever_goes_by_state_is_matched_by_name_and_checked_for_length(entry):
    numbers = samples(entry)
    by_state = [name for name in numbers if BY_STATE.fullmatch(entry.takes[name])]
    states = INSTANCES.get(entry.name, SCHOOL).states
    keyed = {x: dict(zip(states[::-1], numbers[x][::-1], strict=True)) for x in by_state}
    assert exactly(call(entry, numbers | keyed)) == exactly(call(entry, numbers))
    for name in by_state:
        with pytest.raises(InputError):
            call(entry, numbers | {name: [*numbers[name], respell(numbers[name][0], lambda _: 0)]})


def test_a_source_of_floats_may_supply_the_draws():
    instance = persuasion.load_example("marketplace")
    floats, fractions = cycle([0.1, 0.7]).__next__, cycle([TENTH, F(7, 10)]).__next__
    line = algorithms.construct_search_line
    known = simulation.knowledge(instance)
    assert line(known, TENTH, floats) == line(known, TENTH, fractions)


GAMES = re.compile(r"(Instance|Game|Knowledge|Truth)( \| (Instance|Truth|None))*")
TAKE_A_GAME = [
    pytest.param(entry, name, id=f"{entry.name}({name})")
    for entry in ENTRIES
    for name, annotation in entry.takes.items()
    if GAMES.fullmatch(annotation) and not entry.is_record
]


@pytest.mark.parametrize(("entry", "name"), TAKE_A_GAME)
def test_what_is_no_instance_is_refused_with_what_to_pass(entry, name):
    keys = {key: getattr(SCHOOL, key) for key in ("prior", "sender_utility", "receiver_utility")}
    wrong = [(keys, r"\(\*\*"), (np.zeros((2, 2, 2)), "expected"), (7, "expected")]
    wrong += [(path, "load_instance") for path in ("school.json", Path("school.json"))]
    if not entry.takes[name].startswith("Game"):
        wrong.append((model.Game(**keys), "expected"))
    for value, advice in wrong:
        advice = "knowledge" if entry.takes[name] == "Knowledge" else advice
        with pytest.raises(InputError, match=f"^{name}: .*{advice}"):
            call(entry, samples(entry) | {name: value})


def test_the_kit_says_what_to_pass_for_an_instance_too():
    for wrong in ({"prior": [1]}, [{"prior": [1]}], KNOWN):
        with pytest.raises(InputError, match=r"^instance: expected an Instance"):
            Brief.read(Options(instance=wrong))
