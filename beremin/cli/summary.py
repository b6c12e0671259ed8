"""The summary of a regression suite, for people and for CI."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from beremin.runs import Run
from catalogs.text import printable

_OUTCOMES = ("OK", "NOOK", "REFUSED")
_SLOWEST = 3


@dataclass
class Outcome:
    """What a summary needs of a run. It holds no result, and can come from another process.

    Each of `cases` is a JUnit test case: its name, its problem if any, and its text. `tables` are
    the study's members of --json, `article` its part of the report, and `printed` its output, as
    texts that each say whether they go to standard error.
    """

    path: Path
    status: int
    seconds: float
    passed: int
    failed: int
    cases: list[tuple[str, str, str]]
    warnings: list[str]
    inputs: list[Path]
    tables: list[str] = field(default_factory=list)
    article: str = ""
    printed: list[tuple[bool, str]] = field(default_factory=list)

    @classmethod
    def of(cls, run: Run) -> "Outcome":
        """From a run that has ended."""
        cases = [
            (
                one.name + f" [{one.case}]" * bool(one.case),
                "" if one else "error" if one.comparison is None else "failure",
                one.report,
            )
            for one in run.verdicts
        ]
        if run.strict:
            problem = "failure" if run.fails_by_warning else ""
            cases.append(("raises no warning", problem, "\n".join(run.warnings)))
        refused_tests = sum(one.comparison is None for one in run.verdicts)
        if not cases or (run.refusal and len(run.refusal.mistakes) > refused_tests):
            cases.append(("runs to its end", "error" if run.refusal else "", str(run.refusal)))
        passed = len(run.verdicts) - run.failures
        return cls(
            run.path, run.status, run.seconds, passed, run.failures, cases, run.warnings, run.inputs
        )


def _tests(outcomes: Sequence[Outcome]) -> str:
    return f"{sum(o.passed for o in outcomes)} passed, {sum(o.failed for o in outcomes)} failed"


def _line(one: Outcome) -> str:
    tests = _tests([one]) if one.passed or one.failed or one.status == 2 else "tests nothing"
    return f"{_OUTCOMES[one.status]:8}{one.path}  ({tests}, {one.seconds:.1f} s)"


def as_text(outcomes: Sequence[Outcome], is_suite: bool) -> str:
    """For a suite, a line a study and the slowest. For one study, the count of its tests."""
    if not is_suite:
        return f"TEST_TABLE: {_tests(outcomes)}\n" * bool(outcomes[0].passed or outcomes[0].failed)
    counts = [sum(one.status == status for one in outcomes) for status in range(3)]
    studies = "{} passed, {} failed, {} refused".format(*counts)
    slowest = sorted(outcomes, key=lambda one: -one.seconds)[:_SLOWEST]
    return "\n".join([
        "", "Summary", *map(_line, outcomes),
        "Slowest: " + ", ".join(f"{one.path} ({one.seconds:.1f} s)" for one in slowest),
        f"{len(outcomes)} studies: {studies}. Tests: {_tests(outcomes)}.\n",
    ])  # fmt: skip


def as_junit(outcomes: Sequence[Outcome]) -> str:
    """A test suite per study and a test case per TEST_TABLE. A refusal is an error."""
    from xml.etree import ElementTree

    root = ElementTree.Element("testsuites", name="beremin")
    for one in outcomes:
        name = printable(str(one.path))
        suite = ElementTree.SubElement(root, "testsuite", name=name, time=f"{one.seconds:.3f}")
        for title, problem, text in one.cases:
            case = ElementTree.SubElement(suite, "testcase", classname=name, name=printable(title))
            if problem:
                message = printable(text)
                ElementTree.SubElement(case, problem, message=message.split("\n")[0]).text = message
        if one.warnings:
            ElementTree.SubElement(suite, "system-err").text = printable("\n".join(one.warnings))
    for element in (root, *root):
        for count, tag in (("tests", "testcase"), ("failures", "failure"), ("errors", "error")):
            element.set(count, str(len(element.findall(f".//{tag}"))))
    ElementTree.indent(root)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + ElementTree.tostring(root, "unicode") + "\n"
