"""Where a command of ours would not give Code_Aster's number: mend that, or remark on it."""

from collections.abc import Iterator
from typing import Any

from beremin.convert.script import blocks_of
from catalogs.concepts.material import ASTER_PLASTIC_THRESHOLD

_INSTANTS = {"INST", "LIST_INST", "NUME_ORDRE", "LIST_ORDRE"}


def reconcile(command: str, keywords: dict[str, Any]) -> Iterator[str]:
    """Change the keywords so that they keep Code_Aster's numbers, and give the remarks."""
    if command == "DEFI_MATERIAU":
        for law in _blocks(keywords, "WEIBULL") + _blocks(keywords, "WEIBULL_FO"):
            yield from _reconcile_law(law)
    elif command == "POST_ELEM":
        yield from _remarks_on_post_elem(keywords)
    elif any(block.keys() & _INSTANTS for block in _blocks(keywords, "RESU")):
        yield "The instants in RESU pick the steps that are used. LIST_INST_RUPT has the failures."
    elif command == "POST_BORDET":
        yield "Here p is the cumulated plastic strain: Code_Aster's differs after a reversal."


def _blocks(keywords: dict[str, Any], name: str) -> list[dict[str, Any]]:
    return [block for block in blocks_of(keywords.get(name)) if isinstance(block, dict)]


def _reconcile_law(law: dict[str, Any]) -> Iterator[str]:
    if "SEUIL_EPSP_CUMU" in law:
        yield "SEUIL_EPSP_CUMU always applies here. With SIGM_ELGA in 2D, Code_Aster ignores it."
    else:
        law["SEUIL_EPSP_CUMU"] = ASTER_PLASTIC_THRESHOLD
        yield "SEUIL_EPSP_CUMU is written out with Code_Aster's default."
    if threshold := law.pop("SIGM_SEUIL", None):
        yield (
            f"SIGM_SEUIL ({getattr(threshold, 'value', threshold)}) is left out, since "
            "Code_Aster's POST_ELEM ignores it. Here it would be taken off every stress."
        )


def _remarks_on_post_elem(keywords: dict[str, Any]) -> Iterator[str]:
    if keywords.keys() & _INSTANTS:
        history = "the maximum in time" if "WEIBULL" in keywords else "the growth of the voids"
        yield f"Here every step enters {history}: instants only pick rows."
    if any(block.get("LOCAL") == "NON" for block in _blocks(keywords, "RICE_TRACEY")):
        yield "With LOCAL: NON, Code_Aster's TX_CROIS_CAVITES is the column TX_CROIS_CHAMP_MOY."
