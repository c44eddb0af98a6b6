"""Which sets of works leave trips without a route."""

from collections.abc import Sequence

from roadmaint.model.arrays import Flags
from roadmaint.model.reachability import RoadGraph
from roadmaint.model.sets import members, set_of
from roadmaint.model.works import Work


class CutOffs:
    """Closing more never restores a route, so one small culprit rules out all its supersets."""

    def __init__(self, graph: RoadGraph, works: Sequence[Work]) -> None:
        self._graph = graph
        self._closed = [work.closed_links for work in works]
        self._closing = set_of(work for work, links in enumerate(self._closed) if links)
        self._harmless = {0}
        self._culprits: list[int] = []

    def pairs(self, works: int) -> Flags:
        """Mark the demand pairs that the set cuts off."""
        return self._graph.cut_off(self._links(works))

    def describe(self, works: int) -> str:
        """The trips and pairs that the set cuts off, in words."""
        return self._graph.describe(self.pairs(works))

    def known_culprit(self, works: int) -> int:
        """Like `culprit`, from those already found."""
        return next((found for found in self._culprits if not found & ~works), 0)

    def culprit(self, works: int) -> int:
        """A subset that cuts trips off, and would not with any one work less; 0 if none does."""
        works &= self._closing
        if works in self._harmless:
            return 0
        if found := self.known_culprit(works):
            return found
        if not self._cuts(works):
            return 0
        for work in members(works):
            if self._cuts(works & ~(1 << work)):
                works &= ~(1 << work)
        self._culprits.append(works)
        return works

    def _cuts(self, works: int) -> bool:
        if works not in self._harmless and not self.pairs(works).any():
            self._harmless.add(works)
        return works not in self._harmless

    def _links(self, works: int) -> set[int]:
        return {link for work in members(works) for link in self._closed[work]}
