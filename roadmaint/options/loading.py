"""What a user can say about their files. None leaves it to the files."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from pathlib import Path
from typing import Annotated, Literal

from roadmaint.options.checks import (
    code_page,
    positive,
    share,
    time_zone_name,
    up_to,
    whole_number,
)
from roadmaint.options.declaring import Call, Flag, Options, Topic

Replace = Annotated[bool, Flag("Replace what already has this name.")]

_POWER = up_to(100, "It is usually 4.")


@dataclass(frozen=True, kw_only=True)
class TextOptions(Options):
    """For any file."""

    encoding: Annotated[
        str | None,
        Flag("The code page of files that are not Unicode.", "NAME", Topic.TEXT, code_page),
    ] = None
    decimal: Annotated[
        Literal["point", "comma"] | None, Flag("Settles numbers like 1,234.", topic=Topic.TEXT)
    ] = None
    date_order: Annotated[
        Literal["dmy", "mdy"] | None, Flag("Settles dates like 03/04/2027.", topic=Topic.TEXT)
    ] = None


@dataclass(frozen=True, kw_only=True)
class LinkOptions(Options):
    """For a network's links and nodes."""

    time_unit: Annotated[
        Literal["seconds", "minutes", "centihours", "hours"],
        Flag("The unit of link times.", topic=Topic.LINKS),
    ] = "minutes"
    length_unit: Annotated[
        Literal["metres", "km", "feet", "miles"] | None,
        Flag("The unit of link lengths.", topic=Topic.LINKS),
    ] = None
    speed_unit: Annotated[
        Literal["kph", "mph", "mps"] | None, Flag("The unit of link speeds.", topic=Topic.LINKS)
    ] = None
    capacity_per: Annotated[
        Literal["lane", "link"] | None, Flag("What a capacity is for.", topic=Topic.LINKS)
    ] = None
    direction: Annotated[
        Literal["one-way", "two-way"] | None,
        Flag("For links that don't say whether they are directed.", topic=Topic.LINKS),
    ] = None
    centroids: Annotated[
        str | None,
        Flag("Nodes that traffic may not pass through.", "none|zones|1-38,40", Topic.LINKS),
    ] = None
    car_uses: Annotated[
        str | None, Flag("The allowed_uses that admit cars.", "USE,USE", Topic.LINKS)
    ] = None
    turns: Annotated[
        Path | str | None,
        Flag("Banned and penalised turns. Default: movement.csv.", "FILE|none", Topic.LINKS),
    ] = None
    unlisted_turns: Annotated[
        Literal["allowed", "banned"],
        Flag("At a junction that the turns file names.", topic=Topic.LINKS),
    ] = "allowed"
    toll_factor: Annotated[
        float, Flag("Time that a unit of toll is worth.", "TIME", Topic.LINKS, up_to())
    ] = 0.0
    distance_factor: Annotated[
        float, Flag("Time that a unit of length is worth.", "TIME", Topic.LINKS, up_to())
    ] = 0.0
    default_b: Annotated[
        float, Flag("BPR's b, where the file has none.", "X", Topic.LINKS, up_to())
    ] = 0.15
    default_power: Annotated[
        float, Flag("BPR's power, where the file has none.", "X", Topic.LINKS, _POWER)
    ] = 4.0
    missing_time: Annotated[
        float | None,
        Flag("For links whose time is blank or infinite.", "TIME", Topic.LINKS, up_to()),
    ] = None
    missing_speed: Annotated[
        float | None, Flag("For links with a length but no speed.", "SPEED", Topic.LINKS, positive)
    ] = None
    missing_capacity: Annotated[
        float | None,
        Flag("For each lane of links whose capacity is blank.", "N", Topic.LINKS, positive),
    ] = None
    zero_capacity: Annotated[
        Literal["closed", "unlimited"] | None,
        Flag("What a capacity of 0 means.", topic=Topic.LINKS),
    ] = None


@dataclass(frozen=True, kw_only=True)
class DemandOptions(Options):
    """For a table of trips."""

    demand_factor: Annotated[
        float, Flag("Multiply all trips by this.", "X", Topic.DEMAND, positive)
    ] = 1.0
    classes: Annotated[
        Path | str | None, Flag("Classes of vehicle, and their trips.", "FILE", Topic.DEMAND)
    ] = None
    compact_demand: Annotated[
        bool, Flag("Store a list for each origin, for a large matrix.", topic=Topic.DEMAND)
    ] = False
    demand_ids: Annotated[
        Literal["nodes", "zones"] | None,
        Flag("What origins and destinations name.", topic=Topic.DEMAND),
    ] = None
    within_zone: Annotated[
        Literal["omit", "refuse"],
        Flag("For trips that stay within their zone.", topic=Topic.DEMAND),
    ] = "omit"
    sum_duplicates: Annotated[
        bool, Flag("Add up demand rows for the same pair.", topic=Topic.DEMAND)
    ] = False
    omit_unroutable: Annotated[
        Path | str | None,
        Flag("Leave out trips that have no route, and list them in FILE.", "FILE", Topic.DEMAND),
    ] = None
    matrix_rows: Annotated[
        Literal["origins", "destinations"] | None,
        Flag("What the rows of a matrix are.", topic=Topic.DEMAND),
    ] = None
    matrix: Annotated[
        str | None, Flag("The matrix to read from an OMX file.", "NAME", Topic.DEMAND)
    ] = None
    lookup: Annotated[
        str | None, Flag("The zone ids to read from an OMX file.", "NAME", Topic.DEMAND)
    ] = None


