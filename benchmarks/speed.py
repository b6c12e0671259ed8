"""Times whole processes side by side, with their peak memory, and prints the tables of the docs.

    python -m benchmarks.speed [--data DIR] [--repeats N] [engine] [laws] [voids] [readers] [sizes]
    [release]

It writes about 15 GB of simulated results, in a temporary folder unless --data keeps them.
The table `release` guards against a slowdown: it times the latest release, taken from git, too.
"""

import argparse
import compileall
import json
import os
import platform
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from multiprocessing import get_context
from pathlib import Path

from benchmarks import fil_files, models
from benchmarks.timing import Cost, fastest, two_digits

ROOT = Path(__file__).parent.parent
LATEST_RELEASE = "ade2345"
BEREMIN = [sys.executable, "-m", "beremin"]
BASELINE, PLAIN_READER = (
    [sys.executable, f"benchmarks/{n}.py"] for n in ("baseline", "plain_readers")
)
HEAD = """
- U = LIRE_RESU: {{FICHIER: "{}"}}
- STEEL = DEFI_MATERIAU: {{WEIBULL: {{M: 22.37, VOLU_REFE: 1.25e-4, SIGM_REFE: 2000}}}}
- CM = AFFE_MATERIAU: {{AFFE: {{TOUT: OUI, MATER: STEEL}}}}
"""
POST = "- T = POST_ELEM: {{RESULTAT: U, CHAM_MATER: CM, {}}}"
WEIBULL = POST.format("WEIBULL: {TOUT: OUI}")
RECA = """- T = RECA_WEIBULL:
    RESU: {EVOL_NOLI: U, CHAM_MATER: CM, TOUT: OUI,
           LIST_INST_RUPT: [11.2, 13.4, 14.1, 15.3, 15.9, 16.6, 17.2, 17.9, 18.4, 19.3]}
"""
SWEEP = f"""- T = POST_BEREMIN: {{RESULTAT: U, FILTRE_SIGM: SIGM_ELGA, NUME_VARI: 2, HIST_MAXI: OUI,
    WEIBULL: {{TOUT: OUI, VOLU_REFE: 1.25e-4, M: {[m + 0.37 for m in range(10, 30)]}}}}}
"""
BORDET = """- T = POST_BORDET: {RESULTAT: U, TOUT: OUI, TEMP: 0, PARAM: {M: 22.37,
    VOLU_REFE: 1.25e-4, SIGM_REFE: 2000, SIG_CRIT: 200, SEUIL_REFE: 500, SEUIL_CALC: 600}}
"""
# Its ring holds a tenth of the cells.
CALC_G = """- T = CALC_G: {RESULTAT: U, FOND_FISS: {GROUP_NO: FRONT}, NORMALE: [0, 1, 0], SYME: OUI,
    R_INF: 1.2, R_SUP: 2.42}
"""
# Prints the best time of each of two calls on a table, without Python's start.
READ_TABLE = """
import sys, timeit, numpy, beremin.commands
for read in (lambda: beremin.LIRE_TABLE(FICHIER=sys.argv[1]),
             lambda: numpy.loadtxt(sys.argv[1], delimiter=",", skiprows=1)):
    print(min(timeit.repeat(read, number=1, repeat=3)))
"""
# Calibrates some tests with some draws, predicts, and draws both plots.
PLOT_BAND = """
import sys, numpy
from beremin import *
bar = LIRE_RESU(FICHIER="beremin/examples/nt4.rmed", MODELISATION="AXIS")
def part(**law):
    field = AFFE_MATERIAU(AFFE=_F(TOUT="OUI", MATER=DEFI_MATERIAU(WEIBULL=law)))
    return _F(CHAM_MATER=field, TOUT="OUI", COEF_MULT=12.5664)
start, count = part(M=22, VOLU_REFE=1.25e-4, SIGM_REFE=2950), int(sys.argv[1])
chances = numpy.random.default_rng(0).uniform(1e-3, 0.99, count)
failures = POST_WEIBULL(RESULTAT=bar, LIST_PROBA=chances, **start)["INST"]
fit = RECA_WEIBULL(RESU=_F(EVOL_NOLI=bar, LIST_INST_RUPT=failures, **start),
                   NIVEAU_CONF=0.9, NB_TIRAGE=int(sys.argv[2]))
for table in (fit, POST_WEIBULL(RESULTAT=bar, LIST_PROBA=[0.05, 0.5], **part(TABLE=fit))):
    IMPR_GRAPHE(TABLE=table)._repr_png_()
"""
Rows = Iterator[tuple[str, str]]


