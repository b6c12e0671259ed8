"""A value that is not finite bars its own step and the later ones, and no earlier step."""

from collections.abc import Callable, Iterator
from typing import Any

from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.findings import Finding
from catalogs.errors import BereminError
from catalogs.grammar.keywords import Keywords
from catalogs.journal import collecting, log, record, warn
from fe_results.fields.values import NotFinite
from fe_results.result import Result

_STEP_KEYWORDS = {"INST", "LIST_INST", "NUME_ORDRE", "LIST_ORDRE"}
# These give a row for each step unless some are picked, so they must be told to end earlier.
_WITH_PICKED_STEPS = ("POST_ELEM", "POST_BORDET", "CALC_G")
# These give every step and cannot be told, so they warn that they end early.
_WITH_EVERY_STEP = ("POST_BEREMIN", "RECU_FONCTION")


def on_sound_steps(name: str, operator: Callable[[Keywords], Any], keywords: Keywords) -> Any:
    """Run a command. If a result diverges, run it again on the steps before, if they suffice."""
    findings: list[Finding] = []
    try:
        with collecting() as findings:
            return operator(keywords)
    except NotFinite as error:
        holders = [(block, key) for block, key in _results(keywords) if _is_cut(block[key], error)]
        if not holders or (name in _WITH_PICKED_STEPS and not keywords.given & _STEP_KEYWORDS):
            raise
        findings = []
        return _before(error, holders, name, lambda: on_sound_steps(name, operator, keywords))
    finally:
        record(*findings)


def _before(
    error: NotFinite, holders: list[tuple[Keywords, str]], name: str, run: Callable[[], Any]
) -> Any:
    whole: list[Result] = [block[key] for block, key in holders]
    cut = {
        one: one.with_steps([s for s in one.steps if s.index < error.step.index]) for one in whole
    }
    try:
        for (block, key), result in zip(holders, whole, strict=True):
            block[key] = cut[result]
        product = run()
    except NotFinite:
        raise
    except BereminError:
        raise error from None
    finally:
        for (block, key), result in zip(holders, whole, strict=True):
            block[key] = result
    message = f"{error.cause} Only the steps before that one are used."
    if name in _WITH_EVERY_STEP:
        warn(Kind.DIVERGED, f"{message} For the others, compute the result again.")
    else:
        log.info("%s", message)
    return product


def _is_cut(result: Result, error: NotFinite) -> bool:
    """Whether the error is this result's, and leaves it a step."""
    return (
        result.source is error.source
        and result.steps[0].index < error.step.index <= result.steps[-1].index
    )


def _results(block: Keywords) -> Iterator[tuple[Keywords, str]]:
    """Each keyword whose value is a result, with its block."""
    for key, value in block.items():
        if isinstance(value, Result):
            yield block, key
        for inner in value if isinstance(value, list) else [value]:
            if isinstance(inner, Keywords):
                yield from _results(inner)
