"""A road network and the demand on it."""

from dataclasses import dataclass, replace

import numpy as np

from roadmaint.model.arrays import Flags, Floats, Ints
from roadmaint.model.week import pattern

REVERSE = ":reverse"  # ends the id of a two-way road's second direction
HOURS_PER_UNIT = {"seconds": 1 / 3600, "minutes": 1 / 60, "centihours": 1 / 100, "hours": 1.0}


@dataclass(frozen=True, eq=False)
class Nodes:
    """Junctions and zones. Other tables refer to a node by its position here."""

    ids: tuple[str, ...]
    through: Flags  # False for a centroid: a route may start or end there, never pass
    x: Floats  # NaN where unknown
    y: Floats
    zones: tuple[str, ...] = ()  # where demand names zones: the one whose trips start here, or ""

    def __len__(self) -> int:
        return len(self.ids)


@dataclass(frozen=True, eq=False)
class Links:
    """Directed roads. Capacity is positive wherever `b` is; everything is finite, none negative."""

    ids: tuple[str, ...]
    tail: Ints
    head: Ints
    capacity: Floats
    free_flow_time: Floats
    b: Floats
    power: Floats
    length: Floats
    toll: Floats
    lanes: Floats  # NaN where unknown
    names: tuple[str, ...]  # street names; "" where unknown
    geometry: tuple[tuple[float, ...], ...]  # x0, y0, x1, y1, …; () where unknown
    kinds: tuple[str, ...] = ()  # the file's own classes of road, where it has any

    def __len__(self) -> int:
        return len(self.ids)


@dataclass(frozen=True, eq=False)
class Demand:
    """One entry for each pair of different nodes with trips between them."""

    origin: Ints
    destination: Ints
    trips: Floats

    def __len__(self) -> int:
        return len(self.trips)


@dataclass(frozen=True)
class Period:
    """Hours of the week that have the same traffic. Several may share a name."""

    name: str
    days: str
    hours: str
    demand_factor: float = 1.0
    matrix: int = 0  # 0 is the network's own demand, and 1 the week's first matrix

    @property
    def minutes(self) -> int:
        return pattern(self.days, self.hours)


@dataclass(frozen=True, eq=False)
class Week:
    """Without periods, a stage is costed as one equilibrium on the network's own demand."""

    periods: tuple[Period, ...] = ()
    matrices: tuple[tuple[str, Demand], ...] = ()  # each with its name
    demand_hours: float = 1.0  # what demand and capacities cover
    assumed: str | None = None  # where the periods are not the user's own, what they are

    @property
    def minutes(self) -> int:
        """Those that have traffic."""
        return sum(period.minutes for period in self.periods if period.demand_factor)


NO_WEEK = Week()


@dataclass(frozen=True, eq=False)
class Network:
    """Nodes, links and demand, with the factors that turn toll and length into time."""

    nodes: Nodes
    links: Links
    demand: Demand
    toll_factor: float = 0.0
    distance_factor: float = 0.0
    time_unit: str = "minutes"  # a key of HOURS_PER_UNIT
    week: Week = NO_WEEK
    crs: str | None = None  # of the coordinates, as pyproj takes it
    time_zone: str | None = None

    def under(self, matrix: int) -> "Network":
        """With one of the week's matrices as its demand."""
        return replace(self, demand=self.week.matrices[matrix - 1][1]) if matrix else self

    @property
    def fixed_cost(self) -> Floats:
        """The part of each link's cost that comes from its toll and length."""
        cost = self.toll_factor * self.links.toll + self.distance_factor * self.links.length
        return np.asarray(cost, dtype=np.float64)
