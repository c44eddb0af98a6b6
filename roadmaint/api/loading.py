"""From files into the store."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from roadmaint.engine.connection import open_store
from roadmaint.errors import InputError
from roadmaint.exports.files import write_file
from roadmaint.exports.tables import table_as_csv
from roadmaint.loaders import City, load_city
from roadmaint.loaders.city import revised
from roadmaint.model.descriptions import describe
from roadmaint.model.placement import Unplaced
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
    periods: tuple[str, ...] = ()  # their names
    unplaced: tuple[Unplaced, ...] = ()
    by_class: dict[str, float] = field(default_factory=dict)  # trips
    turns: int = 0  # that have a rule


@keywords_of(LoadCall)
def load(call: LoadCall) -> Loaded:
    """Validate a network's files and store them whole. Without `path`, replace works or periods.

    With `check`, nothing is stored. The name defaults to that of the folder or file.
    """
    if call.path is None:
        return _revise(call)
    files = {name: getattr(call, name) for name in ("works", *_NETWORK_FILES)}
    city = load_city(call.path, **files, options=call)
    _list_omitted(call, city)
    name = _default_name(Path(call.path).resolve()) if call.name is None else call.name
    if not call.check:
        with open_store(call.progress) as store:
            old = next((row for row in store.networks() if row["name"] == name), {})
            store.save_network(
                name,
                city.network,
                city.works,
                unplaced=city.unplaced,
                replace=call.replace,
                compact=call.compact_demand,
                progress=call.progress,
            )
        for what, had, has in (
            ("work", old.get("works", 0), city.works),
            ("period", len(old.get("periods", ())), city.network.week.periods),
        ):
            if had and not has:
                dropped = (
                    f"The network that this replaces had {counted(had, what)}, and this one has "
                    f"none. Add them with: roadmaint load --name {name} --{what}s FILE"
                )
                city = replace(city, warnings=(*city.warnings, dropped))
    return _summary(name, city, stored=not call.check)


def _default_name(path: Path) -> str:
    """A dot in a folder's name starts no file ending."""
    return path.name if path.is_dir() else path.stem


def _revise(call: LoadCall) -> Loaded:
    new_week = bool(call.periods or call.demand_hours)
    if not (call.works or new_week or call.crs or call.time_zone):
        raise InputError(
            "Give a folder or a links file to load, or --works or --periods to replace those."
        )
    of_matrices = ("sum_duplicates", "omit_unroutable", "matrix_rows", "lookup", "within_zone")
    given = [
        option.name
        for option in (*declared(LinkOptions), *declared(DemandOptions))
        if getattr(call, option.name) != option.default
        and not (call.periods and option.name in of_matrices)
    ]
    if given := given + [name for name in _NETWORK_FILES if getattr(call, name)]:
        raise InputError(
            f"{flag(given[0])} needs the network's files too: without PATH, only works and "
            "periods are loaded."
        )
    with open_store(call.progress) as store:
        stored = store.pull(call.name)
        city = revised(stored.network, stored.works, works=call.works, options=call)
        _list_omitted(call, city)
        city = city if call.works else replace(city, unplaced=stored.unplaced)
        stored = replace(stored, network=city.network, unplaced=city.unplaced)
        if not call.check:
            write = store.replace_periods if new_week else store.replace_works
            write(stored, city.works if call.works else None)
    return _summary(stored.name, city, stored=not call.check)


def _list_omitted(call: LoadCall, city: City) -> None:
    if call.omit_unroutable:
        if Path(call.omit_unroutable).resolve() in (file.resolve() for file in city.files):
            raise InputError("--omit-unroutable names a file to write; give one that is no input.")
        headings = ("origin", "destination", "trips", "class")[: 4 if city.network.classes else 3]
        rows = (pair[: len(headings)] for pair in city.omitted)
        write_file(Path(call.omit_unroutable), table_as_csv(headings, rows))


def _summary(name: str, city: City, *, stored: bool) -> Loaded:
    network = city.network
    trips = network.demand.by_class(network.demand.trips, len(network.classes))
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
        unplaced=city.unplaced,
        by_class=dict(zip((each.name for each in network.classes), trips.tolist(), strict=False)),
        turns=len(network.turns),
        omitted_trips=sum(pair.trips for pair in city.omitted),
        periods=tuple(dict.fromkeys(period.name for period in network.week.periods)),
    )


def _sample(works: Sequence[Work]) -> list[Work]:
    """The first of each kind, so that a misread column shows."""
    kinds: dict[object, int] = {}
    for at, work in enumerate(works):
        shares = {(math.ceil(each.capacity_factor), each.bars) for each in work.restrictions}
        filled = tuple(bool(value) for value in vars(work).values())
        kinds.setdefault((frozenset(shares), filled), at)
    chosen = list(dict.fromkeys([*kinds.values(), *range(len(works))]))[:_DESCRIBED]
    return [works[at] for at in sorted(chosen)]
