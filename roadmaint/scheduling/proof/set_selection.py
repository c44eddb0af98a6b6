"""The best schedule over costed sets, without building the stage graph.

Interchangeable stages make this set partitioning; otherwise it is the time-indexed model. Either
has far more sets than HiGHS likes, but the linear relaxation prices each: a set whose reduced cost
exceeds the gap between that relaxation and a known schedule is in no better schedule.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from roadmaint import mip
from roadmaint.deadline import Deadline
from roadmaint.model.arrays import Flags, Floats
from roadmaint.model.sets import members
from roadmaint.scheduling.objective import Weights
from roadmaint.scheduling.programme import Starts
from roadmaint.scheduling.stage_sets import StageSets
from roadmaint.scheduling.time_indexed_model import StartModel

_FIRST_CORE = 1500  # sets in the first integer model; each later one has more
_GROWTH = 4
_RESCALING = 10
_HEADROOM = 10
_WIDEST_RANGE = 1e9
_PRICED_AT_ONCE = 3000
_NEGLIGIBLE = 1e-7  # of a mean stage's weight


class Selection(NamedTuple):
    """`bound` holds for schedules made of the sets that were offered."""

    starts: Starts
    bound: float
    proved: bool
    runners_up: list[Starts]


class _Formulation(NamedTuple):
    model: mip.Model
    is_set: Flags  # by column
    columns: Callable[[Starts], list[int]]  # the set columns of a schedule
    decode: Callable[[Floats], Starts]
    prices: Callable[[Starts], float]


def select(
    weights: Weights, sets: StageSets, known: Starts, deadline: Deadline, *, runners_up: float = 0
) -> Selection:
    """Improve on a known schedule of these sets, then seek the next best for some seconds."""
    weights.set_tie(known)
    try:
        if weights.programme.interchangeable:
            form = _partition(weights, sets, deadline)
        else:
            form = _time_indexed(weights, sets, known, deadline)
    except mip.TooLargeError:
        return Selection(known, -math.inf, False, [])
    while True:
        unit = _unit(form, known)
        selection = _improve(weights, form, known, deadline, runners_up)
        # Tolerances go by the known schedule, so a jammed one makes them too coarse for the best.
        if _unit(form, selection.starts) > unit / _RESCALING:
            return selection
        if weights.tie:  # which goes by that schedule too, and is in the model
            return select(weights, sets, selection.starts, deadline, runners_up=runners_up)
        known = selection.starts


def _size(form: _Formulation, starts: Starts) -> float:
    """A schedule's weights, signs aside. Tolerances go by this, and by no set that is left out."""
    return float(np.abs(form.model.cost[form.columns(starts)]).sum()) + form.prices(starts)


def _unit(form: _Formulation, starts: Starts) -> float:
    """A schedule's mean weight; or if that is 0, the least that any set has."""
    sizes = np.abs(form.model.cost)
    least = float(sizes[sizes > 0].min()) if sizes.any() else 1.0
    return _size(form, starts) / len(form.columns(starts)) or least


def _improve(
    weights: Weights, form: _Formulation, known: Starts, deadline: Deadline, runners_up: float
) -> Selection:
    unit = _unit(form, known)
    cost = form.model.cost / unit
    # A set above this is in no schedule as good as the known one, however the other stages gain.
    # Lowering it to here changes no answer, and keeps the model's figures in HiGHS's range.
    gains = -min(float(cost.min()), 0.0) * weights.programme.horizon
    ceiling = _HEADROOM * (_size(form, known) / unit + gains + 1)
    model = form.model._replace(cost=np.minimum(cost, ceiling))

    def meets(starts: Starts, bound: float) -> bool:
        allowed = max(mip.OPTIMALITY_GAP * _size(form, starts) / unit, _NEGLIGIBLE / 100)
        return weights.total(starts) / unit - bound <= allowed

    priced = _relax(model, _with(~form.is_set, form.columns(known)), deadline)
    if priced is None:
        return Selection(known, -math.inf, False, [])
    relaxed, reduced = priced
    ranked = np.sort(reduced[form.is_set])
    best, beaten, bound, size = known, [], relaxed, _FIRST_CORE
    while True:
        value = weights.total(best) / unit
        cut = min(ranked[size] if size < len(ranked) else math.inf, value - relaxed + _NEGLIGIBLE)
        core = _with(~form.is_set | (reduced <= cut), form.columns(best))
        if meets(best, bound) or deadline.passed:
            break
        outcome = _solve(form, model, core, deadline, best)
        bound = max(bound, min(outcome.bound, relaxed + cut))
        if outcome.values is not None and outcome.objective < value - _NEGLIGIBLE:
            beaten.append(best)
            best = form.decode(outcome.values)
        if not outcome.finished or cut >= value - relaxed:
            break
        size *= _GROWTH
    if runners_up and weights.programme.interchangeable:
        near = ~form.is_set | (reduced <= ranked[min(_FIRST_CORE, len(ranked)) - 1])
        beaten += _runners_up(form, model, near, best, deadline.within(runners_up))
    if -cost.min() > _WIDEST_RANGE:  # beside such a gain, HiGHS's sums can't be trusted
        bound = -math.inf
    return Selection(best, bound * unit, meets(best, bound), beaten)


