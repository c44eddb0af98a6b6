"""The time-indexed model: one binary for each start that a work could have, under all the rules."""

import math
from collections.abc import Callable, Collection, Mapping

from roadmaint.deadline import Deadline
from roadmaint.mip import Builder, Terms
from roadmaint.model.arrays import Floats
from roadmaint.model.sets import members
from roadmaint.scheduling.programme import Programme, Starts

# A row for each stage gives the tighter relaxation, but grows with the square of the stages.
_MOST_STARTS_ORDERED_BY_STAGE = 100


class StartModel:
    """Holds the starts and their order. A stage's limits come as rows, or as its allowed sets."""

    def __init__(self, programme: Programme, stages: Collection[int], deadline: Deadline) -> None:
        """Works may be under way only in `stages`."""
        self.programme, self._stages = programme, stages
        self.builder = Builder(deadline)
        self.start: list[dict[int, int]] = [{} for _ in programme.works]  # by work, stage: column
        for group in programme.groups:
            length = max(programme.duration[work] for work in group)
            columns = {
                stage: self.builder.column(upper=1, integer=True)
                for stage in programme.start_range[group[0]]
                if stage in stages and all(s in stages for s in range(stage, stage + length))
            }
            self.builder.row(((column, 1.0) for column in columns.values()), lower=1, upper=1)
            for work in group:
                self.start[work] = columns
        for work, before in enumerate(programme.after):
            for other in members(before):
                self._order(other, work)

    def under_way(self, work: int, stage: int, weight: float = 1.0) -> Terms:
        starts = range(stage - self.programme.duration[work] + 1, stage + 1)
        return [(self.start[work][s], weight) for s in starts if s in self.start[work]]

    def limit_stages(self) -> None:
        programme = self.programme
        for stage in sorted(self._stages):
            room = programme.stages[stage]
            uses = [1.0] * len(programme), *programme.uses
            for use, limit in zip(uses, (room.places, *room.amounts), strict=True):
                if limit < sum(use):
                    terms = [
                        t for w, used in enumerate(use) for t in self.under_way(w, stage, used)
                    ]
                    self.builder.row(terms, upper=limit)
        for work, apart in enumerate(programme.apart):
            for other in members(apart >> work << work):
                self.forbid(1 << work | 1 << other)

    def forbid(self, works: int) -> None:
        """Never all of these at once."""
        for stage in sorted(self._stages):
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
                for work in range(len(programme) if stage in self._stages else 0)
            ]
            for works, weight in offered(stage).items():
                ones = [one, *(rows[work] for work in members(works))]
                # The starts fix which works are under way, and that leaves only one set.
                columns[stage, works] = self.builder.column(weight, upper=math.inf, ones=ones)
        return columns

    def starts(self, values: Floats) -> Starts:
        return tuple(max(columns, key=lambda s: values[columns[s]]) for columns in self.start)

    def _order(self, first: int, second: int) -> None:
        """By each stage, `second` may have started only if `first` has ended."""
        length = self.programme.duration[first]
        if len(self.start[second]) > _MOST_STARTS_ORDERED_BY_STAGE:
            later = [(column, float(s)) for s, column in self.start[second].items()]
            earlier = [(column, -float(s)) for s, column in self.start[first].items()]
            self.builder.row(later + earlier, lower=length)
            return
        for stage in self.start[second]:
            begun = [(column, 1.0) for s, column in self.start[second].items() if s <= stage]
            ended = [
                (column, -1.0) for s, column in self.start[first].items() if s + length <= stage
            ]
            self.builder.row(begun + ended, upper=0)
