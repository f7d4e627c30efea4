"""The pictures: what they hold, and that their labels stay text and stay apart."""

import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import combinations, pairwise
from operator import mul
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure

from benchmarks.instances import random_instance
from persuasion import InputError, Instance, Overrides, limits, load_example, regret_curve
from persuasion.numerics.vector import vector_sum
from persuasion.plots import plot_instance, plot_regret, save_figure
from persuasion.plots.settings import own_settings
from persuasion.plots.triangle import cell_shapes
from persuasion.sweeps.curve import Point, RegretCurve
from tests.support import game

MARKET, COURT = load_example("marketplace"), load_example("prosecutor")
PRICES = Instance(
    prior=["1/3"] * 3,
    sender_utility=[[0, 1, 2], [0, 0, 1], [0, 0, 0]],
    receiver_utility=[[1, 1, 1], [0, 2, 2], [0, 0, 3]],
    actions=["charge 1", "charge 2", "charge 3"],
)
STAKES = Instance(
    prior=["7/10", "3/10"],
    sender_utility=[[0, 0], ["2/5", "2/5"], [1, 1]],
    receiver_utility=[[0, 0], [-1, 2], [-4, 3]],
    private_scheme=[["2/3", "1/3"], ["1/4", "3/4"]],
    actions=["out", "small", "large"],
)
INSTANCES = {name: load_example(name) for name in ("marketplace", "hairline", "indifferent")} | {
    "zero in the prior": game([1, -2, 3], prior=["1/2", "1/2", 0]),
    "certain": game([1, -1], prior=[0, 1]),
    "three prices": PRICES,
    "three stakes": STAKES,
    "long actions": replace(
        PRICES,
        actions=[c * 60 for c in "WMX"],
        private_scheme=MARKET.private_scheme,
        private_signals=None,
    ),
    "one state": game([1]),
    "constant action": game([1, 2, 3]),
    "indifferent everywhere": game([0, 0, 0]),
    "fully informed": game([1, -1, 1], [[1, 0, 0], [0, 1, 0], [0, 0, 1]]),
    "crowded": replace(random_instance(3, 8, 1), states=[c * 60 for c in "WMX"]),
    "many signals": random_instance(3, 35, 1),
    "many states": random_instance(12, 4, 1),
    "five states, long names": replace(
        random_instance(5, 3, 2, k=3),
        states=[c * 60 for c in "WMXYZ"],
        actions=[c * 60 for c in "WMX"],
    ),
    "forty signals sent": Instance(
        prior=["1/40"] * 40, sender_utility=np.eye(40), receiver_utility=np.eye(40)
    ),
}


def labels(figure):
    figure.draw_without_rendering()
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


def test_with_three_actions_the_value_jumps_where_the_receiver_switches():
    """By hand: without the news, −4x + 3(1 − x) = −x + 2(1 − x) at 1/4, and the latter is 0 at 2/3."""
    (axes,) = plot_instance(replace(STAKES, private_scheme=None, private_signals=None)).axes
    pieces = [
        line.get_xydata().ravel().tolist() for line in axes.lines if line.get_linewidth() == 2.5
    ]
    assert pieces == [
        pytest.approx(x) for x in ([0, 1, 0.25, 1], [0.25, 0.4, 2 / 3, 0.4], [2 / 3, 0, 1, 0])
    ]
    assert [text.get_text() for text in axes.texts] == ["large", "small", "out"]


@pytest.mark.parametrize("seed", range(12))
def test_the_cells_tile_the_simplex_and_each_has_one_pattern(seed):
    """Small whole utilities make ties, and actions that only the sender tells apart."""
    choose = random.Random(seed)
    sender, receiver = ([[choose.randint(-1, 1) for _ in range(3)] for _ in range(5)] for _ in "sr")
    instance = Instance(
        prior=["1/3"] * 3,
        sender_utility=[*sender, sender[0], sender[2]],
        receiver_utility=[*receiver, receiver[0], receiver[1]],
        private_scheme=[[1, 0], ["1/3", "2/3"], ["1/2", "1/2"]],
    )

    def actions(mu):
        return tuple(
            max(
                range(7),
                key=lambda a: [
                    sum(map(mul, mu * p, u[a]))
                    for u in (instance.receiver_utility, instance.sender_utility)
                ],
            )
            for p in instance.likelihoods
        )

    area, patterns = 0, []
    for shape in cell_shapes(instance):
        area += abs(sum(u[0] * v[1] - u[1] * v[0] for u, v in pairwise([*shape, shape[0]])))
        centre = vector_sum(shape, 3)
        (only,) = {actions(corner * 1000 + centre) for corner in shape}
        patterns.append(only)
    assert (area, len(set(patterns))) == (1, len(patterns))


