"""Turn a table in which a row may be a two-way road into one with a row for each direction."""

import re
from contextlib import suppress
from functools import cache
from typing import NamedTuple

import numpy as np

from roadmaint.loaders.tables.cells import identifier, yes_or_no
from roadmaint.loaders.tables.messages import Notes
from roadmaint.loaders.tables.schema import words
from roadmaint.loaders.tables.table import Table
from roadmaint.model.arrays import Flags, Floats, Ints
from roadmaint.model.network import REVERSE
from roadmaint.options.loading import LoadOptions
from roadmaint.wording import counted, quote

# A direction is coded as AequilibraE and TransCAD do.
_FORWARD, _BOTH, _BACKWARD = 1.0, 0.0, -1.0
_COLUMNS = ("directed", "oneway", "two_way", "direction")  # the first that a row fills holds
_WORDS = {
    _BOTH: r"b|both( ways| directions)?|two ?way|2 ?way|bi ?directional",
    _FORWARD: r"ab|ft|forwards?|one ?way|1 ?way|(north|south|east|west)+( ?bound)?|[nsew]{1,2}b?"
    r"|(in|out)bound",
    _BACKWARD: r"ba|tf|backwards?|reversed?",
}
BY_DIRECTION = ("capacity", "free_flow_time", "free_speed", "lanes")  # each may have a twin, _ba


class Directed(NamedTuple):
    """By directed link."""

    ids: list[str]
    rows: Ints  # of the table as it was
    backward: Flags  # it runs against its row


def link_ids(table: Table, notes: Notes) -> list[str]:
    """A road's two directions may share an id. The second then gains the usual ending."""
    if "link_id" not in table:
        return [str(row) for row in range(1, len(table) + 1)]
    ids = table.ids("link_id", required=True)
    if len(set(ids)) < len(ids):
        ends = list(zip(table.ids("from_node"), table.ids("to_node"), strict=True))
        first: dict[str, int] = {}
        twins = [
            row
            for row, link in enumerate(ids)
            if (other := first.setdefault(link, row)) != row and ends[other] == ends[row][::-1]
        ]
        for row in twins:
            ids[row] += REVERSE
        if twins:
            notes.assumptions.append(
                f"Both directions share a link_id on {counted(len(twins), 'road')}; the second is "
                f"ID{REVERSE}, and a work on both needs both_directions."
            )
        table.reject_repeats(ids, lambda row: f"link_id {quote(ids[row].removesuffix(REVERSE))}")
    return ids


def split_directions(
    table: Table, ids: list[str], options: LoadOptions, notes: Notes, *, gmns: bool
) -> Directed:
    """The reverse links that are added come last, in the table as in the result."""
    directions = _directions(table, options, notes, gmns=gmns)
    taken = set(ids)
    ends = dict(
        zip(ids, zip(table.ids("from_node"), table.ids("to_node"), strict=True), strict=True)
    )
    twinned = [
        link.endswith(REVERSE) or ends.get(link + REVERSE) == ends[link][::-1] for link in ids
    ]
    both = (directions == _BOTH) & ~np.array(twinned)
    table.reject(
        both & np.array([link + REVERSE in taken for link in ids]),
        lambda row: f"the way back needs the id {quote(ids[row] + REVERSE)}, which is taken",
    )
    back = np.flatnonzero(both)
    rows = np.concatenate([np.arange(len(table)), back]).astype(np.int32)
    backward = np.concatenate([directions == _BACKWARD, np.ones(len(back), dtype=np.bool_)])
    if len(back):
        notes.assumptions.append(
            f"A way back, with the id ID{REVERSE}, is added for "
            f"{counted(len(back), 'undirected link')}; a work on both needs both_directions."
        )
    if turned := int((directions == _BACKWARD).sum()):
        notes.assumptions.append(f"By their direction, {counted(turned, 'link')} run backwards.")
    if backward.any():
        table.keep(rows)
        twins = {name: f"{name}_ba" for name in BY_DIRECTION if _is_ab(table, name)}
        table.borrow({"from_node": "to_node", "to_node": "from_node", **twins}, backward)
    return Directed([*ids, *(ids[row] + REVERSE for row in back)], rows, backward)


def _is_ab(table: Table, name: str) -> bool:
    return f"{name}_ba" in table and "ab" in words(table.headings.get(name, ""))


def _directions(table: Table, options: LoadOptions, notes: Notes, *, gmns: bool) -> Floats:
    directions = np.full(len(table), np.nan)
    for name in (name for name in _COLUMNS if name in table):
        own = _read(table, name, options)
        if name != "directed":
            own = _less_those_listed(table, name, own, notes)
        directions = np.where(np.isnan(directions), own, directions)
    said = any(name in table for name in _COLUMNS)
    if not said and _is_ab(table, "capacity"):
        directions = np.where(table.numbers("capacity_ba") > 0, _BOTH, _FORWARD)
    blank = np.isnan(directions)
    if blank.any() and (gmns or said or options.direction):
        direction = options.direction or "one-way"
        directions[blank] = _BOTH if direction == "two-way" else _FORWARD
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
    return directions


def _read(table: Table, name: str, options: LoadOptions) -> Floats:
    def parse(text: str) -> float:
        if name == "directed":
            return _FORWARD if yes_or_no(text) else _BOTH
        spaced = " ".join(words(text))
        if identifier(text) == "-1" and name != "two_way":
            return _BACKWARD
        found = [
            direction for direction, pattern in _WORDS.items() if re.fullmatch(pattern, spaced)
        ]
        if found and (name == "direction" or spaced != "n"):  # N is no, or else north
            return found[0]
        if name != "direction" or identifier(text) in ("0", "1"):
            with suppress(ValueError):
                return _FORWARD if yes_or_no(text) != (name == "two_way") else _BOTH
        if options.direction or every_row_has_an_opposite():
            return np.nan
        raise ValueError(
            "is no known direction: 1 is as drawn, -1 against it and 0 both ways. "
            "If each row is one direction, give --direction one-way"
        )

    @cache
    def every_row_has_an_opposite() -> bool:
        return bool((_opposites(table) >= 0).all())

    return np.array(table.parsed(name, parse), dtype=np.float64)


def _opposites(table: Table) -> Ints:
    """By row: one that runs the other way, or -1."""
    ends = list(zip(table.ids("from_node"), table.ids("to_node"), strict=True))
    row_of = {pair: row for row, pair in enumerate(ends)}
    return np.array([row_of.get(pair[::-1], -1) for pair in ends], dtype=np.int32)


def _less_those_listed(table: Table, name: str, directions: Floats, notes: Notes) -> Floats:
    """Many tools list each direction, and keep such a column only to describe the road."""
    both, backward = directions == _BOTH, directions == _BACKWARD
    if not (both | backward).any():
        return directions
    opposite = _opposites(table)
    listed = both & (opposite >= 0) & both[opposite]
    if not (both.any() and backward.any()) and (opposite[both | backward] >= 0).all():
        listed = both | (backward & (directions[opposite] == _FORWARD))
    if listed.any():
        notes.assumptions.append(
            f"Whatever {quote(table.headings[name])} says, {counted(int(listed.sum()), 'link')} "
            "with a row for each direction are taken as their rows run."
        )
    return np.where(listed, _FORWARD, directions)
