"""The time-indexed model: one binary for each start that a work could have, under all the rules."""

import math
from collections.abc import Callable, Collection, Iterable, Mapping

from roadmaint.deadline import Deadline
from roadmaint.mip import Builder, Terms
from roadmaint.model.arrays import Floats
from roadmaint.model.sets import Traffic, members
from roadmaint.scheduling.programme import Programme, Starts
from roadmaint.timing.footprints import Footprint
from roadmaint.timing.staging import StagedWork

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
        self._columns: dict[Footprint, dict[int, list[int]]] = {}  # likewise
        moves: Terms = []
        for modes in programme.modes:
            once = self.builder.row(lower=1, upper=1)
            for mode, stage in ((each, s) for each in modes for s in each.starts):
                if stage in stages and all(
                    s in stages for s in programme.occupied(mode.jobs, stage)
                ):
                    cost = price(mode.jobs, stage)
                    column = self.builder.column(cost, upper=1, integer=True, ones=[once])
                    moves.append((column, programme.moves_at(mode.jobs, stage)))
                    for job in mode.jobs:
                        self.start[job].setdefault(stage, []).append(column)
                        footprint = programme.jobs[job].footprints.at(stage)
                        self._columns.setdefault(footprint, {})[stage] = self.start[job][stage]
        self._offsets: dict[int, list[tuple[Footprint, range]]] = {}  # by piece
        for footprint in self._columns:
            for piece, offsets in footprint.pieces:
                self._offsets.setdefault(piece, []).append((footprint, offsets))
        if (most := programme.constraints.most_moves) < math.inf:
            self.builder.row((term for term in moves if term[1]), upper=most)
        for work, before in enumerate(programme.after):
            for other in members(before):
                self._order(other, work)

    def under_way(self, piece: int, stage: int, weight: float = 1.0) -> Terms:
        return [
            (column, weight)
            for footprint, offsets in self._offsets.get(piece, ())
            for offset in offsets
            for column in self._columns[footprint].get(stage - offset, ())
        ]

    def limit_stages(self) -> None:
        programme = self.programme
        uses = [1.0] * len(programme.pieces), *programme.uses
        for stage in sorted(self._stages):
            capacity = programme.stages[stage]
            for use, limit in zip(uses, (capacity.places, *capacity.amounts), strict=True):
                self._limit(stage, use, limit)
        for piece, apart in enumerate(programme.apart):
            for other in members(apart >> piece << piece):
                if programme.pieces[piece].job.id != programme.pieces[other].job.id:
                    self.forbid(1 << piece | 1 << other)

    def forbid(self, pieces: int, traffic: Traffic | None = None) -> None:
        """Never all of these at once: in stages with the same hours as this traffic, or in any."""
        for stage in sorted(self._stages):
            own = self.programme.traffic(stage)
            if traffic and (own.weekday, own.stage) != (traffic.weekday, traffic.stage):
                continue
            parts = [self.under_way(piece, stage) for piece in members(pieces)]
            if all(parts):
                self.builder.row((t for part in parts for t in part), upper=len(parts) - 1)

    def _limit(self, stage: int, use: list[float], limit: float) -> None:
        possible, excused = self.programme.possible[stage], self.programme.excused
        if sum(use[piece] for piece in members(possible)) <= limit:
            return
        terms = [t for piece in members(possible) for t in self.under_way(piece, stage, use[piece])]
        over = sum(use[piece] for piece in members(possible & excused)) - limit
        if over <= 0:
            self.builder.row(terms, upper=limit)
            return
        # Excused pieces may pass the limit, but it binds once any other joins them.
        for piece in members(possible & ~excused):
            weights = dict.fromkeys((column for column, _ in terms), 0.0)
            for column, weight in (*terms, *self.under_way(piece, stage, over)):
                weights[column] += weight
            self.builder.row(weights.items(), upper=limit + over)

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
            possible = programme.possible[stage] if stage in self._stages else 0
            rows = {
                piece: self.builder.row(self.under_way(piece, stage, -1.0), lower=0, upper=0)
                for piece in members(possible)
            }
            for works, weight in offered(stage).items():
                ones = [one, *(rows[piece] for piece in members(works))]
                # The starts fix which works are under way, and that leaves only one set.
                columns[stage, works] = self.builder.column(weight, upper=math.inf, ones=ones)
        return columns

    def starts(self, values: Floats) -> Starts:
        taken = ((s for s, found in own.items() if values[found].sum() > 0.5) for own in self.start)
        return tuple(next(stages, 0) for stages in taken)

    def _order(self, first: int, second: int) -> None:
        """By each moment, `second` may have begun only if `first` has ended."""
        ended = self._moments(first, StagedWork.ends)
        begun = self._moments(second, StagedWork.begins)
        if len(moments := {moment for _, moment in begun}) > _MOST_STARTS_ORDERED_BY_STAGE:
            rank = {m: at for at, m in enumerate(sorted({m for _, m in (*ended, *begun)}))}
            terms = [(column, float(rank[moment])) for column, moment in begun]
            self.builder.row(terms + [(column, -rank[moment]) for column, moment in ended], lower=0)
            return
        for moment in sorted(moments):
            terms = [(column, 1.0) for column, own in begun if own <= moment]
            terms += [(column, -1.0) for column, own in ended if own <= moment]
            self.builder.row(terms, upper=0)

    def _moments(self, work: int, when: Callable[[StagedWork, int], int]) -> list[tuple[int, int]]:
        """Each of a work's columns, with when it would then begin or end."""
        return [
            (column, when(self.programme.jobs[job], stage))
            for job in self.programme.jobs_of[work]
            for stage, columns in self.start[job].items()
            for column in columns
        ]
