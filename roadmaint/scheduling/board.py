"""A schedule that the annealer changes in place, with running sums for each stage."""

from typing import NamedTuple

import numpy as np

from roadmaint.jit import inner
from roadmaint.model.arrays import Flags, Floats
from roadmaint.scheduling.landscape import Clashes, Longs, Prices, Rules, slot_of


class Board(NamedTuple):
    """All by stage, unless it says otherwise."""

    start: Longs  # by group
    works: Longs  # by stage and place
    size: Longs
    key: Longs
    estimate: Floats
    crews: Floats
    spend: Floats
    clashes: Longs
    inside: Longs  # by stage and larger clash: how many of its works are under way
    delay: Floats  # as of the last move that was kept
    breach: Floats  # likewise: how far the stage is from keeping the rules
    touched: Flags
    changed: Longs  # scratch: the stages that a move touched
    moving: Longs  # scratch: the groups that a move takes
    other_start: Longs  # scratch, by entry of `moving`: where it goes, and then where it was


def new_board(rules: Rules, clashes: Clashes, start: Longs) -> Board:
    stages, groups = len(rules.most), len(start)

    def longs(*shape: int) -> Longs:
        return np.zeros(shape, dtype=np.int64)

    return Board(
        start=start.copy(),
        works=longs(stages, len(rules.duration)),
        size=longs(stages),
        key=longs(stages),
        estimate=np.zeros(stages),
        crews=np.zeros(stages),
        spend=np.zeros(stages),
        clashes=longs(stages),
        inside=longs(stages, len(clashes.size)),
        delay=np.zeros(stages),
        breach=np.zeros(stages),
        touched=np.zeros(stages, dtype=np.bool_),
        changed=longs(stages),
        moving=longs(groups + 2),
        other_start=longs(groups + 2),
    )


@inner
def toggle(
    rules: Rules, clashes: Clashes, prices: Prices, board: Board, work: int, stage: int, sign: int
) -> None:
    """Put a work into a stage (sign 1) or take it out (sign -1)."""
    works, count = board.works[stage], board.size[stage]
    estimate, clashing = prices.terms[work, work], 0
    if sign < 0:
        count -= 1
        for place in range(count):
            works[place] = works[count] if works[place] == work else works[place]
    for other in works[:count]:
        estimate += prices.terms[work, other]
        clashing += clashes.pair[work, other]
    if sign > 0:
        works[count] = work
    for clash in clashes.larger[clashes.start[work] : clashes.start[work + 1]]:
        before = board.inside[stage, clash]
        board.inside[stage, clash] = before + sign
        clashing += max(before, before + sign) == clashes.size[clash]
    board.size[stage] += sign
    board.key[stage] ^= prices.work_key[work]
    board.estimate[stage] += sign * estimate
    board.crews[stage] += sign * rules.crews[work]
    board.spend[stage] += sign * rules.spend[work]
    board.clashes[stage] += sign * clashing


@inner
def stage_delay(prices: Prices, board: Board, stage: int) -> float:
    """The true delay where it is known. Otherwise, the estimate."""
    slot = slot_of(prices, board.key[stage] ^ prices.stage_key[stage])
    if prices.keys[slot]:
        return prices.delays[slot]  # type: ignore[no-any-return]
    return prices.scale[stage] * board.estimate[stage]  # type: ignore[no-any-return]


@inner
def stage_breach(rules: Rules, board: Board, stage: int) -> float:
    """0 within the rules; otherwise at least 1/2, so that a sum of them shows any."""
    breach = board.clashes[stage] + max(board.size[stage] - rules.most[stage, 0], 0.0)
    over = max(board.crews[stage] - rules.most[stage, 1], 0.0)
    over += max(board.spend[stage] - rules.most[stage, 2], 0.0)
    return breach + (0.5 + over if over else 0.0)  # type: ignore[no-any-return]


@inner
def across_stages(rules: Rules, board: Board) -> tuple[float, float]:
    """What no single stage accounts for: the schedule's length, and broken `after` rules."""
    breach = 0.0
    for lag in rules.lags:
        breach += max(board.start[lag[0]] + lag[2] - board.start[lag[1]], 0)
    length = len(board.size)
    if rules.lasting[length]:
        while not board.size[length - 1]:
            length -= 1
    return rules.lasting[length], breach
