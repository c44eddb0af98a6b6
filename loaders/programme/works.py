"""Load a works file."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from roadmaint.errors import InputError
from roadmaint.loaders.formats.detection import read_source
from roadmaint.loaders.programme.bookings import booking_fields
from roadmaint.loaders.programme.contradictions import RULES, check_rules
from roadmaint.loaders.programme.doubts import question
from roadmaint.loaders.programme.restrictions import read_restrictions
from roadmaint.loaders.programme.usual_options import with_offers
from roadmaint.loaders.programme.ways import NEEDS_PERIODS, Builder
from roadmaint.loaders.programme.work_columns import WORKS
from roadmaint.loaders.programme.work_lists import WorkLists
from roadmaint.loaders.tables.cells import is_nothing
from roadmaint.loaders.tables.mapping import with_mapping
from roadmaint.loaders.tables.messages import Notes
from roadmaint.loaders.tables.table import Table
from roadmaint.model.network import Network
from roadmaint.model.works import Work
from roadmaint.options.loading import DEFAULTS, LoadOptions
from roadmaint.wording import quote, quoted

_OPTIONAL = (
    *RULES,
    "start",
    "end",
    "fixed",
    "external",
    "earliest_start",
    "latest_end",
    "extra_time",
    "cost",
    "option",
    "working_days",
    "working_hours",
)


@dataclass(frozen=True)
class LoadedWorks:
    """The works in file order, and what had to be assumed."""

    works: tuple[Work, ...]
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]


def load_works(
    path: Path | str, network: Network, *, options: LoadOptions = DEFAULTS
) -> LoadedWorks:
    """Read the works on a network. Any fault in the file raises `InputError`."""
    notes = Notes()
    table = read_source(Path(path), with_mapping(WORKS, options), options, notes).table
    named = set(table.distinct("work_id"))
    for name in _OPTIONAL:
        blanks = (text for text in table.distinct(name) if is_nothing(text) and text not in named)
        table.translate(name, dict.fromkeys(blanks, ""))
    columns = (table.ids(name) for name in ("link_id", "from_node", "to_node"))
    places = [(link, tail, head) for link, tail, head in zip(*columns, strict=True)]
    ids = _work_ids(table, places, notes)
    restrictions = read_restrictions(table, network, places, ids, options, notes)
    fields = _work_fields(table, ids, notes)
    rows_of: dict[str, list[int]] = defaultdict(list)
    for row, name in enumerate(ids):
        rows_of[name].append(row)
    builder = Builder(table, network, fields, restrictions, notes)
    works = [builder.work(name, rows) for name, rows in rows_of.items()]

    def report(work: Work, column: str, message: str) -> None:
        row = next(row for row in rows_of[work.id] if table.cell(column, row))
        table.error(row, f"work {quote(work.id)}: {message}")

    check_rules(works, report)
    question(table, works, rows_of, network, notes)
    if options.offer and not network.week.periods:
        raise InputError(f"--offer needs {NEEDS_PERIODS}.")
    works = with_offers(works, options.offer, notes)
    return LoadedWorks(tuple(works), tuple(notes.assumptions), tuple(notes.warnings))


def _work_ids(table: Table, places: list[tuple[str, str, str]], notes: Notes) -> list[str]:
    """A row without an id is a work of its own, named after its link."""
    ids = table.ids("work_id")
    taken = set(ids)
    copies: Counter[str] = Counter()
    unnamed = [row for row, work in enumerate(ids) if not work]
    for row in unnamed:
        link, tail, head = places[row]
        work = base = link or f"{tail}-{head}"
        while work in taken:
            copies[base] += 1
            work = f"{base}#{copies[base] + 1}"
        taken.add(work)
        ids[row] = work
    if unnamed:
        # Some blanks among ids are often merged cells, which were meant as one work.
        remarks = notes.assumptions if len(unnamed) == len(ids) else notes.warnings
        remarks.append(
            f"{table.path}: each row without a work_id is a work of its own, named after its "
            f"link: {quoted([ids[row] for row in unnamed])}."
        )
    return ids


def _work_fields(table: Table, ids: list[str], notes: Notes) -> dict[str, Sequence[object]]:
    """The columns that belong to a work as a whole, with None for a blank."""
    fields = booking_fields(table, notes)
    for name in ("earliest_start", "latest_end"):
        fields[name] = table.stages_or_dates(name, notes)
    for name in ("crews", "cost"):
        fields[name] = [None if math.isnan(n) else n for n in table.numbers(name).tolist()]
    lists = WorkLists(ids, ";,+|&/ ")
    file_order = {work: position for position, work in enumerate(dict.fromkeys(ids))}
    for name in RULES:
        named: list[tuple[str, ...] | None] = []
        for row, text in enumerate(table.texts(name)):
            try:
                others = {text} if text in file_order else set(lists.split(text))
            except ValueError as error:
                table.error(row, f"work {quote(ids[row])}: {name} {error}")
                others = set()
            named.append(tuple(sorted(others, key=file_order.__getitem__)) or None)
        fields[name] = named
    return fields
