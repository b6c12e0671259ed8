"""How each law carries toughness from one geometry to another, on the measured Euro data.

    python -m benchmarks.transfer ../shared/cases/euro

It needs CalculiX. For each ordered pair of sets at one temperature, m is held, σu is fitted on the
first, and the second is scored by the log-likelihood of its J.
"""

import sys
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import permutations
from pathlib import Path

import numpy as np

import beremin
from fe_results.result import Result
from global_approach.master_curve import formulas as master_curve

# The steel's power law. The compact specimens are similar, so one size is solved for all.
EXPONENT, CRACK = 12, 0.55
LAWS = [("BEREMIN", 20), ("BEREMIN", 10), ("BORDET", 20), ("BORDET", 14)]


@dataclass(frozen=True, eq=False)
class Set:
    """Tests on one geometry, `scale` times as large as its `solutions`, the sharpest first."""

    loads: np.ndarray
    broken: np.ndarray
    solutions: tuple[Result, ...]
    scale: float
    thickness: float
    plane_modulus: float


def solved(largest: float, **specimen: object) -> tuple[Result, ...]:
    return tuple(
        beremin.SIMU_EPROUVETTE(**specimen, N=EXPONENT, CHARGE_MAX=round(largest / factor))
        for factor in (6, 1)
    )


def compact_sets(folder: Path) -> Iterator[list[Set]]:
    data = beremin.LIRE_TABLE(FICHIER=folder / "compact.csv")
    for temperature in np.unique(data["T"]):
        here = data["T"] == temperature
        sizes, stress, young = np.unique(data["B"][here]), data["SY"][here][0], data["E"][here][0]
        if len(sizes) < 2:
            continue
        limits = data["b0"] * stress / 30
        loads = np.minimum(data["Jc"], limits)
        largest = (loads * 25 / data["B"])[here].max()
        solutions = solved(
            1.05 * largest, EPROUVETTE="CT", W=50, A0=50 * CRACK, B=25, E=young, SY=stress
        )
        masks = {size: here & (data["B"] == size) for size in sizes}
        yield [
            Set(loads[own], (data["Jc"] < limits)[own], solutions, size / 25, size, young / 0.91)
            for size, own in masks.items()
        ]


def bend_sets(folder: Path) -> Iterator[list[Set]]:
    data, sets = beremin.LIRE_TABLE(FICHIER=folder / "bend.csv"), []
    for name, crack, largest in (("deep", 5, 100), ("shallow", 1, 400)):
        loads = data["Jc"][(data["T"] == -110) & (data["crack"] == name)]
        solutions = solved(largest, EPROUVETTE="SENB", W=10, A0=crack, B=10, E=215900, SY=635)
        sets.append(Set(loads, loads > 0, solutions, 1, 10, 215900 / 0.91))
    yield sets


@cache
def history(
    solutions: tuple[Result, ...], law: str, modulus: float
) -> tuple[np.ndarray, np.ndarray]:
    """ln J and ln σW^m. The blunter tip takes over, with no jump, where the sharper one ends."""
    material = beremin.DEFI_MATERIAU(WEIBULL={"M": modulus, "VOLU_REFE": 1.25e-4, "SIGM_REFE": 3e3})
    curves = []
    for one in solutions:
        table = beremin.POST_ELEM(RESULTAT=one, MATER=material, WEIBULL={"TOUT": "OUI", "LOI": law})
        loads = np.array(beremin.RECU_FONCTION(RESULTAT=one, NOM_CHAM="CHARGE").ordinates)
        kept = table["SIGMA_WEIBULL"] > 0
        curves.append((np.log(loads[kept]), modulus * np.log(table["SIGMA_WEIBULL"][kept])))
    (x, y), (later, higher) = curves
    higher, beyond = higher + y[-1] - np.interp(x[-1], later, higher), later > x[-1]
    return np.append(x, later[beyond]), np.append(y, higher[beyond])


