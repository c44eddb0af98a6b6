"""A week of traffic for a network that has only a peak hour's demand, or a day's."""

import math

from roadmaint.errors import InputError
from roadmaint.model.network import Period, Week
from roadmaint.model.week import pattern

# A weekday's traffic in each hour from midnight, per mille: signal counts in Victoria, Australia.
_HOURLY = (
    7,
    5,
    4,
    4,
    8,
    23,
    45,
    63,
    77,
    63,
    57,
    58,
    61,
    62,
    68,
    78,
    79,
    78,
    62,
    44,
    36,
    31,
    23,
    14,
)
# Hours with like traffic share their mean, so that a week takes four equilibria.
_LEVELS = {
    "peak": "08:00-09:00, 15:00-18:00",
    "day": "07:00-08:00, 09:00-15:00, 18:00-19:00",
    "evening": "06:00-07:00, 19:00-22:00",
    "night": "22:00-06:00",
}
# Name, days, hours, and the level. The counts say nothing of weekends.
_PERIODS = (
    *((name, "Mon-Fri", _LEVELS[name], name) for name in ("peak", "day", "evening")),
    ("night", "Mon-Sun", _LEVELS["night"], "night"),
    ("night", "Sat-Sun", "06:00-08:00", "night"),
    ("weekend day", "Sat-Sun", "10:00-18:00", "day"),
    ("weekend other", "Sat-Sun", "08:00-10:00, 18:00-22:00", "evening"),
)


def typical_week(demand_hours: float) -> Week:
    """The network's demand is taken for that of a weekday's busiest hours in a row."""
    if demand_hours > 24:
        raise InputError("--periods typical takes a day's demand at most; check --demand-hours.")
    means, profile = {}, [0.0] * 24
    for level, text in _LEVELS.items():
        own = [hour for hour in range(24) if pattern(None, text) >> hour * 60 & 1]
        means[level] = sum(_HOURLY[hour] for hour in own) / len(own)
        for hour in own:
            profile[hour] = means[level]
    count = math.ceil(demand_hours)
    busiest = max(sum((2 * profile)[hour : hour + count]) for hour in range(24)) / count
    what = {1: "peak hour", 24: "whole day"}.get(count, f"busiest {count} hours")
    return Week(
        tuple(
            Period(name, days, hours, round(means[level] / busiest, 3))
            for name, days, hours, level in _PERIODS
        ),
        demand_hours=demand_hours,
        assumed=f"The week's traffic is typical, not local, with the demand as a weekday's {what} "
        "(--demand-hours). Weekdays follow signal counts in Victoria, Australia; weekends are "
        "roadmaint's own guess.",
    )
