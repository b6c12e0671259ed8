"""Parameters hold only where they were identified, and carry the doubts of their calibration."""

from catalogs.concepts.calibrated import LawRecord
from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.findings import INHERITED, Finding, Verdict, doubt, not_made, passed_on
from catalogs.concepts.function import Extension
from catalogs.concepts.material import WeibullLaw
from catalogs.concepts.options import EnvelopeOptions
from catalogs.errors import BereminError, per_cent
from fe_results.fields.temperature import TemperatureRange

# Temperatures further apart than this many degrees do not share a σu.
SAME_TEMPERATURE = 5.0
HELD_MODULUS = Kind.HELD_MODULUS


def one_temperature(met: TemperatureRange) -> float | None:
    """The middle of a range that is narrow enough to share a σu; else None."""
    return (met.low + met.high) / 2 if met and met.high - met.low <= SAME_TEMPERATURE else None


def refuse_other_law(law: WeibullLaw, options: EnvelopeOptions) -> None:
    """The σu of one law of cleavage means nothing under the other."""
    identified = law.identification.options if law.identification else None
    if identified and identified.law is not options.law:
        raise BereminError(
            f"the material was identified with LOI: {identified.law}, and is used here with LOI: "
            f"{options.law}. Its m and σu hold for its own law only.",
            f"Write LOI: {identified.law}, or calibrate again.",
        )


def same_options(law: WeibullLaw, options: EnvelopeOptions) -> Finding | None:
    """Parameters serve with the options that they were identified with."""
    identified = law.identification.options if law.identification else None
    if identified in (None, options):
        return None
    return doubt(
        Kind.OTHER_OPTIONS,
        f"the material was identified with {identified}, and is used here with {options}. "
        "m and σu hold only for the options that they were identified with: use the same, "
        "or calibrate again.",
    )


def same_temperature(law: WeibullLaw, met: TemperatureRange, label: str) -> Finding | None:
    """A σu serves at the temperature of its tests. If TEMPE declared that, any other is refused."""
    identification = law.identification
    if not identification or identification.temperature is None:
        return None
    beyond = _sides_beyond(identification, met, SAME_TEMPERATURE)
    if Extension.EXCLUDED not in beyond.values():
        return None
    cause = (
        f"the material was identified at a temperature of {identification.temperature:g}, and "
        f"{label} is loaded at {met}. "
        f"σu holds only within {SAME_TEMPERATURE:g} degrees of its tests."
    )
    cure = (
        "Give a material with its own σu(T): calibrate at several TEMPE, or write WEIBULL_FO. "
        "For a warmer part, PROL_DROITE: CONSTANT beside TABLE keeps this σu. Check too that both "
        "temperatures are in one unit."
    )
    if identification.declares_temperature:
        raise BereminError(cause, cure)
    return doubt(Kind.OTHER_TEMPERATURE, f"{cause} {cure}", label)


def _sides_beyond(record: LawRecord, met: TemperatureRange, slack: float) -> dict[str, Extension]:
    """On each side of a calibration's temperatures that `met` passes, how σu goes on there."""
    known = [at for at in (*record.temperatures, record.temperature) if at is not None]
    if not known:
        return {}
    passes = {"colder": met.low < min(known) - slack, "warmer": met.high > max(known) + slack}
    return {side: how for side, how in zip(passes, record.extensions, strict=True) if passes[side]}


def within_its_temperatures(
    law: WeibullLaw, met: TemperatureRange, label: str, share: float
) -> Finding | None:
    """To keep the last σu is safe only on the warm side, and only if σu is seen to rise there."""
    record, kind = law.identification, Kind.PROLONGED_CLEAVAGE_STRESS
    beyond = _sides_beyond(record, met, SAME_TEMPERATURE) if record else {}
    sign = (
        f"{label} is loaded at {met}, and {per_cent(share)} of its final risk is run beyond the "
        "temperatures of its calibration"
    )
    if beyond.get("colder") is Extension.CONSTANT:
        message = (
            f"{sign}, and σu is kept constant on the cold side. It falls on cooling, so the risk "
            "is understated. Calibrate at the coldest temperature too."
        )
        return doubt(kind, message, label)
    if Extension.LINEAR in beyond.values():
        return not_made(kind, f"{sign}, and nothing checks the line that prolongs σu.", label)
    if not record or beyond.get("warmer") is not Extension.CONSTANT:
        return None
    sign, stresses = f"{sign}. σu is kept constant on the warm side", record.cleavage_stresses
    if not stresses[1:]:
        return not_made(kind, f"{sign}, and one temperature does not show that it rises.", label)
    if stresses[-1] < stresses[-2]:
        message = (
            f"{sign}, where it was falling, from {stresses[-2]:.4g} to {stresses[-1]:.4g}. The "
            "risk may then be understated. Calibrate at the warmest temperature too."
        )
        return doubt(kind, message, label)
    return Finding(
        kind,
        Verdict.PASSED,
        f"{sign}, which is safe: it rises there.",
        label,
        share,
        f"{per_cent(share)} of the risk",
    )


def held_modulus_is_unchecked(law: WeibullLaw) -> Finding | None:
    """A history has no one answer on which to try other values of a held m."""
    if not (law.identification and law.identification.holds_modulus):
        return None
    reason = "m was held, and POST_WEIBULL alone checks whether that decides the answer."
    return not_made(HELD_MODULUS, reason)


def law_was_tested(law: WeibullLaw) -> Finding | None:
    """Parameters that were typed in come with no check of their fit."""
    reason = "m and σu were given, with no tests to hold them against."
    return (
        None
        if law.identification
        else Finding(INHERITED + Kind.FIT, Verdict.NOT_MADE, reason, severity=1)
    )


def doubts_of_calibration(law: WeibullLaw) -> list[Finding]:
    """What its calibration left in doubt or unchecked, worded for whatever the law serves in."""
    record = law.identification
    return passed_on(record.findings, f"the calibration {record.name}") if record else []
