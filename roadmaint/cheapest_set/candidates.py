"""The sets of works that are still in the running."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from roadmaint.costing.interface import Allowed
from roadmaint.deadline import Deadline
from roadmaint.model.sets import members, set_of


class Candidates:
    """Lists sets lazily, and never one that holds a subset that has been ruled out."""

    def __init__(self, allowed: Allowed, order: Sequence[int], deadline: Deadline) -> None:
        """`order` holds every work; sets of its first works are listed first."""
        self.order = list(order)
        self._allowed, self._deadline = allowed, deadline
        self._live = set_of(order)
        # By work, and by a set that holds it: the works that may not join that set.
        self._barred: defaultdict[int, dict[int, int]] = defaultdict(dict)

    @property
    def works(self) -> list[int]:
        """Those that are not ruled out alone."""
        return [work for work in self.order if self._live >> work & 1]

    def rule_out(self, works: int) -> None:
        """Drop a set, and all that hold it."""
        if works.bit_count() == 1:
            self._live &= ~works
            return
        for last in members(works):
            rest = works ^ (1 << last)
            for work in members(rest):
                self._barred[work][rest] = self._barred[work].get(rest, 0) | 1 << last

    def sets(self, size: int, deadline: Deadline | None = None) -> Iterator[int]:
        """Ends early at the deadline. A set may still cut trips off: costing it will tell."""
        deadline = deadline or self._deadline
        # Each entry is a set, and the works that may yet join it, the next one last.
        stack = [(0, self.works[::-1])]
        while stack and not deadline.passed:
            chosen, others = stack[-1]
            missing = size - chosen.bit_count()
            if len(others) < missing:
                stack.pop()
                continue
            work = others.pop()
            grown = chosen | 1 << work
            if missing == 1:
                yield grown
            elif not self._allowed.obstacle(grown):
                stack.append((grown, self._may_join(grown, work, others)))

    def _may_join(self, chosen: int, newest: int, others: list[int]) -> list[int]:
        free = self._live
        for rest, barred in self._barred[newest].items():
            if not rest & ~chosen:
                free &= ~barred
        return [work for work in others if free >> work & 1]
