"""``beremin``: the arguments, and the exit status."""

import argparse
import errno
import gc
import importlib
import io
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import redirect_stdout
from pathlib import Path
from typing import TextIO

from beremin.cli import terminal
from beremin.version import VERSION
from catalogs.errors import BereminError

REFUSED, INTERRUPTED, PIPE_CLOSED = 2, 130, 141


_CANNOT_WRITE = (errno.ENOSPC, errno.EIO, errno.EFBIG, errno.EDQUOT, errno.EBADF)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="beremin",
        description="The local approach to fracture, for any finite-element result.",
        epilog="Exit status: 0 done, 1 a TEST_TABLE failed or --strict met a warning, "
        "2 refused. Start with: beremin example",
    )
    parser.add_argument("--version", action="version", version=f"beremin {VERSION}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def add(name: str, module: str, summary: str) -> argparse.ArgumentParser:
        command = commands.add_parser(name, help=summary, description=summary)
        command.set_defaults(module=module, action=f"{name}_command")
        return command

    def add_strict(command: argparse.ArgumentParser) -> None:
        command.add_argument("--strict", action="store_true", help="end with status 1 on a warning")

    def add_set(command: argparse.ArgumentParser) -> None:
        command.add_argument(
            "--set",
            action="append",
            metavar="NAME=VALUE",
            help="replace a DEFI_PARAMETRE; several values make a sweep",
        )

    def add_outputs(command: argparse.ArgumentParser) -> None:
        add_strict(command)
        add_set(command)
        command.add_argument("--json", action="store_true", help="print the tables as JSON")
        command.add_argument("--report", type=Path, metavar="FILE.html", help="write a report")
        command.add_argument("--junit", type=Path, metavar="FILE", help="write the summary for CI")

    run = add("run", "run", "run command files; several make a regression suite")
    run.add_argument(
        "studies", type=Path, nargs="+", metavar="STUDY", help="a file, a folder or a glob"
    )
    run.add_argument(
        "-j", dest="jobs", type=int, default=1, metavar="N", help="run N studies at once"
    )
    run.add_argument(
        "-k", dest="keep", default="", metavar="TEXT", help="only paths that hold TEXT"
    )
    run.add_argument(
        "-q", dest="quiet", action="store_true", help="only failures, warnings and the summary"
    )
    run.add_argument("--update", action="store_true", help="record each VALE_CALC that fails")
    add_outputs(run)

    check = add("check", "run", "validate command files without computing")
    check.add_argument("studies", type=Path, nargs="+", metavar="STUDY")
    add_set(check)

    info = add("info", "info", "show a result's cells, groups, steps and fields")
    info.add_argument("results", nargs="+", metavar="RESULT", help="a file, or those of a series")
    info.add_argument("--study", action="store_true", help="print a command file to start from")
    info.add_argument("--sheet", metavar="S", help="one sheet of a workbook")

    fit = add("fit", "fit", "fit a Weibull law to a plain sample")
    fit.add_argument("data", metavar="DATA", help="a table: CSV, text or .xlsx")
    fit.add_argument("--column", metavar="C", help="the column, if several hold numbers")
    fit.add_argument("--method", metavar="M", help="MAXI_VRAI (the default) or REGR_LINE")
    fit.add_argument("--unbiased", action="store_true", help="apply the unbiasing factor to m")
    fit.add_argument("--confidence", metavar="LEVEL", help="give intervals at this level, as 0.9")
    fit.add_argument("--plot", metavar="FILE", help="write a Weibull plot: .png, .svg or .pdf")
    fit.add_argument("--json", action="store_true", help="print the table as JSON")
    fit.add_argument("--separator", metavar="S", help="as LIRE_TABLE's SEPARATEUR")
    fit.add_argument("--decimal", metavar="D", help="as LIRE_TABLE's DECIMALE: POINT or VIRGULE")
    add_strict(fit)
    fit.add_argument("--sheet", metavar="NAME", help="as LIRE_TABLE's FEUILLE")

    example = add("example", "example", "run a shipped study, or copy it out to edit")
    example.add_argument(
        "name",
        nargs="?",
        default="bars",
        help="bars, campaign, cracked, toughness, thermal_shock, euro, misfit, "
        "transition, meshes, tearing, flaw or constraint; odb prints an exporter "
        "for Abaqus",
    )
    example.add_argument("--to", type=Path, metavar="DIR", help="copy it there, and do not run it")
    add_outputs(example)

    convert = add("convert", "convert", "print a Code_Aster file's post-processing as YAML")
    convert.add_argument("file", type=Path, metavar="FILE.comm")
    convert.add_argument(
        "--result", action="append", metavar="FILE", help="its MED result; repeat it for several"
    )

    keywords = add("help", "keywords", "list the commands, or one command's keywords")
    keywords.add_argument("command", nargs="?", metavar="COMMAND")
    keywords.add_argument("--markdown", action="store_true", help="print the reference page")

    add("schema", "keywords", "print the JSON Schema of command files, for editors")
    return parser


def launch() -> int:
    """The entry point of a process that does nothing else."""
    # Imports make many objects and no garbage: looking through them again and again, and once
    # more at exit, would take a tenth of a short run.
    gc.set_threshold(200_000)
    # An exit, unlike the signal's own effect, lets the outputs that wait be removed.
    for name in ("SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        # Under nohup, SIGHUP is ignored, and stays so.
        if number and signal.getsignal(number) is not signal.SIG_IGN:
            signal.signal(number, lambda received, _: sys.exit(128 + received))
    status = main()
    gc.freeze()
    return status


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, and give its exit status."""
    # The work is spread over the cores chunk by chunk; BLAS's own threads would only fight that.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        options = _parse(arguments)
        with terminal.attached():
            module = importlib.import_module(f"beremin.cli.{options.module}")
            status = getattr(module, options.action)(options)
            sys.stdout.flush()
            return status
    except BereminError as error:
        terminal.show_refusal(error)
        return REFUSED
    except MemoryError:
        terminal.show_refusal(BereminError("the memory ran out.", "Name a smaller zone."))
        return REFUSED
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        _drop(sys.stdout)
        return PIPE_CLOSED
    except OSError as error:
        # Files have refusals of their own, so this is standard output or standard error.
        if error.filename or error.errno not in _CANNOT_WRITE:
            raise
        _drop(sys.stdout)
        cause = f"standard output cannot be written: {error.strerror}."
        try:
            terminal.show_refusal(BereminError(cause, "Free some space, or send it elsewhere."))
        except OSError:
            _drop(sys.stderr)
        return REFUSED


def _parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    """argparse would hide a failure to print its help, so that is printed here."""
    printed = io.StringIO()
    try:
        with redirect_stdout(printed):
            return _parser().parse_args(arguments)
    finally:
        if printed.tell():
            print(printed.getvalue(), end="", flush=True)


def _drop(stream: TextIO) -> None:
    """Or Python would report the failure again when it flushes at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
