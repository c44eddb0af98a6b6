"""Rules that clash, as sentences for a planner."""

from collections.abc import Iterator, Sequence

from roadmaint.model.limits import Limits
from roadmaint.model.staging import StagedWork
from roadmaint.scheduling.rules.bookings import MoveLimit, ShiftLimit
from roadmaint.scheduling.rules.rule import Clash, Rule
from roadmaint.wording import counted, listing

_HELD = {
    "": "is booked for",
    "fixed": "is fixed for",
    "begun": "has begun, and takes",
    "external": "is someone else's work, and takes",
    "straddling": "lies partly outside the plan, and takes",
}
_MOST_KINDS = 6  # more kinds of work are summed up in one sentence


def sentences(works: Sequence[StagedWork], clash: Clash, limits: Limits) -> list[str]:
    found = [*_needs([work for work in works if not work.held], clash.rules)]
    found += _bookings(works, clash.rules, limits)
    by_kind: dict[type[Rule], list[Rule]] = {}
    for rule in sorted(clash.rules, key=lambda rule: not rule.works):  # the works' own first
        by_kind.setdefault(type(rule), []).append(rule)
    for kind, rules in by_kind.items():
        found += kind.sentences(rules, clash)
    return found


def _bookings(works: Sequence[StagedWork], rules: Sequence[Rule], limits: Limits) -> Iterator[str]:
    binding = any(isinstance(rule, MoveLimit | ShiftLimit) for rule in rules)
    for work in (work for work in works if work.held or (work.home and binding)):
        days, last = work.days(work.home, limits), work.home + work.duration - 1
        stages = f"stage {last}" if last == work.home else f"stages {work.home} to {last}"
        when = f"{days[0]} to {days[1]} ({stages})" if days else stages
        takes = _distinct(*(rule.takes(work) for rule in rules)) if work.held else ""
        yield f"{work.id} {_HELD[work.held]} {when}" + (f", with {takes}" if takes else "")


def _needs(works: Sequence[StagedWork], rules: Sequence[Rule]) -> Iterator[str]:
    """What the works take, as far as it bears on the clash."""
    named = {name for rule in rules for name in rule.works}
    alike: dict[str, list[str]] = {}
    for work in works:
        takes = _distinct(_length(work), *(rule.takes(work) for rule in rules))
        if takes != "1 stage" or work.id not in named:
            alike.setdefault(takes, []).append(work.id)
    if len(alike) > _MOST_KINDS or (len(works) > 2 * _MOST_KINDS and len(alike) > 1):
        stages = counted(sum(work.duration for work in works), "stage")
        takes = _distinct(stages, *(rule.take_in_all(works) for rule in rules))
        yield f"{len(works)} works take {takes} between them: {listing([w.id for w in works])}"
        return
    for text, names in alike.items():
        yield f"{listing(names)} {'takes' if len(names) == 1 else 'each take'} {text}"


def _length(work: StagedWork) -> str:
    lengths = {way.duration for way in work.jobs}
    return "at least " * (len(lengths) > 1) + counted(min(lengths), "stage")


def _distinct(*phrases: str) -> str:
    return listing(list(dict.fromkeys(filter(None, phrases))))
