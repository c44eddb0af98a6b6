"""A road network and the demand on it."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from roadmaint.model.arrays import Flags, Floats, Ints, Masks
from roadmaint.model.week import pattern

REVERSE = ":reverse"  # ends the id of a two-way road's second direction
EVERYONE = -1  # as a mask of classes
MOST_CLASSES = 60
HOURS_PER_UNIT = {"seconds": 1 / 3600, "minutes": 1 / 60, "centihours": 1 / 100, "hours": 1.0}


@dataclass(frozen=True, eq=False)
class Nodes:
    """Junctions and zones. Other tables refer to a node by its position here."""

    ids: tuple[str, ...]
    through: Flags  # False for a centroid: a route may start or end there, never pass
    x: Floats  # NaN where unknown
    y: Floats
    zones: tuple[str, ...] = ()  # where demand names zones: the one whose trips start here, or ""
    names: tuple[str, ...] = ()  # where the file has any

    def __len__(self) -> int:
        return len(self.ids)


@dataclass(frozen=True, eq=False)
class Links:
    """Directed roads. Capacity is positive wherever `b` is; everything is finite, none negative.

    On a conical link `b` and `power` are alpha and beta, and on an Akcelik link alpha and tau.
    """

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
    vdfs: tuple[str, ...] = ()  # bpr, conical or akcelik, where any is not BPR
    barred: Masks | None = None  # the classes that may not use it

    @property
    def time_at_rest(self) -> Floats:
        """With no flow. It is the free-flow time, unless the curve's parameters are unusual."""
        vdfs, b, power = np.array(self.vdfs or ["bpr"]), self.b, self.power
        more = np.where((vdfs == "bpr") & (power == 0), b, 0.0)
        more = np.where((vdfs == "conical") & (b > 0), 1 + np.hypot(b, power) - b - power, more)
        return np.asarray(self.free_flow_time + self.free_flow_time * more)

    def __len__(self) -> int:
        return len(self.ids)


@dataclass(frozen=True, eq=False)
class Demand:
    """One entry for each pair of different nodes with trips between them, in each class."""

    origin: Ints
    destination: Ints
    trips: Floats  # vehicles
    vehicle: Ints | None = (
        None  # position in the network's classes, by which the entries are sorted
    )

    def __len__(self) -> int:
        return len(self.trips)

    def only(self, rows: Flags | NDArray[np.intp] | slice) -> "Demand":
        vehicle = None if self.vehicle is None else self.vehicle[rows]
        return Demand(self.origin[rows], self.destination[rows], self.trips[rows], vehicle)

    def by_class(self, values: Floats, classes: int) -> Floats:
        """Add up values by entry."""
        if self.vehicle is None:
            return np.array([values.sum()])
        return np.bincount(self.vehicle, values, classes).astype(np.float64)


@dataclass(frozen=True)
class VehicleClass:
    """Vehicles that take up the same room, and whose time is worth the same."""

    name: str
    pce: float = 1.0
    value_of_time: float | None = None  # money for a vehicle-hour; None: the plan's


@dataclass(frozen=True, eq=False)
class Turns:
    """Rules for going from one link to the next. A turn that has none is free."""

    inbound: Ints
    outbound: Ints
    penalty: Floats
    barred: Masks  # EVERYONE where it is banned

    def __len__(self) -> int:
        return len(self.inbound)

    @classmethod
    def of(cls, rules: Iterable[tuple[int, int, float, int]]) -> "Turns":
        inbound, outbound, penalty, barred = list(zip(*sorted(rules), strict=True)) or [()] * 4
        ends = np.array(inbound, np.int32), np.array(outbound, np.int32)
        return cls(*ends, np.array(penalty, np.float64), np.array(barred, np.int64))


NO_TURNS = Turns.of([])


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
    classes: tuple[VehicleClass, ...] = ()
    turns: Turns = NO_TURNS

    def mask(self, names: Collection[str]) -> int:
        """Of the classes with these names."""
        return sum(1 << at for at, each in enumerate(self.classes) if each.name in names)

    def names(self, mask: int) -> tuple[str, ...]:
        return tuple(each.name for at, each in enumerate(self.classes) if mask >> at & 1)

    @property
    def pce(self) -> Floats:
        """By class. A network without any has one."""
        return np.array([each.pce for each in self.classes] or [1.0])

    @property
    def no_system_optimum(self) -> str:
        """Why not, if so."""
        if (self.pce == 1).all():
            return ""
        return (
            "Where a class's pce is not 1, the system optimum minimises the cost of passenger "
            "cars, which is not that of vehicles."
        )

    @property
    def load(self) -> Floats:
        """By entry of the demand: its trips in passenger cars."""
        demand = self.demand
        return demand.trips if demand.vehicle is None else demand.trips * self.pce[demand.vehicle]

    def under(self, matrix: int) -> "Network":
        """With one of the week's matrices as its demand."""
        return replace(self, demand=self.week.matrices[matrix - 1][1]) if matrix else self

    @property
    def fixed_cost(self) -> Floats:
        """The part of each link's cost that comes from its toll and length."""
        cost = self.toll_factor * self.links.toll + self.distance_factor * self.links.length
        return np.asarray(cost, dtype=np.float64)
