"""Runs jobs on one network. All the threads of a process share one."""

import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from roadmaint.costing.effects import Conditions, largest_effects
from roadmaint.costing.jobs import Job, Result
from roadmaint.costing.warm_starts import WarmStarts
from roadmaint.deadline import Deadline
from roadmaint.equilibrium.passing import Closures
from roadmaint.equilibrium.solver import Equilibrium, Snapshot, Solver, StrandedError
from roadmaint.equilibrium.subgraph import Subgraph
from roadmaint.model.arrays import Floats
from roadmaint.model.costed import CostedSet, Effects
from roadmaint.model.network import Network
from roadmaint.model.sets import Traffic, members
from roadmaint.model.works import Restriction, Work, combine
from roadmaint.options.solving import DEFAULT_GAP

# A system optimum only serves as a floor, and its absolute gap is taken off that floor.
FLOOR_GAP = 1e-6


class Settings(NamedTuple):
    """How sets are costed. Without a penalty, a set that cuts trips off is not allowed."""

    gap: float = DEFAULT_GAP
    cut_off_penalty: float | None = None
    repeatable: bool = False  # each set starts from the open network, so its digits never vary


class StageSolver:
    """Solves each job from the nearest solution that any of its threads has reached."""

    def __init__(self, network: Network, works: Sequence[Work], settings: Settings) -> None:
        self.works, self.settings = works, settings
        possible = [each for work in works for each in work.closures]
        matrices = range(len(network.week.matrices) + 1)
        self.subgraphs = [Subgraph(network.under(matrix), possible) for matrix in matrices]
        self._idle: list[list[Solver]] = [[] for _ in self.subgraphs]
        # By matrix, and by whether they are system optima.
        self._starts: dict[tuple[int, bool], WarmStarts] = {}
        self._open: dict[Traffic, Conditions] = {}
        self._firsts: dict[tuple[Traffic, bool], Snapshot] = {}  # open networks, if repeatable
        self._lock = threading.Lock()

    def restrictions(self, works: int) -> tuple[Restriction, ...]:
        return combine(r for work in members(works) for r in self.works[work].restrictions)

    def posed(self, job: Job) -> tuple[tuple[Restriction, ...], Closures | None]:
        """A job's restrictions, and the closures that its cut-off trips may pass, if they may."""
        works = job.key[0]
        if not job.passing:
            return self.restrictions(works), None
        # Those who pass a closure still meet another work's narrowing of the same link.
        slowing = combine(
            restriction
            for work in members(works)
            for restriction in self.works[work].restrictions
            if restriction.capacity_factor
        )
        held, movable = self._closures(works & job.held), self._closures(works & ~job.held)
        return slowing, Closures(held, movable)

    def _closures(self, works: int) -> tuple[Restriction, ...]:
        return combine(each for work in members(works) for each in self.works[work].closures)

    def run(self, jobs: Sequence[Job], deadline: Deadline) -> list[Result]:
        results: list[Result] = []
        for job in jobs:
            if deadline.passed:
                break
            with self._solver(job.key[1].matrix) as solver:
                opened = self._open_up(solver, job)
                results += opened
                if not opened or opened[0].job != job:
                    results.append(self._run(solver, job))
        return results

    @contextmanager
    def _solver(self, matrix: int) -> Iterator[Solver]:
        try:
            solver = self._idle[matrix].pop()
        except IndexError:
            solver = Solver(self.subgraphs[matrix])
        try:
            yield solver
        finally:
            self._idle[matrix].append(solver)

    def _open_up(self, solver: Solver, job: Job) -> list[Result]:
        """Solve the open network first, if the job needs it to start from or to compare with."""
        traffic = job.key[1]
        with self._lock:
            needed = (traffic.matrix, job.system_optimum) not in self._starts or (
                job.with_effects and traffic not in self._open
            )
            needed |= self.settings.repeatable and (traffic, job.system_optimum) not in self._firsts
            if not needed:
                return []
            opening = job if not job.key[0] else Job((0, traffic), job.system_optimum)
            return [self._run(solver, opening)]

    def _run(self, solver: Solver, job: Job) -> Result:
        began = time.perf_counter()
        works, traffic = job.key
        starts = self._starts.get((traffic.matrix, job.system_optimum))
        start = starts.nearest(job.key) if starts else None
        if self.settings.repeatable:
            start = self._firsts[traffic, job.system_optimum] if works else None
            solver.forget()
        restrictions, passable = self.posed(job)
        try:
            solution = solver.solve(
                restrictions,
                gap=FLOOR_GAP if job.system_optimum else job.gap or self.settings.gap,
                demand_factor=traffic.factor,
                system_optimum=job.system_optimum,
                start=start,
                must_converge=not works,  # one stubborn set must not end a plan
                may_strand=job.passing or self.settings.cut_off_penalty is not None,
                passable=passable,
            )
        except StrandedError:
            return Result(job, None, 0.0)
        if self.settings.repeatable and not works:
            self._firsts[traffic, job.system_optimum] = solver.snapshot()
        if starts and not self.settings.repeatable:
            starts.keep(job.key, solver.snapshot())
        elif not starts:
            disturbed = disruption(self.works, solution.flow)
            starts = WarmStarts(solver.snapshot(), disturbed, share=1 / len(self.subgraphs))
            self._starts[traffic.matrix, job.system_optimum] = starts
        if not works and not job.system_optimum:
            self._open[traffic] = Conditions(solution.flow, solver.trip_costs(), solver.slowings())
        return Result(
            job,
            _costed(solution),
            time.perf_counter() - began,
            solution.flow if job.with_flow or not works else None,
            self._effects(solver, solution, traffic) if job.with_effects else None,
        )

    def _effects(self, solver: Solver, solution: Equilibrium, traffic: Traffic) -> Effects:
        return largest_effects(
            Conditions(solution.flow, solver.trip_costs(), solver.slowings()),
            self._open[traffic],
            self.subgraphs[traffic.matrix].network.demand,
            factor=traffic.factor,
            penalty=self.settings.cut_off_penalty or 0.0,
        )


def disruption(works: Sequence[Work], flow: Floats) -> Floats:
    """By work: a rough measure of the traffic that it disturbs."""
    return np.array(
        [1e-9 + sum(flow[r.link] * _share(r) ** 2 for r in work.restrictions) for work in works]
    )


def _share(restriction: Restriction) -> float:
    return 1 - 0.9 * min(restriction.capacity_factor, 0.6 if restriction.bars else 1)


def _costed(solution: Equilibrium) -> CostedSet:
    return CostedSet(
        solution.total_cost,
        solution.stranded_trips,
        solution.relative_gap,
        solution.absolute_gap,
        solution.by_class,
    )
