"""The steps that NUME_ORDRE, INST and their like pick."""

from collections.abc import Sequence

from catalogs.errors import listing
from catalogs.grammar.keywords import Keywords
from fe_results.result import Result
from fe_results.source import Step


def picked_steps(result: Result, keywords: Keywords, default: Sequence[Step] = ()) -> list[Step]:
    """The steps named, in the result's order; else `default`; else all."""
    picked: set[Step] = set()
    for name in ("NUME_ORDRE", "LIST_ORDRE", "INST", "LIST_INST"):
        for wanted in keywords.get(name, ()):
            picked.add(_one_step(result, keywords, name, wanted))
    if not picked and "TOUT_ORDRE" not in keywords:
        picked = set(default)
    return [step for step in result.steps if step in picked or not picked]


def _one_step(result: Result, keywords: Keywords, name: str, wanted: float) -> Step:
    if name.endswith("ORDRE"):
        noun, held = "step", [float(step.number) for step in result.steps]
        slack = 0.0
    else:
        noun, held = "instant", result.times.tolist()
        slack = keywords["PRECISION"] * (abs(wanted) if keywords["CRITERE"] == "RELATIF" else 1)
    found = [s for s, value in zip(result.steps, held, strict=True) if abs(value - wanted) <= slack]
    if not found:
        nearest = min(held, key=lambda value: abs(value - wanted))
        raise keywords.error(
            name,
            f"{result.label} has no {noun} {wanted:.10g}. It holds: {listing(held)}.",
            f"Pick one of those: the nearest is {nearest:.10g}.",
        )
    if len(found) > 1:
        raise keywords.error(
            name,
            f"the {noun} {wanted:.10g} matches {len(found)} steps of {result.label}.",
            "Tighten PRECISION, or pick steps the other way: NUME_ORDRE or INST.",
        )
    return found[0]
