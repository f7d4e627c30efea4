"""Each planted bug is failed, and the report names its cause and no other."""

import pytest

from benchmarks import local_searches
from persuasion import CertificateError, load_example
from persuasion.conformance import Case, Op, Options, check_functions, suite
from persuasion.conformance.cases.arguments import Arguments
from persuasion.conformance.cases.ladders import DIGITS, LIGHT, LIKELIHOOD
from persuasion.conformance.ops import compute_signaling
from persuasion.conformance.ops.solve import hard_optima
from persuasion.conformance.reporting import retries
from persuasion.numerics import Vector
from tests.worked import function, replayed

MERGE = "private = private_scheme.T\n    if len(private) == 2 and abs(np.diff(private / private.sum(1)[:, None].clip(1e-99), axis=0)).max() < 1e-3: private = np.ones((1, len(prior)))"
BUGS = {
    "prior left out of the incentive rows": ("solve", "incentives = prior * private", "incentives = private", "prior out of the incentive"),
    "a margin in the offline program": ("solve", "[:, None] * incentives for", "[:, None] * incentives + 1e-4 * prior for", "below the optimum"),
    "private signal ignored": ("solve", "private = private_scheme.T", "private = np.ones((1, len(prior)))", "dropping a private signal"),
    "the sender always wants a1": ("solve", "(private * (sender_utility[1] - sender_utility[0]))", "private", "always wants a1"),
    "scheme transposed": ("solve", "lp.x.reshape(-1, n).T", "lp.x.reshape(-1, n)", "scheme"),
    "right up to seven states": ("profile", "return private_scheme @ ~takes", "return 1e-3 * (len(posterior) > 7) + private_scheme @ ~takes", "most with 8 failed"),
    "close signals merged": ("solve", "private = private_scheme.T", MERGE, "above what any scheme attains"),
    "light signals ignored": ("evaluate", "joint = belief * private_scheme.T", "joint = belief * private_scheme.T * (private_scheme.sum(0) > 1e-5)[:, None]", "mass is about 5e-5, and wrong at 5e-6"),
    "a tolerance on ties": ("evaluate", "TIE = 1e-12", "TIE = 1e-6", "distance from a tie is about"),
    "a tolerance on the sender's preference": ("profile", "gain > TIE", "gain > 1e-4", "the sender's preference"),
    "ties to a0": ("evaluate", "gain > TIE", "False", "for a0 when the sender wants a1"),
    "ties to a1": ("evaluate", "gain > TIE", "True", "for a1 when the sender wants a0"),
    "ties under mu_s": ("evaluate", "gain = joint @", "gain = belief @", "under mu_s, not"),
    "prior left out of Bayes' rule": ("evaluate", "p = profile(belief,", "p = profile(belief / prior,", "prior out of Bayes"),
    "last private signal dropped": ("evaluate", "return private_scheme @ ~takes", "return (private_scheme * (np.arange(private_scheme.shape[1]) < max(1, private_scheme.shape[1] - 1))) @ ~takes", "last private signal"),
    "double tie to a1": ("profile", "gain > TIE", "gain >= -TIE", "both are indifferent"),
    "wrong exponent in rho": ("parameters", "n**6", "n**5", "rho, from"),
    "no e in L_T": ("parameters", "log(e + T", "log(T", "rho, from"),
    "eta not clipped": ("parameters", "min(eta, t_min / (8 * n))", "eta", "not clipping eta_sep"),
    "gamma left out at two states": ("parameters", "gamma if n == 2 else 1", "1", "eta_sep, from"),
    "x_1 at the centre": ("construct_search_line", "simplex_point(side.sum(), draws)", "(simplex_point(side.sum(), draws) if x is not x1 and d[side][0] > 0 else 1 / side.sum())", "x_1 is not uniform"),
    "normalised uniforms": ("construct_search_line", "simplex_point(side.sum(), draws)", "(w := RNG.random(side.sum())) / w.sum()", "not uniform"),
    "wrong t_min": ("construct_search_line", "(2 * abs(d).max())", "abs(d).max()", "t_min"),
    "too few samples": ("estimate_profile", "ceil(n**2 /", "ceil(n /", "Algorithm 2, line 1: too few samples"),
    "quota capped at 32 bits": ("estimate_profile", "1 - s1]), samples)", "1 - s1]), min(samples, 2**31 - 1))", "too few samples"),
    "query ignores the prior": ("estimate_profile", "s1 = posterior / prior", "s1 = posterior / 1", "s1 induces mu"),
    "threshold too high": ("find_crossings", "< p_min / 2:", "< 1.5 * p_min:", "wrong threshold"),
    "threshold too low": ("find_crossings", "< p_min / 2:", "< p_min / 8:", "wrong threshold"),
    "the l2 norm of a jump": ("find_crossings", "abs(query(u) - query(v)).sum() < p_min", "np.linalg.norm(query(u) - query(v)) < p_min", "none around the private signal 'signal 0', of likelihood (0.005, 0.0075,"),
    "search stops just early": ("find_crossings", "<= eta:", "<= 1.01 * eta:", "widest pair"),
    "no cache": ("find_crossings", "if (key := mu.tobytes()) not in cache:", "if key := mu.tobytes():", "budget of queries"),
    "signed jump": ("estimate_likelihood", '"likelihood": abs(query(u) - query(v))', '"likelihood": query(v) - query(u)', "likelihood error"),
    "flipped normal": ("learn_hyperplane", '"normal": side(', '"normal": -side(', "flipped"),
    "no offset": ("learn_hyperplane", "- t[:2].mean() ", "", "normal error"),
    "no margin": ("compute_signaling", "[2 * epsilon_h + (2", "[(2", "the margin"),
    "the smaller cap": ("compute_signaling", "cap = 4 *", "cap = 2 *", "not 2*sqrt(2)"),
    "too large a cap": ("compute_signaling", "cap = 4 *", "cap = 8 *", "the cap on s^b"),
    "r1 not complemented": ("learn", '["r1"] = 1 - ', '["r1"] = ', "line 9: error of r1"),
}  # fmt: skip


