"""Units, under the names that headings and cells give them."""

import re

from roadmaint.model.network import HOURS_PER_UNIT

METRES = {"metres": 1.0, "km": 1000.0, "feet": 0.3048, "miles": 1609.344}
METRES_AN_HOUR = {"kph": 1000.0, "mph": 1609.344, "mps": 3600.0}
DAYS = {"hours": 1 / 24, "days": 1.0, "nights": 1.0, "shifts": 1.0, "weeks": 7.0}
DAYS |= {"fortnights": 14.0, "months": 365.25 / 12, "years": 365.25}
MONEY = {"units": 1.0, "thousands": 1e3, "millions": 1e6}
SIZES = {"length": METRES, "speed": METRES_AN_HOUR, "time": HOURS_PER_UNIT, "money": MONEY}
CURRENCY = re.compile(r"[$€£¥₹]|\b(?:gbp|usd|eur|cad|aud|nzd|chf|sek|nok|dkk|pln)\b", re.I)

_HOURS = "h|hrs?|hours?"
# By quantity and unit: a pattern for its spellings.
_SPELLINGS = {
    "length": {
        "metres": "m|met(re|er)s?",
        "km": "km|kilomet(re|er)s?",
        "feet": "ft|f(oo|ee)t",
        "miles": "mi|miles?",
    },
    "speed": {"kph": "km?ph|kmh|km/hr?", "mph": "mph|mi/hr?", "mps": "mps|m/s"},
    "time": {
        "seconds": "s|secs?|seconds?",
        "minutes": "mins?|minutes?",
        "centihours": "centihours",
        "hours": _HOURS,
    },
    "span": {
        "stages": "stages?",
        "hours": _HOURS,
        "working days": "(work(ing)?|business|week) ?days?|wd",
        "days": "(calendar )?days?|d",
        "nights": "nights?",
        "shifts": "(day |night )?shifts?",
        "weeks": "w|wks?|weeks?",
        "fortnights": "fortnights?",
        "months": "mo|mths?|months?",
        "years": "yrs?|years?",
    },
    "share": {"%": "%|pct|per ?cent(age)?"},
    "money": {
        "units": "¤|pounds|dollars|euros?",
        "thousands": "¤? ?(k|['’,]?000['’]?s?|thousands?) ?¤?",
        "millions": "¤? ?(m|mn|mio|millions?) ?¤?",
    },
    "capacity": {
        "link": r"(.*\b)?(all lanes|total|whole|per (link|direction))",
        "lane": r"(.*\b)?((per|each|a|one) |/)(lane|ln)\b.*|(v|pc)phpl",
        "an hour": "(veh(icle)?s?|pc[eu]?s?|cars)( ?/ ?| per | an )(h|hr|hour)|(v|pc)ph",
    },
}
_NUMBER_AND_WORDS = re.compile(r"(.*?\d)[ -]*([^\W\d_][^\d]*)")


def named(text: str, quantity: str) -> str | None:
    """The unit of this quantity that a text spells, if it spells one."""
    text = CURRENCY.sub("¤", text.replace("_", " ")).casefold().strip(" .").removeprefix("in ")
    spellings = _SPELLINGS.get(quantity, {})
    return next((unit for unit in spellings if re.fullmatch(spellings[unit], text)), None)


def split(cell: str, quantity: str) -> tuple[str, str | None]:
    """A cell such as `10 days`, as its number and its unit."""
    parts = _NUMBER_AND_WORDS.fullmatch(cell) if cell[-1:].isalpha() or cell[-1:] == "." else None
    unit = parts and named(parts[2], quantity)
    return (parts[1], unit) if parts and unit else (cell, None)


def in_days(count: float, unit: str) -> float:
    """About how long a duration takes. Five working days count as a week."""
    if unit == "working days":
        return count // 5 * 7 + count % 5
    days = count * DAYS[unit]
    return max(round(days), 1) if unit in ("months", "years") else days
