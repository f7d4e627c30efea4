"""`--junit`: the report as JUnit XML, with the items that `conformance_tests` has."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from persuasion._io.results import printable
from persuasion.conformance.reporting.report import Report


def junit(report: Report) -> str:
    """What a program printed is escaped, as XML cannot hold every character."""
    suite = SubElement(root := Element("testsuites"), "testsuite", name="persuade check")
    for op, families in (report.families or {}).items():
        for family in families:
            item = SubElement(suite, "testcase", classname="persuade.check", name=f"{op}-{family}")
            if found := [x for x in report.failures if x.case.op is op and family in x.families]:
                lines = "\n\n".join(map(str, found)).splitlines()
                failure = SubElement(item, "failure", message=printable(found[0].fault.rule))
                failure.text = "\n".join(map(printable, lines))
            elif reason := report.why_not_run(op, family):
                SubElement(item, "skipped", message=printable(reason))
    if not report.passed and suite.find("*/failure") is None:  # The file must not read as a pass.
        item = SubElement(suite, "testcase", classname="persuade.check", name="check")
        SubElement(item, "error", message=str(report).splitlines()[-1])
    counted = {"tests": "*", "failures": "*/failure", "errors": "*/error", "skipped": "*/skipped"}
    suite.attrib |= {name: str(len(suite.findall(path))) for name, path in counted.items()}
    indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{tostring(root, encoding="unicode")}\n'
