"""`demo`, `plan`, `evaluate` and `why`: the commands that cost schedules."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

import roadmaint
from roadmaint.cli import flags
from roadmaint.cli.output import print_json, say, shown_progress
from roadmaint.cli.plan_text import print_plan, print_sweep, print_why
from roadmaint.options.declaring import Topic
from roadmaint.options.planning import EvaluateCall, PlanCall, WhyCall

if TYPE_CHECKING:
    from roadmaint import Plan, Variant

_Sweep = Annotated[
    bool,
    Option(
        "--sweep",
        help="Also try one more and one fewer concurrent work, and stage.",
        rich_help_panel=Topic.LIMITS.value,
    ),
]
_Ignored = Annotated[float | None, Option(hidden=True)]  # so that a line written for `plan` works


def demo(
    town: Annotated[
        bool, Option("--town", help="Replan an invented town, and write its files and report.")
    ] = False,
    as_json: flags.Json = False,
) -> None:
    """Load and plan a bundled example."""
    from roadmaint.api.example import copy_town

    folder = Path("fernwick")
    with shown_progress() as progress:
        if town:
            copy_town(folder)
        result = roadmaint.demo(town=town, progress=progress)
        if town:
            roadmaint.write_report(result.name, folder / "report.html", time_limit=0)
    present(result, as_json=as_json)
    if not as_json:
        query = f"roadmaint query alternatives --param plan={result.name} --param percent=50"
        say(
            "",
            f"Fernwick is invented. Open {folder / 'report.html'} in a browser."
            if town
            else f"Next: {query}",
        )


@flags.flags_of(PlanCall)
def plan(keywords: flags.Keywords, sweep: _Sweep = False, as_json: flags.Json = False) -> None:
    """Find the schedule with the least delay, store it and print it."""
    with shown_progress() as progress:
        if sweep:
            result, variants = roadmaint.sweep(progress=progress, **keywords)
        else:
            result, variants = roadmaint.plan(progress=progress, **keywords), []
    present(result, variants, as_json=as_json)


@flags.flags_of(EvaluateCall)
def evaluate(
    keywords: flags.Keywords, time_limit: _Ignored = None, as_json: flags.Json = False
) -> None:
    """Cost the bookings or your own schedule, list the rules broken, and store a plan."""
    with shown_progress() as progress:
        result = roadmaint.evaluate(progress=progress, **keywords)
    present(result, as_json=as_json)


@flags.flags_of(WhyCall)
def why(keywords: flags.Keywords, as_json: flags.Json = False) -> None:
    """Show what each other start of a work would cost, or the rule against it."""
    from roadmaint.model.documents import fields

    with shown_progress() as progress:
        answer = roadmaint.why(progress=progress, **keywords)
    if as_json:
        print_json(fields(answer) | {"starts": list(map(fields, answer.starts))})
    else:
        print_why(answer)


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
