"""What V* is compared with: revealing the state, and the receiver's side. These are ours."""

from dataclasses import replace
from fractions import Fraction

from persuasion import kernel
from persuasion._solver.certificate import exactly, kernel_instance
from persuasion.model import CheckedScheme, Instance, Scheme, SchemeRow
from persuasion.numerics.rationals import to_fraction
from persuasion.numerics.vector import Vector


def revealing(instance: Instance) -> CheckedScheme:
    """A scheme that is worth, to both players, what telling the state is worth.

    It tells only the action that the receiver would then take, so it needs at most k signals.
    """
    utilities = instance.receiver_utility, instance.sender_utility
    states = zip(*(zip(*utility, strict=True) for utility in utilities), strict=True)
    payoffs = (list(zip(receiver, sender, strict=True)) for receiver, sender in states)
    actions = [pairs.index(max(pairs)) for pairs in payoffs]
    taken = sorted(set(actions))
    rows = {a: SchemeRow(tuple(Fraction(a == b) for b in taken)) for a in taken}
    return tuple(rows[a] for a in actions)


def uninformed(instance: Instance) -> Instance:
    """The same game, against a receiver with no private signal."""
    return instance.with_signals([Vector.ones(instance.n)], ["none"])


def receivers_value(instance: Instance, scheme: Scheme) -> Fraction:
    """The receiver's expected utility: the scheme's value to a sender who shares that utility."""
    game = kernel_instance(instance)
    shared = replace(game, sender_utility=game.receiver_utility)
    return to_fraction(kernel.scheme_value(shared, exactly(scheme)))


def dictators_value(instance: Instance) -> Fraction:
    """What the sender would get by choosing the action itself. No scheme gets more."""
    best = Vector.from_fractions(map(max, zip(*instance.sender_utility, strict=True)))
    return (instance.mu_0 * best).total()
