"""``beremin info``."""

import json
import textwrap
from argparse import Namespace
from collections.abc import Iterator, Sequence

from beremin import LIRE_TABLE, workspace
from beremin.cli.drafts.tests import study_of_tests
from beremin.cli.terminal import print_command_file
from beremin.study.runner import warnings_logged
from catalogs.concepts.table import Table
from catalogs.errors import counted, listing
from catalogs.journal import log
from fe_results.equilibrium.verdict import check_equilibrium
from fe_results.naming.quantities import Quantity
from fe_results.readers import is_table_of_points, read_file, read_files
from fe_results.readers.points.table import holds_points, read_table
from fe_results.result import Result
from fe_results.source import Source


def info_command(options: Namespace) -> int:
    """Describe each result of a file, or print a command file for the first."""
    with workspace.one_run() as files, warnings_logged():
        paths = [path for written in options.results for path in files.find(written)]
        is_table = len(paths) == 1 and is_table_of_points(paths[0])
        if is_table:
            table = LIRE_TABLE(FICHIER=paths[0])
            table.name = paths[0].name
            if not holds_points(table):
                return _tests(table, options)
            sources = [read_table(table, {})]
        else:
            sources = read_file(paths[0]) if len(paths) == 1 else [read_files(paths)]
        if options.study:
            print_command_file(_study(sources, options.results, is_table))
        else:
            print("\n\n".join("\n".join(_describe(source)) for source in sources))
    return 0


def _tests(table: Table, options: Namespace) -> int:
    if options.study:
        print_command_file(study_of_tests(table, options.results[0]))
    else:
        print(f"{table.name}: {counted(len(table), 'row')} of tests, and no integration points")
        print(f"  {'columns':13}{listing(table.columns, 60)}")
    return 0


def _describe(source: Source) -> Iterator[str]:
    yield source.label + (f", result {source.name}" if source.name else "")
    result = Result(source)
    equilibrium = check_equilibrium(result)
    if equilibrium.is_doubt:
        log.warning("%s: %s", source.label, equilibrium.message)
    verdict = f"{equilibrium.message} {equilibrium.reading.capitalize()}".strip()
    for heading, text in (*result.describe(), ("equilibrium", verdict)):
        if "\n" in text:
            yield from (f"  {heading}", textwrap.indent(text, "    "))
        else:
            yield f"  {heading:13}{text}"


def _study(sources: Sequence[Source], written: Sequence[str], is_table: bool) -> Iterator[str]:
    source, taken = sources[0], Result(sources[0]).taken_for()
    names = [json.dumps(name, ensure_ascii=False) for name in written]
    yield f"# A command file to start from, for {source.label}. Check every line marked EDIT."
    yield "# Paths are relative to this file."
    files = f"FICHIER: {names[0] if len(names) == 1 else '[' + ', '.join(names) + ']'}"
    if is_table:
        yield f"- ROWS = LIRE_TABLE: {{{files}}}"
    yield "- RESULT = LIRE_RESU:"
    yield "    TABLE: ROWS" if is_table else f"    {files}"
    if len(sources) > 1:
        choices = listing(other.name for other in sources)
        yield f"    NOM_RESU: {json.dumps(source.name)}  # EDIT: one of {choices}"
    if source.mesh.dimension == 2 and not (source.model or source.mesh.is_cloud):
        yield "    # MODELISATION: AXIS  # EDIT: it is never guessed. AXIS, D_PLAN or C_PLAN"
    if not source.timed and len(source.steps) > 1:
        yield f"    LIST_INST: {[step.time for step in source.steps]}  # EDIT: the true instants"
    lacking = [q for q in list(Quantity)[:2] if not isinstance(taken[q], str)]
    if lacking:
        yield f"    # CHAMP:  # EDIT: the fields are {listing(f.name for f in source.fields)}"
        yield from (
            f"    #   - {{NOM_CHAM: {quantity.value}, SOURCE: ...}}" for quantity in lacking
        )
    yield "- STEEL = DEFI_MATERIAU:  # EDIT: these are a ferritic steel's, in MPa and mm"
    yield "    WEIBULL: {M: 22., VOLU_REFE: 1.25E-4, SIGM_REFE: 2950.}"
    yield "- MATERIALS = AFFE_MATERIAU:"
    yield "    AFFE: {TOUT: OUI, MATER: STEEL}"
    yield "- RISK = POST_ELEM:"
    yield "    RESULTAT: RESULT"
    yield "    CHAM_MATER: MATERIALS"
    yield "    WEIBULL:"
    yield f"      TOUT: OUI  # or GROUP_MA, among: {listing(source.mesh.cell_groups)}"
    whole = (
        "1 if the volumes are whole" if source.mesh.is_cloud else "6.2832 in AXIS, or the thickness"
    )
    yield f"      # COEF_MULT: 1.  # EDIT: {whole}; x 2 per symmetry plane"
    if Quantity.PLASTIC_STRAIN in lacking:
        yield "      PLASTICITE: SANS  # EDIT: no plastic strain was found, so every point counts"
    yield "- IMPR_TABLE: {TABLE: RISK}"
