"""Placing a work that is drawn as a line: by distance, heading, name and continuity."""

from collections import Counter
from itertools import groupby, pairwise
from typing import Any

import numpy as np
import shapely

from roadmaint.loaders.places.compass import BOTH, bearing, turn
from roadmaint.loaders.places.place import Match, Place, nowhere
from roadmaint.loaders.places.points import BLIND_REACH, candidates, may_be_alias, place_point
from roadmaint.loaders.places.roads import OTHER, SAME, Roads
from roadmaint.loaders.places.street_names import bound_in, names_in
from roadmaint.model.arrays import Floats

_STEP, _MOST_SAMPLES = 5.0, 3000  # metres between samples, unless they would be too many
_SHORTEST = 3.0  # metres. A shorter line has no heading to speak of
_WIDEST_TURN = 40.0
_NAMED_REACH, _OTHER_REACH = 60.0, 12.0
_BOW = 0.1  # how far a road may stray from a link that is drawn straight, for each metre of that
_MOST_BOW = 60.0
_LEAST_OVERLAP = 20.0  # or half of a link
_LONG = 100.0  # so many metres along a road count for more than its name
# A sample on a link costs a tenth of its metres from it, and these.
_BY_STANDING = (0.0, 0.5, 1.5)
_ONTO_NEXT, _JUMP = 0.5, 5.0
_OFF = -1


def place_line(roads: Roads, place: Place, line: Any) -> Match:
    if line.length < _SHORTEST:
        return place_point(roads, place, shapely.get_coordinates(line.centroid)[0])
    if not isinstance(direction := place.direction, float):
        match = _along(roads, place, line)
        if direction == BOTH:
            return _both_directions(roads, match, _along(roads, place, line.reverse()))
        if not match.links and (back := _along(roads, place, line.reverse()).links):
            return nowhere(f"it is drawn against the traffic of {roads.label(back[0])}")
        return match
    points = shapely.get_coordinates(line)
    drawn = turn(bearing(*(points[-1] - points[0])), direction)
    for each in (line.reverse(), line) if drawn > 120 else (line, line.reverse()):
        match = _along(roads, place, each)
        signed = {
            roads.turn_from(a, direction) < 90
            for a in match.links
            if bound_in(roads.name(a)) is not None
        }
        own = drawn if each is line else 180 - drawn
        if signed == {True} or (match.links and not signed and own <= 120):
            return (
                match
                if signed or own < 60
                else match.doubted("it runs across its direction, and is taken as drawn")
            )
    return nowhere("no link there runs in its direction" if match.links else match.reason)


def _both_directions(roads: Roads, one: Match, other: Match) -> Match:
    """The other direction is the same road's, or that of another carriageway with its name."""
    if not one.links or not other.links:
        one = one if one.links or not other.links else other
        other = Match()
    one, other = (other, one) if other.confidence > one.confidence else (one, other)
    twins = [twin for link in one.links for twin in roads.twins(link)]
    names = {names_in(roads.name(link)) for link in one.links if not roads.twins(link)}
    divided = [a for a in other.links if names_in(roads.name(a)) in names and not roads.twins(a)]
    return one._replace(links=tuple(dict.fromkeys([*one.links, *twins, *divided])))


def _along(roads: Roads, place: Place, line: Any) -> Match:
    count = int(min(max(line.length / _STEP, 2), _MOST_SAMPLES))
    step = line.length / count
    runs = [
        (link, len(list(run)) * step) for link, run in groupby(_follow(roads, place, line, count))
    ]
    overlap = Counter[int]()
    for link, metres in runs:
        if link != _OFF:
            overlap[link] += round(metres * 100)
    kept = [
        a
        for a, cm in overlap.items()
        if cm and cm >= 100 * min(_LEAST_OVERLAP, roads.length[a] / 2)
    ]
    kept = kept or [link for link, cm in overlap.most_common(1) if cm]
    kept, doubt = _by_name(roads, place, {link: overlap[link] / 100 for link in kept})
    covered = sum(overlap[link] for link in kept) / 100 / line.length
    if covered < 0.7 and (routed := _between_ends(roads, place, line)):
        return Match(roads.with_copies(routed), 0.7, "it follows the roads between its two ends")
    if not kept or (covered < 0.3 and covered * line.length < _LONG):
        return nowhere(doubt or "no road runs along it")
    match = Match(roads.with_copies(_without_gaps(roads, kept)), 1.0)
    match = match.doubted(doubt) if doubt else match
    return match.doubted(f"only {covered:.0%} of it is on the network") if covered < 0.7 else match


