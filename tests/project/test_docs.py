"""The docs and the companion stay true: links resolve, lines have a place, and snippets run."""

import inspect
import os
import pkgutil
import re
import shlex
import sys
from pathlib import Path

import pytest

from docs.tools.blocks import programs
from persuasion import lemmas
from persuasion.cli import main
from persuasion.cli.parser import build_parsers
from tests.support import ROOT

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"), *ROOT.glob("specs/*.md")])
COMPANION = (ROOT / "specs" / "README.md").read_text("utf-8")
ERRATA = (ROOT / "specs" / "errata.md").read_text("utf-8")
TESTS = "".join(path.read_text("utf-8") for path in ROOT.glob("tests/**/test_*.py"))


def blocks(language):
    found = ((page, code) for page in PAGES for code in programs(page.read_text("utf-8"), language))
    return [pytest.param(code, id=page.name) for page, code in found]


def numbers(spans):
    bounds = (span.split("-") for span in spans)
    return {k for pair in bounds for k in range(int(pair[0]), int(pair[-1]) + 1)}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_no_link_is_stale(page):
    text = page.read_text("utf-8")
    for name in re.findall(r"`(persuasion(?:\.\w+)+)`", text):
        assert pkgutil.resolve_name(name) is not None
    for name in re.findall(r"`(test_\w+)`", text):
        assert f"def {name}(" in TESTS
    for path, anchor in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", text):
        target = page.parent / path
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", x).lower().replace(" ", "-") for x in headings]


ALGORITHMS = re.findall(r"^\| ([B-F]?\d) \| ([\d, -]+) \| `([\w.]+)`", COMPANION, re.M)


@pytest.mark.parametrize(("name", "lines", "function"), ALGORITHMS)
def test_each_numbered_line_has_its_place_in_the_code(name, lines, function):
    path = Path(inspect.getsourcefile(inspect.unwrap(pkgutil.resolve_name(function))))
    assert path.name == f"algorithm_{name.lower()}.py"
    marks, wanted = (
        re.findall(r"# lines? (\d+(?:-\d+)?)", path.read_text("utf-8")),
        numbers(lines.split(", ")),
    )
    # A range that only points at a helper does not stand in for the helper's own marks.
    assert wanted <= numbers(mark for mark in marks if len(numbers([mark])) <= 4)


def test_the_companion_covers_every_algorithm_and_claim():
    assert len(ALGORITHMS) == 8
    claims = [name for name in lemmas.__all__ if re.match("lemma|assumption|theorem", name)]
    assert [name for name in claims if f"`persuasion.lemmas.{name}`" not in COMPANION] == []


def test_each_erratum_has_a_test_and_each_mention_an_erratum():
    entries = set(re.findall(r"^### (\d+)\.", ERRATA, re.M))
    source = "".join(path.read_text("utf-8") for path in ROOT.glob("reference/**/*.py"))
    assert set(re.findall(r"def test_erratum_(\d+)_", TESTS)) == entries
    assert set(re.findall(r"[Ee]rratum (\d+)", source)) <= entries


@pytest.mark.parametrize("code", blocks("python"))
def test_python_snippets_run(code, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(code, namespace := {"__name__": "snippet"})
    for name, test in namespace.items():
        if name.startswith("test_"):
            test()


@pytest.mark.parametrize("block", blocks("console"))
def test_console_snippets_print_what_they_show(block, capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    command, *shown = block.splitlines()
    assert main(shlex.split(command)[2:]) == 0
    printed = capsys.readouterr().out.splitlines()
    assert [line for line in shown if line not in [*printed, "..."]] == []


@pytest.mark.parametrize("block", blocks("sh"))
def test_longer_commands_parse(block):
    _, parsers = build_parsers()
    for line in re.findall(r"persuade ([^>\n]*)", block):
        command, *words = shlex.split(line, comments=True)
        assert parsers[command].parse_intermixed_args(words)
