"""Simulated annealing over the works' starts. Rules may be broken on the way, at a price."""

import math
from typing import NamedTuple

import numpy as np

from roadmaint.jit import entry, inner
from roadmaint.scheduling.board import Board, across_stages, stage_breach, stage_delay, toggle
from roadmaint.scheduling.landscape import Clashes, Longs, Prices, Rules
from roadmaint.scheduling.moves import draw, propose


class Cooling(NamedTuple):
    """One run. The temperature falls geometrically from `hot` to `cold`."""

    moves: int
    hot: float
    cold: float
    fine: float  # for each unit by which the rules are broken


@entry
def anneal(
    rules: Rules,
    clashes: Clashes,
    prices: Prices,
    board: Board,
    cooling: Cooling,
    dice: Longs,
    best: Longs,
) -> tuple[float, float]:
    """Run from a fresh board, and leave the best starts that keep the rules in `best`.

    Returns their value, infinite if there were none, and the share of the run that kept the rules.
    """
    value, breach = _lay_out(rules, clashes, prices, board)
    length, order = across_stages(rules, board)
    least, lawful = np.inf, 0
    temperature, decay = cooling.hot, (cooling.cold / cooling.hot) ** (1 / cooling.moves)
    for _ in range(cooling.moves):
        if breach + order < 0.25:
            lawful += 1
            if value + length < least:
                least = value + length
                for group in range(len(best)):
                    best[group] = board.start[group]
        temperature *= decay
        moving = propose(rules, prices, board, dice, temperature)
        if not moving:
            continue
        changed = _exchange(rules, clashes, prices, board, moving)
        more_value, more_breach = 0.0, 0.0
        for stage in board.changed[:changed]:
            more_value += stage_delay(prices, board, stage) - board.delay[stage]
            more_breach += stage_breach(rules, board, stage) - board.breach[stage]
        new_length, new_order = across_stages(rules, board)
        worse = more_value + new_length - length + cooling.fine * (more_breach + new_order - order)
        if worse > 0 and worse > -temperature * math.log((draw(dice, 1 << 30) + 1) / (1 << 30)):
            _exchange(rules, clashes, prices, board, moving)
            continue
        for stage in board.changed[:changed]:
            board.delay[stage] = stage_delay(prices, board, stage)
            board.breach[stage] = stage_breach(rules, board, stage)
        value, breach = value + more_value, breach + more_breach
        length, order = new_length, new_order
    return least, lawful / cooling.moves


@inner
def _lay_out(rules: Rules, clashes: Clashes, prices: Prices, board: Board) -> tuple[float, float]:
    for group in range(len(board.start)):
        for work in rules.group_work[rules.group_start[group] : rules.group_start[group + 1]]:
            for stage in range(board.start[group], board.start[group] + rules.duration[work]):
                toggle(rules, clashes, prices, board, work, stage, 1)
    value, breach = 0.0, 0.0
    for stage in range(len(board.size)):
        board.delay[stage] = stage_delay(prices, board, stage)
        board.breach[stage] = stage_breach(rules, board, stage)
        value += board.delay[stage]
        breach += board.breach[stage]
    return value, breach


@inner
def _exchange(rules: Rules, clashes: Clashes, prices: Prices, board: Board, moving: int) -> int:
    """Give the moving groups their other starts, so that a second call undoes the first.

    Returns the number of stages changed.
    """
    changed = 0
    for place in range(moving):
        group = board.moving[place]
        old, new = board.start[group], board.other_start[place]
        board.start[group], board.other_start[place] = new, old
        for work in rules.group_work[rules.group_start[group] : rules.group_start[group + 1]]:
            length = rules.duration[work]
            for start, other, sign in ((old, new, -1), (new, old, 1)):
                for stage in range(start, start + length):
                    if other <= stage < other + length:
                        continue
                    toggle(rules, clashes, prices, board, work, stage, sign)
                    if not board.touched[stage]:
                        board.touched[stage] = True
                        board.changed[changed] = stage
                        changed += 1
    for stage in board.changed[:changed]:
        board.touched[stage] = False
    return changed