def _write_fil(write: Callable[..., None], side: int, steps: int, path: Path) -> None:
    write(path, models.fil_records(side, steps))


def _write_series(path: Path) -> None:
    models.write_vtu_series(path.parent, 50, 20)


WRITERS: dict[str, Callable[[Path], None]] = {
    "small.med": partial(models.write_med, side=17, steps=20, plastic=1),
    "plastic.med": partial(models.write_med, side=50, steps=20, plastic=1),
    "five_per_cent.med": partial(models.write_med, side=50, steps=20, plastic=0.05),
    "5_steps.med": partial(models.write_med, side=50, steps=5, plastic=1),
    "cracked.med": partial(models.write_med, side=50, steps=20, plastic=1, cracked=True),
    "40_steps.med": partial(models.write_med, side=50, steps=40, plastic=1),
    "large.med": partial(models.write_med, side=108, steps=5, plastic=1),
    "points.npz": partial(models.write_npz, side=50, steps=20),
    "step_20.vtu": _write_series,
    "listing.dat": partial(models.write_calculix, side=20, steps=25),
    "nodal.frd": partial(models.write_frd, side=30, steps=60),
    "text.fil": partial(_write_fil, fil_files.write_ascii, 16, 25),
    "binary.fil": partial(_write_fil, fil_files.write_binary, 18, 24),
    **{
        f"{n}_groups.med": partial(models.write_med, side=50, steps=20, plastic=1, groups=n)
        for n in (100, 300, 1000)
    },
    **{f"{n}.csv": partial(models.write_sample, count=n) for n in (20_000, 200_000, 2_000_000)},
    "past_the_limit.xlsx": partial(models.write_workbook, rows=460_000),
}


class Bench:
    def __init__(self, folder: Path, repeats: int) -> None:
        self.folder, self.repeats = folder, repeats
        self.released = folder / LATEST_RELEASE
        if not self.released.exists():
            subprocess.run(["git", "clone", "-q", ROOT, self.released], check=True)
            subprocess.run(["git", "checkout", "-q", LATEST_RELEASE], cwd=self.released, check=True)
        # As pip does when it installs: else each run may compile the sources again.
        for package in (*ROOT.glob("*/py.typed"), *self.released.glob("*/py.typed")):
            compileall.compile_dir(package.parent, quiet=1)

    def file(self, name: str) -> str:
        """The path of a simulated file, which is written the first time that it is needed."""
        written = name.replace("*", "20")
        if not (self.folder / written).exists():
            print(f"writing {written}", file=sys.stderr)
            # In a process of its own: a child inherits its parent's peak memory.
            writer = get_context("spawn").Process(
                target=WRITERS[written], args=(self.folder / written,)
            )
            writer.start()
            writer.join()
            os.sync()
        return str(self.folder / name)

    def time(self, command: list[str], repeats: int = 0, status: int = 0) -> Cost:
        """The fastest of some runs, with the file in the system's cache."""
        return fastest(command, repeats or self.repeats, [ROOT], status)[0]

    def now_and_released(self, command: list[str]) -> list[Cost]:
        """The same for this version and the released one. The gap may be small, so they get more
        runs.
        """
        return fastest(command, 2 * self.repeats, [ROOT, self.released])

    def running(self, name: str, commands: str = WEIBULL) -> list[str]:
        """The command line that runs some commands on a simulated file."""
        path = self.folder / "study.yaml"
        path.write_text(HEAD.format(self.file(name)) + commands)
        return [*BEREMIN, "run", "--json", str(path)]

    def study(self, name: str, commands: str = WEIBULL) -> Cost:
        return self.time(self.running(name, commands))


def _disagreement(product: Cost, baseline: Cost) -> float:
    ours = [row["SIGMA_WEIBULL"] for row in json.loads(product.output)["T"]]
    worst = max(abs(a / b - 1) for a, b in zip(ours, json.loads(baseline.output), strict=True))
    if not worst < 1e-9:
        sys.exit(f"the product differs from the baseline by {worst:.1e}")
    return worst


