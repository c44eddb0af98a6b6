"""`assign`."""

from typing import Annotated

from typer import Option

import roadmaint
from roadmaint.cli import options
from roadmaint.cli.output import print_json, say, shown_progress
from roadmaint.wording import amount, listing


def assign(
    network: options.Network = None,
    works: Annotated[
        list[str] | None, Option(metavar="A,B", help="Works under way. Default: none.")
    ] = None,
    system_optimum: Annotated[
        bool, Option("--system-optimum", help="The least total cost, not each driver's own.")
    ] = False,
    gap: options.Gap = 1e-8,
    cut_off_penalty: options.CutOffPenalty = None,
    as_json: options.Json = False,
) -> None:
    """Solve one traffic equilibrium."""
    arguments = options.passed_on(locals(), "works")
    from roadmaint.model.documents import fields
    from roadmaint.model.network import HOURS_PER_UNIT

    with shown_progress() as progress:
        result = roadmaint.assign(works=works or (), progress=progress, **arguments)
    if as_json:
        print_json(fields(result, without=("flows",)))
        return
    kind = "System optimum" if system_optimum else "User equilibrium"
    hours = result.total_cost * HOURS_PER_UNIT[result.time_unit]
    say(
        f"{kind} on {result.network}, with {listing(result.works) or 'no works'} under way",
        f"Total cost: {amount(hours)} vehicle-hours "
        f"({result.total_cost:,.3f} vehicle-{result.time_unit})",
        f"Beckmann objective: {result.beckmann:,.6f}",
        f"Relative gap: {result.relative_gap:.1e}, in {result.solve_seconds:.3f} s",
    )
    if result.lost_trips:
        say(f"Trips cut off, and priced in the total: {amount(result.lost_trips)}")
