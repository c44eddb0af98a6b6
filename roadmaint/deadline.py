"""When to stop: at a time, or when the user says so."""

import math
import threading
import time


class Deadline:
    """A point in time, and a switch that brings it forward to now."""

    def __init__(self, seconds: float = math.inf, *, stop: threading.Event | None = None) -> None:
        self._end = time.monotonic() + seconds
        self._stop = stop or threading.Event()

    @property
    def interrupted(self) -> bool:
        return self._stop.is_set()

    @property
    def remaining(self) -> float:
        """Seconds left, never below 0."""
        return 0.0 if self.interrupted else max(self._end - time.monotonic(), 0.0)

    @property
    def passed(self) -> bool:
        return self.remaining == 0.0

    def within(self, seconds: float) -> "Deadline":
        """The earlier of this deadline and `seconds` from now, on the same switch."""
        return Deadline(min(seconds, self.remaining), stop=self._stop)

    def at_least(self, seconds: float) -> "Deadline":
        """The later of this deadline and `seconds` from now. A switch already thrown is ignored."""
        return Deadline(max(seconds, self.remaining), stop=None if self.interrupted else self._stop)
