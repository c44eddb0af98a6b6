"""Units of length, speed and time, under the names that files give them."""

from roadmaint.model.network import HOURS_PER_UNIT

METRES = {"metres": 1.0, "km": 1000.0, "feet": 0.3048, "miles": 1609.344}
METRES_AN_HOUR = {"kph": 1000.0, "mph": 1609.344, "mps": 3600.0}
_SIZES = {"length": METRES, "speed": METRES_AN_HOUR, "time": HOURS_PER_UNIT, "share": {"%": 0.01}}
_SPELLINGS = {
    "metres": "m metre meter meters",
    "km": "kilometre kilometres kilometer kilometers",
    "feet": "ft foot",
    "miles": "mi mile",
    "kph": "kmh km/h km/hr kmph",
    "mph": "mi/h mi/hr",
    "mps": "m/s",
    "seconds": "s sec secs second",
    "minutes": "min mins minute",
    "centihours": "",
    "hours": "h hr hrs hour",
    "%": "pct percent",
}
_NAMES = {word: name for name, words in _SPELLINGS.items() for word in (name, *words.split())}


def named(text: str, quantity: str) -> str | None:
    """The unit of this quantity that a text spells, if it spells one."""
    name = _NAMES.get(text.casefold().strip(" .").removeprefix("in "))
    return name if name in _SIZES.get(quantity, ()) else None
