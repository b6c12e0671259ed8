"""Twelve groups of compact specimens: on one core, on all, and once their solutions are kept.

python -m benchmarks.campaign [GROUPS]
"""

import os
import sys
import tempfile
import time
import warnings

import numpy as np

import beremin


def seconds(groups: int, folder: str, threads: int) -> float:
    os.environ["BEREMIN_THREADS"] = str(threads)
    steel = beremin.DEFI_ACIER(E=210000, COURBE={"TEMPE": 20, "RP02": 470, "RM": 620})
    tests = {"EPROUVETTE": "CT", "W": 50, "A0": 27, "B": 25, "KJC": [70, 90, 110] * groups}
    tests["TEMPE"] = np.repeat(-120 + 5 * np.arange(groups), 3)
    start = time.perf_counter()
    beremin.RECA_WEIBULL(
        ACIER=steel, VOLU_REFE=1.25e-4, LIST_PARA="SIGM_REFE", ESSAI=tests, REPERTOIRE=folder
    )
    return time.perf_counter() - start


if __name__ == "__main__":
    warnings.simplefilter("ignore", beremin.BereminWarning)
    count, cores = int(sys.argv[1]) if sys.argv[1:] else 12, os.cpu_count() or 1
    with tempfile.TemporaryDirectory() as one, tempfile.TemporaryDirectory() as other:
        alone, shared, kept = (
            seconds(count, *own) for own in ((one, 1), (other, cores), (other, cores))
        )
    print(f"{count} groups on one core: {alone:.0f} s")
    print(f"on {cores} cores: {shared / alone:.2f} of that; once kept: {kept / alone:.3f}")
