"""Mutation testing in one process: `python .ci/mutants.py PART [--report FILE]`.

The tests are collected once, and each is run to see which lines it reaches. Then, for each
mutant, a fork swaps in the changed function and runs the tests that reach its line, the likeliest
killer first. That is far cheaper than starting pytest afresh, and it covers properties too.

The part `statements` takes its mutants from statements.py, and only a refuted claim kills one.
"""

import argparse
import ast
import builtins
import copy
import functools
import gc
import inspect
import json
import math
import os
import pickle
import resource
import signal
import sys
import threading
import time
from collections import Counter
from pathlib import Path
from types import CodeType, FunctionType

import pytest
from _pytest.runner import runtestprotocol
from statements import STATEMENTS

ROOT = Path(__file__).resolve().parent.parent
PACKAGE = ROOT / "reference" / "persuasion"
PARTS = {
    "kernel": (["kernel.py"], ["test_kernel.py"]),
    "algorithms": (
        ["algorithms/*.py"],
        [
            "algorithms",
            "properties/test_the_algorithms.py",
            "programs/test_signaling.py",
            "project/test_errata.py",
        ],
    ),
    "model": (
        ["model/*.py"],
        [
            "model",
            "properties/test_the_model.py",
            "files/test_input.py",
            "algorithms/test_arguments.py",
            "project/test_arguments.py",
            "simulation/test_truth.py",
            "programs/test_repair.py",
            "programs/test_signaling.py",
        ],
    ),
    "lemmas": (["lemmas/*.py"], ["lemmas", "properties/test_the_bounds.py"]),
    "statements": (list(STATEMENTS), ["properties"]),
    "audit": (["lemmas/auditing/**/*.py"], ["auditing"]),
    "simulation": (["simulation/*.py"], ["simulation"]),
    "numerics": (["numerics/*.py"], ["numerics", "model"]),
    "lp": (["_solver/lp/**/*.py"], ["lp", "programs"]),
    "programs": (["programs/*.py", "_solver/*.py"], ["programs"]),
}
"""For each part, its source and its tests."""

CACHE = type(functools.cache(len))
OPERATORS = {
    ast.Add: [ast.Sub],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.Div],
    ast.Div: [ast.Mult],
    ast.FloorDiv: [ast.Mult],
    ast.LShift: [ast.RShift],
    ast.RShift: [ast.LShift],
    ast.And: [ast.Or],
    ast.Or: [ast.And],
    ast.Lt: [ast.LtE, ast.GtE],
    ast.LtE: [ast.Lt, ast.Gt],
    ast.Gt: [ast.GtE, ast.LtE],
    ast.GtE: [ast.Gt, ast.Lt],
    ast.Eq: [ast.NotEq],
    ast.NotEq: [ast.Eq],
    ast.Is: [ast.IsNot],
    ast.IsNot: [ast.Is],
    ast.In: [ast.NotIn],
    ast.NotIn: [ast.In],
}
TWINS = [
    ("min", "max"),
    ("any", "all"),
    ("floor", "ceil"),
    ("round_down", "round_up"),
    ("root_below", "root_above"),
    ("at_most", "at_least"),
    ("z_min", "p_min"),
    ("epsilon_m", "epsilon_h"),
    ("mu_minus", "mu_plus"),
    ("n", "m"),
    ("u", "v"),
    ("r0", "r1"),
    ("A0", "A1"),
    ("theta_0", "theta_1"),
    ("d_min", "d_max"),
    ("epsilon", "delta"),
    ("sender", "receiver"),
    ("sender_utility", "receiver_utility"),
    ("sender_payoffs", "receiver_payoffs"),
    ("plus", "minus"),
    ("add", "sub"),
    ("Malformed", "Unproved"),
]
TWIN = dict(TWINS) | {b: a for a, b in TWINS}


