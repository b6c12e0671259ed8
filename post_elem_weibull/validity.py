"""Parameters hold only where they were identified, and carry the doubts of their calibration."""

from dataclasses import replace

from catalogs.concepts.findings import Finding, doubt, not_made
from catalogs.concepts.material import WeibullLaw
from catalogs.concepts.options import EnvelopeOptions
from catalogs.errors import BereminError
from fe_results.temperature import TemperatureRange

# Temperatures further apart than this many degrees do not share a σu.
SAME_TEMPERATURE = 5.0
INHERITED = "calibration: "


def same_options(law: WeibullLaw, options: EnvelopeOptions) -> Finding | None:
    """Parameters serve with the options that they were identified with."""
    identified = law.identification.options if law.identification else None
    if identified in (None, options):
        return None
    return doubt(
        "other options",
        f"the material was identified with {identified}, and is used here with {options}. "
        "m and σu hold only for the options that they were identified with: use the same, "
        "or calibrate again.",
    )


def same_temperature(law: WeibullLaw, met: TemperatureRange, label: str) -> Finding | None:
    """A σu serves at the temperature of its tests. If TEMPE declared that, any other is refused."""
    identification = law.identification
    if not identification or identification.temperature is None:
        return None
    if met.farthest_from(identification.temperature) <= SAME_TEMPERATURE:
        return None
    cause = (
        f"the material was identified at a temperature of {identification.temperature:g}, and "
        f"{label} is loaded at {met}. "
        f"σu holds only within {SAME_TEMPERATURE:g} degrees of its tests."
    )
    cure = (
        "Give a material with its own σu(T): calibrate at several TEMPE, or write WEIBULL_FO. "
        "Check too that both temperatures are in one unit."
    )
    if identification.declared:
        raise BereminError(cause, cure)
    return doubt("other temperature", f"{cause} {cure}", label)


def law_was_tested(law: WeibullLaw) -> Finding | None:
    """Parameters that were typed in come with no check of their fit."""
    reason = "m and σu were given, with no tests to hold them against."
    return None if law.identification else not_made(INHERITED + "fit", reason)


def doubts_of_calibration(law: WeibullLaw) -> list[Finding]:
    """What its calibration left in doubt or unchecked, worded for whatever the law serves in."""
    if law.identification is None:
        return []
    source = " ".join(filter(None, ["the calibration", law.identification.name]))
    return [
        finding
        if finding.kind.startswith(INHERITED)
        else replace(
            finding,
            kind=INHERITED + finding.kind,
            message=f"this answer rests on {source}, where {finding.message}",
        )
        for finding in law.identification.findings
    ]