def _in_groups(model: str, count: int) -> str:
    return POST.format(f"{model}: {{GROUP_MA: [{', '.join(f'G{i}' for i in range(count))}]}}")


def engine(bench: Bench) -> Rows:
    full, sparse = bench.file("plastic.med"), bench.file("five_per_cent.med")
    plain, baseline = bench.study("plastic.med"), bench.time([*BASELINE, full], 1)
    yield "`WEIBULL`, all plastic: the baseline against it", baseline.against(plain)

    partly, floor = bench.study("five_per_cent.med"), bench.time([*BASELINE, sparse, "--floor"])
    yield "`WEIBULL`, 5 % plastic, against the floor", partly.against(floor)
    worst = max(
        _disagreement(plain, baseline), _disagreement(partly, bench.time([*BASELINE, sparse], 1))
    )
    yield "σW against the baseline's, on both", f"{worst:.0e}"
    for label, commands in (
        (
            "`CORR_PLAST` from the displacement",
            POST.format("WEIBULL: {TOUT: OUI, CORR_PLAST: OUI}"),
        ),
        ("`RICE_TRACEY`", POST.format("RICE_TRACEY: {TOUT: OUI}")),
        ("20 interleaved groups", _in_groups("WEIBULL", models.GROUPS)),
        ("`POST_BEREMIN` with 20 moduli", SWEEP),
        ("`POST_BORDET`", BORDET),
        ("`RECA_WEIBULL`, 10 failures", RECA),
        ("The same with its 1,000 draws", RECA + "    NIVEAU_CONF: 0.9"),
    ):
        yield (
            f"{label}, against plain `WEIBULL`",
            bench.study("plastic.med", commands).against(plain),
        )
    domain = bench.study("cracked.med", CALC_G)
    yield (
        "`CALC_G` on a tenth of the cells, against plain `WEIBULL`",
        f"{domain.against(plain)}, {two_digits(domain.megabytes)} MB",
    )
    yield "`beremin info`, with its check of equilibrium", str(bench.time([*BEREMIN, "info", full]))
    few, many = bench.study("5_steps.med"), bench.study("40_steps.med")
    peaks = ", ".join(two_digits(cost.megabytes) for cost in (few, plain, many))
    yield "Peak memory at 5, 20 and 40 steps", f"{peaks} MB"
    large = bench.study("large.med")
    yield (
        "Ten times the points, at 5 steps",
        f"{large.against(few)}, {two_digits(large.megabytes)} MB",
    )
    for name in ("bars", "campaign"):
        yield f"The example `{name}`", str(bench.time([*BEREMIN, "example", name]))


def laws(bench: Bench) -> Rows:
    prediction = (
        "- T = POST_WEIBULL: {RESULTAT: U, MATER: STEEL, TOUT: OUI, LIST_INST: 15, LOI: %s}"
    )
    for label, commands in (
        ("A calibration with its draws", RECA + "    NIVEAU_CONF: 0.9\n    LOI: %s"),
        ("A prediction", prediction),
    ):
        beremin, bordet = (bench.study("plastic.med", commands % n) for n in ("BEREMIN", "BORDET"))
        memory = two_digits(bordet.megabytes / beremin.megabytes)
        yield (
            f"{label}: Bordet's law against Beremin's",
            f"{bordet.against(beremin)}, memory {memory}×",
        )


def voids(bench: Bench) -> Rows:
    for name, points in (("small.med", "39,304"), ("plastic.med", "a million")):
        plain = bench.study(name, POST.format("RICE_TRACEY: {TOUT: OUI}"))
        own = bench.study(name, POST.format("RICE_TRACEY: {TOUT: OUI, LONGUEUR_CARA: 0.5}"))
        yield (
            f"`LONGUEUR_CARA` of 2.5 cells against plain `RICE_TRACEY`, on {points} points",
            f"{own.against(plain)}, {two_digits(own.megabytes)} MB",
        )


