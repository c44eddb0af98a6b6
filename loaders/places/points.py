"""Placing a work that is given as one point."""

import re
from typing import NamedTuple

import numpy as np

from roadmaint.loaders.places.compass import BOTH, FORWARD, turn
from roadmaint.loaders.places.place import Match, Place, nowhere
from roadmaint.loaders.places.roads import OTHER, SAME, UNKNOWN, Roads
from roadmaint.loaders.places.street_names import bound_in, names_in
from roadmaint.model.arrays import Floats

# In metres: how far a link may be where its name agrees, and where nothing but nearness speaks.
NAMED_REACH, BLIND_REACH, STRAIGHT_REACH = 150.0, 20.0, 40.0
_BOW, _MOST_BOW = 0.15, 250.0  # more, for each metre of a link that is drawn straight
_NEAR = 40.0
_MEDIAN = 90.0  # the widest between two carriageways
_AGAINST = 80.0  # degrees from the stated direction
_ON_RAMP = re.compile(
    r"\b(ramps?|slip( ?roads?)?|exit) ?(is |are )?(clos|restrict|block)|\bon +(the +)?ramp +from",
    re.I,
)
_SENSES = {"on": r"\b(on|entrance|entry)[ -]?(ramp|slip)", "off": r"\b(off|exit)[ -]?(ramp|slip)"}


class Candidate(NamedTuple):
    distance: float
    link: int
    bearing: float  # where it is nearest
    standing: int


def candidates(roads: Roads, place: Place, point: Floats) -> list[Candidate]:
    """The nearest first."""
    bow = _MOST_BOW if roads.drawn_straight else 0.0
    near, found = roads.near(point[None], NAMED_REACH + bow), dict[int, Candidate]()
    within = near.distance <= NAMED_REACH + np.minimum(_BOW * roads.length[near.link], bow)
    for at in np.argsort(near.distance, kind="stable").tolist():
        if within[at] and (link := int(near.link[at])) not in found:
            found[link] = Candidate(
                near.distance[at], link, near.bearing[at], roads.standing(link, place)
            )
    return list(found.values())


def is_on_ramp(place: Place) -> bool:
    return bool(_ON_RAMP.search(place.text) or re.search(r"\b(ramp|slip)\b", place.street, re.I))


def place_point(roads: Roads, place: Place, point: Floats) -> Match:
    near = candidates(roads, place, point)
    if not near:
        return nowhere(f"the network has no road within {NAMED_REACH:.0f} m")
    if is_on_ramp(place):
        return _on_a_ramp(roads, place, near)
    fitting, doubt = _on_its_street(roads, place, near)
    if not fitting:
        return nowhere(doubt)
    if isinstance(place.direction, float):
        street, direction = fitting[0], place.direction
        fitting = [
            each
            for each in fitting
            if _runs(roads, each, direction)
            and (
                (each.standing == SAME and not roads.twins(each.link))
                or each.distance <= street.distance + _MEDIAN
            )
        ]
        if not fitting:
            return nowhere(f"no link of {roads.label(street.link)} runs in its direction there")
    best = fitting[0]
    others = roads.twins(best.link) or _opposite(roads, best, near)
    links = [best.link, *others] if place.direction == BOTH else [best.link]
    match = Match(roads.with_copies(links), 1.0)
    match = match.doubted(doubt) if doubt else match
    if place.direction == FORWARD and others:
        match = match.doubted("a point does not say which direction", 0.4)
    near_enough = 2 * _NEAR if roads.drawn_straight else _NEAR
    if best.distance > near_enough:
        match = match.doubted(f"it lies {best.distance:.0f} m from {roads.label(best.link)}")
    return match


def _runs(roads: Roads, each: Candidate, direction: float) -> bool:
    overall = roads.turn_from(each.link, direction)
    return overall < _AGAINST or (overall < 90 and turn(each.bearing, direction) < 45)


