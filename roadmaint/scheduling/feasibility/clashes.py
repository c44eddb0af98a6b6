"""Why there is no schedule: a few rules that clash, and the least change that would help."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import reduce
from typing import NamedTuple, TypeVar

from roadmaint import clock
from roadmaint.costing.interface import Allowed
from roadmaint.deadline import Deadline
from roadmaint.errors import NoScheduleError
from roadmaint.scheduling.feasibility.any_schedule import Found, any_schedule
from roadmaint.scheduling.feasibility.clash_text import sentences
from roadmaint.scheduling.feasibility.sub_programme import AllowedAmong
from roadmaint.scheduling.programme import Programme
from roadmaint.scheduling.rules import RULES
from roadmaint.scheduling.rules.allowed_sets import AllowedSets
from roadmaint.scheduling.rules.rule import Clash, Problem, Rule
from roadmaint.scheduling.rules.windows import Window

T = TypeVar("T")

_MOST_RULES_SHOWN = 20
_MOST_CHANGES_SHOWN = 4


class Diagnosis(NamedTuple):
    """The rules do clash. Time allowing, they would not with any one rule or work left out."""

    core: Problem  # the works that clash, under those rules alone
    clash: list[Rule]
    cutting: list[str]  # the sets among them that cut trips off
    changes: list[tuple[Rule, int]]  # each rule with the steps by which to loosen it
    enough: bool  # whether a change gives a schedule, or only clears this clash


def explain(programme: Programme, allowed: Allowed, deadline: Deadline) -> NoScheduleError:
    found = diagnose(programme, allowed, deadline)
    clash = Clash(found.clash, found.cutting, allowed.listed is not None)
    facts = sentences(list(found.core.works.values()), clash)
    if len(facts) > _MOST_RULES_SHOWN:
        # The limits come last, and matter more than what one more work takes.
        half = _MOST_RULES_SHOWN // 2
        facts[half:-half] = [f"… and {len(facts) - 2 * half} more like these"]
    lines = ["No schedule exists. These rules clash:", *(f"  - {fact}." for fact in facts)]
    if found.changes:
        these = "This change" if len(found.changes) == 1 else "Any one of these changes"
        effect = "gives a schedule" if found.enough else "clears that clash, but more may be needed"
        lines.append(f"{these} {effect}:")
    changes = [rule.advice(steps, clash) for rule, steps in found.changes]
    lines += [f"  - {change}." for change in changes]
    if _has_few_starts(found.core) and any(isinstance(rule, Window) for rule in found.clash):
        lines.append("A work has one start in each stage. --stage-days 1 lets it start on any day.")
    return NoScheduleError("\n".join(lines), facts, changes)


def _has_few_starts(problem: Problem) -> bool:
    """Whether a work that is counted in days or hours could start between the stages' starts."""
    movable = (job for work in problem.works.values() if not work.held for job in work.jobs)
    timed = any(phase.amount.unit != "stages" for job in movable for phase in job.every_phase)
    return timed and problem.limits.start is not None and problem.limits.stage_days > 1


def diagnose(programme: Programme, allowed: Allowed, deadline: Deadline) -> Diagnosis:
    whole = programme.problem
    ample = Programme.of(programme.works, replace(programme.limits, stages=None), "delay").horizon
    rules = [rule for each in RULES for rule in each.found_in(whole, ample)]
    judge = _Judge(programme, allowed, deadline.within(clock.NARROWING * deadline.remaining))

    # General limits go first, since a clash that needs none of them involves few works.
    general = [rule for rule in rules if not rule.works]
    core, general = _shrink(whole, general, _drop, judge)
    core, _ = _shrink(core, list(whole.works), _without, judge)
    own = [rule for rule in rules if rule.works and all(name in core.works for name in rule.works)]
    core, clash = _shrink(core, own + general, _drop, judge)

    judge = _Judge(programme, allowed, deadline)
    cutting = judge.cutting(core) if any(isinstance(r, AllowedSets) for r in clash) else []
    # A limit that is no part of this one clash may still be the easiest way out of it.
    others = [
        rule for rule in rules if not rule.works and rule not in clash and programme.last_booked
    ]
    if changes := _least_changes(whole, clash, judge) + _least_changes(
        whole, others[:_MOST_CHANGES_SHOWN], judge
    ):
        return Diagnosis(core, clash, cutting, changes, enough=True)
    return Diagnosis(core, clash, cutting, _least_changes(core, clash, judge), enough=False)


class _Judge:
    """Says whether a variant of the programme has a schedule."""

    def __init__(self, programme: Programme, allowed: Allowed, deadline: Deadline) -> None:
        self._programme, self._allowed, self.deadline = programme, allowed, deadline
        self._seconds = min(clock.ONE_CHECK_MOST_SECONDS, clock.ONE_CHECK * deadline.remaining)

    def check(self, problem: Problem) -> Found:
        return self._check(problem, self._among(problem))

    def cutting(self, problem: Problem) -> list[str]:
        self._check(problem, among := self._among(problem))
        return [" + ".join(self._programme.ids(works)) for works in sorted(among.met)]

    def _among(self, problem: Problem) -> AllowedAmong:
        return AllowedAmong(self._allowed, problem.works.values(), any_set=problem.any_set)

    def _check(self, problem: Problem, among: AllowedAmong) -> Found:
        if not problem.works or self.deadline.passed:
            return Found(None, certain=False)
        programme = Programme.of(list(problem.works.values()), problem.limits, "delay")
        return any_schedule(programme, among, self.deadline.within(self._seconds))


def _drop(rule: Rule, problem: Problem) -> Problem:
    return rule.drop(problem)


def _without(name: str, problem: Problem) -> Problem:
    works = dict(problem.works)
    del works[name]
    return problem._replace(works=works)


def _shrink(
    problem: Problem, items: Sequence[T], remove: Callable[[T, Problem], Problem], judge: _Judge
) -> tuple[Problem, list[T]]:
    """Remove all that leaves the problem without a schedule, by halves. Returns what must stay."""
    if not items or judge.deadline.passed:
        return problem, list(items)
    smaller = reduce(lambda so_far, item: remove(item, so_far), items, problem)
    if judge.check(smaller) == Found(None, certain=True):
        return smaller, []
    if len(items) == 1:
        return problem, list(items)
    problem, late = _shrink(problem, items[len(items) // 2 :], remove, judge)
    problem, early = _shrink(problem, items[: len(items) // 2], remove, judge)
    return problem, early + late


def _least_changes(problem: Problem, clash: list[Rule], judge: _Judge) -> list[tuple[Rule, int]]:
    changes = []
    for rule in sorted(clash, key=lambda rule: bool(rule.works)):
        if not rule.negotiable or not judge.check(rule.drop(problem)).starts:
            continue
        too_little, enough = 0, rule.most
        while too_little + 1 < enough:
            steps = min(2 * too_little + 1, (too_little + enough) // 2)
            if judge.check(rule.loosen(problem, steps)).starts:
                enough = steps
            else:
                too_little = steps
        if enough < rule.most or not judge.deadline.passed:  # else the search for less was cut off
            changes.append((rule, enough))
    return sorted(changes, key=lambda change: change[1])[:_MOST_CHANGES_SHOWN]
