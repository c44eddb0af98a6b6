"""Give each row of a works file the id of its work."""

import hashlib
from collections import Counter

from roadmaint.loaders.programme.work_columns import PLACE
from roadmaint.loaders.tables.cells import one_line
from roadmaint.loaders.tables.messages import Notes
from roadmaint.loaders.tables.table import Table
from roadmaint.model.placement import Unplaced
from roadmaint.wording import quoted


def work_ids(table: Table, places: list[tuple[str, str, str]], notes: Notes) -> list[str]:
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


def register_ids(table: Table, notes: Notes) -> None:
    """Fill `work_id`. One that is made up goes by the row's place and start, so that it lasts."""
    ids, copies = table.ids("work_id"), Counter[str]()
    marks = zip(*map(table.raw, ("name", "link_id", "from_node", "start", *PLACE)), strict=True)
    for row, own in enumerate(marks):
        if not ids[row]:
            name = "w" + hashlib.sha256(repr(own).encode()).hexdigest()[:7]
            copies[name] += 1
            ids[row] = name if copies[name] == 1 else f"{name}#{copies[name]}"
    if copies:
        notes.assumptions.append(f"{table.path}: each row without a work_id is a work of its own.")
    table.put("work_id", ids)


def broken_rows(table: Table) -> list[Unplaced]:
    """Those that were set aside before they had cells."""
    problems = table.problems
    return [
        Unplaced(
            one_line(label)[:80] or f"{problems.place} {line}", f"{problems.place} {line}: {fault}"
        )
        for line, label in problems.labels.items()
        if (fault := (problems.set_aside or {}).get(line))
    ]
