"""The time and the peak memory of whole processes."""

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
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"

    def against(self, other: "Cost") -> str:
        return f"{self.seconds / other.seconds:.2f}× ({self.seconds:.2f} s / {other.seconds:.2f} s)"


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
