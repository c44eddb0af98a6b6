"""Load a network, its demand and its works."""

from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from roadmaint.errors import InputError
from roadmaint.loaders.discovery import CityFiles, find_files
from roadmaint.loaders.formats.detection import read_source
from roadmaint.loaders.formats.file_names import is_gis, split_sheet
from roadmaint.loaders.formats.zipped import unpack
from roadmaint.loaders.network import gmns
from roadmaint.loaders.network.access import Access
from roadmaint.loaders.network.classes import Fleet, load_fleet
from roadmaint.loaders.network.demand import Omitted, build_demand, with_routes
from roadmaint.loaders.network.dialect import Dialect, stated_unit
from roadmaint.loaders.network.links import LINKS, build_links
from roadmaint.loaders.network.nodes import NODES, coordinates, node_names, points_of, through_nodes
from roadmaint.loaders.network.periods import load_week
from roadmaint.loaders.network.plausibility import check_demand, check_lengths, without_stray_shapes
from roadmaint.loaders.network.reference import as_told, at_ends_of_shapes, declared_system
from roadmaint.loaders.network.shapes import SHAPES
from roadmaint.loaders.network.turns import load_turns, names_of_links
from roadmaint.loaders.network.zones import marked_centroids, trip_ends
from roadmaint.loaders.programme.builder import never_costed
from roadmaint.loaders.programme.works import LoadedWorks, load_works
from roadmaint.loaders.tables.messages import Notes
from roadmaint.loaders.tables.table import Table
from roadmaint.model.network import Links, Network, Nodes
from roadmaint.model.placement import Unplaced
from roadmaint.model.works import Work
from roadmaint.options.loading import DEFAULTS, LoadOptions
from roadmaint.wording import counted, quote


@dataclass(frozen=True)
class City:
    """What was found in the files, and what had to be assumed."""

    network: Network
    works: tuple[Work, ...]
    files: tuple[Path, ...]
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]
    omitted: tuple[Omitted, ...] = ()
    unplaced: tuple[Unplaced, ...] = ()


def load_city(
    path: Path | str,
    *,
    demand: Path | str | None = None,
    nodes: Path | str | None = None,
    works: Path | str | None = None,
    geometry: Path | str | None = None,
    options: LoadOptions = DEFAULTS,
) -> City:
    """Read a folder, a zipped one, or a links file. Any fault in the files raises `InputError`."""
    path = Path(path)
    given = [None if file is None else Path(file) for file in (demand, nodes, works, geometry)]
    if path.suffix.lower() == ".zip" and path.is_file():
        return _load_archive(path, given, options)
    return _load(_found(path, given, options), options)


def _found(path: Path, given: list[Path | None], options: LoadOptions) -> CityFiles:
    return find_files(path, *given, classes=options.classes, turns=options.turns)


def _load_archive(path: Path, given: list[Path | None], options: LoadOptions) -> City:
    with TemporaryDirectory(prefix="roadmaint-") as folder:
        inside = unpack(path, Path(folder))

        def shown(text: object) -> str:
            return str(text).replace(folder, str(inside))

        try:
            city = _load(_found(Path(folder), given, options), options)
        except InputError as error:
            raise InputError(shown(error)) from None
    return replace(
        city,
        files=tuple(Path(shown(file)) for file in city.files),
        assumptions=tuple(map(shown, city.assumptions)),
        warnings=tuple(map(shown, city.warnings)),
    )


def _load(files: CityFiles, options: LoadOptions) -> City:
    notes = Notes()
    network, read, omitted = _load_network(files, options, notes)
    options = replace(options, periods=options.periods or files.periods)
    city = revised(network, (), works=files.works, options=options)
    return replace(
        city,
        files=tuple(dict.fromkeys([*read, *city.files])),
        assumptions=(*notes.assumptions, *city.assumptions),
        warnings=(*notes.warnings, *city.warnings),
        omitted=(*omitted, *city.omitted),
    )


def revised(
    network: Network, kept: tuple[Work, ...], *, works: Path | str | None, options: LoadOptions
) -> City:
    """With the periods that the options name, and the works of that file; or else as it is."""
    notes, omitted, files = Notes(), list[Omitted](), []
    network = as_told(network, options)
    if options.periods or options.demand_hours:
        week, omitted = load_week(network, options, notes)
        network = replace(network, week=week)
        files += (
            [Path(options.periods)] if options.periods and week.periods and not week.assumed else []
        )
    loaded = LoadedWorks(kept, (), ())
    if works:
        loaded = load_works(works, network, options=options)
        files.append(Path(works))
    elif options.offer:
        raise InputError("--offer goes with a works file; give --works too.")
    for option in (option for work in loaded.works for option in work.jobs):
        if fault := never_costed(option, network.week):
            raise InputError(
                f"The network has work {quote(option.id)}, and {fault}. Or give other --works."
            )
    return City(
        network,
        loaded.works,
        tuple(files),
        (*notes.assumptions, *loaded.assumptions),
        (*notes.warnings, *loaded.warnings),
        tuple(omitted),
        loaded.unplaced,
    )


