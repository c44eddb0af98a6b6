"""`demo`, `plan` and `evaluate`: the commands that store a plan."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

import roadmaint
from roadmaint.cli import options
from roadmaint.cli.output import print_json, say, shown_progress
from roadmaint.cli.plan_text import print_plan, print_sweep

if TYPE_CHECKING:
    from roadmaint import Plan, Variant


def demo(as_json: options.Json = False) -> None:
    """Load and plan the bundled example."""
    with shown_progress() as progress:
        result = roadmaint.demo(progress=progress)
    present(result, as_json=as_json)
    if not as_json:
        say("", f"Next: roadmaint query alternatives --param plan={result.name} --param percent=50")


def plan(
    max_concurrent: Annotated[
        int, Option("--max-concurrent", "-V", metavar="N", help="Works under way at once.")
    ],
    network: options.Network = None,
    name: options.PlanName = None,
    replace: options.Replace = False,
    stages: options.Stages = None,
    objective: options.Objective = "delay",
    method: Annotated[
        str,
        Option(
            metavar="auto|stage-graph|recurrence",
            help="auto proves the best if time allows, and searches if not; stage-graph never "
            "searches; recurrence is the paper's greedy (26).",
        ),
    ] = "auto",
    costs: options.Costs = None,
    crews: options.Crews = None,
    budget: options.Budget = None,
    calendar: options.Calendar = None,
    start: options.Start = None,
    stage_days: options.StageDays = None,
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="For the whole command. Default: 600.")
    ] = None,
    seed: Annotated[int, Option(help="For the search's random choices.")] = 0,
    sweep: Annotated[
        bool, Option("--sweep", help="Also try one more and one fewer concurrent work, and stage.")
    ] = False,
    cut_off_penalty: options.CutOffPenalty = None,
    value_of_time: options.ValueOfTime = None,
    gap: options.Gap = 1e-8,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    encoding: options.Encoding = None,
    decimal: options.Decimal = None,
    date_order: options.DateOrder = None,
    as_json: options.Json = False,
) -> None:
    """Find the schedule with the least delay, store it and print it."""
    arguments = options.passed_on(locals(), "sweep")
    with shown_progress() as progress:
        if sweep:
            result, variants = roadmaint.sweep(progress=progress, **arguments)
        else:
            result, variants = roadmaint.plan(progress=progress, **arguments), []
    present(result, variants, as_json=as_json)


def evaluate(
    schedule: Annotated[Path, Argument(metavar="FILE", help="A table of work_id and start.")],
    network: options.Network = None,
    name: options.PlanName = None,
    replace: options.Replace = False,
    max_concurrent: Annotated[
        int | None,
        Option("--max-concurrent", "-V", metavar="N", help="Works at once. Default: no limit."),
    ] = None,
    stages: Annotated[int | None, Option(metavar="K", help="Stages available.")] = None,
    objective: options.Objective = "delay",
    costs: options.Costs = None,
    crews: options.Crews = None,
    budget: options.Budget = None,
    calendar: options.Calendar = None,
    start: options.Start = None,
    stage_days: options.StageDays = None,
    cut_off_penalty: options.CutOffPenalty = None,
    value_of_time: options.ValueOfTime = None,
    gap: options.Gap = 1e-8,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    time_limit: Annotated[float | None, Option(hidden=True)] = None,  # so `plan`'s flags all work
    encoding: options.Encoding = None,
    decimal: options.Decimal = None,
    date_order: options.DateOrder = None,
    as_json: options.Json = False,
) -> None:
    """Cost your own schedule, list the rules that it breaks, and store it as a plan."""
    arguments = options.passed_on(locals(), "time_limit")
    with shown_progress() as progress:
        result = roadmaint.evaluate(progress=progress, **arguments)
    present(result, as_json=as_json)


def present(result: "Plan", variants: "list[Variant] | None" = None, *, as_json: bool) -> None:
    from roadmaint.model.documents import fields, plan_document

    if as_json:
        print_json(
            plan_document(result) | ({"sweep": list(map(fields, variants))} if variants else {})
        )
        return
    print_plan(result)
    if variants:
        print_sweep(result, variants)
