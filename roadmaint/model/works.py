"""Road works, and what they do to links."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from typing import Any, Self

from roadmaint.model.week import pattern


@dataclass(frozen=True)
class Restriction:
    """What a work does to one link. A capacity factor of 0 closes it."""

    link: int  # position in Network.links
    capacity_factor: float = 0.0
    extra_time: float = 0.0
    closed_to: tuple[str, ...] = ()  # classes of vehicle, sorted
    banned_turns: tuple[int, ...] = ()  # the links that can't be entered from this one, sorted

    @property
    def bars(self) -> bool:
        """Whether it takes a way from anyone."""
        return bool(not self.capacity_factor or self.closed_to or self.banned_turns)


@dataclass(frozen=True)
class Work:
    """One job. Windows are stages counted from 1, or dates; rules name other works by id."""

    id: str
    restrictions: tuple[Restriction, ...]  # at most one for each link
    name: str = ""
    duration: int = 1
    earliest_start: int | date | None = None
    latest_end: int | date | None = None
    crews: float = 1.0
    cost: float = 0.0
    after: tuple[str, ...] = ()
    not_with: tuple[str, ...] = ()
    starts_with: tuple[str, ...] = ()
    # Where the duration has a unit. `duration` then counts weeks, until a plan sets its stages.
    duration_days: float | None = None
    duration_text: str | None = None
    # Where it is booked: stages, or days with both included. Without `end`, it takes its duration.
    start: int | date | None = None
    end: int | date | None = None
    start_time: time | None = None
    end_time: time | None = None
    fixed: bool = False
    external: bool = False
    working_days: str | None = None  # as `week.pattern` takes them
    working_hours: str | None = None
    assumed: str | None = None  # for an option that the user did not spell out, what it rests on
    option: str = ""  # its own name; or for a work that has options, the one that is booked
    options: tuple["Work", ...] = ()  # the ways to do it, each complete

    @property
    def jobs(self) -> tuple["Work", ...]:
        return self.options or (self,)

    @property
    def minutes(self) -> int:
        """Those of the week in which it restricts its links."""
        return pattern(self.working_days, self.working_hours)

    @property
    def moments(self) -> tuple[datetime, datetime | None] | None:
        """When a dated work begins and is over. None for the end, where that counts stages."""
        if not isinstance(self.start, date):
            return None
        begins = datetime.combine(self.start, self.start_time or time())
        if isinstance(self.end, date):
            ends = datetime.combine(self.end, self.end_time or time())
            return begins, ends + timedelta(days=self.end_time is None)
        return begins, begins + timedelta(self.duration_days) if self.duration_days else None

    def changed(self, **fields: Any) -> Self:
        """With its options changed alike."""
        options = tuple(replace(option, **fields) for option in self.options)
        return replace(self, options=options, **fields)

    @property
    def closures(self) -> list[Restriction]:
        return [each for each in self.restrictions if each.bars]


def every_restriction(works: Iterable[Work]) -> list[Restriction]:
    return [each for work in works for way in work.jobs for each in way.restrictions]


def whole_stages(days: float, stage_days: int) -> int:
    return math.ceil(round(days / stage_days, 9)) or 1


def combine(restrictions: Iterable[Restriction]) -> tuple[Restriction, ...]:
    """Merge by link, in link order: the lowest capacity, highest extra time and all bans hold."""
    merged: dict[int, Restriction] = {}
    for new in restrictions:
        old = merged.get(new.link)
        merged[new.link] = (
            new
            if old is None
            else Restriction(
                new.link,
                min(old.capacity_factor, new.capacity_factor),
                max(old.extra_time, new.extra_time),
                tuple(sorted({*old.closed_to, *new.closed_to})),
                tuple(sorted({*old.banned_turns, *new.banned_turns})),
            )
        )
    return tuple(merged[link] for link in sorted(merged))