def readers(bench: Bench) -> Rows:
    def described(name: str) -> str:
        return f"{Path(bench.file(name)).stat().st_size / 1e6:.0f} MB"

    for label, name in (("A `.dat`", "listing.dat"), ("A text `.frd`", "nodal.frd")):
        ours, theirs = bench.study(name), bench.time([*PLAIN_READER, bench.file(name)])
        yield (
            f"{label} of {described(name)}, against `numpy.loadtxt`",
            f"{ours.against(theirs)}, {two_digits(ours.megabytes)} MB",
        )
    for label, name in (("A binary `.fil`", "binary.fil"), ("A text `.fil`", "text.fil")):
        yield f"{label} of {described(name)}", str(bench.study(name))
    ours, theirs = bench.study("step_*.vtu"), bench.time([*PLAIN_READER, bench.file("step_*.vtu")])
    yield (
        "20 compressed `.vtu` files, against VTK's reader",
        f"{ours.against(theirs)}, {two_digits(ours.megabytes)} MB",
    )
    ours, theirs = bench.study("points.npz"), bench.study("plastic.med")
    yield (
        "The million points as an `.npz` file, against MED",
        f"{ours.against(theirs)}, {two_digits(ours.megabytes)} MB",
    )


def sizes(bench: Bench) -> Rows:
    for count in (20_000, 200_000):
        fit = [*BEREMIN, "fit", bench.file(f"{count}.csv")]
        yield f"`beremin fit` on {count:,} values", str(bench.time(fit))
        yield "The same with `--confidence 0.9`", str(bench.time([*fit, "--confidence", "0.9"]))
    for count in (200_000, 2_000_000):
        printed = bench.time(
            [sys.executable, "-c", READ_TABLE, bench.file(f"{count}.csv")], 1
        ).output
        ours, theirs = (Cost(float(seconds), 0, "") for seconds in printed.split())
        yield (
            f"`LIRE_TABLE` on {count:,} rows, against `numpy.loadtxt`, as calls",
            ours.against(theirs),
        )
    for count in (100, 1000):
        voids, risks = (
            bench.study(f"{count}_groups.med", _in_groups(m, count))
            for m in ("RICE_TRACEY", "WEIBULL")
        )
        yield f"`RICE_TRACEY` on {count:,} groups, against `WEIBULL` on them", voids.against(risks)
    groups = ", ".join(f"G{i}" for i in range(300))
    sweep = re.sub(
        r"TOUT: OUI(.*)M: .*]", rf"GROUP_MA: [{groups}]\1M: 22.37, SIGM_REFE: 2000", SWEEP
    )
    ours, risks = (
        bench.study("300_groups.med", one) for one in (sweep, _in_groups("WEIBULL", 300))
    )
    yield "`POST_BEREMIN` on 300 groups, against `WEIBULL` on them", ours.against(risks)
    for label, tests, draws in (
        ("The plot of a prediction with 100,000 draws", 24, 100_000),
        ("The same with 1,000,000 draws", 24, 1_000_000),
        ("Intervals on 5,000 simulated tests, and that plot", 5000, 1000),
    ):
        yield label, str(bench.time([sys.executable, "-c", PLOT_BAND, str(tests), str(draws)], 1))
    refusal = bench.time([*BEREMIN, "fit", bench.file("past_the_limit.xlsx")], status=2)
    yield "Refusing a workbook of 4.6 million cells", str(refusal)


def release(bench: Bench) -> Rows:
    for name in ("plastic.med", "listing.dat", "nodal.frd", "binary.fil", "points.npz"):
        now, then = bench.now_and_released(bench.running(name))
        yield f"`WEIBULL` on {name}", now.against(then)
    for name in ("bars", "campaign", "cracked", "toughness", "misfit"):
        now, then = bench.now_and_released([*BEREMIN, "example", name])
        yield f"The example `{name}`", now.against(then)


def main() -> None:
    tables = {table.__name__: table for table in (engine, laws, voids, readers, sizes, release)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", default=tables, help="by default, all of them")
    parser.add_argument("--data", type=Path, help="keep the simulated results here")
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = (options.data or Path(scratch)).resolve()
        folder.mkdir(exist_ok=True)
        bench = Bench(folder, options.repeats)
        print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
        for name in options.tables:
            print("\n| Case | Measured |\n|---|---|")
            for row in tables[name](bench):
                print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
