"""`--offer`: the usual options, for a work that lists none."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from roadmaint.errors import InputError
from roadmaint.loaders.tables.messages import Notes
from roadmaint.model.limits import LAST_STAGE
from roadmaint.model.week import ALWAYS
from roadmaint.model.works import Work, whole_stages
from roadmaint.wording import counted, listing, quote

AS_GIVEN = "as given"


class _Offer(NamedTuple):
    days: str
    hours: str | None
    longer: float
    dearer: float


# The factors rest on no source. They follow the hours lost against a week of 50, and overtime.
_USUAL = {
    "nights": _Offer("Mon-Fri", "20:00-05:00", 1.5, 1.3),
    "off-peak": _Offer("Mon-Fri", "09:30-15:30", 2.0, 1.2),
    "weekends": _Offer("Sat-Sun", None, 3.0, 1.5),
}
_FACTORS = re.compile(r"([\w-]+) *= *(\d+(?:\.\d+)?) *, *(\d+(?:\.\d+)?)")


def with_offers(works: Sequence[Work], asked: Sequence[str], notes: Notes) -> list[Work]:
    """A work that is fixed, or has hours, phases or options of its own, is left as it is."""
    offers = _offers([asked] if isinstance(asked, str) else asked)
    plain = {work.id for work in works if offers and _is_plain(work)}
    notes.assumptions += [_assumed(name, offer) for name, offer in offers.items()]
    if free := sum(not work.cost for work in works if work.id in plain):
        notes.warnings.append(
            f"--offer: {counted(free, 'work')} without a cost, so that other hours seem free. "
            "Give each a cost."
        )
    return [_offered(work, offers) if work.id in plain else work for work in works]


def _is_plain(work: Work) -> bool:
    if work.options or work.phases or work.fixed or work.external:
        return False
    return work.pattern == ALWAYS or work.has_usual_working_days


def _offers(asked: Sequence[str]) -> dict[str, _Offer]:
    offers: dict[str, _Offer] = {}
    for text in asked:
        parts = _FACTORS.fullmatch(text.strip())
        for name in [parts[1]] if parts else map(str.strip, text.split(",")):
            if name not in _USUAL and (parts or name != "all"):
                raise InputError(
                    f"--offer takes {listing([*_USUAL, 'all'])}, or such as nights=2,1.5; "
                    f"not {quote(text)}."
                )
            offers = (_USUAL if name == "all" else {name: _USUAL[name]}) | offers
        if parts:
            if not 1 <= float(parts[2]) <= 100:
                raise InputError(f"--offer {text}: it must take from 1 to 100 times as long.")
            if float(parts[3]) > 100:
                raise InputError(f"--offer {text}: it may cost at most 100 times as much.")
            offers[parts[1]] = offers[parts[1]]._replace(
                longer=float(parts[2]), dearer=float(parts[3])
            )
    return {name: offers[name] for name in _USUAL if name in offers}


def _assumed(name: str, offer: _Offer) -> str:
    own = ", which is roadmaint's own guess" if offer == _USUAL[name] else ""
    return (
        f"Working {name} ({offer.days} {offer.hours or 'all day'}) takes {offer.longer:g} times as "
        f"long and costs {offer.dearer:g} times as much{own} (--offer)."
    )


def _offered(work: Work, offers: dict[str, _Offer]) -> Work:
    jobs = [replace(work, option=AS_GIVEN)]
    for name, offer in offers.items():
        # In whole weeks, so that it has all its hours whichever day it begins on.
        weeks = work.duration_days and whole_stages(work.duration_days * offer.longer, 7)
        hours = work.hours and work.hours * offer.longer  # which count only while it is at work
        text = counted(hours, "hour") if hours else counted(weeks, "week") if weeks else None
        jobs.append(
            replace(
                work,
                option=name,
                working_days=offer.days,
                working_hours=offer.hours,
                duration=min(int(weeks or math.ceil(work.duration * offer.longer)), LAST_STAGE),
                duration_days=weeks and 7.0 * weeks,
                duration_text=text,
                shifts=None,
                hours=hours,
                end=None,
                end_time=None,
                cost=round(work.cost * offer.dearer, 2),
                assumed=_assumed(name, offer),
            )
        )
    return replace(jobs[0], options=tuple(jobs))
