"""Options of the commands that store a plan."""

import math
from dataclasses import KW_ONLY, dataclass
from datetime import date
from pathlib import Path
from typing import Annotated, Literal

from roadmaint.errors import InputError
from roadmaint.model.limits import LAST_STAGE, Objective
from roadmaint.options.checks import not_negative, whole_number
from roadmaint.options.declaring import Flag, Options, Topic
from roadmaint.options.loading import Replace, TextOptions
from roadmaint.options.solving import CONCURRENT, NetworkName, SolvingCall, TimeLimit, Workers

# Delay is a small difference of large totals: at 1e-5 it can be out by half a percent.
LOOSEST_GAP = 1e-6

Method = Literal["auto", "stage-graph", "recurrence"]

_CONCURRENT = Flag("Works under way at once.", "N", check=whole_number(1), spellings=CONCURRENT)


@dataclass(frozen=True, kw_only=True)
class Valuing(Options):
    """Showing delay as money."""

    value_of_time: Annotated[
        float | None, Flag("Money for a vehicle-hour.", "MONEY", Topic.COSTS, not_negative)
    ] = None


@dataclass(frozen=True, kw_only=True)
class ProgrammeCall(SolvingCall, Valuing, TextOptions):
    """What `plan`, `sweep` and `evaluate` share."""

    name: Annotated[str | None, Flag("The plan's name. Default: a fresh one.", "NAME")] = None
    replace: Replace = False
    stages: Annotated[
        int | None,
        Flag(
            "Stages available. Default: the fewest that will do.",
            *("K", Topic.LIMITS, whole_number(1, LAST_STAGE)),
        ),
    ] = None
    crews: Annotated[
        float | None, Flag("Crews available in each stage.", "N", Topic.LIMITS, not_negative)
    ] = None
    budget: Annotated[
        float | None, Flag("Money available in each stage.", "MONEY", Topic.LIMITS, not_negative)
    ] = None
    calendar: Annotated[
        Path | str | None, Flag("Demand and limits by stage.", "FILE", Topic.LIMITS)
    ] = None
    start: Annotated[date | str | None, Flag("The first day of stage 1.", "DATE", Topic.DATES)] = (
        None
    )
    stage_days: Annotated[
        int | None, Flag("Days in a stage. Default: 7.", "DAYS", Topic.DATES, whole_number(1, 366))
    ] = None
    objective: Annotated[
        Objective, Flag("The least delay, or the paper's sum of stage costs.", topic=Topic.COSTS)
    ] = "delay"
    costs: Annotated[Path | str | None, Flag("Stage costs from outside.", "FILE", Topic.COSTS)] = (
        None
    )
    workers: Workers = None
    scheduler: Annotated[
        str | None, Flag("Cost the sets on this Dask cluster instead.", "ADDRESS", Topic.EFFORT)
    ] = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.gap > LOOSEST_GAP:
            raise InputError(f"--gap must be {LOOSEST_GAP:g} or tighter to tell schedules apart.")
        if self.scheduler and self.workers:
            raise InputError("--workers counts threads here, so it does not go with --scheduler.")
        if self.stage_days is not None and self.start is None:
            raise InputError("--stage-days needs --start, the first day of stage 1.")


@dataclass(frozen=True)
class PlanCall(ProgrammeCall):
    """`plan` and `sweep`."""

    network: NetworkName = None
    _: KW_ONLY
    max_concurrent: Annotated[int, _CONCURRENT]
    time_limit: TimeLimit = None
    method: Annotated[
        Method,
        Flag(
            "auto proves the best if time allows, and searches if not; stage-graph never "
            "searches; recurrence is the paper's greedy (26).",
            topic=Topic.EFFORT,
        ),
    ] = "auto"
    seed: Annotated[
        int, Flag("For the search's random choices.", "N", Topic.EFFORT, whole_number(0, math.inf))
    ] = 0


@dataclass(frozen=True)
class EvaluateCall(ProgrammeCall):
    """`evaluate`."""

    schedule: Annotated[Path | str, Flag("A table of work_id and start.", "FILE", argument=True)]
    network: NetworkName = None
    _: KW_ONLY
    max_concurrent: Annotated[int | None, _CONCURRENT] = None
