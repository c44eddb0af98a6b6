"""Read demand from an Open Matrix file."""

from pathlib import Path
from typing import Any

import h5py
import numpy as np

from roadmaint.errors import InputError
from roadmaint.loaders.tables import size_limits
from roadmaint.loaders.tables.messages import Notes, Problems
from roadmaint.loaders.tables.schema import Schema
from roadmaint.loaders.tables.table import Table
from roadmaint.model.arrays import Floats, Ints
from roadmaint.options.loading import LoadOptions
from roadmaint.wording import counted, quote, quoted

_BLOCK = 512  # rows read at a time, so that a sparse matrix is never held whole
_LONGEST_ID = 1000  # bytes


class _Cells(Table):
    """A matrix's cells with trips. They are numbers already, and too many to turn into text."""

    def fill(self, zones: list[str], origin: Ints, destination: Ints, trips: Floats) -> None:
        self.lines = origin + 1
        self._columns = {"origin": (zones, origin), "destination": (zones, destination)}
        self._trips = trips
        self.reject(
            ~np.isfinite(trips) | (trips < 0),
            lambda row: (
                f"{trips[row]:g} trips from zone {quote(zones[origin[row]])} to "
                f"{quote(zones[destination[row]])}; trips must be finite and not negative"
            ),
        )
        self.problems.check()

    def numbers(self, name: str, **_: bool) -> Floats:
        return self._trips.copy()


def read_omx(path: Path, schema: Schema, options: LoadOptions, notes: Notes) -> Table:
    if schema.kind != "demand":
        raise InputError(f"{path} is an OMX file, which cannot hold {schema.kind}")
    table = _Cells(path, schema, {}, (), problems=Problems(path, place="row"))
    try:
        with h5py.File(path, "r", locking=False) as file:
            matrix = _matrix(file, path, options, notes)
            origin, destination, trips = _cells(matrix, path, notes)
            if options.matrix_rows == "destinations":
                origin, destination = destination, origin
            table.fill(_zones(file, len(matrix), path, options, notes), origin, destination, trips)
    except (OSError, KeyError, ValueError, TypeError, RuntimeError, OverflowError) as error:
        raise InputError(f"{path} is not a readable OMX file: {quote(str(error))}") from None
    return table


def matrix_names(path: Path) -> list[str]:
    try:
        with h5py.File(path, "r", locking=False) as file:
            return list(_datasets(file, "data"))
    except OSError:
        return []  # reading it says why


def matrix_for(path: Path, name: str) -> str:
    """A file's only matrix, or the one of this name in any case."""
    names = matrix_names(path)
    found = [each for each in names if len(names) == 1 or each.casefold() == name.casefold()]
    if names and len(found) != 1:
        raise InputError(
            f"{path} has no matrix named {quote(name)}; write {path.name}#NAME, "
            f"with one of {quoted(names, most=30)}"
        )
    return found[0] if found else ""


def _members(group: Any) -> dict[str, Any]:
    """Links, like external and virtual storage, could lead to other files."""
    names = [name for name in group if isinstance(group.get(name, getlink=True), h5py.HardLink)]
    return {str(name): group[name] for name in names}


def _datasets(file: Any, folder: str) -> dict[str, Any]:
    group = _members(file).get(folder)
    members = _members(group) if isinstance(group, h5py.Group) else {}
    return {
        name: item
        for name, item in members.items()
        if isinstance(item, h5py.Dataset) and not item.external and not item.is_virtual
    }


def _choose(names: list[str], wanted: str | None, path: Path, flag: str) -> str:
    if wanted in names or (wanted is None and len(names) == 1):
        return wanted or names[0]
    fault = f"more than one {flag}" if wanted is None else f"no {flag} {quote(wanted)}"
    choices = f"; choose with --{flag} among {quoted(names, most=30)}" if names else ""
    raise InputError(f"{path} has {fault}{choices}")


def _matrix(file: Any, path: Path, options: LoadOptions, notes: Notes) -> Any:
    matrices = _datasets(file, "data")
    if not matrices:
        raise InputError(f"{path} holds no OMX matrix")
    name = _choose(list(matrices), options.matrix, path, "matrix")
    matrix = matrices[name]
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or matrix.dtype.kind not in "fiu":
        raise InputError(f"{path}: matrix {quote(name)} is not a square of numbers")
    size_limits.check(path, matrix.shape[0], size_limits.ZONES, "zones in a matrix")
    rows = options.matrix_rows or "origins"
    notes.assumptions.append(f"{path}: trips are matrix {quote(name)}, {rows} by row (--matrix).")
    return matrix


def _zones(file: Any, count: int, path: Path, options: LoadOptions, notes: Notes) -> list[str]:
    lookups = _datasets(file, "lookup")
    if not lookups and options.lookup is None:
        notes.assumptions.append(f"{path} has no zone lookup, so its zones are 1 to {count:,}.")
        return [str(zone) for zone in range(1, count + 1)]
    name = _choose(list(lookups), options.lookup, path, "lookup")
    lookup = lookups[name]
    if lookup.shape != (count,) or lookup.dtype.itemsize > _LONGEST_ID:
        raise InputError(f"{path}: lookup {quote(name)} does not list the {count:,} zones")
    zones = [z.decode().strip() if isinstance(z, bytes) else str(z) for z in lookup[:].tolist()]
    if len(set(zones)) < count:
        raise InputError(f"{path}: lookup {quote(name)} names a zone twice")
    notes.assumptions.append(f"{path}: zones are named by lookup {quote(name)} (--lookup).")
    return zones


def _cells(matrix: Any, path: Path, notes: Notes) -> tuple[Ints, Ints, Floats]:
    origins, destinations, trips = [], [], []
    count = missing = 0
    absent = np.asarray(matrix.attrs.get("NA", [])).astype(matrix.dtype).ravel()[:1]
    for start in range(0, len(matrix), _BLOCK):
        block = matrix[start : start + _BLOCK]
        if len(absent) and absent[0] != 0:
            blank = np.isnan(block) if np.isnan(absent[0]) else block == absent[0]
            missing += int(blank.sum())
            block[blank] = 0
        rows, columns = np.nonzero(block)
        count += len(rows)
        size_limits.check(path, count, size_limits.DEMAND_ROWS, "pairs with trips")
        origins.append((rows + start).astype(np.int32))
        destinations.append(columns.astype(np.int32))
        trips.append(block[rows, columns].astype(np.float64))
    if missing:
        notes.warnings.append(
            f"{path}: {counted(missing, 'cell')} with the matrix's NA value, {absent[0]:g}, "
            "are missing, and count as no trips."
        )
    return np.concatenate(origins), np.concatenate(destinations), np.concatenate(trips)
