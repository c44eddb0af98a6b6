"""A schedule that the annealer changes in place, with running sums for each stage."""

from typing import NamedTuple

import numpy as np

from roadmaint.jit import inner
from roadmaint.model.arrays import Flags, Floats
from roadmaint.scheduling.search.flat_arrays import Clashes, Longs, Prices, Rules, slot_of


class Occupancy(NamedTuple):
    """All by stage, unless it says otherwise."""

    start: Longs  # by group
    mode: Longs  # by group
    pieces: Longs  # by stage, and up to its size: their places in the roster
    size: Longs
    bound: Longs  # how many of them are not excused from limits
    key: Longs
    estimate: Floats
    used: Floats  # by stage and resource
    clashes: Longs
    inside: Longs  # by stage and larger clash: how many of its pieces are under way
    delay: Floats  # as of the last move that was kept
    breach: Floats  # likewise: how far the stage is from keeping the rules
    touched: Flags
    changed: Longs  # scratch: the stages that a move touched
    moving: Longs  # scratch: the groups that a move takes
    other_start: Longs  # scratch, by entry of `moving`: where it goes, and then where it was
    other_mode: Longs  # likewise


def empty_occupancy(rules: Rules, clashes: Clashes, start: Longs, mode: Longs) -> Occupancy:
    stages, groups = len(rules.places), len(start)

    def longs(*shape: int) -> Longs:
        return np.zeros(shape, dtype=np.int64)

    return Occupancy(
        start=start.copy(),
        mode=mode.copy(),
        pieces=longs(stages, rules.works),
        size=longs(stages),
        bound=longs(stages),
        key=longs(stages),
        estimate=np.zeros(stages),
        used=np.zeros_like(rules.amounts),
        clashes=longs(stages),
        inside=longs(stages, len(clashes.size)),
        delay=np.zeros(stages),
        breach=np.zeros(stages),
        touched=np.zeros(stages, dtype=np.bool_),
        changed=longs(stages),
        moving=longs(groups + 2),
        other_start=longs(groups + 2),
        other_mode=longs(groups + 2),
    )


@inner
def toggle(
    rules: Rules,
    clashes: Clashes,
    prices: Prices,
    state: Occupancy,
    piece: int,
    stage: int,
    sign: int,
) -> None:
    """Put a piece into a stage (sign 1) or take it out (sign -1)."""
    present, count, weekday = state.pieces[stage], state.size[stage], prices.weekday[stage]
    own = prices.place[weekday, piece]
    terms, apart = prices.terms[weekday, own], clashes.pair[weekday, own]
    estimate, clashing = terms[own], 0
    if sign < 0:
        count -= 1
        for place in range(count):
            present[place] = present[count] if present[place] == own else present[place]
    for other in present[:count]:
        estimate += terms[other]
        clashing += apart[other]
    if sign > 0:
        present[count] = own
    for clash in clashes.larger[clashes.start[piece] : clashes.start[piece + 1]]:
        before = state.inside[stage, clash]
        state.inside[stage, clash] = before + sign
        clashing += max(before, before + sign) == clashes.size[clash]
    state.size[stage] += sign
    state.bound[stage] += sign * rules.bound[piece]
    state.key[stage] ^= prices.piece_key[piece]
    state.estimate[stage] += sign * estimate
    for resource in range(rules.use.shape[1]):
        state.used[stage, resource] += sign * rules.use[piece, resource]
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
    if not state.bound[stage]:
        return float(state.clashes[stage])
    breach = state.clashes[stage] + max(state.size[stage] - rules.places[stage], 0)
    over = 0.0
    for resource in range(rules.use.shape[1]):
        over += max(state.used[stage, resource] - rules.amounts[stage, resource], 0.0)
    return breach + (0.5 + over if over else 0.0)  # type: ignore[no-any-return]


@inner
def across_stages(rules: Rules, state: Occupancy) -> tuple[float, float]:
    """What no single stage accounts for: the schedule's length, and broken `after` rules."""
    breach = 0.0
    for tie in rules.ties:
        too_soon = _moment(rules, state, tie[0], tie[1], 1) - _moment(
            rules, state, tie[2], tie[3], 0
        )
        if too_soon > 0:
            breach += -(-too_soon // rules.stage_minutes)
    length = len(state.size)
    if rules.lasting[length]:
        while not state.size[length - 1]:
            length -= 1
    return rules.lasting[length], breach


@inner
def _moment(rules: Rules, state: Occupancy, group: int, place: int, side: int) -> int:
    """When one of a group's works begins (side 0) or ends (side 1)."""
    start = state.start[group]
    row = rules.shape_span[rules.shape[state.mode[group], start]] + place
    return start * rules.stage_minutes + rules.spans[row, side]  # type: ignore[no-any-return]


@inner
def moves_at(rules: Rules, group: int, start: int) -> int:
    """How many of a group's works this start would take from their bookings."""
    moves = 0
    for booked in rules.bookings[rules.group_booking[group] : rules.group_booking[group + 1]]:
        moves += booked != start
    return moves
