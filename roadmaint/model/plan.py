"""A finished plan, as it is stored and shown."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal

from roadmaint.model.limits import Limits, Objective
from roadmaint.model.network import HOURS_PER_UNIT, VehicleClass
from roadmaint.model.placement import Unplaced
from roadmaint.model.spells import Spell
from roadmaint.wording import how_far

Status = Literal["optimal", "feasible", "infeasible"]
Stopped = Literal["good-enough", "no-gain", "time-limit", "max-equilibria", "interrupted"]
_WHY_STOPPED = {
    "good-enough": "that was close enough",
    "no-gain": "more time had stopped helping",
    "time-limit": "its time was up",
    "max-equilibria": "it had solved as many equilibria as allowed",
    "interrupted": "it was interrupted",
}
_TELLING = 0.2  # a proved bound further than this below the plan says nothing


@dataclass(frozen=True)
class FlowChange:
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
    vehicle_class: str | None = None

    @property
    def delay(self) -> float:
        return self.trips * self.extra_time


@dataclass(frozen=True)
class PeriodDelay:
    """The part of a stage's delay that falls in one period."""

    period: str
    hours: float  # that the stage has of it
    delay: float


@dataclass(frozen=True)
class Stage:
    """One step of the calendar. Cost and delay are in vehicles times the network's time unit."""

    number: int
    works: tuple[str, ...]
    cost: float
    delay: float
    shifts: tuple[FlowChange, ...] = ()
    hits: tuple[Hit, ...] = ()
    lost_trips: float = 0.0  # those with no route
    demand_factor: float = 1.0
    start_date: date | None = None
    end_date: date | None = None  # the stage's last day
    periods: tuple[PeriodDelay, ...] = ()
    traced_period: str | None = None  # `shifts` and `hits` are of its worst hours, which lie here
    class_delays: tuple[float, ...] = ()  # in the order of the plan's classes


@dataclass(frozen=True)
class PhaseSlot:
    """Where one phase of a work lies. Its stages may be outside the plan's, if the work is held."""

    phase: str
    start: int
    end: int
    start_date: date | None = None
    end_date: date | None = None


@dataclass(frozen=True)
class Slot:
    """A work's place in a plan. Its days are its own, which may lie inside its stages."""

    work: str
    start: int
    end: int
    start_date: date | None = None
    end_date: date | None = None
    name: str = ""
    booked_start: int | None = None
    booked_date: date | None = None
    held: str | None = None  # why it can't move: external, fixed, begun or straddling
    option: str | None = None
    cost: float = 0.0
    crews: float | None = None
    booked_option: str | None = None
    working_days: str | None = None
    working_hours: str | None = None
    # The first two releases stored none of the rest.
    spells: tuple[Spell, ...] = ()  # when it is at work, where the plan has dates
    phases: tuple[PhaseSlot, ...] = ()
    booked_end: int | None = None
    booked_end_date: date | None = None
    forced_by: str | None = None  # the rule that it would break, if it stayed as it is booked

    @property
    def moved(self) -> bool:
        other_day = self.booked_date not in (None, self.start_date)
        return other_day or self.booked_start not in (None, self.start)

    @property
    def move(self) -> "Move":
        """From its booking."""
        days = self.booked_date, self.start_date
        return Move(self.work, self.booked_start, self.start, *days, self.name)

    @property
    def switched(self) -> bool:
        return self.booked_option not in (None, self.option)


