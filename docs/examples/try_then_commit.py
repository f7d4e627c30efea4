"""A learner for `persuade compare --command`: try some random schemes, then keep the best."""

import json
import random
from fractions import Fraction


def play(scheme, rounds):
    """Play a scheme. Returns the sender's mean payoff, and the rounds that are left."""
    print(json.dumps({"play": {"scheme": scheme, "rounds": rounds}}), flush=True)
    reply = json.loads(input())
    earned = sum(
        int(count) * utility[action][state]
        for state, by_signal in enumerate(reply["counts"])
        for by_action in by_signal
        for action, count in enumerate(by_action)
    )
    return earned / rounds, int(reply["rounds_left"])


request = json.loads(input())
utility = [[Fraction(x) for x in row] for row in request["game"]["sender_utility"]]
left = int(request["horizon"])
random.seed(request["seed"])

tried, trial = [], int(left**0.5)
for _ in range(min(int(left**0.3), 1000)):
    chances = [random.choice([0, 1, random.random()]) for _ in request["game"]["prior"]]
    scheme = [[p, 1 - p] for p in chances]  # Floats will do: each row is rescaled to sum to 1.
    payoff, left = play(scheme, trial)
    tried.append((payoff, scheme))
if left:
    play(max(tried)[1], left)
print(json.dumps({"done": True}), flush=True)
