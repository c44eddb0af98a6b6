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

_CONFIG = Schema("config", {"long_length": "", "speed": "", "dataset_name": "", "crs": ""}, (), ())
_USE_GROUPS = Schema("use groups", {"use_group": "", "uses": ""}, ("use_group", "uses"), ())
_USE_DEFINITIONS = Schema("uses", {"use": "", "mode_id": ""}, ("use",), ())
_CAR_USES = "all,auto,car,sov,drive,vehicle,motor_vehicle"


def is_gmns(table: Table, config: Path | None) -> bool:
    """GMNS's names for a link's ends, with anything else that only GMNS has."""
    ends = re.sub(r"[\W_]", "", table.headings.get("from_node", "").lower()) == "fromnodeid"
    signs = ("free_speed", "directed", "dir_flag", "geometry_id", "vdf_fftt", "vdf_cap")
    return ends and (config is not None or any(name in table for name in signs))


def declared_units(path: Path, options: LoadOptions, notes: Notes) -> dict[str, str]:
    """A config file's `length` and `speed`, where no flag overrules them, and its `crs`."""
    table = read_source(path, _CONFIG, options, Notes(warnings=notes.warnings)).table
    found = {"crs": table.cell("crs", 0)}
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


def blank_missing(table: Table) -> None:
    """The specification writes a missing value as NaN."""
    for name in table.headings:
        table.translate(name, {"NaN": ""})


def open_to_cars(
    table: Table, groups: Path | None, definitions: Path | None, options: LoadOptions, notes: Notes
) -> Flags:
    """A link is open unless it lists its uses and cars are not among them."""
    cars = _uses(options.car_uses or _CAR_USES)
    if groups and "allowed_uses" in table:
        cars = _with_groups(cars, read_source(groups, _USE_GROUPS, options, Notes()).table)
    letters = _car_letters(table, cars, definitions, options)
    texts = table.texts("allowed_uses")
    barred = table.where(
        "allowed_uses",
        lambda text: bool(text) and not _uses(text) & cars and not letters & set(text),
    )
    if _is_modes(table) and len(set(texts)) == 1:
        barred[:] = False
    if barred.any():
        uses = quoted(sorted({texts[row] for row in np.flatnonzero(barred)}))
        if barred.all():
            raise InputError(f"{table.path}: no link allows cars, only {uses}; give --car-uses")
        notes.assumptions.append(
            f"Left out as closed to cars: {counted(int(barred.sum()), 'link')} "
            f"for {uses} (--car-uses)."
        )
    return ~barred


def against_shape(table: Table) -> Flags:
    """Mark the links whose shape is drawn from their end to their start."""
    return table.where("dir_flag", lambda text: text.isprintable() and identifier(text) == "-1")


def _is_modes(table: Table) -> bool:
    return table.headings.get("allowed_uses", "").lower() == "modes"


def _car_letters(
    table: Table, cars: set[str], definitions: Path | None, options: LoadOptions
) -> set[str]:
    """AequilibraE runs the letters of a link's modes together, and tells c from C."""
    listed = [text for text in table.distinct("allowed_uses") if text]
    if not listed or not all(text.isalpha() and len(set(text)) == len(text) for text in listed):
        return set()
    if options.car_uses and all(len(use) == 1 for use in cars):
        return set(options.car_uses) - set(", ")
    if any(len(text) > 1 and text.casefold() in cars for text in listed):
        return set()
    if definitions:
        uses = read_source(definitions, _USE_DEFINITIONS, options, Notes()).table
        pairs = zip(uses.texts("use"), uses.texts("mode_id"), strict=True)
        return {letter for use, letter in pairs if use.casefold() in cars}
    return {"c"} if _is_modes(table) and not options.car_uses else set()


def _uses(text: str) -> set[str]:
    return set(re.findall(r"[\w+]+", text.casefold()))


def _with_groups(cars: set[str], groups: Table) -> set[str]:
    """A group that holds cars, or holds such a group, admits them."""
    members = list(zip(groups.texts("use_group"), map(_uses, groups.texts("uses")), strict=True))
    while more := {name.casefold() for name, uses in members if uses & cars} - cars:
        cars = cars | more
    return cars
