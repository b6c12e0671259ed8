"""``beremin help`` and ``beremin schema``."""

import json
from argparse import Namespace

from catalogs.commands import CATALOGS
from catalogs.errors import BereminError, suggest
from catalogs.grammar.reference import as_markdown, as_text
from catalogs.grammar.schema import json_schema


def help_command(options: Namespace) -> int:
    """One command's keywords, or the list of the commands."""
    name = (options.command or "").upper()
    if name and name not in CATALOGS:
        cure = f"{suggest(name, CATALOGS, 'commands')} For the command line: beremin --help"
        raise BereminError(f"{options.command} is not a command of command files.", cure)
    if options.markdown:
        print(as_markdown([CATALOGS[name]] if name else CATALOGS.values()))
    elif name:
        print(as_text(CATALOGS[name]))
    else:
        for catalog in CATALOGS.values():
            print(f"{catalog.name:15}{catalog.body.doc.split('. ')[0].rstrip('.')}.")
        print("\n'beremin help COMMAND' lists its keywords. Every command takes TITRE and INFO.")
        print("'beremin --help' lists what the command line does.")
    return 0


def schema_command(options: Namespace) -> int:
    """The JSON Schema of command files."""
    print(json.dumps(json_schema(CATALOGS.values()), indent=1))
    return 0
