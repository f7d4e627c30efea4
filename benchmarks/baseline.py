"""The float baseline: one sparse LP with a signal for each action pattern, by SciPy's HiGHS."""

import numpy as np
from scipy import sparse
from scipy.optimize import linprog


def float_value(instance, patterns=None):
    """By default, over every pattern."""
    prior = np.array(instance.prior, dtype=float)
    sender = np.array(instance.sender_utility, dtype=float)
    receiver = np.array(instance.receiver_utility, dtype=float)
    private = np.array(instance.private_scheme, dtype=float).T
    (m, n), k = private.shape, len(sender)
    if patterns is None:
        patterns = np.arange(k**m)[:, None] // k ** np.arange(m) % k
    patterns, count = np.array(patterns), len(patterns)
    payoffs = ((sender - sender[0])[patterns] * private).sum(axis=1) + sender[0]
    temptations = np.array([np.delete(receiver, a, axis=0) - receiver[a] for a in range(k)])
    blocks = (temptations[patterns] * private[:, None]).reshape(count, -1, n)
    incentives = sparse.bsr_matrix((blocks, np.arange(count), np.arange(count + 1))).tocsr()
    plausibility = sparse.kron(np.ones((1, count)), sparse.eye(n), format="csr")
    zeros = np.zeros(incentives.shape[0])
    return -linprog(-payoffs.ravel(), incentives, zeros, plausibility, prior).fun
