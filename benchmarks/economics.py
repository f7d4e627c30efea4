"""Problems as economists pose them: ordered states, monotone likelihoods and tiny tails."""

import random
from fractions import Fraction
from math import comb

import numpy as np
from scipy.stats import norm

from persuasion import Instance


def threshold(n, m, noise=1.0):
    """A normal state, read with normal noise in m bins. The receiver acts above a mean of 0.7."""
    x = np.linspace(-3, 3, n)
    edges = np.array([-np.inf, *np.linspace(-2, 2, m - 1), np.inf])
    bins = np.diff(norm.cdf((edges - x[:, None]) / noise))
    return Instance(
        prior=norm.pdf(x) / norm.pdf(x).sum(),
        sender_utility=[np.zeros(n), np.ones(n)],
        receiver_utility=[np.zeros(n), x - 0.7],
        private_scheme=bins / bins.sum(axis=1, keepdims=True),
    )


def binomial(n, m, guesses=None):
    """A success rate on a grid, of which the receiver sees m − 1 trials.

    The receiver acts above a mean of 2/3. Or it picks one of some guesses at the rate, with
    quadratic loss, and the sender gains the guess squared.
    """
    rates = [Fraction(i, n + 1) for i in range(1, n + 1)]
    sender, receiver = [[0] * n, [1] * n], [[0] * n, [p - Fraction(2, 3) for p in rates]]
    if guesses:
        marks = [Fraction(odd, 2 * guesses) for odd in range(1, 2 * guesses, 2)]
        sender = [[mark**2] * n for mark in marks]
        receiver = [[-((mark - p) ** 2) for p in rates] for mark in marks]
    trials = m - 1
    return Instance(
        prior=[Fraction(1, n)] * n,
        sender_utility=sender,
        receiver_utility=receiver,
        private_scheme=[
            [comb(trials, wins) * p**wins * (1 - p) ** (trials - wins) for wins in range(m)]
            for p in rates
        ],
    )


def monopoly(n):
    """A seller picks one of n prices. The sender segments the market for the buyers' surplus."""
    worth, price = np.arange(1, n + 1), np.arange(1, n + 1)[:, None]
    return Instance(
        prior=[Fraction(1, n)] * n,
        sender_utility=np.maximum(worth - price, 0),
        receiver_utility=price * (worth >= price),
        private_scheme=[[1]] * n,
    )


def shuffled(instance, seed):
    """The same game, with its states and private signals in a random order."""
    rng = random.Random(seed)
    states, signals = (rng.sample(range(size), size) for size in (instance.n, instance.m))
    return Instance(
        prior=[instance.prior[i] for i in states],
        sender_utility=[[u[i] for i in states] for u in instance.sender_utility],
        receiver_utility=[[u[i] for i in states] for u in instance.receiver_utility],
        private_scheme=[[instance.private_scheme[i][r] for r in signals] for i in states],
    )
