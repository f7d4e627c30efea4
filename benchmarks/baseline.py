"""The float baseline: one sparse LP with a signal for each action pattern, by SciPy's HiGHS."""

import numpy as np
from scipy import sparse
from scipy.optimize import linprog


def float_value(instance):
    prior = np.array(instance.prior, dtype=float)
    u = np.array(instance.sender_utility, dtype=float)
    receiver = np.array(instance.receiver_utility, dtype=float)
    private = np.array(instance.private_scheme, dtype=float).T
    m, n = private.shape
    patterns = (np.arange(2**m)[:, None] >> np.arange(m)) & 1
    payoffs = u[0] + patterns @ (private * (u[1] - u[0]))
    blocks = (2 * patterns - 1)[:, :, None] * (private * (receiver[0] - receiver[1]))
    incentives = sparse.bsr_matrix((blocks, np.arange(2**m), np.arange(2**m + 1))).tocsr()
    plausibility = sparse.kron(np.ones((1, 2**m)), sparse.eye(n), format="csr")
    result = linprog(-payoffs.ravel(), incentives, np.zeros(m * 2**m), plausibility, prior)
    return -result.fun
