"""`best-set`."""

from typing import TYPE_CHECKING, Annotated

from typer import Option

import roadmaint
from roadmaint.cli import options
from roadmaint.cli.output import print_json, print_table, say, shown_progress
from roadmaint.wording import amount, listing

if TYPE_CHECKING:
    from roadmaint import BestSet


def best_set(
    max_concurrent: Annotated[
        int, Option("--max-concurrent", "-V", metavar="N", help="Works in the set.")
    ],
    network: options.Network = None,
    all_links: Annotated[
        bool, Option("--all-links", help="Take the closure of each link as a work.")
    ] = False,
    method: Annotated[
        str,
        Option(
            metavar="auto|enumerate|so-relaxation|milp",
            help="enumerate costs every set; so-relaxation skips those that a system optimum "
            "rules out; auto does so where it pays; milp is an approximation for small networks.",
        ),
    ] = "auto",
    top: Annotated[int, Option(metavar="K", help="Rank this many sets.")] = 1,
    segments: Annotated[int, Option(metavar="N", help="Pieces of a link's cost, for milp.")] = 16,
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="For the whole command. Default: 600.")
    ] = None,
    cut_off_penalty: options.CutOffPenalty = None,
    gap: options.Gap = 1e-8,
    workers: options.Workers = None,
    as_json: options.Json = False,
) -> None:
    """Find the cheapest set of exactly V works to have under way at once."""
    arguments = options.passed_on(locals())
    from roadmaint.model.documents import fields

    with shown_progress() as progress:
        result = roadmaint.best_set(progress=progress, **arguments)
    if as_json:
        print_json(fields(result) | {"ranking": [fields(ranked) for ranked in result.ranking]})
    else:
        _print(result, top)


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
