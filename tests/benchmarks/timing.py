"""How the speed benchmarks take a time."""

import time


def least_seconds(work, repeats):
    """The least processor time of some runs after one to warm up, and the last run's result."""
    result, seconds = work(), []
    for _ in range(repeats):
        began = time.process_time()
        result = work()
        seconds.append(time.process_time() - began)
    return min(seconds), result
