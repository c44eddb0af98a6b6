"""Why there is no schedule: a few rules that clash, and the least change that would help."""

from collections.abc import Callable, Sequence
from functools import reduce
from typing import NamedTuple, TypeVar

from roadmaint.costing.interface import Allowed
from roadmaint.deadline import Deadline
from roadmaint.scheduling.among import Among
from roadmaint.scheduling.clash_text import sentences
from roadmaint.scheduling.easing import AllowedSets, Problem, Rule, rules_of
from roadmaint.scheduling.feasibility import Found, any_schedule
from roadmaint.scheduling.programme import Programme

T = TypeVar("T")

_CHECK_SECONDS = 3.0
_NARROWING = 0.6  # of the time; the rest goes into finding changes that help
_MOST_RULES_SHOWN = 20
_MOST_CHANGES_SHOWN = 4


class Diagnosis(NamedTuple):
    """The rules do clash. Time allowing, they would not with any one rule or work left out."""

    core: Problem  # the works that clash, under those rules alone
    clash: list[Rule]
    cutting: list[str]  # the sets among them that cut trips off
    changes: list[tuple[Rule, int]]  # each rule with the steps by which to loosen it
    enough: bool  # whether a change gives a schedule, or only clears this clash


def explain(programme: Programme, allowed: Allowed, deadline: Deadline) -> str:
    found = diagnose(programme, allowed, deadline)
    facts = sentences(list(found.core.works.values()), found.clash, found.cutting)
    if len(facts) > _MOST_RULES_SHOWN:
        # The limits come last, and matter more than what one more work takes.
        half = _MOST_RULES_SHOWN // 2
        facts[half:-half] = [f"… and {len(facts) - 2 * half} more like these"]
    lines = ["No schedule exists. These rules clash:", *(f"  - {fact}." for fact in facts)]
    if found.changes:
        these = "This change" if len(found.changes) == 1 else "Any one of these changes"
        effect = "gives a schedule" if found.enough else "clears that clash, but more may be needed"
        lines.append(f"{these} {effect}:")
    return "\n".join(lines + [f"  - {rule.advice(steps)}." for rule, steps in found.changes])


def diagnose(programme: Programme, allowed: Allowed, deadline: Deadline) -> Diagnosis:
    whole = Problem({work.id: work for work in programme.works}, programme.limits)
    rules = list(rules_of(programme, listed=allowed.listed is not None))
    judge = _Judge(programme, allowed, deadline.within(_NARROWING * deadline.remaining))

    # General limits go first, since a clash that needs none of them involves few works.
    general = [rule for rule in rules if not rule.works]
    core, general = _shrink(whole, general, _drop, judge)
    core, _ = _shrink(core, list(whole.works), _without, judge)
    own = [rule for rule in rules if rule.works and all(name in core.works for name in rule.works)]
    core, clash = _shrink(core, own + general, _drop, judge)

    judge = _Judge(programme, allowed, deadline)
    cutting = judge.cutting(core) if any(isinstance(r, AllowedSets) for r in clash) else []
    if changes := _least_changes(whole, clash, judge):
        return Diagnosis(core, clash, cutting, changes, enough=True)
    return Diagnosis(core, clash, cutting, _least_changes(core, clash, judge), enough=False)


class _Judge:
    """Says whether a variant of the programme has a schedule."""

    def __init__(self, programme: Programme, allowed: Allowed, deadline: Deadline) -> None:
        self._programme, self._allowed, self.deadline = programme, allowed, deadline
        self._position = {work.id: place for place, work in enumerate(programme.works)}
        self._seconds = min(_CHECK_SECONDS, deadline.remaining / 5)

    def check(self, problem: Problem) -> Found:
        return self._check(problem, self._among(problem))

    def cutting(self, problem: Problem) -> list[str]:
        self._check(problem, among := self._among(problem))
        return [" + ".join(self._programme.ids(works)) for works in sorted(among.met)]

    def _among(self, problem: Problem) -> Among:
        positions = [self._position[name] for name in problem.works]
        return Among(self._allowed, positions, any_set=problem.any_set)

    def _check(self, problem: Problem, among: Among) -> Found:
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
        if not judge.check(rule.drop(problem)).starts:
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
