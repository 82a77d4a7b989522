"""Runs a command, and prints what `measurement.Cost` holds.

A child inherits its parent's peak memory, so the parent has to be as small as this one.
"""

import math
import os
import resource
import subprocess
import sys
import time
from pathlib import Path


def measure_main_thread(pid: int) -> float:
    """Wait for a process to end, and return its first thread's processor time.

    Linux keeps the figures until the process is reaped. Elsewhere the result is NaN.
    """
    if sys.platform != "linux":
        return math.nan
    os.waitid(os.P_PID, pid, os.WEXITED | os.WNOWAIT)
    stat = Path(f"/proc/{pid}/task/{pid}/stat").read_text(encoding="utf-8")
    user, system = stat.rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


if __name__ == "__main__":
    start = time.perf_counter()
    with subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL) as command:
        main_thread = measure_main_thread(command.pid)
    waited = time.perf_counter() - start
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(waited, usage.ru_utime + usage.ru_stime, peak / 1e6, main_thread)
    sys.exit(command.returncode)
