"""Rules that clash, as sentences for a planner."""

from collections.abc import Iterator, Sequence

from roadmaint.scheduling.rules.bookings import DistanceLimit, MoveLimit
from roadmaint.scheduling.rules.rule import Clash, Rule
from roadmaint.timing.staging import StagedWork
from roadmaint.wording import counted, listing

_HELD = {
    "": "is booked for",
    "fixed": "is fixed for",
    "begun": "has begun, and takes",
    "external": "is someone else's work, and takes",
    "straddling": "lies partly outside the plan, and takes",
}
_MOST_SENTENCES = 6  # more works that differ are summed up in one sentence


def sentences(works: Sequence[StagedWork], clash: Clash) -> list[str]:
    found = [*_needs([work for work in works if not work.held], clash.rules)]
    found += _bookings(works, clash.rules)
    week = range(1, 8)
    if choosy := [w.id for w in works if any(j.idles_at_first(s) for j in w.jobs for s in week)]:
        found.append(f"{listing(choosy)} can't start on a day off")
    by_class: dict[type[Rule], list[Rule]] = {}
    for rule in sorted(clash.rules, key=lambda rule: not rule.works):  # the works' own first
        by_class.setdefault(type(rule), []).append(rule)
    for alike, rules in by_class.items():
        found += alike.sentences(rules, clash)
    return found


def _bookings(works: Sequence[StagedWork], rules: Sequence[Rule]) -> Iterator[str]:
    binding = any(isinstance(rule, MoveLimit | DistanceLimit) for rule in rules)
    for work in (work for work in works if work.held or (work.booked_stage and binding)):
        days, last = work.days(work.booked_stage), work.last_stage(work.booked_stage)
        stages = (
            f"stage {last}"
            if last == work.booked_stage
            else f"stages {work.booked_stage} to {last}"
        )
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
    if len(alike) > _MOST_SENTENCES or (len(works) > 2 * _MOST_SENTENCES and len(alike) > 1):
        stages = counted(sum(work.footprints.shortest for work in works), "stage")
        takes = _distinct(stages, *(rule.take_in_all(works) for rule in rules))
        yield f"{len(works)} works take {takes} between them: {listing([w.id for w in works])}"
        return
    for text, names in alike.items():
        yield f"{listing(names)} {'takes' if len(names) == 1 else 'each take'} {text}"


def _length(work: StagedWork) -> str:
    shortest = min(job.footprints.shortest for job in work.jobs)
    stages = counted(shortest, "stage")
    if any(job.phases for job in work.jobs):
        stages += " from its first phase to its last"
    varies = any(job.footprints.longest > shortest for job in work.jobs)
    return f"at least {stages}" if varies else stages


def _distinct(*phrases: str) -> str:
    return listing(list(dict.fromkeys(filter(None, phrases))))
