"""Levelling all known pairs: one by one, and where that is slow, all at once."""

from roadmaint.equilibrium.layout import Curves, Pairs, Traffic
from roadmaint.equilibrium.newton import step_together
from roadmaint.equilibrium.shifts import BLOCKED, MOVED, level_pair
from roadmaint.jit import inner

# Pairs share links and undo part of each other's steps, so longer steps settle sooner.
_OVER_RELAXATION = 1.5
_BETWEEN_STEPS = 8  # sweeps


@inner
def level_pool(
    curves: Curves, traffic: Traffic, pairs: Pairs, tolerance: float, most_sweeps: int, brake: float
) -> int:
    """Sweep the pool until no pair's segments differ in cost by more than `tolerance`.

    With a `brake`, see `newton.py`, some steps are on all pairs together.
    """
    count = 0
    for sweep in range(most_sweeps):
        # Most pairs have no flow left on their dearer side; they are looked at only now and then.
        everyone = sweep % 32 == 0 or sweep == 3
        if everyone:
            count = pairs.size[0]
        kept, moved = 0, False
        stretch = _OVER_RELAXATION if sweep and not brake else 1.0
        for place in range(count):
            pair = place if everyone else pairs.active[place]
            outcome = level_pair(curves, traffic, pairs, pair, tolerance, stretch)
            moved |= outcome == MOVED
            if outcome != BLOCKED:
                pairs.active[kept] = pair
                kept += 1
        count = kept
        if not moved:
            return sweep
        if brake and sweep % _BETWEEN_STEPS == _BETWEEN_STEPS // 2:
            step_together(curves, traffic, pairs, count, brake)
    return most_sweeps
