"""`load`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import roadmaint
from roadmaint.cli import options
from roadmaint.cli.output import print_json, say, shown_progress, warn
from roadmaint.wording import counted


def load(
    path: Annotated[
        Path | None,
        Argument(
            metavar="[PATH]", help="A folder, zip, workbook or links file. Else replace works."
        ),
    ] = None,
    name: Annotated[
        str | None,
        Option("--name", "--network", metavar="NAME", help="The network's name. Default: PATH's."),
    ] = None,
    demand: Annotated[Path | None, Option(metavar="FILE", help="Trips between zones.")] = None,
    nodes: Annotated[Path | None, Option(metavar="FILE", help="Node coordinates.")] = None,
    works: Annotated[Path | None, Option(metavar="FILE", help="The road works.")] = None,
    geometry: Annotated[Path | None, Option(metavar="FILE", help="Link shapes.")] = None,
    replace: options.Replace = False,
    check: Annotated[bool, Option("--check", help="Validate the files; store nothing.")] = False,
    toll_factor: Annotated[float, Option(help="Time that a unit of toll is worth.")] = 0.0,
    distance_factor: Annotated[float, Option(help="Time that a unit of length is worth.")] = 0.0,
    demand_factor: Annotated[float, Option(help="Multiply all trips by this.")] = 1.0,
    time_unit: Annotated[
        str, Option(metavar="seconds|minutes|centihours|hours", help="The unit of link times.")
    ] = "minutes",
    centroids: Annotated[
        str | None,
        Option(metavar="none|zones|1-38,40", help="Nodes that traffic may not pass through."),
    ] = None,
    default_b: Annotated[float, Option(help="BPR's b, where the file has none.")] = 0.15,
    default_power: Annotated[float, Option(help="BPR's power, where the file has none.")] = 4.0,
    missing_time: Annotated[
        float | None, Option(metavar="TIME", help="For links whose time is blank or infinite.")
    ] = None,
    zero_capacity: Annotated[
        str | None, Option(metavar="closed|unlimited", help="What a capacity of 0 means.")
    ] = None,
    sum_duplicates: Annotated[
        bool, Option("--sum-duplicates", help="Add up demand rows for the same pair.")
    ] = False,
    length_unit: Annotated[
        str | None, Option(metavar="metres|km|feet|miles", help="The unit of link lengths.")
    ] = None,
    speed_unit: Annotated[
        str | None, Option(metavar="kph|mph|mps", help="The unit of link speeds.")
    ] = None,
    capacity_per: Annotated[
        str | None, Option(metavar="lane|link", help="What a capacity is for.")
    ] = None,
    direction: Annotated[
        str | None, Option(metavar="one-way|two-way", help="For links with no value for directed.")
    ] = None,
    car_uses: Annotated[
        str | None, Option(metavar="USE,USE", help="The allowed_uses that admit cars.")
    ] = None,
    demand_ids: Annotated[
        str | None, Option(metavar="nodes|zones", help="What origins and destinations name.")
    ] = None,
    within_zone: Annotated[
        str, Option(metavar="omit|refuse", help="For trips that stay within their zone.")
    ] = "omit",
    matrix: Annotated[
        str | None, Option(metavar="NAME", help="The matrix to read from an OMX file.")
    ] = None,
    lookup: Annotated[
        str | None, Option(metavar="NAME", help="The zone ids to read from an OMX file.")
    ] = None,
    encoding: options.Encoding = None,
    decimal: options.Decimal = None,
    date_order: options.DateOrder = None,
    as_json: options.Json = False,
) -> None:
    """Validate a network, its demand and its works, and store them."""
    arguments = options.passed_on(locals())
    with shown_progress() as progress:
        loaded = roadmaint.load(progress=progress, **arguments)
    for warning in loaded.warnings:
        warn(f"Warning: {warning}")
    tell = warn if as_json else say
    for file in loaded.files:
        tell(f"Read {file}")
    for assumption in loaded.assumptions:
        tell(f"Assumed: {assumption}")
    if as_json:
        print_json(asdict(loaded))
        return
    say(
        f"{'Stored' if loaded.stored else 'Checked, not stored:'} network {loaded.network}: "
        f"{counted(loaded.nodes, 'node')}, {counted(loaded.links, 'link')}, "
        f"{counted(round(loaded.trips, 2), 'trip')} in {counted(loaded.od_pairs, 'pair')}, "
        f"{counted(loaded.works, 'work')}."
    )
