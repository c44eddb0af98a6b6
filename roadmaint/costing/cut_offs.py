"""Which sets of works leave trips without a route."""

from collections.abc import Sequence

import numpy as np

from roadmaint.model.arrays import Flags
from roadmaint.model.reachability import RoadGraph
from roadmaint.model.sets import members, set_of
from roadmaint.model.works import Restriction, Work


class CutOffs:
    """Closing more never restores a route, so one small culprit rules out all its supersets."""

    def __init__(self, graph: RoadGraph, works: Sequence[Work], held: int = 0) -> None:
        """The `held` works can't move, so the trips that they alone cut off are no one's fault."""
        self._graph = graph
        self._closed = [work.closures for work in works]
        self._closing = set_of(work for work, links in enumerate(self._closed) if links)
        self.held = held & self._closing
        self._last = -1, np.zeros(0, dtype=np.bool_)
        self._lost = {0: 0}  # by set: the pairs that it cuts off
        self.held_cut_any = self._pairs_lost(self.held) > 0
        self._culprits: list[int] = []

    def pairs(self, works: int) -> Flags:
        """Mark the demand pairs that the set cuts off."""
        if self._last[0] != works & self._closing:
            self._last = works & self._closing, self._graph.cut_off(self._closures(works))
        return self._last[1]

    def describe(self, works: int) -> str:
        """The trips and pairs that the set cuts off, in words."""
        return self._graph.describe(lost) if (lost := self.pairs(works)).any() else ""

    def known_culprit(self, works: int) -> int:
        """Like `culprit`, from those already found."""
        found = next((found for found in self._culprits if not found & ~works), 0)
        # With more held works, the trips that it cuts off may be lost already.
        if found and self.held_cut_any and not self._cuts(works & self._closing):
            return 0
        return found

    def culprit(self, works: int) -> int:
        """A subset that cuts trips off, and would not with any one work less; 0 if none does."""
        works &= self._closing
        if self._lost.get(works) == 0:
            return 0
        if found := self.known_culprit(works):
            return found
        if not self._cuts(works):
            return 0
        excused = self.held if self._pairs_lost(works & self.held) else 0
        for work in members(works & ~excused):
            if self._cuts(works & ~(1 << work)):
                works &= ~(1 << work)
        self._culprits.append(works)
        return works

    def blame(self, works: int) -> int:
        """A least part of the set that cuts off as much."""
        works &= self._closing
        lost = self._pairs_lost(works)
        for work in members(works):
            if self._pairs_lost(works & ~(1 << work)) == lost:
                works &= ~(1 << work)
        return works

    def cuts_any(self, works: int) -> bool:
        """Whether the set cuts trips off, whoever's fault that is."""
        return self._pairs_lost(works & self._closing) > 0

    def excuses(self, works: int) -> bool:
        """Whether the set cuts trips off, but only by works that can't move."""
        return self.held_cut_any and self.cuts_any(works & self.held) and not self.culprit(works)

    def _cuts(self, works: int) -> bool:
        """Whether the set cuts off more than its held works do alone."""
        lost = self._pairs_lost(works)
        if lost and self.held_cut_any:
            return lost > self._pairs_lost(works & self.held)
        return lost > 0

    def _pairs_lost(self, works: int) -> int:
        if works not in self._lost:
            self._lost[works] = int(self.pairs(works).sum())
        return self._lost[works]

    def _closures(self, works: int) -> list[Restriction]:
        return [each for work in members(works) for each in self._closed[work]]
