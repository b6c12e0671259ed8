"""The names of units, and numbers as a person would write them. Nothing is converted."""

import math
import re
from dataclasses import dataclass

from catalogs.concepts.function import Function

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_NAME_AND_UNIT = re.compile(r"(.+?)\s*(?:\(([^()]+)\)|\[([^\[\]]+)\]|, (?:in )?(\S+))")


@dataclass(frozen=True)
class Measure:
    """What an axis or a sentence calls a value, and its unit if it has been named."""

    name: str
    unit: str = ""

    def __str__(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name

    def show(self, value: float, digits: int = 3) -> str:
        """A value with its unit."""
        return f"{significant(value, digits)} {self.unit}".rstrip()

    def show_range(self, low: float | None, high: float | None, digits: int = 3) -> str:
        """Two bounds with their unit. One that is None lies beyond what was simulated."""
        if low is not None and high is not None:
            return f"{significant(low, digits)} to {self.show(high, digits)}"
        if low is not None:
            return f"from {self.show(low, digits)} to beyond the simulation"
        if high is not None:
            return f"from beyond the simulation to {self.show(high, digits)}"
        return "wider than the simulation"


@dataclass(frozen=True)
class Units:
    """What DEFI_UNITES has named."""

    stress: str = ""
    length: str = ""
    time: str = ""
    temperature: str = ""

    @property
    def weibull_stress(self) -> Measure:
        """σW, or σu."""
        return Measure("Weibull stress σW", self.stress)

    @property
    def volume(self) -> Measure:
        """V0."""
        return Measure("V0", f"{self.length}³" if self.length else "")

    @property
    def energy_release(self) -> Measure:
        """J."""
        known = self.stress and self.length
        return Measure("J", f"{self.stress}·{self.length}" if known else "")

    @property
    def intensity(self) -> Measure:
        """KJ."""
        return Measure("KJ", f"{self.stress}√{self.length}" if self.stress and self.length else "")

    @property
    def temperatures(self) -> Measure:
        """The temperature."""
        return Measure("Temperature", self.temperature)

    def load(self, curve: Function | None) -> Measure:
        """A load, by its function's TITRE such as "J (N/mm)"; with no function, the instant."""
        if curve is None:
            return Measure("Instant", self.time)
        if curve.title == "J":
            return self.energy_release
        if curve.title in ("Reduction of the diameter", "CTOD"):
            return Measure(curve.title, self.length)
        if curve.title == "Nominal stress":
            return Measure(curve.title, self.stress)
        found = _NAME_AND_UNIT.fullmatch(curve.title)
        if found:
            return Measure(found[1], found[2] or found[3] or found[4])
        return Measure(curve.title or f"Load {curve.name}".strip())


def significant(value: float, digits: int = 3) -> str:
    """A number to some significant digits, with a power of ten if it is very large or small."""
    if value == 0 or not math.isfinite(value):
        return f"{value:g}"
    mantissa, _, exponent = f"{value:.{digits - 1}e}".partition("e")
    if -4 < int(exponent) < 6:
        return f"{float(f'{mantissa}e{exponent}'):g}"
    return f"{float(mantissa):g} × 10{str(int(exponent)).translate(_SUPERSCRIPTS)}"


def chance(probability: float) -> str:
    """A probability: in per cent, unless it is under one in a thousand."""
    if probability > 0.999:
        return "over 99.9 %"
    if probability < 1e-3:
        return significant(probability, 2)
    return f"{significant(100 * probability, 3 if probability > 0.9 else 2)} %"
