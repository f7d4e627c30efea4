"""Sift the kit's hard instances for `solve`: `python -m benchmarks.hard_optima` prints them."""

from benchmarks.local_searches import SEARCHES, Restricted
from persuasion import solve
from persuasion.conformance.cases.games import Dice, dense_game

SIZES = ((3, 4), (4, 4), (5, 5), (3, 6), (4, 6), (3, 8))
SEEDS = range(120)


def missed_by(instance):
    """The searches that fall clearly short."""
    best = float(solve(instance).value)
    lp = Restricted(
        instance.prior, instance.sender_utility, instance.receiver_utility, instance.private_scheme
    )
    missed = set()
    for search in SEARCHES:
        if search(lp)[0] < best - 1e-5:
            missed.add(search)
        elif search is SEARCHES[1] and not missed:  # Most are easy, and these two show it.
            break
    return missed


def main():
    for n, m in SIZES:
        misses = {seed: missed_by(dense_game(Dice(seed), n, m)) for seed in SEEDS}
        chosen = set(sorted(SEEDS, key=lambda seed: -len(misses[seed]))[:3])
        for search in SEARCHES:  # Each search that can be beaten at this size is.
            beaten = [seed for seed in SEEDS if search in misses[seed]]
            chosen |= set() if chosen.intersection(beaten) else set(beaten[:1])
        shares = (f"{s.__name__} {sum(s in x for x in misses.values())}" for s in SEARCHES)
        print(f"({n}, {m}): {tuple(sorted(chosen))},  # missed by {', '.join(shares)}")
    for n, m in ((6, 4), (8, 4)):  # The optima that need the most signals.
        signals = {s: len(solve(dense_game(Dice(s), n, m)).scheme[0]) for s in SEEDS[:30]}
        seed = max(signals, key=signals.get)
        print(f"({n}, {m}): ({seed},),  # {signals[seed]} signals")


if __name__ == "__main__":
    main()