def changes(node, names):
    """Each wrong version of one node. A name is swapped only for one of the `names` in scope."""

    def but(**fields):
        changed = copy.copy(node)
        vars(changed).update(fields)
        return changed

    match node:
        case ast.BinOp() | ast.BoolOp() | ast.AugAssign():
            yield from (but(op=op()) for op in OPERATORS.get(type(node.op), []))
        case ast.Compare():
            for i, old in enumerate(node.ops):
                for op in OPERATORS[type(old)]:
                    yield but(ops=[*node.ops[:i], op(), *node.ops[i + 1 :]])
        case ast.Constant(value=bool()):
            yield but(value=not node.value)
        case ast.Constant(value=int()):
            yield but(value=node.value + 1)
        case ast.UnaryOp(op=ast.Not() | ast.USub(), operand=inner):
            yield inner
        case ast.Call(func=ast.Name(id="abs"), args=[inner]):
            yield inner
        case ast.Name(ctx=ast.Load()) if node.id in TWIN and TWIN[node.id] in names:
            yield but(id=TWIN[node.id])
        case ast.Attribute(ctx=ast.Load()) if node.attr in TWIN:
            yield but(attr=TWIN[node.attr])
        case ast.Expr(ast.Call(ast.Attribute(ast.Call(ast.Name("super")) as inner))):
            yield ast.Expr(inner)  # With no `super` left, the code would not fit its closure.
        case ast.Raise() | ast.Continue() | ast.Expr(value=ast.Call()):
            yield ast.Pass()
        case ast.Expr(value=ast.Yield() | ast.YieldFrom()):
            yield ast.Expr(ast.YieldFrom(ast.Tuple([], ast.Load())))


def places(parent, function=None):
    """Each node in a function's body, with the function and a way to put another in its place."""
    for field, value in ast.iter_fields(parent):
        if field in ("annotation", "returns", "decorator_list", "defaults", "kw_defaults"):
            continue
        holder = value if isinstance(value, list) else vars(parent)
        for key, node in enumerate(value) if isinstance(value, list) else [(field, value)]:
            if isinstance(node, ast.AST) and getattr(node, "arg", None) != "strict":
                if function is not None:
                    yield function, node, holder, key
                starts = node if isinstance(node, ast.FunctionDef) else None
                yield from places(node, function or starts)


def install(tree, path, functions):
    """Give the live functions of a module the code of its changed tree."""

    def inside(code):
        yield code
        for constant in code.co_consts:
            yield from inside(constant) if isinstance(constant, CodeType) else ()

    module = compile(ast.fix_missing_locations(tree), path, "exec")
    codes = {(code.co_qualname, code.co_firstlineno): code for code in inside(module)}
    for function in functions:
        old = function.__code__  # A wrapper has the name of what it wraps, but its code does not.
        function.__code__ = codes[old.co_qualname, old.co_firstlineno]


def forget(objects):
    """Empty their caches, or an answer from before a mutant would hide it."""
    for x in objects:
        if type(x) is CACHE:
            x.cache_clear()
            continue
        for name in list(vars(x)):
            if isinstance(getattr(type(x), name, None), functools.cached_property):
                del vars(x)[name]


def our_objects():
    """The package's cached functions, and the live instances of its classes."""
    return [
        x
        for x in gc.get_objects()
        if str((x if type(x) is CACHE else type(x)).__module__).startswith("persuasion")
        and hasattr(x, "__dict__")
    ]


def forked(work, *arguments):
    """What `work` returns in a child process, or None if the child dies."""
    reader, writer = os.pipe()
    if not (child := os.fork()):
        try:
            resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
            with os.fdopen(writer, "wb") as pipe:
                pickle.dump(work(*arguments), pipe)
        finally:
            os._exit(0)
    os.close(writer)
    with os.fdopen(reader, "rb") as pipe:
        answer = pipe.read()
    os.waitpid(child, 0)
    return pickle.loads(answer) if answer else None


