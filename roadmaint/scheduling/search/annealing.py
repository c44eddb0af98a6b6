"""Simulated annealing over the works' starts. Rules may be broken on the way, at a price."""

import math
from typing import NamedTuple

import numpy as np

from roadmaint.jit import entry, inner
from roadmaint.scheduling.search.flat_arrays import Clashes, Longs, Prices, Rules
from roadmaint.scheduling.search.moves import draw, more_moves, propose
from roadmaint.scheduling.search.occupancy import (
    Occupancy,
    across_stages,
    moves_at,
    stage_breach,
    stage_delay,
    toggle,
)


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
    state: Occupancy,
    cooling: Cooling,
    dice: Longs,
    best: Longs,
) -> tuple[float, float]:
    """Run from a fresh state, and leave the best starts and modes that keep the rules in `best`.

    Returns their value, infinite if there were none, and the share of the run that kept the rules.
    """
    value, breach, moves = _lay_out(rules, clashes, prices, state)
    length, order = across_stages(rules, state)
    least, lawful = np.inf, 0
    temperature, decay = cooling.hot, (cooling.cold / cooling.hot) ** (1 / cooling.moves)
    for _ in range(cooling.moves):
        if breach + order < 0.25:
            lawful += 1
            if value + length < least:
                least = value + length
                for group in range(len(state.start)):
                    best[0, group], best[1, group] = state.start[group], state.mode[group]
        temperature *= decay
        moving = propose(rules, prices, state, dice, temperature, moves)
        if not moving:
            continue
        more = more_moves(rules, state, moving)
        more_value, more_breach = rules.move_price * more, 0.0
        for place in range(moving):
            more_value += rules.price[state.other_mode[place]]
            more_value -= rules.price[state.mode[state.moving[place]]]
        changed = _exchange(rules, clashes, prices, state, moving)
        for stage in state.changed[:changed]:
            more_value += stage_delay(prices, state, stage) - state.delay[stage]
            more_breach += stage_breach(rules, state, stage) - state.breach[stage]
        new_length, new_order = across_stages(rules, state)
        worse = more_value + new_length - length + cooling.fine * (more_breach + new_order - order)
        if worse > 0 and worse > -temperature * math.log((draw(dice, 1 << 30) + 1) / (1 << 30)):
            _exchange(rules, clashes, prices, state, moving)
            continue
        for stage in state.changed[:changed]:
            state.delay[stage] = stage_delay(prices, state, stage)
            state.breach[stage] = stage_breach(rules, state, stage)
        value, breach = value + more_value, breach + more_breach
        length, order, moves = new_length, new_order, moves + more
    return least, lawful / cooling.moves


@inner
def _lay_out(
    rules: Rules, clashes: Clashes, prices: Prices, state: Occupancy
) -> tuple[float, float, int]:
    value, breach, moves = 0.0, 0.0, 0
    for group in range(len(state.start)):
        start, mode = state.start[group], state.mode[group]
        moves += moves_at(rules, group, start)
        value += rules.price[mode]
        shape = rules.shape[mode, start]
        for part in rules.entries[rules.shape_entry[shape] : rules.shape_entry[shape + 1]]:
            for stage in range(start + part[1], start + part[1] + part[2]):
                toggle(rules, clashes, prices, state, part[0], stage, 1)
    for stage in range(len(state.size)):
        state.delay[stage] = stage_delay(prices, state, stage)
        state.breach[stage] = stage_breach(rules, state, stage)
        value += state.delay[stage]
        breach += state.breach[stage]
    return value + rules.move_price * moves, breach, moves


@inner
def _exchange(rules: Rules, clashes: Clashes, prices: Prices, state: Occupancy, moving: int) -> int:
    """Give the moving groups their other starts, so that a second call undoes the first.

    Returns the number of stages changed.
    """
    changed = 0
    for place in range(moving):
        group = state.moving[place]
        old, new = state.start[group], state.other_start[place]
        was, now = state.mode[group], state.other_mode[place]
        state.start[group], state.other_start[place] = new, old
        state.mode[group], state.other_mode[place] = now, was
        before, after = rules.shape[was, old], rules.shape[now, new]
        for start, other, shape, sign in ((old, new, before, -1), (new, old, after, 1)):
            for part in rules.entries[rules.shape_entry[shape] : rules.shape_entry[shape + 1]]:
                for stage in range(start + part[1], start + part[1] + part[2]):
                    if before == after and 0 <= stage - other - part[1] < part[2]:
                        continue
                    toggle(rules, clashes, prices, state, part[0], stage, sign)
                    if not state.touched[stage]:
                        state.touched[stage] = True
                        state.changed[changed] = stage
                        changed += 1
    for stage in state.changed[:changed]:
        state.touched[stage] = False
    return changed
