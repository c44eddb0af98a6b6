"""What else a work could have done in a plan."""

from dataclasses import dataclass
from datetime import date


@dataclass(frozen=True)
class Alternative:
    """One start, with all other works held still. Where rules forbid it, it may have no figures."""

    start: int
    start_date: date | None
    option: str | None
    planned: bool
    extra_delay: float | None
    extra_cost: float | None  # of the work itself
    rules: tuple[str, ...]
    meets: tuple[str, ...]
    extra_money: float | None = None  # both, at the plan's value of time


@dataclass(frozen=True)
class Why:
    plan: str
    work: str
    name: str
    time_unit: str
    starts: tuple[Alternative, ...]
    currency: str | None = None
