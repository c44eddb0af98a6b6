"""A finished plan, as it is stored and shown."""

from dataclasses import dataclass
from typing import Literal

Objective = Literal["delay", "total"]
Status = Literal["optimal", "feasible", "infeasible"]


@dataclass(frozen=True)
class Shift:
    """How a link's flow in a stage differs from its flow on the open network."""

    link: str
    flow_change: float


@dataclass(frozen=True)
class Stage:
    """One period. Cost and delay are in vehicles times the network's time unit."""

    number: int
    works: tuple[str, ...]
    cost: float
    delay: float
    shifts: tuple[Shift, ...] = ()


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
    relative_gap: float  # every equilibrium behind the figures is at least this tight
    graph_complete: bool
    ue_solved: int
    so_solved: int
    seconds: float
