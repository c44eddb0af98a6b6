"""Verifies a schedule against every rule, from the works and limits as the user gave them.

It shares no code with the solvers, so that a mistake in them can't hide behind the same mistake.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from roadmaint.model.limits import LAST_STAGE, Limits
from roadmaint.model.week import WEEK
from roadmaint.model.works import Work
from roadmaint.wording import counted

_SLACK = 1e-8  # relative, for sums of fractions
_MOMENT = timedelta(seconds=1)


class Verdict(NamedTuple):
    """Each broken rule, in words."""

    broken: list[str]
    excused: list[str]  # by works that can't move, among themselves
    too_far: list[str]  # those of `broken` that only limit the moves


class _Placed(NamedTuple):
    work: Work  # the option that was chosen
    span: range  # its stages, those outside the plan too
    shift: int | None  # stages from its booking
    held: bool
    inside: range  # its stages inside the plan


def check(
    works: Sequence[Work],
    limits: Limits,
    starts: Mapping[str, int],
    options: Mapping[str, str] | None = None,
) -> Verdict:
    """`starts` gives each work's first stage inside the plan."""
    placed, broken = {}, list[str]()
    for work in works:
        booked = _booked(_way(work, work.option), limits)
        if work.id in starts:
            way = _way(work, (options or {}).get(work.id, work.option))
            placed[work.id] = _place(way, booked, starts[work.id], limits)
            broken += _lost_hours(placed[work.id], limits, as_booked=way.option == work.option)
        elif booked is None or (booked.stop > 1 and booked.start <= (limits.stages or LAST_STAGE)):
            broken.append(f"{work.id} is not in the schedule.")
    faults: list[tuple[str, bool]] = []
    for one in placed.values():
        stays = one.held and not one.shift
        broken += _out_of_place(one, limits)
        faults += [(text, stays) for text in _outside_window(one, limits)]
        faults += [(text, stays and other) for text, other in _broken_ties(one, placed)]
    ours: dict[int, list[_Placed]] = {}
    for one in (one for one in placed.values() if not one.work.external):
        for stage in one.inside:
            ours.setdefault(stage, []).append(one)
    for stage, here in sorted(ours.items()):
        stay = all(one.held and not one.shift for one in here)
        faults += [(text, stay) for text in _over_limits(here, stage, limits)]
    too_far = list(_too_far(placed, limits))
    broken += [text for text, excused in faults if not excused] + too_far
    excused = [text for text, excused in faults if excused]
    return Verdict(list(dict.fromkeys(broken)), list(dict.fromkeys(excused)), too_far)


def _way(work: Work, option: str) -> Work:
    return next((way for way in work.jobs if way.option == option), work.jobs[0])


def _length(work: Work, limits: Limits) -> int:
    if work.moments and (ends := work.moments[1]):
        last = limits.stage_of((ends - _MOMENT).date())
        return last - limits.stage_of(work.moments[0].date()) + 1
    days = work.duration_days
    return math.ceil(days / limits.stage_days - 1e-9) if days else work.duration


def _booked(work: Work, limits: Limits) -> range | None:
    if work.start is None:
        return None
    return range(limits.stage_of(work.start), limits.stage_of(work.start) + _length(work, limits))


def _place(work: Work, booked: range | None, start: int, limits: Limits) -> _Placed:
    horizon = limits.stages or LAST_STAGE
    if booked is None:
        span = range(start, start + _length(work, limits))
        return _Placed(work, span, None, False, span)
    shift = start - max(booked.start, 1)
    span = range(booked.start + shift, booked.start + shift + _length(work, limits))
    cut = booked.start < 1 or booked.stop - 1 > horizon
    held = work.fixed or work.external or cut or booked.start < limits.first_open
    inside = range(max(span.start, 1), min(span.stop, horizon + 1)) if cut else span
    return _Placed(work, span, shift, held, inside)


def _out_of_place(one: _Placed, limits: Limits) -> Iterator[str]:
    name, first = one.work.id, one.inside.start
    if one.held and one.shift:
        yield f"{name} can't move from {limits.named(first - one.shift)}."
    if first < 1:
        yield f"{name} starts before stage 1."
    elif first < limits.first_open and not one.held:
        yield f"{name} starts in {limits.named(first)}, which is past (--as-of)."
    if limits.stages is not None and (last := one.inside.stop - 1) > limits.stages:
        yield f"{name} ends in stage {last}, but there are only {limits.stages} stages."


def _lost_hours(one: _Placed, limits: Limits, *, as_booked: bool) -> Iterator[str]:
    if not one.work.working_days or not limits.stage_days % 7 or (as_booked and one.shift == 0):
        return
    here, *others = (_minutes(one, step, limits) for step in range(7))
    booked = 0 if one.shift is None else _minutes(one, -one.shift, limits)
    needed = booked or max(here, *others) if limits.stage_days < 7 else 1
    if here < needed:
        yield (
            f"{one.work.id} would be at work for only {here / 60:g} hours"
            + (f" of its {needed / 60:g}." if needed > 1 else ".")
        )


