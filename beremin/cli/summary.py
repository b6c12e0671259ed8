"""The summary of a regression suite, for people and for CI."""

from collections.abc import Sequence

from beremin.runs import Run
from catalogs.text import printable

_OUTCOMES = ("OK", "NOOK", "REFUSED")


def _tests(runs: Sequence[Run]) -> str:
    failed = sum(run.failures for run in runs)
    return f"{sum(len(run.verdicts) for run in runs) - failed} passed, {failed} failed"


def as_text(runs: Sequence[Run]) -> str:
    """A line per study if there are several, and the count of the tests if there are any."""
    if len(runs) == 1:
        return f"TEST_TABLE: {_tests(runs)}\n" if runs[0].verdicts and not runs[0].refusal else ""
    lines = [f"{_OUTCOMES[r.status]:8}{r.path}  ({_tests([r])}, {r.seconds:.1f} s)" for r in runs]
    counts = [sum(run.status == status for run in runs) for status in range(3)]
    studies = "{} passed, {} failed, {} refused".format(*counts)
    return "\n".join(
        ["", "Summary", *lines, f"{len(runs)} studies: {studies}. Tests: {_tests(runs)}.\n"]
    )


def as_junit(runs: Sequence[Run]) -> str:
    """A test suite per study and a test case per TEST_TABLE. A refusal is an error."""
    from xml.etree import ElementTree

    root = ElementTree.Element("testsuites", name="beremin")
    for run in runs:
        name = printable(str(run.path))
        suite = ElementTree.SubElement(root, "testsuite", name=name, time=f"{run.seconds:.3f}")
        cases = [
            (f"TEST_TABLE at line {line}", "" if verdict else "failure", verdict.report)
            for line, verdict in run.verdicts
        ]
        if run.strict:
            problem = "failure" if run.fails_by_warning else ""
            cases.append(("raises no warning", problem, "\n".join(run.warnings)))
        if run.refusal or not cases:
            cases.append(("runs to its end", "error" if run.refusal else "", str(run.refusal)))
        for title, problem, text in cases:
            case = ElementTree.SubElement(suite, "testcase", classname=name, name=title)
            if problem:
                message = printable(text)
                ElementTree.SubElement(case, problem, message=message.split("\n")[0]).text = message
        if run.warnings:
            ElementTree.SubElement(suite, "system-err").text = printable("\n".join(run.warnings))
    for element in (root, *root):
        for count, tag in (("tests", "testcase"), ("failures", "failure"), ("errors", "error")):
            element.set(count, str(len(element.findall(f".//{tag}"))))
    ElementTree.indent(root)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + ElementTree.tostring(root, "unicode") + "\n"
