"""The annealer's random changes to a schedule."""

import numpy as np

from roadmaint.jit import inner
from roadmaint.scheduling.search.flat_arrays import Longs, Prices, Rules
from roadmaint.scheduling.search.occupancy import Occupancy, moves_at

# Each kind of move takes the draws below its number, out of 100. The rest swap runs of stages.
_NUDGE, _JUMP, _SWAP, _CARRY, _SLIDE = 20, 45, 88, 98, 99
_GOING_BACK, _ANOTHER_MODE = 12, 4  # one move in so many, where a group is booked, or other modes
_TRIES_TO_RETURN = 4  # for each group, in seeking one to send back
_MOST_CARRIED = 4  # groups whose own partners are taken along too


@inner
def draw(dice: Longs, count: int) -> int:
    """A number below `count`, from a linear congruential generator whose state is `dice[0]`."""
    state = np.uint64(dice[0]) * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    dice[0] = np.int64(state)
    return (np.int64(state >> np.uint64(33)) * count) >> 31  # type: ignore[return-value]


@inner
def propose(
    rules: Rules, prices: Prices, state: Occupancy, dice: Longs, temperature: float, moves: int
) -> int:
    """Fill `state.moving` and what goes with it, and return how many groups move: maybe none.

    `moves` is the number of works that are away from their bookings.
    """
    kind, group = draw(dice, 100), rules.movable[draw(dice, len(rules.movable))]
    start, mode = state.start[group], state.mode[group]
    modes = rules.group_mode[group + 1] - rules.group_mode[group]
    anywhere = rules.first[mode] + draw(dice, rules.last[mode] - rules.first[mode] + 1)
    if modes > 1 and not draw(dice, _ANOTHER_MODE):
        other = (
            rules.group_mode[group]
            + (mode - rules.group_mode[group] + 1 + draw(dice, modes - 1)) % modes
        )
        same_end = start + rules.length[mode] - rules.length[other]
        _add(rules, state, 0, group, (start, same_end, anywhere)[draw(dice, 3)])
        state.other_mode[0], moving = other, 1
    elif moves_at(rules, group, start) and not draw(dice, _GOING_BACK):
        moving = _add(rules, state, 0, group, rules.bookings[rules.group_booking[group]])
    elif kind < _NUDGE:
        moving = _add(rules, state, 0, group, start + (1 + draw(dice, 2)) * (2 * draw(dice, 2) - 1))
    elif kind < _JUMP:
        moving = _add(rules, state, 0, group, anywhere)
    elif kind < _SWAP:
        moving = _swap(rules, state, dice, group)
    elif kind < _CARRY:
        step = anywhere - start if draw(dice, 3) else 2 * draw(dice, 2) - 1
        moving = _carry(rules, prices, state, group, step, temperature * draw(dice, 4))
    elif kind < _SLIDE:
        step = 2 * draw(dice, 2) - 1
        moving = _slide(rules, state, min(start, anywhere), max(start, anywhere), step)
    else:
        moving = _swap_runs(rules, state, start, anywhere, 1 + draw(dice, 2 * rules.length[mode]))
    moving = _within_moves(rules, state, dice, moving, moves)
    for place in range(moving):
        start, mode = state.other_start[place], state.other_mode[place]
        if not rules.first[mode] <= start <= rules.last[mode] or rules.shape[mode, start] < 0:
            return 0
    return moving


@inner
def more_moves(rules: Rules, state: Occupancy, moving: int) -> int:
    """Those that a proposal adds."""
    more = 0
    for place in range(moving):
        group = state.moving[place]
        more += moves_at(rules, group, state.other_start[place])
        more -= moves_at(rules, group, state.start[group])
    return more


@inner
def _within_moves(rules: Rules, state: Occupancy, dice: Longs, moving: int, moves: int) -> int:
    """Send others back to their bookings, to pay for a proposal that would move too many."""
    over = moves + more_moves(rules, state, moving) - rules.most_moves
    if over <= 0:
        return moving
    if over > 2:
        return 0
    for _ in range(_TRIES_TO_RETURN * len(rules.movable)):
        group = rules.movable[draw(dice, len(rules.movable))]
        away = moves_at(rules, group, state.start[group])
        if away and not _is_moving(state, moving, group):
            booked = rules.bookings[rules.group_booking[group]]
            moving = _add(rules, state, moving, group, booked)
            over -= away - moves_at(rules, group, booked)
            if over <= 0:
                within = moves + more_moves(rules, state, moving) <= rules.most_moves
                return moving if within else 0
    return 0


@inner
def _add(rules: Rules, state: Occupancy, moving: int, group: int, start: int) -> int:
    """A group that has only one start is passed over."""
    mode = state.mode[group]
    state.moving[moving], state.other_start[moving], state.other_mode[moving] = group, start, mode
    if rules.first[mode] < rules.last[mode] and start != state.start[group]:
        return moving + 1
    return moving


@inner
def _swap(rules: Rules, state: Occupancy, dice: Longs, one: int) -> int:
    """Each of two groups takes the other's start, or else its end."""
    other = rules.movable[draw(dice, len(rules.movable))]
    longer = rules.length[state.mode[one]] - rules.length[state.mode[other]]
    moving = _add(rules, state, 0, one, state.start[other] - longer * draw(dice, 2))
    return _add(rules, state, moving, other, state.start[one] + longer * draw(dice, 2))


@inner
def _carry(
    rules: Rules, prices: Prices, state: Occupancy, first: int, step: int, bond: float
) -> int:
    """A group moves with those that overlap it and save more than `bond` by that, and theirs.

    One at a time they could never move, as the first to go would lose the saving.
    """
    moving, place = _add(rules, state, 0, first, state.start[first] + step), 0
    while place < min(moving, _MOST_CARRIED):
        group = state.moving[place]
        place += 1
        start, mode = state.start[group], state.mode[group]
        weekday = prices.weekday[start]
        terms = prices.terms[weekday, prices.place[weekday, _first_piece(rules, state, group)]]
        for other in rules.movable:
            theirs = state.mode[other]
            if (
                start - rules.length[theirs] < state.start[other] < start + rules.length[mode]
                and terms[prices.place[weekday, _first_piece(rules, state, other)]] < -bond
                and not _is_moving(state, moving, other)
            ):
                moving = _add(rules, state, moving, other, state.start[other] + step)
    return moving


@inner
def _first_piece(rules: Rules, state: Occupancy, group: int) -> int:
    shape = rules.shape[state.mode[group], state.start[group]]
    return rules.entries[rules.shape_entry[shape], 0]  # type: ignore[no-any-return]


@inner
def _is_moving(state: Occupancy, moving: int, group: int) -> bool:
    found = False
    for other in state.moving[:moving]:
        found |= other == group
    return found


@inner
def _slide(rules: Rules, state: Occupancy, first: int, last: int, step: int) -> int:
    """All that start between two stages move by one, and so stay together."""
    moving = 0
    for group in rules.movable:
        if first <= state.start[group] <= last:
            moving = _add(rules, state, moving, group, state.start[group] + step)
    return moving


@inner
def _swap_runs(rules: Rules, state: Occupancy, one: int, other: int, length: int) -> int:
    """All that start in one run of stages change places with all that start in another."""
    moving = 0
    for group in rules.movable:
        start = state.start[group]
        if one <= start < one + length:
            moving = _add(rules, state, moving, group, start + other - one)
        elif other <= start < other + length:
            moving = _add(rules, state, moving, group, start + one - other)
    return moving
