"""What a user can say about their files."""

import math
from dataclasses import dataclass

from roadmaint.errors import InputError
from roadmaint.loaders.units import METRES, METRES_AN_HOUR
from roadmaint.model.network import HOURS_PER_UNIT
from roadmaint.wording import flag

_AMOUNTS = (
    "toll_factor",
    "distance_factor",
    "demand_factor",
    "default_b",
    "default_power",
    "missing_time",
)
_CHOICES = {
    "time_unit": tuple(HOURS_PER_UNIT),
    "length_unit": tuple(METRES),
    "speed_unit": tuple(METRES_AN_HOUR),
    "capacity_per": ("lane", "link"),
    "direction": ("one-way", "two-way"),
    "demand_ids": ("nodes", "zones"),
    "within_zone": ("omit", "refuse"),
    "zero_capacity": ("closed", "unlimited"),
    "decimal": ("point", "comma"),
    "date_order": ("dmy", "mdy"),
}


@dataclass(frozen=True, kw_only=True)
class LoadOptions:
    """Each field is the command-line flag of the same name. None leaves it to the files."""

    toll_factor: float = 0.0
    distance_factor: float = 0.0
    demand_factor: float = 1.0
    time_unit: str = "minutes"
    centroids: str | None = None  # "none", "zones", or ids and ranges such as "1-38,40"
    default_b: float = 0.15
    default_power: float = 4.0
    missing_time: float | None = None  # for links whose free-flow time is blank or inf
    zero_capacity: str | None = None  # "closed" or "unlimited"
    sum_duplicates: bool = False  # add up demand rows that name the same pair
    length_unit: str | None = None
    speed_unit: str | None = None
    capacity_per: str | None = None  # "lane" or "link"
    direction: str | None = None  # of links that don't say whether they are directed
    car_uses: str | None = None  # the allowed_uses that admit cars, separated by commas
    demand_ids: str | None = None  # "nodes" or "zones"
    within_zone: str = "omit"  # or "refuse"
    matrix: str | None = None  # in an OMX file
    lookup: str | None = None  # in an OMX file
    encoding: str | None = None  # for files that are not Unicode
    decimal: str | None = None  # "point" or "comma"
    date_order: str | None = None  # "dmy" or "mdy"

    def __post_init__(self) -> None:
        for name in _AMOUNTS:
            amount = getattr(self, name)
            if amount is not None and not 0 <= amount < math.inf:
                raise InputError(f"{flag(name)} must be a finite number, 0 or more, not {amount}")
        if self.demand_factor == 0:
            raise InputError("--demand-factor must be above 0")
        for name, choices in _CHOICES.items():
            choice = getattr(self, name)
            if choice is not None and choice not in choices:
                raise InputError(f"{flag(name)} must be {' or '.join(choices)}, not {choice!r}")
        if self.encoding is not None:
            try:
                "a".encode(self.encoding)
            except (LookupError, ValueError):
                raise InputError(
                    f"--encoding {self.encoding!r} is unknown; examples are cp1250 and shift_jis"
                ) from None


DEFAULTS = LoadOptions()
