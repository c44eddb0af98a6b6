"""Options of the commands that store a plan."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from datetime import date
from pathlib import Path
from typing import Annotated, Literal

from roadmaint.errors import InputError, OptionError
from roadmaint.model.limits import LAST_STAGE, Objective
from roadmaint.options.checks import currency_sign, not_negative, up_to, whole_number
from roadmaint.options.declaring import Call, Flag, Options, Topic
from roadmaint.options.loading import Replace, TextOptions
from roadmaint.options.solving import CONCURRENT, NetworkName, SolvingCall, TimeLimit, Workers

# Delay is a small difference of large totals: at 1e-5 it can be out by half a percent.
LOOSEST_GAP = 1e-6
REPORT_SECONDS = 15.0

Method = Literal["auto", "stage-graph", "search", "recurrence"]

_MONEY = up_to(advice="Give all money in a larger unit, such as thousands.")
_MOVE_COST = up_to(advice="To forbid moves, give --max-moves 0.")


@dataclass(frozen=True, kw_only=True)
class Valuing(Options):
    """Showing delay as money."""

    value_of_time: Annotated[
        float | None, Flag("Money for a vehicle-hour.", "MONEY", Topic.COSTS, _MONEY)
    ] = None


@dataclass(frozen=True, kw_only=True)
class ProgrammeCall(SolvingCall, Valuing, TextOptions):
    """What `plan`, `sweep` and `evaluate` share."""

    name: Annotated[str | None, Flag("The plan's name. Default: a fresh one.", "NAME")] = None
    replace: Replace = False
    max_concurrent: Annotated[
        int | None,
        Flag("Works under way at once.", "N", check=whole_number(1), spellings=CONCURRENT),
    ] = None
    from_plan: Annotated[
        str | None,
        Flag("Go on from this plan's limits and dates.", "PLAN", spellings=("--from",)),
    ] = None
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
        Path | str | None, Flag("Demand and limits by stage or date.", "FILE", Topic.LIMITS)
    ] = None
    start: Annotated[date | str | None, Flag("The first day of stage 1.", "DATE", Topic.DATES)] = (
        None
    )
    stage_days: Annotated[
        int | None, Flag("Days in a stage. Default: 7.", "DAYS", Topic.DATES, whole_number(1, 366))
    ] = None
    as_of: Annotated[
        date | int | str | None, Flag("What starts before this day stays.", "DATE", Topic.DATES)
    ] = None
    max_moves: Annotated[
        int | None, Flag("Works that may leave their booking.", "K", Topic.DATES, whole_number(0))
    ] = None
    move_cost: Annotated[
        float | None,
        Flag("Vehicle-hours that a move must save.", "HOURS", Topic.DATES, _MOVE_COST),
    ] = None
    max_shift: Annotated[
        int | None, Flag("How far a work may move.", "DAYS", Topic.DATES, whole_number(0))
    ] = None
    pin: Annotated[
        Sequence[str] | Mapping[str, date | int | str],
        Flag("Start a work on a date, or in a stage. May be repeated.", "WORK=DATE", Topic.DATES),
    ] = ()
    objective: Annotated[
        Objective | None,
        Flag(
            "The least delay (the default); the least money, for delay and works together; or "
            "the paper's sum of stage costs.",
            topic=Topic.COSTS,
        ),
    ] = None
    currency: Annotated[
        str | None,
        Flag("What all money is in, such as £ or USD.", "SIGN", Topic.COSTS, currency_sign),
    ] = None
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
            message = f"--gap must be {LOOSEST_GAP:g} or tighter to tell schedules apart."
            raise OptionError(message, "gap", self.gap)
        if self.scheduler and self.workers:
            raise InputError("--workers counts threads here, so it does not go with --scheduler.")


@dataclass(frozen=True)
class PlanCall(ProgrammeCall):
    """`plan` and `sweep`."""

    network: NetworkName = None
    _: KW_ONLY
    time_limit: TimeLimit = None
    method: Annotated[
        Method,
        Flag(
            "auto proves the best if time allows, and searches if not; stage-graph never "
            "searches, and search always does; recurrence is the paper's greedy (26).",
            topic=Topic.EFFORT,
        ),
    ] = "auto"
    seed: Annotated[
        int, Flag("For the search's random choices.", "N", Topic.EFFORT, whole_number(0, math.inf))
    ] = 0
    good_enough: Annotated[
        float | None,
        Flag("End a search at this estimated gap.", "PERCENT", Topic.EFFORT, not_negative),
    ] = None
    max_equilibria: Annotated[
        int | None,
        Flag(
            "In place of a time limit, so that a seed gives one answer.",
            "N",
            Topic.EFFORT,
            whole_number(1, 10**9),
        ),
    ] = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.max_equilibria and self.time_limit is not None:
            raise InputError("--max-equilibria takes the place of --time-limit. Give one of them.")


@dataclass(frozen=True)
class EvaluateCall(ProgrammeCall):
    """`evaluate`."""

    schedule: Annotated[
        Path | str | None,
        Flag("A table of work_id and start. Default: the bookings.", "[FILE]", argument=True),
    ] = None
    network: NetworkName = None


@dataclass(frozen=True)
class WhyCall(TextOptions, Call):
    """`why`."""

    plan: Annotated[str, Flag("The plan.", "PLAN", argument=True)]
    work: Annotated[str, Flag("A work's id, or its name.", "WORK", argument=True)]
    _: KW_ONLY
    costs: Annotated[
        Path | str | None, Flag("The plan's stage costs, if they came from outside.", "FILE")
    ] = None
    workers: Workers = None


@dataclass(frozen=True, kw_only=True)
class Reporting(Options):
    """`report`."""

    time_limit: Annotated[
        float,
        Flag("For costing each work's other starts.", "SECONDS", check=not_negative),
    ] = REPORT_SECONDS
