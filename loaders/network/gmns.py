"""What the General Modeling Network Specification adds to a table of links."""

import re
from pathlib import Path

from roadmaint.loaders.formats.detection import read_source
from roadmaint.loaders.tables import units
from roadmaint.loaders.tables.cells import identifier
from roadmaint.loaders.tables.messages import Notes
from roadmaint.loaders.tables.schema import Schema
from roadmaint.loaders.tables.table import Table
from roadmaint.model.arrays import Flags
from roadmaint.options.loading import LoadOptions
from roadmaint.wording import quote

_CONFIG = Schema("config", {"long_length": "", "speed": "", "dataset_name": "", "crs": ""}, (), ())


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


def against_shape(table: Table) -> Flags:
    """Mark the links whose shape is drawn from their end to their start."""
    return table.where("dir_flag", lambda text: text.isprintable() and identifier(text) == "-1")
