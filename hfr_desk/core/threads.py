"""How many threads the numerical work may use."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import scipy.linalg  # noqa: F401  It must be loaded to be limited.
from threadpoolctl import threadpool_limits

from hfr_desk.core.progress import Progress

T = TypeVar("T")


def use_one_thread() -> None:
    """NumPy and SciPy each bring a pool of spinning threads. On matrices of our size they slow
    each other down, and they take the core that the window needs."""
    threadpool_limits(1)


def two_at_a_time(jobs: Sequence[Callable[[], T]], stage: str, progress: Progress) -> list[T]:
    """The results of independent jobs, in order. A laptop has at least two cores, and matrix
    work lets go of the interpreter. A cancellation waits only for the jobs in hand."""
    pool, results = ThreadPoolExecutor(2), []
    try:
        for number, future in enumerate([pool.submit(job) for job in jobs]):
            progress(stage, number / len(jobs))
            results.append(future.result())
    finally:
        pool.shutdown(cancel_futures=True)
    return results
