"""Warn of lengths, speeds, shapes and demand that are valid but hard to believe."""

import math
from dataclasses import replace

import numpy as np

from roadmaint.loaders.tables.messages import Notes
from roadmaint.loaders.tables.units import METRES
from roadmaint.model.arrays import Flags, Floats
from roadmaint.model.coordinates import in_degrees, straight_lines
from roadmaint.model.network import HOURS_PER_UNIT, Links, Network, Nodes
from roadmaint.wording import counted, quoted

_USUAL_DETOUR = (0.7, 2.5)  # the median link's length over its straight line
_ODD_DETOUR = 10  # times the median, or that share of it
_USUAL_KPH = (3, 160)
_FASTEST_KPH = 250
_WORST_SLOWING = 100  # times the free-flow time


def check_lengths(network: Network, unit: str | None, notes: Notes) -> None:
    """Compare lengths with the straight lines between nodes, and with times."""
    with np.errstate(all="ignore"):
        _against_coordinates(network, unit, notes)
        if unit:
            _against_times(network, unit, notes)


def check_demand(network: Network, notes: Notes) -> None:
    """Find origins whose trips would jam even on their best road, spread over all that leave."""
    links, demand, count = network.links, network.demand, len(network.nodes)
    leaving = np.bincount(demand.origin, weights=network.load, minlength=count)
    room = np.bincount(links.tail, weights=links.capacity, minlength=count)
    least = np.full(count, np.inf)
    with np.errstate(all="ignore"):
        bpr = np.array(links.vdfs or ["bpr"]) == "bpr"  # the usual curve stands in for others
        b, power = np.where(bpr, links.b, 0.15 * (links.b > 0)), np.where(bpr, links.power, 4)
        slowing = b * (leaving / room)[links.tail] ** power
    np.minimum.at(least, links.tail, np.nan_to_num(slowing * (links.free_flow_time > 0)))
    if jammed := np.flatnonzero((leaving > 0) & (least > _WORST_SLOWING)).tolist():
        notes.warnings.append(
            "Trips far exceed the capacity of the links that leave nodes "
            f"{quoted([network.nodes.ids[node] for node in jammed], most=5)}; if trips and "
            "capacities cover different periods, give --demand-factor."
        )


def without_stray_shapes(links: Links, nodes: Nodes, notes: Notes) -> Links:
    """Drop shapes that are in another projection than the nodes, as no map could show both."""
    gaps = [
        math.hypot(shape[0] - float(nodes.x[tail]), shape[1] - float(nodes.y[tail]))
        for shape, tail in zip(links.geometry, links.tail.tolist(), strict=True)
        if shape and not math.isnan(nodes.x[tail])
    ]
    if not gaps or sorted(gaps)[len(gaps) // 2] <= _extent(nodes):
        return links
    notes.warnings.append(
        "Link shapes lie far from their nodes, as if in another projection, and are left out; "
        "give matching files with --nodes and --geometry."
    )
    return replace(links, geometry=((),) * len(links))


def _extent(nodes: Nodes) -> float:
    return max(float(np.nanmax(axis)) - float(np.nanmin(axis)) for axis in (nodes.x, nodes.y))


def _against_coordinates(network: Network, unit: str | None, notes: Notes) -> None:
    nodes, links = network.nodes, network.links
    if np.isnan(nodes.x).all():
        return
    degrees = in_degrees(nodes.x, nodes.y)
    ends = np.column_stack([a[end] for end in (links.tail, links.head) for a in (nodes.x, nodes.y)])
    detour = links.length / straight_lines(ends, degrees=degrees)
    known = np.isfinite(detour) & (detour > 0)
    if not known.any():
        return
    usual = float(np.median(detour[known]))
    if unit:
        # Projected coordinates are in metres or feet, or in the unit of the lengths.
        scales = [1.0] if degrees else [1.0, METRES["feet"], METRES[unit]]
        if not any(_is_usual(usual * METRES[unit] / scale) for scale in scales):
            fits = [name for name, size in METRES.items() if degrees and _is_usual(usual * size)]
            notes.warnings.append(
                f"Lengths in {unit} disagree with the coordinates"
                + (f", which suggest {' or '.join(fits)}" if fits else "")
                + " (--length-unit)."
            )
    odd = known & ((detour > usual * _ODD_DETOUR) | (detour < usual / _ODD_DETOUR))
    _warn(links, odd, "whose length is far from the distance between its nodes", notes)


def _is_usual(detour: float) -> bool:
    return _USUAL_DETOUR[0] <= detour <= _USUAL_DETOUR[1]


def _against_times(network: Network, unit: str, notes: Notes) -> None:
    links = network.links
    hours = links.free_flow_time * HOURS_PER_UNIT[network.time_unit]
    kph: Floats = links.length * METRES[unit] / 1000 / hours
    known = np.isfinite(kph) & (kph > 0)
    if not known.any():
        return
    usual = float(np.median(kph[known]))
    if _USUAL_KPH[0] <= usual <= _USUAL_KPH[1]:
        _warn(links, known & (kph > _FASTEST_KPH), f"faster than {_FASTEST_KPH} km/h", notes)
    else:
        notes.warnings.append(
            f"The median free-flow speed is {usual:,.1f} km/h; check --length-unit and --time-unit."
        )


def _warn(links: Links, marked: Flags, what: str, notes: Notes) -> None:
    if ids := [links.ids[link] for link in np.flatnonzero(marked)]:
        notes.warnings.append(f"{counted(len(ids), 'link')} {what}: {quoted(ids, most=5)}.")
