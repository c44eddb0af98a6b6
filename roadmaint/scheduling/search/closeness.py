"""How close a search is believed to be, and whether it is worth going on.

The least that the annealer finds on its estimates would be the optimum, if it never missed and the
estimates were exact. So allow for both: by how far its runs differ, and by how far the estimates
were too high for the stages that were costed after they were made.
"""

import math
from collections import deque
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from roadmaint.model.plan import Stopped
from roadmaint.progress import Progress
from roadmaint.wording import amount

_FEWEST_TESTS, _MOST_TESTS = 5, 300
_USELESS = 0.3  # a median error of this share of a stage's delay fails the test
# The allowance, as a multiple of the excess that a schedule of unseen stages could have: once every
# pair has been tried, and more for those that have not. Set on programmes with a proved optimum.
_TRIED, _UNTRIED = 0.06, 3.0
_RARE = 0.08  # of the delay, divided by the number of tests: for errors that none of them met
_TO_COME = 0.3  # of the last cooling's gain, while no pair has been tried
_CLOSE, _NO_GAIN = 1e-3, 2e-4  # an estimated gap, and the gain from a doubling of the time
_IDLE_EPOCHS = 3


class Effort(NamedTuple):
    """When a search should end."""

    good_enough: float | None = None  # an estimated gap
    patient: bool = True  # it was given a limit of its own
    show: Callable[[float], str] = amount  # a value of the objective


class Closeness:
    """Follows one search. All values are in the units of the objective."""

    def __init__(self, effort: Effort, progress: Progress, first: float) -> None:
        self._effort, self._progress = effort, progress
        self._tests = deque[tuple[float, float]](maxlen=_MOST_TESTS)
        self._bests = [first]
        self.bound: float | None = None
        self.stopped: Stopped | None = None

    @property
    def may_stop(self) -> bool:
        return self._effort.good_enough is not None or not self._effort.patient

    def test(self, estimate: float, truth: float) -> None:
        self._tests.append((estimate, truth))

    @property
    def wants_tests(self) -> bool:
        return len(self._tests) < 3 * _FEWEST_TESTS

    def review(
        self, best: float, least: Sequence[float], stages: Sequence[float], untried: float
    ) -> None:
        """After a cooling: `least` of each run on the estimates, and the best's stage delays."""
        self._bests.append(best)
        self.bound = self._estimate(
            best, [value for value in least if value < math.inf], stages, untried
        )
        gap = relative_gap(best, self.bound)
        close = (
            "it has no estimate yet" if gap is None else f"an estimated {gap:.2%} above the least"
        )
        self._progress.note(f"Best so far: {self._effort.show(best)}; {close}.")
        wanted = self._effort.good_enough
        earlier = self._bests[-1 - _IDLE_EPOCHS] if len(self._bests) > _IDLE_EPOCHS else math.inf
        if gap is not None and self.may_stop and gap <= (_CLOSE if wanted is None else wanted):
            self.stopped = "good-enough"
        elif not self._effort.patient and earlier - best <= _NO_GAIN * abs(best):
            self.stopped = "no-gain"

    def _estimate(
        self, best: float, least: list[float], stages: Sequence[float], untried: float
    ) -> float | None:
        if len(self._tests) < _FEWEST_TESTS or not least:
            return None
        estimate, truth = np.array(self._tests).T
        if np.median(np.abs(estimate - truth)) > _USELESS * np.abs(stages).mean():
            return None
        # Of a jammed stage, it matters only that it is bad.
        ceiling = 2 * np.abs(stages).max()
        excess = (np.minimum(estimate, ceiling) - truth).clip(0)
        doubt = 1 + _FEWEST_TESTS / len(excess)
        count = len(stages)
        unseen = count * excess.mean() + 2 * math.sqrt(count * (excess**2).mean())
        missed = float(np.median(least)) - min(least)
        share = _TRIED + _UNTRIED * untried
        to_come = _TO_COME * untried * max(self._bests[-2] - best, 0)
        rare = _RARE * np.abs(stages).sum() / len(excess)
        return float(min(best, *least) - missed - to_come - rare - share * doubt * unseen)


def relative_gap(value: float, bound: float | None) -> float | None:
    return None if bound is None or not value else (value - bound) / abs(value)
