"""Results kept under the arguments that gave them, so that new data redo only what they touch.

Nothing is ever invalidated: a changed input is another key. So a result equals a fresh start's.
"""

import threading
from collections import OrderedDict, defaultdict
from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import Any, cast

from hfr_desk.core.keep import Item, Keep, P, T
from hfr_desk.core.progress import Progress, silent
from hfr_desk.deployment.digest import digest, label

_BY_THE_HOUR = 128
"""Two windows of hours and some to spare. Unless it is listed below, a step keeps this many."""
_CAPACITIES = {
    # Tens of megabytes each.
    "find_area": 4,
    "Boundary": 4,
    "wider_boundary": 4,
    "_gridding": 2,
    "leading": 2,
    "Kinematics": 2,
    "learn_model": 2,
    "assimilated": 4,
    "forecast_of": 2,
    "work_out_currents": 4,
    "try_tides": 2,
    "_coastline": 2,
    "gather_record": 2,
    "_whole": 1,
    "_archived": 2,
    # Some megabytes each.
    "map_currents": 60,
    "fit_modes": 16,
    "land_around": 32,
    "Coupling": 4,
    "wind_forcing": 4,
    # One for each hour of the long record, or for each file.
    "gridded_errors": 200,
    "fit_broadly": 1000,
    "as_excluded": 2000,
    "reversed_sign": 2000,
    "shifted": 2000,
    "turned": 2000,
}
_NOT_INPUTS = ("progress", "keep")
_MISSING = object()


def key_of(step: Callable[..., object], *arguments: object, **named: object) -> str:
    inputs = {name: value for name, value in sorted(named.items()) if name not in _NOT_INPUTS}
    return digest(step.__module__, step.__qualname__, arguments, inputs)


class Cache(Keep):
    """Bounded and thread-safe. Two threads that want one result compute it once."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._stores: defaultdict[str, OrderedDict[str, Any]] = defaultdict(OrderedDict)
        self._capacities = dict(_CAPACITIES)
        self._running: dict[str, threading.Event] = {}

    def __call__(self, step: Callable[P, T], *arguments: P.args, **named: P.kwargs) -> T:
        key = key_of(step, *arguments, **named)
        progress = cast(Progress, named.get("progress", silent))
        return self._once(step, key, lambda: step(*arguments, **named), progress)

    def fold(
        self,
        step: Callable[[T, Item], T],
        start: T,
        items: Sequence[Item],
        stage: str = "",
        progress: Progress = silent,
    ) -> T:
        keys = list(accumulate(items, digest, initial=key_of(step, start)))

        def compute() -> T:
            done, result = len(items), _MISSING
            while done and result is _MISSING:
                done -= 1
                result = self.peek(step, keys[done], _MISSING)
            state = start if result is _MISSING else cast(T, result)
            for number in range(done, len(items)):
                progress(stage, number / len(items))
                if number == len(items) - 1:  # The last item may yet be replaced by a fuller one.
                    self.put(step, keys[number], state)
                state = step(state, items[number])
            return state

        return self._once(step, keys[-1], compute, progress)

    def reserve(self, step: Callable[..., object], count: int) -> None:
        """Make room for at least so many of a step's results."""
        with self._lock:
            name = step.__name__
            self._capacities[name] = max(self._capacities.get(name, _BY_THE_HOUR), count)

    def peek(self, step: Callable[..., object], key: str, default: Any = None) -> Any:
        with self._lock:
            store = self._stores[step.__name__]
            if key not in store:
                return default
            store.move_to_end(key)
            return store[key]

    def put(self, step: Callable[..., object], key: str, result: object) -> None:
        label(result, key)
        with self._lock:
            store = self._stores[step.__name__]
            store[key] = result
            while len(store) > self._capacities.get(step.__name__, _BY_THE_HOUR):
                store.popitem(last=False)

    def results(self, step: Callable[..., object]) -> dict[str, Any]:
        """What is kept of a step, by key."""
        with self._lock:
            return dict(self._stores[step.__name__])

    def clear(self) -> None:
        with self._lock:
            self._stores.clear()
            self._capacities = dict(_CAPACITIES)

    def _once(
        self, step: Callable[..., object], key: str, compute: Callable[[], T], progress: Progress
    ) -> T:
        mine = threading.Event()
        while (found := self.peek(step, key, _MISSING)) is _MISSING:
            with self._lock:
                running = self._running.setdefault(key, mine)
            if running is mine:
                try:
                    result = compute()
                    self.put(step, key, result)
                    return result
                finally:
                    with self._lock:
                        del self._running[key]
                    mine.set()
            while not running.wait(0.05):
                progress("", 0.0)  # Gives the waiting thread its chance to be cancelled.
        return cast(T, found)


CACHE = Cache()
"""The process's own. A long replay makes another, so as not to push the live forecast out."""
