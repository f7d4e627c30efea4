"""The tables of the annotated pages. Each function gives a heading and rows, from the one run."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import groupby, pairwise

from persuasion import algorithms, evaluate, lemmas
from persuasion.model import (
    normal,
    posterior_value,
    profile,
    to_posteriors,
)
from persuasion.model.geometry import crossing_share
from persuasion.model.receiver import flipped, pattern
from persuasion.numerics import Vector
from persuasion.numerics.text import approximate
from persuasion.simulation.run import Stage

from .experiments import (
    LINES,
    Z_MIN,
    crossed,
    length,
    random_lines,
    split_review,
    two_ways_to_a_normal,
)
from .running_example import HORIZON, Example

Table = list[Sequence[object]]


def markdown(table: Table) -> str:
    heading, *rows = [f"| {' | '.join(map(_cell, row))} |" for row in table]
    return "\n".join([heading, "|---" * len(table[0]) + "|", *rows])


def _cell(x: object) -> str:
    if isinstance(x, Vector):
        return "(" + ", ".join(map(_cell, x)) + ")"
    if isinstance(x, Fraction) or (isinstance(x, int) and x >= 10**6):
        return approximate(x, 3).replace("-", "−")  # A line could break at a hyphen.
    return str(x)


def _found(x: Example) -> list[tuple[int, algorithms.Pair, algorithms.LearnedSignal]]:
    """The true signal behind each pair, the pair, and what was learned there."""
    pairs = zip(x.run.findings.crossings, x.run.signals, strict=True)
    return [(*flipped(x.truth.instance, *pair), pair, signal) for pair, signal in pairs]


def instance(x: Example) -> Table:
    market = x.truth.instance
    reviews = zip(market.private_signals, market.likelihoods, strict=True)
    return [
        ["state", *market.states],
        ["prior $μ_0$", *market.prior],
        ["the customer's gain from passing, $d_θ$", *market.d],
        *([f"chance of a {name} review", *likelihood] for name, likelihood in reviews),
    ]


def parameters(x: Example) -> Table:
    p = x.run.parameters
    return [
        ["parameter", "what it sets", "value"],
        [r"$γ_{\min}$", "the depth of the shallowest cell (given)", p.gamma_min],
        ["$δ$", "the chance that any estimate is wrong", p.delta],
        ["$ρ$", "the loss allowed in a committed round", p.rho],
        [r"$z_{\min}$", "how one-sided a signal must be to be missed", p.z_min],
        [r"$p_{\min}$", "how rare a signal must be to be missed", p.p_min],
        ["$ε_m$", "the error of a likelihood", p.epsilon_m],
        ["$ε_h$", "the error of a normal", p.epsilon_h],
        ["$η$", "the room around each crossing", p.eta_sep],
    ]


def phases(x: Example) -> Table:
    run = x.run
    return [
        ["phase", "queries", "rounds", "regret"],
        *([p.name.value, p.queries, p.rounds, p.regret] for p in run.phases),
        ["all", run.queries, run.horizon, run.regret],
    ]


def ends(x: Example) -> Table:
    return [["$r^0$", "$r^1$"], [x.run.findings.r0, x.run.findings.r1]]


def queries(x: Example) -> Table:
    market, columns = x.truth.instance, []
    for exchange in x.exchanges[Stage.FIND_CROSSINGS][0:3:2]:
        q, answer = exchange.query, exchange.answer
        estimate = Vector.ratios((a0, a0 + a1) for a0, a1 in answer.counts)
        error = (estimate - profile(market, q.posterior)).l1()
        most = algorithms.rounds_at(market, q.posterior, q.epsilon, q.delta)
        columns.append(
            [q.posterior, q.s1, q.samples, answer.rounds, most, estimate, error, q.epsilon]
        )
    names = ["$μ$", r"$φ(s_1 \mid ·)$", "$N$", "rounds", "Lemma 3 allows", r"$\hat p_μ$"]
    names += ["its error", "$ε$"]
    return [["", "at the line's start", "at its middle"], *zip(names, *columns, strict=True)]


def line(x: Example) -> Table:
    market, p, drawn = x.truth.instance, x.run.parameters, x.run.findings.line
    verdict = lemmas.lemma_2(
        x.truth, drawn.mu_minus, drawn.mu_plus, z_min=p.z_min, eta_sep=p.eta_sep
    )
    (apart,) = (check for check in verdict.checks if check.relation == ">=")
    return [
        ["quantity", "value"],
        [r"$x_{\min}$", algorithms.x_min(market.n)],
        [r"$t_{\min}$", algorithms.t_min(market, p.z_min)],
        ["$μ_-$", drawn.mu_minus],
        ["$μ_+$", drawn.mu_plus],
        ["least distance from a crossing to another hyperplane", apart.observed],
        ["Lemma 2 promises", apart.bound],
    ]


def pairs(x: Example) -> Table:
    market, drawn = x.truth.instance, x.run.findings.line
    return [
        ["review", "share of the way along", "$u$", "distance to $v$"],
        *(
            [
                market.private_signals[r],
                crossing_share(market, r, drawn.mu_minus, drawn.mu_plus),
                u,
                length(u - v),
            ]
            for r, (u, v), _ in _found(x)
        ),
    ]


def search(x: Example) -> Table:
    eta, drawn = x.run.parameters.eta_sep / 4, x.run.findings.line
    depth = algorithms.l_eta(drawn.mu_minus, drawn.mu_plus, eta)
    most, made = algorithms.q_cross(x.truth.instance.m, depth), x.exchanges[Stage.FIND_CROSSINGS]
    return [["$η$", "$L_η$", r"$Q_{\rm cross}$", "queries made"], [eta, depth, most, len(made)]]


def likelihoods(x: Example) -> Table:
    market = x.truth.instance
    return [
        ["review", "$p_u$", "$p_v$", r"$\hat p$", "its error", "$ε_m$"],
        *(
            [
                market.private_signals[r],
                profile(market, u),
                profile(market, v),
                signal.likelihood,
                (signal.likelihood - market.likelihoods[r]).l1(),
                x.run.parameters.epsilon_m,
            ]
            for r, (u, v), signal in _found(x)
        ),
    ]


def signals(x: Example) -> Table:
    market, spent = x.truth.instance, x.exchanges[Stage.LEARN_SIGNALS]
    calls = [len(list(call)) for _, call in groupby(spent, key=lambda e: e.query.delta)]
    rows = [["review", "queries, E1 + E2", r"error of $\hat n$"]]
    for i, (r, _, signal) in enumerate(_found(x)):
        error = length(signal.normal - normal(market, r))
        rows.append([market.private_signals[r], f"{calls[2 * i]} + {calls[2 * i + 1]}", error])
    return [*rows, ["allowed: $ε_h$", "", x.run.parameters.epsilon_h]]


def shortcut(x: Example) -> Table:
    split = {f"split by 1e−{k}": split_review(Fraction(1, 10**k)) for k in (6, 15)}
    return [
        ["the mixed review", r"$γ_{\min}$", "$ε_h$", "rounds", "E2's error", "the shortcut's"],
        *(
            [name, *two_ways_to_a_normal(instance)]
            for name, instance in ({"as it is": x.truth.instance} | split).items()
        ),
    ]


def separation(_: Example) -> Table:
    measured = sorted(distance for _, distance in random_lines())
    rows = [["$δ$", "a share $δ$ of the lines is closer than", r"$η_{\rm sep}$", "ratio"]]
    for delta in (Fraction(1, 2), Fraction(1, 10), Fraction(1, 100)):
        seen, promised = (
            measured[int(delta * LINES)],
            algorithms.eta_sep(crossed().known, Z_MIN, delta),
        )
        rows.append([delta, seen, promised, round(seen / promised)])
    return rows


def hyperplane(x: Example) -> Table:
    e, (r, _, signal) = x.e2, _found(x)[0]
    true, i = normal(x.truth.instance, r), e.others[0]
    return [
        ["quantity", "value"],
        ["$R$", e.R],
        ["$s$, $L$, $α$, $β$, in units of $R$", Vector([e.s, e.L, e.alpha, e.beta]) / e.R],
        ["$c$", e.c],
        ["$j^⋆$, counted from 1", e.j + 1],
        [r"$\hat t^-$, $\hat t^+$, in units of $R$", Vector([e.t[i, -1], e.t[i, +1]]) / e.R],
        [r"$\hat g$", Vector(e.g)],
        [r"$\hat h$, in units of $R$", e.h / e.R],
        [r"$\hat a$", e.a],
        ["$ζ$", e.zeta],
        [r"$\hat n$", signal.normal],
        ["its error, and $ε_h$", Vector([length(signal.normal - true), e.epsilon_h])],
        ["queries, and $Q_h$", f"({len(x.e2_exchanges)}, {algorithms.q_h(e.n, e.epsilon_h)})"],
    ]


def _problem(x: Example) -> algorithms.SignalingProblem:
    found, epsilon_h = x.run.findings, x.run.parameters.epsilon_h
    return algorithms.signaling_problem(x.truth.known, found.signals, found.r0, found.r1, epsilon_h)


def commitment(x: Example) -> Table:
    problem, split = _problem(x), to_posteriors(x.truth.instance, x.run.scheme)
    rows = [["signal", "probability", "posterior", "nearest estimated hyperplane"]]
    for k, s in enumerate(split, 1):
        room = min(abs(r.normal.dot(s.posterior)) for r in problem.signals)
        rows.append([f"$s_{k}$" if k < len(split) else "$s^b$", s.probability, s.posterior, room])
    return [*rows, ["the cap, and the margin", problem.cap, "", problem.margin]]


def _estimated_value(x: Example, scheme: Sequence[Sequence[Fraction]]) -> Fraction:
    """The objective of Algorithm F1, with every y set to what the receiver really does."""
    market, problem, total = x.truth.instance, _problem(x), Fraction(0)
    for s in to_posteriors(market, scheme):
        actions = pattern(market, s.posterior)
        payoff = problem.payoff(tuple(actions[r] for r, _, _ in _found(x)))
        total += s.probability * payoff.dot(s.posterior)
    return total


def _overrated(x: Example) -> Fraction:
    """What s^b would add to the true value, if the receiver took the actions that pay best."""
    market = x.truth.instance
    *_, spare = to_posteriors(market, x.run.scheme)
    mu = spare.posterior
    best = sum(max((p * u).dot(mu) for u in market.u) for p in market.likelihoods)
    return spare.probability * (best - posterior_value(market, mu))


def _lemma_6_bound(x: Example, *kept: str) -> Fraction:
    """The bound with the other accuracies set to 0."""
    p, names = x.run.parameters, ("z_min", "p_min", "epsilon_m", "epsilon_h")
    accuracies = {name: getattr(p, name) if name in kept else 0 for name in names}
    return lemmas.lemma_6(x.truth, x.run.scheme, gamma_min=p.gamma_min, **accuracies).bound


def terms(x: Example) -> Table:
    cap = _problem(x).cap
    sizes = {
        "$B$, `spare_signal`": cap,
        "$2λ$, `tilt`": _lemma_6_bound(x, "epsilon_h") - 2 * cap,
        "`unbalanced_signals`, in $E$": _lemma_6_bound(x, "z_min") / 2,
        "`light_signals`, in $E$": _lemma_6_bound(x, "p_min") / 2,
        "`likelihood_errors`, in $E$": _lemma_6_bound(x, "epsilon_m") / 2,
    }
    market, rho = x.truth.instance, x.run.parameters.rho
    assert len(x.run.signals) == market.m, "the page says that no signal was missed"
    optimal = to_posteriors(market, x.truth.solution.scheme)
    tilted = lemmas.tilted_scheme(x.truth, x.run.parameters.epsilon_h)
    *_, b = (s.probability for s in to_posteriors(market, tilted))
    errors = sum((s.likelihood - market.likelihoods[r]).l1() for r, _, s in _found(x))
    moved = max(
        min((s.posterior - other.posterior).l1() for other in optimal)
        for s in to_posteriors(market, tilted)[:-1]
    )
    seen = [
        ("the tilted scheme's chance of $s^b$", b),
        ("its longest move", moved),
        ("no signal was missed", 0),
        ("no signal was missed", 0),
        ("the sum of the errors", errors),
    ]
    return [
        ["term", "size", "share of $ρ$", "what it allows for", "size in this run"],
        *(
            [name, size, size / rho, *y]
            for (name, size), y in zip(sizes.items(), seen, strict=True)
        ),
    ]


def chain(x: Example) -> Table:
    run, found, cap = x.run, x.run.findings, _problem(x).cap
    tilt = _lemma_6_bound(x, "epsilon_h") - 2 * cap
    estimation = _lemma_6_bound(x, "z_min", "p_min", "epsilon_m") / 2
    tilted = lemmas.tilted_scheme(x.truth, run.parameters.epsilon_h)
    optimum = algorithms.compute_signaling(
        x.truth.known, found.signals, found.r0, found.r1, run.parameters.epsilon_h
    ).objective
    values = [
        run.optimal_value,
        evaluate(x.truth.instance, tilted).value,
        _estimated_value(x, tilted),
        optimum,
        run.scheme_value + _overrated(x),
        run.scheme_value,
    ]
    steps = [
        ("1. tilting", "$B + 2λ$", cap + tilt),
        ("2. into the estimate", "$E$", estimation),
        ("3. optimising", "0", 0),
        ("4. back to the true likelihoods", "$E$", estimation),
        ("5. what $s^b$ really earns", "$B$", cap),
    ]
    losses = [before - after for before, after in pairwise(values)]
    whole = _lemma_6_bound(x, "z_min", "p_min", "epsilon_m", "epsilon_h")
    return [
        ["step", "may lose", "which is", "lost in this run"],
        *([*step, loss] for step, loss in zip(steps, losses, strict=True)),
        ["all", "$2B + 2λ + 2E$", whole, run.optimal_value - run.scheme_value],
    ]


def regret(x: Example) -> Table:
    run, p = x.run, x.run.parameters
    return [
        ["part", "bound", "regret in this run"],
        ["exploring", lemmas.exploration_bound(x.truth, p), run.exploration_regret],
        ["committed: $ρT$", p.rho * HORIZON, run.regret - run.exploration_regret],
        ["a wrong estimate: $δT$", p.delta * HORIZON, 0],
    ]


def rate(x: Example) -> Table:
    rows = [["$T$", "$ρ$", "Theorem 1's bound", "over $T^{3/4}$"]]
    for T, scale in ((10 ** (4 * k), 10 ** (3 * k)) for k in (10, 15, 25, 50, 100)):
        p = algorithms.assign_parameters(x.truth.known, T)
        bound = lemmas.regret_bound(x.truth, T, p)
        rows.append([T, p.rho, bound, bound / scale])
    return rows
