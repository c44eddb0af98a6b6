"""A network's tables as the rows that the statements take and return."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from roadmaint.model.arrays import Ints
from roadmaint.model.network import Demand, Links, Network, Nodes, VehicleClass
from roadmaint.model.placement import Unplaced
from roadmaint.model.week import ALWAYS
from roadmaint.model.works import Restriction, Work, combine, every_restriction
from roadmaint.store.database import Row
from roadmaint.store.parts import Keys, Relationship
from roadmaint.store.values import from_properties, graph_ids, to_properties

_UNPLACED = ("unplaced", "unplaced_reasons", "unplaced_names")
_SLICE = 100_000  # pairs turned into Python's numbers at a time

_SINCE_FORMAT_2 = ("duration_days", "start", "fixed", "options", "working_days", "working_hours")
_SINCE_FORMAT_3 = ("phases", "shifts")
_OF_A_PHASE: tuple[str, ...] = ("duration", "duration_days", "duration_text", "shifts", "hours")
_OF_A_PHASE += ("end", "end_time", "working_days", "working_hours")
_OF_AN_OPTION = (*_OF_A_PHASE, "crews", "cost", "assumed")
_OF_A_PHASE += ("start", "start_time")
_NOT_PROPERTIES = ("restrictions", "options", "phases", "phase", "is_alternative", "rebooked")
# In the order of read/links.cypher.
LINK_NUMBERS = ("capacity", "free_flow_time", "b", "power", "length", "toll", "lanes")


def node_rows(nodes: Nodes) -> Iterator[Row]:
    """Unknown coordinates are left out, not stored as NaN."""
    x, y = ([None if math.isnan(v) else v for v in axis.tolist()] for axis in (nodes.x, nodes.y))
    columns = (
        graph_ids(nodes.ids),
        nodes.through.tolist(),
        x,
        y,
        *(
            [text or None for text in own or [""] * len(nodes)]
            for own in (nodes.zones, nodes.names)
        ),
    )
    for values in zip(*columns, strict=True):
        yield dict(zip(("id", "through", "x", "y", "zone", "name"), values, strict=True))


def link_rows(links: Links, node_keys: Sequence[str]) -> Iterator[tuple[str, str, Row]]:
    """Each row is the keys of the two ends, and the link's properties."""
    numbers = {name: getattr(links, name).tolist() for name in LINK_NUMBERS}
    tails, heads = links.tail.tolist(), links.head.tolist()
    for i, link in enumerate(graph_ids(links.ids)):
        fields = {name: column[i] for name, column in numbers.items()}
        fields |= {"id": link, "position": i, "name": links.names[i] or None}
        fields["kind"] = links.kinds[i] or None if links.kinds else None
        fields["lanes"] = None if math.isnan(fields["lanes"]) else fields["lanes"]
        fields["geometry"] = [float(value) for value in links.geometry[i]] or None
        yield node_keys[tails[i]], node_keys[heads[i]], fields


def demand_rows(network: Network, zones: Ints) -> Iterator[tuple[object, ...]]:
    """Each row is the two ends' places among the sorted zones, the trips, and any class."""
    names = np.array([each.name for each in network.classes], dtype=object)
    for first in range(0, len(network.demand), _SLICE):
        some = network.demand.only(slice(first, first + _SLICE))
        ends = (np.searchsorted(zones, end) for end in (some.origin, some.destination))
        columns = *ends, some.trips, *([] if some.vehicle is None else [names[some.vehicle]])
        yield from zip(*(column.tolist() for column in columns), strict=True)


def format_for(works: Sequence[Work]) -> int:
    """The oldest format whose release reads these works rightly."""
    jobs = [job for work in works for job in work.jobs]
    if any(getattr(job, name) for job in jobs for name in _SINCE_FORMAT_3):
        return 3
    if any(job.hours and job.pattern != ALWAYS for job in jobs):
        return 3
    bans = any(each.banned_turns for each in every_restriction(works))
    return 2 if bans or any(getattr(w, name) for w in works for name in _SINCE_FORMAT_2) else 1


def work_rows(works: Sequence[Work]) -> Iterator[Row]:
    for work in works:
        yield to_properties(work, without=_NOT_PROPERTIES) | {"option": work.option or None}


def option_rows(works: Sequence[Work]) -> Iterator[Row]:
    for job in (job for work in works for job in work.options):
        fields = {name: getattr(job, name) for name in _OF_AN_OPTION}
        yield fields | {"name": job.option, "work": job.id}


def phase_rows(work: Work) -> Iterator[Row]:
    for job in work.jobs:
        for phase in job.phases:
            fields = {name: getattr(phase, name) for name in _OF_A_PHASE}
            yield fields | {"name": phase.phase, "work": job.id, "option": job.option or None}


