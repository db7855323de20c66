"""How the speed benchmarks take a time and a size."""

import time
from pathlib import Path


def least_seconds(work, repeats):
    """The least processor time of some runs after one to warm up, and the last run's result."""
    result, seconds = work(), []
    for _ in range(repeats):
        began = time.process_time()
        result = work()
        seconds.append(time.process_time() - began)
    return min(seconds), result


def peak_megabytes():
    """This process's largest resident memory, on Linux. getrusage would count its parent's."""
    status = Path("/proc/self/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) / 1024
