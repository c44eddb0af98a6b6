"""Settle which reference system a network's coordinates are in."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from roadmaint.errors import InputError
from roadmaint.loaders.tables.messages import Notes
from roadmaint.loaders.tables.table import Table
from roadmaint.model.network import Links, Network, Nodes
from roadmaint.model.reference import is_geographic, reference_system
from roadmaint.options.loading import RegisterOptions
from roadmaint.wording import quote


def declared_system(
    config: str | None, tables: Sequence[Table | None], network: Network, notes: Notes
) -> str | None:
    """The first that the files name, if the coordinates bear it out."""
    named = [config]
    for table in filter(None, tables):
        srid = re.match(r"SRID=(\d+);", table.cell("geometry", 0), re.I)
        named += table.crs, srid and srid[1]
    for text in filter(None, named):
        try:
            system = reference_system(text)
            _check(system, network)
        except ValueError as error:
            notes.warnings.append(f"The files' reference system, {quote(text)}, {error} (--crs).")
            return None
        notes.assumptions.append(f"Coordinates are in {quote(system)} (--crs).")
        return system
    return None


def as_told(network: Network, options: RegisterOptions) -> Network:
    """With the reference system and the time zone that the flags give."""
    try:
        system = options.crs and reference_system(options.crs)
        if system:
            _check(system, network)
    except ValueError as error:
        raise InputError(f"--crs {quote(str(options.crs))} {error}.") from None
    return replace(
        network, crs=system or network.crs, time_zone=options.time_zone or network.time_zone
    )


def at_ends_of_shapes(nodes: Nodes, links: Links) -> Nodes:
    """Where no node has coordinates, each takes those of a link that it ends."""
    if not np.isnan(nodes.x).all():
        return nodes
    points = np.full((len(nodes), 2), np.nan)
    for link, shape in enumerate(links.geometry):
        if shape:
            points[links.tail[link]], points[links.head[link]] = shape[:2], shape[-2:]
    return replace(nodes, x=points[:, 0].copy(), y=points[:, 1].copy())


def _check(system: str, network: Network) -> None:
    x, y = np.abs(network.nodes.x), np.abs(network.nodes.y)
    small = not ((x > 180) | (y > 90)).any()
    if not np.isnan(x).all() and small != is_geographic(system):
        kinds = ("projected", "in degrees")
        raise ValueError(f"is {kinds[not small]}, but the coordinates look {kinds[small]}")
