"""What the commands share: reading their arguments, and showing results and progress."""

import os
import shutil
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn

from tqdm import tqdm

import persuasion
from persuasion import limits
from persuasion._io.files.decoding import read_file
from persuasion._io.files.encoding import pretty
from persuasion._io.files.instances import Admit, load_example, read_instance
from persuasion._io.files.writing import require_writable
from persuasion._io.inputs.fields import refuse_unknown
from persuasion._io.results import Result
from persuasion._solver.lp.deadline import Progress
from persuasion.cli import streams
from persuasion.errors import InputError
from persuasion.model.instance import Instance
from persuasion.numerics.rationals import excerpt


def read(path: str, most: int = limits.FILE_BYTES) -> bytes:
    if path != "-":
        return read_file(path, most)
    try:
        return sys.stdin.buffer.read(most + 1)
    except OSError as error:
        raise InputError(f"cannot read standard input: {streams.cause(error)}") from None


def instance(args: Namespace, admit: Admit | None = None) -> Instance:
    """`admit` may refuse a file by its size alone, before its numbers are read."""
    if (args.file is None) == (args.example is None):
        raise InputError("give either FILE or --example NAME (`persuade examples` lists them)")
    return (
        load_example(args.example) if args.file is None else read_instance(read(args.file), admit)
    )


def learnable_instance(args: Namespace) -> Instance:
    """The instance for a run of the learner, whose limits on size are tighter."""
    from persuasion.simulation.truth import require_learnable_size

    return instance(args, lambda states, _, signals: require_learnable_size(states, signals))


def instance_and_scheme(args: Namespace) -> tuple[Instance, bytes]:
    """The instance, and the contents of the scheme file."""
    if args.file == args.scheme == "-":
        raise InputError("only one of FILE and SCHEME_FILE can be standard input")
    return instance(args), read(args.scheme)


def overrides(args: Namespace) -> "persuasion.Overrides":
    given: dict[str, str] = {}
    for assignment in args.set:
        name, equals, value = assignment.partition("=")
        if not equals or name in given:
            raise InputError(
                f"--set: expected NAME=VALUE, each name once; got {excerpt(assignment)}"
            )
        given[name] = value
    refuse_unknown(given, persuasion.Overrides.__dataclass_fields__, "parameter")
    return persuasion.Overrides(**given)


def require_outputs(source: str | None, *outputs: str | None) -> None:
    """Refuse an output that cannot be written, that is the input, or that is another output."""
    paths = [path for path in outputs if path]
    for path in paths:
        require_writable(path)
    if source:
        paths.append("/dev/stdin" if source == "-" else source)
    # A terminal or /dev/null may be named twice: only a file has contents to lose.
    files = [os.path.realpath(x) for x in paths if os.path.isfile(x) or not os.path.exists(x)]
    if len(set(files)) < len(files):
        raise InputError("an output would overwrite the input, or another output")


def show(result: Result, args: Namespace) -> None:
    streams.emit(pretty(result.to_json()) if args.json else str(result))


def progress_bar(
    form: str | None = None, total: int | None = None, delay: float = 0
) -> "tqdm[NoReturn]":
    """On standard error, if that is a terminal. tqdm draws nothing on one that reports no size."""
    width, height = shutil.get_terminal_size()
    return tqdm(
        total=total,
        unit="run",
        bar_format=form,
        delay=delay,
        disable=None,
        leave=False,
        miniters=1,
        ncols=width - 1,
        nrows=height,
    )


@contextmanager
def status_line() -> Iterator[Progress]:
    """What is going on, once the work has taken a second."""
    with progress_bar("[{elapsed}] {desc}", delay=1) as line:

        def report(status: str) -> None:
            line.set_description_str(status, refresh=False)
            line.update()

        yield report
