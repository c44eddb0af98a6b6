"""From files into the store."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from roadmaint.api.connection import open_store
from roadmaint.errors import InputError
from roadmaint.loaders import City, LoadOptions, load_city, load_works
from roadmaint.progress import SILENT, Progress
from roadmaint.wording import flag

_WORKS_OPTIONS = {"encoding", "decimal", "date_order"}


@dataclass(frozen=True)
class Loaded:
    """What `load` found. `trips` leaves out those that stay within their zone."""

    network: str
    nodes: int
    links: int
    od_pairs: int
    trips: float
    works: int
    files: tuple[str, ...]
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]
    stored: bool


def load(
    path: Path | str | None = None,
    *,
    name: str | None = None,
    demand: Path | str | None = None,
    nodes: Path | str | None = None,
    works: Path | str | None = None,
    geometry: Path | str | None = None,
    replace: bool = False,
    check: bool = False,
    progress: Progress = SILENT,
    **options: Any,
) -> Loaded:
    """Validate a network's files and store them whole. Without `path`, replace its works.

    `options` are the other flags of `roadmaint load`, such as `toll_factor=0.02`. With `check`,
    nothing is stored. The name defaults to that of the folder or file.
    """
    reading = LoadOptions(**options)
    if path is None:
        if works is None:
            raise InputError("Give a folder or a links file to load, or --works to replace them.")
        changed = [key for key in options if options[key] != getattr(LoadOptions(), key)]
        files = {"demand": demand, "nodes": nodes, "geometry": geometry}
        given = [*changed, *(key for key, file in files.items() if file)]
        if extra := [flag(key) for key in given if key not in _WORKS_OPTIONS]:
            raise InputError(
                f"{extra[0]} needs the network's files too: without PATH, only works are loaded."
            )
        return _replace_works(name, Path(works), reading, check, progress)
    city = load_city(
        Path(path), demand=demand, nodes=nodes, works=works, geometry=geometry, options=reading
    )
    name = _default_name(Path(path).resolve()) if name is None else name
    if not check:
        with open_store(progress) as store:
            store.save_network(name, city.network, city.works, replace=replace, progress=progress)
    return _summary(name, city, stored=not check)


def _default_name(path: Path) -> str:
    """A dot in a folder's name starts no file ending."""
    return path.name if path.is_dir() else path.stem


def _replace_works(
    name: str | None, path: Path, options: LoadOptions, check: bool, progress: Progress
) -> Loaded:
    with open_store(progress) as store:
        stored = store.pull(name)
        found = load_works(path, stored.network, options=options)
        if not check:
            store.replace_works(stored, found.works)
    city = City(stored.network, found.works, (path,), found.assumptions, found.warnings)
    return _summary(stored.name, city, stored=not check)


def _summary(name: str, city: City, *, stored: bool) -> Loaded:
    network = city.network
    return Loaded(
        network=name,
        nodes=len(network.nodes),
        links=len(network.links),
        od_pairs=len(network.demand),
        trips=float(network.demand.trips.sum()),
        works=len(city.works),
        files=tuple(map(str, city.files)),
        assumptions=city.assumptions,
        warnings=city.warnings,
        stored=stored,
    )
