"""Each claim of the paper as a check on plain inputs and outputs, ours or anyone's.

Bounds use the appendix's explicit constants. An irrational bound is rounded at 24 digits, in the
claim's favour. A claim that holds with probability 1 − δ can fail on a correct run that often.

A check reads its instance as `learn` does: it refuses more than two actions, leaves out the states
of prior 0, and gives losses in the units of the sender's utility. So vectors have an entry for each
state that can occur, and schemes have a row for every state. Pass a `persuasion.simulation.Truth`
in place of the instance to share its merged signals, γ_min and V* among many checks.

`algorithms.Parameters` explains the symbols. δ is what the routine under test was given. `queries`
and `rounds` are what it spent, and None leaves them unchecked.
"""

from persuasion._system.pickles import publish
from persuasion.lemmas.assumptions import assumption_1, assumption_2, assumption_3
from persuasion.lemmas.auditing import Audit, audit
from persuasion.lemmas.estimation import (
    event_0,
    event_1,
    lemma_3,
    lemma_4,
    lemma_c1,
    posterior_floor,
)
from persuasion.lemmas.regret import exploration_bound, lemma_6, regret_bound, theorem_1
from persuasion.lemmas.separation import lemma_2, lemma_b1, lemma_b2
from persuasion.lemmas.signals import lemma_5, lemma_e1, lemma_e2
from persuasion.lemmas.tilting import tilted_scheme
from persuasion.lemmas.verdict import Check, Verdict

__all__ = [
    "Audit",
    "Check",
    "Verdict",
    "assumption_1",
    "assumption_2",
    "assumption_3",
    "audit",
    "event_0",
    "event_1",
    "exploration_bound",
    "lemma_2",
    "lemma_3",
    "lemma_4",
    "lemma_5",
    "lemma_6",
    "lemma_b1",
    "lemma_b2",
    "lemma_c1",
    "lemma_e1",
    "lemma_e2",
    "posterior_floor",
    "regret_bound",
    "theorem_1",
    "tilted_scheme",
]
publish(__name__)
