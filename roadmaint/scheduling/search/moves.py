"""The annealer's random changes to a schedule."""

import numpy as np

from roadmaint.jit import inner
from roadmaint.scheduling.search.flat_arrays import Longs, Prices, Rules
from roadmaint.scheduling.search.occupancy import Occupancy

# Each kind of move takes the draws below its number, out of 100. The rest swap spells.
_NUDGE, _JUMP, _SWAP, _CARRY, _SLIDE = 20, 45, 88, 98, 99
_MOST_CARRIED = 4  # groups whose own partners are taken along too


@inner
def draw(dice: Longs, count: int) -> int:
    """A number below `count`, from a linear congruential generator whose state is `dice[0]`."""
    state = np.uint64(dice[0]) * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    dice[0] = np.int64(state)
    return (np.int64(state >> np.uint64(33)) * count) >> 31  # type: ignore[return-value]


@inner
def propose(rules: Rules, prices: Prices, state: Occupancy, dice: Longs, temperature: float) -> int:
    """Fill `state.moving` and `state.other_start`, and return how many groups move: maybe none."""
    kind, group = draw(dice, 100), draw(dice, len(state.start))
    start = state.start[group]
    anywhere = rules.first[group] + draw(dice, rules.last[group] - rules.first[group] + 1)
    if kind < _NUDGE:
        moving = _add(state, 0, group, start + (1 + draw(dice, 2)) * (2 * draw(dice, 2) - 1))
    elif kind < _JUMP:
        moving = _add(state, 0, group, anywhere)
    elif kind < _SWAP:
        moving = _swap(rules, state, dice, group)
    elif kind < _CARRY:
        step = anywhere - start if draw(dice, 3) else 2 * draw(dice, 2) - 1
        moving = _carry(rules, prices, state, group, step, temperature * draw(dice, 4))
    elif kind < _SLIDE:
        moving = _slide(state, min(start, anywhere), max(start, anywhere), 2 * draw(dice, 2) - 1)
    else:
        moving = _swap_spells(state, start, anywhere, 1 + draw(dice, 2 * rules.length[group]))
    for place in range(moving):
        group = state.moving[place]
        if not rules.first[group] <= state.other_start[place] <= rules.last[group]:
            return 0
    return moving


@inner
def _add(state: Occupancy, moving: int, group: int, start: int) -> int:
    state.moving[moving] = group
    state.other_start[moving] = start
    return moving + (start != state.start[group])  # type: ignore[no-any-return]


@inner
def _swap(rules: Rules, state: Occupancy, dice: Longs, one: int) -> int:
    """Each of two groups takes the other's start, or else its end."""
    other = draw(dice, len(state.start))
    longer = rules.length[one] - rules.length[other]
    moving = _add(state, 0, one, state.start[other] - longer * draw(dice, 2))
    return _add(state, moving, other, state.start[one] + longer * draw(dice, 2))


@inner
def _carry(
    rules: Rules, prices: Prices, state: Occupancy, first: int, step: int, bond: float
) -> int:
    """A group moves with those that overlap it and save more than `bond` by that, and theirs.

    One at a time they could never move, as the first to go would lose the saving.
    """
    moving, place = _add(state, 0, first, state.start[first] + step), 0
    while place < min(moving, _MOST_CARRIED):
        group = state.moving[place]
        place += 1
        start, work = state.start[group], rules.group_work[rules.group_start[group]]
        for other in range(len(state.start)):
            if (
                prices.terms[work, rules.group_work[rules.group_start[other]]] < -bond
                and start - rules.length[other] < state.start[other] < start + rules.length[group]
                and not _is_moving(state, moving, other)
            ):
                moving = _add(state, moving, other, state.start[other] + step)
    return moving


@inner
def _is_moving(state: Occupancy, moving: int, group: int) -> bool:
    found = False
    for other in state.moving[:moving]:
        found |= other == group
    return found


@inner
def _slide(state: Occupancy, first: int, last: int, step: int) -> int:
    """All that start between two stages move by one, and so stay together."""
    moving = 0
    for group in range(len(state.start)):
        if first <= state.start[group] <= last:
            moving = _add(state, moving, group, state.start[group] + step)
    return moving


@inner
def _swap_spells(state: Occupancy, one: int, other: int, length: int) -> int:
    """All that start in one run of stages change places with all that start in another."""
    moving = 0
    for group in range(len(state.start)):
        start = state.start[group]
        if one <= start < one + length:
            moving = _add(state, moving, group, start + other - one)
        elif other <= start < other + length:
            moving = _add(state, moving, group, start + one - other)
    return moving
