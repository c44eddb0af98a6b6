"""Work out each link's capacity, for all its lanes together."""

import numpy as np

from roadmaint.errors import InputError
from roadmaint.loaders.network.dialect import Dialect
from roadmaint.loaders.tables.cells import number
from roadmaint.loaders.tables.messages import Notes
from roadmaint.loaders.tables.schema import words
from roadmaint.loaders.tables.table import Table
from roadmaint.model.arrays import Floats
from roadmaint.options.loading import LoadOptions
from roadmaint.wording import counted

_FULLEST_LANE = 2600  # vehicles an hour; no lane carries more


def lanes_of(table: Table) -> Floats:
    """NaN where unknown. Unless capacity hangs on them, a cell such as `2;3` does no harm."""

    def parse(text: str) -> float:
        try:
            return lanes if (lanes := number(text, table.mark)) > 0 else np.nan
        except ValueError:
            return np.nan

    texts = table.distinct("lanes")
    known = dict(zip(texts, map(parse, texts), strict=True))
    return np.array([known[table.cell("lanes", row)] for row in range(len(table))])


def capacities(table: Table, dialect: Dialect, options: LoadOptions, notes: Notes) -> Floats:
    capacity, whole = table.numbers("capacity"), table.numbers("vdf_cap")
    own = ~table.where("vdf_cap", bool)
    blank = own & ~table.where("capacity", bool)
    given = np.where(own, capacity, np.nan)
    per = options.capacity_per or _by_heading(table) or _by_evidence(table, given, dialect, notes)
    if per == "lane" and own.any():
        lanes = table.numbers("lanes")
        blank &= lanes != 0
        unknown = int((np.isnan(lanes) & own).sum())
        with np.errstate(over="ignore"):
            capacity = np.where(lanes == 0, 0, capacity * np.nan_to_num(lanes, nan=1))
        table.reject(np.isinf(capacity), lambda _: "capacity times lanes is too large")
        rest = f"; one lane on {counted(unknown, 'link')} with none given" if unknown else ""
        notes.assumptions.append(f"Capacity is for each lane{rest} (--capacity-per).")
    elif (own & ~blank).any() and "lanes" in table:
        notes.assumptions.append("Capacity is for all lanes together (--capacity-per).")
    if options.missing_capacity is None:
        way_on = "give such links a capacity for each lane with --missing-capacity"
        table.reject(blank, lambda _: f"capacity is blank; {way_on}")
    elif blank.any():
        lanes = np.nan_to_num(lanes_of(table), nan=1)
        capacity = np.where(blank, options.missing_capacity * lanes, capacity)
        notes.assumptions.append(
            f"Capacity is {options.missing_capacity:g} for each lane, or for one where the lanes "
            f"are unknown, on {counted(int(blank.sum()), 'link')} (--missing-capacity)."
        )
    if not own.all():
        notes.assumptions.append(
            f"{table.headings['vdf_cap']} is the whole capacity of "
            f"{counted(int((~own).sum()), 'link')}."
        )
    return np.where(own, capacity, whole)


def _by_heading(table: Table) -> str | None:
    said, unit = set(words(table.headings.get("capacity", ""))), table.unit("capacity")
    if unit in ("lane", "link"):
        return unit
    return "link" if said & {"lanes", "total"} else "lane" if "lane" in said else None


def _by_evidence(table: Table, capacity: Floats, dialect: Dialect, notes: Notes) -> str:
    """GMNS says that it is for a lane, and osm2gmns gives it for the link."""
    if not dialect.gmns:
        return "link"
    lanes, known = lanes_of(table), capacity > 0
    wide, single = known & (lanes > 1), known & (lanes == 1)
    if not wide.any():
        return "lane"
    usual, each = np.median(capacity[wide]), np.median(capacity[wide] / lanes[wide])
    too_much = usual > _FULLEST_LANE >= each
    if dialect.from_osm:
        alike = np.isin(capacity[wide], capacity[single]).mean() > 0.5
        return "lane" if alike and not too_much else "link"
    if not too_much:
        return "lane"
    doubt = (
        f"{table.path}: in GMNS a capacity is for each lane, but {usual:,.0f} on the usual link "
        "of several lanes looks like that of all"
    )
    if single.any() and np.median(capacity[single]) <= min(_FULLEST_LANE, usual / 1.8):
        raise InputError(f"{doubt}; give --capacity-per link or lane")
    notes.warnings.append(f"{doubt}. If it is, give --capacity-per link.")
    return "lane"
