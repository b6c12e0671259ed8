"""The time and the peak memory of whole processes."""

import math
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float
    output: str

    def __str__(self) -> str:
        return f"{two_digits(self.seconds)} s, {two_digits(self.megabytes)} MB"

    def against(self, other: "Cost") -> str:
        ours, theirs = two_digits(self.seconds), two_digits(other.seconds)
        return f"{two_digits(self.seconds / other.seconds)}× ({ours} s / {theirs} s)"


def two_digits(value: float) -> str:
    """Runs differ by a tenth, so a third digit would be noise."""
    return f"{float(f'{value:.2g}'):.{max(1 - math.floor(math.log10(value or 1)), 0)}f}"


def fastest(command: list[str], repeats: int, folders: list[Path], status: int = 0) -> list[Cost]:
    """The best of some runs in each folder, whose own packages come first.

    The folders take turns, so that a slow spell of the machine falls on all of them.
    """
    rounds = [[_once(command, folder, status) for folder in folders] for _ in range(repeats)]
    return [min(costs, key=lambda cost: cost.seconds) for costs in zip(*rounds, strict=True)]


def _once(command: list[str], folder: Path, expected_status: int) -> Cost:
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        started = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=errors, cwd=folder)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        output.seek(0), errors.seek(0)
        if os.waitstatus_to_exitcode(status) != expected_status:
            sys.exit(f"{' '.join(command)} failed:\n{errors.read()}")
        unit = 1 if sys.platform == "darwin" else 1024
        return Cost(seconds, usage.ru_maxrss * unit / 1e6, output.read(100_000))
