"""Run a command and print its exit status, CPU seconds and peak bytes: `usage.py LOG COMMAND...`.

A process inherits the peak memory of the one that starts it, so this small one stands in between.
"""

import resource
import subprocess
import sys
from pathlib import Path

if __name__ == "__main__":
    log, *command = sys.argv[1:]
    with Path(log).open("wb") as file:
        status = subprocess.call(command, stdout=file, stderr=file)
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    unit = 1 if sys.platform == "darwin" else 1024
    print(status, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * unit)
