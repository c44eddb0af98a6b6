"""Load the classes of vehicle, and find each one's trips."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from roadmaint.errors import InputError
from roadmaint.loaders.formats.detection import Source, read_source
from roadmaint.loaders.formats.file_names import is_omx, split_matrix, split_sheet
from roadmaint.loaders.network.access import plain, stem
from roadmaint.loaders.network.demand import DEMAND, SHARE
from roadmaint.loaders.tables.messages import Notes
from roadmaint.loaders.tables.schema import Concern, Schema, key
from roadmaint.loaders.tables.table import Table
from roadmaint.model.arrays import Floats
from roadmaint.model.network import MOST_CLASSES, VehicleClass
from roadmaint.options.checks import LARGEST_AMOUNT
from roadmaint.options.loading import LoadOptions
from roadmaint.wording import listing, quote, quoted

CLASSES = Schema(
    "classes",
    {
        "class": "vehicle_class class_name user_class use | name vehicle_type agent_type mode_type",
        "pce": "pcu pcu_factor pce_factor passenger_car_equivalent",
        "demand": "demand_file file trips",
        "matrix": "matrix_name table",
        "demand_factor": "share factor",
        "value_of_time": "vot",
        "mode_id": "",
        "persons_per_vehicle": "",
    },
    required=("class", "pce"),
    numeric=("pce", "demand_factor", "value_of_time"),
    measured={"demand_factor": "share", "value_of_time": "money"},
    rare=("matrix", "demand_factor", "mode_id", "persons_per_vehicle"),
    keys=("class",),
    concerns=(Concern("how a class chooses its route", "toll|distance|speed|cost|factor"),),
)
_ODD_PCE = _ODD_SHARE = 10
_LARGEST_PCE = 1_000_000


class Wanted(NamedTuple):
    """Where a class's trips are."""

    name: str
    path: Path
    matrix: str = ""
    own: bool = False  # the file is said to be this class's, so it need not name it


class Fleet(NamedTuple):
    classes: tuple[VehicleClass, ...]
    letters: dict[str, str]  # by class
    sources: list[Source | None]  # by class, or just one
    files: list[Path]


def load_fleet(
    demand: Path | None, listed: Path | None, uses: Path | None, options: LoadOptions, notes: Notes
) -> Fleet:
    """`listed` is the file of classes, and `uses` GMNS's definitions."""
    if (
        listed is None
        and demand
        and uses
        and not options.matrix
        and _are_uses(demand, uses, options)
    ):
        listed = uses
    if listed is None:
        assert demand
        return Fleet((), {}, [read_source(demand, DEMAND, options, notes)], [demand])
    if options.matrix:
        raise InputError("With --classes, each class has a matrix of its own; leave --matrix out.")
    if is_omx(listed):
        return _of_matrices(listed, uses, options, notes)
    table = read_source(listed, CLASSES, options, notes).table
    classes, shares = _classes(table, notes), table.shares("demand_factor")
    wanted = _wanted(table, classes, shares, demand)
    sources = class_sources(wanted, options, notes)
    for row, source in enumerate(sources):
        if source is None and "persons_per_vehicle" not in table:  # GMNS lists walkers too
            table.error(row, _no_trips(wanted[row]))
    kept = [row for row, source in enumerate(sources) if has_trips(source) and shares[row] != 0]
    if not kept and not any(sources):
        table.error(0, _no_trips(wanted[0]))
    _require_pce(table, classes, kept)
    if not kept:
        raise InputError(f"{listed}: no class has any trips; check its demand and demand_factor")
    if idle := [each.name for row, each in enumerate(classes) if row not in kept]:
        notes.assumptions.append(f"{listed}: left out, as they have no trips: {quoted(idle)}.")
    shared = _with_shares(table, {row: own for row in kept if (own := sources[row])}, shares, notes)
    if demand and demand not in (each.path for each in wanted):
        notes.warnings.append(f"{demand} is not read, as every class names its own demand.")
    return Fleet(
        tuple(classes[row] for row in kept),
        {classes[row].name: table.cell("mode_id", row) for row in kept},
        shared,
        [listed, *(wanted[row].path for row in kept)],
    )


def has_trips(source: Source | None) -> bool:
    return source is not None and source.declared.get(SHARE) != 0


def with_share(source: Source, share: float) -> Source:
    return source._replace(declared=source.declared | {SHARE: share})


