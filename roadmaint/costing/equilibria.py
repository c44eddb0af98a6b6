"""Stage costs from equilibria: each set is solved once, here or in an earlier run."""

import math
import time
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

import numpy as np

from roadmaint.costing.cut_offs import CutOffs
from roadmaint.costing.interactions import guess_interactions
from roadmaint.costing.interface import Basis
from roadmaint.costing.jobs import Job, Result, Workers
from roadmaint.costing.set_cache import SetCache, network_digest, passing_digest, set_digest
from roadmaint.costing.stage_solver import FLOOR_GAP, StageSolver, disruption
from roadmaint.costing.threads import Threads
from roadmaint.deadline import WALL, Clock, Deadline
from roadmaint.model.arrays import Floats
from roadmaint.model.costed import CostedSet, Effects
from roadmaint.model.sets import USUAL, StageKey, Traffic, members
from roadmaint.progress import SILENT, Progress

_BATCH_SECONDS = 0.4  # long enough to share warm starts, short enough to report and to stop
_SAVE_SECONDS = 1.0
_NOISE = 10  # a total cost is out by about this many times its relative gap
_SCREENING_ERROR, _LOOSEST_SCREENING = 5, 1e-5  # a screened cost is out by about 5 times its gap
_MEMORY_SECONDS = 5.0  # estimates go by about this much of the latest solving


