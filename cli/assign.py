"""`assign`."""

import roadmaint
from roadmaint.cli import flags
from roadmaint.cli.output import print_json, say, shown_progress
from roadmaint.options.solving import AssignCall
from roadmaint.wording import amount, listing


@flags.flags_of(AssignCall)
def assign(keywords: flags.Keywords, as_json: flags.Json = False) -> None:
    """Solve one traffic equilibrium."""
    from roadmaint.model.documents import fields
    from roadmaint.model.network import HOURS_PER_UNIT

    with shown_progress() as progress:
        result = roadmaint.assign(progress=progress, **keywords)
    if as_json:
        print_json(fields(result, without=("flows",)))
        return
    kind = "System optimum" if result.system_optimum else "User equilibrium"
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
