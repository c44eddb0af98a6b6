"""The allowed sets, as seen by a programme that holds only some of the works."""

from collections.abc import Collection, Iterable

from roadmaint.costing.interface import Allowed
from roadmaint.model.sets import USUAL, Traffic, set_of
from roadmaint.timing.staging import StagedWork


class AllowedAmong:
    """`any_set` allows everything."""

    def __init__(
        self, allowed: Allowed, works: Iterable[StagedWork], *, any_set: bool = False
    ) -> None:
        self._allowed, self._any_set = allowed, any_set
        self.listed: Collection[int] | None = None
        self.met: set[int] = set()  # the obstacles that were found
        if allowed.listed is not None and not any_set:
            jobs = (job for work in works for job in work.jobs)
            own = set_of(piece for job in jobs for piece in job.footprints.own_pieces)
            self.listed = {pieces & own for pieces in allowed.listed}

    def obstacle(self, works: int, traffic: Traffic = USUAL) -> int:
        if self._any_set or not (found := self._allowed.obstacle(works, traffic)):
            return 0
        self.met.add(found)
        return found
