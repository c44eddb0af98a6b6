"""Works as they lie on the stages of one plan."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from itertools import pairwise
from typing import Any, Literal, NamedTuple

from roadmaint.errors import InputError
from roadmaint.model.limits import LAST_STAGE, Limits
from roadmaint.model.week import DAY, between, count_within, over_days
from roadmaint.model.works import Work, whole_stages

Held = Literal["", "external", "fixed", "begun", "straddling"]

_DAY, _MINUTE = timedelta(days=1), timedelta(minutes=1)


@dataclass(frozen=True)
class StagedWork(Work):
    """`duration` counts its stages inside the horizon, and `spend` is its money in each."""

    options: tuple["StagedWork", ...] = ()
    home: int = 0  # its booked first stage, if it has one
    held: Held = ""  # why it can't move
    spend: float = 0.0
    # From the beginning of its first stage to its own, and from its end to that of its last stage.
    # They are negative where the horizon cuts it.
    lead: timedelta = timedelta()
    lag: timedelta = timedelta()
    by_hour: bool = False

    @property
    def jobs(self) -> tuple["StagedWork", ...]:
        return self.options or (self,)

    def days(self, start: int, limits: Limits) -> tuple[date, date] | None:
        """Its own first and last day, if it starts in this stage."""
        first, last = limits.days(start), limits.days(start + self.duration - 1)
        if not first or not last:
            return None
        ends = _midnight(last[1]) + _DAY - self.lag - timedelta(seconds=1)
        return (_midnight(first[0]) + self.lead).date(), ends.date()

    def minutes_at_work(self, start: int, limits: Limits) -> int:
        lead, lag = self.lead // _MINUTE, self.lag // _MINUTE
        length = self.duration * limits.stage_days * DAY - lead - lag
        return count_within(self.minutes, limits.weekday(start) * DAY + lead, length)


class Piece(NamedTuple):
    """Stages of one way to do a work that are all alike. Each piece is a bit in a set."""

    work: StagedWork
    offsets: range  # from its first stage

    def minutes(self, weekday: int, days: int) -> int:
        """Those of such a stage in which it is at work."""
        work = self.work
        lead = max(work.lead // _MINUTE, 0) * (self.offsets.start == 0)
        lag = max(work.lag // _MINUTE, 0) * (self.offsets.stop == work.duration)
        return over_days(work.minutes, weekday, days) & between(lead, days * DAY - lag)


def on_stages(works: Sequence[Work], limits: Limits) -> tuple[StagedWork, ...]:
    """Those that are booked wholly outside the horizon are left out."""
    if all(isinstance(work, StagedWork) for work in works):
        return tuple(work for work in works if isinstance(work, StagedWork))
    staged = {work.id: _staged(work, limits) for work in works}
    beyond = {
        work.id: limits.stage_of(work.start) + work.duration
        for work in works
        if staged[work.id] is None and work.start and limits.stage_of(work.start) > 0
    }
    return tuple(_waiting(work, beyond) for work in staged.values() if work)


def pieces_of(works: Sequence[StagedWork]) -> list[Piece]:
    return [Piece(way, at) for work in works for way in work.jobs for at in _alike_stages(way)]


def _alike_stages(way: StagedWork) -> list[range]:
    """By the hour, a stage that it fills only in part is like no other."""
    cuts = {0, way.duration}
    if way.by_hour:
        cuts |= {int(way.lead >= _MINUTE), way.duration - (way.lag >= _MINUTE)}
    return [range(*ends) for ends in pairwise(sorted(cuts))]


def _midnight(day: date) -> datetime:
    return datetime.combine(day, time())


def _waiting(work: StagedWork, beyond: dict[str, int]) -> StagedWork:
    """What must follow a work beyond the horizon can't start inside it."""
    after = [beyond[other] for other in work.after if other in beyond]
    return work.changed(earliest_start=max(after)) if after and not work.held else work


def _staged(work: Work, limits: Limits) -> StagedWork | None:
    ways = [_way(way, limits) for way in work.jobs]
    booked = next((way for way in ways if way.option == work.option), ways[0])
    if work.start is not None:
        last, horizon = booked.home + booked.duration - 1, limits.stages or LAST_STAGE
        if last < 1 or booked.home > horizon:
            return None
        if work.external or booked.home < max(limits.first_open, 1) or last > horizon:
            begun = 1 < limits.first_open > booked.home
            held: Held = "external" if work.external else "begun" if begun else "straddling"
            return _clipped(replace(booked, held=held), horizon, limits)
    held = "fixed" if work.fixed else ""
    if held and work.start is None:
        raise InputError(f"Work {work.id} is fixed, but has no start. Give it one.")
    options = tuple(replace(way, held=held) for way in ways) if work.options else ()
    return replace(booked, held=held, options=options)


def _way(work: Work, limits: Limits) -> StagedWork:
    length, stage = work.duration, timedelta(days=limits.stage_days)
    if work.duration_days:
        length = whole_stages(work.duration_days, limits.stage_days)
    home = 0 if work.start is None else limits.stage_of(work.start)
    lead = lag = timedelta()
    if work.moments and limits.start:
        (begins, ends), opening = work.moments, _midnight(limits.start) + (home - 1) * stage
        lead = begins - opening
        if ends:
            length = whole_stages((ends - opening) / _DAY, limits.stage_days)
            lag = opening + length * stage - ends
    fields: dict[str, Any] = vars(work) | {
        "duration": length,
        "options": (),
        "spend": work.cost / length,
    }
    return StagedWork(**fields, home=home, lead=lead, lag=lag, by_hour=limits.by_hour)


def _clipped(work: StagedWork, horizon: int, limits: Limits) -> StagedWork:
    before, after = max(1 - work.home, 0), max(work.home + work.duration - 1 - horizon, 0)
    stage = timedelta(days=limits.stage_days)
    return replace(
        work,
        home=work.home + before,
        duration=work.duration - before - after,
        lead=work.lead - before * stage,
        lag=work.lag - after * stage,
    )
