"""The page on which a person checks where works were placed. It has no script."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from roadmaint.model.arrays import Floats
from roadmaint.model.placement import SURE, Placement, Sketch
from roadmaint.report.pages import render

WIDTH, HEIGHT = 320, 220
_NARROWEST = 260.0  # metres
_MOST_LABELS = 5


def review_page(register: str, placement: Placement, sketches: Mapping[str, Sketch | None]) -> str:
    """The doubtful first. Of those not placed, the ones near a road come before the rest."""
    placed = sorted(placement.placed, key=lambda work: work.confidence)
    groups = {
        "Doubtful": [work for work in placed if work.confidence < SURE],
        "Not placed": sorted(placement.unplaced, key=lambda work: not sketches.get(work.work_id)),
        "Placed": [work for work in placed if work.confidence >= SURE],
    }
    maps = {work: _drawn(sketch) for work, sketch in sketches.items() if sketch}
    return render(
        "review",
        register=register,
        placement=placement,
        groups=groups,
        maps=maps,
        size=(WIDTH, HEIGHT),
    )


def _drawn(sketch: Sketch) -> dict[str, Any]:
    points = sketch.focus
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    metres = max(*(1.4 * np.ptp(points, axis=0) / (WIDTH, HEIGHT)), _NARROWEST / WIDTH)  # a pixel

    def pixels(line: Floats) -> Floats:
        return np.asarray((line - centre) / metres * (1, -1) + (WIDTH / 2, HEIGHT / 2))

    def path(line: Floats) -> str:
        return "M" + "L".join(dict.fromkeys(f"{x:.0f} {y:.0f}" for x, y in pixels(line)))

    labels: dict[str, Floats] = {}
    for line, name in sketch.around:
        if not name or name in labels:
            continue
        for spot in _spots(pixels(line)):
            if all(abs(spot[1] - other[1]) > 14 for other in labels.values()):
                labels.setdefault(name, spot)
    scale = next(
        m for m in (20, 50, 100, 200, 500, 1000, 2000, 5000, 10**4, 10**5, 10**7) if m / metres > 35
    )
    return {
        "around": "".join(path(line) for line, _ in sketch.around),
        "chosen": list(map(path, sketch.chosen)),
        "arrows": [_arrow(pixels(line)) for line in sketch.chosen],
        "work": [path(line) + "h0" for line in sketch.work],
        "is_point": all(len(line) == 1 for line in sketch.work),
        "labels": [(name, *spot.round().tolist()) for name, spot in labels.items()][:_MOST_LABELS],
        "street": sketch.street,
        "scale": (scale, round(scale / metres)),
    }


def _along(line: Floats) -> Floats:
    """Points along a line, of those that are well inside the picture."""
    steps = np.linspace(0, len(line) - 1, 41)
    points = np.column_stack([np.interp(steps, np.arange(len(line)), axis) for axis in line.T])
    return np.asarray(
        points[((points > (50, 16)) & (points < (WIDTH - 50, HEIGHT - 24))).all(axis=1)]
    )


def _spots(line: Floats) -> list[Floats]:
    """For a label, the furthest from the work first."""
    return sorted(
        _along(line), key=lambda spot: -float(np.hypot(*(spot - (WIDTH / 2, HEIGHT / 2))))
    )


def _arrow(line: Floats) -> str | None:
    """Beside the link, on its right, so that two directions show two arrows."""
    seen = _along(line)
    at = len(seen) // 2
    (x, y), (east, south) = (
        (seen[at], seen[at] - seen[at - 1]) if at else (line[0], line[-1] - line[0])
    )
    return f"translate({x:.0f} {y:.0f}) rotate({np.degrees(np.arctan2(south, east)):.0f})"
