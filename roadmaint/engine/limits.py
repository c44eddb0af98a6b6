"""A call's limits, with its calendar and dates read, and what an earlier plan passes on."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import date, datetime, timedelta
from typing import Any

from roadmaint.errors import InputError, NotFoundError
from roadmaint.loaders.programme.calendar import load_calendar
from roadmaint.loaders.tables.cells import date_order, day
from roadmaint.loaders.tables.messages import Notes, suggestion
from roadmaint.model.calendar import by_date, with_calendar
from roadmaint.model.limits import LAST_STAGE, Limits
from roadmaint.model.network import Network
from roadmaint.model.works import Work
from roadmaint.options.loading import LoadOptions, TextOptions
from roadmaint.options.planning import ProgrammeCall
from roadmaint.progress import Progress
from roadmaint.wording import quote, quoted

_YEARS = range(1900, 3000)  # any other is a slip, and its stages could run off the calendar
_PLAIN = (
    "max_concurrent",
    "stages",
    "crews",
    "budget",
    "stage_days",
    "max_moves",
    "move_cost",
    "max_shift",
)


def limits_of(
    call: ProgrammeCall, works: Sequence[Work], network: Network, usual: Limits | None = None
) -> Limits:
    """Flags overrule the `usual` limits, whose pins are dropped."""
    limits = usual or Limits(None)
    given: dict[str, Any] = {name: v for name in _PLAIN if (v := getattr(call, name)) is not None}
    given["entries"] = tuple(by_date(entry, limits) for entry in limits.entries)
    if call.calendar:
        with remarks(call.progress) as notes:
            given["entries"] = load_calendar(call.calendar, options=reading(call), notes=notes)
    given["start"] = _first_day(call, works, limits.start)
    phases = (phase for work in works for job in work.jobs for phase in job.every_phase)
    in_days = network.week.periods or any(phase.duration_days for phase in phases)
    if call.stage_days and not given["start"] and not in_days:
        raise InputError("--stage-days needs --start, the first day of stage 1.")
    limits = on_network(replace(limits, **given), network)
    if call.costs and any(row.demand_factor not in (None, 1) for row in limits.calendar.values()):
        raise InputError("--costs has one cost for each set, so --calendar can't vary demand.")
    if call.as_of is not None:
        as_of = _when(call.as_of, "--as-of", call)
        days = limits.days(as_of) if isinstance(as_of, int) else None
        limits = replace(limits, as_of=days[0] if days else as_of)
    if limits.first_open > LAST_STAGE:
        raise InputError(f"--as-of {limits.as_of} is too far after the plan's start. Mend one.")
    return replace(limits, pins=dict(_pins(call, works, limits)))


def on_network(limits: Limits, network: Network) -> Limits:
    """With the calendar on the stages, and with what the network says of hours and clocks."""
    by_hour = bool(network.week.periods)
    zone = network.time_zone if by_hour and limits.start else None
    return with_calendar(replace(limits, by_hour=by_hour, time_zone=zone))


def named_work(name: str, works: Sequence[Work]) -> Work:
    """By its id, or by a name that no other has."""
    found = [w for w in works if w.id == name] or [
        w for w in works if w.name.casefold() == name.casefold()
    ]
    if len(found) == 1 and name:
        return found[0]
    ids = [work.id for work in found or works]
    if found and name:
        raise InputError(f"Several works are named {quote(name)}. Give an id: {quoted(ids)}.")
    hint = suggestion(name, ids) or f"; the works are {quoted(ids)}."
    raise NotFoundError(f"There is no work {quote(name)}{hint}", "work", name)


def reading(call: TextOptions) -> LoadOptions:
    return LoadOptions(encoding=call.encoding, decimal=call.decimal, date_order=call.date_order)


@contextmanager
def remarks(progress: Progress) -> Iterator[Notes]:
    """Pass on the warnings from reading a file."""
    notes = Notes()
    yield notes
    for warning in notes.warnings:
        progress.note(warning)


def _first_day(call: ProgrammeCall, works: Sequence[Work], usual: date | None) -> date | None:
    if call.start is None:
        first = min((work.start for work in works if isinstance(work.start, date)), default=None)
        return usual or (first and first - timedelta(days=first.weekday()))
    start = _when(call.start, "--start", call)
    if isinstance(start, int):
        raise InputError(f"--start must be a date such as 2027-03-15, not {start}.")
    return start


def _when(given: date | int | str, flag: str, call: ProgrammeCall) -> date | int:
    when = _stage_or_day(given, flag, call)
    if isinstance(when, date) and when.year not in _YEARS:
        raise InputError(f"{flag} must be in a year from {_YEARS[0]} to {_YEARS[-1]}, not {when}.")
    return when


def _stage_or_day(given: date | int | str, flag: str, call: ProgrammeCall) -> date | int:
    if isinstance(given, date):
        return given.date() if isinstance(given, datetime) else given
    text = str(given).strip()
    if text.isdecimal() and len(text) < 9 and 1 <= int(text) <= LAST_STAGE:
        return int(text)
    try:
        return date.today() if text == "today" else day(text, call.date_order or date_order(text))
    except ValueError as error:
        raise InputError(f"{flag} {given!r} {error}") from None


def _pins(call: ProgrammeCall, works: Sequence[Work], limits: Limits) -> Iterator[tuple[str, int]]:
    given = [call.pin] if isinstance(call.pin, str) else call.pin
    pairs = given.items() if isinstance(given, Mapping) else (t.rpartition("=")[::2] for t in given)
    seen: dict[str, int] = {}
    for name, when in pairs:
        if not name:
            raise InputError(f"--pin takes WORK=DATE, not {quote(str(when))}.")
        work, asked = named_work(name.strip(), works), _when(when, "--pin", call)
        stage = limits.stage_of(asked)
        if isinstance(asked, date) and limits.by_hour and limits.stage_days > 1:
            call.progress.note(
                f"--pin {name}={when} chooses the stage that holds that day, and the work keeps "
                "its own day within it. With --stage-days 1, it starts on that very day."
            )
        if not 1 <= stage <= (limits.stages or LAST_STAGE):
            raise InputError(f"--pin {name}={when} is outside the plan's stages. Choose another.")
        if seen.setdefault(work.id, stage) != stage:
            raise InputError(f"--pin is given twice for {work.id}. Keep one.")
        yield work.id, stage
