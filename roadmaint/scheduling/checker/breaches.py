"""The rules that a schedule breaks, in words."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from itertools import groupby
from typing import NamedTuple

from roadmaint.model.calendar import in_words
from roadmaint.model.limits import LAST_STAGE, Limits
from roadmaint.model.spells import as_datetime, day_of, moment_of
from roadmaint.model.week import ALWAYS, DAY, Run
from roadmaint.model.works import Work
from roadmaint.scheduling.checker.walk import start_of, walk
from roadmaint.wording import counted

_SLACK = 1e-8  # relative, for sums of fractions
_LISTED_STAGES = 2  # more in a row that break a limit alike are one breach


class Breach(NamedTuple):
    text: str
    works: tuple[str, ...]  # those that take part in it
    excused: bool = False  # they are all held, and as they were booked
    too_far: bool = False  # it only limits the moves


class Verdict(NamedTuple):
    breaches: list[Breach]

    @property
    def broken(self) -> list[str]:
        return list(dict.fromkeys(each.text for each in self.breaches if not each.excused))

    @property
    def excused(self) -> list[str]:
        return list(dict.fromkeys(each.text for each in self.breaches if each.excused))


class _Placed(NamedTuple):
    job: Work
    at_work: list[Run]  # in order
    stages: list[int]  # those outside the plan too
    inside: list[int]  # those that the plan counts
    booked_stage: int | None  # its first inside the plan
    days_moved: int
    held: bool
    excused: bool

    @property
    def begins(self) -> int:
        return self.at_work[0][0]

    @property
    def ends(self) -> int:
        return max(end for _, end in self.at_work)


class Checker:
    """Keeps what it has walked, so that it can check many schedules of one programme."""

    def __init__(
        self, works: Sequence[Work], limits: Limits, first_days: Mapping[str, date] | None = None
    ) -> None:
        """A work in `first_days` starts on that very day, if it starts in that day's stage."""
        self._works, self._limits, self._first_days = works, limits, first_days or {}
        self._placed: dict[tuple[str, str, int], _Placed] = {}
        self._booked = {work.id: self._booked_stages(work) for work in works}
        self._by_id = {work.id: work for work in works}
        self._embargoes = [entry for entry in limits.entries if entry.is_embargo]

    def check(self, starts: Mapping[str, int], options: Mapping[str, str] | None = None) -> Verdict:
        """`starts` gives each work's first stage inside the plan."""
        limits, placed, breaches = self._limits, {}, []
        for work in self._works:
            if work.id in starts:
                key = work.id, (options or {}).get(work.id, work.option), starts[work.id]
                if key not in self._placed:
                    self._placed[key] = self._place(work, *key[1:])
                placed[work.id] = self._placed[key]
            elif work.start is None or self._inside(self._booked[work.id]):
                breaches.append(Breach(f"{work.id} is not in the schedule.", (work.id,)))
        for name, one in placed.items():
            breaches += [Breach(text, (name,)) for text in _out_of_place(one, limits)]
            breaches += [Breach(text, (name,)) for text in self._starting_idle(one)]
            own = *_outside_window(one, limits), *self._in_embargoes(one)
            breaches += [Breach(text, (name,), one.excused) for text in own]
            breaches += _broken_ties(one, placed, limits)
        breaches += _over_limits(placed, limits)
        breaches += _too_far(placed, limits)
        return Verdict(breaches)

    def _inside(self, stages: list[int]) -> list[int]:
        return [stage for stage in stages if 1 <= stage <= (self._limits.stages or LAST_STAGE)]

    def _booked_stages(self, work: Work) -> list[int]:
        begins = start_of(work, self._limits)
        return [] if begins is None else self._walk(work, work.option, begins)[1]

    def _walk(self, work: Work, option: str, begins: int) -> tuple[list[Run], list[int]]:
        job, stage_at = work.job(option), self._limits.stage_at
        phases = walk(job, begins, self._limits, is_booked=job is work.booked_job)
        stages = {s for p in phases for s in range(stage_at(p.begins), stage_at(p.ends - 1) + 1)}
        return sorted(run for phase in phases for run in phase.at_work), sorted(stages)

    def _place(self, work: Work, option: str, start: int) -> _Placed:
        limits, job, booked = self._limits, work.job(option), self._booked[work.id]
        begins, booked_begins = self._begins(work, job, start), start_of(work, limits)
        if booked_begins is None:
            at_work, stages = self._walk(work, option, begins)
            return _Placed(job, at_work, stages, stages, None, 0, held=False, excused=False)
        inside = self._inside(booked)
        cut, booked_stage = inside != booked, (inside or booked)[0]
        if cut and start == booked_stage:
            begins = booked_begins
        at_work, stages = self._walk(work, option, begins)
        held = work.fixed or work.external or cut or booked[0] < limits.first_open
        stays = begins == booked_begins
        return _Placed(
            job,
            at_work,
            stages,
            inside if cut and stays else stages,
            booked_stage,
            (begins - booked_begins) // DAY,
            held,
            excused=held and stays and job is work.booked_job,
        )

    def _begins(self, work: Work, job: Work, start: int) -> int:
        limits, day = self._limits, self._first_days.get(work.id)
        booked = start_of(work, limits)
        if day is None and booked is None and isinstance(work.earliest_start, date):
            day = work.earliest_start
        if day and limits.start and limits.stage_of(day) == start and not job.counts_stages:
            return moment_of(day, job.start_time)
        if booked is None:
            return limits.opening(start)
        return booked + (start - limits.stage_at(booked)) * limits.stage_days * DAY

    def _starting_idle(self, one: _Placed) -> Iterator[str]:
        limits, job = self._limits, one.job
        idle = limits.stage_at(one.begins) - one.stages[0]
        if not idle or job.id in limits.pins:
            return
        if (booked := start_of(job, limits)) is not None:
            at_work, stages = self._walk(self._by_id[job.id], job.option, booked)
            idle -= limits.stage_at(at_work[0][0]) - stages[0]
        if idle > 0:
            yield f"{job.id} starts in stage {one.stages[0]}, which has none of its working hours."

    def _in_embargoes(self, one: _Placed) -> Iterator[str]:
        if one.job.external:
            return
        for entry in self._embargoes:
            span = self._limits.span(entry.first, entry.last)
            if _first_shared(one.at_work, [span]) is not None:
                yield f"{one.job.id} is at work during the embargo {in_words(entry)}."


