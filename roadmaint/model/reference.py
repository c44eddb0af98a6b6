"""Reference systems. pyproj is slow to import, and is never let onto the internet."""

from collections.abc import Callable
from functools import cache

import numpy as np

from roadmaint.model.arrays import Floats

LON_LAT = "EPSG:4326"
Projection = Callable[[Floats], Floats]  # of points, with a row of x and y for each


def reference_system(text: str) -> str:
    """By its code, if it has one. Raises ValueError if it is unknown."""
    import pyproj

    try:
        found = pyproj.CRS.from_user_input(int(text) if text.isdecimal() else text)
    except pyproj.exceptions.CRSError:
        raise ValueError("is no known reference system, such as EPSG:27700") from None
    code = found.to_authority()
    name = ":".join(code) if code else found.to_wkt()
    return LON_LAT if name == "OGC:CRS84" else name


def is_geographic(system: str) -> bool:
    import pyproj

    return pyproj.CRS(system).is_geographic


@cache
def projection(source: str, target: str) -> Projection:
    """x is always east, and a point that can't be projected comes out infinite."""
    import pyproj
    from pyproj.network import set_network_enabled  # type: ignore[attr-defined]

    set_network_enabled(False)
    transformer = pyproj.Transformer.from_crs(source, target, always_xy=True)
    return lambda points: np.array(transformer.transform(*points.T.tolist())).T.reshape(-1, 2)
