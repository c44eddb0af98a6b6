"""What the General Modeling Network Specification adds to a table of links."""

import re
from pathlib import Path

import numpy as np

from roadmaint.errors import InputError
from roadmaint.loaders.formats.detection import read_source
from roadmaint.loaders.tables import units
from roadmaint.loaders.tables.cells import identifier
from roadmaint.loaders.tables.messages import Notes
from roadmaint.loaders.tables.schema import Schema
from roadmaint.loaders.tables.table import Table
from roadmaint.model.arrays import Flags
from roadmaint.options.loading import LoadOptions
from roadmaint.wording import counted, quote, quoted

REVERSE = ":reverse"  # ends the id of an undirected link's second direction

_CONFIG = Schema("config", {"long_length": "", "speed": "", "dataset_name": ""}, (), ())
_USE_GROUPS = Schema("use groups", {"use_group": "", "uses": ""}, ("use_group", "uses"), ())
_CAR_USES = "all,auto,car,sov,drive,vehicle,motor_vehicle"


def is_gmns(table: Table, config: Path | None) -> bool:
    """GMNS's names for a link's ends, with anything else that only GMNS has."""
    ends = re.sub(r"[\W_]", "", table.headings.get("from_node", "").lower()) == "fromnodeid"
    signs = ("free_speed", "directed", "dir_flag", "geometry_id", "vdf_fftt", "vdf_cap")
    return ends and (config is not None or any(name in table for name in signs))


def declared_units(path: Path, options: LoadOptions, notes: Notes) -> dict[str, str]:
    """The units of length and speed in a config file, where no flag overrules them."""
    table = read_source(path, _CONFIG, options, Notes(warnings=notes.warnings)).table
    found = {}
    for quantity, column, flag in (
        ("length", "long_length", options.length_unit),
        ("speed", "speed", options.speed_unit),
    ):
        text = table.cell(column, 0)
        if unit := units.named(text, quantity):
            found[quantity] = unit
        elif text and flag is None:
            table.error(0, f"{column} {quote(text)} is no known unit; give --{quantity}-unit")
    table.problems.check()
    return found


def open_to_cars(table: Table, groups: Path | None, options: LoadOptions, notes: Notes) -> Flags:
    """A link is open unless it lists its uses and cars are not among them."""
    cars = _uses(options.car_uses or _CAR_USES)
    if groups and "allowed_uses" in table:
        cars = _with_groups(cars, read_source(groups, _USE_GROUPS, options, Notes()).table)
    texts = table.texts("allowed_uses")
    barred = table.where("allowed_uses", lambda text: bool(text) and not _uses(text) & cars)
    if barred.any():
        uses = quoted(sorted({texts[row] for row in np.flatnonzero(barred)}))
        if barred.all():
            raise InputError(f"{table.path}: no link allows cars, only {uses}; give --car-uses")
        notes.assumptions.append(
            f"Left out as closed to cars: {counted(int(barred.sum()), 'link')} "
            f"for {uses} (--car-uses)."
        )
    return ~barred


def two_way(table: Table, options: LoadOptions, notes: Notes, *, gmns: bool) -> Flags:
    """Mark the undirected links."""
    blank = table.where("directed", lambda text: not text)
    both: Flags = ~np.array(table.flags("directed")) & ~blank
    if blank.any() and (gmns or "directed" in table or options.direction):
        direction = options.direction or "one-way"
        both |= blank & (direction == "two-way")
        notes.assumptions.append(
            f"Taken as {direction}: {counted(int(blank.sum()), 'link')} with no value for "
            "directed (--direction)."
        )
    unsure = blank & table.where("dir_flag", lambda text: text in ("0", "0.0"))
    if unsure.any() and options.direction is None:
        notes.warnings.append(
            f"{table.path}: dir_flag is 0 on {counted(int(unsure.sum()), 'link')} taken as "
            "one-way; if they are two-way, set directed to false, or give --direction two-way."
        )
    return both


def against_shape(table: Table) -> Flags:
    """Mark the links whose shape is drawn from their end to their start."""
    return table.where("dir_flag", lambda text: text.isprintable() and identifier(text) == "-1")


def _uses(text: str) -> set[str]:
    return set(re.findall(r"[\w+]+", text.casefold()))


def _with_groups(cars: set[str], groups: Table) -> set[str]:
    """A group that holds cars, or holds such a group, admits them."""
    members = list(zip(groups.texts("use_group"), map(_uses, groups.texts("uses")), strict=True))
    while more := {name.casefold() for name, uses in members if uses & cars} - cars:
        cars = cars | more
    return cars
