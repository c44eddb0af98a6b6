"""Validate a table of trips."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from roadmaint.errors import InputError
from roadmaint.loaders.formats.detection import Source
from roadmaint.loaders.tables.messages import Notes
from roadmaint.loaders.tables.schema import FROM_NODE, TO_NODE, Concern, Schema
from roadmaint.loaders.tables.table import Table
from roadmaint.model.arrays import Flags, Ints
from roadmaint.model.network import Demand, Network, VehicleClass
from roadmaint.model.reachability import RoadGraph
from roadmaint.options.loading import LoadOptions
from roadmaint.wording import counted, quote

DEMAND = Schema(
    "demand",
    {
        "origin": "o orig origin_id origin_node o_node_id origin_zone origin_zone_id o_zone "
        f"o_zone_id from_zone from_zone_id orig_taz origin_taz o_taz from_node {FROM_NODE}",
        "destination": "d dest destination_id destination_node d_node_id destination_zone "
        "destination_zone_id d_zone d_zone_id to_zone to_zone_id dest_taz destination_taz d_taz "
        f"to_node {TO_NODE}",
        "trips": "demand volume flow total vehicles",
    },
    required=("origin", "destination", "trips"),
    numeric=("trips",),
    keys=("origin", "destination"),
    paired={"i": "origin", "j": "destination"},
    concerns=(
        Concern("further trips", "cars?|autos?|trucks?|hgv|lgv|[sh]ov\\d?|pce|am|pm|peak"),
        Concern("which trips these are", "period|hour|mode|class|purpose|agent type|year|scenario"),
    ),
)

SHARE = "share"  # declared for a class that has only a part of its table
_ROUNDING = 1e-3  # a declared total is often that of the table before its cells were rounded
_ODD_FACTOR = 10  # perhaps a percentage
_WAY_ON = "--omit-unroutable FILE leaves such trips out"


class Omitted(NamedTuple):
    """Trips that are left out for want of a route."""

    origin: str
    destination: str
    trips: float
    vehicle_class: str = ""


def build_demand(
    sources: Sequence[Source | None],
    classes: Sequence[VehicleClass],
    nodes: Mapping[str, int],
    options: LoadOptions,
    notes: Notes,
    *,
    noun: str,
) -> tuple[Demand, Callable[[int], str], list[Omitted]]:
    """The demand, sorted by class, origin and destination; where an entry was; and those left out.

    There is a source for each class, or one if there are none. `nodes` gives the node for each id
    in the tables, and `noun` says what those ids name.
    """
    given = {at: source for at, source in enumerate(sources) if source}
    parts, lines, omitted = zip(
        *(_one_class(source, nodes, options, notes, noun=noun) for source in given.values()),
        strict=True,
    )
    vehicle = np.repeat(np.array(list(given), dtype=np.int32), [len(part) for part in parts])
    origin, destination, trips = (
        np.concatenate([getattr(part, name) for part in parts])
        for name in ("origin", "destination", "trips")
    )

    def where(entry: int) -> str:
        return given[int(vehicle[entry])].table.problems.at(int(np.concatenate(lines)[entry]))

    demand = Demand(origin, destination, trips, vehicle if classes else None)
    return (
        demand,
        where,
        [
            pair._replace(vehicle_class=classes[at].name if classes else "")
            for at, some in zip(given, omitted, strict=True)
            for pair in some
        ],
    )


def _one_class(
    source: Source, nodes: Mapping[str, int], options: LoadOptions, notes: Notes, *, noun: str
) -> tuple[Demand, Ints, list[Omitted]]:
    table = source.table
    trips = table.numbers("trips")
    if "trips" in table and (blank := ~table.where("trips", bool)).any():
        # On the last row alone, it may be where the file was cut short.
        (notes.warnings if blank[-1] and blank.sum() == 1 else notes.assumptions).append(
            f"{table.problems.at(int(table.lines[blank][0]))}: a blank is no trips, "
            f"on {counted(int(blank.sum()), 'row')}."
        )
    trips = np.nan_to_num(trips)
    # A zone without trips need not be on the network.
    origin, destination = (
        _ends(table, end, nodes, (trips > 0) & (options.omit_unroutable is None), noun)
        for end in ("origin", "destination")
    )
    nowhere = np.flatnonzero((trips > 0) & ((origin < 0) | (destination < 0))).tolist()
    usable = (trips > 0) & (origin >= 0) & (destination >= 0)
    within = usable & (origin == destination)
    if options.within_zone == "refuse":
        table.reject(within, lambda _: "trips stay within their zone (--within-zone refuse)")
    rows = np.flatnonzero(usable & ~within)
    _, first, pair = np.unique(
        origin[rows].astype(np.int64) * (int(destination.max()) + 1) + destination[rows],
        return_index=True,
        return_inverse=True,
    )
    first_rows = rows[first]
    if len(first) < len(rows):
        earliest = np.arange(len(table))
        earliest[rows] = first_rows[pair]
        _settle_repeats(table, earliest.astype(np.int32), options, notes)
    table.problems.check()
    if not len(rows):
        raise InputError(f"{table.path} has no trips between different nodes; check --demand")

    with np.errstate(over="ignore"):
        total = float(trips.sum())
    if not np.isfinite(total * options.demand_factor):
        raise InputError(f"{table.path}: the trips are too many to add up")
    declared = source.declared.get("TOTAL OD FLOW", total)
    if abs(total - declared) > _ROUNDING * total:
        notes.warnings.append(
            f"{table.path} declares {declared:,.10g} trips but holds {total:,.10g}; "
            "it may be cut short."
        )
    if options.demand_factor != 1:
        (notes.warnings if options.demand_factor >= _ODD_FACTOR else notes.assumptions).append(
            f"Trips are multiplied by {options.demand_factor:g} (--demand-factor)."
        )
    trips *= options.demand_factor * source.declared.get(SHARE, 1.0)
    if within.any():
        notes.assumptions.append(
            f"{trips[within].sum():,.8g} trips stay within their zone and are left out "
            "(--within-zone)."
        )
    summed = np.bincount(pair, weights=trips[rows]).astype(np.float64)
    omitted = [
        Omitted(table.cell("origin", row), table.cell("destination", row), float(trips[row]))
        for row in nowhere
    ]
    demand = Demand(origin[first_rows], destination[first_rows], summed)
    return demand, table.lines[first_rows], omitted


def with_routes(
    network: Network, where: Callable[[int], str], ends: Mapping[str, int], options: LoadOptions
) -> tuple[Network, list[Omitted]]:
    """Refuse trips that have no route on the open network, or else leave them out."""
    graph = RoadGraph(network)
    lost = graph.cut_off()
    if not lost.any():
        return network, []
    if options.omit_unroutable and not lost.all():
        named, gone = {node: name for name, node in ends.items()}, network.demand.only(lost)
        vehicles = [] if gone.vehicle is None else [network.classes[at].name for at in gone.vehicle]
        columns = gone.origin.tolist(), gone.destination.tolist(), gone.trips.tolist()
        rows = zip(*columns, vehicles or [""] * len(gone), strict=True)
        omitted = [Omitted(named[a], named[b], trips, name) for a, b, trips, name in rows]
        return replace(network, demand=network.demand.only(~lost)), omitted
    largest = np.flatnonzero(lost)[np.argmax(network.demand.trips[lost])]  # the pair named first
    advice = "Links are one-way"
    if not network.nodes.through.all():
        advice += ", and no route may pass through a centroid (--centroids)"
    if len(network.turns) or network.links.barred is not None:
        advice += ". No route takes a banned turn, or a link that is closed to its class"
    if options.zero_capacity == "closed":
        advice += ". Links with capacity 0 were left out; --zero-capacity unlimited keeps them"
    raise InputError(
        f"{where(int(largest))}: no route for {graph.describe(lost)}. {advice}. {_WAY_ON}."
    )


def _ends(table: Table, name: str, nodes: Mapping[str, int], needed: Flags, noun: str) -> Ints:
    ids, codes = table.coded_ids(name, required=True)
    positions = np.array([nodes.get(node, -1) for node in ids], dtype=np.int32)
    unknown = (positions < 0) & np.array([node != "" for node in ids])
    table.reject(
        unknown[codes] & needed,
        lambda row: (
            f"unknown {noun}: {name} {quote(ids[codes[row]])} is on no link; "
            f"check --demand-ids, or {_WAY_ON}"
        ),
    )
    return positions[codes]


def _settle_repeats(table: Table, earliest: Ints, options: LoadOptions, notes: Notes) -> None:
    repeats = earliest != np.arange(len(table))
    if options.sum_duplicates:
        notes.assumptions.append(
            f"Trips of the same pair are added up: {counted(int(repeats.sum()), 'repeat')} "
            "(--sum-duplicates)."
        )
        return
    table.reject(
        repeats,
        lambda row: (
            f"the pair {table.cell('origin', row)} → {table.cell('destination', row)} is "
            f"already on line {table.lines[earliest[row]]}; to add them up, give --sum-duplicates"
        ),
    )