def check(
    works: Sequence[Work],
    limits: Limits,
    starts: Mapping[str, int],
    options: Mapping[str, str] | None = None,
) -> Verdict:
    return Checker(works, limits).check(starts, options)


def _first_shared(ones: list[Run], others: list[Run]) -> int | None:
    shared = (max(a, c) for a, b in ones for c, d in others if a < d and c < b)
    return min(shared, default=None)


def _out_of_place(one: _Placed, limits: Limits) -> Iterator[str]:
    name, first = one.job.id, one.inside[0]
    if one.held and one.days_moved and one.booked_stage:
        booked = one.job.start if isinstance(one.job.start, date) else None
        yield f"{name} can't move from {booked or limits.named(one.booked_stage)}."
    if first < 1:
        yield f"{name} starts before stage 1."
    elif first < limits.first_open and not one.held:
        yield f"{name} starts in {limits.named(first)}, which is past (--as-of)."
    if limits.stages is not None and (last := one.inside[-1]) > limits.stages:
        yield f"{name} ends in stage {last}, but there are only {limits.stages} stages."


def _too_far(placed: Mapping[str, _Placed], limits: Limits) -> Iterator[Breach]:
    moved = tuple(name for name, one in placed.items() if one.days_moved)
    if limits.max_moves is not None and len(moved) > limits.max_moves:
        text = f"{counted(len(moved), 'work')} moved, over the limit of {limits.max_moves}"
        yield Breach(f"{text} (--max-moves).", moved, too_far=True)
    for name, one in placed.items():
        days = abs(one.days_moved)
        if limits.max_shift is not None and days > limits.max_shift:
            text = f"{name} moves by {days} days, more than {limits.max_shift} (--max-shift)."
            yield Breach(text, (name,), too_far=True)
        if limits.pins.get(name, one.inside[0]) != one.inside[0]:
            text = f"{name} is pinned to {limits.named(limits.pins[name])} (--pin)."
            yield Breach(text, (name,), too_far=True)


