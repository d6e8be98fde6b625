"""Letting drags go first. Slices take turns, and wait longer the busier a worker is with frames."""

import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_MEMORY_SECONDS = 1.0
_PAUSE_WHEN_FULL = 12  # times the last slice's length, if frames took all of the worker's time


class Turns:
    def __init__(self) -> None:
        self._slicing = threading.Lock()
        self._load = 0.0  # the share of recent time that went on frames
        self._measured = time.monotonic()
        self._next_slice = 0.0

    def _note(self, seconds: float) -> float:
        """A race here only loses one frame from an estimate."""
        now = time.monotonic()
        self._load = (
            self._load * math.exp((self._measured - now) / _MEMORY_SECONDS) + seconds / _MEMORY_SECONDS
        )
        self._measured = now
        return min(self._load, 1.0)

    @contextmanager
    def frame(self) -> Iterator[None]:
        began = time.thread_time()
        yield
        self._note(time.thread_time() - began)

    @contextmanager
    def slice(self) -> Iterator[None]:
        with self._slicing:
            time.sleep(max(self._next_slice - time.monotonic(), 0.0))
            began = time.thread_time()
            yield
            length = min(time.thread_time() - began, _MEMORY_SECONDS)
            self._next_slice = time.monotonic() + length * _PAUSE_WHEN_FULL * self._note(0.0)