def _load_network(
    files: CityFiles, options: LoadOptions, notes: Notes
) -> tuple[Network, list[Path], list[Omitted]]:
    """The network, those of the files that were used, and the trips that were left out."""
    table, declared = read_source(files.links, LINKS, options, notes)
    if declared.get("NUMBER OF LINKS", len(table)) != len(table):
        notes.warnings.append(
            f"{files.links} declares {declared['NUMBER OF LINKS']:,.0f} links "
            f"but holds {len(table):,}."
        )
    is_gmns = gmns.is_gmns(table, files.config)
    files = files if is_gmns else files._replace(config=None)
    units = gmns.declared_units(files.config, options, notes) if files.config else {}
    node_table = read_source(files.nodes, NODES, options, notes).table if files.nodes else None
    if is_gmns:
        gmns.blank_missing(table)
        if node_table is not None:
            gmns.blank_missing(node_table)
    points = {} if node_table is None else points_of(node_table)
    fleet = _fleet(files, options, notes)
    access = Access(fleet.letters, files.use_groups, files.use_definitions, options)
    in_file = names_of_links(table) if files.turns else set()
    links, nodes, dialect = build_links(
        table,
        options,
        notes,
        dialect=Dialect(is_gmns, "osm_way_id" in table, units),
        barred=access.of_links(table, notes),
        drawn=_shape_table(files, options, notes),
        points=points,
    )
    _note_units(links, options, notes)
    for file in files.unread:
        warning = f"{file} is not read, though it may change the flows."
        if file.stem.lower() in ("classes", "turns"):
            warning += f" To read it, give --{file.stem.lower()}."
        notes.warnings.append(warning)
    x, y = np.full((2, len(nodes)), np.nan)
    if node_table is not None:
        x, y = coordinates(node_table, points, nodes, notes)
    trips = [source.table for source in fleet.sources if source]
    if is_gmns:
        for each in trips:
            gmns.blank_missing(each)
    ends, noun = trip_ends(trips[0], node_table, nodes, options, notes, gmns=is_gmns)
    demand, where, omitted = build_demand(
        fleet.sources, fleet.classes, ends, options, notes, noun=noun
    )
    through = through_nodes(
        nodes,
        demand,
        notes,
        centroids=options.centroids,
        first_through=declared.get("FIRST THRU NODE"),
        marked=marked_centroids(node_table, gmns=is_gmns),
    )
    zone_of = {node: zone for zone, node in ends.items()} if noun == "zone" else {}
    zones = tuple(zone_of.get(node, "") for node in range(len(nodes))) if zone_of else ()
    places = Nodes(tuple(nodes), through, x, y, zones, node_names(node_table, nodes))
    places = at_ends_of_shapes(places, links) if is_gis(split_sheet(files.links)[0]) else places
    network = Network(
        places,
        without_stray_shapes(links, places, notes),
        demand,
        options.toll_factor,
        options.distance_factor,
        options.time_unit,
        classes=fleet.classes,
    )
    if files.turns:
        network = load_turns(files.turns, network, access, in_file, options, notes)
    elif options.unlisted_turns == "banned":
        raise InputError("--unlisted-turns banned needs the list; give it with --turns.")
    if not options.crs:
        network = replace(
            network, crs=declared_system(units.get("crs"), [table, node_table], network, notes)
        )
    network, unroutable = with_routes(network, where, ends, options)
    if omitted := omitted + unroutable:
        lost = sum(pair.trips for pair in omitted)
        notes.warnings.append(
            f"{lost:,.8g} trips in {counted(len(omitted), 'pair')}, "
            f"{lost / (lost + network.demand.trips.sum()):.1%} of all, have no route and are left "
            f"out. {options.omit_unroutable} lists them."
        )
    measured = dialect.measured if dialect.measured in ("metres", "feet") else None
    check_lengths(network, stated_unit("length", table, dialect, options) or measured, notes)
    check_demand(network, notes)
    others = files._replace(demand=None, periods=None)
    return (
        network,
        [files.links, *fleet.files, *(f for f in others if isinstance(f, Path))],
        omitted,
    )


def _fleet(files: CityFiles, options: LoadOptions, notes: Notes) -> Fleet:
    try:
        return load_fleet(files.demand, files.classes, files.use_definitions, options, notes)
    except InputError as error:
        listed = (file for file in files.unread if "classes" in file.name.lower())
        if (file := next(listed, None if files.classes else files.use_definitions)) is None:
            raise
        name = file.name if file.is_file() else file
        raise InputError(f"{error}\nIf its trips are by class, give --classes {name}") from None


def _shape_table(files: CityFiles, options: LoadOptions, notes: Notes) -> Table | None:
    if files.geometry is None:
        return None
    try:
        # The columns that it leaves unused are those of the links over again.
        return read_source(files.geometry, SHAPES, options, Notes(warnings=notes.warnings)).table
    except InputError as error:
        if files.geometry_given:
            raise
        notes.warnings.append(f"Link shapes are left out: {error}")
        return None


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
