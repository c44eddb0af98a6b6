"""What a network's coordinates are."""

import numpy as np

from roadmaint.model.arrays import Floats

_WIDEST_REGION = 6.0  # degrees. Small numbers that spread further are more likely a sketch's


def in_degrees(x: Floats, y: Floats) -> bool:
    """Whether the known points pass for a region's longitudes and latitudes."""
    points = np.column_stack([x, y])
    points = points[np.isfinite(points).all(axis=1)]
    if not len(points) or (np.abs(points) > (180, 90)).any():
        return False
    on_a_grid = (points == points.round(1)).all()
    return bool(not on_a_grid and np.ptp(points, axis=0).max() < _WIDEST_REGION)
