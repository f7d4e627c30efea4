"""Instances, worlds and settings that several test files share."""

import random
import shutil
import sys
from fractions import Fraction
from pathlib import Path

from hypothesis import settings
from scipy.stats import chi2

from persuasion import Instance
from persuasion.simulation import knowledge
from tests import oracle

ROOT = Path(__file__).parent.parent
PERSUADE = [sys.executable, "-m", "persuasion"]
NODE = shutil.which("node")
FALSE_ALARM = 1e-6
"""The chance that one statistical assertion fails on correct code, had its seed been random."""


def examples(share):
    """A share of the profile's examples, for a costly property."""
    return settings(max_examples=max(2, int(settings.default.max_examples * share)))


def game(d, private=None, prior=None, sender=None, **more):
    """An instance from d_θ. By default the prior is uniform, and the sender wants a1."""
    n = len(d)
    return Instance(
        prior=prior or [Fraction(1, n)] * n,
        sender_utility=sender or [[0] * n, [1] * n],
        receiver_utility=[d, [0] * n],
        private_scheme=private,
        **more,
    )


class ExactWorld:
    """Its counts show the true profile with no sampling error. It records what it is asked."""

    def __init__(self, instance, horizon=10**40):
        self.instance, self.horizon, self.known = instance, horizon, knowledge(instance)
        self.queries, self.commitments = [], []

    def answer(self, mu):
        return oracle.profile(self.instance, mu)

    def observe(self, query):
        self.queries.append(query)
        chances = map(Fraction, self.answer(tuple(query.posterior)))
        return tuple(
            (p.numerator * query.samples, (p.denominator - p.numerator) * query.samples)
            for p in chances
        )

    def commit(self, scheme):
        self.commitments.append(scheme)


class NoisyWorld(ExactWorld):
    """After `honest` queries, a share of its answers are pure noise."""

    def __init__(self, instance, seed=0, share=1.0, honest=0, horizon=10**24):
        super().__init__(instance, horizon)
        self.random, self.share, self.honest = random.Random(seed), share, honest

    def answer(self, mu):
        if len(self.queries) <= self.honest or self.random.random() >= self.share:
            return super().answer(mu)
        return [Fraction(self.random.randint(0, 100), 100) for _ in mu]


def fits(counts, probabilities):
    """Pearson's test at FALSE_ALARM. Outcomes expected fewer than 10 times are pooled."""
    assert set(counts) <= {k for k, p in probabilities.items() if p}, "an impossible outcome"
    total = sum(counts.values())
    cells = [(counts[k], total * float(p)) for k, p in probabilities.items() if total * p >= 10]
    seen, expected = total - sum(c for c, _ in cells), total - sum(e for _, e in cells)
    statistic = sum((c - e) ** 2 / e for c, e in cells) + (seen - expected) ** 2 / max(expected, 10)
    return statistic <= chi2.isf(FALSE_ALARM, len(cells))
