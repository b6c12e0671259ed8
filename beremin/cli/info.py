"""``beremin info``."""

import textwrap
from argparse import Namespace
from collections.abc import Iterator, Mapping
from pathlib import Path

from beremin import LIRE_TABLE, workspace
from beremin.cli.drafts.campaign import tensile_roles
from beremin.cli.drafts.result import seems_about_x, study_of_result
from beremin.cli.drafts.tests import is_toughness, roles_of, study_of_tests
from beremin.cli.terminal import print_command_file
from beremin.study.runner import warnings_logged
from beremin.tables.workbook import filled_sheets
from catalogs.concepts.table import Table
from catalogs.errors import BereminError, counted, listing
from catalogs.journal import log, record
from fe_results.equilibrium.verdict import check_equilibrium
from fe_results.naming.point_arrays import with_point_arrays
from fe_results.readers import is_table_of_points, read_file, read_files
from fe_results.readers.common.file_order import are_numbered, in_natural_order
from fe_results.readers.points.table import holds_points, read_table
from fe_results.result import Result
from fe_results.source import Source


def info_command(options: Namespace) -> int:
    """Describe each result of a file, or print a command file to start from."""
    with workspace.one_run() as files, warnings_logged():
        paths = [path for written in options.results for path in files.find(written)]
        written = options.results
        if written[1:] and are_numbered(paths):
            # A shell expands a pattern in alphabetical order, which puts 10 before 2.
            paths, on_order = in_natural_order(paths)
            written = [path.as_posix() for path in paths]
            record(on_order)
        is_table = len(paths) == 1 and is_table_of_points(paths[0])
        if is_table:
            tables = _tables(paths[0], options.sheet)
            table, *others = tables.values()
            if others or not holds_points(table):
                return _tests(tables, options)
            sources = [read_table(table, {})]
        elif options.sheet:
            raise BereminError("--sheet serves with one workbook.", "Remove it.")
        else:
            sources = read_file(paths[0]) if len(paths) == 1 else [read_files(paths)]
        sources = [with_point_arrays(source) for source in sources]
        if options.study:
            print_command_file(study_of_result(sources, written, is_table))
        else:
            print("\n\n".join("\n".join(_describe(source)) for source in sources))
    return 0


def _tables(path: Path, asked: str | None) -> dict[str | None, Table]:
    """A file's tables by sheet. Of several sheets, one that holds no table is passed over."""
    titles = [asked] if asked else filled_sheets(path)
    tables: dict[str | None, Table] = {}
    for title in titles if asked or titles[1:] else [None]:
        try:
            tables[title] = table = LIRE_TABLE(FICHIER=path, FEUILLE=title)
            table.name = path.name + (f", sheet {title}" if title else "")
        except BereminError as error:
            if not titles[1:] or (title == titles[-1] and not tables):
                raise
            log.warning("the sheet %s is left out: %s", title, error.cause)
    return tables


def _tests(tables: Mapping[str | None, Table], options: Namespace) -> int:
    if options.study:
        print_command_file(study_of_tests(tables, options.results[0]))
        return 0
    for table in tables.values():
        print(f"{table.name}: {counted(len(table), 'row')} of tests, and no integration points")
        print(f"  {'columns':13}{listing(table.columns, 60)}")
        if roles := (not is_toughness(table) and tensile_roles(table)) or roles_of(table):
            print(f"  {'taken as':13}{', '.join(f'{k} = {c}' for k, c in roles.items())}")
    return 0


def _describe(source: Source) -> Iterator[str]:
    yield source.label + (f", result {source.name}" if source.name else "")
    result = Result(source)
    equilibrium = check_equilibrium(result)
    if equilibrium.is_doubt:
        log.warning("%s: %s", source.label, equilibrium.message)
    verdict = f"{equilibrium.message} {equilibrium.reading.capitalize()}".strip()
    facts = [*result.describe(), ("equilibrium", verdict)]
    if seems_about_x(source):
        facts.append(("axis", "if the model is axisymmetric, its stresses say AXE: X"))
    for heading, text in facts:
        if "\n" in text:
            yield from (f"  {heading}", textwrap.indent(text, "    "))
        else:
            yield f"  {heading:13}{text}"
