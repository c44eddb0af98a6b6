"""Simulated annealing over the works' starts. Rules may be broken on the way, at a price."""

import math
from typing import NamedTuple

import numpy as np

from roadmaint.jit import entry, inner
from roadmaint.scheduling.search.flat_arrays import Clashes, Longs, Prices, Rules
from roadmaint.scheduling.search.moves import draw, propose
from roadmaint.scheduling.search.occupancy import (
    Occupancy,
    across_stages,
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
    """Run from a fresh state, and leave the best starts that keep the rules in `best`.

    Returns their value, infinite if there were none, and the share of the run that kept the rules.
    """
    value, breach = _lay_out(rules, clashes, prices, state)
    length, order = across_stages(rules, state)
    least, lawful = np.inf, 0
    temperature, decay = cooling.hot, (cooling.cold / cooling.hot) ** (1 / cooling.moves)
    for _ in range(cooling.moves):
        if breach + order < 0.25:
            lawful += 1
            if value + length < least:
                least = value + length
                for group in range(len(best)):
                    best[group] = state.start[group]
        temperature *= decay
        moving = propose(rules, prices, state, dice, temperature)
        if not moving:
            continue
        changed = _exchange(rules, clashes, prices, state, moving)
        more_value, more_breach = 0.0, 0.0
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
        length, order = new_length, new_order
    return least, lawful / cooling.moves


@inner
def _lay_out(
    rules: Rules, clashes: Clashes, prices: Prices, state: Occupancy
) -> tuple[float, float]:
    for group in range(len(state.start)):
        for work in rules.group_work[rules.group_start[group] : rules.group_start[group + 1]]:
            for stage in range(state.start[group], state.start[group] + rules.duration[work]):
                toggle(rules, clashes, prices, state, work, stage, 1)
    value, breach = 0.0, 0.0
    for stage in range(len(state.size)):
        state.delay[stage] = stage_delay(prices, state, stage)
        state.breach[stage] = stage_breach(rules, state, stage)
        value += state.delay[stage]
        breach += state.breach[stage]
    return value, breach


@inner
def _exchange(rules: Rules, clashes: Clashes, prices: Prices, state: Occupancy, moving: int) -> int:
    """Give the moving groups their other starts, so that a second call undoes the first.

    Returns the number of stages changed.
    """
    changed = 0
    for place in range(moving):
        group = state.moving[place]
        old, new = state.start[group], state.other_start[place]
        state.start[group], state.other_start[place] = new, old
        for work in rules.group_work[rules.group_start[group] : rules.group_start[group + 1]]:
            length = rules.duration[work]
            for start, other, sign in ((old, new, -1), (new, old, 1)):
                for stage in range(start, start + length):
                    if other <= stage < other + length:
                        continue
                    toggle(rules, clashes, prices, state, work, stage, sign)
                    if not state.touched[stage]:
                        state.touched[stage] = True
                        state.changed[changed] = stage
                        changed += 1
    for stage in state.changed[:changed]:
        state.touched[stage] = False
    return changed
