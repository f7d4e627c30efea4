"""The annotated pages, the tutorial and the tools that make the site."""

import base64
import re

import pytest

from docs.tools import excerpts
from docs.tools.blocks import PAGES, refreshed
from docs.tools.links import broken_links
from docs.tools.notation import RELATIONS, errata_mentions, scripts, split_formula, split_name
from docs.tools.notebook import TUTORIAL, executed, read_notebook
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


def without_pixels(notebook):
    for cell in notebook["cells"]:
        for output in cell.get("outputs", []):
            if picture := output.get("data", {}).get("image/png"):
                output["data"]["image/png"] = base64.b64decode(picture)[:4]
    return notebook


def test_the_tutorial_runs_and_its_stored_outputs_are_current():
    """`python docs/refresh_pages.py` mends a failure."""
    assert without_pixels(read_notebook(TUTORIAL)) == without_pixels(executed(TUTORIAL))


@pytest.mark.parametrize(
    ("text", "typeset"),
    [
        ("T^{3/4}, T^(1/4) or t^0.4.", "T<sup>3/4</sup>, T<sup>1/4</sup> or t<sup>0.4</sup>."),
        ("φ̂^R(r|·) < 10^-4.", "φ̂<sup>R</sup>(r|·) < 10<sup>−4</sup>."),
        ("8ε_h/μ_min. C_{a,b}", "8ε<sub>h</sub>/μ<sub>min</sub>. C<sub>a,b</sub>"),
        ("min_r n_r·φ*_rob", "min<sub>r</sub> n<sub>r</sub>·φ*<sub>rob</sub>"),
        ("μ0(θ), μ− and a1", "μ<sub>0</sub>(θ), μ<sub>−</sub> and a<sub>1</sub>"),
        ("μ−ν, μ+(1/2), a2, a10 and beta0", None),
        ("test_errata.py, q_cross_anywhere, a_b.py, min_states, persuasion/_io", None),
    ],
)
def test_notation_is_typeset_and_names_are_not(text, typeset):
    pieces = (x if kind == "text" else f"<{kind}>{x}</{kind}>" for kind, x in scripts(text))
    assert "".join(pieces) == (typeset or text)


def test_each_erratum_that_is_mentioned_is_found():
    text = "Erratum 3, as in errata 1, 9 and 14. Entry 6 has 2 errata."
    pieces = list(errata_mentions(text))
    assert "".join(words for words, _ in pieces) == text
    found = [("Erratum 3", "3"), ("errata 1", "1"), ("9", "9"), ("14", "14")]
    assert [piece for piece in pieces if piece[1]] == found
    assert ("Entry 6", "6") in errata_mentions(text, in_errata=True)


@pytest.mark.parametrize(
    "parts",
    [
        ["a ", r"= \sum_{i=1} f(x = y) ", r"= \left[ b = c \right) ", "= d"],
        [r"\begin{cases} a = b \\ c \end{cases} ", "= d"],
        [r"a = b \\ c = d"],
    ],
)
def test_a_formula_breaks_only_outside_its_brackets(parts):
    assert split_formula("".join(parts), RELATIONS) == parts


@pytest.mark.parametrize(
    "parts",
    [
        ["persuasion.", "model.", "scheme_value"],
        ["test_", "balance_", "includes_", "its_", "ends"],
        ["--time-limit"],
        ["&quot;receiver_utility&quot;:"],
        ["10.25"],
    ],
)
def test_a_name_breaks_only_between_its_words(parts):
    assert split_name("".join(parts)) == parts


def test_the_link_check_finds_each_kind_of_fault(tmp_path):
    (tmp_path / "b.html").write_text('<p id="here">', encoding="utf-8")
    (tmp_path / "a.html").write_text(
        '<a href="b.html#here"><a href="https://example.org"><a href="b.html#gone"><img src="c.png">'
        '<script src="https://example.org/math.js"></script>',
        encoding="utf-8",
    )
    assert list(broken_links(tmp_path)) == [
        "a.html: b.html#gone has no such anchor",
        "a.html: c.png does not exist",
        "a.html: https://example.org/math.js needs the network",
    ]