@dataclass(frozen=True)
class Move:
    """A work whose start differs. Without dates, they are None."""

    work: str
    from_stage: int | None
    to_stage: int | None
    from_date: date | None
    to_date: date | None
    name: str = ""

    @property
    def how_far(self) -> str:
        """Such as: 2 weeks later."""
        if self.from_date and self.to_date:
            return how_far((self.to_date - self.from_date).days, 1)
        return how_far((self.to_stage or 0) - (self.from_stage or 0), None)

    @classmethod
    def between(cls, old: Slot | None, new: Slot | None) -> "Move":
        either = new or old
        assert either
        a, b = (slot.start if slot else None for slot in (old, new))
        days = [slot.start_date if slot else None for slot in (old, new)]
        return cls(either.work, a, b, days[0], days[1], either.name)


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
    violations: tuple[str, ...] = ()  # the rules that it breaks, or works that can't move do
    outdated: bool = False  # its network or works have since been replaced
    slots: tuple[Slot, ...] = ()  # the earliest first
    limits: Limits | None = None  # None for a plan of the first release, which kept few of them
    from_plan: str | None = None
    booked_delay: float | None = None  # with the booked works as booked, and the rest as here
    left_out: tuple[str, ...] = ()  # works booked outside its stages
    booked_works_cost: float | None = None
    file_order_works_cost: float | None = None
    currency: str | None = None
    hours_a_week: float | None = None  # that its periods cover; None without periods
    demand_hours: float = 1.0
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()  # where its figures can't be believed
    estimated_bound: float | None = None  # no proof: what the best schedule is believed to cost
    estimated_gap: float | None = None
    stopped: Stopped | None = None  # why its search did
    unplaced: tuple[Unplaced, ...] = ()  # the register's works that are on no link, and so not here
    classes: tuple[VehicleClass, ...] = ()
    booked_class_delays: tuple[float, ...] = ()
    file_order_class_delays: tuple[float, ...] = ()
    model_digest: str | None = None  # of the roads, demand and periods; None in older plans
    out_of_time: bool = False  # its time was up before any other schedule was tried

    def __post_init__(self) -> None:
        if not self.slots:
            object.__setattr__(self, "slots", _slots_in(self.stages))

    @property
    def moves(self) -> tuple[Move, ...]:
        """The works that leave their booking."""
        return tuple(slot.move for slot in self.slots if slot.moved)

    @property
    def stage_days(self) -> int | None:
        """None without dates."""
        first, last = self.stages[0].start_date, self.stages[0].end_date
        return (last - first).days + 1 if first and last else None

    @property
    def has_bookings(self) -> bool:
        return any(slot.booked_start for slot in self.slots)

    @property
    def booked_saving(self) -> float | None:
        """How far the delay is below that of the bookings."""
        return None if self.booked_delay is None else self.booked_delay - self.total_delay

    @property
    def options(self) -> dict[str, str]:
        """By work that has any: the one chosen."""
        return {slot.work: slot.option for slot in self.slots if slot.option}

    @property
    def works_cost(self) -> float:
        return sum(slot.cost for slot in self.slots)

    @property
    def total_money(self) -> float | None:
        """The delay at the value of time, and the works' own cost."""
        return self.in_all(self.total_delay, self.works_cost, self.class_delays)

    @property
    def booked_money(self) -> float | None:
        return self.in_all(self.booked_delay, self.booked_works_cost, self.booked_class_delays)

    @property
    def file_order_money(self) -> float | None:
        delays = self.file_order_class_delays
        return self.in_all(self.file_order_delay, self.file_order_works_cost, delays)

    @property
    def class_delays(self) -> tuple[float, ...]:
        return tuple(map(sum, zip(*(stage.class_delays for stage in self.stages), strict=True)))

    @property
    def delay_money(self) -> float | None:
        return self.money(self.total_delay, self.class_delays)

    @property
    def closeness(self) -> str:
        """How far from the best it may be, if it is not proved. It may be empty."""
        if self.out_of_time:
            return "Time was up before any other schedule was tried; give a longer --time-limit."
        parts = []
        if self.status == "feasible" and self.estimated_gap is not None:
            gap = max(math.ceil(self.estimated_gap * 1000) / 1000, 0.001)
            parts.append(f"It is estimated, not proved, to be within {gap:.1%} of the best.")
        elif self.stopped:
            parts.append("How close it is to the best could not be estimated.")
        value = {"delay": self.total_delay, "total": self.total_cost}.get(
            self.objective, self.total_money
        )
        if self.status == "feasible" and value and self.lower_bound is not None:
            gap = max(math.ceil((value - self.lower_bound) / abs(value) * 1000) / 1000, 0.001)
            if gap <= _TELLING:
                parts.append(f"It is proved to be within {gap:.1%}.")
        if self.stopped:
            parts.append(f"The search stopped as {_WHY_STOPPED[self.stopped]}.")
        return " ".join(parts)

    @property
    def why_no_booked_saving(self) -> str:
        """What it means, if the plan has bookings but no delay for them."""
        if all(slot.booked_start for slot in self.slots):
            return "As booked, the works would cut trips off, so no saving is given."
        return (
            "With the booked works as booked and the others as here, trips would be cut off, "
            "so no saving is given."
        )

    @property
    def starts_tried(self) -> str:
        """What a proof leaves out, where the day of the week matters. It may be empty."""
        if self.status != "optimal" or not self.hours_a_week or (self.stage_days or 1) == 1:
            return ""
        return "The proof is for one start in each stage; --stage-days 1 tries every day."

    @property
    def why_no_moves(self) -> str:
        """What it means, if no work moves."""
        if self.method == "evaluated":
            return "Nothing was tried: the works are costed where they are."
        if self.out_of_time:
            return "Nothing was tried, for lack of time, so moves may still save delay."
        if self.status == "optimal":
            return "No work moves."
        return "No move was found that saves delay."

    @property
    def covers(self) -> str:
        """What time a stage's delay is for."""
        if self.relative_gap is None:
            return "each stage as the costs file has it"
        if self.hours_a_week is None:
            length = "" if self.demand_hours == 1 else f" of {self.demand_hours:g} hours"
            return f"one demand period{length} for each stage"
        if self.hours_a_week < 168:
            return f"the {self.hours_a_week:.4g} of a week's 168 hours that have traffic"
        return "every hour of every stage"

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
        """Trips are cut off at no price, so that no saving can be given."""
        unpriced = self.cut_off_penalty is None and self.status == "infeasible"
        return unpriced and any(stage.lost_trips for stage in self.stages)

    @property
    def saving(self) -> float | None:
        """How far the objective is below that of taking the works in file order."""
        if self.omits_trips or self.file_order_cost is None or self.file_order_delay is None:
            return None
        if self.objective == "money":
            return (self.file_order_money or 0) - (self.total_money or 0)
        if self.objective == "total":
            return self.file_order_cost - self.total_cost
        return self.file_order_delay - self.total_delay

    def hours(self, amount: float) -> float:
        """A cost or delay in vehicle-hours."""
        return amount * HOURS_PER_UNIT[self.time_unit]

    def money(self, amount: float, by_class: Sequence[float] = ()) -> float | None:
        """A cost or delay at the plan's value of time, if it has one; or at each class's own."""
        if (usual := self.value_of_time) is None:
            return None
        values = (usual if c.value_of_time is None else c.value_of_time for c in self.classes)
        if not by_class:
            return self.hours(amount) * usual
        return self.hours(sum(part * value for part, value in zip(by_class, values, strict=True)))

    def money_saved(self, delay: float, by_class: Sequence[float]) -> float | None:
        """What the plan's delay is worth less than this one."""
        before, now = self.money(delay, by_class), self.delay_money
        return None if before is None or now is None else before - now

    def in_all(
        self, delay: float | None, works_cost: float | None, by_class: Sequence[float] = ()
    ) -> float | None:
        """In money, where all is known."""
        worth = None if delay is None else self.money(delay, by_class)
        return None if worth is None or works_cost is None else worth + works_cost


def _slots_in(stages: tuple[Stage, ...]) -> tuple[Slot, ...]:
    spans: dict[str, tuple[Stage, Stage]] = {}
    for stage in stages:
        for work in stage.works:
            spans[work] = spans.get(work, (stage, stage))[0], stage
    return tuple(
        Slot(work, first.number, last.number, first.start_date, last.end_date)
        for work, (first, last) in spans.items()
    )
