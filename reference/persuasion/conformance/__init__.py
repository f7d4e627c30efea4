"""Judging another implementation against the specification. See docs/checking.md."""

from persuasion.conformance.cases import Case, Op
from persuasion.conformance.checking import Options, assert_conforms, check_command, check_functions
from persuasion.conformance.export import export_specs
from persuasion.conformance.faults import Fault
from persuasion.conformance.report import Finding, Report
from persuasion.conformance.setting import SMALL

__all__ = [
    "SMALL",
    "Case",
    "Fault",
    "Finding",
    "Op",
    "Options",
    "Report",
    "assert_conforms",
    "check_command",
    "check_functions",
    "export_specs",
]
