"""Flags that several commands share."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

Json = Annotated[bool, Option("--json", help="Print one JSON object.")]
Network = Annotated[
    str | None, Option(metavar="NAME", help="Needed if the store has several networks.")
]
Plan = Annotated[str, Argument(metavar="PLAN")]
PlanName = Annotated[
    str | None, Option("--name", metavar="NAME", help="The plan's name. Default: a fresh one.")
]
Replace = Annotated[bool, Option("--replace", help="Replace what already has this name.")]
Gap = Annotated[float, Option(help="The relative gap that an equilibrium must reach.")]
Workers = Annotated[int | None, Option(metavar="N", help="Threads. Default: one for each core.")]
Scheduler = Annotated[
    str | None, Option(metavar="ADDRESS", help="Cost the sets on this Dask cluster instead.")
]
CutOffPenalty = Annotated[
    float | None,
    Option(metavar="TIME", help="Allow trips to be cut off, each at this cost in the time unit."),
]
ValueOfTime = Annotated[float | None, Option(metavar="MONEY", help="Money for a vehicle-hour.")]

Stages = Annotated[
    int | None, Option(metavar="K", help="Stages available. Default: the fewest that will do.")
]
Objective = Annotated[
    str, Option(metavar="delay|total", help="The least delay, or the paper's sum of stage costs.")
]
Crews = Annotated[float | None, Option(metavar="N", help="Crews available in each stage.")]
Budget = Annotated[float | None, Option(metavar="MONEY", help="Money available in each stage.")]
Calendar = Annotated[Path | None, Option(metavar="FILE", help="Demand and limits by stage.")]
Costs = Annotated[Path | None, Option(metavar="FILE", help="Stage costs from outside.")]
Start = Annotated[str | None, Option(metavar="DATE", help="The first day of stage 1.")]
StageDays = Annotated[int | None, Option(metavar="DAYS", help="Days in a stage. Default: 7.")]

Encoding = Annotated[
    str | None, Option(metavar="NAME", help="The code page of files that are not Unicode.")
]
Decimal = Annotated[str | None, Option(metavar="point|comma", help="Settles numbers like 1,234.")]
DateOrder = Annotated[str | None, Option(metavar="dmy|mdy", help="Settles dates like 03/04/2027.")]


def passed_on(arguments: dict[str, Any], *own: str) -> dict[str, Any]:
    """A command's flags mirror the library's arguments, but for `--json` and its `own`."""
    return {name: value for name, value in arguments.items() if name not in ("as_json", *own)}
