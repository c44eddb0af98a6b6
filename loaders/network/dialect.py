"""What a links file's surroundings, and its coordinates, say about its units."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from roadmaint.loaders.tables.table import Table
from roadmaint.loaders.tables.units import METRES
from roadmaint.model.arrays import Floats
from roadmaint.model.coordinates import in_degrees, straight_lines
from roadmaint.options.loading import LoadOptions

PROJECTED = "the coordinates' own"
_DETOUR = (0.9, 1.45)  # a usual link's length over its straight line; narrow enough to tell miles
_ROUGH_DETOUR = (0.7, 2.5)
_LEAST_PROJECTED = 10_000  # smaller coordinates may be a sketch's


class Dialect(NamedTuple):
    gmns: bool
    from_osm: bool  # written by osm2gmns, in metres and km/h
    units: Mapping[str, str]  # of "length" and "speed", from config.csv
    measured: str | None = None  # the unit of length that the coordinates show


def stated_unit(quantity: str, table: Table, dialect: Dialect, options: LoadOptions) -> str | None:
    """A flag beats a heading, which beats the config file."""
    if quantity == "length":
        return options.length_unit or table.unit("length") or dialect.units.get(quantity)
    return options.speed_unit or table.unit("free_speed") or dialect.units.get(quantity)


def measured_unit(length: Floats, ends: Floats, shapes: Sequence[tuple[float, ...]]) -> str | None:
    """`ends` has x0, y0, x1, y1 for each link; where they are unknown, its shape's stand in."""
    for link in np.flatnonzero(np.isnan(ends).any(axis=1)).tolist():
        ends[link] = shapes[link][:2] + shapes[link][-2:] if shapes[link] else np.nan
    degrees = in_degrees(ends[:, ::2].ravel(), ends[:, 1::2].ravel())
    with np.errstate(all="ignore"):
        detour = length / straight_lines(ends, degrees=degrees)
    known = np.isfinite(detour) & (detour > 0)
    if not known.any():
        return None
    usual = float(np.median(detour[known]))
    if not degrees:
        large = np.abs(ends[known]).max() > _LEAST_PROJECTED
        return PROJECTED if large and _DETOUR[0] <= usual <= _DETOUR[1] else None
    for (least, most), names in ((_DETOUR, METRES), (_ROUGH_DETOUR, ("metres", "feet"))):
        if fits := [name for name in names if least <= usual * METRES[name] <= most]:
            return fits[0]
    return None
