"""Ground truth for the tests, written from the definitions. It imports nothing from the package.

It reads only the four tables of an instance, and uses `Fraction` and brute force.
"""

from fractions import Fraction
from itertools import combinations


def dot(a, b):
    return sum(x * y for x, y in zip(a, b, strict=True))


def signals(instance):
    return list(zip(*instance.private_scheme, strict=True))


def normals(instance):
    """One for each private signal and pair of actions."""
    return [
        [p * (x - y) for p, x, y in zip(r, one, other, strict=True)]
        for r in signals(instance)
        for one, other in combinations(instance.receiver_utility, 2)
    ]


def action(instance, mu, likelihood):
    joint = [x * p for x, p in zip(mu, likelihood, strict=True)]
    candidates = range(len(instance.receiver_utility))
    for utility in (instance.receiver_utility, instance.sender_utility):
        payoffs = {a: dot(joint, utility[a]) for a in candidates}
        candidates = [a for a in candidates if payoffs[a] == max(payoffs.values())]
    return candidates[0]


def profile(instance, mu):
    taken = [r for r in signals(instance) if action(instance, mu, r) == 0]
    return tuple(sum(r[theta] for r in taken) for theta in range(len(mu)))


def value(instance, mu):
    taken = [(r, instance.sender_utility[action(instance, mu, r)]) for r in signals(instance)]
    return sum(x * p * y for r, u in taken for x, p, y in zip(mu, r, u, strict=True))


def scheme_value(instance, scheme):
    assert all(sum(row) == 1 and min(row) >= 0 for row in scheme), "not Bayes-plausible"
    columns = zip(*scheme, strict=True)
    return sum(
        value(instance, [x * y for x, y in zip(instance.prior, c, strict=True)]) for c in columns
    )


def solve_square(rows, right):
    """Gauss-Jordan elimination. None if the matrix is singular."""
    rows = [[Fraction(x) for x in (*row, b)] for row, b in zip(rows, right, strict=True)]
    for i in range(len(rows)):
        pivot = next((k for k in range(i, len(rows)) if rows[k][i]), None)
        if pivot is None:
            return None
        rows[i], rows[pivot] = rows[pivot], rows[i]
        top = rows[i] = [x / rows[i][i] for x in rows[i]]
        rows = [
            row if row is top else [x - row[i] * y for x, y in zip(row, top, strict=True)]
            for row in rows
        ]
    return tuple(row[-1] for row in rows)


def identity(n):
    return [[int(i == j) for j in range(n)] for i in range(n)]


def vertices(instance):
    """The vertices of the arrangement of hyperplanes and faces."""
    n = len(instance.prior)
    cutting = {tuple(x / max(a) for x in a) for a in normals(instance) if min(a) < 0 < max(a)}
    chosen = combinations([*cutting, *identity(n)], n - 1)
    points = (solve_square([*planes, [1] * n], [0] * (n - 1) + [1]) for planes in chosen)
    return sorted({mu for mu in points if mu is not None and min(mu) >= 0})


def concavify(instance):
    """V*: the best way to split the prior among n vertices."""
    values = {mu: value(instance, mu) for mu in vertices(instance)}
    best = []
    for support in combinations(values, len(instance.prior)):
        weights = solve_square(zip(*support, strict=True), instance.prior)
        if weights is not None and min(weights) >= 0:
            best.append(dot(weights, map(values.get, support)))
    return max(best)


def assert_optimal(instance, solution):
    """The scheme attains the value, and the prices bound V at every vertex, so everywhere."""
    assert solution.certified
    assert len(solution.scheme[0]) <= len(instance.prior)
    assert scheme_value(instance, solution.scheme) == solution.value
    assert dot(solution.prices, instance.prior) == solution.value
    assert all(dot(solution.prices, mu) >= value(instance, mu) for mu in vertices(instance))


def assert_proved(instance, solution):
    """`assert_optimal` for instances with too many vertices, whose signals must be distinct.

    The proof's paths must partition the patterns, and each must bound V by weak duality.
    """
    assert scheme_value(instance, solution.scheme) == solution.value
    assert dot(solution.prices, instance.prior) == solution.value
    sender, receiver = instance.sender_utility, instance.receiver_utility
    k, paths = len(sender), [dict(leaf.path) for leaf in solution.proof]
    assert sum(Fraction(1, k ** len(path)) for path in paths) == 1
    assert all(any(a[r] != b[r] for r in a.keys() & b.keys()) for a, b in combinations(paths, 2))
    for leaf, path in zip(solution.proof, paths, strict=True):
        rivals = [(r, a, b) for r, a in leaf.path for b in range(k) if b != a]
        used = [(*rival, x) for rival, x in zip(rivals, leaf.multipliers, strict=True) if x]
        assert all(x > 0 for *_, x in used)
        for i, (row, price) in enumerate(
            zip(instance.private_scheme, solution.prices, strict=True)
        ):
            payoffs = [u[i] for u in sender]
            bound = sum(
                p * (payoffs[path[r]] if r in path else max(payoffs)) for r, p in enumerate(row)
            )
            bound += sum(x * row[r] * (receiver[a][i] - receiver[b][i]) for r, a, b, x in used)
            assert bound <= price


def by_sorting(instance):
    """V* with no private signal, for a sender who gets 1 from a1 and 0 from a0: a knapsack."""
    losses = [x - y for x, y in zip(*instance.receiver_utility, strict=True)]
    total = budget = 0
    for loss, mass in sorted(zip(losses, instance.prior, strict=True)):
        if loss * mass > budget:
            return total + budget / loss
        total, budget = total + mass, budget - loss * mass
    return total


def linear_program(objective, rows):
    """max objective·x over x ≥ 0 and rows (a, b, is_equality), by trying every vertex."""
    n = len(objective)
    planes = [(a, b) for a, b, _ in rows] + [(e, 0) for e in identity(n)]
    points = (solve_square(*zip(*chosen, strict=True)) for chosen in combinations(planes, n))
    feasible = (
        x
        for x in points
        if x is not None and min(x) >= 0
        if all(dot(a, x) == b if equality else dot(a, x) <= b for a, b, equality in rows)
    )
    return max((dot(objective, x) for x in feasible), default=None)
