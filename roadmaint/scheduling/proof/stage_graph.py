"""Building the paper's Figure 1, whole or in part, and taking its shortest path."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, combinations, product
from typing import NamedTuple

from roadmaint.deadline import Deadline
from roadmaint.model.sets import StageKey, members, set_of
from roadmaint.model.stage_graph import StageGraph, State, Step
from roadmaint.scheduling.objective import Weights
from roadmaint.scheduling.programme import Programme, Starts
from roadmaint.timing.footprints import Footprint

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
    waiting: int  # the works not yet started
    running: tuple[tuple[int, int, Footprint], ...]  # job, stages left, and its footprint
    moves: int = 0  # counted only where they are limited


class _Arc(NamedTuple):
    source: _Point
    target: _Point
    pieces: int
    weight: float  # without what only breaks ties
    price: float
    moves: int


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
    room_later = sum(programme.most_works.values())
    for stage, most in programme.most_works.items():
        room_later -= most
        choices = _Starting(programme, stage, room_later)
        layer, before = {}, layer
        earlier = len(arcs)
        for done, point in enumerate(before):
            made = len(arcs) - earlier
            hopeless = made > _SAMPLE and made * len(before) > 2 * _MOST_STEPS_TRIED * done
            if hopeless or deadline.passed:
                return None
            for starting in choices.from_point(point):
                tried += 1
                late = not tried % 1024 and deadline.passed
                if late or tried > _MOST_SETS_TRIED or len(arcs) > _MOST_STEPS_TRIED:
                    return None
                arc = _arc(weights, point, starting)
                if arc.weight < math.inf and choices.allow(arc):
                    arcs.append(arc)
                    if arc.target != _end(programme):
                        layer[arc.target] = None
    alive, kept = {_end(programme)}, []
    for arc in reversed(arcs):
        if arc.target in alive:
            alive.add(arc.source)
            kept.append(arc)
    return _fewest_moves(weights, kept[::-1], complete=True) if len(kept) <= MOST_STEPS else None


def spanned_graph(weights: Weights, schedules: Iterable[Starts]) -> Route:
    """The part that the schedules run through, taking them in turn while there is room."""
    programme = weights.programme
    arcs: dict[_Arc, None] = {}
    for starts in schedules:
        point = _start(programme)
        starting: dict[int, list[int]] = {}
        for job, start in programme.chosen(starts):
            starting.setdefault(start, []).append(job)
        for stage in range(1, len(programme.keys(starts)) + 1):
            arc = _arc(weights, point, starting.get(stage, ()))
            arcs[arc], point = None, arc.target
        if len(arcs) > min(MOST_STEPS - programme.horizon, _MOST_NAMES // len(programme)):
            break
    return _fewest_moves(weights, sorted(arcs, key=lambda arc: arc.source.stage), complete=False)


class _Starting:
    """Which jobs may start in one stage."""

    def __init__(self, programme: Programme, stage: int, room_later: int) -> None:
        self._programme, self._stage, self._room_later = programme, stage, room_later
        # Each group's works, those that must be over before its first stage, and its modes here.
        self._groups: list[tuple[int, int, list[tuple[int, ...]]]] = []
        self._close: list[tuple[int, int]] = []  # `after` rules that may be met within a stage
        self._due = 0
        for group, modes in zip(programme.groups, programme.modes, strict=True):
            ties = [(other, work) for work in group for other in members(programme.after[work])]
            close = [tie for tie in ties if programme.order.may_share(*tie)]
            before = set_of(tie[0] for tie in ties if tie not in close)
            self._close += close
            if here := [mode.jobs for mode in modes if stage in mode.starts]:
                self._groups.append((set_of(group), before, here))
            if max(mode.starts[-1] for mode in modes) == stage:
                self._due |= set_of(group)
        works = enumerate(programme.works)
        self._late = set_of(w for w, work in works if 0 < work.booked_stage <= stage)
        self._fits: dict[int, bool] = {}

    def from_point(self, point: _Point) -> Iterator[tuple[int, ...]]:
        programme = self._programme
        unfinished = point.waiting | set_of(programme.work_of[job] for job, _, _ in point.running)
        due = point.waiting & self._due
        ready = [g for g in self._groups if g[0] & point.waiting and not g[1] & unfinished]
        if due & ~sum(group[0] for group in ready):
            return
        forced = [modes for works, _, modes in ready if works & due]
        free = [modes for works, _, modes in ready if not works & due]
        unbroken = [left for _, left, own in point.running if own.busy == own.length]
        taken = len(unbroken) + due.bit_count()
        to_do = sum(programme.shortest[work] for work in members(point.waiting)) + sum(unbroken)
        fewest = to_do - self._room_later - taken
        most = programme.most_works[self._stage] - taken
        largest = max((len(modes[0]) for modes in free), default=1)
        for count in range(min(most, len(free)), max(-(-fewest // largest), 0) - 1, -1):
            for chosen in combinations(free, count):
                for modes in product(*forced, *chosen):
                    starting = tuple(chain.from_iterable(modes))
                    if not self._close or self._in_order(point, starting):
                        yield starting

    def _in_order(self, point: _Point, starting: Sequence[int]) -> bool:
        """Whether each work that begins in this stage does so after those that it must follow."""
        programme, minutes = self._programme, self._programme.limits.stage_minutes
        spans = {}  # by work: from this stage's first minute to its beginning and its end
        for job, left, footprint in _under_way(programme, point, starting):
            gone = (footprint.length - left) * minutes
            spans[programme.work_of[job]] = footprint.begins - gone, footprint.ends - gone
        for earlier, later in self._close:
            if later not in spans or spans[later][0] >= minutes:
                continue
            if earlier in spans:
                if spans[earlier][1] > spans[later][0]:
                    return False
            elif point.waiting >> earlier & 1:
                return False
        return True

    def allow(self, arc: _Arc) -> bool:
        programme, pieces = self._programme, arc.pieces
        if pieces not in self._fits:
            pointless = not pieces and programme.objective == "total" and programme.interchangeable
            self._fits[pieces] = not pointless and programme.fits(pieces, self._stage)
        bound_to_move = (arc.target.waiting & self._late).bit_count()
        moves = arc.source.moves + arc.moves + bound_to_move
        return self._fits[pieces] and moves <= programme.constraints.most_moves


def _start(programme: Programme) -> _Point:
    return _Point(0, (1 << len(programme)) - 1, ())


def _end(programme: Programme) -> _Point:
    return _Point(programme.horizon, 0, ())


def _under_way(
    programme: Programme, point: _Point, starting: Sequence[int]
) -> list[tuple[int, int, Footprint]]:
    """In the stage that follows a point, in the form of `running`."""
    found = list(point.running)
    for job in starting:
        footprint = programme.jobs[job].footprints.at(point.stage + 1)
        found.append((job, footprint.length, footprint))
    return found


def _arc(weights: Weights, point: _Point, starting: Sequence[int]) -> _Arc:
    programme, stage = weights.programme, point.stage + 1
    pieces, running, waiting = 0, [], point.waiting
    for job, left, footprint in _under_way(programme, point, starting):
        if (piece := footprint.piece_at(footprint.length - left)) is not None:
            pieces |= 1 << piece
        waiting &= ~(1 << programme.work_of[job])
        if left > 1:
            running.append((job, left - 1, footprint))
    moves, price = 0, 0.0
    if starting and (programme.last_booked or programme.rates.money):
        moves = programme.moves_at(starting, stage)
        price = programme.rates.move * moves
        price += programme.rates.money * sum(programme.jobs[job].cost for job in starting)
    limited = programme.constraints.most_moves < math.inf
    target = _Point(stage, waiting, tuple(sorted(running)), point.moves + moves if limited else 0)
    if (
        not waiting
        and not running
        and (programme.objective == "total" or stage == programme.horizon)
    ):
        target = _end(programme)
    weight = weights.of((pieces, programme.traffic(stage))) + price
    return _Arc(point, target, pieces, weight, price, moves)


def _fewest_moves(weights: Weights, arcs: list[_Arc], *, complete: bool) -> Route:
    """The steps carry the price that breaks ties only where the shortest path hangs on it."""
    programme = weights.programme
    plain = _route(programme, arcs, complete=complete)
    if not programme.moves(plain.starts):
        return plain
    weights.set_tie(plain.starts)
    extras = (weights.tie * arc.moves for arc in arcs)
    priced = [
        arc._replace(weight=arc.weight + extra, price=arc.price + extra)
        for arc, extra in zip(arcs, extras, strict=True)
    ]
    tied = _route(programme, priced, complete=complete)
    if programme.moves(tied.starts) >= programme.moves(plain.starts):
        return plain
    preferred = _route(programme, arcs, complete=complete, wanted=programme.keys(tied.starts))
    return preferred if preferred.starts == tied.starts else tied


def _route(
    programme: Programme, arcs: list[_Arc], *, complete: bool, wanted: Sequence[StageKey] = ()
) -> Route:
    """Price the arcs, which come in order of stage. Of equal paths, `wanted` or the first wins."""
    if wanted:
        on_it = {(stage, key[0]) for stage, key in enumerate(wanted)}
        arcs = sorted(arcs, key=lambda a: (a.source.stage, (a.source.stage, a.pieces) not in on_it))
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
    names = {pieces: programme.ids(pieces) for pieces in {arc.pieces for arc in arcs}}
    varied = len(programme.jobs) > len(programme)
    options = {s: tuple(job.option for job in programme.jobs_in(s)) for s in names if varied}
    for arc, (source, target) in zip(arcs, ends, strict=True):
        slack = arc.weight + to_go[target] - to_go[source]
        slack = 0.0 if slack <= _TIE * size[source] else slack
        optimal = source == here and slack == 0.0
        if optimal:
            here = target
            path.append(arc.pieces)
        steps.append(
            Step(
                source,
                target,
                names[arc.pieces],
                arc.weight,
                slack,
                optimal,
                arc.price or None,
                options.get(arc.pieces),
            )
        )
    points[-1] = points[-1]._replace(stage=arcs[-1].source.stage + 1)
    limited = programme.constraints.most_moves < math.inf
    states = []
    for position, point in enumerate(points):
        jobs = [programme.jobs[job] for job, _, _ in point.running]
        unfinished = point.waiting | set_of(programme.work_of[job] for job, _, _ in point.running)
        states.append(
            State(
                point.stage,
                tuple(programme.works[work].id for work in members(unfinished)),
                so_far[position],
                to_go[position],
                tuple(job.id for job in jobs),
                tuple(left for _, left, _ in point.running),
                point.moves if limited and point is not points[-1] else None,
                tuple(job.option for job in jobs) if varied else None,
            )
        )
    return Route(StageGraph(tuple(states), tuple(steps), complete), programme.starts_of(path))
