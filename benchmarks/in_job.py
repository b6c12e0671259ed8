"""The part of `beside_code_aster` that runs inside the job."""

import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from code_aster import Commands as aster
from models import CLEAVAGE, everywhere, model_of, necked_bar, pull, steel

import beremin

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


def compare(folder: str) -> None:
    """Writes how many times as fast as Code_Aster's each of our commands is."""
    cells: dict[str, list[str]] = {}
    for shape, count, quadratic, modelling in MODELS.values():
        mesh = necked_bar(shape, count, quadratic)
        result = pull(model_of(mesh, modelling), everywhere(mesh, steel(WEIBULL=CLEAVAGE)), 20)
        file = f"{folder}/{shape}.rmed"
        aster.DEFI_FICHIER(UNITE=80, FICHIER=file, TYPE="LIBRE")
        aster.IMPR_RESU(FORMAT="MED", UNITE=80, RESU={"RESULTAT": result})
        aster.DEFI_FICHIER(ACTION="LIBERER", UNITE=80)
        for name, (theirs, ours) in pairs(result, file, modelling):
            slow, fast = _seconds(theirs, 3), _seconds(ours, 5)
            cells.setdefault(name, []).append(f"{slow / fast:.1f} ({fast:.2g} s)")
    lines = [["As fast as Code_Aster's, times", *MODELS], ["---"] * 3]
    lines += [[name, *own] for name, own in cells.items()]
    Path(folder, "table.md").write_text("".join(f"| {' | '.join(line)} |\n" for line in lines))
