"""Simulates campaigns with known m and σu, and prints the tables of docs/statistics.md.

They say how often each bound holds, how often the checks alarm, and what bias each method has.

    python -m benchmarks.coverage [--campaigns N] [--part bounds | line | screening | methods]

Failures are drawn from POST_ELEM's own σW, and each campaign goes through RECA_WEIBULL and
POST_WEIBULL as a user's would. One that outlives the simulation is a stopped test.
"""

import argparse
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

import beremin
from beremin import (
    AFFE_MATERIAU,
    DEFI_MATERIAU,
    LIRE_RESU,
    POST_ELEM,
    POST_WEIBULL,
    RECA_T0,
    RECA_WEIBULL,
)

EXAMPLES = Path(beremin.__file__).parent / "examples"
SPECIMENS, PROBABILITIES, LEAST_P_VALUE = 24, np.array([0.01, 0.5]), 0.025


@dataclass(frozen=True)
class Design:
    """Tests are stopped at the probability `stopped_at`. The last geometry's σu is `gap` higher."""

    name: str
    files: tuple[str, ...]
    model: str = "AXIS"
    multiplier: float = 12.5664
    modulus: float = 22
    cleavage_stress: float = 2950
    method: str = "MAXI_VRAI"
    stopped_at: float | None = None
    gap: float = 0.0
    law: str = "BEREMIN"


ONE_BAR = Design("One notched bar", ("nt4",))
BARS = Design("Two notched bars", ("nt4", "nt10"))
STOPPED = replace(BARS, name="The same, half of them stopped", stopped_at=0.5)
APART = replace(BARS, name="Two notched bars, whose σu differ by 7 %", gap=0.07)
CRACKS = Design("Two cracked geometries", ("ssy", "shallow"), "D_PLAN", 50, 14, 3300, "VRAI_CHARGE")
BORDET = replace(CRACKS, name="The same under Bordet's law", law="BORDET", cleavage_stress=2500)
METHODS: dict[str, dict[str, Any]] = {
    "`MAXI_VRAI`": {"METHODE": "MAXI_VRAI"},
    "`MAXI_VRAI`, `CORR_BIAIS`": {"METHODE": "MAXI_VRAI", "CORR_BIAIS": "OUI"},
    "`MAXI_VRAI`, `PIVOT`": {"METHODE": "MAXI_VRAI", "INTERVALLE": "PIVOT", "NB_TIRAGE": 1000},
    "`REGR_LINE`": {"METHODE": "REGR_LINE"},
    "`VRAI_CHARGE`": {"METHODE": "VRAI_CHARGE"},
}
LINES: dict[str, dict[str, Any]] = {
    "`MAXI_VRAI`": {},
    "`VRAI_CHARGE`": {"METHODE": "VRAI_CHARGE"},
    "`MAXI_VRAI`, a fifth of the tests stopped": {"stopped_at": 0.8},
    "m held": {"LIST_PARA": "SIGM_REFE"},
}


def materials(**weibull: Any) -> Any:
    return AFFE_MATERIAU(AFFE={"TOUT": "OUI", "MATER": DEFI_MATERIAU(WEIBULL=weibull)})


