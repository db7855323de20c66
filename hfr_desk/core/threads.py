"""How many threads the linear algebra may use."""

import scipy.linalg  # noqa: F401  It must be loaded to be limited.
from threadpoolctl import threadpool_limits


def use_one_thread() -> None:
    """NumPy and SciPy each bring a pool of spinning threads. On matrices of our size they slow
    each other down, and they take the core that the window needs."""
    threadpool_limits(1)
