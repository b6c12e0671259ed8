"""The part of `beside_code_aster` that runs inside the job."""

import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from code_aster import Commands as aster
from models import CLEAVAGE, cracked_plate, everywhere, model_of, necked_bar, pull, steel

import beremin
from benchmarks.timing import two_digits

MODELS = {
    "39,304 points in HEXA8": ("HEXA", 17, False, "3D"),
    "40,401 points in QUAD8": ("QUAD", 67, True, "AXIS"),
}
_FAILURES = (5.3, 7.9, 9.4, 11.8, 12.1, 14.6, 16.2, 18.7)

Pair = tuple[Callable[[], Any], Callable[[], Any]]


def _seconds(work: Callable[[], Any], repeats: int) -> float:
    """The least, since nothing makes a run faster by chance."""
    spans = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        spans.append(time.perf_counter() - started)
    return min(spans)


def pairs(result: Any, file: str, modelling: str) -> Iterator[tuple[str, Pair]]:
    """Code_Aster's command and ours. From a file, ours includes LIRE_RESU."""
    model, materials = result.getModel(), result.getMaterialField()
    law = beremin.DEFI_MATERIAU(WEIBULL=CLEAVAGE)
    ours = beremin.AFFE_MATERIAU(AFFE={"TOUT": "OUI", "MATER": law})
    theirs = {"MODELE": model, "CHAM_MATER": materials}

    def read() -> Any:
        return beremin.LIRE_RESU(FICHIER=file, MODELISATION=modelling, CHAM_MATER=ours)

    def pair(command: str, more: dict[str, Any], **keywords: Any) -> Pair:
        return (
            lambda: getattr(aster, command)(RESULTAT=result, **more, **keywords),
            lambda: getattr(beremin, command)(RESULTAT=read(), **keywords),
        )

    whole = {"TOUT": "OUI", "COEF_MULT": 8.0}
    weibull = pair("POST_ELEM", theirs, WEIBULL=whole)
    yield "`POST_ELEM WEIBULL`, from the MED file", weibull
    yield "`RICE_TRACEY`, from the MED file", pair("POST_ELEM", theirs, RICE_TRACEY={"TOUT": "OUI"})
    in_memory = (weibull[0], lambda: beremin.POST_ELEM(RESULTAT=result, WEIBULL=whole, **theirs))
    yield "`POST_ELEM WEIBULL`, in memory", in_memory
    options = {"DEFORMATION": "PETIT", "FILTRE_SIGM": "SIGM_ELGA", "NUME_VARI": 2, "COEF_MULT": 8.0}
    sweep = pair("POST_BEREMIN", {}, WEIBULL={"GROUP_MA": "ALL", **CLEAVAGE}, **options)
    yield "`POST_BEREMIN`, from the MED file", sweep
    tests, free = whole | {"LIST_INST_RUPT": _FAILURES}, ("M", "SIGM_REFE")
    calibration = (
        lambda: aster.RECA_WEIBULL(
            LIST_PARA=free, RESU=tests | theirs | {"EVOL_NOLI": result}, ITER_GLOB_MAXI=100
        ),
        lambda: beremin.RECA_WEIBULL(LIST_PARA=free, RESU=tests | {"EVOL_NOLI": read()}),
    )
    yield "`RECA_WEIBULL`, from the MED file", calibration


def _written(result: Any, file: str) -> str:
    aster.DEFI_FICHIER(UNITE=80, FICHIER=file, TYPE="LIBRE")
    aster.IMPR_RESU(FORMAT="MED", UNITE=80, RESU={"RESULTAT": result})
    aster.DEFI_FICHIER(ACTION="LIBERER", UNITE=80)
    return file


def _domain_integral(folder: str) -> Pair:
    """On a cracked plate of 39,204 points."""
    (mesh, front), ring = cracked_plate(66), {"R_INF": 0.6, "R_SUP": 1.2}
    result = pull(model_of(mesh, "D_PLAN"), everywhere(mesh, steel()), 20, 0.03)
    file = _written(result, f"{folder}/cracked.rmed")
    crack = {"FOND_FISS": {"GROUP_NO": "TIP"}, "NORMALE": (0, 1), "SYME": "OUI", **ring}
    return (
        lambda: aster.CALC_G(RESULTAT=result, OPTION="G", THETA={"FISSURE": front, **ring}),
        lambda: beremin.CALC_G(
            RESULTAT=beremin.LIRE_RESU(FICHIER=file, MODELISATION="D_PLAN"), **crack
        ),
    )


def _ratio(pair: Pair) -> str:
    slow, fast = _seconds(pair[0], 3), _seconds(pair[1], 5)
    return f"{two_digits(slow / fast)} ({two_digits(fast)} s)"


def compare(folder: str) -> None:
    """Writes how many times as fast as Code_Aster's each of our commands is."""
    cells: dict[str, list[str]] = {}
    for shape, count, quadratic, modelling in MODELS.values():
        mesh = necked_bar(shape, count, quadratic)
        result = pull(model_of(mesh, modelling), everywhere(mesh, steel(WEIBULL=CLEAVAGE)), 20)
        for name, pair in pairs(result, _written(result, f"{folder}/{shape}.rmed"), modelling):
            cells.setdefault(name, []).append(_ratio(pair))
    cells["`CALC_G`, from the MED file of a cracked plate"] = ["", _ratio(_domain_integral(folder))]
    lines = [["As fast as Code_Aster's, times", *MODELS], ["---"] * 3]
    lines += [[name, *own] for name, own in cells.items()]
    Path(folder, "table.md").write_text("".join(f"| {' | '.join(line)} |\n" for line in lines))