@dataclass(frozen=True, kw_only=True)
class RegisterOptions(Options):
    """For a register's headings, places and times."""

    crs: Annotated[
        str | None, Flag("The network's reference system, such as EPSG:27700.", "CRS", Topic.PLACES)
    ] = None
    works_crs: Annotated[str | None, Flag("The register's.", "CRS", Topic.PLACES)] = None
    time_zone: Annotated[
        str | None,
        Flag(
            "The network's time zone, such as Europe/London.", "ZONE", Topic.PLACES, time_zone_name
        ),
    ] = None
    works_time_zone: Annotated[
        str | None,
        Flag(
            "That of the register's times which name none, such as UTC.",
            "ZONE",
            Topic.PLACES,
            time_zone_name,
        ),
    ] = None
    column: Annotated[
        Sequence[str],
        Flag(
            "Read HEADING as the column NAME, or ignore it. May be repeated.",
            "NAME=HEADING",
            Topic.WORKS,
        ),
    ] = ()
    mapping: Annotated[
        Path | str | None, Flag("Headings, words and rows to skip, in TOML.", "FILE", Topic.WORKS)
    ] = None


@dataclass(frozen=True, kw_only=True)
class WorksOptions(RegisterOptions):
    """For a list of works."""

    skip_bad: Annotated[
        bool,
        Flag(
            "Leave out works with a broken row, or that cut trips off, and list them.",
            topic=Topic.WORKS,
        ),
    ] = False
    default_closure: Annotated[
        str | None,
        Flag("For rows that give no severity, such as 'lane closure'.", "WORDS", Topic.WORKS),
    ] = None
    default_lanes: Annotated[
        int | None,
        Flag("For links whose lanes are unknown.", "N", Topic.WORKS, whole_number(1, 99)),
    ] = None
    open_lane_capacity: Annotated[
        float,
        Flag(
            "The share of its usual traffic that a lane carries past works.",
            "X",
            Topic.WORKS,
            share,
        ),
    ] = 0.8


@dataclass(frozen=True, kw_only=True)
class WeekOptions(Options):
    """For the hours of the week, and the ways to work in them."""

    periods: Annotated[
        Path | str | None,
        Flag("The traffic at each hour of the week.", "FILE|typical|none", Topic.WEEK),
    ] = None
    demand_hours: Annotated[
        float | None,
        Flag("The hours that demand and capacities cover. Default: 1.", "H", Topic.WEEK, positive),
    ] = None
    offer: Annotated[
        Sequence[str],
        Flag(
            "Give works without options these: nights, off-peak, weekends or all. "
            "nights=2,1.5 is twice as long and 1.5 times the cost. May be repeated.",
            *("OPTION", Topic.WEEK),
        ),
    ] = ()


@dataclass(frozen=True, kw_only=True)
class LoadOptions(TextOptions, WorksOptions, WeekOptions, LinkOptions, DemandOptions):
    """All that the loaders go by."""


DEFAULTS = LoadOptions()


@dataclass(frozen=True)
class LoadCall(LoadOptions, Call):
    """`load`."""

    path: Annotated[
        Path | str | None,
        Flag(
            "A folder, zip, workbook or links file. Else replace works or periods.",
            "[PATH]",
            argument=True,
        ),
    ] = None
    _: KW_ONLY
    name: Annotated[
        str | None,
        Flag("The network's name. Default: PATH's.", "NAME", spellings=("--name", "--network")),
    ] = None
    works: Annotated[Path | str | None, Flag("The road works.", "FILE")] = None
    replace: Replace = False
    check: Annotated[bool, Flag("Validate the files; store nothing.")] = False
    demand: Annotated[Path | str | None, Flag("Trips between zones.", "FILE", Topic.FILES)] = None
    nodes: Annotated[Path | str | None, Flag("Node coordinates.", "FILE", Topic.FILES)] = None
    geometry: Annotated[Path | str | None, Flag("Link shapes.", "FILE", Topic.FILES)] = None


@dataclass(frozen=True)
class PlaceCall(RegisterOptions, TextOptions, Call):
    """`place`."""

    register: Annotated[Path | str, Flag("Works by their places.", "REGISTER", argument=True)]
    network: Annotated[str | None, Flag("Needed if the store has several networks.", "NAME")] = None
    _: KW_ONLY
    output: Annotated[
        Sequence[Path | str] | Path | str,
        Flag(
            "A works file (.csv, .xlsx), whose corrections are kept, or maps to check (.html). "
            "May be repeated.",
            "FILE",
            spellings=("--output", "-o"),
        ),
    ] = ()
