"""Load stage costs that were worked out elsewhere."""

from collections.abc import Iterable
from pathlib import Path

from roadmaint.loaders.formats.detection import read_source
from roadmaint.loaders.programme.work_lists import WorkLists
from roadmaint.loaders.tables.messages import Notes
from roadmaint.loaders.tables.schema import Schema
from roadmaint.model.works import Work
from roadmaint.options.loading import DEFAULTS, LoadOptions
from roadmaint.wording import quote

COSTS = Schema(
    "costs",
    {"works": "work work_id work_ids set", "cost": "stage_cost total_cost"},
    required=("works", "cost"),
    numeric=("cost",),
)


def load_costs(
    path: Path | str,
    works: Iterable[Work],
    *,
    options: LoadOptions = DEFAULTS,
    notes: Notes | None = None,
) -> dict[frozenset[str], float]:
    """The cost of each listed set of works. The empty set, if listed, is the open network."""
    table = read_source(Path(path), COSTS, options, notes or Notes()).table
    lists = WorkLists((work.id for work in works), "+")
    costs = table.numbers("cost", required=True).tolist()
    texts = table.ids("works")
    row_of: dict[frozenset[str], int] = {}
    for row, text in enumerate(texts):
        try:
            named = lists.split(text)
        except ValueError as error:
            table.error(row, f"{quote(text)} {error}")
            continue
        first = row_of.setdefault(frozenset(named), row)
        if len(set(named)) < len(named):
            table.error(row, f"{quote(text)} names a work twice")
        elif first != row and costs[first] != costs[row]:
            what = f"the set {quote(text)}" if named else "the open network"
            table.error(row, f"{what} has another cost on line {table.lines[first]}")
    table.problems.check()
    return {chosen: costs[row] for chosen, row in row_of.items()}