def failure_of(test):
    """What pytest says of the failure; empty if the test passes."""
    reports = runtestprotocol(test, log=False)
    return "".join(report.longreprtext or "failed" for report in reports if report.failed)


def lines_reached(test, paths):
    reached = set()

    def trace(frame, event, _):
        if frame.f_code.co_filename in paths:
            reached.add((frame.f_code.co_filename, frame.f_lineno))
            return trace
        return None

    start = time.process_time()
    sys.settrace(trace)
    threading.settrace(trace)
    failure = failure_of(test)
    sys.settrace(None)
    threading.settrace(None)
    if failure:
        pytest.exit(f"{test.nodeid} fails with no mutant")
    return reached, time.process_time() - start


class Mutation:
    """A pytest plugin that takes over the running of the tests."""

    def __init__(self, paths, report, patience):
        self.paths, self.report, self.patience = paths, report, patience
        self.killers = json.loads(report.read_text("utf-8")) if report.exists() else {}

    def pytest_runtestloop(self, session):
        self.lines, self.seconds, shared = {}, {}, our_objects()
        for test in session.items:
            forget(shared)
            self.lines[test], self.seconds[test] = lines_reached(test, self.paths)
        forget(our_objects())
        live = [x for x in gc.get_objects() if type(x) is FunctionType]
        live = [f for f in live if "<" not in f.__code__.co_name]
        gc.freeze()  # Or each fork copies every page that the collector looks at.
        self.crowd = Counter(line for lines in self.lines.values() for line in lines)
        self.seen = []
        modules = [
            (
                ast.parse(Path(path).read_text("utf-8")),
                path,
                [f for f in live if f.__code__.co_filename == path],
            )
            for path in sorted(self.paths)
        ]
        # The control. Without it, a fault in this harness would pass for a kill.
        if (failure := forked(self.first_failure, session.items, math.inf, *modules)) != "":
            pytest.exit(f"with no mutant, {failure or 'the fork'} fails")
        for module in modules:
            self.mutate(*module)
            self.report.write_text(json.dumps(self.killers, indent=0), encoding="utf-8")
        self.conclude()
        return True

    def mutate(self, tree, path, functions):
        repeats, recent = Counter(), {}
        everywhere = {*dir(builtins), *(name for f in functions for name in f.__globals__)}
        for function, node, holder, key in list(places(tree)):
            local = {getattr(x, "id", getattr(x, "arg", "")) for x in ast.walk(function)}
            for changed in changes(node, everywhere | local):
                name = f"{Path(path).relative_to(PACKAGE)} {function.name}: {ast.unparse(node)}"
                name += f"  ->  {ast.unparse(changed)}"
                repeats[name] += 1
                self.seen.append(name := f"{name}  #{repeats[name]}")
                if not self.killers.get(name):
                    holder[key] = ast.copy_location(changed, node)
                    tests = self.likely_first(path, function, node, recent.setdefault(function, []))
                    result = forked(
                        self.first_failure, tests, self.patience, (tree, path, functions)
                    )
                    holder[key] = node
                    self.killers[name] = "hung or crashed" if result is None else result
                    recent[function].append(result)

    def likely_first(self, path, function, node, recent):
        """Quick tests first, favouring deadly ones and those of the function's rare lines."""
        spans = (
            range(node.lineno, node.end_lineno + 1),
            range(function.lineno, function.end_lineno + 1),
        )
        own, around = ({(path, line) for line in span} for span in spans)
        last = [killer for killer in recent if killer][-2:]
        kills = Counter(self.killers.values())

        def rank(test):
            rarest = min(self.crowd[line] for line in self.lines[test] & around)
            promise = (1 + kills[test.nodeid]) * (30 if test.nodeid in last else 1) / rarest
            return self.seconds[test] / promise

        # A line that is all constants may have no code of its own.
        reaching = own if any(self.crowd[line] for line in own) else around
        return sorted((test for test, lines in self.lines.items() if lines & reaching), key=rank)

    def first_failure(self, tests, patience, *modules):
        """The test that kills the mutant; empty if none does before patience runs out."""
        for module in modules:
            install(*module)
        for test in tests:
            if time.process_time() > patience:
                break
            # Either timer ends the process. The second is for a mutant that waits for ever.
            signal.setitimer(signal.ITIMER_PROF, 2 * self.seconds[test] + 1)
            signal.setitimer(signal.ITIMER_REAL, 20 * self.seconds[test] + 30)
            if (failure := failure_of(test)) and self.is_a_kill(failure):
                return test.nodeid
        return ""

    def is_a_kill(self, failure):
        return True

    def conclude(self):
        survivors = [name for name in self.seen if not self.killers[name]]
        print("", *survivors, sep="\n")
        print(f"{len(self.seen) - len(survivors)} of {len(self.seen)} mutants were killed.")