def _minutes(one: _Placed, later: int, limits: Limits) -> int:
    """At work, if it started so many stages later."""
    work, minute, stage = one.work, timedelta(minutes=1), timedelta(days=limits.stage_days)
    day = limits.start or date.min  # which is a Monday
    monday = datetime.combine(day - timedelta(days=day.weekday()), time())
    begins = timedelta(days=day.weekday()) + (one.span.start - 1) * stage
    ends = begins + len(one.span) * stage
    if work.moments:
        begins = work.moments[0] - monday + (one.shift or 0) * stage
        ends = begins + (work.moments[1] - work.moments[0]) if work.moments[1] else ends
    weeks, rest = divmod((ends - begins) // minute, WEEK)
    marks = f"{work.minutes:0{WEEK}b}"[::-1]
    first = (begins + later * stage) // minute % WEEK
    return weeks * marks.count("1") + (2 * marks).count("1", first, first + rest)


def _too_far(placed: Mapping[str, _Placed], limits: Limits) -> Iterator[str]:
    moves = sum(bool(one.shift) for one in placed.values())
    if limits.max_moves is not None and moves > limits.max_moves:
        yield f"{counted(moves, 'work')} moved, over the limit of {limits.max_moves} (--max-moves)."
    for name, one in placed.items():
        days = abs(one.shift or 0) * limits.stage_days
        if limits.max_shift is not None and days > limits.max_shift:
            yield f"{name} moves by {days} days, more than {limits.max_shift} (--max-shift)."
        if limits.pins.get(name, one.inside.start) != one.inside.start:
            yield f"{name} is pinned to {limits.named(limits.pins[name])} (--pin)."


def _outside_window(one: _Placed, limits: Limits) -> Iterator[str]:
    work, first, last = one.work, one.span[0], one.span[-1]
    earliest, latest = work.earliest_start, work.latest_end
    if isinstance(earliest, int) and first < earliest:
        yield f"{work.id} starts in stage {first}, before its earliest start, stage {earliest}."
    if isinstance(latest, int) and last > latest:
        yield f"{work.id} ends in stage {last}, after its latest end, stage {latest}."
    if (opening := limits.days(first)) and (closing := limits.days(last)):
        begins, ends = opening[0], closing[1]
        if work.moments:
            shift = timedelta(days=(one.shift or 0) * limits.stage_days)
            begins = (work.moments[0] + shift).date()
            ends = (work.moments[1] + shift - _MOMENT).date() if work.moments[1] else ends
        if isinstance(earliest, date) and begins < earliest:
            yield f"{work.id} starts on {begins}, before its earliest start, {earliest}."
        if isinstance(latest, date) and ends > latest:
            yield f"{work.id} ends on {ends}, after its latest end, {latest}."


def _broken_ties(one: _Placed, placed: Mapping[str, _Placed]) -> Iterator[tuple[str, bool]]:
    """Each with whether the other work is held where it is."""
    work, span = one.work, one.span
    for field in ("after", "not_with", "starts_with"):
        for other in (placed[name] for name in getattr(work, field) if name in placed):
            name, theirs = other.work.id, other.span
            (a, early), (b, late) = sorted(
                [(work.id, one.inside.start), (name, other.inside.start)]
            )
            shared = range(max(span.start, theirs.start), min(span.stop, theirs.stop))
            if field == "after" and theirs[-1] >= span[0]:
                text = f"{work.id} must come after {name}, but starts in stage {span[0]} "
                text += f"and {name} ends in stage {theirs[-1]}."
            elif field == "not_with" and shared:
                text = f"{a} and {b} may not run together, "
                text += f"but both are under way in stage {shared[0]}."
            elif field == "starts_with" and early != late:
                text = f"{a} and {b} must start together, but start in stages {early} and {late}."
            else:
                continue
            yield text, other.held and not other.shift


def _over_limits(under_way: list[_Placed], stage: int, limits: Limits) -> Iterator[str]:
    allowed, names = limits.at(stage), ", ".join(one.work.id for one in under_way)
    if len(under_way) > allowed.max_concurrent:
        yield (
            f"Stage {stage} has {len(under_way)} under way ({names}), "
            f"over its limit of {allowed.max_concurrent:g} concurrent works."
        )
    crews = sum(one.work.crews for one in under_way)
    if crews > allowed.crews + _SLACK * (1 + allowed.crews):
        yield f"Stage {stage} needs {crews:g} crews ({names}), over its limit of {allowed.crews:g}."
    spend = sum(one.work.cost / len(one.span) for one in under_way)
    if spend > allowed.budget + _SLACK * (1 + allowed.budget):
        budget = f"{allowed.budget:,.2f}"
        yield f"Stage {stage} spends {spend:,.2f} ({names}), over its budget of {budget}."
