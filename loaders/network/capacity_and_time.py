"""Work out each link's capacity and free-flow time from the columns that its file has."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from roadmaint.errors import InputError
from roadmaint.loaders.tables import units
from roadmaint.loaders.tables.cells import is_unknown
from roadmaint.loaders.tables.messages import Notes
from roadmaint.loaders.tables.table import Table
from roadmaint.model.arrays import Flags, Floats
from roadmaint.model.network import HOURS_PER_UNIT
from roadmaint.options.loading import LoadOptions
from roadmaint.wording import counted

# Where the median link takes a time outside these, lengths or speeds are in other units.
_PLAUSIBLE_HOURS = (0.2 / 3600, 2.0)


class Dialect(NamedTuple):
    """What a links file's surroundings say about it."""

    gmns: bool
    units: Mapping[str, str]  # of "length" and "speed", from config.csv


def unit_of(quantity: str, table: Table, dialect: Dialect, options: LoadOptions) -> str | None:
    """A flag beats a heading, which beats the config file."""
    if quantity == "length":
        return options.length_unit or table.unit("length") or dialect.units.get(quantity)
    return options.speed_unit or table.unit("free_speed") or dialect.units.get(quantity)


def capacities(table: Table, dialect: Dialect, options: LoadOptions, notes: Notes) -> Floats:
    """The capacity of all lanes together."""
    capacity, whole = table.numbers("capacity"), table.numbers("vdf_cap")
    own = ~table.where("vdf_cap", bool)
    by_lane = dialect.gmns or "lane" in table.headings.get("capacity", "").lower()
    per = options.capacity_per or ("lane" if by_lane else "link")
    blank = own & ~table.where("capacity", bool)
    if per == "lane" and own.any():
        lanes = table.numbers("lanes")
        blank &= lanes != 0
        unknown = int((np.isnan(lanes) & own).sum())
        with np.errstate(over="ignore"):
            capacity = np.where(lanes == 0, 0, capacity * np.nan_to_num(lanes, nan=1))
        table.reject(np.isinf(capacity), lambda _: "capacity times lanes is too large")
        rest = f"; one lane on {counted(unknown, 'link')} with none given" if unknown else ""
        notes.assumptions.append(f"Capacity is for each lane{rest} (--capacity-per).")
    elif own.any() and "lanes" in table:
        notes.assumptions.append("Capacity is for all lanes together (--capacity-per).")
    table.reject(blank, lambda _: "capacity is blank")
    if not own.all():
        notes.assumptions.append(
            f"{table.headings['vdf_cap']} is the whole capacity of "
            f"{counted(int((~own).sum()), 'link')}."
        )
    return np.where(own, capacity, whole)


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
    derives = "free_speed" in table and (dialect.gmns or "free_flow_time" not in table)
    if derives and missing.any():
        speed = table.numbers("free_speed")
        rows = missing & (speed > 0) & ~np.isnan(length)
        if rows.any():
            with np.errstate(over="ignore"):
                hours = _hours(length[rows] / speed[rows], table, dialect, options, notes)
                time[rows] = hours / HOURS_PER_UNIT[options.time_unit]
        missing &= ~rows
    table.reject(np.isinf(time), lambda _: "the free-flow time is too large")

    def fault(row: int) -> str:
        cause = f"free_flow_time is {table.cell('free_flow_time', row) or 'blank'}"
        cause = "no time, nor a length and a speed above 0" if derives else cause
        return f"{cause}; give such links a time with --missing-time"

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
    ratio: Floats, table: Table, dialect: Dialect, options: LoadOptions, notes: Notes
) -> Floats:
    length, speed = (unit_of(name, table, dialect, options) for name in ("length", "speed"))
    if length and speed:
        hours = ratio * units.METRES[length] / units.METRES_AN_HOUR[speed]
        reading = f"lengths in {length} and speeds in {speed}"
    elif length or speed:
        unknown, choices = ("speed", units.METRES_AN_HOUR) if length else ("length", units.METRES)
        raise InputError(
            f"{table.path}: times come from length and speed, but the unit of {unknown} is not "
            f"stated; give --{unknown}-unit {' or '.join(choices)}"
        )
    else:
        hours, reading = ratio, "speeds in units of length an hour"
    usual = float(np.median(hours))
    least, most = _PLAUSIBLE_HOURS
    if usual and not least <= usual <= most:
        fault = f"{table.path}: with {reading}, the median link takes {usual:,.3g} hours"
        if options.length_unit is None:
            likely = "feet or metres" if usual > most else "km or miles"
            also = "" if speed else ", with --speed-unit"
            raise InputError(
                f"{fault}, so lengths must be in another unit; give --length-unit {likely}{also}"
            )
        notes.warnings.append(f"{fault}; check --length-unit and --speed-unit.")
    notes.assumptions.append(
        f"Time is length over speed on {counted(len(ratio), 'link')}, with {reading} "
        "(--length-unit, --speed-unit)."
    )
    return hours
