"""``beremin example``."""

import re
import shutil
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from beremin import workspace
from beremin.cli.run import run_command
from catalogs.errors import BereminError, suggest

FOLDER = Path(__file__).parent.parent / "examples"
EXPORTER = FOLDER / "export_odb.py"


def example_command(options: Namespace) -> int:
    """Run a shipped study, or copy it out with its data. The example odb is a script to print."""
    studies = {path.stem: path for path in sorted(FOLDER.glob("*.yaml"))}
    if options.name in ("odb", EXPORTER.stem, EXPORTER.name):
        return _exporter(options)
    if options.name not in studies:
        cure = suggest(options.name, [*studies, "odb"], "examples")
        raise BereminError(f"there is no example named {options.name}.", cure)
    study = studies[options.name]
    if options.to is None:
        return run_command(
            Namespace(**vars(options), studies=[study], jobs=1, keep="", quiet=False, update=False)
        )
    _refuse_options_of_a_run(options, "--to copies the example")
    words = dict.fromkeys(re.findall(r"\w+\.(?:rmed|csv|LICENSE\.txt)", study.read_text("utf-8")))
    _copy([study, *(FOLDER / name for name in words if (FOLDER / name).exists())], options.to)
    print(f"Copied. Run it with: beremin run {options.to / study.name}")
    return 0


def _exporter(options: Namespace) -> int:
    _refuse_options_of_a_run(options, "This prints a script for Abaqus")
    if options.to is None:
        print(EXPORTER.read_text("utf-8"), end="")
    else:
        _copy([EXPORTER], options.to)
        print(f"Copied. Run it with: abaqus python {options.to / EXPORTER.name} JOB.odb")
    return 0


def _refuse_options_of_a_run(options: Namespace, action: str) -> None:
    if options.json or options.report or options.junit or options.strict or options.set:
        raise BereminError(f"{action} and does not run it.", "Run the copy afterwards.")


def _copy(sources: Sequence[Path], folder: Path) -> None:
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
