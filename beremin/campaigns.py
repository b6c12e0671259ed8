"""ACIER and ESSAI: a laboratory's tests, and the simulations that serve them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np

from beremin.commands.by_test import (
    about_test,
    name_of_test,
    places_of_tests,
    steels_of_tests,
    values_by_test,
)
from beremin.commands.specimens import folder_of
from catalogs.commands.specimens import CAMPAIGN_TESTS, MEASURES, TEST_DIMENSIONS
from catalogs.concepts.specimens import SPECIMENS
from catalogs.errors import BereminError, counted, listing
from catalogs.grammar.keywords import Keywords
from catalogs.journal import log
from global_approach.campaign.groups import Group, LaboratoryTest, grouped, largest_loads
from global_approach.campaign.solving import SimulatedGroup, simulate_all
from global_approach.master_curve import formulas as master_curve
from global_approach.master_curve.checks import check_units
from global_approach.specimens.kinds import specimen_of
from global_approach.specimens.kinds.base import Loading
from global_approach.specimens.result import SpecimenRequest
from global_approach.steel.curves import SteelCurves


def simulated_groups(keywords: Keywords, least_tip_load: float | None) -> list[SimulatedGroup]:
    """Group the tests, and simulate each group with the tips that its loads need."""
    steel, place = keywords["ACIER"], keywords.place / "ESSAI"
    rows = [row for block in keywords["ESSAI"] for row in _rows(block, steel)]
    groups = grouped(_with_tearing_censored(rows))
    requests = [_requests(group, keywords, least_tip_load) for group in groups]
    every = [one for own in requests for one in own]
    log.info("%s need %s", counted(len(groups), "group"), counted(len(every), "simulation"))
    outcomes, simulated = iter(simulate_all(every)), []
    for group, own in zip(groups, requests, strict=True):
        results = []
        for outcome in islice(outcomes, len(own)):
            if isinstance(outcome, BereminError):
                cure = outcome.cure
                if "CHARGE_MAX" in cure:
                    cure = "Check their loads and dimensions, or filter the highest one out."
                cause = f"{group}, for {_sources(group)}: {outcome.cause}"
                raise place.error(cause, f"{cure} Any other group's solutions are kept.")
            outcome.source.label = str(group)
            results.append(outcome)
        simulated.append(SimulatedGroup(group, results, place))
    return simulated


def _sources(group: Group) -> str:
    return listing([one.source for one in group.tests], 3)


def _requests(
    group: Group, keywords: Keywords, least_tip_load: float | None
) -> list[SpecimenRequest]:
    modelling = {"MODELISATION": keywords.get("MODELISATION", "D_PLAN")}
    specimen = specimen_of({"EPROUVETTE": group.tests[0].kind, **group.dimensions, **modelling})
    steel = keywords["ACIER"].at(group.temperature)
    return [
        SpecimenRequest(specimen, Loading(steel, load, 1.0), group.temperature, folder_of(keywords))
        for load in largest_loads(group, specimen, steel, least_tip_load)
    ]


@dataclass(frozen=True)
class _Row:
    """A `test` as it was written. Its load times `scale` is comparable across temperatures."""

    test: LaboratoryTest
    is_torn: bool
    scale: float


def _rows(block: Keywords, steel: SteelCurves) -> Iterator[_Row]:
    measure = next(name for name in MEASURES if name in block)
    values, places = values_by_test(block, CAMPAIGN_TESTS), places_of_tests(block, measure)
    check_units({name: values[name] for name in ("KJC", "B") if name in values})
    for index, own in enumerate(steels_of_tests(steel, values["TEMPE"], block, places)):
        cells = {name: column[index].item() for name, column in values.items()}
        with about_test(block, "EPROUVETTE", places, index):
            dimensions = _dimensions(cells, measure)
        ligament = dimensions.get("W", np.nan) - dimensions.get("A0", np.nan)
        load, modulus = cells[measure], own.plane_modulus
        test = LaboratoryTest(
            0,
            cells.get("NOM") or name_of_test(places, index),
            cells["EPROUVETTE"],
            dimensions,
            cells["TEMPE"],
            "CTOD" if measure == "CTOD" else "CHARGE",
            float(master_curve.j_of_toughness(load, modulus)) if measure == "KJC" else load,
            cells.get("CENSURE") != "OUI",
        )
        is_torn = master_curve.has_torn(np.array(cells.get("DA", np.nan)), np.array(ligament))
        yield _Row(test, bool(is_torn), 1.0 if measure == "CTOD" else modulus)


def _dimensions(cells: Mapping[str, Any], measure: str) -> dict[str, float]:
    kind = cells["EPROUVETTE"]
    given = {name: cells.get(name, np.nan) for name in TEST_DIMENSIONS}
    if "A0" not in cells:
        ligament = cells.get("B0", given["W"] * (1 - cells.get("A0_SUR_W", np.nan)))
        given["A0"] = given["W"] - ligament
    declared = SPECIMENS[kind]
    if missing := [name for name in declared.needs if np.isnan(given[name])]:
        raise BereminError(f"this {kind} has no {listing(missing)}.", "Fill it in.")
    own = {n: given[n] for n in declared.keywords if np.isfinite(given.get(n, np.nan))}
    if not specimen_of({"EPROUVETTE": kind, **own}).is_cracked and measure != "CHARGE":
        cause = f"a notched bar has no {measure}."
        raise BereminError(cause, "Give the reduction of its diameter as CHARGE, in another ESSAI.")
    return own


def _with_tearing_censored(rows: Sequence[_Row]) -> list[LaboratoryTest]:
    """A test that tore is a stopped one, at no more than the highest toughness that cleaved."""
    tests = []
    for rank, row in enumerate(rows, start=1):
        test = replace(row.test, rank=rank)
        if row.is_torn:
            alike = [
                o for o in rows if o.test.measure == test.measure and "A0" in o.test.dimensions
            ]
            cleaved = [o.test.load * o.scale for o in alike if o.test.is_broken and not o.is_torn]
            load = min(test.load, max(cleaved, default=np.inf) / row.scale)
            log.info("%s tore, and counts as stopped at %.4g", test.source, load)
            test = replace(test, load=load, is_broken=False)
        tests.append(test)
    return tests