def _with_shares(
    table: Table, sources: Mapping[int, Source], shares: Floats, notes: Notes
) -> list[Source | None]:
    table.reject(
        (shares >= _ODD_SHARE) & ~table.where("demand_factor", lambda text: "%" in text),
        lambda row: f"demand_factor {shares[row]:g} is too high; write a share, or add %",
    )
    table.problems.check()
    sharing = defaultdict[int, list[int]](list)
    for row, source in sources.items():
        sharing[id(source.table)].append(row)
    for rows in sharing.values():
        if abs((total := np.nan_to_num(shares[rows], nan=1).sum()) - 1) > 0.002:
            names = quoted([table.cell("class", row) for row in rows])
            notes.warnings.append(
                f"{table.problems.at(int(table.lines[rows[0]]))}: by demand_factor, the trips of "
                f"{names} are {total:.0%} of those that {sources[rows[0]].table.path} has for them."
            )
    return [
        s if math.isnan(shares[row]) else with_share(s, shares[row]) for row, s in sources.items()
    ]


def _require_pce(table: Table, classes: Sequence[VehicleClass], rows: Iterable[int]) -> None:
    for row in rows:
        if not classes[row].pce > 0:
            table.error(row, "pce must be above 0; a car's is 1")
    table.problems.check()


def _wanted(
    table: Table, classes: Sequence[VehicleClass], shares: Floats, demand: Path | None
) -> list[Wanted]:
    wanted, folder = [], split_sheet(table.path)[0].parent
    for row, each in enumerate(classes):
        text, matrix = table.cell("demand", row), table.cell("matrix", row)
        if text:
            path, matrix = split_matrix(folder, text, matrix)
            wanted.append(Wanted(each.name, path, matrix, own=True))
            if not split_sheet(path)[0].is_file():
                table.error(row, f"demand {quote(text)} is no file; give its path from {folder}")
        elif demand:
            wanted.append(Wanted(each.name, demand, matrix, own=not math.isnan(shares[row])))
        else:
            table.error(
                row, f"class {quote(each.name)} names no demand; fill it in, or give --demand"
            )
    table.problems.check()
    return wanted


def class_sources(
    wanted: Sequence[Wanted], options: LoadOptions, notes: Notes, *, period: str = ""
) -> list[Source | None]:
    """A file may hold several classes: as matrices, as columns, or under a column `class`."""
    names = [each.name for each in wanted]
    read: dict[tuple[Path, str], Source] = {}
    found: list[Source | None] = []
    for at, each in enumerate(wanted):
        matrix = _matrix(each, period) if is_omx(each.path) else ""
        if matrix is not None and (each.path, matrix) not in read:
            own = replace(options, matrix=matrix or None, lookup=options.lookup if matrix else None)
            read[each.path, matrix] = read_source(each.path, _schema(names), own, notes)
            _refuse_others(read[each.path, matrix].table, names)
        source = None if matrix is None else read[each.path, matrix]
        found.append(source if matrix or not source else _part(source, at, each))
    for path in dict.fromkeys(path for path, matrix in read if matrix and not period):
        if spare := [name for name in _matrix_names(path) if (path, name) not in read]:
            notes.warnings.append(f"{path}: matrices that no class reads: {quoted(spare)}.")
    return found


def _no_trips(wanted: Wanted) -> str:
    has = "matrix" if is_omx(wanted.path) else "column, or rows under a column `class`,"
    return (
        f"{wanted.path} has no {has} for class {quote(wanted.name)}; name its own file under "
        "demand, or give its share of all trips under demand_factor"
    )


def _classes(table: Table, notes: Notes) -> list[VehicleClass]:
    names, pce = table.ids("class", required=True), table.numbers("pce")
    table.reject_repeats(list(map(stem, names)), lambda row: f"class {quote(names[row])}")
    table.reject(
        table.where(
            "class", lambda text: bool(text) and (not stem(text) or bool({*",;|"} & {*text}))
        ),
        lambda row: f"class {quote(names[row])} could not stand in a list; name it in plain words",
    )
    if len(table) > MOST_CLASSES:
        table.error(MOST_CLASSES, f"at most {MOST_CLASSES} classes are allowed; merge some")
    values = table.numbers("value_of_time")
    table.reject(
        values > LARGEST_AMOUNT,
        lambda row: (
            f"value_of_time can be {LARGEST_AMOUNT:g} at most, not {values[row]:g}; give all "
            "money in a larger unit, such as thousands"
        ),
    )
    table.reject(
        pce > _LARGEST_PCE,
        lambda row: f"pce can be {_LARGEST_PCE:,} at most, not {pce[row]:g}; a car's is 1",
    )
    table.problems.check()
    if odd := [name for name, size in zip(names, pce, strict=True) if size >= _ODD_PCE]:
        notes.warnings.append(
            f"{table.path}: one of {quoted(odd)} counts as {_ODD_PCE} cars or more."
        )
    return [
        VehicleClass(name, size, None if math.isnan(value) else value)
        for name, size, value in zip(names, pce.tolist(), values.tolist(), strict=True)
    ]


