"""Directions of travel, as a register words them."""

import math
import re

from roadmaint.loaders.tables.schema import key

BOTH, FORWARD = "both", "forward"

_POINTS = ("north", "northeast", "east", "southeast", "south", "southwest", "west", "northwest")
_BEARINGS = {
    spelling + ending: 45.0 * place
    for place, point in enumerate(_POINTS)
    for spelling, endings in (
        (point, ("", "bound", "b", "wards", "ward")),
        (re.sub("orth|outh|ast|est", "", point), ("", "b", "bound")),
    )
    for ending in endings
}
_WORDS = {
    BOTH: "both|bothways|bothdirections|twoway|2way|bidirectional|all|alldirections",
    FORWARD: "forwards?|oneway|1way|onedirection|asdrawn|single",
}


def direction_of(text: str) -> str | float:
    """BOTH, FORWARD, or a bearing in degrees from north. Raises ValueError."""
    word = key(text).removesuffix("only")
    for direction, pattern in _WORDS.items():
        if re.fullmatch(pattern, word):
            return direction
    if word in _BEARINGS:
        return _BEARINGS[word]
    parts = [_BEARINGS.get(key(part)) for part in re.split(r"[/&,+]| and ", text)]
    if len(parts) == 2 and None not in parts and turn(parts[0] or 0, parts[1] or 0) == 180:
        return BOTH
    raise ValueError(
        "is no direction; write both, forward or a compass word, or map it with --mapping"
    )


def is_direction(text: str) -> bool:
    try:
        direction_of(text)
    except ValueError:
        return False
    return len(text) > 1


def bearing(east: float, north: float) -> float:
    return math.degrees(math.atan2(east, north)) % 360


def turn(one: float, other: float) -> float:
    """The angle between two bearings, from 0 to 180."""
    return abs((one - other + 180) % 360 - 180)
