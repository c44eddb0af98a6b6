"""`best-set`."""

from typing import TYPE_CHECKING

import roadmaint
from roadmaint.cli import flags
from roadmaint.cli.output import print_json, print_table, say, shown_progress
from roadmaint.options.solving import BestSetCall
from roadmaint.wording import amount, listing

if TYPE_CHECKING:
    from roadmaint import BestSet


@flags.flags_of(BestSetCall)
def best_set(keywords: flags.Keywords, as_json: flags.Json = False) -> None:
    """Find the cheapest set of exactly V works to have under way at once."""
    from roadmaint.model.documents import fields

    with shown_progress() as progress:
        result = roadmaint.best_set(progress=progress, **keywords)
    if as_json:
        print_json(fields(result) | {"ranking": [fields(ranked) for ranked in result.ranking]})
    else:
        _print(result, keywords["top"])


def _print(result: "BestSet", top: int) -> None:
    from roadmaint.model.network import HOURS_PER_UNIT

    def hours(cost: float) -> str:
        return amount(cost * HOURS_PER_UNIT[result.time_unit])

    say(f"Best set on {result.network}: {listing(result.works)}", "")
    lost = any(ranked.lost_trips for ranked in result.ranking)
    headings = ["Rank", "Works", "Cost (vehicle-hours)", "Delay (vehicle-hours)", "Trips cut off"]
    rows = [
        [str(rank), ", ".join(r.works), hours(r.cost), hours(r.delay), amount(r.lost_trips)]
        for rank, r in enumerate(result.ranking, 1)
    ]
    shown = len(headings) if lost else len(headings) - 1
    print_table(headings[:shown], (row[:shown] for row in rows), right="> >>>"[:shown])
    say("", f"Status: {result.status}. {_reason(result)}")
    if result.status == "optimal" and len(result.ranking) < top:
        say(f"That is all: there are no other allowed sets of {len(result.works)}.")
    if result.status != "optimal" and result.lower_bound is not None:
        say(f"No set costs less than {hours(result.lower_bound)} vehicle-hours.")
    say(
        f"Equilibria solved: {result.ue_solved:,} user and {result.so_solved:,} system, "
        f"in {result.seconds:.1f} s."
    )


def _reason(result: "BestSet") -> str:
    if result.status == "optimal":
        return "Every allowed set was costed, or excluded by a bound."
    if result.method == "milp":
        return "The costs are true, but an approximation chose the sets."
    return "The costs are true, but not every set could be settled in the time."