def _with(flags: Flags, columns: list[int]) -> Flags:
    flags[columns] = True
    return flags


def _relax(model: mip.Model, active: Flags, deadline: Deadline) -> tuple[float, Floats] | None:
    """The relaxation's value and reduced costs, bringing in sets only as they prove useful."""
    linear = model._replace(integer=np.zeros_like(model.integer))
    while not deadline.passed:
        outcome = mip.solve(linear.only(np.flatnonzero(active)), deadline)
        if outcome.values is None or not outcome.finished:
            return None
        reduced = model.cost - model.matrix.T @ outcome.duals
        useful = np.flatnonzero(~active & (reduced < -_NEGLIGIBLE / 10))
        if not len(useful):
            return outcome.objective, reduced
        active[useful[np.argsort(reduced[useful], kind="stable")[:_PRICED_AT_ONCE]]] = True
    return None


def _solve(
    form: _Formulation, model: mip.Model, core: Flags, deadline: Deadline, start: Starts | None
) -> mip.Outcome:
    columns = np.flatnonzero(core)
    first = None
    if start:  # With only this schedule's sets on offer, the other variables fall into place.
        own = np.flatnonzero(_with(~form.is_set, form.columns(start)))
        values = mip.solve(model.only(own), deadline).values
        first = None if values is None else _spread(values, own, len(core))[columns]
    outcome = mip.solve(model.only(columns), deadline, start=first)
    if outcome.values is None:
        return outcome
    return outcome._replace(values=_spread(outcome.values, columns, len(core)))


def _spread(values: Floats, columns: np.ndarray, size: int) -> Floats:
    spread = np.zeros(size)
    spread[columns] = values
    return spread


def _runners_up(
    form: _Formulation, model: mip.Model, near: Flags, best: Starts, deadline: Deadline
) -> Iterator[Starts]:
    """For each stage of the best schedule, the best that does without it."""
    for column in form.columns(best):
        if deadline.passed:
            return
        core = _with(near.copy(), form.columns(best))
        core[column] = False
        if core.any() and (values := _solve(form, model, core, deadline, None).values) is not None:
            yield form.decode(values)


def _allowed(weights: Weights, sets: list[int], stage: int) -> Mapping[int, float]:
    traffic = weights.programme.traffic(stage)
    return {works: w for works in sets if (w := weights.of((works, traffic))) < math.inf}


def _partition(weights: Weights, sets: StageSets, deadline: Deadline) -> _Formulation:
    programme, builder = weights.programme, mip.Builder(deadline)
    once = [builder.row(lower=1, upper=1) for _ in programme.works]
    stages = builder.row(upper=programme.horizon)
    column = {
        works: builder.column(
            weight, integer=True, ones=[stages, *(once[w] for w in members(works))]
        )
        for works, weight in _allowed(weights, sets[1], 1).items()
        if works
    }
    listed = list(column)

    def decode(values: Floats) -> Starts:
        stages = [listed[chosen] for chosen in np.flatnonzero(values > 0.5)]
        return programme.tidy(programme.starts_of(stages))

    return _Formulation(
        builder.build(),
        np.ones(len(column), dtype=np.bool_),
        lambda starts: [column[works] for works, _ in programme.keys(starts) if works],
        decode,
        weights.prices,
    )


def _longest(weights: Weights, known: Starts) -> float:
    """Under `total` every stage costs something, so a far longer schedule can't beat this one."""
    if weights.programme.objective != "total":
        return math.inf
    least = min(weights.costs.known.values())
    return weights.total(known) / least + 1 if least > 0 else math.inf


def _time_indexed(
    weights: Weights, sets: StageSets, known: Starts, deadline: Deadline
) -> _Formulation:
    programme = weights.programme
    busy = {stage for stage, key in enumerate(programme.keys(known), 1) if key[0]}
    longest = _longest(weights, known)
    stages = {stage for stage in programme.useful_stages if stage <= longest} | busy
    starts = StartModel(programme, stages, deadline, weights.price)
    column = starts.choose_sets(lambda s: _allowed(weights, sets[s] if s in stages else [0], s))
    model = starts.builder.build()
    return _Formulation(
        model,
        _with(np.zeros(len(model.cost), dtype=np.bool_), list(column.values())),
        lambda known: [column[s, key[0]] for s, key in enumerate(programme.keys(known), 1)],
        starts.starts,
        weights.prices,
    )
