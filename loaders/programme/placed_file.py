"""A placed register as an ordinary works file, with what a person corrected in the last one."""

import base64
import hashlib
import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from roadmaint.errors import InputError
from roadmaint.loaders.network.finder import LinkFinder
from roadmaint.loaders.places.matching import sketch
from roadmaint.loaders.programme.placing import Placing, place_rows
from roadmaint.loaders.programme.register import read_register
from roadmaint.loaders.programme.restrictions import both_or_not
from roadmaint.loaders.programme.work_columns import SEVERITY, WORKS
from roadmaint.loaders.programme.work_ids import broken_rows, register_ids
from roadmaint.loaders.tables import cells
from roadmaint.loaders.tables.messages import Notes
from roadmaint.loaders.tables.table import Table
from roadmaint.model.network import Network
from roadmaint.model.placement import Placed, Placement, Sketch, Unplaced
from roadmaint.options.loading import LoadOptions
from roadmaint.wording import counted, quoted

Row = dict[str, str]

# Cells that are corrected together. `placed_as` holds a digest of each group, as `place` made it.
_GROUPS = {
    "links": ("link_id", "from_node", "to_node", "both_directions", "via_node"),
    "severity": (*SEVERITY, "total_lanes", "extra_time", "closed_to"),
    "dates": ("start", "end", "start_time", "end_time", "duration"),
    "hours": ("working_days", "working_hours"),
    "name": ("name",),
    "means": ("option", "crews", "cost"),
    "rules": (
        "fixed",
        "external",
        "earliest_start",
        "latest_end",
        "after",
        "not_with",
        "starts_with",
    ),
}
_DIGEST = 4  # letters
_FIRST = (
    "work_id",
    "name",
    "link_id",
    "street",
    "confidence",
    "doubt",
    "both_directions",
    "closure",
)


class PlacedFile(NamedTuple):
    placement: Placement
    headings: list[str]
    rows: list[Row]
    sketches: dict[str, Sketch | None]  # by work, if they were asked for


def place_register(
    path: Path,
    name: str,
    network: Network,
    options: LoadOptions,
    *,
    earlier: Path | None,
    drawn: bool,
) -> PlacedFile:
    """`earlier` is a file that this made before, and that a person may have corrected."""
    notes = Notes()
    table = read_register(path, network, options, notes, only_places=True)
    register_ids(table, notes)
    placing = place_rows(table, network, options)
    rows_of: dict[str, list[int]] = {}
    for row, work in enumerate(table.raw("work_id")):
        rows_of.setdefault(work, []).append(row)
    plain = _plain_rows(table, network)
    works = {work: _with_links(rows, plain, placing) for work, rows in rows_of.items()}
    works |= {
        w.work_id: [{"work_id": w.work_id, "doubt": w.reason}]
        for w in broken_rows(table)
        if w.work_id not in works
    }
    for rows in works.values():
        stamp = "p" + "".join(_digest(rows, columns) for columns in _GROUPS.values())
        for own in rows:
            own["placed_as"] = stamp
    corrected = _correct(works, earlier, network, options, notes) if earlier else set()
    finder = LinkFinder(network)
    found = [
        _outcome(work, rows, network, finder, work in corrected) for work, rows in works.items()
    ]
    position = {link: at for at, link in enumerate(network.links.ids)}
    sketches = {
        each.work_id: sketch(
            placing.roads,
            [placing.shapes.get(row) for row in rows_of.get(each.work_id, ())],
            [position[link] for link in each.links] if isinstance(each, Placed) else [],
            next((plain[row]["street"] for row in rows_of.get(each.work_id, ())), ""),
        )
        for each in found
        if drawn
    }
    placement = Placement(
        name,
        tuple(each for each in found if isinstance(each, Placed)),
        tuple(each for each in found if isinstance(each, Unplaced)),
        tuple(Unplaced(*each) for each in table.skipped),
        tuple(notes.assumptions),
        tuple(notes.warnings),
    )
    every = [row for rows in works.values() for row in rows]
    filled = dict.fromkeys([*_FIRST, *(column for row in every for column in row if row[column])])
    headings = sorted(
        filled, key=lambda column: (column == "placed_as", column not in WORKS.columns)
    )
    return PlacedFile(placement, headings, every, sketches)


def _plain_rows(table: Table, network: Network) -> list[Row]:
    """In our own headings and spellings. A cell that can't be read is left for `load` to name."""
    faults, unheard = dict(table.problems.set_aside or {}), Notes()
    read: dict[str, Sequence[Any]] = {
        **{name: table.shares(name).tolist() for name in ("capacity_factor", "capacity_lost")},
        **{name: table.numbers(name).tolist() for name in ("crews", "cost", "total_lanes")},
        "extra_time": table.times("extra_time", network.time_unit, unheard).tolist(),
        "duration": [
            s and f"{s.amount:g} {s.unit}".removesuffix(" stages") for s in table.spans("duration")
        ],
        **{
            name: _moments(table, name) for name in ("start", "end", "earliest_start", "latest_end")
        },
    }
    table.problems.set_aside = faults
    columns = {
        name: [
            own if (text := _text(value)) is None else text
            for own, value in zip(table.raw(name), read.get(name, [None] * len(table)), strict=True)
        ]
        for name in (
            "work_id",
            "direction",
            "street",
            *(name for group in _GROUPS.values() for name in group),
        )
    }
    for name in table.unread:
        heading = table.headings[name]
        if heading and not table.is_ignored(name) and not WORKS.column(heading):
            columns[heading] = table.texts(name)
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _moments(table: Table, name: str) -> list[str | None]:
    def spelt(text: str) -> str:
        day, clock = (
            cells.day(text, table.date_order or cells.date_order(text)),
            cells.time_of_day(text),
        )
        if clock is not None and (text.endswith("Z") or text[-6] in "+-"):
            return text
        return f"{day} {clock:%H:%M}" if clock and (clock.hour or clock.minute) else str(day)

    return table.parsed(name, spelt)


