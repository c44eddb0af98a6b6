"""What a network's coordinates are."""

import numpy as np

from roadmaint.model.arrays import Floats

METRES_A_DEGREE = 111_195
_WIDEST_REGION = 6.0  # degrees. Small numbers that spread further are more likely a sketch's


def in_degrees(x: Floats, y: Floats) -> bool:
    """Whether the known points pass for a region's longitudes and latitudes."""
    points = np.column_stack([x, y])
    points = points[np.isfinite(points).all(axis=1)]
    if not len(points) or (np.abs(points) > (180, 90)).any():
        return False
    on_a_grid = (points == points.round(1)).all()
    return bool(not on_a_grid and np.ptp(points, axis=0).max() < _WIDEST_REGION)


def straight_lines(ends: Floats, *, degrees: bool) -> Floats:
    """The distance from x0, y0 to x1, y1 in each row: in metres, if those are degrees."""
    east, north = ends[:, 2] - ends[:, 0], ends[:, 3] - ends[:, 1]
    if not degrees:
        return np.asarray(np.hypot(east, north))
    return np.asarray(METRES_A_DEGREE * np.hypot(east * np.cos(np.radians(ends[:, 1])), north))