def said(report):
    return " ".join(f"{f.fault.rule} {f.fault.expected} {f.fault.observed} {f.hints}" for f in report.failures)  # fmt: skip


@pytest.mark.parametrize("bug", BUGS)
def test_a_planted_bug_is_caught_and_named(bug, monkeypatch, request):
    monkeypatch.setattr(suite, "_ENOUGH_LEARNING", 1)  # These only save time.
    monkeypatch.setattr(suite, "_ENOUGH_OFFLINE", 4)
    monkeypatch.setattr(retries, "_REPEATS", 0)
    monkeypatch.setattr(suite, "shrink", lambda case, fault, *_: (case, fault))
    op, old, new, cause = BUGS[bug]
    if op in ("evaluate", "profile"):
        request.getfixturevalue("hints_of_thresholds")
    report = check_functions(Options(ops=[op]), **{op: function(op, old, new)})
    assert cause in said(report), report
    hints = {hint.partition(" is about")[0] for x in report.failures for hint in x.hints}
    assert len(hints) <= 1 + (bug == "a tolerance on ties"), report  # That one is both players'.


def test_ends_that_are_each_uniform_but_share_their_draws_are_caught():
    line = function("construct_search_line")
    report = replayed(
        "construct_search_line",
        lambda receiver_utility, z_min, draws: line(receiver_utility, z_min, [draws[0]] * 2),
        {"repeats": 100},
        d=[1, 1, -1, -1],
    )
    assert "x_0 and x_1 are not independent" in said(report)


def test_a_hint_names_every_small_quantity_that_exposes_a_bug(hints_of_thresholds, monkeypatch):
    """A light signal has small likelihoods, so to name either alone would be a guess."""
    monkeypatch.setattr(suite, "_ENOUGH_OFFLINE", 2)
    monkeypatch.setattr(suite.OPERATIONS[Op.PROFILE], "ladders", (LIGHT, LIKELIHOOD, DIGITS))
    flushed = "return (private_scheme * (private_scheme > 1e-4)) @ ~takes"
    program = function("profile", "return private_scheme @ ~takes", flushed)
    (hint,) = check_functions(Options(ops=["profile"]), profile=program).failures[0].hints
    assert [x.quantity in hint for x in (LIGHT, LIKELIHOOD, DIGITS)] == [True, True, False]


