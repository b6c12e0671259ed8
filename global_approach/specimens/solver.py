"""Runs CalculiX on a specimen's deck, and stops it once the load is reached."""

import os
import re
import shutil
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from threading import Event

import numpy as np

from catalogs.arrays import Floats
from catalogs.errors import BereminError
from catalogs.journal import progress
from fe_results.driver.threads import thread_count
from global_approach.specimens.models import SpecimenModel

JOB = "specimen"
_HOW_TO_INSTALL = (
    "Install it: apt install calculix-ccx on Debian and Ubuntu; conda install -c conda-forge "
    "calculix on Linux, macOS or Windows; or the builds at www.calculix.de. If it is not ccx "
    "on the path, set BEREMIN_CCX to its path."
)
_END_OF_STEP = re.compile(rb"total force \(fx.*\n\s*\n(.*)\n")
_SECONDS_BETWEEN_LOOKS = 0.2


@dataclass(frozen=True)
class Calculix:
    """The program's `path` and its `version`."""

    path: str
    version: str


@dataclass(frozen=True)
class Sharing:
    """For solves that run side by side: the `threads` of each, and what tells all to `stop`."""

    threads: int
    stop: Event


sharing: ContextVar[Sharing | None] = ContextVar("sharing", default=None)


def find_calculix() -> Calculix:
    """The one that BEREMIN_CCX names, or else ccx on the path."""
    named = os.environ.get("BEREMIN_CCX")
    path = shutil.which(named or "ccx")
    if path is None:
        sign = (
            f"BEREMIN_CCX is {named}, which is no program"
            if named
            else "there is no ccx on the path"
        )
        raise BereminError(f"this command needs CalculiX, and {sign}.", _HOW_TO_INSTALL)
    said = b""
    with suppress(OSError, subprocess.TimeoutExpired):
        said = subprocess.run(
            [path, "-v"], stdin=subprocess.DEVNULL, capture_output=True, timeout=30, check=False
        ).stdout
    version = re.search(rb"Version (\S+)", said)
    if version is None:
        raise BereminError(f"{path} does not answer as CalculiX does.", _HOW_TO_INSTALL)
    return Calculix(os.path.abspath(path), version[1].decode(errors="replace"))


class Listing:
    """Follows a .dat file as it grows. `ends` says where in it each whole step ends."""

    def __init__(self, path: Path, gauge: int) -> None:
        self.path, self.ends = path, [0]
        # The solver's exit status, if it ended by itself.
        self.status: int | None = None
        self._gauge = re.compile(rb"(?s)displacements \(vx.*?\n +%d +([^\n]*)" % (gauge + 1))
        self._rows: list[list[list[float]]] = []

    def printed(self) -> Floats:
        """The gauge's displacement and the reaction so far, as (steps, 2, axes)."""
        with suppress(FileNotFoundError), self.path.open("rb") as file:
            file.seek(start := self.ends[-1])
            text = file.read()
            for end in _END_OF_STEP.finditer(text):
                moved = self._gauge.search(text, self.ends[-1] - start, end.start())
                try:
                    self._rows.append(
                        [[float(x) for x in one[1].split()] for one in (moved, end) if one]
                    )
                except ValueError:
                    break
                self.ends.append(start + end.end())
        return np.reshape(self._rows, (-1, 2, 3))


def solve(calculix: Calculix, folder: Path, model: SpecimenModel, largest: float) -> Listing:
    """Run the deck in `folder` until the load is `largest`, or until the solver ends by itself."""
    listing, shown = Listing(folder / f"{JOB}.dat", model.gauge), 0
    shared = sharing.get() or Sharing(thread_count(), Event())
    threads = {"OMP_NUM_THREADS": str(shared.threads)}
    with (
        (folder / f"{JOB}.log").open("wb") as log,
        progress("Solving with CalculiX", 100) as advance,
        subprocess.Popen(
            [calculix.path, JOB],
            cwd=folder,
            env=os.environ | threads,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=subprocess.STDOUT,
        ) as process,
        _watched(process.pid, folder),
    ):
        try:
            while shown < 100 and process.returncode is None:
                with suppress(subprocess.TimeoutExpired):
                    process.wait(_SECONDS_BETWEEN_LOOKS)
                if shared.stop.is_set():
                    raise KeyboardInterrupt
                if len(printed := listing.printed()):
                    share = np.nan_to_num(model.load(model.record(printed))[-1] / largest).clip(
                        0, 1
                    )
                    # The steps grow by a fixed factor, so that time goes about as the root.
                    done = max(int(100 * share**0.5), shown)
                    advance(done - shown)
                    shown = done
            listing.status = process.returncode
        finally:
            # Also on Ctrl-C.
            process.kill()
            process.wait()
    return listing


def last_error(folder: Path) -> str:
    """What the solver said when it gave up, if it said anything."""
    said = re.findall(r"\*ERROR[: ]*(.*)", (folder / f"{JOB}.log").read_text(errors="replace"))
    return f' It said: "{said[-1].strip():.120}".' if said else ""


def crash_of(listing: Listing) -> str:
    """How the solver died, if it ended on a fault with no error message of its own."""
    status = listing.status
    if not status or (status > 0 and last_error(listing.path.parent)):
        return ""
    if status > 0:
        return f"CalculiX crashed, with the exit status {status}."
    return f"CalculiX crashed or was killed, by signal {-status} ({signal.strsignal(-status)})."


@contextmanager
def _watched(solver: int, folder: Path) -> Iterator[None]:
    """Have the solver stopped and its folder removed, even if this process is killed outright."""
    script = Path(__file__).with_name("watchdog.py")
    with subprocess.Popen(
        [sys.executable, "-I", "-S", str(script), str(solver), str(folder.resolve())],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    ) as watchdog:
        try:
            yield
        finally:
            watchdog.communicate(b".")