def restriction_rows(
    works: Sequence[Work], keys: Sequence[str], links: Keys, ids: Sequence[int | str]
) -> Iterator[Relationship]:
    for key, work in zip(keys, works, strict=True):
        phases = (phase for job in work.jobs for phase in job.every_phase)
        every = ((phase, each) for phase in phases for each in phase.restrictions)
        for position, (phase, restriction) in enumerate(every):
            fields = to_properties(restriction, without=["link"]) | {"position": position}
            fields |= {"option": phase.option or None, "phase": phase.phase or None}
            fields["closed_to"] = restriction.closed_to or None
            fields["banned_turns"] = [ids[link] for link in restriction.banned_turns] or None
            yield key, "RESTRICTS", links[restriction.link], fields


def nodes_from(rows: Sequence[Row]) -> Nodes:
    """Undo `node_rows`."""

    def texts(name: str) -> tuple[str, ...]:
        return tuple(row[name] or "" for row in rows) if any(row[name] for row in rows) else ()

    return Nodes(
        tuple(row["id"] for row in rows),
        np.array([row["through"] for row in rows], dtype=np.bool_),
        np.array([row["x"] for row in rows], dtype=np.float64),  # None becomes NaN
        np.array([row["y"] for row in rows], dtype=np.float64),
        texts("zone"),
        texts("name"),
    )


def links_from(rows: Sequence[Sequence[Any]]) -> Links:
    """Undo `link_rows`."""
    ids, tail, head, *numbers, names, geometry, kinds = zip(*rows, strict=True)
    columns: Row = dict(zip(LINK_NUMBERS, np.array(numbers, dtype=np.float64), strict=True))
    return Links(
        ids=ids,
        tail=np.array(tail, dtype=np.int32),
        head=np.array(head, dtype=np.int32),
        names=names,
        kinds=kinds if any(kinds) else (),
        geometry=tuple(map(tuple, geometry)),
        **columns,
    )


def demand_from(rows: Sequence[Row], classes: Sequence[VehicleClass]) -> Demand:
    """Pairs come sorted, so that every pull gives the same order."""
    origins = np.array([row["origin"] for row in rows], dtype=np.int32)
    origin = np.repeat(origins, [len(row["trips"]) for row in rows])
    destination = np.fromiter(chain.from_iterable(row["destinations"] for row in rows), np.int32)
    trips = np.fromiter(chain.from_iterable(row["trips"] for row in rows), np.float64)
    number = {each.name: at for at, each in enumerate(classes)}
    vehicle = np.fromiter((number[name] for row in rows for name in row["classes"]), np.int32)
    order = np.lexsort((destination, origin, vehicle) if classes else (destination, origin))
    return Demand(origin, destination, trips, vehicle if classes else None).only(order)


def work_from(row: Row, links: Mapping[str, int]) -> Work:
    """Undo `work_rows`, `option_rows`, `phase_rows` and `restriction_rows`."""

    def restrictions(option: str, phase: str) -> tuple[Restriction, ...]:
        return tuple(
            Restriction(link, left, extra, tuple(barred), tuple(links[str(to)] for to in turns))
            for *names, link, left, extra, barred, turns in row["restrictions"]
            if names == [option, phase]
        )

    def phase(own: Row, option: str) -> Work:
        fields = {name: own.get(name) for name in _OF_A_PHASE} | {"id": own["work"]}
        named = {"option": option, "phase": own["name"]}
        return from_properties(Work, fields | named, restrictions=restrictions(option, own["name"]))

    def job(fields: Row, option: str) -> Work:
        phases = [phase(own, option) for own in row["phases"] if own.get("option", "") == option]
        own = restrictions(option, "") or combine(r for p in phases for r in p.restrictions)
        found = from_properties(
            Work, row["work"] | fields, restrictions=own, option=option, phases=tuple(phases)
        )
        return _with_its_amount(found)

    options = tuple(
        job({name: own.get(name) for name in _OF_AN_OPTION}, own["name"]) for own in row["options"]
    )
    return replace(job({}, row["work"].get("option", "")), options=options)


def _with_its_amount(job: Work) -> Work:
    """Format 2 kept a duration such as `4 working days` only as text, and as calendar days."""
    if job.shifts or job.hours or not job.duration_text:
        return job
    size, unit = job.duration_text.split(" ", 1)
    return job.counting(float(size.replace(",", "")), unit.removesuffix("s") + "s")


def unplaced_fields(unplaced: Sequence[Unplaced]) -> Row:
    """Three lists, for the head of a list of works or of a plan."""
    lists = zip(*((each.work_id, each.reason, each.name) for each in unplaced), strict=True)
    return dict.fromkeys(_UNPLACED) | dict(zip(_UNPLACED, lists, strict=False))


def unplaced_from(head: Row) -> tuple[Unplaced, ...]:
    return tuple(map(Unplaced, *(head.get(name, ()) for name in _UNPLACED)))