class Strengthening(Mutation):
    """Tries the mutants of statements.py. It fails unless just those with a reason survive."""

    def pytest_collection_modifyitems(self, items):
        """Only a property that calls `hold` can refute a claim."""
        items[:] = [
            test for test in items if "hold" in inspect.unwrap(body(test)).__code__.co_names
        ]
        self.reasons = {}

    def is_a_kill(self, failure):
        return "Refuted" in failure

    def mutate(self, tree, path, functions):
        lines = Path(path).read_text("utf-8").splitlines(keepends=True)
        module, recent = Path(path).relative_to(PACKAGE).as_posix(), {}
        for function, old, new, *reason in STATEMENTS[module]:
            node = next(x for x in tree.body if getattr(x, "name", "") == function)
            start, end = node.lineno - 1, node.end_lineno
            if (source := "".join(lines[start:end])).count(old) != 1:
                pytest.exit(f"statements.py: {function} must have {old!r} just once", 1)
            changed = "".join([*lines[:start], source.replace(old, new), *lines[end:]])
            self.seen.append(name := f"{module} {function}: {old}  ->  {new}")
            self.reasons[name] = "".join(reason)
            if not self.killers.get(name):
                tests = self.likely_first(path, node, node, recent.setdefault(function, []))
                mutant = ast.parse(changed), path, functions
                self.killers[name] = forked(self.first_failure, tests, self.patience, mutant)
                recent[function].append(self.killers[name])

    def conclude(self):
        super().conclude()
        for name in self.seen:
            if self.killers[name] is None:
                print(f"Hung or crashed: {name}")
        if wrong := [x for x in self.seen if bool(self.killers[x]) == bool(self.reasons[x])]:
            pytest.exit("\n".join(["killed with a reason, or alive without one:", *wrong]), 1)


def body(test):
    """The function that was written, without Hypothesis's wrapper."""
    return (
        test.function.hypothesis.inner_test
        if hasattr(test.function, "hypothesis")
        else test.function
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=PARTS)
    parser.add_argument(
        "--report",
        type=Path,
        default=Path("mutants.json"),
        help="keeps each mutant's killer; those that it shows as killed are not tried again",
    )
    parser.add_argument(
        "--patience",
        type=float,
        default=30,
        help="the seconds of tests after which a mutant counts as a survivor",
    )
    args = parser.parse_args()
    sys.path.insert(0, str(PACKAGE.parent))
    patterns, tests = PARTS[args.part]
    paths = {str(path) for pattern in patterns for path in PACKAGE.glob(pattern)}
    options = ["-qs", "--tb=native", "--assert=plain", "--hypothesis-profile=mutation"]
    tests = [str(ROOT / "tests" / name) for name in tests]
    plugin = Strengthening if args.part == "statements" else Mutation
    return pytest.main([*options, *tests], [plugin(paths, args.report, args.patience)])


if __name__ == "__main__":
    sys.exit(main())
