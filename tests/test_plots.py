"""The pictures: what they hold, and that their labels stay text and stay apart."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import matplotlib
import pytest
from matplotlib.figure import Figure

from benchmarks.instances import random_instance
from persuasion import InputError, example_names, load_example, regret_curve
from persuasion.plots import plot_instance, plot_regret, save_figure
from persuasion.plots.settings import own_settings
from tests.support import game

MARKET, COURT = load_example("marketplace"), load_example("prosecutor")
INSTANCES = {name: load_example(name) for name in example_names()} | {
    "one state": game([1]),
    "constant action": game([1, 2, 3]),
    "indifferent everywhere": game([0, 0, 0]),
    "fully informed": game([1, -1, 1], [[1, 0, 0], [0, 1, 0], [0, 0, 1]]),
    "crowded": replace(random_instance(3, 8, 1), states=[c * 60 for c in "WMX"]),
    "many signals": random_instance(3, 35, 1),
    "many states": random_instance(12, 4, 1),
}


def labels(figure):
    figure.canvas.draw()
    legends = [*figure.legends, *(axes.get_legend() for axes in figure.axes if axes.get_legend())]
    texts = [t for axes in figure.axes for t in (*axes.texts, axes.title)]
    texts += [
        t for axes in figure.axes if axes.axison for t in (axes.xaxis.label, axes.yaxis.label)
    ]
    return [
        t
        for t in texts + [t for x in legends for t in (*x.get_texts(), x.get_title())]
        if t.get_text()
    ]


@pytest.mark.parametrize("name", INSTANCES)
def test_no_label_overlaps_another_or_leaves_the_picture(name):
    figure = plot_instance(INSTANCES[name])
    assert isinstance(figure, Figure)
    boxes = [(t.get_text(), t.get_window_extent()) for t in labels(figure)]
    assert [(a, b) for (a, x), (b, y) in combinations(boxes, 2) if x.overlaps(y)] == []
    assert [a for a, x in boxes if x.x0 < 0 or x.x1 > figure.bbox.x1] == []


def test_the_simplex_labels_every_cell_with_its_profile():
    shown = {t.get_text() for t in labels(plot_instance(MARKET, "simplex"))}
    assert shown >= {
        "(1, 1, 1)",
        "(0.9, 0.8, 0.3)",
        "(0.6, 0.2, 0.1)",
        "(0.3, 0.6, 0.2)",
        "(0, 0, 0)",
        "poor",
        "H: mixed",
    }


def test_the_envelope_of_the_prosecutor():
    (axes,) = plot_instance(load_example("prosecutor"), "value").axes
    (envelope,) = [line for line in axes.lines if line.get_linestyle() == "--"]
    assert envelope.get_xydata().tolist() == [[0, 0], [0.5, 1], [1, 1]]


def test_with_a_horizon_the_queries_close_in_on_the_jumps():
    figure = plot_instance(load_example("school-70"), "staircase", horizon="1e25")
    assert sorted(round(x, 4) for x in figure.axes[1].lines[0].get_xdata()[-2:]) == [0.3, 0.7]


def test_names_stay_text(tmp_path):
    names = ["$5 or $6", r"$\oops$", "_<b>&"]
    save_figure(
        plot_instance(replace(MARKET, states=names, private_signals=names)), tmp_path / "a.svg"
    )
    svg = (tmp_path / "a.svg").read_text()
    assert all(f">{name}<" in svg for name in ("$5 or $6", r"$\oops$", "_&lt;b&gt;&amp;"))


@pytest.mark.parametrize(
    ("suffix", "start"), [("png", b"\x89PNG"), ("SVG", b"<?xml"), ("pdf", b"%PDF")]
)
def test_the_regret_plot_passes_the_range_of_floats_and_saves_repeatably(suffix, start, tmp_path):
    curve, paths = (
        regret_curve(game([1, 2]), [1, "1e400"]),
        [tmp_path / f"{c}.{suffix}" for c in "ab"],
    )
    for path in paths:
        save_figure(figure := plot_regret(curve), path)
    assert figure.axes[0].get_xlim()[1] > 400
    assert paths[0].read_bytes() == paths[1].read_bytes()
    assert paths[0].read_bytes().startswith(start)


def test_a_picture_that_does_not_apply_is_refused():
    with pytest.raises(InputError, match="value needs 2 states"):
        plot_instance(MARKET, "value")


ODD_SETTINGS = {
    "savefig.dpi": 30,
    "savefig.bbox": "tight",
    "savefig.facecolor": "red",
    "font.family": ["serif"],
    "font.sans-serif": ["STIXGeneral"],
    "text.usetex": True,
    "axes.unicode_minus": False,
    "xtick.major.size": 20,
    "pdf.fonttype": 42,
    "svg.fonttype": "path",
    "path.sketch": (2, 10, 2),
}


def picture(path, **options):
    save_figure(plot_instance(COURT, "value", **options), path)
    return path.read_bytes()


@pytest.mark.parametrize("suffix", ["png", "svg", "pdf"])
def test_a_saved_picture_ignores_the_users_settings(suffix, tmp_path):
    plain = picture(tmp_path / f"a.{suffix}")
    with matplotlib.rc_context(ODD_SETTINGS):
        assert picture(tmp_path / f"b.{suffix}") == plain


def test_threads_draw_the_same_picture_and_leave_the_users_settings(tmp_path):
    with matplotlib.rc_context(ODD_SETTINGS), ThreadPoolExecutor(4) as threads:
        before = dict(dict.items(matplotlib.rcParams))
        assert len(set(threads.map(picture, [tmp_path / f"{i}.svg" for i in range(4)]))) == 1
        assert dict(dict.items(matplotlib.rcParams)) == before


def test_a_setting_that_the_user_changes_meanwhile_is_kept():
    with matplotlib.rc_context({"font.size": 20}):
        with own_settings():
            matplotlib.rcParams.update({"font.size": 30, "lines.linewidth": 9})
        assert [matplotlib.rcParams[key] for key in ("font.size", "lines.linewidth")] == [30, 9]


def test_a_font_is_chosen_by_family_or_file_and_a_missing_letter_says_so(tmp_path):
    named = replace(COURT, states=["ぁ", "の"])  # STIX, which comes with Matplotlib, has only の.
    with pytest.warns(UserWarning, match="DejaVu Sans cannot draw 'ぁの'.*--font"):
        plot_instance(named, "value")
    with pytest.warns(UserWarning, match="STIXGeneral cannot draw 'ぁ';"):
        plot_instance(named, "value", font="stixgeneral")
    file = Path(matplotlib.get_data_path(), "fonts", "ttf", "STIXGeneral.ttf")
    assert b"STIXGeneral" in picture(tmp_path / "a.pdf", font=file)
    for font, cause in (("No Such Font", "neither a file"), (tmp_path / "a.pdf", "not a TrueType")):
        with pytest.raises(InputError, match=cause):
            plot_instance(COURT, font=font)
