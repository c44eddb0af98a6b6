"""Work out each link's free-flow time from the columns that its file has."""

import numpy as np

from roadmaint.errors import InputError
from roadmaint.loaders.network.dialect import PROJECTED, Dialect, stated_unit
from roadmaint.loaders.tables import units
from roadmaint.loaders.tables.cells import is_unknown
from roadmaint.loaders.tables.messages import Notes
from roadmaint.loaders.tables.table import Table
from roadmaint.model.arrays import Flags, Floats
from roadmaint.model.network import HOURS_PER_UNIT
from roadmaint.options.loading import LoadOptions
from roadmaint.wording import counted, quote

# Where the median link takes a time outside these, lengths or speeds are in other units.
_PLAUSIBLE_HOURS = (0.2 / 3600, 2.0)
_LONG_HOURS = 0.5  # for the median link: possible, but worth a look
_SLOWEST_TOWN = 20  # km/h; a lower median may be in metres a second
_SPEED_WITH = {"metres": "kph", "km": "kph", "feet": "mph", "miles": "mph"}


def free_flow_times(
    table: Table, length: Floats, kept: Flags, dialect: Dialect, options: LoadOptions, notes: Notes
) -> Floats:
    """The VDF column, else the time column, else length over speed."""
    time = np.full(len(table), np.nan)
    missing = kept.copy()
    for name in ("vdf_fftt", "free_flow_time"):
        given = missing & ~table.where(name, is_unknown)
        time[given] = table.times(name, options.time_unit, notes, unknown_is_blank=True)[given]
        missing &= ~given
    timeless = dialect.gmns or not table.where("free_flow_time", bool).any()
    derives = timeless and ("free_speed" in table or options.missing_speed is not None)
    if derives and missing.any():
        speed = table.numbers("free_speed")
        if options.missing_speed and (unknown := missing & ~(speed > 0)).any():
            speed[unknown] = options.missing_speed
            notes.assumptions.append(
                f"The speed is {options.missing_speed:g} on {counted(int(unknown.sum()), 'link')} "
                "with none (--missing-speed)."
            )
        rows = missing & (speed > 0) & ~np.isnan(length)
        if rows.any():
            with np.errstate(over="ignore"):
                hours = _hours(length, speed, rows, table, dialect, options, notes)
                time[rows] = hours / HOURS_PER_UNIT[options.time_unit]
        missing &= ~rows
    table.reject(np.isinf(time), lambda _: "the free-flow time is too large")

    def fault(row: int) -> str:
        cause = f"free_flow_time is {table.cell('free_flow_time', row) or 'blank'}"
        cause = "no time, nor a length and a speed above 0" if derives else cause
        speed = "a speed with --missing-speed, or " if derives else ""
        return f"{cause}; give such links {speed}a time with --missing-time"

    if options.missing_time is None:
        table.reject(missing, fault)
    elif missing.any():
        time[missing] = options.missing_time
        notes.assumptions.append(
            f"free_flow_time = {options.missing_time:g} on {counted(int(missing.sum()), 'link')} "
            "with no finite time (--missing-time)."
        )
    return time


def _hours(
    lengths: Floats,
    speeds: Floats,
    rows: Flags,
    table: Table,
    dialect: Dialect,
    options: LoadOptions,
    notes: Notes,
) -> Floats:
    hours = lengths[rows] / speeds[rows]
    length, speed = _units(float(np.median(speeds[rows])), table, dialect, options, notes)
    reading = "speeds in units of length an hour"
    if length and speed:
        size = np.full(len(table), units.METRES_AN_HOUR[speed])
        if speed != "mph" and not options.speed_unit and (signed := _signed_in_mph(table)).any():
            size[signed] = units.METRES_AN_HOUR["mph"]
            notes.warnings.append(
                f"Speeds are in mph on the {counted(int(signed.sum()), 'link')} where "
                f"{quote(table.headings['free_speed_raw'])} says so, and in {speed} on the rest."
            )
        hours = hours * units.METRES[length] / size[rows]
        reading = f"lengths in {length} and speeds in {speed}"
    usual = float(np.median(hours))
    least, most = _PLAUSIBLE_HOURS
    fault = f"{table.path}: with {reading}, the median link takes {usual:,.3g} hours"
    if usual and not least <= usual <= most and options.length_unit is None:
        likely = "feet or metres" if usual > most else "km or miles"
        also = "" if speed else ", with --speed-unit"
        raise InputError(
            f"{fault}, so lengths must be in another unit; give --length-unit {likely}{also}"
        )
    if usual and not least <= usual <= (most if length else _LONG_HOURS):
        notes.warnings.append(f"{fault}; check --length-unit and --speed-unit.")
    notes.assumptions.append(
        f"Time is length over speed on {counted(len(hours), 'link')}, with {reading} "
        "(--length-unit, --speed-unit)."
    )
    return np.asarray(hours)


def _signed_in_mph(table: Table) -> Flags:
    """osm2gmns may copy the number from a sign in mph, beside its own defaults in km/h."""
    pairs = zip(table.texts("free_speed"), table.texts("free_speed_raw"), strict=True)
    return np.array([raw.split() == [speed.removesuffix(".0"), "mph"] for speed, raw in pairs])


def _units(
    usual_speed: float, table: Table, dialect: Dialect, options: LoadOptions, notes: Notes
) -> tuple[str | None, str | None]:
    """Of length and speed: as stated, or else by the evidence. Neither, if they need no naming."""
    length, speed = (stated_unit(name, table, dialect, options) for name in ("length", "speed"))
    measured = dialect.measured or ("metres" if dialect.from_osm and not length else None)
    if measured == PROJECTED:
        if length is None:
            raise InputError(
                f"{table.path}: lengths are in the unit of the coordinates, which is not stated; "
                "give --length-unit metres or feet, and --speed-unit"
            )
        measured = None
    out_by = units.METRES[length] / units.METRES[measured] if length and measured else 1
    if not 0.5 < out_by < 2 and not options.length_unit:
        raise InputError(
            f"{table.path}: lengths are said to be in {length}, but the coordinates show "
            f"{measured}; give --length-unit {measured} or {length}"
        )
    if not length and not speed and measured not in ("metres", "feet"):
        return None, None
    if not length and measured:
        length = measured
        notes.assumptions.append(f"The coordinates show lengths in {length} (--length-unit).")
    if length and not speed and length == measured and usual_speed >= _SLOWEST_TOWN:
        speed = _SPEED_WITH[length]
        (notes.assumptions if dialect.from_osm else notes.warnings).append(
            f"With lengths in {length}, speeds such as {usual_speed:g} are taken to be in {speed} "
            "(--speed-unit)."
        )
    if not length or not speed:
        unknown, choices = ("speed", units.METRES_AN_HOUR) if length else ("length", units.METRES)
        raise InputError(
            f"{table.path}: times come from length and speed, but the unit of {unknown} is not "
            f"stated; give --{unknown}-unit {' or '.join(choices)}"
        )
    return length, speed