def _by_name(roads: Roads, place: Place, overlap: dict[int, float]) -> tuple[list[int], str]:
    """A short stretch beside a road of another name is likely a street that the model lacks."""
    others = [link for link in overlap if roads.standing(link, place) == OTHER]
    if not others:
        return list(overlap), ""
    label = roads.label(others[0])
    if sum(map(overlap.__getitem__, others)) >= _LONG or may_be_alias(roads, place, others[0]):
        return list(overlap), f"it runs along {label}, which is not named as its street"
    rest = [link for link in overlap if link not in others]
    return rest, "" if rest else f"the road there is {label}, not its street"


def _follow(roads: Roads, place: Place, line: Any, count: int) -> list[int]:
    """The cheapest link for each sample, all told: Viterbi's algorithm."""
    totals, steps = {_OFF: 0.0}, list[dict[int, int]]()
    for costs in _costs(roads, place, line, count):
        least = min(totals, key=totals.__getitem__)
        by_jumping = totals[least] + _JUMP if steps else totals[least]  # the first link is free
        reached, came = {}, {}
        for link, cost in costs.items():
            came[link], best = least, by_jumping
            for before, total in totals.items():
                if before != link:
                    follows = min(before, link) > _OFF and roads.head[before] == roads.tail[link]
                    total += _ONTO_NEXT if follows else _JUMP
                if total < best:
                    came[link], best = before, total
            reached[link] = best + cost
        totals = reached
        steps.append(came)
    path = [min(totals, key=totals.__getitem__)]
    for came in reversed(steps[1:]):
        path.append(came[path[-1]])
    return path[::-1]


def _costs(roads: Roads, place: Place, line: Any, count: int) -> list[dict[int, float]]:
    along = (np.arange(count) + 0.5) * line.length / count

    def at(offset: float) -> Floats:
        metres = (along + offset).clip(0, line.length)
        return np.asarray(shapely.get_coordinates(shapely.line_interpolate_point(line, metres)))

    heading = np.degrees(np.arctan2(*(at(_STEP) - at(-_STEP)).T))
    most_bow = _MOST_BOW if roads.drawn_straight else 0.0
    farthest = (_NAMED_REACH if place.names else BLIND_REACH) + most_bow
    near = roads.near(at(0), farthest)
    links, entry = np.unique(near.link, return_inverse=True)
    standing = np.array([roads.standing(link, place) for link in links.tolist()], dtype=np.int64)[
        entry
    ]
    bow = np.minimum(_BOW * roads.length[near.link], most_bow)
    reach = np.array([_NAMED_REACH, BLIND_REACH, _OTHER_REACH])[standing]
    reach = np.where(standing == OTHER, reach, reach + bow)
    angle = np.abs((near.bearing - heading[near.point] + 180) % 360 - 180)
    cost = near.distance / (10 + bow / 2) + angle / _WIDEST_TURN + np.array(_BY_STANDING)[standing]
    cost = np.where(standing == SAME, np.minimum(cost, 1 + cost / 4), cost)
    fits = np.flatnonzero((near.distance <= reach) & (angle <= _WIDEST_TURN))
    costs = [{_OFF: _JUMP} for _ in range(count)]
    for each in fits[np.argsort(-cost[fits])].tolist():
        costs[near.point[each]][int(near.link[each])] = cost[each]
    return costs


def _without_gaps(roads: Roads, links: list[int]) -> list[int]:
    """With those in between that were too short to draw a sample."""
    whole = links[:1]
    for one, other in pairwise(links):
        between = roads.between(roads.head[one], roads.tail[other])
        whole += [link for link in between[:1] if roads.length[link] < 2 * _LEAST_OVERLAP] + [other]
    return whole


def _between_ends(roads: Roads, place: Place, line: Any) -> list[int]:
    """Some lines are only a start and an end. This goes along its street from one to the other."""
    points = shapely.get_coordinates(line)
    if len(points) > 2 or line.length < _LONG:
        return []
    ends = [
        [
            each.link
            for each in candidates(roads, place, point)
            if each.standing == SAME and each.distance < _NAMED_REACH
        ][:2]
        for point in points
    ]
    street = set(roads.named(place.street))
    routes = [
        [first, *middle, last]
        for first in ends[0]
        for last in ends[1]
        if (middle := roads.route(street, [roads.head[first]], [roads.tail[last]])) is not None
    ]
    best = min(routes, key=lambda route: roads.length[route].sum(), default=[])
    return best if roads.length[best[1:-1]].sum() < 2 * line.length else []
