"""What a check found. Warnings, columns, ``--strict`` and the report all read these values."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import StrEnum

from catalogs.errors import listing


class Verdict(StrEnum):
    """The outcome of a check. One that could not be made has not passed."""

    DOUBTFUL = "doubtful"
    NOT_MADE = "not made"
    PASSED = "passed"


@dataclass(frozen=True)
class Finding:
    """The outcome of the check `kind`, on a `subject` such as a zone or a load.

    A doubt's `message` names the sign and the cure. `limit` says in words where the doubt begins.
    """

    kind: str
    verdict: Verdict
    message: str
    subject: str = ""
    value: float | None = None
    limit: str = ""

    @property
    def is_doubt(self) -> bool:
        """Whether it deserves a warning."""
        return self.verdict is Verdict.DOUBTFUL


def doubt(kind: str, message: str, subject: str = "") -> Finding:
    """The finding of a check that speaks only when something is amiss."""
    return Finding(kind, Verdict.DOUBTFUL, message, subject)


def not_made(kind: str, reason: str, subject: str = "") -> Finding:
    """The finding of a check that could not be made."""
    return Finding(kind, Verdict.NOT_MADE, reason, subject)


def merged(findings: Iterable[Finding]) -> list[Finding]:
    """One finding for each kind and verdict: that of the largest value, counting the others."""
    groups: dict[tuple[str, Verdict], list[Finding]] = {}
    for finding in dict.fromkeys(findings):
        groups.setdefault((finding.kind, finding.verdict), []).append(finding)
    return [_summary(group) for group in groups.values()]


def _summary(group: list[Finding]) -> Finding:
    leading, *others = sorted(group, key=lambda finding: -(finding.value or 0))
    if not others:
        return leading
    subjects = dict.fromkeys(other.subject for other in others if other.subject)
    named = f": {listing(subjects, 10)}" if subjects else ""
    return replace(leading, message=f"{leading.message} ({len(others)} more of this kind{named}.)")
