"""Stage costs given from outside."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import product

import numpy as np

from roadmaint.costing.interface import Basis
from roadmaint.deadline import Deadline
from roadmaint.model.arrays import Floats
from roadmaint.model.sets import USUAL, StageKey, Traffic, set_of
from roadmaint.model.works import Work


class TableCosts:
    """A set that the table omits is not allowed. Without a row for it, the open network costs 0."""

    floors_hold_for_supersets = False
    precision = missed_gap = 0.0

    def __init__(self, works: Sequence[Work], table: Mapping[frozenset[str], float]) -> None:
        """`works` is by piece, so a work may stand in it more than once."""
        pieces: dict[str, list[int]] = {}
        for piece, work in enumerate(works):
            pieces.setdefault(work.id, []).append(piece)
        self.known: dict[StageKey, float] = {(0, USUAL): 0.0}
        for ids, cost in table.items():
            if ids <= pieces.keys():
                for chosen in product(*(pieces[name] for name in ids)):
                    self.known[set_of(chosen), USUAL] = cost
        self.stranded: dict[StageKey, float] = {}
        self.listed: Collection[int] = {chosen for chosen, _ in self.known}

    def obstacle(self, works: int, traffic: Traffic = USUAL) -> int:
        return 0

    def cost(
        self, keys: Iterable[StageKey], *, deadline: Deadline | None = None, task: str = ""
    ) -> bool:
        return True

    def split(self, key: StageKey) -> Floats:
        return np.array([self.known[key]])

    def screen(self, error: float) -> None:
        """Its costs are exact."""

    def unsolved(self, keys: Iterable[StageKey]) -> list[StageKey]:
        return []

    def time(self, key: StageKey) -> None:
        """Looking a cost up takes no time."""

    def seconds_for(self, sets: int) -> float:
        return 0.0

    def seconds_to_cost(self, keys: Iterable[StageKey]) -> float:
        return 0.0

    def basis(self, pieces: Sequence[Sequence[int]]) -> Basis:
        return Basis.plain(self, pieces)

    def floors(self, keys: Iterable[StageKey], *, deadline: Deadline) -> Mapping[StageKey, float]:
        return {}

    def likely_interactions(self, keys: Sequence[StageKey], *, deadline: Deadline) -> Floats:
        return np.zeros((0, len(keys), len(keys)))
