"""From works and limits to a schedule: prove the best where time allows, and search otherwise."""

import math
import statistics
from functools import reduce
from itertools import combinations
from operator import or_
from typing import NamedTuple

from roadmaint import clock
from roadmaint.costing.interface import StageCosts
from roadmaint.deadline import Deadline
from roadmaint.errors import InputError
from roadmaint.model.plan import Status, Stopped
from roadmaint.model.sets import StageKey, members
from roadmaint.options.planning import Method
from roadmaint.options.solving import DEFAULT_TIME_LIMIT
from roadmaint.progress import Progress
from roadmaint.scheduling.feasibility.file_order import FileOrder, file_order
from roadmaint.scheduling.feasibility.horizon import settle_horizon
from roadmaint.scheduling.objective import Weights
from roadmaint.scheduling.programme import Programme, Starts
from roadmaint.scheduling.proof.lower_bound import lower_bound
from roadmaint.scheduling.proof.set_selection import select
from roadmaint.scheduling.proof.stage_graph import Route, spanned_graph, whole_graph
from roadmaint.scheduling.search.chains import Search, search, seconds_a_schedule
from roadmaint.scheduling.search.closeness import Closeness, Effort
from roadmaint.scheduling.search.neighbours import costed_neighbours, without_idle_moves
from roadmaint.scheduling.search.recurrence import by_recurrence
from roadmaint.scheduling.stage_sets import (
    MOST_SETS,
    StageSets,
    count_sets,
    keys_of,
    sets_among,
    stage_sets,
)
from roadmaint.wording import duration

_FEW_CHOICES = 5_000
_CHOICES_A_SECOND = 15_000  # a model of this many sets by stage is worth a second of search first
_PAIRS_AT_ONCE = 8
_SAMPLE = 5_000
_CENTURY = 100 * 365.25 * 86400


class Schedule(NamedTuple):
    """The chosen schedule is the route's shortest path."""

    programme: Programme  # over the stages that were settled on
    route: Route
    method: str
    proved: bool
    lower_bound: float | None
    file_order: FileOrder | None
    estimated_bound: float | None = None
    stopped: Stopped | None = None
    out_of_time: bool = False  # before any other schedule was tried

    @property
    def status(self) -> Status:
        return "optimal" if self.proved else "feasible"


class _Choice(NamedTuple):
    route: Route
    method: str
    proved: bool = False
    lower_bound: float | None = None
    estimated_bound: float | None = None
    stopped: Stopped | None = None


def make_schedule(
    programme: Programme,
    costs: StageCosts,
    *,
    method: Method,
    deadline: Deadline,
    progress: Progress,
    seed: int = 0,
    earlier: Starts | None = None,
    settled: bool = False,
    effort: Effort | None = None,
) -> Schedule:
    """Raises NoScheduleError, with the rules that clash, where there is no schedule.

    `earlier` is a lawful schedule that wins a tie. If `settled`, no better one is sought.
    """
    programme, first, fewest = settle_horizon(
        programme, costs, deadline.on_the_wall(DEFAULT_TIME_LIMIT), progress
    )
    weights = Weights(programme, costs)
    in_order = file_order(programme, costs)
    in_hand = [programme.tidy(first)]
    if earlier and programme.last_stage(earlier) <= programme.horizon:
        if settled:
            costs.cost(programme.keys(earlier), task="Costing the stages")
            return Schedule(
                programme, spanned_graph(weights, [earlier]), "search", False, None, None
            )
        in_hand.insert(0, earlier)
    if in_order and not in_order.late:
        in_hand.append(programme.tidy(in_order.starts))
    costs.cost((k for s in in_hand for k in programme.keys(s)), task="Costing a first schedule")
    costs.cost(programme.booked_keys(first), task="Costing the bookings")
    # What follows the choice must fit the limit too: each stage is solved again for its flows.
    closing = clock.TRACING * seconds_a_schedule(weights, first)
    closing += (
        clock.STORING * deadline.remaining + clock.STORING_SECONDS_A_STAGE * programme.horizon
    )
    busy = sum(bool(key[0]) for key in programme.keys(first)) if costs.listed is None else 0
    closing += min(
        clock.STORING_SECONDS_A_BUSY_STAGE * busy,
        clock.STORING_BUSY_MOST_SECONDS,
        deadline.remaining / 4,
    )
    deadline = deadline.within(deadline.remaining - closing)
    planner = _Planner(
        weights, min(in_hand, key=weights.total), deadline, progress, seed, effort or Effort()
    )
    choice = planner.choose(method)
    kept_first = choice.route.starts in in_hand and choice.method == "search"
    proved = choice.proved and fewest and not costs.missed_gap
    if costs.missed_gap:
        progress.note(
            f"Some equilibria stopped at a relative gap of up to {costs.missed_gap:.1g}, short of "
            "--gap. Their costs are used as they are, and nothing is called proved."
        )
        choice = choice._replace(lower_bound=None)
    return Schedule(
        programme,
        choice.route,
        choice.method,
        proved,
        choice.lower_bound,
        in_order,
        choice.estimated_bound,
        choice.stopped,
        out_of_time=kept_first and not planner.tried_others,
    )


