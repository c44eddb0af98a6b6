"""Read a works file as registers come: with their own words, and rows that are no works."""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from roadmaint.loaders.formats.detection import read_source
from roadmaint.loaders.programme.local_times import spell_epochs, to_local
from roadmaint.loaders.programme.work_columns import BY_DAY, PLACE, WORKS
from roadmaint.loaders.tables.cells import is_date
from roadmaint.loaders.tables.mapping import with_mapping
from roadmaint.loaders.tables.messages import Notes
from roadmaint.loaders.tables.schema import words
from roadmaint.loaders.tables.table import UNREAD, Table
from roadmaint.model.arrays import Flags
from roadmaint.model.network import Network
from roadmaint.options.loading import LoadOptions
from roadmaint.wording import listing, quote

_UNKNOWN = re.compile(
    r"unknown|undefined|unnamed( road)?|no data|not (provided|known|given)|n/a|tb[acd]|null"
    r"|currently no information.*",
    re.I,
)
_MAY_BE_UNKNOWN = ("closure", "lanes_closed", "lanes_open", "total_lanes", "direction", *PLACE)
_SORTING = {"type", "subtype", "status", "state", "category", "event", "kind"}  # words of a heading
_NO_WORK = re.compile(
    r"(?:works? |permit )?(cancell?ed|withdrawn|revoked|refused)|(detour|diversion)"
    r"|.*(crash|accident|collision|wildfire|incident)(?! (?:barrier|repair|damage)).*",
    re.I,
)
_ESCAPED = re.compile(r"'[-=+@]")


def read_register(
    path: Path, network: Network, options: LoadOptions, notes: Notes, *, only_places: bool = False
) -> Table:
    """With `only_places`, a fault stops nothing but its own row."""
    tolerant = only_places or options.skip_bad
    schema = replace(with_mapping(WORKS, options), tolerant=tolerant, lenient=only_places)
    table = read_source(path, schema, options, notes, tidy=partial(_tidy, network, notes)).table
    exact = bool(network.week.periods) and not only_places
    to_local(table, network.time_zone, options.works_time_zone, notes, must=exact)
    return table


def without_links(table: Table) -> Flags:
    """Mark the rows that must be placed. In a file that `place` wrote, they stay unplaced."""
    linked = (
        table.where("link_id", bool) | table.where("from_node", bool) | table.where("to_node", bool)
    )
    return ~linked & any(name in table for name in (*PLACE, "placed_as"))


def _tidy(network: Network, notes: Notes, table: Table) -> None:
    spell_epochs(table)
    if "placed_as" in table:  # whose writer kept a spreadsheet from running any cell
        for name in table.headings:
            table.translate(name, {t: t[1:] for t in table.distinct(name) if _ESCAPED.match(t)})
    _settle_places(table, network, notes)
    if without_links(table).any():
        for name in _MAY_BE_UNKNOWN:
            table.translate(
                name, dict.fromkeys(filter(_UNKNOWN.fullmatch, table.distinct(name)), "")
            )
        _skip_others(table)
    if table.skipped:
        kinds = [kind.casefold() for _, kind in table.skipped]
        counts = [f"{kinds.count(kind):,} {kind}" for kind in dict.fromkeys(kinds)]
        notes.assumptions.append(
            f"{table.path}: skipped as no works to plan: {listing(counts, most=6)}."
        )
    if any(name in table for name in BY_DAY):
        days = zip(*map(table.raw, BY_DAY), strict=True)
        own = (
            "; ".join(f"{n[6:]}: {text}" for n, text in zip(BY_DAY, row, strict=True) if text)
            for row in days
        )
        table.put(
            "working_hours", [a or b for a, b in zip(own, table.raw("working_hours"), strict=True)]
        )


def _settle_places(table: Table, network: Network, notes: Notes) -> None:
    """Beside a street, From and To are streets unless they are nodes. Alone, Source is no node."""
    if not any(name in table for name in ("link_id", "from_node", "geometry", "x")):
        from roadmaint.loaders.places.shapes import is_shape  # slow to import

        for name in (name for name in table.unread if not table.is_ignored(name)):
            filled = [text for text in table.distinct(name) if text]
            if filled and 2 * sum(map(is_shape, filled)) > len(filled) and "geometry" not in table:
                notes.assumptions.append(
                    f"{table.path}: {quote(table.headings[name])} is geometry."
                )
                table.rename(name, "geometry")
    if not any(name in table for name in PLACE):
        return
    nodes = set(network.nodes.ids)
    both = "from_node" in table and "to_node" in table
    for end in ("from", "to"):
        filled = [text for text in table.distinct(f"{end}_node") if text]
        if 2 * sum(text in nodes or text.replace(".", "").isdecimal() for text in filled) < len(
            filled
        ):
            is_street = both and "street" in table and f"{end}_street" not in table
            if not all(map(is_date, filled)):
                table.rename(f"{end}_node", f"{end}_street" if is_street else f"{UNREAD}{end}")


def _skip_others(table: Table) -> None:
    kept = np.ones(len(table), dtype=np.bool_)
    for name in (name for name in table.unread if _SORTING & set(words(table.headings[name]))):
        for row, text in enumerate(table.raw(name)):
            if kept[row] and len(text) < 60 and (found := _NO_WORK.fullmatch(text)):
                work = table.cell("work_id", row) or f"{table.problems.place} {table.lines[row]}"
                table.skipped.append((work, str(found[found.lastindex or 0])))
                kept[row] = False
    table.keep(kept)
