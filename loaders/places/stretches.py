"""Placing a work by names alone: on one street, from a second to a third."""

import igraph

from roadmaint.loaders.places.compass import BOTH, FORWARD, bearing, turn
from roadmaint.loaders.places.place import Match, Place, nowhere
from roadmaint.loaders.places.roads import Roads
from roadmaint.loaders.places.street_names import bound_in
from roadmaint.wording import quote

_SHORT_STREET = 500.0  # metres. On a longer one, a work must say where it is


def place_stretch(roads: Roads, place: Place) -> Match:
    street = roads.named(place.street)
    if not street:
        return nowhere(
            f"the network has no street {quote(place.street)}{roads.suggestion(place.street)}"
        )
    if not (place.from_street and place.to_street):
        return _whole(roads, place, street)
    on_it = {end[link] for end in (roads.tail, roads.head) for link in street}
    junctions = []
    for name in (place.from_street, place.to_street):
        crossing = set(roads.named(name))
        crossing = crossing - set(street) or crossing
        junctions.append({node for node in on_it if crossing.intersection(roads.at_node[node])})
        if not junctions[-1]:
            fault = f"does not meet {quote(place.street)} in" if crossing else "is not in"
            return nowhere(
                f"{quote(name)} {fault} the network{'' if crossing else roads.suggestion(name)}"
            )
    starts, ends = (
        sorted(junctions[0] - junctions[1] or junctions[0]),
        sorted(junctions[1] - junctions[0] or junctions[1]),
    )
    there, back = (roads.route(street, *pair) or [] for pair in ((starts, ends), (ends, starts)))
    if not there and not back:
        return nowhere(
            f"the network's {quote(place.street)} has no stretch between its two streets"
        )
    if there and (twins := [roads.twins(link)[:1] for link in there]) and all(twins):
        back = [twin for (twin,) in reversed(twins)]
    if place.direction == BOTH:
        links = there + back
    elif place.direction == FORWARD:
        links = there
    else:
        links = next(
            (route for route in (there, back) if _runs(roads, route, float(place.direction))), []
        )
    if not links:
        return nowhere("no link there runs in its direction")
    match = Match(roads.with_copies(links), 0.9)
    used = {end[link] for end in (roads.tail, roads.head) for link in there + back}
    again = roads.route(
        street, *([node for node in nodes if node not in used] for nodes in (starts, ends))
    )
    return (
        match.doubted("its streets meet more than once; this is the shortest stretch", 0.5)
        if again
        else match
    )


def _runs(roads: Roads, route: list[int], direction: float) -> bool:
    if not route:
        return False
    if bound_in(roads.name(route[0])) is not None:
        return roads.turn_from(route[0], direction) < 90
    return turn(bearing(*(roads.shapes[route[-1]][-1] - roads.shapes[route[0]][0])), direction) < 85


def _whole(roads: Roads, place: Place, street: list[int]) -> Match:
    ends = {frozenset((roads.tail[link], roads.head[link])): link for link in street}
    graph = igraph.Graph.TupleList((roads.tail[link], roads.head[link]) for link in street)
    length = roads.length[list(ends.values())].sum()
    if len(ends) > 1 and not (graph.is_connected() and 0 < length <= _SHORT_STREET):
        return nowhere(
            f"it could be anywhere on {quote(place.street)}; give from_street and to_street"
        )
    if isinstance(direction := place.direction, float):
        street = [link for link in street if roads.turn_from(link, direction) < 85]
    if not street or (direction == FORWARD and any(map(roads.twins, street))):
        return nowhere("its direction fits no link, or both ways")
    return (
        Match(tuple(street), 0.8)
        if len(ends) == 1
        else Match(tuple(street), 0.6, "it is taken to cover the whole street")
    )
