"""The time-indexed model: one binary for each start that a work could have, under all the rules."""

import math
from collections.abc import Callable, Collection, Iterable, Mapping

from roadmaint.deadline import Deadline
from roadmaint.mip import Builder, Terms
from roadmaint.model.arrays import Floats
from roadmaint.model.sets import members
from roadmaint.scheduling.programme import Programme, Starts

# A row for each stage gives the tighter relaxation, but grows with the square of the stages.
_MOST_STARTS_ORDERED_BY_STAGE = 100


class StartModel:
    """Holds the starts and their order. A stage's limits come as rows, or as its allowed sets."""

    def __init__(
        self,
        programme: Programme,
        stages: Collection[int],
        deadline: Deadline,
        price: Callable[[Iterable[int], int], float] = lambda jobs, start: 0.0,
    ) -> None:
        """Works may be under way only in `stages`."""
        self.programme, self._stages = programme, stages
        self.builder = Builder(deadline)
        self.start: list[dict[int, list[int]]] = [{} for _ in programme.jobs]  # columns, by stage
        moves: Terms = []
        for ways in programme.ways:
            once = self.builder.row(lower=1, upper=1)
            for way, stage in ((each, s) for each in ways for s in each.starts):
                if stage in stages and all(s in stages for s in range(stage, stage + way.length)):
                    cost = price(way.jobs, stage)
                    column = self.builder.column(cost, upper=1, integer=True, ones=[once])
                    moves.append((column, programme.moves_at(way.jobs, stage)))
                    for job in way.jobs:
                        self.start[job].setdefault(stage, []).append(column)
        if (most := programme.constraints.most_moves) < math.inf:
            self.builder.row((term for term in moves if term[1]), upper=most)
        for work, before in enumerate(programme.after):
            for other in members(before):
                self._order(other, work)

    def under_way(self, piece: int, stage: int, weight: float = 1.0) -> Terms:
        columns = self.start[self.programme.job_of[piece]]
        offsets = self.programme.pieces[piece].offsets
        return [(column, weight) for back in offsets for column in columns.get(stage - back, ())]

    def limit_stages(self) -> None:
        programme = self.programme
        for stage in sorted(self._stages):
            room = programme.stages[stage]
            uses = [1.0] * len(programme.pieces), *programme.uses
            for use, limit in zip(uses, (room.places, *room.amounts), strict=True):
                if limit < sum(use):
                    terms = [
                        t for w, used in enumerate(use) for t in self.under_way(w, stage, used)
                    ]
                    self.builder.row(terms, upper=limit)
        for work, apart in enumerate(programme.apart):
            for other in members(apart >> work << work):
                if programme.pieces[work].work.id != programme.pieces[other].work.id:
                    self.forbid(1 << work | 1 << other)

    def forbid(self, works: int, kind: int | None = None) -> None:
        """Never all of these at once: in stages of this kind, or of any."""
        traffic = self.programme.traffic
        for stage in sorted(s for s in self._stages if kind in (None, traffic(s).kind)):
            parts = [self.under_way(work, stage) for work in members(works)]
            if all(parts):
                self.builder.row((t for part in parts for t in part), upper=len(parts) - 1)

    def choose_sets(
        self, offered: Callable[[int], Mapping[int, float]]
    ) -> dict[tuple[int, int], int]:
        """Make each stage one of the sets offered for it, by weight. Returns their columns.

        A stage in which no work may be under way must be offered the empty set alone.
        """
        programme, columns = self.programme, {}
        alive: dict[int, int] = {}
        for stage in programme.stages:
            if programme.objective == "total":  # the stages after the last work cost nothing
                alive[stage] = self.builder.column(upper=1)
                one = self.builder.row([(alive[stage], -1.0)], lower=0, upper=0)
                if stage > 1:
                    self.builder.row([(alive[stage], 1.0), (alive[stage - 1], -1.0)], upper=0)
            else:
                one = self.builder.row(lower=1, upper=1)
            rows = [
                self.builder.row(self.under_way(work, stage, -1.0), lower=0, upper=0)
                for work in range(len(programme.pieces) if stage in self._stages else 0)
            ]
            for works, weight in offered(stage).items():
                ones = [one, *(rows[work] for work in members(works))]
                # The starts fix which works are under way, and that leaves only one set.
                columns[stage, works] = self.builder.column(weight, upper=math.inf, ones=ones)
        return columns

    def starts(self, values: Floats) -> Starts:
        taken = ((s for s, found in own.items() if values[found].sum() > 0.5) for own in self.start)
        return tuple(next(stages, 0) for stages in taken)

    def _order(self, first: int, second: int) -> None:
        """By each stage, `second` may have started only if `first` has ended."""
        programme = self.programme
        free, begun = (
            [
                (column, stage + waits * programme.duration[job])
                for job in programme.jobs_of[work]
                for stage, columns in self.start[job].items()
                for column in columns
            ]
            for work, waits in ((first, 1), (second, 0))
        )
        if len(stages := {stage for _, stage in begun}) > _MOST_STARTS_ORDERED_BY_STAGE:
            self.builder.row([*begun, *((column, -stage) for column, stage in free)], lower=0)
            return
        for stage in sorted(stages):
            terms = [(column, 1.0) for column, s in begun if s <= stage]
            self.builder.row(terms + [(column, -1.0) for column, s in free if s <= stage], upper=0)
