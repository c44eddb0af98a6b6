"""A finished plan, as it is stored and shown."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

from roadmaint.model.limits import Objective
from roadmaint.model.network import HOURS_PER_UNIT

Status = Literal["optimal", "feasible", "infeasible"]


@dataclass(frozen=True)
class Shift:
    """How a link's flow in a stage differs from its flow on the open network."""

    link: str
    flow_change: float


@dataclass(frozen=True)
class Hit:
    """What the trips between two nodes lose in a stage."""

    origin: str
    destination: str
    trips: float
    extra_time: float  # for each trip

    @property
    def delay(self) -> float:
        return self.trips * self.extra_time


@dataclass(frozen=True)
class Stage:
    """One period. Cost and delay are in vehicles times the network's time unit."""

    number: int
    works: tuple[str, ...]
    cost: float
    delay: float
    shifts: tuple[Shift, ...] = ()
    hits: tuple[Hit, ...] = ()
    lost_trips: float = 0.0  # those with no route
    demand_factor: float = 1.0
    start_date: date | None = None
    end_date: date | None = None  # the stage's last day


@dataclass(frozen=True)
class Plan:
    """A schedule with its cost, and how it was found."""

    name: str
    network: str
    status: Status
    objective: Objective
    method: str
    max_concurrent: int
    time_unit: str
    stages: tuple[Stage, ...]
    baseline_cost: float  # one stage of the open network
    total_cost: float
    total_delay: float
    lower_bound: float | None  # on the objective
    file_order_cost: float | None  # None where taking the works in file order gives no schedule
    file_order_delay: float | None
    relative_gap: float | None  # every equilibrium is at least this tight; None: outside costs
    graph_complete: bool
    ue_solved: int
    so_solved: int
    seconds: float
    file_order_late: bool = False  # file order misses a deadline, or needs more stages
    cut_off_penalty: float | None = None
    value_of_time: float | None = None  # money for each vehicle-hour
    violations: tuple[str, ...] = ()  # the rules that an evaluated schedule breaks
    outdated: bool = False  # its network or works have since been replaced

    @property
    def starts(self) -> dict[str, int]:
        """Each work's first stage, the earliest first."""
        starts: dict[str, int] = {}
        for stage in self.stages:
            for work in stage.works:
                starts.setdefault(work, stage.number)
        return starts

    @property
    def omits_trips(self) -> bool:
        """Trips are cut off at no price, which would pass for a saving."""
        return self.cut_off_penalty is None and any(stage.lost_trips for stage in self.stages)

    @property
    def saving(self) -> float | None:
        """How far the objective is below that of taking the works in file order."""
        if self.omits_trips or self.file_order_cost is None or self.file_order_delay is None:
            return None
        if self.objective == "total":
            return self.file_order_cost - self.total_cost
        return self.file_order_delay - self.total_delay

    def hours(self, amount: float) -> float:
        """A cost or delay in vehicle-hours."""
        return amount * HOURS_PER_UNIT[self.time_unit]

    def money(self, amount: float) -> float | None:
        """A cost or delay at the plan's value of time, if it has one."""
        return None if self.value_of_time is None else self.hours(amount) * self.value_of_time