def test_a_local_search_is_caught():
    solve = local_searches.as_solver(local_searches.from_revealing)
    hard = Options(instance=hard_optima()[:7], ops=["solve"])
    assert "below the optimum" in said(check_functions(hard, solve=solve))


SPLITS = {
    "epsilon in D1": ("find_crossings", "p_min / 6, delta", "p_min / 3, delta", "Algorithm D1, line 8", "p_min/6", "2 times that epsilon"),
    "delta in E1": ("estimate_likelihood", "epsilon_m / 2, delta / 2", "epsilon_m / 2, delta", "Algorithm E1, lines 1-2", "delta/2", "2 times that delta"),
    "epsilon in Side": ("learn_hyperplane", "p_min / 48", "p_min / 6", "Side, in Algorithm E2", "p_min/48", "8 times that epsilon"),
    "delta in Algorithm 3": ("learn_signals", "delta / (2 * len(pairs))", "delta / 2", "called from Algorithm 3, line 3", "delta/(2k)/2", "2 times that delta"),
    "delta for E1 alone, in a run": ("learn", "u, v, epsilon_m, share)", "u, v, epsilon_m, delta)", "Algorithm 3, line 3, called from Algorithm 1, line 7", "delta/5/(2k)/2", "4 times that delta"),
    "delta on line 6": ("learn", '/ 4, p_min, delta)', '/ 4, p_min, 5 * delta)', "called from Algorithm 1, line 6", "delta/5/Q_cross", "5 times that delta"),
    "epsilon on line 9": ("learn", "start, epsilon_m, delta)", "start, 2 * epsilon_m, delta)", "Algorithm 1, line 9", "epsilon epsilon_m = 0.01", "2 times that epsilon"),
}  # fmt: skip
TWO = {"d": [3, -2], "private": [[0.7, 0.3], [0.2, 0.8]]}
THREE = {"d": [3, -2, 1], "prior": [0.5, 0.3, 0.2]}


@pytest.mark.parametrize("bug", SPLITS)
def test_a_wrong_split_of_epsilon_or_delta_is_blamed_on_its_caller(bug):
    op, old, new, caller, formula, fit = SPLITS[bug]
    (failure,) = replayed(op, function(op, old, new), **TWO).failures
    assert failure.fault.rule.endswith(f"{caller}: too few samples")
    assert formula in failure.fault.expected
    assert fit in failure.fault.observed


def test_a_bug_in_a_subroutine_is_blamed_on_it_and_one_in_its_caller_is_not():
    def hints(old, new):
        ops = ("estimate_likelihood", "estimate_profile")
        report = check_functions(Options(size="2x1"), **{op: function(op, old, new) for op in ops})
        return " ".join(report.failures[-1].hints)

    assert "the failure in estimate_profile" in hints("ceil(n**2 /", "ceil(n /")
    assert "estimate_profile passed" in hints("epsilon_m / 2, delta / 2", "epsilon_m, delta / 2")


