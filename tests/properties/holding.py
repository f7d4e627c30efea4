"""How a property holds a claim: its checks must pass, and must not all be vacuous."""

from hypothesis import target

from persuasion.lemmas.verdict import Verdict, at_most, worst


class Refuted(AssertionError):
    """A claim failed on an input that meets its hypotheses."""


class Tally:
    """What the checks of the running property have come to. conftest.py opens and closes it."""

    def open(self):
        self.asked, self.shares = False, {}

    def close(self, reach):
        assert self.shares or not self.asked, "every check of this property was vacuous"
        short = {name: self.shares.get(name) for name, x in reach.items() if self.share(name) < x}
        assert not short, f"the witnesses no longer come near these bounds: {short}"

    def share(self, name):
        return self.shares.get(name, 0)


TALLY = Tally()


def hold(*verdicts):
    """Call it once in an example. Hypothesis then looks for examples that use more of each bound."""
    TALLY.asked = True
    for verdict in worst(verdicts):
        if not verdict:
            raise Refuted(repr(verdict))
        for check in verdict.checks:
            if not (check.vacuous or (check.relation == ">=" and check.bound <= 0)):
                name, share = f"{verdict.claim}: {check.quantity}", float(check.tightness or 0)
                TALLY.shares[name] = max(share, TALLY.share(name))
                if check.tightness is not None:
                    target(share, label=name)


def reaches(shares):
    """The property fails unless some example uses this share of each bound that is named."""

    def mark(test):
        test.reach = shares
        return test

    return mark


def step(claim, quantity, observed, bound):
    """An inequality inside the proof of a claim, for which the package has no check."""
    return Verdict(f"Proof of {claim}", (at_most(quantity, observed, bound),))
