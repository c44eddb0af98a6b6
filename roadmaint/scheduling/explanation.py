"""Why there is no schedule: a few rules that clash, and the least change that would help."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from functools import reduce
from typing import TypeVar

from roadmaint.costing.interface import Allowed
from roadmaint.deadline import Deadline
from roadmaint.model.sets import members, set_of
from roadmaint.scheduling.easing import Problem, Rule, rules_of
from roadmaint.scheduling.feasibility import Found, any_schedule
from roadmaint.scheduling.programme import Programme
from roadmaint.wording import counted, listing

T = TypeVar("T")

_CHECK_SECONDS = 3.0
_MOST_RULES_SHOWN = 20
_MOST_CHANGES_SHOWN = 4


def explain(programme: Programme, allowed: Allowed, deadline: Deadline) -> str:
    """The rules named do clash. Time allowing, they would not with any one of them left out."""
    whole = Problem({work.id: work for work in programme.works}, programme.limits)
    judge = _Judge(programme, allowed, deadline)
    unlimited = Programme.of(programme.works, replace(programme.limits, stages=None), "delay")
    rules = [*rules_of(whole, unlimited.horizon), _set_rule(allowed)]

    # General limits go first, since a clash that needs none of them involves few works.
    general = [rule for rule in rules if not rule.works]
    core, general = _shrink(whole, general, Rule.drop, judge)
    core, names = _shrink(core, list(whole.works), _without, judge)
    own = [rule for rule in rules if rule.works and all(name in names for name in rule.works)]
    core, clash = _shrink(core, own + general, Rule.drop, judge)

    lines = ["No schedule exists. These rules clash:"]
    facts = [*_facts(core, clash), *(judge.word(rule, core) for rule in clash)]
    lines += [f"  - {fact}." for fact in facts[:_MOST_RULES_SHOWN]]
    if len(facts) > _MOST_RULES_SHOWN:
        lines.append(f"  - … and {len(facts) - _MOST_RULES_SHOWN} more.")
    if changes := _least_changes(whole, clash, judge):
        lines.append("Any one of these changes gives a schedule:")
    elif changes := _least_changes(core, clash, judge):
        lines.append("Any one of these changes clears that clash, though more may be needed:")
    return "\n".join(lines + [f"  - {change[0].upper()}{change[1:]}." for change in changes])


class _Among:
    """The allowed sets of some of the works, which have new positions."""

    def __init__(self, allowed: Allowed, positions: list[int], *, any_set: bool) -> None:
        self._allowed, self._positions, self._any_set = allowed, positions, any_set
        self.listed: Collection[int] | None = None
        self.met: set[int] = set()  # obstacles, by the old positions
        if allowed.listed is not None and not any_set:
            self.listed = set(map(self._inward, allowed.listed))

    def obstacle(self, works: int) -> int:
        outward = set_of(self._positions[work] for work in members(works))
        if self._any_set or not (found := self._allowed.obstacle(outward)):
            return 0
        self.met.add(found)
        return self._inward(found)

    def _inward(self, works: int) -> int:
        return set_of(new for new, old in enumerate(self._positions) if works >> old & 1)


class _Judge:
    """Says whether a variant of the programme has a schedule."""

    def __init__(self, programme: Programme, allowed: Allowed, deadline: Deadline) -> None:
        self._programme, self._allowed, self.deadline = programme, allowed, deadline
        self._position = {work.id: place for place, work in enumerate(programme.works)}

    def check(self, problem: Problem) -> Found:
        return self._check(problem, self._among(problem))

    def word(self, rule: Rule, core: Problem) -> str:
        if rule.topic != "cut-off":
            return rule.text
        self._check(core, among := self._among(core))
        sets = [" + ".join(self._programme.ids(works)) for works in sorted(among.met)]
        return f"{rule.text}: {listing(sets, most=6)}" if sets else rule.text

    def _among(self, problem: Problem) -> _Among:
        positions = [self._position[name] for name in problem.works]
        return _Among(self._allowed, positions, any_set=problem.any_set)

    def _check(self, problem: Problem, among: _Among) -> Found:
        if not problem.works or self.deadline.passed:
            return Found(None, certain=False)
        programme = Programme.of(list(problem.works.values()), problem.limits, "delay")
        return any_schedule(programme, among, self.deadline.within(_CHECK_SECONDS))


def _set_rule(allowed: Allowed) -> Rule:
    def loosen(problem: Problem, _: int) -> Problem:
        return problem._replace(any_set=True)

    if allowed.listed is not None:
        text = "Only the sets that --costs lists may be a stage"
        return Rule(text, 1, loosen, lambda _: "give costs for more sets")
    text = "Some works cut trips off when they run together"
    advice = "price the lost trips with --cut-off-penalty"
    return Rule(text, 1, loosen, lambda _: advice, topic="cut-off")


def _without(name: str, problem: Problem) -> Problem:
    return problem._replace(works={k: work for k, work in problem.works.items() if k != name})


def _shrink(
    problem: Problem, items: Sequence[T], remove: Callable[[T, Problem], Problem], judge: _Judge
) -> tuple[Problem, list[T]]:
    """Remove all that leaves the problem without a schedule, by halves. Returns what must stay."""
    smaller = reduce(lambda so_far, item: remove(item, so_far), items, problem)
    if not items or judge.check(smaller) == Found(None, certain=True):
        return smaller, []
    if len(items) == 1:
        return problem, list(items)
    problem, late = _shrink(problem, items[len(items) // 2 :], remove, judge)
    problem, early = _shrink(problem, items[: len(items) // 2], remove, judge)
    return problem, early + late


def _facts(core: Problem, clash: list[Rule]) -> Iterator[str]:
    """What the works take, as far as it bears on the clash. Alike works share a line."""
    topics = {rule.topic for rule in clash}
    alike: dict[str, list[str]] = {}
    for work in core.works.values():
        takes = [counted(work.duration, "stage")]
        takes += [counted(work.crews, "crew")] if "crews" in topics else []
        takes += [f"{work.cost / work.duration:,.6g} a stage"] if "budget" in topics else []
        alike.setdefault(listing(takes), []).append(work.id)
    for takes_text, names in alike.items():
        yield f"{listing(names)} {'takes' if len(names) == 1 else 'each take'} {takes_text}"


def _least_changes(problem: Problem, clash: list[Rule], judge: _Judge) -> list[str]:
    changes = []
    for rule in clash:
        if not judge.check(rule.drop(problem)).starts:
            continue
        too_little, enough = 0, rule.most
        while too_little + 1 < enough:
            steps = min(2 * too_little + 1, (too_little + enough) // 2)
            if judge.check(rule.loosen(problem, steps)).starts:
                enough = steps
            else:
                too_little = steps
        changes.append((enough, rule.advice(enough)))
    return [advice for _, advice in sorted(changes, key=lambda c: c[0])[:_MOST_CHANGES_SHOWN]]