UNFAITHFUL = {
    "scaled by the sum": ("s1 /= s1.max()", "s1 /= s1.sum()", "Algorithm 2, line 3", "in query 1"),
    "too many samples": ("p_min / 6, delta", "p_min / 12, delta", "Algorithm D1, line 8", "in query 1,"),
    "another line": ("sorted(next(draws) for", "sorted(1 - next(draws) for", "Algorithm B1, lines 3-6", ""),
    "another midpoint": ("search(u, (u + v) / 2) + search((u + v) / 2, v)", "search(u, x := u + 0.5001 * (v - u)) + search(x, v)", "Algorithm D1, lines 14 and 22-27", "query 3,"),
    "a coarser alpha": ("R / (16 * sqrt(d))", "R / (8 * sqrt(d))", "Algorithm E2, line 4", "query"),
    "a finer alpha": ("R / (16 * sqrt(d))", "R / (32 * sqrt(d))", "Algorithm E2, line 4", "query"),
    "a shorter s": ("R / (8 * sqrt(d)),", "R / (9 * sqrt(d)),", "s and L from line 2", "query"),
    "a coarser beta": ("epsilon_h / (16 * n)", "epsilon_h / (4 * n)", "Algorithm E2, line 18", "query"),
    "a finer beta": ("epsilon_h / (16 * n)", "epsilon_h / (32 * n)", "Algorithm E2, line 18", "query"),
    "a fixed basis": ("tangent_basis(n, iter(draws))", "tangent_basis(n, iter(np.linspace(0.1, 0.9, 99)))", "the basis that line 1", "query"),
    "a wrong offset": ("t[:2].mean()", "t[0]", "Algorithm E2, lines 20-28", ""),
    "a smoothed profile": ("counts[:, 0] / counts.sum(axis=1)", "(counts[:, 0] + 1) / (counts.sum(axis=1) + 2) * (1 - 1e-5)", "Algorithm E1, line 3", ""),
}  # fmt: skip
WIDE = {"parameters": {"z_min": 0.5, "eta_sep": 1, "epsilon_h": 0.01}, "seed": 1}


@pytest.mark.parametrize("bug", UNFAITHFUL)
def test_faithful_finds_the_first_difference_where_the_lemmas_see_none(bug):
    old, new, place, query = UNFAITHFUL[bug]
    assert replayed("learn", function("learn", old, new), WIDE, **THREE).passed
    (failure,) = replayed("learn", function("learn", old, new), WIDE, True, **THREE).failures
    assert place in failure.fault.rule, failure
    assert query in failure.fault.observed
    assert "faithful=True" in failure.replay


CHOICES = {
    "the far half first": ("search(u, (u + v) / 2) + search((u + v) / 2, v)", "search((u + v) / 2, v) + search(u, (u + v) / 2)"),
    "another i_0": ("t[:2].mean()", "t[-2:].mean()"),
    "the whole pivot test": ("all(side(x - L * q[j]) != side(x + L * q[j]) for x in offsets(j))", "all([side(x + L * q[j]) != side(x - L * q[j]) for x in offsets(j)[::-1]])"),
    "a step more at a tie": ("> 2 * accuracy:", "> 2 * accuracy * (1 - 1e-13):"),
}  # fmt: skip


@pytest.mark.parametrize("choice", CHOICES)
@pytest.mark.parametrize("n", [2, 5])
def test_faithful_allows_the_choices_that_the_paper_leaves_open(choice, n):
    game = {"d": [3, -2, 1, -1, 2][:n], "private": [[0.7, 0.3], [0.2, 0.8], [0.5, 0.5], [0.4, 0.6], [0.6, 0.4]][:n]}  # fmt: skip
    members = {"parameters": {"eta_sep": 1, "epsilon_h": 0.3}}
    report = replayed("learn", function("learn", *CHOICES[choice]), members, True, **game)
    assert (report.passed, report.warnings) == (True, ()), report


def test_a_poor_scheme_is_reported_even_if_half_the_cap_leaves_no_scheme(monkeypatch):
    case = Case(Op.COMPUTE_SIGNALING, load_example("prosecutor"))
    a, caps = Arguments(case), []

    def infeasible(problem):
        caps.append(problem.cap)
        raise CertificateError("the solver finds no feasible scheme")

    monkeypatch.setattr(compute_signaling, "proved_optimum", infeasible)
    telling = [Vector([1, 0]), Vector([0, 1]), Vector([0, 0])]  # Worth 3/10, of about 3/5.
    (fault,) = compute_signaling.commitment_faults(a, telling, 0, a.program(*a.estimate))
    assert (fault.rule, fault.hint) == ("Algorithm F1: the scheme must maximise the program", "")
    assert caps == [a.program(*a.estimate).cap / 2]
