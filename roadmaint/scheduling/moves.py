"""The annealer's random changes to a schedule."""

import numpy as np

from roadmaint.jit import inner
from roadmaint.scheduling.board import Board
from roadmaint.scheduling.landscape import Longs, Prices, Rules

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
def propose(rules: Rules, prices: Prices, board: Board, dice: Longs, temperature: float) -> int:
    """Fill `board.moving` and `board.other_start`, and return how many groups move: maybe none."""
    kind, group = draw(dice, 100), draw(dice, len(board.start))
    start = board.start[group]
    anywhere = rules.first[group] + draw(dice, rules.last[group] - rules.first[group] + 1)
    if kind < _NUDGE:
        moving = _add(board, 0, group, start + (1 + draw(dice, 2)) * (2 * draw(dice, 2) - 1))
    elif kind < _JUMP:
        moving = _add(board, 0, group, anywhere)
    elif kind < _SWAP:
        moving = _swap(rules, board, dice, group)
    elif kind < _CARRY:
        step = anywhere - start if draw(dice, 3) else 2 * draw(dice, 2) - 1
        moving = _carry(rules, prices, board, group, step, temperature * draw(dice, 4))
    elif kind < _SLIDE:
        moving = _slide(board, min(start, anywhere), max(start, anywhere), 2 * draw(dice, 2) - 1)
    else:
        moving = _swap_spells(board, start, anywhere, 1 + draw(dice, 2 * rules.length[group]))
    for place in range(moving):
        group = board.moving[place]
        if not rules.first[group] <= board.other_start[place] <= rules.last[group]:
            return 0
    return moving


@inner
def _add(board: Board, moving: int, group: int, start: int) -> int:
    board.moving[moving] = group
    board.other_start[moving] = start
    return moving + (start != board.start[group])  # type: ignore[no-any-return]


@inner
def _swap(rules: Rules, board: Board, dice: Longs, one: int) -> int:
    """Each of two groups takes the other's start, or else its end."""
    other = draw(dice, len(board.start))
    longer = rules.length[one] - rules.length[other]
    moving = _add(board, 0, one, board.start[other] - longer * draw(dice, 2))
    return _add(board, moving, other, board.start[one] + longer * draw(dice, 2))


@inner
def _carry(rules: Rules, prices: Prices, board: Board, first: int, step: int, bond: float) -> int:
    """A group moves with those that overlap it and save more than `bond` by that, and theirs.

    One at a time they could never move, as the first to go would lose the saving.
    """
    moving, place = _add(board, 0, first, board.start[first] + step), 0
    while place < min(moving, _MOST_CARRIED):
        group = board.moving[place]
        place += 1
        start, work = board.start[group], rules.group_work[rules.group_start[group]]
        for other in range(len(board.start)):
            if (
                prices.terms[work, rules.group_work[rules.group_start[other]]] < -bond
                and start - rules.length[other] < board.start[other] < start + rules.length[group]
                and not _is_moving(board, moving, other)
            ):
                moving = _add(board, moving, other, board.start[other] + step)
    return moving


@inner
def _is_moving(board: Board, moving: int, group: int) -> bool:
    found = False
    for other in board.moving[:moving]:
        found |= other == group
    return found


@inner
def _slide(board: Board, first: int, last: int, step: int) -> int:
    """All that start between two stages move by one, and so stay together."""
    moving = 0
    for group in range(len(board.start)):
        if first <= board.start[group] <= last:
            moving = _add(board, moving, group, board.start[group] + step)
    return moving


@inner
def _swap_spells(board: Board, one: int, other: int, length: int) -> int:
    """All that start in one run of stages change places with all that start in another."""
    moving = 0
    for group in range(len(board.start)):
        start = board.start[group]
        if one <= start < one + length:
            moving = _add(board, moving, group, start + other - one)
        elif other <= start < other + length:
            moving = _add(board, moving, group, start + one - other)
    return moving
