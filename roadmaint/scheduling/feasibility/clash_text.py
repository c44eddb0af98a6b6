"""Rules that clash, as sentences for a planner."""

from collections.abc import Iterator, Sequence

from roadmaint.model.works import Work
from roadmaint.scheduling.rules.rule import Clash, Rule
from roadmaint.wording import counted, listing

_MOST_KINDS = 6  # more kinds of work are summed up in one sentence


def sentences(works: Sequence[Work], clash: Clash) -> list[str]:
    found = list(_needs(works, clash.rules))
    by_kind: dict[type[Rule], list[Rule]] = {}
    for rule in sorted(clash.rules, key=lambda rule: not rule.works):  # the works' own first
        by_kind.setdefault(type(rule), []).append(rule)
    for kind, rules in by_kind.items():
        found += kind.sentences(rules, clash)
    return found


def _needs(works: Sequence[Work], rules: Sequence[Rule]) -> Iterator[str]:
    """What the works take, as far as it bears on the clash."""
    named = {name for rule in rules for name in rule.works}
    alike: dict[str, list[str]] = {}
    for work in works:
        takes = _distinct(counted(work.duration, "stage"), *(rule.takes(work) for rule in rules))
        if takes != "1 stage" or work.id not in named:
            alike.setdefault(takes, []).append(work.id)
    if len(alike) > _MOST_KINDS or (len(works) > 2 * _MOST_KINDS and len(alike) > 1):
        stages = counted(sum(work.duration for work in works), "stage")
        takes = _distinct(stages, *(rule.take_in_all(works) for rule in rules))
        yield f"{len(works)} works take {takes} between them: {listing([w.id for w in works])}"
        return
    for text, names in alike.items():
        yield f"{listing(names)} {'takes' if len(names) == 1 else 'each take'} {text}"


def _distinct(*phrases: str) -> str:
    return listing(list(dict.fromkeys(filter(None, phrases))))
