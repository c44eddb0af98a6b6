"""Put a register's moments into the network's own time."""

import re
from contextlib import suppress
from datetime import UTC, datetime, time, timedelta
from zoneinfo import ZoneInfo

import numpy as np

from roadmaint.loaders.tables import cells
from roadmaint.loaders.tables.messages import Notes
from roadmaint.loaders.tables.table import Table
from roadmaint.wording import quote

_EPOCH = re.compile(r"[1-3]\d{9}(\d{3})?")  # seconds or milliseconds, from 2001 to 2096
_COLUMNS = ("start", "end", "start_time", "end_time", "earliest_start", "latest_end")


def spell_epochs(table: Table) -> None:
    for name in _COLUMNS:
        counts = filter(_EPOCH.fullmatch, table.distinct(name))
        moments = {text: datetime.fromtimestamp(int(text[:10]), UTC) for text in counts}
        table.translate(name, {text: f"{at:%Y-%m-%dT%H:%M:%S}Z" for text, at in moments.items()})


def to_local(table: Table, zone: str | None, own: str | None, notes: Notes, *, must: bool) -> None:
    """`own` is the zone of cells that name none. If it `must`, UTC without a `zone` is an error."""
    if own:
        _join_clocks(table)
    same = [bool(a) and a == b for a, b in zip(table.raw("start"), table.raw("end"), strict=True)]
    for name in _COLUMNS:
        moments = {text: at for text in table.distinct(name) if (at := _moment(table, text, own))}
        # Programs write a plain day as its midnight.
        if all(at.time() == time() and not text.endswith("+00:00") for text, at in moments.items()):
            continue
        if zone:
            local = {text: at.astimezone(ZoneInfo(zone)) for text, at in moments.items()}
            if twice := [text for text, at in local.items() if _is_shown_twice(at)]:
                notes.warnings.append(
                    f"{table.path}: {name} {quote(twice[0])} falls in the hour that the clocks "
                    "repeat, so that work's hours may be out by up to one."
                )
            days = all(at.time() == time() and text.endswith("Z") for text, at in local.items())
            ending = "end" in name and not days
            table.translate(name, {text: _spelt(at, ending=ending) for text, at in local.items()})
        elif foreign := [text for text, at in moments.items() if own or not at.utcoffset()]:
            fault = (
                f"{name} {quote(foreign[0])} is in {own or 'UTC'}; give the network's --time-zone"
            )
            if must:
                table.problems.add(0, fault)
            else:
                notes.warnings.append(f"{table.path}: {fault}, or days and hours may be out.")
            if own:
                table.translate(name, {text: at.isoformat() for text, at in moments.items()})
    if any(same):  # one midnight for both is that day
        table.borrow({"end": "start"}, np.array(same))
    table.problems.check()


def _is_shown_twice(moment: datetime) -> bool:
    """The first minute of the repeated hour is read rightly, the first time that it is shown."""
    repeated = moment.replace(fold=0).utcoffset() != moment.replace(fold=1).utcoffset()
    return repeated and bool(moment.fold or moment.minute)


def _join_clocks(table: Table) -> None:
    """A time of day in another zone may fall on another day here."""
    for name in ("start", "end"):
        pairs = zip(table.raw(name), table.raw(f"{name}_time"), strict=True)
        if name in table and f"{name}_time" in table:
            table.put(
                name, [f"{d} {c}" if c and not re.search(r"\d:\d", d) else d for d, c in pairs]
            )
            table.drop(f"{name}_time")


def _moment(table: Table, text: str, own: str | None) -> datetime | None:
    """None for a plain day, a local time, and what is neither."""
    with suppress(ValueError):
        if (stamp := datetime.fromisoformat(text)).tzinfo:
            return stamp
    with suppress(ValueError):
        if own and (clock := cells.time_of_day(text)) is not None:
            day = cells.day(text, table.date_order or cells.date_order(text))
            return datetime.combine(day, clock, ZoneInfo(own))
    return None


def _spelt(moment: datetime, *, ending: bool) -> str:
    """An end at midnight is the whole of the day before."""
    if moment.time() == time():
        return (moment - timedelta(days=ending)).date().isoformat()
    return f"{moment:%Y-%m-%d %H:%M}"