def log_risk(one: Set, law: tuple[str, float] | None) -> tuple[np.ndarray, np.ndarray]:
    """ln J, and ln of the risk but for a constant. With no `law`, that of the Master Curve."""
    if law:
        x, y = history(one.solutions, *law)
        return x + np.log(one.scale), y + 3 * np.log(one.scale)
    x = np.log(np.geomspace(2, 5000, 2000))
    toughness = master_curve.toughness_of_j(np.exp(x), one.plane_modulus)
    return x, 4 * np.log(master_curve.at_reference_thickness(toughness, one.thickness) - 20)


def score(groups: list[list[Set]], law: tuple[str, float] | None) -> list[str]:
    """The mean log-likelihood, predicted over measured median, and the shares beyond 5 and 95 %."""
    terms, ratios, low, high = [], [], [], []
    for first, second in (pair for sets in groups for pair in permutations(sets, 2)):
        seen = np.exp(np.interp(np.log(first.loads), *log_risk(first, law)))
        x, y = log_risk(second, law)
        y, at = y - np.log(seen.sum() / first.broken.sum()), np.log(second.loads)
        risks, slopes = np.exp(np.interp(at, x, y)), np.interp(at, x, np.gradient(y, x))
        terms += list(second.broken * np.log(risks * slopes / second.loads) - risks)
        low += list(second.broken & (risks < -np.log(0.95)))
        high += list(risks > -np.log(0.05))
        if second.broken.mean() > 0.5:
            median = np.exp(np.interp(np.log(np.log(2)), y, x))
            ratios.append((median / np.median(second.loads), y[-1] < np.log(np.log(2))))
    highest = "over " * any(is_bound for _, is_bound in ratios) + f"{max(ratios)[0]:.2g}"
    shares = f"{100 * np.mean(low):.0f} / {100 * np.mean(high):.0f}"
    return [f"{np.mean(terms):.2f}", f"{min(ratios)[0]:.2g} to {highest}", shares]


def blunt_tip() -> Iterator[str]:
    """The risk over J² in small-scale yielding, against its value at J = 70·σy·ρ."""
    steel = {"EPROUVETTE": "SSY", "B": 25, "E": 210000, "SY": 600, "N": 10, "CHARGE_MAX": 60}
    disc = beremin.SIMU_EPROUVETTE(**steel)
    loads = np.array([4, 8, 16, 70]) * 60 / 70
    for law, modulus in (("BEREMIN", 22), ("BORDET", 22), ("BORDET", 14)):
        material = beremin.DEFI_MATERIAU(WEIBULL={"M": modulus, "VOLU_REFE": 1, "SIGM_REFE": 3e3})
        table = beremin.POST_WEIBULL(
            RESULTAT=disc, MATER=material, TOUT="OUI", LOI=law, LIST_CHARGE=loads
        )
        shares = table["SIGMA_WEIBULL"] ** modulus / loads**2
        yield (
            f"| {law}, m = {modulus} | "
            + " | ".join(f"{s:.2f}" for s in shares[:3] / shares[3])
            + " |"
        )


def main() -> None:
    warnings.simplefilter("ignore", beremin.BereminWarning)
    print(
        "| Risk at J/σyρ, over its value at 70 | 4 | 8 | 16 |",
        *blunt_tip(),
        "",
        sep="\n",
        flush=True,
    )
    folder = Path(sys.argv[1])
    sizes, depths = list(compact_sets(folder)), list(bend_sets(folder))
    print(
        "| | Size: ℓ | Medians | Under 5 / over 95 % | Depth: ℓ | Medians | Under 5 / over 95 % |"
    )
    for law in (None, *LAWS):
        name = f"{law[0].capitalize()}, m = {law[1]}" if law else "Master Curve"
        print(f"| {' | '.join([name, *score(sizes, law), *score(depths, law)])} |")


if __name__ == "__main__":
    main()
