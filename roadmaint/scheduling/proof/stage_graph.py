"""Building the paper's Figure 1, whole or in part, and taking its shortest path."""

import math
from collections.abc import Iterable, Iterator
from itertools import combinations
from typing import NamedTuple

from roadmaint.deadline import Deadline
from roadmaint.model.sets import members, set_of
from roadmaint.model.stage_graph import StageGraph, State, Step
from roadmaint.scheduling.objective import Weights
from roadmaint.scheduling.programme import Programme, Starts

MOST_STEPS = 50_000
# Each state names its remaining works, so a part of the graph is kept smaller where they are many.
_MOST_NAMES = 1_500_000
# Dead ends show only once the graph is built, so more steps are tried than may be kept.
_MOST_STEPS_TRIED = 200_000
_SAMPLE = 10_000  # steps, from which the size of a whole stage is foreseen
_MOST_SETS_TRIED = 1_000_000
# The same weights added in another order differ by about 1e-16 of their size.
_TIE = 1e-12


class _Point(NamedTuple):
    """A state while the graph is being built."""

    stage: int
    waiting: int  # the set not yet started
    running: tuple[tuple[int, int], ...]  # work, stages left


class _Arc(NamedTuple):
    source: _Point
    target: _Point
    works: int
    weight: float


class Route(NamedTuple):
    """A stage graph with its shortest path."""

    graph: StageGraph
    starts: Starts


def whole_graph(weights: Weights, deadline: Deadline) -> Route | None:
    """Every schedule over the costed sets. None where that takes too many steps, or too long."""
    programme = weights.programme
    arcs: list[_Arc] = []
    layer = {_start(programme): None}
    tried = 0
    room_later = sum(room.places for room in programme.stages.values())
    for stage, room in programme.stages.items():
        room_later -= room.places
        moves = _Moves(programme, stage, room_later)
        layer, before = {}, layer
        earlier = len(arcs)
        for done, point in enumerate(before):
            made = len(arcs) - earlier
            hopeless = made > _SAMPLE and made * len(before) > 2 * _MOST_STEPS_TRIED * done
            if hopeless or deadline.passed:
                return None
            for starting in moves.starting(point):
                tried += 1
                late = not tried % 1024 and deadline.passed
                if late or tried > _MOST_SETS_TRIED or len(arcs) > _MOST_STEPS_TRIED:
                    return None
                arc = _arc(weights, point, starting)
                if arc.weight < math.inf and moves.allow(arc.works):
                    arcs.append(arc)
                    if arc.target != _end(programme):
                        layer[arc.target] = None
    alive, kept = {_end(programme)}, []
    for arc in reversed(arcs):
        if arc.target in alive:
            alive.add(arc.source)
            kept.append(arc)
    return _route(programme, kept[::-1], complete=True) if len(kept) <= MOST_STEPS else None


