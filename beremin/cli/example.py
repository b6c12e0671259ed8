"""``beremin example``."""

import re
import shutil
from argparse import Namespace
from pathlib import Path

from beremin import workspace
from beremin.cli.run import run_command
from catalogs.errors import BereminError, suggest

FOLDER = Path(__file__).parent.parent / "examples"


def example_command(options: Namespace) -> int:
    """Run a shipped study, or copy it out with its data."""
    studies = {path.stem: path for path in sorted(FOLDER.glob("*.yaml"))}
    if options.name not in studies:
        cure = suggest(options.name, studies, "examples")
        raise BereminError(f"there is no example named {options.name}.", cure)
    study = studies[options.name]
    if options.to is None:
        return run_command(Namespace(**vars(options), studies=[study]))
    if options.json or options.report or options.junit or options.strict:
        raise BereminError(
            "--to copies the example and does not run it.", "Run the copy afterwards."
        )
    _copy(study, options.to)
    print(f"Copied. Run it with: beremin run {options.to / study.name}")
    return 0


def _copy(study: Path, folder: Path) -> None:
    data = re.findall(r"LIRE_\w+: \{FICHIER: ([\w.]+)", study.read_text("utf-8"))
    sources = [study, *(FOLDER / name for name in data)]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for source in sources:
            copy = folder / source.name
            if copy.exists() and copy.read_bytes() != source.read_bytes():
                raise BereminError(f"{copy} exists, and would be lost.", "Choose another folder.")
    except OSError as error:
        raise BereminError(
            f"{folder} cannot be used: {error.strerror}.", "Choose another."
        ) from None
    with workspace.one_run() as files:
        for source in sources:
            with files.writing(folder / source.name) as target:
                shutil.copyfile(source, target)
        files.commit()
