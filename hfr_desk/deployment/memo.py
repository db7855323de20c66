"""Results kept under what they were computed from, so that new data redo only what they touch."""

import hashlib
import threading
from collections import OrderedDict, defaultdict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from hfr_desk.core.progress import Progress, silent

T = TypeVar("T")

_CAPACITIES = {
    "area": 4,
    "gridding": 2,
    "fit": 128,
    "seen": 128,
    "mode fit": 16,
    "model": 2,
    "history": 4,
    "check": 64,
    "prediction": 32,
    "map": 60,
    "forecast": 3,
}
_MISSING = object()


def fingerprint(*parts: object) -> str:
    return hashlib.sha1(repr(parts).encode(errors="replace")).hexdigest()


class Memo:
    """Bounded and thread-safe. Two threads that want one result compute it once."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._stores: defaultdict[str, OrderedDict[Hashable, Any]] = defaultdict(OrderedDict)
        self._capacities = dict(_CAPACITIES)
        self._running: dict[tuple[str, Hashable], threading.Event] = {}

    def reserve(self, kind: str, count: int) -> None:
        with self._lock:
            self._capacities[kind] = max(self._capacities.get(kind, 0), count)

    def peek(self, kind: str, key: Hashable, default: Any = None) -> Any:
        with self._lock:
            store = self._stores[kind]
            if key not in store:
                return default
            store.move_to_end(key)
            return store[key]

    def put(self, kind: str, key: Hashable, value: object) -> None:
        with self._lock:
            store = self._stores[kind]
            store[key] = value
            while len(store) > self._capacities.get(kind, 2):
                store.popitem(last=False)

    def get(
        self, kind: str, key: Hashable, compute: Callable[[], T], progress: Progress = silent
    ) -> T:
        mine = threading.Event()
        while (found := self.peek(kind, key, _MISSING)) is _MISSING:
            with self._lock:
                running = self._running.setdefault((kind, key), mine)
            if running is mine:
                try:
                    value = compute()
                    self.put(kind, key, value)
                    return value
                finally:
                    with self._lock:
                        del self._running[kind, key]
                    mine.set()
            while not running.wait(0.05):
                progress("", 0.0)  # Gives the waiting thread its chance to be cancelled.
        return found
