"""The allowed sets, as seen by a programme that holds only some of the works."""

from collections.abc import Collection

from roadmaint.costing.interface import Allowed
from roadmaint.model.sets import USUAL, Traffic, members, set_of


class AllowedAmong:
    """`positions` gives each piece's place in the whole programme. `any_set` allows everything."""

    def __init__(self, allowed: Allowed, positions: list[int], *, any_set: bool = False) -> None:
        self._allowed, self._positions, self._any_set = allowed, positions, any_set
        self._place = {old: new for new, old in enumerate(positions)}
        self.listed: Collection[int] | None = None
        self.met: set[int] = set()  # obstacles, by the old positions
        if allowed.listed is not None and not any_set:
            self.listed = set(map(self._inward, allowed.listed))

    def obstacle(self, works: int, traffic: Traffic = USUAL) -> int:
        outward = set_of(self._positions[work] for work in members(works))
        if self._any_set or not (found := self._allowed.obstacle(outward, traffic)):
            return 0
        self.met.add(found)
        return self._inward(found)

    def _inward(self, works: int) -> int:
        return set_of(self._place[old] for old in members(works) if old in self._place)