def _text(value: Any) -> str | None:
    if isinstance(value, float):
        return None if math.isnan(value) else cells.unambiguous(value)
    return None if value is None else str(value)


def _with_links(rows: list[int], plain: list[Row], placing: Placing) -> list[Row]:
    whole, links, found = placing.of(rows), placing.roads.network.links, []
    for row in rows:
        if whole is None or row not in placing.matches:
            found.append(plain[row])
            continue
        own = plain[row] | {"direction": "", "both_directions": "no", "doubt": whole.reason}
        own["name"] = own["name"] or plain[rows[0]]["name"] or placing.streets(rows)
        own["confidence"] = f"{whole.confidence:g}"
        placed = placing.matches[row].links
        found += [own | {"link_id": links.ids[a], "street": links.names[a]} for a in placed]
        if not whole.links and not found:
            found.append(own)
    return found


def _digest(rows: list[Row], columns: tuple[str, ...]) -> str:
    text = repr(sorted({tuple(row.get(name, "").casefold() for name in columns) for row in rows}))
    return base64.b32encode(hashlib.sha256(text.encode()).digest()).decode()[:_DIGEST].lower()


def _correct(
    works: dict[str, list[Row]], earlier: Path, network: Network, options: LoadOptions, notes: Notes
) -> set[str]:
    """Returns the works whose links are a person's. Those that a person added stay too."""
    plainly = LoadOptions(
        encoding=options.encoding, decimal=options.decimal, date_order=options.date_order
    )
    table = read_register(earlier, network, plainly, Notes(), only_places=True)
    if "placed_as" not in table or table.problems.set_aside:
        fault = "has broken rows" if "placed_as" in table else "was not written by `place`"
        raise InputError(
            f"{earlier} {fault}, so it is not overwritten. Give --output another name."
        )
    old: dict[str, list[Row]] = {}
    for row, stamp in zip(_plain_rows(table, network), table.raw("placed_as"), strict=True):
        old.setdefault(cells.identifier(row["work_id"]), []).append(row | {"placed_as": stamp})
    relinked, kept, stale = set[str](), set[str](), list[str]()
    for work, rows in old.items():
        stamp = max(row["placed_as"] for row in rows)
        if not stamp:
            works[work] = rows
            relinked.add(work)
            continue
        if work not in works:
            continue
        for at, (group, columns) in enumerate(_GROUPS.items()):
            part = slice(1 + at * _DIGEST, 1 + (at + 1) * _DIGEST)
            if _digest(rows, columns) != stamp[part]:
                if works[work][0]["placed_as"][part] != stamp[part]:
                    stale.append(work)
                works[work] = list(_corrected(works[work], rows, group))
                kept.add(work)
                if group == "links":
                    relinked.add(work)
    notes.assumptions.append(
        f"{earlier}: corrections are kept, for {counted(len(kept | relinked), 'work')}."
    )
    if stale:
        notes.warnings.append(
            f"The register has changed what was corrected for {quoted(dict.fromkeys(stale))}. "
            "The corrections are kept; to take the register's word, delete those rows."
        )
    return relinked


def _corrected(new: list[Row], old: list[Row], group: str) -> Iterator[Row]:
    def same_link(row: Row, among: list[Row]) -> Row:
        return next(
            (other for other in among if other.get("link_id") == row.get("link_id")), among[0]
        )

    pairs = (
        ((same_link(o, new), o) for o in old)
        if group == "links"
        else ((n, same_link(n, old)) for n in new)
    )
    for row, theirs in pairs:
        own = {name: theirs[name] for name in _GROUPS[group]}
        if group == "links":
            linked = theirs["link_id"] or theirs["from_node"]
            own |= {
                "street": "",
                "confidence": "1" if linked else "0",
                "doubt": "" if linked else "a person took it off the network",
            }
        yield row | own


def _outcome(
    work: str, rows: list[Row], network: Network, finder: LinkFinder, corrected: bool
) -> Placed | Unplaced:
    name, doubt = rows[0].get("name", ""), rows[0].get("doubt", "")
    links: list[int] = []
    try:
        for row in (row for row in rows if row.get("link_id") or row.get("from_node")):
            ends = row["link_id"], row["from_node"], row.get("via_node") or row["to_node"]
            links.append(finder.find(*map(cells.identifier, ends)))
            if row["direction"] == "both" or (
                row["both_directions"] and both_or_not(row["both_directions"])
            ):
                links.append(finder.opposite(links[-1]))
    except ValueError as error:
        return Unplaced(work, str(error), name)
    if not links:
        return Unplaced(work, doubt or "its row gives no place", name)
    ids, streets = (
        tuple(dict.fromkeys(filter(None, (own[a] for a in links))))
        for own in (network.links.ids, network.links.names)
    )
    return Placed(work, ids, float(rows[0].get("confidence") or 1), doubt, name, streets, corrected)
