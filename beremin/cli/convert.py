"""``beremin convert``."""

from argparse import Namespace

from beremin import workspace
from beremin.cli.terminal import print_command_file
from beremin.convert.script import read_script
from beremin.convert.translation import OPERATORS, Translation
from beremin.convert.writing import as_yaml
from catalogs.errors import BereminError, counted, listing
from catalogs.journal import log
from catalogs.text import decode

_MOST_BYTES = 8 << 20


def convert_command(options: Namespace) -> int:
    """Print the command file. The log counts the lines that are left to the user."""
    name, results = options.file.name, options.result or []
    with workspace.one_run() as files:
        text = decode(files.read(options.file, _MOST_BYTES), name)
    translation = Translation(read_script(text, name), results)
    if not translation.entries:
        raise BereminError(
            f"{name} has no POST_ELEM with WEIBULL or RICE_TRACEY, and none of "
            f"{listing(OPERATORS)}.",
            "For a command file to start from, run: beremin info RESULT --study",
        )
    if len(results) > 1 and len(results) != len(translation.results):
        needed = listing(call.name for call in translation.results)
        cause = f"{len(results)} files are given, and {name} uses these results: {needed}."
        raise BereminError(cause, "Give one --result for each, in that order, or one for all.")
    lines = list(as_yaml(translation, name))
    print_command_file(lines)
    if edits := sum("# EDIT" in line for line in lines):
        log.info("%s marked EDIT: settle each before you run the file", counted(edits, "line"))
    return 0