class Laboratory:
    """Simulates and calibrates the campaigns of one design."""

    def __init__(self, design: Design) -> None:
        warnings.simplefilter("ignore", beremin.BereminWarning)
        self.design = design
        self.zone: dict[str, Any] = {"TOUT": "OUI", "COEF_MULT": design.multiplier}
        self.results = [
            LIRE_RESU(FICHIER=EXAMPLES / f"{name}.rmed", MODELISATION=design.model)
            for name in design.files
        ]
        truth = materials(M=design.modulus, VOLU_REFE=1.25e-4, SIGM_REFE=design.cleavage_stress)
        self.tables = [
            POST_ELEM(RESULTAT=r, CHAM_MATER=truth, WEIBULL=self.zone | {"LOI": design.law})
            for r in self.results
        ]

    def instants_at(self, risks: np.ndarray, geometry: int) -> np.ndarray:
        """Where σW, linear in time, reaches each true risk; infinite beyond the last step."""
        design, table = self.design, self.tables[geometry]
        stresses, times = table["SIGMA_WEIBULL"], table["INST"]
        start = max(np.count_nonzero(stresses == 0) - 1, 0)
        scale = design.cleavage_stress * (1 + design.gap * (table is self.tables[-1]))
        return np.interp(
            scale * risks ** (1 / design.modulus), stresses[start:], times[start:], right=np.inf
        )

    def calibrations(self, count: int, **keywords: Any) -> Iterator[beremin.Table]:
        """Those of `count` campaigns that can be calibrated."""
        generator = np.random.default_rng(2024)
        start = materials(M=20, VOLU_REFE=1.25e-4, SIGM_REFE=3000)
        for seed in range(count):
            entries = []
            for geometry, result in enumerate(self.results):
                ends = self.instants_at(
                    generator.exponential(size=SPECIMENS // len(self.results)), geometry
                )
                stop = self.tables[geometry]["INST"][-1]
                if self.design.stopped_at:
                    stop = float(
                        self.instants_at(-np.log1p(np.array(-self.design.stopped_at)), geometry)
                    )
                lists = {"LIST_INST_RUPT": ends[ends <= stop].tolist() or None}
                lists["LIST_INST_CENS"] = [stop] * np.count_nonzero(ends > stop) or None
                entries.append({"EVOL_NOLI": result, "CHAM_MATER": start, **self.zone, **lists})
            try:
                yield RECA_WEIBULL(
                    RESU=entries, NIVEAU_CONF=0.9, GRAINE=seed, LOI=self.design.law, **keywords
                )
            except beremin.BereminError:
                continue


def line(*cells: str) -> str:
    return f"| {' | '.join(cells)} |"


def per_cents(outcomes: Sequence[Sequence[object]]) -> list[str]:
    return [f"{100 * share:.1f}" for share in np.mean(np.array(outcomes, dtype=float), axis=0)]


def bounds_and_alarms(design: Design, campaigns: int) -> str:
    """How often each one-sided 95 % bound holds on the last geometry, and the checks alarm."""
    laboratory = Laboratory(design)
    true_instants = laboratory.instants_at(-np.log1p(-PROBABILITIES), -1)
    outcomes = []
    for fit in laboratory.calibrations(campaigns, METHODE=design.method):
        part = {
            "RESULTAT": laboratory.results[-1],
            "CHAM_MATER": materials(TABLE=fit),
            **laboratory.zone,
        }
        loads = POST_WEIBULL(**part, LIST_PROBA=PROBABILITIES).rows
        risks = POST_WEIBULL(**part, LIST_INST=true_instants).rows
        held = []
        for name, rows, truths in (("INST", loads, true_instants), ("PROBA", risks, PROBABILITIES)):
            for row, truth in zip(rows, truths, strict=True):
                held += [float(row.get(f"{name}_INF", np.inf)) <= truth]
                held += [truth <= float(row.get(f"{name}_SUP", np.inf))]
        alarms = [
            fit[name].min(initial=1) < LEAST_P_VALUE for name in ("P_AJUSTEMENT", "P_TRANSFERT")
        ]
        outcomes.append([*held, *alarms, any(alarms)])
    return line(design.name, str(len(outcomes)), *per_cents(outcomes))


def bias_and_coverage(design: Design, method: str, campaigns: int) -> str:
    """The errors of m and σu, and how often their 90 % intervals hold the truth."""
    errors, covered = [], []
    truths = {"M": design.modulus, "SIGMA_U": design.cleavage_stress}
    for fit in Laboratory(design).calibrations(campaigns, **METHODS[method]):
        errors.append([fit[name][0] / truth - 1 for name, truth in truths.items()])
        covered.append(
            [fit[f"{n}_INF"][0] <= truth <= fit[f"{n}_SUP"][0] for n, truth in truths.items()]
        )
    biases = [f"{100 * e.mean():+.1f} ({100 * np.median(e):+.1f})" for e in np.transpose(errors)]
    return line(design.name, method, str(len(errors)), *biases, *per_cents(covered))


def line_of_twelve_pairs(name: str, campaigns: int) -> str:
    """The median m, and how often each 95 % bound holds, with two tests at 12 temperatures."""
    laboratory, keywords = Laboratory(BARS), LINES[name].copy()
    generator, stopped_at = np.random.default_rng(12), keywords.pop("stopped_at", 1 - 1e-12)
    start = materials(M=BARS.modulus, VOLU_REFE=1.25e-4, SIGM_REFE=3000)
    temperatures = np.arange(-160.0, -40, 10)
    scales = 2500 * np.exp(0.0013 * (temperatures + 160))
    # A σu that is lower by a factor is the same as a risk that is higher by its m-th power.
    factors = (scales / BARS.cleavage_stress) ** BARS.modulus
    moduli, outcomes = [], []
    for seed in range(campaigns):
        entries = []
        for index, (temperature, factor) in enumerate(zip(temperatures, factors, strict=True)):
            geometry = index % 2
            ends = laboratory.instants_at(factor * generator.exponential(size=2), geometry)
            stop = laboratory.instants_at(-factor * np.log1p(np.array(-stopped_at)), geometry)
            stop = min(float(stop), laboratory.tables[geometry]["INST"][-1])
            entries.append({
                "EVOL_NOLI": laboratory.results[geometry], "CHAM_MATER": start, **laboratory.zone,
                "TEMPE": temperature, "LIST_INST_RUPT": ends[ends <= stop].tolist() or None,
                "LIST_INST_CENS": [stop] * np.count_nonzero(ends > stop),
            })  # fmt: skip
        fit = RECA_WEIBULL(
            RESU=entries, DEPENDANCE="LOG_LINEAIRE", NIVEAU_CONF=0.9, GRAINE=seed, **keywords
        )
        law = {"MATER": DEFI_MATERIAU(WEIBULL={"TABLE": fit}), "TOUT": "OUI"}
        field = AFFE_MATERIAU(AFFE=law, AFFE_VARC={"NOM_VARC": "TEMP", "VALE": temperatures[1]})
        loads = POST_WEIBULL(
            RESULTAT=laboratory.results[1],
            CHAM_MATER=field,
            **laboratory.zone,
            LIST_PROBA=PROBABILITIES,
        ).rows
        instants = laboratory.instants_at(-factors[1] * np.log1p(-PROBABILITIES), 1)
        warmest = fit.rows[-1]
        truths = [(warmest, "M", BARS.modulus), (warmest, "SIGMA_U", scales[-1])]
        held = []
        for row, column, truth in [*truths, *zip(loads, ("INST", "INST"), instants, strict=True)]:
            held += [
                row.get(f"{column}_INF", -np.inf) <= truth,
                truth <= row.get(f"{column}_SUP", np.inf),
            ]
        alarms = [
            fit[one].min(initial=1) < LEAST_P_VALUE for one in ("P_AJUSTEMENT", "P_TRANSFERT")
        ]
        moduli.append(warmest["M"])
        outcomes.append([*held, any(alarms)])
    *bounds, alarms = per_cents(outcomes)
    pairs = (f"{low} / {high}" for low, high in zip(bounds[::2], bounds[1::2], strict=True))
    return line(name, f"{np.median(moduli):.1f}", *pairs, alarms)


def screening(count: int, share: float, campaigns: int) -> str:
    """How often the screening alarms, if a `share` of the tests has a T0 that is 40 °C higher."""
    random, alarms = np.random.default_rng(count), []
    temperatures = np.resize([-90.0, -80, -70], count)
    for _ in range(campaigns):
        t0 = -80 + 40 * ((random.random(count) < share) - share)
        scales = 11 + 76.7 * np.exp(0.019 * (temperatures - t0))
        toughness = 20 + scales * random.weibull(4, count)
        with warnings.catch_warnings(action="ignore"):
            table = RECA_T0(ESSAI={"TEMPE": temperatures, "KJC": toughness, "B": 25.4})
        alarms.append([table["HOMOGENE"][0] == "NON"])
    steel = f"{100 * share:g} % of it 40 °C more brittle" if share else "homogeneous"
    return line(steel, str(count), *per_cents(alarms))


def print_table(header: Sequence[str], row_of: Callable[..., str], jobs: Sequence[tuple]) -> None:
    print(line(*header), line(*["---"] * len(header)), sep="\n")
    with ProcessPoolExecutor() as pool:
        for row in pool.map(row_of, *zip(*jobs, strict=True)):
            print(row, flush=True)
    print()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--campaigns", type=int, default=1000)
    parser.add_argument(
        "--part", choices=("bounds", "line", "methods", "screening"), help="only one of the tables"
    )
    options = parser.parse_args()
    if options.part in (None, "bounds"):
        bounds = [
            f"{name} at {100 * p:g} %, {side}"
            for name in ("Load", "Probability")
            for p in PROBABILITIES
            for side in ("lower", "upper")
        ]
        header = ["Design", "Answers", *bounds, "Fit alarms", "Transfer alarms", "Either"]
        jobs = [(design, options.campaigns) for design in (BARS, STOPPED, CRACKS, BORDET, APART)]
        print_table(header, bounds_and_alarms, jobs)
    if options.part in (None, "line"):
        header = ["Case", "Median m", "m", "σu at −50", "Load at 1 %", "Load at 50 %", "Alarms"]
        print_table(header, line_of_twelve_pairs, [(name, options.campaigns) for name in LINES])
    if options.part in (None, "screening"):
        mixes = [(n, share, options.campaigns) for share in (0, 0.25, 0.5) for n in (8, 20, 60)]
        print_table(["Steel", "Tests", "Alarms"], screening, mixes)
    if options.part in (None, "methods"):
        header = ["Design", "Method", "Answers", "Bias of m", "Bias of σu", "Covers m", "Covers σu"]
        by_method = [
            (d, method, options.campaigns) for d in (ONE_BAR, BARS, CRACKS) for method in METHODS
        ]
        print_table(header, bias_and_coverage, by_method)


if __name__ == "__main__":
    main()