def _on_its_street(
    roads: Roads, place: Place, near: list[Candidate]
) -> tuple[list[Candidate], str]:
    """The links that could be its road, the nearest first, and any doubt; or none, and why."""
    main = [each for each in near if not roads.is_ramp[each.link]]
    if named := [each for each in main or near if each.standing == SAME]:
        return named, ""
    reach = STRAIGHT_REACH if roads.drawn_straight else BLIND_REACH
    close = [each for each in near if each.distance <= reach]
    told = [e for e in main if e.distance <= 2 * reach and roads.is_mentioned(e.link, place.street)]
    if not close and not told:
        return (
            [],
            f"the nearest road, {roads.label(near[0].link)}, is {near[0].distance:.0f} m away",
        )
    nearest = (told or [each for each in close if each in main] or close)[0]
    alike = [each for each in near if roads.name(each.link) == roads.name(nearest.link)]
    alike = [e for e in alike if roads.is_ramp[e.link] == roads.is_ramp[nearest.link]]
    if not roads.name(nearest.link):
        alike = [e for e in alike if e.distance <= reach and _is_parallel(e, nearest)]
    rivals = [
        e
        for e in told or close
        if e not in alike and not _is_parallel(e, nearest) and e.distance < nearest.distance + 10
    ]
    doubt = f"it is at a junction with {roads.label(rivals[0].link)}" if rivals else ""
    if told:
        return alike, doubt or f"its text names {roads.label(nearest.link)}"
    if nearest.standing == OTHER:
        if rivals or not may_be_alias(roads, place, nearest.link):
            return [], f"the road there is {roads.label(nearest.link)}, not its street"
        return alike, f"its street is taken for {roads.label(nearest.link)}"
    unnamed = nearest.standing == UNKNOWN and place.street
    return alike, doubt or ("the link has no name to check" if unnamed else "")


def may_be_alias(roads: Roads, place: Place, link: int) -> bool:
    """A numbered route may run along a named street, and neither side need know both.

    A motorway does not: the road there would be one that crosses it, or runs beside it.
    """
    return (
        all(name.is_route and name.core[1] not in "im" for name in place.names)
        and not roads.is_ramp[link]
    )


def _is_parallel(one: Candidate, other: Candidate) -> bool:
    return not 30 < turn(one.bearing, other.bearing) < 150


def _opposite(roads: Roads, best: Candidate, near: list[Candidate]) -> list[int]:
    """The other carriageway of a divided road."""
    names = names_in(roads.name(best.link))
    return [
        each.link
        for each in near
        if turn(each.bearing, best.bearing) > 150
        and each.distance <= best.distance + (_MEDIAN if names else _NEAR)
        and names_in(roads.name(each.link)) == names
        and roads.is_ramp[each.link] == roads.is_ramp[best.link]
        and not roads.twins(each.link)
    ][:1]


def _on_a_ramp(roads: Roads, place: Place, near: list[Candidate]) -> Match:
    """Never the main line, which the same names and the same point would suggest."""
    text = f"{place.street} {place.text}"
    sense, bound = _sense(place.text) or _sense(place.street), bound_in(text)

    def agrees(link: int) -> bool:
        name = roads.name(link)
        senses, bounds = {sense, _sense(name)} - {None}, {bound, bound_in(name)} - {None}
        return roads.is_ramp[link] and len(senses) < 2 and len(bounds) < 2

    ramps = [each for each in near if agrees(each.link)]
    if not ramps:
        return nowhere("it is on a ramp, and the network has no such ramp there")
    match = Match(roads.with_copies([ramps[0].link]), 0.8)
    if ramps[0].distance > _NEAR or not roads.name(ramps[0].link):
        return match.doubted(
            f"the nearest such ramp is {roads.label(ramps[0].link)}, {ramps[0].distance:.0f} m away"
        )
    return match


def _sense(text: str) -> str | None:
    found = {
        (at.start(), sense)
        for sense, words in _SENSES.items()
        if (at := re.search(words, text, re.I))
    }
    return min(found)[1] if found else None
