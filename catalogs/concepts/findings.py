"""What a check found. Warnings, columns, ``--strict`` and the report all read these values."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from enum import StrEnum

from catalogs.concepts.finding_kinds import Kind
from catalogs.errors import listing, per_cent

LEAST_P_VALUE = 0.025

# Starts the kind of a finding that an answer takes over from what it rests on.
INHERITED = "calibration: "


class Verdict(StrEnum):
    """The outcome of a check. One that could not be made has not passed."""

    DOUBTFUL = "doubtful"
    NOT_MADE = "not made"
    PASSED = "passed"


@dataclass(frozen=True)
class Finding:
    """The outcome of the check `kind`, on a `subject` such as a zone or a load.

    The kind is a `Kind`, unless the finding was inherited or read from a file.

    A doubt's `message` names the sign and the cure. `value` is what was measured, and `reading`
    the same in words, beside its limit. Of several findings of a kind, that of the highest
    `severity` leads. A check that was not made `matters`, unless it does not apply or the answer
    does not rest on it.
    """

    kind: str
    verdict: Verdict
    message: str
    subject: str = ""
    value: float | None = None
    reading: str = ""
    severity: float = 0.0
    matters: bool = True
    # Shared by its reworded copies, so that a report lists it once.
    identity: object = field(default_factory=object, compare=False, repr=False)

    @property
    def is_doubt(self) -> bool:
        """Whether it deserves a warning."""
        return self.verdict is Verdict.DOUBTFUL


def doubt(kind: Kind, message: str, subject: str = "") -> Finding:
    """The finding of a check that speaks only when something is amiss."""
    return Finding(kind, Verdict.DOUBTFUL, message, subject)


def judged_probability(kind: Kind, p_value: float, passed: str, doubtful: str) -> Finding:
    """The finding of a statistical test, with the message that suits its outcome."""
    is_doubt = p_value < LEAST_P_VALUE
    return Finding(
        kind,
        Verdict.DOUBTFUL if is_doubt else Verdict.PASSED,
        doubtful if is_doubt else passed,
        value=p_value,
        reading=f"p = {p_value:.2g} (doubtful under {LEAST_P_VALUE})",
        severity=1 - p_value,
    )


def judged_gap(
    kind: Kind, gap: float, limit: float, subject: str, passed: str, doubtful: str
) -> Finding:
    """The finding of a check whose value is a relative gap, with the message that suits it."""
    return Finding(
        kind,
        Verdict.DOUBTFUL if gap > limit else Verdict.PASSED,
        doubtful if gap > limit else passed,
        subject,
        value=gap,
        reading=f"{per_cent(gap)} (doubtful above {per_cent(limit)})",
        severity=gap / limit,
    )


def judged_factor(
    kind: Kind, factor: float, limit: float, subject: str, passed: str, doubtful: str, digits: int
) -> Finding:
    """The finding of a check whose value is a factor over 1, with the message that suits it."""
    return Finding(
        kind,
        Verdict.DOUBTFUL if factor > limit else Verdict.PASSED,
        doubtful if factor > limit else passed,
        subject,
        value=factor,
        reading=f"a factor of {factor:.{digits}g} (doubtful above {limit})",
        severity=factor,
    )


def largest_value(findings: Iterable[Finding]) -> float:
    """What a table's column shows of some findings: NaN if none has a value."""
    return max((one.value for one in findings if one.value is not None), default=math.nan)


def not_made(kind: Kind, reason: str, subject: str = "", matters: bool = True) -> Finding:
    """The finding of a check that could not be made."""
    return Finding(kind, Verdict.NOT_MADE, reason, subject, severity=matters, matters=matters)


def merged(findings: Iterable[Finding]) -> list[Finding]:
    """One finding for each kind and verdict: the most severe. A doubt counts the others."""
    groups: dict[tuple[str, Verdict], list[Finding]] = {}
    for finding in dict.fromkeys(findings):
        groups.setdefault((finding.kind, finding.verdict), []).append(finding)
    return [_summary(group) for group in groups.values()]


def _summary(group: list[Finding]) -> Finding:
    leading, *others = sorted(group, key=lambda finding: -finding.severity)
    if not (others and leading.is_doubt):
        return leading
    subjects = dict.fromkeys(other.subject for other in others if other.subject)
    named = f": {listing(subjects, 6)}" if subjects else ""
    return replace(leading, message=f"{leading.message} ({len(others)} more of this kind{named}.)")


def kinds_of(doubts: Iterable[Finding]) -> str:
    """The kinds of some doubts, as a stored table lists them in one cell."""
    return ", ".join(dict.fromkeys(one.kind.removeprefix(INHERITED) for one in doubts))


def recalled_doubts(kinds: str) -> list[Finding]:
    """The doubts that such a cell lists. Their messages were not stored."""
    return [
        Finding(
            kind,
            Verdict.DOUBTFUL,
            f"a doubt was raised: {kind}. Run that study again for the details.",
        )
        for kind in filter(None, map(str.strip, kinds.split(",")))
    ]


def passed_on(findings: Iterable[Finding], source: str) -> list[Finding]:
    """The findings of a `source`, such as "the calibration FIT", for an answer that rests on it."""
    return [
        finding
        if finding.kind.startswith(INHERITED)
        else replace(
            finding,
            kind=INHERITED + finding.kind,
            message=f"this answer rests on {source.strip()}, where {finding.message}",
        )
        for finding in findings
    ]