def _outside_window(one: _Placed, limits: Limits) -> Iterator[str]:
    job, first, last = one.job, one.stages[0], one.stages[-1]
    earliest, latest = job.earliest_start, job.latest_end
    if isinstance(earliest, int) and first < earliest:
        yield f"{job.id} starts in stage {first}, before its earliest start, stage {earliest}."
    if isinstance(latest, int) and last > latest:
        yield f"{job.id} ends in stage {last}, after its latest end, stage {latest}."
    if limits.start is None:
        return
    if isinstance(earliest, date) and (begins := day_of(one.begins)) < earliest:
        yield f"{job.id} starts on {begins}, before its earliest start, {earliest}."
    if isinstance(latest, date) and (ends := day_of(one.ends - 1)) > latest:
        yield f"{job.id} ends on {ends}, after its latest end, {latest}."


def _broken_ties(one: _Placed, placed: Mapping[str, _Placed], limits: Limits) -> Iterator[Breach]:
    for field in ("after", "not_with", "starts_with"):
        for other in (placed[name] for name in getattr(one.job, field) if name in placed):
            if text := _broken_tie(field, one, other, limits):
                yield Breach(text, (one.job.id, other.job.id), one.excused and other.excused)


def _broken_tie(field: str, one: _Placed, other: _Placed, limits: Limits) -> str | None:
    own, name = one.job.id, other.job.id
    (a, early), (b, late) = sorted([(own, one.inside[0]), (name, other.inside[0])])
    by_stage = limits.start is None or all(
        phase.amount.unit == "stages" and phase.pattern == ALWAYS
        for each in (one, other)
        for phase in each.job.every_phase
    )

    def when(moment: int, *, ending: bool = False) -> str:
        minute = moment - 1 if ending else moment
        if by_stage:
            return f"in stage {limits.stage_at(minute)}"
        clock = f" at {as_datetime(moment):%H:%M}" if moment % DAY else ""
        return f"on {day_of(minute)}{clock}"

    if field == "after" and other.ends > one.begins:
        ends = when(other.ends, ending=True)
        return (
            f"{own} must come after {name}, but starts {when(one.begins)} and {name} ends {ends}."
        )
    if field == "not_with" and (shared := _first_shared(one.at_work, other.at_work)) is not None:
        return f"{a} and {b} may not run together, but both are under way {when(shared)}."
    if field == "starts_with" and early != late:
        return f"{a} and {b} must start together, but start in stages {early} and {late}."
    return None


def _over_limits(placed: Mapping[str, _Placed], limits: Limits) -> Iterator[Breach]:
    ours: dict[int, list[_Placed]] = {}
    for one in (one for one in placed.values() if not one.job.external):
        for stage in one.inside:
            ours.setdefault(stage, []).append(one)
    found: dict[Breach, list[int]] = {}  # each without its stage: the stages that have it
    for stage, here in sorted(ours.items()):
        for text in _over_limits_in(stage, here, limits):
            breach = Breach(text, tuple(one.job.id for one in here), all(o.excused for o in here))
            found.setdefault(breach, []).append(stage)
    worded = []
    for breach, stages in found.items():
        for _, run in groupby(enumerate(stages), lambda each: each[1] - each[0]):
            own = [stage for _, stage in run]
            if len(own) > _LISTED_STAGES:
                worded.append((own[0], f"Each of stages {own[0]} to {own[-1]}", breach))
            else:
                worded += [(stage, f"Stage {stage}", breach) for stage in own]
    for _, subject, breach in sorted(worded, key=lambda each: each[0]):
        yield breach._replace(text=f"{subject} {breach.text}")


def _over_limits_in(stage: int, under_way: list[_Placed], limits: Limits) -> Iterator[str]:
    allowed, names = limits.at(stage), ", ".join(one.job.id for one in under_way)
    if len(under_way) > allowed.max_concurrent:
        yield (
            f"has {len(under_way)} under way ({names}), "
            f"over its limit of {allowed.max_concurrent:g} concurrent works."
        )
    crews = sum(one.job.crews for one in under_way)
    if crews > allowed.crews + _SLACK * (1 + allowed.crews):
        yield f"needs {crews:g} crews ({names}), over its limit of {allowed.crews:g}."
    spend = sum(one.job.cost / len(one.stages) for one in under_way)
    if spend > allowed.budget + _SLACK * (1 + allowed.budget):
        yield f"spends {spend:,.2f} ({names}), over its budget of {allowed.budget:,.2f}."
