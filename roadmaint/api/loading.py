"""From files into the store."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from roadmaint.api.connection import open_store
from roadmaint.api.files import write_file
from roadmaint.errors import InputError
from roadmaint.exports.tables import table_as_csv
from roadmaint.loaders import City, load_city, load_works
from roadmaint.loaders.network.demand import Omitted
from roadmaint.model.descriptions import describe
from roadmaint.model.works import Work
from roadmaint.options.declaring import declared, keywords_of
from roadmaint.options.loading import DemandOptions, LinkOptions, LoadCall
from roadmaint.wording import counted, flag

_DESCRIBED = 5
_NETWORK_FILES = ("demand", "nodes", "geometry")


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
    understood: tuple[str, ...] = ()  # a few of the works, in plain words
    omitted_trips: float = 0.0  # for want of a route


@keywords_of(LoadCall)
def load(call: LoadCall) -> Loaded:
    """Validate a network's files and store them whole. Without `path`, replace its works.

    With `check`, nothing is stored. The name defaults to that of the folder or file.
    """
    if call.path is None:
        return _replace_works(call)
    files = {name: getattr(call, name) for name in ("works", *_NETWORK_FILES)}
    city = load_city(call.path, **files, options=call)
    if call.omit_unroutable:
        if Path(call.omit_unroutable).resolve() in (file.resolve() for file in city.files):
            raise InputError("--omit-unroutable names a file to write; give one that is no input.")
        write_file(Path(call.omit_unroutable), table_as_csv(Omitted._fields, city.omitted))
    name = _default_name(Path(call.path).resolve()) if call.name is None else call.name
    if not call.check:
        with open_store(call.progress) as store:
            had = next((row["works"] for row in store.networks() if row["name"] == name), 0)
            store.save_network(
                name, city.network, city.works, replace=call.replace, progress=call.progress
            )
        if had and not city.works:
            dropped = (
                f"The network that this replaces had {counted(had, 'work')}, and this one has "
                f"none. Add them with: roadmaint load --name {name} --works FILE"
            )
            city = replace(city, warnings=(*city.warnings, dropped))
    return _summary(name, city, stored=not call.check)


def _default_name(path: Path) -> str:
    """A dot in a folder's name starts no file ending."""
    return path.name if path.is_dir() else path.stem


def _replace_works(call: LoadCall) -> Loaded:
    if call.works is None:
        raise InputError("Give a folder or a links file to load, or --works to replace them.")
    of_network = [*declared(LinkOptions), *declared(DemandOptions)]
    given = [option.name for option in of_network if getattr(call, option.name) != option.default]
    if given := given + [name for name in _NETWORK_FILES if getattr(call, name)]:
        raise InputError(
            f"{flag(given[0])} needs the network's files too: without PATH, only works are loaded."
        )
    with open_store(call.progress) as store:
        stored = store.pull(call.name)
        found = load_works(call.works, stored.network, options=call)
        if not call.check:
            store.replace_works(stored, found.works)
    city = City(stored.network, found.works, (Path(call.works),), found.assumptions, found.warnings)
    return _summary(stored.name, city, stored=not call.check)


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
        understood=tuple(describe(work, network) for work in _sample(city.works)),
        omitted_trips=sum(pair.trips for pair in city.omitted),
    )


def _sample(works: Sequence[Work]) -> list[Work]:
    """The first of each kind, so that a misread column shows."""
    kinds: dict[object, int] = {}
    for at, work in enumerate(works):
        shares = {math.ceil(each.capacity_factor) for each in work.restrictions}
        filled = tuple(bool(value) for value in vars(work).values())
        kinds.setdefault((frozenset(shares), filled), at)
    chosen = list(dict.fromkeys([*kinds.values(), *range(len(works))]))[:_DESCRIBED]
    return [works[at] for at in sorted(chosen)]
