"""Times our commands and Code_Aster's in one job, on models that it solves there.

python -m benchmarks.beside_code_aster
"""

import sys
import tempfile
from pathlib import Path

from tests.support.aster.jobs import find_run_aster, run_job

_COMMANDS = """
DEBUT()
from benchmarks.in_job import compare
compare(FOLDER)
FIN()
"""


def main() -> None:
    run_aster = find_run_aster() or sys.exit("Install Code_Aster, and set ASTER_PREFIX.")
    with tempfile.TemporaryDirectory() as name:
        log = run_job(run_aster, _COMMANDS, Path(name))
        table = Path(name, "table.md")
        print(table.read_text() if table.exists() else log[-3000:])


if __name__ == "__main__":
    main()
