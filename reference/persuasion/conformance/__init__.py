"""Judging another implementation against the specification. See docs/checking.md."""

from persuasion._system.pickles import publish
from persuasion.conformance.cases.arguments import SMALL
from persuasion.conformance.cases.case import Case, Op, Preset
from persuasion.conformance.entry_points import (
    assert_conforms,
    check_command,
    check_functions,
    conformance_tests,
)
from persuasion.conformance.judging.faults import Fault
from persuasion.conformance.options import Options, OwnInstance
from persuasion.conformance.reporting.export import export_specs
from persuasion.conformance.reporting.report import Finding, Report
from persuasion.conformance.reporting.timings import Timing

__all__ = [
    "SMALL",
    "Case",
    "Fault",
    "Finding",
    "Op",
    "Options",
    "OwnInstance",
    "Preset",
    "Report",
    "Timing",
    "assert_conforms",
    "check_command",
    "check_functions",
    "conformance_tests",
    "export_specs",
]
publish(__name__)
