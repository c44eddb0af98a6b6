"""Choosing schedules for a stored network's works, against one deadline."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

from roadmaint import clock
from roadmaint.deadline import Counter, Deadline
from roadmaint.engine.costs import refuse_cut_offs
from roadmaint.engine.interrupts import stop_on_interrupt
from roadmaint.engine.replanning import starts_in
from roadmaint.engine.run import Run, running
from roadmaint.engine.setting import Setting, opened
from roadmaint.engine.storing import digest_of, store_plan
from roadmaint.errors import InputError, NoScheduleError, RoadmaintError
from roadmaint.model.limits import Limits
from roadmaint.model.network import HOURS_PER_UNIT
from roadmaint.model.plan import Plan
from roadmaint.model.works import Work
from roadmaint.options.planning import PlanCall
from roadmaint.options.solving import DEFAULT_TIME_LIMIT
from roadmaint.progress import Progress
from roadmaint.scheduling.feasibility.first_fit import is_lawful
from roadmaint.scheduling.planner import Schedule, make_schedule
from roadmaint.scheduling.search.closeness import Effort
from roadmaint.timing.staging import on_stages
from roadmaint.wording import amount, flag, listing, money


@dataclass(frozen=True)
class Planning:
    """A run that chooses schedules against one deadline."""

    setting: Setting[PlanCall]
    run: Run
    deadline: Deadline
    progress: Progress

    @property
    def call(self) -> PlanCall:
        return self.setting.call

    @property
    def earlier(self) -> Plan | None:
        return self.setting.earlier

    def schedule(self, limits: Limits, *, share: float) -> Schedule:
        """Within a share of the time left: a schedule that the independent checker has passed."""
        programme, costs = self.run.programme(limits), self.run.costs
        refuse_cut_offs(costs, programme)
        earlier = starts_in(self.earlier, programme) if self.earlier else None
        if earlier and not is_lawful(programme, costs, earlier):
            earlier = None
        if len(programme.jobs) > len(programme):
            share *= 1 - clock.OTHER_OPTIONS
        settled = bool(earlier) and limits == self.run.limits and self._settled
        with _naming_inherited(self.earlier, limits):
            schedule = make_schedule(
                programme,
                costs,
                method=self.call.method,
                deadline=self.deadline.within(share * self.deadline.remaining),
                progress=self.progress,
                seed=self.call.seed,
                earlier=earlier,
                effort=self._effort(),
                settled=settled,
            )
        if broken := self.run.check(schedule.programme, schedule.route.starts).broken:
            raise RoadmaintError(
                f"The schedule failed its check, so nothing was stored. {' '.join(broken)} "
                "This is a fault in roadmaint."
            )
        if settled and (before := self.earlier) and not (schedule.stopped or schedule.proved):
            return schedule._replace(estimated_bound=before.estimated_bound, stopped=before.stopped)
        return schedule

    def store(self, schedule: Schedule) -> Plan:
        excused = self.run.check(schedule.programme, schedule.route.starts).excused
        spare = self.deadline.at_least(clock.OTHER_OPTIONS_LEAST_SECONDS)
        return store_plan(
            self.setting,
            self.run,
            schedule,
            status=schedule.status,
            violations=excused,
            deadline=spare,
        )

    def _effort(self) -> Effort:
        call, hours = self.call, HOURS_PER_UNIT[self.run.stored.network.time_unit]

        def show(value: float) -> str:
            if call.objective == "money":
                return money(value, call.currency)
            return amount(value) if call.costs else f"{amount(value * hours)} vehicle-hours"

        patient = call.time_limit is not None or bool(call.max_equilibria)
        return Effort(None if call.good_enough is None else call.good_enough / 100, patient, show)

    @cached_property
    def _settled(self) -> bool:
        """Whether this very problem was searched before, and no more searching is asked for."""
        earlier, call = self.earlier, self.call
        if (
            not earlier
            or earlier.status != "feasible"
            or earlier.out_of_time
            or earlier.method in ("evaluated", "recurrence")
        ):
            return False
        asked = (
            call.time_limit is not None or call.seed or call.max_equilibria or call.method != "auto"
        )
        if asked or self.setting.store.plan_facts(earlier.name).get("problem") != digest_of(
            self.run
        ):
            return False
        call.progress.note(
            f"Nothing has changed since {earlier.name}, so its schedule stands. "
            "To search on, give --time-limit."
        )
        return True


@contextmanager
def planning(call: PlanCall) -> Iterator[Planning]:
    """Start the clock, and from the pull onwards let Ctrl-C stop it."""
    limit, progress = call.time_limit, call.progress
    with stop_on_interrupt(progress) as interrupt:
        deadline = Deadline(DEFAULT_TIME_LIMIT if limit is None else limit, stop=interrupt.stop)
        if call.max_equilibria:
            limit = call.max_equilibria
            deadline = Deadline(limit, stop=interrupt.stop, clock=Counter())
        with opened(call) as setting:
            works, limits = setting.problem()
            _check_bookings(works, limits)
            with running(
                setting.stored,
                setting.call,
                works,
                limits,
                store=setting.store,
                clock=deadline.clock,
            ) as run:
                interrupt.arm()
                naming = _NamingTheLimit(progress) if limit is None else progress
                yield Planning(setting, run, deadline, naming)


@contextmanager
def _naming_inherited(earlier: Plan | None, limits: Limits) -> Iterator[None]:
    """Limits that were not typed are easily forgotten."""
    try:
        yield
    except NoScheduleError as error:
        kept = [
            f"{flag(name)} {value}"
            for name in ("stages", "max_moves", "max_shift")
            if earlier
            and (value := getattr(earlier.limits, name, None)) is not None
            and value == getattr(limits, name)
        ]
        if not earlier or not kept[1:]:
            raise
        raise NoScheduleError(
            f"{error}\n{earlier.name} passes on {listing(kept)}. Raising several together may "
            "help too.",
            error.rules,
            error.changes,
        ) from None


def _check_bookings(works: Sequence[Work], limits: Limits) -> None:
    if all(work.start is None for work in works):
        if limits.max_concurrent is None:
            raise InputError("Give -V (--max-concurrent), the works that may be under way at once.")
        for name in ("max_moves", "move_cost", "max_shift"):
            if getattr(limits, name) is not None:
                raise InputError(
                    f"{flag(name)} is about booked works, and none is booked. "
                    "Give the works a start, or go on from a plan with --from."
                )
    staged = {work.id: work for work in on_stages(works, limits)}
    for name, stage in limits.pins.items():
        if name not in staged or (staged[name].held and staged[name].booked_stage != stage):
            why = staged[name].held if name in staged else "booked outside the plan's stages"
            raise InputError(
                f"{name} can't be pinned: it is {why}. Change its row in the works file."
            )


class _NamingTheLimit(Progress):
    """A run that has something to say about its length also says where its limit came from."""

    def __init__(self, progress: Progress) -> None:
        self._progress, self._said = progress, False

    def step(self, task: str, done: int, total: int | None) -> None:
        self._progress.step(task, done, total)

    def note(self, message: str) -> None:
        self._progress.note(message)
        if not self._said:
            self._said = True
            self._progress.note(
                f"Without --time-limit, the limit is {DEFAULT_TIME_LIMIT:.0f} s, and a search "
                "stops sooner once more time is unlikely to matter."
            )