class EquilibriumCosts:
    """See `StageCosts`. Also counts the equilibria that it solves."""

    listed: Collection[int] | None = None

    def __init__(
        self,
        solver: StageSolver,
        *,
        workers: Workers | None = None,
        set_cache: SetCache | None = None,
        progress: Progress = SILENT,
        held: int = 0,
        clock: Clock = WALL,
        worth: Floats | None = None,
    ) -> None:
        """`held` is the set of works that can't move, and so may cut trips off.

        Unless a penalty prices such trips, they are assigned as if they could pass the closures
        that cut them off, so that the room which they would leave is no gain.

        With `worth`, by class, each vehicle's cost counts that many times in `known`.
        """
        self._worth, self._splits = worth, dict[StageKey, Floats]()
        self._has_floors = worth is None and not solver.subgraphs[0].network.no_system_optimum
        self.known: dict[StageKey, float] = {}
        self.stranded: dict[StageKey, float] = {}  # trips, where there are any
        self._cut_offs = [CutOffs(each.graph, solver.works, held) for each in solver.subgraphs]
        self._demands = ["", *(network_digest(each.network) for each in solver.subgraphs[1:])]
        self.precision = _NOISE * solver.settings.gap
        self.ue_solved = self.so_solved = 0
        self._solver, self._set_cache, self._progress = solver, set_cache, progress
        self._workers = workers or Threads(solver)
        self._penalty = solver.settings.cut_off_penalty
        self._cached = dict(set_cache.costs()) if set_cache and not clock.counts else {}
        self._clock, self._screening, self._screened = clock, 0.0, set[StageKey]()
        self.missed_gap = 0.0  # the loosest at which a set would go no further
        self._unsaved: dict[str, CostedSet] = {}
        self._saved_at = time.monotonic()
        self._floors: dict[StageKey, float] = {}
        self._flows: dict[StageKey, Floats] = {}
        self._rank = list(range(len(solver.works)))
        self._timed, self._seconds = 0.0, 0.0

    def obstacle(self, works: int, traffic: Traffic = USUAL) -> int:
        return self._cut_offs[traffic.matrix].culprit(works) if self._penalty is None else 0

    def cut_off(self, key: StageKey) -> str:
        """The trips that a set leaves without a route, if any, in words."""
        return self._cut_offs[key[1].matrix].describe(key[0])

    def blame(self, key: StageKey) -> int:
        """The works that do so."""
        return self._cut_offs[key[1].matrix].blame(key[0])

    def cost(
        self, keys: Iterable[StageKey], *, deadline: Deadline | None = None, task: str = ""
    ) -> bool:
        jobs = [self._job(key) for key in self.unsolved(keys)]
        self._run(jobs, deadline or Deadline(), task)
        self._save_if_due()
        return all(job.key in self.known for job in jobs)

    def screen(self, error: float) -> None:
        gap = error / _SCREENING_ERROR / max(self._open_cost, 1e-300)
        saves_time = gap > 10 * self._solver.settings.gap
        self._screening = min(gap, _LOOSEST_SCREENING) if saves_time else 0.0
        if not error:
            for key in self._screened:
                del self.known[key]
                self._splits.pop(key, None)
            self._screened.clear()

    def split(self, key: StageKey) -> Floats:
        return self._splits[key] if key in self._splits else np.array([self.known[key]])

    def cost_remaining_trips(self, keys: Iterable[StageKey]) -> None:
        """Cost sets that are not allowed. The trips that they cut off stay on the roads."""
        self._run([self._job_allowed_or_not(key) for key in dict.fromkeys(keys)], Deadline(), "")

    def unsolved(self, keys: Iterable[StageKey]) -> list[StageKey]:
        missing = (key for key in dict.fromkeys(keys) if key not in self.known)
        return [key for key in missing if not self._recall(self._job(key))]

    def time(self, key: StageKey) -> None:
        self._run([self._job(key)], Deadline(), "")

    def seconds_for(self, sets: int) -> float:
        if self._clock.counts:
            return sets
        return sets * self._seconds / max(self._timed, 1) / self._workers.count

    def seconds_to_cost(self, keys: Iterable[StageKey]) -> float:
        return self.seconds_for(len(self.unsolved(keys)))

    def basis(self, pieces: Sequence[Sequence[int]]) -> Basis:
        return Basis.plain(self, pieces)

    @property
    def floors_hold_for_supersets(self) -> bool:
        # A low penalty can make it cheaper to cut trips off than to carry them.
        return self._has_floors and self._penalty is None and not self._cut_offs[0].held_cut_any

    def floors(self, keys: Iterable[StageKey], *, deadline: Deadline) -> Mapping[StageKey, float]:
        if not self._has_floors:
            return {}
        keys = list(keys)
        missing = (key for key in keys if key not in self._floors)
        jobs = [self._job(key)._replace(system_optimum=True, gap=None) for key in missing]
        self._run([job for job in jobs if not self._recall(job)], deadline, "", in_order=True)
        return {key: self._floors[key] for key in keys if key in self._floors}

    def likely_interactions(self, keys: Sequence[StageKey], *, deadline: Deadline) -> Floats:
        traffic = keys[0][1]
        open_flow = self.open_flow(traffic)
        jobs = [self._job(key)._replace(with_flow=True) for key in keys if key not in self._flows]
        self._run(jobs, deadline, "Costing each work alone")
        flows = np.array([self._flows.get(key, open_flow) for key in keys])
        open_cost = self.known[0, traffic]
        delays = np.array([self.known[k] - open_cost if k in self._flows else 0.0 for k in keys])
        subgraph, works = self._solver.subgraphs[traffic.matrix], self._solver.works
        return guess_interactions(subgraph, works, open_flow, flows, delays)

    def open_flow(self, traffic: Traffic = USUAL) -> Floats:
        """The link flows with no works under way."""
        if (0, traffic) not in self._flows:
            self._run([Job((0, traffic), with_flow=True)], Deadline(), "")
        return self._flows[0, traffic]

    def effects(self, keys: Iterable[StageKey]) -> dict[StageKey, Effects]:
        """Where each set that holds works is felt most."""
        wanted = [self._job_allowed_or_not(key) for key in dict.fromkeys(keys) if key[0]]
        digests = {job.key: self._effects_digest(job) for job in wanted}
        kept = self._set_cache.effects(digests.values()) if self._set_cache else {}
        jobs = [
            job._replace(with_effects=True, gap=None)
            for job in wanted
            if digests[job.key] not in kept
        ]
        results = self._run(jobs, Deadline(), "Tracing each stage's traffic")
        new = {digests[result.job.key]: result.effects for result in results if result.effects}
        if self._set_cache and new:
            self._set_cache.keep_effects(new)
        found = {**kept, **new}
        return {key: found[name] for key, name in digests.items() if name in found}

    def save(self) -> None:
        """Hand the sets solved since the last call to the cache."""
        unsaved, self._unsaved = self._unsaved, {}
        if self._set_cache and unsaved:
            self._set_cache.keep_costs(unsaved)
        self._saved_at = time.monotonic()

    def _save_if_due(self) -> None:
        """Even with nothing new, as that is how a long run learns that its network is gone."""
        if self._set_cache and time.monotonic() - self._saved_at > _SAVE_SECONDS:
            if not self._unsaved:
                self._set_cache.keep_costs({})
            self.save()

    @property
    def _open_cost(self) -> float:
        return max((cost for key, cost in self.known.items() if not key[0]), default=0.0)

    def _job(self, key: StageKey) -> Job:
        cut_offs = self._cut_offs[key[1].matrix]
        excused = self._penalty is None and cut_offs.excuses(key[0])
        loose = self._screening if key[0].bit_count() > 1 else 0
        return Job(key, passing=excused, held=key[0] & cut_offs.held, gap=loose or None)

    def _job_allowed_or_not(self, key: StageKey) -> Job:
        passing = self._penalty is None and self._cut_offs[key[1].matrix].cuts_any(key[0])
        return self._job(key)._replace(passing=passing)

    def _digest(self, job: Job) -> str:
        (restrictions, passable), traffic = self._solver.posed(job), job.key[1]
        digest = set_digest(restrictions, traffic.factor, system_optimum=job.system_optimum)
        if passable is not None:
            digest = passing_digest(digest, passable)
        return digest + self._demands[traffic.matrix][:16]

    def _effects_digest(self, job: Job) -> str:
        """Who loses most depends on the price of a trip that is cut off."""
        if self._penalty is not None and job.key in self.stranded:
            return f"{self._digest(job)}@{self._penalty}"
        return self._digest(job)

    def _recall(self, job: Job) -> bool:
        """Settle a job without solving it, where that can be done."""
        cut_offs = self._cut_offs[job.key[1].matrix]
        if self._penalty is None and not job.passing and cut_offs.known_culprit(job.key[0]):
            self._note(job, None)
            return True
        costed = self._cached.get(self._digest(job)) if self._cached else None
        gap = FLOOR_GAP if job.system_optimum else job.gap or self._solver.settings.gap
        if costed is None or costed.relative_gap > gap:
            return False
        self._note(job, costed)
        return True

    def _note(self, job: Job, costed: CostedSet | None) -> None:
        if costed is None or (costed.stranded_trips and self._penalty is None and not job.passing):
            self.known[job.key] = self._floors[job.key] = math.inf
            return
        cost = costed.total_cost + (self._penalty or 0.0) * costed.stranded_trips
        if costed.by_class:
            paid, lost = np.reshape(costed.by_class, (2, -1))
            split = paid + (self._penalty or 0.0) * lost
            self._splits.setdefault(job.key, split)
            cost = float(split.sum() if self._worth is None else split @ self._worth)
        if job.system_optimum:
            self._floors[job.key] = cost - costed.absolute_gap
        else:
            if job.key not in self.known and costed.relative_gap > self._solver.settings.gap:
                if job.gap:
                    self._screened.add(job.key)
                else:
                    self.missed_gap = max(self.missed_gap, costed.relative_gap)
            self.known.setdefault(job.key, cost)
            if costed.stranded_trips:
                self.stranded[job.key] = costed.stranded_trips

    def _run(
        self, jobs: list[Job], deadline: Deadline, task: str, *, in_order: bool = False
    ) -> list[Result]:
        """Run jobs, and return the results that carry effects."""
        if not jobs:
            return []
        if self._clock.counts:
            if deadline.clock.counts:
                jobs, deadline = jobs[: math.ceil(deadline.remaining)], deadline.on_the_wall()
            self._clock.add(len(jobs))
        if not in_order:
            # Each set follows its subsets, the most disruptive works first, as in a tree walk.
            jobs.sort(
                key=lambda job: (sorted(self._rank[w] for w in members(job.key[0])), job.key[1])
            )
        rich, done = [], 0
        for results in self._workers.run(self._batches(jobs), deadline):
            for result in results:
                self._take(result)
            rich += [result for result in results if result.effects]
            done = min(done + len(results), len(jobs))
            if task:
                self._progress.step(task, done, len(jobs))
            self._save_if_due()
        return rich

    def _batches(self, jobs: list[Job]) -> Iterator[list[Job]]:
        first, count = 0, self._workers.count
        while first < len(jobs):
            timely = int(_BATCH_SECONDS * self._timed / self._seconds) if self._seconds else 1
            size = max(min(timely, (len(jobs) - first) // (2 * count)), 1)
            yield jobs[first : first + size]
            first += size

    def _take(self, result: Result) -> None:
        job, works = result.job, result.job.key[0]
        fresh = job.key not in (self._floors if job.system_optimum else self.known)
        self._note(job, result.costed)
        if result.costed is None:
            self.obstacle(*job.key)  # so that its supersets are never tried
            return
        if fresh and self._set_cache:
            self._unsaved[self._digest(job)] = result.costed
        if job.system_optimum:
            self.so_solved += 1
            return
        self.ue_solved += 1
        if result.flow is not None:
            self._flows.setdefault(job.key, result.flow)
        if works:  # the open network's time is a cold start's, and may include compiling
            fading = 1 - min(result.seconds / _MEMORY_SECONDS, 0.05)
            self._timed = fading * self._timed + 1
            self._seconds = fading * self._seconds + result.seconds
        elif result.flow is not None:
            order = np.argsort(-disruption(self._solver.works, result.flow), kind="stable")
            self._rank = np.argsort(order).tolist()
