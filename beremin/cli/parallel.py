"""``beremin run -j``: several studies at once, each in a process."""

import multiprocessing
import os
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path

from beremin.cli.summary import Outcome
from beremin.study.suite import Outline
from catalogs.errors import BereminError
from fe_results.driver.threads import thread_count


def _start_worker(threads: int) -> None:
    """The first process takes Ctrl-C, and ends the others, which remove what they had begun."""
    os.environ["BEREMIN_THREADS"] = str(threads)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))


def _must_follow(later: Outline, earlier: Outline) -> bool:
    shares_output = bool(later.outputs & earlier.outputs)
    return shares_output or later.reads_from(earlier) or earlier.reads_from(later)


def in_processes(
    run: Callable[[Path, Sequence[str]], Outcome], suite: Sequence[Outline], jobs: int
) -> Iterator[Outcome]:
    """The outcome of each study, in the suite's order. One waits for those that share its files.

    `run` takes a study, and the files that it must not overwrite.
    """
    jobs = min(jobs, len(suite))
    futures: dict[int, Future[Outcome]] = {}
    # A fork spares each process the imports, where that is safe.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    sys.stdout.flush()
    with ProcessPoolExecutor(
        jobs, context, _start_worker, (max(thread_count() // jobs, 1),)
    ) as pool:

        def start_those_that_are_free() -> None:
            ended = {index for index, future in futures.items() if future.done()}
            for index, one in enumerate(suite):
                if index in futures or len(futures) - len(ended) >= jobs:
                    continue
                if not any(i not in ended and _must_follow(one, suite[i]) for i in range(index)):
                    read = (
                        name for other in suite[:index] for name in other.inputs | other.included
                    )
                    futures[index] = pool.submit(
                        run, one.path, [*read, *(str(o.path) for o in suite)]
                    )

        try:
            for wanted in range(len(suite)):
                start_those_that_are_free()
                while not futures[wanted].done():
                    wait([f for f in futures.values() if not f.done()], return_when=FIRST_COMPLETED)
                    start_those_that_are_free()
                yield futures[wanted].result()
        except BaseException as error:
            for process in multiprocessing.active_children():
                process.terminate()
            if isinstance(error, BrokenProcessPool):
                cause = "a process that ran a study was killed, perhaps for lack of memory."
                raise BereminError(cause, "Run it again with a lower -j.") from None
            raise
