"""Works in plain words."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from roadmaint.model.network import Network
from roadmaint.model.week import in_words
from roadmaint.model.works import Restriction, Work
from roadmaint.wording import counted, listing

_MOST_PHASES = 3


def describe(work: Work, network: Network) -> str:
    """RW-7 closes High Street both ways for 3 weeks."""
    who = f"{work.id} ({work.name})" if work.name else work.id
    if not work.options:
        return ", ".join([f"{who} {_doing(work, network)}", *_rules(work), *_cost(work)]) + "."
    options = [", ".join([f"{w.option}: {_doing(w, network)}", *_cost(w)]) for w in work.options]
    return f"{', '.join([who, *_rules(work)])} has the options {'; '.join(options)}."


def _doing(work: Work, network: Network) -> str:
    if work.phases:
        phases = [f"{_doing(p, network)} (phase {p.phase})" for p in work.phases[:_MOST_PHASES]]
        if more := len(work.phases[_MOST_PHASES:]):
            phases.append(f"has {counted(more, 'more phase')}")
        return ", then ".join(phases)
    alike: dict[Restriction, list[int]] = {}
    for each in work.restrictions:
        left = round(each.capacity_factor, 2) or each.capacity_factor
        effect = replace(each, link=0, capacity_factor=left, banned_turns=())
        if effect != Restriction(0, 1.0) or not each.banned_turns:
            alike.setdefault(effect, []).append(each.link)
    effects = [_effect(one, place(links, network), network) for one, links in alike.items()]
    effects += [
        f"bans the turn from {place([each.link], network)} into {place([onward], network)}"
        for each in work.restrictions
        for onward in each.banned_turns
    ]
    parts = listing(effects, most=4), in_words(work.working_days, work.working_hours), _when(work)
    return " ".join(filter(None, parts))


def _cost(work: Work) -> list[str]:
    return [f"at a cost of {work.cost:,.0f}"] if work.cost else []


def _when(work: Work) -> str:
    first, last = (
        f"stage {day}" if isinstance(day, int) else f"{day}{f' {clock:%H:%M}' if clock else ''}"
        for day, clock in ((work.start, work.start_time), (work.end, work.end_time))
    )
    if work.end is not None:
        return f"from {first} to {last}"
    length = work.duration_text or counted(work.duration, "stage")
    return f"for {length}" + (f" from {first}" if work.start is not None else "")


def place(links: Sequence[int], network: Network) -> str:
    """By street where the links have names, and else by their ends."""
    nodes, table = network.nodes.ids, network.links
    ends = {link: (nodes[table.tail[link]], nodes[table.head[link]]) for link in links}
    pairs = set(ends.values())
    both = all(pair[::-1] in pairs for pair in pairs)
    names = [
        table.names[link] or (" – ".join(sorted(pair)) if both else " → ".join(pair))
        for link, pair in ends.items()
    ]
    streets = listing(list(dict.fromkeys(names)), most=4)
    if both:
        return f"{streets} both ways"
    named = len(links) == 1 and table.names[links[0]]
    return f"{streets} ({' → '.join(ends[links[0]])})" if named else streets


def _effect(effect: Restriction, where: str, network: Network) -> str:
    added = f"{effect.extra_time:g} {network.time_unit}"
    if not effect.capacity_factor:
        return f"closes {where}"
    if effect.closed_to:
        rest = replace(effect, closed_to=())
        others = "" if rest == Restriction(0, 1.0) else f" and {_effect(rest, 'it', network)}"
        return f"closes {where} to {listing(effect.closed_to)}{others}"
    if effect.capacity_factor == 1:
        return f"adds {added} on {where}" if effect.extra_time else f"leaves {where} as it is"
    also = f" and adds {added}" if effect.extra_time else ""
    return f"leaves {effect.capacity_factor:.0%} of the capacity{also} on {where}"


def _stage_or_day(when: int | date) -> str:
    return f"stage {when}" if isinstance(when, int) else str(when)


def _rules(work: Work) -> list[str]:
    windows = (("not before", work.earliest_start), ("ending by", work.latest_end))
    ties = (
        ("after", work.after),
        ("never with", work.not_with),
        ("starting with", work.starts_with),
    )
    return [
        *(["as someone else's work"] if work.external else ["fixed"] if work.fixed else []),
        *(f"{words} {_stage_or_day(when)}" for words, when in windows if when),
        *(f"{words} {listing(others, most=4)}" for words, others in ties if others),
    ]
