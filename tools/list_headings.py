"""Print docs/headings.md, from the tables that the loaders use."""

from roadmaint.loaders.network.classes import CLASSES
from roadmaint.loaders.network.counts import COUNTS
from roadmaint.loaders.network.demand import DEMAND
from roadmaint.loaders.network.links import LINKS
from roadmaint.loaders.network.nodes import NODES
from roadmaint.loaders.network.periods import PERIODS
from roadmaint.loaders.network.turns import TURNS
from roadmaint.loaders.programme.calendar import CALENDAR
from roadmaint.loaders.programme.costs import COSTS
from roadmaint.loaders.programme.schedule import SCHEDULE
from roadmaint.loaders.programme.work_columns import WORKS

INTRODUCTION = """\
# Headings

The headings that each kind of table may have, in any case and spacing, and with or without
words such as `no.` and `of`. Of two headings for one column, the one further left here wins,
and two in one cell of this table are an error. `python tools/list_headings.py` prints this page.
"""


def page() -> str:
    lines = [INTRODUCTION]
    for schema in (
        WORKS,
        LINKS,
        DEMAND,
        NODES,
        CLASSES,
        TURNS,
        COUNTS,
        PERIODS,
        CALENDAR,
        SCHEDULE,
        COSTS,
    ):
        lines += [
            f"## {schema.kind.capitalize()}\n",
            "| Column | Also | Failing those |",
            "|---|---|---|",
        ]
        for name, listed in schema.columns.items():
            cells = (", ".join(part.split()) for part in listed.partition("|")[::2])
            lines.append(f"| `{name}` | {' | '.join(cells)} |")
        if schema.paired:
            pair, names = " and ".join(schema.paired).upper(), schema.paired.values()
            lines.append(f"\nTogether, {pair.replace('AND', 'and')} are {' and '.join(names)}.")
        lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    print(page(), end="")