def _of_matrices(path: Path, uses: Path | None, options: LoadOptions, notes: Notes) -> Fleet:
    table = read_source(uses, CLASSES, options, notes).table if uses else None
    defined = {stem(c.name): c for c in _classes(table, notes) if c.pce > 0} if table else {}
    names = _matrix_names(path)
    if not 0 < len(names) <= MOST_CLASSES:
        raise InputError(f"{path} must be an OMX file of 1 to {MOST_CLASSES} matrices")
    if unsized := [name for name in names if stem(name) not in defined]:
        notes.warnings.append(
            f"{path}: a vehicle of {listing(unsized)} counts as one car. For another pce, list "
            "the classes in a table for --classes, and give this file to --demand."
        )
    classes = tuple(replace(defined.get(stem(n), VehicleClass(n)), name=n) for n in names)
    sources = class_sources([Wanted(name, path, name) for name in names], options, notes)
    return Fleet(classes, dict.fromkeys(names, ""), sources, [path])


def _are_uses(demand: Path, uses: Path, options: LoadOptions) -> bool:
    if not is_omx(demand) or len(names := _matrix_names(demand)) < 2:
        return False
    defined = read_source(uses, CLASSES, options, Notes()).table.raw("class")
    return set(map(stem, names)) <= set(map(stem, defined))


def _matrix_names(path: Path) -> list[str]:
    from roadmaint.loaders.formats.omx import matrix_names  # slow to import

    return matrix_names(path)


def _matrix(wanted: Wanted, period: str) -> str | None:
    """One that is named for the class and the period comes before one for the class alone."""
    names, own = _matrix_names(wanted.path), stem(wanted.name)
    if wanted.matrix or not names:
        return wanted.matrix
    spelt = {plain(name): name for name in names}
    for when in (plain(period), ""):
        for text, name in spelt.items():
            if (
                own in (stem(text.removeprefix(when)), stem(text.removesuffix(when)))
                and when in text
            ):
                return name
    return names[0] if wanted.own and len(names) == 1 else None


def _schema(names: Sequence[str]) -> Schema:
    wide = {
        f"class_{at}": f"{key(name)} {stem(name)} {stem(name)}s {key(name)}_trips"
        for at, name in enumerate(names)
        if not DEMAND.column(name) and sum(key(name) == key(other) for other in names) == 1
    }
    column = {"class": "vehicle_class user_class use | mode vehicle_type agent_type mode_type"}
    return replace(
        DEMAND,
        columns={**DEMAND.columns, **column, **wide},
        numeric=("trips", *wide),
        stand_ins={"trips": tuple(wide)},
        rare=("class", *wide),
        concerns=(Concern("the trips of a class that is not listed", r"\w+"),),
    )


def _refuse_others(table: Table, names: Sequence[str]) -> None:
    known = set(map(stem, names))
    if "class" in table:
        table.reject(
            table.where("class", lambda text: stem(text) not in known),
            lambda row: f"class {quote(table.cell('class', row))} is not among {quoted(names)}",
        )
        table.problems.check()


def _part(source: Source, at: int, wanted: Wanted) -> Source | None:
    table = source.table
    if f"class_{at}" in table:
        table = table.only(np.ones(len(table), dtype=np.bool_))
        table.rename(f"class_{at}", "trips")
    elif "class" in table:
        own = table.where("class", lambda text: stem(text) == stem(wanted.name))
        if not own.any():
            return None
        table = table.only(own)
    else:
        return source if wanted.own and "trips" in table else None
    return Source(table, {} if (table.numbers("trips") > 0).any() else {SHARE: 0})
