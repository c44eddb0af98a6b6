"""Load the periods of a week, and the matrices that they name."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from roadmaint.errors import InputError
from roadmaint.loaders.formats.detection import Source, read_source
from roadmaint.loaders.formats.file_names import is_omx, split_matrix, split_sheet
from roadmaint.loaders.network.classes import Wanted, class_sources, has_trips, with_share
from roadmaint.loaders.network.demand import DEMAND, Omitted, build_demand, with_routes
from roadmaint.loaders.network.typical_week import typical_week
from roadmaint.loaders.tables.hours import days_of, hours_of
from roadmaint.loaders.tables.messages import Notes
from roadmaint.loaders.tables.schema import Schema
from roadmaint.loaders.tables.table import Table
from roadmaint.model.arrays import Floats
from roadmaint.model.network import Demand, Network, Period, Week
from roadmaint.model.week import ALWAYS, first_of
from roadmaint.options.loading import LoadOptions
from roadmaint.wording import counted, quote, quoted

PERIODS = Schema(
    "periods",
    {
        "period": "name period_name time_period | id period_id",
        "days": "day days_of_week weekdays",
        "hours": "time times time_of_day",
        "start_time": "from start begin",
        "end_time": "to end until",
        "demand_factor": "factor traffic_factor | scale multiplier",
        "demand": "demand_file file trips",
        "matrix": "matrix_name table",
    },
    required=("period",),
    numeric=("demand_factor",),
    strict=True,
    measured={"demand_factor": "share"},
    rare=("start_time", "end_time", "matrix"),
    keys=("period",),
)
_CLASS = "{class}"
_ODD_FACTOR = 10
_STRANGE_ENDS = 0.2  # the share of a matrix's trips that start where the network's own never do


def load_week(network: Network, options: LoadOptions, notes: Notes) -> tuple[Week, list[Omitted]]:
    """With the trips that its matrices leave out. What the options leave unsaid stays as it is."""
    source = options.periods or (network.week.assumed and "typical")
    hours = options.demand_hours or network.week.demand_hours
    if not source:
        return replace(network.week, demand_hours=hours), []
    if str(source) == "none" and not Path(source).is_file():
        return Week(demand_hours=hours), []
    if str(source) == "typical" and not Path(source).is_file():
        week = typical_week(hours)
        notes.assumptions.append(str(week.assumed))
        return week, []
    table = read_source(Path(source), PERIODS, options, notes).table
    matrices = _Matrices(split_sheet(Path(source))[0].parent, network, options, notes)
    periods = []
    for row, period in enumerate(_periods(table)):
        try:
            matrix = matrices.number(table.cell("demand", row), table.cell("matrix", row), period)
        except InputError as error:
            raise InputError(f"{table.problems.at(int(table.lines[row]))}: {error}") from None
        periods.append(replace(period, matrix=matrix))
    week = Week(tuple(periods), tuple(matrices.found.items()), hours)
    if not week.minutes:
        raise InputError(f"{table.path}: no period has any traffic; give one a demand_factor")
    if idle := ALWAYS - week.minutes:
        notes.warnings.append(
            f"{table.path}: {idle.bit_count() / 60:.4g} hours of the week, such as "
            f"{first_of(idle)}, have no traffic, so works cost nothing in them."
        )
    notes.assumptions.append(
        f"Each demand, and the capacities, cover {counted(hours, 'hour')} (--demand-hours)."
    )
    return week, matrices.omitted


def _periods(table: Table) -> list[Period]:
    names, factors = table.ids("period", required=True), table.shares("demand_factor")
    table.reject(
        (factors >= _ODD_FACTOR) & ~table.where("demand_factor", lambda text: "%" in text),
        lambda row: f"demand_factor {factors[row]:g} is too high; write a share, or add %",
    )
    days, spans = table.parsed("days", days_of), table.parsed("hours", hours_of)
    for row in range(len(table)):
        if (span := f"{table.cell('start_time', row)}-{table.cell('end_time', row)}") != "-":
            try:
                spans[row] = spans[row] or hours_of(span)
            except ValueError as error:
                table.error(row, f"{quote(span)} {error}")
    table.problems.check()
    periods = [
        Period(name, day or "Mon-Sun", span or "00:00-24:00", 1.0 if math.isnan(f) else f)
        for name, day, span, f in zip(names, days, spans, factors.tolist(), strict=True)
    ]
    for row, period in enumerate(periods):
        for earlier, other in enumerate(periods[:row]):
            if shared := period.minutes & other.minutes:
                table.error(
                    row,
                    f"period {quote(period.name)} overlaps {quote(other.name)} of line "
                    f"{table.lines[earlier]}, from {first_of(shared)}; shorten one. A night "
                    "belongs to the day on which it begins",
                )
    table.problems.check()
    return periods


class _Matrices:
    """Each is read once, and its ids are read as those of the network's own demand were."""

    def __init__(self, folder: Path, network: Network, options: LoadOptions, notes: Notes) -> None:
        self._folder, self._network, self._options, self._notes = folder, network, options, notes
        self.found: dict[str, Demand] = {}
        self.omitted: list[Omitted] = []

    def number(self, text: str, matrix: str, period: Period) -> int:
        if not text:
            if matrix:
                raise InputError(f"matrix {quote(matrix)} needs its OMX file, under demand")
            return 0
        path, matrix = split_matrix(self._folder, text, matrix)
        classes, text = self._network.classes, text.partition("#")[0] if is_omx(path) else text
        if is_omx(path) and not matrix and not classes:
            from roadmaint.loaders.formats.omx import matrix_for  # slow to import

            matrix = matrix_for(path, period.name)
        name = f"{text}#{matrix or period.name}" if matrix or is_omx(path) else text
        if name not in self.found:
            lookup = self._options.lookup if is_omx(path) else None
            options = replace(self._options, matrix=matrix or None, lookup=lookup, demand_factor=1)
            sources = (
                self._by_class(path, matrix, period, options)
                if classes
                else [read_source(path, DEMAND, options, self._notes)]
            )
            self.found[name] = demand = self._read(path, sources, options)
            self._question(name, demand)
        own, demand = self._network.demand, self.found[name]
        if all(
            np.array_equal(vars(own)[column], values) for column, values in vars(demand).items()
        ):
            del self.found[name]
            return 0
        return list(self.found).index(name) + 1

    def _by_class(
        self, path: Path, matrix: str, period: Period, options: LoadOptions
    ) -> list[Source | None]:
        names = [each.name for each in self._network.classes]
        wanted = [
            Wanted(
                n,
                Path(str(path).replace(_CLASS, n)),
                matrix.replace(_CLASS, n),
                _CLASS in str(path),
            )
            for n in names
        ]
        shared = matrix and names[1:] and _CLASS not in f"{path}{matrix}"
        sources = [] if shared else class_sources(wanted, options, self._notes, period=period.name)
        if not any(sources) and (shares := self._shares()) is not None and not is_omx(path):
            self._notes.assumptions.append(f"{path}: its classes have the network's own shares.")
            whole = read_source(path, DEMAND, options, self._notes)
            return [with_share(whole, share) for share in shares.tolist()]
        if not any(sources):
            raise InputError(
                f"{path} does not tell the classes apart; give it a column or a matrix for each, "
                f"or name one file or matrix for each, as in am_{_CLASS}.csv"
            )
        if lacking := [name for name, own in zip(names, sources, strict=True) if not own]:
            if is_omx(path):
                raise InputError(
                    f"{path} has no matrix for {quoted(lacking)}; name one after each class, or "
                    "name the classes after its matrices"
                )
            self._notes.warnings.append(f"{path} has no trips by {quoted(lacking)}.")
        if not any(map(has_trips, sources)):
            raise InputError(f"{path} has no trips")
        return [source if has_trips(source) else None for source in sources]

    def _shares(self) -> Floats | None:
        """By class, if each has the same part of every pair's trips."""
        demand, count = self._network.demand, len(self._network.classes)
        if len(demand) % count:
            return None
        pairs = (demand.origin.astype(np.int64) << 32 | demand.destination).reshape(count, -1)
        parts = demand.trips.reshape(count, -1) / demand.trips.reshape(count, -1).sum(axis=0)
        alike = (pairs == pairs[0]).all() and np.allclose(parts, parts[:, :1], rtol=1e-9)
        return np.asarray(parts[:, 0]) if alike and pairs.shape[1] > 1 else None

    def _read(self, path: Path, sources: Sequence[Source | None], options: LoadOptions) -> Demand:
        nodes, classes = self._network.nodes, self._network.classes
        ends = {name: node for node, name in enumerate(nodes.zones or nodes.ids) if name}
        noun = "zone" if nodes.zones else "node"
        demand, where, omitted = build_demand(
            sources, classes, ends, options, self._notes, noun=noun
        )
        network, unroutable = with_routes(
            replace(self._network, demand=demand), where, ends, options
        )
        self.omitted += omitted + unroutable
        if lost := sum(pair.trips for pair in omitted + unroutable):
            self._notes.warnings.append(
                f"{path}: {lost:,.8g} trips have no route and are left out. "
                f"{options.omit_unroutable} lists them."
            )
        return network.demand

    def _question(self, name: str, demand: Demand) -> None:
        own, warnings = self._network.demand, self._notes.warnings
        strange = ~np.isin(demand.origin, np.union1d(own.origin, own.destination))
        if demand.trips[strange].sum() > _STRANGE_ENDS * demand.trips.sum():
            warnings.append(
                f"Many trips of {name} start where the network's own demand has none. "
                "If its ids are zones, load the network again with it."
            )
        if self._options.demand_factor != 1:
            warnings.append(
                f"--demand-factor is not applied to {name}; its period's own factor is."
            )
