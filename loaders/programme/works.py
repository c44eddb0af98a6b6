"""Load a works file."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from roadmaint.errors import InputError
from roadmaint.loaders.programme.bookings import booking_fields
from roadmaint.loaders.programme.builder import NEEDS_PERIODS, Builder
from roadmaint.loaders.programme.contradictions import RULES, check_rules
from roadmaint.loaders.programme.doubts import question
from roadmaint.loaders.programme.register import read_register, without_links
from roadmaint.loaders.programme.restrictions import read_restrictions
from roadmaint.loaders.programme.usual_options import with_offers
from roadmaint.loaders.programme.work_ids import broken_rows, register_ids, work_ids
from roadmaint.loaders.programme.work_lists import WorkLists
from roadmaint.loaders.tables.cells import is_nothing, one_line
from roadmaint.loaders.tables.messages import MOST_OF_A_KIND, SKIPPING, Notes
from roadmaint.loaders.tables.table import Table
from roadmaint.model.network import Network
from roadmaint.model.placement import SURE, Unplaced
from roadmaint.model.works import Work
from roadmaint.options.loading import DEFAULTS, LoadOptions
from roadmaint.wording import counted, quote, quoted

_OPTIONAL = (
    *RULES,
    "start",
    "end",
    "fixed",
    "external",
    "earliest_start",
    "latest_end",
    "extra_time",
    "closed_to",
    "via_node",
    "cost",
    "option",
    "phase",
    "working_days",
    "working_hours",
)


@dataclass(frozen=True)
class LoadedWorks:
    """The works in file order, and what had to be assumed."""

    works: tuple[Work, ...]
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]
    unplaced: tuple[Unplaced, ...] = ()


def load_works(
    path: Path | str, network: Network, *, options: LoadOptions = DEFAULTS
) -> LoadedWorks:
    """Read the works on a network. Any fault that is not skipped raises `InputError`."""
    notes = Notes()
    table = read_register(Path(path), network, options, notes)
    unplaced = broken_rows(table)
    if without_links(table).any():
        unplaced += _place(table, network, options, notes)
    named = set(table.distinct("work_id"))
    for name in _OPTIONAL:
        blanks = (text for text in table.distinct(name) if is_nothing(text) and text not in named)
        table.translate(name, dict.fromkeys(blanks, ""))
    table.put("work_id", work_ids(table, _places(table), notes))
    while len(table):
        said = Notes()
        works = _works(table, network, options, said, {each.work_id for each in unplaced})
        if not (bad := _take_out_bad(table)):
            break
        unplaced += bad
        notes.warnings += [
            f"{table.path}: {quote(each.work_id)} is left out: {each.reason}"
            for each in bad[:MOST_OF_A_KIND]
        ]
        if len(bad) > MOST_OF_A_KIND:
            notes.warnings.append(f"… and {len(bad) - MOST_OF_A_KIND:,} more like that.")
    else:
        table.problems.check()
        first = f" For {quote(unplaced[0].work_id)}, {unplaced[0].reason}." if unplaced else ""
        raise InputError(
            f"{path}: no work is left on the network.{first} `roadmaint place` lists them all."
        )
    if options.offer and not network.week.periods:
        raise InputError(f"--offer needs {NEEDS_PERIODS}.")
    works = with_offers(works, options.offer, said)
    return LoadedWorks(
        tuple(works),
        (*notes.assumptions, *said.assumptions),
        (*notes.warnings, *said.warnings),
        tuple(unplaced),
    )


def _place(table: Table, network: Network, options: LoadOptions, notes: Notes) -> list[Unplaced]:
    from roadmaint.loaders.programme.placing import fill_links, place_rows  # slow to import

    table.problems.way_on = SKIPPING
    register_ids(table, notes)
    placing = place_rows(table, network, options)
    table.problems.check()
    names, rows_of = table.texts("name"), _rows_of(table.raw("work_id"))
    found = {work: placing.of(rows) for work, rows in rows_of.items()}
    doubtful = [work for work, own in found.items() if own and own.links and own.confidence < SURE]
    if doubtful:
        notes.warnings.append(
            f"{table.path}: the place of {counted(len(doubtful), 'work')} is doubtful: "
            f"{quoted(doubtful, most=5)}. Check them with `roadmaint place --output FILE.html`."
        )
    fill_links(table, placing)
    placed = set(table.distinct("work_id"))
    return [
        Unplaced(work, own.reason, names[rows_of[work][0]])
        for work, own in found.items()
        if own and work not in placed
    ]


def _places(table: Table) -> list[tuple[str, str, str]]:
    columns = (table.ids(name) for name in ("link_id", "from_node", "to_node"))
    return [(link, tail, head) for link, tail, head in zip(*columns, strict=True)]


def _rows_of(ids: list[str]) -> dict[str, list[int]]:
    rows_of = defaultdict(list)
    for row, name in enumerate(ids):
        rows_of[name].append(row)
    return dict(rows_of)


def _works(
    table: Table, network: Network, options: LoadOptions, notes: Notes, gone: set[str]
) -> list[Work]:
    ids = table.raw("work_id")
    restrictions = read_restrictions(table, network, _places(table), ids, options, notes)
    rows_of = _rows_of(ids)
    builder = Builder(
        table, network, _work_fields(table, ids, gone - set(ids), notes), restrictions, notes
    )
    works = [builder.work(name, rows) for name, rows in rows_of.items()]

    def report(work: Work, column: str, message: str) -> None:
        row = next(row for row in rows_of[work.id] if table.cell(column, row))
        table.error(row, f"work {quote(work.id)}: {message}")

    check_rules(works, report)
    question(table, works, rows_of, network, notes)
    return works


def _take_out_bad(table: Table) -> list[Unplaced]:
    """A work goes whole, if any of its rows was set aside."""
    faults, ids, bad = table.problems.set_aside or {}, table.raw("work_id"), dict[str, Unplaced]()
    for row, line in enumerate(table.lines.tolist()):
        if line in faults:
            reason = faults[line].removeprefix(f"work {quote(ids[row])}: ")
            name = one_line(table.cell("name", row))
            bad.setdefault(
                ids[row], Unplaced(ids[row], f"{table.problems.place} {line}: {reason}", name)
            )
    table.keep(np.array([work not in bad for work in ids], dtype=np.bool_))
    return list(bad.values())


def _work_fields(
    table: Table, ids: list[str], gone: set[str], notes: Notes
) -> dict[str, Sequence[object]]:
    """The columns that belong to a work as a whole, with None for a blank."""
    fields = booking_fields(table, notes)
    for name in ("earliest_start", "latest_end"):
        fields[name] = table.stages_or_dates(name, notes)
    for name in ("crews", "cost"):
        fields[name] = [None if math.isnan(n) else n for n in table.numbers(name).tolist()]
    lists = WorkLists([*ids, *gone], ";,+|&/ ")
    file_order = {work: position for position, work in enumerate(dict.fromkeys(ids))}
    for name in RULES:
        named: list[tuple[str, ...] | None] = []
        for row, text in enumerate(table.texts(name)):
            try:
                others = {text} if text in file_order or text in gone else set(lists.split(text))
            except ValueError as error:
                table.error(row, f"work {quote(ids[row])}: {name} {error}")
                others = set()
            for other in sorted(others & gone):
                notes.warnings.append(
                    f"Work {quote(ids[row])}: {name} {quote(other)} is dropped, as that work is "
                    "not placed."
                )
            named.append(tuple(sorted(others - gone, key=file_order.__getitem__)) or None)
        fields[name] = named
    return fields
