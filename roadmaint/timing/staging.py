"""Works as they lie on the stages of one plan."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any, Literal, NamedTuple

from roadmaint.errors import InputError
from roadmaint.model.limits import LAST_STAGE, Limits
from roadmaint.model.week import ALWAYS
from roadmaint.model.works import Work
from roadmaint.timing.footprints import Footprints, Piece, stages_on_site
from roadmaint.timing.layout import booked_moment, lay_out

Held = Literal["", "external", "fixed", "begun", "straddling"]


@dataclass(frozen=True, kw_only=True)
class StagedWork(Work):
    """A work, or one of its jobs. A work with options has the footprints of its booked one."""

    options: tuple["StagedWork", ...] = field(default=(), kw_only=False)
    booked_stage: int  # its first inside the plan; 0 if it has no booking
    held: Held  # why it can't move
    waits_for: str = ""  # a work beyond the plan's stages that sets its earliest start
    footprints: Footprints = field(compare=False, repr=False)

    @property
    def jobs(self) -> tuple["StagedWork", ...]:
        return self.options or (self,)

    @property
    def excused(self) -> bool:
        """Rules don't bind what is held, as long as it is done as it was booked."""
        return bool(self.held) and not self.is_alternative

    def last_stage(self, start: int) -> int:
        return start + self.footprints.at(start).length - 1

    def begins(self, start: int) -> int:
        """Its first moment at work, if it starts in this stage."""
        return self.footprints.limits.opening(start) + self.footprints.at(start).begins

    def ends(self, start: int) -> int:
        """The moment after its last at work, if it starts in this stage."""
        return self.footprints.limits.opening(start) + self.footprints.at(start).ends

    def idles_at_first(self, start: int) -> bool:
        """Whether more stages of days off would come before its first hour than do as booked.

        Such a start is only another name for a later one, and would get round limits.
        """
        minutes = self.footprints.limits.stage_minutes
        booked = self.footprints.at(self.booked_stage).begins if self.booked_stage else 0
        return self.footprints.at(start).begins // minutes > max(booked // minutes, 0)

    def occupied(self, start: int) -> dict[int, int]:
        """By stage: its piece, if it starts in this one."""
        pieces = self.footprints.at(start).pieces
        return {start + offset: piece for piece, offsets in pieces for offset in offsets}

    def days(self, start: int) -> tuple[date, date] | None:
        """Its own first and last day, if it starts in this stage and the plan has dates."""
        return self.footprints.layout(start).days if self.footprints.limits.start else None

    def booked_days(self) -> tuple[date, date] | None:
        """Likewise, as it is booked."""
        limits = self.footprints.limits
        return lay_out(self, booked_moment(self, limits), limits).days if limits.start else None


class _Booking(NamedTuple):
    stages: list[int]  # those outside the plan too
    inside: list[int]
    held: Held


def on_stages(
    works: Sequence[Work], limits: Limits, first_days: Mapping[str, date] | None = None
) -> tuple[StagedWork, ...]:
    """Those that are booked wholly outside the plan's stages are left out.

    A work in `first_days` starts on that very day, if it starts in the stage that holds it.
    """
    if all(isinstance(work, StagedWork) for work in works):
        return tuple(work for work in works if isinstance(work, StagedWork))
    timed = _needing_times(works, limits)
    pieces: list[Piece] = []
    staged, beyond = [], dict[str, int]()
    for work in works:
        booking = _booking(work, limits)
        if booking.inside or work.start is None:
            first_day = (first_days or {}).get(work.id) or _opening_day(work, limits)
            staged.append(_staged(work, booking, limits, pieces, work.id in timed, first_day))
        elif booking.stages[-1] > 0:
            beyond[work.id] = booking.stages[-1] + 1
    return tuple(_waiting(work, beyond) for work in staged)


def pieces_of(works: Sequence[StagedWork]) -> list[Piece]:
    """The list that they share. It grows as starts are tried that lay a job out in a new way."""
    return works[0].footprints.pieces if works else []


def _booking(work: Work, limits: Limits) -> _Booking:
    if work.start is None:
        if work.fixed:
            raise InputError(f"Work {work.id} is fixed, but has no start. Give it one.")
        return _Booking([], [], "")
    limits.stage_of(work.start)  # refuses a date where the plan has none
    job = work.booked_job
    layout = lay_out(job, booked_moment(job, limits), limits)
    stages = stages_on_site(layout, limits.opening(0), limits.stage_minutes)
    inside = [stage for stage in stages if 1 <= stage <= (limits.stages or LAST_STAGE)]
    held: Held = ""
    if work.external:
        held = "external"
    elif limits.first_open > max(stages[0], 1) or stages[0] < 1 < limits.first_open:
        held = "begun"
    elif inside != stages:
        held = "straddling"
    elif work.fixed:
        held = "fixed"
    return _Booking(stages, inside, held)


def _opening_day(work: Work, limits: Limits) -> date | None:
    """A work that has no booking may start on the day that its window opens."""
    if work.start is None and limits.start and isinstance(work.earliest_start, date):
        return work.earliest_start
    return None


def _staged(
    work: Work,
    booking: _Booking,
    limits: Limits,
    pieces: list[Piece],
    timed: bool,
    first_day: date | None,
) -> StagedWork:
    """Of the held works, only a fixed one may still take another option."""
    has_choice = booking.held in ("", "fixed")
    booked_stage = booking.inside[0] if booking.inside else 0
    jobs = []
    for job in work.jobs if has_choice else [work.booked_job]:
        job = replace(job, options=(), is_alternative=job.option != work.booked_job.option)
        footprints = Footprints(
            job,
            limits,
            pieces,
            excused=bool(booking.held) and not job.is_alternative,
            timed=timed,
            first_day=None if job.counts_stages else first_day,
        )
        if booking.inside != booking.stages:
            footprints.cut_to(booked_stage, booking.inside[-1])
        fields: dict[str, Any] = vars(job)
        jobs.append(
            StagedWork(
                **fields, booked_stage=booked_stage, held=booking.held, footprints=footprints
            )
        )
    booked = next(job for job in jobs if not job.is_alternative)
    return replace(booked, options=tuple(jobs)) if work.options and has_choice else booked


def _waiting(work: StagedWork, beyond: dict[str, int]) -> StagedWork:
    """What must follow a work beyond the plan's stages can't start inside them."""
    after = [(beyond[other], other) for other in work.after if other in beyond]
    if not after or work.held:
        return work
    stage, other = max(after)
    return work.changed(earliest_start=stage, waits_for=other)


def _needing_times(works: Sequence[Work], limits: Limits) -> set[str]:
    """The works whose pieces tell their minutes: to cost them, or to keep them from another."""
    if limits.by_hour:
        return {work.id for work in works}
    by_id = {work.id: work for work in works}
    timed: set[str] = set()
    for work in works:
        for other in (by_id[name] for name in work.not_with if name in by_id):
            if _may_miss_an_opening(work, limits) or _may_miss_an_opening(other, limits):
                timed |= {work.id, other.id}
    return timed


def _may_miss_an_opening(work: Work, limits: Limits) -> bool:
    """Whether it may be in a stage without being at work in that stage's first minute."""
    if any(job.phases or job.pattern != ALWAYS for job in work.jobs):
        return True
    if work.start is None:
        return _opening_day(work, limits) is not None
    return (booked_moment(work, limits) - limits.opening(1)) % limits.stage_minutes > 0
