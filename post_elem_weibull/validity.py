"""Parameters hold only where they were identified, and carry the doubts of their calibration."""

from catalogs.concepts.findings import INHERITED, Finding, doubt, not_made, passed_on
from catalogs.concepts.material import WeibullLaw
from catalogs.concepts.options import EnvelopeOptions
from catalogs.errors import BereminError
from fe_results.fields.temperature import TemperatureRange

# Temperatures further apart than this many degrees do not share a σu.
SAME_TEMPERATURE = 5.0


def one_temperature(met: TemperatureRange) -> float | None:
    """The middle of a range that is narrow enough to share a σu; else None."""
    return (met.low + met.high) / 2 if met and met.high - met.low <= SAME_TEMPERATURE else None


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
    if identification.declares_temperature:
        raise BereminError(cause, cure)
    return doubt("other temperature", f"{cause} {cure}", label)


def law_was_tested(law: WeibullLaw) -> Finding | None:
    """Parameters that were typed in come with no check of their fit."""
    reason = "m and σu were given, with no tests to hold them against."
    return None if law.identification else not_made(INHERITED + "fit", reason)


def doubts_of_calibration(law: WeibullLaw) -> list[Finding]:
    """What its calibration left in doubt or unchecked, worded for whatever the law serves in."""
    record = law.identification
    return passed_on(record.findings, f"the calibration {record.name}") if record else []
