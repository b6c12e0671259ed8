"""Times whole processes side by side, with their peak memory, and prints the table of the docs.

    python -m benchmarks.speed [--data DIR] [--repeats N]

It writes about 15 GB of simulated results, in a temporary folder unless --data keeps them.
"""

import argparse
import compileall
import json
import os
import platform
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from multiprocessing import get_context
from pathlib import Path

from benchmarks import fil_files, models

ROOT = Path(__file__).parent.parent
RUN = [sys.executable, "-m", "beremin", "run", "--json"]
BASELINE = [sys.executable, str(ROOT / "benchmarks" / "baseline.py")]
HEAD = """
- U = LIRE_RESU: {{FICHIER: "{}"}}
- STEEL = DEFI_MATERIAU: {{WEIBULL: {{M: {}, VOLU_REFE: 1.25e-4, SIGM_REFE: 2000}}}}
- CM = AFFE_MATERIAU: {{AFFE: {{TOUT: OUI, MATER: STEEL}}}}
"""
POST = "- T = POST_ELEM: {{RESULTAT: U, CHAM_MATER: CM, {}}}"
WEIBULL = POST.format("WEIBULL: {TOUT: OUI}")
RECA = """- T = RECA_WEIBULL:
    RESU: {EVOL_NOLI: U, CHAM_MATER: CM, TOUT: OUI,
           LIST_INST_RUPT: [11.2, 13.4, 14.1, 15.3, 15.9, 16.6, 17.2, 17.9, 18.4, 19.3]}
"""
READ_WITH_MESHIO = "import glob, meshio, sys\nfor f in glob.glob(sys.argv[1]): meshio.read(f)"


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float
    output: str


def _write_fil(write: Callable[..., None], side: int, steps: int, path: Path) -> None:
    write(path, models.fil_records(side, steps))


def _write_series(path: Path) -> None:
    models.write_vtu_series(path.parent, 50, 20)


WRITERS: dict[str, Callable[[Path], None]] = {
    "plastic.med": partial(models.write_med, side=50, steps=20, plastic=1),
    "five_per_cent.med": partial(models.write_med, side=50, steps=20, plastic=0.05),
    "5_steps.med": partial(models.write_med, side=50, steps=5, plastic=1),
    "40_steps.med": partial(models.write_med, side=50, steps=40, plastic=1),
    "large.med": partial(models.write_med, side=108, steps=5, plastic=1),
    "step_20.vtu": _write_series,
    "50.dat": partial(models.write_calculix, side=20, steps=6),
    "100.dat": partial(models.write_calculix, side=20, steps=12),
    "50_ascii.fil": partial(_write_fil, fil_files.write_ascii, 16, 6),
    "100_ascii.fil": partial(_write_fil, fil_files.write_ascii, 16, 12),
    "50_binary.fil": partial(_write_fil, fil_files.write_binary, 18, 6),
    "100_binary.fil": partial(_write_fil, fil_files.write_binary, 18, 12),
}


class Bench:
    def __init__(self, folder: Path, repeats: int) -> None:
        self.folder = folder
        self.repeats = repeats
        for name, write in WRITERS.items():
            if not (folder / name).exists():
                print(f"writing {name}", file=sys.stderr)
                # In a process of its own: a child inherits its parent's peak memory.
                writer = get_context("spawn").Process(target=write, args=(folder / name,))
                writer.start()
                writer.join()
        os.sync()

    def time(self, command: list[str], repeats: int | None = None) -> Cost:
        """The fastest of some runs, with the file in the system's cache."""
        return min(
            (_once(command) for _ in range(repeats or self.repeats)), key=lambda c: c.seconds
        )

    def study(self, file: str, commands: str = WEIBULL, modulus: float = 22) -> Cost:
        path = self.folder / "study.yaml"
        path.write_text(HEAD.format(file, modulus) + commands)
        return self.time([*RUN, str(path)])


def _once(command: list[str]) -> Cost:
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        started = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        output.seek(0), errors.seek(0)
        if status:
            sys.exit(f"{' '.join(command)} failed:\n{errors.read()}")
        unit = 1 if sys.platform == "darwin" else 1024
        return Cost(seconds, usage.ru_maxrss * unit / 1e6, output.read())


def _ratio(cost: Cost, against: Cost) -> str:
    return f"{cost.seconds / against.seconds:.2f}× ({cost.seconds:.2f} s / {against.seconds:.2f} s)"


