"""Runs a Code_Aster job on this checkout."""

import os
import shutil
import subprocess
from pathlib import Path

HERE = Path(__file__).resolve().parent


def find_run_aster():
    prefix = os.environ.get("ASTER_PREFIX")
    return shutil.which("run_aster", path=prefix and f"{prefix}/bin")


def run_job(run_aster, commands, folder, continuation=""):
    """The job's log. It finds `models`, the checkout and its own `FOLDER`."""
    paths = [str(HERE), str(HERE.parents[2])]
    head = f"import sys\nsys.path[:0] = {paths!r}\nFOLDER = {str(folder)!r}\n"
    (folder / "job.comm").write_text(head + commands)
    settings = "P time_limit 3000\nP memory_limit 3000\nP ncpus 1\nF comm job.comm D 1\n"
    if continuation:
        (folder / "next.comm").write_text(head + continuation)
        settings += "F comm next.comm D 1\n"
    (folder / "job.export").write_text(settings)
    prefix = Path(run_aster).parents[1]
    # A conda environment is set up by its own scripts.
    script = 'for f in "$CONDA_PREFIX"/etc/conda/activate.d/*.sh; do [ -f "$f" ] && . "$f"; done'
    done = subprocess.run(
        ["bash", "-c", f'{script}; exec "$0" job.export', run_aster],
        cwd=folder,
        env=os.environ
        | {"CONDA_PREFIX": str(prefix), "PATH": f"{prefix}/bin{os.pathsep}{os.environ['PATH']}"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
        check=False,
    )
    return done.stdout
