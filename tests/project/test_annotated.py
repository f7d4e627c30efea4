"""The annotated pages, the tutorial and the site's link check stay true."""

import re

import pytest
from matplotlib.figure import Figure

from docs.tools import excerpts
from docs.tools.blocks import PAGES, refreshed
from docs.tools.links import broken_links
from docs.tools.notebook import run_notebook
from tests.support import ROOT

ALGORITHMS = [path.stem[10:] for path in ROOT.glob("reference/*/algorithms/algorithm_*.py")]


def test_the_code_and_the_numbers_on_the_pages_are_current():
    """One test, so that the example is run once. `python docs/refresh_pages.py` mends a failure."""
    for page in PAGES:
        text = page.read_text("utf-8")
        emptied, blocks = re.subn(
            r"(<!-- \w+ [^\n]+ -->\n).*?(<!-- end)", r"\1\2", text, flags=re.S
        )
        assert blocks > 0
        assert refreshed(emptied) == text, page.name


@pytest.mark.parametrize("name", sorted(ALGORITHMS))
def test_every_marked_line_is_on_its_page(name):
    page = (ROOT / "docs" / "annotated" / f"algorithm-{name}.md").read_text("utf-8")
    marked = [x for x in excerpts.algorithm_source(name).splitlines() if excerpts.MARK.search(x)]
    assert marked
    assert [line for line in marked if line.strip() not in page] == []


def test_an_excerpt_has_whole_statements_and_their_comments(monkeypatch):
    source = """
def f(x):
    a = 1  # line 1
    # Why.
    helper = 2
    b = [
        a,  # line 2
    ]
    return g(b)  # lines 3-4

def g(b):
    return b  # line 4
"""
    monkeypatch.setattr(excerpts, "algorithm_source", lambda name: source)
    assert excerpts.by_marks("x", "2") == "# Why.\nhelper = 2\nb = [\n    a,  # line 2\n]"
    assert (
        excerpts.by_marks("x", "3-4") == "return g(b)  # lines 3-4\n\n# In g:\nreturn b  # line 4"
    )
    with pytest.raises(LookupError, match="no mark within lines 5"):
        excerpts.by_marks("x", "5")


def test_the_tutorial_runs():
    cells = list(run_notebook(ROOT / "docs" / "tutorial.ipynb"))
    assert any(isinstance(cell.shown, Figure) for cell in cells)
    assert any("belief 1/2: rejected 7/10 3/10" in cell.printed for cell in cells)


def test_the_link_check_finds_each_kind_of_fault(tmp_path):
    (tmp_path / "b.html").write_text('<p id="here">')
    (tmp_path / "a.html").write_text(
        '<a href="b.html#here"><a href="https://example.org"><a href="b.html#gone"><img src="c.png">'
        '<script src="https://example.org/math.js"></script>'
    )
    assert list(broken_links(tmp_path)) == [
        "a.html: b.html#gone has no such anchor",
        "a.html: c.png does not exist",
        "a.html: https://example.org/math.js needs the network",
    ]