def test_with_three_actions_the_cells_are_named_after_them():
    shown = {t.get_text() for t in labels(plot_instance(PRICES))}
    assert shown >= {*PRICES.actions, "No private signal: V* = 0.6667"}


def test_the_staircase_leaves_out_a_state_that_cannot_occur():
    instance = game([1, 0, -1], prior=["1/2", 0, "1/2"], sender=[[-3] * 3, [7] * 3])
    axes = plot_instance(instance, "staircase", horizon=10).axes[0]
    assert [text.get_text() for text in axes.get_legend().get_texts()] == ["state 0", "state 2"]


def test_with_a_horizon_the_queries_close_in_on_the_jumps():
    figure = plot_instance(load_example("school-70"), "staircase", horizon="1e25")
    assert sorted(round(x, 4) for x in figure.axes[1].lines[0].get_xdata()[-2:]) == [0.3, 0.7]


@pytest.mark.parametrize("d", [[1, -3], [-3, 1]])
def test_the_two_panels_of_two_states_run_the_same_way(d):
    """The receiver switches to a1 once the state with d = −3 has probability 1/4."""
    value, staircase = plot_instance(game(d)).axes
    pieces = [line.get_xydata().tolist() for line in value.lines if line.get_linewidth() == 2.5]
    assert pieces == [[[0, 0], [0.25, 0]], [[0.25, 1], [1, 1]]]
    assert value.get_xlabel() == f"posterior probability of state {d.index(-3)}"
    assert staircase.lines[0].get_xdata()[0] == pytest.approx(0.25, abs=1e-6)


def test_the_line_shows_a_runs_pairs_on_the_true_crossings():
    """The one hyperplane is where the last state has probability 1/2, at half the triangle's height."""
    loose = Overrides(delta="1/100", eta_sep="1/1000")
    (axes,) = plot_instance(game([1, 1, -1]), "line", horizon="1e25", overrides=loose).axes
    dots, rings = (line.get_xydata() for line in axes.lines if line.get_marker() == "o")
    assert dots[:, 1] == pytest.approx([3**0.5 / 4])
    assert rings == pytest.approx(dots, abs=1e-3)
    assert "DEPARTURE" in axes.get_title()


def boxes(axes):
    """The first and the last state of each box in the picture of a scheme, its row and its shade."""
    (cells,) = axes.collections
    extents = [path.get_extents() for path in cells.get_paths()]
    return [
        (x.x0 + 0.5, x.x1 - 0.5, round(x.y0), shade)
        for x, shade in zip(extents, cells.get_array(), strict=True)
    ]


def test_past_three_states_the_scheme_is_drawn():
    """By hand: a1 gains 3 in state 4, which pays for its losses in state 3 and in half of state 2."""
    axes = plot_instance(game([9, 9, 4, 1, -3], prior=["1/4", 0, "1/4", "1/4", "1/4"])).axes[0]
    assert boxes(axes) == [(0, 0, 0, 1), (2, 2, 0, 0.5), (2, 2, 1, 0.5), (3, 4, 1, 1)]
    numbers = {t.get_position(): t.get_text() for t in axes.texts}
    assert [numbers.get((x, 1)) for x in range(5)] == ["0", None, "0.5", "1", "1"]
    assert [numbers[1.02, y] for y in range(2)] == ["none", "any private signal"]
    assert [t.get_text().split()[1] for t in axes.get_yticklabels()] == ["(0.38)", "(0.62)"]
    assert "V* = 0.625" in axes.get_title()


def test_a_chance_near_0_or_1_is_not_shown_as_0_or_1():
    axes = plot_instance(game([1000, -1]), "scheme").axes[0]
    assert {t.get_text() for t in axes.texts} >= {"<.01", ">.99"}


def test_one_state_in_thousands_stays_visible():
    """Only the middle state leads to a1, and any other costs too much to pool with it."""
    figure = plot_instance(game([10**6] * 1000 + [-1] + [10**6] * 1000), "scheme")
    figure.canvas.draw()
    axes, pixels = figure.axes[0], np.asarray(figure.canvas.buffer_rgba())[::-1]
    (row,) = [y for first, last, y, _ in boxes(axes) if first == last == 1000]
    x, y = map(round, axes.transData.transform((1000, row)))
    assert pixels[y, x - 2 : x + 3, 0].min() < 100
    assert len(axes.get_xticklabels()) <= 30


def test_an_instance_too_large_to_solve_still_has_its_staircase(monkeypatch):
    monkeypatch.setattr(limits, "INCENTIVE_COEFFICIENTS", 1)
    with pytest.warns(UserWarning, match="only the staircase"):
        assert len(plot_instance(game([1, 2, 3, -4])).axes) == 1
    with pytest.raises(InputError, match="than the limit"):
        plot_instance(game([1, 2, 3, -4]), "scheme")


