"""`audit`, which is ours: every lemma held against one run, and the run against the paper."""

from persuasion.auditing.report import Audit, audit
from persuasion.pickles import publish

__all__ = ["Audit", "audit"]
publish(__name__)
