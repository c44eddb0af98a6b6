"""Options of all that solves equilibria, and of the two commands that store no plan."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from pathlib import Path
from typing import Annotated, Literal

from roadmaint.options.checks import not_negative, relative_gap, up_to, whole_number
from roadmaint.options.declaring import Call, Flag, Topic
from roadmaint.options.loading import TextOptions

DEFAULT_GAP = 1e-8
DEFAULT_TIME_LIMIT = 600.0
MOST_WORKERS = 10_000
CONCURRENT = ("--max-concurrent", "-V")

SetMethod = Literal["auto", "enumerate", "so-relaxation", "milp"]

NetworkName = Annotated[str | None, Flag("Needed if the store has several networks.", "NAME")]
Workers = Annotated[
    int | None,
    Flag("Threads. Default: one for each core.", "N", Topic.EFFORT, whole_number(1, MOST_WORKERS)),
]
TimeLimit = Annotated[
    float | None,
    Flag(
        f"For the whole command. Default: {DEFAULT_TIME_LIMIT:.0f}.",
        *("SECONDS", Topic.EFFORT, not_negative),
    ),
]


@dataclass(frozen=True, kw_only=True)
class SolvingCall(Call):
    """How an equilibrium is solved."""

    cut_off_penalty: Annotated[
        float | None,
        Flag(
            "Allow trips to be cut off, each at this cost in the time unit.",
            *("TIME", Topic.COSTS, up_to(advice="Leave it out, and no plan cuts trips off.")),
        ),
    ] = None
    gap: Annotated[
        float,
        Flag("The relative gap that an equilibrium must reach.", "G", Topic.COSTS, relative_gap),
    ] = DEFAULT_GAP


@dataclass(frozen=True)
class AssignCall(TextOptions, SolvingCall):
    """`assign`."""

    network: NetworkName = None
    _: KW_ONLY
    works: Annotated[Sequence[str], Flag("Works under way. Default: none.", "A,B")] = ()
    period: Annotated[str | None, Flag("Take the demand of this period.", "NAME")] = None
    system_optimum: Annotated[bool, Flag("The least total cost, not each driver's own.")] = False
    counts: Annotated[
        Path | str | None, Flag("Compare with counts, or another model's flows.", "FILE")
    ] = None
    select_link: Annotated[
        Sequence[str], Flag("Store whose trips use these links, for `query select-link`.", "A,B")
    ] = ()
    output: Annotated[
        Sequence[Path | str] | Path | str,
        Flag(
            "Link flows and times (.csv, .xlsx), or the counts' scatter plot (.html). "
            "May be repeated.",
            "FILE",
            spellings=("--output", "-o"),
        ),
    ] = ()


@dataclass(frozen=True)
class BestSetCall(SolvingCall):
    """`best-set`."""

    network: NetworkName = None
    _: KW_ONLY
    max_concurrent: Annotated[
        int, Flag("Works in the set.", "N", check=whole_number(1), spellings=CONCURRENT)
    ]
    all_links: Annotated[bool, Flag("Take the closure of each link as a work.")] = False
    top: Annotated[int, Flag("Rank this many sets.", "K", check=whole_number(1))] = 1
    method: Annotated[
        SetMethod,
        Flag(
            "enumerate costs every set; so-relaxation skips those that a system optimum rules "
            "out; auto does so where it pays; milp is an approximation for small networks.",
            topic=Topic.EFFORT,
        ),
    ] = "auto"
    segments: Annotated[
        int, Flag("Pieces of a link's cost, for milp.", "N", Topic.EFFORT, whole_number(1, 1000))
    ] = 16
    time_limit: TimeLimit = None
    workers: Workers = None
