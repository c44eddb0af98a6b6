"""A schedule that the annealer changes in place, with running sums for each stage."""

from typing import NamedTuple

import numpy as np

from roadmaint.jit import inner
from roadmaint.model.arrays import Flags, Floats
from roadmaint.scheduling.search.flat_arrays import Clashes, Longs, Prices, Rules, slot_of


class Occupancy(NamedTuple):
    """All by stage, unless it says otherwise."""

    start: Longs  # by group
    way: Longs  # by group
    works: Longs  # by stage and place
    size: Longs
    key: Longs
    estimate: Floats
    held: Floats  # by stage and resource
    clashes: Longs
    inside: Longs  # by stage and larger clash: how many of its works are under way
    delay: Floats  # as of the last move that was kept
    breach: Floats  # likewise: how far the stage is from keeping the rules
    touched: Flags
    changed: Longs  # scratch: the stages that a move touched
    moving: Longs  # scratch: the groups that a move takes
    other_start: Longs  # scratch, by entry of `moving`: where it goes, and then where it was
    other_way: Longs  # likewise


def empty_occupancy(rules: Rules, clashes: Clashes, start: Longs, way: Longs) -> Occupancy:
    stages, groups = len(rules.places), len(start)

    def longs(*shape: int) -> Longs:
        return np.zeros(shape, dtype=np.int64)

    return Occupancy(
        start=start.copy(),
        way=way.copy(),
        works=longs(stages, len(rules.use)),
        size=longs(stages),
        key=longs(stages),
        estimate=np.zeros(stages),
        held=np.zeros_like(rules.amounts),
        clashes=longs(stages),
        inside=longs(stages, len(clashes.size)),
        delay=np.zeros(stages),
        breach=np.zeros(stages),
        touched=np.zeros(stages, dtype=np.bool_),
        changed=longs(stages),
        moving=longs(groups + 2),
        other_start=longs(groups + 2),
        other_way=longs(groups + 2),
    )


@inner
def toggle(
    rules: Rules,
    clashes: Clashes,
    prices: Prices,
    state: Occupancy,
    work: int,
    stage: int,
    sign: int,
) -> None:
    """Put a work into a stage (sign 1) or take it out (sign -1)."""
    works, count = state.works[stage], state.size[stage]
    terms = prices.terms[prices.kind[stage], work]
    estimate, clashing = terms[work], 0
    if sign < 0:
        count -= 1
        for place in range(count):
            works[place] = works[count] if works[place] == work else works[place]
    for other in works[:count]:
        estimate += terms[other]
        clashing += clashes.pair[work, other]
    if sign > 0:
        works[count] = work
    for clash in clashes.larger[clashes.start[work] : clashes.start[work + 1]]:
        before = state.inside[stage, clash]
        state.inside[stage, clash] = before + sign
        clashing += max(before, before + sign) == clashes.size[clash]
    state.size[stage] += sign
    state.key[stage] ^= prices.work_key[work]
    state.estimate[stage] += sign * estimate
    for resource in range(rules.use.shape[1]):
        state.held[stage, resource] += sign * rules.use[work, resource]
    state.clashes[stage] += sign * clashing


@inner
def stage_delay(prices: Prices, state: Occupancy, stage: int) -> float:
    """The true delay where it is known. Otherwise, the estimate."""
    slot = slot_of(prices, state.key[stage] ^ prices.stage_key[stage])
    if prices.keys[slot]:
        return prices.delays[slot]  # type: ignore[no-any-return]
    return prices.scale[stage] * state.estimate[stage] + prices.offset[stage]  # type: ignore[no-any-return]


@inner
def stage_breach(rules: Rules, state: Occupancy, stage: int) -> float:
    """0 within the rules; otherwise at least 1/2, so that a sum of them shows any."""
    breach = state.clashes[stage] + max(state.size[stage] - rules.places[stage], 0)
    over = 0.0
    for resource in range(rules.use.shape[1]):
        over += max(state.held[stage, resource] - rules.amounts[stage, resource], 0.0)
    return breach + (0.5 + over if over else 0.0)  # type: ignore[no-any-return]


@inner
def across_stages(rules: Rules, state: Occupancy) -> tuple[float, float]:
    """What no single stage accounts for: the schedule's length, and broken `after` rules."""
    breach = 0.0
    for lag in rules.lags:
        wait = rules.waits[lag[2] + state.way[lag[0]] - rules.group_way[lag[0]]]
        breach += max(state.start[lag[0]] + wait - state.start[lag[1]], 0)
    length = len(state.size)
    if rules.lasting[length]:
        while not state.size[length - 1]:
            length -= 1
    return rules.lasting[length], breach


@inner
def moves_at(rules: Rules, group: int, start: int) -> int:
    """How many of a group's works this start would take from their bookings."""
    moves = 0
    for home in rules.homes[rules.group_home[group] : rules.group_home[group + 1]]:
        moves += home != start
    return moves
