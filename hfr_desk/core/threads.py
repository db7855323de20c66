"""How the numerical work uses the processor's cores and the memory."""

import ctypes
import platform
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import scipy.linalg  # noqa: F401  It must be loaded to be limited.
from threadpoolctl import threadpool_limits

from hfr_desk.core.progress import Progress

T = TypeVar("T")
U = TypeVar("U")
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8
_SPARE = ThreadPoolExecutor(1, "spare")


def use_one_thread() -> None:
    """NumPy and SciPy each bring a pool of spinning threads. On matrices of our size they slow
    each other down, and they take the core that the window needs."""
    threadpool_limits(1)


def share_heaps() -> None:
    """glibc gives each thread a heap of its own, and the window's many workers then each hold on
    to their peak: some 200 MB in all. Call this before they start."""
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 2)


def reuse_memory() -> None:
    """glibc hands large arrays back to the system, which must then clear their pages again. A
    command that soon ends is quicker if it keeps them."""
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(_M_MMAP_THRESHOLD, 32 << 20)
        ctypes.CDLL(None).mallopt(_M_TRIM_THRESHOLD, 128 << 20)


def both(first: Callable[[], T], second: Callable[[], U]) -> tuple[T, U]:
    """Two short jobs at once. If the spare thread has not begun the second by the time the first
    is done, this thread does it, so a busy spare thread delays nobody."""
    future = _SPARE.submit(second)
    try:
        result = first()
    except BaseException:
        future.cancel()
        raise
    return result, second() if future.cancel() else future.result()


def two_at_a_time(jobs: Sequence[Callable[[], T]], stage: str, progress: Progress) -> list[T]:
    """The results of independent jobs, in order. A laptop has at least two cores, and matrix
    work lets go of the interpreter. A cancellation waits only for the jobs in hand."""
    if len(jobs) == 1:
        progress(stage, 0.0)
        return [jobs[0]()]
    pool, results = ThreadPoolExecutor(2), []
    try:
        for number, future in enumerate([pool.submit(job) for job in jobs]):
            progress(stage, number / len(jobs))
            results.append(future.result())
    finally:
        pool.shutdown(cancel_futures=True)
    return results