def spanned_graph(weights: Weights, schedules: Iterable[Starts]) -> Route:
    """The part that the schedules run through, taking them in turn while there is room."""
    programme = weights.programme
    arcs: dict[_Arc, None] = {}
    for starts in schedules:
        point = _start(programme)
        for works, _ in programme.keys(starts):
            arc = _arc(weights, point, works & point.waiting)
            arcs[arc], point = None, arc.target
        if len(arcs) > min(MOST_STEPS - programme.horizon, _MOST_NAMES // len(programme)):
            break
    return _route(programme, sorted(arcs, key=lambda arc: arc.source.stage), complete=False)


class _Moves:
    """Which works may start in one stage."""

    def __init__(self, programme: Programme, stage: int, room_later: int) -> None:
        self._programme, self._stage, self._room_later = programme, stage, room_later
        self._groups = [
            (set_of(group), set_of(a for work in group for a in members(programme.after[work])))
            for group in programme.groups
            if stage in programme.start_range[group[0]]
        ]
        self._due = set_of(w for w, s in enumerate(programme.start_range) if s[-1] == stage)
        self._fits: dict[int, bool] = {}

    def starting(self, point: _Point) -> Iterator[int]:
        programme = self._programme
        unfinished = point.waiting | set_of(work for work, _ in point.running)
        due = point.waiting & self._due
        ready = [g for g, before in self._groups if g & point.waiting and not before & unfinished]
        if due & ~sum(ready):
            return
        ready = [group for group in ready if not group & due]
        taken = len(point.running) + due.bit_count()
        left = sum(programme.duration[work] for work in members(point.waiting))
        fewest = left + sum(stages for _, stages in point.running) - self._room_later - taken
        most = programme.stages[self._stage].places - taken
        largest = max((group.bit_count() for group in ready), default=1)
        for count in range(min(most, len(ready)), max(-(-fewest // largest), 0) - 1, -1):
            for chosen in combinations(ready, count):
                yield due + sum(chosen)

    def allow(self, works: int) -> bool:
        if works not in self._fits:
            programme = self._programme
            pointless = not works and programme.objective == "total" and programme.interchangeable
            self._fits[works] = not pointless and programme.fits(works, self._stage)
        return self._fits[works]


def _start(programme: Programme) -> _Point:
    return _Point(0, (1 << len(programme)) - 1, ())


def _end(programme: Programme) -> _Point:
    return _Point(programme.horizon, 0, ())


def _arc(weights: Weights, point: _Point, starting: int) -> _Arc:
    programme, stage = weights.programme, point.stage + 1
    works, running = starting, []
    for work, left in point.running:
        works |= 1 << work
        if left > 1:
            running.append((work, left - 1))
    for work in members(starting):
        if programme.duration[work] > 1:
            running.append((work, programme.duration[work] - 1))
    target = _Point(stage, point.waiting & ~starting, tuple(sorted(running)))
    if programme.objective == "total" and not target.waiting and not running:
        target = _end(programme)
    return _Arc(point, target, works, weights.of((works, programme.factor(stage))))


def _route(programme: Programme, arcs: list[_Arc], *, complete: bool) -> Route:
    """Price the arcs, which come in order of stage. Of equal paths, the first listed wins."""
    points = [*dict.fromkeys(arc.source for arc in arcs), _end(programme)]
    number = {point: position for position, point in enumerate(points)}
    ends = [(number[arc.source], number[arc.target]) for arc in arcs]
    so_far, to_go = [0.0] + [math.inf] * (len(points) - 1), [math.inf] * (len(points) - 1) + [0.0]
    size = [0.0] * len(points)  # the weights on the best way to the end, signs aside
    for arc, (source, target) in zip(arcs, ends, strict=True):
        so_far[target] = min(so_far[target], so_far[source] + arc.weight)
    for arc, (source, target) in zip(reversed(arcs), reversed(ends), strict=True):
        if (through := arc.weight + to_go[target]) < to_go[source]:
            to_go[source], size[source] = through, abs(arc.weight) + size[target]

    steps, path, here = [], [], 0
    names = {works: programme.ids(works) for works in {arc.works for arc in arcs}}
    for arc, (source, target) in zip(arcs, ends, strict=True):
        slack = arc.weight + to_go[target] - to_go[source]
        slack = 0.0 if slack <= _TIE * size[source] else slack
        optimal = source == here and slack == 0.0
        if optimal:
            here = target
            path.append(arc.works)
        steps.append(Step(source, target, names[arc.works], arc.weight, slack, optimal))
    points[-1] = points[-1]._replace(stage=arcs[-1].source.stage + 1)
    states = tuple(
        State(
            point.stage,
            programme.ids(point.waiting | set_of(work for work, _ in point.running)),
            so_far[position],
            to_go[position],
            tuple(programme.works[work].id for work, _ in point.running),
            tuple(left for _, left in point.running),
        )
        for position, point in enumerate(points)
    )
    return Route(StageGraph(states, tuple(steps), complete), programme.starts_of(path))