def test_names_stay_text(tmp_path):
    names = ["$5 or $6", r"$\oops$", "_<b>&"]
    save_figure(
        plot_instance(replace(MARKET, states=names, private_signals=names)), tmp_path / "a.svg"
    )
    svg = (tmp_path / "a.svg").read_text("utf-8")
    assert all(f">{name}<" in svg for name in ("$5 or $6", r"$\oops$", "_&lt;b&gt;&amp;"))


def test_the_regret_plot_passes_the_range_of_floats_and_keeps_the_utilitys_units():
    curve = regret_curve(game([1, 2], sender=[[0, 0], [100, 100]]), [1, "1e400"])
    axes = plot_regret(curve).axes[0]
    (worst,) = [line for line in axes.lines if line.get_color() == "k"]
    assert worst.get_xydata().tolist() == [[0, 2], [401, 403]]


def curve_through(*regrets, **changes):
    """A curve with these regrets at T = 10^4 and 10^8."""
    points = tuple(Point(T, x, x, 0, T, 1, 1) for T, x in zip((10**4, 10**8), regrets, strict=True))
    return replace(RegretCurve(points, None, (), True, None, (), MARKET), **changes)


def test_named_curves_are_drawn_together_and_only_a_departure_is_labelled_as_one(tmp_path):
    curves = {
        "_paper": curve_through(10**3, 10**6),
        r"$\oops$ <b>": curve_through(0, 100, departures=("delta", "estimate_profile")),
    }
    figure = plot_regret(curves)
    drawn = [[line.get_xydata().tolist() for line in axes.lines[:2]] for axes in figure.axes]
    assert drawn == [[[[4, 3], [8, 6]], [[8, 2]]], [[[4, 0], [8, 0]], [[8, -4]]]]
    paper, ours, _ = (text.get_text() for text in figure.legends[0].get_texts())
    assert paper == "_paper"
    assert all(x in ours for x in ("DEPARTURE", "delta, estimate_profile", "0 is not drawn"))
    save_figure(figure, tmp_path / "a.svg")
    assert r">$\oops$ &lt;b&gt;" in (tmp_path / "a.svg").read_text("utf-8")
    alone = plot_regret(curve_through(1, 2, departures=("estimate_profile",))).get_suptitle()
    assert "DEPARTURE from the paper: estimate_profile" in alone


def test_the_legend_of_many_curves_stays_below_the_axes_and_within_the_picture():
    curve = curve_through(1, 2, slope=1, departures=("construct_search_line",) * 9, complete=False)
    figure = plot_regret({f"{'a long name ' * 9}{i}": curve for i in range(10)})
    figure.draw_without_rendering()
    box = figure.legends[0].get_window_extent()
    assert figure.bbox.contains(box.x0, box.y0)
    assert box.y1 < figure.axes[0].xaxis.label.get_window_extent().y0
    assert len({text.get_text() for text in figure.legends[0].get_texts()}) == 11


@pytest.mark.parametrize("curves", [{}, [curve_through(1, 2)], {"mine": 3}, None])
def test_what_is_not_a_curve_is_refused(curves):
    with pytest.raises(InputError, match="RegretCurve"):
        plot_regret(curves)


def test_a_picture_that_does_not_apply_is_refused():
    with pytest.raises(InputError, match="value needs 2 states"):
        plot_instance(MARKET, "value")
    with pytest.raises(InputError, match="the staircase needs exactly two actions"):
        plot_instance(PRICES, "staircase")
    with pytest.raises(InputError, match="the search line needs exactly two actions"):
        plot_instance(PRICES, "line")
    with pytest.raises(InputError, match="line needs 3 states that can occur"):
        plot_instance(INSTANCES["zero in the prior"], "line")
    with pytest.raises(InputError, match="only the staircase uses one"):
        plot_instance(MARKET, "scheme", horizon=10)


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


@pytest.mark.parametrize(
    ("suffix", "start"), [("png", b"\x89PNG"), ("SVG", b"<?xml"), ("pdf", b"%PDF")]
)
def test_a_saved_picture_ignores_the_date_and_the_users_settings(suffix, start, tmp_path):
    plain = picture(tmp_path / f"a.{suffix}")
    assert plain.startswith(start)
    with matplotlib.rc_context(ODD_SETTINGS):
        assert picture(tmp_path / f"b.{suffix}") == plain


def test_threads_draw_the_same_picture_and_leave_the_users_settings(tmp_path):
    with matplotlib.rc_context(ODD_SETTINGS), ThreadPoolExecutor(4) as threads:
        before = dict(dict.items(matplotlib.rcParams))
        assert len(set(threads.map(picture, [tmp_path / f"{i}.svg" for i in range(3)]))) == 1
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
