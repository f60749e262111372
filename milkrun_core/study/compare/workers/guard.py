"""Ends a worker, and all that it started, when the process that runs the comparison is gone.

Run as a script, beside each worker. Its standard input is a pipe that nobody writes to, which closes however
the parent dies. A thread in the worker would not do: a solver stuck in native code never lets it run.
"""

import os
import signal
import sys
from contextlib import suppress


def kill_family(pid: int) -> None:
    """Kill a process that leads its own group, that group, and descendants that have left it."""
    import psutil

    family = []
    with suppress(psutil.Error):
        leader = psutil.Process(pid)
        family = [leader, *leader.children(recursive=True)]
    if hasattr(os, "killpg"):
        with suppress(OSError):
            os.killpg(pid, signal.SIGKILL)
    for process in family:
        with suppress(psutil.Error):
            process.kill()


if __name__ == "__main__":
    sys.stdin.buffer.read()
    kill_family(int(sys.argv[1]))
