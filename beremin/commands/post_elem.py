"""POST_ELEM. Like every operator, it is loaded when it runs, for a quick start."""

from dataclasses import replace

from beremin.commands.arguments import options_of, part_of, proof_of, steps_of
from beremin.commands.registry import command
from beremin.commands.voids import growth_block
from catalogs.concepts.table import BLOCK_SETTINGS, Row, Table, distinctions
from catalogs.grammar.keywords import Keywords
from catalogs.journal import log
from fe_results.geometry.front import Front, front_of
from fe_results.geometry.mesh import Mesh
from fe_results.instants import picked_steps
from fe_results.source import Step


@command
def POST_ELEM(keywords: Keywords) -> Table:
    steps = picked_steps(keywords["RESULTAT"], steps_of(keywords))
    return _weibull(keywords, steps) if "WEIBULL" in keywords else _rice_tracey(keywords, steps)


def _weibull(keywords: Keywords, steps: list[Step]) -> Table:
    from post_elem_weibull.operator import WeibullBlock, weibull_table

    blocks = [
        WeibullBlock(
            part_of(block, keywords),
            options_of(block),
            proof_of(block),
            _front(block, keywords["RESULTAT"].mesh),
        )
        for block in keywords["WEIBULL"]
    ]
    told_apart = zip(blocks, _distinctions(keywords["WEIBULL"]), strict=True)
    with keywords.about("WEIBULL"):
        return weibull_table(steps, [replace(one, distinction=own) for one, own in told_apart])


def _distinctions(blocks: list[Keywords]) -> list[Row]:
    return distinctions([{name: block.get(name) for name in BLOCK_SETTINGS} for block in blocks])


def _front(block: Keywords, mesh: Mesh) -> Front | None:
    if "FOND_FISS" not in block:
        return None
    if mesh.dimension == 2 and not mesh.is_cloud:
        raise block.error(
            "FOND_FISS", "in 2D the risk is the same all along a front.", "Remove it."
        )
    with block["FOND_FISS"].about("GROUP_NO"):
        return front_of(mesh, block["FOND_FISS"]["GROUP_NO"])


def _rice_tracey(keywords: Keywords, steps: list[Step]) -> Table:
    from rice_tracey.operator import rice_tracey_table

    if "CHAM_MATER" in keywords:
        log.info("void growth takes nothing from CHAM_MATER")
    blocks = [growth_block(block, keywords) for block in keywords["RICE_TRACEY"]]
    told_apart = zip(blocks, _distinctions(keywords["RICE_TRACEY"]), strict=True)
    blocks = [replace(one, distinction=own) for one, own in told_apart]
    with keywords.about("RICE_TRACEY"):
        return rice_tracey_table(keywords["RESULTAT"], steps, blocks)