class _Planner:
    """Holds the best schedule so far, which is always whole and truly costed."""

    def __init__(
        self,
        weights: Weights,
        best: Starts,
        deadline: Deadline,
        progress: Progress,
        seed: int,
        effort: Effort,
    ) -> None:
        self._effort = effort
        self.tried_others = False
        self._weights, self._programme, self._costs = weights, weights.programme, weights.costs
        self._found = [best]
        self._deadline, self._progress, self._seed = deadline, progress, seed
        self._grace = clock.between(clock.GRACE * deadline.remaining, clock.GRACE_SECONDS)

    def choose(self, method: Method) -> _Choice:
        programme, costs = self._programme, self._costs
        if method == "search":
            self._time_a_solve()
            return self._search("")
        if costs.listed is None:
            sets = stage_sets(programme, self._share(clock.LISTING if method == "auto" else 1))
        else:
            sets = sets_among(programme, costs.known)
        if sets is None:
            count = count_sets(programme)
            if method != "auto":
                raise InputError(
                    f"--method {method} has to list every set of works, and there are "
                    f"{_up_to(count)} here: too many for the time, or for its limit of "
                    f"{MOST_SETS:,}. Leave --method out."
                )
            self._time_a_solve()
            return self._search(
                self._too_long(_up_to(count), costs.seconds_for(min(count, 10**30)))
            )
        if method == "recurrence":
            starts = by_recurrence(self._weights, sets, self._deadline)
            return _Choice(spanned_graph(self._weights, [starts]), method)
        needed = keys_of(programme, sets)
        wanted = needed + self._singles_and_pairs(most=len(needed))
        if method == "auto" and (seconds := self._far_too_long(wanted)):
            return self._search(self._too_long(_up_to(len(wanted)), seconds))
        seconds = self._time_proof(wanted)
        left = len(costs.unsolved(wanted))
        if method == "auto" and seconds > clock.COSTING * self._deadline.remaining:
            return self._search(self._too_long(f"{left:,}", seconds))
        if seconds > clock.QUICK_PROOF_SECONDS and not self._deadline.clock.counts:
            self._progress.note(
                f"A proof needs {left:,} more sets costed: about {duration(seconds)}."
            )
            if method == "auto":
                self._look(self._deadline.within(clock.SCOUTING * seconds))
        until = self._deadline.within(clock.COSTING * self._deadline.remaining)
        self.tried_others = not until.passed
        costs.cost(wanted, deadline=until, task="Costing sets")
        return self._settle_for_costed() if costs.unsolved(needed) else self._prove(sets)

    def _share(self, share: float) -> Deadline:
        return self._deadline.within(share * self._deadline.remaining).at_least(self._grace)

    @property
    def _best(self) -> Starts:
        return min(self._found, key=self._weights.total)

    def _singles_and_pairs(self, *, most: int) -> list[StageKey]:
        """Larger sets start from these, and they show the planner which works clash."""
        programme = self._programme
        weekday = programme.usual_traffic.weekday
        alike = (s for s in programme.stages if programme.traffic(s).weekday == weekday)
        meeting = reduce(or_, (programme.possible[stage] for stage in alike))
        singles = [1 << piece for piece in sorted(programme.stages_of)]
        sets = [1 << piece for piece in members(meeting)]
        several = any(capacity.places > 1 for capacity in programme.stages.values())
        if several and len(sets) * (len(sets) - 1) <= 4 * most:
            sets += [
                one | other
                for one, other in combinations(sets, 2)
                if programme.plain or not programme.apart[one.bit_length() - 1] & other
            ]
        return [(pieces, programme.usual_traffic) for pieces in dict.fromkeys(singles + sets)]

    def _time_a_solve(self) -> None:
        """Where all so far came from earlier runs, nothing says yet how long a solve takes."""
        if not self._costs.seconds_for(1):
            key = max(self._programme.keys(self._best), key=lambda key: key[0].bit_count())
            self._costs.time(key)

    def _far_too_long(self, keys: list[StageKey]) -> float:
        """A proof's seconds, if a part is too long already: even to look all up takes a while."""
        some, most = _SAMPLE, clock.DOUBTFUL_PROOF[1] * self._deadline.remaining
        while 4 * some < len(keys):
            self._time_a_solve()
            if (seconds := self._costs.seconds_to_cost(keys[-some:])) > most:
                return seconds * len(keys) / some
            some *= 4
        return 0.0

    def _time_proof(self, keys: list[StageKey]) -> float:
        """The first schedule's stages started far from their answers, so they overstate a proof."""
        costs, remaining = self._costs, self._deadline.remaining
        if not (unsolved := costs.unsolved(keys)):
            return 0.0
        seconds = costs.seconds_to_cost(unsolved)
        least, most = clock.DOUBTFUL_PROOF
        if not seconds or least * remaining < seconds < most * remaining:
            probe = min(clock.PROBE * remaining, math.inf if seconds else clock.BLIND_PROBE_SECONDS)
            costs.cost(unsolved, deadline=self._deadline.within(probe), task="Costing sets")
        return costs.seconds_to_cost(unsolved)

    def _prove(self, sets: StageSets) -> _Choice:
        weights = self._weights
        if route := whole_graph(weights, self._share(clock.WHOLE_GRAPH)):
            return _Choice(route, "stage-graph", True, weights.objective(route.starts))
        floor = None
        choices = sum(len(sets[stage]) for stage in self._programme.useful_stages)
        if not self._programme.interchangeable and choices > _FEW_CHOICES:
            # The nearer the known schedule is to the best, the fewer sets HiGHS has to look at.
            seconds = min(choices / _CHOICES_A_SECOND, clock.HEAD_START * self._deadline.remaining)
            self._look(self._deadline.within(seconds))
            # In case not even the relaxation is solved in time.
            floor = lower_bound(weights, self._deadline.within(clock.HEAD_START_BOUND * seconds))
        self._progress.step("Choosing the stages", 0, None)
        deadline = self._share(1).on_the_wall(DEFAULT_TIME_LIMIT)
        spare = min(clock.RUNNERS_UP_MOST_SECONDS, clock.RUNNERS_UP * deadline.remaining)
        selection = select(weights, sets, self._best, deadline, runners_up=spare)
        self._progress.step("Choosing the stages", 1, 1)
        self._found += [selection.starts, *selection.runners_up]
        method = "set-partitioning" if self._programme.interchangeable else "time-indexed"
        bound = selection.bound - weights.tie * len(self._programme)
        bound = bound if floor is None else max(bound, floor)
        return self._span(method, selection.proved, bound)

    def _too_long(self, sets: str, seconds: float) -> str:
        takes = "centuries" if seconds > 2 * _CENTURY else f"about {duration(seconds)}"
        if self._deadline.clock.counts:
            return f"A proof needs {sets} sets costed. "
        return f"A proof needs {sets} sets costed: {takes}. "

    def _search(self, cause: str) -> _Choice:
        weights, costs, deadline = self._weights, self._costs, self._deadline
        remaining = deadline.remaining
        limit = f"{remaining:,.0f} equilibria" if deadline.clock.counts else duration(remaining)
        self._progress.note(f"{cause}Searching for up to {limit}; Ctrl-C keeps the best so far.")
        cheap = costs.seconds_for(2 * len(self._programme.stages_of)) <= clock.BOUNDING * remaining
        bound = lower_bound(weights, deadline.within(clock.BOUNDING * remaining if cheap else 0))
        most_pairing = clock.PAIRING_MOST_SECONDS * (10 if deadline.clock.counts else 1)
        pairing = min(clock.PAIRING * remaining, most_pairing)
        kept = (
            min(clock.KEPT_TO_RECOMBINE * remaining, clock.KEPT_TO_RECOMBINE_MOST_SECONDS) + pairing
        )
        kept += min(clock.TIGHTENING * seconds_a_schedule(weights, self._best), remaining / 4)
        closeness = Closeness(self._effort, self._progress, weights.objective(self._best))
        began = deadline.clock.now()
        delays = [
            costs.known[k] - costs.known[0, k[1]] for k in self._programme.keys(self._best) if k[0]
        ]
        costs.screen(clock.SCREENING * statistics.median(map(abs, delays)))
        searcher = Search(weights, self._best, deadline.within(remaining - kept), self._seed + 1)
        self._found += searcher.run(self._progress, closeness)
        self.tried_others = searcher.judged > 0
        # What follows keeps in proportion to a search that stopped early.
        self._deadline = deadline.within(
            min(kept, (deadline.clock.now() - began) / 4 + self._grace)
            if closeness.stopped
            else math.inf
        )
        if not deadline.clock.counts:
            self._recombine()
        self._tighten()
        pairs = searcher.telling_pairs(self._best)
        first = [] if deadline.interrupted else pairs[: clock.FEWEST_PAIRS]
        costs.cost([*first, *((1 << piece, key[1]) for key in first for piece in members(key[0]))])
        for at in range(0, len(pairs), _PAIRS_AT_ONCE):
            costs.cost(
                pairs[at : at + _PAIRS_AT_ONCE],
                deadline=self._deadline,
                task="Costing the telling pairs",
            )
        choice = self._span("search", False, bound)
        estimate = closeness.bound
        if estimate is not None:
            value = weights.objective(choice.route.starts)
            estimate = min(max(estimate, choice.lower_bound or -math.inf), value)
        out: Stopped = "max-equilibria" if deadline.clock.counts else "time-limit"
        stopped = closeness.stopped or ("interrupted" if deadline.interrupted else out)
        return choice._replace(estimated_bound=estimate, stopped=stopped)

    def _tighten(self) -> None:
        """Forget the costs that were only screened, and cost the best schedules again."""
        weights, keys = self._weights, self._programme.keys
        ranked = sorted(dict.fromkeys(self._found), key=weights.total)
        self._costs.screen(0)
        self._costs.cost(keys(ranked[0]), task="Costing the best schedule tightly")
        spare = self._deadline.within(clock.RUNNERS_UP_OF_A_SEARCH * self._deadline.remaining)
        for starts in ranked[1:]:
            self._costs.cost(keys(starts), deadline=spare)
        self._found = [starts for starts in ranked if weights.total(starts) < math.inf]

    def _settle_for_costed(self) -> _Choice:
        self._progress.note("The proof was cut short, so this is the best of the sets costed.")
        self._recombine()
        seconds = clock.BOUND_IF_CUT_SHORT * self._deadline.remaining
        bound = lower_bound(self._weights, self._deadline.within(seconds))
        return self._span("search", False, bound)

    def _look(self, deadline: Deadline) -> None:
        self._seed += 1
        self._found += search(self._weights, self._best, deadline, self._progress, self._seed)

    def _recombine(self) -> None:
        """The best schedule may mix stages from several that were tried."""
        programme, known = self._programme, self._costs.known
        few_moves = programme.constraints.most_moves < math.inf  # so each stage can hold few sets
        stages = 1 if programme.interchangeable else programme.horizon / (10 if few_moves else 1)
        if len(known) * stages < MOST_SETS / 3:
            deadline = self._share(clock.RECOMBINING)
            sets = sets_among(programme, known)
            self._found.append(select(self._weights, sets, self._best, deadline).starts)

    def _span(self, method: str, proved: bool, bound: float | None) -> _Choice:
        weights = self._weights
        self._found.append(without_idle_moves(weights, self._best, self._share(clock.RETURNING)))
        schedules = [
            *self._found,
            *costed_neighbours(
                weights,
                self._best,
                Deadline(clock.NEIGHBOURS * self._grace, clock=self._deadline.clock),
            ),
        ]
        route = spanned_graph(weights, sorted(dict.fromkeys(schedules), key=weights.total))
        value = weights.objective(route.starts)
        if bound is not None:
            bound = value if proved else None if bound == -float("inf") else min(bound, value)
        return _Choice(route, method, proved, bound)


def _up_to(count: int) -> str:
    return f"up to {count:,}" if count < 10**15 else f"up to 10^{math.ceil(math.log10(count))}"