def _disagreement(product: Cost, baseline: Cost) -> float:
    ours = [row["SIGMA_WEIBULL"] for row in json.loads(product.output)["T"]]
    worst = max(abs(a / b - 1) for a, b in zip(ours, json.loads(baseline.output), strict=True))
    if not worst < 1e-9:
        sys.exit(f"the product differs from the baseline by {worst:.1e}")
    return worst


def rows(bench: Bench) -> Iterator[tuple[str, str, str]]:
    full, sparse = (str(bench.folder / name) for name in ("plastic.med", "five_per_cent.med"))
    plain, baseline = bench.study("plastic.med"), bench.time([*BASELINE, full], 1)
    yield "`WEIBULL`, all plastic: the baseline against it", "at least 10×", _ratio(baseline, plain)
    fractional = bench.study("plastic.med", modulus=22.5)
    yield "The same with an m that is not whole", "at least 10×", _ratio(baseline, fractional)
    partly, floor = bench.study("five_per_cent.med"), bench.time([*BASELINE, sparse, "--floor"])
    yield "`WEIBULL`, 5 % plastic, against the floor", "4×", _ratio(partly, floor)
    worst = max(
        _disagreement(plain, baseline), _disagreement(partly, bench.time([*BASELINE, sparse], 1))
    )
    yield "σW against the baseline's, on both", "1e-9", f"{worst:.0e}"
    groups = ", ".join(f"G{index}" for index in range(models.GROUPS))
    for label, limit, keywords in (
        ("`CORR_PLAST` from the displacement", "3×", "WEIBULL: {TOUT: OUI, CORR_PLAST: OUI}"),
        ("`RICE_TRACEY`", "3×", "RICE_TRACEY: {TOUT: OUI}"),
        ("20 interleaved groups", "1.5×", f"WEIBULL: {{GROUP_MA: [{groups}]}}"),
    ):
        cost = bench.study("plastic.med", POST.format(keywords))
        yield f"{label}, against plain `WEIBULL`", limit, _ratio(cost, plain)
    calibration = bench.study("plastic.med", RECA)
    yield "`RECA_WEIBULL`, 10 failures, against plain `WEIBULL`", "2×", _ratio(calibration, plain)
    drawn = bench.study("plastic.med", RECA + "    NIVEAU_CONF: 0.9")
    extra = Cost(drawn.seconds - calibration.seconds, 0, "")
    yield "1,000 bootstrap draws on top, against plain `WEIBULL`", "1×", _ratio(extra, plain)
    few, many = bench.study("5_steps.med"), bench.study("40_steps.med")
    peaks = ", ".join(f"{cost.megabytes:.0f}" for cost in (few, plain, many))
    yield "Peak memory at 5, 20 and 40 steps", "400 MB", f"{peaks} MB"
    large = bench.study("large.med")
    yield (
        "Ten times the points, at 5 steps",
        "12×, 2 GB",
        f"{_ratio(large, few)}, {large.megabytes:.0f} MB",
    )
    by_meshio = bench.time(
        [sys.executable, "-c", READ_WITH_MESHIO, str(bench.folder / "step_*.vtu")]
    )
    yield (
        "A VTU series, against meshio reading it",
        "1.5×",
        _ratio(bench.study("step_*.vtu"), by_meshio),
    )
    for label, ending in (
        ("`.dat`", ".dat"),
        ("ASCII `.fil`", "_ascii.fil"),
        ("Binary `.fil`", "_binary.fil"),
    ):
        sizes = [(bench.folder / f"{size}{ending}").stat().st_size / 1e6 for size in (50, 100)]
        costs = [bench.study(f"{size}{ending}") for size in (50, 100)]
        rates = ", ".join(
            f"{size / cost.seconds:.0f}" for size, cost in zip(sizes, costs, strict=True)
        )
        yield (
            f"{label} of {sizes[0]:.0f} and {sizes[1]:.0f} MB",
            "at least 20 MB/s",
            f"{rates} MB/s",
        )
    small = bench.time([*RUN, str(ROOT / "beremin/examples/bars.yaml")])
    yield "The `bars` example", "0.6 s", f"{small.seconds:.2f} s"
    campaign = bench.time([*RUN, str(ROOT / "beremin/examples/campaign.yaml")])
    yield "The whole `campaign` example, with its 1,000 draws", "2 s", f"{campaign.seconds:.2f} s"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="keep the simulated results here")
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    # As pip does when it installs: else each run may compile the sources again.
    for package in ROOT.glob("*/py.typed"):
        compileall.compile_dir(package.parent, quiet=1)
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.data or Path(scratch)
        folder.mkdir(exist_ok=True)
        bench = Bench(folder, options.repeats)
        print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
        print("| Case | Limit | Measured |\n|---|---|---|")
        for row in rows(bench):
            print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
