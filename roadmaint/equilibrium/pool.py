"""Levelling all known pairs: one by one, and where that is slow, all at once."""

from roadmaint.equilibrium.layout import Curves, Pairs, Traffic
from roadmaint.equilibrium.newton import step_together
from roadmaint.equilibrium.shifts import BLOCKED, LEVEL, MOVED, level_pair, settle
from roadmaint.jit import inner

# Pairs share links and undo part of each other's steps, so longer steps settle sooner.
_OVER_RELAXATION = 1.5
_BETWEEN_STEPS, _BETWEEN_SETTLINGS = 8, 24  # sweeps
_REST = 5  # sweeps that skip a pair once it is found level, as three in four then still are
_TRUST = 0.1  # see `level_pair`


@inner
def level_pool(
    curves: Curves, traffic: Traffic, pairs: Pairs, tolerance: float, most_sweeps: int, brake: float
) -> int:
    """Sweep the pool until no pair's segments differ in cost by more than `tolerance`.

    With a `brake`, see `newton.py`, some steps are on all pairs together.
    """
    trust, rest = (0.0, 0) if brake else (_TRUST, _REST)
    count, moved = 0, False
    for sweep in range(most_sweeps):
        # Most pairs have no flow left on their dearer side; they are looked at only now and then.
        everyone = sweep % 32 == 0 or sweep == 3
        if everyone:
            count = pairs.size[0]
        woken = everyone or not moved or not rest
        kept, moved = 0, False
        stretch = _OVER_RELAXATION if sweep and not brake else 1.0
        for place in range(count):
            pair = place if everyone else pairs.active[place]
            if woken or pairs.due[pair] <= sweep:
                outcome = level_pair(curves, traffic, pairs, pair, tolerance, stretch, trust)
                moved |= outcome == MOVED
                if outcome == BLOCKED:
                    continue
                pairs.due[pair] = sweep + 1 + rest if outcome == LEVEL else sweep + 1
            pairs.active[kept] = pair
            kept += 1
        count = kept
        level = woken and not moved
        last = level or sweep == most_sweeps - 1
        if trust and (last or sweep % _BETWEEN_SETTLINGS == 2):
            for pair in range(pairs.size[0]):
                settle(curves, traffic, pairs, pair, 0.0 if last else trust)
        if level:
            return sweep
        if brake and sweep % _BETWEEN_STEPS == _BETWEEN_STEPS // 2:
            step_together(curves, traffic, pairs, count, brake)
    return most_sweeps
