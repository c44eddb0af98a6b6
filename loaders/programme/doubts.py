"""Question works that are valid, but hard to believe."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from roadmaint.loaders.programme.doubtful_times import question_times
from roadmaint.loaders.tables import units
from roadmaint.loaders.tables.messages import Notes, first_few
from roadmaint.loaders.tables.schema import key
from roadmaint.loaders.tables.table import Table
from roadmaint.model.network import Network
from roadmaint.model.reachability import RoadGraph
from roadmaint.model.works import Restriction, Work, every_restriction
from roadmaint.wording import quote, quoted

Rows = Mapping[str, list[int]]  # by work

_NO_ID = {"tbc", "tbd", "tba", "na", "none", "new", "unknown", "pending", ""}
_DROPPED = re.compile(
    r"(works? )?(cancell?ed|withdrawn|abandoned|revoked|refused|rejected|deleted)", re.I
)
_RULE = re.compile(r"\b(?:after|before|with|follows?|until)\s+(\S+)", re.I)
_HOURS = re.compile(r"\b(?:nights?|weekends?|off[ -]peak) (?:only|work\w*)|\bovernight\b", re.I)
_SYMBOLS = {"gbp": "£", "eur": "€", "usd": "$"}


def question(
    table: Table, works: Sequence[Work], rows_of: Rows, network: Network, notes: Notes
) -> None:
    """Raises the table's errors, and only then looks at what needs whole works."""
    _shared_ids(table, rows_of, notes)
    _unread_cells(table, rows_of, notes)
    _money(table, notes)
    table.problems.check()
    idle = [
        work.id
        for work in works
        if all(each == Restriction(each.link, 1.0) for each in work.restrictions)
    ]
    if idle:
        notes.warnings.append(
            f"{table.path}: works that leave all capacity and add no time: {quoted(idle)}."
        )
    _cut_offs(table, works, rows_of, network, notes)
    question_times(table, works, rows_of, network, notes)


def _at(table: Table, row: int) -> str:
    return table.problems.at(int(table.lines[row]))


def _shared_ids(table: Table, rows_of: Rows, notes: Notes) -> None:
    found, spelt = [], dict[str, str]()
    for work, rows in rows_of.items():
        names = list(dict.fromkeys(filter(None, (table.cell("name", row) for row in rows))))
        if len(rows) > 1 and key(work) in _NO_ID and len(names) != 1:
            table.error(rows[1], f"{quote(work)} is the id of several rows; give each work its own")
        elif len(names) > 1:
            found.append(
                f"{_at(table, rows[1])}: the rows of work {quote(work)} are named {quoted(names)}, "
                "and are taken as one work. If they are not, give each its own id."
            )
        if (other := spelt.setdefault(work.casefold().replace(" ", ""), work)) != work:
            found.append(f"{_at(table, rows[0])}: {quoted([other, work])} are taken as two works.")
    notes.warnings += first_few(found)


def _unread_cells(table: Table, rows_of: Rows, notes: Notes) -> None:
    """Free text is not read, so say where it seems to hold a rule."""
    found = []
    for name in (name for name in table.unread if not table.is_ignored(name)):
        heading, texts = quote(table.headings[name]), table.texts(name)
        for row in (row for row, text in enumerate(texts) if _DROPPED.fullmatch(text)):
            table.error(
                row,
                f"{heading} is {quote(texts[row])}, but the work would be planned; delete the row, "
                "skip such rows with --mapping, or give --column ignore=HEADING",
            )
        for work, rows in rows_of.items():
            text = texts[rows[0]]
            others = {word.rstrip(".,;)") for word in (text, *_RULE.findall(text))} - {work}
            timed = table.cell("working_hours", rows[0])
            if (_HOURS.search(text) and not timed) or any(
                o in rows_of and not o.isdecimal() for o in others
            ):
                found.append(
                    f"{_at(table, rows[0])}: {quote(text)} under {heading} may be a rule, "
                    "and is not read."
                )
    notes.warnings += first_few(found)


def _money(table: Table, notes: Notes) -> None:
    texts = [table.headings.get("cost", ""), *table.distinct("cost")]
    signs = {sign.lower() for text in texts for sign in units.CURRENCY.findall(text)}
    signs -= {"$"} if signs & {"cad", "aud", "nzd"} else set()
    if len(currencies := sorted({_SYMBOLS.get(sign, sign) for sign in signs})) > 1:
        table.problems.add(0, f"cost mixes the currencies {quoted(currencies)}; convert it to one")
    if (unit := table.unit("cost")) in ("thousands", "millions"):
        notes.warnings.append(
            f"{table.path}: {quote(texts[0])} is in {unit}, and is stored in whole units. "
            "Give --budget in whole units too."
        )


def _cut_offs(
    table: Table, works: Sequence[Work], rows_of: Rows, network: Network, notes: Notes
) -> None:
    jobs = [part for work in works for job in work.jobs for part in _parts(job) if part.closures]
    if not jobs:
        return
    booked, told = {work.id: work.option for work in works}, set[int]()
    for matrix in range(len(network.week.matrices) + 1):
        graph = RoadGraph(network.under(matrix), every_restriction(works))
        for at in sorted(set(graph.cutting([job.closures for job in jobs])) - told):
            job = jobs[at]
            told.add(at)
            rows = rows_of[job.id]
            row = next((row for row in rows if table.cell("option", row) == job.option), rows[0])
            if table.problems.set_aside is not None and not job.option:
                table.error(
                    row,
                    f"it leaves no route for {graph.describe(graph.cut_off(job.closures), most=2)}",
                )
            who = f"work {quote(job.id)}"
            if job.option:
                who = f"option {quote(job.option)} of {who}"
            notes.warnings.append(
                f"{_at(table, row)}: {who} leaves no route for "
                f"{graph.describe(graph.cut_off(job.closures))}. "
                f"{_fate(job, booked[job.id])} --skip-bad leaves it out."
            )


def _parts(job: Work) -> list[Work]:
    """The job as it is in each of its phases."""
    return [replace(job, restrictions=phase.restrictions) for phase in job.every_phase]


def _fate(job: Work, booked_option: str) -> str:
    """What `plan` does with a job that cuts trips off."""
    if (job.fixed or job.external) and job.option == booked_option:
        return "It can't move, so `plan` will keep it and list that."
    return (
        f"`plan` will {'pass it over' if job.option else 'refuse it'} unless it keeps some "
        "capacity, or --cut-off-penalty prices the lost trips."
    )
