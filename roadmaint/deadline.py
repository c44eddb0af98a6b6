"""When to stop: at a time, or when the user says so."""

import math
import threading
import time


class Clock:
    """The wall's."""

    counts = False

    def now(self) -> float:
        return time.monotonic()

    def add(self, ticks: float) -> None:
        """Time passes by itself."""


class Counter(Clock):
    """One on which an equilibrium takes a second and little else takes any, so that runs repeat."""

    counts = True

    def __init__(self) -> None:
        self._ticks = 0.0

    def now(self) -> float:
        return self._ticks

    def add(self, ticks: float) -> None:
        self._ticks += max(ticks, 0.0)


WALL = Clock()


class Deadline:
    """A point in time, and a switch that brings it forward to now."""

    def __init__(
        self, seconds: float = math.inf, *, stop: threading.Event | None = None, clock: Clock = WALL
    ) -> None:
        self.clock, self._end = clock, clock.now() + seconds
        self._stop = stop or threading.Event()

    @property
    def interrupted(self) -> bool:
        return self._stop.is_set()

    @property
    def remaining(self) -> float:
        """Seconds left, never below 0."""
        return 0.0 if self.interrupted else max(self._end - self.clock.now(), 0.0)

    @property
    def passed(self) -> bool:
        return self.remaining == 0.0

    def within(self, seconds: float) -> "Deadline":
        """The earlier of this deadline and `seconds` from now, on the same switch."""
        return Deadline(min(seconds, self.remaining), stop=self._stop, clock=self.clock)

    def at_least(self, seconds: float) -> "Deadline":
        """The later of this deadline and `seconds` from now. A switch already thrown is ignored."""
        stop = None if self.interrupted else self._stop
        return Deadline(max(seconds, self.remaining), stop=stop, clock=self.clock)

    def on_the_wall(self, seconds: float = math.inf) -> "Deadline":
        """For what solves no equilibria: itself, or if its clock counts those, so many seconds."""
        return Deadline(seconds, stop=self._stop) if self.clock.counts else self
