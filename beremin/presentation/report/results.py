"""The report's section on each table: its conclusion, its pictures and its rows."""

from collections.abc import Iterator

from beremin.presentation.blocks import Block, Paragraph, Picture, Section, grids_of
from beremin.presentation.figures.canvas import styled
from beremin.presentation.figures.steel import plot_steel
from beremin.presentation.kinds import plot_table
from beremin.presentation.kinds.kind import Rank
from beremin.presentation.kinds.stack import answer_of
from beremin.presentation.report.conclusions import by_importance
from beremin.presentation.report.risk_maps import where_the_risk_sits
from beremin.runs import Run
from catalogs.concepts.table import Table
from global_approach.steel.curves import SteelCurves

_MOST_PLOTS, _MOST_MAPS = 8, 3


def answer_sections(run: Run) -> list[Section]:
    """A section for each table. Only the most telling are drawn; the others are folded."""
    ranked = dict(by_importance(run))
    # A calibration is what the answers rest on, so it is drawn however many they are.
    laws = [table for table, kind in ranked.items() if kind.rank is Rank.LAW]
    drawn = list(dict.fromkeys([*laws[:2], *ranked]))[:_MOST_PLOTS]
    sections, maps_left = [], _MOST_MAPS
    for table, kind in ranked.items():
        blocks: list[Block] = [Paragraph(kind.sentence(table, run.units), "lead")]
        # A sweep over files that were only read has no answer to draw.
        if table in drawn and (table.content != "stack" or answer_of(table)):
            figure = plot_table(table, units=run.units)
            blocks.append(Picture.of(figure, "svg", f"The plot of {table.name}"))
        blocks += _transition(table, run)
        details = kind.details(table, run.units)
        blocks += (one for one in details if table in drawn or not isinstance(one, Picture))
        blocks += [*grids_of(table, run.units), *kind.remarks(table, run.units)]
        if table in drawn and maps_left and (mapped := kind.risk_map(table)):
            maps = where_the_risk_sits(mapped, run.units)
            blocks += maps
            maps_left -= bool(maps)
        sections.append(Section(_title(table), blocks, folded=table not in drawn))
    read = (table for table in run.tables.values() if table not in ranked)
    sections += _steel_sections(run)
    return sections + [
        Section(f"{_title(t)} (as read)", grids_of(t, run.units), folded=True) for t in read
    ]


def _transition(table: Table, run: Run) -> Iterator[Picture]:
    """A campaign beside the Master Curve, if the study has found one T0 from tests."""
    curves = [t for t in run.tables.values() if t.content == "master_curve" and "RETENU" in t]
    if getattr(table, "groups", ()) and len(curves) == 1 and curves[0]["T0"].size == 1:
        from beremin.presentation.figures.transition import groups_in_j, plot_transition

        if groups_in_j(table):
            with styled():
                figure = plot_transition(table, curves[0])
            yield Picture.of(figure, "svg", "The tests against temperature, with their bounds")


def _steel_sections(run: Run) -> Iterator[Section]:
    for steel in (one.product for one in run.commands if isinstance(one.product, SteelCurves)):
        with styled():
            blocks: list[Block] = [Picture.of(plot_steel(steel), "svg", "Its flow curves")]
        blocks += (Paragraph(f"At {one.temperature:g} °C, {one.origin}.") for one in steel.curves)
        beyond = (
            "Between these temperatures the stress is interpolated. Beyond them, the nearest curve "
            "is moved by the usual law of ferritic steels."
        )
        yield Section(_title(steel), [*blocks, Paragraph(beyond, "quiet")])


def _title(table: Table | SteelCurves) -> str:
    return ": ".join(filter(None, (table.name, table.title)))
