"""`assign`."""

from dataclasses import asdict

import roadmaint
from roadmaint.cli import flags
from roadmaint.cli.output import print_json, print_table, say, shown_progress
from roadmaint.options.solving import AssignCall
from roadmaint.wording import amount, counted, listing


@flags.flags_of(AssignCall)
def assign(keywords: flags.Keywords, as_json: flags.Json = False) -> None:
    """Solve one traffic equilibrium."""
    from roadmaint.model.documents import fields
    from roadmaint.model.network import HOURS_PER_UNIT

    with shown_progress() as progress:
        result = roadmaint.assign(progress=progress, **keywords)
    if as_json:
        print_json(
            fields(result, without=("flows",)) | {"counts": result.counts and asdict(result.counts)}
        )
        return
    kind = "System optimum" if result.system_optimum else "User equilibrium"
    hours = result.total_cost * HOURS_PER_UNIT[result.time_unit]
    say(
        f"{kind} on {result.network}, with {listing(result.works) or 'no works'} under way",
        f"Total cost: {amount(hours)} vehicle-hours "
        f"({result.total_cost:,.3f} vehicle-{result.time_unit})",
        *(
            f"  {name}: {amount(cost * HOURS_PER_UNIT[result.time_unit])}"
            for name, cost in result.by_class.items()
        ),
        f"Beckmann objective: {result.beckmann:,.6f}",
        f"Relative gap: {result.relative_gap:.1e}, in {result.solve_seconds:.3f} s",
    )
    if result.lost_trips:
        say(f"Trips cut off, and priced in the total: {amount(result.lost_trips)}")
    if fit := result.counts:
        r_squared = "-" if fit.r_squared is None else f"{fit.r_squared:.4f}"
        say(
            "",
            f"Against {counted(len(fit.sites), 'count')}: GEH under 5 at {fit.geh_under_5:.1%}; "
            f"%RMSE {fit.percent_rmse:.1f}; R² {r_squared}; slope {fit.slope:.3f}",
            f"In all: {amount(fit.total_flow)} modelled, {amount(fit.total_count)} counted",
            "",
        )
        rows = (
            (
                s.link,
                ", ".join(filter(None, (s.place, s.vehicle_class))),
                *map(amount, (s.count, s.flow)),
                f"{s.geh:.1f}",
            )
            for s in fit.sites[:5]
        )
        print_table(("Worst link", "Place", "Count", "Flow", "GEH"), rows, right="  >>>")
    say(*(f"Wrote {path}" for path in keywords.get("output", ())))
    if keywords.get("select_link"):
        say(
            f"For a link's users: roadmaint query select-link --param network={result.network} "
            "--param link=ID"
        )
