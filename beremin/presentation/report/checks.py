"""Every check of a study, as passed, doubtful or not made."""

from collections.abc import Sequence
from dataclasses import dataclass

from beremin.runs import Executed, Run
from catalogs.concepts.finding_kinds import TITLES, Kind
from catalogs.concepts.findings import INHERITED, Finding, Verdict, merged
from catalogs.errors import counted, listing

# Past this many lines, the checks of one kind are shown once for all the commands.
_MOST_LINES = 14


@dataclass(frozen=True)
class Check:
    """A line of the report. `where` names the commands that it concerns."""

    verdict: Verdict
    name: str
    where: str
    value: str
    message: str
    matters: bool = True


def checks_of(run: Run) -> list[Check]:
    """Doubts first, then the checks that were not made, then those that passed."""
    found = [(_name_of(command), one) for command in run.commands for one in _findings(command)]
    # A calibration's doubt is listed with it, and not again for each answer that rests on it.
    made = {
        one.identity
        for command in run.commands
        for one in (command.product.findings if command.product is not None else ())
        if not one.kind.startswith(INHERITED)
    }
    found = [
        (where, one)
        for where, one in found
        if not (one.kind.startswith(INHERITED) and one.identity in made)
    ]
    groups: dict[object, list[tuple[str, Finding]]] = {}
    for where, one in found:
        is_routine = one.verdict is Verdict.NOT_MADE or (
            one.kind == Kind.EQUILIBRIUM and not one.is_doubt
        )
        apart = "" if is_routine or len(found) > _MOST_LINES else where
        groups.setdefault((one.kind, one.verdict, apart), []).append((where, one))
    checks = [_line(group) for group in groups.values()] + _tests(run)
    return sorted(checks, key=lambda check: list(Verdict).index(check.verdict))


def _name_of(command: Executed) -> str:
    return (
        command.product.name
        if command.product is not None
        else f"{command.file or 'line'}{':' if command.file else ' '}{command.line}"
    )


def _findings(command: Executed) -> list[Finding]:
    """One a kind: a doubt if there is any, else why it was not made, else what passed."""
    own = merged(command.product.findings) if command.product is not None else []
    kinds = {one.kind for one in own if one.is_doubt}
    own += [one for one in command.doubts if one.kind not in kinds]
    own.sort(key=lambda one: (one.is_doubt, one.matters, one.verdict is Verdict.NOT_MADE))
    return list({one.kind: one for one in own}.values())


def _line(group: Sequence[tuple[str, Finding]]) -> Check:
    (finding,) = merged(one for _, one in group)
    kind = finding.kind.removeprefix(INHERITED)
    name = TITLES.get(kind, kind[:1].upper() + kind[1:])
    where = listing(dict.fromkeys(where for where, _ in group), 4)
    return Check(finding.verdict, name, where, finding.reading, finding.message, finding.matters)


def _tests(run: Run) -> list[Check]:
    if not run.verdicts:
        return []
    failed = [verdict.location for verdict in run.verdicts if not verdict]
    value = f"{len(run.verdicts) - len(failed)} passed, {len(failed)} failed"
    verdict = Verdict.DOUBTFUL if failed else Verdict.PASSED
    message = "the study's values are held against those that it expects."
    return [Check(verdict, "TEST_TABLE", listing(failed, 4) if failed else "", value, message)]


def overall_verdict(checks: Sequence[Check]) -> Check:
    """What the checks come to, in a sentence."""
    doubtful, unmade, passed = (sum(c.verdict is verdict for c in checks) for verdict in Verdict)
    tally = f"{counted(passed, 'check')} passed, {doubtful} doubtful, {unmade} not made."
    if doubtful:
        advice = "Do not rely on this conclusion until the doubts below are resolved."
        return Check(Verdict.DOUBTFUL, "", "", "", f"{advice} {tally}")
    lacking = [c.name for c in checks if c.verdict is Verdict.NOT_MADE and c.matters]
    if lacking:
        names = listing(name[0].lower() + name[1:] for name in dict.fromkeys(lacking))
        message = f"This conclusion rests on checks that were not made: {names}. {tally}"
        return Check(Verdict.NOT_MADE, "", "", "", message)
    return Check(Verdict.PASSED if passed else Verdict.NOT_MADE, "", "", "", tally)
