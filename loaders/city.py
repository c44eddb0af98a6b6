"""Load a network, its demand and its works."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from roadmaint.loaders.demand import DEMAND, build_demand, check_routes
from roadmaint.loaders.discovery import CityFiles, find_files
from roadmaint.loaders.links import LINKS, build_links
from roadmaint.loaders.messages import Notes
from roadmaint.loaders.nodes import NODES, coordinates, through_nodes
from roadmaint.loaders.options import DEFAULTS, LoadOptions
from roadmaint.loaders.sources import read_source
from roadmaint.loaders.works import LoadedWorks, load_works
from roadmaint.model.network import Links, Network, Nodes
from roadmaint.model.works import Work


@dataclass(frozen=True)
class City:
    """What was found in the files, and what had to be assumed."""

    network: Network
    works: tuple[Work, ...]
    files: tuple[Path, ...]
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]


def load_city(
    path: Path | str,
    *,
    demand: Path | str | None = None,
    nodes: Path | str | None = None,
    works: Path | str | None = None,
    options: LoadOptions = DEFAULTS,
) -> City:
    """Read a folder or a links file. Any fault in the files raises `InputError`."""
    given = (None if file is None else Path(file) for file in (demand, nodes, works))
    files = find_files(Path(path), *given)
    notes = Notes()
    network = _load_network(files, options, notes)
    loaded = LoadedWorks((), (), ())
    if files.works:
        loaded = load_works(files.works, network, options=options)
    return City(
        network,
        loaded.works,
        tuple(file for file in files if file),
        (*notes.assumptions, *loaded.assumptions),
        (*notes.warnings, *loaded.warnings),
    )


def _load_network(files: CityFiles, options: LoadOptions, notes: Notes) -> Network:
    table, declared = read_source(files.links, LINKS, options, notes)
    links, nodes = build_links(table, options, notes)
    if declared.get("NUMBER OF LINKS", len(table)) != len(table):
        notes.warnings.append(
            f"{files.links} declares {declared['NUMBER OF LINKS']:,.0f} links "
            f"but holds {len(table):,}."
        )
    _note_units(links, options, notes)
    trips = read_source(files.demand, DEMAND, options, notes)
    demand, lines = build_demand(trips, nodes, options, notes)
    x, y = np.full((2, len(nodes)), np.nan)
    if files.nodes:
        x, y = coordinates(read_source(files.nodes, NODES, options, notes).table, nodes, notes)
    through = through_nodes(
        nodes,
        demand,
        notes,
        centroids=options.centroids,
        first_through=declared.get("FIRST THRU NODE"),
    )
    network = Network(
        Nodes(tuple(nodes), through, x, y),
        links,
        demand,
        options.toll_factor,
        options.distance_factor,
        options.time_unit,
    )
    check_routes(network, trips.table, lines, options)
    return network


def _note_units(links: Links, options: LoadOptions, notes: Notes) -> None:
    notes.assumptions.append(f"Times are in {options.time_unit} (--time-unit).")
    for what, values, factor, flag in (
        ("toll", links.toll, options.toll_factor, "--toll-factor"),
        ("length", links.length, options.distance_factor, "--distance-factor"),
    ):
        if values.any():
            share = f"{factor:g} × its {what}" if factor else f"nothing for its {what}"
            notes.assumptions.append(f"A link's cost includes {share} ({flag}).")
        elif factor:
            notes.warnings.append(f"{flag} has no effect, as no link has a {what}.")
