"""A process of its own, which stops CalculiX if the process that started the solve is killed.

Its arguments are the solver's process id and its scratch folder. It waits on its standard input,
which is closed with nothing written only when that process has died.
"""

import os
import shutil
import signal
import sys
import time
from contextlib import suppress

if __name__ == "__main__" and not sys.stdin.buffer.read(1):
    with suppress(OSError):
        os.kill(int(sys.argv[1]), signal.SIGTERM)
    time.sleep(0.2)
    shutil.rmtree(sys.argv[2], ignore_errors=True)
