"""`audit`, which is ours: every lemma held against one run, and the run against the paper."""

from persuasion.lemmas.auditing.report import Audit, audit

__all__ = ["Audit", "audit"]
